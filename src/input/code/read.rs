//! From a text to its generator: which language counts, and what the other ones make of it.

use std::sync::Arc;

use num_bigint::BigInt;
use num_traits::Signed;

use super::assumptions::assumptions;
use super::attempt::default_seed;
use super::line::{Line, is_twin};
use super::platforms::other_platforms;
use super::preprocessor::Choice;
use super::refusal::Likeness;
use super::rules::Rules;
use super::search::{Found, Refusal, Request};
use super::{detect, dialect, formula};
use crate::error::{Error, Result};
use crate::generator::{Access, Generator, Notes, OtherReading, Provenance, Reading, Routine};
use crate::input::{Excerpt, nearest};
use crate::limits::MAX_CODE_BYTES;
use crate::notation::{abridged, counted, joined, quoted};
use crate::program::{Kind, Language, Op};

/// The types that a variable whose declaration is missing is likely to have.
const USUAL_TYPES: [Kind; 4] = [Kind::U32, Kind::I32, Kind::U64, Kind::I64];
/// The languages in which a line that reads as a formula is tried too.
const RIVALS: [Language; 7] = [
    Language::JavaScript,
    Language::C,
    Language::Python,
    Language::Go,
    Language::Fortran,
    Language::Glsl,
    Language::Lua,
];
/// No formula is longer, even with three numbers of the greatest size.
const LONGEST_FORMULA: usize = 1 << 17;

/// The user's seed for a state of so many variables, if the user gave one.
pub(crate) type Seeds<'a> = &'a dyn Fn(usize, &mut Notes) -> Result<Option<Vec<BigInt>>>;

impl std::str::FromStr for Language {
    type Err = Error;

    /// Reads a name such as `csharp`, `C#` or `py`, in any letter case.
    fn from_str(text: &str) -> Result<Self> {
        let name = text.trim().to_lowercase();
        let named = Self::all().find(|language| {
            language.to_string() == name || language.title().to_lowercase() == name
        });
        named
            .or_else(|| Self::of_extension(&name))
            .or((name == "golang").then_some(Self::Go))
            .ok_or_else(|| {
                let names = Vec::from_iter(Self::all().map(|language| language.to_string()));
                let similar = nearest(&name, names.iter().map(String::as_str))
                    .first()
                    .map_or(String::new(), |name| format!("did you mean {name}? "));
                Error::invalid(format!("unknown language {}", quoted(text))).hint(format!(
                    "{similar}The languages are {}",
                    joined(&names, ", ")
                ))
            })
    }
}

/// A reading, with what is needed to read the text again for another platform.
pub(super) struct Chosen {
    pub(super) found: Found,
    rules: Rules,
    choices: Vec<Choice>,
}

pub(super) struct Reader<'a> {
    pub(super) text: &'a str,
    pub(super) request: Request<'a>,
    pub(super) seeds: Seeds<'a>,
}

pub(crate) fn read(
    text: &str,
    request: Request,
    seeds: Seeds,
    notes: &mut Notes,
) -> Result<Generator> {
    if text.len() > MAX_CODE_BYTES {
        return Err(Error::limit("the size of the code", "16 MiB"));
    }
    let reader = Reader {
        text,
        request,
        seeds,
    };
    if let Some(language) = request.language {
        // Only LuaJIT has the library `bit`.
        let has_bit = || {
            text.split(|mark: char| !mark.is_alphanumeric() && mark != '.')
                .any(|word| word.starts_with("bit."))
        };
        let is_jit = language == Language::Lua && has_bit();
        return reader.among(
            &[if is_jit { Language::LuaJit } else { language }],
            None,
            notes,
        );
    }
    let may_be_formula = request.call.is_none() && text.len() <= LONGEST_FORMULA;
    match may_be_formula.then(|| formula::parse(Excerpt::from(text).trim())) {
        Some(Ok(formula)) => {
            let formula = formula?;
            let found =
                dialect::read_formula(text, &formula, &request).map_err(|refusal| refusal.error)?;
            notes.extend(formula.notes);
            let rivals = RIVALS
                .into_iter()
                .filter(|&language| detect::may_be(text, language));
            let rivals = Vec::from_iter(
                rivals.filter_map(|language| reader.in_language(Rules::of(language)).ok()),
            );
            reader.generator(
                Chosen {
                    found,
                    rules: Rules::FORMULA,
                    choices: Vec::new(),
                },
                rivals,
                notes,
            )
        }
        other => reader.among(&detect::languages(text), other.and_then(Result::err), notes),
    }
}

