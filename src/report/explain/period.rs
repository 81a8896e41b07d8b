//! How a period follows from the theory, and the orbit of a small generator.

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::{One, ToPrimitive, Zero};

use super::or_unknown;
use super::order::add_order;
use crate::arith::modular::gcd;
use crate::arith::order::factored_part;
use crate::arith::polynomial::LocalPeriod;
use crate::budget::Budget;
use crate::generator::{Family, Generator, Lcg, Mrg, Recurrent, Structure};
use crate::notation::{counted, joined};
use crate::report::document::Document;
use crate::report::numbers::{brief, factors, power, short};
use crate::report::phrases::{bracket, first_of, linear_form, listed, only_if};
use crate::theory::period::lcg::{Dynamics, unipotent_period};
use crate::theory::period::{Condition, Period, Working};

/// An orbit is shown whole up to this length; of a longer one, only its start.
const WHOLE_ORBIT: usize = 260;
const ORBIT_START: usize = 8;
/// A matrix's polynomial is shown if its coefficients have no more bits than this in all.
const SHOWN_POLYNOMIAL_BITS: u64 = 1024;

pub(crate) fn add(document: &mut Document, generator: &Generator, period: &Period) {
    if period.parts().is_empty() {
        document.heading("Steps: period");
    }
    match generator.structure() {
        Structure::Lcg(_) | Structure::Recurrences(Recurrent::Sum(_)) | Structure::Opaque => {}
        Structure::Recurrences(view) => add_polynomial(document, &view.parts()[0]),
        Structure::Matrix(matrix) => {
            document.paragraph("Every coordinate obeys the recurrence of f, the characteristic polynomial of the matrix.");
            if matrix.is_mixmax() {
                document.paragraph("The determinant is 1, so f cannot be primitive, and the period is at most (m^n-1)/(m-1) steps.");
            }
            if matrix.order() as u64 * matrix.m.bits().max(64) <= SHOWN_POLYNOMIAL_BITS
                && let Ok(recurrence) = matrix.recurrence(&Budget::unlimited())
            {
                add_polynomial(document, &recurrence);
            }
        }
    }
    add_steps(document, period);
    add_output(document, period);
    if let Some(lcg) = generator.structure().own_lcg() {
        add_orbit(document, lcg.states(), period);
    } else if let Family::Nonlinear(nonlinear) = &generator.family {
        let (start, step) = nonlinear.recurrence::<BigUint>();
        let states = std::iter::successors(Some(start), |state| Some(step(state)));
        add_orbit(document, states.map(|(_, x)| x), period);
    }
}

fn add_polynomial(document: &mut Document, mrg: &Mrg) {
    let k = mrg.order();
    let lower = mrg
        .signed_taps()
        .filter(|(_, a)| !a.is_zero())
        .map(|(lag, a)| (power("x", (k - lag) as u64), -a));
    let mut terms = vec![(power("x", k as u64), 1.into())];
    terms.extend(lower);
    document.paragraph(format!(
        "The characteristic polynomial is f = {}.",
        linear_form(terms.into_iter())
    ));
}

