//! The claims of a search, and of the table of best multipliers.

use std::io::{self, Write};

use num_traits::Zero;

use super::{Parts, Script, lcg, projections, real};
use crate::generator::Kind;
use crate::notation::compact;
use crate::search::Tally;
use crate::theory::best::{Best, SCORING};

pub(in crate::report) fn of_tally(tally: &Tally, out: &mut dyn Write) -> io::Result<()> {
    let question = &tally.question;
    if let Some(template) = question.template_of() {
        Parts::of(&template.sample)?;
    }
    let mut script = Script::open(out, question.scoring, question.dims[1])?;
    script.comment(
        "Each generator's period and scores. That no other candidate is better is not checked.",
    )?;
    let [first, last] = question.lags;
    for rated in tally.listed() {
        script.generator(&Parts::of(&question.generator(&rated.key))?.whole)?;
        script.line("check_maximal(G);")?;
        for minimum in rated.minima() {
            let (t, lag, score) = (minimum.t, minimum.lag, minimum.score());
            if minimum.size.is_zero() {
                script.equal(format!("whole_modulus(G, {lag})"), 1, "the lattice modulus")?;
                continue;
            }
            let sets = projections(question.projections.as_deref().unwrap_or_default(), t);
            script.size(lag, &sets, &minimum.size, score)?;
            if first < last {
                let score = real(score);
                script.line(format!(
                    "check_lowest(G, [{first}..{last}], [{t}], {score});"
                ))?;
            }
        }
    }
    script.finish()
}

pub(in crate::report) fn of_best(best: &Best, out: &mut dyn Write) -> io::Result<()> {
    let last = best.rows.iter().map(|row| row.t).max();
    let mut script = Script::open(out, SCORING, last.unwrap_or(0))?;
    script.comment(
        "Each row's period and score. That no other multiplier is better is not checked.",
    )?;
    for row in &best.rows {
        script.generator(&[lcg(&row.lcg())])?;
        if row.kind == Kind::Mcg && row.m.bit(0) {
            let m = compact(&row.m);
            script.line(format!("confirm(isprime({m}), \"{m} is prime\");"))?;
        }
        script.line("check_maximal(G);")?;
        let sets = format!("successive({})", row.weakest);
        script.size(1, &sets, &row.nu_squared, row.score)?;
        let (t, score) = (row.t, real(row.score));
        script.line(format!("check_lowest(G, [1], [2..{t}], {score});"))?;
    }
    script.finish()
}
