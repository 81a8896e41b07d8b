//! Which lattice a generator's tuples lie on.

use std::iter::successors;

use num_bigint::{BigInt, BigUint};
use num_traits::One;

use super::planes::Tuples;

use crate::arith::divisors::Remainders;
use crate::arith::polynomial::{Polynomial, QuotientRing};
use crate::budget::{Budget, OutOfTime};
use crate::error::{Error, Result};
use crate::generator::{
    Congruential, Generator, LatticeRule, Lcg, Matrix, Mrg, Structure, no_equivalent,
};

/// Which values of the sequence make up a tuple.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) enum Positions {
    #[default]
    Successive,
    /// Successive values of the generator that takes this many steps at once.
    Lag(BigUint),
    /// The values at these distances from any one value. There are from 2 to 48.
    Indices(Vec<BigUint>),
}

/// The dual lattice: the integer vectors u that satisfy a congruence modulo `modulus`.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Subject {
    pub(crate) modulus: BigUint,
    pub(crate) congruence: Congruence,
    /// Why the modulus is what it is; `None` if it is simply that of an MRG or a carry generator.
    pub(crate) rule: Option<LatticeRule>,
    tuples: Tuples,
    /// Each part's modulus and order.
    parts: Vec<(BigUint, usize)>,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Congruence {
    /// Σ u_i a^i ≡ 0.
    Powers(BigUint),
    /// Σ u_i r_i ≡ 0 in every coordinate.
    Residues(Vec<Vec<BigUint>>),
    /// The time ran out while it was being set up.
    Unknown,
}

/// The residues r_0, r_1, ... of every place, without end.
pub(crate) type Residues = Box<dyn Iterator<Item = Vec<BigUint>> + Send>;

impl Subject {
    /// The lattice's modulus, and the residue of each place from 0 on. The dual lattice of any set
    /// of places is the u with Σ u_i r_i ≡ 0 in every coordinate.
    pub(crate) fn residues(generator: &Generator, budget: &Budget) -> Result<(BigUint, Residues)> {
        match generator.structure() {
            Structure::Lcg(_) => {
                let subject = Self::new(generator, &Positions::Successive, 1, budget)?;
                let (Congruence::Powers(a), m) = (subject.congruence, subject.modulus.clone())
                else {
                    return Err(OutOfTime.into());
                };
                let powers = successors(Some(BigUint::one() % &m), move |x| Some(x * &a % &m));
                Ok((subject.modulus, Box::new(powers.map(|power| vec![power]))))
            }
            Structure::Recurrences(view) => {
                let mrgs = view.visible();
                let remainders =
                    Remainders::new(mrgs.iter().map(|mrg| &mrg.m)).ok_or_else(no_equivalent)?;
                let rings: Vec<_> = mrgs.iter().map(Mrg::ring).collect();
                let ones: Vec<_> = rings.iter().map(QuotientRing::one).collect();
                let powers = successors(Some(ones), move |powers| {
                    let pairs = rings.iter().zip(powers);
                    Some(pairs.map(|(ring, power)| ring.times_x(power)).collect())
                });
                let modulus = remainders.product.clone();
                let residue = move |parts: Vec<_>| combined(&remainders, &Vec::from_iter(&parts));
                Ok((modulus, Box::new(powers.map(residue))))
            }
            Structure::Matrix(matrix) => {
                Ok((matrix.m.clone(), Box::new(matrix.clone().into_rows())))
            }
            Structure::Opaque => Err(no_lattice(generator)),
        }
    }

    /// The generator's lattice at these positions, for dimensions up to `top`.
    pub(super) fn new(
        generator: &Generator,
        positions: &Positions,
        top: usize,
        budget: &Budget,
    ) -> Result<Self> {
        match generator.structure() {
            Structure::Lcg(view) => {
                // A carry generator is tested on its whole modulus, whatever the seed.
                let is_whole = matches!(view, Congruential::Digit(_));
                Ok(Self::of_lcg(
                    &view.visible()?,
                    is_whole,
                    positions,
                    top,
                    budget,
                )?)
            }
            Structure::Recurrences(view) => Self::of_mrgs(&view.visible(), positions, top, budget),
            Structure::Matrix(matrix) => Ok(Self::of_matrix(matrix, positions, top, budget)),
            Structure::Opaque => Err(no_lattice(generator)),
        }
    }

    /// `is_whole` asks for the lattice of all states, and not that of the seed's cycle.
    fn of_lcg(
        lcg: &Lcg,
        is_whole: bool,
        positions: &Positions,
        top: usize,
        budget: &Budget,
    ) -> Result<Self, OutOfTime> {
        let leap = match positions {
            Positions::Lag(lag) if !lag.is_one() => Some(lcg.leap(lag, budget)?),
            _ => None,
        };
        let lcg = leap.as_ref().unwrap_or(lcg);
        let (modulus, rule) = (leap.is_some() || !is_whole)
            .then(|| lcg.lattice_modulus())
            .unzip();
        let modulus = modulus.unwrap_or_else(|| lcg.m.clone());
        let cycle = || match rule {
            Some(LatticeRule::Confined) => lcg.on_cycle(budget),
            _ => Ok(lcg.clone()),
        };
        let describe = || {
            let (cycle, rule) = (cycle()?, rule.unwrap_or(LatticeRule::Whole));
            let Positions::Indices(indices) = positions else {
                let run = |x: &BigUint| {
                    successors(Some(x.clone()), |x| Some(lcg.step(x)))
                        .take(top)
                        .collect()
                };
                return Ok((
                    Congruence::Powers(&lcg.a % &modulus),
                    Tuples::of_cycle(&cycle, rule, &modulus, run),
                ));
            };
            let leaps = indices[..top].iter().map(|index| lcg.leap(index, budget));
            let leaps = leaps.collect::<Result<Vec<_>, _>>()?;
            let tuple = |x: &BigUint| leaps.iter().map(|leap| leap.step(x)).collect();
            let residues = leaps.iter().map(|leap| vec![&leap.a % &modulus]);
            Ok((
                Congruence::Residues(residues.collect()),
                Tuples::of_cycle(&cycle, rule, &modulus, tuple),
            ))
        };
        let (congruence, tuples) = describe()
            .unwrap_or_else(|OutOfTime| (Congruence::Unknown, Tuples::through_origin(&modulus, 0)));
        Ok(Self {
            parts: vec![(modulus.clone(), 1)],
            modulus,
            congruence,
            rule,
            tuples,
        })
    }

