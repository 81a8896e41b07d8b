//! Pieces of sentences that several parts of a report share.

use num_bigint::{BigInt, BigUint};
use num_traits::{One, Signed};

use super::numbers::{beyond_doubles, brief, exact_up_to, real, sized, value};
use crate::arith::order::Bracket;
use crate::generator::{Blur, Generator};
use crate::lattice::{Norm, Side};
use crate::notation::{counted, joined};
use crate::theory::findings::Relation;
use crate::theory::merit::{Bound, Scoring};
use crate::theory::spectral::WorstProjection;
use crate::theory::{Certainty, Obstacle};

/// How many terms of a long sum or list are written out.
const TERMS_SHOWN: usize = 12;

pub(crate) fn tuples(t: usize) -> String {
    match t {
        2 => "pairs".to_owned(),
        3 => "triples".to_owned(),
        _ => format!("{t}-tuples"),
    }
}

/// "15 planes", or "about 2^40 lines".
pub(crate) fn planes(count: &BigUint, t: usize) -> String {
    let noun = if t == 2 { "line" } else { "plane" };
    let amount = exact_up_to(count, 30);
    format!("{amount} {noun}{}", only_if(!count.is_one(), "s"))
}

/// `text` as the start of a sentence. A variable such as `a` keeps its case.
pub(crate) fn capitalized(text: &str) -> String {
    match text.split_at_checked(1) {
        Some((first, rest)) if rest.starts_with(char::is_alphabetic) => first.to_uppercase() + rest,
        _ => text.to_owned(),
    }
}

/// `words`, or nothing if they do not apply.
pub(crate) fn only_if(applies: bool, words: &str) -> &str {
    if applies { words } else { "" }
}

/// Whose lattice it is, where the output is only near it.
pub(crate) fn lattice_owner(generator: &Generator) -> &'static str {
    match generator.structure().own_state() {
        Some(_) => "the state",
        None => "the equivalent generator",
    }
}

/// "23 bits", rounded down.
pub(crate) fn shared_bits(blur: &Blur) -> String {
    counted((blur.bits() + 1e-9) as u64, "bit")
}

/// As `shared_bits`, and empty for a generator whose output is not blurred.
pub(crate) fn shared_bits_of(generator: &Generator) -> String {
    let blur = generator.blur();
    blur.as_ref().map(shared_bits).unwrap_or_default()
}

/// "3", "3 and 4", "3, 4 and 5".
pub(crate) fn listed(items: impl IntoIterator<Item = impl ToString>) -> String {
    let mut items: Vec<_> = items.into_iter().map(|item| item.to_string()).collect();
    match items.pop() {
        Some(last) if !items.is_empty() => format!("{} and {last}", items.join(", ")),
        last => last.unwrap_or_default(),
    }
}

/// The first `most` items, and how many more there are.
pub(crate) fn first_of(items: impl ExactSizeIterator<Item = String>, most: usize) -> String {
    let more = items.len().saturating_sub(most);
    let shown = joined(items.take(most), ", ");
    if more == 0 {
        shown
    } else {
        format!("{shown} and {more} more")
    }
}

pub(crate) fn vector(coordinates: &[BigInt]) -> String {
    format!("({})", joined(coordinates.iter().map(value), ", "))
}

/// "9 x(n) - 6 x(n+1) + x(n+2)".
pub(crate) fn linear_form(terms: impl ExactSizeIterator<Item = (String, BigInt)>) -> String {
    let (count, mut text) = (terms.len(), String::new());
    for (name, coefficient) in terms.take(TERMS_SHOWN) {
        text += match (text.is_empty(), coefficient.is_negative()) {
            (true, false) => "",
            (true, true) => "-",
            (false, false) => " + ",
            (false, true) => " - ",
        };
        text += &match (name.as_str(), brief(coefficient.magnitude())) {
            ("1", size) => size,
            (_, size) if size == "1" => name,
            (_, size) => format!("{size} {name}"),
        };
    }
    match count {
        0 => "0".to_owned(),
        1..=TERMS_SHOWN => text,
        _ => format!("{text} + ... ({count} terms)"),
    }
}

pub(crate) fn term(letter: char, offset: usize) -> String {
    if offset == 0 {
        format!("{letter}(n)")
    } else {
        format!("{letter}(n+{offset})")
    }
}

