//! The progress of a search: a bar on a terminal, and elsewhere a line now and then for the log.

use std::io::{self, IsTerminal};
use std::time::{Duration, Instant};

use indicatif::{HumanCount, ProgressBar, ProgressFinish, ProgressStyle};

use crate::cli::failure::note;
use lcgscope::search::{Search, Tally};

/// A search that ends sooner shows nothing.
const QUIET_TIME: Duration = Duration::from_millis(400);
const BAR_INTERVAL: Duration = Duration::from_millis(200);
const LOG_INTERVAL: Duration = Duration::from_secs(60);
const STEPS: u64 = 1000;

pub(super) struct Meter {
    bar: Option<ProgressBar>,
    started: Instant,
    tested_before: u64,
    due: Duration,
    /// Whether there is a least score, which makes the number found worth showing.
    counts_found: bool,
}

impl Meter {
    pub(super) fn new(tally: &Tally, counts_found: bool) -> Self {
        let bar = io::stderr().is_terminal().then(|| {
            let style = ProgressStyle::with_template("[{bar:10}] {wide_msg}")
                .expect("the template is valid");
            ProgressBar::new(STEPS)
                .with_style(style.progress_chars("=> "))
                .with_finish(ProgressFinish::AndClear)
        });
        Self {
            due: bar.as_ref().map_or(LOG_INTERVAL, |_| QUIET_TIME),
            bar,
            started: Instant::now(),
            tested_before: tally.tested(),
            counts_found,
        }
    }

    pub(super) fn show(&mut self, search: &mut Search) {
        let running = self.started.elapsed();
        if running < self.due {
            return;
        }
        let left = search.seconds_left();
        let tally = search.tally();
        let share = 1.0 / (1.0 + left / tally.elapsed().as_secs_f64());
        let rate = (tally.tested() - self.tested_before) as f64 / running.as_secs_f64();
        let mut line = format!(
            "{} left, {} tested, {}/s",
            time(left),
            HumanCount(tally.tested()),
            HumanCount(rate as u64)
        );
        if self.counts_found {
            line += &format!(", {} found", HumanCount(tally.found()));
        }
        if let Some(best) = tally.best().next() {
            line += &format!(", best {:.4}", best.score);
        }
        match &self.bar {
            Some(bar) => {
                bar.set_message(line);
                bar.set_position((share * STEPS as f64) as u64);
                self.due = running + BAR_INTERVAL;
            }
            None => {
                note(&line);
                self.due = running + LOG_INTERVAL;
            }
        }
    }
}

/// Writes a time in the largest unit of which there are at least two.
fn time(seconds: f64) -> String {
    const YEAR: f64 = 365.25 * 86_400.0;
    if !seconds.is_finite() {
        return "unknown time".to_owned();
    }
    if seconds > 1000.0 * YEAR {
        return "over 1,000 years".to_owned();
    }
    let units = [
        (YEAR, "years"),
        (86_400.0, "days"),
        (3600.0, "h"),
        (60.0, "min"),
    ];
    let (length, name) = units
        .into_iter()
        .find(|(length, _)| seconds >= 2.0 * length)
        .unwrap_or((1.0, "s"));
    format!("{:.0} {name}", seconds / length)
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_time_has_a_unit_that_suits_it() {
        let times = [0.2, 119.0, 7200.0, 1e8, 1e15, f64::INFINITY].map(super::time);
        assert_eq!(
            times,
            [
                "0 s",
                "119 s",
                "2 h",
                "3 years",
                "over 1,000 years",
                "unknown time"
            ]
        );
    }
}
