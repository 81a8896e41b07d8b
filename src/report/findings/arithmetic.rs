//! The sentences about machine types that are too narrow.

use num_traits::{Signed, Zero};

use super::Worded;
use crate::arith::divisors::exponent_of_two;
use crate::generator::{Arithmetic, Coded, Departure, Generator, Lcg};
use crate::report::numbers::brief;
use crate::report::phrases::listed;
use crate::report::title::argument;
use crate::theory::findings::{Breakage, Remedy};

/// The variable of the user's line, if that is a plain name.
fn variable(generator: &Generator) -> &str {
    let is_plain = |name: &&str| {
        name.len() <= 24
            && name
                .bytes()
                .all(|byte| byte.is_ascii_alphanumeric() || b"_.".contains(&byte))
    };
    generator
        .reading()
        .map(|reading| &reading.state[..])
        .filter(is_plain)
        .unwrap_or("x")
}

fn remedy_sentence(remedy: Remedy, lcg: &Lcg) -> String {
    let Lcg { a, c, m, .. } = lcg;
    // The type can be narrower than ax + c, if it drops only bits that the modulus would drop.
    let unsigned = |bits: u64| {
        let wraps = (a * (m - 1u32) + c).bits() > bits;
        let reason = match exponent_of_two(m).filter(|_| wraps) {
            Some(exponent) if exponent == bits => ", where the wrap is the modulus",
            Some(_) => ", whose wrap drops only multiples of m",
            None => "",
        };
        format!("compute ax + c in unsigned {bits} bits{reason}.")
    };
    match remedy {
        Remedy::Type(Arithmetic::F32 | Arithmetic::F64) | Remedy::Imul => {
            format!("compute with a = {a} and c = {c}, from a seed in 0..{m}.")
        }
        Remedy::Type(exact) if exact.is_unsigned() => unsigned(exact.bits().into()),
        Remedy::Type(exact) => format!("compute ax + c in {}.", exact.kind()),
        Remedy::Wide => unsigned(128),
        Remedy::Schrage => "use Schrage's method, which needs no value above m.".to_owned(),
        Remedy::BigIntegers => "compute ax + c in big integers.".to_owned(),
    }
}

/// A line of JavaScript that is exact, since that is where doubles stand in for integers.
fn script(remedy: Remedy, lcg: &Lcg, x: &str) -> Option<String> {
    let plus = |suffix| {
        if lcg.c.is_zero() {
            String::new()
        } else {
            format!(" + {}{suffix}", lcg.c)
        }
    };
    let Lcg { a, m, .. } = lcg;
    match (remedy, exponent_of_two(m)) {
        (Remedy::Imul, Some(32)) => Some(format!("{x} = (Math.imul({x}, {a}){}) >>> 0", plus(""))),
        (Remedy::Imul, _) => Some(format!(
            "{x} = (Math.imul({x}, {a}){}) & {:#x}",
            plus(""),
            m - 1u32
        )),
        (Remedy::BigIntegers, _) if m.bits() <= 53 => Some(format!(
            "{x} = Number((BigInt({x}) * {a}n{}) % {m}n)",
            plus("n")
        )),
        (Remedy::BigIntegers, _) if m.bits() <= 129 => {
            Some(format!("{x} = (BigInt({x}) * {a}n{}) % {m}n", plus("n")))
        }
        _ => None,
    }
}

pub(super) fn overflow(generator: &Generator, departure: &Departure, remedy: Remedy) -> Worded {
    let Some(coded) = generator.family.coded() else {
        return Worded::default();
    };
    let (ideal, arithmetic) = (&coded.ideal, &coded.arithmetic);
    let Departure { step, before, .. } = departure;
    let (name, sum) = (arithmetic.kind(), &coded.a * before + &coded.c);
    let (size, room) = (sum.bits(), u64::from(arithmetic.largest_exact().ilog2()));
    let fits = *sum.magnitude() <= arithmetic.largest_exact().into();
    let claim = match arithmetic.is_float() {
        _ if fits && sum.is_negative() && arithmetic.is_unsigned() => {
            format!("ax + c goes below 0, and wraps around in {name}.")
        }
        _ if fits && sum.is_negative() => {
            "ax + c goes below 0, and the remainder keeps its sign.".to_owned()
        }
        _ if fits => format!("An operand does not fit in {name}."),
        true => format!(
            "ax + c needs {size} bits, but {name} keeps only {room}, so the low bits are rounded away."
        ),
        false => format!("ax + c needs {size} bits, so it wraps around in {name}."),
    };
    let evidence = format!(
        "At step {step} the code takes {} to {}, where the LCG gives {}.",
        brief(before),
        brief(coded.as_held(&departure.coded)),
        brief(coded.as_held(&departure.ideal.clone().into()))
    );
    let is_reduced = [
        (&coded.a, &ideal.a),
        (&coded.c, &ideal.c),
        (&coded.seed, &ideal.seed),
    ]
    .iter()
    .all(|(written, residue)| written.to_biguint().as_ref() == Some(*residue));
    let line =
        script(remedy, ideal, variable(generator)).filter(|_| *arithmetic == Arithmetic::F64);
    let fix = match line {
        _ if coded.after_seed().is_some() => {
            "reduce the seed first, as each state is. From then on the code is exact.".to_owned()
        }
        Some(line) => format!("in JavaScript, `{line}`"),
        None if remedy == Remedy::Type(*arithmetic) => format!(
            "write a = {} and c = {}, and keep the seed from 0 to m - 1.",
            ideal.a, ideal.c
        ),
        None if is_reduced => remedy_sentence(remedy, ideal),
        None => format!(
            "reduce a, c and the seed modulo m, and {}",
            remedy_sentence(remedy, ideal)
        ),
    };
    Worded::new(claim).because(evidence).fixed_by(fix)
}

pub(super) fn width(generator: &Generator, broken: &[Breakage], remedy: Remedy) -> Worded {
    let (Some(lcg), [Breakage { arithmetic, seed }, ..]) =
        (generator.structure().own_lcg(), broken)
    else {
        return Worded::default();
    };
    let mut types: Vec<_> = broken.iter().map(|breakage| breakage.arithmetic).collect();
    types.sort_by_key(|arithmetic| arithmetic.largest_exact());
    let coded = generator.provenance.coded(lcg, *arithmetic);
    let bits = coded.largest_sum().bits();
    let as_written = match coded == Coded::of(lcg, *arithmetic) {
        true => argument(generator),
        false => format!("'{})'", coded.opening()),
    };
    let claim = format!(
        "ax + c needs up to {bits} bits, so it breaks in {}.",
        listed(types.into_iter().map(Arithmetic::kind))
    );
    let seed = seed
        .as_ref()
        .map_or(String::new(), |seed| format!(" --seed {seed}"));
    Worded {
        command: (lcg.m.bits() <= 256)
            .then(|| format!("lcgscope analyze {as_written} --arithmetic {arithmetic}{seed}")),
        ..Worded::new(claim).fixed_by(remedy_sentence(remedy, lcg))
    }
}
