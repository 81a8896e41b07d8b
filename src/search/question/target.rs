//! What a search chooses among, and the generator and the lattice that a candidate's key stands for.

use std::sync::Arc;

use num_bigint::{BigInt, BigUint};

use super::{Kind, Question};
use crate::budget::Budget;
use crate::generator::{Generator, Lcg};
use crate::search::template::Template;
use crate::theory::merit::Divisor;

/// The generators to choose among.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Target {
    Multipliers(Lcgs),
    Template(Arc<Template>),
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Lcgs {
    pub(crate) modulus: BigUint,
    pub(crate) kind: Kind,
}

impl Question {
    pub(crate) fn lcgs(&self) -> Option<&Lcgs> {
        match &self.target {
            Target::Multipliers(lcgs) => Some(lcgs),
            Target::Template(_) => None,
        }
    }

    pub(crate) fn template_of(&self) -> Option<&Template> {
        match &self.target {
            Target::Multipliers(_) => None,
            Target::Template(template) => Some(template),
        }
    }

    /// The order of the recurrence that a candidate's lattice comes from.
    pub(in crate::search) fn order(&self) -> usize {
        self.template_of().map_or(1, Template::order)
    }

    /// No candidate has more tuples than a number of this many bits.
    pub(in crate::search) fn volume_bits(&self) -> u64 {
        match &self.target {
            Target::Multipliers(lcgs) => lcgs.modulus.bits(),
            Target::Template(template) => template.volume_bits(),
        }
    }

    /// The length that scores 1 in dimension `t`, for a candidate with this lattice modulus.
    pub(in crate::search) fn divisor(&self, t: usize, modulus: &BigUint) -> Divisor {
        let volume = (self.template_of()).map(|template| template.volume(modulus, t));
        (self.scoring).divisor(t, modulus, volume.unwrap_or_else(|| modulus.clone()))
    }

    pub(crate) fn parameters(&self, key: &BigUint) -> Vec<BigInt> {
        match &self.target {
            Target::Multipliers(_) => vec![key.clone().into()],
            Target::Template(template) => template.parameters(key),
        }
    }

    /// The candidate that has this key.
    pub(crate) fn generator(&self, key: &BigUint) -> Generator {
        match &self.target {
            Target::Multipliers(lcgs) => lcgs.generator(key).into(),
            Target::Template(template) => {
                (template.member(&template.parameters(key))).expect("a candidate is a generator")
            }
        }
    }

    pub(in crate::search) fn lattice_modulus(&self, key: &BigUint, lag: u32) -> BigUint {
        match self.template_of().filter(|template| template.order() > 1) {
            Some(template) => template.parts.iter().map(|part| &part.modulus).product(),
            None => self.lattice(key, lag).1,
        }
    }

    /// For order 1, the multiplier and the modulus of the lattice of every `lag`-th value.
    pub(in crate::search) fn lattice(&self, key: &BigUint, lag: u32) -> (BigUint, BigUint) {
        let mut generator = match &self.target {
            Target::Multipliers(lcgs) => lcgs.generator(key),
            Target::Template(template) => {
                return (template.lattice(&template.parameters(key)))
                    .expect("a candidate has a lattice");
            }
        };
        if lag > 1 {
            generator = generator
                .leap(&lag.into(), &Budget::unlimited())
                .expect("there is no deadline");
        }
        let (modulus, _) = generator.lattice_modulus();
        (generator.multiplier() % &modulus, modulus)
    }
}

impl Lcgs {
    fn generator(&self, a: &BigUint) -> Lcg {
        self.kind.lcg(a.clone(), self.modulus.clone())
    }
}