pub(crate) fn relation(relation: &Relation, letter: char) -> String {
    let terms = relation
        .terms
        .iter()
        .map(|(offset, u)| (term(letter, *offset), u.clone()));
    if relation.is_bitwise {
        joined(terms.map(|(name, _)| name), " xor ")
    } else {
        linear_form(terms)
    }
}

/// The number, or all that is known of it.
pub(crate) fn bracket(known: &Bracket) -> String {
    if let Some(value) = known.value() {
        return sized(value);
    }
    let divisor =
        (!known.divisor.is_one()).then(|| format!("a multiple of {}", sized(&known.divisor)));
    let multiple = known
        .multiple
        .as_ref()
        .map(|multiple| format!("a divisor of {}", sized(multiple)));
    match listed(divisor.into_iter().chain(multiple)) {
        facts if facts.is_empty() => "unknown".to_owned(),
        facts => format!("unknown, but {facts}"),
    }
}

/// What to call a number of `bits` bits that passed a primality test. Up to 64, that is a proof.
pub(crate) fn prime_noun(bits: u64, is_proved: bool) -> &'static str {
    if is_proved || bits <= 64 {
        "prime"
    } else {
        "probable prime"
    }
}

pub(crate) fn certainty(certainty: Certainty) -> &'static str {
    match certainty {
        Certainty::Proved => "proved",
        Certainty::Probable => {
            "probable: it rests on a large number that passed a primality test but has no proof"
        }
        Certainty::Published => "published: quoted from the generator's authors, not computed",
    }
}

/// For each unfinished section, why it is, and the way on.
pub(crate) fn unfinished(obstacles: &[(&str, Obstacle)]) -> Vec<String> {
    obstacles
        .iter()
        .map(|(section, obstacle)| why_unfinished(section, obstacle))
        .collect()
}

fn why_unfinished(section: &str, obstacle: &Obstacle) -> String {
    let (activity, also) = match obstacle {
        Obstacle::Factoring(factors) => (
            format!(
                " while factoring a number of {} bits",
                factors.unfactored.bits()
            ),
            ", or give its prime factors with the option `factors`",
        ),
        Obstacle::Walking { steps } => (format!(" after {}", counted(*steps, "step")), ""),
        Obstacle::Enumerating { t } => (format!(" in dimension {t}"), ""),
        Obstacle::Arithmetic => (String::new(), ""),
    };
    let subject = match section {
        "root" => "primitive-root test",
        "spectral" => "spectral test",
        "multipliers" => "list of multipliers",
        other => other,
    };
    format!(
        "the {subject} is unfinished: the time ran out{activity}; raise the option `timeout`{also}"
    )
}

/// "of the primal lattice, in the L1 norm". `None` for the default.
pub(crate) fn scoring(scoring: Scoring) -> Option<String> {
    let clauses = [
        (scoring.side == Side::Primal, "of the primal lattice"),
        (scoring.norm == Norm::L1, "in the L1 norm"),
        (scoring.bound == Bound::Rogers, "against Rogers's bound"),
    ];
    let chosen = clauses.iter().filter(|(is_chosen, _)| *is_chosen);
    Some(joined(chosen.map(|(_, clause)| clause), ", ")).filter(|text| !text.is_empty())
}

/// The title of the integer that `norm` compares.
pub(crate) fn length_title(norm: Norm) -> &'static str {
    match norm {
        Norm::L2 => "nu^2",
        Norm::L1 => "L1 length",
    }
}

/// "0, 3, 7", or "0..11".
pub(crate) fn places(indices: &[usize]) -> String {
    match indices {
        [first, _, _, .., last] if last - first + 1 == indices.len() => format!("{first}..{last}"),
        _ => joined(indices, ", "),
    }
}

/// "the triple x(n), x(n+3) and x(n+7), with a score of 0.1209".
pub(crate) fn projection(generator: &Generator, worst: &WorstProjection) -> String {
    let (indices, size) = (&worst.indices, worst.indices.len());
    let tuples = tuples(size);
    let tuple = tuples.trim_end_matches('s');
    let words = if !generator.is_stationary() {
        format!("the {tuple} at places {}", places(indices))
    } else if size > 3 && indices[size - 1] == size - 1 {
        format!("that of {size} successive values")
    } else {
        let terms = indices.iter().map(|&place| term('x', place));
        format!("the {tuple} {}", listed(terms))
    };
    let score = match worst.score.is_normal() {
        true => real(worst.score, 4),
        false => beyond_doubles(worst.log2_score()),
    };
    format!("{words}, with a score of {score}")
}
