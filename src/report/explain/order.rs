//! The factors of p − 1, and each power tested, that give a multiplier's order.

use num_bigint::BigUint;
use num_integer::Integer;

use super::{add_rows, or_unknown};
use crate::arith::order::{PowerTest, factored_part};
use crate::arith::units::{LocalOrder, UnitOrder};
use crate::report::document::{Cell, Column, Document};
use crate::report::numbers::{brief, factors, power, short};
use crate::report::phrases::{bracket, first_of, prime_noun};
use crate::theory::Certainty;
use crate::theory::root::{Root, Subject};

/// How many primes of a modulus get their steps shown.
const PRIMES_SHOWN: usize = 8;

pub(crate) fn add(document: &mut Document, root: &Root) {
    document.heading("Steps: primitive root");
    add_steps(document, root);
}

fn add_steps(document: &mut Document, root: &Root) {
    match &root.subject {
        Subject::NonUnit { gcd } => document.paragraph(format!(
            "gcd(a, m) = {}, so no power of a is 1 modulo m.",
            brief(gcd)
        )),
        Subject::Parts(parts) => parts.iter().for_each(|part| add_steps(document, part)),
        Subject::Unit { a, group, order } => {
            let totient = or_unknown(group.totient.as_ref());
            document.paragraph(format!(
                "a = {}, and m = {}, so phi(m) = {totient}. A primitive root is a number of that order.", brief(a), factors(&group.factors)));
            add_order(document, order, root.certainty);
            document.paragraph(match root.is_primitive_root {
                Some(true) => "The order is phi(m), so a is a primitive root.",
                Some(false) => "The order is less than phi(m), so a is not a primitive root.",
                None => "The time ran out before it was known whether the order is phi(m).",
            });
        }
    }
}

/// The order modulo each prime power, and their lcm.
pub(super) fn add_order(document: &mut Document, order: &UnitOrder, certainty: Option<Certainty>) {
    for local in order.locals.iter().take(PRIMES_SHOWN) {
        add_local(document, local, certainty == Some(Certainty::Proved));
    }
    if let more @ 1.. = order.locals.len().saturating_sub(PRIMES_SHOWN) {
        document.paragraph(format!("The trace is cut here: {more} more primes follow."));
    }
    if order.locals.len() > 1 {
        let lifted = |local: &LocalOrder| or_unknown(local.modulo_power(local.exponent).value());
        let orders = order.locals.iter().map(lifted);
        document.paragraph(format!(
            "The order is lcm({}) = {}.",
            first_of(orders, PRIMES_SHOWN),
            bracket(&order.bracket)
        ));
    }
}

fn add_local(document: &mut Document, local: &LocalOrder, is_proved: bool) {
    let LocalOrder {
        prime,
        exponent,
        below,
        base,
        stable_to,
    } = local;
    let (p, order) = (brief(prime), bracket(&base.bracket));
    if prime.is_even() {
        document.paragraph(format!(
            "Modulo {}, a has order {order}.",
            if *exponent > 1 { 4 } else { 2 }
        ));
    } else {
        let size = factored_part(below) * &below.unfactored;
        document.paragraph(format!(
            "Modulo the {} p = {p}, the order divides p-1 = {}. It is all of p-1 unless a to the power (p-1)/q is 1 for one of its primes q:",
            prime_noun(prime.bits(), is_proved), factors(below)));
        let row = |test: &PowerTest<BigUint>| {
            let kept = match test.needed {
                needed if needed == test.exponent => "all".to_owned(),
                0 => "none".to_owned(),
                needed => format!("{needed} of {}", test.exponent),
            };
            [
                (&test.prime).into(),
                (&(&size / &test.prime)).into(),
                test.witness.as_ref().map_or(Cell::integer(1), Cell::from),
                kept.into(),
            ]
        };
        let columns = [
            Column::number("q"),
            Column::number("(p-1)/q"),
            Column::number("that power of a, mod p"),
            Column::text("factors q in the order"),
        ];
        let rows = base.tests.iter().map(row);
        add_rows(document, columns, rows, base.tests.len());
        document.paragraph(format!("So the order modulo p is {order}."));
    }
    if let Some(stable_to) = stable_to.filter(|_| *exponent > 1) {
        if stable_to >= *exponent {
            return document.paragraph(format!("That order still holds modulo {p}^{exponent}."));
        }
        let lifted = local.modulo_power(*exponent);
        document.paragraph(format!(
            "That order holds up to the modulus {}, and each further factor {p} multiplies it by {p}. \
             Modulo {p}^{exponent} it is {}.", power(&p, stable_to.into()), lifted.value().map_or_else(|| bracket(&lifted), short)));
    }
}
