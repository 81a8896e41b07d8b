//! How many steps take one state of an LCG to another.
//!
//! With d = x₁ − x₀, n steps add d(1 + a + ... + a^(n−1)). Modulo a − 1 that sum is n, and modulo
//! any other prime it gives a^n, a discrete logarithm. Each such digit of n leaves the same question
//! for the generator that takes a whole multiple of steps at once, on a smaller modulus. So the
//! digits agree with each other, across the primes of m and the parts of a combination.

#[cfg(test)]
mod tests;

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::{One, Zero};

use super::{Context, Obstacle, Obstacles};
use crate::arith::divisors::coprime_part;
use crate::arith::factor::Factorization;
use crate::arith::logarithm::logarithm;
use crate::arith::modular::{gcd, inverse, residue};
use crate::arith::units::LocalOrder;
use crate::budget::{Activity, Budget, OutOfTime};
use crate::error::{Error, Result};
use crate::generator::{Generator, Lcg};
use crate::notation::{abridged, compact, counted};

/// How far apart two states of a generator are.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Distance {
    /// The first state, one value a part.
    pub from: Vec<BigUint>,
    /// The second state, one value a part.
    pub to: Vec<BigUint>,
    /// Whether the run from the first state ever holds the second. `None` if the time ran out.
    pub is_reachable: Option<bool>,
    /// The least number of steps from the first state to the second.
    pub steps: Option<BigUint>,
    /// The least number of steps from the second state to the first, if there is such a way and it
    /// is known.
    pub steps_back: Option<BigUint>,
    /// The length of the cycle, if the second state is reached on it.
    pub period: Option<BigUint>,
    /// How many steps the first state takes to enter its cycle.
    pub tail: u64,
    /// The same as [`Self::is_complete()`].
    pub is_complete: bool,
    pub(crate) generator: Generator,
    pub(crate) shows_steps: bool,
    pub(crate) barrier: Option<Barrier>,
    pub(crate) digits: Vec<Digit>,
    pub(crate) obstacle: Option<Obstacle>,
}

/// Why the second state is never reached.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Barrier {
    /// The second state lies this many steps before its cycle, and not on the first state's tail.
    OffTail { tail: u64 },
    /// At the steps that the digits allow, this part is always `held` modulo `modulus`.
    Class {
        part: usize,
        modulus: BigUint,
        held: BigUint,
        wanted: BigUint,
    },
    /// `target` is no power of `base` modulo `prime`.
    NoPower {
        part: usize,
        prime: BigUint,
        /// Whether `prime` was proved to be one.
        is_proved: bool,
        base: BigUint,
        target: BigUint,
        order: BigUint,
    },
}

/// With n = offset + stride·k from the digits before, k ≡ `value` mod `radix`.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Digit {
    pub(crate) part: usize,
    pub(crate) equation: Equation,
    pub(crate) value: BigUint,
    pub(crate) radix: BigUint,
    /// With this digit, n ≡ `offset` mod `stride`.
    pub(crate) offset: BigUint,
    pub(crate) stride: BigUint,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Equation {
    /// `factor`·k ≡ `target` modulo the radix.
    Linear { factor: BigUint, target: BigUint },
    /// `base`^k ≡ `target` mod `prime`.
    Power {
        base: BigUint,
        target: BigUint,
        prime: BigUint,
    },
}

enum Stop {
    Barred(Box<Barrier>),
    Unfinished(Obstacle),
}

impl From<Barrier> for Stop {
    fn from(barrier: Barrier) -> Self {
        Self::Barred(Box::new(barrier))
    }
}

impl From<OutOfTime> for Stop {
    fn from(_: OutOfTime) -> Self {
        Self::Unfinished(Obstacle::Arithmetic)
    }
}

impl Distance {
    /// Whether everything was settled in the time allowed.
    pub fn is_complete(&self) -> bool {
        self.is_complete
    }

    pub(crate) fn obstacles(&self) -> Obstacles {
        Obstacle::of_sections([("distance", self.obstacle.clone())])
    }
}

pub(crate) fn of(
    generator: &Generator,
    from: &[BigInt],
    to: &[BigInt],
    context: &Context,
) -> Result<Distance> {
    let parts = parts(generator)?;
    let from = seeded(&parts, from, "the first state")?;
    let to = seeded(&parts, to, "the second state")?;
    let mut distance = one_way(generator, &from, &to, context);
    if let Some(Barrier::OffTail { .. }) = distance.barrier {
        let back = one_way(generator, &to, &from, context);
        (distance.steps_back, distance.obstacle) = (back.steps, back.obstacle);
    }
    distance.is_complete = distance.obstacle.is_none();
    Ok(distance)
}

