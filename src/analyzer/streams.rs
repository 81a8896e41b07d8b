//! Jumping ahead and back.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::Signed;

use super::Analyzer;
use crate::error::{Error, ErrorKind, Result};
use crate::generator::{Family, Generator};
use crate::stream::Stream;
#[cfg(feature = "report")]
use crate::theory::jump::{self, Jump};
use crate::theory::{Context, period};

impl Analyzer {
    /// The generator that takes `steps` steps at once, and whether streams so far apart are related.
    ///
    /// # Errors
    /// If the generator is not linear, or if `steps` is negative and it cannot step back.
    #[cfg(feature = "report")]
    pub fn jump(&self, generator: &Generator, steps: impl Into<BigInt>) -> Result<Jump, Error> {
        jump::of(generator, &steps.into(), &self.context())
    }

    /// A stream that has passed over `skip` values. If that is negative, it starts before the seed:
    /// with −1, its first value is the seed's own.
    ///
    /// ```
    /// let mut stream = lcgscope::Analyzer::new().stream(&"minstd".parse()?, -2)?;
    /// assert_eq!(stream.next_integer(), 1_407_677_000u32.into());
    /// # Ok::<(), lcgscope::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the time runs out, or if `skip` is negative and a state can have several predecessors.
    pub fn stream(&self, generator: &Generator, skip: impl Into<BigInt>) -> Result<Stream, Error> {
        let (skip, context) = (skip.into(), self.context());
        let started = || {
            if skip.is_negative() {
                return rewound(generator, &skip, &context);
            }
            let mut stream = Stream::new(generator);
            stream.skip_within(skip.magnitude(), &context.budget)?;
            Ok(stream)
        };
        started().map_err(|error| match error.kind() {
            ErrorKind::OutOfTime => {
                Error::new(error.kind(), "the time ran out while passing over values")
                    .hint("give more time with the option `timeout`, or skip less")
            }
            _ => error,
        })
    }
}

/// `steps` is negative.
fn rewound(generator: &Generator, steps: &BigInt, context: &Context) -> Result<Stream> {
    let mut family = generator.family.clone();
    let back = |lcg: &mut crate::generator::Lcg| {
        lcg.seed = lcg.signed_leap(steps, &context.budget)?.step(&lcg.seed);
        Ok::<_, Error>(())
    };
    let back_mrg = |mrg: &mut crate::generator::Mrg| {
        mrg.seed = mrg.state_after(&mrg.signed_leap(steps, &context.budget)?, &context.budget)?;
        Ok::<_, Error>(())
    };
    match &mut family {
        Family::Lcg(lcg) => back(lcg)?,
        Family::Combination(sum) => sum
            .parts
            .iter_mut()
            .try_for_each(|part| back(&mut part.generator))?,
        Family::Mrg(mrg) => back_mrg(mrg)?,
        Family::CombinedMrg(sum) => sum
            .parts
            .iter_mut()
            .try_for_each(|part| back_mrg(&mut part.generator))?,
        Family::Matrix(matrix) => {
            let (whole, values) = steps.div_mod_floor(&matrix.order().into());
            let power = matrix.signed_power(&whole, &context.budget)?;
            let earlier =
                matrix.starting_at(matrix.after(&power, &matrix.seed, &context.budget)?);
            let mut stream = Stream::new(&Generator::new(Family::Matrix(earlier)));
            stream.skip_within(values.magnitude(), &context.budget)?;
            return Ok(stream);
        }
        Family::Coded(_) | Family::Nonlinear(_) => {
            return Err(Error::not_applicable(
                "this generator cannot step back: a state can have several predecessors",
            ));
        }
        // Going back is going most of the way round.
        Family::Carry(_) | Family::CombinedCarry(_) | Family::Gfsr(_) | Family::Published(_) => {
            let found = period::of(generator, context)?;
            if found.tail.is_some_and(|tail| tail > 0) {
                return Err(Error::not_applicable(
                    "this generator cannot step back: its seed is not on its cycle",
                ));
            }
            let length = found.state_length.ok_or(crate::budget::OutOfTime)?;
            let mut stream = Stream::new(generator);
            stream.skip_within(
                &crate::arith::modular::residue(steps, &length),
                &context.budget,
            )?;
            return Ok(stream);
        }
    }
    Ok(Stream::new(&Generator::new(family)))
}
