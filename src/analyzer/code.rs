//! Code to paste.

use std::time::Duration;

use super::Analyzer;
use crate::error::{Error, ErrorKind, Result};
use crate::generator::Generator;
use crate::report::Code;
use crate::theory::analysis;
use crate::theory::questions::{Questions, Section};
use crate::writer::CodeOptions;

/// The rating is for a comment, so unless the user gives a time it must not hold up the code.
const RATING_TIME: Duration = Duration::from_secs(5);

impl Analyzer {
    /// Source code for `generator`. Without one, it is for the best known LCG that suits the
    /// language, or for the walk that `options` asks for.
    ///
    /// ```
    /// use lcgscope::{Analyzer, CodeOptions, Language};
    ///
    /// let code = Analyzer::new().code(Some(&"minstd".parse()?), &CodeOptions::new(Language::Python))?;
    /// assert!(code.text.contains("self.x = 16807 * self.x % 2147483647"));
    /// # Ok::<(), lcgscope::Error>(())
    /// ```
    ///
    /// # Errors
    /// If an option is out of range, if the generator is not an LCG, an MRG, a carry generator or a
    /// sum of them, or if it does not fit the language's integers.
    pub fn code(
        &self,
        generator: Option<&Generator>,
        options: &CodeOptions,
    ) -> Result<Code, Error> {
        let mut context = self.context();
        if !context.has_own_timeout {
            context = context.with_budget(context.budget.within(RATING_TIME));
        }
        let verdict = Questions::new(&[Section::Verdict]);
        let rate = |generator: &Generator| analysis::analyze(generator, &verdict, &context);
        let written = match (generator, &options.permute) {
            (Some(_), Some(_)) => {
                let cause = "the option `permute` chooses its own generator";
                return Err(Error::invalid(cause).hint("give that option or a generator, not both"));
            }
            (None, Some(count)) => {
                let walk = options.walk(count)?;
                let body = options.write_walk(&walk)?;
                let analysis = rate(&walk.lcg.clone().into())?;
                return Ok(Code::of_walk(&walk, &analysis, (options.language, &body)));
            }
            (None, None) => options.best_lcg()?.into(),
            (Some(given), None) => {
                options.recipe(given)?;
                // The user's own text must not reach the comment, which it could end.
                let bare = match given.reading() {
                    Some(_) => Generator::new(given.family.clone()),
                    None => given.clone(),
                };
                (options.seed.iter()).try_fold(bare, |bare, seed| bare.with_seed([seed.clone()]))?
            }
        };
        let recipe = options.recipe(&written)?;
        let analysis = match rate(&written) {
            Err(error) if error.kind() == ErrorKind::Limit => None,
            analysis => Some(analysis?),
        };
        let period = analysis
            .as_ref()
            .and_then(|analysis| analysis.period.as_ref());
        let body = (options.language, &*options.write(&recipe, period)?);
        let mut code = Code::of_generator(&written, analysis.as_ref(), generator.is_none(), body);
        if generator.is_some_and(|given| given.routine().is_some()) {
            code.warnings.push(
                "the code gives the generator's own values, and not what the given function or call makes of them".to_owned(),
            );
        }
        Ok(code)
    }
}
