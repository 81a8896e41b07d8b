//! Periods. Only non-linear generators and code that overflows are walked; all the others have a theory.

mod carry;
mod coded;
mod combination;
mod cycles;
pub(crate) mod graph;
pub(crate) mod lcg;
mod matrix;
mod mrg;
mod output;
mod routine;
#[cfg(test)]
mod tests;

use std::collections::BTreeSet;

use num_bigint::BigUint;
use num_traits::One;

use super::{Certainty, Context, Obstacle};
use crate::arith::cycle::{Walk, find_cycle};
use crate::arith::order::Bracket;
use crate::arith::polynomial::LocalPeriod;
use crate::arith::word::{Word, steps_per_check, with_word};
use crate::budget::Budget;
use crate::error::Result;
use crate::generator::{Departure, Family, Generator, Nonlinear};
pub use cycles::Cycles;
#[cfg(feature = "report")]
pub(crate) use cycles::MAX_LENGTHS;
pub(crate) use cycles::in_full as of_lcg;
use graph::Graph;
use output::Output;

/// How many of the output's low bits have their period listed.
const LOW_BITS: u64 = 16;

/// How long a generator runs before it repeats. `None` means unknown, or that it does not apply.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Period {
    /// The period of the output, from this seed.
    pub length: Option<BigUint>,
    /// The period of the state. It is a multiple of `length`, and longer if the output ignores
    /// some bits or a combination's parts cancel. For a matrix with k rows it counts steps of k
    /// values, as `tail` and `maximum` do, so `length` is up to k times as large.
    pub state_length: Option<BigUint>,
    /// How many steps the state takes to enter its cycle.
    pub tail: Option<u64>,
    /// The longest period that a generator of this form and modulus can have.
    pub maximum: Option<BigUint>,
    /// Whether `state_length` is the maximum. It can be known when the length is not.
    pub is_maximal: Option<bool>,
    /// For an LCG, the least s such that m divides (a − 1)^s.
    pub potency: Option<u64>,
    /// For an LCG, the cycles over all seeds by rising length; `None` past 1,000 lengths.
    pub cycles: Option<Vec<Cycles>>,
    /// For an LCG, the least 16 states that map to themselves.
    pub fixed_points: Option<Vec<BigUint>>,
    /// What `length` and `maximum` rest on.
    pub certainty: Option<Certainty>,
    /// For code whose [`Arithmetic`](crate::Arithmetic) overflows, the first n at which its state
    /// differs from the LCG's.
    pub departs_at: Option<u64>,
    pub(crate) departure: Option<Departure>,
    /// What is known of `state_length`.
    pub(crate) known: Bracket,
    /// How many values one step gives.
    pub(crate) width: usize,
    /// Whether a divisor of the state's period need not divide the output's.
    pub(crate) hides_state: bool,
    /// Whether the output is code that the reader could not follow, or a call that may draw again, so
    /// that the verdict is the state's.
    pub(crate) is_of_state_only: bool,
    pub(crate) conditions: Vec<Condition>,
    /// The periods of the output's lowest 1, 2, ... bits.
    pub(crate) low_bits: Vec<BigUint>,
    /// Every state with its successor, if that was asked for; `Some(None)` if there are too many.
    pub(crate) graph: Option<Option<Box<Graph>>>,
    pub(crate) working: Working,
    pub(crate) obstacle: Option<Obstacle>,
}

/// One condition for the maximal period, with its witness.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Condition {
    /// Hull and Dobell's first: c is coprime to m.
    CoprimeIncrement {
        gcd: BigUint,
    },
    /// Their second: every prime of m divides a − 1. `missed` is the part of m coprime to a − 1.
    PrimesDivide {
        missed: BigUint,
    },
    /// Their third: 4 divides a − 1 if it divides m.
    FourDivides {
        divides_m: bool,
        divides_a_minus_one: bool,
    },
    CoprimeMultiplier {
        gcd: BigUint,
    },
    CoprimeSeed {
        gcd: BigUint,
    },
    /// The order of a is λ(m).
    MaximalOrder {
        order: Option<BigUint>,
        holds: Option<bool>,
    },
    /// The characteristic polynomial is primitive modulo a prime.
    PrimitivePolynomial {
        prime: BigUint,
        holds: Option<bool>,
    },
    /// The polynomial is irreducible, which is all that a determinant of 1 allows.
    IrreduciblePolynomial {
        prime: BigUint,
        holds: bool,
    },
    /// Some value of the seed is not a multiple of the prime.
    LiveSeed {
        prime: BigUint,
        holds: bool,
    },
}

