//! Whether a generator is a known one, or a misprint of one.

use num_bigint::{BigInt, BigUint};

use crate::generator::{Family, Generator, Lcg, Mrg};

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
        mrg.signed_taps()
            .map(|(lag, a)| (format!("a{lag}"), a))
            .chain([named("m", &mrg.m)])
            .collect()
    };
    match &generator.family {
        Family::Lcg(lcg) => vec![of_lcg(lcg)],
        Family::Combination(combination) => combination.lcgs().map(of_lcg).collect(),
        Family::Mrg(mrg) => vec![of_mrg(mrg)],
        Family::CombinedMrg(combined) => combined.mrgs().map(of_mrg).collect(),
        _ => Vec::new(),
    }
}

pub(super) fn find(generator: &Generator, known: Catalogue) -> Option<Resemblance> {
    let ours = recurrences(generator);
    if generator.name.is_some() || ours.is_empty() {
        return None;
    }
    let mut known: Vec<_> = known()
        .iter()
        .filter_map(|entry| Some((entry.name?, recurrences(entry))))
        .collect();
    // An entry with as many parts is the likelier original.
    known.sort_by_key(|(_, theirs)| theirs.len() != ours.len());
    if let Some((name, _)) = known.iter().find(|(_, theirs)| *theirs == ours) {
        return Some(Resemblance {
            name,
            misprint: None,
        });
    }
    let parts = || {
        known
            .iter()
            .flat_map(|(name, theirs)| theirs.iter().map(move |part| (*name, part)))
    };
    let mut unknown = ours
        .iter()
        .filter(|&part| parts().all(|(_, theirs)| theirs != part));
    unknown.find_map(|part| {
        parts().find_map(|(name, theirs)| {
            Some(Resemblance {
                name,
                misprint: Some(misprint(part, theirs)?),
            })
        })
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
