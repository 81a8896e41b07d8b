//! A running search: adds up the workers' chunks in order, until it is complete or out of budget.

use std::collections::BTreeMap;
use std::io;
use std::ops::Range;
use std::time::{Duration, Instant};

use fearless_simd::Level;

use super::candidates::Candidates;
use super::judge::{Findings, Judge};
use super::question::Extent;
use super::tally::Tally;
use super::workers::Workers;
use crate::budget::Budget;

/// A running search. Its threads have ended by the time that it is complete, out of budget or
/// dropped.
pub struct Search {
    tally: Tally,
    workers: Workers,
    /// The caller's, cut short by the question's own time limit.
    budget: Budget,
    /// Chunks that finished before an earlier one, by their first draw.
    early: BTreeMap<u64, (u64, Findings)>,
    started: Instant,
    elapsed_before: Duration,
    draws_before: u64,
    is_stopped: bool,
}

impl Search {
    /// Carries on from `tally`, which belongs to the same question and shard as `candidates`.
    /// With one thread, none is spawned: [`Self::advance`] does the work.
    pub(crate) fn start(candidates: Candidates, tally: Tally, budget: &Budget) -> io::Result<Self> {
        Self::start_with(Level::new(), candidates, tally, budget)
    }

    pub(super) fn start_with(
        level: Level,
        candidates: Candidates,
        tally: Tally,
        budget: &Budget,
    ) -> io::Result<Self> {
        let threads = Some(budget.threads())
            .filter(|&threads| threads > 1 && !tally.is_complete)
            .unwrap_or(0);
        let draws = tally.draws..candidates.draws();
        let judge = Judge::new(level, tally.question.clone(), candidates);
        let mut search = Self {
            workers: Workers::start(judge, draws, tally.cutoff(), threads)?,
            budget: budget.clone(),
            elapsed_before: tally.elapsed,
            draws_before: tally.draws,
            is_stopped: false,
            tally,
            early: BTreeMap::new(),
            started: Instant::now(),
        };
        if let Some(left) = search.time_left() {
            search.budget = budget.within(left);
        }
        Ok(search)
    }

    /// Adds up what is finished within `patience`, or until the search is complete or its budget
    /// ends. Without threads, a slow candidate can outlast `patience`, but not the budget.
    pub fn advance(&mut self, patience: Duration) {
        let (draws, called) = (self.draws(), Instant::now());
        while !self.tally.is_complete {
            // Read before the time is, so that a search that used its own time counts as complete.
            let is_stopped = self.budget.check().is_err();
            self.is_stopped = is_stopped;
            self.tally.elapsed = self.elapsed_before + self.started.elapsed();
            if self.tally.draws >= draws || self.time_left() == Some(Duration::ZERO) {
                let candidates = &self.workers.judge().candidates;
                self.tally.is_exhaustive = self.tally.draws >= draws && candidates.are_all_drawn();
                self.tally.is_complete = true;
            }
            if self.tally.is_complete || is_stopped {
                return self.workers.stop();
            }
            let Some(wait) = patience.checked_sub(called.elapsed()) else {
                return;
            };
            if let Some((chunk, findings)) = self.workers.next(wait, &self.budget) {
                self.add(chunk, findings);
            }
        }
    }

    #[cfg(test)]
    pub(super) fn running_threads(&self) -> usize {
        self.workers.running_threads()
    }

    /// Whether the search is complete, or was stopped by its timeout or by cancelling.
    pub fn has_ended(&self) -> bool {
        self.tally.is_complete || self.is_stopped
    }

    /// The results so far, in order.
    pub fn tally(&mut self) -> &Tally {
        self.tally.settle();
        &self.tally
    }

    /// Stops the threads, and gives the results.
    pub fn finish(mut self) -> Tally {
        self.tally.settle();
        self.tally
    }

    /// The seconds left at the rate so far. Until there is a rate, only a time limit bounds them.
    pub fn seconds_left(&self) -> f64 {
        let rate =
            (self.tally.draws - self.draws_before) as f64 / self.started.elapsed().as_secs_f64();
        let by_draws = self.draws().saturating_sub(self.tally.draws) as f64 / rate;
        self.time_left()
            .map_or(by_draws, |left| by_draws.min(left.as_secs_f64()))
    }

    fn draws(&self) -> u64 {
        self.workers.judge().candidates.draws()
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
            self.tally.add(
                findings.tested,
                findings.reached,
                findings.best.into_inner(),
            );
            self.workers.release(self.tally.cutoff());
        }
    }
}
