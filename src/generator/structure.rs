//! The one view of a family that `theory` and `report` use: what it is, as mathematics.

use num_bigint::BigUint;

use super::{Carry, Combination, CombinedMrg, Form, Gfsr, Lcg, Matrix, Mrg, Window};
use crate::error::{Error, Result};

/// The linear structure behind a generator's output, if it has one.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Structure<'a> {
    Lcg(Congruential<'a>),
    Recurrences(Recurrent<'a>),
    Matrix(&'a Matrix),
    /// The generator can be run, but it has no lattice, jump or equivalent.
    Opaque,
}

/// How the output comes from an LCG.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Congruential<'a> {
    /// The output is the LCG's state, or a window of it.
    Own(&'a Lcg),
    /// The output is a sum of LCGs, for which one LCG stands if their moduli are coprime.
    Sum(&'a Combination),
    /// The output is the leading digit of the LCG's x/m.
    Digit(&'a Carry),
}

/// How the output comes from linear recurrences.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Recurrent<'a> {
    /// The output is the recurrence's newest value, or a window of it.
    Own(&'a Mrg),
    Sum(&'a CombinedMrg),
    /// Each bit of the output follows the same recurrence modulo 2.
    Bitwise(&'a Gfsr),
}

pub(crate) fn no_equivalent() -> Error {
    Error::not_applicable(
        "the parts' moduli share a factor, so no single generator stands for them",
    )
    .hint("`lcgscope period` and `lcgscope test` still apply")
}

impl Congruential<'_> {
    /// The one LCG that stands for the generator. A sum may have none, and a carry generator's
    /// may be too large.
    pub(crate) fn equivalent(self) -> Result<Lcg> {
        match self {
            Self::Own(lcg) => Ok(lcg.clone()),
            Self::Sum(sum) => sum.equivalent().ok_or_else(no_equivalent),
            Self::Digit(carry) => carry.equivalent(),
        }
    }

    /// [`Self::equivalent`] without the high bits of state that never reach the output.
    pub(crate) fn visible(self) -> Result<Lcg> {
        match self {
            Self::Own(lcg) => Ok(lcg.visible()),
            Self::Sum(_) | Self::Digit(_) => self.equivalent(),
        }
    }
}

impl Recurrent<'_> {
    /// The recurrences, each with its whole state.
    pub(crate) fn parts(self) -> Vec<Mrg> {
        match self {
            Self::Own(mrg) => vec![mrg.clone()],
            Self::Sum(sum) => sum.mrgs().cloned().collect(),
            Self::Bitwise(gfsr) => vec![gfsr.column(0)],
        }
    }

    /// [`Self::parts`] without the high bits of state that never reach the output.
    pub(crate) fn visible(self) -> Vec<Mrg> {
        match self {
            Self::Own(mrg) => vec![mrg.visible()],
            Self::Sum(_) | Self::Bitwise(_) => self.parts(),
        }
    }

    /// The one recurrence that stands for the visible parts. `None` if two moduli share a factor.
    pub(crate) fn equivalent(self) -> Option<Mrg> {
        match self {
            Self::Sum(sum) => sum.equivalent(),
            Self::Own(_) | Self::Bitwise(_) => self.visible().pop(),
        }
    }
}

impl<'a> Structure<'a> {
    /// The LCG that the generator is, if it is one as it stands.
    pub(crate) fn own_lcg(self) -> Option<&'a Lcg> {
        match self {
            Self::Lcg(Congruential::Own(lcg)) => Some(lcg),
            _ => None,
        }
    }

    pub(crate) fn carry(self) -> Option<&'a Carry> {
        match self {
            Self::Lcg(Congruential::Digit(carry)) => Some(carry),
            _ => None,
        }
    }

    pub(crate) fn matrix(self) -> Option<&'a Matrix> {
        match self {
            Self::Matrix(matrix) => Some(matrix),
            _ => None,
        }
    }

    /// The LCGs that are written in the generator's expression: itself, or a sum's parts.
    pub(crate) fn lcgs(self) -> Vec<&'a Lcg> {
        match self {
            Self::Lcg(Congruential::Sum(sum)) => sum.lcgs().collect(),
            _ => Vec::from_iter(self.own_lcg()),
        }
    }

    /// The MRGs that are written in the generator's expression: itself, or a sum's parts.
    pub(crate) fn mrgs(self) -> Vec<&'a Mrg> {
        match self {
            Self::Recurrences(Recurrent::Own(mrg)) => vec![mrg],
            Self::Recurrences(Recurrent::Sum(sum)) => sum.mrgs().collect(),
            _ => Vec::new(),
        }
    }

    /// The moduli of [`Self::lcgs`] or [`Self::mrgs`].
    pub(crate) fn moduli(self) -> Vec<&'a BigUint> {
        let of_lcgs = self.lcgs().into_iter().map(|lcg| &lcg.m);
        let of_mrgs = self.mrgs().into_iter().map(|mrg| &mrg.m);
        of_lcgs.chain(of_mrgs).collect()
    }

    /// If the output is one LCG's or MRG's own state: its modulus, and the window on it, if any.
    pub(crate) fn own_state(self) -> Option<(&'a BigUint, Option<Window>)> {
        match self {
            Self::Lcg(Congruential::Own(Lcg { m, window, .. }))
            | Self::Recurrences(Recurrent::Own(Mrg { m, window, .. })) => Some((m, *window)),
            _ => None,
        }
    }

    pub(crate) fn window(self) -> Option<Window> {
        self.own_state()?.1
    }

    /// How the parts are added, if the generator is a sum of LCGs or of MRGs.
    pub(crate) fn sum_form(self) -> Option<Form> {
        match self {
            Self::Lcg(Congruential::Sum(sum)) => Some(sum.form),
            Self::Recurrences(Recurrent::Sum(_)) => Some(Form::Integer),
            _ => None,
        }
    }

    pub(crate) fn is_sum(self) -> bool {
        self.sum_form().is_some()
    }

    pub(crate) fn is_bitwise(self) -> bool {
        matches!(self, Self::Recurrences(Recurrent::Bitwise(_)))
    }
}
