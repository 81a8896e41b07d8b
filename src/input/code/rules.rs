//! What sets the languages apart, as data: one row of [`Rules`] a language.

use crate::program::{Excess, Kind, Language};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Grammar {
    /// Braces, with a declaration's type before its name, as in C.
    TypeFirst,
    /// Braces, with a keyword before a declaration, as in JavaScript and Rust.
    KeywordFirst,
    Python,
    Lua,
    Shell,
    Fortran,
    Pascal,
    /// A textbook's formula, or a line that fits many languages.
    Formula,
}

/// The type of an operation on integers of two types.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Promotion {
    /// At least 32 bits, the wider type, and unsigned on a tie.
    C,
    /// As in C, but `uint` with `int` gives `long`, unless the `int` is a constant.
    CSharp,
    /// The wider type, however narrow.
    Wider,
    /// 64 bits.
    Pascal,
    /// Both have one type, and a constant takes the type of the other operand.
    Strict,
    /// An integer that overflows turns into a double.
    Php,
}

/// What a shift does with its count, and with the sign.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Shift {
    /// The count is taken modulo the width.
    Masked,
    /// A count of the width or more is undefined.
    Undefined,
    /// Bits leave for good.
    Unbounded,
    /// As `Unbounded`, and zeros enter from the left.
    Logical,
    /// As `Masked`, and zeros enter from the left.
    MaskedLogical,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Rules {
    /// `None` for a formula.
    pub(super) language: Option<Language>,
    pub(super) grammar: Grammar,
    pub(super) line_comments: &'static [&'static str],
    pub(super) block_comments: &'static [(&'static str, &'static str)],
    pub(super) has_preprocessor: bool,
    pub(super) ends_at_newline: bool,
    /// The binary operators, from the loosest to the tightest. Powers bind tighter than all.
    pub(super) precedence: &'static [&'static [&'static str]],
    pub(super) power: &'static str,
    /// The types that a literal without a suffix tries, in order: decimal, and in another base.
    pub(super) literals: [&'static [Kind]; 2],
    /// Whether a literal in another base may fill the sign bit.
    pub(super) wraps_hexadecimal: bool,
    pub(super) has_octal: bool,
    /// The type of a literal such as `1.0`.
    pub(super) float: Kind,
    pub(super) promotion: Promotion,
    pub(super) floors_remainder: bool,
    /// Whether `/` gives a float even from two integers.
    pub(super) divides_into_float: bool,
    pub(super) shift: Shift,
    /// The type that a bitwise operator makes of a float.
    pub(super) bitwise: Option<Kind>,
    pub(super) excess: Excess,
    /// The names of types that mean something else elsewhere.
    pub(super) types: &'static [(&'static str, Kind)],
    /// The type of `long`.
    pub(super) long: Kind,
    /// Whether variables have types, and declarations outside functions hold in any order.
    pub(super) is_static: bool,
    /// Whether a method may name a field without `this`.
    pub(super) has_implicit_this: bool,
    /// Whether passing a struct copies it.
    pub(super) copies_structs: bool,
    /// The type of a variable that the text does not declare.
    pub(super) undeclared: Kind,
}

