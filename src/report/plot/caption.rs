//! The words of a figure: which points it shows, at what scale, and how they relate to the output.

use num_bigint::BigInt;
use num_traits::{One, Signed, Zero};

use super::{EXCELLENT, POOR, STRIP_WIDTH, Score};
use crate::generator::{Congruential, Form, Generator, Lcg, Mrg, Recurrent, Structure, Window};
use crate::notation::{counted, joined};
use crate::report::markup::Tone;
use crate::report::numbers::{real, roughly, trimmed};
use crate::report::phrases::{self, capitalized, only_if};
use crate::theory::geometry::{Cloud, Planes, Sampling, Seeds};
use crate::theory::merit::Scoring;
use crate::theory::period::graph::Graph;
use crate::theory::spectral::pairs::PairScores;
use crate::theory::spectral::{ProjectionMerit, WorstProjection};

/// An equation with longer coefficients says nothing to the eye.
const MAX_COEFFICIENT_BITS: u64 = 14;

/// The nouns for one dimension.
struct Nouns {
    tuple: &'static str,
    plane: &'static str,
    cube: &'static str,
}

fn nouns(dimension: usize) -> Nouns {
    let (tuple, plane, cube) = match dimension {
        2 => ("pair", "line", "square"),
        3 => ("triple", "plane", "cube"),
        _ => ("quadruple", "hyperplane", "4-cube"),
    };
    Nouns { tuple, plane, cube }
}

fn power(exponent: u64) -> String {
    match exponent {
        ..=10 => (1 << exponent).to_string(),
        _ => format!("2^{exponent}"),
    }
}

/// The side of the region shown.
pub(super) fn side(zoom: u64) -> String {
    match zoom {
        0 => "1".to_owned(),
        _ => format!("1/{}", power(zoom)),
    }
}

pub(super) fn title(cloud: &Cloud) -> String {
    let tuple = nouns(cloud.positions.len()).tuple;
    let is_successive = cloud.positions.last() == Some(&(cloud.positions.len() - 1));
    let tuples = capitalized(tuple) + if is_successive { "s" } else { "s at the lags" };
    titled(tuples, cloud)
}

fn titled(tuples: String, cloud: &Cloud) -> String {
    let plane = nouns(cloud.positions.len()).plane;
    match (cloud.zoom, cloud.planes.as_ref().map(|p| p.distances.len())) {
        (0, None | Some(0)) => tuples,
        (0, Some(count)) => format!("{tuples} on {}", counted(count, plane)),
        (zoom, _) => format!("{tuples}, magnified {} times", power(zoom)),
    }
}

pub(super) fn of_cloud(generator: &Generator, cloud: &Cloud) -> String {
    let sentences = [
        Some(points(cloud)),
        cloud.planes.as_ref().map(|found| planes(cloud, found)),
        other_seeds(cloud),
        convention(cloud),
        stand_in(generator, cloud),
    ];
    joined(sentences.into_iter().flatten(), " ")
}

fn points(cloud: &Cloud) -> String {
    let Nouns { tuple, cube, .. } = nouns(cloud.positions.len());
    let count = counted(cloud.points.len(), tuple);
    let region = match cloud.zoom {
        0 => format!("in the unit {cube}"),
        zoom => format!("in the unit {cube}'s corner of side {}", side(zoom)),
    };
    match &cloud.source {
        Sampling::Cycle(1) => {
            format!("The generator sticks at one value: a single point {region}.")
        }
        Sampling::Cycle(_) if cloud.zoom == 0 => format!("All {count} of the cycle, {region}."),
        Sampling::Cycle(length) => format!("The cycle of {length} has {count} {region}."),
        Sampling::Run => format!("The first {count} of the cycle, {region}."),
        Sampling::Lattice { seeds, is_sample } => {
            let share = if *is_sample { "A sample of" } else { "All" };
            let whose = only_if(*seeds == Seeds::Own, " of the cycle");
            format!("{share} {count}{whose} {region}, computed from the lattice.")
        }
    }
}

