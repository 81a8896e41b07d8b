//! A generator as linear recurrences, so that a relation between its values is a lattice vector.

use num_bigint::{BigInt, BigUint};
use num_traits::{One, Zero};

use crate::arith::modular::{gcd, lcm};
use crate::arith::polynomial::{GeneralRing, Polynomial, QuotientRing};
use crate::arith::real::log2;
use crate::budget::{Budget, OutOfTime};
use crate::generator::{Congruential, Generator, Lcg, Matrix, Mrg, Recurrent, Structure};
use crate::lattice::DualLattice;

/// What stands for the value at one place: the same sum of these is 0 in every coordinate just
/// when that sum of the values is constant along the cycle.
pub(super) type Residue = Vec<BigUint>;

pub(super) struct Linear {
    parts: Vec<Part>,
    /// A matrix generator has no parts. Its places are steps, and their residues are whole states.
    matrix: Option<Matrix>,
    /// The lcm of the parts' moduli.
    pub(super) modulus: BigUint,
    /// log₂ of the number of states.
    pub(super) state_bits: f64,
}

struct Part {
    recurrence: Mrg,
    /// Whether every seed is meant, and not the recurrence's own.
    is_generic: bool,
}

impl Part {
    /// The differences of an LCG's cycle are multiplied by a at each step.
    fn of_lcg(lcg: &Lcg) -> Self {
        let r = lcg.cycle_modulus();
        Self {
            recurrence: Mrg::new(&[(1, lcg.a.clone().into())].into(), r)
                .expect("one value is within the limit of a state"),
            is_generic: true,
        }
    }

    /// The sequence from a place where any tail has ended.
    fn start(&self, ring: &GeneralRing, budget: &Budget) -> Result<Polynomial, OutOfTime> {
        let mrg = &self.recurrence;
        if self.is_generic {
            return Ok(ring.one());
        }
        let longest_tail = mrg.order() as u64 * mrg.m.bits();
        let power = ring.power(&ring.x(), &longest_tail.into(), budget)?;
        ring.product(&ring.sequence(&mrg.seed), &power, budget)
    }
}

impl Linear {
    /// `None` if the generator is not linear.
    pub(super) fn of(generator: &Generator) -> Option<Self> {
        let all = match generator.structure() {
            Structure::Lcg(view) => match (view.visible(), view) {
                (Ok(lcg), _) => vec![Part::of_lcg(&lcg)],
                (Err(_), Congruential::Sum(sum)) => sum.lcgs().map(Part::of_lcg).collect(),
                (Err(_), _) => return None,
            },
            Structure::Recurrences(view) => {
                let is_generic = matches!(view, Recurrent::Bitwise(_));
                let part = |recurrence| Part {
                    recurrence,
                    is_generic,
                };
                view.visible().into_iter().map(part).collect()
            }
            Structure::Matrix(matrix) => {
                return Some(Self {
                    parts: Vec::new(),
                    matrix: Some(matrix.clone()),
                    modulus: matrix.m.clone(),
                    state_bits: matrix.order() as f64 * log2(&matrix.m),
                });
            }
            Structure::Opaque => return None,
        };
        let (mut parts, mut modulus, mut state_bits) = (Vec::<Part>::new(), BigUint::one(), 0.0);
        for part in all.into_iter().filter(|part| !part.recurrence.m.is_one()) {
            let Mrg { taps, m, .. } = &part.recurrence;
            let repeats = |other: &Part| other.recurrence.taps == *taps && other.recurrence.m == *m;
            if !parts.iter().any(repeats) {
                state_bits += part.recurrence.order() as f64 * log2(m);
            }
            modulus = lcm(&modulus, m);
            parts.push(part);
        }
        Some(Self {
            parts,
            matrix: None,
            modulus,
            state_bits,
        })
    }

    /// How many coordinates a residue has.
    pub(super) fn order(&self) -> usize {
        let parts = self.parts.iter().map(|part| part.recurrence.order());
        parts.chain(self.matrix.iter().map(Matrix::order)).sum()
    }

    /// For each j, the residues of `counts[j]` successive places from j·`spacing` on.
    pub(super) fn runs(
        &self,
        spacing: &BigUint,
        counts: &[usize],
        budget: &Budget,
    ) -> Result<Vec<Vec<Residue>>, OutOfTime> {
        let mut runs: Vec<_> = counts
            .iter()
            .map(|&count| vec![Residue::new(); count])
            .collect();
        if let Some(matrix) = &self.matrix {
            let longest_tail = matrix.order() as u64 * matrix.m.bits();
            let powers = matrix.powers(&[longest_tail.into(), spacing.clone()], budget)?;
            let mut first = matrix.after(&powers[0], &matrix.seed, budget)?;
            for run in &mut runs {
                for (residue, state) in run
                    .iter_mut()
                    .zip(matrix.starting_at(first.clone()).states())
                {
                    budget.check()?;
                    *residue = state;
                }
                first = matrix.after(&powers[1], &first, budget)?;
            }
        }
        for part in &self.parts {
            let (ring, scale) = (part.recurrence.ring(), &self.modulus / &part.recurrence.m);
            let leap = ring.power(&ring.x(), spacing, budget)?;
            let mut first = part.start(&ring, budget)?;
            for run in &mut runs {
                let mut sequence = first.clone();
                for residue in run {
                    budget.check()?;
                    residue.extend(sequence.iter().map(|coordinate| coordinate * &scale));
                    sequence = ring.times_x(&sequence);
                }
                first = ring.product(&first, &leap, budget)?;
            }
        }
        Ok(runs)
    }

    /// The relations among these places. `are_evenly_spaced` allows a quicker method.
    pub(super) fn lattice(&self, places: &[&Residue], are_evenly_spaced: bool) -> DualLattice {
        match (&places[0][..], &places[1][..]) {
            ([one], [multiplier]) if are_evenly_spaced && one.is_one() => {
                DualLattice::of_multiplier(multiplier, &self.modulus)
            }
            _ => DualLattice::of_residues(
                places.iter().map(|&place| place.clone()).collect(),
                &self.modulus,
            ),
        }
    }

    /// The largest divisor of the modulus for which Σ u·place is 0.
    pub(super) fn holds_modulo(&self, terms: &[(&BigInt, &Residue)]) -> BigUint {
        let mut divisor = self.modulus.clone();
        for j in 0..self.order() {
            let products = terms
                .iter()
                .map(|(u, place)| *u * BigInt::from(place[j].clone()));
            let sum = products.sum::<BigInt>();
            if !sum.is_zero() && !divisor.is_one() {
                divisor = gcd(&divisor, sum.magnitude());
            }
        }
        divisor
    }
}
