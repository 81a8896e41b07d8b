//! The functions and methods that languages provide, as far as generators use them.

use num_traits::ToPrimitive;

use super::Lowerer;
use super::memory::{GLOBAL, Value};
use super::types::Meaning;
use crate::input::code::literal;
use crate::input::code::rules::Grammar;
use crate::input::code::syntax::{Binary, Node, Syntax, Type, Unary};
use crate::program::{Kind, Language, Op, Span};

/// What may stand before the name of a library's function, in lower case.
const LIBRARIES: [&str; 23] = [
    "math",
    "mathf",
    "strictmath",
    "std",
    "core",
    "num",
    "np",
    "numpy",
    "ctypes",
    "bit",
    "bit32",
    "bigint",
    "biginteger",
    "number",
    "long",
    "integer",
    "bits",
    "system",
    "kotlin",
    "convert",
    "glm",
    "some",
    "cell",
];

/// A function's or a method's operator, by its name in lower case.
pub(super) fn operator(name: &str) -> Option<Binary> {
    Some(match name.trim_start_matches("wrapping_") {
        "mul" | "multiply" | "times" => Binary::Multiply,
        "add" | "plus" => Binary::Add,
        "sub" | "subtract" | "minus" => Binary::Subtract,
        "div" | "divide" | "intdiv" => Binary::WholeDivide,
        "floordiv" | "div_euclid" => Binary::FloorDivide,
        "rem" | "remainder" => Binary::TruncatedRemainder,
        "floormod" | "rem_euclid" | "modulo" => Binary::FloorRemainder,
        "and" | "iand" => Binary::And,
        "or" | "ior" => Binary::Or,
        "xor" | "ieor" => Binary::Xor,
        "shl" | "shiftleft" | "shiftl" => Binary::ShiftLeft,
        "shr" | "shiftright" | "shiftr" => Binary::ShiftRight,
        "ushr" => Binary::LogicalShiftRight,
        _ => return None,
    })
}

