//! The search of one way: of all its states where that is in reach, and of its library's seeds.

use std::rc::Rc;

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::{One, Zero};

use super::KEPT;
use super::clues::{Clues, Shown};
use super::gauge::{Gauge, Target};
use super::observations::Observations;
use super::redraws::Redraws;
use super::seeds::{self, Scan, Seed};
use super::states::{self, Judge, States};
use super::taps::{self, Tapped};
use super::way::{CONSIDERED, Runner, Start, Way};
use crate::arith::real::log2;
use crate::budget::{Budget, OutOfTime};
use crate::error::{Error, Result};
use crate::generator::{Generator, Lcg};
use crate::program::Interval;

/// How many intervals are kept to explain with.
const SHOWN_INTERVALS: usize = 6;
/// Clues are gathered until they show this many bits more than a state has. Each clue of a call
/// that may draw again needs a search of its own, so such a call gets fewer.
const SPARE_BITS: [f64; 2] = [48.0, 12.0];

/// How hard one way is searched.
#[derive(Clone, Copy)]
pub(super) struct Effort {
    /// The finds after which counting stops.
    pub(super) patience: u64,
    /// The states are left out if that takes over 2^N guesses, for this N.
    pub(super) guessed_bits: f64,
}

/// What a report says of one way's search.
#[derive(Clone, Debug)]
pub(crate) struct Trial {
    pub(crate) generator: Generator,
    /// Other entries of the catalogue with the same recurrence and output.
    pub(crate) also: Vec<&'static str>,
    pub(crate) call: Option<String>,
    /// `None` if only the states that some seeds give were searched.
    pub(crate) states: Option<States>,
    pub(crate) has_seeds: bool,
    pub(crate) is_exact: bool,
    pub(crate) is_out_of_time: bool,
    pub(crate) visible_modulus: BigUint,
    /// Matches, with the states that differ in what never shows.
    pub(crate) count: BigUint,
    /// How many bits the values hold, and how many the visible state has.
    pub(crate) bits_shown: f64,
    pub(crate) bits_needed: f64,
    /// Where the first values put their visible states, and the divisor if they are remainders.
    pub(crate) intervals: Vec<Option<Interval>>,
    pub(crate) divisor: Option<BigUint>,
}

impl Trial {
    /// Whether the way is an LCG whose whole state is output, so that solving for parameters finds its matches too.
    pub(super) fn shows_whole_state(&self) -> bool {
        let lcg = self.generator.structure().own_lcg();
        self.generator.routine().is_none() && lcg.is_some_and(|lcg| lcg.window.is_none())
    }
}

/// A run that gives the values.
pub(super) struct Fit {
    pub(super) way: Rc<Way>,
    pub(super) start: Start,
    /// Only the state modulo this ever shows.
    pub(super) visible: BigUint,
    pub(super) seed: Option<Seed>,
    /// Whether one of the question's seeds begins the run.
    pub(super) is_seeded: bool,
    /// Other entries of the catalogue that give the same run, each with its call.
    pub(super) also: Vec<(&'static str, Option<String>)>,
}

impl Fit {
    /// How many states agree in all that can ever show.
    pub(super) fn hidden(&self) -> BigUint {
        hidden(&self.way, &self.visible)
    }
}

fn hidden(way: &Way, visible: &BigUint) -> BigUint {
    way.linear
        .as_ref()
        .map_or_else(BigUint::one, |linear| &linear.lcg.m / visible)
}

pub(super) struct Search<'a> {
    pub(super) way: Rc<Way>,
    asked: &'a Observations,
    targets: Vec<Target>,
    visible: BigUint,
    /// The clues, unless the states are out of reach, and the step from their state to the way's.
    clues: Option<Clues>,
    to_state: Option<Lcg>,
    /// For code that is no LCG, the value of its variable that the clues count from.
    least: BigInt,
    redraws: Option<Redraws>,
    patience: u64,
    bits_shown: f64,
    states: Option<States>,
    scan: Option<Scan>,
    /// Why the way cannot give some value.
    pub(super) refusal: Option<Error>,
}

impl<'a> Search<'a> {
    pub(super) fn new(way: Way, asked: &'a Observations, effort: Effort, budget: &Budget) -> Self {
        let mut search = Self {
            targets: way.targets(asked),
            visible: way
                .linear
                .as_ref()
                .map_or_else(BigUint::one, |linear| linear.lcg.m.clone()),
            refusal: way.check_range(asked).err(),
            way: way.into(),
            asked,
            clues: None,
            to_state: None,
            least: BigInt::ZERO,
            redraws: None,
            patience: effort.patience,
            bits_shown: 0.0,
            states: None,
            scan: None,
        };
        if search.refusal.is_none() && search.find_clues(budget).is_err() {
            search.states = Some(States {
                is_out_of_time: true,
                ..States::default()
            });
        } else if search.refusal.is_some()
            || search.clues.as_ref().is_some_and(Clues::are_impossible)
        {
            search.states = Some(States::none());
        } else {
            search.weigh(effort);
        }
        search
    }

