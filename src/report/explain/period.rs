//! How a period follows from the theory, and the orbit of a small generator.

use num_bigint::BigUint;
use num_traits::{One, ToPrimitive, Zero};

use super::order::add_order;
use crate::arith::modular::gcd;
use crate::arith::polynomial::LocalPeriod;
use crate::generator::{Family, Generator, Lcg, Mrg};
use crate::notation::joined;
use crate::report::document::Document;
use crate::report::numbers::{brief, factors, short};
use crate::report::phrases::{bracket, first_of, linear_form, listed};
use crate::theory::period::lcg::{Dynamics, unipotent_period};
use crate::theory::period::{Condition, Period, Working};

/// An orbit is shown whole up to this length; of a longer one, only its start.
const WHOLE_ORBIT: usize = 260;
const ORBIT_START: usize = 8;

pub(crate) fn add(document: &mut Document, generator: &Generator, period: &Period) {
    if period.parts().is_empty() {
        document.heading("Working: period");
    }
    match &generator.family {
        Family::Mrg(mrg) => add_polynomial(document, mrg),
        Family::Gfsr(gfsr) => add_polynomial(document, &gfsr.column(0)),
        _ => {}
    }
    add_steps(document, period);
    match &generator.family {
        Family::Lcg(lcg) => add_orbit(document, lcg.states(), period),
        Family::Nonlinear(nonlinear) => {
            let (start, step) = nonlinear.recurrence::<BigUint>();
            add_orbit(
                document,
                std::iter::successors(Some(start), |state| Some(step(state))).map(|(_, x)| x),
                period,
            );
        }
        _ => {}
    }
}

fn add_polynomial(document: &mut Document, mrg: &Mrg) {
    let k = mrg.order();
    let lower = mrg
        .signed_taps()
        .filter(|(_, a)| !a.is_zero())
        .map(|(lag, a)| (format!("x^{}", k - lag), -a));
    let terms: Vec<_> = [(format!("x^{k}"), 1.into())]
        .into_iter()
        .chain(lower)
        .collect();
    document.paragraph(format!(
        "The characteristic polynomial is f = {}.",
        linear_form(terms.into_iter())
    ));
}

fn add_steps(document: &mut Document, period: &Period) {
    match &period.working {
        Working::Quoted => document.paragraph("The period is quoted from the generator's authors, so there is no working."),
        Working::Walked { steps } => document.paragraph(format!(
            "No theory applies, so the generator was run. Brent's method keeps one earlier state, renews it at each power of two, \
             and stops when the run meets it again. That took {steps} steps.")),
        Working::Lcg(dynamics) => {
            add_hull_dobell(document, &dynamics.lcg, period);
            add_dynamics(document, dynamics, period);
        }
        Working::Carry { dynamics, carmichael, power } => {
            document.paragraph(format!("Run backwards, the equivalent LCG has the same period, and its multiplier is b. So below, a = {} and m = {}.", brief(&dynamics.lcg.a), short(&dynamics.lcg.m)));
            add_dynamics(document, dynamics, period);
            if let (Some(lambda), Some(k), Some(maximum)) = (carmichael, power, &period.maximum) {
                document.paragraph(format!(
                    "The largest order is lambda(m) = {}. The largest k that makes b a k-th power is {k}, so b can reach at most \
                     lambda/gcd(lambda, {k}) = {}.", brief(lambda), brief(maximum)));
            }
        }
        Working::Recurrence(locals) => {
            document.paragraph("The period is the least n for which x^n, modulo m and f, leaves the seed unchanged.");
            locals.iter().for_each(|local| add_recurrence(document, local));
            if locals.len() > 1 {
                document.paragraph(format!("The period is the lcm of these: {}.", bracket(&period.known)));
            }
        }
        Working::Combination { parts, unavoidable } => add_combination(document, parts, unavoidable.as_ref(), period),
    }
}

fn add_hull_dobell(document: &mut Document, lcg: &Lcg, period: &Period) {
    if lcg.c.is_zero() {
        return document.paragraph(format!("With c = 0 the state 0 never moves, so the period cannot be m. The most is the largest order modulo m, Carmichael's lambda(m) = {}.", period.maximum.as_ref().map_or("unknown".to_owned(), brief)));
    }
    document.paragraph(
        "By Hull and Dobell's theorem, the period is m exactly when all three conditions hold.",
    );
    let (m, below) = (brief(&lcg.m), lcg.a_minus_one());
    for (condition, number) in period.conditions.iter().zip(1..) {
        let check = match (condition, period.potency) {
            (Condition::CoprimeIncrement { gcd }, _) => {
                format!("gcd(c, m) = gcd({}, {m}) = {}", brief(&lcg.c), brief(gcd))
            }
            (Condition::PrimesDivide { .. }, Some(potency)) => format!(
                "every prime of m divides a-1 = {0}, as {m} divides {0}^{potency}; that least exponent is the potency",
                brief(&below)
            ),
            (Condition::PrimesDivide { missed }, None) => format!(
                "{} divides m, but shares no prime with a-1 = {}",
                brief(missed),
                brief(&below)
            ),
            _ => format!(
                "m mod 4 = {} and (a-1) mod 4 = {}; the second must be 0 if the first is",
                &lcg.m % 4u32,
                (&lcg.a + 3u32) % 4u32
            ),
        };
        document.fact(
            format!(
                "{number}. {}",
                if condition.holds() == Some(true) {
                    "holds"
                } else {
                    "fails"
                }
            ),
            check,
        );
    }
}

