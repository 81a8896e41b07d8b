//! What each library's functions compute, as code for the reader.

use super::Use;
use crate::error::Result;
use crate::generator::{Generator, Lcg, Redraw};
use crate::notation::joined;
use crate::program::Language;

/// A library's function as code. Its state's variables are declared oldest first, and its own
/// names start with `_`, so that none is taken for a variable of the user's.
pub(super) struct Definition {
    pub(super) language: Language,
    /// The declarations of the state, and of the functions that the library's own is built on.
    pub(super) base: String,
    /// The type that the function returns, and its statements.
    pub(super) result: &'static str,
    pub(super) body: String,
    pub(super) redraw: Option<Redraw>,
}

impl Definition {
    fn new(
        language: Language,
        base: String,
        result: &'static str,
        body: impl Into<String>,
    ) -> Self {
        Self {
            language,
            base,
            result,
            body: body.into(),
            redraw: None,
        }
    }

    /// `None` if the function takes another number of arguments.
    pub(super) fn of(generator: &Generator, used: &Use) -> Result<Option<Self>> {
        let structure = generator.structure();
        Ok(match (used.function, structure.own_lcg()) {
            ("Next" | "NextDouble", _) => dotnet(used)?,
            (function, Some(lcg)) if function.starts_with("next") => java(lcg, used)?,
            (function, lcg) if used.arguments.len() <= usize::from(function == "rand_r") => {
                Some(lcg.map_or_else(glibc, |lcg| c_library(lcg, function)))
            }
            _ => None,
        })
    }
}

fn c_library(lcg: &Lcg, function: &str) -> Definition {
    let (
        Lcg {
            a, c, m, window, ..
        },
        mask,
    ) = (lcg, &lcg.m - 1u32);
    let largest = window.map_or(mask.clone(), |window| window.size() - 1u32);
    let largest = largest.min(i32::MAX.unsigned_abs().into());
    let kept = if m.bits() > 64 {
        String::new()
    } else {
        format!(" & {mask}ULL")
    };
    let base = format!(
        "#define RAND_MAX {largest}
        static uint64_t _state;
        uint64_t _step() {{ _state = (_state * {a}ULL + {c}ULL){kept}; return _state; }}"
    );
    let (result, body) = match (function, window) {
        ("drand48", _) => ("double", "return _step() / 281474976710656.0;".to_owned()),
        ("lrand48", _) => ("int64_t", "return _step() >> 17;".to_owned()),
        ("mrand48", _) => ("int64_t", "return (int32_t) (_step() >> 16);".to_owned()),
        ("rand_r", _) => (
            "int",
            "int high = _step() >> 16 & 2047; int middle = _step() >> 16 & 1023;
            return (high * 1024 + middle) * 1024 + (int) (_step() >> 16 & 1023);"
                .to_owned(),
        ),
        (_, Some(window)) => (
            "int",
            format!("return _step() >> {} & {largest};", window.low),
        ),
        (_, None) => ("int", "return _step();".to_owned()),
    };
    Definition::new(Language::Cpp, base, result, body)
}

/// The state _x0, _x1, ... of a recurrence of this `order`, and a function `_step` that appends `newest`.
fn lagged(kind: &str, order: usize, newest: &str) -> String {
    let names = joined((0..order).map(|age| format!("_x{age}")), ", ");
    let shifts = joined(
        (1..order).map(|age| format!("_x{} = _x{age};", age - 1)),
        " ",
    );
    let last = order - 1;
    format!(
        "static {kind} {names};
        static {kind} _step() {{ {kind} y = {newest}; {shifts} _x{last} = y; return y; }}"
    )
}

fn glibc() -> Definition {
    let base = format!(
        "#define RAND_MAX {}\n{}",
        i32::MAX,
        lagged("uint32_t", 31, "_x0 + _x28")
    );
    Definition::new(Language::Cpp, base, "int", "return _step() >> 1;")
}

fn java(Lcg { a, c, .. }: &Lcg, used: &Use) -> Result<Option<Definition>> {
    let base = format!(
        "static long _state;
        static int _top(int bits) {{
            _state = (_state * {a}L + {c}L) & 0xffffffffffffL;
            return (int) (_state >> (48 - bits));
        }}"
    );
    let returning = |result, value: &str| {
        Definition::new(
            Language::Java,
            base.clone(),
            result,
            format!("return {value};"),
        )
    };
    Ok(Some(match (used.function, used.arguments.len()) {
        ("nextInt", 0) => returning("int", "_top(32)"),
        ("nextInt", 1) => match used.argument(0, 1..=i32::MAX)? as u64 {
            bound if bound.is_power_of_two() => {
                returning("int", &format!("_top({})", bound.ilog2()))
            }
            // Java drops a value of 31 bits that lies in the last, incomplete run of `bound` values.
            bound => Definition {
                redraw: Some(Redraw::From(((1 << 31) / bound * bound) << 17)),
                ..returning("int", &format!("_top(31) % {bound}"))
            },
        },
        ("nextLong", 0) => returning("long", "_top(32) * 4294967296L + _top(32)"),
        ("nextDouble", 0) => returning(
            "double",
            "(_top(26) * 134217728L + _top(27)) / 9007199254740992.0",
        ),
        ("nextFloat", 0) => returning("float", "_top(24) / 16777216f"),
        ("nextBoolean", 0) => returning("boolean", "_top(1) != 0"),
        _ => return Ok(None),
    }))
}

fn dotnet(used: &Use) -> Result<Option<Definition>> {
    const FRACTION: &str = "_step() * (1.0 / 2147483647)";
    let base = lagged(
        "int",
        55,
        "(int) (((long) _x0 - _x21 + 2147483647L) % 2147483647L)",
    );
    let defined =
        |result, body: String| Definition::new(Language::CSharp, base.clone(), result, body);
    let [low, high] = match (used.function, used.arguments.len()) {
        ("NextDouble", 0) => return Ok(Some(defined("double", format!("return {FRACTION};")))),
        ("Next", 0) => return Ok(Some(defined("int", "return _step();".to_owned()))),
        ("Next", 1) => [0, used.argument(0, 0..=i32::MAX)?],
        ("Next", 2) => {
            let low = used.argument(0, i32::MIN..=i32::MAX)?;
            [low, used.argument(1, low as i32..=i32::MAX)?]
        }
        _ => return Ok(None),
    };
    let span = high - low;
    let between = |fraction| format!("return (int) ((long) ({fraction} * {span}L) + ({low}L));");
    Ok(Some(match span <= i32::MAX.into() {
        true => defined("int", between(FRACTION)),
        // A second value gives the first its sign.
        false => Definition {
            redraw: Some(Redraw::Once),
            ..defined(
                "int",
                "int first = _x54; int value = _step() % 2 == 0 ? -first : first; ".to_owned()
                    + &between("(value + 2147483646.0) / 4294967293.0"),
            )
        },
    }))
}
