//! The calls that values of each form are likely to come from.

use num_traits::ToPrimitive;

use super::library_calls::{C_LIBRARIES, own_call};
use crate::error::Result;
use crate::generator::{Generator, Notes};
use crate::input::generator::Setting;
use crate::theory::identify::{Candidate, Form};

/// A double holds the product of this and a value of 31 bits exactly.
const EXACT_FACTOR: i32 = 1 << 22;

/// The call of `name` that gives the generator's own outputs in `form`, and its other usual calls.
fn calls(name: &str, form: &Form) -> (Option<String>, Vec<String>) {
    let n = match form {
        Form::Scaled(n) | Form::Remainder(n) => n.to_i32(),
        Form::Plain | Form::Signed | Form::Fraction(_) => Some(0),
    };
    let Some(n) = n else {
        return (None, Vec::new());
    };
    let c_call = own_call(name).or(C_LIBRARIES.contains(&name).then_some("rand()"));
    let (own, others): (&str, &[&str]) = match (name, form) {
        (_, Form::Plain) if c_call.is_some() => ("F", &[]),
        (_, Form::Remainder(_)) if c_call.is_some() => ("F % #", &[]),
        (_, Form::Scaled(_)) if c_call.is_some() && n <= EXACT_FACTOR => {
            ("(int) (F / (RAND_MAX + 1.0) * #)", &[])
        }
        (_, Form::Fraction(_)) if c_call.is_some() => (
            "F / (RAND_MAX + 1.0)",
            &["F / (double) RAND_MAX", "(float) F / RAND_MAX"],
        ),
        ("java", Form::Plain) => ("", &["nextInt()", "nextLong()"]),
        ("java", Form::Signed) => ("nextInt()", &["nextLong()"]),
        ("java", Form::Remainder(_)) => ("", &["nextInt(#)"]),
        ("java", Form::Scaled(_)) => ("", &["nextInt(#)", "(int) (nextDouble() * #)"]),
        ("java", Form::Fraction(_)) => ("", &["nextDouble()", "nextFloat()"]),
        ("drand48", Form::Plain) => ("", &["lrand48()", "mrand48()"]),
        ("drand48", Form::Signed) => ("", &["mrand48()"]),
        ("drand48", Form::Remainder(_)) => ("", &["lrand48() % #"]),
        ("drand48", Form::Scaled(_)) if n <= 32 => ("(int) (drand48() * #)", &[]),
        ("drand48", Form::Scaled(_)) => ("", &["(int) (drand48() * #)"]),
        ("drand48", Form::Fraction(_)) => ("drand48()", &[]),
        ("dotnet", Form::Plain) => ("Next()", &[]),
        ("dotnet", Form::Remainder(_)) => ("Next() % #", &["Next(#)"]),
        ("dotnet", Form::Scaled(_)) => ("", &["Next(#)"]),
        ("dotnet", Form::Fraction(_)) => ("NextDouble()", &[]),
        _ => ("", &[]),
    };
    let spelt = |call: &str| {
        match c_call {
            Some(function) => call.replace('F', function),
            None => call.to_owned(),
        }
        .replace('#', &n.to_string())
    };
    (
        Some(spelt(own)).filter(|own| !own.is_empty()),
        others.iter().copied().map(spelt).collect(),
    )
}

/// The catalogue entry `name`, drawn from with `call`.
pub(crate) fn called(name: &str, call: &str) -> Result<Candidate> {
    let generator = Setting::default()
        .with_call(call)
        .parse(name, &mut Notes::new())?;
    Ok(Candidate {
        generator,
        call: None,
    })
}

/// The ways in which `generator` is likely to have given values in `form`. Its own outputs come last.
pub(crate) fn candidates(generator: Generator, form: &Form) -> Vec<Candidate> {
    let is_uncalled = |name: &&str| {
        generator.library_call().map(|(_, call)| call) == own_call(name)
            && generator.provenance.arithmetic.is_none()
    };
    let Some(name) = generator.name.filter(is_uncalled) else {
        return vec![Candidate {
            generator,
            call: None,
        }];
    };
    let (mut call, mut others) = calls(name, form);
    let has_outputs = own_call(name).is_none();
    others.extend(call.take_if(|_| !has_outputs));
    let usual = |call: String| {
        Some(Candidate {
            generator: called(name, &call).ok()?.generator,
            call: Some(call),
        })
    };
    let mut all = Vec::from_iter(others.into_iter().filter_map(usual));
    all.extend((has_outputs || all.is_empty()).then_some(Candidate { generator, call }));
    all
}
