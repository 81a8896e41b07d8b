//! The report of `identify`.

mod commands;
mod explain;
mod scope;

use num_bigint::{BigInt, BigUint};
use num_traits::{One, Zero};

use super::document::{Block, Cell, Column, Document, Remark, Table, Tone};
use super::json::{self, exact};
use super::numbers::{brief, roughly, short, value};
use super::phrases::{first_of, only_if};
use super::reportable::{Reportable, reportable};
use super::title::{opening, title};
use crate::arith::divisors::exponent_of_two;
use crate::notation::{abridged, counted, joined};
use crate::report::json::{Value, object};
use crate::theory::identify::{
    Form, HORIZON, Identification, Match, MatchCount, Observations, Outlook,
};

impl Reportable for Identification {
    fn document(&self) -> Document {
        document(&self.asked, self)
    }

    fn json(&self) -> Value {
        fields(&self.asked, self)
    }

    fn shortfalls(&self) -> Vec<String> {
        super::phrases::unfinished(&self.obstacles())
    }
}

reportable!(Identification);

fn document(asked: &Observations, found: &Identification) -> Document {
    let mut document = match &asked.generator {
        Some(generator) => opening(generator),
        None => Document::new(values(asked, found)),
    };
    // The remarks on a call's output are about its rating.
    document.preface.retain(|remark| remark.label != "output");
    // Matches that differ only in what never shows are told as one.
    let only = found.matches.first().filter(|first| {
        found.count == MatchCount::Exactly(&first.lcg.m / &first.visible_modulus)
            || found.count == MatchCount::AtLeast(&first.lcg.m / &first.visible_modulus)
    });
    let mut verdict = verdict(asked, found, only);
    if only.is_none() {
        verdict.text += &outlook(found);
    }
    verdict.text.extend(
        scope::unsearched(found)
            .iter()
            .map(|left| format!("\nNot searched: {left}.")),
    );
    document.push(Block::Verdict(verdict));
    document_matches(&mut document, found, only);
    document.sheet = Some(table(found));
    document
}

/// The one match or a list of them, the steps, and the commands for the first.
fn document_matches(document: &mut Document, found: &Identification, only: Option<&Match>) {
    let lone_seed = found.matches.first().filter(|_| found.seeded == 1);
    let is_endless = found.count == MatchCount::Infinite && found.asked.top.is_none();
    let shown = Vec::from_iter(
        found
            .matches
            .iter()
            .filter(|one| one.is_seeded || !is_endless),
    );
    if only.is_none() && shown.len() > usize::from(lone_seed.is_some() && is_endless) {
        if found.count != MatchCount::Exactly(shown.len().into()) {
            document.paragraph(format!(
                "Here are {} of them; --top lists more.",
                shown.len()
            ));
        }
        let has_seeds = shown.iter().any(|one| one.is_seeded);
        let row = |one: &&Match| {
            let name = one
                .name
                .map_or_else(|| title(&one.generator), str::to_owned);
            let state = one
                .has_lcg
                .then(|| value(&one.lcg.seed))
                .or(one.seed.first().map(value));
            let mut row = vec![
                Cell::Verbatim(with_call(&name, &one.call)),
                state.map_or(Cell::Empty, Cell::from),
            ];
            row.extend(
                has_seeds.then(|| one.library_seed.clone().map_or(Cell::Empty, Cell::integer)),
            );
            row.push(run(&one.next));
            row
        };
        let titles = ["generator", "state", "seed", "next"]
            .into_iter()
            .filter(|&title| has_seeds || title != "seed");
        document.table(Table::new(
            Vec::from_iter(titles.map(Column::text)),
            shown.iter().map(row),
        ));
    } else if only.is_none() && is_endless {
        document.paragraph("--top lists some of them.");
    }
    if let (None, Some(_)) = (only, lone_seed) {
        document.paragraph(format!(
            "Just one of them starts from {}:",
            scope::seeds(&found.asked, "a seed")
        ));
    }
    only.or(lone_seed)
        .inspect(|one| describe(document, one, found));
    if found.shows_steps {
        explain::add(document, &found.asked, found);
    }
    if let Some(first) = only.or(shown.first().copied()) {
        let which = if only.or(lone_seed).is_some() {
            "it"
        } else {
            "the first"
        };
        document.paragraph(format!("To see how good {which} is:"));
        document.push(Block::Preformatted(commands::analysis(found, first)));
        if let Some(replay) = found.replay(first) {
            document.paragraph("To replay the run:");
            document.push(Block::Preformatted(replay));
        }
    }
}

fn with_call(name: &str, call: &Option<String>) -> String {
    call.as_ref().map_or(name.to_owned(), |call| {
        format!("{name} {}", abridged(call, 48))
    })
}

/// "5 values", with their form.
fn values(asked: &Observations, found: &Identification) -> String {
    let count = asked.known().count();
    match &found.form {
        Form::Plain => counted(count, "value"),
        Form::Signed => counted(count, "signed value"),
        Form::Scaled(n) => format!("{} scaled to {}", counted(count, "value"), brief(n)),
        Form::Remainder(n) => format!("{} modulo {}", counted(count, "remainder"), brief(n)),
        Form::Fraction(_) => counted(count, "fraction"),
    }
}

