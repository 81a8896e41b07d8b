//! What `identify` searched, and what it left out.

use std::ops::RangeInclusive;

use crate::notation::counted;
use crate::report::numbers::brief;
use crate::report::phrases::{first_of, listed, only_if};
use crate::theory::identify::{Form, Identification, Observations, Trial, Unknowns};

/// The catalogue names of `trials`, each once.
pub(super) fn names<'a>(trials: impl Iterator<Item = &'a Trial>) -> Vec<&'static str> {
    let mut names = Vec::new();
    for name in trials.flat_map(|trial| trial.generator.name.iter().chain(&trial.also)) {
        if !names.contains(name) {
            names.push(*name);
        }
    }
    names
}

/// "the seeds 0 to 65535", with `noun` for its first words.
pub(super) fn seeds(asked: &Observations, noun: &str) -> String {
    let range = |seeds: &RangeInclusive<i128>| match seeds.start() == seeds.end() {
        true => seeds.start().to_string(),
        false => format!("{} to {}", seeds.start(), seeds.end()),
    };
    let among = only_if(noun.starts_with("a "), " among");
    format!(
        "{noun}{among} {}",
        first_of(asked.library_seeds.iter().map(range), 3)
    )
}

pub(super) fn searched(found: &Identification) -> String {
    let (asked, trials) = (&found.asked, &found.trials);
    let given = [("a", &asked.a), ("c", &asked.c), ("m", &asked.m)];
    let given = given.map(|(name, number)| {
        number
            .as_ref()
            .map(|number| format!("{name} = {}", brief(number)))
    });
    let (seeds, has_states) = (seeds(asked, "the seeds"), |trial: &&Trial| {
        trial.states.is_some() && !trial.generator.structure().lcgs().is_empty()
    });
    let with = match given.iter().flatten().count() {
        _ if asked.generator.is_some() && trials.iter().all(|trial| trial.states.is_none()) => {
            return format!("this generator's runs from {seeds}");
        }
        _ if asked.generator.is_some() => {
            let calls = Vec::from_iter(trials.iter().filter_map(|trial| trial.call.as_ref()));
            let plain = only_if(calls.len() < trials.len(), "its own outputs");
            let ways = calls
                .iter()
                .map(|call| call.as_str())
                .chain(Some(plain).filter(|plain| !plain.is_empty()));
            let ways = format!(", for {}", listed(ways));
            return format!(
                "the states of this generator{}",
                only_if(trials.len() > 1, &ways)
            );
        }
        3 if asked.call.is_none() => return "the states of this LCG".to_owned(),
        0 => String::new(),
        _ => format!(" with {}", listed(given.iter().flatten())),
    };
    let binary = only_if(
        found.form == Form::Signed && asked.m.is_none(),
        " modulo a power of two",
    );
    let solved = match found.unknowns {
        Unknowns::Parameters => Some(format!(
            "all LCGs{binary}{with} that output their whole state"
        )),
        Unknowns::Increment => Some(format!("all LCGs{with}")),
        Unknowns::None | Unknowns::Unsolved => None,
    };
    let whole = names(trials.iter().filter(has_states));
    let whole = match (&whole[..], &asked.call) {
        ([], _) => None,
        (names, Some(_)) => Some(format!("the states of {}", listed(names))),
        (names, None) => Some(format!(
            "the catalogue's {}{with}",
            counted(names.len(), "LCG")
        )),
    };
    let has_seeds = trials
        .iter()
        .any(|trial| trial.states.is_none() && trial.has_seeds);
    let seeded = has_seeds.then(|| format!("the libraries' runs from {seeds}"));
    let mut parts = Vec::from_iter([solved, whole, seeded].into_iter().flatten());
    match parts.pop() {
        Some(last) if !parts.is_empty() => format!("{}, and {last}", parts.join(", ")),
        last => last.unwrap_or("the catalogue".to_owned()),
    }
}

/// Each kind of run that could give the values, and was left out.
pub(super) fn unsearched(found: &Identification) -> Vec<String> {
    let left_out = |has_seeds: bool| {
        let is_left = |trial: &&Trial| trial.states.is_none() && trial.has_seeds == has_seeds;
        let mut trials = Vec::from_iter(found.trials.iter().filter(is_left));
        trials.sort_by_key(|trial| trial.call.is_none());
        let names = names(trials.into_iter());
        (!names.is_empty()).then(|| first_of(names.into_iter().map(str::to_owned), 4))
    };
    let unsolved = "LCGs outside the catalogue, which need more values in a row at the start";
    [
        left_out(true).map(|names| format!("other seeds of {names}, and values that are not a seed's first; --library-seed gives other seeds")),
        left_out(false).map(|names| format!("{names}, whose states are too many for these values")),
        (found.unknowns == Unknowns::Unsolved).then(|| unsolved.to_owned()),
    ]
    .into_iter()
    .flatten()
    .collect()
}