const C_ORDER: &[&[&str]] = &[
    &["??"],
    &["||", "or"],
    &["&&", "and"],
    &["|"],
    &["^"],
    &["&"],
    &["==", "!=", "===", "!=="],
    &["<", "<=", ">", ">="],
    &["<<", ">>", ">>>"],
    &["+", "-"],
    &["*", "/", "%"],
];
const COMPARISONS: &[&str] = &["==", "!=", "<", "<=", ">", ">="];
const RUST_ORDER: &[&[&str]] = &[
    &["||"],
    &["&&"],
    COMPARISONS,
    &["|"],
    &["^"],
    &["&"],
    &["<<", ">>"],
    &["+", "-"],
    &["*", "/", "%"],
];
const GO_ORDER: &[&[&str]] = &[
    &["||"],
    &["&&"],
    COMPARISONS,
    &["+", "-", "|", "^"],
    &["*", "/", "%", "<<", ">>", "&", "&^"],
];
const KOTLIN_ORDER: &[&[&str]] = &[
    &["||"],
    &["&&"],
    COMPARISONS,
    &["and", "or", "xor", "shl", "shr", "ushr"],
    &["+", "-"],
    &["*", "/", "%"],
];
const PYTHON_ORDER: &[&[&str]] = &[
    &["or"],
    &["and"],
    &["==", "!=", "<", "<=", ">", ">=", "is", "in"],
    &["|"],
    &["^"],
    &["&"],
    &["<<", ">>"],
    &["+", "-"],
    &["*", "/", "//", "%"],
];
const LUA_ORDER: &[&[&str]] = &[
    &["or"],
    &["and"],
    &["==", "~=", "<", "<=", ">", ">="],
    &["|"],
    &["~"],
    &["&"],
    &["<<", ">>"],
    &[".."],
    &["+", "-"],
    &["*", "/", "//", "%"],
];
const FORTRAN_ORDER: &[&[&str]] = &[
    &[".or."],
    &[".and."],
    &[
        "==", "/=", "<", "<=", ">", ">=", ".eq.", ".ne.", ".lt.", ".le.", ".gt.", ".ge.",
    ],
    &["+", "-"],
    &["*", "/"],
];
const PASCAL_ORDER: &[&[&str]] = &[
    &["=", "<>", "<", "<=", ">", ">="],
    &["+", "-", "or", "xor"],
    &["*", "/", "div", "mod", "and", "shl", "shr", "<<", ">>"],
];

const I8: Kind = Kind::signed(8);
const U8: Kind = Kind::unsigned(8);
const I16: Kind = Kind::signed(16);
const U16: Kind = Kind::unsigned(16);
const JAVA_TYPES: &[(&str, Kind)] = &[
    ("byte", I8),
    ("Byte", I8),
    ("char", U16),
    ("Short", I16),
    ("Int", Kind::I32),
    ("Integer", Kind::I32),
    ("Long", Kind::I64),
    ("UShort", U16),
    ("UInt", Kind::U32),
    ("ULong", Kind::U64),
    ("AtomicInteger", Kind::I32),
    ("AtomicLong", Kind::I64),
];
const GO_TYPES: &[(&str, Kind)] = &[
    ("int", Kind::I64),
    ("uint", Kind::U64),
    ("uintptr", Kind::U64),
    ("rune", Kind::I32),
];
const PHP_TYPES: &[(&str, Kind)] = &[
    ("int", Kind::I64),
    ("integer", Kind::I64),
    ("float", Kind::F64),
];
const FORTRAN_TYPES: &[(&str, Kind)] = &[
    ("integer", Kind::I32),
    ("real", Kind::F32),
    ("doubleprecision", Kind::F64),
    ("logical", Kind::BOOL),
];
const PASCAL_TYPES: &[(&str, Kind)] = &[
    ("shortint", I8),
    ("byte", U8),
    ("smallint", I16),
    ("word", U16),
    ("integer", Kind::I32),
    ("longint", Kind::I32),
    ("cardinal", Kind::U32),
    ("longword", Kind::U32),
    ("nativeint", Kind::I64),
    ("nativeuint", Kind::U64),
    ("single", Kind::F32),
    ("real", Kind::F64),
    ("extended", Kind::F64),
];

