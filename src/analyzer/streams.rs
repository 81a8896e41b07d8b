//! Jumping ahead and back.

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::Signed;

use super::Analyzer;
use crate::arith::modular::residue;
use crate::budget::OutOfTime;
use crate::error::{Error, ErrorKind, Result};
use crate::generator::{Family, Generator, Structure};
use crate::stream::Stream;
#[cfg(feature = "report")]
use crate::stream::worked::WorkedTable;
#[cfg(feature = "report")]
use crate::theory::jump::{self, Jump};
use crate::theory::{Context, leap, period};

impl Analyzer {
    /// The generator that takes `steps` steps at once, and whether streams so far apart are related.
    ///
    /// # Errors
    /// If the generator is not linear, or if `steps` is negative and it cannot step back.
    #[cfg(feature = "report")]
    pub fn jump(&self, generator: &Generator, steps: impl Into<BigInt>) -> Result<Jump, Error> {
        jump::of(&generator.without_code(), &steps.into(), &self.context())
    }

    /// [`Self::jump`] with the first states of `count` streams. Without `steps`, it chooses a K for
    /// which they fit in the period and are not related.
    ///
    /// ```
    /// let jump = lcgscope::Analyzer::new().streams(&"mmix".parse()?, 100, None)?;
    /// assert_eq!((jump.is_related(), jump.starts.map(|starts| starts.len())), (Some(false), Some(100)));
    /// # Ok::<(), lcgscope::Error>(())
    /// ```
    ///
    /// # Errors
    /// As for [`Self::jump`]; also if `count` is 0 or too large, or if no K is found.
    #[cfg(feature = "report")]
    pub fn streams(
        &self,
        generator: &Generator,
        count: usize,
        steps: Option<BigInt>,
    ) -> Result<Jump, Error> {
        jump::streams(&generator.without_code(), count, steps, &self.context())
    }

    /// The seed and the next `count` steps as they are worked by hand: n, ax + c, x and u.
    ///
    /// # Errors
    /// If `count` is over 10,000, or less for a huge modulus; or unless the generator is an LCG, a
    /// sum of LCGs, an MRG, `middle-square`, `quadratic` or `mulfib`.
    #[cfg(feature = "report")]
    pub fn worked_table(&self, generator: &Generator, count: u64) -> Result<WorkedTable, Error> {
        WorkedTable::new(generator, count, &self.context().budget)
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
            let (mut stream, ahead) = match skip.is_negative() {
                true => rewound(generator, &skip, &context)?,
                false => (Stream::new(generator), skip.magnitude().clone()),
            };
            stream.skip_within(&ahead, &context.budget)?;
            Ok::<_, Error>(stream)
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

/// A stream, and how many values it must pass over to stand `values` from the seed, a negative number.
fn rewound(generator: &Generator, values: &BigInt, context: &Context) -> Result<(Stream, BigUint)> {
    let refusal =
        |cause| Error::not_applicable(format!("this generator cannot step back: {cause}"));
    if (generator.routine()).is_some_and(|routine| routine.redraw.is_some()) {
        return Err(refusal("its call may draw more than once"));
    }
    // For these, going back is going most of the way round.
    let is_linear_code = generator
        .routine()
        .is_some_and(|routine| routine.model.is_some());
    if is_linear_code
        || matches!(
            generator.family,
            Family::Carry(_) | Family::CombinedCarry(_) | Family::Published(_)
        )
    {
        let found = period::of(generator, context)?;
        if found.tail.is_some_and(|tail| tail > 0) {
            return Err(refusal("its seed is not on its cycle"));
        }
        let length = found.state_length.ok_or(OutOfTime)?;
        return Ok((Stream::new(generator), residue(values, &length)));
    }
    if let Structure::Opaque = generator.structure() {
        return Err(refusal("a state can have several predecessors"));
    }
    let (steps, rest) = values.div_mod_floor(&generator.width().into());
    let leap = leap::of(generator, &steps, &context.budget)?;
    let earlier = generator.clone().with_seed(leap::state_after(
        generator,
        &steps,
        &leap,
        &context.budget,
    )?)?;
    Ok((Stream::new(&earlier), rest.into_parts().1))
}