impl<'a> Lowerer<'a> {
    /// The call of a library's function, if it is known. `name` is the end of `path`.
    pub(super) fn builtin(
        &mut self,
        path: &str,
        name: &'a str,
        nodes: &'a [Node<'a>],
        span: Span,
    ) -> Option<Value> {
        let (lower, whole) = (name.to_ascii_lowercase(), path.to_ascii_lowercase());
        let library = whole.rsplit('.').nth(1).unwrap_or_default();
        let target = self
            .rules
            .named_type(library)
            .filter(|_| matches!(name, "from" | "wrapping_mul" | "wrapping_add"));
        if !library.is_empty()
            && !LIBRARIES.contains(&library)
            && target.is_none()
            && !library.starts_with("atomic")
        {
            return None;
        }
        let written = Type {
            words: nodes
                .first()
                .and_then(Node::last_name)
                .into_iter()
                .collect(),
            ..Type::default()
        };
        match (&lower[..], nodes) {
            ("high" | "low", [_]) if self.rules.grammar == Grammar::Pascal => {
                return self.type_limit(
                    &written,
                    if lower == "high" { "max" } else { "min" },
                    span,
                );
            }
            ("sizeof", [_])
                if let Meaning::Number(Kind::Int { bits, .. }) = self.meaning(&written) =>
            {
                return Some(Value::Number(self.steps.integer(bits / 8, Kind::U64, span)));
            }
            ("define", [constant, value]) => {
                let (name, value) = (
                    self.outline.text[constant.span.range()].trim_matches(['"', '\'']),
                    self.evaluate(value),
                );
                let cell = self.memory.new_cell(value, None, span);
                self.memory.scopes[GLOBAL].cells.insert(name, cell);
                return Some(Value::Unset);
            }
            ("array", _) if self.rules.is(Language::Php) => {
                return Some(self.list("", None, nodes, span));
            }
            ("zeros" | "empty" | "ones", [_, rest @ ..]) if matches!(library, "np" | "numpy") => {
                let word = match rest {
                    [] => "float64",
                    [dtype, ..] => self.outline.text[dtype.span.range()]
                        .rsplit(['.', '='])
                        .next()?
                        .trim_matches([' ', '"', '\'']),
                };
                let word = match word {
                    "int" => "int64",
                    "float" => "float64",
                    word => word,
                };
                let element = Type {
                    words: vec![word],
                    ..Type::default()
                };
                let array = self.memory.new_object(None);
                let is_known = matches!(self.meaning(&element), Meaning::Number(_));
                self.memory.objects[array].element =
                    Some(if is_known { element } else { Type::opaque() });
                return Some(Value::Object(array));
            }
            // `UINT64_C(1)` only adds a suffix.
            (
                _,
                [
                    Node {
                        syntax: Syntax::Number(digits),
                        ..
                    },
                ],
            ) if let Some(kind) = lower.strip_suffix("_c").and_then(Kind::sized) => {
                let value = literal::read(digits, self.rules)?.written?;
                let kind = [kind, Kind::U64]
                    .into_iter()
                    .find(|kind| kind.bits() >= Some(32) && kind.holds(&value))
                    .filter(|_| kind.bits() >= Some(32))
                    .unwrap_or(Kind::I32);
                return Some(Value::Number(self.steps.integer(value, kind, span)));
            }
            _ => {}
        }
        if let ([operand], Grammar::Pascal) = (nodes, self.rules.grammar)
            && let Some(kind) = self.conversion(name, &lower)
        {
            let value = self.evaluate_for(operand, Some(kind));
            return Some(Value::Number(self.convert(&value, kind, span)));
        }
        let arguments = self.arguments(nodes);
        let values = Vec::from_iter(arguments.iter().map(|argument| argument.value.clone()));
        let value = match (
            target
                .filter(|_| name == "from")
                .or_else(|| self.conversion(name, &lower)),
            &values[..],
        ) {
            (Some(kind), [value]) => Some(Value::Number(self.convert(value, kind, span))),
            _ if library.starts_with("bit") && self.rules.grammar == Grammar::Lua => {
                self.lua_bits(&lower, &values, library == "bit", span)
            }
            _ if self.rules.grammar == Grammar::Fortran => self.intrinsic(&lower, &values, span),
            _ => None,
        };
        Some(
            value
                .or_else(|| self.function_on(&lower, library, &values, span))
                .unwrap_or_else(|| self.unknown_call(&arguments, span)),
        )
    }

    /// The type that a call of `name` converts to.
    fn conversion(&mut self, name: &'a str, lower: &str) -> Option<Kind> {
        match (self.rules.grammar, lower) {
            (Grammar::Python | Grammar::Formula, "int" | "long") => Some(Kind::Big),
            (Grammar::Python | Grammar::Formula, "float") => Some(Kind::F64),
            (Grammar::Python, _) => self
                .rules
                .named_type(lower.trim_start_matches("c_"))
                .filter(|_| lower.ends_with(char::is_numeric) || lower.starts_with("c_")),
            (Grammar::Fortran, _) | (Grammar::Pascal, "int") => None,
            (_, "bigint") | (_, "valueof") if !self.rules.is(Language::Kotlin) => Some(Kind::Big),
            (_, "number") if self.rules.is_script() => Some(Kind::F64),
            (_, "__int2float_rn" | "__uint2float_rn" | "convert_float") => Some(Kind::F32),
            (_, "intval") => Some(Kind::I64),
            (_, "floatval" | "doubleval") => Some(Kind::F64),
            _ if self.rules.is_static
                && let Meaning::Number(kind) = self.meaning(&Type {
                    words: vec![name],
                    ..Type::default()
                }) =>
            {
                Some(kind)
            }
            _ => None,
        }
    }

    pub(super) fn type_limit(&mut self, kind: &Type<'a>, end: &str, span: Span) -> Option<Value> {
        let Meaning::Number(kind @ Kind::Int { .. }) = self.meaning(kind) else {
            return None;
        };
        let limit = kind.limits()?[["min", "max"].iter().position(|known| *known == end)?].clone();
        Some(Value::Number(self.steps.integer(limit, kind, span)))
    }

    /// The float that a library's function computes in, for these arguments.
    fn float_type(&self, steps: &[usize], name: &str, library: &str) -> Kind {
        let keeps_single = !matches!(self.rules.language, Some(Language::C | Language::Java))
            && (library != "math" || self.rules.is(Language::Kotlin))
            && steps.iter().all(|&step| self.steps.kind(step) == Kind::F32);
        if keeps_single
            || library == "mathf"
            || name.ends_with('f')
            || self.rules.float == Kind::F32
                && steps.iter().all(|&step| self.steps.kind(step) != Kind::F64)
        {
            Kind::F32
        } else {
            Kind::F64
        }
    }

    fn function_on(
        &mut self,
        name: &str,
        library: &str,
        values: &[Value],
        span: Span,
    ) -> Option<Value> {
        match (name, values) {
            ("unchecked" | "wrapping" | "some" | "ok" | "tointeger" | "tonumber", [value]) => {
                return Some(value.clone());
            }
            (_, [Value::Pointer(cell), rest @ ..]) if library == "atomic" => {
                let method = name.trim_end_matches(char::is_numeric);
                let method = method.trim_end_matches("uint").trim_end_matches("int");
                let target = self.outline.text[span.range()]
                    .find('&')
                    .map_or(span, |at| {
                        let start = span.start as usize + at + 1;
                        let length = self.outline.text[start..].find([',', ')']).unwrap_or(0);
                        Span::new(start..start + length)
                    });
                return self.atomically(*cell, method, rest, span, target);
            }
            ("new", [value]) if !library.is_empty() => return Some(value.clone()),
            ("setmetatable", [Value::Object(object), table]) => {
                let class = if let Value::Object(table) = table {
                    self.memory.objects[*table].class
                } else {
                    None
                };
                self.memory.objects[*object].class = class.or(self.class());
                return Some(values[0].clone());
            }
            ("divmod", [left, right]) => {
                let pair = [Binary::FloorDivide, Binary::FloorRemainder]
                    .map(|operator| self.binary(operator, left, right, span));
                return Some(self.tuple(pair));
            }
            _ if !values
                .iter()
                .all(|value| matches!(value, Value::Number(_) | Value::Loose { .. })) =>
            {
                return None;
            }
            (
                "abs" | "fabs" | "fabsf" | "labs" | "llabs" | "iabs" | "dabs" | "absolutevalue",
                [value],
            ) => return Some(self.absolute(name, value, span)),
            ("min" | "max" | "fmin" | "fmax", [left, right]) => {
                let is_less = self.binary(Binary::Less, left, right, span);
                let is_less = self.number(&is_less, span);
                return Some(if name.ends_with("min") {
                    self.choose(is_less, left, right, span)
                } else {
                    self.choose(is_less, right, left, span)
                });
            }
            (_, [left, right])
                if name != "remainder"
                    && let Some(operator) = operator(name) =>
            {
                return Some(self.binary(operator, left, right, span));
            }
            _ => {}
        }
        let steps = Vec::from_iter(values.iter().map(|value| self.number(value, span)));
        let float = self.float_type(&steps, name, library);
        let are_integers = steps.iter().all(|&step| !self.steps.kind(step).is_float());
        let grammar = self.rules.grammar;
        Some(Value::Number(match (name, &steps[..]) {
            ("imul", &[left, right]) => {
                let product = self.typed(Op::Multiply, left, right, Kind::I32, span);
                return Some(self.as_number(product, span));
            }
            ("asuintn" | "asintn", &[bits, value]) => {
                let bits = self
                    .steps
                    .whole(bits)?
                    .to_u8()
                    .filter(|bits| (2..=128).contains(bits))?;
                let wrapped = self.convert(
                    &Value::Number(value),
                    Kind::Int {
                        bits,
                        is_signed: name == "asintn",
                    },
                    span,
                );
                self.convert(&Value::Number(wrapped), Kind::Big, span)
            }
            ("pow" | "power", &[base, exponent])
                if library.is_empty() && matches!(grammar, Grammar::Python | Grammar::Formula)
                    || self.rules.is(Language::Php) =>
            {
                self.arithmetic(Binary::Power, base, exponent, span)
            }
            ("pow" | "powf" | "power", &[base, exponent]) => {
                self.power(base, exponent, float, span)
            }
            ("ldexp" | "ldexpf" | "scalbn" | "scalb", &[value, exponent]) => {
                let two = self.steps.integer(2, float, span);
                let scale = self.power(two, exponent, float, span);
                self.typed(Op::Multiply, value, scale, float, span)
            }
            ("fmod", &[left, right]) if grammar == Grammar::Lua && are_integers => {
                self.arithmetic(Binary::TruncatedRemainder, left, right, span)
            }
            ("mod", &[left, right]) if self.rules.is(Language::Glsl) => {
                self.remainder_by_floor(left, right, float, span)
            }
            ("mod", &[left, right]) if matches!(grammar, Grammar::Formula | Grammar::Python) => {
                self.arithmetic(Binary::FloorRemainder, left, right, span)
            }
            ("fmod" | "fmodf" | "mod", &[left, right])
                if name != "mod" || self.rules.is(Language::Go) =>
            {
                self.typed(Op::Remainder, left, right, float, span)
            }
            ("floor" | "trunc", &[value])
                if are_integers
                    && matches!(grammar, Grammar::Python | Grammar::Lua | Grammar::Formula) =>
            {
                value
            }
            ("floor" | "floorf" | "trunc" | "truncf" | "truncate" | "parseint", &[value]) => {
                let value = self.convert(&Value::Number(value), float, span);
                let rounded = self.steps.push(
                    if name.starts_with('f') {
                        Op::Floor
                    } else {
                        Op::Truncate
                    },
                    &[value],
                    float,
                    span,
                );
                match self.rules.language {
                    Some(Language::Python | Language::Lua) | None => {
                        self.convert(&Value::Number(rounded), self.rules.undeclared, span)
                    }
                    Some(Language::Pascal) => {
                        self.convert(&Value::Number(rounded), Kind::I64, span)
                    }
                    _ => rounded,
                }
            }
            ("int", &[value]) if grammar == Grammar::Pascal => {
                let value = self.convert(&Value::Number(value), Kind::F64, span);
                self.steps.push(Op::Truncate, &[value], Kind::F64, span)
            }
            ("fract" | "frac", &[value]) => self.fraction(
                value,
                if grammar == Grammar::Pascal {
                    Op::Truncate
                } else {
                    Op::Floor
                },
                span,
            ),
            ("fround", &[value]) => {
                let single = self.convert(&Value::Number(value), Kind::F32, span);
                self.convert(&Value::Number(single), Kind::F64, span)
            }
            ("tounsignedlong", &[value]) => {
                let unsigned = self.convert(&Value::Number(value), Kind::U32, span);
                self.convert(&Value::Number(unsigned), Kind::I64, span)
            }
            _ => return self.unsigned_function((library, name), &steps, span),
        }))
    }

    pub(super) fn fraction(&mut self, value: usize, rounding: Op, span: Span) -> usize {
        let kind = self.steps.kind(value);
        let whole = self.steps.push(rounding, &[value], kind, span);
        self.typed(Op::Subtract, value, whole, kind, span)
    }

    pub(super) fn absolute(&mut self, name: &str, value: &Value, span: Span) -> Value {
        let value = match name {
            "abs" if self.rules.is(Language::C) => {
                Value::Number(self.convert(value, Kind::I32, span))
            }
            "labs" | "llabs" => Value::Number(self.convert(value, Kind::I64, span)),
            "fabs" => Value::Number(self.convert(value, Kind::F64, span)),
            _ => value.clone(),
        };
        let zero = Value::Number(self.steps.integer(0, self.plain_integer(), span));
        let (is_negative, opposite) = (
            self.binary(Binary::Less, &value, &zero, span),
            self.unary(Unary::Negate, &value, span),
        );
        let is_negative = self.number(&is_negative, span);
        self.choose(is_negative, &opposite, &value, span)
    }
}
