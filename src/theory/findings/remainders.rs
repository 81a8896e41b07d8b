//! Remainders of the output, such as x % 4, that repeat long before the output does.

use num_bigint::BigUint;
use num_traits::Zero;

use super::AMPLE_PERIOD_BITS;
use crate::generator::{
    CombinedMrg, Family, Form, Generator, Lcg, Mrg, Nonlinear, NonlinearForm, Part, Window,
};
use crate::theory::Context;
use crate::theory::period::{self, Period};

/// The output modulo `divisor` has this period.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct ShortRemainder {
    pub(crate) divisor: u32,
    pub(crate) period: BigUint,
    /// Whether the remainder takes some steps to begin repeating.
    pub(crate) has_tail: bool,
}

/// Of the remainders that a program is likeliest to take, the first that repeats much sooner.
pub(super) fn shortest(
    generator: &Generator,
    whole: &Period,
    context: &Context,
) -> Option<ShortRemainder> {
    let likeliest: &[u32] = match generator.family {
        Family::Lcg(_) => &[4, 10],
        _ => &[],
    };
    let length = whole.length.as_ref().unwrap_or(&whole.known.divisor);
    let context = context.share(0.25);
    let short = |divisor| {
        let found = period::of(
            &Generator::new(remainder(&generator.family, divisor)?),
            &context,
        )
        .ok()?;
        let (period, has_tail) = (found.length?, found.tail? > 0);
        (4u32 * &period <= *length && period.bits() <= AMPLE_PERIOD_BITS).then_some(
            ShortRemainder {
                divisor,
                period,
                has_tail,
            },
        )
    };
    let primes = (2..100u32).filter(|n| (2..*n).take_while(|d| d * d <= *n).all(|d| n % d != 0));
    likeliest.iter().copied().chain(primes).find_map(short)
}

/// The generator whose output is this one's modulo `divisor`, if there is one.
fn remainder(family: &Family, divisor: u32) -> Option<Family> {
    let (divides, small) = (
        |m: &BigUint| (m % divisor).is_zero(),
        BigUint::from(divisor),
    );
    let lowest = |window: Window| {
        let high = window.low + u64::from(divisor.ilog2()) - 1;
        (divisor.is_power_of_two() && high <= window.high).then_some(Window { high, ..window })
    };
    Some(match family {
        Family::Lcg(lcg) => Family::Lcg(match lcg.window {
            Some(window) => Lcg {
                window: Some(lowest(window)?),
                ..lcg.clone()
            },
            None => divides(&lcg.m).then(|| lcg.modulo(&small))?,
        }),
        Family::Mrg(mrg) => Family::Mrg(match mrg.window {
            Some(window) => Mrg {
                window: Some(lowest(window)?),
                ..mrg.clone()
            },
            None => divides(&mrg.m).then(|| mrg.modulo(&small))?,
        }),
        Family::Combination(sum)
            if sum.form == Form::Fraction && sum.lcgs().any(|part| divides(&part.m)) =>
        {
            Family::Lcg(sum.equivalent()?.modulo(&small))
        }
        Family::CombinedMrg(sum) if sum.mrgs().all(|part| divides(&part.m)) => {
            let part = |part: &Part<Mrg>| part.with(part.generator.modulo(&small));
            Family::CombinedMrg(CombinedMrg {
                parts: sum.parts.iter().map(part).collect(),
            })
        }
        Family::Matrix(matrix) if divides(&matrix.m) => Family::Matrix(matrix.modulo(&small)),
        Family::Nonlinear(nonlinear)
            if divides(&nonlinear.m)
                && !matches!(nonlinear.form, NonlinearForm::MiddleSquare { .. }) =>
        {
            let seed = nonlinear.seed.iter().map(|x| x % divisor).collect();
            Family::Nonlinear(Nonlinear {
                form: nonlinear.form,
                m: small,
                seed,
            })
        }
        _ => return None,
    })
}