fn other_seeds(cloud: &Cloud) -> Option<String> {
    let Sampling::Lattice { seeds, .. } = &cloud.source else {
        return None;
    };
    let which = match seeds {
        Seeds::Own => return None,
        Seeds::All => "all seeds".to_owned(),
        Seeds::Congruent(modulus) => match modulus.bits() {
            ..=16 => format!("all seeds congruent to the cycle modulo {modulus}"),
            _ => "all seeds in the cycle's residue class".to_owned(),
        },
    };
    Some(format!(
        "They come from {which}; one cycle may hold only some."
    ))
}

fn planes(cloud: &Cloud, planes: &Planes) -> String {
    let plane = nouns(cloud.positions.len()).plane;
    let spacing = match planes.log2_nu() {
        0.0 => "1".to_owned(),
        bits if bits < 16.0 => format!("1/{}", trimmed(bits.exp2(), 1)),
        bits => format!("about 1/2^{}", bits.round()),
    };
    if planes.distances.is_empty() {
        return format!(
            "The widest {plane}s that hold the whole cycle are {spacing} apart: too close to draw."
        );
    }
    let count = counted(planes.distances.len(), plane);
    let seen = only_if(cloud.positions.len() > 2, ", seen edge on");
    let is_short = planes
        .normal
        .iter()
        .all(|u| u.bits() <= MAX_COEFFICIENT_BITS);
    let equation = match is_short {
        true => format!(", with {} constant on each", form(cloud, &planes.normal)),
        false => String::new(),
    };
    format!("They lie on {count}{seen}: the widest family, {spacing} apart{equation}.")
}

/// "9x(n) - 6x(n+1) + x(n+2)".
fn form(cloud: &Cloud, normal: &[BigInt]) -> String {
    let terms = normal.iter().zip(&cloud.positions);
    let terms = terms.filter(|(u, _)| !u.is_zero()).map(|(u, &position)| {
        let sign = if u.is_negative() { '-' } else { '+' };
        let factor = Some(u.magnitude()).filter(|size| !size.is_one());
        format!(
            "{sign} {}{}",
            joined(factor, ""),
            phrases::term('x', position)
        )
    });
    joined(terms, " ").trim_start_matches("+ ").to_owned()
}

/// Explains a family that differs from the spectral test's.
fn convention(cloud: &Cloud) -> Option<String> {
    let sentence = "The spectral test, by its m/4 convention, finds a wider family that holds \
        half of the cycle.";
    cloud.has_wider_half.then(|| sentence.to_owned())
}

/// What the points are, where they are not the output itself.
fn stand_in(generator: &Generator, cloud: &Cloud) -> Option<String> {
    let modulus = || roughly(&cloud.modulus);
    let approximate = |kind: &str| {
        let bits = phrases::shared_bits_of(generator);
        format!(
            "The points are those of the equivalent {kind} modulo {}, which shares only {bits} with the output.",
            modulus()
        )
    };
    match generator.structure() {
        Structure::Lcg(Congruential::Own(Lcg { window, .. }))
        | Structure::Recurrences(Recurrent::Own(Mrg { window, .. })) => {
            let Window { low, high } = window.filter(|window| window.low > 0)?;
            Some(format!(
                "The points are states modulo {}; the output rounds them down to multiples of {}.",
                modulus(),
                side(high + 1 - low)
            ))
        }
        Structure::Lcg(Congruential::Sum(sum)) if sum.form == Form::Integer => {
            Some(approximate("LCG"))
        }
        Structure::Recurrences(Recurrent::Sum(_)) => Some(approximate("MRG")),
        Structure::Lcg(Congruential::Digit(carry)) => Some(format!(
            "The points are those of the equivalent LCG modulo {}; the output is their first digit \
             in base {}.",
            modulus(),
            roughly(&carry.b)
        )),
        Structure::Recurrences(Recurrent::Bitwise(_)) => {
            Some("The points are those of one bit of the words.".to_owned())
        }
        _ if generator.width() > 1 => {
            Some("The places are counted from the first coordinate of a state.".to_owned())
        }
        _ => None,
    }
}

/// The title of a projection's picture, and the sentences that say why it is the one drawn.
pub(super) fn of_projection(
    generator: &Generator,
    cloud: &Cloud,
    found: &ProjectionMerit,
    drawn: &WorstProjection,
) -> (String, String) {
    let described = |worst| phrases::projection(generator, worst);
    let lowest = found.lowest.as_ref().unwrap_or(drawn);
    let among = match found.merit {
        Some(_) => format!("of {}", counted(found.count, "projection")),
        None => "projection seen before the time ran out".to_owned(),
    };
    let mut lead = format!("The worst {among} is {}.", described(lowest));
    if lowest.indices != drawn.indices {
        lead += &format!(
            " It has too many places to draw, so this is the worst pair or triple: {}.",
            described(drawn)
        );
    }
    let places = format!("Places {}", phrases::places(&drawn.indices));
    (titled(places, cloud), lead)
}

