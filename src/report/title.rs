//! How a report names its generator.

use crate::generator::Generator;
use crate::notation::abridged;

/// The catalogue name, if any, and the expression, with huge numbers and long seeds cut short.
pub(crate) fn title(generator: &Generator) -> String {
    let expression = generator.to_string();
    let words: Vec<_> = expression
        .split(' ')
        .map(|word| abridged(word, 48))
        .collect();
    let expression = abridged(words.join(" "), 280);
    generator
        .name
        .map_or(expression.clone(), |name| format!("{name}: {expression}"))
}

/// The generator as one shell word, for a command that the reader can paste.
pub(crate) fn argument(generator: &Generator) -> String {
    match generator.name {
        Some(name) if name.parse().as_ref() == Ok(generator) => name.to_owned(),
        _ => format!("'{generator}'"),
    }
}
