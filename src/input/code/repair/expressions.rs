//! An exact step of an LCG, written in each language.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Zero};

use crate::generator::Recurrence;
use crate::program::{Kind, Language};

/// Expressions for the next state that may be exact in `language`, the plainest first.
pub(super) fn expressions(
    language: Language,
    part: &Recurrence,
    x: &str,
    kind: Kind,
) -> Vec<String> {
    let (m, a, c) = (
        &part.m,
        part.a().mod_floor(&part.m),
        part.c.mod_floor(&part.m),
    );
    let plus = |suffix: &str| {
        if c.is_zero() {
            String::new()
        } else {
            format!(" + {c}{suffix}")
        }
    };
    let (is_binary, mask): (_, BigInt) = (m.magnitude().count_ones() == 1, m - 1);
    let reduced = |suffix: &str| {
        if is_binary {
            format!("& {mask:#x}{suffix}")
        } else {
            format!("% {m}{suffix}")
        }
    };
    let (bits, is_signed) = (kind.bits().unwrap_or(64), !kind.is_unsigned());
    let own =
        |names: [&str; 4]| names[usize::from(bits > 32) * 2 + usize::from(is_signed)].to_owned();
    let in_pieces = |room: u64| pieces(&a, &plus(""), m, x, room);
    match language {
        Language::C | Language::Cpp | Language::Cuda => vec![
            format!(
                "((unsigned long long){x} * {a}u{}) {}",
                plus("u"),
                reduced("u")
            ),
            format!(
                "((unsigned __int128){x} * {a}u{}) {}",
                plus("u"),
                reduced("u")
            ),
        ],
        Language::OpenCl => vec![format!("((ulong){x} * {a}{}) {}", plus(""), reduced(""))],
        Language::Java if bits > 32 => vec![
            format!("({x} * {a}L{}) {}", plus("L"), reduced("L")),
            in_pieces(63),
        ],
        Language::Java => vec![format!(
            "(int) (({x} * {a}L{}) {})",
            plus("L"),
            reduced("L")
        )],
        Language::Kotlin => vec![format!(
            "(({x}.toLong() * {a}L{}) % {m}L).to{}()",
            plus("L"),
            own(["UInt", "Int", "ULong", "Long"])
        )],
        Language::CSharp => vec![format!(
            "({})(((ulong){x} * {a}{}) {})",
            own(["uint", "int", "ulong", "long"]),
            plus(""),
            reduced("")
        )],
        Language::Go => vec![format!(
            "{}int{bits}((uint64({x})*{a}{}) {})",
            if is_signed { "" } else { "u" },
            plus(""),
            reduced("")
        )],
        Language::Rust => Vec::from([64, 128].map(|wide| {
            format!(
                "(({x} as u{wide} * {a}{}) {}) as {}{bits}",
                plus(""),
                reduced(""),
                if is_signed { 'i' } else { 'u' }
            )
        })),
        Language::JavaScript | Language::TypeScript => {
            let wrapped = if m.bits() == 33 {
                ">>> 0".to_owned()
            } else {
                reduced("")
            };
            let exact = format!("Number((BigInt({x}) * {a}n{}) % {m}n)", plus("n"));
            [
                Some(format!("(Math.imul({x}, {a}){}) {wrapped}", plus("")))
                    .filter(|_| is_binary && m.bits() <= 33),
                Some(exact),
            ]
            .into_iter()
            .flatten()
            .collect()
        }
        Language::Python => vec![format!("(int({x}) * {a}{}) % {m}", plus(""))],
        Language::Lua | Language::LuaJit => vec![
            in_pieces(53),
            format!("({x} * {a}{}) {}", plus(""), reduced("")),
        ],
        Language::Php | Language::Shell => vec![in_pieces(63)],
        Language::Fortran => vec![format!("mod(int({x}, 8) * {a}_8{}, {m}_8)", plus("_8"))],
        Language::Pascal => vec![format!("(Int64({x}) * {a}{}) mod {m}", plus(""))],
        Language::Glsl | Language::Hlsl | Language::Wgsl => Vec::new(),
    }
}

/// ax + c mod m by Horner's rule on the digits of a, so that no value needs more than `room` bits.
fn pieces(a: &BigInt, plus_c: &str, m: &BigInt, x: &str, room: u64) -> String {
    let width = room.saturating_sub((m - 1u32).bits() + 1).max(8);
    let (base, count) = (BigInt::one() << width, a.bits().div_ceil(width).max(1));
    let mut digits = (0..count).rev().map(|place| (a >> (place * width)) % &base);
    let first = format!("{x} * {}", digits.next().unwrap_or_default());
    let sum = digits.fold(first, |sum, digit| {
        if sum.contains('+') {
            format!("({sum}) % {m} * {base} + {x} * {digit}")
        } else {
            format!("{sum} % {m} * {base} + {x} * {digit}")
        }
    });
    format!("({sum}{plus_c}) % {m}")
}