fn add_dynamics(
    document: &mut Document,
    Dynamics {
        lcg,
        invertible,
        unipotent,
        order,
    }: &Dynamics,
    period: &Period,
) {
    if period.state_length.as_ref() == Some(&lcg.m) {
        return;
    }
    let (d, r) = (lcg.first_difference(), lcg.cycle_modulus());
    if r == lcg.m && unipotent.is_one() {
        document.paragraph("Here a, a-1 and the first step's size are all coprime to m, so the period is the order of a.");
        return add_order(document, order);
    }
    document.paragraph(format!(
        "From the seed {}, the differences of successive values are d, ad, a^2 d, ... modulo m. The period is the least n for which \
         r divides 1 + a + ... + a^(n-1).", brief(&lcg.seed)));
    document.fact("d", format!("(a-1) * seed + c mod m = {}", brief(&d)));
    document.fact(
        "m'",
        format!(
            "the largest divisor of m that is coprime to a: {}",
            short(invertible)
        ),
    );
    document.fact("r", format!("m'/gcd(m', d) = {}", short(&r)));
    document.fact(
        "tail",
        format!(
            "the least n for which m/m' = {} divides a^n d: {}",
            short(&(&lcg.m / invertible)),
            lcg.tail()
        ),
    );
    let shared = gcd(&r, unipotent);
    let rest = &r / &shared;
    if !shared.is_one() {
        let (part, length) = (short(&shared), unipotent_period(&lcg.a, &shared));
        document.paragraph(match length == shared {
            true => format!("The primes of r that divide a-1 make up {part}, and give a period of {part}."),
            false => format!("The primes of r that divide a-1 make up {part}. As a = 3 mod 4, the sum 1 + a holds extra factors 2, \
                              and they give a period of only {}.", short(&length)),
        });
    }
    if !rest.is_one() {
        document.paragraph(format!(
            "Modulo the part of r that is coprime to a-1, {}, the period is the order of a.",
            short(&rest)
        ));
        add_order(document, order);
    }
    document.paragraph(format!("The period is {}.", bracket(&period.known)));
}

fn add_recurrence(document: &mut Document, local: &LocalPeriod) {
    let LocalPeriod {
        prime,
        exponent,
        is_primitive,
        degrees,
        multiple,
        needed,
        bracket: known,
    } = local;
    let p = brief(prime);
    let kind = match is_primitive {
        Some(true) => "f is primitive",
        Some(false) => "f is not primitive",
        None => "it is unknown whether f is primitive",
    };
    document.paragraph(format!("Modulo p = {p}, {kind}."));
    if let Some(multiple) = multiple {
        let sizes = listed(degrees.iter().map(|degree| format!("p^{degree}-1")));
        document.fact(
            "a multiple of the period",
            format!("from {sizes}: {}", factors(multiple)),
        );
        let dropped = needed
            .iter()
            .filter(|(q, times)| multiple.primes.get(q) > Some(times))
            .map(|(q, _)| brief(q));
        let dropped: Vec<_> = dropped.collect();
        document.fact(
            "primes that can be divided out",
            if dropped.is_empty() {
                "none".to_owned()
            } else {
                first_of(dropped.into_iter(), 20)
            },
        );
    }
    document.fact(
        if *exponent > 1 {
            format!("period modulo p^{exponent}")
        } else {
            "period".to_owned()
        },
        bracket(known),
    );
}

fn add_combination(
    document: &mut Document,
    parts: &[Period],
    unavoidable: Option<&BigUint>,
    period: &Period,
) {
    for (part, number) in parts.iter().zip(1..) {
        document.heading(format!("Working: period of part {number}"));
        add_steps(document, part);
    }
    document.heading("Working: the parts together");
    let each = |value: fn(&Period) -> &Option<BigUint>| {
        parts
            .iter()
            .map(move |part| value(part).as_ref().map_or("unknown".to_owned(), brief))
    };
    document.paragraph(format!(
        "The state repeats when every part does: after lcm({}) = {} steps.",
        joined(each(|part| &part.length), ", "),
        bracket(&period.known)
    ));
    if let Some((shared, maximum)) = unavoidable.zip(period.maximum.as_ref()) {
        document.paragraph(format!(
            "The parts' maxima cannot avoid sharing a factor, so the maximum is {} / {} = {}.",
            joined(each(|part| &part.maximum), " * "),
            brief(shared),
            brief(maximum)
        ));
    }
}

fn add_orbit(document: &mut Document, mut states: impl Iterator<Item = BigUint>, period: &Period) {
    let lengths = period
        .tail
        .and_then(|tail| tail.to_usize())
        .zip(period.state_length.as_ref().and_then(ToPrimitive::to_usize));
    document.paragraph("Running it from the seed gives:");
    let mut next = |count| joined(states.by_ref().take(count).map(brief), ", ");
    match lengths.filter(|&(tail, length)| tail.saturating_add(length) <= WHOLE_ORBIT) {
        Some((tail, length)) => {
            if tail > 0 {
                document.fact("before the cycle", next(tail));
            }
            let cycle = next(length);
            document.fact("the cycle", format!("{cycle}, and then {} again", next(1)));
        }
        None => document.fact(
            "the orbit",
            format!("{}, ... (cut here)", next(ORBIT_START)),
        ),
    }
}
