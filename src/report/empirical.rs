//! The report of `test`.

use super::document::{Block, Cell, Column, Document, Remark, Table, Tone};
use super::json::{Value, exact, object};
use super::numbers::{real, roughly};
use super::reportable::{Reportable, reportable};
use super::title::opening;
use crate::empirical::{Battery, Finish, Measure, Supply, Trial, Verdict, worst};
use crate::notation::{abridged, counted};
use crate::report::phrases::only_if;

impl Reportable for Battery {
    fn document(&self) -> Document {
        let mut document = match (&self.generator, &self.source) {
            (Some(generator), _) => opening(generator),
            (None, Supply::Sample(sample)) => Document::new(format!(
                "{}: {}",
                sample.name,
                counted(sample.values.len(), "value")
            )),
            (None, Supply::Stream(_)) => Document::default(),
        };
        document.push(Block::Verdict(self.verdict()));
        let findings = self.trials.iter().filter_map(|trial| self.finding(trial));
        let mut findings = Vec::from_iter(findings);
        findings.sort_by_key(|finding| finding.tone);
        let repetition = self
            .beyond_period()
            .map(|text| Remark::new(Tone::Neutral, "note", text + "."));
        findings.splice(..0, repetition);
        if !findings.is_empty() {
            document.push(Block::Findings(findings));
        }
        let columns = [
            Column::text("test"),
            Column::number("values"),
            Column::text("statistic"),
            Column::number("p-value"),
            Column::text("verdict"),
        ];
        let rows = self.trials.iter().map(|trial| self.row(trial));
        document.table(Table::new(columns, rows));
        document.blocks.extend(self.notes().map(Block::Paragraph));
        document.sheet = Some(self.sheet());
        document
    }

    fn json(&self) -> Value {
        object! {"generator": self.generator.as_ref().map(super::json::generator), "empirical": self.section()}
    }

    fn shortfalls(&self) -> Vec<String> {
        let message =
            "the time ran out before every test was done; give more with the option `timeout`";
        Vec::from_iter((!self.is_complete()).then(|| message.to_owned()))
    }
}

reportable!(Battery);

fn tone(verdict: Option<Verdict>) -> Tone {
    match verdict {
        Some(Verdict::Pass) => Tone::Good,
        Some(Verdict::Suspect) => Tone::Doubtful,
        Some(Verdict::Fail) => Tone::Bad,
        None => Tone::Neutral,
    }
}

fn chance(p: f64) -> String {
    match p {
        ..1e-50 => "< 1e-50".to_owned(),
        ..1e-3 => format!("{p:.1e}"),
        _ => format!("{p:.4}"),
    }
}

/// A p-value near 1 shows its distance from 1, which is what the verdict goes by.
fn p_value(measure: &Measure) -> String {
    match measure.chance() {
        ..1e-50 if measure.is_low() => "> 1 - 1e-50".to_owned(),
        lower @ ..1e-3 if measure.is_low() => format!("1 - {}", chance(lower)),
        _ => chance(measure.p_value()),
    }
}

fn detail(measure: &Measure, name: &str) -> Option<f64> {
    measure
        .details
        .iter()
        .find(|(key, _)| *key == name)
        .map(|&(_, value)| value)
}

fn short_call(trial: &Trial) -> String {
    abridged(&trial.call, 64)
}

impl Battery {
    /// Remarks on the tests' parameters, and a warning if they draw more values than the period has.
    pub fn warnings(&self) -> Vec<String> {
        Vec::from_iter(self.notes.iter().cloned().chain(self.beyond_period()))
    }

    /// The warning for tests that draw more values than the generator has.
    fn beyond_period(&self) -> Option<String> {
        let period = self.period.as_ref()?;
        let distinct = period + self.tail.unwrap_or(0);
        let is_long = |trial: &&Trial| distinct < trial.drawn.into();
        let long = Vec::from_iter(self.trials.iter().filter(is_long));
        let most = long.iter().map(|trial| trial.drawn).max()?;
        let tests = match long[..] {
            [only] => format!("{} draws {most}", only.kind.name),
            _ => format!("{} tests draw up to {most}", long.len()),
        };
        Some(format!(
            "{tests} values, more than the period of {}, so values repeat",
            roughly(period)
        ))
    }

    fn exceeds_period(&self, trial: &Trial) -> bool {
        self.period
            .as_ref()
            .is_some_and(|period| *period < trial.drawn.into())
    }

    fn verdict(&self) -> Remark {
        let verdicts = || self.trials.iter().map(Trial::verdict);
        let count = |verdict| verdicts().filter(|&found| found == verdict).count();
        let (verdict, ran) = (worst(&self.trials), self.trials.len() - count(None));
        let share = |verdict, verb: &str| match (count(Some(verdict)), ran) {
            (_, 1) => format!("The test {verb}"),
            (count, _) => format!("{count} of the {ran} tests {verb}"),
        };
        let text = match verdict {
            Some(Verdict::Fail) => {
                share(Verdict::Fail, "found a pattern that chance cannot explain.")
            }
            Some(Verdict::Suspect) => format!(
                "{} Random values do that in about 1 test in 500. A real flaw comes back with other values, or more of them.",
                share(Verdict::Suspect, "gave an unlikely result.")
            ),
            Some(Verdict::Pass) => format!(
                "No pattern was found by {}. A longer or different test may still find one.",
                counted(ran, "test")
            ),
            None => format!(
                "The time ran out after {ran} of {}.",
                counted(self.trials.len(), "test")
            ),
        };
        let label = verdict.map_or("unknown", Verdict::name).to_uppercase();
        Remark::new(tone(verdict), label, text)
    }

