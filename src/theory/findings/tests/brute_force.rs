//! Every finding against brute force. The match has no catch-all, so a new kind needs a check.

use std::collections::BTreeSet;

use fastrand::Rng;
use num_bigint::BigUint;
use num_integer::Integer;
use num_traits::Zero;

use super::analysis;
use super::model::{Run, random_expression, word};
use crate::generator::definition::coded_step;
use crate::generator::{Arithmetic, Generator, Lcg};
use crate::input::catalogue;
use crate::stream::Range;
use crate::theory::analysis::Analysis;
use crate::theory::findings::{Fact, Fix, Relation, Remedy, Replacement, SMALL_SHARE, Severity};
use crate::theory::spectral::Dimension;
use crate::theory::verdict::Verdict;

struct Case {
    generator: Generator,
    analysis: Analysis,
    run: Run,
    /// The run's tail, and its state's period.
    course: (usize, BigUint),
}

impl Case {
    fn lcg(&self) -> &Lcg {
        let meant = self.generator.family.coded().map(|coded| &coded.ideal);
        meant.or(self.generator.structure().own_lcg()).unwrap()
    }

    fn first_output(&self, seed: u64) -> i128 {
        word(&crate::Stream::new(&self.lcg().clone().with_seed(seed).into()).next_integer())
    }

    fn range(&self) -> i128 {
        word(&Range::of(&self.generator.family).denominator)
    }

    /// The values that the relation's sum takes on the cycle, which differ only by multiples of m,
    /// or of m/2 if it `is_doubled`. The outputs must stay as near to the points as is claimed.
    fn levels(&self, relation: &Relation, is_doubled: bool) -> usize {
        let (m, points) = self.run.points(&self.generator);
        let sum = |tuple: &[i128]| {
            relation
                .terms
                .iter()
                .map(|(place, u)| word(u) * tuple[*place])
                .sum::<i128>()
        };
        let levels: BTreeSet<_> = points
            .windows(relation.terms.last().unwrap().0 + 1)
            .step_by(self.run.width)
            .map(sum)
            .collect();
        let first = levels.first().unwrap();
        assert!(
            levels
                .iter()
                .all(|level| (level - first) % (m >> u8::from(is_doubled)) == 0)
        );
        assert!(
            relation.terms.iter().any(|(_, u)| word(u) % m != 0),
            "a multiple of m is no relation"
        );
        self.check_blur();
        levels.len()
    }

    fn check_blur(&self) {
        if self.generator.structure().is_bitwise() {
            return;
        }
        let (m, points) = self.run.points(&self.generator);
        let allowed = self.generator.blur().map_or(0.0, |blur| {
            word(&blur.error) as f64 / word(&blur.scale) as f64
        });
        let outputs = &self.run.outputs[self.run.tail() * self.run.width..];
        for (&point, &output) in points.iter().zip(outputs) {
            let gap = (point as f64 / m as f64 - output as f64 / self.range() as f64).abs();
            assert!(gap.min(1.0 - gap) <= allowed + 1e-12);
        }
    }

    fn check_planes(&self, dimension: &Dimension) {
        let relation = Relation::of_vector(&dimension.vector, &self.generator);
        assert!(BigUint::from(self.levels(&relation, dimension.is_doubled)) <= dimension.planes);
        assert!(dimension.planes <= (dimension.size() + 1u32) << u8::from(dimension.is_doubled));
    }

    fn check_remedy(&self, remedy: Remedy) {
        let lcg = self.lcg();
        let [a, c, m] = [&lcg.a, &lcg.c, &lcg.m].map(word);
        let step = |x: i128| match remedy {
            Remedy::Type(arithmetic) => coded_step(arithmetic, [a, c, m], x),
            Remedy::Imul => (i128::from((a as i32).wrapping_mul(x as i32)) + c) & (m - 1),
            Remedy::Wide | Remedy::Schrage | Remedy::BigIntegers => (a * x + c) % m,
        };
        assert!(
            (0..m)
                .rev()
                .step_by((m / 500 + 1) as usize)
                .all(|x| step(x) == (a * x + c) % m)
        );
    }

    fn departs(&self, arithmetic: Arithmetic, seed: &BigUint) -> bool {
        let [a, c, m] = [&self.lcg().a, &self.lcg().c, &self.lcg().m].map(word);
        let states = std::iter::successors(Some(word(seed)), |x| Some((a * x + c) % m));
        states
            .take(5000)
            .any(|x| coded_step(arithmetic, [a, c, m], x) != (a * x + c) % m)
    }

