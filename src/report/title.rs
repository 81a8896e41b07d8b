//! How a report names its generator.

use super::document::{CAVEAT, Document, Remark, Tone};
use crate::generator::Generator;
use crate::notation::abridged;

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
        (Some(name), _) => format!("{name}: {expression}"),
        // The user has the line, so it is repeated only where it fits beside what was made of it.
        (_, Some(code)) if expression.len() + code.text.len() <= 87 => {
            format!("{expression}, read from: {}", code.text)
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
        .collect()
}

/// The generator as one shell word, for a command that the reader can paste.
pub(crate) fn argument(generator: &Generator) -> String {
    match generator.name {
        Some(name) if name.parse().as_ref() == Ok(generator) => name.to_owned(),
        _ => format!("'{generator}'"),
    }
}
