//! Scanning a tree of source files.

use std::num::NonZeroUsize;
use std::path::Path;
use std::time::Duration;

use super::{Analyzer, answer};
use crate::error::Error;
use crate::generator::Generator;
use crate::scan::{self, Scan};
use crate::theory::Context;
use crate::theory::questions::{Questions, Section};

/// The time for one generator, unless the user sets another.
const USUAL_TIME: Duration = Duration::from_secs(5);

impl Analyzer {
    /// Finds every hand-written linear generator under `paths`, and rates each. It passes over what
    /// ripgrep does: hidden files, links, and what ignore files name.
    ///
    /// The timeout is for each generator, and is 5 seconds unless one is set. A deadline or a
    /// [`Cancel`](crate::Cancel) ends the whole scan.
    ///
    /// ```
    /// let scan = lcgscope::Analyzer::new().scan(["tests/cases/code/c07_led.c"])?;
    /// assert_eq!(scan.generators[0].line, 5);
    /// # Ok::<(), lcgscope::Error>(())
    /// ```
    ///
    /// # Errors
    /// If one of `paths` does not exist.
    pub fn scan(&self, paths: impl IntoIterator<Item = impl AsRef<Path>>) -> Result<Scan, Error> {
        let paths = Vec::from_iter(paths);
        let questions = Questions::new(&[
            Section::Verdict,
            Section::Period,
            Section::Root,
            Section::Spectral,
        ]);
        let rate = |generator: &Generator| {
            // The threads share out the files.
            let budget = self
                .budget
                .within(self.timeout.unwrap_or(USUAL_TIME))
                .with_threads(Some(NonZeroUsize::MIN))
                .with_observer(|_| ());
            answer(
                generator,
                &questions,
                &Context {
                    budget,
                    ..self.context()
                },
            )
        };
        scan::scan(
            &Vec::from_iter(paths.iter().map(AsRef::as_ref)),
            &self.budget,
            &rate,
        )
    }
}
