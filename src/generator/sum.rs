//! Adding generators up, and taking a sum apart.

use num_bigint::BigUint;

use super::{Combination, CombinedCarry, CombinedMrg, Family, Form, Part};
use crate::error::{Error, Result};
use crate::limits::MAX_PARTS;

/// The parts as one family's values, if `pick` finds one in each.
fn all<G: Clone>(parts: &[Part<Family>], pick: fn(&Family) -> Option<&G>) -> Option<Vec<Part<G>>> {
    let picked = |part: &Part<Family>| Some(part.with(pick(&part.generator)?.clone()));
    parts.iter().map(picked).collect()
}

fn each<G: Clone>(parts: &[Part<G>], family: fn(G) -> Family) -> Vec<Part<Family>> {
    let wrapped = |part: &Part<G>| part.with(family(part.generator.clone()));
    parts.iter().map(wrapped).collect()
}

impl Family {
    pub(crate) fn sum(form: Form, parts: &[Part<Self>]) -> Result<Self> {
        if parts.is_empty() {
            Err(Error::invalid("a combination needs a part"))
        } else if parts.len() > MAX_PARTS {
            Err(Error::limit("the number of parts", MAX_PARTS))
        } else if parts.iter().any(|part| !part.generator.parts().is_empty()) {
            Err(Error::invalid("a combination cannot be a part of another")
                .hint("write out its own parts, which `lcgscope period` shows"))
        } else if let Some(parts) = all(parts, |part| part.structure().own_lcg()) {
            Combination::new(form, parts).map(Self::Combination)
        } else if form == Form::Fraction {
            Err(Error::invalid("every part of frac(...) must be an LCG"))
        } else if let Some(parts) = all(parts, |part| part.structure().mrgs().pop()) {
            CombinedMrg::new(parts).map(Self::CombinedMrg)
        } else if let Some(parts) = all(parts, |part| part.structure().carry()) {
            Ok(Self::CombinedCarry(CombinedCarry { parts }))
        } else {
            Err(Error::invalid(
                "the parts of a sum must be all LCGs or all MRGs, or all have a carry",
            ))
        }
    }

    /// The parts of a sum, with their signs. Any other generator has none.
    pub(crate) fn parts(&self) -> Vec<Part<Self>> {
        match self {
            Self::Combination(sum) => each(&sum.parts, Self::Lcg),
            Self::CombinedMrg(sum) => each(&sum.parts, Self::Mrg),
            Self::CombinedCarry(sum) => each(&sum.parts, Self::Carry),
            _ => Vec::new(),
        }
    }

    /// The parts of a sum, each with the residue that its output is multiplied by. The sum is
    /// reduced by `modulus`.
    pub(crate) fn weighted_parts(&self, modulus: &BigUint) -> Vec<(Self, BigUint)> {
        let is_fraction = self.structure().sum_form() == Some(Form::Fraction);
        let weighted = |part: Part<Self>| {
            let lcg = part.generator.structure().own_lcg().filter(|_| is_fraction);
            let size = lcg.map_or(1u32.into(), |lcg| modulus / &lcg.m);
            let weight = if part.is_subtracted {
                modulus - size
            } else {
                size
            };
            (part.generator, weight % modulus)
        };
        self.parts().into_iter().map(weighted).collect()
    }

    /// [`Self::parts`], or if this is no sum, itself as the only one.
    pub(crate) fn terms(&self) -> Vec<Part<Self>> {
        match self.parts() {
            parts if parts.is_empty() => vec![Part::added(self.clone())],
            parts => parts,
        }
    }
}