pub(super) fn of_pairs(pairs: &PairScores, scoring: Scoring) -> String {
    let (([first, second], score), last) = (pairs.lowest, pairs.places - 1);
    let (shown, mark, lowest) = match pairs.is_stationary {
        true => (
            format!("the pair x(n) and x(n+d), for each distance d up to {last}"),
            "bar",
            format!("d = {second}"),
        ),
        false => (
            format!("each pair of places up to {last}, with the first place down the side"),
            "cell",
            format!("places {first} and {second}"),
        ),
    };
    let gathered = match pairs.span {
        1 => String::new(),
        span => format!(" A {mark} spans {span} places, and shows their lowest score."),
    };
    format!(
        "The score of {shown}: green from {EXCELLENT}, and red under {POOR}.{gathered} The lowest is {}, at {lowest}.{}",
        real(score, 4),
        unusual(scoring)
    )
}

/// A sentence after a space, if the scores are not the default ones.
fn unusual(scoring: Scoring) -> String {
    phrases::scoring(scoring).map_or_else(String::new, |how| format!(" The scores are {how}."))
}

/// The title and the caption of a plain scatter plot.
pub(super) fn of_outputs(count: usize, dimension: usize) -> (String, String) {
    let Nouns { tuple, plane, cube } = nouns(dimension);
    let caption = format!(
        "The first {} of outputs, in the unit {cube}. No lattice is known for them, so no \
         {plane}s are drawn.",
        counted(count, tuple)
    );
    (capitalized(tuple) + "s", caption)
}

pub(super) fn of_strip(count: usize, steps: u64) -> String {
    format!(
        "Among the first {} pairs of outputs, those that start below {STRIP_WIDTH}: {}. \
         The strip is stretched to the width of the picture.",
        roughly(&steps.into()),
        counted(count, "distinct pair")
    )
}

/// The title and the caption of a graph of the states.
pub(super) fn of_graph(graph: &Graph) -> (String, String) {
    let mut lengths = Vec::from_iter(graph.cycles.iter().map(Vec::len));
    lengths.sort_unstable_by(|a, b| b.cmp(a));
    let group = |run: &[usize]| format!("{} of length {}", run.len(), run[0]);
    let tails = match graph.fates.iter().map(|&(_, steps)| steps).max() {
        Some(longest @ 1..) => format!(
            "The other states lie on tails, and reach a cycle within {}.",
            counted(longest, "step")
        ),
        _ => "Every state lies on a cycle.".to_owned(),
    };
    let cycles = counted(lengths.len(), "cycle");
    let caption = format!(
        "An arrow leads from each state to the next. The cycles: {}. {tails} The seed is {}.",
        phrases::listed(lengths.chunk_by(usize::eq).map(group)),
        graph.seed
    );
    let tails = only_if(!graph.tails.is_empty(), ", with tails");
    (
        format!("{} states, {cycles}{tails}", graph.next.len()),
        caption,
    )
}

pub(super) fn of_scores(scores: &[Score], scoring: Scoring) -> String {
    let mut caption = match scoring == Scoring::default() {
        true => "The spectral test's score in each dimension t: 1 is the best that a lattice \
                 is known to reach, and 0.7 is excellent."
            .to_owned(),
        false => format!(
            "The score in each dimension t, green from {EXCELLENT}.{}",
            unusual(scoring)
        ),
    };
    let failures = scores.iter().filter(|score| score.tone == Tone::Bad);
    let failures: Vec<_> = failures.map(|score| score.t).collect();
    let run = |run: &[usize]| match run {
        [first, _, .., last] => format!("{first}..{last}"),
        _ => joined(run, ", "),
    };
    if !failures.is_empty() {
        let runs = joined(failures.chunk_by(|a, b| a + 1 == *b).map(run), ", ");
        caption += &format!(" Knuth's merit mu is under 0.1 at t = {runs} (red).");
    }
    caption
}
