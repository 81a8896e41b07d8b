//! From the values that a call returns back to clues about its state.
//!
//! The output is computed from one or more slices of the state. Interval arithmetic shows which
//! values of a slice cannot give a value, so bisection finds an interval that holds the rest. No
//! call needs a rule of its own, and arithmetic that is not monotone only makes the clues weaker.

use num_bigint::{BigInt, BigUint};
use num_traits::{One, Zero};

use super::clues::{Clues, Shown};
use super::gauge::Target;
use super::slices::{self, Slice};
use crate::arith::modular::{inverse, residue};
use crate::arith::real::log2;
use crate::budget::{Budget, OutOfTime};
use crate::generator::{Lcg, Model};
use crate::program::affine::{Rigour, Survey};
use crate::program::{Interval, Op, Program, Variable};

/// The most slices of one call that are told apart.
const MOST_SLICES: usize = 4;

/// A program in which some steps are inputs of their own.
pub(super) struct Pinned {
    pub(super) program: Program,
    /// The range of each variable. The pinned steps come last.
    ranges: Vec<Interval>,
    first_pinned: usize,
}

impl Pinned {
    /// `ranges` are those of the variables, and then those of `steps`.
    pub(super) fn new(program: &Program, steps: &[usize], ranges: Vec<Interval>) -> Self {
        let mut pinned = program.clone();
        for &next in steps {
            let step = &mut pinned.steps[next];
            (step.op, step.inputs) = (Op::State(pinned.variables.len()), Vec::new());
            let (name, kind) = (String::new(), step.kind);
            pinned.variables.push(Variable { name, kind, next });
        }
        Self {
            program: pinned,
            ranges,
            first_pinned: program.variables.len(),
        }
    }

    fn may_give(&self, ranges: &[Interval], target: &Target) -> bool {
        let survey = Survey::new(&self.program, ranges, Rigour::AsRun);
        let output = self.program.output.map(|output| &survey.steps[output]);
        output.is_none_or(|output| match (target, output.whole()) {
            (Target::Within(wanted), Some(own)) => !wanted.meet(&own.range).size().is_zero(),
            (Target::Real([low, high]), _) => {
                !(output.ends()[0] > *high || output.ends()[1] < *low)
            }
            _ => true,
        })
    }

    /// An interval that holds each value of the pinned step `which` that can give `target`.
    pub(super) fn hull(
        &self,
        which: usize,
        target: &Target,
        budget: &Budget,
    ) -> Result<Option<Interval>, OutOfTime> {
        let own = self.first_pinned + which;
        // Another step may wrap the sum by its sign alone, as in Java's `nextLong()`, so it is halved.
        let other = (self.first_pinned..self.ranges.len())
            .find(|&other| other != own && matches!(target, Target::Within(_)));
        let may_give = |range: &Interval| {
            let mut ranges = self.ranges.clone();
            ranges[own] = range.clone();
            self.may_give(&ranges, target)
                && other.is_none_or(|other| {
                    let mut parts = halves(&self.ranges[other]).into_iter();
                    parts.any(|half| {
                        ranges[other] = half;
                        ranges[other].size().is_zero() || self.may_give(&ranges, target)
                    })
                })
        };
        let edge = |is_low: bool| {
            let (mut open, mut fuel) = (
                vec![self.ranges[own].clone()],
                4 * self.ranges[own].count().bits() + 16,
            );
            while let Some(range) = open.pop() {
                budget.check()?;
                fuel -= 1;
                if fuel > 0 && !may_give(&range) {
                    continue;
                } else if fuel == 0 || range.low == range.high {
                    return Ok(Some(if is_low { range.low } else { range.high }));
                }
                let [lower, upper] = halves(&range);
                open.extend(if is_low {
                    [upper, lower]
                } else {
                    [lower, upper]
                });
            }
            Ok(None)
        };
        let ends = edge(true)?.zip(edge(false)?);
        Ok(ends.map(|(low, high)| Interval { low, high }))
    }
}

fn halves(range: &Interval) -> [Interval; 2] {
    let middle: BigInt = (&range.low + &range.high) >> 1;
    [
        Interval::new(range.low.clone(), middle.clone()),
        Interval::new(middle + 1, range.high.clone()),
    ]
}

/// Clues about a slice's z, and the step that takes z to the state before the call.
pub(super) struct Tapped {
    pub(super) clues: Clues,
    pub(super) to_state: Lcg,
}

