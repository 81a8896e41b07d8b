//! What the first so many draws of a search have found.

use std::time::Duration;

use super::filter::Floor;
use super::question::{Question, Rank, Shard};
use super::rated::{Minimum, Ranking, Rated, is_surely_below};

/// What a search has found so far. It is a [`Report`](crate::report::Report), whose JSON is a shard.
#[derive(Clone, Debug, PartialEq)]
pub struct Tally {
    pub(crate) question: Question,
    pub(crate) shard: Shard,
    pub(crate) draws: u64,
    pub(crate) tested: u64,
    /// How many reached the question's least score. Zero if it has none.
    pub(super) reached: u64,
    /// Whether the search did all it was asked.
    pub(crate) is_complete: bool,
    /// Whether every candidate of the shard was tested.
    pub(crate) is_exhaustive: bool,
    pub(crate) elapsed: Duration,
    best: Shortlist,
}

/// The best of some candidates.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Shortlist {
    rated: Vec<Rated>,
    /// How many of `rated` are in order. The rest wait, because sorting for each would be slow.
    settled: usize,
}

/// What a list asks of a newcomer: the ranking score of its last one.
#[derive(Clone, Debug, Default)]
pub(super) struct Cutoff {
    pub(super) floor: Floor,
    /// The exact form of a least score. Neighbouring carry generators differ by less than rounding.
    weakest: Option<Minimum>,
}

impl From<Floor> for Cutoff {
    fn from(floor: Floor) -> Self {
        Self {
            floor,
            weakest: None,
        }
    }
}

impl Cutoff {
    /// Whether a candidate with this minimum is sure to miss it.
    pub(super) fn excludes(&self, minimum: &Minimum) -> bool {
        is_surely_below(minimum.score(), self.floor.min)
            || (self.weakest.as_ref()).is_some_and(|weakest| minimum.compare(weakest).is_lt())
    }

    /// Becomes `other`, which is under the same score, unless that is lower.
    pub(super) fn raise(&mut self, other: Self) {
        let is_higher = match (&other.weakest, &self.weakest) {
            (Some(theirs), Some(own)) => theirs.compare(own).is_gt(),
            _ => (other.floor.min, other.floor.mean) > (self.floor.min, self.floor.mean),
        };
        if is_higher {
            *self = other;
        }
    }
}

impl Tally {
    pub(crate) fn new(question: Question, shard: Shard) -> Self {
        Self {
            question,
            shard,
            draws: 0,
            tested: 0,
            reached: 0,
            is_complete: false,
            is_exhaustive: false,
            elapsed: Duration::ZERO,
            best: Shortlist::default(),
        }
    }

    /// The generators that are listed, best first.
    pub(crate) fn listed(&self) -> &[Rated] {
        debug_assert_eq!(self.best.settled, self.best.rated.len());
        &self.best.rated
    }

    pub(super) fn take_best(&mut self) -> Vec<Rated> {
        std::mem::take(&mut self.best).into_inner()
    }

    /// How many generators answer the question, listed or not.
    pub fn found(&self) -> u64 {
        match (&self.question.min_score, self.question.top) {
            (Some(_), _) => self.reached,
            (None, Some(top)) => self.tested.min(top as u64),
            (None, None) => self.tested,
        }
    }

    /// Whether every generator found was to be listed, and there were too many to keep.
    pub fn is_truncated(&self) -> bool {
        self.question.top.is_none() && self.found() > self.question.limit() as u64
    }

    pub(super) fn add(
        &mut self,
        tested: u64,
        reached: u64,
        rated: impl IntoIterator<Item = Rated>,
    ) {
        self.tested = self.tested.saturating_add(tested);
        self.reached = self.reached.saturating_add(reached);
        self.best.add(rated, &self.question);
    }

    pub(super) fn settle(&mut self) {
        self.best.settle(&self.question);
    }

    pub(super) fn cutoff(&self) -> Cutoff {
        self.best.cutoff(&self.question)
    }
}

impl Shortlist {
    pub(super) fn add(&mut self, rated: impl IntoIterator<Item = Rated>, question: &Question) {
        let limit = question.limit();
        for rated in rated {
            self.rated.push(rated);
            if self.rated.len() >= limit.max(self.settled + self.settled / 8 + 1) {
                self.settle(question);
            }
        }
    }

    fn settle(&mut self, question: &Question) {
        if self.settled < self.rated.len() {
            let ranking = Ranking::new(question);
            self.rated.sort_by(|one, other| ranking.compare(one, other));
            self.rated.truncate(question.limit());
            self.settled = self.rated.len();
        }
    }

    /// What a newcomer must reach, which is nothing until the list is full.
    pub(super) fn cutoff(&self, question: &Question) -> Cutoff {
        let last = self.rated[..self.settled].get(question.limit() - 1);
        last.map_or_else(Cutoff::default, |last| match question.rank {
            Rank::Min => Cutoff {
                floor: Floor::of_min(last.min_score),
                weakest: Some(last.weakest()),
            },
            rank => Floor::of_mean(last.score(rank), rank == Rank::Geometric).into(),
        })
    }

    pub(super) fn into_inner(self) -> Vec<Rated> {
        self.rated
    }
}
