//! Theorem D's Euclidean tableau and its sum, and the step from there to the correlation.

use num_bigint::BigInt;
use num_traits::{One, Zero};

use super::add_rows;
use crate::arith::dedekind::{self, DedekindSum, TableauRow};
use crate::budget::Budget;
use crate::generator::Generator;
use crate::report::document::{Cell, Column, Document};
use crate::report::numbers::{brief, fraction, short, value};
use crate::theory::correlation::{Correlation, Lag, Scope, Shape};

pub(crate) fn add(document: &mut Document, generator: &Generator, correlation: &Correlation) {
    document.heading("Steps: serial correlation");
    if let Some(sum) = &correlation.sum {
        add_theorem_d(document, sum);
    }
    let Some((shape, moments)) = correlation.shape.zip(correlation.moments.as_ref()) else {
        return;
    };
    document.paragraph(match shape {
        Shape::OneValue => "The cycle is one value, whose variance is 0, so it has no correlation.",
        Shape::AllResidues if correlation.scope == Some(Scope::AllResidues) =>
            "The cycle could not be summed, so all the residues stand in for it. Their sum of products follows from a Dedekind sum.",
        Shape::AllResidues => "The values are all the residues, so the sum of products follows from a Dedekind sum.",
        Shape::Progression => "The cycle is an arithmetic progression, so the sum of products follows from a Dedekind sum of its own.",
        Shape::TwoProgressions => "The cycle is two arithmetic progressions that take turns, so the sum of products follows from two \
                                   Dedekind sums.",
        Shape::Punctured => "The cycle is an arithmetic progression but for one fixed point, so the sum of products follows from a Dedekind sum, \
                             less that point's share.",
        Shape::Walked => "The cycle has no closed form, so it was summed value by value.",
    });
    add_scaling(document, generator, correlation);
    document.fact("n", &moments.count);
    document.fact("sum of x", &moments.sum);
    document.fact("sum of x^2", &moments.squares);
    document.fact("sum of xy", &moments.products);
    if let Some(Lag { lag, exact, .. }) = correlation.lags.first()
        && let Some(exact) = exact
    {
        document.paragraph(format!(
            "With y the value at lag {lag}, and S_1, S_2 and S_3 these three sums, the correlation is (n S_3 - S_1^2) / (n S_2 - S_1^2) = {}.", fraction(exact)));
    }
    if let (Shape::AllResidues, Some(chance)) = (shape, &correlation.descent_probability) {
        document.paragraph(format!(
            "By Theorem P, with d = gcd(m, a-1), the chance of a descent is 1/2 + (2(c mod d) - d)/(2m) = {}.", fraction(chance)));
    }
}

/// What the x of the sums is, unless it is simply the state.
fn add_scaling(document: &mut Document, generator: &Generator, correlation: &Correlation) {
    let lcg = &correlation.lcg;
    let window = generator.structure().window();
    let is_orbit = correlation.scope == Some(Scope::Orbit);
    if generator.structure().own_lcg().is_none() {
        document.paragraph(format!(
            "The values are the states of the equivalent LCG, modulo {}.",
            short(&lcg.m)
        ));
    }
    match window {
        Some(window) if window.low > 0 && is_orbit => {
            return document.paragraph(format!(
                "Below, x is the output: bits {window} of the state."
            ));
        }
        Some(_) => document.paragraph(format!(
            "The values are the states modulo {}.",
            short(&lcg.m)
        )),
        None => {}
    }
    let spacing = &lcg.m / lcg.cycle_modulus();
    if is_orbit
        && correlation.shape != Some(Shape::OneValue)
        && !spacing.is_one()
        && let Ok(past_tail) = lcg.leap(&lcg.tail().into(), &Budget::unlimited())
    {
        let (offset, spacing) = (past_tail.step(&lcg.seed) % &spacing, short(&spacing));
        let shifted = match offset.is_zero() {
            true => "v".to_owned(),
            false => format!("(v - {})", brief(&offset)),
        };
        document.paragraph(format!(
            "Every value v on the cycle is {} modulo {spacing}. The sums below are of x = {shifted}/{spacing}, which has the same correlation.",
            brief(&offset)));
    }
}

fn add_theorem_d(document: &mut Document, sum: &DedekindSum) {
    let DedekindSum {
        h,
        k,
        c,
        inverse,
        quotients,
        whole_part,
        fraction_part,
        s,
        tableau,
    } = sum;
    document.paragraph(format!(
        "Theorem D finds sigma(a, m, c) = sigma({}, {}, {}) by Euclid's algorithm: m_j = a_j m_(j+1) + m_(j+2) and \
         c_j = b_j m_(j+1) + c_(j+1). Row j adds the term a_j - 6 b_j + 6 c_j^2/(m_j m_(j+1)), with alternating signs.",
        brief(h), brief(k), brief(c)));
    let row = |(TableauRow { m, next_m, c, a, b }, j): (&TableauRow, u32)| {
        let whole = BigInt::from(a.clone()) - BigInt::from(6u32 * b);
        let term = dedekind::fraction(
            whole * BigInt::from(m * next_m) + BigInt::from(6u32 * c * c),
            &(m * next_m),
        );
        [
            Cell::integer(j),
            m.into(),
            next_m.into(),
            a.into(),
            c.into(),
            b.into(),
            fraction(&if j % 2 == 1 { term } else { -term }).into(),
        ]
    };
    let columns = ["j", "m_j", "m_(j+1)", "a_j", "c_j", "b_j", "signed term"].map(Column::number);
    let rows = tableau.iter().zip(1..).map(row);
    add_rows(document, columns, rows, quotients.len());

    let terms = dedekind::fraction(whole_part * BigInt::from(k.clone()) + fraction_part, k);
    let (t, [odd, even], [low, high]) = (quotients.len(), sum.quotient_sums(), sum.bounds());
    document.fact("sum of the terms", fraction(&terms));
    document.fact(
        "(a + a')/m",
        format!(
            "{}, where a' = {} is the inverse of a",
            fraction(&dedekind::fraction((h + inverse).into(), k)),
            value(inverse)
        ),
    );
    document.fact("correction", format!(
        "3((-1)^s + [s = 1]) - 2 + (-1)^t = {}, where t = {t} is the number of rows and c_s, with s = {s}, is the first to be 0", sum.correction()));
    document.fact(
        "sigma",
        format!("the sum of these three: {}", fraction(&sum.value())),
    );
    document.fact("Theorem K", format!(
        "the odd-numbered a_j add up to O = {} and the even-numbered to E = {}, so sigma lies between -O/2 - E = {} and O + E/2 - 1/2 = {}",
        brief(odd), brief(even), fraction(&low), fraction(&high)));
}
