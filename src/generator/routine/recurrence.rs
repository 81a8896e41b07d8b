//! The linear recurrences that a program spells.

use std::collections::BTreeMap;

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed, Zero};

use crate::generator::{Carry, CarryForm, Family, Lcg, Mrg};
use crate::limits::MAX_BITS;
use crate::program::affine::{Rigour, Survey};
use crate::program::{Interval, Kind, Linear, Machine, Op, Program};

/// How some of a program's variables move.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Recurrence {
    /// The oldest value comes first. A digit comes before its carry.
    pub(crate) variables: Vec<usize>,
    /// The factor of each variable in the newest value, as the code writes it. A carry has none.
    pub(crate) coefficients: Vec<BigInt>,
    pub(crate) c: BigInt,
    pub(crate) m: BigInt,
    /// The base b of a multiply-with-carry generator, which multiplies digit + b·carry by a modulo ab − 1.
    pub(crate) base: Option<BigInt>,
    /// Whether only the wrapping of a product or a sum supplies the modulus.
    pub(crate) is_implicit: bool,
}

/// The variables in groups that do not read each other.
fn groups(program: &Program) -> Vec<Vec<usize>> {
    let mut groups: Vec<Vec<usize>> = Vec::new();
    for (variable, own) in program.variables.iter().enumerate() {
        let is_needed = program.needed_by([own.next]);
        let read = |(index, step): (usize, &crate::program::Step)| {
            if let (Op::State(read), true) = (&step.op, is_needed[index]) {
                Some(*read)
            } else {
                None
            }
        };
        let mut group = Vec::from_iter(
            program
                .steps
                .iter()
                .enumerate()
                .filter_map(read)
                .chain([variable]),
        );
        let touching = Vec::from_iter(groups.extract_if(.., |known| {
            known.iter().any(|member| group.contains(member))
        }));
        group.extend(touching.into_iter().flatten());
        group.sort_unstable();
        group.dedup();
        groups.push(group);
    }
    groups.sort();
    groups
}

/// The positive values of each variable's type. Code for c = 0 often treats 0 apart.
fn any_state(program: &Program) -> Vec<Interval> {
    let largest = program
        .steps
        .iter()
        .filter_map(|step| step.constant()?.whole())
        .map(|value| value.bits())
        .max()
        .unwrap_or(0);
    let top = |kind: Kind| {
        kind.limits()
            .map_or_else(|| BigInt::one() << (largest + 70), |[_, high]| high)
    };
    program
        .variables
        .iter()
        .map(|variable| Interval::new(1, top(variable.kind)))
        .collect()
}

impl Recurrence {
    /// For each group of variables, the recurrences that it can be read as, the most literal reading first.
    pub(crate) fn candidates(program: &Program) -> Vec<Vec<Self>> {
        let (states, groups) = (any_state(program), groups(program));
        let mut all = vec![Vec::<Self>::new(); groups.len()];
        for rigour in [Rigour::CastsOnly, Rigour::Exact, Rigour::AsRun] {
            let survey = Survey::new(program, &states, rigour);
            for (group, found) in groups.iter().zip(&mut all) {
                let fresh = Self::read(program, &survey, group).filter(|fresh| {
                    found.iter().all(|known| known.m != fresh.m)
                        && (rigour == Rigour::AsRun || !fresh.is_cast_before_product())
                        && fresh.is_bounded(program, rigour)
                });
                found.extend(fresh.map(|fresh| Self {
                    is_implicit: rigour == Rigour::AsRun,
                    ..fresh
                }));
            }
        }
        for (group, found) in groups
            .iter()
            .zip(&mut all)
            .filter(|(_, found)| found.is_empty())
        {
            found.extend(Self::fitted(program, group));
        }
        all
    }

    /// The recurrences that the program spells. `None` if some of its state follows none.
    pub(crate) fn spelled(program: &Program) -> Option<Vec<Self>> {
        Self::candidates(program)
            .into_iter()
            .map(|found| found.into_iter().next())
            .collect()
    }

    /// The a and c of a program with one variable that is never reduced.
    pub(crate) fn unreduced(program: &Program) -> Option<[BigInt; 2]> {
        let survey = Survey::new(program, &any_state(program), Rigour::Exact);
        let sum = &survey.next(0).filter(|_| program.variables.len() == 1)?.sum;
        sum.modulus_from(1)
            .is_zero()
            .then(|| [sum.coefficient(0), sum.constant.clone()])
    }

