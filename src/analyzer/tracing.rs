//! The questions that start from values.

use num_bigint::BigInt;

use super::Analyzer;
use crate::error::Error;
use crate::generator::Generator;
use crate::input::{catalogue, library_calls, usual_calls};
use crate::theory::distance::{self, Distance};
use crate::theory::identify::{self, Identification, Observations};

impl Analyzer {
    /// How many steps take the state `from` to the state `to`. A state has one value for an LCG,
    /// and one a part for a combination.
    ///
    /// ```
    /// let distance = lcgscope::Analyzer::new().distance(&"minstd".parse()?, [1], [1_043_618_065])?;
    /// assert_eq!(distance.steps, Some(10_000u32.into()));
    /// # Ok::<(), lcgscope::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the generator is not an LCG or a combination of LCGs, or a state is not one of its states.
    pub fn distance(
        &self,
        generator: &Generator,
        from: impl IntoIterator<Item = impl Into<BigInt>>,
        to: impl IntoIterator<Item = impl Into<BigInt>>,
    ) -> Result<Distance, Error> {
        let from = Vec::from_iter(from.into_iter().map(Into::into));
        let to = Vec::from_iter(to.into_iter().map(Into::into));
        distance::of(generator, &from, &to, &self.context())
    }

    /// Every generator and state that gives some successive values.
    ///
    /// ```
    /// use lcgscope::{Analyzer, Observations};
    ///
    /// let found = Analyzer::new().identify(&Observations::new([41, 18467, 6334, 26500, 19169]))?;
    /// assert_eq!(found.matches[0].name, Some("msvc"));
    /// assert_eq!(found.matches[0].next, ["15724", "11478", "29358"]);
    /// assert_eq!(found.matches[0].library_seed, Some(1.into()));
    /// # Ok::<(), lcgscope::Error>(())
    /// ```
    ///
    /// # Errors
    /// If there are no values, if one is out of range, or if the generator that is given neither
    /// reduces to an LCG nor has a library's seeding.
    pub fn identify(&self, observations: &Observations) -> Result<Identification, Error> {
        let form = observations.checked_form()?;
        let candidates = match (&observations.generator, &observations.call) {
            (Some(generator), None) => usual_calls::candidates(generator.clone(), &form),
            (Some(generator), Some(call)) => {
                let cause = "only a name from the catalogue can be given a call afterwards";
                vec![usual_calls::called(
                    generator.name.ok_or_else(|| Error::invalid(cause))?,
                    call,
                )?]
            }
            (None, Some(call)) => match &library_calls::libraries(call)[..] {
                [] => return Err(library_calls::no_library(call)),
                names => {
                    let (read, refused): (Vec<_>, Vec<_>) = names
                        .iter()
                        .map(|name| usual_calls::called(name, call))
                        .partition(Result::is_ok);
                    (if read.is_empty() { refused } else { read })
                        .into_iter()
                        .collect::<Result<_, _>>()?
                }
            },
            (None, None) => (catalogue::entries().flat_map(|entry| entry.name.parse()))
                .flat_map(|generator| usual_calls::candidates(generator, &form))
                .collect(),
        };
        identify::of(observations, candidates, &self.context())
    }
}