fn parts(generator: &Generator) -> Result<Vec<Lcg>> {
    generator.refuse_overflow("distances to compute")?;
    match generator.structure().lcgs() {
        lcgs if !lcgs.is_empty() => Ok(lcgs.into_iter().cloned().collect()),
        _ => Err(Error::not_applicable(format!(
            "distances are found for LCGs and their combinations, and this generator is of the kind `{}`",
            generator.kind()
        ))),
    }
}

fn seeded(parts: &[Lcg], state: &[BigInt], what: &str) -> Result<Vec<Lcg>> {
    if state.len() != parts.len() {
        return Err(Error::invalid(format!(
            "{what} has {}, but this generator has {}",
            counted(state.len(), "value"),
            counted(parts.len(), "part")
        ))
        .hint("give one value a part, with commas between them"));
    }
    let seed = |(lcg, value): (&Lcg, &BigInt)| {
        let reduced = residue(value, &lcg.m);
        if BigInt::from(reduced.clone()) == *value {
            return Ok(lcg.clone().with_seed(reduced));
        }
        let [value, m, reduced] = [value.to_string(), compact(&lcg.m), reduced.to_string()]
            .map(|number| abridged(number, 40));
        Err(Error::invalid(format!(
            "{what} is out of range: {value} is not at least 0 and below the modulus {m}"
        ))
        .hint(format!("modulo m it is {reduced}")))
    };
    parts.iter().zip(state).map(seed).collect()
}

fn one_way(generator: &Generator, from: &[Lcg], to: &[Lcg], context: &Context) -> Distance {
    let seeds = |parts: &[Lcg]| parts.iter().map(|lcg| lcg.seed.clone()).collect();
    let mut distance = Distance {
        from: seeds(from),
        to: seeds(to),
        is_reachable: None,
        steps: None,
        steps_back: None,
        period: None,
        tail: longest_tail(from),
        is_complete: false,
        generator: generator.clone(),
        shows_steps: context.keeps_steps,
        barrier: None,
        digits: Vec::new(),
        obstacle: None,
    };
    let steps = match longest_tail(to) {
        _ if from == to => Ok(BigUint::zero()),
        0 => on_cycle(from, to, &mut distance, context),
        tail => on_tail(from, to, tail, &context.budget),
    };
    let steps = match steps {
        Err(Stop::Unfinished(obstacle @ Obstacle::Factoring(_))) => {
            walked(from, to, &context.budget).map_err(|OutOfTime| Stop::Unfinished(obstacle))
        }
        steps => steps,
    };
    match steps {
        Ok(steps) => {
            let cycle = distance.period.as_ref().filter(|_| distance.tail == 0);
            distance.steps_back = match cycle {
                Some(period) => Some(period - &steps),
                None => steps.is_zero().then(BigUint::zero),
            };
            (distance.is_reachable, distance.steps) = (Some(true), Some(steps));
        }
        Err(Stop::Barred(barrier)) => {
            (distance.is_reachable, distance.barrier) = (Some(false), Some(*barrier));
        }
        Err(Stop::Unfinished(obstacle)) => distance.obstacle = Some(obstacle),
    }
    distance
}

fn longest_tail(parts: &[Lcg]) -> u64 {
    parts.iter().map(Lcg::tail).max().unwrap_or(0)
}

/// Each step shortens the tail by one, so only one n can be right.
fn on_tail(from: &[Lcg], to: &[Lcg], tail: u64, budget: &Budget) -> Result<BigUint, Stop> {
    let steps = longest_tail(from).checked_sub(tail);
    let steps = BigUint::from(steps.ok_or(Barrier::OffTail { tail })?);
    for (start, end) in from.iter().zip(to) {
        if start.leap(&steps, budget)?.step(&start.seed) != end.seed {
            return Err(Barrier::OffTail { tail }.into());
        }
    }
    Ok(steps)
}

/// Finds the distance step by step, which is all that is left if factoring fails.
fn walked(from: &[Lcg], to: &[Lcg], budget: &Budget) -> Result<BigUint, OutOfTime> {
    let (mut parts, mut steps) = (from.to_vec(), 0u64);
    while parts != to {
        budget.check()?;
        if steps % (1 << 16) == 0 {
            budget.announce(Activity::Walking { steps });
        }
        for lcg in &mut parts {
            lcg.seed = lcg.step(&lcg.seed);
        }
        steps += 1;
    }
    Ok(steps.into())
}

