//! Which spectral test to run, and the choices that cannot go together.

use std::ops::RangeInclusive;

use num_bigint::BigUint;

use super::projections;
use super::subject::{Positions, no_lattice};
use crate::error::{Error, Result};
use crate::generator::{Generator, Structure};
use crate::lattice::{MAX_DIMENSION, Norm, Side, knuth};
use crate::theory::merit::{Bound, Scoring};

/// The verdict looks at this many dimensions above the generator's order.
const RATED_DIMENSIONS: usize = 7;

/// How the shortest vectors are found. Both ways are exact.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// Basis reduction and enumeration.
    #[default]
    Fastest,
    /// Knuth's Algorithm S as published, which [`Query::with_algorithm_s`] chooses.
    AlgorithmS,
}

/// Which spectral test to run. The default is the verdict's: successive values, in dimensions 2 to 8,
/// or k + 1 to k + 7 for order k.
///
/// [`SpectralOptions`](crate::SpectralOptions) is a clearer name for this type.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Query {
    /// By default, the verdict's range.
    pub(crate) dims: Option<RangeInclusive<usize>>,
    pub(crate) method: Method,
    pub(crate) positions: Positions,
    pub(crate) scoring: Scoring,
    /// t1, …, td.
    pub(crate) projections: Option<Vec<usize>>,
    pub(crate) shows_geometric: bool,
}

/// Whether the generator has a lattice whose first interesting dimensions lie beyond reach.
pub(crate) fn is_of_high_order(generator: &Generator) -> bool {
    first_dimension(generator).is_some() && default_dims(generator).is_none()
}

/// The first dimension worth testing, if there is a lattice. Up to a recurrence's order, every
/// tuple can occur.
fn first_dimension(generator: &Generator) -> Option<usize> {
    match generator.structure() {
        Structure::Lcg(_) => Some(2),
        Structure::Recurrences(_) | Structure::Matrix(_) => Some(generator.family.order() + 1),
        Structure::Opaque => None,
    }
}

fn default_dims(generator: &Generator) -> Option<RangeInclusive<usize>> {
    let (first, last) = (
        first_dimension(generator)?,
        generator.family.order() + RATED_DIMENSIONS,
    );
    // A carry generator's lattice starts at 2 whatever its lag, so some of it is always in reach.
    (first + RATED_DIMENSIONS - 1 <= MAX_DIMENSION).then(|| first..=last.min(MAX_DIMENSION))
}

impl Query {
    /// Sets the dimensions, within `2..=48`.
    #[must_use]
    pub fn with_dimensions(mut self, dimensions: RangeInclusive<usize>) -> Self {
        self.dims = Some(dimensions);
        self
    }

    /// Tests every `lag`-th value.
    #[must_use]
    pub fn with_lag(mut self, lag: impl Into<BigUint>) -> Self {
        self.positions = Positions::Lag(lag.into());
        self
    }

    /// Tests the values at the first t of these places, of which there are from 2 to 48.
    #[must_use]
    pub fn with_indices(mut self, indices: impl IntoIterator<Item = impl Into<BigUint>>) -> Self {
        self.positions = Positions::Indices(indices.into_iter().map(Into::into).collect());
        self
    }

    /// Uses Knuth's Algorithm S as published, up to t = 12. It is as exact as the default, and slower.
    #[must_use]
    pub fn with_algorithm_s(self) -> Self {
        Self {
            method: Method::AlgorithmS,
            ..self
        }
    }

    /// Also finds L'Ecuyer and Lemieux's M(t1, …, td), with the dimensions going up to t1.
    ///
    /// The figure is the least score of the first t places for d < t ≤ t1, and, for each s from 2 to d, of
    /// the sets of s places below t_s. Only sets with place 0 count, unless it is a matrix generator.
    ///
    /// ```
    /// use lcgscope::{Analyzer, Query, Questions, Section};
    ///
    /// let query = Query::default().with_projections([16, 16, 12, 10]);
    /// let questions = Questions::new(&[Section::Spectral]).with_spectral(query);
    /// let analysis = Analyzer::new().ask(&"lcg(a=8281, m=1048573)".parse()?, &questions)?;
    /// let projections = analysis.spectral.and_then(|spectral| spectral.projections).unwrap();
    /// assert_eq!(projections.count, 166);
    /// assert!((projections.merit.unwrap() - 0.189208).abs() < 1e-6);
    /// # Ok::<(), lcgscope::Error>(())
    /// ```
    #[must_use]
    pub fn with_projections(mut self, limits: impl IntoIterator<Item = usize>) -> Self {
        self.projections = Some(limits.into_iter().collect());
        self
    }

