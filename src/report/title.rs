//! How a report names its generator.

use super::document::{CAVEAT, Document, Remark, Tone};
use crate::generator::{Access, Generator, Reading, Structure};
use crate::notation::{abridged, joined, quoted};

/// The catalogue name, if any, and the expression, with huge numbers and long seeds cut short.
pub(crate) fn title(generator: &Generator) -> String {
    let expression = generator.to_string();
    let words: Vec<_> = expression
        .split(' ')
        .map(|word| abridged(word, 48))
        .collect();
    let mut expression = words.join(" ");
    // A whole state tells the reader nothing, and would take lines.
    if let Some((before, rest)) = expression.split_once("seed=[")
        && let Some((state, after)) = rest.split_once(']').filter(|(state, _)| state.len() > 60)
    {
        expression = format!("{before}seed=[{} values]{after}", state.split(',').count());
    }
    let expression = abridged(expression, 280);
    match (generator.name, &generator.provenance.code) {
        _ if let Some((name, call)) = generator.library_call() => {
            format!("{} of {name}: {expression}", abridged(call, 48))
        }
        (Some(name), _) => format!("{name}: {expression}"),
        // The user has the line, so it is repeated only where it fits beside what was made of it.
        (_, Some(code))
            if code.is_bare()
                && expression.len() + code.text.trim().len() <= 87
                && !code.text.trim().contains('\n') =>
        {
            format!("{expression}, read from: {}", code.text.trim())
        }
        (_, Some(code))
            if let Some(language) = code
                .language
                .filter(|_| code.text.trim().contains('\n') || !code.is_bare()) =>
        {
            let what = match &code.access {
                Access::Function(call) => abridged(call, 48),
                Access::Loop => "a loop".to_owned(),
                Access::Bare { .. } => "statements".to_owned(),
            };
            format!(
                "{expression}, read from {what} in {}, line {}",
                language.title(),
                code.line()
            )
        }
        _ => expression,
    }
}

/// A report on `generator`, with what its reader must know first.
pub(crate) fn opening(generator: &Generator) -> Document {
    Document {
        preface: preface(generator),
        ..Document::new(title(generator))
    }
}

/// The title and the caveat as one text, for a picture.
pub(crate) fn heading(generator: &Generator) -> String {
    let caveat = generator.caveat().map(|caveat| format!(". {caveat}"));
    title(generator) + &caveat.unwrap_or_default()
}

/// The caveat, and word that the arithmetic changes nothing.
pub(crate) fn preface(generator: &Generator) -> Vec<Remark> {
    let caveat = generator
        .caveat()
        .map(|caveat| Remark::new(Tone::Doubtful, CAVEAT, caveat));
    let provenance = &generator.provenance;
    let drops_sign = provenance.code.iter().any(|code| code.drops_sign);
    let exact = provenance
        .arithmetic
        .and_then(|arithmetic| match generator.structure().own_lcg() {
            None if generator.family.coded().is_some() => None,
            Some(_) if drops_sign => Some(format!(
                "In {arithmetic} the code follows this LCG modulo m, but its % leaves some values negative: those are m too low."
            )),
            _ if generator.reading().is_some_and(|reading| !reading.others.is_empty()) => None,
            Some(_) if provenance.may_overflow => Some(format!(
                "From this seed {arithmetic} changes nothing, though other seeds may overflow it."
            )),
            Some(_) => Some(format!("In {arithmetic} the code is exactly this LCG.")),
            None => Some(format!(
                "In {arithmetic} each part is exactly its LCG, from these seeds."
            )),
        });
    caveat
        .into_iter()
        .chain(exact.map(|text| Remark::new(Tone::Neutral, "exact", text)))
        .chain(
            generator
                .reading()
                .into_iter()
                .flat_map(|reading| of_code(generator, reading)),
        )
        .collect()
}

/// How sure the reading of code is, and how far the report is about what the code returns.
fn of_code(generator: &Generator, reading: &Reading) -> Vec<Remark> {
    let steps = reading
        .routine
        .as_ref()
        .and_then(|routine| routine.model.as_ref())
        .map_or(1, |model| model.steps_per_call());
    let scope = match (&reading.unfollowed, &reading.output) {
        (Some(cause), _) if cause.starts_with("the argument") => Some(format!(
            "This report is about the state. The returned value depends on {cause}; choose a call with its arguments to rate that."
        )),
        (Some(cause), _) => Some(format!(
            "This report is about the state. The returned value is unknown: it depends on {cause}."
        )),
        _ if reading.as_read.redraw.is_some() => Some(
            "The call may draw again, so this report is about the state, and periods count its steps."
                .to_owned(),
        ),
        _ if reading.is_of_state_only() => Some(
            "This report is about the state, and not about the values that the loop makes of it."
                .to_owned(),
        ),
        (_, Some(_))
            if generator.hides_lattice() && !matches!(generator.structure(), Structure::Opaque) =>
        {
            let program = &reading.as_read.program;
            let own = program.output.filter(|_| generator.library_call().is_none());
            Some(match own.and_then(|output| reading.expression(program.steps[output].span)) {
                Some(output) => format!("It returns {}. The lattice and the correlation are the state's.", quoted(output)),
                None => "The lattice and the correlation are the state's, and not the returned value's.".to_owned(),
            })
        }
        _ => None,
    };
    let stride = (steps > 1)
        .then(|| format!("A call takes {steps} steps of this LCG, and periods count calls."));
    let model = reading
        .routine
        .as_ref()
        .and_then(|routine| routine.model.as_ref());
    let stride = stride.or(model.and_then(|model| model.folded.as_ref()).map(|([a, _], steps)| {
        format!("A call takes {steps} steps with the multiplier {a} and shows only the last, so this LCG is the whole call.")
    }));
    let sampled = reading.is_sampled.then_some("The code agrees with this generator on the edge states and the random states that were tried, which is no proof.");
    let is_indirect = (reading.as_read.output.as_ref()).is_some_and(|output| !output.is_plain);
    let has_bits = (generator.structure().own_lcg()).is_some_and(|lcg| lcg.window.is_some());
    let bits = (is_indirect && has_bits && scope.is_some())
        .then(|| "No bit of the state above `bits` reaches the value.".to_owned());
    let scope = Some(joined([stride, scope, bits].into_iter().flatten(), " "))
        .filter(|text| !text.is_empty())
        .map(|text| Remark::new(Tone::Neutral, "output", text));
    sampled
        .map(|text| Remark::new(Tone::Doubtful, "sampled", text))
        .into_iter()
        .chain(scope)
        .collect()
}

/// The generator as one shell word, for a command that the reader can paste.
pub(crate) fn argument(generator: &Generator) -> String {
    match generator.name {
        Some(name) if name.parse().as_ref() == Ok(generator) => name.to_owned(),
        _ => format!("'{generator}'"),
    }
}
