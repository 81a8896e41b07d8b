//! How one language writes formulas on one type of number. Each formula knows its largest value,
//! which decides whether it fits, and which operator is exact for it.

use std::fmt;

use num_bigint::BigUint;
use num_traits::{One, Zero};

use crate::arith::divisors::{exponent_of_two, power_of_two};
use crate::error::Error;
use crate::notation::joined;
use crate::program::Language::{self, *};

/// The type that code computes in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Word {
    /// Unsigned, and wrapping. Java's `long` is used as such.
    Bits(u64),
    /// JavaScript's number, which is exact below 2^53.
    Double,
    Unbounded,
}

/// What code is written for.
#[derive(Clone, Copy, Debug)]
pub(super) struct Target {
    pub(super) language: Language,
    /// Whether the user asked for words of 32 bits.
    pub(super) is_narrow: bool,
}

impl Target {
    pub(super) fn is_shader(self) -> bool {
        matches!(self.language, Glsl | Wgsl)
    }

    fn has_only_32_bits(self) -> bool {
        self.is_shader() || self.is_narrow && matches!(self.language, C | Rust)
    }

    fn with(self, word: Word) -> Dialect {
        let language = self.language;
        Dialect { language, word }
    }

    /// The types to try, best first. 32 bits are worth having only if they wrap at no cost, as
    /// `wraps` says; a remainder is quicker in 64.
    pub(super) fn dialects(self, wraps: bool) -> impl Iterator<Item = Dialect> {
        use Word::*;
        let words: &[Word] = match self.language {
            _ if self.has_only_32_bits() => &[Bits(32)],
            JavaScript => &[Double, Unbounded],
            Python => &[Unbounded],
            Java => &[Bits(64)],
            C | Rust => &[Bits(32), Bits(64), Bits(128)][usize::from(!wraps)..],
            _ => &[Bits(32), Bits(64)][usize::from(!wraps)..],
        };
        words.iter().map(move |&word| self.with(word))
    }

    /// The narrowest type for a value up to `most`, which one of [`Self::dialects`] holds.
    pub(super) fn narrowest(self, most: &BigUint) -> Dialect {
        let fitting = self.dialects(true).find(|dialect| dialect.holds(most));
        fitting.expect("a value fits in the state's own type")
    }

    /// A seed's hash, as a variable of its type.
    pub(super) fn hash(self) -> (Dialect, Formula) {
        let most = power_of_two(if self.has_only_32_bits() { 32 } else { 64 }) - 1u32;
        (self.narrowest(&most), Formula::name("seed", most))
    }

    /// The refusal of `what`, which needs so many bits.
    pub(super) fn too_wide(self, what: &str, bits: u64) -> Error {
        let widest = self.dialects(true).last().map_or(0, Dialect::bits);
        let (limit, advice) = match self.is_narrow && matches!(self.language, C | Rust) {
            true => (
                "the option `word` allows".to_owned(),
                "leave that option out",
            ),
            false => (
                format!("the integers of {} have", self.language.title()),
                "take a smaller one, or another language: c and rust have 128 bits, and python and javascript any number",
            ),
        };
        Error::not_applicable(format!("{what} needs {bits} bits, and {limit} {widest}"))
            .hint(advice)
    }
}

/// How tightly a formula binds. Bitwise operators are always bracketed, since languages disagree.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Level {
    Bitwise,
    Sum,
    Product,
    Atom,
    Literal,
}

#[derive(Clone, Debug)]
pub(super) struct Formula {
    text: String,
    level: Level,
    /// The largest value that the formula can have.
    pub(super) most: BigUint,
}

impl Formula {
    /// A variable or a call.
    pub(super) fn name(text: impl Into<String>, most: BigUint) -> Self {
        let (text, level) = (text.into(), Level::Atom);
        Self { text, level, most }
    }

    fn at(&self, level: Level) -> String {
        match self.level < level {
            true => format!("({self})"),
            false => self.text.clone(),
        }
    }

    /// The text, bracketed unless it is a single thing.
    pub(super) fn atom(&self) -> String {
        self.at(Level::Atom)
    }

    fn join(&self, sign: &str, other: &Self, most: BigUint) -> Self {
        let (level, left, right) = match sign {
            "+" | "-" => (Level::Sum, Level::Sum, Level::Product),
            "*" | "/" | "//" | "%" => (Level::Product, Level::Product, Level::Atom),
            _ => (Level::Bitwise, Level::Atom, Level::Atom),
        };
        let text = format!("{} {sign} {}", self.at(left), other.at(right));
        Self { text, level, most }
    }

    pub(super) fn plus(&self, other: &Self) -> Self {
        self.join("+", other, &self.most + &other.most)
    }

    pub(super) fn minus(&self, other: &Self) -> Self {
        self.join("-", other, self.most.clone())
    }

    pub(super) fn times(&self, other: &Self) -> Self {
        self.join("*", other, &self.most * &other.most)
    }

    pub(super) fn up_to(self, most: BigUint) -> Self {
        Self { most, ..self }
    }
}

impl fmt::Display for Formula {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.text)
    }
}

