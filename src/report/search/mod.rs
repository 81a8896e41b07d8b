//! The report of `search` and `merge`. It holds no timing, so equal searches print equal reports.

mod table;

use std::io::{self, Write};

use num_traits::{One, ToPrimitive};
use serde::Serialize;
use serde_json::{Value, json};

use super::document::{Block, Document};
use super::json::{SCHEMA, VERSION, serialized_by};
use super::numbers::short;
use super::phrases::scoring;
use super::render::{Format, Renderer};
use super::reportable::Report;
use crate::arith::divisors::exponent_of_two;
use crate::notation::{compact, joined};
use crate::search::template::Template;
use crate::search::{Extent, Kind, Lcgs, Question, Shard, Tally, Target, stored};
use crate::theory::merit::Scoring;
use table::{GAP, Layout, WIDTH, rank_name};

impl Report for Tally {
    fn write(&self, format: Format, out: &mut dyn Write) -> io::Result<()> {
        if format == Format::Json {
            serde_json::to_writer_pretty(&mut *out, self)?;
            return out.write_all(b"\n");
        }
        if format == Format::Gp {
            return super::gp::of_tally(self, out);
        }
        let renderer = format.renderer().ok_or_else(|| format.refusal())?;
        pieces(self, format, renderer).try_for_each(|piece| out.write_all(piece.as_bytes()))
    }

    fn unfinished(&self) -> Vec<String> {
        Vec::from_iter(
            (!self.is_complete)
                .then(|| "the search was stopped, so these are the results so far".to_owned()),
        )
    }
}

serialized_by!(Tally, json);

fn json(tally: &Tally) -> impl Serialize {
    #[derive(Serialize)]
    struct Whole<S> {
        schema: u32,
        version: &'static str,
        generator: Value,
        search: S,
    }

    let generator = match &tally.question.target {
        Target::Multipliers(Lcgs { modulus, kind }) => {
            let c = (*kind == Kind::Mcg).then_some("0");
            json!({"kind": "lcg", "name": null, "a": null, "c": c, "m": modulus.to_string()})
        }
        Target::Template(template) => json!({"kind": template.sample.kind(), "name": null}),
    };
    Whole {
        schema: SCHEMA,
        version: VERSION,
        generator,
        search: stored::section(tally),
    }
}

/// The report in any format but JSON, a row at a time, because the list may be long.
fn pieces<'a>(
    tally: &'a Tally,
    format: Format,
    renderer: &'static dyn Renderer,
) -> impl Iterator<Item = String> + 'a {
    let layout = if format == Format::Csv {
        Layout::sheet(&tally.question)
    } else {
        Layout::fitted(tally)
    };
    let blocks =
        |blocks: &[Block]| String::from_iter(blocks.iter().map(|block| renderer.block(block)));
    let summary = summary(tally);
    let mut opening = renderer.opening(&summary.title) + &blocks(&summary.blocks);
    let mut closing = blocks(&advice(tally).blocks) + &renderer.closing();
    if format == Format::Csv || !tally.listed().is_empty() {
        opening += &renderer.table_head(&layout.columns);
        closing = renderer.table_foot() + &closing;
    }
    let row = move |rated| renderer.table_row(&layout.columns, &(layout.cells)(rated));
    [opening]
        .into_iter()
        .chain(tally.listed().iter().map(row))
        .chain([closing])
}

