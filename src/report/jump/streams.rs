//! Whether the streams of a jump are related: the relation, what it means, and a better K.

use num_bigint::BigInt;
use num_traits::{Signed, Zero};

use crate::generator::{Congruential, Generator, Structure};
use crate::notation::{counted, joined};
use crate::report::document::{Cell, Document, Tone};
use crate::report::json::{Value, exact, object};
use crate::report::numbers::{brief, roughly, short};
use crate::report::phrases::linear_form;
use crate::theory::jump::Jump;
use crate::theory::jump::relation::{Advice, CANDIDATES, Comparison, Relation, Strength};
use crate::theory::jump::window::{BLOCK, FAR_BITS, STREAMS, Term};

/// The answer as one cell.
pub(super) fn related(jump: &Jump) -> Cell {
    match jump.comparison.relation().map(|relation| relation.strength) {
        Some(Strength::Weak) => "yes, weakly".into(),
        Some(_) => Cell::Rated(Tone::Bad, "yes".to_owned()),
        None => jump.comparison.is_related().into(),
    }
}

pub(super) fn add(document: &mut Document, generator: &Generator, jump: &Jump) {
    document.heading("Streams that start K steps apart");
    match &jump.comparison {
        Comparison::Unrelated { reach } => {
            document.paragraph(
                "No copy was found, and no linear relation shorter than chance explains. Only these places were compared:",
            );
            let far = match jump.period.state_length {
                Some(_) => format!("; or up to 2^{FAR_BITS}, where that is unusually near a multiple of the period over a power of two"),
                None => String::new(),
            };
            document.fact("across", format!(
                "one value from each of up to {STREAMS} neighbouring streams, each moved against the last by the same number of \
                 places, up to {reach}{far}"));
            document.fact("along", format!("{BLOCK} successive values from each of {BLOCK} neighbouring streams"));
            if generator.width() > 1 {
                document.paragraph("Each value here is a whole state. One coordinate was not compared with another.");
            }
        }
        Comparison::Related(relation, advice) => {
            document.paragraph(meaning(generator, jump, relation));
            document.fact("relation", equation(generator, jump, relation));
            document.optional_fact("where", subject(generator, jump));
            match better_steps(jump) {
                Some(steps) => document.fact("a K that passes", Cell::integer(steps)),
                None => document.paragraph(no_advice(advice)),
            }
        }
        Comparison::Hidden => document.paragraph(
            "The parts show no relation. But they may cancel in the sum, so that does not clear the output.",
        ),
        Comparison::OutOfTime => document.paragraph("The time ran out before the streams were compared."),
    }
}

/// A K that passes, with the sign of the given K.
pub(super) fn better_steps(jump: &Jump) -> Option<BigInt> {
    let Comparison::Related(_, Advice::Steps(steps)) = &jump.comparison else {
        return None;
    };
    let sign = if jump.steps.is_negative() { -1 } else { 1 };
    Some(BigInt::from(steps.clone()) * sign)
}

fn no_advice(advice: &Advice) -> String {
    match advice {
        Advice::TooFewSteps => "To make streams, K must be at least the number of values that each will draw.".to_owned(),
        Advice::ShortPeriod => "No K passes: the period is so short that every stream is another one, moved a few places.".to_owned(),
        Advice::Hidden => "No K can be cleared, because the parts may cancel in the sum.".to_owned(),
        Advice::OutOfTime => "The time ran out before a K that passes was found.".to_owned(),
        Advice::NonePassed | Advice::Steps(_) => format!(
            "None of {CANDIDATES} other K of a like size passes. Try a much larger K, or a generator with a longer period."
        ),
    }
}