fn add_steps(document: &mut Document, period: &Period) {
    match &period.working {
        Working::Quoted => document.paragraph("The period is quoted from the generator's authors, so there are no steps to show."),
        Working::Walked { steps } if period.tail.is_none() => document.paragraph(format!(
            "No theory applies, so the generator was run, but the time ran out after {}.", counted(*steps, "step"))),
        Working::Walked { steps } => document.paragraph(format!(
            "No theory applies, so the generator was run. Brent's method keeps one earlier state, renews it at each power of two, \
             and stops when the run meets it again. That took {}.", counted(*steps, "step"))),
        Working::Alternating(sizes) => {
            document.paragraph("The sign alternates, so the period is the least even multiple of the period without signs, which follows.");
            add_steps(document, sizes);
        }
        // Only code that is not the LCG that it spells has these steps without their conditions.
        Working::Lcg(dynamics) if period.conditions.is_empty() => {
            document.paragraph(format!("The code is not the LCG that it spells, but its run follows another, signs aside. Below, a = {}, c = {} and m = {}.",
                brief(&dynamics.lcg.a), brief(&dynamics.lcg.c), short(&dynamics.lcg.m)));
            add_dynamics(document, dynamics, period);
        }
        Working::Lcg(dynamics) => {
            add_hull_dobell(document, &dynamics.lcg, period);
            add_dynamics(document, dynamics, period);
        }
        Working::Carry { dynamics, carmichael, power } => {
            document.paragraph(format!("Run backwards, the equivalent LCG has the same period, and its multiplier is b. So below, a = {} and m = {}.", brief(&dynamics.lcg.a), short(&dynamics.lcg.m)));
            add_dynamics(document, dynamics, period);
            if let Some(tail) = period.tail.filter(|&tail| tail > 0) {
                document.paragraph(format!(
                    "The output repeats from its start, but the seed is not on the cycle. Another state has the same residue, and \
                     the two meet when the digits that differ have been dropped: after {}.", counted(tail, "step")));
            }
            if let (Some(lambda), Some(k), Some(maximum)) = (carmichael, power, &period.maximum) {
                document.paragraph(format!(
                    "The largest order is lambda(m) = {}. The largest k that makes b a k-th power is {k}, so b can reach at most \
                     lambda/gcd(lambda, {k}) = {}.", brief(lambda), brief(maximum)));
            }
        }
        Working::Recurrence(locals) => {
            let start = if period.tail == Some(0) { "the seed" } else { "a state past the tail" };
            document.paragraph(format!("The period of the state is the least n for which x^n, modulo m and f, leaves {start} unchanged."));
            locals.iter().for_each(|local| add_recurrence(document, local));
            if locals.len() > 1 {
                document.paragraph(format!("It is the lcm over the primes of m: {}.", bracket(&period.known)));
            }
        }
        Working::Combination { parts, unavoidable } => add_combination(document, parts, unavoidable.as_ref(), period),
    }
}

/// How the output's period follows from the state's, where the two can differ.
fn add_output(document: &mut Document, period: &Period) {
    let Some(state) = &period.state_length else {
        return;
    };
    match &period.length {
        Some(length) if period.width > 1 => document.paragraph(format!(
            "Each step gives {} values, so the output's period divides {0} times the state's. It is {} times it.", period.width, length / state)),
        None if period.width > 1 => document.paragraph("The time ran out before the period in values was found."),
        Some(length) if length != state => document.paragraph(format!(
            "The output does not show the whole state, and repeats sooner: its period is {} / {} = {}.", brief(state), brief(state / length), brief(length))),
        Some(_) if period.hides_state && !state.is_one() => document.paragraph(
            "The output has the same period: for each prime q of that period P, some output differs from the one P/q steps later."),
        Some(_) => {}
        None => document.paragraph("The output's period divides the state's, but the time ran out before it was found."),
    }
}

fn add_hull_dobell(document: &mut Document, lcg: &Lcg, period: &Period) {
    if lcg.c.is_zero() {
        return document.paragraph(format!("With c = 0 the state 0 never moves, so the period cannot be m. The most is the largest order modulo m, Carmichael's lambda(m) = {}.", or_unknown(period.maximum.as_ref())));
    }
    document.paragraph(
        "By Hull and Dobell's theorem, the period is m exactly when all three conditions hold.",
    );
    let (m, below) = (brief(&lcg.m), BigInt::from(lcg.a.clone()) - 1);
    for (condition, number) in period.conditions.iter().zip(1..) {
        let check = match (condition, period.potency) {
            (Condition::CoprimeIncrement { gcd }, _) => {
                let required = only_if(!gcd.is_one(), ", but it must be 1");
                format!(
                    "gcd(c, m) = gcd({}, {m}) = {}{required}",
                    brief(&lcg.c),
                    brief(gcd)
                )
            }
            (Condition::PrimesDivide { .. }, Some(potency)) => format!(
                "every prime of m divides a-1 = {}, as {m} divides {}; that least exponent is the potency",
                brief(&below),
                power(brief(&below), potency)
            ),
            (Condition::PrimesDivide { missed }, None) => format!(
                "{} divides m, but shares no prime with a-1 = {}; every prime of m must divide a-1",
                brief(missed),
                brief(&below)
            ),
            _ => format!(
                "m mod 4 = {} and (a-1) mod 4 = {}; the second must be 0 if the first is",
                &lcg.m % 4u32,
                (&lcg.a + 3u32) % 4u32
            ),
        };
        match condition.holds() {
            Some(true) => document.fact(format!("{number}. holds"), check),
            _ => document.fact(format!("{number}. fails"), check),
        }
    }
}

