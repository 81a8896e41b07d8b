//! The linear generator that a program is from its seed, and its state any number of calls later.

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::Zero;

use super::calls::Calls;
use super::proof::{
    SAMPLES, counterexample, follows, proves, typed, usual_states, wholes, windows,
};
use super::recurrence::Recurrence;
use crate::budget::{Budget, OutOfTime};
use crate::generator::{Family, Lcg};
use crate::program::affine::{Rigour, Survey};
use crate::program::{Interval, Machine, Number, Op, Program};

/// A seed outside the usual range must have entered it after this many calls.
const LONGEST_LEAD: usize = 8;
/// How many calls show which range the states keep to, and bring two states with one residue together.
const SETTLING: usize = 64;

/// The linear generator that a program is, from its seed.
#[derive(Clone, Debug)]
pub(crate) struct Model {
    pub(crate) parts: Vec<Recurrence>,
    /// For each variable, the values that it keeps to. They may be more than m, as with a remainder that has a sign.
    pub(crate) ranges: Vec<Interval>,
    /// How many calls pass before the state is in those ranges and follows the recurrences.
    pub(crate) lead: u64,
    /// The state after those calls.
    pub(crate) start: Vec<BigInt>,
    /// The calls before the state repeats that the recurrences do not account for.
    pub(crate) extra_tail: u64,
    pub(crate) is_proved: bool,
    /// The a and c of one step, and the number of steps, if a call takes several.
    pub(crate) stride: Option<([BigInt; 2], u32)>,
    /// Likewise, if the caller sees only the last of the steps. The whole call is then the generator.
    pub(crate) folded: Option<([BigInt; 2], u32)>,
    /// The seed, if the first calls follow the recurrences although the seed is out of range.
    seed: Option<Vec<BigInt>>,
}

impl Model {
    pub(super) fn of(program: &Program, mut calls: Calls) -> Option<Self> {
        let (mut orbit, has_opening) = (vec![calls.state()], calls.is_before_opening());
        for _ in 0..LONGEST_LEAD + SETTLING {
            calls.advance();
            orbit.push(calls.state());
        }
        let candidates = Recurrence::candidates(program);
        let firsts = candidates
            .iter()
            .map(|found| found.first().cloned())
            .collect::<Option<Vec<_>>>()?;
        let mut model = Self {
            parts: Vec::new(),
            ranges: usual_states(program, &firsts),
            lead: has_opening.into(),
            start: Vec::new(),
            extra_tail: 0,
            is_proved: true,
            stride: None,
            folded: None,
            seed: None,
        };
        for found in candidates {
            found
                .into_iter()
                .find(|part| model.admit(program, part, &orbit))?;
        }
        let lead = model.lead as usize;
        let is_congruent = |pair: &[Vec<BigInt>]| {
            model
                .parts
                .iter()
                .all(|part| follows(part, &pair[0], &pair[1]))
        };
        model.seed = orbit[..=lead]
            .windows(2)
            .all(is_congruent)
            .then(|| orbit[0].clone());
        model.start = orbit[lead].clone();
        model.extra_tail = model.lead;
        match (model.find_stride(program), program.reads_only_states()) {
            (steps, true) => model.folded = steps,
            (steps, false) => model.stride = steps,
        }
        model.settles(program, &orbit).then_some(model)
    }

    /// Takes `part` into the model, if the program follows it on `orbit` and on all states like those.
    fn admit(&mut self, program: &Program, part: &Recurrence, orbit: &[Vec<BigInt>]) -> bool {
        let settled = &orbit[LONGEST_LEAD..];
        if !settled
            .windows(2)
            .all(|pair| follows(part, &pair[0], &pair[1]))
        {
            return false;
        }
        let holds = |states: &[Interval], state: &[BigInt]| {
            part.variables
                .iter()
                .all(|&variable| states[variable].holds(&state[variable]))
        };
        let placed = |ranges: Vec<Interval>| {
            let mut states = self.ranges.clone();
            part.variables
                .iter()
                .zip(ranges)
                .for_each(|(&variable, range)| states[variable] = range);
            states
        };
        let fitting = Vec::from_iter(
            windows(program, part)
                .into_iter()
                .map(placed)
                .filter(|states| settled.iter().all(|state| holds(states, state))),
        );
        let proved = fitting.iter().find(|states| proves(program, part, states));
        let sampled = || {
            fitting.iter().find(|states| {
                let is_right = |before: &[BigInt], after: &[BigInt]| {
                    follows(part, before, after) && holds(states, after)
                };
                counterexample(program, part, states, is_right).is_none()
            })
        };
        let Some(states) = proved.or_else(sampled) else {
            return false;
        };
        let is_exhaustive =
            part.variables.len() == 1 && states[part.newest()].count() <= SAMPLES.into();
        self.is_proved &= proved.is_some() || is_exhaustive;
        self.lead = self.lead.max(
            orbit
                .iter()
                .rposition(|state| !holds(states, state))
                .map_or(0, |last| last as u64 + 1),
        );
        self.ranges = states.clone();
        self.parts.push(part.clone());
        true
    }

