//! Why a piece of code is not read as a linear generator, in words.

use super::lower::{Cause, Reason, Traced};
use crate::error::Error;
use crate::generator::Recurrence;
use crate::notation::{joined, quoted};
use crate::program::{Op, Span, Step};

/// How much a refused piece of code looks like a generator. The likeliest piece's refusal is shown.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Likeness {
    Unlike,
    /// A ramp, a counter, or a value that only grows.
    Remote,
    /// A hash, or a generator that is not linear.
    OtherKind,
    /// The code multiplies its own state, and might be a linear generator.
    Unread,
    /// The refusal is about the whole text, and stands in every language.
    Settled,
}

#[derive(Clone, Debug)]
pub(crate) struct Refusal {
    pub(crate) error: Error,
    pub(crate) likeness: Likeness,
    /// Whether a parameter's value would help.
    pub(crate) needs_argument: bool,
}

impl Refusal {
    pub(super) fn settled(error: Error) -> Self {
        Self {
            error,
            likeness: Likeness::Settled,
            needs_argument: false,
        }
    }

    pub(super) fn new(
        likeness: Likeness,
        text: &str,
        span: Span,
        message: impl Into<String>,
    ) -> Self {
        let is_long = text.trim().contains('\n');
        let error = Error::invalid(message).at(text, span.range());
        Self {
            error: if is_long {
                error.about(&format!("line {}", span.line(text)))
            } else {
                error
            },
            likeness,
            needs_argument: false,
        }
    }

    pub(super) fn hint(self, hint: &str) -> Self {
        Self {
            error: self.error.hint(hint),
            ..self
        }
    }
}

fn shown(text: &str, span: Span) -> String {
    quoted(Vec::from_iter(text[span.range()].split_whitespace().take(12)).join(" "))
}

/// What a value depends on that is not known, to follow "it depends on".
pub(super) fn dependence(text: &str, Cause { reason, span }: Cause) -> String {
    let place = shown(text, span);
    match reason {
        Reason::Undefined => format!("{place}, which the text gives no value"),
        Reason::Argument => format!("the argument {place}"),
        Reason::Data => format!("{place}, which is no number that the reader follows"),
        Reason::Item => "a loop's item or counter".to_owned(),
        Reason::Call => format!("the call {place}, which the reader cannot follow"),
        Reason::Syntax => format!("text at {place} that the reader does not know"),
        Reason::Literal => format!("{place}, which the reader does not know as a number"),
        Reason::Type => format!("a type that the reader does not know, in {place}"),
        Reason::Operation => format!(
            "{place}, whose result the language leaves undefined or the reader does not know"
        ),
        Reason::DivisionByZero => format!("{place}, which divides by 0"),
        Reason::Index => format!("{place}, an element whose index varies"),
        Reason::Loop => "a loop or a recursion whose length is not fixed and short".to_owned(),
        Reason::TooLong => "more code than the reader follows in one call".to_owned(),
        Reason::TooLarge => format!("{place}, which is over the limit of 65,536 bits"),
    }
}

pub(super) fn cause_of(traced: &Traced, step: usize) -> Option<Cause> {
    match traced.program.steps[step].op {
        Op::Unknown(cause) => Some(traced.causes[cause]),
        _ => None,
    }
}

/// For each step, whether it depends on the state.
pub(super) fn moving(traced: &Traced) -> Vec<bool> {
    let mut moves = Vec::new();
    for step in &traced.program.steps {
        moves
            .push(matches!(step.op, Op::State(_)) || step.inputs.iter().any(|&input| moves[input]));
    }
    moves
}

/// The first step of the update that is `wanted` and depends on the state.
pub(super) fn first_step(traced: &Traced, wanted: impl Fn(&Step) -> bool) -> Option<&Step> {
    let moves = moving(traced);
    traced
        .program
        .update()
        .find(|(index, step)| moves[*index] && wanted(step))
        .map(|(_, step)| step)
}

