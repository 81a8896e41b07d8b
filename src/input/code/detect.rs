//! Whether a text is code, and which languages it can be in.

use super::dialect::Dialect;
use super::formula::{ASSIGNMENTS, MAPS};
use super::lexer::{Sort, Token};
use super::literal;
use super::rules::Rules;
use crate::input::catalogue;
use crate::input::families::FAMILIES;
use crate::program::Language::{
    self, C, CSharp, Cpp, Cuda, Fortran, Glsl, Go, Hlsl, Java, JavaScript, Kotlin, Lua, LuaJit,
    OpenCl, Pascal, Php, Python, Rust, Shell, TypeScript, Wgsl,
};

/// One of these makes a formula of a text that assigns nothing.
const SIGNS: [&str; 8] = ["%", "&", "*", "mod", "wrapping_", "imul", ">>", "|"];
/// So much of a text shows its language.
const SAMPLE: usize = 1 << 15;

/// Where several fit, the first is named.
const LIKELIEST: [Language; 21] = [
    C, Cpp, JavaScript, TypeScript, Python, Java, CSharp, Rust, Go, Kotlin, Php, Lua, LuaJit,
    Fortran, Pascal, Shell, Glsl, Hlsl, Wgsl, Cuda, OpenCl,
];
/// A language that counts only if the text does not fit one of its commoner kin as well.
const RARER: [(Language, &[Language]); 9] = [
    (TypeScript, &[JavaScript]),
    (LuaJit, &[Lua]),
    (Cuda, &[C, Cpp]),
    (OpenCl, &[C, Cpp]),
    (Glsl, &[C, Cpp]),
    (Hlsl, &[C, Cpp, CSharp]),
    (Wgsl, &[Rust, JavaScript]),
    (Kotlin, &[JavaScript, Java]),
    (Shell, &[JavaScript, Python]),
];
const C_FAMILY: &[Language] = &[C, Cpp, Cuda, OpenCl];

fn first_word(text: &str) -> &str {
    let text = text.trim_start_matches(|mark: char| !mark.is_alphanumeric());
    text.split(|mark: char| !mark.is_alphanumeric() && !"-_".contains(mark))
        .next()
        .unwrap_or_default()
}

/// Whether the first word is a catalogue name or a family.
pub(crate) fn starts_with_generator(text: &str) -> bool {
    let name = first_word(text).replace('_', "-");
    let mut families = FAMILIES.iter().map(|(family, _)| *family).chain(["frac"]);
    catalogue::find(&name).is_some() || families.any(|family| family.eq_ignore_ascii_case(&name))
}

/// Whether `text` is code or a formula, and no name or expression.
pub(crate) fn is_code(text: &str) -> bool {
    let mut depth = 0;
    let outside = text.chars().take(SAMPLE).filter(|mark| {
        depth += i32::from("([{".contains(*mark)) - i32::from(")]}".contains(*mark));
        depth <= 0 && *mark != ' '
    });
    let outside: String = outside.collect();
    if ASSIGNMENTS
        .iter()
        .chain(&MAPS)
        .any(|sign| outside.contains(sign))
        || outside.contains('}') && text.contains([';', '\n'])
    {
        return true;
    }
    let lower = text.to_lowercase();
    !starts_with_generator(text)
        && first_word(text) != text
        && (SIGNS.iter().any(|sign| lower.contains(sign))
            || text.contains('\n') && text.contains(char::is_alphabetic)
            || text.contains('{'))
}