impl Condition {
    pub(crate) fn holds(&self) -> Option<bool> {
        match self {
            Self::CoprimeIncrement { gcd: excess }
            | Self::PrimesDivide { missed: excess }
            | Self::CoprimeMultiplier { gcd: excess }
            | Self::CoprimeSeed { gcd: excess } => Some(*excess == 1u32.into()),
            Self::FourDivides {
                divides_m,
                divides_a_minus_one,
            } => Some(!divides_m || *divides_a_minus_one),
            Self::MaximalOrder { holds, .. } | Self::PrimitivePolynomial { holds, .. } => *holds,
            Self::IrreduciblePolynomial { holds, .. } | Self::LiveSeed { holds, .. } => {
                Some(*holds)
            }
        }
    }

    pub(crate) fn fails(&self) -> bool {
        self.holds() == Some(false)
    }
}

/// How the period was found.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Working {
    Quoted,
    Walked {
        steps: u64,
    },
    Lcg(Box<lcg::Dynamics>),
    /// `power` is the largest k that makes b a k-th power.
    Carry {
        dynamics: Box<lcg::Dynamics>,
        carmichael: Option<BigUint>,
        power: Option<u32>,
    },
    /// The state changes sign at each step, and its size has this period.
    Alternating(Box<Period>),
    Recurrence(Vec<LocalPeriod>),
    /// `unavoidable` is the factor that the parts' maxima cannot help sharing.
    Combination {
        parts: Vec<Period>,
        unavoidable: Option<BigUint>,
    },
}

impl Period {
    /// Whether every part was settled in the time allowed.
    pub fn is_complete(&self) -> bool {
        self.obstacle.is_none()
    }

    /// Every cycle, each from its least state, in the order of those states. `None` unless the
    /// questions were [`with_cycles`](crate::Questions::with_cycles) and m is at most 65,536.
    pub fn orbits(&self) -> Option<&[Vec<u32>]> {
        self.graph().map(|graph| &graph.cycles[..])
    }

    /// Beside [`Self::orbits`], a path from each state that no state leads to. A path's last state
    /// is the first that lies on a cycle or on an earlier path.
    pub fn tails(&self) -> Option<&[Vec<u32>]> {
        self.graph().map(|graph| &graph.tails[..])
    }

    pub(crate) fn graph(&self) -> Option<&Graph> {
        self.graph.as_ref()?.as_deref()
    }

    /// `certainty` is asked for only if there is a length to be certain of.
    fn new(
        known: Bracket,
        maximum: Option<BigUint>,
        certainty: impl FnOnce() -> Certainty,
    ) -> Self {
        let length = known.value().cloned();
        Self {
            certainty: length.is_some().then(certainty),
            is_maximal: maximum.as_ref().and_then(|maximum| known.reaches(maximum)),
            state_length: length.clone(),
            length,
            tail: Some(0),
            maximum,
            potency: None,
            departs_at: None,
            departure: None,
            cycles: None,
            fixed_points: None,
            width: 1,
            hides_state: false,
            is_of_state_only: false,
            known,
            conditions: Vec::new(),
            low_bits: Vec::new(),
            graph: None,
            working: Working::Quoted,
            obstacle: None,
        }
    }

    /// What is known of `length`.
    pub(crate) fn of_output(&self) -> Bracket {
        match &self.length {
            Some(length) => Bracket::exact(length.clone()),
            None if self.is_of_state_only => Bracket::unknown(),
            None if self.width > 1 => Bracket {
                divisor: self.known.divisor.clone(),
                multiple: self.known.multiple.as_ref().map(|most| most * self.width),
            },
            None if self.hides_state || self.state_length.is_some() => Bracket {
                multiple: self.known.multiple.clone().filter(|most| !most.is_one()),
                ..Bracket::unknown()
            },
            None => self.known.clone(),
        }
    }

    /// [`Self::of_output`], counted in steps.
    pub(crate) fn in_steps(&self) -> Bracket {
        match self.width {
            1 if !self.is_of_state_only => self.of_output(),
            _ => self.known.clone(),
        }
    }

    /// Whether the output's period is under half the maximum.
    pub(crate) fn is_under_half(&self) -> Option<bool> {
        let (maximum, known) = (self.maximum.as_ref()?, self.in_steps());
        if 2u32 * known.divisor >= *maximum {
            return Some(false);
        }
        (2u32 * known.multiple? < *maximum).then_some(true)
    }

