//! The claims of an analysis.

use std::io::{self, Write};

use num_bigint::BigUint;
use num_traits::One;

use super::{Parts, Script, list, projections};
use crate::generator::{Form, Generator, Model, Window};
use crate::notation::compact;
use crate::stream::Range;
use crate::theory::analysis::Analysis;
use crate::theory::merit::Scoring;
use crate::theory::period::Period;
use crate::theory::root::{PrimitiveRoots, Root, Subject};
use crate::theory::spectral::{Positions, Spectral};

pub(in crate::report) fn of_analysis(analysis: &Analysis, out: &mut dyn Write) -> io::Result<()> {
    let (generator, spectral) = (&analysis.generator, analysis.spectral.as_ref());
    let parts = Parts::of(generator)?;
    let scoring = spectral.map(|test| test.scoring).unwrap_or_default();
    let sizes = spectral.into_iter().flat_map(|test| {
        let projected = test.projections.iter().flat_map(|merit| &merit.worst);
        (test.dimensions.iter().map(|row| row.t)).chain(projected.map(|set| set.indices.len()))
    });
    let mut script = Script::open(out, scoring, sizes.max().unwrap_or(0))?;
    let mut primes = analysis
        .period
        .as_ref()
        .map(Period::primes)
        .unwrap_or_default();
    primes.extend(analysis.root.iter().flat_map(Root::primes));
    script.primes(primes)?;
    if generator.routine().is_some() {
        script.comment(
            "G is the recurrence that was read from the code. The reading is not checked.",
        )?;
    }
    script.generator(&parts.whole)?;
    if let Some(period) = &analysis.period {
        script.period(generator, &parts, period)?;
    }
    if let Some(root) = &analysis.root {
        let roots = match &root.subject {
            Subject::Parts(parts) => parts,
            _ => std::slice::from_ref(root),
        };
        for (lcg, root) in generator.structure().lcgs().into_iter().zip(roots) {
            script.root(&lcg.a, &lcg.m, root)?;
        }
    }
    if let Some(spectral) = spectral {
        if parts.visible != parts.whole {
            script
                .comment("The lattice is that of the state without the bits above the output.")?;
            script.generator(&parts.visible)?;
        }
        script.spectral(spectral)?;
    }
    script.finish()
}

pub(in crate::report) fn of_roots(roots: &PrimitiveRoots, out: &mut dyn Write) -> io::Result<()> {
    let (mut script, m) = (
        Script::open(out, Scoring::default(), 0)?,
        compact(&roots.group.m),
    );
    script.primes(roots.primes())?;
    let claims = [
        (
            "count_of_roots",
            &roots.count,
            "the number of primitive roots",
        ),
        (
            "smallest_root",
            &roots.smallest,
            "the smallest primitive root",
        ),
        ("carmichael", &roots.maximum_order(), "the largest order"),
    ];
    for (function, stated, what) in claims {
        if let Some(stated) = stated {
            script.equal(format!("{function}({m})"), stated, what)?;
        }
    }
    if let Some(all) = &roots.roots {
        script.line(format!("check_roots({m}, {});", list(all)))?;
    }
    script.finish()
}

impl Script<'_> {
    fn period(&mut self, generator: &Generator, parts: &Parts, period: &Period) -> io::Result<()> {
        let (Some(tail), Some(of_state)) = (period.tail, &period.state_length) else {
            return self.comment("The period is unknown.");
        };
        let routine = generator.routine();
        // Code may take several steps a call, or start outside the states of its recurrence.
        let is_one_step = |model: &Model| model.stride.is_none() && tail == 0;
        if routine.is_some_and(|routine| !routine.model.as_ref().is_some_and(is_one_step)) {
            return self.comment("The code's period is not just that of G, and is not checked.");
        }
        self.line(format!("check_period(G, {tail}, {of_state});"))?;
        if routine.is_some() {
            return self.comment("The period of the code's output is not checked.");
        }
        if let (Some(maximum), [_]) = (&period.maximum, &parts.whole[..]) {
            self.equal("maximum(G[1])", maximum, "the longest possible period")?;
        }
        let (structure, Some(length)) = (generator.structure(), &period.length) else {
            return self.comment("The period of the output is unknown.");
        };
        // The bits of an LCG repeat with the state below them, unless they are constant.
        let is_lcg_window = structure.own_lcg().is_some() && !length.is_one();
        match output(generator) {
            None => Ok(()),
            Some(output) if length == of_state || is_lcg_window => {
                let parts = list(&parts.visible);
                self.line(format!(
                    "check_output_period({parts}, v -> {output}, {tail}, {length});"
                ))
            }
            Some(_) => {
                self.comment("The output repeats sooner than the state, which is not checked.")
            }
        }
    }

    fn root(&mut self, a: &BigUint, m: &BigUint, root: &Root) -> io::Result<()> {
        let m = compact(m);
        if let Some(order) = &root.order {
            self.equal(
                format!("order({a}, {m})"),
                order,
                &format!("the order of {a}"),
            )?;
        }
        if let Some(largest) = &root.maximum_order {
            self.equal(format!("carmichael({m})"), largest, "the largest order")?;
        }
        let Some(is_root) = root.is_primitive_root else {
            return self.comment("Whether the multiplier is a primitive root is unknown.");
        };
        let (sign, verb) = if is_root { ("", "is") } else { ("!", "is not") };
        self.line(format!(
            "confirm({sign}is_root({a}, {m}), \"{a} {verb} a primitive root\");"
        ))
    }

    fn spectral(&mut self, test: &Spectral) -> io::Result<()> {
        let lag = match &test.positions {
            Positions::Lag(lag) => lag.clone(),
            Positions::Successive | Positions::Indices(_) => BigUint::one(),
        };
        let modulus = compact(&test.lattice_modulus);
        self.equal(
            format!("whole_modulus(G, {lag})"),
            modulus,
            "the lattice modulus",
        )?;
        for row in &test.dimensions {
            let sets = match &test.positions {
                Positions::Indices(indices) => list([list(&indices[..row.t])]),
                Positions::Successive | Positions::Lag(_) => format!("successive({})", row.t),
            };
            let size = row.l1_length.as_ref().unwrap_or(&row.nu_squared);
            self.size(&lag, &sets, size, row.score)?;
        }
        let Some(merit) = &test.projections else {
            return Ok(());
        };
        for worst in &merit.worst {
            let size = worst.l1_length.as_ref().unwrap_or(&worst.nu_squared);
            self.size(1, &list([list(&worst.indices)]), size, worst.score)?;
            self.size(
                1,
                &projections(&merit.limits, worst.indices.len()),
                size,
                worst.score,
            )?;
        }
        Ok(())
    }
}

/// The output as a formula in the parts' values v, unless it is the state itself.
fn output(generator: &Generator) -> Option<String> {
    let structure = generator.structure();
    if let Some(Window { low, high }) = structure.window() {
        return Some(format!("v[1] % 2^{} \\ 2^{low}", high + 1));
    }
    let is_fraction = structure.sum_form()? == Form::Fraction;
    let parts = generator.family.parts().into_iter().zip(structure.moduli());
    let terms = (1..).zip(parts).map(|(place, (part, m))| {
        let sign = if part.is_subtracted { '-' } else { '+' };
        match is_fraction {
            true => format!("{sign} v[{place}] / {m} "),
            false => format!("{sign} v[{place}] "),
        }
    });
    let sum = String::from_iter(terms);
    let sum = sum.trim_start_matches("+ ").trim_end();
    Some(match is_fraction {
        true => format!("frac({sum})"),
        false => format!("({sum}) % {}", Range::of(&generator.family).count()),
    })
}