/// The only languages that have `token`, if it is a sign of some.
fn owners(token: &Token, before: &str, after: &str) -> Option<&'static [Language]> {
    Some(match (token.text, after) {
        ("unsigned" | "typedef" | "sizeof" | "register", _) => &[C, Cpp, Cuda, OpenCl, Hlsl],
        ("constexpr" | "nullptr" | "static_cast" | "noexcept", _)
        | ("std", "::")
        | ("template", "<")
        | ("public" | "private" | "protected", ":") => &[Cpp, Cuda],
        ("public" | "private" | "protected", _) => {
            &[Java, CSharp, TypeScript, Php, Kotlin, Fortran, Pascal]
        }
        ("__device__" | "__global__" | "__host__", _) => &[Cuda],
        ("__kernel" | "__global" | "__private" | "__constant", _) => &[OpenCl],
        ("inout", _) => &[Glsl, Hlsl, Fortran],
        (
            "vec2" | "vec3" | "vec4" | "uvec2" | "uvec3" | "uvec4" | "ivec2" | "highp" | "fract",
            _,
        ) if before != "." => &[Glsl, Wgsl],
        ("float2" | "float3" | "float4" | "uint2" | "uint3", _) => &[Hlsl, Cuda, OpenCl],
        ("static", _) => &[
            C, Cpp, Cuda, OpenCl, Hlsl, Java, CSharp, JavaScript, TypeScript, Rust, Php, Pascal,
        ],
        ("var", "<") => &[Wgsl],
        ("|", "0") => &[JavaScript, TypeScript],
        ("final", _) => &[Java, Cpp, Php, Kotlin],
        ("boolean", _) => &[Java, TypeScript, Pascal],
        ("readonly", _) => &[CSharp, TypeScript, Php, Shell],
        ("unchecked" | "sealed" | "Mathf" | "UInt32" | "UInt64" | "MaxValue", _) => &[CSharp],
        ("uint" | "ulong", _) => &[C, Cpp, Cuda, OpenCl, Glsl, Hlsl, CSharp, Go],
        ("class", _) => &[
            Cpp, Cuda, Java, CSharp, JavaScript, TypeScript, Python, Php, Kotlin, Pascal, Fortran,
        ],
        ("const", _) => &[
            C, Cpp, Cuda, OpenCl, Glsl, Hlsl, Wgsl, CSharp, JavaScript, TypeScript, Rust, Go, Php,
            Kotlin, Pascal, Lua,
        ],
        ("Math", ".") => &[Java, CSharp, JavaScript, TypeScript, Kotlin],
        ("floorMod", _) => &[Java, Kotlin],
        ("imul" | "BigInt", _) => &[JavaScript, TypeScript],
        ("BigInteger", _) => &[Java, CSharp, Kotlin],
        ("this", ".") => &[Java, CSharp, JavaScript, TypeScript, Kotlin],
        ("self", ".") => &[Python, Rust, Lua, LuaJit, JavaScript, TypeScript, Pascal],
        ("np" | "numpy" | "ctypes", ".") => &[Python],
        ("bit", ".") => &[LuaJit],
        ("function", _) => &[
            JavaScript, TypeScript, Php, Lua, LuaJit, Shell, Fortran, Pascal, Wgsl,
        ],
        ("let", _) => &[JavaScript, TypeScript, Rust, Wgsl, Shell],
        ("mut" | "impl" | "wrapping_mul" | "wrapping_add" | "usize", _) => &[Rust],
        ("local", _) if after.starts_with(char::is_alphabetic) || after == "-" => {
            &[Lua, LuaJit, Shell]
        }
        ("new", _) if after.starts_with(char::is_alphabetic) => {
            &[Cpp, Cuda, Java, CSharp, JavaScript, TypeScript, Php]
        }
        (">>>" | ">>>=", _) => &[Java, CSharp, JavaScript, TypeScript],
        ("::", _) => &[Cpp, Cuda, Rust, Php, Fortran, Java, Kotlin, Hlsl],
        ("->", _) => &[C, Cpp, Cuda, OpenCl, Php, Rust, Python, Java, Kotlin, Wgsl],
        ("=>", _) => &[JavaScript, TypeScript, CSharp, Php, Rust, Fortran],
        (":=", _) => &[Go, Pascal, Python, Shell],
        (":", "number" | "bigint" | "string" | "void" | "boolean") => &[TypeScript, Php, Pascal],
        ("#", "define" | "include" | "ifdef" | "ifndef") => &[C, Cpp, Cuda, OpenCl, Glsl, Hlsl],
        ("*" | "&", _) if matches!(before, "(" | "=" | ";" | "{" | "return" | "") => {
            &[C, Cpp, Cuda, OpenCl, Rust, Go, Wgsl, Fortran, Python, Php]
        }
        (name, _) if name.ends_with("_t") && name.contains("int") => C_FAMILY,
        (name, _) if token.sort == Sort::Name && name.len() > 1 && name.starts_with('$') => &[Php],
        _ => return None,
    })
}