    /// Whether some variable has two values for one residue.
    pub(crate) fn is_redundant(&self) -> bool {
        self.parts
            .iter()
            .any(|part| self.ranges[part.newest()].count() > part.m)
    }

    /// Checks that the residues fix the state. Where two states share a residue, they must soon meet.
    fn settles(&mut self, program: &Program, orbit: &[Vec<BigInt>]) -> bool {
        if !self.is_redundant() {
            return true;
        }
        let Some(met) = self.meeting(program, &self.start) else {
            return false;
        };
        // The state is on its cycle once it is what the residues before it make of any earlier state.
        let back = Vec::from_iter(
            self.parts
                .iter()
                .map(|part| part.family(&part.residues(&self.start))),
        );
        let is_cyclic = |family: &Option<Family>| {
            family.as_ref().is_some_and(|family| {
                family
                    .structure()
                    .own_lcg()
                    .is_none_or(|lcg| lcg.reversed().is_some())
            })
        };
        let cyclic = self
            .after(program, &BigInt::ZERO, &Budget::unlimited(), true)
            .ok()
            .flatten()
            .filter(|_| back.iter().all(is_cyclic));
        let Some(cyclic) = cyclic else { return false };
        let mut machine = Machine::new(&program.without_output(), &typed(program, &cyclic));
        let is_apart = |state: &&Vec<BigInt>| {
            let own = wholes(&machine.state());
            machine.call();
            own != **state
        };
        self.extra_tail = self.lead
            + orbit[self.lead as usize..]
                .iter()
                .take(met + 1)
                .take_while(is_apart)
                .count() as u64;
        true
    }

    /// After how many calls all states with the residues of `state` have become one, if they have after `SETTLING`.
    fn meeting(&self, program: &Program, state: &[BigInt]) -> Option<usize> {
        let twin = |pick: fn(&Interval, &BigInt, &BigInt) -> BigInt| {
            let mut twin = state.to_vec();
            self.parts
                .iter()
                .filter(|part| part.variables.len() == 1)
                .for_each(|part| {
                    twin[part.newest()] =
                        pick(&self.ranges[part.newest()], &state[part.newest()], &part.m)
                });
            Machine::new(&program.without_output(), &typed(program, &twin))
        };
        let mut twins = [
            twin(|range, x, m| (x - &range.low).mod_floor(m) + &range.low),
            twin(|range, x, m| &range.high - (&range.high - x).mod_floor(m)),
            twin(|_, x, _| x.clone()),
        ];
        (0..SETTLING).find(|_| {
            let have_met = twins[0] == twins[1] && twins[1] == twins[2];
            twins.iter_mut().for_each(Machine::call);
            have_met
        })
    }

    /// If a call takes several steps of one LCG: that LCG's a and c, and their number.
    fn find_stride(&self, program: &Program) -> Option<([BigInt; 2], u32)> {
        let [part] = &self.parts[..] else { return None };
        let products = program
            .update()
            .filter(|(_, step)| step.op == Op::Multiply)
            .count()
            .min(SETTLING);
        (part.is_lcg() && products > 1).then_some(())?;
        let (survey, m) = (Survey::new(program, &self.ranges, Rigour::AsRun), &part.m);
        let whole = [part.a().mod_floor(m), part.c.mod_floor(m)];
        program.update().find_map(|(index, _)| {
            let sum = &survey.steps[index]
                .whole()
                .filter(|step| {
                    step.sum.modulus_from(1).is_multiple_of(m) && step.range.count() <= 2 * m
                })?
                .sum;
            let (a, c) = (sum.coefficient(0).mod_floor(m), sum.constant.mod_floor(m));
            let powers = std::iter::successors(Some([a.clone(), c.clone()]), |[x, y]| {
                Some([x * &a % m, (y * &a + &c) % m])
            });
            let steps = powers
                .take(products)
                .position(|power| power == whole)
                .filter(|&more| more > 0 && a.bits() > 1)?;
            Some(([a, c], steps as u32 + 1))
        })
    }

