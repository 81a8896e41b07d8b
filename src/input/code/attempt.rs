//! What one entry into the text amounts to: linear generators, or a reason why it is none.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Zero};

use super::lower::{Reason, Traced};
use super::mask::without_mask;
use super::refusal::{self, Likeness, Refusal};
use super::seeding::without_seeding;
use super::sign::without_sign;
use crate::generator::{Arithmetic, Recurrence};
use crate::program::{Kind, Machine, Number, Op, Program, SlipCause, Span};

/// A slip that changes nothing in so many calls is harmless.
const COMPARED_CALLS: usize = 64;

/// A linear generator, as one entry sees it.
#[derive(Clone)]
pub(super) struct Linear {
    /// Only its own variables, and no unknown step.
    pub(super) traced: Traced,
    pub(super) spelled: Vec<Recurrence>,
    /// The first multiplication of each part's state.
    pub(super) updates: Vec<Span>,
    /// What the returned value depends on that the reader does not know.
    pub(super) unfollowed: Option<String>,
    /// The condition of seeding inside the function, which is left out.
    pub(super) seeding: Option<Span>,
    /// The constant of two xors that cancel between calls, and are left out.
    pub(super) mask: Option<Span>,
}

#[derive(Clone, Copy)]
pub(super) struct Judge<'a> {
    pub(super) text: &'a str,
    pub(super) is_bare: bool,
    /// Whether the code calls itself an LCG, so that a counter or a mere scaling is taken for one.
    pub(super) claims_lcg: bool,
    pub(super) arithmetic: Option<Arithmetic>,
}

fn feeds_back(traced: &Traced, variable: usize) -> bool {
    let (inputs, _) = traced.inputs(traced.program.variables[variable].next);
    traced.program.steps[traced.program.variables[variable].next].op != Op::State(variable)
        && traced.closure(inputs).contains(&variable)
}

/// The step whose value the caller gets, unless that is only the state of a bare line.
fn output(traced: &Traced, is_bare: bool) -> Option<usize> {
    let outlet = || {
        traced
            .outlets
            .iter()
            .find(|&&variable| !feeds_back(traced, variable))
            .map(|&variable| traced.program.variables[variable].next)
    };
    let mut step = traced.program.output.or_else(outlet)?;
    let output = step;
    while matches!(traced.program.steps[step].op, Op::Convert(_)) && !traced.program.is_state(step)
    {
        step = traced.program.steps[step].inputs[0];
    }
    let is_state = traced
        .program
        .variables
        .iter()
        .enumerate()
        .any(|(variable, own)| own.next == step && feeds_back(traced, variable));
    (!is_bare || !is_state).then_some(output)
}

