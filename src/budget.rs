//! The time and the threads that open-ended work may use.

use std::fmt;
use std::num::NonZeroUsize;
use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

/// The budget for one question, unless the user sets another.
pub(crate) const DEFAULT_TIMEOUT: Duration = Duration::from_secs(30);

/// The budget ended before the answer was found.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct OutOfTime;

/// What a long computation is busy with.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Activity {
    Factoring { bits: u64, method: &'static str },
    TestingPrimes { bits: u64 },
    Enumerating { dimension: usize },
    Walking { steps: u64 },
}

type Observer = Arc<dyn Fn(Activity) + Send + Sync>;

/// A deadline, a thread count and a listener for progress. Clones share the deadline.
#[derive(Clone, Default)]
pub(crate) struct Budget {
    deadline: Option<Instant>,
    threads: Option<NonZeroUsize>,
    observer: Option<Observer>,
}

impl Budget {
    /// No deadline, and all cores.
    pub(crate) fn unlimited() -> Self {
        Self::default()
    }

    /// This budget, ending `timeout` from now at the latest.
    pub(crate) fn within(&self, timeout: Duration) -> Self {
        let proposed = Instant::now().checked_add(timeout);
        Self {
            deadline: [self.deadline, proposed].into_iter().flatten().min(),
            ..self.clone()
        }
    }

    /// A `fraction` of the time left, so that one hard question cannot starve the next.
    pub(crate) fn share(&self, fraction: f64) -> Self {
        match self.remaining() {
            Some(left) => self.within(left.mul_f64(fraction)),
            None => self.clone(),
        }
    }

    /// `None` means all cores.
    pub(crate) fn with_threads(self, threads: Option<NonZeroUsize>) -> Self {
        Self { threads, ..self }
    }

    pub(crate) fn with_observer(self, observer: impl Fn(Activity) + Send + Sync + 'static) -> Self {
        Self {
            observer: Some(Arc::new(observer)),
            ..self
        }
    }

    pub(crate) fn threads(&self) -> usize {
        // Counting the cores reads several files, so it is done once and only when asked.
        static CORES: OnceLock<usize> = OnceLock::new();
        let cores = || std::thread::available_parallelism().map_or(1, NonZeroUsize::get);
        self.threads
            .map_or_else(|| *CORES.get_or_init(cores), NonZeroUsize::get)
    }

    /// `None` when there is no deadline.
    pub(crate) fn remaining(&self) -> Option<Duration> {
        self.deadline
            .map(|deadline| deadline.saturating_duration_since(Instant::now()))
    }

    /// Reads the clock, so a tight loop should call it only every few thousand turns.
    pub(crate) fn check(&self) -> Result<(), OutOfTime> {
        match self.deadline {
            Some(deadline) if Instant::now() >= deadline => Err(OutOfTime),
            _ => Ok(()),
        }
    }

    pub(crate) fn announce(&self, activity: Activity) {
        if let Some(observer) = &self.observer {
            observer(activity);
        }
    }
}

impl fmt::Debug for Budget {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("Budget")
            .field("remaining", &self.remaining())
            .field("threads", &self.threads)
            .finish_non_exhaustive()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_derived_budget_never_outlasts_its_parent() {
        let spent = Budget::unlimited().within(Duration::ZERO);
        assert_eq!(spent.check(), Err(OutOfTime));
        assert_eq!(spent.within(Duration::MAX).check(), Err(OutOfTime));
        assert_eq!(spent.share(0.5).check(), Err(OutOfTime));
        assert_eq!(Budget::unlimited().within(Duration::MAX).check(), Ok(()));
    }
}