fn verdict(asked: &Observations, found: &Identification, only: Option<&Match>) -> Remark {
    let (scope, values) = (scope::searched(found), values(asked, found));
    let many = |count: &str| format!("Among {scope}, {count} matches give the {values}.");
    let unfinished = found.trials.iter().filter(|trial| trial.is_out_of_time);
    let unfinished = scope::names(unfinished);
    let (tone, label, mut text) = match (&found.count, only) {
        (MatchCount::Exactly(count), _) if count.is_zero() => {
            let is_called = asked.call.is_some()
                || asked
                    .generator
                    .as_ref()
                    .is_some_and(|own| own.routine().is_some());
            let advice = match &found.form {
                _ if is_called => "",
                Form::Plain => {
                    "If the code does arithmetic on its outputs, give it with --call, --scaled N or --remainder N. "
                }
                Form::Fraction(_) => {
                    "If they passed through single precision, keep only 6 decimals. "
                }
                _ => "",
            };
            let is_lcg = asked
                .generator
                .as_ref()
                .is_some_and(|own| own.name.is_none() && !is_called);
            let bits = only_if(
                is_lcg || asked.a.is_some(),
                "If the code keeps other bits of the state, give --generator 'lcg(a=, c=, m=, bits=LO..HI)'. ",
            );
            let text = format!(
                "Among {scope}, none gives the {values}.\n{advice}{bits}Give ? for each value that was missed."
            );
            (Tone::Neutral, "no match", text)
        }
        (MatchCount::AtLeast(count), _) if count.is_zero() => (
            Tone::Doubtful,
            "unknown",
            format!("No match for the {values} was found before the time ran out."),
        ),
        (MatchCount::Exactly(count), Some(_)) if count.is_one() => (
            Tone::Good,
            "found",
            format!("Among {scope}, exactly one match gives the {values}."),
        ),
        (MatchCount::Exactly(count), Some(one)) => {
            let text = format!(
                "Among {scope}, the {values} fix every later one.\n{} states match, and no values can tell them apart: {}.",
                roughly(count),
                hidden(one)
            );
            (Tone::Good, "found", text)
        }
        (_, Some(_)) => (
            Tone::Doubtful,
            "unfinished",
            format!("This match gives the {values}, but there may be others."),
        ),
        (MatchCount::Exactly(count), None) => {
            (Tone::Doubtful, "not determined", many(&brief(count)))
        }
        (MatchCount::AtLeast(count), None) => (
            Tone::Doubtful,
            "not determined",
            many(&format!("at least {}", brief(count))),
        ),
        (MatchCount::Infinite, None) => (Tone::Doubtful, "not determined", many("infinitely many")),
    };
    if asked.generator.is_none() && !unfinished.is_empty() {
        text += &format!(
            "\nThe search of {} did not end.",
            first_of(unfinished.into_iter().map(str::to_owned), 4)
        );
    }
    Remark::new(tone, label, text)
}

fn hidden(one: &Match) -> String {
    match (
        exponent_of_two(&one.visible_modulus),
        exponent_of_two(&one.lcg.m),
    ) {
        (Some(low), Some(end)) if low + 1 == end => format!("bit {low} of the state never shows"),
        (Some(low), Some(end)) => format!("bits {low} to {} of the state never show", end - 1),
        _ => format!(
            "only the state modulo {} ever shows",
            short(&one.visible_modulus)
        ),
    }
}

fn outlook(found: &Identification) -> String {
    let more = |count: u64| counted(count, "more value");
    match found.outlook {
        Outlook::Unknown => String::new(),
        Outlook::Unwrapped => {
            "\nNo value has wrapped around the modulus yet. Go on until a few have.".to_owned()
        }
        Outlook::SameForEver => {
            "\nAll give the same values for ever, so more values cannot tell them apart.".to_owned()
        }
        Outlook::SameForLong => format!(
            "\nAll give the same next {HORIZON} values, so those would not tell them apart."
        ),
        Outlook::Parting {
            last,
            leaves_several: false,
            ..
        } => format!("\n{} would tell their outputs apart.", more(last)),
        Outlook::Parting { last, .. } => {
            format!(
                "\n{} would leave only matches that agree on all of the next {HORIZON}.",
                more(last)
            )
        }
        Outlook::Drifting { first } => format!(
            "\nThey differ in c, which more values narrow only slowly, and agree on {}.",
            more(first - 1)
        ),
        Outlook::Estimate(count) => format!(
            "\nAbout {} should settle it, if the generator is a good one.",
            more(count)
        ),
    }
}

fn run(values: &[String]) -> Cell {
    Cell::Verbatim(joined(values.iter().map(value), ", "))
}

