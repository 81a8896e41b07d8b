//! A result as a PARI/GP script: the functions of `checks.gp`, and then a line for each claim.
//!
//! The script is given the generator's parameters, and works out all else that it compares with.

mod analysis;
#[cfg(feature = "search")]
mod search;

use std::fmt::Display;
use std::io::{self, Write};

use num_bigint::BigUint;

use super::json::VERSION;
use crate::generator::{Congruential, Generator, Lcg, Mrg, Recurrent, Structure};
use crate::lattice::{Norm, Side};
use crate::notation::{compact, joined};
use crate::theory::merit::Scoring;
pub(super) use analysis::{of_analysis, of_roots};
#[cfg(feature = "search")]
pub(super) use search::{of_best, of_tally};

struct Script<'a> {
    out: &'a mut dyn Write,
}

impl<'a> Script<'a> {
    /// `last` is the highest dimension that will be scored.
    fn open(out: &'a mut dyn Write, scoring: Scoring, last: usize) -> io::Result<Self> {
        let mut script = Self { out };
        script.comment(format!(
            "Checks a result of lcgscope {VERSION} with PARI/GP: gp -q FILE"
        ))?;
        script.comment(
            "The claims are at the end, one a line. Whatever is not there is not checked.\n",
        )?;
        script.line(include_str!("checks.gp").trim_end())?;
        if last > 8 && scoring.norm == Norm::L2 {
            let constants = joined(scoring.bound.table().take(last - 8), ", ");
            script.line(format!("hermite = concat(hermite, [{constants}]);"))?;
        }
        let [primal, l1] = [scoring.side == Side::Primal, scoring.norm == Norm::L1].map(u8::from);
        script.line(format!("primal = {primal}; l1 = {l1};\n"))?;
        script.comment("The claims")?;
        Ok(script)
    }

    fn line(&mut self, text: impl Display) -> io::Result<()> {
        writeln!(self.out, "{text}")
    }

    fn comment(&mut self, text: impl Display) -> io::Result<()> {
        writeln!(self.out, "\\\\ {text}")
    }

    /// Makes `G` the generator with these parts.
    fn generator(&mut self, parts: &[String]) -> io::Result<()> {
        self.line(format!("\nG = {}; print(G);", list(parts)))
    }

    fn equal(&mut self, formula: impl Display, stated: impl Display, what: &str) -> io::Result<()> {
        self.line(format!("equal({formula}, {stated}, \"{what}\");"))
    }

    fn primes<'p>(&mut self, primes: impl IntoIterator<Item = &'p BigUint>) -> io::Result<()> {
        match joined(primes, ", ") {
            primes if primes.is_empty() => Ok(()),
            primes => self.line(format!("check_primes([{primes}]);")),
        }
    }

    fn size(
        &mut self,
        lag: impl Display,
        sets: &str,
        size: &BigUint,
        score: f64,
    ) -> io::Result<()> {
        let score = real(score);
        self.line(format!("check_size(G, {lag}, {sets}, {size}, {score});"))
    }

    fn finish(mut self) -> io::Result<()> {
        self.line("\nfinish();")
    }
}

fn list<T: Display>(items: impl IntoIterator<Item = T>) -> String {
    format!("[{}]", joined(items, ", "))
}

/// Every digit of a double, and an exponent only where the zeros would be many.
fn real(value: f64) -> String {
    format!("{value:?}")
}

/// The sets of `size` places in M(`limits`).
fn projections(limits: &[usize], size: usize) -> String {
    match limits.get(size - 1) {
        Some(bound) => format!("projections({size}, {bound})"),
        None => format!("successive({size})"),
    }
}

fn lcg(Lcg { a, c, m, seed, .. }: &Lcg) -> String {
    format!("lcg({a}, {c}, {}, {seed})", compact(m))
}

fn mrg(mrg: &Mrg) -> String {
    let mut coefficients = vec![0.into(); mrg.order()];
    for (lag, a) in mrg.signed_taps() {
        coefficients[lag - 1] = a;
    }
    let (m, seed) = (compact(&mrg.m), list(&mrg.seed));
    format!("mrg({}, {m}, {seed})", list(coefficients))
}

/// A generator's parts in the script's terms: with their whole state, and without the high bits
/// that never reach the output.
struct Parts {
    whole: Vec<String>,
    visible: Vec<String>,
}

impl Parts {
    fn of(generator: &Generator) -> io::Result<Self> {
        let structure = generator.structure();
        let (lcgs, mrgs) = match structure {
            Structure::Lcg(Congruential::Own(_) | Congruential::Sum(_))
            | Structure::Recurrences(Recurrent::Own(_) | Recurrent::Sum(_)) => {
                (structure.lcgs(), structure.mrgs())
            }
            _ => {
                let cause = format!(
                    "a gp script checks LCGs, MRGs and their combinations, and not {}",
                    generator.kind()
                );
                return Err(io::Error::new(io::ErrorKind::InvalidData, cause));
            }
        };
        let whole = (lcgs.iter().copied().map(lcg)).chain(mrgs.iter().copied().map(mrg));
        let visible = (lcgs.iter().map(|part| lcg(&part.visible())))
            .chain(mrgs.iter().map(|part| mrg(&part.visible())));
        Ok(Self {
            whole: whole.collect(),
            visible: visible.collect(),
        })
    }
}
