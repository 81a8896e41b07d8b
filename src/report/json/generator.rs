//! The `generator` section.

use super::Value::Null;
use super::{Value, exact, exact_list, object};
use crate::arith::modular::inverse;
use crate::generator::{
    Carry, CarryForm, Family, Form, Generator, Lcg, MatrixForm, Mrg, Part, Window,
};

pub(crate) fn generator(generator: &Generator) -> Value {
    let (provenance, reading) = (&generator.provenance, generator.reading());
    let own_code = reading.filter(|_| provenance.library.is_none());
    let common = object! {
        "kind": generator.kind(),
        "name": generator.name,
        "caveat": generator.caveat().map(str::to_owned),
        "expression": generator.to_string(),
        "code": own_code.map(|reading| reading.text.trim().to_owned()),
        "language": exact(own_code.and(generator.language())),
        "line": own_code.map(|reading| reading.line()),
        "call": reading.and_then(|reading| reading.call.clone()),
        "output": reading.and_then(|reading| reading.output.clone()),
        "reading": reading.map(|reading| if reading.is_sampled { "sampled" } else { "proved" }),
        "arithmetic": exact(provenance.arithmetic),
        "library_seed": exact(provenance.library_seed.as_ref()),
        "a": Null, "c": Null, "m": Null, "seed": Null, "components": Null, "equivalent": Null,
    };
    let is_close = !generator.strays_from_equivalent();
    let shared_bits = generator.blur().map(|blur| blur.bits());
    let closeness = |is_exact: bool| object! {"is_exact": is_exact, "is_close": is_close, "shared_bits": shared_bits};
    let equivalent = |is_exact| {
        generator
            .as_lcg()
            .map(|found| lcg(&found).merged(closeness(is_exact)))
    };
    let own = match &generator.family {
        Family::Lcg(found) => lcg(found).merged(implementation(found)),
        Family::Routine(routine) => match routine.parts() {
            [part] if part.is_lcg() => {
                object! {"a": part.a().to_string(), "c": part.c.to_string(), "m": part.m.to_string(), "seed": routine.seed[0].to_string()}
            }
            _ => object! {"seed": exact_list(&routine.seed)},
        },
        Family::Coded(coded) => object! {
            "a": coded.a.to_string(),
            "c": coded.c.to_string(),
            "m": coded.ideal.m.to_string(),
            "seed": coded.seed.to_string(),
            "bits": bits(coded.ideal.window),
        },
        Family::Combination(combination) => object! {
            "seed": exact_list(combination.lcgs().map(Lcg::seed)),
            "components": components(&combination.parts, |part| lcg(part).merged(implementation(part))),
            "equivalent": equivalent(combination.form == Form::Fraction),
        },
        Family::Mrg(found) => mrg(found).merged(object! {"bits": bits(found.window)}),
        Family::CombinedMrg(combined) => object! {
            "seed": exact_list(combined.mrgs().flat_map(|part| &part.seed)),
            "components": components(&combined.parts, mrg),
            "equivalent": combined.equivalent().map(|found| {
                object! {"a": Null, "m": found.m.to_string(), "coefficients": coefficients(&found.taps)}.merged(closeness(false))
            }),
        },
        Family::Carry(found) => carry(found).merged(object! {"equivalent": equivalent(true)}),
        Family::CombinedCarry(sum) => object! {"components": components(&sum.parts, carry)},
        Family::Matrix(matrix) => Value::merged(
            object! {"m": matrix.m.to_string(), "order": matrix.order(), "seed": exact_list(&matrix.seed)},
            match &matrix.form {
                MatrixForm::Rows(rows) => {
                    object! {"rows": rows.iter().map(exact_list).collect::<Value>()}
                }
                MatrixForm::Mixmax { s, c } => {
                    object! {"special": s.to_string(), "c": c.to_string()}
                }
            },
        ),
        Family::Gfsr(gfsr) => {
            object! {"p": gfsr.words.len(), "q": gfsr.q, "bits": vec![0, gfsr.bits - 1], "seed": exact_list(&gfsr.words)}
        }
        Family::Nonlinear(nonlinear) => match &nonlinear.seed[..] {
            [seed] => object! {"m": nonlinear.m.to_string(), "seed": seed.to_string()},
            seed => object! {"m": nonlinear.m.to_string(), "seed": exact_list(seed)},
        },
        Family::Published(published) => object! {"seed": published.seed.to_string()},
    };
    common.merged(own)
}

fn lcg(lcg: &Lcg) -> Value {
    object! {"a": &lcg.a, "c": &lcg.c, "m": &lcg.m, "seed": &lcg.seed}
}

/// What someone who programs the generator wants to know.
fn implementation(lcg: &Lcg) -> Value {
    object! {
        "bits": bits(lcg.window),
        "inverse": inverse(&lcg.a, &lcg.m).as_ref(),
        "schrage": lcg.schrage().map(|schrage| {
            object! {"applies": schrage.applies(), "q": &schrage.q, "r": &schrage.r}
        }),
    }
}

fn bits(window: Option<Window>) -> Option<Vec<u64>> {
    window.map(|window| vec![window.low, window.high])
}

fn coefficients(taps: &[(usize, impl ToString)]) -> Value {
    taps.iter()
        .map(|(lag, a)| object! {"lag": *lag, "a": a.to_string()})
        .collect()
}

fn mrg(mrg: &Mrg) -> Value {
    object! {"m": mrg.m.to_string(), "seed": exact_list(&mrg.seed), "order": mrg.order(), "coefficients": coefficients(&mrg.taps)}
}

fn carry(carry: &Carry) -> Value {
    let (a, s) = match &carry.form {
        CarryForm::Multiply { a } | CarryForm::Complementary { a } => (Some(a), None),
        CarryForm::Add { s } | CarryForm::Subtract { s } => (None, Some(s)),
        CarryForm::General { .. } => (None, None),
    };
    let seed = carry.digits.iter().map(ToString::to_string);
    object! {
           "a": exact(a), "b": carry.b.to_string(), "r": carry.lag(), "s": s.copied(),
           "coefficients": coefficients(&carry.taps),
           "seed": exact_list(seed.chain([carry.carry.to_string()])),
    }
}

fn components<G>(parts: &[Part<G>], fields: impl Fn(&G) -> Value) -> Value {
    let sign = |part: &Part<G>| if part.is_subtracted { -1 } else { 1 };
    parts
        .iter()
        .map(|part| Value::merged(object! {"sign": sign(part)}, fields(&part.generator)))
        .collect()
}
