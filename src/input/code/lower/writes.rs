//! Assignments, and writes whose effect is not known.

use super::memory::{GLOBAL, Key, Value};
use super::{Cause, Lowerer, Reason};
use crate::input::code::outline::{field_name, root};
use crate::input::code::rules::{Grammar, Promotion};
use crate::input::code::syntax::{Binary, Node, Syntax, Unary};
use crate::program::{Kind, Language, Span};

impl<'a> Lowerer<'a> {
    /// Whether `cell` lacks its declaration, and this reading tries one type for all such variables.
    fn has_assumed_type(&self, cell: usize) -> bool {
        self.memory.cells[cell].is_undefined
            && self.memory.is_in_call
            && self.rules.is_static
            && self.rules.undeclared != Kind::Big
            && self.rules.promotion != Promotion::Strict
    }

    /// `value` in the type of `cell`.
    pub(super) fn stored(&mut self, cell: usize, value: Value, span: Span) -> Value {
        match (self.memory.cells[cell].kind, &value) {
            (_, Value::Number(step)) if self.memory.cells[cell].is_opaque => {
                self.unknown(Reason::Type, span, &[*step])
            }
            (Some(kind), Value::Number(_) | Value::Loose { .. }) => {
                Value::Number(self.convert(&value, kind, span))
            }
            (None, &Value::Number(step))
                if self.has_assumed_type(cell) && !self.steps.kind(step).is_float() =>
            {
                Value::Number(self.convert(&value, self.rules.undeclared, span))
            }
            _ => value,
        }
    }

    pub(super) fn store(&mut self, cell: usize, value: Value, span: Span, target: Span) -> Value {
        let value = self.stored(cell, value, span);
        self.memory.cells[cell].written = target;
        self.memory.write(cell, value.clone());
        value
    }

    /// The cell that an assignment to `target` writes. If that is not known, all that it might be is spoilt.
    fn target(&mut self, target: &'a Node<'a>, is_updated: bool) -> usize {
        let cell = match &target.syntax {
            Syntax::Name(name) if self.is_result(name) => Some(self.result_cell()),
            Syntax::Name(name) if !is_updated => Some(self.assigned_cell(name, target.span)),
            // A property's getter and its setter are two methods of one name.
            Syntax::Member(_, name)
                if self.rules.grammar == Grammar::Python
                    && self
                        .class()
                        .is_some_and(|class| self.outline.methods(class, name).len() > 1) =>
            {
                self.doubt = self.doubt.or(Some(Cause {
                    reason: Reason::Call,
                    span: target.span,
                }));
                self.place(target)
            }
            _ => self.place(target),
        };
        cell.unwrap_or_else(|| {
            let cause = Cause {
                reason: Reason::Index,
                span: target.span,
            };
            if let Syntax::Index(holder, _) | Syntax::Call(holder, _) = &target.syntax
                && let Some(object) = root(holder).and_then(|_| self.object(holder))
            {
                self.spoil(&Value::Object(object), cause, None);
                self.memory.objects[object].spoilt_by = Some(target.span);
            }
            let value = self.unknown(cause.reason, cause.span, &[]);
            self.memory.temporary(value)
        })
    }

    /// The type of a variable or a field that is assigned to.
    fn kind_of(&mut self, target: &'a Node<'a>) -> Option<Kind> {
        let is_plain = matches!(target.syntax, Syntax::Name(_) | Syntax::Member(..));
        let cell = is_plain.then(|| self.target(target, false))?;
        self.memory.cells[cell].kind
    }

    pub(super) fn assign(
        &mut self,
        operator: Option<Binary>,
        target: &'a Node<'a>,
        value: &'a Node<'a>,
        span: Span,
    ) -> Value {
        // PHP's `$alias = &$variable`.
        if let (Syntax::Name(name), Syntax::Unary(Unary::Address, place)) =
            (&target.syntax, &value.syntax)
            && self.rules.is(Language::Php)
            && let Some(cell) = self.place(place)
        {
            let own = self
                .memory
                .chain(self.scope)
                .find(|(_, scope)| scope.is_function)
                .map_or(GLOBAL, |(index, _)| index);
            self.memory.scopes[own].cells.insert(name, cell);
            return self.memory.read(cell);
        }
        let Some(operator) = operator else {
            let kind = self
                .rules
                .is(Language::Pascal)
                .then(|| self.kind_of(target));
            let value = self.evaluate_for(value, kind.flatten());
            return self.put(target, value, span);
        };
        let cell = self.target(target, true);
        let old = self.memory.read(cell);
        let new = match operator {
            Binary::Either | Binary::OrIfNull => self.short_circuit(operator, target, value),
            _ => {
                let value = self.evaluate(value);
                self.binary(operator, &old, &value, span)
            }
        };
        self.store(cell, new, span, target.span)
    }