    /// The primes that the state's period was worked out from.
    pub(crate) fn primes(&self) -> BTreeSet<&BigUint> {
        match &self.working {
            Working::Lcg(dynamics) | Working::Carry { dynamics, .. } => {
                dynamics.order.primes().collect()
            }
            Working::Recurrence(locals) => {
                let multiples = locals.iter().filter_map(|local| local.multiple.as_ref());
                let of_modulus = locals.iter().map(|local| &local.prime);
                (multiples
                    .flat_map(|multiple| multiple.primes.keys())
                    .chain(of_modulus))
                .collect()
            }
            Working::Alternating(size) => size.primes(),
            Working::Combination { parts, .. } => parts.iter().flat_map(Self::primes).collect(),
            Working::Quoted | Working::Walked { .. } => BTreeSet::new(),
        }
    }

    /// For an LCG whose period is maximal but short of m: how many states it visits, and m.
    pub(crate) fn short_of_modulus<'a>(
        &'a self,
        generator: &'a Generator,
    ) -> Option<(&'a BigUint, &'a BigUint)> {
        let (length, m) = (
            self.state_length.as_ref()?,
            &generator.structure().own_lcg()?.m,
        );
        // A call of several steps passes through states that its period does not count.
        let model = generator
            .routine()
            .and_then(|routine| routine.model.as_ref());
        let counts_steps = model.is_none_or(|model| model.steps_per_call() == 1);
        (counts_steps && length < m && self.is_maximal == Some(true)).then_some((length, m))
    }

    /// The periods of a combination's parts; none for any other generator.
    pub(crate) fn parts(&self) -> &[Period] {
        match &self.working {
            Working::Combination { parts, .. } => parts,
            _ => &[],
        }
    }
}

pub(crate) fn of(generator: &Generator, context: &Context) -> Result<Period> {
    match generator.routine() {
        Some(routine) => routine::of(generator, routine, context, of_family),
        None => of_family(&generator.family, context),
    }
}

fn of_family(family: &Family, context: &Context) -> Result<Period> {
    Ok(match family {
        Family::Routine(routine) => {
            routine::of(&Generator::new(family.clone()), routine, context, of_family)?
        }
        Family::Lcg(lcg) => of_lcg(lcg, context),
        Family::Coded(coded) => coded::of(coded, context),
        Family::Combination(combination) => {
            let parts = combination.lcgs().map(|part| (1, lcg::of(part, context)));
            Output::of_sum(family)?.settle(combination::of(parts), context)
        }
        Family::Mrg(mrg) => mrg::in_full(mrg, context),
        Family::CombinedMrg(combined) => {
            let parts = combined
                .mrgs()
                .map(|part| (part.order(), mrg::of(part, context)));
            Output::of_sum(family)?.settle(combination::of(parts), context)
        }
        Family::Carry(carry) => carry::of(carry, context)?,
        Family::CombinedCarry(sum) => {
            let parts = sum.carries().map(|part| Ok((1, carry::of(part, context)?)));
            let parts = parts.collect::<Result<Vec<_>>>()?.into_iter();
            Output::of_sum(family)?.settle(combination::of(parts), context)
        }
        Family::Matrix(matrix) => matrix::of(matrix, context),
        Family::Gfsr(gfsr) => mrg::of_columns(gfsr, context),
        Family::Nonlinear(nonlinear) => {
            walked(with_word!(&nonlinear.m, walk(nonlinear, &context.budget)))
        }
        Family::Published(published) => {
            let period = published.form.period();
            Period::new(Bracket::exact(period.clone()), Some(period), || {
                Certainty::Published
            })
        }
    })
}

/// Whether the output can repeat sooner than the state.
pub(crate) fn may_hide_state(generator: &Generator) -> bool {
    match &*generator.running() {
        Family::Routine(_) => true,
        Family::Lcg(lcg) => lcg.window.is_some(),
        Family::Coded(coded) => coded.ideal.window.is_some(),
        Family::Mrg(mrg) => mrg.window.is_some(),
        Family::Combination(_)
        | Family::CombinedMrg(_)
        | Family::CombinedCarry(_)
        | Family::Matrix(_) => true,
        Family::Carry(_) | Family::Gfsr(_) | Family::Nonlinear(_) | Family::Published(_) => false,
    }
}

fn walk<W: Word>(generator: &Nonlinear, budget: &Budget) -> Walk {
    let (start, step) = generator.recurrence::<W>();
    find_cycle(&start, step, steps_per_check(&generator.m), budget)
}

fn walked(walk: Walk) -> Period {
    let (length, tail, steps) = (walk.length, walk.tail, walk.steps);
    let known = length.map_or_else(Bracket::unknown, |length| Bracket::exact(length.into()));
    Period {
        tail,
        working: Working::Walked { steps },
        obstacle: tail.is_none().then_some(Obstacle::Walking { steps }),
        ..Period::new(known, None, || Certainty::Proved)
    }
}