fn on_cycle(
    from: &[Lcg],
    to: &[Lcg],
    distance: &mut Distance,
    context: &Context,
) -> Result<BigUint, Stop> {
    let mut search = Search {
        offset: BigUint::zero(),
        stride: BigUint::one(),
        digits: &mut distance.digits,
        context,
    };
    for (part, (start, end)) in from.iter().zip(to).enumerate() {
        // Modulo the primes of a, every cycle is the one fixed point.
        let invertible = coprime_part(&start.m, &start.a);
        if !invertible.is_one() {
            search.add_part(part, &start.modulo(&invertible), &(&end.seed % &invertible))?;
        }
    }
    let Search { offset, stride, .. } = search;
    let tail = BigUint::from(distance.tail);
    let steps = (offset + &stride - &tail % &stride) % &stride + tail;
    distance.period = Some(stride);
    Ok(steps)
}

/// The steps n ≡ `offset` mod `stride` that are not yet ruled out.
struct Search<'a> {
    offset: BigUint,
    stride: BigUint,
    digits: &'a mut Vec<Digit>,
    context: &'a Context<'a>,
}

impl Search<'_> {
    /// `lcg`'s multiplier is a unit.
    fn add_part(&mut self, part: usize, lcg: &Lcg, goal: &BigUint) -> Result<(), Stop> {
        let budget = &self.context.budget;
        let narrowed = |lcg: &Lcg, offset: &BigUint, stride: &BigUint| {
            let seed = lcg.leap(offset, budget)?.step(&lcg.seed);
            lcg.leap(stride, budget).map(|leap| leap.with_seed(seed))
        };
        let mut lcg = narrowed(lcg, &self.offset, &self.stride)?;
        let mut factors = None;
        loop {
            let (difference, gap) = (lcg.first_difference(), (goal + &lcg.m - &lcg.seed) % &lcg.m);
            let fixed = gcd(&difference, &lcg.m);
            if !gap.is_multiple_of(&fixed) {
                return Err(Stop::from(Barrier::Class {
                    part,
                    held: &lcg.seed % &fixed,
                    wanted: goal % &fixed,
                    modulus: fixed,
                }));
            }
            let moving = &lcg.m / &fixed;
            if moving.is_one() {
                return Ok(());
            }
            // factor·(1 + a + ... + a^(k−1)) ≡ target modulo `moving`, where factor is a unit.
            let (factor, target) = (difference / &fixed, gap / &fixed);
            let sum_modulo =
                |n: &BigUint| &target * inverse(&(&factor % n), n).unwrap_or_default() % n;
            let shared = gcd(&lcg.a_minus_one(), &moving);
            let is_last = shared == moving;
            let (equation, value, radix) = if shared.is_one() {
                let factors = factors.get_or_insert_with(|| self.context.factor(&moving));
                let prime = factors.primes.keys().find(|&p| moving.is_multiple_of(p));
                let prime = prime.ok_or_else(|| unfactored(factors))?;
                let power = (lcg.a_minus_one() * sum_modulo(prime) + 1u32) % prime;
                self.exponent(part, &lcg.a % prime, power, prime.clone())?
            } else {
                let equation = Equation::Linear {
                    factor: &factor % &shared,
                    target: &target % &shared,
                };
                (equation, sum_modulo(&shared), shared)
            };
            self.offset += &self.stride * &value;
            self.stride *= &radix;
            if !is_last {
                lcg = narrowed(&lcg, &value, &radix)?;
            }
            self.digits.push(Digit {
                part,
                equation,
                value,
                radix,
                offset: self.offset.clone(),
                stride: self.stride.clone(),
            });
            if is_last {
                return Ok(());
            }
        }
    }

    /// The k with `base`^k ≡ `target` mod `prime`, and the order of `base`.
    fn exponent(
        &self,
        part: usize,
        base: BigUint,
        target: BigUint,
        prime: BigUint,
    ) -> Result<(Equation, BigUint, BigUint), Stop> {
        let Context {
            factorer, budget, ..
        } = self.context;
        let local = LocalOrder::new(&base, &prime, 1, factorer, budget);
        let order = local.base.bracket.value().cloned();
        let order = order.ok_or_else(|| unfactored(&local.below))?;
        let tests = local.base.tests.iter().filter(|test| test.needed > 0);
        let powers = Vec::from_iter(tests.map(|test| (test.prime.clone(), test.needed)));
        match logarithm(&base, &target, &prime, &powers, budget)? {
            Some(k) => {
                let equation = Equation::Power {
                    base,
                    target,
                    prime,
                };
                Ok((equation, k, order))
            }
            None => Err(Stop::from(Barrier::NoPower {
                part,
                is_proved: self.context.proves([&prime].into_iter()),
                prime,
                base,
                target,
                order,
            })),
        }
    }
}

fn unfactored(factors: &Factorization) -> Stop {
    Stop::Unfinished(Obstacle::among([factors]))
}
