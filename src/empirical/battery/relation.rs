//! χ² on W_n = Σ u_i·U_(n + at_i) mod 1, for a relation that theory predicts.
//!
//! Each W_n holds one value that no earlier W has, with a whole coefficient. So for random values
//! the W_n are uniform and independent, although their groups overlap. On a family of planes they
//! are constant. The sums are exact, because u can have more bits than a double.

use std::collections::VecDeque;
use std::iter;

use num_bigint::{BigInt, BigUint};
use num_traits::{ToPrimitive, Zero};

use crate::empirical::law::equally_likely;
use crate::empirical::{Draws, Kind, Measure, Method, Settings, divisions};
use crate::error::{Error, Result};

pub(super) const KIND: Kind = Kind {
    name: "relation",
    flaw: "successive values obey a linear relation, so as points they lie on parallel planes",
    statistic: "chi^2",
    is_distance: true,
    build,
};

const USUAL_VALUES: u64 = 1 << 18;
/// The most 32-bit words that the values within a relation's reach may take.
const MAX_WINDOW_WORDS: usize = 1 << 23;

pub(crate) struct Relation {
    /// The positions, rising from 0, each with its coefficient. No coefficient is 0.
    pub(crate) terms: Vec<(usize, BigInt)>,
    /// How many 32-bit words of each value are needed for one exact word of the sum.
    words: usize,
}

impl Relation {
    pub(crate) fn new(terms: impl IntoIterator<Item = (usize, BigInt)>) -> Result<Self> {
        let mut terms: Vec<_> = terms.into_iter().filter(|(_, u)| !u.is_zero()).collect();
        terms.sort();
        let Some(&(first, _)) = terms.first() else {
            return Err(Error::invalid("`u` needs a coefficient that is not 0"));
        };
        if terms.array_windows().any(|[left, right]| left.0 == right.0) {
            return Err(Error::invalid("the positions in `at` must differ"));
        }
        terms
            .iter_mut()
            .for_each(|(position, _)| *position -= first);
        let mut relation = Self { terms, words: 0 };
        relation.words = relation.size().bits().div_ceil(32) as usize + 1;
        if relation.reach() >= MAX_WINDOW_WORDS / relation.words {
            return Err(Error::limit(
                "the reach of this relation",
                MAX_WINDOW_WORDS / relation.words - 1,
            ));
        }
        Ok(relation)
    }

    /// Σ|u_i|.
    pub(crate) fn size(&self) -> BigUint {
        self.terms.iter().map(|(_, u)| u.magnitude()).sum()
    }

    /// The last position.
    pub(crate) fn reach(&self) -> usize {
        self.terms[self.terms.len() - 1].0
    }

    /// The sums W_n, each as a 32-bit fraction: ⌊W_n·2^32⌋.
    pub(in crate::empirical) fn sums(&self, draws: &mut Draws) -> impl Iterator<Item = u32> {
        let mut window = VecDeque::<BigInt>::new();
        iter::from_fn(move || {
            window.pop_front();
            while window.len() <= self.reach() {
                window.push_back(draws.next_fraction(self.words)?.into());
            }
            let sum: BigInt = self
                .terms
                .iter()
                .map(|(position, u)| u * &window[*position])
                .sum();
            ((sum >> (32 * (self.words - 1))) & BigInt::from(u32::MAX)).to_u32()
        })
    }

    pub(in crate::empirical) fn measure(
        sums: impl Iterator<Item = u32>,
        count: u64,
    ) -> Option<Measure> {
        let d = divisions(count as f64 / 8.0, 1, 16);
        equally_likely(
            d,
            sums.map(|sum| ((u64::from(sum) * d as u64) >> 32) as usize),
        )
    }
}

fn build(settings: &mut dyn Settings) -> Result<Method> {
    let Some(coefficients) = settings.integers("u")? else {
        return Err(Error::invalid("relation needs the parameter `u`")
            .hint("give a vector from `lcgscope spectral`, as in relation(u=[9, -6, 1])"));
    };
    let positions: Option<Vec<usize>> = match settings.integers("at")? {
        Some(positions) => positions.iter().map(ToPrimitive::to_usize).collect(),
        None => Some((0..coefficients.len()).collect()),
    };
    let Some(positions) = positions.filter(|positions| positions.len() == coefficients.len())
    else {
        return Err(
            Error::invalid("`at` needs one position, 0 or more, for each coefficient")
                .hint("write relation(u=[1, -1, 1], at=[0, 14, 24])"),
        );
    };
    let relation = Relation::new(positions.into_iter().zip(coefficients))?;
    let reach = relation.reach() as u64;
    let values = settings.values(USUAL_VALUES + reach)?;
    Method::new(values, reach + 10, move |draws| {
        Relation::measure(relation.sums(draws), values - reach)
    })
}