fn summary(tally: &Tally) -> Document {
    let question = &tally.question;
    let (title, candidates) = match &question.target {
        Target::Multipliers(lcgs) => {
            let step = if lcgs.kind == Kind::Lcg {
                "ax + c"
            } else {
                "ax"
            };
            let title = format!("Multipliers for x <- {step} mod {}", short(&lcgs.modulus));
            (title, multipliers(question, lcgs))
        }
        Target::Template(template) => (
            format!("Members of {template}"),
            members(question, template),
        ),
    };
    let mut document = Document::new(title);
    document.fact("candidates", candidates);
    if tally.shard != Shard::WHOLE {
        document.fact(
            "shard",
            format!("{} of {}", tally.shard.index, tally.shard.count),
        );
    }
    let extent = match (tally.is_complete, tally.is_exhaustive) {
        (false, _) => "and then the search was stopped".to_owned(),
        (true, true) if tally.shard == Shard::WHOLE => "which is all of them".to_owned(),
        (true, true) => "which is all of this shard".to_owned(),
        (true, false) => format!("sampled with seed {}", question.seed),
    };
    let among = match question.template_of() {
        Some(_) => format!(" among {} members", grouped(tally.draws)),
        None if question.pair_score.is_some() => " vectors of the plane".to_owned(),
        None => String::new(),
    };
    document.fact(
        "tested",
        format!("{}{among}, {extent}", grouped(tally.tested)),
    );
    let mut scope = match &question.projections {
        Some(limits) => format!("the projections of M({})", joined(limits, ", ")),
        None => span("dimension", question.dims),
    };
    if question.lags != [1, 1] {
        scope += &format!(", at {}", span("lag", question.lags));
    }
    if let Some(scoring) = scoring(question.scoring) {
        scope += &format!(", {scoring}");
    }
    document.fact("scored in", scope);
    if let Some(least) = &question.min_score {
        let (found, least) = (grouped(tally.found()), least.to_f64().unwrap_or_default());
        document.fact("found", format!("{found} with no score under {least}"));
    }
    let (listed, order) = (tally.listed().len() as u64, rank_name(question.rank));
    if listed > 0 {
        let which = match question.min_score {
            Some(_) if listed == tally.found() => "all".to_owned(),
            None if listed == tally.tested => "all".to_owned(),
            _ => format!("the best {}", grouped(listed)),
        };
        document.fact("listed", format!("{which}, by falling {order} score"));
    }
    document
}

fn multipliers(question: &Question, lcgs: &Lcgs) -> String {
    let mut text = match (exponent_of_two(&lcgs.modulus), lcgs.kind) {
        (Some(_), Kind::Lcg) => "a = 5 mod 8, which gives the full period with any odd c",
        (Some(_), Kind::Mcg) if question.bits.is_some() => {
            "a = 5 mod 8, which gives the period m/4 from any odd seed"
        }
        (Some(_), Kind::Mcg) => {
            "a = 5 mod 8 below m/4, which gives the period m/4 from any odd seed"
        }
        (None, Kind::Lcg) => "every a that gives the full period with any c coprime to m",
        (None, Kind::Mcg) => {
            "every a that gives the longest period (for a prime m, the primitive roots)"
        }
    }
    .to_owned();
    if let Some(bits) = question.bits {
        text += &format!("; only those of {bits} bits");
    }
    if let Some(least) = question.pair_score.as_ref().and_then(ToPrimitive::to_f64) {
        text += &format!("; only some of those that score at least {least} in dimension 2");
    }
    if question.constraints.portable {
        text += "; only those that Schrage's method can take";
    }
    text
}

fn members(question: &Question, template: &Template) -> String {
    let constraints = &question.constraints;
    let mut text = format!("those with {}", constraints.requirement(template));
    // Above 64 bits, the search's test of a modulus is no proof.
    if template.has_carry() && template.volume_bits() > 64 {
        text = text.replace("prime", "probable prime");
    }
    if template.is_combination() {
        text += " in every part";
    }
    if constraints.portable {
        text += "; only coefficients that Schrage's method can take";
    }
    if let Some(product) = &constraints.max_product {
        let modulus = if template.has_carry() { 'b' } else { 'm' };
        text += &format!("; only |a|({modulus} - 1) up to {}", short(product));
    }
    match constraints.powers_of_two {
        Some(1) => text + "; only signed powers of two",
        Some(terms) => text + &format!("; only sums of up to {terms} signed powers of two"),
        None => text,
    }
}