    fn find_clues(&mut self, budget: &Budget) -> Result<(), OutOfTime> {
        let (way, values) = (self.way.clone(), &self.asked.values);
        let first = values.iter().position(Option::is_some).unwrap_or(0);
        let impossible = |index| Some(self.asked.refusal(index, &way.impossible("")));
        let range = match (&way.runner, &way.gauge, &way.linear) {
            (Runner::Outputs(lcg), Gauge::Output(scale), _) => {
                let considered = &values[..values.len().min(first + CONSIDERED)];
                let clues =
                    Clues::of_outputs(lcg, scale, considered, considered.len() == values.len());
                (self.visible, self.clues) = (clues.lcg.m.clone(), Some(clues));
                return Ok(());
            }
            (Runner::Calls(routine, _), _, Some(linear)) if let Some(model) = &routine.model => {
                let seen = routine
                    .output
                    .as_ref()
                    .and_then(|output| output.visible.as_ref()?.to_biguint());
                let seen = seen
                    .filter(|seen| !seen.is_one())
                    .unwrap_or(linear.lcg.m.clone());
                let enough = log2(&seen) + SPARE_BITS[usize::from(linear.bound.is_some())];
                match taps::tap(&routine.program, model, &self.targets, enough, budget)? {
                    Ok(Tapped { clues, to_state }) => {
                        self.visible = seen.lcm(&clues.lcg.m);
                        let is_whole = clues.lcg == linear.stride;
                        self.redraws = linear
                            .bound
                            .filter(|_| is_whole)
                            .and_then(|bound| Redraws::new(&clues, bound));
                        self.clues =
                            (linear.bound.is_none() || self.redraws.is_some()).then_some(clues);
                        self.to_state = Some(to_state);
                    }
                    Err(index) => self.refusal = impossible(index),
                }
                return Ok(());
            }
            (Runner::Walked(_, pinned), ..) => pinned.hull(0, &self.targets[0], budget)?,
            (Runner::Overflowing, ..) if let Target::Within(value) = &self.targets[0] => {
                Some(value.clone())
            }
            _ => return Ok(()),
        };
        // The candidates for the first state are simply counted through.
        match range {
            Some(range) => {
                let counter = Lcg::of_residues(BigUint::one(), BigUint::ZERO, range.size() + 1u32);
                let all = Shown::Intervals(vec![Some(Interval::new(0, range.count() - 1))]);
                (self.visible, self.least) = (counter.m.clone(), range.low);
                self.clues = Some(Clues::new(counter, all, false));
            }
            None => self.refusal = impossible(0),
        }
        Ok(())
    }

    /// Estimates how much the values show, and drops the clues if a search could neither end nor find matches.
    fn weigh(&mut self, effort: Effort) {
        let Some(clues) = &self.clues else { return };
        let ends = self
            .way
            .routine()
            .and_then(|routine| routine.output.as_ref())
            .map(|output| output.ends);
        let of_call = |target: &Target| match (target, ends) {
            (Target::Within(_), Some([low, high])) => (high - low + 1.0).log2(),
            (Target::Real([least, most]), Some([low, high])) => {
                ((high - low) / (most - least)).log2().clamp(0.0, 53.0)
            }
            _ => 0.0,
        };
        let (known, by_range) = (
            self.asked.known().count(),
            self.targets.iter().map(of_call).sum::<f64>(),
        );
        let by_clues = clues.bits() / clues.count() as f64 * known as f64;
        self.bits_shown = if by_range.is_finite() {
            by_clues.max(by_range)
        } else {
            by_clues
        };
        let match_bits = log2(&self.visible) - self.bits_shown;
        if match_bits > 24.0 && known > 2 {
            self.patience = (self.asked.listed() as u64).max(2);
        }
        let guesses = clues.guessed_bits() + log2(&(&self.visible / &clues.lcg.m));
        let spared = (match_bits - (self.patience as f64).log2()).max(0.0);
        let has_other_way =
            seeds::seedings(&self.way).next().is_some() || effort.patience <= KEPT as u64;
        if guesses - spared > effort.guessed_bits && has_other_way {
            self.clues = None;
        }
    }

    fn start(&self, state: &BigUint) -> Start {
        match self.way.linear {
            Some(_) => Start::State(state.clone()),
            None => Start::After(&self.least + BigInt::from(state.clone())),
        }
    }

    pub(super) fn needs_states(&self) -> bool {
        self.clues.is_some()
            && self
                .states
                .as_ref()
                .is_none_or(|states| states.is_out_of_time)
    }

