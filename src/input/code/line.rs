//! A bare line that is one LCG, as the family that an expression with `arithmetic=` would give.

use num_bigint::BigInt;
use num_traits::Signed;

use super::search::Found;
use crate::arith::divisors::{exponent_of_two, power_of_two};
use crate::error::{Error, Result};
use crate::generator::{Arithmetic, Coded, Family, Notes, Remainder, Routine};
use crate::input::families::{overruled, written_lcg};
use crate::program::{Kind, Language, Op, Program, Step};

/// A line and its `Coded` twin must agree for so many steps.
const COMPARED_STEPS: usize = 256;

/// x ← ax + c mod m, with a and c as they were written.
pub(super) struct Line<'a> {
    text: &'a str,
    program: &'a Program,
    language: Option<Language>,
    pub(super) written: [BigInt; 2],
    m: BigInt,
}

fn arithmetic_of(kind: Kind) -> Option<Arithmetic> {
    Arithmetic::ALL.into_iter().find(|each| each.kind() == kind)
}

impl<'a> Line<'a> {
    /// `None` if the text is more than a bare LCG.
    pub(super) fn of(text: &'a str, found: &'a Found) -> Option<Self> {
        let (program, [part]) = (&found.linear.traced.program, &found.linear.spelled[..]) else {
            return None;
        };
        let mut line = Self {
            text,
            program,
            language: found.language,
            written: [part.a().clone(), part.c.clone()],
            m: part.m.clone(),
        };
        // Code adds m to a remainder that may be negative, and that is no part of c.
        if line.is_lifted() {
            let choices = [&part.c - &part.m, part.c.clone(), &part.c + &part.m];
            line.written[1] = choices.into_iter().min_by_key(Signed::abs)?;
        }
        (part.is_lcg() && program.output.is_none()).then_some(line)
    }

    fn steps(&self, wanted: fn(&Op) -> bool) -> Vec<(usize, &Step)> {
        self.program
            .update()
            .filter(|(_, step)| wanted(&step.op))
            .collect()
    }

    fn reductions(&self) -> Vec<(usize, &Step)> {
        self.steps(|op| matches!(op, Op::Remainder | Op::FloorRemainder | Op::And))
    }

    /// Whether it ends in (r + m) % m, for a remainder r.
    fn is_lifted(&self) -> bool {
        let [(first, _), (_, last)] = self.reductions()[..] else {
            return false;
        };
        let sum = last.inputs[0];
        self.program.steps[sum].op == Op::Add
            && self
                .program
                .with_constant(sum)
                .is_some_and(|(input, lift)| {
                    input == first && lift.whole().as_ref() == Some(&self.m)
                })
    }

    /// Whether the last thing that a formula does is to reduce.
    pub(super) fn ends_reduced(&self) -> bool {
        let root = self.program.variables[0].next;
        self.reductions()
            .last()
            .is_none_or(|(last, _)| *last == root || self.program.steps[root].inputs == [*last])
    }

    fn product_type(&self) -> Kind {
        let products = self.steps(|op| matches!(op, Op::Multiply | Op::ShiftLeft));
        // PHP works a product out as a float too, in case the integer overflows.
        let is_main = |(_, step): &&(usize, &Step)| {
            self.language != Some(Language::Php) || !step.kind.is_float()
        };
        products
            .iter()
            .find(is_main)
            .or(products.first())
            .map_or(self.program.variables[0].kind, |(_, step)| step.kind)
    }

