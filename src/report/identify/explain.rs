//! The steps of `identify`, with the user's numbers.

use num_bigint::BigInt;
use num_traits::Zero;

use super::scope;
use crate::notation::{counted, joined};
use crate::program::Interval;
use crate::report::document::{Cell, Column, Document, Table};
use crate::report::numbers::{brief, short, trimmed};
use crate::report::phrases::{listed, only_if};
use crate::theory::identify::{Identification, Observations, Parameters, Trial};

/// How many generators and moduli are gone through.
const SHOWN: usize = 3;

pub(super) fn add(document: &mut Document, asked: &Observations, found: &Identification) {
    if let Some(solved) = &found.parameters {
        add_parameters(document, asked, solved);
    }
    let is_alone = found.trials.len() == 1;
    let trials = found
        .trials
        .iter()
        .filter(|trial| is_alone || !trial.count.is_zero());
    for trial in trials.take(SHOWN) {
        add_trial(document, asked, trial);
    }
    let is_open =
        |trial: &&Trial| !trial.count.is_zero() || !trial.is_exact || trial.states.is_none();
    let (open, mut out) = (
        scope::names(found.trials.iter().filter(is_open)),
        scope::names(found.trials.iter()),
    );
    out.retain(|name| !open.contains(name));
    if !is_alone && !out.is_empty() {
        out.sort_unstable();
        document.heading("Steps: the catalogue");
        document.paragraph(format!(
            "No state of these gives the values: {}.",
            joined(out, ", ")
        ));
    }
}

fn add_parameters(document: &mut Document, asked: &Observations, solved: &Parameters) {
    document.heading("Steps: a, c and m");
    let Parameters {
        pairs,
        g,
        w,
        multiple,
        least,
        moduli,
        ..
    } = solved;
    if pairs.is_empty() {
        return document.paragraph(format!(
            "So few values put no condition on a. Any modulus from {} up can hold them.",
            brief(least)
        ));
    }
    document.paragraph(match asked.c {
        Some(_) => "Take the values as whole states. Each step says that u a = v mod m, with u = x(n) and v = x(n+1) - c. Two steps cancel a, and leave a multiple of m.",
        None => "Take the values as whole states. Differences cancel c: each difference v is a times the one before, u, modulo m. Two such steps cancel a, and leave a multiple of m.",
    });
    let row = |(index, [u, v]): (usize, &[BigInt; 2])| {
        let before = index.checked_sub(1).map(|index| &pairs[index]);
        let product = before.map_or(Cell::Empty, |[s, t]| Cell::integer(s * v - t * u));
        [Cell::integer(u.clone()), Cell::integer(v.clone()), product]
    };
    let columns = ["u", "v", "u'v - v'u, with the row above"].map(Column::number);
    document.table(Table::new(columns, pairs.iter().enumerate().map(row)));
    let given = only_if(asked.a.is_some() || asked.m.is_some(), " and what is given");
    let bound = match (multiple.is_zero(), asked.m.is_some()) {
        (true, _) => format!(
            "Nothing bounds m, except that it is at least {}.",
            brief(least)
        ),
        (false, true) => format!("It needs m to divide {}.", brief(multiple)),
        (false, false) => format!(
            "So m divides {}, and it is at least {} to hold the values.",
            brief(multiple),
            brief(least)
        ),
    };
    let more = only_if(moduli.len() > SHOWN, ", among others");
    let left = match moduli.len() {
        0 => "No modulus fits.".to_owned(),
        _ => format!(
            "That leaves m = {}{more}. A modulus has gcd({}, m) multipliers, and c = x(1) - a x(0) mod m.",
            listed(moduli.iter().take(SHOWN).map(short)),
            brief(g)
        ),
    };
    document.paragraph(format!(
        "Euclid's algorithm on all the steps{given} leaves {} a = {} and 0 = {} mod m. {bound} {left}",
        brief(g), brief(w), brief(multiple)
    ));
}

fn add_trial(document: &mut Document, asked: &Observations, trial: &Trial) {
    let (m, call) = (
        short(&trial.visible_modulus),
        trial
            .call
            .as_ref()
            .filter(|_| trial.generator.routine().is_some()),
    );
    let name = trial.generator.name.map(|name| format!(" of {name}"));
    document.heading(format!("Steps: the state{}", name.unwrap_or_default()));
    let Some(states) = &trial.states else {
        return document.paragraph(format!(
            "The library was run from each of {}.",
            scope::seeds(asked, "the seeds")
        ));
    };
    if trial.generator.as_lcg().is_none() {
        return document.paragraph(
            "The code is no LCG, so it was run from each state that the first value allows.",
        );
    } else if trial.bits_shown > 0.0 {
        document.paragraph(format!(
            "The values depend on the state modulo {m}, which is {} bits. Together they show about {}.",
            trimmed(trial.bits_needed, 1),
            trimmed(trial.bits_shown, 1)
        ));
    }
    if let Some(n) = &trial.divisor {
        document.paragraph(format!(
            "Each output is its value plus {} times a quotient, and the output's range bounds that quotient. \
             The state's low part, which runs as a smaller LCG, is found first.",
            brief(n)
        ));
    } else if trial.intervals.is_empty() {
        document.paragraph(
            "Each value confines the top of a state to an interval, which is found by bisection.",
        );
    } else {
        let row = |(value, states): (&Option<_>, &Option<Interval>)| {
            let (value, Interval { low, high }) = (brief(value.as_ref()?), states.clone()?);
            Some([
                Cell::Verbatim(value),
                Cell::integer(low),
                Cell::integer(high),
            ])
        };
        let columns = ["value", "least state", "greatest state"].map(Column::number);
        document.table(Table::new(
            columns,
            asked.values.iter().zip(&trial.intervals).filter_map(row),
        ));
    }
    if call
        .and(trial.generator.routine())
        .is_some_and(|routine| routine.redraw.is_some())
    {
        document.paragraph("The call draws again after a few states. Each place of a first such draw was searched too.");
    }
    let method = match states.dimension {
        0 | 1 => "The states that one value allows were tried in turn.".to_owned(),
        n => format!(
            "The {n}-tuples of states lie on a shifted lattice, and the bounds from {n} values make a box. \
             A reduced basis lists the lattice's points in that box."
        ),
    };
    let end = if states.is_exact {
        ""
    } else {
        " before the search was stopped"
    };
    document.paragraph(format!(
        "{method} Modulo {m}, that gave {} for all the values{end}.",
        counted(states.count.clone(), "state")
    ));
}
