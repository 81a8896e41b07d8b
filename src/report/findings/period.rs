//! The sentences about periods that are too short.

use num_bigint::BigUint;
use num_traits::{One, Zero};

use super::Worded;
use crate::arith::real::log2;
use crate::generator::{Generator, Lcg, Reading};
use crate::notation::counted;
use crate::report::numbers::{brief, roughly, short, trimmed};
use crate::report::phrases::{capitalized, only_if};
use crate::report::sections::period::failed_conditions;
use crate::theory::findings::{Composite, ShortRemainder};
use crate::theory::period::Period;

pub(super) fn composite(generator: &Generator, found: &Composite) -> Worded {
    let (part, modulus, factor) = (found.part, &found.modulus, found.factor);
    let is_carry = generator.structure().carry().is_some();
    let which = match part {
        Some(part) => format!("The modulus of part {part}, {},", short(modulus)),
        None if is_carry => "The equivalent modulus".to_owned(),
        None => format!("The modulus {}", short(modulus)),
    };
    let witness = factor.map_or("It fails a primality test".to_owned(), |factor| {
        format!("{factor} divides it")
    });
    Worded::new(format!("{which} is not prime."))
        .because(format!(
            "{witness}, so the period depends on the seed, and falls short of a prime's."
        ))
        .fixed_by(match is_carry {
            true => "check the parameters against their source, or choose some that make it prime.",
            false => "check it for a misprint, or take a prime from `lcgscope search-modulus`.",
        })
}

pub(super) fn not_maximal(generator: &Generator, period: &Period) -> Worded {
    let of_part = |(part, number): (&Period, usize)| {
        (part.is_maximal == Some(false)).then(|| match &failed_conditions(part)[..] {
            "" => format!("in part {number}, the period is not the maximum"),
            causes => format!("in part {number}, {causes}"),
        })
    };
    let is_zero = |lcg: &Lcg| lcg.c.is_zero() && lcg.seed.is_zero();
    let causes = match period.parts() {
        [] if generator.routine().is_some()
            && generator.structure().own_lcg().is_some_and(is_zero) =>
        {
            "the state starts at 0 modulo m, and stays there".to_owned()
        }
        [] => failed_conditions(period),
        parts => Vec::from_iter(parts.iter().zip(1..).filter_map(of_part)).join("; "),
    };
    let standing = match period.state_length.as_ref().zip(period.maximum.as_ref()) {
        Some((length, maximum))
            if (maximum % length).is_zero() && maximum / length <= 4096u32.into() =>
        {
            format!("1/{} of the maximum", maximum / length)
        }
        Some((length, maximum)) if length + 1u32 == *maximum => {
            "one short of the maximum".to_owned()
        }
        _ => "not the maximum".to_owned(),
    };
    let whose = if period.length == period.state_length {
        "The"
    } else {
        "The state's"
    };
    let evidence = capitalized(&causes) + only_if(!causes.is_empty(), ".");
    Worded::new(format!("{whose} period is {standing}.")).because(evidence)
}

pub(super) fn common_factor(factor: &BigUint) -> Worded {
    Worded::new(format!(
        "The parts' periods share a factor of {} beyond what they must.",
        brief(factor)
    ))
    .because("The period is shorter by that factor.")
    .fixed_by("choose moduli whose periods have no such factor in common.")
}

/// If the output repeats sooner than the state, a sentence with both periods.
fn shorter_output(period: Option<&Period>) -> Option<String> {
    let (output, state) = period?.length.as_ref().zip(period?.state_length.as_ref())?;
    (output < state).then(|| {
        format!(
            "The output's period is {}, though the state's is {}.",
            roughly(output),
            roughly(state)
        )
    })
}

pub(super) fn cancelling_parts(period: Option<&Period>) -> Worded {
    Worded::new("The parts cancel each other, wholly or in part.")
        .because(shorter_output(period).unwrap_or_default())
        .fixed_by("give the parts different prime moduli of nearly the same size.")
}

pub(super) fn ignored_bits(bits: u64, period: Option<&Period>) -> Worded {
    let top = if bits == 1 {
        "bit".to_owned()
    } else {
        format!("{bits} bits")
    };
    Worded::new(format!("The output ignores the top {top} of the state.")).because(
        shorter_output(period)
            .unwrap_or_else(|| "States that differ only there give the same output.".to_owned()),
    )
}

pub(super) fn short_remainder(generator: &Generator, found: &ShortRemainder) -> Worded {
    let (divisor, period) = (found.divisor, &found.period);
    let is_state = matches!(generator.structure().own_state(), Some((_, None)));
    let is_of_state_only = generator.reading().is_some_and(Reading::is_of_state_only);
    let opening = match (is_state, found.has_tail) {
        (_, false) if is_of_state_only => "For the state x, ",
        (_, true) if is_of_state_only => "For the state x after the tail, ",
        (true, false) => "",
        (true, true) => "After the tail, ",
        (false, false) => "For the output x, ",
        (false, true) => "For the output x after the tail, ",
    };
    let course = if period.is_one() {
        "never changes".to_owned()
    } else {
        format!("repeats every {} draws", roughly(period))
    };
    Worded::new(format!("{opening}x % {divisor} {course}."))
        .fixed_by(match is_of_state_only {
            true => "if the code takes a remainder of x to draw from a small range, scale x or take its high bits instead.",
            false => "to draw from a small range, scale x or take its high bits, never a remainder.",
        })
}

pub(super) fn short_period(length: &BigUint, period: Option<&Period>) -> Worded {
    let whose = if period.is_some_and(|period| period.is_of_state_only) {
        "The state's"
    } else {
        "The"
    };
    if length.bits() <= 17 {
        let values = counted(length.clone(), "value");
        return Worded::new(format!(
            "{whose} period is short: it is used up after {values}."
        ));
    }
    let time = duration(log2(length).exp2() / 1e9);
    Worded::new(format!(
        "{whose} period is short: at 10^9 values a second it is used up in {time}."
    ))
}

/// A time in whole units, or under 2 of them in tenths.
fn duration(seconds: f64) -> String {
    // Each unit with the least number of it that is shown.
    let units = [
        (86_400.0, 2.0, "days"),
        (3600.0, 2.0, "hours"),
        (60.0, 2.0, "minutes"),
        (1.0, 0.9995, "seconds"),
        (1e-3, 0.9995, "ms"),
        (1e-6, 0.9995, "microseconds"),
    ];
    let Some((unit, _, name)) = units
        .iter()
        .find(|(unit, least, _)| seconds >= least * unit)
    else {
        return "under a microsecond".to_owned();
    };
    match trimmed(seconds / unit, usize::from(seconds < 2.0 * unit)) {
        one if one == "1" && *name != "ms" => format!("1 {}", name.trim_end_matches('s')),
        count => format!("{count} {name}"),
    }
}

pub(super) fn tail(steps: u64) -> Worded {
    Worded::new(format!(
        "The seed never comes back: the cycle is entered after {}.",
        counted(steps, "step")
    ))
}
