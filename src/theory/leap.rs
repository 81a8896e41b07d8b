//! The map that takes K steps of a linear generator at once, and the state that it leads to.

use num_bigint::{BigInt, BigUint};
use num_traits::ToPrimitive;

use crate::arith::polynomial::Polynomial;
use crate::budget::{Budget, OutOfTime};
use crate::error::{Error, Result};
use crate::generator::{Carry, Congruential, Generator, Gfsr, Lcg, Mrg, Recurrent, Structure};

/// The map that takes K steps.
#[derive(Clone, Debug, Default)]
pub(crate) struct Leap {
    /// K steps of the generator, or of its equivalent LCG.
    pub(crate) lcg: Option<Lcg>,
    /// K steps of each part of a combination.
    pub(crate) parts: Vec<Lcg>,
    /// For each MRG, or a matrix's states, the b_i with x_(n+K) = Σ b_i x_(n+i) over 0 ≤ i < k.
    pub(crate) recurrences: Vec<Polynomial>,
}

pub(crate) fn of(generator: &Generator, steps: &BigInt, budget: &Budget) -> Result<Leap> {
    let of_lcg = |lcg: &Lcg| lcg.signed_leap(steps, budget);
    let of_mrg = |mrg: &Mrg| mrg.signed_leap(steps, budget);
    let mut leap = Leap::default();
    match generator.structure() {
        Structure::Lcg(Congruential::Sum(sum)) => {
            leap.parts = sum.lcgs().map(of_lcg).collect::<Result<_>>()?;
            leap.lcg = sum.equivalent().as_ref().map(of_lcg).transpose()?;
        }
        Structure::Lcg(view) => leap.lcg = Some(of_lcg(&view.equivalent()?)?),
        Structure::Recurrences(view) => {
            leap.recurrences = view.parts().iter().map(of_mrg).collect::<Result<_>>()?;
        }
        Structure::Matrix(matrix) => leap.recurrences = vec![matrix.signed_power(steps, budget)?],
        Structure::Opaque => {
            generator.refuse_overflow("jump")?;
            return Err(Error::not_applicable(format!(
                "no LCG takes many steps of {} at once",
                generator.kind()
            ))
            .hint("`lcgscope generate` with the option `skip` set to K gives the values from step K on"));
        }
    }
    Ok(leap)
}

/// The values in the order of a seed. `leap` is the map that takes `steps` steps of `generator`, from any seed.
pub(crate) fn state_after(
    generator: &Generator,
    steps: &BigInt,
    leap: &Leap,
    budget: &Budget,
) -> Result<Vec<BigInt>, OutOfTime> {
    let moved = |(leap, lcg): (&Lcg, &Lcg)| leap.step(&lcg.seed);
    let lcgs = generator.structure().lcgs();
    let values: Vec<BigUint> = match generator.structure() {
        Structure::Lcg(view) => match (view, &leap.lcg) {
            (Congruential::Sum(_), _) => leap.parts.iter().zip(lcgs).map(moved).collect(),
            (Congruential::Digit(carry), Some(leap)) => {
                return of_carry(carry, steps, leap, budget);
            }
            (_, lcg) => lcg.iter().zip(lcgs).map(moved).collect(),
        },
        Structure::Recurrences(Recurrent::Bitwise(gfsr)) => {
            of_register(gfsr, &leap.recurrences[0], budget)?
        }
        Structure::Recurrences(view) => {
            let parts = view.parts().into_iter().zip(&leap.recurrences);
            let states = parts.map(|(mrg, power)| mrg.state_after(power, budget));
            states.collect::<Result<Vec<_>, _>>()?.concat()
        }
        Structure::Matrix(matrix) => matrix.after(&leap.recurrences[0], &matrix.seed, budget)?,
        Structure::Opaque => unreachable!("an opaque generator has no leap"),
    };
    Ok(values.into_iter().map(Into::into).collect())
}

/// The xor of the states j steps on, for each x^j in `power`.
fn of_register(
    gfsr: &Gfsr,
    power: &Polynomial,
    budget: &Budget,
) -> Result<Vec<BigUint>, OutOfTime> {
    let mut words = gfsr.words.clone();
    let mut state = vec![0; words.len()];
    for (j, coefficient) in power.iter().enumerate() {
        budget.check()?;
        if coefficient.bit(0) {
            for (sum, word) in state.iter_mut().zip(&words[j..]) {
                *sum ^= word;
            }
        }
        words.push(words[j] ^ words[j + gfsr.q]);
    }
    Ok(state.into_iter().map(BigUint::from).collect())
}

/// A step back has several answers; this is the one on the cycle.
fn of_carry(
    carry: &Carry,
    steps: &BigInt,
    leap: &Lcg,
    budget: &Budget,
) -> Result<Vec<BigInt>, OutOfTime> {
    let residue = carry.residue_times(&leap.a);
    let mut state = carry.on_cycle(&residue, budget)?;
    // The seed's own digits stay until they are dropped, even if they are not on the cycle.
    if let Some(kept) = steps.to_usize().and_then(|n| carry.digits.get(n..)) {
        state.digits[..kept.len()].clone_from_slice(kept);
        state.fit_carry(&residue);
    }
    let digits = state.digits.into_iter().map(Into::into);
    Ok(digits.chain([state.carry]).collect())
}
