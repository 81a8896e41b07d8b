//! The lists that homework asks for: a modulus's primitive roots, and its best multipliers.

use std::io::{self, Write};

use num_bigint::BigUint;
use num_traits::{One, Zero};

use super::document::{Cell, Column, Document, Table};
use super::json::{self, Value, exact, exact_list, object};
use super::numbers::{brief, factors, power, short};
use super::reportable::{Reportable, reportable};
use super::sections::root::{NO_ROOTS, add_doubts};
use super::{explain, gp, phrases};
use crate::arith::units::totient;
use crate::notation::joined;
use crate::theory::multipliers::{LONG_LIST, LargestOrder, Multipliers, Rule, SHORT_LIST};
use crate::theory::root::PrimitiveRoots;

/// Adds the list, or says why it is left out.
fn add_values(
    document: &mut Document,
    label: &str,
    values: Option<&[BigUint]>,
    count: Option<&BigUint>,
) {
    match (values, count) {
        (Some(values), _) => document.list(label, values.iter().map(brief), ", "),
        (None, Some(count)) if *count > LONG_LIST.into() => {
            document.fact(label, "not listed: there are over 10^6, which is the limit");
        }
        (None, Some(count)) if *count > SHORT_LIST.into() => document.fact(
            label,
            format!("not listed: there are over {SHORT_LIST}; --all lists up to 10^6"),
        ),
        (None, _) => document.fact(label, Cell::Unknown),
    }
}

/// The head of the JSON of a question that has no generator.
fn without_multiplier(c: Option<&BigUint>, m: &BigUint) -> Value {
    let null = || Value::Null;
    object! {"kind": null(), "name": null(), "a": null(), "c": c, "m": m, "seed": null()}
}

impl PrimitiveRoots {
    fn rule(&self) -> Option<String> {
        let (root, units) = self.smallest.as_ref().zip(self.group.totient.as_ref())?;
        Some(format!(
            "{}^k mod {}, for each k coprime to phi(m) = {}",
            brief(root),
            short(&self.group.m),
            short(units)
        ))
    }
}

impl Reportable for PrimitiveRoots {
    fn document(&self) -> Document {
        let mut document =
            Document::new(format!("The primitive roots of {}", short(&self.group.m)));
        match self.group.has_roots {
            Some(false) => document.fact("smallest", format!("none: {NO_ROOTS}")),
            _ => document.fact("smallest", self.smallest.as_ref()),
        }
        document.fact("how many", self.count.as_ref().map(Cell::sized));
        document.fact("factors of m", factors(&self.group.factors));
        let largest_order = self.maximum_order();
        document.fact("largest order", largest_order.as_ref().map(Cell::sized));
        add_doubts(&mut document, self.obstacle.as_ref(), self.certainty());
        document.optional_fact("rule", self.rule());
        let (roots, count) = (self.roots.as_deref(), self.count.as_ref());
        add_values(&mut document, "all of them", roots, count);
        document.sheet = Some(document.facts_table());
        if self.group.has_roots == Some(false) {
            document.paragraph(format!(
                "`lcgscope period -m {}` lists the multipliers of the largest order.",
                short(&self.group.m)
            ));
        }
        if let Some(test) = self.test.as_ref().filter(|_| self.shows_steps) {
            explain::order::add(&mut document, test);
            document.paragraph("No smaller number passes. The primitive roots are the powers a^k with k coprime to phi(m), so there are phi(phi(m)) of them.");
        }
        document
    }

    fn json(&self) -> Value {
        object! {
            "generator": without_multiplier(None, &self.group.m),
            "root": object! {
                "smallest": exact(self.smallest.as_ref()),
                "count": exact(self.count.as_ref()),
                "maximum_order": exact(self.maximum_order()),
                "primes": exact_list(self.primes()),
                "certainty": json::certainty(self.certainty()),
                "rule": self.rule(),
                "roots": self.roots.as_ref().map(exact_list),
            },
            "unfinished": json::unfinished(&self.obstacles()),
        }
    }

    fn script(&self, out: &mut dyn Write) -> io::Result<()> {
        gp::of_roots(self, out)
    }

    fn shortfalls(&self) -> Vec<String> {
        phrases::unfinished(&self.obstacles())
    }
}

reportable!(PrimitiveRoots);