const C: Rules = Rules {
    language: None,
    grammar: Grammar::TypeFirst,
    line_comments: &["//"],
    block_comments: &[("/*", "*/")],
    has_preprocessor: true,
    ends_at_newline: false,
    precedence: C_ORDER,
    power: "",
    literals: [
        &[Kind::I32, Kind::I64, Kind::signed(128)],
        &[Kind::I32, Kind::U32, Kind::I64, Kind::U64],
    ],
    wraps_hexadecimal: false,
    has_octal: true,
    float: Kind::F64,
    promotion: Promotion::C,
    floors_remainder: false,
    divides_into_float: false,
    shift: Shift::Undefined,
    bitwise: None,
    excess: Excess::Undefined,
    types: &[],
    long: Kind::I64,
    is_static: true,
    has_implicit_this: true,
    copies_structs: true,
    undeclared: Kind::Big,
};
const SHADER: Rules = Rules {
    literals: [&[Kind::I32, Kind::U32]; 2],
    float: Kind::F32,
    ..C
};
const JAVA: Rules = Rules {
    has_preprocessor: false,
    literals: [&[Kind::I32]; 2],
    wraps_hexadecimal: true,
    shift: Shift::Masked,
    excess: Excess::Saturates,
    types: JAVA_TYPES,
    copies_structs: false,
    ..C
};
const RUST: Rules = Rules {
    grammar: Grammar::KeywordFirst,
    has_preprocessor: false,
    precedence: RUST_ORDER,
    literals: [&[Kind::Big]; 2],
    has_octal: false,
    promotion: Promotion::Strict,
    shift: Shift::Masked,
    excess: Excess::Saturates,
    has_implicit_this: false,
    ..C
};
const SCRIPT: Rules = Rules {
    grammar: Grammar::KeywordFirst,
    has_preprocessor: false,
    ends_at_newline: true,
    power: "**",
    literals: [&[Kind::F64]; 2],
    promotion: Promotion::Wider,
    shift: Shift::Masked,
    bitwise: Some(Kind::I32),
    excess: Excess::Wraps,
    is_static: false,
    has_implicit_this: false,
    copies_structs: false,
    undeclared: Kind::F64,
    ..C
};
const PYTHON: Rules = Rules {
    grammar: Grammar::Python,
    line_comments: &["#"],
    block_comments: &[],
    precedence: PYTHON_ORDER,
    literals: [&[Kind::Big]; 2],
    has_octal: false,
    floors_remainder: true,
    divides_into_float: true,
    shift: Shift::Unbounded,
    bitwise: None,
    undeclared: Kind::Big,
    ..SCRIPT
};
const LUA: Rules = Rules {
    grammar: Grammar::Lua,
    line_comments: &["--"],
    block_comments: &[("--[[", "]]"), ("--[=[", "]=]"), ("--[==[", "]==]")],
    ends_at_newline: false,
    precedence: LUA_ORDER,
    power: "^",
    literals: [&[Kind::I64, Kind::F64], &[Kind::I64]],
    wraps_hexadecimal: true,
    shift: Shift::Logical,
    bitwise: Some(Kind::I64),
    undeclared: Kind::I64,
    ..PYTHON
};

impl Rules {
    pub(super) const FORMULA: Self = Self {
        grammar: Grammar::Formula,
        power: "^",
        ..PYTHON
    };

