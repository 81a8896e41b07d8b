//! The sections of an analysis.

use super::period::period;
use super::{
    Value, certainty, exact, exact_list, generator, listed, object, partial, serialized_by,
};
use crate::generator::Generator;
use crate::lattice::{Norm, Side};
use crate::report::findings::Finding;
use crate::theory::Obstacle;
use crate::theory::analysis::Analysis;
use crate::theory::correlation::{Correlation, Scope};
use crate::theory::merit::{Bound, Scoring};
use crate::theory::period::Period;
use crate::theory::questions::Section;
use crate::theory::root::{Root, Subject};
use crate::theory::spectral::{Dimension, Positions, ProjectionMerit, Spectral, WorstProjection};

pub(crate) fn analysis(analysis: &Analysis) -> Value {
    let findings = || analysis.findings().iter().map(finding).collect();
    let mut fields = Vec::new();
    let mut add = |name, value: Value| fields.push((name, value));
    add("generator", generator(&analysis.generator));
    for &section in &analysis.sections {
        let value = match section {
            Section::Verdict => exact(analysis.verdict),
            Section::Period => analysis.period.as_ref().map(period).into(),
            Section::Root => analysis.root.as_ref().map(root).into(),
            Section::Spectral => analysis.spectral.as_ref().map(spectral).into(),
            Section::Correlation => analysis.correlation.as_ref().map(correlation).into(),
        };
        add(section.name(), value);
        if section == Section::Verdict {
            add("findings", findings());
        }
    }
    let has = |section| analysis.sections.contains(&section);
    if has(Section::Spectral) && !has(Section::Verdict) && analysis.spectral.is_none() {
        add("findings", findings());
    }
    add("unfinished", unfinished(&analysis.obstacles()));
    Value::Object(fields)
}

pub(crate) fn finding(finding: &Finding) -> Value {
    object! {
        "kind": finding.kind,
        "severity": finding.severity.to_string(),
        "message": finding.message(),
        "fix": finding.fix.as_ref(),
        "mend": exact(finding.replacement.as_ref()),
        "command": finding.command.as_ref(),
    }
}

serialized_by!(Finding, finding);
serialized_by!(Generator, generator);
serialized_by!(Period, period);
serialized_by!(Root, root);
serialized_by!(Spectral, spectral);
serialized_by!(Correlation, correlation);

pub(crate) fn unfinished(obstacles: &[(&str, Obstacle)]) -> Value {
    let entry = |(section, obstacle): &(&str, Obstacle)| {
        let (cause, factors) = match obstacle {
            Obstacle::Factoring(factors) => ("factoring", Some(factors)),
            Obstacle::Walking { .. } => ("walking", None),
            Obstacle::Enumerating { .. } => ("enumerating", None),
            Obstacle::Arithmetic => ("arithmetic", None),
        };
        object! {
            "section": section.to_string(), "cause": cause,
            "primes": factors.map(|factors| exact_list(factors.primes.keys())),
            "unfactored": exact(factors.map(|factors| &factors.unfactored)),
        }
    };
    obstacles.iter().map(entry).collect()
}

fn root(found: &Root) -> Value {
    let parts = match &found.subject {
        Subject::Parts(parts) => &parts[..],
        _ => &[],
    };
    object! {
        "is_primitive_root": found.is_primitive_root,
        "order": exact(found.order.as_ref()),
        "maximum_order": exact(found.maximum_order.as_ref()),
        "has_maximum_order": found.has_maximal_order(),
        "components": listed(parts, root),
        "primes": exact_list(found.primes()),
        "partial": found.known().map(partial),
        "certainty": certainty(found.certainty),
    }
}

pub(crate) fn spectral(found: &Spectral) -> Value {
    let Scoring { side, norm, bound } = found.scoring;
    let row = |t: usize, known: Option<&Dimension>| {
        let only = |applies: bool| known.filter(|_| applies);
        let (euclidean, of_nu) = (only(norm == Norm::L2), only(found.scoring.gives_nu()));
        object! {
            "t": t,
            "nu_squared": euclidean.map(|row| &row.nu_squared),
            "nu": euclidean.map(|row| row.nu),
            "bits": of_nu.map(|row| row.bits),
            "mu": of_nu.map(|row| row.mu),
            "score": known.map(|row| row.score),
            "planes": only(side == Side::Dual).map(|row| &row.planes),
            "vector": known.map(|row| Value::from_iter(&row.vector)),
            "l1_length": exact(known.and_then(|row| row.l1_length.as_ref())),
            "marsaglia_bound": only(side == Side::Dual && norm == Norm::L1).map(|row| row.divisor.log2().exp2()),
        }
    };
    let rows = found
        .dimensions
        .iter()
        .map(|known| row(known.t, Some(known)))
        .chain(found.unfinished.iter().map(|&t| row(t, None)));
    let (lag, indices) = match &found.positions {
        Positions::Successive => (None, None),
        Positions::Lag(lag) => (Some(lag), None),
        Positions::Indices(indices) => (None, Some(exact_list(indices))),
    };
    object! {
        "lattice_modulus": &found.lattice_modulus,
        "lag": exact(lag),
        "indices": indices,
        "lattice": match side { Side::Dual => "dual", Side::Primal => "primal" },
        "norm": match norm { Norm::L2 => "l2", Norm::L1 => "l1" },
        "bound": (norm == Norm::L2).then_some(match bound { Bound::Best => "best", Bound::Rogers => "rogers" }),
        "min_score": found.min_score,
        "harmonic_score": found.harmonic_score,
        "geometric_score": found.geometric_score,
        "dimensions": rows.collect::<Value>(),
        "projections": found.projections.as_ref().map(projections),
    }
}

fn projections(found: &ProjectionMerit) -> Value {
    let row = |worst: &WorstProjection| {
        object! {
            "indices": exact_list(&worst.indices),
            "nu_squared": exact(worst.l1_length.is_none().then_some(&worst.nu_squared)),
            "l1_length": exact(worst.l1_length.as_ref()),
            "score": worst.score,
            "vector": exact_list(&worst.vector),
        }
    };
    object! {
        "limits": found.limits.clone(),
        "count": found.count,
        "merit": found.merit,
        "lowest": found.lowest.as_ref().map(row),
        "worst": found.worst.iter().map(row).collect::<Value>(),
    }
}

fn correlation(found: &Correlation) -> Value {
    let scope = |scope| match scope {
        Scope::Orbit => "orbit",
        Scope::AllResidues => "all-residues",
    };
    object! {
        "scope": found.scope.map(scope),
        "sigma": exact(found.sigma.as_ref()),
        "sigma_bounds": found.sigma_bounds.as_ref().map(exact_list),
        "partial_quotients": found.partial_quotients.as_ref().map(exact_list),
        "descent_probability": exact(found.descent_probability.as_ref()),
        "lags": listed(&found.lags, |lag| object! {"lag": lag.lag, "exact": exact(lag.exact.as_ref()), "value": lag.value}),
    }
}
