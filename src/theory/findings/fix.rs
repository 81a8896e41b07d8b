//! A generator close to a faulty LCG that has the maximal period and earns `good`, or another seed
//! if that is all it lacks.

use std::time::Duration;

use num_bigint::BigUint;
use num_integer::Integer;
use num_traits::{One, Zero};

use super::{Cure, Evidence, Observation, Severity};
use crate::arith::divisors::{are_coprime, exponent_of_two, power_of_two};
use crate::arith::units::full_period_step;
use crate::generator::{Lcg, Window};
use crate::limits::MAX_BITS;
use crate::theory::spectral::{self, Query};
use crate::theory::verdict::{self, Verdict};
use crate::theory::{Context, period};

/// About one multiplier in ten earns `good`, so this many tries seldom fail by chance.
const TRIES: u32 = 150;

/// A fix is a courtesy, and must not hold up the report. A test waits, as its machine may be busy.
const TIME: Duration = Duration::from_secs(if cfg!(test) { 600 } else { 4 });

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Fix {
    Found(Box<Replacement>),
    /// No candidate was good enough, as happens with a tiny modulus.
    NoneFound,
    OutOfTime,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Replacement {
    pub(crate) lcg: Lcg,
    /// The period of the replacement's output.
    pub(crate) period: BigUint,
    pub(crate) verdict: Verdict,
}

/// Gives a fix to the first finding that other parameters can cure.
pub(super) fn attach(findings: &mut [Observation], evidence: Evidence, context: &Context) {
    let (generator, period) = (evidence.generator, evidence.period);
    let is_curable = |finding: &&mut Observation| match finding.fact.profile().cure {
        Cure::Period | Cure::Lattice => true,
        Cure::PeriodIfFailing => finding.severity == Severity::Failure,
        Cure::Incurable => false,
    };
    let (Some(lcg), Some(finding)) = (
        generator.structure().own_lcg(),
        findings.iter_mut().find(is_curable),
    ) else {
        return;
    };
    // Other parameters are no help to code whose constants are not what its writer meant.
    if generator
        .reading()
        .is_some_and(|reading| !reading.slips.is_empty())
    {
        return;
    }
    // Code keeps its shift and its mask, so the bits above them can play no part in a fix.
    let lcg = &generator.routine().map_or_else(
        || lcg.clone(),
        |_| Lcg {
            window: lcg.window,
            ..lcg.visible()
        },
    );
    let context = Context::new(context.factorer, context.budget.within(TIME));
    // A fix for the period must lengthen it, and no fix may shorten it.
    let is_of_period = finding.fact.profile().cure != Cure::Lattice;
    let least = period.length.as_ref().unwrap_or(&period.known.divisor) + u32::from(is_of_period);
    let reseeded = Some(lcg.clone().with_seed(u32::from(lcg.c.is_zero())))
        .filter(|other| is_of_period && other.seed != lcg.seed)
        .and_then(|other| rated(other, Verdict::Pass, &least, &context));
    let found = reseeded.or_else(|| {
        forms(lcg, &context).find_map(|(start, spacing)| search(&start, &spacing, &least, &context))
    });
    finding.fix = Some(match found {
        Some(found) => Fix::Found(Box::new(found)),
        None if context.budget.check().is_err() => Fix::OutOfTime,
        None => Fix::NoneFound,
    });
}

/// The generators to vary a in, least changed first, each with the number that must divide a − 1.
fn forms(lcg: &Lcg, context: &Context) -> impl Iterator<Item = (Lcg, BigUint)> + use<> {
    let on_top = exponent_of_two(&lcg.m)
        .zip(lcg.window)
        .map(|(width, Window { low, high })| Window {
            low: low + width - 1 - high,
            high: width - 1,
        });
    let moved = on_top.filter(|_| on_top != lcg.window).map(|_| Lcg {
        window: on_top,
        ..lcg.clone()
    });
    // Modulo a power of two, an increment can always reach every state.
    let bits = (&lcg.m - 1u32).bits();
    let binary = (exponent_of_two(&lcg.m).is_none() && bits < MAX_BITS).then(|| Lcg {
        m: power_of_two(bits),
        c: &lcg.c | BigUint::one(),
        ..lcg.clone()
    });
    let forms = [Some(lcg.clone()), moved, binary].into_iter().flatten();
    Vec::from_iter(forms.filter_map(|form| full_period_form(&form, context))).into_iter()
}

/// The good multiplier nearest to that of `start`, or else any, with a period of `least` or more.
fn search(
    start: &Lcg,
    spacing: &BigUint,
    least: &BigUint,
    context: &Context,
) -> Option<Replacement> {
    let m = &start.m;
    let longest = start.visible().m - u32::from(start.c.is_zero());
    if longest < *least
        || start
            .window
            .is_some_and(|window| 2u32 * power_of_two(window.high + 1) < *m)
    {
        return None;
    }
    // No multiplier under √(m/π) is good, and the nearest good ones lie a little above that. Any
    // rational share of √m or of m would be a short relation, so the golden section is taken.
    let golden_part = |n: &BigUint| ((5u32 * n * n).sqrt() - n) / 2u32;
    let above_root = Some(golden_part(&m.sqrt())).filter(|centre| *centre > start.a);
    let centres = [Some(start.a.clone()), above_root, Some(golden_part(m))];
    let floor = (start.lattice_modulus().0 / 16u32).sqrt();
    let multipliers = centres
        .iter()
        .flatten()
        .flat_map(|centre| around(centre, spacing, m));
    let rate = |a: BigUint| {
        let lcg = Some(Lcg { a, ..start.clone() })
            .filter(|lcg| lcg.a > floor && are_coprime(&lcg.a, m))?;
        rated(lcg, Verdict::Good, least, context)
    };
    multipliers
        .take_while(|_| context.budget.check().is_ok())
        .find_map(rate)
}

/// `lcg`, if it earns `worst` or better, and has the maximal period, of `least` or more.
fn rated(lcg: Lcg, worst: Verdict, least: &BigUint, context: &Context) -> Option<Replacement> {
    let lattice = spectral::of(&lcg.clone().into(), &Query::default(), context).ok()?;
    let verdict = verdict::of_lattice(&lattice)
        .ok()
        .filter(|&verdict| verdict >= worst)?;
    let found = period::lcg::of(&lcg, context);
    let is_full = found.is_maximal == Some(true) && found.is_under_half() == Some(false);
    let period = found.length.filter(|length| is_full && length >= least)?;
    Some(Replacement {
        lcg,
        period,
        verdict,
    })
}

/// `lcg` with a c and a seed that allow the maximal period, and the number that must divide a − 1.
fn full_period_form(lcg: &Lcg, context: &Context) -> Option<(Lcg, BigUint)> {
    let m = &lcg.m;
    if !lcg.c.is_zero() {
        let factors = context.factor(m);
        let spacing = full_period_step(&factors)?;
        if spacing < *m {
            let c = around(&lcg.c, &BigUint::one(), m).find(|c| are_coprime(c, m))?;
            return Some((Lcg { c, ..lcg.clone() }, spacing));
        }
        // Only a = 1 gives the period m. Modulo a prime, c = 0 comes within one of it.
        if !factors.primes.contains_key(m) {
            return None;
        }
    }
    let mut form = lcg.clone();
    form.c = BigUint::zero();
    if !are_coprime(&form.seed, m) {
        form.seed = BigUint::one();
    }
    let spacing = 1 + u32::from(exponent_of_two(m).is_some());
    Some((form, spacing.into()))
}

/// The values below `m` that are 1 modulo `spacing`, outwards from `centre`.
fn around<'a>(
    centre: &BigUint,
    spacing: &'a BigUint,
    m: &'a BigUint,
) -> impl Iterator<Item = BigUint> + use<'a> {
    let first = (centre.max(&BigUint::one()) - 1u32).prev_multiple_of(spacing) + 1u32;
    let pair = move |turn: u32| {
        let distance = spacing * turn;
        [
            (first > distance).then(|| &first - &distance),
            Some(&first + distance + spacing),
        ]
    };
    (0..TRIES)
        .flat_map(pair)
        .flatten()
        .filter(move |value| value < m)
}
