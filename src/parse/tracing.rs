//! The states and values that tracing starts from.

use num_bigint::BigInt;

use super::TextFile;
use crate::arith::modular::residue;
use crate::error::{Error, Result};
use crate::generator::{Generator, Notes};
use crate::input::{number, observed, values};
use crate::notation::{abridged, joined};
use crate::theory::identify::Observations;

/// Reads a state of `generator`: one integer, or for a combination a list with one for each part.
pub fn state(generator: &Generator, text: &str, notes: &mut Notes) -> Result<Vec<BigInt>, Error> {
    if generator.family.has_single_seed() {
        let state = number::integer(text, notes)?;
        notes.extend(mistaken_for(generator, &state));
        return Ok(vec![state]);
    }
    values::integers(text, notes)
}

/// A note if `state` may have been meant as a library's seed, or as an output.
fn mistaken_for(generator: &Generator, state: &BigInt) -> Option<String> {
    let lcg = generator.structure().own_lcg()?;
    let seeded = generator.provenance.seeding.and_then(|seeding| {
        let seeded = seeding.seeded(&generator.family, state).ok()?;
        let theirs = &seeded.structure().own_lcg()?.seed;
        (*theirs != residue(state, &lcg.m))
            .then(|| format!("{} makes the state {theirs} from that seed", seeding.call))
    });
    let output = lcg
        .window
        .map(|_| "`lcgscope identify` finds the state behind outputs".to_owned());
    let others = joined(seeded.into_iter().chain(output), ", and ");
    (!others.is_empty())
        .then(|| format!("{} is taken as a raw state; {others}", abridged(state, 40)))
}

/// Reads integers or decimal fractions, with spaces, commas or semicolons between them.
pub fn observations(text: &str, notes: &mut Notes) -> Result<Observations, Error> {
    observed::list(text, notes)
}

/// Reads integers or decimal fractions from a list or a table. `column` is a title or a number from
/// 1; by default the one column that holds values is read.
pub fn observations_in(
    file: TextFile,
    column: Option<&str>,
    notes: &mut Notes,
) -> Result<Observations, Error> {
    file.read(notes, |lines, notes| observed::file(lines, column, notes))
}
