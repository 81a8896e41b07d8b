//! The serial correlation of an LCG over its whole cycle, exactly.

mod progressions;
#[cfg(test)]
mod tests;
mod walk;

use std::ops::RangeInclusive;

use num_bigint::{BigInt, BigUint};
use num_rational::BigRational;
use num_traits::{One, ToPrimitive, Zero};

use super::{Context, Obstacle, period};
use crate::arith::dedekind::{DedekindSum, fraction};
use crate::arith::divisors::are_coprime;
use crate::budget::{Budget, OutOfTime};
use crate::error::{Error, Result};
use crate::generator::{Congruential, Generator, Lcg, Structure};
use progressions::Progressions;
use walk::Walk;

/// A cycle with no closed form is summed up to this length.
pub(crate) const LONGEST_WALK: u64 = 1 << 26;
/// The most lags in one question.
pub(crate) const MAX_LAGS: u64 = 10_000;
/// Beyond this modulus a lag takes nearly as long to print as to find, so the lags get half the time.
const SLOW_TO_PRINT_BITS: u64 = 1024;

/// How each value of an LCG relates to the next. `None` means unknown, or that it does not apply.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Correlation {
    /// Which values `lags` and `descent_probability` are taken over.
    pub scope: Option<Scope>,
    /// The generalised Dedekind sum σ(a, m, c). It needs gcd(a, m) = 1.
    pub sigma: Option<BigRational>,
    /// Theorem K's lower and upper bounds on σ, which hold for every c.
    pub sigma_bounds: Option<[BigRational; 2]>,
    /// The partial quotients of m/a.
    pub partial_quotients: Option<Vec<BigUint>>,
    /// The share of steps that go to a smaller value.
    pub descent_probability: Option<BigRational>,
    /// The correlation at each lag that was asked for.
    pub lags: Vec<Lag>,
    /// The LCG that `sigma` is of: the generator without its unseen bits, or its equivalent.
    pub(crate) lcg: Lcg,
    pub(crate) sum: Option<DedekindSum>,
    pub(crate) shape: Option<Shape>,
    /// The sums behind the first lag's correlation.
    pub(crate) moments: Option<Moments>,
    pub(crate) obstacle: Option<Obstacle>,
}

/// The values that a correlation is taken over.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Scope {
    /// The cycle that the seed reaches.
    Orbit,
    /// Every residue modulo m, because the cycle has no closed form and is too long to sum.
    AllResidues,
}

/// The cyclic serial correlation between values some steps apart.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Lag {
    /// How many steps apart the two values are.
    pub lag: u64,
    /// The correlation. A cycle of one value has none.
    pub exact: Option<BigRational>,
    /// The double that is nearest to `exact`.
    pub value: Option<f64>,
}

/// What the values form, which decides how they are summed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Shape {
    OneValue,
    AllResidues,
    Progression,
    TwoProgressions,
    /// A progression without its one fixed point, as are the non-zero residues of a prime.
    Punctured,
    Walked,
}

/// n, Σx, Σx² and Σxy over the pairs (x, y) of a cycle.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Moments {
    pub(crate) count: BigUint,
    pub(crate) sum: BigUint,
    pub(crate) squares: BigUint,
    pub(crate) products: BigUint,
}

impl Moments {
    fn correlation(&self) -> Option<BigRational> {
        let centre = &self.sum * &self.sum;
        let spread = &self.count * &self.squares - &centre;
        (!spread.is_zero()).then(|| {
            fraction(
                BigInt::from(&self.count * &self.products) - BigInt::from(centre),
                &spread,
            )
        })
    }
}

/// A set of values that a generator permutes.
trait Values {
    fn lcg(&self) -> &Lcg;

    /// The moments of the pairs (x, `leap`(x)), and in how many of them the value falls.
    fn tally(&self, leap: &Lcg, budget: &Budget) -> Result<(Moments, BigUint), OutOfTime>;
}

impl Correlation {
    /// Whether every part was settled in the time allowed.
    pub fn is_complete(&self) -> bool {
        self.obstacle.is_none()
    }

