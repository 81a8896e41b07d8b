//! How many cells are occupied when balls are thrown into them at random.

use super::Tails;

/// Up to this many balls, the law of the collisions is computed exactly.
const EXACT_BALLS: u64 = 1 << 14;
/// Smaller chances are dropped, which keeps the work near n·√n.
const NEGLIGIBLE: f64 = 1e-60;

pub(crate) struct Occupancy {
    cells: f64,
    /// `chances[j]` is the chance that j cells are occupied. Those below `first` are 0.
    chances: Vec<f64>,
    first: usize,
}

impl Occupancy {
    pub(crate) fn after(balls: u64, cells: u64) -> Self {
        let mut occupancy = Self {
            cells: cells as f64,
            chances: vec![1.0],
            first: 0,
        };
        (0..balls).for_each(|_| occupancy.throw());
        occupancy
    }

    pub(crate) fn throw(&mut self) {
        let mut rising = 0.0;
        for (occupied, chance) in self.chances.iter_mut().enumerate().skip(self.first) {
            let staying = *chance * (occupied as f64 / self.cells);
            (*chance, rising) = (staying + rising, *chance - staying);
        }
        if rising > NEGLIGIBLE {
            self.chances.push(rising);
        }
        while self.chances[self.first] < NEGLIGIBLE {
            self.chances[self.first] = 0.0;
            self.first += 1;
        }
    }

    pub(crate) fn chance(&self, occupied: usize) -> f64 {
        self.chances.get(occupied).copied().unwrap_or(0.0)
    }
}

/// The expected number of balls that land in an occupied cell, and the tails at `observed`.
pub(crate) fn collisions(balls: u64, cells: u64, observed: u64) -> (f64, Tails) {
    let (mean, variance) = moments(balls as f64, cells as f64);
    if balls > EXACT_BALLS {
        return (mean, shifted_poisson(mean, variance, observed));
    }
    let (law, occupied) = (Occupancy::after(balls, cells), (balls - observed) as usize);
    let sum = |counts: std::ops::RangeInclusive<usize>| {
        counts.map(|count| law.chance(count)).sum::<f64>().min(1.0)
    };
    let tails = Tails::new(sum(0..=occupied), sum(occupied..=balls as usize));
    (mean, tails)
}

pub(super) fn moments(balls: f64, cells: f64) -> (f64, f64) {
    let load = balls / cells;
    if load < 1e-4 {
        // The general forms would cancel to nothing here.
        let mean = (balls - 1.0) * load / 2.0 * (1.0 - load / 3.0);
        return (mean, mean * (1.0 - 4.0 * load / 3.0));
    }
    let empty = (-load).exp();
    (
        balls + cells * (balls * (-cells.recip()).ln_1p()).exp_m1(),
        cells * empty * (-(-load).exp_m1() - load * empty),
    )
}

/// The tails of a Poisson law, shifted to this mean and variance. That suits few collisions and few
/// empty cells, and is near normal in between, as the true law is.
pub(super) fn shifted_poisson(mean: f64, variance: f64, observed: u64) -> Tails {
    let shift = (mean - variance).round();
    Tails::poisson((mean - shift).max(0.0), observed as f64 - shift)
}