fn add_dynamics(document: &mut Document, dynamics: &Dynamics, period: &Period) {
    let Dynamics {
        lcg,
        invertible,
        unipotent,
        order,
    } = dynamics;
    if period.state_length.as_ref() == Some(&lcg.m) {
        return;
    }
    let (d, r) = (lcg.first_difference(), lcg.cycle_modulus());
    if r == lcg.m && unipotent.is_one() {
        document.paragraph("Here a, a-1 and the first step's size are all coprime to m, so the period is the order of a.");
        return add_order(document, order, period.certainty);
    }
    document.paragraph(format!(
        "From the seed x(0) = {}, the differences of successive values are d, ad, a^2 d, ... modulo m. The period is the least n for which \
         r divides 1 + a + ... + a^(n-1).", brief(&lcg.seed)));
    document.fact("d", format!("(a-1) x(0) + c mod m = {}", brief(&d)));
    document.fact(
        "m'",
        format!(
            "the largest divisor of m that is coprime to a: {}",
            short(invertible)
        ),
    );
    document.fact("r", format!("m'/gcd(m', d) = {}", short(&r)));
    // A carry generator's tail is not its equivalent LCG's.
    if !matches!(period.working, Working::Carry { .. }) {
        document.fact(
            "tail",
            format!(
                "the least n for which m/m' = {} divides a^n d: {}",
                short(&(&lcg.m / invertible)),
                lcg.tail()
            ),
        );
    }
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
        let whole = invertible / unipotent;
        if rest != whole {
            document.paragraph(format!(
                "First comes the order modulo {}, of which that part is a divisor.",
                short(&whole)
            ));
        }
        add_order(document, order, period.certainty);
        if rest != whole {
            document.paragraph(format!(
                "Modulo {} alone, the order is {}.",
                short(&rest),
                bracket(&dynamics.period(&rest))
            ));
        }
    }
    let whose = only_if(lcg.window.is_some(), " of the state");
    document.paragraph(format!("The period{whose} is {}.", bracket(&period.known)));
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
        let powers = multiple
            .primes
            .contains_key(prime)
            .then(|| "a power of p".to_owned());
        let sizes = listed(
            degrees
                .iter()
                .map(|degree| power("p", *degree as u64) + "-1")
                .chain(powers),
        );
        let size = factored_part(multiple) * &multiple.unfactored;
        let covers_all = *exponent == 1
            || known
                .multiple
                .as_ref()
                .is_some_and(|most| size.is_multiple_of(most));
        let modulo = only_if(!covers_all, " modulo p");
        document.fact(
            format!("a multiple of the period{modulo}"),
            format!("from {sizes}: {}", factors(multiple)),
        );
        let dropped = needed
            .iter()
            .filter(|(q, times)| multiple.primes.get(q) > Some(times))
            .map(|(q, _)| brief(q));
        let dropped = match Vec::from_iter(dropped) {
            primes if primes.is_empty() => "none".to_owned(),
            primes => first_of(primes.into_iter(), 20),
        };
        document.fact("primes that can be divided out", dropped);
    }
    match exponent {
        2.. => document.fact(format!("period modulo p^{exponent}"), bracket(known)),
        _ => document.fact("period", bracket(known)),
    }
}

fn add_combination(
    document: &mut Document,
    parts: &[Period],
    unavoidable: Option<&BigUint>,
    period: &Period,
) {
    for (part, number) in parts.iter().zip(1..) {
        document.heading(format!("Steps: period of part {number}"));
        add_steps(document, part);
    }
    document.heading("Steps: the parts together");
    let each = |value: fn(&Period) -> &Option<BigUint>| {
        parts.iter().map(value).map(Option::as_ref).map(or_unknown)
    };
    document.paragraph(format!(
        "The state repeats when every part does, so its period is lcm({}) = {}.",
        joined(each(|part| &part.length), ", "),
        bracket(&period.known)
    ));
    if let Some((shared, maximum)) = unavoidable.zip(period.maximum.as_ref()) {
        let (product, maximum) = (joined(each(|part| &part.maximum), " * "), brief(maximum));
        document.paragraph(match shared.is_one() {
            true => format!("The maximum is the product of the parts' maxima: {product} = {maximum}."),
            false => format!("The parts' maxima cannot avoid sharing a factor, so the maximum is {product} / {} = {maximum}.", brief(shared)),
        });
    }
}

fn add_orbit(document: &mut Document, mut states: impl Iterator<Item = BigUint>, period: &Period) {
    let lengths = period
        .tail
        .and_then(|tail| tail.to_usize())
        .zip(period.state_length.as_ref().and_then(ToPrimitive::to_usize));
    document.paragraph("Running it from the seed gives these states:");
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
