//! The report of `jump`.

use num_bigint::{BigInt, BigUint};
use num_traits::{Signed, Zero};
use serde_json::{Value, json};

use super::document::{Cell, Document};
use super::json::{self, exact, exact_list};
use super::numbers::{brief, short, value};
use super::phrases::{bracket, expression, linear_form, term};
use super::sections::spectral;
use super::title::title;
use crate::generator::{Family, Generator, Lcg};
use crate::theory::jump::{Jump, Leap};

pub(crate) fn document(generator: &Generator, jump: &Jump, explains: bool) -> Document {
    let mut document = Document::new(title(generator));
    let sign = if jump.steps.is_negative() { "-" } else { "" };
    document.heading(format!(
        "K = {sign}{} steps at once",
        short(jump.steps.magnitude())
    ));
    match &jump.leap {
        Some(leap) => add_leap(&mut document, generator, leap),
        None => document.fact("a", Cell::Unknown),
    }
    document.fact(
        "period before the jump",
        jump.period
            .length
            .as_ref()
            .map_or_else(|| bracket(&jump.period.known).into(), Cell::sized),
    );
    if !jump.steps.is_zero() {
        document.fact("disjoint streams", jump.streams.as_ref().map(Cell::sized));
    }
    document.sheet = Some(document.facts_table());
    if jump.streams.as_ref().is_some_and(Zero::is_zero) {
        document.paragraph(
            "K is longer than the period, so even one stream of K values repeats itself.",
        );
    }
    if let Some(across) = &jump.across {
        document.heading("Spectral test across the streams");
        let summary = match across.dimensions.iter().find(|dimension| dimension.fails()) {
            Some(failing) => format!(
                "The streams are strongly related: the test fails at t = {}. Try another K{}.",
                failing.t,
                if jump.steps.bit(0) {
                    ""
                } else {
                    ", such as an odd one"
                }
            ),
            None if across.min_score.is_some() => {
                format!("No dimension up to {} fails.", across.dimensions.len() + 1)
            }
            None => String::new(),
        };
        document.paragraph(format!("A tuple takes the value at the same place in each of t neighbouring streams. {summary}").trim_end());
        spectral::add_figures(&mut document, generator, across);
    }
    if explains {
        document.heading("Working: the jump");
        document.paragraph(working(generator, jump));
    }
    document
}

fn add_leap(document: &mut Document, generator: &Generator, leap: &Leap) {
    if let Some(lcg) = &leap.lcg {
        let whose = if matches!(generator.family, Family::Lcg(_)) {
            ""
        } else {
            " of the equivalent LCG"
        };
        document.fact(format!("a{whose}"), &lcg.a);
        document.fact(format!("c{whose}"), &lcg.c);
        document.fact(format!("m{whose}"), Cell::sized(&lcg.m));
    }
    for (part, number) in leap.parts.iter().zip(1..) {
        document.fact(format!("part {number}"), Cell::Verbatim(expression(part)));
    }
    for (coefficients, number) in leap.recurrences.iter().zip(1..) {
        let terms = coefficients
            .iter()
            .enumerate()
            .filter(|(_, b)| !b.is_zero());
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

fn working(generator: &Generator, jump: &Jump) -> String {
    let (Some(lcg), Some(leap)) = (
        generator.as_lcg(),
        jump.leap.as_ref().and_then(|leap| leap.lcg.as_ref()),
    ) else {
        return "The coefficients are those of x^K modulo m and the characteristic polynomial, found by repeated squaring.".to_owned();
    };
    let (direction, one_step) = match lcg.reversed().filter(|_| jump.steps.is_negative()) {
        Some(reversed) => ("One step back", reversed),
        None => ("One step", lcg),
    };
    let Lcg { a, c, m, .. } = &one_step;
    let (a, c, k) = (brief(a), brief(c), brief(jump.steps.magnitude()));
    format!(
        "{direction} is x <- {a} x + {c} mod {}. Taking it {k} times multiplies x by {a}^{k} mod m = {}, found by repeated squaring, \
         and adds {c} times the sum of the first {k} powers of {a}, which is {} modulo m.",
        short(m),
        value(&leap.a),
        value(&leap.c)
    )
}

pub(crate) fn json(generator: &Generator, jump: &Jump) -> Value {
    let leap = jump.leap.as_ref();
    let field =
        |value: fn(&Lcg) -> &BigUint| exact(leap.and_then(|leap| leap.lcg.as_ref()).map(value));
    let part = |part: &Lcg| json!({"a": part.a.to_string(), "c": part.c.to_string(), "m": part.m.to_string()});
    let listed = |items: Vec<Value>| (!items.is_empty()).then_some(items);
    json!({
        "generator": json::generator(generator),
        "jump": {
            "steps": jump.steps.to_string(),
            "a": field(Lcg::multiplier), "c": field(Lcg::increment), "m": field(Lcg::modulus),
            "components": leap.and_then(|leap| listed(leap.parts.iter().map(part).collect())),
            "recurrences": leap.and_then(|leap| listed(leap.recurrences.iter().map(exact_list).collect())),
            "streams": exact(jump.streams.as_ref()),
        },
        "spectral": jump.across.as_ref().map(json::spectral),
        "unfinished": json::unfinished(&jump.obstacles()),
    })
}
