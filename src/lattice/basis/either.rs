//! Moves a basis between `f64` and big integers, so that each step is taken by the faster one that
//! can take it.

use std::mem;

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::ToPrimitive;

use super::big::BigBasis;
use super::double::{self, DoubleBasis};
use super::wide::{NARROW, WIDE, WideBasis};
use crate::budget::{Budget, OutOfTime};
use crate::lattice::congruences::Congruences;
use crate::lattice::dimensions::FAST_DIMENSION;
use crate::lattice::gram_schmidt::Imprecise;
use crate::lattice::measure::{Norm, Side};
use crate::lattice::route::Route;
use crate::lattice::short_vector::ShortVector;
use crate::lattice::vector::Vector;

/// A basis in the fastest form that holds it. Running out of time as it grows leaves no rows.
#[expect(
    clippy::large_enum_variant,
    reason = "the large one must be copied without allocating"
)]
pub(crate) enum Basis {
    Double(DoubleBasis),
    Narrow(Box<WideBasis<NARROW>>),
    Wide(Box<WideBasis<WIDE>>),
    Big(BigBasis),
}

/// A basis with no rows.
impl Default for Basis {
    fn default() -> Self {
        Self::Big(BigBasis::default())
    }
}

impl Basis {
    /// The lattice of (m, 0) and (−a, `step`), for a < m. `None` if Euclid's algorithm cannot do it
    /// in 128 bits.
    pub(crate) fn of_plane(
        a: &BigUint,
        m: &BigUint,
        step: i128,
        budget: &Budget,
    ) -> Result<Option<Self>, OutOfTime> {
        let (Some(a), Some(complement)) = (a.to_u128(), (m - a).to_u128()) else {
            return Ok(None);
        };
        let Some(plane) = double::euclid(a, complement, step) else {
            Route::EuclidOverflowed.note();
            return Ok(None);
        };
        if let Some(double) = DoubleBasis::of_plane(plane, a) {
            return Ok(Some(Self::Double(double)));
        }
        Route::TooLargeForDoubles.note();
        let rows = plane.map(|row| row.map(BigInt::from).into()).into();
        let mut big = BigBasis::new(rows, vec![BigInt::ZERO, -BigInt::from(a), step.into()]);
        big.reduce(budget)?;
        Ok(Some(Self::Big(big)))
    }

    pub(crate) fn dimension(&self) -> usize {
        match self {
            Self::Double(double) => double.dimension(),
            Self::Narrow(narrow) => narrow.dimension(),
            Self::Wide(wide) => wide.dimension(),
            Self::Big(big) => big.rows.len(),
        }
    }

    /// Becomes a copy of `source`. A basis in `f64` is copied in place, with no temporary.
    pub(crate) fn copy_from(&mut self, source: &Self) {
        match (self, source) {
            (Self::Double(own), Self::Double(source)) => *own = *source,
            (own, Self::Double(source)) => *own = Self::Double(*source),
            (own, Self::Narrow(source)) => *own = Self::Narrow(source.clone()),
            (own, Self::Wide(source)) => *own = Self::Wide(source.clone()),
            (own, Self::Big(source)) => *own = Self::Big(source.clone()),
        }
    }

    /// See [`DoubleBasis::undo_unreduced`].
    pub(crate) fn undo_unreduced(&mut self) -> bool {
        match self {
            Self::Double(double) => double.undo_unreduced(),
            _ => false,
        }
    }

    pub(crate) fn to_big(&self) -> BigBasis {
        match self {
            Self::Double(double) => double.to_big(),
            Self::Narrow(narrow) => narrow.to_big(),
            Self::Wide(wide) => wide.to_big(),
            Self::Big(big) => big.clone(),
        }
    }

    /// Adds a dimension to the dual lattice of a multiplier.
    pub(crate) fn grow_by_shift(&mut self, budget: &Budget) -> Result<(), OutOfTime> {
        if self.try_doubles(DoubleBasis::grow_by_shift) || self.try_wide() {
            return Ok(());
        }
        let mut big = self.take_big();
        let row = mem::take(&mut big.next);
        big.grow_dual(row, budget)?;
        self.shrink_from(big);
        Ok(())
    }