/// One term of a sum: a factor, unless that is 1, and a value.
pub(super) struct Term {
    pub(super) is_subtracted: bool,
    pub(super) factor: Option<Formula>,
    pub(super) value: Formula,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Dialect {
    pub(super) language: Language,
    pub(super) word: Word,
}

impl Dialect {
    pub(super) fn bits(self) -> u64 {
        match self.word {
            Word::Bits(bits) => bits,
            Word::Double => 53,
            Word::Unbounded => u64::MAX,
        }
    }

    pub(super) fn holds(self, value: &BigUint) -> bool {
        value.bits() <= self.bits()
    }

    /// Whether Java takes a value up to `most` for a negative one.
    pub(super) fn looks_negative(self, most: &BigUint) -> bool {
        self.language == Java && most.bits() > 63
    }

    /// Whether sums and products that overflow are still right modulo `m`.
    pub(super) fn wraps_at(self, m: &BigUint) -> bool {
        let widest = if self.word == Word::Double {
            32
        } else {
            self.bits()
        };
        exponent_of_two(m).is_some_and(|bits| bits <= widest)
    }

    pub(super) fn type_name(self) -> String {
        match (self.language, self.word) {
            (C, Word::Bits(128)) => "__uint128_t".to_owned(),
            (C, Word::Bits(bits)) => format!("uint{bits}_t"),
            (Rust | Wgsl, Word::Bits(bits)) => format!("u{bits}"),
            (Go, Word::Bits(bits)) => format!("uint{bits}"),
            (Java, _) => "long".to_owned(),
            (_, Word::Bits(32)) => "uint".to_owned(),
            (_, Word::Bits(_)) => "ulong".to_owned(),
            (_, Word::Double) => "Number".to_owned(),
            (_, Word::Unbounded) => "BigInt".to_owned(),
        }
    }

    fn literal(self, value: &BigUint, is_hexadecimal: bool) -> Formula {
        // Python refuses to read thousands of decimal digits.
        let digits = match is_hexadecimal || self.looks_negative(value) || value.bits() > 64 {
            true => format!("{value:#x}"),
            false => value.to_string(),
        };
        let text = match self.language {
            C if value.bits() > 64 => {
                let (high, low) = (value >> 64u8, value % power_of_two(64));
                format!("((__uint128_t){high:#x}u << 64 | {low:#x}u)")
            }
            C | Glsl | Wgsl => digits + "u",
            Java if value.bits() > 31 => digits + "L",
            JavaScript if self.word == Word::Unbounded => digits + "n",
            _ => digits,
        };
        let (level, most) = (Level::Literal, value.clone());
        Formula { text, level, most }
    }

    pub(super) fn number(self, value: &BigUint) -> Formula {
        self.literal(value, false)
    }

    /// m − 1, for a power of two m.
    pub(super) fn mask(self, m: &BigUint) -> Formula {
        self.literal(&(m - 1u32), true)
    }

    /// A field of the state, or an element of one.
    pub(super) fn field(self, name: &str) -> String {
        let owner = match self.language {
            C => "g->",
            Go | Glsl => "g.",
            Wgsl => "(*g).",
            Python | Rust => "self.",
            JavaScript => "this.",
            _ => "",
        };
        format!("{owner}{name}")
    }

    /// The call that gives the next value, in this type.
    pub(super) fn next(self, most: BigUint) -> Formula {
        let call = match self.language {
            C | Glsl | Wgsl => "lcg_next(g)".to_owned(),
            Rust => format!("self.next_{}()", self.type_name()),
            Go | CSharp => self.field("Next()"),
            _ => self.field("next()"),
        };
        Formula::name(call, most)
    }

    /// The call of the templates' (ax + c) mod m, whose arguments are below `m`.
    pub(super) fn mul_add(self, [a, x, c]: [&Formula; 3], m: &BigUint) -> Formula {
        let name = match self.language {
            Rust => "Self::mul_add",
            Go => "lcgMulAdd",
            Java => "mulAdd",
            CSharp => "MulAdd",
            JavaScript => "Lcg.mulAdd",
            _ => "lcg_mul_add",
        };
        let arguments = joined([a, x, c, &self.number(m)], ", ");
        Formula::name(format!("{name}({arguments})"), m - 1u32)
    }

    pub(super) fn statement(self, text: impl fmt::Display) -> String {
        match self.language {
            Python | Go => text.to_string(),
            _ => format!("{text};"),
        }
    }

    pub(super) fn declaration(self, name: &str, value: &Formula, is_mutable: bool) -> String {
        let (kind, is_bare) = (self.type_name(), value.level == Level::Literal);
        self.statement(match (self.language, is_mutable) {
            (Python, _) => format!("{name} = {value}"),
            (Go, _) if is_bare => format!("{name} := {kind}({value})"),
            (Go, _) => format!("{name} := {value}"),
            (Rust, _) => {
                let keyword = if is_mutable { "let mut" } else { "let" };
                let kind = if is_bare {
                    format!(": {kind}")
                } else {
                    String::new()
                };
                format!("{keyword} {name}{kind} = {value}")
            }
            (JavaScript, true) | (Wgsl, false) => format!("let {name} = {value}"),
            (JavaScript, false) => format!("const {name} = {value}"),
            (Wgsl, true) => format!("var {name} = {value}"),
            _ => format!("{kind} {name} = {value}"),
        })
    }

