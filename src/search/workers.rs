//! Hands out a search's draws in chunks, to threads or to the caller's own.

use std::io;
use std::num::NonZeroUsize;
use std::ops::Range;
use std::panic::{self, AssertUnwindSafe};
use std::sync::mpsc::{self, Receiver, Sender};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use super::judge::{Findings, Judge};
use super::tally::Cutoff;
use crate::budget::{Budget, Cancel};

/// A chunk should take about this long: stopping loses little, and handing out costs little.
const CHUNK_TIME: Duration = Duration::from_millis(20);
/// How many chunks per thread may be out and not yet added up. That bounds the memory.
const CHUNKS_AHEAD: usize = 4;
/// The threads cannot see the caller's switch, so the caller looks at it this often for them.
const POLL_INTERVAL: Duration = Duration::from_millis(50);

/// Some draws, and what was found among them.
pub(super) type Chunk = (Range<u64>, Findings);

/// Dropping this stops the threads, and waits for them.
pub(super) struct Workers {
    shared: Arc<Shared>,
    threads: Vec<JoinHandle<()>>,
    /// A thread sends its panic too, or it would be waited for in vain.
    results: Receiver<thread::Result<Chunk>>,
    /// The size of the caller's next chunk, if there are no threads.
    size: u64,
}

struct Shared {
    judge: Judge,
    queue: Mutex<Queue>,
    has_room: Condvar,
    stop: Cancel,
}

struct Queue {
    draws: Range<u64>,
    room: usize,
    /// The cutoff comes from earlier draws alone, so it holds for any chunk handed out now.
    cutoff: Cutoff,
}

impl Workers {
    /// With no `threads`, [`Self::next`] does the work itself.
    pub(super) fn start(
        judge: Judge,
        draws: Range<u64>,
        cutoff: Cutoff,
        threads: usize,
    ) -> io::Result<Self> {
        let room = CHUNKS_AHEAD * threads.max(1);
        let (sender, results) = mpsc::channel();
        let mut workers = Self {
            shared: Arc::new(Shared {
                judge,
                queue: Mutex::new(Queue {
                    draws,
                    room,
                    cutoff,
                }),
                has_room: Condvar::new(),
                stop: Cancel::new(),
            }),
            threads: Vec::new(),
            results,
            size: 1,
        };
        for _ in 0..threads {
            let (shared, sender) = (Arc::clone(&workers.shared), sender.clone());
            workers.threads.push(thread::Builder::new().spawn(move || {
                if let Err(panic) = panic::catch_unwind(AssertUnwindSafe(|| shared.work(&sender))) {
                    // Nobody is listening only if the search has been dropped.
                    let _ = sender.send(Err(panic));
                }
            })?);
        }
        Ok(workers)
    }

    pub(super) fn judge(&self) -> &Judge {
        &self.shared.judge
    }

    /// A finished chunk, in any order, or `None` if there is none yet. It waits for the threads no
    /// longer than `patience`. Without threads it examines a chunk, for as long as `budget` allows.
    pub(super) fn next(&mut self, patience: Duration, budget: &Budget) -> Option<Chunk> {
        if self.threads.is_empty() {
            let budget = budget.clone().with_threads(Some(NonZeroUsize::MIN));
            return self.shared.examine_next(&mut self.size, &budget);
        }
        let wait = patience.min(POLL_INTERVAL);
        let wait = budget.remaining().map_or(wait, |left| left.min(wait));
        let message = self.results.recv_timeout(wait).ok()?;
        Some(message.unwrap_or_else(|panic| panic::resume_unwind(panic)))
    }

    /// Makes room for another chunk, once one has been added up.
    pub(super) fn release(&self, cutoff: Cutoff) {
        let mut queue = self.shared.queue();
        queue.cutoff = cutoff;
        queue.room += 1;
        self.shared.has_room.notify_one();
    }

    /// Stops the work for good, even in the middle of a candidate, and waits for the threads.
    pub(super) fn stop(&mut self) {
        // Holding the lock keeps a thread from missing the signal as it starts to wait.
        let queue = self.shared.queue();
        self.shared.stop.cancel();
        self.shared.has_room.notify_all();
        drop(queue);
        for thread in self.threads.drain(..) {
            // A thread catches its own panic.
            let _ = thread.join();
        }
    }

    #[cfg(test)]
    pub(super) fn running_threads(&self) -> usize {
        Arc::strong_count(&self.shared) - 1
    }
}

impl Drop for Workers {
    fn drop(&mut self) {
        self.stop();
    }
}

impl Shared {
    fn queue(&self) -> MutexGuard<'_, Queue> {
        self.queue.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn work(&self, results: &Sender<thread::Result<Chunk>>) {
        // One thread for each candidate, because every thread has candidates of its own.
        let budget = Budget::unlimited().with_threads(Some(NonZeroUsize::MIN));
        let budget = budget.with_cancel(self.stop.clone());
        let mut size = 1;
        while let Some(chunk) = self.examine_next(&mut size, &budget) {
            if results.send(Ok(chunk)).is_err() {
                return;
            }
        }
    }

    /// Examines up to `size` draws, and adjusts `size` by how long they took.
    fn examine_next(&self, size: &mut u64, budget: &Budget) -> Option<Chunk> {
        let (draws, cutoff) = self.take(*size)?;
        let started = Instant::now();
        let findings = self.judge.examine(draws.clone(), cutoff, budget).ok()?;
        let took = started.elapsed();
        if took < CHUNK_TIME / 2 {
            *size = self.judge.candidates.largest_chunk().min(2 * *size);
        } else if took > CHUNK_TIME * 2 {
            *size = size.div_ceil(2);
        }
        Some((draws, findings))
    }

    fn take(&self, size: u64) -> Option<(Range<u64>, Cutoff)> {
        let is_over = |queue: &Queue| queue.draws.is_empty() || self.stop.is_cancelled();
        let waited =
            (self.has_room).wait_while(self.queue(), |queue| queue.room == 0 && !is_over(queue));
        let mut queue = waited.unwrap_or_else(PoisonError::into_inner);
        if is_over(&queue) {
            return None;
        }
        let start = queue.draws.start;
        queue.draws.start = start.saturating_add(size).min(queue.draws.end);
        queue.room -= 1;
        Some((start..queue.draws.start, queue.cutoff.clone()))
    }
}