    /// Adds the dimension that was last chosen in `congruences`, whose modulus is `m`.
    /// For `last_search`, see [`DoubleBasis::grow_dual`].
    pub(crate) fn grow(
        &mut self,
        congruences: &Congruences,
        side: Side,
        m: &BigUint,
        last_search: Option<f64>,
        budget: &Budget,
    ) -> Result<(), OutOfTime> {
        let solution = congruences.solution();
        if self.dimension() == 0 {
            *self = Self::Double(DoubleBasis::new());
        }
        if self.try_doubles(|double| {
            let row = solution.to_small().ok_or(Imprecise)?;
            match side {
                Side::Dual => double.grow_dual(row, last_search),
                Side::Primal => double.grow_primal(row, m.to_i128().ok_or(Imprecise)?),
            }
        }) {
            return Ok(());
        }
        if side == Side::Dual
            && self.dimension() >= FAST_DIMENSION
            && congruences.is_solution(&self.next_row(), budget)?
            && self.try_wide()
        {
            return Ok(());
        }
        let (mut big, mut row) = (self.take_big(), solution.to_big());
        if side == Side::Primal {
            big.grow_primal(&row, &m.clone().into(), budget)?;
            *self = Self::Big(big);
            return Ok(());
        }
        if let [first] = &big.rows[..]
            && let Some(step) = row[1].to_i128()
            && let a = (-&row[0]).mod_floor(&first[0])
            && let Some(plane) = Self::of_plane(a.magnitude(), first[0].magnitude(), step, budget)?
        {
            *self = plane;
            return Ok(());
        }
        // With a small modulus, the shifted row would save no time.
        if matches!(congruences, Congruences::Big(_))
            && congruences.is_solution(&big.next, budget)?
        {
            row = mem::take(&mut big.next);
        }
        big.grow_dual(row, budget)?;
        self.shrink_from(big);
        Ok(())
    }

    /// The canonical shortest vector, if its [size](Norm::size) is at most `limit`.
    pub(crate) fn shortest(
        &mut self,
        norm: Norm,
        limit: Option<&BigInt>,
        budget: &Budget,
    ) -> Result<Option<ShortVector>, OutOfTime> {
        let small_limit = limit.and_then(BigInt::to_i128).unwrap_or(i128::MAX);
        if let Self::Double(double) = self {
            if let Ok(best) = double.shortest(norm, small_limit, budget)? {
                Route::Doubles.note();
                return Ok(best.map(ShortVector::from));
            }
            Route::DoublesIllConditioned.note();
        }
        let best = match self {
            _ if norm != Norm::L2 => Err(Imprecise),
            Self::Narrow(narrow) => narrow.shortest(small_limit, budget)?,
            Self::Wide(wide) => wide.shortest(small_limit, budget)?,
            _ => Err(Imprecise),
        };
        if let Ok(best) = best {
            Route::WideDoubles.note();
            return Ok(best.map(ShortVector::from));
        }
        let mut big = self.take_big();
        let best = big.shortest(norm, limit, budget);
        *self = Self::Big(big);
        Ok(best?.map(ShortVector::from))
    }

    /// Calls `grow` if the basis is on the fast path and has room. Returns whether it grew.
    fn try_doubles(
        &mut self,
        grow: impl FnOnce(&mut DoubleBasis) -> Result<(), Imprecise>,
    ) -> bool {
        match self {
            Self::Double(double) if double.dimension() < FAST_DIMENSION => grow(double)
                .inspect_err(|_| Route::DoublesGaveUp.note())
                .is_ok(),
            _ => false,
        }
    }

    /// Tries to grow the basis by a shift on the middle path. Returns whether it grew.
    fn try_wide(&mut self) -> bool {
        let wider = match (&*self, self.dimension()) {
            (Self::Double(double), FAST_DIMENSION) => double.widened().map(Self::Narrow),
            (Self::Narrow(narrow), NARROW) => narrow.widened().map(Self::Wide),
            (Self::Big(big), FAST_DIMENSION..NARROW) => WideBasis::of_big(big).map(Self::Narrow),
            (Self::Big(big), NARROW..WIDE) => WideBasis::of_big(big).map(Self::Wide),
            _ => None,
        };
        if let Some(wider) = wider {
            *self = wider;
        }
        match self {
            Self::Narrow(narrow) => narrow.grow_by_shift().is_ok(),
            Self::Wide(wide) => wide.grow_by_shift().is_ok(),
            _ => false,
        }
    }

    /// A row of a recurrence's next dimension.
    fn next_row(&self) -> Vector {
        match self {
            Self::Double(double) => double.next_row(),
            Self::Narrow(narrow) => narrow.next_row(),
            Self::Wide(wide) => wide.next_row(),
            Self::Big(big) => big.next.clone(),
        }
    }

    fn take_big(&mut self) -> BigBasis {
        match mem::take(self) {
            Self::Big(big) => big,
            floats => floats.to_big(),
        }
    }

    /// Becomes `big`, in `f64` if it fits.
    fn shrink_from(&mut self, big: BigBasis) {
        if big.rows.len() <= FAST_DIMENSION
            && let Some(double) = DoubleBasis::of_rows(&big.rows, &big.next)
        {
            Route::ShrankIntoDoubles.note();
            *self = Self::Double(double);
        } else {
            *self = Self::Big(big);
        }
    }
}
