//! The report of `identify`.

mod explain;

use num_bigint::BigUint;
use num_traits::{One, Zero};

use super::document::{Block, Cell, Column, Document, Remark, Table, Tone};
use super::json::{self, exact};
use super::numbers::{brief, roughly, short, value};
use super::phrases::{listed, only_if};
use super::reportable::{Reportable, reportable};
use super::title::{argument, opening, title};
use crate::arith::divisors::exponent_of_two;
use crate::notation::{counted, joined};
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
    // Matches that differ only in what never shows are told as one.
    let only = found.matches.first().filter(|first| {
        found.count == MatchCount::Exactly(&first.lcg.m / &first.visible_modulus)
            || found.count == MatchCount::AtLeast(&first.lcg.m / &first.visible_modulus)
    });
    let mut verdict = verdict(asked, found, only);
    if only.is_none() {
        verdict.text += &outlook(found);
    }
    document.push(Block::Verdict(verdict));
    let table = table(found);
    if let Some(only) = only {
        describe(&mut document, only, found);
    } else if !found.matches.is_empty() {
        if found.count != MatchCount::Exactly(found.matches.len().into()) {
            document.paragraph(format!(
                "Here are {} of them; --top lists more.",
                found.matches.len()
            ));
        }
        document.table(Table::new(
            ["generator", "state", "next"].map(Column::text),
            found.matches.iter().map(|one| {
                let name = one
                    .name
                    .map_or_else(|| title(&one.generator), str::to_owned);
                [
                    Cell::Verbatim(name),
                    value(&one.lcg.seed).into(),
                    run(&one.next),
                ]
            }),
        ));
    }
    if found.shows_steps {
        explain::add(&mut document, asked, found);
    }
    if let Some(first) = found.matches.first() {
        let which = if only.is_some() { "it" } else { "the first" };
        document.paragraph(format!("To see how good {which} is:"));
        document.push(Block::Preformatted(command(first)));
    }
    document.sheet = Some(table);
    document
}

/// "5 values", with their form.
fn values(asked: &Observations, found: &Identification) -> String {
    let count = asked.values.len();
    match &found.form {
        Form::Plain => counted(count, "value"),
        Form::Signed => counted(count, "signed value"),
        Form::Scaled(n) => format!("{} scaled to {}", counted(count, "value"), brief(n)),
        Form::Remainder(n) => format!("{} modulo {}", counted(count, "remainder"), brief(n)),
        Form::Fraction(_) => counted(count, "fraction"),
    }
}

/// What was searched.
fn scope(asked: &Observations, found: &Identification) -> String {
    let given = [("a", &asked.a), ("c", &asked.c), ("m", &asked.m)];
    let given = given.map(|(name, number)| {
        number
            .as_ref()
            .map(|number| format!("{name} = {}", brief(number)))
    });
    let with = match given.iter().flatten().count() {
        _ if asked.generator.is_some() => return "the states of this generator".to_owned(),
        3 => return "the states of this LCG".to_owned(),
        0 => String::new(),
        _ => format!(" with {}", listed(given.iter().flatten())),
    };
    let entries: usize = found.trials.iter().map(|trial| 1 + trial.also.len()).sum();
    let catalogue = format!("the catalogue's {}{with}", counted(entries, "LCG"));
    let binary = only_if(
        found.form == Form::Signed && asked.m.is_none(),
        " modulo a power of two",
    );
    let solved = format!("all LCGs{binary}{with} that output their whole state");
    match (&found.parameters, entries) {
        (None, _) => catalogue,
        (Some(_), 0) => solved,
        (Some(_), _) => format!("{solved}, and {catalogue}"),
    }
}

fn verdict(asked: &Observations, found: &Identification, only: Option<&Match>) -> Remark {
    let (scope, values) = (scope(asked, found), values(asked, found));
    let many = |count: &str| format!("Among {scope}, {count} matches give the {values}.");
    let unfinished = found
        .trials
        .iter()
        .filter(|trial| trial.states.is_out_of_time);
    let unfinished = Vec::from_iter(unfinished.filter_map(|trial| trial.generator.name));
    let (tone, label, mut text) = match (&found.count, only) {
        (MatchCount::Exactly(count), _) if count.is_zero() => {
            let advice = match &found.form {
                Form::Plain => {
                    "If the code scales its outputs or takes a remainder, add --scaled N or --remainder N. "
                }
                Form::Fraction(_) => {
                    "If they passed through single precision, keep only 6 decimals. A double that is made of two outputs, as by Java's nextDouble(), is not traced. "
                }
                _ => "",
            };
            let is_stated = asked.generator.is_some() || asked.a.is_some();
            let bits = only_if(
                is_stated,
                "If the code keeps other bits of the state, give --generator 'lcg(a=, c=, m=, bits=LO..HI)'. ",
            );
            let text = format!(
                "Among {scope}, none gives the {values}.\n{advice}{bits}Check that no value is missing or out of order."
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
        text += &format!("\nThe search of {} did not end.", listed(unfinished));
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
    let trial = found
        .trials
        .iter()
        .find(|trial| one.name.is_some() && trial.generator.name == one.name);
    if let Some(trial) = trial.filter(|trial| !trial.also.is_empty()) {
        document.fact("also known as", Cell::Verbatim(joined(&trial.also, ", ")));
    }
    if let Some(caveat) = one
        .generator
        .caveat()
        .filter(|_| found.asked.generator.is_none())
    {
        document.fact("caveat", caveat);
    }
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
    document.fact("next values", run(&one.next));
}

/// Every field of every match.
fn table(found: &Identification) -> Table {
    let titles = ["name", "a", "c", "m", "state", "previous", "next", "unique"];
    let row = |one: &Match| {
        let run = |values: &[String]| Cell::Verbatim(values.join(" "));
        [
            one.name
                .map_or(Cell::Empty, |name| Cell::Verbatim(name.to_owned())),
            (&one.lcg.a).into(),
            (&one.lcg.c).into(),
            (&one.lcg.m).into(),
            (&one.lcg.seed).into(),
            one.previous.as_deref().map_or(Cell::Unknown, run),
            run(&one.next),
            found.is_unique.into(),
        ]
    };
    Table::new(titles.map(Column::text), found.matches.iter().map(row))
}

fn command(one: &Match) -> String {
    let seed = match one.seed.is_empty() {
        true => String::new(),
        false => format!(" --seed {}", joined(&one.seed, ",")),
    };
    format!("lcgscope analyze {}{seed}", argument(&one.generator))
}

fn fields(asked: &Observations, found: &Identification) -> Value {
    let one = |one: &Match| {
        object! {
            "name": one.name,
            "caveat": one.generator.caveat().map(str::to_owned),
            "expression": one.generator.to_string(),
            "a": one.lcg.a.to_string(), "c": one.lcg.c.to_string(), "m": one.lcg.m.to_string(),
            "state": one.lcg.seed.to_string(),
            "visible_modulus": one.visible_modulus.to_string(),
            "next": one.next.clone(), "previous": one.previous.clone(),
            "command": command(one),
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
            "scope": scope(asked, found),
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