/// The refusal of a state whose update has unknown steps, if it has.
pub(super) fn of_unknown(text: &str, traced: &Traced, is_bare: bool) -> Option<Refusal> {
    let causes = Vec::from_iter(
        traced
            .program
            .update()
            .filter_map(|(index, _)| cause_of(traced, index))
            .chain(traced.doubt),
    );
    let multiplies = first_step(traced, |step| step.op == Op::Multiply);
    let likeness = if multiplies.is_some() {
        Likeness::Unread
    } else {
        Likeness::Unlike
    };
    if let Some(data) = causes
        .iter()
        .find(|cause| matches!(cause.reason, Reason::Item | Reason::Index))
    {
        let place = multiplies.map_or(data.span, |step| step.span);
        let likeness_in_words = match data.reason {
            Reason::Item => "seems to be a hash or a checksum, and no generator",
            _ => "may be a hash, or a generator with a table of states, which is not read",
        };
        let message = format!(
            "this {likeness_in_words}: its state takes in {}",
            dependence(text, *data)
        );
        return Some(Refusal::new(
            likeness.min(Likeness::OtherKind),
            text,
            place,
            message,
        ));
    }
    let (first, is_open) = (*causes.first()?, |cause: &&Cause| {
        matches!(cause.reason, Reason::Undefined | Reason::Argument)
    });
    let names = Vec::from_iter(
        causes
            .iter()
            .filter(is_open)
            .map(|cause| shown(text, cause.span)),
    );
    let refusal = match first.reason {
        Reason::Undefined => {
            let distinct = names
                .iter()
                .enumerate()
                .filter(|(at, name)| !names[..*at].contains(name))
                .map(|(_, name)| name)
                .take(8);
            let hint = if is_bare {
                "write the values in their places, or first, as in: a = 5; m = 16; x = a * x % m"
            } else {
                "add the definitions to the text"
            };
            Refusal::new(
                likeness,
                text,
                first.span,
                format!("the code has no value for {}", joined(distinct, ", ")),
            )
            .hint(hint)
        }
        Reason::Argument => Refusal::new(
            likeness,
            text,
            first.span,
            format!("the state depends on {}", dependence(text, first)),
        )
        .hint("give the arguments with the option `call`, leaving out the state's"),
        Reason::Call => Refusal::new(
            likeness,
            text,
            first.span,
            format!(
                "the state is not known to be linear: it depends on {}",
                dependence(text, first)
            ),
        )
        .hint("add that function to the text; or if it is a constant, write its value"),
        _ => Refusal::new(
            likeness,
            text,
            first.span,
            format!("the state depends on {}", dependence(text, first)),
        ),
    };
    Some(Refusal {
        needs_argument: causes.iter().any(|cause| cause.reason == Reason::Argument),
        ..refusal
    })
}