    fn check_fix(
        &self,
        fact: &Fact,
        Replacement {
            lcg,
            period,
            verdict,
        }: &Replacement,
    ) {
        let fixed = Generator::from(lcg.clone());
        let is_reseeded = *lcg == self.lcg().clone().with_seed(lcg.seed.clone());
        let worst = if is_reseeded {
            Verdict::Pass
        } else {
            Verdict::Good
        };
        assert!(analysis(&fixed).verdict == Some(*verdict) && *verdict >= worst);
        assert!(Run::new(&fixed).has_period(period, |x| x));
        let before = self
            .analysis
            .period
            .as_ref()
            .unwrap()
            .length
            .as_ref()
            .unwrap();
        assert!(
            period > before || (period == before && matches!(fact, Fact::FailingDimensions(_)))
        );
    }

    fn check(&self, fact: &Fact) {
        let (period, run) = (self.analysis.period.as_ref().unwrap(), &self.run);
        let (tail, state_period) = &self.course;
        match fact {
            Fact::Overflow { departure, remedy } => {
                let mut pairs = self.lcg().states().zip(&run.states).enumerate();
                let (step, (ideal, coded)) = pairs
                    .find(|(_, (ideal, coded))| word(ideal) != coded[0])
                    .unwrap();
                assert_eq!((departure.step, &departure.ideal), (step as u64, &ideal));
                assert_eq!(
                    [word(&departure.before), word(&departure.coded)],
                    [run.states[step - 1][0], coded[0]]
                );
                self.check_remedy(*remedy);
            }
            Fact::Width { broken, remedy } => {
                assert!(broken.iter().all(|each| self.departs(
                    each.arithmetic,
                    each.seed.as_ref().unwrap_or(&self.lcg().seed)
                )));
                self.check_remedy(*remedy);
            }
            Fact::CompositeModulus(composite) => {
                let m = word(&composite.modulus);
                let least = (2..1 << 16).find(|divisor| m % divisor == 0 && *divisor < m);
                assert_eq!(composite.factor.map(i128::from), least);
                assert!(
                    least.is_some()
                        || BigUint::from(2u32).modpow(&composite.modulus, &composite.modulus)
                            != 2u32.into()
                );
            }
            Fact::NotMaximal => assert!(Some(state_period) < period.maximum.as_ref()),
            Fact::CommonFactor(factor) => {
                let parts: BigUint = period
                    .parts()
                    .iter()
                    .map(|part| part.state_length.as_ref().unwrap())
                    .product();
                assert!(parts.is_multiple_of(&(state_period * factor)));
            }
            Fact::CancellingParts => {
                assert!(period.length.as_ref().unwrap() < state_period)
            }
            Fact::FailingDimensions(failing) => failing.iter().for_each(|dimension| {
                assert!(dimension.mu < 0.1);
                self.check_planes(dimension);
            }),
            Fact::WeakDimension(dimension)
            | Fact::MiddlingDimension(dimension)
            | Fact::WorstDimension(dimension) => {
                let bound = if matches!(fact, Fact::WeakDimension(_)) {
                    0.1
                } else {
                    1.0
                };
                assert!(dimension.mu < bound || matches!(fact, Fact::WorstDimension(_)));
                self.check_planes(dimension);
            }
            Fact::ShortRelation(relation) => {
                assert!(BigUint::from(self.levels(relation, false)) <= relation.size())
            }
            Fact::UnequalModuli => self.check_blur(),
            Fact::ShortRemainder(short) => {
                let divisor = i128::from(short.divisor);
                assert!(run.has_period(&short.period, |x| x % divisor));
                // The remainders must repeat from the start if no tail is named.
                let values = &run.outputs[if short.has_tail {
                    run.outputs.len() / 2
                } else {
                    0
                }..];
                let later = values.iter().skip(word(&short.period) as usize);
                assert!(
                    values
                        .iter()
                        .zip(later)
                        .all(|(x, y)| (x - y) % divisor == 0)
                );
            }
            Fact::IgnoredBits(bits) => {
                let structure = self.generator.structure();
                let mut seed = match structure.own_lcg() {
                    Some(lcg) => vec![lcg.seed.clone()],
                    None => structure.mrgs()[0].seed.clone(),
                };
                seed[0] ^= structure.moduli()[0] >> bits;
                let other = self.generator.clone().with_seed(seed).unwrap();
                assert!(
                    Run::new(&other)
                        .outputs
                        .iter()
                        .zip(&run.outputs)
                        .all(|(x, y)| x == y)
                );
            }
            Fact::ShortPeriod(length) => assert!(run.has_period(length, |x| x)),
            Fact::Tail(steps) => assert_eq!(*tail as u64, *steps),
            Fact::StuckSeed(seed) => {
                assert_eq!(
                    Run::new(&self.lcg().clone().with_seed(seed.clone()).into()).course(),
                    (0, 1u32.into())
                );
                assert!(!(seed.is_zero() && self.lcg().c.is_zero()));
            }
            Fact::SmallSeeds(small) => {
                let last = word(&small.last) as u64;
                let outputs = Vec::from_iter(
                    (1..=last)
                        .rev()
                        .step_by(last as usize / 100 + 1)
                        .map(|seed| self.first_output(seed)),
                );
                assert!(
                    outputs
                        .iter()
                        .all(|output| output * i128::from(SMALL_SHARE) < self.range())
                );
                assert!(small.prime.is_none_or(|prime| {
                    outputs.iter().all(|output| output % i128::from(prime) == 0)
                }));
            }
            Fact::NearbySeeds(share) => {
                let moved = |seed| {
                    (self.first_output(seed + 1) - self.first_output(seed)).abs() as f64
                        / self.range() as f64
                };
                assert!(
                    *share < 0.01
                        && (1..=100)
                            .filter(|&seed| moved(seed) <= share * 1.000_001)
                            .count()
                            > 50
                );
            }
            Fact::RelatedSeeds(_) => unreachable!("no seeds are given; its own module tests it"),
            Fact::Code(_) => {
                unreachable!("these generators are no code; the reader tests its own findings")
            }
            Fact::Resemblance(found) => {
                let entry = catalogue::find(found.name).unwrap().expression;
                let known = entry.parse::<Generator>().unwrap().as_lcg().unwrap();
                let a = found
                    .misprint
                    .as_ref()
                    .map_or(&self.lcg().a, |misprint| misprint.known.magnitude());
                assert_eq!(
                    [&known.a, &known.c, &known.m],
                    [a, &self.lcg().c, &self.lcg().m]
                );
            }
        }
    }
}