    pub(super) fn of(language: Language) -> Self {
        let rules = match language {
            Language::C | Language::Cpp | Language::Cuda | Language::OpenCl => C,
            Language::Glsl => Rules {
                literals: [&[Kind::I32]; 2],
                wraps_hexadecimal: true,
                ..SHADER
            },
            Language::Hlsl => SHADER,
            Language::Wgsl => Rules {
                has_octal: false,
                ..RUST
            },
            Language::Java => JAVA,
            Language::Kotlin => Rules {
                grammar: Grammar::KeywordFirst,
                ends_at_newline: true,
                precedence: KOTLIN_ORDER,
                literals: [&[Kind::I32, Kind::I64]; 2],
                wraps_hexadecimal: false,
                ..JAVA
            },
            Language::CSharp => Rules {
                literals: [&[Kind::I32, Kind::U32, Kind::I64, Kind::U64]; 2],
                has_octal: false,
                promotion: Promotion::CSharp,
                shift: Shift::Masked,
                types: &[("char", U16)],
                copies_structs: false,
                ..C
            },
            Language::JavaScript | Language::TypeScript => SCRIPT,
            Language::Python => PYTHON,
            Language::Rust => RUST,
            Language::Go => Rules {
                ends_at_newline: true,
                precedence: GO_ORDER,
                has_octal: true,
                shift: Shift::Unbounded,
                excess: Excess::Undefined,
                types: GO_TYPES,
                ..RUST
            },
            Language::Php => Rules {
                line_comments: &["//", "#", "<?php", "<?", "?>"],
                ends_at_newline: false,
                literals: [&[Kind::I64, Kind::F64]; 2],
                promotion: Promotion::Php,
                shift: Shift::Unbounded,
                bitwise: Some(Kind::I64),
                types: PHP_TYPES,
                undeclared: Kind::I64,
                ..SCRIPT
            },
            Language::Lua => LUA,
            Language::LuaJit => Rules {
                literals: [&[Kind::F64]; 2],
                wraps_hexadecimal: false,
                bitwise: None,
                undeclared: Kind::F64,
                ..LUA
            },
            Language::Shell => Rules {
                grammar: Grammar::Shell,
                line_comments: &["#"],
                block_comments: &[],
                literals: [&[Kind::I64]; 2],
                wraps_hexadecimal: true,
                undeclared: Kind::I64,
                ..SCRIPT
            },
            Language::Fortran => Rules {
                grammar: Grammar::Fortran,
                line_comments: &["!"],
                block_comments: &[],
                has_preprocessor: false,
                ends_at_newline: true,
                precedence: FORTRAN_ORDER,
                power: "**",
                literals: [&[Kind::I32]; 2],
                has_octal: false,
                float: Kind::F32,
                promotion: Promotion::Wider,
                shift: Shift::Logical,
                types: FORTRAN_TYPES,
                ..C
            },
            Language::Pascal => Rules {
                grammar: Grammar::Pascal,
                block_comments: &[("{", "}"), ("(*", "*)")],
                has_preprocessor: false,
                precedence: PASCAL_ORDER,
                literals: [
                    &[Kind::I32, Kind::U32, Kind::I64, Kind::U64],
                    &[Kind::I32, Kind::U32, Kind::I64],
                ],
                wraps_hexadecimal: true,
                has_octal: false,
                promotion: Promotion::Pascal,
                divides_into_float: true,
                shift: Shift::MaskedLogical,
                types: PASCAL_TYPES,
                copies_structs: false,
                ..C
            },
        };
        Self {
            language: Some(language),
            ..rules
        }
    }

    pub(super) fn is(&self, language: Language) -> bool {
        self.language == Some(language)
    }

    pub(super) fn is_script(&self) -> bool {
        self.is(Language::JavaScript) || self.is(Language::TypeScript)
    }

    pub(super) fn ignores_case(&self) -> bool {
        matches!(self.grammar, Grammar::Fortran | Grammar::Pascal)
    }

    /// The number type that a name stands for without any declaration, such as `uint32_t` or `DWORD`.
    pub(super) fn named_type(&self, name: &str) -> Option<Kind> {
        if let Some((_, kind)) = self.types.iter().find(|(known, _)| *known == name) {
            return Some(*kind);
        }
        let unsigned_long = Kind::unsigned(self.long.bits()?);
        let lower = name.to_ascii_lowercase();
        let plain = lower.trim_start_matches('_').trim_end_matches("_t");
        Some(match plain {
            "bool" | "boolean" => Kind::BOOL,
            "char" | "sbyte" => I8,
            "byte" | "uchar" | "u_char" => U8,
            "short" => I16,
            "ushort" | "u_short" | "word" => U16,
            "int" | "signed" => Kind::I32,
            "uint" | "u_int" | "unsigned" | "dword" | "guint" => Kind::U32,
            "long" => self.long,
            "ulong" | "u_long" | "uint_fast32" | "uint_fast16" => unsigned_long,
            "longlong" | "isize" | "ssize" | "intptr" | "ptrdiff" | "time" | "int_fast32" => {
                Kind::I64
            }
            "ulonglong" | "qword" | "usize" | "size" | "uintptr" | "uintmax" => Kind::U64,
            "float" | "f32" | "float32" | "single" => Kind::F32,
            "double" | "f64" | "float64" => Kind::F64,
            "biginteger" => Kind::Big,
            _ => return Kind::sized(plain),
        })
        .filter(|_| lower.ends_with("_t") || !matches!(plain, "size" | "time"))
    }
}