/// What `targets` show of the one LCG of `model`, until `enough` bits are shown. `Err` is the index of a
/// value that the program cannot return.
pub(super) fn tap(
    program: &Program,
    model: &Model,
    targets: &[Target],
    enough: f64,
    budget: &Budget,
) -> Result<Result<Tapped, usize>, OutOfTime> {
    let (lcg, survey) = (
        &model.parts[0],
        Survey::new(program, &model.ranges, Rigour::AsRun),
    );
    let mut found = slices::outermost(program, &survey, lcg, &model.ranges[0]);
    found.truncate(MOST_SLICES);
    let range = |(step, slice): &(usize, Slice)| {
        let own = Interval::new(
            slice.base.clone(),
            &slice.base + (&slice.modulus - 1) / &slice.dropped,
        );
        match survey.steps[*step].whole().map(|whole| &whole.range) {
            Some(range) if slice.divisor.is_some() => range.clone(),
            Some(range) => range.meet(&own),
            None => own,
        }
    };
    let steps = Vec::from_iter(found.iter().map(|(step, _)| *step));
    let ranges = model.ranges.iter().cloned().chain(found.iter().map(range));
    let pinned = Pinned::new(program, &steps, ranges.collect());

    let first = targets
        .iter()
        .position(|target| *target != Target::Any)
        .unwrap_or(0);
    let mut best = (0.0, None);
    for (which, (_, slice)) in found.iter().enumerate() {
        let bits = match found.len() {
            1 => f64::MAX,
            _ => pinned
                .hull(which, &targets[first], budget)?
                .map_or(f64::MAX, |hull| bits(slice, &hull)),
        };
        if bits > best.0 {
            best = (bits, Some((which, slice.clone())));
        }
    }
    let Some((which, slice)) = best.1 else {
        let whole = Slice {
            factor: BigInt::one(),
            offset: BigInt::ZERO,
            modulus: lcg.m.clone(),
            dropped: BigInt::one(),
            base: BigInt::ZERO,
            divisor: None,
        };
        return Ok(Ok(tapped(&whole, model, Vec::new())));
    };
    let (mut hulls, mut shown) = (Vec::<Option<Interval>>::new(), 0.0);
    for (index, target) in targets.iter().enumerate() {
        let hull = match targets[..index]
            .iter()
            .position(|earlier| earlier == target)
        {
            _ if shown >= enough => break,
            _ if *target == Target::Any => None,
            Some(earlier) => hulls[earlier].clone(),
            None => match pinned.hull(which, target, budget)? {
                Some(hull) => Some(hull).filter(|hull| bits(&slice, hull) > 0.0),
                None => return Ok(Err(index)),
            },
        };
        shown += hull.as_ref().map_or(0.0, |hull| bits(&slice, hull));
        hulls.push(hull);
    }
    Ok(Ok(tapped(&slice, model, hulls)))
}

/// How many bits of the state it shows that `slice` is in `hull`.
fn bits(slice: &Slice, hull: &Interval) -> f64 {
    match &slice.divisor {
        Some(n) if hull.size().is_one() => log2(n.magnitude()),
        Some(_) => 0.0,
        None => log2(slice.modulus.magnitude()) - log2(&(hull.size() * slice.dropped.magnitude())),
    }
}

fn tapped(slice: &Slice, model: &Model, hulls: Vec<Option<Interval>>) -> Tapped {
    let Slice {
        factor,
        offset,
        dropped,
        base,
        ..
    } = slice;
    let (m, lcg) = (slice.modulus.magnitude(), &model.parts[0]);
    let affine = |a: &BigInt, c: BigInt| Lcg::of_residues(residue(a, m), residue(&c, m), m.clone());
    let shown = match &slice.divisor {
        Some(n) => {
            let rest = |hull: Interval| -> BigUint { residue(&(hull.low - base), n.magnitude()) };
            Shown::Remainders {
                n: n.magnitude().clone(),
                dropped: dropped.magnitude().clone(),
                rests: hulls.into_iter().map(|hull| hull.map(rest)).collect(),
            }
        }
        None => {
            let states = |hull: Interval| {
                let high: BigInt = ((hull.high - base + 1u32) * dropped).min(slice.modulus.clone());
                Interval::new((hull.low - base) * dropped, high - 1)
            };
            Shown::Intervals(hulls.into_iter().map(|hull| hull.map(states)).collect())
        }
    };
    let back = BigInt::from(inverse(&residue(factor, m), m).unwrap_or_default());
    Tapped {
        clues: Clues::new(
            affine(lcg.a(), factor * &lcg.c + offset - lcg.a() * offset),
            shown,
            false,
        ),
        to_state: affine(&back, -&back * offset),
    }
}
