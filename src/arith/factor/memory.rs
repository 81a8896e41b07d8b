//! What a [`Factorer`](super::factorer::Factorer) has found out, in a few megabytes at most.

use std::collections::{HashMap, VecDeque};
use std::sync::{Mutex, MutexGuard, PoisonError};

use num_bigint::BigUint;

use super::division::SHORT_BOUND;
use super::progress::Progress;
use crate::arith::prime::{Primality, primality};
use crate::budget::{Budget, OutOfTime};

/// When the notes outgrow about this many bytes, all are dropped.
const CAPACITY: u64 = 1 << 21;
const RECENT_PRIMES: usize = 64;
/// A number of up to this many bits is not remembered: factoring it is as quick as a look-up.
const TRIVIAL_BITS: u64 = 32;

#[derive(Debug, Default)]
pub(super) struct Memory(Mutex<Notes>);

#[derive(Debug, Default)]
struct Notes {
    numbers: HashMap<BigUint, Note>,
    bytes: u64,
    /// The last large primes found, oldest first. They are tried on each new number.
    recent_primes: VecDeque<BigUint>,
}

#[derive(Debug, Default)]
struct Note {
    progress: Option<Progress>,
    primality: Option<Primality>,
}

impl Notes {
    fn entry(&mut self, n: &BigUint) -> &mut Note {
        if !self.numbers.contains_key(n) {
            // The number is held as the key, as its primes and unfactored part, and as its pieces.
            let bytes = 1024 + n.bits() / 2;
            if self.bytes + bytes > CAPACITY {
                self.numbers.clear();
                self.bytes = 0;
            }
            self.bytes += bytes;
        }
        self.numbers.entry(n.clone()).or_default()
    }
}

impl Memory {
    fn notes(&self) -> MutexGuard<'_, Notes> {
        // Every note is true by itself, so a panic elsewhere cannot spoil them.
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(super) fn progress(&self, n: &BigUint) -> Option<Progress> {
        self.notes().numbers.get(n)?.progress.clone()
    }

    pub(super) fn note_progress(&self, n: &BigUint, progress: &Progress) {
        let mut notes = self.notes();
        for prime in progress.found.primes.keys() {
            if *prime >= SHORT_BOUND.into() && !notes.recent_primes.contains(prime) {
                if notes.recent_primes.len() == RECENT_PRIMES {
                    notes.recent_primes.pop_front();
                }
                notes.recent_primes.push_back(prime.clone());
            }
        }
        if n.bits() > TRIVIAL_BITS {
            let noted = &mut notes.entry(n).progress;
            // Another thread may have got further in the meantime.
            let unfactored = &progress.found.unfactored;
            if noted
                .as_ref()
                .is_none_or(|old| old.found.unfactored >= *unfactored)
            {
                *noted = Some(progress.clone());
            }
        }
    }

    pub(super) fn recent_primes(&self) -> Vec<BigUint> {
        self.notes().recent_primes.iter().cloned().collect()
    }

    pub(super) fn primality(&self, n: &BigUint, budget: &Budget) -> Result<Primality, OutOfTime> {
        if let Some(noted) = self.notes().numbers.get(n).and_then(|note| note.primality) {
            return Ok(noted);
        }
        let found = primality(n, budget)?;
        if n.bits() > 64 {
            self.note_primality(n, found);
        }
        Ok(found)
    }

    pub(super) fn note_primality(&self, n: &BigUint, found: Primality) {
        let mut notes = self.notes();
        let noted = &mut notes.entry(n).primality;
        *noted = Some(found).max(*noted);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn old_notes_make_way_for_new_ones() {
        let memory = Memory::default();
        let number = |index: u64| BigUint::from(index) << 40;
        for index in 2..=5000 {
            let mut progress = Progress::new(&number(index));
            progress.take(&index.into());
            memory.note_progress(&number(index), &progress);
        }
        assert!(memory.progress(&number(2)).is_none());
        assert!(memory.progress(&number(5000)).is_some());
        assert_eq!(memory.recent_primes().len(), RECENT_PRIMES);
    }
}
