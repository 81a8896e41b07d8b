//! What a generator is equivalent to, and what programming it takes.

use crate::generator::{Form, Generator, Lcg, Structure};
use crate::notation::counted;
use crate::report::document::{Cell, Document};
use crate::report::numbers::brief;
use crate::report::phrases::{first_of, only_if, shared_bits_of};

pub(crate) fn add(document: &mut Document, generator: &Generator) {
    let structure = generator.structure();
    if let Some(matrix) = structure.matrix() {
        let k = matrix.order();
        return document.paragraph(format!(
            "Each step gives {}. Place i is coordinate i mod {k} of the state i div {k} steps on, counting from 0. \
             A lattice here is that of the tuples that start with a state, so --indices and --lag choose places, not distances.",
            counted(k, "value")
        ));
    }
    let bits = shared_bits_of(generator);
    let remark = match structure.sum_form() {
        Some(Form::Fraction) if generator.routine().is_some() => "The code's sum of fractions is this generator's x/m, but for rounding.".to_owned(),
        Some(Form::Fraction) => "This generator's x/m is exactly the output.".to_owned(),
        _ if generator.strays_from_equivalent() => "The parts' moduli are far apart, so the output does not follow this generator. \
            A lattice or a correlation below is this generator's, not the output's.".to_owned(),
        Some(Form::Integer) => format!("The output agrees with this generator's x/m to {bits}, but does not equal it."),
        None if structure.carry().is_some() => "Its multiplier is the inverse of b, and each output is the leading digit of its x/m in base b.".to_owned(),
        None => return,
    };
    if let Some(lcg) = generator.as_lcg() {
        document.heading("Equivalent LCG");
        document.fact("a", &lcg.a);
        if lcg.c.bits() > 0 {
            document.fact("c", &lcg.c);
        }
        document.fact("m", Cell::sized(&lcg.m));
        document.paragraph(remark);
    } else if let Structure::Recurrences(view) = structure
        && let Some(mrg) = view.equivalent()
    {
        document.heading("Equivalent MRG");
        let tap = |(lag, a): &(usize, _)| format!("a{lag} = {}", brief(a));
        document.fact("coefficients", first_of(mrg.taps.iter().map(tap), 12));
        document.fact("m", Cell::sized(&mrg.m));
        document.paragraph(remark);
    }
}

pub(crate) fn add_implementation(document: &mut Document, generator: &Generator) {
    let (lcgs, is_sum) = (generator.structure().lcgs(), generator.structure().is_sum());
    if !lcgs.is_empty() {
        document.heading("Implementation");
    }
    for (lcg, number) in lcgs.into_iter().zip(1..) {
        let part = format!(", part {number}");
        let part = only_if(is_sum, &part);
        document.fact(format!("Schrage's method{part}"), schrage(lcg));
        let inverse = lcg.reversed().map_or_else(
            || "none: a shares a factor with m".into(),
            |reversed| Cell::from(&reversed.a),
        );
        document.fact(format!("inverse multiplier{part}"), inverse);
    }
}

fn schrage(lcg: &Lcg) -> String {
    let Some(schrage) = lcg.schrage() else {
        return "does not apply, as a = 0".to_owned();
    };
    let (q, r) = (brief(&schrage.q), brief(&schrage.r));
    match schrage.applies() {
        true => format!("applies: m = aq + r with q = {q} and r = {r}"),
        false => format!("does not apply: m = aq + r with q = {q} and r = {r}, but it needs r < q"),
    }
}