/// How badly the tokens suit `language`.
fn strangeness(tokens: &[Token], language: Language) -> usize {
    let text = |index: usize| tokens.get(index).map_or("", |token| token.text);
    let (rules, has_suffix) = (Rules::of(language), |number: &str| {
        number.len() < 40 && number.contains(['u', 'U', 'l', 'L', 'n', 'f', 'F'])
    });
    let is_foreign = |(index, token): &(usize, &Token)| {
        owners(token, text(index.wrapping_sub(1)), text(index + 1))
            .is_some_and(|owners| !owners.contains(&language))
            || token.sort == Sort::Number
                && language != Fortran
                && has_suffix(token.text)
                && literal::read(token.text, &rules).is_none()
    };
    // Text that shows no sign of a language is never taken to be in it, where its parser accepts much.
    let needed: &[&str] = match language {
        Lua | LuaJit => &["local", "end"],
        Shell => &["$", "let", "local"],
        Pascal => &[":="],
        Fortran => &["end", "mod", "::", "integer", "real", "iand"],
        _ => &[],
    };
    let is_shown = match language {
        Php => tokens.iter().any(|token| token.text.starts_with('$')),
        Shell
            if tokens
                .windows(2)
                .any(|pair| pair[0].starts_line && (pair[0].text, pair[1].text) == ("(", "(")) =>
        {
            true
        }
        _ => needed.is_empty() || tokens.iter().any(|token| needed.contains(&token.text)),
    };
    2 * tokens.iter().enumerate().filter(is_foreign).count()
        + if is_shown { 0 } else { tokens.len() }
}

/// The languages that fit `text` best, the likeliest first.
pub(super) fn languages(text: &str) -> Vec<Language> {
    let end = text.floor_char_boundary(SAMPLE);
    let sample = &text[..if end == text.len() {
        end
    } else {
        text[..end].rfind('\n').unwrap_or(end)
    }];
    let (lower, mut least) = (sample.to_ascii_lowercase(), usize::MAX);
    // To other languages a directive is a comment, so their tokens do not show it.
    let has_directives = sample.lines().any(|line| {
        ["#ifdef ", "#ifndef ", "#define ", "#endif", "#include <"]
            .iter()
            .any(|start| line.trim_start().starts_with(start))
    });
    let mut scores = Vec::new();
    for language in LIKELIEST {
        let rules = Rules::of(language);
        let dialect = Dialect::lexed(if rules.ignores_case() { &lower } else { sample }, rules);
        let strangeness = strangeness(&dialect.tokens, language)
            + if has_directives && !rules.has_preprocessor
                || sample.contains("=$((") && language != Shell
            {
                2
            } else {
                0
            };
        if strangeness <= least {
            let score = strangeness + dialect.unread();
            least = least.min(score);
            scores.push((language, score));
        }
    }
    let best = Vec::from_iter(
        scores
            .into_iter()
            .filter(|(_, score)| *score == least)
            .map(|(language, _)| language),
    );
    let is_hidden = |language: &Language| {
        RARER.iter().any(|(rarer, kin)| {
            rarer == language && kin.iter().any(|commoner| best.contains(commoner))
        })
    };
    best.iter()
        .copied()
        .filter(|language| !is_hidden(language))
        .collect()
}

/// Whether all of `text` can be read as `language`.
pub(super) fn may_be(text: &str, language: Language) -> bool {
    let (rules, lower) = (Rules::of(language), text.to_ascii_lowercase());
    let dialect = Dialect::lexed(if rules.ignores_case() { &lower } else { text }, rules);
    // A plain line shows no sign of Lua, where `^` is a power but a semicolon is rare.
    (strangeness(&dialect.tokens, language) == 0
        || language == Lua && text.contains('^') && !text.contains(';'))
        && dialect.unread() == 0
}