/// The kinds that the manual lists.
fn documented_kinds() -> BTreeSet<&'static str> {
    let table = include_str!("../../../../docs/analysis.md")
        .split("| `kind` in JSON")
        .nth(1)
        .unwrap();
    let rows = table
        .lines()
        .skip(2)
        .take_while(|line| line.starts_with('|'));
    rows.filter_map(|row| row.split('`').nth(1)).collect()
}

/// Names the generator when a check fails.
struct Trying(String);

impl Drop for Trying {
    fn drop(&mut self) {
        if std::thread::panicking() {
            eprintln!("while checking {}", self.0);
        }
    }
}

#[test]
fn every_finding_is_true_of_the_running_generator() {
    let (mut rng, mut kinds, mut fixes) = (Rng::with_seed(10), BTreeSet::new(), 0);
    for _ in 0..1500 {
        let trying = Trying(random_expression(&mut rng));
        let generator: Generator = trying.0.parse().unwrap();
        let run = Run::new(&generator);
        let case = Case {
            analysis: analysis(&generator),
            course: run.course(),
            run,
            generator,
        };
        let period = case.analysis.period.as_ref().unwrap();
        assert!(case.run.has_period(period.length.as_ref().unwrap(), |x| x));
        assert_eq!(
            (
                period.tail.unwrap() as usize,
                period.state_length.clone().unwrap()
            ),
            case.course
        );
        let telling = case
            .analysis
            .rated
            .iter()
            .flat_map(|rated| &rated.dimensions)
            .filter(|row| !row.is_trivial);
        telling
            .take(8)
            .for_each(|dimension| case.check_planes(dimension));
        for finding in &case.analysis.observations {
            kinds.insert(finding.fact.kind());
            case.check(&finding.fact);
            if let Some(Fix::Found(found)) = &finding.fix {
                case.check_fix(&finding.fact, found);
                fixes += 1;
            }
        }
        let has_failure = case
            .analysis
            .observations
            .iter()
            .any(|finding| finding.severity == Severity::Failure);
        assert_eq!(has_failure, case.analysis.verdict == Some(Verdict::Fail));
    }
    // Only code has these. The reader's tests and the cases in `code.jsonl` check them.
    kinds.extend([
        "other-reading",
        "no-feedback",
        "unintended-constant",
        "constant-output",
        "short-range",
        "negative-output",
    ]);
    // This one needs several seeds, and its own module checks it.
    kinds.insert("related-seeds");
    assert_eq!(kinds, documented_kinds());
    assert!(fixes > 100);
}
