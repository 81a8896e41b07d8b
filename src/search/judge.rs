//! Examines a chunk of candidates: the filter first, then the exact engine on what is left.

use std::iter::successors;
use std::ops::Range;

use fearless_simd::Level;
use num_bigint::BigUint;
use num_rational::BigRational;
use num_traits::{One, ToPrimitive, Zero};

use super::candidates::Candidates;
use super::filter::{Floor, Scale, scales};
use super::question::Question;
use super::rated::{Minimum, Rated};
use super::screen::Screen;
use super::tally::{Cutoff, Shortlist};
use crate::budget::{Budget, OutOfTime};
use crate::lattice::{Lattice, Projection, Projections};
use crate::theory::spectral::Subject;

pub(super) struct Judge {
    level: Level,
    question: Question,
    pub(super) candidates: Candidates,
    scales: Vec<Scale>,
}

#[derive(Default)]
pub(super) struct Findings {
    pub(super) tested: u64,
    pub(super) reached: u64,
    /// The candidates that may belong in the list.
    pub(super) best: Shortlist,
}

/// What the exact engine makes of a candidate.
enum Outcome {
    /// The candidate misses the least score, or if none is set, cannot make the list.
    Out,
    /// The candidate reaches the least score, but cannot make the list.
    Counted,
    Scored(Vec<Minimum>),
}

type Residues = Box<dyn Iterator<Item = Vec<BigUint>>>;

impl Judge {
    pub(super) fn new(level: Level, question: Question, candidates: Candidates) -> Self {
        Self {
            level,
            scales: scales(&question.sizes(), question.scoring),
            question,
            candidates,
        }
    }

    /// `cutoff` is what the list asks of a newcomer, from earlier draws.
    pub(super) fn examine(
        &self,
        draws: Range<u64>,
        mut cutoff: Cutoff,
        budget: &Budget,
    ) -> Result<Findings, OutOfTime> {
        let (question, drawn) = (&self.question, self.candidates.draw(draws, budget)?);
        let multiplicity = self.candidates.multiplicity();
        let mut findings = Findings {
            tested: drawn.keys.len() as u64 * multiplicity,
            ..Findings::default()
        };
        // All that reach a least score are counted, so the floor cannot rise, unless all reach it.
        let least = question.min_score.as_ref();
        if least.is_some_and(Zero::is_zero) {
            findings.reached = findings.tested;
        }
        let float =
            |score: Option<&BigRational>| score.and_then(ToPrimitive::to_f64).unwrap_or(0.0);
        let counted = least.is_some_and(|least| !least.is_zero()).then(|| Floor {
            pairs: float(question.pair_score.as_ref()),
            ..Floor::of_min(float(least))
        });
        let screen = Screen {
            level: self.level,
            question,
            scales: &self.scales,
            floor: counted.unwrap_or(cutoff.floor),
            share_a_lattice_modulus: self.candidates.share_a_lattice_modulus(),
            budget,
        };
        let keys = screen.survivors(drawn)?;
        for key in (0..keys.len()).map(|position| keys.get(position)) {
            if !self.candidates.admits(&key, budget)? {
                continue;
            }
            let outcome = self.outcome(&key, counted, &cutoff, budget)?;
            if counted.is_some() && !matches!(outcome, Outcome::Out) {
                findings.reached += multiplicity;
            }
            let Outcome::Scored(minima) = outcome else {
                continue;
            };
            let rated = Rated::new(key, &minima);
            if !rated.is_surely_under(cutoff.floor) {
                let twin = self.candidates.twin(&rated.key);
                let twin = twin.map(|twin| Rated::new(twin, &minima));
                findings.best.add(twin.into_iter().chain([rated]), question);
                cutoff.raise(findings.best.cutoff(question));
            }
        }
        Ok(findings)
    }

    /// `counted` is the least score, if all that reach it must be counted.
    fn outcome(
        &self,
        key: &BigUint,
        counted: Option<Floor>,
        cutoff: &Cutoff,
        budget: &Budget,
    ) -> Result<Outcome, OutOfTime> {
        let (mut worst, mut is_unlisted) = (Vec::<Minimum>::new(), false);
        for lag in self.question.lags() {
            budget.check()?;
            match self.outcome_at(key, lag, counted, cutoff, budget)? {
                Outcome::Out => return Ok(Outcome::Out),
                Outcome::Counted => is_unlisted = true,
                Outcome::Scored(minima) if worst.is_empty() => worst = minima,
                Outcome::Scored(minima) => {
                    for (worst, minimum) in worst.iter_mut().zip(minima) {
                        if minimum.compare(worst).is_lt() {
                            *worst = minimum;
                        }
                    }
                }
            }
        }
        Ok(if is_unlisted {
            Outcome::Counted
        } else {
            Outcome::Scored(worst)
        })
    }