impl Reader<'_> {
    fn in_language(&self, rules: Rules) -> Result<Chosen, Refusal> {
        dialect::read(self.text, rules, None, &self.request).map(|(found, choices)| Chosen {
            found,
            rules,
            choices,
        })
    }

    /// `as_formula` is why the text is no formula, which is the better error for a line that fits no language.
    fn among(
        &self,
        languages: &[Language],
        as_formula: Option<Error>,
        notes: &mut Notes,
    ) -> Result<Generator> {
        let (mut readings, mut refusals) = (Vec::new(), Vec::new());
        for &language in languages {
            match self.with_types(Rules::of(language)) {
                // A likelier language has found no modulus, and only this one's types would supply it.
                Ok(chosen)
                    if readings.is_empty()
                        && !refusals.is_empty()
                        && chosen.found.wraps_undeclared(self.text) => {}
                Ok(chosen) => readings.push(chosen),
                Err(refusal) => refusals.push(refusal),
            }
        }
        if readings.is_empty() {
            let refusal = refusals
                .into_iter()
                .rev()
                .max_by_key(|refusal| refusal.likeness);
            let is_line = !self.text.trim().contains(['\n', '{'])
                && languages
                    .iter()
                    .all(|&language| !detect::may_be(self.text, language));
            return Err(match (refusal, as_formula) {
                (refusal, Some(error))
                    if is_line
                        && refusal
                            .as_ref()
                            .is_none_or(|refusal| refusal.likeness != Likeness::Settled) =>
                {
                    error
                }
                (refusal, _) => refusal.map_or_else(
                    || Error::invalid("the code is in no language that the reader knows"),
                    |refusal| refusal.error,
                ),
            });
        }
        let first = readings.remove(0);
        self.generator(first, readings, notes)
    }

    /// The reading in one language. A type that the text leaves open must make no difference, unless the user gives it.
    pub(super) fn with_types(&self, rules: Rules) -> Result<Chosen, Refusal> {
        let open = self.in_language(rules);
        let is_open = |found: &Found| {
            found.linear.traced.assumed.is_some() || found.linear.traced.is_untyped.contains(&true)
        };
        match &open {
            Ok(chosen)
                if matches!(chosen.found.access, Access::Bare { .. })
                    || !is_open(&chosen.found) =>
            {
                return open;
            }
            Err(refusal)
                if !rules.is_static
                    || refusal.likeness == Likeness::Settled
                    || refusal.likeness == Likeness::Unlike =>
            {
                return open;
            }
            _ => {}
        }
        let kinds = self
            .request
            .arithmetic
            .map_or(USUAL_TYPES.to_vec(), |arithmetic| vec![arithmetic.kind()]);
        let mut typed = kinds.into_iter().map(|undeclared| {
            self.in_language(Rules {
                undeclared,
                ..rules
            })
            .ok()
            .filter(|chosen| !matches!(chosen.found.access, Access::Bare { .. }))
        });
        let Some(Some(first)) = typed.next() else {
            return open;
        };
        let (usual, traced) = (first.found.routine(None), &first.found.linear.traced);
        if typed.all(|other| other.is_some_and(|other| other.found.differing(&usual).is_none())) {
            // Every type gives the same values, so the narrowest stands for them all.
            return Ok(first);
        }
        let untyped = traced
            .is_untyped
            .iter()
            .position(|&is_untyped| is_untyped)
            .map(|variable| traced.places[variable][1]);
        let place = untyped
            .or(traced.assumed)
            .unwrap_or(first.found.linear.updates[0]);
        let message = format!(
            "the text does not give the type of {}, and the values depend on it",
            quoted(self.text.get(place.range()).unwrap_or_default())
        );
        Err(
            Refusal::new(Likeness::Settled, self.text, place, message).hint(
                "add its declaration, or give the type, as in the option `arithmetic` set to u32",
            ),
        )
    }

    fn seed(&self, found: &Found, notes: &mut Notes) -> Result<Vec<BigInt>> {
        let (traced, variables) = (&found.linear.traced, &found.linear.traced.program.variables);
        let Some(seed) = (self.seeds)(variables.len(), notes)? else {
            return Ok(default_seed(traced, &found.linear.spelled));
        };
        if seed.len() != variables.len() {
            let names = joined(
                variables.iter().map(|variable| quoted(&variable.name)),
                ", ",
            );
            return Err(Error::invalid(format!(
                "the seed has {}, but the state is {names}",
                counted(seed.len(), "value")
            ))
            .of_option("seed")
            .hint("give one value for each, in that order, with commas between them"));
        }
        for (variable, value) in variables
            .iter()
            .zip(&seed)
            .filter(|(variable, value)| !variable.kind.holds(value))
        {
            let held = variable.kind.fit(value.clone()).whole().ok_or_else(|| {
                Error::invalid(format!("the seed is too large for {}", variable.kind))
                    .of_option("seed")
            })?;
            notes.push(format!(
                "{} is kept in {}, which makes {} of the seed {}",
                quoted(&variable.name),
                variable.kind,
                abridged(held, 40),
                abridged(value, 40)
            ));
        }
        Ok(seed)
    }

    /// `rivals` are the readings in the other languages that the text fits.
    pub(super) fn generator(
        &self,
        Chosen {
            found,
            rules,
            choices,
        }: Chosen,
        rivals: Vec<Chosen>,
        notes: &mut Notes,
    ) -> Result<Generator> {
        let (text, given, traced) = (self.text, self.request.arithmetic, &found.linear.traced);
        let seed = self.seed(&found, notes)?;
        let routine = Arc::new(found.routine(Some(&seed)));
        if found.language == Some(Language::Pascal)
            && routine.model.is_none()
            && let Some((_, step)) = routine
                .program
                .update()
                .find(|(_, step)| step.kind == Kind::F64 && step.op == Op::Multiply)
        {
            let message = "this product does not fit a double, and Pascal may work it out in `Extended`, which the reader does not have";
            return Err(Refusal::new(Likeness::Settled, text, step.span, message)
                .hint("compute in Int64, or give the generator as lcg(a=, c=, m=)")
                .error);
        }
        let is_bare = matches!(found.access, Access::Bare { .. });
        let line = Line::of(text, &found).filter(|_| is_bare);
        let is_overruled = line.is_some() && given.is_some();
        if given.is_some() && !is_overruled && (rules.undeclared == Kind::Big || !rules.is_static) {
            return Err(Error::not_applicable("this code has its own types, and only a bare line with one LCG can be run in another").hint("leave out the option `arithmetic`, or change the declarations"));
        }
        // A type that the user gives settles all but what the constants are.
        let rivals = rivals
            .iter()
            .filter(|rival| !is_overruled || !rival.found.linear.traced.slips.is_empty());
        let rival = rivals
            .filter_map(|rival| Some((rival.found.language?, rival.found.differing(&routine)?)))
            .next();
        if let (Some((other, _)), Some(own), false) = (&rival, found.language, is_bare) {
            let message = format!(
                "this code can be {} or {}, and gives other values in each",
                own.title(),
                other.title()
            );
            return Err(Error::invalid(message).hint(format!(
                "say which, as in the option `language` set to {own}"
            )));
        }
        let mut others = Vec::from_iter(rival.map(|(language, other)| OtherReading {
            setting: format!("In {}", language.title()),
            outcome: Ok(other.into()),
            usual: routine.clone(),
        }));
        others.extend(
            other_platforms(text, rules, &choices, &routine, &self.request)
                .into_iter()
                .filter(|_| !is_overruled),
        );
        others.extend(
            found
                .caveats
                .changeable
                .iter()
                .map(|(name, span)| OtherReading {
                    setting: format!(
                        "Once line {} has changed {},",
                        span.line(text),
                        quoted(name)
                    ),
                    outcome: Err("this may be another generator".to_owned()),
                    usual: routine.clone(),
                }),
        );
        let is_seeded = (self.seeds)(seed.len(), &mut Notes::new())?.is_some();
        notes.extend(assumptions(
            text,
            &found,
            &routine,
            given.is_some(),
            is_seeded,
        ));
        let mut reading = Reading {
            text: text.into(),
            language: found.language,
            update: found
                .linear
                .updates
                .iter()
                .copied()
                .min()
                .unwrap_or_default(),
            state: routine.program.variables[routine.newest()].name.clone(),
            access: found.access.clone(),
            call: self.request.call.map(str::to_owned),
            fuel: self.request.fuel,
            routine: Some(routine.clone()),
            as_read: routine.clone(),
            output: routine
                .program
                .output
                .map(|step| routine.program.steps[step].span)
                .and_then(|span| text.get(span.range()))
                .map(|written| written.trim_start_matches("return ").trim_end_matches(';'))
                .map(|written| Vec::from_iter(written.split_whitespace()).join(" ")),
            unfollowed: found
                .linear
                .unfollowed
                .clone()
                .filter(|_| matches!(found.access, Access::Function(_))),
            slips: traced.slips.clone(),
            others,
            written: None,
            drops_sign: false,
            is_sampled: routine.model.as_ref().is_some_and(|model| !model.is_proved),
        };
        let mut provenance = Provenance::default();
        let plain = line
            .map(|line| {
                self.plain_family(&line, &routine, &seed, &mut reading, &mut provenance, notes)
            })
            .transpose()?
            .flatten();
        provenance.code = Some(reading.into());
        Ok(Generator {
            family: plain.unwrap_or_else(|| routine.family()),
            name: None,
            provenance,
        })
    }

    /// The family of a bare line that an expression can stand for, with no program beside it.
    fn plain_family(
        &self,
        line: &Line,
        routine: &Routine,
        seed: &[BigInt],
        reading: &mut Reading,
        provenance: &mut Provenance,
        notes: &mut Notes,
    ) -> Result<Option<crate::generator::Family>> {
        let (whole, given) = (Excerpt::from(self.text).trim(), self.request.arithmetic);
        if reading.language.is_none() && !line.ends_reduced() {
            return Err(whole.error("the state is reduced, and then changed again, so this is not one LCG").hint("check the parentheses: one remainder comes last, as in (5 * x + 3) % (2^31 - 1)"));
        }
        let mut own_notes = Notes::new();
        let family = line
            .family(given, &mut own_notes)
            .and_then(|mut family| family.reseed(seed, &mut own_notes).map(|()| family));
        let family = match family {
            Ok(family)
                if given.is_some()
                    || reading.slips.is_empty()
                        && line.has_steps_of(&family)
                        && is_twin(&family, routine) =>
            {
                family
            }
            Err(error) if given.is_some() => return Err(whole.blame(error)),
            _ => return Ok(None),
        };
        notes.extend(own_notes);
        reading.drops_sign = line.drops_sign(&family);
        let may_be_negative = reading.language.is_none()
            && family.coded().is_none()
            && self.text.contains('%')
            && line.written.iter().any(Signed::is_negative);
        if reading.drops_sign || may_be_negative {
            notes.push("% is read as never negative, as in Python; in C, Java and JavaScript it keeps the sign of a negative sum".to_owned());
        }
        (reading.routine, reading.written) = (None, line.is_open().then(|| line.written.clone()));
        reading.is_sampled &= given.is_none();
        let family = family
            .coded()
            .cloned()
            .map_or(Ok(family), |coded| provenance.settle(coded, notes))?;
        if let (Some(coded), Some(_)) = (family.coded(), given) {
            line.check_steps(coded)
                .map_err(|error| whole.blame(error))?;
        }
        Ok(Some(family))
    }
}
