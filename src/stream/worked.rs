//! A generator's first steps as they are worked by hand, with the number that each one reduces.

use std::collections::HashMap;

use num_bigint::{BigInt, BigUint};
use num_rational::BigRational;
use num_traits::ToPrimitive;

use super::Stream;
use crate::arith::modular::residue;
use crate::budget::Budget;
use crate::error::{Error, Result};
use crate::generator::{
    Congruential, Family, Form, Generator, Lcg, Mrg, NonlinearForm, Recurrent, Structure,
};

/// The most rows of a table, and the most bits of all its states.
const MAX_ROWS: u64 = 10_000;
const MAX_STATE_BITS: u64 = 1 << 24;

/// The first steps of a generator, each with ax + c, the state x and the fraction u.
#[derive(Clone, Debug)]
pub struct WorkedTable {
    pub(crate) generator: Generator,
    pub(crate) recurrence: Recurrence,
    /// How many of the `lines` are the seed's.
    pub(crate) seeds: usize,
    pub(crate) lines: Vec<Line>,
    /// What the output is divided by.
    pub(crate) denominator: BigUint,
    /// The first two lines that end the same state, if the table reaches so far.
    pub(crate) repeat: Option<[usize; 2]>,
}

/// The steps that can be worked by hand.
#[derive(Clone, Debug)]
pub(crate) enum Recurrence {
    Lcg(Lcg),
    Mrg(Mrg),
    MiddleSquare {
        digits: usize,
    },
    /// x(x + 1), modulo this.
    Quadratic(BigUint),
    /// The product of the last two values, modulo this.
    Product(BigUint),
    Sum(Form, Vec<Lcg>),
}

/// One row. A seed has nothing unreduced, and the seed of a sum has only its parts.
#[derive(Clone, Debug, Default)]
pub(crate) struct Line {
    pub(crate) unreduced: Option<BigInt>,
    pub(crate) parts: Vec<BigUint>,
    pub(crate) x: Option<BigUint>,
    /// The bits of x that are shown, if those are not all.
    pub(crate) output: Option<BigUint>,
    pub(crate) u: Option<f64>,
}

impl Recurrence {
    /// The recurrence, its seed with the oldest value first, and its modulus. A sum has neither.
    fn of(generator: &Generator) -> Result<(Self, Vec<BigUint>, BigUint)> {
        generator.refuse_overflow("worked table")?;
        Ok(match (generator.structure(), &generator.family) {
            (Structure::Lcg(Congruential::Own(lcg)), _) => (
                Self::Lcg(lcg.clone()),
                vec![lcg.seed.clone()],
                lcg.m.clone(),
            ),
            (Structure::Recurrences(Recurrent::Own(mrg)), _) => {
                (Self::Mrg(mrg.clone()), mrg.seed.clone(), mrg.m.clone())
            }
            (Structure::Lcg(Congruential::Sum(sum)), _) => {
                let parts = sum.lcgs().cloned().collect();
                (Self::Sum(sum.form, parts), Vec::new(), BigUint::ZERO)
            }
            (_, Family::Nonlinear(nonlinear)) => {
                let m = nonlinear.m.clone();
                let recurrence = match nonlinear.form {
                    NonlinearForm::MiddleSquare { digits } => Self::MiddleSquare {
                        digits: digits as usize,
                    },
                    NonlinearForm::Quadratic => Self::Quadratic(m.clone()),
                    NonlinearForm::MultiplicativeFibonacci => Self::Product(m.clone()),
                };
                (recurrence, nonlinear.seed.clone(), m)
            }
            _ => {
                return Err(Error::not_applicable(
                    "there is a worked table only for an LCG, a sum of LCGs, an MRG, `middle-square`, `quadratic` and `mulfib`",
                )
                .hint("leave out the option `explain`, for the values alone"));
            }
        })
    }

    /// The line after `lines`, without its output.
    fn next(&self, lines: &[Line], m: &BigUint) -> Line {
        let back =
            |lag: usize| BigInt::from(lines[lines.len() - lag].x.clone().unwrap_or_default());
        let unreduced = match self {
            Self::Lcg(lcg) => back(1) * BigInt::from(lcg.a.clone()) + BigInt::from(lcg.c.clone()),
            Self::Mrg(mrg) => mrg.signed_taps().map(|(lag, a)| a * back(lag)).sum(),
            Self::MiddleSquare { .. } => back(1).pow(2),
            Self::Quadratic(_) => back(1) * (back(1) + 1),
            Self::Product(_) => back(1) * back(2),
            Self::Sum(_, parts) => {
                let states = parts.iter().zip(&lines[lines.len() - 1].parts);
                return Line {
                    parts: states.map(|(part, state)| part.step(state)).collect(),
                    ..Line::default()
                };
            }
        };
        let kept = match self {
            Self::MiddleSquare { .. } => &unreduced / BigInt::from(m.sqrt()),
            _ => unreduced.clone(),
        };
        Line {
            x: Some(residue(&kept, m)),
            unreduced: Some(unreduced),
            ..Line::default()
        }
    }
}

