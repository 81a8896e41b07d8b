//! The radioactive decay test of Coronel-Brizio and others (arXiv physics/0612004).
//!
//! At each time step every particle left draws a value, and decays if that is below rate·step. D_m
//! is the Mahalanobis distance of the mean survivors at six times from their expectation. With
//! p_i = (1 − rate·step)^(t_i/step), the means are N·p_i and the covariances N·p_j·(1 − p_i). Those
//! are the moments of a multinomial law, so D_m equals Pearson's χ² on the decays between the times.

use super::USUAL_VALUES;
use crate::empirical::law::{chi_square, least_groups};
use crate::empirical::{Draws, Kind, Method, Settings};
use crate::error::{Error, Result};

pub(super) const KIND: Kind = Kind {
    name: "decay",
    flaw: "a simulation of radioactive decay departs from the exact law",
    statistic: "D_m",
    is_distance: true,
    build,
};

const TIMES: [f64; 6] = [1.0, 25.0, 50.0, 75.0, 100.0, 125.0];

struct Process {
    particles: usize,
    /// The chance that a particle decays in one step.
    chance: f64,
    /// After how many steps the survivors are counted.
    stops: [u64; 6],
}

impl Process {
    /// How many particles decay before each stop, and then how many are left.
    fn simulate(&self, draws: &mut Draws) -> Option<[u64; 7]> {
        let (mut fates, mut alive, mut steps) = ([0; 7], self.particles, 0);
        for (fate, stop) in fates.iter_mut().zip(self.stops) {
            while steps < stop && alive > 0 {
                let decayed = draws.count_below(alive, self.chance)?;
                (*fate, alive, steps) = (*fate + decayed as u64, alive - decayed, steps + 1);
            }
        }
        fates[6] = alive as u64;
        Some(fates)
    }

    fn chances(&self) -> [f64; 7] {
        let surviving = |stop: usize| {
            self.stops
                .get(stop)
                .map_or(0.0, |&steps| (steps as f64 * (-self.chance).ln_1p()).exp())
        };
        std::array::from_fn(|stop| stop.checked_sub(1).map_or(1.0, surviving) - surviving(stop))
    }
}

fn build(settings: &mut dyn Settings) -> Result<Method> {
    let particles = settings.whole("particles", 1..=1 << 30, 1000)?;
    let (rate, step) = (settings.real("rate", 0.035)?, settings.real("step", 0.25)?);
    let chance = rate * step;
    if !(1e-9..=1.0).contains(&step) || !(1e-12..1.0).contains(&chance) {
        return Err(Error::invalid("`step` must be from 1e-9 to 1, and rate * step, the chance to decay, from 1e-12 to under 1")
            .hint("the paper has decay(particles=1000, rate=0.035, step=0.0025, runs=2000)"));
    }
    let process = Process {
        particles,
        chance,
        stops: TIMES.map(|time| (time / step).round() as u64),
    };
    let chances = process.chances();
    let least_runs = (least_groups(&chances) / particles as f64).ceil();
    let run_length = particles as f64 * (1.0 - chances[6]) / chance;
    // Without `runs`, the values set their number. Even a stuck generator must finish one run.
    let runs = settings.optional("runs", least_runs as u64..=u64::MAX)?;
    let longest_run = process.stops[5].saturating_mul(particles as u64);
    let values = settings.values(runs.map_or((8 * USUAL_VALUES).max(longest_run), |_| u64::MAX))?;
    Method::new(values, (least_runs * run_length) as u64, move |draws| {
        let (mut counts, mut made) = ([0; 7], 0);
        while made < runs.unwrap_or(u64::MAX)
            && let Some(fates) = process.simulate(draws)
        {
            counts = std::array::from_fn(|cell| counts[cell] + fates[cell]);
            made += 1;
        }
        Some(chi_square(&counts, |cell| chances[cell])?.with("runs", made as f64))
    })
}
