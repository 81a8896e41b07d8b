//! The sentences about seeds.

use num_bigint::BigUint;
use num_traits::One;

use super::Worded;
use crate::generator::Generator;
use crate::report::numbers::{brief, exact_up_to, real, short};
use crate::report::phrases::{capitalized, linear_form, listed};
use crate::theory::findings::{RelatedSeeds, SMALL_SHARE, SmallSeeds};

const HASH: &str = "hash the seed, or drop the first few values.";

/// Whose seeds these are, if they are not raw states.
fn of_library(generator: &Generator) -> String {
    generator
        .provenance
        .seeding
        .map_or(String::new(), |seeding| format!(" of {}", seeding.call))
}

/// Code may make its state from a seed in a way that the reader does not follow.
fn is_code(generator: &Generator) -> bool {
    let reading = generator
        .reading()
        .filter(|_| generator.library_call().is_none());
    generator.routine().is_some() && reading.is_some_and(|reading| !reading.is_bare())
}

fn noun(generator: &Generator) -> &'static str {
    if is_code(generator) { "state" } else { "seed" }
}

pub(super) fn stuck(generator: &Generator, seed: &BigUint) -> Worded {
    Worded::new(format!(
        "The {} {}{} is stuck: it gives the same value for ever.",
        noun(generator),
        brief(seed),
        of_library(generator)
    ))
}

pub(super) fn small(generator: &Generator, SmallSeeds { last, prime }: &SmallSeeds) -> Worded {
    let last = exact_up_to(last, 40);
    let claim = format!(
        "{}s 1 to {last}{} give a first output under 1/{SMALL_SHARE} of the range.",
        capitalized(noun(generator)),
        of_library(generator)
    );
    let multiple = prime.map(|prime| {
        let each = if is_code(generator) {
            "Each such output"
        } else {
            "Each"
        };
        format!("{each} is a multiple of {prime}, so the first x % {prime} is always 0.")
    });
    Worded::new(claim).because(multiple.unwrap_or_default())
}

pub(super) fn nearby(generator: &Generator, share: f64) -> Worded {
    let step = if share.is_normal() {
        real(share, 4)
    } else {
        "under 1e-300".to_owned()
    };
    Worded::new(format!(
        "Nearby {}s{} give nearby first outputs, mostly within {step} of the range.",
        noun(generator),
        of_library(generator)
    ))
    .fixed_by(HASH)
}

pub(super) fn related(
    generator: &Generator,
    RelatedSeeds { terms, modulus }: &RelatedSeeds,
) -> Worded {
    let structure = generator.structure();
    let is_hidden =
        structure.window().is_some() || generator.routine().is_some() || generator.is_part();
    let subject = match () {
        () if structure.is_sum() => "each part's state",
        () if structure.carry().is_some() => "the equivalent LCG's state",
        () if is_hidden => "the state",
        () => "the value",
    };
    let m = modulus.as_ref().map_or("its own m".to_owned(), short);
    let evidence = match &terms[..] {
        [(factor, first), (unit, second)] if (-unit).is_one() && !factor.is_one() => format!(
            "At every step, {subject} from seed {} is {factor} times that from seed {}, modulo {m}.",
            brief(second),
            brief(first)
        ),
        _ => format!(
            "At every step, {} = 0 modulo {m}, where x(s) is {subject} from seed s.",
            linear_form(
                terms
                    .iter()
                    .map(|(u, seed)| (format!("x({})", brief(seed)), u.clone()))
            )
        ),
    };
    let seeds = listed(terms.iter().map(|(_, seed)| brief(seed)));
    Worded::new(format!("The streams of the seeds {seeds} are related."))
        .because(evidence)
        .fixed_by("start each stream from a state that `lcgscope jump --streams N` lists.")
}
