//! What a written type means, and what storing a value under it does.

use super::memory::{Key, Value};
use super::{Lowerer, Reason};
use crate::input::code::rules::Promotion;
use crate::input::code::syntax::{Node, Syntax, Type};
use crate::program::{Kind, Language, Span};

/// Parts of a name that suggest a float. An unknown type with one is never taken for an integer.
const FLOAT_HINTS: [&str; 9] = [
    "real", "float", "double", "scalar", "flt", "dbl", "vec", "half", "decimal",
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Meaning<'a> {
    Inferred,
    Number(Kind),
    Class(&'a str),
    /// A pointer or an array.
    Indirect,
    /// The text does not define it. It is probably an integer, unless its name says otherwise.
    Undefined {
        may_be_integer: bool,
    },
}

impl<'a> Lowerer<'a> {
    /// The definition of a type's name that is in force at the entry.
    pub(super) fn alias(&self, name: &str) -> Option<&'a Type<'a>> {
        let all = self.outline.aliases.get(name)?;
        all.iter()
            .rfind(|(span, _)| span.start <= self.focus.start)
            .or(all.first())
            .map(|(_, kind)| *kind)
    }

    /// `kind`, with the names of types replaced by their definitions.
    pub(super) fn unaliased(&self, kind: &Type<'a>) -> Type<'a> {
        let mut kind = kind.clone();
        for _ in 0..16 {
            let Some(meant) = kind.words.iter().rev().find_map(|word| {
                self.alias(word)
                    .filter(|meant| meant.words != [*word] || meant.is_pointer && !kind.is_pointer)
            }) else {
                break;
            };
            kind = Type {
                is_pointer: kind.is_pointer || meant.is_pointer,
                is_array: kind.is_array || meant.is_array,
                is_reference: kind.is_reference,
                ..meant.clone()
            };
        }
        kind
    }

    pub(super) fn meaning(&mut self, written: &Type<'a>) -> Meaning<'a> {
        let kind = self.unaliased(written);
        if kind.is_pointer || kind.is_array {
            return Meaning::Indirect;
        }
        let count = |word: &str| kind.words.iter().filter(|each| **each == word).count();
        let (longs, is_unsigned) = (count("long"), count("unsigned") > 0);
        let is_filler = |word: &&&str| matches!(**word, "unsigned" | "signed" | "int");
        let number = match kind
            .words
            .iter()
            .rev()
            .filter(|word| !is_filler(word))
            .find_map(|word| self.rules.named_type(word))
        {
            _ if count("double") > 0 && longs > 0 => {
                return Meaning::Undefined {
                    may_be_integer: false,
                };
            }
            _ if longs > 1 => Some(Kind::I64),
            found => found.or_else(|| {
                kind.words
                    .iter()
                    .find_map(|word| self.rules.named_type(word))
            }),
        };
        if let Some(number) = number {
            let sized = match kind.size {
                Some(size) => self
                    .fortran_kinds(size, self.focus)
                    .map(|kinds| kinds[usize::from(number.is_float())]),
                None => Some(
                    number
                        .bits()
                        .filter(|_| is_unsigned)
                        .map_or(number, Kind::unsigned),
                ),
            };
            return sized.map_or(
                Meaning::Undefined {
                    may_be_integer: !number.is_float(),
                },
                Meaning::Number,
            );
        }
        let class = kind.words.iter().rev().find_map(|&word| {
            if word == "Self" {
                self.class()
            } else {
                self.outline.classes.contains_key(word).then_some(word)
            }
        });
        match (class, kind.words.last()) {
            (Some(class), _) => Meaning::Class(class),
            (_, None | Some(&("void" | "auto" | "_" | "tuple"))) => Meaning::Inferred,
            (_, Some(word)) => Meaning::Undefined {
                may_be_integer: *word != Type::OPAQUE
                    && !FLOAT_HINTS
                        .iter()
                        .any(|hint| word.to_lowercase().contains(hint)),
            },
        }
    }

    /// The integer and the float of a Fortran kind, which counts bytes.
    pub(super) fn size_in_bytes(&self, size: &Value) -> Option<[Kind; 2]> {
        let Value::Number(size) = size else {
            return None;
        };
        let bytes = u8::try_from(self.steps.whole(*size)?)
            .ok()
            .filter(|bytes| [1, 2, 4, 8].contains(bytes))?;
        Some([
            Kind::signed(8 * bytes),
            if bytes == 8 { Kind::F64 } else { Kind::F32 },
        ])
    }

    /// The types that a literal's `_8` or `_dp` stands for.
    pub(super) fn fortran_kinds(&mut self, size: &'a str, span: Span) -> Option<[Kind; 2]> {
        let value = match size.parse::<u8>() {
            Ok(bytes) => Value::Number(self.steps.integer(bytes, Kind::I32, span)),
            Err(_) => match self.own_kind(size) {
                Some(node) if self.variable(size, span).is_none() => self.evaluate(node),
                _ => self.named(size, span),
            },
        };
        self.size_in_bytes(&value)
    }

    /// The value of a constant that a Fortran routine defines after the heading whose types it serves.
    fn own_kind(&self, name: &str) -> Option<&'a Node<'a>> {
        let definitions = &self.outline.definitions;
        let routine = self
            .calls
            .last()
            .map(|&last| &definitions[last])
            .or_else(|| {
                (definitions.iter()).rfind(|each| each.function.span.contains(self.focus))
            })?;
        let mut found = None;
        for statement in &routine.function.body {
            statement.walk(&mut |node| match &node.syntax {
                Syntax::Declare(constant) if constant.name == name && constant.is_constant => {
                    found = constant.value.as_ref()
                }
                _ => {}
            });
        }
        found
    }

    /// The type that a variable of this written type stores numbers in.
    pub(super) fn storage(&mut self, kind: &Type<'a>, span: Span) -> Option<Kind> {
        match self.meaning(kind) {
            Meaning::Number(kind) => Some(kind),
            Meaning::Undefined {
                may_be_integer: true,
            } if self.rules.is_static => {
                self.assumed = Some(span);
                Some(self.rules.undeclared)
            }
            _ => None,
        }
    }

    /// A cell for a variable of this written type that has no value yet.
    pub(super) fn blank_cell(&mut self, kind: &Type<'a>, reason: Reason, span: Span) -> usize {
        let (value, storage) = (self.blank(kind, reason, span), self.storage(kind, span));
        let cell = self.memory.new_cell(value, storage, span);
        self.memory.cells[cell].is_opaque = self.is_opaque(kind);
        cell
    }

    pub(super) fn is_opaque(&mut self, kind: &Type<'a>) -> bool {
        kind.words == [Type::OPAQUE]
            || self.rules.is_static
                && self.meaning(kind)
                    == Meaning::Undefined {
                        may_be_integer: false,
                    }
    }

    /// The type that a variable without a written one takes from its first value.
    pub(super) fn inferred(&self, value: &Value) -> Option<Kind> {
        let Value::Number(step) = *value else {
            return None;
        };
        match (self.steps.kind(step), self.rules.language) {
            _ if !self.rules.is_static => None,
            (Kind::Big, Some(Language::Go)) if self.steps.value(step).is_some() => Some(Kind::I64),
            (Kind::Big, Some(Language::Wgsl)) if self.steps.value(step).is_some() => {
                Some(Kind::I32)
            }
            (Kind::F64, Some(Language::Wgsl)) => Some(Kind::F32),
            // Rust takes a literal's type from later uses.
            (Kind::Big | Kind::F64, _)
                if self.rules.promotion == Promotion::Strict
                    && self.steps.value(step).is_some() =>
            {
                None
            }
            (kind, _) => Some(kind),
        }
    }

    /// `value` after a cast to `kind`, or after it is passed or returned as one.
    pub(super) fn converted_to(&mut self, value: Value, kind: &Type<'a>, span: Span) -> Value {
        match (self.meaning(kind), &value) {
            (Meaning::Number(kind), Value::Number(_) | Value::Loose { .. }) => {
                Value::Number(self.convert(&value, kind, span))
            }
            // `uint32_t{x}` and `uint32_t x(1)` are lists of one.
            (Meaning::Number(kind), Value::Object(list))
                if let [(Key::Position(_), cell)] = self.memory.objects[*list].fields[..] =>
            {
                let value = self.memory.read(cell);
                Value::Number(self.convert(&value, kind, span))
            }
            (Meaning::Undefined { may_be_integer }, Value::Number(step))
                if self.rules.is_static && self.steps.cause(*step).is_none() =>
            {
                if !may_be_integer || self.steps.kind(*step).is_float() {
                    return self.unknown(Reason::Type, span, &[*step]);
                }
                self.assumed = Some(span);
                Value::Number(self.convert(&value, self.rules.undeclared, span))
            }
            // Reading the bits of one type as another is no conversion.
            (Meaning::Indirect, Value::Pointer(cell))
                if self.pointee(kind) != self.memory.cells[*cell].kind
                    && self.pointee(kind).is_some() =>
            {
                self.spoil(
                    &value,
                    super::Cause {
                        reason: Reason::Type,
                        span,
                    },
                    None,
                );
                self.unknown(Reason::Type, span, &[])
            }
            _ => value,
        }
    }

    /// What a pointer points to, or an array's element.
    pub(super) fn element_type(&self, kind: &Type<'a>) -> Type<'a> {
        Type {
            is_pointer: false,
            is_array: false,
            is_reference: false,
            ..self.unaliased(kind)
        }
    }

    fn pointee(&mut self, kind: &Type<'a>) -> Option<Kind> {
        match self.meaning(&self.element_type(kind)) {
            Meaning::Number(kind) => Some(kind),
            _ => None,
        }
    }

    /// The value of a variable of this type that nothing has assigned to.
    pub(super) fn blank(&mut self, kind: &Type<'a>, reason: Reason, span: Span) -> Value {
        match self.meaning(kind) {
            Meaning::Class(class) => self.instance(class),
            Meaning::Indirect => {
                let (element, is_array) = (self.element_type(kind), self.unaliased(kind).is_array);
                if let (Meaning::Class(class), false) = (self.meaning(&element), is_array) {
                    return self.instance(class);
                }
                let object = self.memory.new_object(
                    kind.words
                        .last()
                        .copied()
                        .filter(|name| self.outline.classes.contains_key(name) && !is_array),
                );
                self.memory.objects[object].element = Some(element);
                Value::Object(object)
            }
            meaning => {
                let kind = if let Meaning::Number(kind) = meaning {
                    kind
                } else {
                    self.rules.undeclared
                };
                Value::Number(self.steps.unknown(super::Cause { reason, span }, &[], kind))
            }
        }
    }
}
