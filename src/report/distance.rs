//! The report of `distance`.

use num_bigint::BigUint;
use num_traits::Zero;

use super::document::{Block, Cell, Column, Document, Remark, Table, Tone};
use super::json::{self, Value, exact, exact_list, object};
use super::numbers::{brief, short};
use super::phrases::{prime_noun, unfinished};
use super::reportable::{Reportable, reportable};
use super::title::opening;
use crate::notation::{counted, joined};
use crate::theory::distance::{Barrier, Digit, Distance, Equation};

fn state(values: &[BigUint]) -> String {
    match values {
        [value] => brief(value),
        _ => format!("({})", joined(values.iter().map(brief), ", ")),
    }
}

impl Reportable for Distance {
    fn document(&self) -> Document {
        let mut document = opening(&self.generator);
        let (from, to) = (state(&self.from), state(&self.to));
        let steps = |count: &BigUint| counted(count.clone(), "step");
        let (tone, label, mut text) = match (&self.steps, reason(self)) {
            (Some(count), _) => (
                Tone::Good,
                "reachable",
                format!("{to} comes {} after {from}.", steps(count)),
            ),
            (None, Some(reason)) => (Tone::Neutral, "not reachable", reason),
            (None, None) => (
                Tone::Doubtful,
                "unknown",
                format!("The time ran out before {to} was found or ruled out."),
            ),
        };
        let is_shorter = |back: &&BigUint| self.steps.as_ref().is_none_or(|ahead| *back < ahead);
        let back = self.steps_back.as_ref().filter(is_shorter);
        if let Some(back) = back {
            let opening = if self.steps.is_some() {
                "The way back is shorter"
            } else {
                "There is a way back"
            };
            text += &format!("\n{opening}: {from} comes {} after {to}.", steps(back));
        }
        document.push(Block::Verdict(Remark::new(tone, label, text)));
        document.fact("reachable", self.is_reachable);
        document.optional_fact("steps", self.steps.as_ref().map(Cell::sized));
        document.optional_fact("steps back", back.map(Cell::sized));
        document.optional_fact("period", self.period.as_ref().map(Cell::sized));
        if self.tail > 0 {
            document.fact("tail", Cell::integer(self.tail));
        }
        document.sheet = Some(document.facts_table());
        if self.shows_steps {
            explain(&mut document, self);
        }
        document
    }

    fn json(&self) -> Value {
        object! {
            "generator": json::generator(&self.generator),
            "distance": object! {
                "from": exact_list(&self.from),
                "to": exact_list(&self.to),
                "reachable": self.is_reachable,
                "steps": exact(self.steps.as_ref()),
                "steps_back": exact(self.steps_back.as_ref()),
                "period": exact(self.period.as_ref()),
                "tail": self.tail,
                "reason": reason(self),
            },
            "unfinished": json::unfinished(&self.obstacles()),
        }
    }

    fn shortfalls(&self) -> Vec<String> {
        unfinished(&self.obstacles())
    }
}

reportable!(Distance);

fn reason(distance: &Distance) -> Option<String> {
    let (from, to) = (state(&distance.from), state(&distance.to));
    let whose = |part: usize| match distance.from.len() {
        1 => "the state".to_owned(),
        _ => format!("part {}", part + 1),
    };
    let when = match distance.digits.last() {
        Some(digit) => format!(
            "The number of steps would have to be {} modulo {}. After such a number, ",
            brief(&digit.offset),
            brief(&digit.stride)
        ),
        None => format!("From {from}, "),
    };
    Some(match distance.barrier.as_ref()? {
        Barrier::OffTail { tail } => format!(
            "{to} is on no cycle: it lies {} before one. {}",
            counted(*tail, "step"),
            match distance.tail {
                0 => format!("{from} is on a cycle, and never leaves it."),
                own => format!(
                    "The run from {from} enters its cycle after {}, without passing it.",
                    counted(own, "step")
                ),
            }
        ),
        Barrier::Class {
            part,
            modulus,
            held,
            wanted,
        } => format!(
            "{when}{} is always {} modulo {}, and never {}.",
            whose(*part),
            brief(held),
            short(modulus),
            brief(wanted)
        ),
        Barrier::NoPower {
            part,
            prime,
            is_proved,
            base,
            target,
            order,
        } => format!(
            "{when}{} takes only {} values modulo the {} {}, and never {}. That would need a power of {} to be {}, and none is.",
            whose(*part),
            brief(order),
            prime_noun(prime.bits(), *is_proved),
            short(prime),
            brief(&distance.to[*part] % prime),
            brief(base),
            brief(target)
        ),
    })
}

fn explain(document: &mut Document, distance: &Distance) {
    document.heading("Steps: distance");
    if distance.from == distance.to {
        return document.paragraph("The two states are the same.");
    }
    if distance.digits.is_empty() && distance.tail > 0
        || matches!(distance.barrier, Some(Barrier::OffTail { .. }))
    {
        return document.paragraph(format!(
            "A multiplier that shares a factor with the modulus leaves some states off every cycle. The first \
             state is {} from its cycle and each step brings it one nearer, so a state off the cycle can come \
             at only one step, which a jump checks.",
            counted(distance.tail, "step")
        ));
    }
    document.paragraph(
        "With d = x(1) - x(0), n steps add d (1 + a + ... + a^(n-1)) to the state. Modulo a divisor of a-1 \
         that sum is n. Modulo any other prime of m it gives a^n, and n is a discrete logarithm. Each row \
         solves for k, and the next row asks the same of the steps that are left.",
    );
    let mut left = "k".to_owned();
    let row = |digit: &Digit| {
        let equation = match &digit.equation {
            Equation::Linear { factor, target } => format!(
                "{} k = {} mod {}",
                brief(factor),
                brief(target),
                short(&digit.radix)
            ),
            Equation::Power {
                base,
                target,
                prime,
            } => format!("{}^k = {} mod {}", brief(base), brief(target), short(prime)),
        };
        let next = match digit.offset.is_zero() {
            true => format!("{} k", brief(&digit.stride)),
            false => format!("{} + {} k", brief(&digit.offset), brief(&digit.stride)),
        };
        let solution = format!("{} mod {}", brief(&digit.value), short(&digit.radix));
        let cells = [std::mem::replace(&mut left, next), equation, solution].map(Cell::from);
        let part = (distance.from.len() > 1).then(|| Cell::integer(digit.part + 1));
        Vec::from_iter(part.into_iter().chain(cells))
    };
    let part = (distance.from.len() > 1).then(|| Column::number("part"));
    let mut columns = Vec::from_iter(part);
    columns.extend(["n", "equation", "k"].map(Column::text));
    if let Some(last) = distance.digits.last() {
        document.table(Table::new(columns, distance.digits.iter().map(row)));
        let so_far = format!("So n = {} mod {}", brief(&last.offset), brief(&last.stride));
        document.paragraph(match (&distance.steps, distance.tail) {
            (None, _) => format!("{so_far}, if there is such an n."),
            (Some(_), 0) => format!("{so_far}."),
            (Some(steps), tail) => format!(
                "{so_far}, and the least such n after the tail of {tail} is {}.",
                brief(steps)
            ),
        });
    }
    if let Some(reason) = reason(distance) {
        document.paragraph(reason);
    }
}