    /// Sets the lattice that is measured.
    #[must_use]
    pub fn with_lattice(mut self, side: Side) -> Self {
        self.scoring.side = side;
        self
    }

    /// Sets the norm in which a vector is shortest.
    #[must_use]
    pub fn with_norm(mut self, norm: Norm) -> Self {
        self.scoring.norm = norm;
        self
    }

    /// Sets the constants of the scores in the Euclidean norm.
    #[must_use]
    pub fn with_bound(mut self, bound: Bound) -> Self {
        self.scoring.bound = bound;
        self
    }

    /// Shows the geometric score in reports and tables. The result and its JSON always have it.
    #[must_use]
    pub fn with_geometric_score(self) -> Self {
        Self {
            shows_geometric: true,
            ..self
        }
    }

    /// Finds the faults that do not depend on the generator, which every question does too.
    ///
    /// # Errors
    /// If the lag is 0, or if the places are too few, too many or not all different; if there are
    /// no projections or over 10^7; or if two choices cannot go together.
    pub fn check(&self) -> Result<(), Error> {
        self.scoring.check()?;
        if let Some(limits) = &self.projections {
            projections::family(limits, true)?;
        }
        let top = self.top_projection();
        let (cause, advice) = match &self.positions {
            _ if self.method == Method::AlgorithmS
                && (top.is_some() || !self.scoring.gives_nu()) =>
            {
                (
                    "Algorithm S takes no projections, primal lattice or L1 norm",
                    "leave out the option `method`",
                )
            }
            Positions::Lag(_) | Positions::Indices(_) if top.is_some() => (
                "projections choose their own places",
                "leave out the option `lag` or the option `indices`",
            ),
            _ if top
                .zip(self.dims.as_ref())
                .is_some_and(|(top, dims)| top != *dims.end()) =>
            {
                (
                    "with projections, the dimensions end at their first limit",
                    "leave out the option `dims`",
                )
            }
            Positions::Lag(lag) if lag.bits() == 0 => {
                ("the lag must be at least 1", "1 tests successive values")
            }
            Positions::Indices(indices) if indices.len() > MAX_DIMENSION => {
                return Err(Error::limit("the number of positions", MAX_DIMENSION));
            }
            Positions::Indices(indices) if indices.len() < 2 => {
                ("at least two positions are needed", "write 0,1,2")
            }
            Positions::Indices(indices)
                if (1..indices.len()).any(|at| indices[..at].contains(&indices[at])) =>
            {
                ("a position is given twice", "give each once")
            }
            _ => return Ok(()),
        };
        Err(Error::invalid(cause).hint(advice))
    }

    fn top_projection(&self) -> Option<usize> {
        self.projections.as_ref()?.first().copied()
    }

    fn available_dims(&self) -> Option<RangeInclusive<usize>> {
        match &self.positions {
            Positions::Indices(indices) => Some(2..=indices.len()),
            _ => None,
        }
    }

    /// The dimensions, or all that there can be, if that does not depend on the generator.
    pub(crate) fn stated_dims(&self) -> Option<RangeInclusive<usize>> {
        let projected = || self.top_projection().map(|top| 2..=top);
        self.dims
            .clone()
            .or_else(|| self.available_dims())
            .or_else(projected)
    }

    pub(crate) fn dims_for(&self, generator: &Generator) -> Result<RangeInclusive<usize>> {
        self.check()?;
        let first = first_dimension(generator).ok_or_else(|| no_lattice(generator))?;
        let available = self.available_dims();
        let projected = || {
            let top = self.top_projection().filter(|_| self.dims.is_none())?;
            (first <= top).then_some(first..=top)
        };
        let dims = projected().or_else(|| self.stated_dims());
        let Some(dims) = dims.or_else(|| default_dims(generator)) else {
            return Err(Error::not_applicable(
                "an order above 41 leaves no dimension to test by default",
            )
            .hint("give the lags with the option `indices`"));
        };
        match *dims.end() {
            _ if dims.is_empty() || *dims.start() < 2 => {
                Err(Error::invalid("the dimensions must rise from 2 or more"))
            }
            t if t > MAX_DIMENSION => Err(Error::limit("the dimension", MAX_DIMENSION)),
            t if available.is_some_and(|available| t > *available.end()) => {
                Err(Error::invalid(format!("dimension {t} needs {t} indices")))
            }
            t if t > knuth::MAX_DIMENSION && self.method == Method::AlgorithmS => Err(
                Error::limit("for Algorithm S, the dimension", knuth::MAX_DIMENSION)
                    .hint("lower the option `dims`, or leave out the option `method`"),
            ),
            _ => Ok(dims),
        }
    }
}