impl Judge<'_> {
    pub(super) fn generators(self, traced: &Traced) -> Result<Vec<Linear>, Option<Refusal>> {
        // Read as signed, such code may seem to spell another generator, and to overflow.
        let as_unsigned = without_sign(traced).and_then(|unsigned| self.as_traced(&unsigned).ok());
        let literal = as_unsigned.map_or_else(|| self.as_traced(traced), Ok);
        literal.or_else(|refusal| {
            let (later, seeding, mask) = without_mask(traced)
                .map(|(later, mask)| (later, None, Some(mask)))
                .or_else(|| without_seeding(traced).map(|(later, test)| (later, Some(test), None)))
                // A counter's wrap at its modulus would pass for seeding.
                .filter(|_| !self.claims_lcg)
                .ok_or(refusal.clone())?;
            let mut found = self.as_traced(&later).map_err(|_| refusal)?;
            for linear in &mut found {
                (linear.seeding, linear.mask) = (seeding, mask);
            }
            Ok(found)
        })
    }

    fn as_traced(self, traced: &Traced) -> Result<Vec<Linear>, Option<Refusal>> {
        let mut unfollowed = None;
        if let Some(output) = output(traced, self.is_bare) {
            let (read, unknown) = traced.inputs(output);
            let variables = traced.closure(read);
            // An argument that is missing is the one cause that the user can remove.
            let mut causes = unknown
                .iter()
                .filter_map(|&step| refusal::cause_of(traced, step));
            let cause = causes
                .clone()
                .find(|cause| cause.reason != Reason::Argument && cause.reason != Reason::Operation)
                .or_else(|| causes.next());
            unfollowed = Some(
                cause.map_or("more than the generator's state".to_owned(), |cause| {
                    refusal::dependence(self.text, cause)
                }),
            );
            if cause.is_none()
                && variables
                    .iter()
                    .any(|&variable| feeds_back(traced, variable))
            {
                match self.linear(traced, &variables, Some(output)) {
                    Ok(linear) => return Ok(vec![linear]),
                    Err(refusal) if refusal.likeness == Likeness::OtherKind => {
                        return Err(Some(refusal));
                    }
                    Err(_) => {}
                }
            }
        }
        let mut groups = Vec::from_iter(
            (0..traced.program.variables.len())
                .filter(|&variable| feeds_back(traced, variable))
                .map(|variable| traced.closure(vec![variable])),
        );
        groups.sort();
        groups.dedup();
        let (mut found, mut refusals, mut linear_groups) = (Vec::new(), Vec::new(), Vec::new());
        for group in &groups {
            match self.linear(traced, group, None) {
                Ok(linear) => {
                    found.push(linear);
                    linear_groups.push(&group[..]);
                }
                Err(refusal) => refusals.push(refusal),
            }
        }
        if let Some(joint) = self.combination(traced, &linear_groups) {
            found = vec![joint];
        }
        for linear in found
            .iter_mut()
            .filter(|linear| linear.traced.program.output.is_none())
        {
            linear.unfollowed.clone_from(&unfollowed);
        }
        match found.is_empty() {
            true => Err(refusals
                .into_iter()
                .rev()
                .chain(refusal::of_stateless(self.text, traced).filter(|_| groups.is_empty()))
                .max_by_key(|refusal| refusal.likeness)),
            false => Ok(found),
        }
    }

    /// All of `groups` as one generator, if the result or another variable is made from every one.
    fn combination(self, traced: &Traced, groups: &[&[usize]]) -> Option<Linear> {
        let variables = traced.closure(groups.concat());
        groups
            .iter()
            .all(|group| group.len() < variables.len())
            .then_some(())?;
        let stored = traced
            .program
            .variables
            .iter()
            .map(|variable| variable.next);
        let roots = traced.program.output.into_iter().chain(stored);
        let joins = |root: usize| {
            let (read, unknown) = traced.inputs(root);
            let read = traced.closure(read);
            let is_known = unknown.is_empty() && read == variables;
            (variables.iter().all(|variable| read.contains(variable)))
                .then_some(is_known.then_some(root))
        };
        let outputs = Vec::from_iter(roots.filter_map(joins));
        (groups.len() > 1 && !outputs.is_empty()).then_some(())?;
        // A function that returns an unknown value has no other output, whatever it stores.
        let output = outputs
            .into_iter()
            .flatten()
            .min()
            .filter(|_| traced.program.output.is_none());
        self.linear(traced, &variables, output).ok()
    }

    fn linear(
        self,
        whole: &Traced,
        variables: &[usize],
        output: Option<usize>,
    ) -> Result<Linear, Refusal> {
        let mut traced = whole.restricted(variables, output);
        if let Some(refusal) = refusal::of_unknown(self.text, &traced, self.is_bare) {
            return Err(refusal);
        }
        // The first call is kept only if it is known as fully as the later ones.
        let opening = whole.opening.as_ref().map(|first| {
            first.restricted(variables, output.and(self::output(first, self.is_bare)))
        });
        traced.opening = opening
            .filter(|first| {
                first.program.output.is_some() == output.is_some()
                    && first
                        .program
                        .steps
                        .iter()
                        .all(|step| !matches!(step.op, Op::Unknown(_)))
            })
            .map(Box::new);

        let own = Recurrence::spelled(&traced.program);
        let meant = (own.is_none() && !traced.slips.is_empty())
            .then(|| Recurrence::spelled(&as_meant(&traced, false)))
            .flatten();
        if meant.is_none() && !slips_matter(&traced) {
            traced.slips.clear();
        }
        // Where only the wrapping of a product could be the modulus, the state's own type must be known.
        let is_open = |part: &Recurrence| {
            part.is_implicit
                && traced.is_untyped[part.newest()]
                && traced.program.variables[part.newest()].kind == Kind::Big
        };
        let spelled = match own.or(meant).filter(|parts| !parts.iter().any(is_open)) {
            Some(spelled) => spelled,
            None => vec![self.wrapped(&traced)?],
        };
        let updates = Vec::from_iter(spelled.iter().map(|part| update(&traced, part)));
        for (part, span) in spelled
            .iter()
            .zip(&updates)
            .filter(|(part, _)| !self.is_bare && traced.slips.is_empty() && part.is_lcg())
        {
            let a = part.a().mod_floor(&part.m);
            if self.claims_lcg && (part.a().is_one() || a > BigInt::one()) {
                continue;
            } else if a.is_one() || a.is_zero() {
                return Err(
                    match refusal::first_step(&traced, |step| step.op == Op::Multiply) {
                        Some(_) => refusal::of_no_modulus(self.text, &traced, *span),
                        None => refusal::of_counter(self.text, *span),
                    },
                );
            } else if part.is_implicit && part.a().bits() <= 2
                || part.c.is_zero()
                    && a.bits() < 8
                    && a.is_even()
                    && part.m.magnitude().count_ones() == 1
            {
                return Err(Refusal::new(
                    Likeness::Remote,
                    self.text,
                    *span,
                    "this only scales a value, and is no linear congruential generator",
                ));
            }
        }
        Ok(Linear {
            traced,
            spelled,
            updates,
            unfollowed: None,
            seeding: None,
            mask: None,
        })
    }

    /// A bare line without a modulus, in the type that the user gives.
    fn wrapped(self, traced: &Traced) -> Result<Recurrence, Refusal> {
        let (Some([a, c]), Some(arithmetic), true) = (
            Recurrence::unreduced(&traced.program),
            self.arithmetic,
            self.is_bare,
        ) else {
            return Err(refusal::of_nonlinear(self.text, traced));
        };
        let Some(m) = arithmetic.word_modulus() else {
            let message = format!(
                "this line has no modulus, and {arithmetic} does not wrap: the state grows to infinity"
            );
            let place = traced.program.steps[traced.program.variables[0].next].span;
            return Err(Refusal::new(Likeness::Unread, self.text, place, message)
                .hint("add the `% m` or the mask that the code applies"));
        };
        Ok(Recurrence {
            variables: vec![0],
            coefficients: vec![a],
            c,
            m: m.into(),
            base: None,
            is_implicit: true,
        })
    }
}