    fn outcome_at(
        &self,
        key: &BigUint,
        lag: u32,
        counted: Option<Floor>,
        cutoff: &Cutoff,
        budget: &Budget,
    ) -> Result<Outcome, OutOfTime> {
        let (question, measure) = (&self.question, self.question.scoring.measure());
        let (mut lattice, modulus, residues) = self.lattices(key, lag, budget)?;
        let minimum = |t, size| Minimum::new(question, t, lag, size, &modulus);
        let is_out = |minimum: &Minimum| match &question.min_score {
            Some(least) if counted.is_some() => {
                let in_pairs = question.pair_score.as_ref().filter(|_| minimum.t == 2);
                !minimum.reaches(in_pairs.map_or(least, |score| score.max(least)))
            }
            _ => cutoff.excludes(minimum),
        };
        let mut projected = Vec::new().into_iter();
        if let Some((limits, mut residues)) = question.projections.as_ref().zip(residues) {
            let family = Projections {
                bounds: limits[1..].to_vec(),
                contain_zero: true,
            };
            let mut accepts = |set: &Projection| {
                !is_out(&minimum(set.places.len(), set.shortest.size(measure.norm)))
            };
            match family.worst(&mut residues, &modulus, measure, budget, &mut accepts)? {
                Some(worst) => projected = worst.into_iter(),
                None => return Ok(Outcome::Out),
            }
        }
        let floor = cutoff.floor;
        let (mut minima, mut slack) = (Vec::new(), floor.slack(&self.scales));
        // Once it cannot make the list, only vectors under the least score are looked for.
        let mut unlisted: Option<Floor> = None;
        for scale in &self.scales {
            let size = match (projected.next(), &mut lattice) {
                (Some(set), _) => set.shortest.size(measure.norm),
                (None, Some(lattice)) => {
                    let limit = unlisted.and_then(|least| {
                        question.divisor(scale.t, &modulus).size_above(least.min)
                    });
                    match lattice.shortest_within(scale.t, limit.as_ref(), budget)? {
                        Some(shortest) => shortest.size(measure.norm),
                        None => continue,
                    }
                }
                (None, None) => BigUint::ZERO,
            };
            let minimum = minimum(scale.t, size);
            slack -= floor.loss(scale, minimum.log2_score());
            if is_out(&minimum) || slack < 0.0 && counted.is_none() {
                return Ok(Outcome::Out);
            }
            if slack < 0.0 || counted.is_some() && cutoff.excludes(&minimum) {
                unlisted = counted;
            }
            minima.push(minimum);
        }
        Ok(unlisted.map_or(Outcome::Scored(minima), |_| Outcome::Counted))
    }

    /// A candidate's lattice of successive values, its modulus, and for projections the residue of
    /// each place. A generator that has only one value has neither lattice nor residues.
    fn lattices(
        &self,
        key: &BigUint,
        lag: u32,
        budget: &Budget,
    ) -> Result<(Option<Lattice>, BigUint, Option<Residues>), OutOfTime> {
        let (question, measure) = (&self.question, self.question.scoring.measure());
        if question.order() > 1 {
            // The template was checked, so only the time can fail.
            let (modulus, mut residues) =
                Subject::residues(&question.generator(key), budget).map_err(|_| OutOfTime)?;
            let mut first = Vec::new();
            for residue in residues.by_ref().take(question.dims[1]) {
                budget.check()?;
                first.push(residue);
            }
            let all = (question.projections.as_ref())
                .map(|_| Box::new(first.clone().into_iter().chain(residues)) as Residues);
            let lattice = Lattice::of_residues(first, &modulus).measured(measure);
            return Ok((Some(lattice), modulus, all));
        }
        let (a, modulus) = question.lattice(key, lag);
        if modulus.is_one() {
            return Ok((None, modulus, None));
        }
        let lattice = Lattice::of_multiplier(&a, &modulus).measured(measure);
        let residues = question.projections.as_ref().map(|_| {
            let m = modulus.clone();
            let powers = successors(Some(BigUint::one()), move |power| Some(power * &a % &m));
            Box::new(powers.map(|power| vec![power])) as Residues
        });
        Ok((Some(lattice), modulus, residues))
    }
}