    /// The last line of a function.
    pub(super) fn result(self, value: &Formula) -> String {
        match self.language {
            Rust => value.to_string(),
            _ => self.statement(format!("return {value}")),
        }
    }

    /// `value` in the type `other`, which holds it.
    pub(super) fn cast(self, value: Formula, other: Self) -> Formula {
        let kind = other.type_name();
        let (text, level) = match self.language {
            _ if self == other => return value,
            Rust => (format!("{} as {kind}", value.atom()), Level::Bitwise),
            C | CSharp => (format!("({kind}){}", value.atom()), Level::Product),
            _ => (format!("{kind}({value})"), Level::Atom),
        };
        Formula {
            text,
            level,
            ..value
        }
    }

    /// ⌊`value` / `divisor`⌋.
    pub(super) fn quotient(self, value: &Formula, divisor: &Formula) -> Formula {
        let most = match divisor.level {
            Level::Literal => &value.most / &divisor.most,
            _ => value.most.clone(),
        };
        if self.looks_negative(&value.most) || self.looks_negative(&divisor.most) {
            return Formula::name(format!("Long.divideUnsigned({value}, {divisor})"), most);
        }
        let sign = if self.language == Python { "//" } else { "/" };
        let plain = value.join(sign, divisor, most);
        match self.word {
            Word::Double => Formula::name(format!("Math.floor({plain})"), plain.most),
            _ => plain,
        }
    }

    /// ⌊`value` / `divisor`⌋, as a shift where one will do.
    pub(super) fn divided(self, value: &Formula, divisor: &BigUint) -> Formula {
        let sign = match (self.language, self.word) {
            (Java, _) | (_, Word::Double) => ">>>",
            _ => ">>",
        };
        match exponent_of_two(divisor) {
            Some(0) => value.clone(),
            Some(count) if self.word != Word::Double || value.most.bits().max(count + 1) <= 32 => {
                let shift = match self.language {
                    JavaScript | Wgsl => self.number(&count.into()),
                    _ => Formula::name(count.to_string(), count.into()),
                };
                value.join(sign, &shift, &value.most >> count)
            }
            _ => self.quotient(value, &self.number(divisor)),
        }
    }

    /// `value` mod `m`, if `value` can reach `m` at all.
    pub(super) fn reduced(self, value: &Formula, m: &BigUint) -> Formula {
        match value.most < *m {
            true => value.clone(),
            false => self.remainder(value, m),
        }
    }

    pub(super) fn remainder(self, value: &Formula, m: &BigUint) -> Formula {
        let (most, bits) = (m - 1u32, exponent_of_two(m));
        match self.word {
            Word::Bits(width) if bits == Some(width) => value.clone().up_to(most),
            // The result of `&` is signed.
            Word::Double if bits == Some(32) => {
                value.join(">>>", &self.number(&BigUint::zero()), most)
            }
            _ if self.wraps_at(m) => value.join("&", &self.mask(m), most),
            _ if self.looks_negative(&value.most) => {
                let call = format!("Long.remainderUnsigned({value}, {})", self.number(m));
                Formula::name(call, most)
            }
            _ => value.join("%", &self.number(m), most),
        }
    }

    /// The bitwise `sign`, `^`, `|` or `&`, of two values.
    pub(super) fn bitwise(self, left: &Formula, sign: &str, right: &Formula) -> Formula {
        let size = power_of_two(left.most.bits().max(right.most.bits()));
        let plain = left.join(sign, right, &size - BigUint::one());
        match self.word {
            Word::Double if plain.most.bits() > 31 => self.remainder(&plain, &size),
            _ => plain,
        }
    }

    /// The sum of `terms`, which may wrap, and so is right only in its low bits. The first term is added.
    pub(super) fn wrapping_sum(self, terms: &[Term]) -> Formula {
        let most = || power_of_two(self.bits().min(128)) - 1u32;
        let call = |text| Formula::name(text, most());
        let product = |Term { factor, value, .. }: &Term| match (factor, self.language, self.word) {
            (None, ..) => value.clone(),
            (Some(factor), Rust, _) => call(format!("{}.wrapping_mul({factor})", value.atom())),
            (Some(factor), _, Word::Double) => call(format!("Math.imul({factor}, {value})")),
            (Some(factor), ..) => factor.times(value),
        };
        let add = |sum: Formula, term: &Term| match (self.language, term.is_subtracted) {
            (Rust, false) => call(format!("{}.wrapping_add({})", sum.atom(), product(term))),
            (Rust, true) => call(format!("{}.wrapping_sub({})", sum.atom(), product(term))),
            (_, false) => sum.plus(&product(term)),
            (_, true) => sum.minus(&product(term)),
        };
        let sum = terms[1..].iter().fold(product(&terms[0]), add);
        match self.language {
            CSharp if sum.level < Level::Atom => call(format!("unchecked({sum})")),
            _ => sum,
        }
    }
}
