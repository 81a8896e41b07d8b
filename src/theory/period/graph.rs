//! Every state of a small generator with its successor: the cycles, and the tails that lead to them.

use num_bigint::BigUint;
use num_traits::ToPrimitive;

use crate::error::{Error, Result};
use crate::generator::{Family, Generator};

/// The largest modulus whose cycles are listed.
pub(crate) const MAX_LISTED_STATES: u32 = 1 << 16;

/// The map from each state to the next.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Graph {
    pub(crate) seed: u32,
    /// The successor of each state.
    pub(crate) next: Vec<u32>,
    /// Each cycle from its least state, in the order of those states.
    pub(crate) cycles: Vec<Vec<u32>>,
    /// A path from each state that no state leads to, in the order of those states. A path's last
    /// state is the first that lies on a cycle or on an earlier path.
    pub(crate) tails: Vec<Vec<u32>>,
    /// For each state, the index of the cycle that it reaches, and after how many steps.
    pub(crate) fates: Vec<(usize, u32)>,
}

impl Graph {
    /// `None` if the generator has more than `most` states, which is at most 2^16.
    ///
    /// # Errors
    /// If the generator's state is not one residue.
    pub(crate) fn of(generator: &Generator, most: u32) -> Result<Option<Self>> {
        generator.refuse_overflow("list of cycles")?;
        let tabulated = |m: &BigUint, seed: &BigUint, step: &dyn Fn(BigUint) -> BigUint| {
            let states = m.to_u32().filter(|&m| m <= most)?;
            let next = (0..states).map(|x| step(x.into()).to_u32());
            Some(Self::new(next.collect::<Option<_>>()?, seed.to_u32()?))
        };
        match (generator.structure().own_lcg(), &generator.family) {
            (Some(lcg), _) => Ok(tabulated(&lcg.m, &lcg.seed, &|x| lcg.step(&x))),
            (_, Family::Nonlinear(nonlinear)) if let [seed] = &nonlinear.seed[..] => {
                let (_, step) = nonlinear.recurrence::<BigUint>();
                let step = |x| step(&(BigUint::ZERO, x)).1;
                Ok(tabulated(&nonlinear.m, seed, &step))
            }
            _ => Err(Error::not_applicable(
                "the cycles are shown only for one LCG, `middle-square` or `quadratic`",
            )
            .hint(
                "`lcgscope period` with the option `seeds` compares the periods of several seeds",
            )),
        }
    }

    fn new(next: Vec<u32>, seed: u32) -> Self {
        let follow = |start: u32| std::iter::successors(Some(start), |&x| Some(next[x as usize]));
        let states = 0..next.len() as u32;
        let mut entries = vec![0u32; next.len()];
        next.iter().for_each(|&x| entries[x as usize] += 1);
        let sources = Vec::from_iter(states.clone().filter(|&x| entries[x as usize] == 0));
        // Peeling off the states that nothing leads to leaves the cycles.
        let mut loose = sources.clone();
        while let Some(x) = loose.pop() {
            let successor = next[x as usize];
            entries[successor as usize] -= 1;
            loose.extend((entries[successor as usize] == 0).then_some(successor));
        }
        let (mut fates, mut cycles) = (vec![None; next.len()], Vec::new());
        for least in states.filter(|&x| entries[x as usize] > 0) {
            if fates[least as usize].is_none() {
                let rest = follow(least).skip(1).take_while(|&x| x != least);
                let cycle = Vec::from_iter([least].into_iter().chain(rest));
                (cycle.iter()).for_each(|&x| fates[x as usize] = Some((cycles.len(), 0)));
                cycles.push(cycle);
            }
        }
        let mut tails = Vec::new();
        for source in sources {
            let fresh = follow(source).take_while(|&x| fates[x as usize].is_none());
            let tail = Vec::from_iter(follow(source).take(fresh.count() + 1));
            for pair in tail.windows(2).rev() {
                let later = fates[pair[1] as usize];
                fates[pair[0] as usize] = later.map(|(cycle, steps)| (cycle, steps + 1));
            }
            tails.push(tail);
        }
        Self {
            fates: fates.into_iter().flatten().collect(),
            seed,
            next,
            cycles,
            tails,
        }
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeMap;

    use super::*;
    use crate::generator::Lcg;
    use crate::theory::{Context, period};

    fn graph(generator: &Generator) -> Graph {
        Graph::of(generator, MAX_LISTED_STATES).unwrap().unwrap()
    }

    #[test]
    fn the_cycles_are_those_of_brute_force_and_of_the_theory_for_every_modulus_up_to_300() {
        let (context, mut random) = (Context::unlimited(), fastrand::Rng::with_seed(24));
        for m in (2u32..=300).flat_map(|m| [m; 3]) {
            let (a, c) = (random.u32(..m), random.u32(..m));
            let lcg = Lcg::new(a, c, m).unwrap();
            let found = graph(&lcg.clone().into());
            let run = |x| std::iter::successors(Some(x), move |x| Some((a * x + c) % m));
            let from_least = |x| {
                let length = run(x).skip(1).take(m as usize).position(|y| y <= x)? + 1;
                (run(x).nth(length) == Some(x)).then(|| Vec::from_iter(run(x).take(length)))
            };
            assert_eq!(found.cycles, Vec::from_iter((0..m).filter_map(from_least)));

            let mut lengths = BTreeMap::<BigUint, BigUint>::new();
            for cycle in &found.cycles {
                *lengths.entry(cycle.len().into()).or_default() += 1u32;
            }
            let census = period::of_lcg(&lcg, &context).cycles.unwrap();
            let census = census.into_iter().map(|row| (row.length, row.count));
            assert_eq!(lengths, census.collect(), "{lcg}");

            let before_ends = found.tails.iter().map(|tail| &tail[..tail.len() - 1]);
            let mut all = [found.cycles.concat(), Vec::from_iter(before_ends).concat()].concat();
            all.sort_unstable();
            assert_eq!(all, Vec::from_iter(0..m), "{lcg}");
            for tail in &found.tails {
                assert!(run(tail[0]).take(tail.len()).eq(tail.iter().copied()));
            }
            for (x, &(cycle, steps)) in (0..m).zip(&found.fates) {
                let entry = run(x).position(|y| found.cycles[cycle].contains(&y));
                assert_eq!(entry, Some(steps as usize), "{lcg} {x}");
            }
        }
    }

    #[test]
    fn the_middle_square_has_its_known_cycles() {
        let found = graph(&"middle-square(digits=4, seed=2100)".parse().unwrap());
        assert!(found.cycles.contains(&vec![2100, 4100, 8100, 6100]));
        assert!(found.cycles.contains(&vec![3792]));
    }
}