    fn of_mrgs(mrgs: &[Mrg], positions: &Positions, top: usize, budget: &Budget) -> Result<Self> {
        let remainders =
            Remainders::new(mrgs.iter().map(|mrg| &mrg.m)).ok_or_else(no_equivalent)?;
        let residues = || {
            let parts = mrgs
                .iter()
                .map(|mrg| powers_of_x(mrg, positions, top, budget))
                .collect::<Result<Vec<_>, _>>()?;
            let at = |i: usize| {
                combined(
                    &remainders,
                    &parts.iter().map(|part| &part[i]).collect::<Vec<_>>(),
                )
            };
            (0..top)
                .map(|i| budget.check().map(|()| at(i)))
                .collect::<Result<_, _>>()
        };
        Ok(Self {
            congruence: residues().map_or(Congruence::Unknown, Congruence::Residues),
            tuples: Tuples::through_origin(&remainders.product, 0),
            modulus: remainders.product,
            rule: None,
            parts: mrgs
                .iter()
                .map(|mrg| (mrg.m.clone(), mrg.order()))
                .collect(),
        })
    }

    /// A matrix's tuples start at the first coordinate of a state, so the positions are places.
    fn of_matrix(matrix: &Matrix, positions: &Positions, top: usize, budget: &Budget) -> Self {
        let place = |i: usize| match positions {
            Positions::Successive => i.into(),
            Positions::Lag(lag) => lag * i,
            Positions::Indices(indices) => indices[i].clone(),
        };
        let rows = matrix.rows_at(&(0..top).map(place).collect::<Vec<_>>(), budget);
        Self {
            modulus: matrix.m.clone(),
            congruence: rows.map_or(Congruence::Unknown, Congruence::Residues),
            rule: None,
            tuples: Tuples::through_origin(&matrix.m, 0),
            parts: vec![(matrix.m.clone(), matrix.order())],
        }
    }

    /// How many planes normal to `u` the tuples can lie on, and whether they are two families.
    pub(super) fn planes(&self, u: &[BigInt]) -> (BigUint, bool) {
        self.tuples.planes(u)
    }

    /// Whether every t-tuple can occur, as it can up to a recurrence's order.
    pub(super) fn is_free(&self, t: usize) -> bool {
        self.parts.iter().all(|(_, order)| t <= *order)
    }

    /// How many t-tuples there can be, for t = 1, 2, ...: L for an LCG, and m^k for an MRG once t
    /// reaches k.
    pub(super) fn volumes(&self) -> impl Iterator<Item = BigUint> {
        (1..).scan(BigUint::one(), |volume, t| {
            self.parts
                .iter()
                .filter(|(_, order)| t <= *order)
                .for_each(|(m, _)| *volume *= m);
            Some(volume.clone())
        })
    }
}

/// The residue modulo the product of the parts' moduli, from that of each part.
fn combined(remainders: &Remainders, parts: &[&Polynomial]) -> Vec<BigUint> {
    let order = parts.iter().map(|part| part.len()).max().unwrap_or(1);
    let zero = BigUint::ZERO;
    (0..order)
        .map(|j| remainders.combine(parts.iter().map(|part| part.get(j).unwrap_or(&zero))))
        .collect()
}

/// x^i modulo the characteristic polynomial, for the first `count` positions i.
fn powers_of_x(
    mrg: &Mrg,
    positions: &Positions,
    count: usize,
    budget: &Budget,
) -> Result<Vec<Polynomial>, OutOfTime> {
    let ring = mrg.ring();
    let power = |exponent| ring.power(&ring.x(), exponent, budget);
    let leap = match positions {
        Positions::Indices(indices) => return indices[..count].iter().map(power).collect(),
        Positions::Lag(lag) => Some(power(lag)?),
        Positions::Successive => None,
    };
    let mut powers = vec![ring.one()];
    while let Some(last) = powers.last().filter(|_| powers.len() < count) {
        budget.check()?;
        powers.push(leap.as_ref().map_or_else(
            || Ok(ring.times_x(last)),
            |leap| ring.product(last, leap, budget),
        )?);
    }
    Ok(powers)
}

/// The error for a generator whose structure is opaque.
pub(super) fn no_lattice(generator: &Generator) -> Error {
    generator
        .refuse_overflow("lattice")
        .err()
        .unwrap_or_else(|| {
            let kind = generator.kind();
            Error::not_applicable(format!("the spectral test does not apply to {kind}"))
                .hint("`lcgscope test` examines its output, and `lcgscope period` its period")
        })
}
