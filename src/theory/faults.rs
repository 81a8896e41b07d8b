//! The faults of a user's code that fail it, whatever its parameters are.

use super::period::Period;
use crate::generator::{Generator, Output, Routine};
use crate::program::Span;

/// A lowest bit that repeats within so many calls is a failure.
const SHORT: usize = 256;
/// So many calls outlast any tail of the state's low bits.
const TAIL: usize = 160;
/// So many calls are watched for a fault that has no proof.
pub(crate) const WATCHED: usize = 2048;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Fault {
    UnintendedConstant,
    ConstantOutput,
    /// This integer division is 0 for all but the largest dividends.
    DroppedFraction(Span),
    LowBit(LowBit),
}

/// The lowest bit of the returned value, or of the integer that it is scaled from, soon repeats.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct LowBit {
    pub(crate) period: usize,
    /// If not, the period held for `WATCHED` calls.
    pub(crate) is_proved: bool,
    /// Whether the integer is the returned value itself.
    pub(crate) is_whole: bool,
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
    let dropped = output.dropped_fraction.filter(|_| hardly_changes(routine));
    dropped
        .map(Fault::DroppedFraction)
        .or_else(|| low_bit(routine, output, period).map(Fault::LowBit))
}

fn hardly_changes(routine: &Routine) -> bool {
    let values = Vec::from_iter(routine.calls().take(WATCHED));
    values.windows(2).filter(|pair| pair[0] != pair[1]).count() <= WATCHED / 50
}

fn low_bit(routine: &Routine, output: &Output, period: &Period) -> Option<LowBit> {
    let core = output.core.as_ref()?.0;
    let outlasts_watch = period
        .state_length
        .as_ref()
        .is_none_or(|length| *length > WATCHED.into());
    let watched = match &output.parity {
        // The lowest bit depends on the state modulo `parity` alone, so it repeats within that many calls.
        Some(parity) => usize::try_from(parity)
            .ok()
            .filter(|&parity| parity <= 16 * SHORT)?,
        None => (output.is_cut && output.is_whole && outlasts_watch).then_some(WATCHED)?,
    };
    let mut calls = routine.calls();
    let bits = Vec::from_iter((0..TAIL + watched + SHORT).map(|_| {
        calls.advance();
        calls
            .machine
            .value(core)
            .whole()
            .is_some_and(|value| value.bit(0))
    }));
    let period = (1..=SHORT)
        .find(|&shift| (TAIL..TAIL + watched).all(|call| bits[call] == bits[call + shift]))?;
    let is_proved = output.parity.is_some();
    // A bit that was only seen to stand still may mark a rare event, or values such as −1 and 1.
    (is_proved || period > 1).then_some(LowBit {
        period,
        is_proved,
        is_whole: output.is_whole,
    })
}