/// The refusal of a state whose steps are all known, and spell no recurrence.
pub(super) fn of_nonlinear(text: &str, traced: &Traced) -> Refusal {
    let (program, moves) = (&traced.program, moving(traced));
    let whole = program
        .variables
        .first()
        .map_or(Span::default(), |variable| {
            program.steps[variable.next].span
        });
    let product = first_step(traced, |step| step.op == Op::Multiply);
    let refusal = |likeness, step: &Step, cause: &str| {
        Refusal::new(
            likeness,
            text,
            step.span,
            format!("this is not linear in the state: {cause}"),
        )
    };
    if let Some(xor) = first_step(traced, |step| {
        step.op == Op::Xor && step.kind != crate::program::Kind::BOOL
    }) {
        return refusal(
            Likeness::OtherKind,
            xor,
            if product.is_some() {
                "it has an xor that feeds back, as a hash or a scrambled generator does"
            } else {
                "it has an xor, and seems to be an xorshift generator"
            },
        );
    } else if let Some(square) = first_step(traced, |step| {
        step.op == Op::Multiply && step.inputs.iter().all(|&input| moves[input])
    }) {
        return refusal(
            Likeness::OtherKind,
            square,
            "it multiplies the state by itself",
        )
        .hint("quadratic(m=) and middle-square(digits=) are the nonlinear families");
    } else if let Some(or) = first_step(traced, |step| {
        step.op == Op::Or
            && !step.inputs.iter().any(|&input| {
                program.steps[input]
                    .constant()
                    .is_some_and(|value| value.is_zero())
            })
    }) {
        return refusal(Likeness::OtherKind, or, "it sets bits with an or");
    }
    let is_fraction = |step: &Step| {
        step.inputs.iter().any(|&input| {
            program.steps[input]
                .constant()
                .is_some_and(|value| value.whole().is_none())
        }) || step.op == Op::Divide && step.kind.is_float()
    };
    if let Some([a, _]) = Recurrence::unreduced(program) {
        return match a == 1.into() {
            true => of_counter(text, whole),
            false if program.variables[0].kind.bits().is_some() && !traced.is_untyped[0] => of_no_modulus(text, traced, whole),
            false if program.steps[program.variables[0].next].op == Op::FloorRemainder => Refusal::new(Likeness::Remote, text, whole, "this is not one LCG: a modulus must be at least 2"),
            false if text.contains('%') && text[whole.range()].contains('%') => Refusal::new(Likeness::Remote, text, whole, "the remainder is not that of the whole sum, so the state has no modulus").hint("put parentheses around all that is reduced, as in (5 * x + 3) % 16"),
            false => Refusal::new(Likeness::Remote, text, whole, "this has no modulus, so it is no linear congruential generator, unless the type of its variable supplies one").hint("give the type, as in the option `arithmetic` set to u32, or add the `% m` or the mask"),
        };
    } else if let Some(step) = first_step(traced, is_fraction).filter(|_| {
        first_step(traced, |step| matches!(step.op, Op::Floor | Op::Truncate)).is_none()
    }) {
        return refusal(
            Likeness::Remote,
            step,
            "the state that is fed back is a fraction, and no integer",
        );
    }
    let reduces = first_step(traced, |step| {
        matches!(step.op, Op::Remainder | Op::FloorRemainder | Op::And)
    });
    let mut last = &program.steps[program
        .variables
        .first()
        .map_or(0, |variable| variable.next)];
    while matches!(
        last.op,
        Op::Convert(_) | Op::And | Op::Remainder | Op::FloorRemainder
    ) {
        last = &program.steps[last.inputs[0]];
    }
    let shift = first_step(traced, |step| {
        matches!(step.op, Op::ShiftRight | Op::Divide | Op::FloorDivide)
    });
    let branches = first_step(traced, |step| step.op == Op::Select).is_some();
    match shift.filter(|_| reduces.is_none() && !branches || last.op == Op::ShiftRight) {
        Some(step) => refusal(Likeness::Remote, step, "it drops low bits").hint("if the output is the state's high bits, give the whole function, or use lcg(a=, c=, m=, bits=LO..HI)"),
        None => of_no_modulus(text, traced, whole),
    }
}

/// The refusal of an update at `span` for which no more exact cause is known.
pub(super) fn of_no_modulus(text: &str, traced: &Traced, span: Span) -> Refusal {
    let multiplies = first_step(traced, |step| step.op == Op::Multiply).is_some();
    let likeness = if multiplies {
        Likeness::Unread
    } else {
        Likeness::Remote
    };
    let refusal = |span, cause| {
        Refusal::new(
            likeness,
            text,
            span,
            format!(
                "this is not one LCG, and no other linear generator that the reader knows: {cause}"
            ),
        )
    };
    match first_step(traced, |step| step.op == Op::Select) {
        Some(branch) => refusal(branch.span, "the next state is chosen here, and no one modulus fits both choices"),
        None => refusal(span, "no one modulus fits its steps")
            .hint("check the parentheses and the constants; to keep other bits as the output, use lcg(a=, c=, m=, bits=LO..HI)"),
    }
}

pub(super) fn of_counter(text: &str, span: Span) -> Refusal {
    Refusal::new(
        Likeness::Remote,
        text,
        span,
        "the state is a counter, which is never multiplied, so this is no linear congruential generator",
    )
}

/// The refusal of code in which no variable depends on its own earlier value.
pub(super) fn of_stateless(text: &str, traced: &Traced) -> Option<Refusal> {
    let steps = &traced.program.steps;
    let product = steps.iter().position(|step| step.op == Op::Multiply)?;
    let (_, unknown) = traced.inputs(product);
    let causes = Vec::from_iter(
        unknown
            .into_iter()
            .filter_map(|step| cause_of(traced, step)),
    );
    let message = match causes.iter().any(|cause| cause.reason == Reason::Item) {
        true => {
            "this is a ramp, and no generator: each value depends on a loop's counter, and none feeds back"
        }
        false => "no value feeds back into the next call, so this is no generator",
    };
    Some(Refusal::new(
        if causes.iter().any(|cause| cause.reason == Reason::Item) {
            Likeness::Remote
        } else {
            Likeness::Unlike
        },
        text,
        steps[product].span,
        message,
    ))
}