fn describe(document: &mut Document, one: &Match, found: &Identification) {
    document.fact("generator", Cell::Verbatim(title(&one.generator)));
    if let Some(call) = one
        .call
        .as_ref()
        .filter(|_| one.generator.routine().is_none())
    {
        document.fact("call", Cell::Verbatim(call.clone()));
    }
    if !one.also.is_empty() {
        let other = |(name, call): &(&str, _)| {
            with_call(name, if *call == one.call { &None } else { call })
        };
        document.fact(
            "also known as",
            Cell::Verbatim(joined(one.also.iter().map(other), ", ")),
        );
    }
    if let Some(caveat) = one
        .generator
        .caveat()
        .filter(|_| found.asked.generator.is_none())
    {
        document.fact("caveat", caveat);
    }
    if one.has_lcg {
        describe_state(document, one);
    } else if let Some(state) = one.seed.first() {
        document.fact("first state", value(state));
    }
    document.fact("next values", run(&one.next));
    if let Some(seeding) = one.generator.name.and(one.generator.provenance.seeding) {
        let seed = match &one.library_seed {
            Some(seed) => format!("{seed}, for {}", seeding.call),
            None if one.generator.structure().own_lcg().is_some() => {
                "none: no seed has these as its first values".to_owned()
            }
            None => "none of those that were searched".to_owned(),
        };
        document.fact("seed", seed);
    }
}

fn describe_state(document: &mut Document, one: &Match) {
    let whose = match one.generator.structure().own_state() {
        Some(_) => "",
        None => " of the equivalent LCG",
    };
    let state = match one.visible_modulus == one.lcg.m {
        true => Cell::from(&one.lcg.seed),
        false => format!(
            "{}, plus any multiple of {}",
            value(&one.lcg.seed),
            short(&one.visible_modulus)
        )
        .into(),
    };
    document.fact(format!("first state{whose}"), state);
    if one.seed.len() > 1 {
        document.fact(
            "first states of the parts",
            joined(one.seed.iter().map(value), ", "),
        );
    }
    let no_way_back = || {
        "not determined: a shares a factor with m, so a state has several predecessors or none"
            .into()
    };
    document.fact(
        "previous values",
        one.previous.as_deref().map_or_else(no_way_back, run),
    );
}

/// Every field of every match.
fn table(found: &Identification) -> Table {
    let titles = [
        "name",
        "a",
        "c",
        "m",
        "state",
        "previous",
        "next",
        "unique",
        "call",
        "library_seed",
        "replay",
    ];
    let row = |one: &Match| {
        let run = |values: &[String]| Cell::Verbatim(values.join(" "));
        let text = |text: Option<String>| text.map_or(Cell::Empty, Cell::Verbatim);
        let [a, c, m, state] = numbers(one).map(|number| number.map_or(Cell::Empty, Cell::integer));
        [
            text(one.name.map(str::to_owned)),
            a,
            c,
            m,
            state,
            one.previous.as_deref().map_or(Cell::Unknown, run),
            run(&one.next),
            found.is_unique.into(),
            text(one.call.clone()),
            one.library_seed.clone().map_or(Cell::Empty, Cell::integer),
            text(found.replay(one)),
        ]
    };
    Table::new(titles.map(Column::text), found.matches.iter().map(row))
}

/// a, c, m and the first state, as far as the generator has them.
fn numbers(one: &Match) -> [Option<BigInt>; 4] {
    match one.has_lcg {
        true => [&one.lcg.a, &one.lcg.c, &one.lcg.m, &one.lcg.seed]
            .map(|number| Some(number.clone().into())),
        false => [None, None, None, one.seed.first().cloned()],
    }
}

fn fields(asked: &Observations, found: &Identification) -> Value {
    let one = |one: &Match| {
        let [a, c, m, state] = numbers(one).map(exact);
        object! {
            "name": one.name,
            "caveat": one.generator.caveat().map(str::to_owned),
            "expression": one.generator.to_string(),
            "a": a, "c": c, "m": m, "state": state,
            "visible_modulus": exact(one.has_lcg.then_some(&one.visible_modulus)),
            "next": one.next.clone(), "previous": one.previous.clone(),
            "command": commands::analysis(found, one),
            "call": one.call.clone(),
            "library_seed": exact(one.library_seed.as_ref()),
            "replay": found.replay(one),
        }
    };
    let (count, at_least): (Option<&BigUint>, _) = match &found.count {
        MatchCount::Exactly(count) => (Some(count), Some(count)),
        MatchCount::AtLeast(count) => (None, Some(count)),
        MatchCount::Infinite => (None, None),
    };
    let form = match found.form {
        Form::Plain => "integer",
        Form::Signed => "signed",
        Form::Scaled(_) => "scaled",
        Form::Remainder(_) => "remainder",
        Form::Fraction(_) => "fraction",
    };
    object! {
        "generator": asked.generator.as_ref().map(json::generator),
        "identify": object! {
            "values": asked.values.len(),
            "form": form,
            "scope": scope::searched(found),
            "unsearched": scope::unsearched(found),
            "is_unique": found.is_unique,
            "count": exact(count),
            "at_least": exact(at_least),
            "is_infinite": found.count == MatchCount::Infinite,
            "is_next_certain": found.is_next_certain,
            "more_values": found.more_values,
            "matches": Value::from_iter(found.matches.iter().map(one)),
        },
        "unfinished": json::unfinished(&found.obstacles()),
    }
}
