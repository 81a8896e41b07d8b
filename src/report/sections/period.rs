//! The period, its conditions, and the cycles.

use num_traits::One;

use crate::arith::divisors::are_coprime;
use crate::generator::{Family, Generator};
use crate::report::document::{Cell, Column, Document, Table, Tone};
use crate::report::numbers::{roughly, short};
use crate::report::phrases::{bracket, certainty, first_of};
use crate::theory::period::{Condition, Cycles, MAX_LENGTHS, Period, Working};

/// How many cycle lengths a table shows, and how many a line.
const CYCLES_IN_TABLE: usize = 40;
const CYCLES_IN_LINE: usize = 3;

/// `is_alone`: the report is about the period only, so there is room for the table of cycles.
pub(crate) fn add(document: &mut Document, generator: &Generator, period: &Period, is_alone: bool) {
    document.heading("Period");
    let state = period
        .state_length
        .as_ref()
        .map_or_else(|| bracket(&period.known).into(), Cell::sized);
    match &period.length {
        Some(length) if period.length != period.state_length => {
            document.fact("period of the output", Cell::sized(length));
            document.fact("period of the state", state);
        }
        _ if !period.parts().is_empty() => document.fact("period of the state", state),
        _ => document.fact("period", state),
    }
    document.fact("tail", period.tail.map(Cell::integer));
    if let Some(maximum) = &period.maximum {
        document.fact("maximum", Cell::sized(maximum));
    }
    if period.maximum.is_some() || period.is_maximal.is_some() {
        document.fact("is maximal", period.is_maximal);
    }
    if let Some(potency) = period.potency {
        document.fact("potency", Cell::integer(potency));
    }
    if !period.low_bits.is_empty() {
        let periods = period
            .low_bits
            .iter()
            .take(8)
            .map(short)
            .collect::<Vec<_>>()
            .join(", ");
        document.fact(
            "low bits",
            format!("the lowest 1, 2, ... bits have periods {periods}"),
        );
    }
    if let Family::Lcg(_) = generator.family {
        document.fact("cycles, all seeds", cycles_line(period));
    }
    if let Some(found) = period.certainty {
        document.fact("certainty", certainty(found));
    }
    if is_alone {
        document.sheet = Some(document.facts_table());
    }
    add_parts(document, period.parts());
    if !period.conditions.is_empty() {
        let row = |condition: &Condition| {
            [
                statement(condition).into(),
                holds(condition.holds()),
                evidence(condition).into(),
            ]
        };
        let columns = ["condition for the maximum", "holds", "evidence"].map(Column::text);
        document.table(Table::new(columns, period.conditions.iter().map(row)));
        if period.is_maximal == Some(true)
            && period
                .conditions
                .iter()
                .any(|condition| condition.holds() == Some(false))
        {
            document.paragraph("The period reaches the maximum without them, because a divisor of m already allows it.");
        }
    }
    if let Some(cycles) = period
        .cycles
        .as_ref()
        .filter(|cycles| is_alone && cycles.len() > CYCLES_IN_LINE)
    {
        let hidden = cycles.len().saturating_sub(CYCLES_IN_TABLE);
        let rows = cycles[hidden..]
            .iter()
            .map(|Cycles { length, count }| [length, count].map(Cell::from));
        document.table(Table::new(
            ["cycle length", "cycles"].map(Column::number),
            rows,
        ));
        if hidden > 0 {
            document.paragraph(format!(
                "The {hidden} shortest lengths are left out; --format json lists all."
            ));
        }
    }
}

fn holds(answer: Option<bool>) -> Cell {
    if answer == Some(false) {
        Cell::Rated(Tone::Bad, "no".to_owned())
    } else {
        answer.into()
    }
}

fn add_parts(document: &mut Document, parts: &[Period]) {
    let row = |(part, number): (&Period, u32)| {
        let (length, maximum) = (
            part.length.as_ref().map(Cell::sized).into(),
            part.maximum.as_ref().map(roughly).into(),
        );
        [
            Cell::integer(number),
            length,
            maximum,
            holds(part.is_maximal),
        ]
    };
    if !parts.is_empty() {
        let columns = [
            Column::number("part"),
            Column::text("period"),
            Column::text("maximum"),
            Column::text("is maximal"),
        ];
        document.table(Table::new(columns, parts.iter().zip(1..).map(row)));
    }
}