    fn put(&mut self, target: &'a Node<'a>, value: Value, span: Span) -> Value {
        if let Syntax::List(_, targets) = &target.syntax {
            let first = i64::from(self.rules.grammar == Grammar::Lua);
            let part = |lowerer: &mut Self, (position, target): (i64, &'a Node<'a>)| match (
                &value,
                &target.syntax,
            ) {
                (Value::Object(object), Syntax::Named(name, _)) => {
                    Some(lowerer.field(*object, Key::Name(name), span))
                }
                (Value::Object(object), _) => {
                    Some(lowerer.field(*object, Key::Position(position), span))
                }
                _ => None,
            };
            let parts = Vec::from_iter(
                (first..)
                    .zip(targets)
                    .map(|pair| part(self, pair).map(|cell| self.memory.read(cell))),
            );
            for (target, part) in targets.iter().zip(parts) {
                let part = part.unwrap_or_else(|| self.unknown(Reason::Data, span, &[]));
                self.put(
                    if let Syntax::Named(_, inner) = &target.syntax {
                        inner
                    } else {
                        target
                    },
                    part,
                    span,
                );
            }
            return value;
        }
        let cell = self.target(target, false);
        match (&self.memory.read(cell), &value, &target.syntax) {
            // A whole struct is assigned field by field.
            (Value::Object(old), Value::Object(new), _)
                if self.rules.copies_structs && self.memory.objects[*old].element.is_none() =>
            {
                self.spoil(
                    &Value::Object(*old),
                    Cause {
                        reason: Reason::Data,
                        span,
                    },
                    None,
                );
                for (key, field) in self.memory.objects[*new].fields.clone() {
                    let own = self.field(*old, key, span);
                    self.store(own, self.memory.read(field), span, target.span);
                }
                return value;
            }
            (_, Value::Closure(closure), Syntax::Member(holder, _)) => {
                self.memory.closures[*closure].this = self.object(holder).map(Value::Object)
            }
            _ => {}
        }
        let value = self.store(cell, value, span, target.span);
        target
            .last_name()
            .into_iter()
            .for_each(|name| self.name_table(name, cell));
        value
    }

    pub(super) fn postfix(&mut self, operator: Binary, target: &'a Node<'a>, span: Span) -> Value {
        let cell = self.target(target, true);
        let (old, one) = (
            self.memory.read(cell),
            self.steps.integer(1, self.rules.literals[0][0], span),
        );
        let new = self.binary(operator, &old, &Value::Number(one), span);
        self.store(cell, new, span, target.span);
        old
    }

    /// Makes unknown every number that can be reached through `value`, or only the fields in `names`.
    pub(super) fn spoil(&mut self, value: &Value, cause: Cause, names: Option<&[&'a str]>) {
        let (mut values, mut seen) = (vec![value.clone()], Vec::new());
        while let Some(value) = values.pop() {
            let cells = match value {
                Value::Pointer(cell) => vec![cell],
                Value::Object(object) => {
                    let is_named = |key: &Key| match (key, names) {
                        (Key::Name(name), Some(names)) => {
                            names.iter().any(|each| field_name(each) == *name)
                        }
                        _ => true,
                    };
                    self.memory.objects[object]
                        .fields
                        .iter()
                        .filter(|(key, _)| is_named(key))
                        .map(|(_, cell)| *cell)
                        .collect()
                }
                _ => Vec::new(),
            };
            for cell in cells {
                if seen.contains(&cell) || self.memory.cells[cell].is_constant {
                    continue;
                }
                seen.push(cell);
                match self.memory.read(cell) {
                    old @ (Value::Number(_) | Value::Loose { .. } | Value::Unset) => {
                        let old = self.number(&old, cause.span);
                        let unknown = self.steps.unknown(cause, &[old], self.steps.kind(old));
                        self.memory.write(cell, Value::Number(unknown));
                    }
                    inner => values.push(inner),
                }
            }
        }
    }
}