    /// The machine type that the line itself computes in, where its language makes the writer choose one.
    fn own_type(&self) -> Option<Arithmetic> {
        let narrowest = self
            .steps(|op| matches!(op, Op::Convert(_)))
            .into_iter()
            .map(|(_, step)| step.kind)
            .filter(|kind| kind.bits().is_some())
            .min_by_key(|kind| kind.bits());
        let is_before_reduction = |kind: &Kind| {
            kind.bits().is_some_and(|bits| {
                self.reductions()
                    .iter()
                    .all(|(_, step)| step.kind.bits() == Some(bits))
            })
        };
        let kind = match (self.product_type(), narrowest) {
            (Kind::I64 | Kind::Int { bits: 128, .. }, _)
                if matches!(
                    self.language,
                    Some(Language::Php | Language::Lua | Language::Shell)
                ) =>
            {
                return None;
            }
            // A wrapping product is the same in every type that keeps no more of it than the last cast.
            (product, Some(cast))
                if !product.is_float()
                    && self.m.bits() == u64::from(cast.bits()?) + 1
                    && self.reductions().is_empty() =>
            {
                self.steps(|op| matches!(op, Op::Convert(_)))
                    .into_iter()
                    .map(|(_, step)| step.kind)
                    .rfind(|kind| kind.bits() == cast.bits())?
            }
            // A cast to 64 bits comes too late to say how wide the product was.
            (Kind::Big, Some(cast)) if is_before_reduction(&cast) && cast.bits() <= Some(32) => {
                cast
            }
            (product, _) => product,
        };
        arithmetic_of(kind)
    }

    /// Whether the line says nothing of how wide its product is.
    pub(super) fn is_open(&self) -> bool {
        self.own_type().is_none()
            && !self.text.contains("BigInt")
            && !matches!(
                self.language,
                Some(Language::JavaScript | Language::TypeScript)
            )
    }

    fn remainder(&self, arithmetic: Option<Arithmetic>) -> Result<Remainder> {
        let (m, is_script) = (self.m.magnitude(), arithmetic == Some(Arithmetic::F64));
        let signed_cast = self
            .steps(|op| matches!(op, Op::Convert(_)))
            .into_iter()
            .rfind(|(_, step)| step.kind.bits().is_some())
            .is_some_and(|(_, step)| step.kind == Kind::I32);
        let Some((_, last)) = self.reductions().pop() else {
            return Ok(if is_script && signed_cast {
                Remainder::Int32
            } else {
                Remainder::usual(m)
            });
        };
        let written = self
            .text
            .get(last.span.range())
            .unwrap_or_default()
            .to_lowercase();
        Ok(match last.op {
            Op::And if is_script && *m > power_of_two(32) => {
                return Err(Error::invalid("JavaScript's & keeps only 32 bits of a double, so this mask does not act as it is written").hint("compute with BigInt; or write `% m` for the mask, to see what doubles make of the LCG"));
            }
            Op::And
                if is_script
                    && *m == power_of_two(32)
                    && (self.language.is_none() || signed_cast) =>
            {
                Remainder::Int32
            }
            _ if self.is_lifted() => Remainder::Floored,
            Op::Remainder => Remainder::Truncated,
            // A formula's `%` is C's once it is given a type, and its `mod` is whatever is usual.
            Op::FloorRemainder
                if self.language.is_none()
                    && !written.contains("%%")
                    && !written.contains("modulo(") =>
            {
                if written.contains('%') || written.starts_with("rem") {
                    Remainder::Truncated
                } else {
                    Remainder::usual(m)
                }
            }
            _ => Remainder::Floored,
        })
    }

    /// The family, before it has its seed. A type that is `given` overrules the line's own.
    pub(super) fn family(&self, given: Option<Arithmetic>, notes: &mut Notes) -> Result<Family> {
        let own = self.own_type();
        let is_script = matches!(
            self.language,
            Some(Language::JavaScript | Language::TypeScript)
        );
        let arithmetic =
            if given == Some(Arithmetic::F64) && is_script && !self.product_type().is_float() {
                let means = if own.is_some() { "Math.imul" } else { "BigInt" };
                notes.push(format!(
                    "{means} computes in integers, so f64 does not bear on this line"
                ));
                own
            } else {
                overruled(own, given, notes)
            };
        // A modulus that only a type supplies goes with the type.
        let wraps_by_type = (own.is_some() || self.m.bits() > 64)
            && self.reductions().is_empty()
            && !self.product_type().is_float();
        let m = match arithmetic.filter(|_| arithmetic != own && wraps_by_type) {
            Some(given) => given.word_modulus().ok_or_else(|| {
                Error::invalid(format!(
                    "this line has no modulus, and {given} does not wrap: the state grows to infinity"
                ))
                .hint("add the `% m` or the mask that the code applies")
            })?,
            None => self.m.magnitude().clone(),
        };
        let family = written_lcg(self.written.clone(), m, arithmetic, notes);
        family.coded().cloned().map_or(Ok(family), |coded| {
            coded
                .reduced_by(self.remainder(arithmetic)?)
                .map(Family::Coded)
        })
    }

