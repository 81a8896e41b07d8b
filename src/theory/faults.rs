//! The faults of a user's code that fail it, whatever its parameters are.

use super::period::Period;
use crate::generator::{Generator, Routine};

/// A lowest bit that repeats within so many calls is a failure.
const SHORT: usize = 256;
/// So many calls outlast any tail of the state's low bits.
const TAIL: usize = 160;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Fault {
    UnintendedConstant,
    ConstantOutput,
    /// The returned value's lowest bit has this period.
    LowBit(usize),
}

/// The first fault, in the order of cause and effect.
pub(crate) fn of(generator: &Generator, period: &Period) -> Option<Fault> {
    let slip = generator
        .reading()?
        .slips
        .first()
        .map(|_| Fault::UnintendedConstant);
    slip.or_else(|| of_output(generator.routine()?, period))
}

pub(crate) fn of_output(routine: &Routine, period: &Period) -> Option<Fault> {
    let output = routine.output.as_ref()?;
    if output.ends[0] == output.ends[1] || period.length == Some(1u32.into()) {
        return (period.state_length != Some(1u32.into())).then_some(Fault::ConstantOutput);
    }
    // The lowest bit depends on the state modulo `parity` alone, so it repeats within that many calls.
    let (core, parity) = (
        output.core.as_ref()?.0,
        usize::try_from(output.parity.as_ref()?)
            .ok()
            .filter(|&parity| parity <= 16 * SHORT)?,
    );
    let mut calls = routine.calls();
    let bits = Vec::from_iter((0..TAIL + parity + SHORT).map(|_| {
        calls.advance();
        calls
            .machine
            .value(core)
            .whole()
            .is_some_and(|value| value.bit(0))
    }));
    (1..=SHORT)
        .find(|&shift| (TAIL..TAIL + parity).all(|call| bits[call] == bits[call + shift]))
        .map(Fault::LowBit)
}