    pub(super) fn search_states(&mut self, budget: &Budget) {
        let Some(clues) = &self.clues else { return };
        let mut found = states::search(clues, self.redraws.as_ref(), &*self, self.patience, budget);
        if let Some(earlier) = self
            .states
            .take()
            .filter(|earlier| found.is_out_of_time && earlier.count > found.count)
        {
            found = earlier;
        }
        self.states = Some(found);
    }

    /// Whether the seeds have to be run, because the states do not tell which of them match.
    pub(super) fn needs_scan(&self) -> bool {
        let is_settled = |states: &States| {
            states.are_all_kept() && (states.kept.is_empty() || seeds::are_invertible(&self.way))
        };
        seeds::seedings(&self.way).next().is_some()
            && !self.states.as_ref().is_some_and(is_settled)
            && self.scan.as_ref().is_none_or(|scan| scan.is_out_of_time)
    }

    pub(super) fn scan_seeds(&mut self, budget: &Budget) {
        let mut scan = seeds::scan(&self.way, &self.visible, &self.targets, self.asked, budget);
        scan.found.extend(
            self.scan
                .take()
                .into_iter()
                .flat_map(|earlier| earlier.found),
        );
        self.scan = Some(scan);
    }

    /// The summary, and the runs that were kept.
    pub(super) fn finish(self) -> (Trial, Vec<Fit>) {
        let (way, lacks_scan) = (&self.way, self.needs_scan());
        let scanned = self
            .scan
            .as_ref()
            .map(|scan| scan.found.clone())
            .unwrap_or_default();
        let kept = self
            .states
            .iter()
            .flat_map(|states| &states.kept)
            .map(|state| self.start(state));
        let starts = scanned
            .keys()
            .cloned()
            .chain(kept.filter(|start| !scanned.contains_key(start)));
        let fits = Vec::from_iter(starts.map(|start| {
            let seed = seeds::least(way, &self.visible, &start, scanned.get(&start));
            Fit {
                is_seeded: scanned.contains_key(&start)
                    || seed
                        .as_ref()
                        .is_some_and(|seed| self.asked.has_seed(&seed.number)),
                way: way.clone(),
                visible: self.visible.clone(),
                also: Vec::new(),
                start,
                seed,
            }
        }));
        let count = self
            .states
            .iter()
            .map(|states| states.count.clone())
            .fold(fits.len().into(), Ord::max);
        let (mut intervals, mut divisor) = (Vec::new(), None);
        match self.clues.as_ref().map(|clues| (&clues.shown, clues.lead)) {
            Some((Shown::Remainders { n, .. }, _)) => divisor = Some(n.clone()),
            Some((Shown::Intervals(all), lead)) if matches!(way.runner, Runner::Outputs(_)) => {
                intervals.extend(
                    std::iter::repeat_n(None, lead)
                        .chain(all.iter().cloned())
                        .take(SHOWN_INTERVALS),
                );
            }
            _ => {}
        }
        let trial = Trial {
            generator: way.generator().clone(),
            also: way.entries[1..]
                .iter()
                .filter_map(|entry| entry.name)
                .collect(),
            call: way.call.clone(),
            has_seeds: seeds::seedings(way).next().is_some(),
            is_exact: match &self.states {
                Some(states) => states.is_exact,
                None => !lacks_scan && scanned.len() < KEPT,
            },
            is_out_of_time: lacks_scan
                || self
                    .states
                    .as_ref()
                    .is_some_and(|states| states.is_out_of_time),
            count: if count.is_zero() {
                count
            } else {
                count * hidden(way, &self.visible)
            },
            bits_needed: log2(&self.visible),
            bits_shown: self.bits_shown,
            visible_modulus: self.visible,
            states: self.states,
            intervals,
            divisor,
        };
        (trial, fits)
    }
}

impl Judge for Search<'_> {
    fn candidates(&self, state: BigUint) -> impl Iterator<Item = BigUint> {
        let (known, lead) = self
            .clues
            .as_ref()
            .map_or((&self.visible, 0), |clues| (&clues.lcg.m, clues.lead));
        let least = self
            .to_state
            .iter()
            .fold(state, |state, step| step.step(&state));
        let lifts = std::iter::successors(Some(least), move |x| {
            Some(x + known).filter(|x| *x < self.visible)
        });
        lifts.filter_map(move |state| match &self.way.linear {
            Some(linear)
                if linear.bound.is_some() && linear.is_dropped(&linear.lcg.step(&state)) =>
            {
                None
            }
            Some(linear) => (0..lead).try_fold(state, |state, _| {
                Some(linear.earlier(&state)? % &self.visible)
            }),
            None => Some(state),
        })
    }

    fn matches(&self, state: &BigUint, budget: &Budget) -> Result<bool, OutOfTime> {
        self.way.gives(
            self.way.run(&self.start(state)),
            &self.targets,
            self.asked,
            budget,
        )
    }
}