impl Multipliers {
    /// What tells these multipliers from the other numbers, in words: "a = 1 mod 20".
    pub fn rule(&self) -> String {
        let units = match &self.rule {
            Rule::SharedFactor(gcd) => {
                return format!(
                    "none: the period m needs c coprime to m, but they share the factor {}",
                    short(gcd)
                );
            }
            Rule::HullDobell(Some(step)) => return format!("a = 1 mod {}", short(step)),
            Rule::HullDobell(None) => {
                return "a-1 is a multiple of every prime of m, and of 4 if m is".to_owned();
            }
            Rule::LargestOrder(None) => return "a has the largest order modulo m".to_owned(),
            Rule::LargestOrder(Some(units)) => units,
        };
        if let Some((last, others)) = units.residues.as_ref().and_then(|all| all.split_last()) {
            let others = joined(others, ", ") + phrases::only_if(!others.is_empty(), " or ");
            return format!("a = {others}{last} mod {}", units.step);
        }
        let lambda = self.period.clone().unwrap_or_default();
        let powers = (units.ranks.keys()).map(|q| format!("a^{}", brief(&lambda / q)));
        match Vec::from_iter(powers) {
            powers if powers.is_empty() => "a is coprime to m".to_owned(),
            powers if powers.len() == 1 => format!(
                "a is coprime to m, and {} is not 1 mod m",
                powers[0].strip_suffix("^1").unwrap_or(&powers[0])
            ),
            powers => format!(
                "a is coprime to m, and none of {} is 1 mod m",
                phrases::listed(powers)
            ),
        }
    }

    fn add_steps(&self, document: &mut Document) {
        let (Some(of_m), Some(count)) = (&self.factors, &self.count) else {
            return;
        };
        document.heading("Steps: the multipliers");
        match &self.rule {
            Rule::HullDobell(Some(step)) => document.paragraph(format!(
                "By Hull and Dobell's theorem, the period is m exactly when c is coprime to m, and a-1 is a multiple of every prime \
                 of m, and of 4 if m is. Here gcd(c, m) = 1 and m = {}, so a-1 must be a multiple of {}. Below m, there are \
                 m/{1} = {} such numbers.", factors(of_m), brief(step), brief(count))),
            Rule::LargestOrder(Some(LargestOrder { ranks, .. })) => {
                let share = |(q, &rank): (&BigUint, &u32)| {
                    format!(" * (1 - 1/{})", power(brief(q), rank.into()))
                };
                document.paragraph(format!(
                    "With c = 0, the period from a seed that is coprime to m is the order of a. The largest order is Carmichael's \
                     lambda(m), and a reaches it unless a to the power lambda(m)/q is 1 modulo m for some prime q of lambda(m). \
                     The phi(m) numbers coprime to m form a product of cyclic groups. If r of those groups have as many factors q \
                     in their size as lambda(m), then 1 number in q^r fails for q. That leaves {}{} = {}.",
                    brief(totient(of_m).unwrap_or_default()),
                    String::from_iter(ranks.iter().map(share)),
                    brief(count)
                ));
            }
            Rule::SharedFactor(_) | Rule::HullDobell(None) | Rule::LargestOrder(None) => {}
        }
    }
}

impl Reportable for Multipliers {
    fn document(&self) -> Document {
        let (m, c) = (short(&self.m), short(&self.c));
        let mut document = Document::new(match self.c.is_zero() {
            true => format!("The multipliers of the largest order for m = {m} and c = 0"),
            false => format!("The multipliers of full period for m = {m} and c = {c}"),
        });
        document.fact("rule", self.rule());
        document.fact("how many", self.count.as_ref().map(Cell::sized));
        if !matches!(self.rule, Rule::SharedFactor(_)) {
            document.fact("their period", self.period.as_ref().map(Cell::sized));
            let seeds = match self.c.is_zero() {
                true => "any that is coprime to m",
                false => "any",
            };
            document.fact("from the seed", seeds);
        }
        document.optional_fact("factors of m", self.factors.as_ref().map(factors));
        add_doubts(&mut document, self.obstacle.as_ref(), self.certainty);
        let values = self.values.as_deref();
        add_values(&mut document, "all of them", values, self.count.as_ref());
        let row = |a: &BigUint| [a, &self.c, &self.m].map(Cell::from);
        let columns = ["a", "c", "m"].map(Column::number);
        document.sheet = values.map(|values| Table::new(columns, values.iter().map(row)));
        if self.count.iter().any(|count| *count > BigUint::one()) {
            let kind = if self.c.is_zero() { "mcg" } else { "lcg" };
            document.paragraph(format!(
                "A long period does not make a good generator. `lcgscope search -m {m} --kind {kind}` ranks multipliers by the spectral test."
            ));
        }
        if self.shows_steps {
            self.add_steps(&mut document);
        }
        document
    }

    fn json(&self) -> Value {
        object! {
            "generator": without_multiplier(Some(&self.c), &self.m),
            "multipliers": object! {
                "rule": self.rule(),
                "count": exact(self.count.as_ref()),
                "period": exact(self.period.as_ref()),
                "certainty": json::certainty(self.certainty),
                "values": self.values.as_ref().map(exact_list),
            },
            "unfinished": json::unfinished(&self.obstacles()),
        }
    }

    fn shortfalls(&self) -> Vec<String> {
        phrases::unfinished(&self.obstacles())
    }
}

reportable!(Multipliers);
