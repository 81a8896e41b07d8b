//! Whether a generator is a known one, or a misprint of one.

use num_bigint::{BigInt, BigUint};

use super::{Evidence, Fact, Severity};
use crate::generator::{Generator, Lcg, Mrg};
use crate::theory::spectral::{self, Query};
use crate::theory::{Context, period, verdict};

/// Shorter numbers resemble each other by chance, and longer ones are not in the catalogue.
const DIGITS: std::ops::RangeInclusive<usize> = 5..=60;

/// The known generators. Reading them costs more than a small analysis, so it waits for a need.
pub(crate) type Catalogue = fn() -> &'static [Generator];

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Resemblance {
    pub(crate) name: &'static str,
    /// `None` if the parameters are the same.
    pub(crate) misprint: Option<Misprint>,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Misprint {
    pub(crate) parameter: String,
    pub(crate) given: BigInt,
    pub(crate) known: BigInt,
}

/// The named parameters of one recurrence.
type Parameters = Vec<(String, BigInt)>;

fn recurrences(generator: &Generator) -> Vec<Parameters> {
    let named = |name: &str, value: &BigUint| (name.to_owned(), value.clone().into());
    let of_lcg = |lcg: &Lcg| vec![named("a", &lcg.a), named("c", &lcg.c), named("m", &lcg.m)];
    let of_mrg = |mrg: &Mrg| {
        let taps = mrg.signed_taps().map(|(lag, a)| (format!("a{lag}"), a));
        taps.chain([named("m", &mrg.m)]).collect()
    };
    let structure = generator.structure();
    let lcgs = structure.lcgs().into_iter().map(of_lcg);
    lcgs.chain(structure.mrgs().into_iter().map(of_mrg))
        .collect()
}

pub(super) fn fact(evidence: Evidence, context: &Context) -> Option<(Severity, Fact)> {
    let (generator, catalogue) = (evidence.generator, evidence.catalogue);
    let ours = recurrences(generator);
    let provenance = &generator.provenance;
    if generator.name.is_some()
        || provenance.seeding.is_some()
        || provenance.is_part
        || ours.is_empty()
    {
        return None;
    }
    let mut known: Vec<_> = catalogue()
        .iter()
        .map(|entry| (entry, recurrences(entry)))
        .collect();
    // An entry of the same shape is the likelier original.
    known.sort_by_key(|(entry, theirs)| {
        (
            theirs.len() != ours.len(),
            entry.structure().window() != generator.structure().window(),
        )
    });
    if let Some((entry, _)) = known.iter().find(|(_, theirs)| *theirs == ours) {
        return Some((
            Severity::Note,
            Fact::Resemblance(Resemblance {
                name: entry.name?,
                misprint: None,
            }),
        ));
    }
    let known_parts = || {
        known.iter().flat_map(|(entry, theirs)| {
            theirs
                .iter()
                .enumerate()
                .map(move |part| (*entry, theirs.len(), part))
        })
    };
    let mut unknown = ours
        .iter()
        .enumerate()
        .filter(|(_, part)| known_parts().all(|(.., (_, theirs))| theirs != *part));
    let found = unknown.find_map(|(our_index, part)| {
        known_parts().find_map(|(entry, count, (index, theirs))| {
            let misprint = Some(misprint(part, theirs)?);
            let part = |whole: &Generator, index| {
                Generator::new(whole.family.terms().swap_remove(index).generator)
            };
            let [given, original] = match count == ours.len() {
                true => [generator.clone(), entry.clone()],
                false => [part(generator, our_index), part(entry, index)],
            };
            (!is_as_good(&given, &original, context)).then_some(Resemblance {
                name: entry.name?,
                misprint,
            })
        })
    })?;
    Some((Severity::Warning, Fact::Resemblance(found)))
}

/// Whether `given` has the better verdict, or the same with no shorter a period and no lower a score.
fn is_as_good(given: &Generator, original: &Generator, context: &Context) -> bool {
    let context = Context::new(context.factorer, context.budget.share(0.5));
    let standing = |generator| {
        let period = period::of(generator, &context).ok()?;
        let lattice = spectral::of(generator, &Query::default(), &context).ok()?;
        Some((
            verdict::of(generator, &period, Some(&lattice)).ok()?,
            period.length?,
            lattice.min_score?,
        ))
    };
    standing(given)
        .zip(standing(original))
        .is_some_and(|(ours, theirs)| {
            ours.0 > theirs.0 || (ours.0 == theirs.0 && ours.1 >= theirs.1 && ours.2 >= theirs.2)
        })
}

/// The one parameter that differs, if it differs only a little.
fn misprint(ours: &Parameters, theirs: &Parameters) -> Option<Misprint> {
    let mut differing = ours.iter().zip(theirs).filter(|(a, b)| a != b);
    let ((name, given), (known_name, known)) = differing.next()?;
    let is_alone = ours.len() == theirs.len() && name == known_name && differing.next().is_none();
    if !is_alone || given.bits() > 4 * *DIGITS.end() as u64 {
        return None;
    }
    let is_close = |radix| {
        let [given, known] = [given, known].map(|value| value.to_str_radix(radix));
        // 2^31 and 2^32 differ in two hexadecimal digits, but neither is a misprint.
        let is_round = radix == 16 && known.matches(['0', 'f']).count() + 2 >= known.len();
        DIGITS.contains(&known.len())
            && !is_round
            && strsim::damerau_levenshtein(&given, &known) <= 2
    };
    let is_off_by_one = name == "m" && (given - known).bits() == 1;
    (is_off_by_one || is_close(10) || is_close(16)).then(|| Misprint {
        parameter: name.clone(),
        given: given.clone(),
        known: known.clone(),
    })
}