    fn fill(&mut self, generator: &Generator, context: &Context) -> Result<(), OutOfTime> {
        let (Lcg { a, c, m, .. }, budget) = (&self.lcg, &context.budget);
        if are_coprime(a, m) {
            let sum = self
                .sum
                .insert(DedekindSum::new([a, m, c], context.keeps_steps, budget)?);
            (self.sigma, self.sigma_bounds) = (Some(sum.value()), Some(sum.bounds()));
            self.partial_quotients = Some(sum.quotients.clone());
        }
        let Some(values) = self.choose_values(generator, context)? else {
            return Ok(());
        };
        let one_step = values.tally(values.lcg(), budget)?;
        self.descent_probability = Some(fraction(one_step.1.into(), &one_step.0.count));
        let is_slow_to_print = self.lcg.m.bits() > SLOW_TO_PRINT_BITS;
        let budget = &budget.share(if is_slow_to_print { 0.5 } else { 1.0 });
        for Lag { lag, exact, value } in &mut self.lags {
            let moments = match *lag {
                1 => one_step.0.clone(),
                _ => {
                    budget.check()?;
                    let leap = values.lcg().leap(&(*lag).into(), budget)?;
                    values.tally(&leap, budget)?.0
                }
            };
            *exact = moments.correlation();
            *value = exact.as_ref().and_then(ToPrimitive::to_f64);
            self.moments.get_or_insert(moments);
        }
        Ok(())
    }

    /// Sets the scope and the shape. `None` if there is no way to sum.
    fn choose_values(
        &mut self,
        generator: &Generator,
        context: &Context,
    ) -> Result<Option<Box<dyn Values>>, OutOfTime> {
        let (lcg, budget) = (&self.lcg, &context.budget);
        let on_cycle = lcg.on_cycle(budget)?;
        let dropped_bits = generator
            .structure()
            .window()
            .map_or(0, |window| window.low);
        let mut chosen = |scope, shape, values: Box<dyn Values>| {
            (self.scope, self.shape) = (Some(scope), Some(shape));
            Ok(Some(values))
        };
        let walk = |lcg, length| Walk {
            lcg,
            length,
            dropped_bits,
        };
        let r = lcg.cycle_modulus();
        if r.is_one() {
            return chosen(Scope::Orbit, Shape::OneValue, Box::new(walk(on_cycle, 1)));
        }
        let core = progressions::core(&on_cycle, &r);
        if dropped_bits == 0
            && let Some(values) = Progressions::of_cycle(&core, budget)?
        {
            let shape = match values.offsets.len() {
                1 if r == lcg.m => Shape::AllResidues,
                1 => Shape::Progression,
                _ => Shape::TwoProgressions,
            };
            return chosen(Scope::Orbit, shape, Box::new(values));
        }

        let period = match generator.structure().own_lcg() {
            Some(_) => period::lcg::of(lcg, context),
            None => period::of(generator, context).map_err(|_| OutOfTime)?,
        };
        let all_but_one = period
            .known
            .reaches(&(&r - 1u32))
            .filter(|_| dropped_bits == 0);
        if all_but_one == Some(true) {
            return chosen(
                Scope::Orbit,
                Shape::Punctured,
                Box::new(Progressions::punctured(&core)),
            );
        }
        if let Some(length) = period
            .state_length
            .as_ref()
            .and_then(ToPrimitive::to_u64)
            .filter(|&length| length <= LONGEST_WALK)
        {
            let lcg = if dropped_bits == 0 { core } else { on_cycle };
            return chosen(Scope::Orbit, Shape::Walked, Box::new(walk(lcg, length)));
        }
        if period.known.divisor <= LONGEST_WALK.into() || all_but_one.is_none() {
            self.obstacle = period.obstacle;
        }
        if !are_coprime(&lcg.a, &lcg.m) {
            return Ok(None);
        }
        chosen(
            Scope::AllResidues,
            Shape::AllResidues,
            Box::new(Progressions::whole(lcg)),
        )
    }
}

pub(crate) fn of(
    generator: &Generator,
    lags: RangeInclusive<u64>,
    context: &Context,
) -> Result<Correlation> {
    generator.refuse_overflow("exact correlation")?;
    let lcg = match generator.structure() {
        Structure::Lcg(view @ (Congruential::Own(_) | Congruential::Sum(_))) => view.visible().ok(),
        _ => None,
    };
    let Some(lcg) = lcg else {
        return Err(Error::not_applicable(
            "the exact correlation needs an LCG, or a combination of LCGs with coprime moduli",
        )
        .hint("`lcgscope test` measures it, with the option `only` set to autocorrelation"));
    };
    if lags.is_empty() || *lags.start() == 0 {
        return Err(Error::invalid("the lags must rise from 1 or more"));
    }
    if lags.end() - lags.start() >= MAX_LAGS {
        return Err(Error::limit("the number of lags", "10,000"));
    }
    let mut correlation = Correlation {
        scope: None,
        sigma: None,
        sigma_bounds: None,
        partial_quotients: None,
        descent_probability: None,
        lags: lags
            .map(|lag| Lag {
                lag,
                exact: None,
                value: None,
            })
            .collect(),
        lcg,
        sum: None,
        shape: None,
        moments: None,
        obstacle: None,
    };
    if correlation.fill(generator, context).is_err() {
        correlation.obstacle.get_or_insert(Obstacle::Arithmetic);
    }
    Ok(correlation)
}