    fn read(program: &Program, survey: &Survey, group: &[usize]) -> Option<Self> {
        let count = program.variables.len();
        let sum = |variable: usize| survey.next(variable).map(|next| &next.sum);
        let copied = |variable: usize| {
            group.iter().copied().find(|&other| {
                other != variable && sum(variable) == Some(&Linear::of_symbol(other))
            })
        };
        let newest = Vec::from_iter(
            group
                .iter()
                .copied()
                .filter(|&variable| copied(variable).is_none()),
        );
        if let [one, two] = newest[..] {
            return (group.len() == 2).then(|| {
                Self::with_carry(survey, one, two).or_else(|| Self::with_carry(survey, two, one))
            })?;
        }
        let &[newest] = &newest[..] else { return None };
        let older = |&newer: &usize| {
            group
                .iter()
                .copied()
                .find(|&variable| copied(variable) == Some(newer))
        };
        let mut variables =
            Vec::from_iter(std::iter::successors(Some(newest), older).take(group.len()));
        variables.reverse();
        let sum = sum(newest)?;
        let (m, c) = (sum.modulus_from(count), sum.constant.clone());
        let coefficients =
            Vec::from_iter(variables.iter().map(|&variable| sum.coefficient(variable)));
        let is_valid = variables.len() == group.len()
            && (2..=MAX_BITS).contains(&m.bits())
            && (group.len() == 1 || c.is_multiple_of(&m));
        // One word may hold a digit in its low part and the carry in its high part.
        let divides_by = |b: &BigInt| {
            program.steps.iter().enumerate().any(|(index, step)| {
                match (
                    &step.op,
                    program
                        .with_constant(index)
                        .and_then(|(_, constant)| constant.whole()),
                ) {
                    (Op::ShiftRight, Some(count)) => {
                        b.magnitude().count_ones() == 1 && BigInt::from(b.bits() - 1) == count
                    }
                    (Op::Divide | Op::FloorDivide, Some(divisor)) => divisor == *b,
                    _ => false,
                }
            })
        };
        let base = match &coefficients[..] {
            [a] if c.is_zero()
                && a.bits() > 1
                && a.is_positive()
                && (&m + 1u32).is_multiple_of(a) =>
            {
                Some((&m + 1) / a).filter(divides_by)
            }
            _ => None,
        };
        // Carta's folding divides by m + 1, and is no carry.
        is_valid.then(|| Self {
            variables,
            coefficients,
            c,
            base: base.filter(|b| *b < m),
            m,
            is_implicit: false,
        })
    }

    /// digit′ + b·carry′ = a·digit + carry.
    fn with_carry(survey: &Survey, digit: usize, carry: usize) -> Option<Self> {
        let (low, high) = (&survey.next(digit)?.sum, &survey.next(carry)?.sum);
        let (symbol, _) = high.terms.iter().next_back()?;
        let (a, b) = (low.coefficient(digit), -low.coefficient(*symbol));
        let wanted = Linear::of_symbol(carry).plus(&a, &Linear::of_symbol(digit));
        (a.is_positive() && b > BigInt::one() && low.plus(&b, high) == wanted).then(|| Self {
            variables: vec![digit, carry],
            m: &a * &b - 1,
            coefficients: vec![a],
            c: BigInt::ZERO,
            base: Some(b),
            is_implicit: false,
        })
    }

    /// The LCG that runs of the program suggest: a and c from the states 1 and 2, and m from the first
    /// states at which the program falls behind ax + c.
    fn fitted(program: &Program, group: &[usize]) -> Option<Self> {
        let (&[variable], [own]) = (group, &program.variables[..]) else {
            return None;
        };
        let mut machine = Machine::new(&program.without_output(), &[own.kind.fit(BigInt::one())]);
        let mut step = |x: &BigInt| {
            machine.set_state(&[own.kind.fit(x.clone())]);
            machine.call();
            machine.state()[0].whole().filter(|_| own.kind.holds(x))
        };
        let first = step(&BigInt::one())?;
        let a = step(&BigInt::from(2))? - &first;
        let (c, mut m, mut x, mut reductions) = (first - &a, BigInt::ZERO, BigInt::from(3), 0);
        while reductions < 24 && x.bits() <= 130 && (m.is_zero() || x < m) {
            let Some(next) = step(&x) else { break };
            m = m.gcd(&(next - &a * &x - &c));
            reductions += u32::from(!m.is_zero());
            x += &x / 5 + 1;
        }
        let fitted = Self {
            variables: vec![variable],
            coefficients: vec![a],
            c,
            m,
            base: None,
            is_implicit: false,
        };
        // An xor or a square also agrees with some LCG modulo a small number.
        let largest = (1..64)
            .filter_map(|turn| step(&(&fitted.m * turn / 64)))
            .map(|next| next.abs())
            .max()?;
        (reductions >= 8 && fitted.m.bits() > 4 && largest <= 2 * &fitted.m).then_some(fitted)
    }