    fn finding(&self, trial: &Trial) -> Option<Remark> {
        let verdict = trial
            .verdict()
            .filter(|&verdict| verdict != Verdict::Pass)?;
        let (measure, kind) = (trial.measure()?, trial.kind);
        let flaw = match detail(measure, "longest_stretch") {
            Some(length) => format!("one group went on for {length} values"),
            None if self.repeats > 1
                && detail(measure, "smallest_tail").is_some_and(|tail| tail < 1e-10) =>
            {
                format!("at least one run fails: {}", kind.flaw)
            }
            None if self.repeats > 1 => format!(
                "the p-values of its {} runs are not spread as chance would spread them",
                self.repeats
            ),
            None if measure.is_low() && kind.is_distance => {
                "the values match the expectation more closely than random ones would".to_owned()
            }
            None => kind.flaw.to_owned(),
        };
        let doubt = only_if(verdict == Verdict::Suspect, "perhaps ");
        let text = format!("{}: {doubt}{flaw}.", short_call(trial));
        Some(Remark::new(tone(Some(verdict)), verdict.name(), text))
    }

    fn row(&self, trial: &Trial) -> [Cell; 5] {
        let (statistic, p, verdict) = match &trial.finish {
            Finish::Measured(measure, verdict) => {
                let decimals = match measure.statistic.abs() {
                    size if size.fract() == 0.0 || size >= 1e4 => 0,
                    10.0.. => 2,
                    _ => 5,
                };
                let statistic = match real(measure.statistic, decimals) {
                    _ if !measure.statistic.is_finite() => "unbounded".to_owned(),
                    shown if self.repeats > 1 => format!("D = {shown}"),
                    shown => format!("{} = {shown}", trial.kind.statistic),
                };
                (
                    statistic,
                    p_value(measure),
                    Cell::Rated(tone(Some(*verdict)), verdict.name().to_owned()),
                )
            }
            Finish::TooShort { needed, .. } => (
                format!("needs {needed} values"),
                String::new(),
                "skipped".into(),
            ),
            Finish::OutOfTime => ("out of time".to_owned(), String::new(), Cell::Unknown),
        };
        [
            Cell::Verbatim(short_call(trial)),
            Cell::integer(trial.drawn),
            statistic.into(),
            p.into(),
            verdict,
        ]
    }

    fn notes(&self) -> impl Iterator<Item = String> {
        let figures = self
            .trials
            .iter()
            .filter(|_| self.repeats == 1)
            .filter_map(|trial| {
                let [plus, minus] =
                    ["k_plus", "k_minus"].map(|name| detail(trial.measure()?, name));
                Some(format!(
                    "{} has K+ = {:.4} and K- = {:.4}.",
                    trial.call, plus?, minus?
                ))
            });
        let figures = Some(figures.collect::<Vec<_>>().join(" ")).filter(|text| !text.is_empty());
        let repeats = (self.repeats > 1).then(|| format!("Each test ran {} times. D is Kolmogorov and Smirnov's distance of its p-values from uniform ones.", self.repeats));
        let levels = match &self.source {
            Supply::Stream(_) => self.source.few_outputs().map(|count| format!(
                "The output has only {} possible values. Each was spread at random over its step, so the tests judge the bits that there are, and not how few they are.",
                roughly(&count.into())
            )),
            Supply::Sample(sample) => sample.levels.map(|count| format!(
                "Many values come more than once: there are about {count} different ones. If they were rounded, or have few bits, that alone can fail a test."
            )),
        };
        let scale = "The p-value is the chance that random values give a statistic this large. Within 1e-3 of 0 or 1 it is suspect, and within 1e-10 it fails.";
        let notes = [figures, repeats, levels, Some(scale.to_owned())];
        notes.into_iter().flatten()
    }

    fn sheet(&self) -> Table {
        let row = |trial: &Trial| {
            let figure = |figure: fn(&Measure) -> f64| match trial.measure().map(figure) {
                Some(x) if x.is_finite() => Cell::Real(x, 6),
                _ => Cell::Unknown,
            };
            [
                trial.kind.name.into(),
                trial.call.as_str().into(),
                Cell::integer(trial.drawn),
                figure(|measure| measure.statistic),
                figure(Measure::p_value),
                trial.verdict().map(Verdict::name).into(),
            ]
        };
        Table::new(
            ["name", "call", "values", "statistic", "p_value", "verdict"].map(Column::text),
            self.trials.iter().map(row),
        )
    }

    /// The `empirical` section.
    fn section(&self) -> Value {
        let test = |trial: &Trial| {
            let measure = trial.measure();
            let details = measure.iter().flat_map(|measure| &measure.details);
            object! {
                "name": trial.kind.name,
                "call": &trial.call,
                "statistic": measure.map(|measure| measure.statistic),
                "p_value": measure.map(Measure::p_value),
                "verdict": trial.verdict().map(Verdict::name),
                "status": match trial.finish {
                    Finish::Measured(..) => "done",
                    Finish::TooShort { .. } => "too-short",
                    Finish::OutOfTime => "out-of-time",
                },
                "values": trial.drawn.to_string(),
                "exceeds_period": self.period.as_ref().map(|_| self.exceeds_period(trial)),
                "details": Value::Object(details.map(|&(name, value)| (name, value.into())).collect()),
            }
        };
        let levels = match &self.source {
            Supply::Stream(_) => self.source.few_outputs(),
            Supply::Sample(sample) => sample.levels,
        };
        object! {
            "verdict": worst(&self.trials).map(Verdict::name),
            "repeat": self.repeats,
            "levels": exact(levels),
            "tests": self.trials.iter().map(test).collect::<Vec<_>>(),
        }
    }
}
