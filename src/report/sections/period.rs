//! The period, its conditions, and the cycles.

use num_bigint::BigUint;
use num_traits::{One, Zero};

use crate::arith::divisors::are_coprime;
use crate::arith::modular::gcd;

use crate::generator::{Generator, Lcg};
use crate::notation::{abridged, joined};
use crate::report::document::{Cell, Column, Document, Table, Tone};
use crate::report::numbers::{roughly, share, short};
use crate::report::phrases::{certainty, first_of, only_if};
use crate::theory::period::{Condition, Cycles, MAX_LENGTHS, Period, Working};

/// How many cycle lengths a table shows, and how many a line.
const CYCLES_IN_TABLE: usize = 40;
const CYCLES_IN_LINE: usize = 3;
const LOW_BITS_IN_LINE: usize = 8;

/// `is_alone`: the report is about the period only, so there is room for the table of cycles.
pub(crate) fn add(document: &mut Document, generator: &Generator, period: &Period, is_alone: bool) {
    document.heading("Period");
    add_facts(document, generator, period, false);
    if is_alone {
        let visited = period.short_of_modulus(generator);
        document.optional_fact(
            "the state visits",
            visited.map(|(count, m)| share(count, m)),
        );
        let mut whole = Document::new("");
        add_facts(&mut whole, generator, period, true);
        document.sheet = Some(whole.facts_table());
    }
    add_parts(document, period.parts());
    // In a whole report, the conditions are worth their room only where one of them explains a fault.
    let needs_showing = |condition: &Condition| is_alone || condition.holds() != Some(true);
    if period.conditions.iter().any(needs_showing) {
        let row = |condition: &Condition| {
            [
                statement(condition).into(),
                holds(condition.holds()),
                evidence(condition, period).into(),
            ]
        };
        let columns = ["condition for the maximum", "holds", "evidence"].map(Column::text);
        document.table(Table::new(columns, period.conditions.iter().map(row)));
        if period.is_maximal == Some(true) && period.conditions.iter().any(Condition::fails) {
            document.paragraph("The period reaches the maximum without them, because a divisor of m already allows it.");
        }
    }
    if let Some(cycles) = &period.cycles
        && is_alone
        && cycles.len() > CYCLES_IN_LINE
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

/// `is_sheet`: the facts are for a program, so those that would only distract a reader stay in.
fn add_facts(document: &mut Document, generator: &Generator, period: &Period, is_sheet: bool) {
    let [of_output, of_state] = [&period.of_output(), &period.known].map(Cell::bracket);
    let lcg = generator.structure().own_lcg();
    if period.width > 1 && !is_sheet {
        document.fact("period, in values", of_output);
        document.fact("period, in steps", of_state);
    } else if period.length != period.state_length || period.width > 1 {
        document.fact("period of the output", of_output);
        document.fact("period of the state", of_state);
    } else if period.hides_state && period.length.is_none()
        || is_sheet && !period.parts().is_empty()
    {
        document.fact("period of the state", of_state);
    } else {
        document.fact("period", of_state);
    }
    document.fact("tail", period.tail.map(Cell::integer));
    let departure = period.departs_at.map(Cell::integer);
    document.optional_fact("leaves the LCG at step", departure);
    if let Some(maximum) = &period.maximum {
        let is_in_steps = period.width > 1 && !is_sheet;
        let label = format!("maximum{}", only_if(is_in_steps, ", in steps"));
        document.fact(label, Cell::sized(maximum));
    }
    if period.is_maximal == Some(true)
        && period.in_steps() != period.known
        && period.length != period.maximum
        && !is_sheet
    {
        document.fact("is maximal", "yes, for the state");
    } else if period.maximum.is_some() || period.is_maximal.is_some() {
        document.fact("is maximal", period.is_maximal);
    }
    // Potency and the fixed point 0 say nothing about a generator with c = 0.
    let is_multiplicative = !is_sheet && lcg.is_some_and(|lcg| lcg.c.is_zero());
    let potency = period.potency.filter(|_| !is_multiplicative);
    document.optional_fact("potency", potency.map(Cell::integer));
    match &period.low_bits[..] {
        [] => {}
        [lowest] => document.fact(
            "low bits",
            format!("the lowest bit has period {}", short(lowest)),
        ),
        all => {
            // Fewer are listed if they are long, so that the line stays short.
            let shown = if all[0].bits() > 8 {
                2
            } else {
                LOW_BITS_IN_LINE
            };
            let periods = joined(all.iter().take(shown).map(short), ", ");
            document.fact(
                "low bits",
                format!("the lowest 1, 2, ... bits have periods {periods}"),
            );
        }
    }
    if lcg.is_some() {
        document.fact("cycles, all seeds", cycles_line(period));
    }
    document.optional_fact("certainty", period.certainty.map(certainty));
    if let Some((lcg, points)) = lcg.zip(period.fixed_points.as_ref())
        && points.len() > usize::from(is_multiplicative)
    {
        document.fact("fixed points", fixed_points_line(lcg, points));
    }
}

fn fixed_points_line(lcg: &Lcg, points: &[BigUint]) -> String {
    let count = gcd(&lcg.a_minus_one(), &lcg.m);
    let most = if lcg.m.bits() > 32 { 2 } else { 5 };
    let shown = joined(
        points.iter().take(most).map(|point| abridged(point, 27)),
        ", ",
    );
    match count > most.into() {
        true => format!("{shown}, ... ({} in all)", roughly(&count)),
        false => shown,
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
        [
            Cell::integer(number),
            part.length.as_ref().map(Cell::sized).into(),
            part.maximum.as_ref().map(roughly).into(),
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
        Condition::IrreduciblePolynomial { prime, .. } => {
            format!("the polynomial is irreducible modulo {}", short(prime))
        }
        Condition::LiveSeed { prime, .. } => {
            format!("the seed is not all 0 modulo {}", short(prime))
        }
    }
}

/// What was found, and if the condition fails, what was required.
pub(crate) fn evidence(condition: &Condition, period: &Period) -> String {
    let required = match condition {
        _ if !condition.fails() => return finding(condition),
        Condition::CoprimeIncrement { .. }
        | Condition::CoprimeMultiplier { .. }
        | Condition::CoprimeSeed { .. } => "it must be 1".to_owned(),
        Condition::PrimesDivide { .. } => "its primes must divide a-1".to_owned(),
        Condition::FourDivides { .. } => "a must be 1 mod 4".to_owned(),
        Condition::MaximalOrder { order, .. } => {
            let largest = period
                .maximum
                .as_ref()
                .map_or("lambda(m)".to_owned(), short);
            format!(
                "{} must be {largest}",
                order.as_ref().map_or("the order of a", |_| "it")
            )
        }
        Condition::PrimitivePolynomial { .. } => {
            "its root must have order p^k-1, for degree k and this prime p".to_owned()
        }
        Condition::IrreduciblePolynomial { .. } => "it must have no factors".to_owned(),
        Condition::LiveSeed { prime, .. } => {
            format!("one value must not be a multiple of {}", short(prime))
        }
    };
    let clauses = [finding(condition), required];
    joined(clauses.iter().filter(|clause| !clause.is_empty()), "; ")
}

fn finding(condition: &Condition) -> String {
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
        | Condition::IrreduciblePolynomial { .. }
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
                "every prime of m must divide a-1, but a-1 is coprime to its factor {}",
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
            Condition::IrreduciblePolynomial { prime, .. } => format!(
                "the characteristic polynomial has factors modulo {}",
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
        .filter(|condition| condition.fails());
    joined(failed.filter_map(failure), "; ")
}