    /// Whether m is only a times the size of a type that the old state is cast to.
    fn is_cast_before_product(&self) -> bool {
        self.is_lcg()
            && self.a().is_odd()
            && self.a().bits() > 1
            && [32u8, 64].iter().any(|bits| self.m == self.a() << bits)
    }

    /// Whether the new value spans at most two moduli. Otherwise m is a mere common divisor.
    fn is_bounded(&self, program: &Program, rigour: Rigour) -> bool {
        let mut states = any_state(program);
        for (&variable, range) in self.variables.iter().zip(self.usual_ranges()) {
            states[variable] = Interval::new(1, range.high.max(BigInt::one()));
        }
        let survey = Survey::new(program, &states, rigour);
        survey
            .next(self.newest())
            .is_some_and(|next| next.range.count() <= 2 * &self.m + 1)
    }

    /// Whether the digit and the carry have a variable each.
    pub(crate) fn has_own_carry(&self) -> bool {
        self.base.is_some() && self.variables.len() == 2
    }

    pub(crate) fn newest(&self) -> usize {
        self.variables[if self.has_own_carry() {
            0
        } else {
            self.variables.len() - 1
        }]
    }

    /// The multiplier of a recurrence that has one.
    pub(crate) fn a(&self) -> &BigInt {
        &self.coefficients[self.coefficients.len() - 1]
    }

    pub(crate) fn is_lcg(&self) -> bool {
        self.variables.len() == 1 && self.base.is_none()
    }

    /// From 0 to the largest value, for each of its variables.
    pub(super) fn usual_ranges(&self) -> Vec<Interval> {
        match &self.base {
            Some(b) if self.has_own_carry() => {
                vec![Interval::new(0, b - 1), Interval::new(0, self.a() - 1)]
            }
            _ => vec![Interval::new(0, &self.m - 1); self.variables.len()],
        }
    }

    /// This recurrence's part of `state`, modulo m: one residue, or for a longer recurrence the last values.
    pub(crate) fn residues(&self, state: &[BigInt]) -> Vec<BigInt> {
        match (&self.base, &self.variables[..]) {
            (Some(b), &[digit, carry]) => {
                vec![(&state[digit] + b * &state[carry]).mod_floor(&self.m)]
            }
            _ => self
                .variables
                .iter()
                .map(|&variable| state[variable].mod_floor(&self.m))
                .collect(),
        }
    }

    pub(crate) fn step(&self, residues: &[BigInt]) -> Vec<BigInt> {
        let sum: BigInt = self
            .coefficients
            .iter()
            .zip(residues)
            .map(|(a, x)| a * x)
            .sum();
        residues[1..]
            .iter()
            .cloned()
            .chain([(sum + &self.c).mod_floor(&self.m)])
            .collect()
    }

    /// The recurrence as a family of the theory, from these residues.
    pub(crate) fn family(&self, residues: &[BigInt]) -> Option<Family> {
        let mut family = match (&self.base, residues) {
            (Some(b), [packed]) => {
                let mut family = Family::Carry(
                    Carry::new(
                        CarryForm::Multiply {
                            a: self.a().to_biguint()?,
                        },
                        b.to_biguint()?,
                        1,
                    )
                    .ok()?,
                );
                return family
                    .reseed(&[packed % b, packed / b], &mut Vec::new())
                    .ok()
                    .map(|()| family);
            }
            (_, [_]) => {
                Family::Lcg(Lcg::new(self.a().clone(), self.c.clone(), self.m.clone()).ok()?)
            }
            _ => {
                let taps: BTreeMap<_, _> =
                    (1..).zip(self.coefficients.iter().rev().cloned()).collect();
                Family::Mrg(Mrg::new(&taps, self.m.to_biguint()?).ok()?)
            }
        };
        family
            .reseed(residues, &mut Vec::new())
            .ok()
            .map(|()| family)
    }
}