    /// The steps of its LCG that one call takes.
    pub(crate) fn steps_per_call(&self) -> u32 {
        self.stride.as_ref().map_or(1, |(_, steps)| *steps)
    }

    /// The parts as families whose values are those of the code. `None` if no seed gives those.
    pub(crate) fn families(&self) -> Option<Vec<Family>> {
        let family = |part: &Recurrence| {
            let residues = match &self.seed {
                Some(seed) => part.residues(seed),
                None => leap(
                    part,
                    &part.residues(&self.start),
                    &-BigInt::from(self.lead),
                    &Budget::unlimited(),
                )
                .ok()??,
            };
            match &self.stride {
                Some(([a, c], _)) => Some(Family::Lcg(
                    Lcg::new(a.clone(), c.clone(), part.m.clone())
                        .ok()?
                        .with_seed(residues[0].clone()),
                )),
                None => part.family(&residues),
            }
        };
        self.parts.iter().map(family).collect()
    }

    /// The state `calls` calls after `state`, which is in range. `None` if the residues do not fix it.
    pub(crate) fn state_after(
        &self,
        program: &Program,
        state: &[BigInt],
        calls: &BigUint,
        budget: &Budget,
    ) -> Result<Option<Vec<Number>>, OutOfTime> {
        let from = Self {
            start: state.to_vec(),
            ..self.clone()
        };
        Ok(from
            .after(program, &calls.clone().into(), budget, self.is_redundant())?
            .map(|state| typed(program, &state)))
    }

    /// The state on the cycle `calls` calls after the start. If it `settles`, the last calls are really made.
    fn after(
        &self,
        program: &Program,
        calls: &BigInt,
        budget: &Budget,
        settles: bool,
    ) -> Result<Option<Vec<BigInt>>, OutOfTime> {
        let (mut state, walked) = (self.start.clone(), if settles { SETTLING } else { 0 });
        for part in &self.parts {
            let Some(residues) =
                leap(part, &part.residues(&self.start), &(calls - walked), budget)?
            else {
                return Ok(None);
            };
            let values = match (&part.base, &residues[..]) {
                // The residue 0 stands for two fixed points, and the start is at one of them.
                (Some(_), [packed]) if part.has_own_carry() && packed.is_zero() => continue,
                (Some(b), [packed]) if part.has_own_carry() => vec![packed % b, packed / b],
                _ => residues,
            };
            for (&variable, value) in part.variables.iter().zip(values) {
                state[variable] = (value - &self.ranges[variable].low).mod_floor(&part.m)
                    + &self.ranges[variable].low;
            }
        }
        if settles && self.meeting(program, &state).is_none() {
            return Ok(None);
        }
        let mut machine = Machine::new(&program.without_output(), &typed(program, &state));
        (0..walked).for_each(|_| machine.call());
        Ok(Some(wholes(&machine.state())))
    }
}

/// The residues `calls` calls later, or earlier. `None` if the recurrence cannot step back.
fn leap(
    part: &Recurrence,
    residues: &[BigInt],
    calls: &BigInt,
    budget: &Budget,
) -> Result<Option<Vec<BigInt>>, OutOfTime> {
    let plain = Recurrence {
        base: None,
        ..part.clone()
    };
    let moved = match plain.family(residues) {
        Some(Family::Lcg(lcg)) => lcg
            .signed_leap(calls, budget)
            .ok()
            .map(|leap| vec![leap.step(&lcg.seed)]),
        Some(Family::Mrg(mrg)) => mrg
            .signed_leap(calls, budget)
            .ok()
            .map(|power| mrg.state_after(&power, budget))
            .transpose()?,
        _ => None,
    };
    budget.check()?;
    Ok(moved.map(|residues| residues.into_iter().map(BigInt::from).collect()))
}