fn meaning(generator: &Generator, jump: &Jump, relation: &Relation) -> String {
    let streams = relation.terms.chunk_by(|a, b| a.stream == b.stream).count();
    match (relation.strength, &relation.terms[..]) {
        (Strength::Copies, [first, second]) => {
            let places = (second.offset - first.offset).unsigned_abs();
            let moved = match places {
                0 => String::new(),
                _ => format!(", moved along by {}", counted(places, "place")),
            };
            let is_binary = is_binary(relation);
            let change = match &relation.congruence {
                _ if second.coefficient.is_positive() && !is_binary => ", mirrored",
                Some((constant, _)) if !constant.is_zero() => ", plus a constant",
                None if !jump.steps.is_zero() && has_increment(generator) => {
                    ", up to a constant in each part"
                }
                _ => "",
            };
            format!(
                "The streams are copies: stream {} is stream {}{moved}{change}.",
                second.stream, first.stream
            )
        }
        (Strength::LowDigits, _) => format!(
            "The remainders of {streams} streams obey a short exact relation. A program that combines their low digits can notice it."
        ),
        (Strength::Weak, _) => format!(
            "Values from {streams} streams obey a weak relation. It is shorter than chance explains, but its coefficients add up to \
             {}, so a simulation is unlikely to notice it.",
            roughly(&relation.weight())
        ),
        _ => format!(
            "Values from {streams} streams obey a short exact relation. A program that combines them can notice it."
        ),
    }
}

fn has_increment(generator: &Generator) -> bool {
    // Without an increment, a - 1 can still share a factor with m and leave a constant.
    matches!(generator.structure(), Structure::Lcg(Congruential::Sum(sum))
        if sum.lcgs().any(|part| part.cycle_modulus() != part.m || !part.c.is_zero()))
}

fn is_binary(relation: &Relation) -> bool {
    matches!(&relation.congruence, Some((_, modulus)) if *modulus == 2u32.into())
}

fn equation(generator: &Generator, jump: &Jump, relation: &Relation) -> String {
    let k = if jump.steps.is_negative() { "|K|" } else { "K" };
    let name = |&Term { stream, offset, .. }: &Term| {
        let stream = match stream {
            0 => String::new(),
            1 => format!("+{k}"),
            _ => format!("+{stream}{k}"),
        };
        match offset {
            0 => format!("x(n{stream})"),
            _ => format!("x(n{stream}{offset:+})"),
        }
    };
    let terms = relation.terms.iter();
    if generator.structure().is_bitwise() {
        return format!("{} = 0", joined(terms.map(name), " xor "));
    }
    // Term by term, because a relation that is cut short cannot be checked.
    let alone = |term: &Term| linear_form([(name(term), term.coefficient.clone())].into_iter());
    let sum = joined(terms.map(alone), " + ").replace("+ -", "- ");
    match &relation.congruence {
        Some((constant, modulus)) => format!("{sum} = {} mod {}", brief(constant), short(modulus)),
        None => format!("{sum} is constant"),
    }
}

/// What x and n are, unless they are simply any output and its index.
fn subject(generator: &Generator, jump: &Jump) -> Option<String> {
    let x = match generator.structure() {
        view if view.window().is_some() => Some("x is the state"),
        view if view.is_sum() => Some("x is any one part, modulo its own m"),
        Structure::Matrix(_) => Some("x is the whole state, and a place is a step"),
        Structure::Lcg(Congruential::Digit(_)) => {
            Some("x is the state of the equivalent LCG, and the output is the leading digit of x/m")
        }
        _ => None,
    };
    let n = (jump.period.tail != Some(0)).then_some("n is past the tail");
    Some(joined(x.into_iter().chain(n), "; ")).filter(|note| !note.is_empty())
}

pub(super) fn json(relation: &Relation) -> Value {
    let term = |term: &Term| object! {"stream": term.stream, "offset": term.offset, "coefficient": term.coefficient.to_string()};
    let (constant, modulus) = relation.congruence.clone().unzip();
    object! {
        "strength": match relation.strength {
            Strength::Copies => "copies",
            Strength::Short => "short",
            Strength::LowDigits => "low-digits",
            Strength::Weak => "weak",
        },
        "terms": relation.terms.iter().map(term).collect::<Value>(),
        "constant": exact(constant),
        "modulus": exact(modulus),
    }
}