fn advice(tally: &Tally) -> Document {
    let (question, mut document) = (&tally.question, Document::default());
    let Some(best) = tally.listed().first() else {
        document.paragraph(why_none(tally));
        return document;
    };
    document.paragraph(legend(question));
    let has_increment = question.lcgs().is_some_and(|lcgs| lcgs.kind == Kind::Lcg);
    if best.key.is_one() && has_increment && tally.is_exhaustive && tally.tested == 1 {
        document.paragraph(
            "a = 1 only counts up. `lcgscope code --permute M` visits all m values in a mixed order.",
        );
    }
    if let Some(lcgs) = question
        .lcgs()
        .filter(|lcgs| exponent_of_two(&lcgs.modulus).is_some())
    {
        document.paragraph(format!(
            "Other multipliers have this period too: `lcgscope period -m {} -c {}` describes them all.",
            short(&lcgs.modulus),
            u8::from(has_increment)
        ));
    }
    let generator = match question.lcgs() {
        Some(lcgs) => {
            let increment = if has_increment { " -c 1" } else { "" };
            format!("-a {}{increment} -m {}", best.key, compact(&lcgs.modulus))
        }
        None => format!("'{}'", question.generator(&best.key)),
    };
    let command = format!("lcgscope analyze {generator}");
    // The table does not show a member's expression, so that is worth a line that wraps.
    let lines = question.template_of().map_or(1, |_| 3);
    if tally.shard != Shard::WHOLE {
        document.paragraph("To join the shards, write each with -o FILE.json and give the files to lcgscope merge.");
    } else if command.len() + GAP <= lines * WIDTH {
        document.paragraph("For the whole report on the first:");
        document.push(Block::Preformatted(command));
    }
    document
}

fn why_none(tally: &Tally) -> String {
    let question = &tally.question;
    let noun = question.lcgs().map_or("candidate", |_| "multiplier");
    let is_timed = matches!(question.extent, Extent::Milliseconds(_)) && !tally.is_exhaustive;
    let is_cut_short = is_timed || !tally.is_complete;
    match question.template_of() {
        _ if tally.tested > 0 && question.pair_score.is_some() => {
            "No multiplier tested is that good. Lower --min-score, or draw more.".to_owned()
        }
        _ if tally.tested > 0 => {
            format!(
                "No {noun} tested is that good. Leave out --min-score to see the best there are."
            )
        }
        // The member that was being scored when the time ended is not counted.
        Some(template) if tally.draws > 0 && is_cut_short => format!(
            "The time ended before a member with {} was found and scored. Give more time or fewer --dims, or else widen a range.",
            question.constraints.requirement(template)
        ),
        Some(template) if tally.draws > 0 => format!(
            "No member that was drawn has {}. Widen a range, draw more, or change a fixed coefficient.",
            question.constraints.requirement(template)
        ),
        _ if is_timed => {
            format!(
                "The time ended before one {noun} was scored. Give more --time, or fewer --dims."
            )
        }
        _ => format!("No {noun} was tested."),
    }
}

fn legend(question: &Question) -> String {
    let values = match (&question.projections, question.lags) {
        (Some(_), _) => "values, at the worst of their places,",
        (None, [1, 1]) => "successive values",
        (None, _) => "evenly spaced values",
    };
    let is_usual = question.lcgs().is_some() && question.projections.is_none();
    let scale = match question.scoring == Scoring::default() {
        true if is_usual => {
            "1 is the best known lattice, and 0.7 in every dimension up to 8 is excellent"
        }
        true => "1 is the best known lattice",
        false => "1 is its bound",
    };
    let mean = rank_name(table::mean(question.rank));
    format!(
        "A score tells how evenly the tuples of t {values} fill their cube: {scale}. min is the lowest \
         score, and t is its dimension. {mean} is a mean in which the low dimensions count most."
    )
}

/// "dimension 3" or "dimensions 2 to 8".
fn span<T: PartialEq + std::fmt::Display>(noun: &str, [first, last]: [T; 2]) -> String {
    if first == last {
        format!("{noun} {first}")
    } else {
        format!("{noun}s {first} to {last}")
    }
}

/// "1,234,567".
fn grouped(count: u64) -> String {
    match count {
        0..1000 => count.to_string(),
        _ => format!("{},{:03}", grouped(count / 1000), count % 1000),
    }
}
