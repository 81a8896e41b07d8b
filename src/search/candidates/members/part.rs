//! Numbers the members of one part of a template, within the constraints.

use std::cmp::Reverse;
use std::sync::Arc;

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::Zero;

use crate::budget::OutOfTime;
use crate::error::{Error, ErrorKind, Result};
use crate::notation::abridged;
use crate::search::candidates::axis::{Axis, Sums};
use crate::search::candidates::clamped;
use crate::search::question::Constraints;
use crate::search::template::{Coefficient, Shape, Template};

/// A part is searched beforehand for one candidate if its size times its bits squared is under this.
const QUICK_WORK: u64 = 1 << 28;

pub(super) struct Part {
    pub(super) template: Arc<Template>,
    pub(super) constraints: Constraints,
    /// The part's position in the template.
    pub(super) number: usize,
    pub(super) size: BigUint,
    /// Each axis with the index of its interval. The first axis moves fastest.
    pub(super) axes: Vec<(usize, Axis)>,
}

impl Part {
    /// A template's parts, by falling size.
    pub(super) fn all(template: &Arc<Template>, constraints: &Constraints) -> Result<Vec<Self>> {
        let ends = template
            .intervals
            .iter()
            .flat_map(|each| [&each.low, &each.high]);
        let bits = ends.map(BigInt::bits).max().unwrap_or(0);
        let sums =
            (constraints.powers_of_two).map(|terms| Arc::new(Sums::new(bits, terms as usize)));
        let refusal = |what: String| {
            Error::invalid(format!("{what} meets the limits on a coefficient"))
            .hint("change it, or relax the option `portable`, the option `max_product` or the option `powers_of_two`")
        };
        let mut parts = Vec::new();
        for (number, shape) in template.parts.iter().enumerate() {
            for (_, coefficient) in &shape.coefficients {
                if let Coefficient::Fixed(a) = coefficient
                    && !constraints.allow(a, &shape.modulus)
                {
                    return Err(refusal(format!(
                        "no member with the coefficient {}",
                        abridged(a, 40)
                    )));
                }
            }
            let mut axes = Vec::new();
            for index in shape.intervals() {
                let interval = &template.intervals[index];
                let axis = Axis::new(interval, &shape.modulus, constraints, sums.as_ref());
                if axis.size.is_zero() {
                    return Err(refusal(format!(
                        "no value in the range of {}",
                        interval.name
                    )));
                }
                axes.push((index, axis));
            }
            axes.sort_by_key(|(_, axis)| Reverse((axis.is_contiguous, axis.size.clone())));
            let size = axes.iter().map(|(_, axis)| &axis.size).product();
            parts.push(Self {
                template: Arc::clone(template),
                constraints: constraints.clone(),
                number,
                size,
                axes,
            });
        }
        parts.sort_by_key(|part| Reverse(part.size.clone()));
        Ok(parts)
    }

    pub(super) fn shape(&self) -> &Shape {
        &self.template.parts[self.number]
    }

    /// The parameters of a member, with the other parts' at their lowest.
    pub(super) fn parameters(&self, mut index: BigUint) -> Vec<BigInt> {
        let lows = self
            .template
            .intervals
            .iter()
            .map(|interval| interval.low.clone());
        let mut parameters: Vec<_> = lows.collect();
        for (interval, axis) in &self.axes {
            let digit;
            (index, digit) = index.div_rem(&axis.size);
            parameters[*interval] = (axis.value)(digit);
        }
        parameters
    }

    /// The key of these parameters, if the constraints allow the part's.
    pub(super) fn key(&self, parameters: &[BigInt]) -> Option<BigUint> {
        let m = &self.shape().modulus;
        let allows =
            |(interval, _): &(usize, Axis)| self.constraints.allow(&parameters[*interval], m);
        (self.axes.iter().all(allows)).then(|| self.template.key(parameters))?
    }

    /// Refuses a part that is quickly seen to have no candidate. `has_one` is given its size.
    pub(super) fn check_for_candidate(
        &self,
        has_one: impl FnOnce(u64) -> Result<bool, OutOfTime>,
    ) -> Result<()> {
        let quick = QUICK_WORK / self.template.volume_bits().max(64).pow(2);
        let size = clamped(&self.size);
        let out_of_time = |OutOfTime| {
            Error::new(
                ErrorKind::OutOfTime,
                "the time ran out before the search began",
            )
            .hint("raise the option `timeout`")
        };
        if size <= quick.max(1) && !has_one(size).map_err(out_of_time)? {
            let which = match self.template.is_combination() {
                true => format!("part {} of ", self.number + 1),
                false => String::new(),
            };
            return Err(Error::invalid(format!(
                "no member of {which}this template has {}",
                self.constraints.requirement(&self.template)
            ))
            .hint("widen a range, or change a fixed coefficient"));
        }
        Ok(())
    }
}
