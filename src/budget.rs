//! The time and the threads that open-ended work may use.

use std::fmt;
use std::num::NonZeroUsize;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, OnceLock};
use std::thread;
use std::time::Duration;

use web_time::Instant;

/// The budget for one question, unless the user sets another.
pub(crate) const DEFAULT_TIMEOUT: Duration = Duration::from_secs(30);

/// The deadline passed, or the work was cancelled, before the answer was found.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct OutOfTime;

/// What a long computation is busy with.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Activity {
    /// Factoring a number.
    Factoring {
        /// The size in bits of the part that is still to be factored.
        bits: u64,
        /// The name of the factoring method that is running.
        method: &'static str,
    },
    /// Testing for primality.
    TestingPrimes {
        /// The number's size in bits.
        bits: u64,
    },
    /// Looking for a lattice's short vectors.
    Enumerating {
        /// The lattice's dimension.
        dimension: usize,
    },
    /// Running a generator step by step, to find its cycle.
    Walking {
        /// How many steps have been taken.
        steps: u64,
    },
    /// Looking through source files for generators.
    Scanning {
        /// How many files have been read.
        files: u64,
    },
    /// Reading and rating the generators that a scan may have found.
    Rating {
        /// How many files are left.
        files: u64,
    },
}

impl fmt::Display for Activity {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Factoring { bits, method } => {
                write!(formatter, "factoring {bits} bits: {method}")
            }
            Self::TestingPrimes { bits } => {
                write!(formatter, "testing a number of {bits} bits for primality")
            }
            Self::Enumerating { dimension } => write!(formatter, "searching dimension {dimension}"),
            Self::Walking { steps } => write!(formatter, "walking the orbit: {steps} steps"),
            Self::Scanning { files } => write!(formatter, "scanning: {files} files read"),
            Self::Rating { files } => write!(formatter, "rating generators: {files} files left"),
        }
    }
}

type Observer = Arc<dyn Fn(Activity) + Send + Sync>;

/// A switch that stops running work from another thread. Clones are the same switch.
///
/// Cancelled work ends as if its time had run out: it returns what is known so far, and leaves no
/// thread behind. A switch cannot be reset, so make a new one for the next job.
#[derive(Clone, Debug, Default)]
pub struct Cancel(Arc<AtomicBool>);

/// Makes a switch that is cancelled once the flag is set, as a signal's handler can do.
impl From<Arc<AtomicBool>> for Cancel {
    fn from(flag: Arc<AtomicBool>) -> Self {
        Self(flag)
    }
}

impl Cancel {
    /// Makes a switch that is not yet cancelled.
    pub fn new() -> Self {
        Self::default()
    }

    /// Asks all work that watches this switch to stop, and returns without waiting for it.
    pub fn cancel(&self) {
        self.0.store(true, Relaxed);
    }

    /// Whether [`cancel`](Self::cancel) has been called on this switch or a clone of it.
    pub fn is_cancelled(&self) -> bool {
        self.0.load(Relaxed)
    }
}

/// A deadline, a [`Cancel`] switch, a thread count and a listener for progress. Clones share them.
#[derive(Clone, Default)]
pub(crate) struct Budget {
    deadline: Option<Instant>,
    cancel: Option<Cancel>,
    threads: Option<NonZeroUsize>,
    observer: Option<Observer>,
}

impl Budget {
    /// A budget with no deadline, on all cores.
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

    /// Sets the number of threads; `None` means all cores.
    pub(crate) fn with_threads(self, threads: Option<NonZeroUsize>) -> Self {
        Self { threads, ..self }
    }

    /// This budget and those derived from it end when `cancel` is cancelled. It replaces any
    /// earlier switch.
    pub(crate) fn with_cancel(self, cancel: Cancel) -> Self {
        Self {
            cancel: Some(cancel),
            ..self
        }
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
        let cores = || thread::available_parallelism().map_or(1, NonZeroUsize::get);
        self.threads
            .map_or_else(|| *CORES.get_or_init(cores), NonZeroUsize::get)
    }

    /// The time left: zero once cancelled, and `None` if there is no deadline.
    pub(crate) fn remaining(&self) -> Option<Duration> {
        if self.cancel.as_ref().is_some_and(Cancel::is_cancelled) {
            return Some(Duration::ZERO);
        }
        self.deadline
            .map(|deadline| deadline.saturating_duration_since(Instant::now()))
    }

    /// Fails once no time is left. This reads the clock, so call it only every few thousand turns.
    pub(crate) fn check(&self) -> Result<(), OutOfTime> {
        match self.remaining() {
            Some(Duration::ZERO) => Err(OutOfTime),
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

/// Runs `work` on this thread and on `threads - 1` more, which have all ended when it returns.
///
/// The calls must share out one job, since there are fewer if the system refuses a thread.
pub(crate) fn on_threads(threads: usize, work: &(dyn Fn() + Sync)) {
    if threads <= 1 {
        return work();
    }
    thread::scope(|scope| {
        let spawn = |_| thread::Builder::new().spawn_scoped(scope, work).ok();
        let helpers: Vec<_> = (1..threads).map_while(spawn).collect();
        work();
        // The scope alone would wait for their work, but not for their exit.
        for helper in helpers {
            if let Err(panic) = helper.join() {
                std::panic::resume_unwind(panic);
            }
        }
    });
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

    #[test]
    fn cancelling_ends_every_derived_budget() {
        let cancel = Cancel::new();
        let endless = Budget::unlimited().with_cancel(cancel.clone());
        let hour = endless.within(Duration::from_secs(3600));
        let budgets = [endless.share(0.5), hour.share(0.5), hour, endless];
        assert!(budgets.iter().all(|budget| budget.check().is_ok()));
        cancel.cancel();
        for budget in budgets {
            assert_eq!(budget.check(), Err(OutOfTime));
            assert_eq!(budget.remaining(), Some(Duration::ZERO));
            assert_eq!(budget.share(1.0).check(), Err(OutOfTime));
        }
    }
}
