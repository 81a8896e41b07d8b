//! Weighs what the bytes around a product show.

use super::words::is_round;

/// Smaller factors are those of string hashes, indices and digits.
pub(super) const LEAST_FACTOR: u128 = 38;
/// From here on a factor that is not round is seldom a size or a unit.
pub(super) const LARGE_FACTOR: u128 = 4096;

pub(super) fn is_weak(factor: u128) -> bool {
    factor < LEAST_FACTOR || is_round(factor)
}

/// How a product's result gets back to its factor.
#[derive(Clone, Copy)]
pub(super) enum Feedback {
    /// In the same statement.
    Direct,
    /// Through temporaries, perhaps with a remainder on the way.
    Carried {
        is_reduced: bool,
    },
    /// Through the caller, if at all.
    Returned,
    Unseen,
}

pub(super) struct Clues {
    /// The multiplier, if the file shows it.
    pub(super) number: Option<u128>,
    pub(super) feedback: Feedback,
    /// Whether the statement takes a remainder.
    pub(super) reduces: bool,
    pub(super) adds: bool,
    /// Whether the state's name speaks of random numbers.
    pub(super) is_named: bool,
    /// Whether the text nearby does.
    pub(super) is_hinted: bool,
    /// How many names it reads that are neither its state nor spelt as constants.
    pub(super) inputs: usize,
    /// Whether it is a difference of products whose sign is then tested, as in Schrage's method.
    pub(super) is_schrage: bool,
    /// Whether the text nearby speaks of hashes, or the statement uses a table.
    pub(super) may_be_hash: bool,
}

impl Clues {
    fn is_fair(&self) -> bool {
        self.number
            .is_some_and(|value| !is_weak(value) || self.reduces && value >= LEAST_FACTOR)
    }

    pub(super) fn is_large(&self) -> bool {
        // A value such as 0xFFFF scales a colour or a fraction.
        self.number.is_some_and(|value| {
            value >= LARGE_FACTOR
                && !is_round(value)
                && value.count_zeros() != value.leading_zeros()
        })
    }

    pub(super) fn is_worth_reading(&self) -> bool {
        let Self {
            reduces,
            adds,
            is_hinted,
            inputs,
            ..
        } = *self;
        let (is_open, is_fair, is_large) = (self.number.is_none(), self.is_fair(), self.is_large());
        match self.feedback {
            _ if self.is_named => is_fair || is_open || adds || reduces,
            Feedback::Direct if is_open => {
                reduces && (is_hinted || inputs <= 3) || adds && (is_hinted || inputs == 0)
            }
            Feedback::Direct => {
                is_fair && (reduces || is_hinted || adds && inputs <= 1) || is_large && inputs <= 2
            }
            Feedback::Carried { is_reduced } => {
                is_large
                    || is_fair && (is_hinted || is_reduced)
                    || is_open && is_hinted && is_reduced
            }
            Feedback::Returned if is_open => {
                is_hinted && (reduces || adds && inputs <= 1) || reduces && adds && inputs <= 1
            }
            Feedback::Returned => {
                (is_large || is_fair && reduces)
                    && (inputs <= 1 || is_hinted || reduces && inputs <= 4)
            }
            Feedback::Unseen => is_large && is_hinted,
        }
    }

    /// Whether it looks so like a generator that a failure to read it must be reported.
    pub(super) fn is_evident(&self) -> bool {
        let Self {
            reduces,
            adds,
            is_hinted,
            inputs,
            ..
        } = *self;
        let (is_open, is_fair, is_large) = (self.number.is_none(), self.is_fair(), self.is_large());
        // An increment that the caller chooses is one more input, as in PCG.
        let has_stream = is_large && is_hinted && adds && !self.may_be_hash;
        match self.feedback {
            Feedback::Direct | Feedback::Carried { .. } if is_large && self.is_schrage => true,
            Feedback::Direct if has_stream && inputs <= 1 => true,
            Feedback::Carried { .. } if has_stream && inputs <= 2 => true,
            Feedback::Direct if self.is_named => {
                let is_odd = self.number.is_some_and(|value| value % 2 == 1 && value > 3);
                (is_fair || is_open) && (reduces || adds && (is_large || is_open && inputs <= 2))
                    || (is_fair || is_odd) && adds && inputs == 0
            }
            Feedback::Direct => {
                (is_large && (adds || reduces) || is_open && adds && reduces) && inputs == 0
                    || is_hinted
                        && reduces
                        && (is_large || adds && (is_open || is_fair && inputs == 0))
            }
            Feedback::Carried { is_reduced } => {
                is_large && is_hinted && (adds && inputs == 0 || is_reduced)
                    || self.is_named && reduces && (is_fair || is_open)
            }
            Feedback::Returned | Feedback::Unseen => false,
        }
    }
}