impl WorkedTable {
    pub(crate) fn new(generator: &Generator, count: u64, budget: &Budget) -> Result<Self> {
        let (recurrence, seed, m) = Recurrence::of(generator)?;
        let mut stream = Stream::new(&generator.without_code());
        let denominator = stream.range().denominator.clone();
        let moduli = generator.structure().moduli().into_iter();
        let bits = moduli.map(BigUint::bits).sum::<u64>().max(m.bits());
        let most = MAX_ROWS.min(MAX_STATE_BITS / bits);
        if count > most {
            return Err(Error::limit("the number of steps in a worked table", most)
                .hint("leave out the option `explain`, for the values alone"));
        }
        let fraction = |output: &BigUint| {
            BigRational::new_raw(output.clone().into(), denominator.clone().into()).to_f64()
        };
        let is_whole = generator.structure().window().is_none();
        let of_seed = |x: BigUint| Line {
            u: fraction(&x).filter(|_| is_whole),
            x: Some(x),
            ..Line::default()
        };
        let mut lines = Vec::from_iter(seed.into_iter().map(of_seed));
        if let Recurrence::Sum(_, parts) = &recurrence {
            lines.push(Line {
                parts: parts.iter().map(|part| part.seed.clone()).collect(),
                ..Line::default()
            });
        }
        let seeds = lines.len();
        for _ in 0..count {
            budget.check()?;
            let (line, output) = (recurrence.next(&lines, &m), stream.next_integer());
            lines.push(Line {
                u: fraction(&output),
                x: line.x.or_else(|| Some(output.clone())),
                output: (!is_whole).then_some(output),
                ..line
            });
        }
        Ok(Self {
            generator: generator.clone(),
            repeat: first_repeat(&lines, seeds),
            recurrence,
            seeds,
            lines,
            denominator,
        })
    }
}

/// The first two lines that end equal runs of `order` states.
fn first_repeat(lines: &[Line], order: usize) -> Option<[usize; 2]> {
    // Each distinct value gets a small number, so that a long state is cheap to compare.
    let mut numbers = HashMap::new();
    let values = Vec::from_iter(lines.iter().map(|line| {
        let fresh = numbers.len() as u32;
        let value = (
            &line.parts,
            line.x.as_ref().filter(|_| line.parts.is_empty()),
        );
        *numbers.entry(value).or_insert(fresh)
    }));
    let mut seen = HashMap::new();
    let mut states = values.windows(order).zip(order - 1..);
    states.find_map(|(state, n)| Some([seen.insert(state, n)?, n]))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::theory::{Context, period};

    fn table(generator: &Generator, count: u64) -> WorkedTable {
        WorkedTable::new(generator, count, &Budget::unlimited()).unwrap()
    }

    #[test]
    fn the_table_has_the_streams_values_and_repeats_with_the_period() {
        for text in [
            "lcg(a=2, c=3, m=10)",
            "lcg(a=5, c=3, m=64, bits=2..5)",
            "mrg(a1=1, a3=-2, m=7, seed=[1, 2, 4])",
            "middle-square(digits=2, seed=44)",
            "quadratic(m=16, seed=1)",
            "mulfib(m=100)",
            "lcg(a=3, m=17) - lcg(a=2, m=13)",
            "frac(lcg(a=3, m=7) + lcg(a=2, m=11))",
        ] {
            let generator = text.parse().unwrap();
            let (found, mut stream) = (table(&generator, 400), Stream::new(&generator));
            let mut fractions = stream.clone();
            for line in &found.lines[found.seeds..] {
                let shown = line.output.as_ref().or(line.x.as_ref());
                assert_eq!(shown, Some(&stream.next_integer()), "{text}");
                assert!(
                    (line.u.unwrap() - fractions.next_uniform()).abs() < 1e-15,
                    "{text}"
                );
            }
            let period = period::of(&generator, &Context::unlimited()).unwrap();
            let [first, again] = found.repeat.unwrap();
            assert_eq!(period.state_length, Some((again - first).into()), "{text}");
            assert_eq!(
                period.tail,
                Some((first + 1 - found.seeds) as u64),
                "{text}"
            );
        }
    }

    #[test]
    fn the_middle_square_has_the_textbooks_squares() {
        let found = table(&"middle-square(digits=4, seed=2152)".parse().unwrap(), 3);
        let squares = found.lines.into_iter().filter_map(|line| line.unreduced);
        assert!(squares.eq([4_631_104, 39_828_721, 68_674_369].map(BigInt::from)));
    }
}