fn update(traced: &Traced, part: &Recurrence) -> Span {
    let (program, moves) = (&traced.program, refusal::moving(traced));
    let is_needed = program.needed_by(
        part.variables
            .iter()
            .map(|&variable| program.variables[variable].next),
    );
    let first = |op: Op| {
        program
            .steps
            .iter()
            .enumerate()
            .find(|(index, step)| is_needed[*index] && moves[*index] && step.op == op)
            .map(|(_, step)| step.span)
    };
    first(Op::Multiply)
        .or_else(|| first(Op::ShiftLeft))
        .unwrap_or(program.steps[program.variables[part.newest()].next].span)
}

/// The program with each slip replaced by what it was meant to be, in the slip's own type if it `keeps_types`.
fn as_meant(traced: &Traced, keeps_types: bool) -> Program {
    let mut program = traced.program.clone();
    for slip in &traced.slips {
        let step = &mut program.steps[slip.step];
        step.op = Op::Constant(if keeps_types {
            step.kind.fit(slip.meant.clone())
        } else {
            Number::Int(slip.meant.clone())
        });
    }
    program
}

/// Each variable's own first value, or else a usual one.
pub(super) fn default_seed(traced: &Traced, spelled: &[Recurrence]) -> Vec<BigInt> {
    let mut seed = vec![BigInt::ZERO; traced.seeds.len()];
    spelled
        .iter()
        .for_each(|part| seed[part.newest()] = part.c.is_multiple_of(&part.m).into());
    seed.into_iter()
        .zip(&traced.seeds)
        .map(|(usual, own)| own.as_ref().and_then(Number::whole).unwrap_or(usual))
        .collect()
}

/// Whether the constants that are not what they spell change a state or an output.
fn slips_matter(traced: &Traced) -> bool {
    let in_update = Vec::from_iter(traced.program.update().map(|(index, _)| index));
    if traced.slips.is_empty()
        || traced
            .slips
            .iter()
            .any(|slip| slip.cause == SlipCause::Rounded && in_update.contains(&slip.step))
    {
        return !traced.slips.is_empty();
    }
    let state = Vec::from_iter(
        traced
            .program
            .variables
            .iter()
            .map(|variable| variable.kind.fit(12_345.into())),
    );
    let [mut actual, mut meant] =
        [&traced.program, &as_meant(traced, true)].map(|program| Machine::new(program, &state));
    (0..COMPARED_CALLS).any(|_| {
        actual.call();
        meant.call();
        actual != meant
            || traced
                .program
                .output
                .is_some_and(|output| !actual.agrees_at(&meant, output))
    })
}
