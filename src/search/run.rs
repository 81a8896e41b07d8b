//! Spreads a search over threads, and adds up their work in order.

use std::collections::BTreeMap;
use std::io;
use std::ops::Range;
use std::panic::{self, AssertUnwindSafe};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use fearless_simd::Level;

use super::filter::Bound;
use super::judge::{Findings, Judge};
use super::{Candidates, Extent, Tally};

/// A chunk should take about this long: stopping loses little, and handing out costs little.
const CHUNK_TIME: Duration = Duration::from_millis(20);
const MAX_CHUNK: u64 = 1 << 14;
/// So many chunks a thread may be handed out and not yet added up. That bounds the memory.
const CHUNKS_AHEAD: usize = 4;

/// A running search. Dropping it stops the threads without waiting for them, because one candidate
/// in a high dimension can take minutes.
pub(crate) struct Search {
    tally: Tally,
    shared: Arc<Shared>,
    results: Receiver<Message>,
    /// Chunks that finished before an earlier one, by their first draw.
    early: BTreeMap<u64, (u64, Findings)>,
    started: Instant,
    elapsed_before: Duration,
    draws_before: u64,
}

/// A chunk and its findings, or the panic of a thread, which would otherwise be waited for in vain.
type Message = std::thread::Result<(Range<u64>, Findings)>;

struct Shared {
    judge: Judge,
    queue: Mutex<Queue>,
    has_room: Condvar,
    stop: AtomicBool,
}

struct Queue {
    draws: Range<u64>,
    room: usize,
    /// It comes from earlier draws alone, so it holds for any chunk handed out now.
    cutoff: Bound,
}

impl Search {
    /// Carries on from `tally`, which belongs to the same question and shard as `candidates`.
    pub(crate) fn start(candidates: Candidates, tally: Tally, threads: usize) -> io::Result<Self> {
        Self::start_with(Level::new(), candidates, tally, threads)
    }

    pub(super) fn start_with(
        level: Level,
        candidates: Candidates,
        tally: Tally,
        threads: usize,
    ) -> io::Result<Self> {
        let threads = if tally.is_complete { 0 } else { threads };
        let shared = Arc::new(Shared {
            queue: Mutex::new(Queue {
                draws: tally.draws..candidates.draws(),
                room: CHUNKS_AHEAD * threads,
                cutoff: tally.cutoff(),
            }),
            judge: Judge::new(level, tally.question.clone(), candidates),
            has_room: Condvar::new(),
            stop: AtomicBool::new(false),
        });
        let (sender, results) = mpsc::channel();
        let search = Self {
            elapsed_before: tally.elapsed,
            draws_before: tally.draws,
            tally,
            shared,
            results,
            early: BTreeMap::new(),
            started: Instant::now(),
        };
        for _ in 0..threads {
            let (shared, sender) = (Arc::clone(&search.shared), sender.clone());
            std::thread::Builder::new().spawn(move || {
                let outcome = panic::catch_unwind(AssertUnwindSafe(|| shared.work(&sender)));
                outcome.or_else(|panic| sender.send(Err(panic)))
            })?;
        }
        Ok(search)
    }

    /// Adds up what the threads finish within `patience`, or until the search is complete.
    pub(crate) fn advance(&mut self, patience: Duration) {
        let (draws, pause) = (self.draws(), Instant::now() + patience);
        while !self.tally.is_complete {
            self.tally.elapsed = self.elapsed_before + self.started.elapsed();
            let time_left = self.time_left();
            if self.tally.draws >= draws || time_left == Some(Duration::ZERO) {
                let candidates = &self.shared.judge.candidates;
                self.tally.is_exhaustive = self.tally.draws >= draws && candidates.are_all_drawn();
                self.tally.is_complete = true;
                break;
            }
            let Some(wait) = pause.checked_duration_since(Instant::now()) else {
                break;
            };
            match self
                .results
                .recv_timeout(wait.min(time_left.unwrap_or(wait)))
            {
                Ok(Ok((chunk, findings))) => self.add(chunk, findings),
                Ok(Err(panic)) => panic::resume_unwind(panic),
                Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => {
                    unreachable!("a thread leaves no draw undone")
                }
            }
        }
    }

    pub(crate) fn is_complete(&self) -> bool {
        self.tally.is_complete
    }

    /// The results so far, in order.
    pub(crate) fn tally(&mut self) -> &Tally {
        self.tally.settle();
        &self.tally
    }

    pub(crate) fn finish(mut self) -> Tally {
        self.tally.settle();
        let empty = Tally::new(self.tally.question.clone(), self.tally.shard);
        std::mem::replace(&mut self.tally, empty)
    }

    /// At the rate so far. Infinite until there is one.
    pub(crate) fn seconds_left(&self) -> f64 {
        let rate =
            (self.tally.draws - self.draws_before) as f64 / self.started.elapsed().as_secs_f64();
        let by_draws = self.draws().saturating_sub(self.tally.draws) as f64 / rate;
        self.time_left()
            .map_or(by_draws, |left| by_draws.min(left.as_secs_f64()))
    }

    fn draws(&self) -> u64 {
        self.shared.judge.candidates.draws()
    }

    fn time_left(&self) -> Option<Duration> {
        match self.tally.question.extent {
            Extent::Milliseconds(limit) => {
                Some(Duration::from_millis(limit).saturating_sub(self.tally.elapsed))
            }
            _ => None,
        }
    }

    fn add(&mut self, chunk: Range<u64>, findings: Findings) {
        self.early.insert(chunk.start, (chunk.end, findings));
        while let Some((end, findings)) = self.early.remove(&self.tally.draws) {
            self.tally.draws = end;
            self.tally
                .add(findings.tested, findings.reached, findings.rated);
            let mut queue = self.shared.queue();
            queue.cutoff = self.tally.cutoff();
            queue.room += 1;
            self.shared.has_room.notify_one();
        }
    }
}

impl Drop for Search {
    fn drop(&mut self) {
        // Holding the lock keeps a thread from missing the signal as it starts to wait.
        let _queue = self.shared.queue();
        self.shared.stop.store(true, Ordering::Relaxed);
        self.shared.has_room.notify_all();
    }
}

impl Shared {
    fn queue(&self) -> MutexGuard<'_, Queue> {
        self.queue.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn work(&self, results: &Sender<Message>) {
        let mut size = 1;
        while let Some((chunk, cutoff)) = self.take(size) {
            let started = Instant::now();
            let Some(findings) = self.judge.examine(chunk.clone(), cutoff, &self.stop) else {
                return;
            };
            if results.send(Ok((chunk, findings))).is_err() {
                return;
            }
            let took = started.elapsed();
            if took < CHUNK_TIME / 2 {
                size = MAX_CHUNK.min(2 * size);
            } else if took > CHUNK_TIME * 2 {
                size = size.div_ceil(2);
            }
        }
    }

    fn take(&self, size: u64) -> Option<(Range<u64>, Bound)> {
        let is_over = |queue: &Queue| queue.draws.is_empty() || self.stop.load(Ordering::Relaxed);
        let waited =
            (self.has_room).wait_while(self.queue(), |queue| queue.room == 0 && !is_over(queue));
        let mut queue = waited.unwrap_or_else(PoisonError::into_inner);
        if is_over(&queue) {
            return None;
        }
        let start = queue.draws.start;
        queue.draws.start = start.saturating_add(size).min(queue.draws.end);
        queue.room -= 1;
        Some((start..queue.draws.start, queue.cutoff))
    }
}