fn cycles_line(period: &Period) -> Cell {
    let group =
        |Cycles { length, count }: &Cycles| format!("{} of length {}", short(count), short(length));
    match &period.cycles {
        Some(cycles) if cycles.len() > CYCLES_IN_LINE => format!(
            "{} lengths",
            first_of(cycles.iter().rev().map(group), CYCLES_IN_LINE - 1)
        )
        .into(),
        Some(cycles) => first_of(cycles.iter().rev().map(group), CYCLES_IN_LINE).into(),
        None if period.is_complete() => format!("over {MAX_LENGTHS} different lengths").into(),
        None => Cell::Unknown,
    }
}

pub(crate) fn statement(condition: &Condition) -> String {
    match condition {
        Condition::CoprimeIncrement { .. } => "c is coprime to m".to_owned(),
        Condition::PrimesDivide { .. } => "every prime of m divides a-1".to_owned(),
        Condition::FourDivides { .. } => "4 divides a-1 if it divides m".to_owned(),
        Condition::CoprimeMultiplier { .. } => "a is coprime to m".to_owned(),
        Condition::CoprimeSeed { .. } => "the seed is coprime to m".to_owned(),
        Condition::MaximalOrder { .. } => "a has the largest order modulo m".to_owned(),
        Condition::PrimitivePolynomial { prime, .. } => {
            format!("the polynomial is primitive modulo {}", short(prime))
        }
        Condition::LiveSeed { prime, .. } => {
            format!("the seed is not all 0 modulo {}", short(prime))
        }
    }
}

pub(crate) fn evidence(condition: &Condition) -> String {
    match condition {
        Condition::CoprimeIncrement { gcd } => format!("gcd(c, m) = {}", short(gcd)),
        Condition::CoprimeMultiplier { gcd } => format!("gcd(a, m) = {}", short(gcd)),
        Condition::CoprimeSeed { gcd } => format!("gcd(seed, m) = {}", short(gcd)),
        Condition::PrimesDivide { missed } if missed.is_one() => {
            "m divides a power of a-1".to_owned()
        }
        Condition::PrimesDivide { missed } => {
            format!("{} divides m but is coprime to a-1", short(missed))
        }
        Condition::FourDivides {
            divides_m: false, ..
        } => "4 does not divide m".to_owned(),
        Condition::FourDivides {
            divides_a_minus_one: true,
            ..
        } => "4 divides both".to_owned(),
        Condition::FourDivides { .. } => "4 divides m but not a-1".to_owned(),
        Condition::MaximalOrder {
            order: Some(order), ..
        } => format!("the order of a is {}", short(order)),
        Condition::MaximalOrder { .. }
        | Condition::PrimitivePolynomial { .. }
        | Condition::LiveSeed { .. } => String::new(),
    }
}

/// Why the period is not the maximum, as a clause; empty if no one condition is to blame.
pub(crate) fn failed_conditions(period: &Period) -> String {
    if let Working::Carry { dynamics, .. } = &period.working {
        let is_seed_to_blame = !are_coprime(&dynamics.lcg.seed, &dynamics.lcg.m);
        let cause = if is_seed_to_blame {
            "this seed shares a factor with"
        } else {
            "b does not have the largest order that it could modulo"
        };
        return format!("{cause} the equivalent modulus");
    }
    let failure = |condition: &Condition| {
        Some(match condition {
            Condition::CoprimeIncrement { gcd } => {
                format!("c shares the factor {} with m", short(gcd))
            }
            Condition::CoprimeMultiplier { gcd } => {
                format!("a shares the factor {} with m", short(gcd))
            }
            Condition::CoprimeSeed { gcd } => {
                format!("the seed shares the factor {} with m", short(gcd))
            }
            Condition::PrimesDivide { missed } => format!(
                "every prime of m must divide a-1, and those of {} do not",
                short(missed)
            ),
            Condition::FourDivides { .. } => {
                "4 divides m, so it must divide a-1, and does not".to_owned()
            }
            Condition::MaximalOrder { order: None, .. } if period.is_complete() => return None,
            Condition::MaximalOrder { order, .. } => {
                match order.as_ref().zip(period.maximum.as_ref()) {
                    Some((order, maximum)) => format!(
                        "the order of a is {}, where {} is possible",
                        short(order),
                        short(maximum)
                    ),
                    None => "a does not have the largest order modulo m".to_owned(),
                }
            }
            Condition::PrimitivePolynomial { prime, .. } => format!(
                "the characteristic polynomial is not primitive modulo {}",
                short(prime)
            ),
            Condition::LiveSeed { prime, .. } => {
                format!("every value of the seed is a multiple of {}", short(prime))
            }
        })
    };
    let failed = period
        .conditions
        .iter()
        .filter(|condition| condition.holds() == Some(false));
    failed.filter_map(failure).collect::<Vec<_>>().join("; ")
}
