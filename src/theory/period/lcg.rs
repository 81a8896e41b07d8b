//! The period of an LCG.
//!
//! Successive differences are d, ad, a²d, ..., so the period is the least n for which r divides
//! 1 + a + ... + a^(n−1), with r as in [`Lcg::cycle_modulus`]. On the primes of r that divide a − 1
//! that is r's own part, which needs no factoring. On the others it is the order of a.

use num_bigint::BigUint;
use num_integer::Integer;
use num_traits::{One, Zero};

use super::{Condition, Period, Working};
use crate::arith::divisors::{coprime_part, nilpotency, power_of_two, valuation};
use crate::arith::modular::gcd;
use crate::arith::order::Bracket;
use crate::arith::units::{UnitOrder, carmichael};
use crate::generator::{Lcg, Window};
use crate::theory::{Certainty, Context, Obstacle};

/// How a multiplier acts modulo m, from which the period of any seed follows.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Dynamics {
    pub(crate) lcg: Lcg,
    /// m′, the largest divisor of m that is coprime to a.
    pub(crate) invertible: BigUint,
    /// The part of m′ whose primes divide a − 1.
    pub(crate) unipotent: BigUint,
    /// The order of a modulo the rest of m′.
    pub(crate) order: UnitOrder,
}

impl Dynamics {
    pub(super) fn new(lcg: &Lcg, context: &Context) -> Self {
        let invertible = coprime_part(&lcg.m, &lcg.a);
        let rest = coprime_part(&invertible, &lcg.a_minus_one());
        let order = UnitOrder::new(
            &lcg.a,
            context.factor(&rest),
            context.factorer,
            &context.budget,
        );
        Self {
            lcg: lcg.clone(),
            unipotent: &invertible / rest,
            invertible,
            order,
        }
    }

    /// The period of a seed with this r.
    pub(crate) fn period(&self, r: &BigUint) -> Bracket {
        let shared = gcd(r, &self.unipotent);
        let mut rest = r / &shared;
        let mut period = Bracket::exact(unipotent_period(&self.lcg.a, &shared));
        for local in &self.order.locals {
            let exponent = valuation(&rest, &local.prime, local.exponent);
            if exponent > 0 {
                rest /= local.prime.pow(exponent);
                period = period.lcm(&local.modulo_power(exponent));
            }
        }
        if rest.is_one() {
            period
        } else {
            period.lcm(&Bracket::unknown())
        }
    }
}

/// The s with 2^s ‖ a + 1, if a ≡ 3 mod 4: the period stays 2 up to r = 2^s. Otherwise `None`.
pub(super) fn twos_of_successor(a: &BigUint) -> Option<u64> {
    Some(a.trailing_ones()).filter(|&twos| twos >= 2)
}

/// The period for an r whose primes all divide a − 1.
pub(crate) fn unipotent_period(a: &BigUint, r: &BigUint) -> BigUint {
    let twos = r.trailing_zeros().unwrap_or(0);
    r >> twos_of_successor(a).map_or(0, |s| s.min(twos).saturating_sub(1))
}

/// Hull and Dobell's theorem: whether one cycle holds every residue.
pub(crate) fn visits_every_residue(lcg: &Lcg) -> bool {
    !hull_dobell(lcg).iter().any(Condition::fails)
}

fn hull_dobell(lcg: &Lcg) -> Vec<Condition> {
    let four = BigUint::from(4u32);
    vec![
        Condition::CoprimeIncrement {
            gcd: gcd(&lcg.c, &lcg.m),
        },
        Condition::PrimesDivide {
            missed: coprime_part(&lcg.m, &lcg.a_minus_one()),
        },
        Condition::FourDivides {
            divides_m: lcg.m.is_multiple_of(&four),
            divides_a_minus_one: (&lcg.a % four).is_one(),
        },
    ]
}

/// The period of some bits of the state. 2^(high+1) must divide m.
pub(super) fn window_period(lcg: &Lcg, Window { low, high }: Window) -> BigUint {
    let cut = lcg.modulo(&power_of_two(high + 1));
    let period = unipotent_period(&cut.a, &cut.cycle_modulus());
    // In any longer cycle, half a turn flips the top bit, so the window has the state's period.
    let hides_a_swap = period == 2u32.into() && &cut.seed >> low == cut.step(&cut.seed) >> low;
    if hides_a_swap { BigUint::one() } else { period }
}

/// The period from this seed, with its conditions.
pub(crate) fn of(lcg: &Lcg, context: &Context) -> Period {
    let dynamics = Dynamics::new(lcg, context);
    let known = dynamics.period(&lcg.cycle_modulus());
    let factors = lcg.c.is_zero().then(|| context.factor(&lcg.m));
    let maximum = factors
        .as_ref()
        .map_or_else(|| Some(lcg.m.clone()), carmichael);
    let mut period = Period::new(known, maximum, || {
        let others = factors.iter().flat_map(|factors| factors.primes.keys());
        let others = others.filter(|&prime| !dynamics.order.modulus.primes.contains_key(prime));
        Certainty::proved_if(
            dynamics.order.is_proved(context.factorer, &context.budget) && context.proves(others),
        )
    });
    if lcg.c.is_zero() {
        let order = dynamics.period(&lcg.clone().with_seed(1).cycle_modulus());
        let is_unit = dynamics.invertible == lcg.m;
        period.conditions = vec![
            Condition::CoprimeMultiplier {
                gcd: gcd(&lcg.a, &lcg.m),
            },
            Condition::CoprimeSeed {
                gcd: gcd(&lcg.seed, &lcg.m),
            },
            Condition::MaximalOrder {
                order: order.value().filter(|_| is_unit).cloned(),
                holds: match &period.maximum {
                    _ if !is_unit => Some(false),
                    Some(maximum) => order.reaches(maximum),
                    None => None,
                },
            },
        ];
    } else {
        period.conditions = hull_dobell(lcg);
        period.is_maximal = Some(!period.conditions.iter().any(Condition::fails));
    }
    if period.state_length.is_none() || period.maximum.is_none() {
        period.obstacle = Some(Obstacle::among(
            dynamics.order.obstacle().into_iter().chain(&factors),
        ));
    }
    if let Some(window) = lcg.window {
        period.length = Some(window_period(lcg, window));
    }
    period.tail = Some(lcg.tail());
    period.potency = nilpotency(&lcg.a_minus_one(), &lcg.m);
    period.working = Working::Lcg(Box::new(dynamics));
    period
}
