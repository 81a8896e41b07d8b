//! The measure of effort by which the methods are chosen and limited.

/// An estimate of effort, in products of two words. Unlike time, it is the same in every run.
pub(super) type Work = f64;

/// An action of less work than this is too brief for extra threads or for a progress message.
pub(super) const BRIEF: Work = 1e6;

/// The cost of a multiplication modulo a number of this size, with the additions that go with it.
pub(super) fn multiplication(bits: u64) -> Work {
    let words = bits.div_ceil(64) as f64;
    words * (words + 2.0)
}