    /// Whether `%` is run as a mask in the type that is given, though in C it would leave negative values.
    pub(super) fn drops_sign(&self, family: &Family) -> bool {
        family.coded().is_some_and(|coded| {
            let wraps = coded.largest_sum() > coded.arithmetic.largest_exact().into();
            let keeps_sign = self.remainder(Some(coded.arithmetic)) == Ok(Remainder::Truncated)
                && coded.remainder == Remainder::Floored;
            keeps_sign
                && exponent_of_two(&coded.ideal.m).is_some()
                && !coded.arithmetic.is_unsigned()
                && (wraps || self.written.iter().any(Signed::is_negative))
        })
    }

    /// Whether `family` overflows where the line does, if at all.
    pub(super) fn has_steps_of(&self, family: &Family) -> bool {
        family
            .coded()
            .is_none_or(|coded| coded.is_exact() || self.check_steps(coded).is_ok())
    }

    /// `coded` overflows in a type that the user gave. It stands for the line only if the line takes the same steps.
    pub(super) fn check_steps(&self, coded: &Coded) -> Result<()> {
        let (arithmetic, is_lifted) = (coded.arithmetic, self.is_lifted());
        let is_nested = self.reductions().len() > 1 + usize::from(is_lifted)
            || !self
                .steps(|op| {
                    matches!(
                        op,
                        Op::Select | Op::Divide | Op::FloorDivide | Op::ShiftRight
                    )
                })
                .is_empty();
        let lift_overflows =
            is_lifted && 2u32 * &coded.ideal.m - 1u32 > arithmetic.largest_exact().into();
        let products = self.steps(|op| matches!(op, Op::Multiply | Op::ShiftLeft));
        let is_sum =
            |&input: &usize| matches!(self.program.steps[input].op, Op::Add | Op::Subtract);
        let is_direct = match products[..] {
            [(_, step)] => step.op == Op::Multiply && !step.inputs.iter().any(is_sum),
            _ => false,
        };
        let is_rearranged = !is_direct
            || self.steps(|op| matches!(op, Op::Add | Op::Subtract)).len()
                > 1 + usize::from(is_lifted);
        if is_nested || lift_overflows || is_rearranged && arithmetic.is_float() {
            return Err(Error::not_applicable(format!("this line takes other steps than one product, one sum and one remainder, so what {arithmetic} makes of it is unknown"))
                .hint(format!("declare the variable and name the language with the option `language`; or analyze '{}' for the LCG that it spells", coded.ideal)));
        }
        Ok(())
    }
}

/// Whether `family` takes the steps that `routine` does, as far as the first steps from its seed show.
pub(super) fn is_twin(family: &Family, routine: &Routine) -> bool {
    let Some(coded) = family.coded() else {
        let is_spelled = |model: &crate::generator::Model| model.parts[0].m == routine.spelled[0].m;
        return routine
            .model
            .as_ref()
            .is_some_and(|model| is_spelled(model) && !model.is_redundant());
    };
    let ((machine, mut state), mut calls) = (coded.machine(), routine.calls());
    let is_unsigned_view = coded.remainder != Remainder::Truncated || coded.is_exact();
    routine
        .model
        .as_ref()
        .is_none_or(|model| !model.is_redundant())
        && (0..COMPARED_STEPS).all(|_| {
            state = machine.step(state);
            calls.advance();
            let gap = coded.value(state) - &calls.state()[0];
            gap == BigInt::ZERO
                || is_unsigned_view
                    && *gap.magnitude() == coded.ideal.m
                    && routine.ranges()[0].count() <= coded.ideal.m.clone().into()
        })
}
