//! The report of `jump`.

mod starts;
mod streams;

use num_bigint::{BigInt, BigUint};
use num_traits::{Signed, Zero};

use super::document::{Cell, Document};
use super::json::{self, exact, exact_list};
use super::numbers::{brief, short, value};
use super::phrases::{first_of, linear_form, term};
use super::reportable::{Reportable, reportable};
use super::sections::spectral;
use super::title::opening;
use crate::generator::{Generator, Lcg};
use crate::report::json::{Value, object};
use crate::theory::jump::Jump;
use crate::theory::leap::Leap;

/// How many values of a state are written out.
const STATE_SHOWN: usize = 8;

impl Reportable for Jump {
    fn document(&self) -> Document {
        let generator = &self.generator;
        let mut document = opening(generator);
        let sign = if self.steps.is_negative() { "-" } else { "" };
        document.heading(format!(
            "K = {sign}{} steps at once",
            short(self.steps.magnitude())
        ));
        match &self.leap {
            Some(leap) => add_leap(&mut document, generator, leap),
            None => document.fact("a", Cell::Unknown),
        }
        let values = |state: &Vec<BigInt>| match &state[..] {
            [state] => Cell::from(state.magnitude()),
            state => first_of(state.iter().map(brief), STATE_SHOWN).into(),
        };
        document.fact("state after the jump", self.state.as_ref().map(values));
        let period = self.period.in_steps();
        document.fact("period before the jump", Cell::bracket(&period));
        if !self.steps.is_zero() {
            document.fact("disjoint streams", self.streams.as_ref().map(Cell::sized));
        }
        document.fact("streams are related", streams::related(self));
        let sheet = self.starts.as_deref().map(starts::sheet);
        document.sheet = sheet.or_else(|| Some(document.facts_table()));
        if let width @ 2.. = generator.width() {
            document.paragraph(format!(
                "Here x(n) is the whole state after n steps, and K and the period count steps. Each gives {width} values, so \
                 `generate --skip` takes {width} K. The spectral test takes coordinate 0 of each stream."
            ));
        }
        if self.streams.as_ref().is_some_and(Zero::is_zero) {
            document.paragraph(
                "K is longer than the period, so even one stream of K values repeats itself.",
            );
        }
        streams::add(&mut document, generator, self);
        if let Some(across) = &self.across {
            document.heading("Spectral test across the streams");
            document.paragraph(
            "A tuple takes the value at the same place in each of t neighbouring streams. A low figure here proves little: \
             by chance alone, many K have some mu under 0.1.",
        );
            spectral::add_figures(&mut document, generator, across);
            spectral::add_accuracy(&mut document, generator, across);
        }
        starts::add(&mut document, self);
        if self.shows_steps {
            document.heading("Steps: the jump");
            document.paragraph(explanation(generator, self));
        }
        document
    }

    fn json(&self) -> Value {
        let generator = &self.generator;
        let leap = self.leap.as_ref();
        let field =
            |value: fn(&Lcg) -> &BigUint| exact(leap.and_then(|leap| leap.lcg.as_ref()).map(value));
        let part = |part: &Lcg| object! {"a": part.a.to_string(), "c": part.c.to_string(), "m": part.m.to_string()};
        let listed = |items: Vec<Value>| (!items.is_empty()).then_some(items);
        object! {
            "generator": json::generator(generator),
            "jump": object! {
                "steps": self.steps.to_string(),
                "a": field(Lcg::multiplier), "c": field(Lcg::increment), "m": field(Lcg::modulus),
                "components": leap.and_then(|leap| listed(leap.parts.iter().map(part).collect())),
                "recurrences": leap.and_then(|leap| listed(leap.recurrences.iter().map(exact_list).collect())),
                "streams": exact(self.streams.as_ref()),
                "state": self.state.as_ref().map(|state| starts::json(self, state)),
                "starts": self.starts.as_ref().map(|all| all.iter().map(|state| starts::json(self, state)).collect::<Value>()),
                "related": self.comparison.is_related(),
                "relation": self.comparison.relation().map(streams::json),
                "better_steps": exact(streams::better_steps(self)),
            },
            "spectral": self.across.as_ref().map(json::spectral),
            "unfinished": json::unfinished(&self.obstacles()),
        }
    }

    fn shortfalls(&self) -> Vec<String> {
        super::phrases::unfinished(&self.obstacles())
    }
}

reportable!(Jump);

fn whose(generator: &Generator) -> &'static str {
    match generator.structure().own_lcg() {
        Some(_) => "",
        None => " of the equivalent LCG",
    }
}

fn add_leap(document: &mut Document, generator: &Generator, leap: &Leap) {
    if let Some(lcg) = &leap.lcg {
        let whose = whose(generator);
        document.fact(format!("a{whose}"), &lcg.a);
        document.fact(format!("c{whose}"), &lcg.c);
        document.fact(format!("m{whose}"), Cell::sized(&lcg.m));
    }
    for (part, number) in leap.parts.iter().zip(1..) {
        document.fact(format!("part {number}"), Cell::Verbatim(part.to_string()));
    }
    for (coefficients, number) in leap.recurrences.iter().zip(1..) {
        let terms = (0..).zip(coefficients).filter(|(_, b)| !b.is_zero());
        let terms: Vec<_> = terms
            .map(|(offset, b)| (term('x', offset), BigInt::from(b.clone())))
            .collect();
        let part = if leap.recurrences.len() > 1 {
            format!("part {number}: ")
        } else {
            String::new()
        };
        document.fact(format!("{part}x(n+K)"), linear_form(terms.into_iter()));
    }
}

fn explanation(generator: &Generator, jump: &Jump) -> String {
    let Some(leap) = &jump.leap else {
        return "The time ran out before the jump was found.".to_owned();
    };
    let Some((lcg, leap)) = generator.as_lcg().zip(leap.lcg.as_ref()) else {
        return match leap.parts.is_empty() {
            true => "The coefficients are those of x^K modulo m and the characteristic polynomial, found by repeated squaring.",
            false => "Each part jumps by itself: its multiplier becomes a^K, and its increment c (1 + a + ... + a^(K-1)), \
                      found by repeated squaring. A negative K repeats the step back instead.",
        }
        .to_owned();
    };
    let (direction, one_step) = match lcg.reversed().filter(|_| jump.steps.is_negative()) {
        Some(reversed) => ("One step back", reversed),
        None => ("One step", lcg),
    };
    let whose = whose(generator);
    let Lcg { a, c, m, .. } = &one_step;
    let (a, c, k) = (brief(a), brief(c), brief(jump.steps.magnitude()));
    format!(
        "{direction}{whose} is x <- {a} x + {c} mod {}. Taking it {k} times multiplies x by {a}^{k} mod m = {}, found by repeated squaring, \
         and adds {c} times the sum of {a}^i over 0 <= i < {k}, which is {} modulo m.",
        short(m),
        value(&leap.a),
        value(&leap.c)
    )
}
