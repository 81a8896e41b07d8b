//! The fields of objects, which get their cells when they are first used.

use super::memory::{GLOBAL, Key, Value};
use super::types::Meaning;
use super::{Lowerer, Reason};
use crate::input::code::outline::field_name;
use crate::input::code::rules::Grammar;
use crate::input::code::syntax::{Node, Syntax};
use crate::program::Span;

impl<'a> Lowerer<'a> {
    /// The declaration of a field, and the class that has it.
    fn field_declaration(&self, object: usize, key: Key) -> Option<(&'a str, &'a Node<'a>)> {
        let name = match key {
            Key::Name(name) => name,
            Key::Position(_) => return None,
        };
        let within = |class| {
            self.outline.lineage(class).find_map(|(class, outline)| {
                Some((
                    class,
                    outline.fields.iter().find(|(field, _)| *field == name)?.1,
                ))
            })
        };
        self.memory.objects[object].class.and_then(within)
    }

    /// The cell of a field or an element, which is made on first use.
    pub(super) fn field(&mut self, object: usize, key: Key<'a>, span: Span) -> usize {
        if let Some(cell) = self.memory.existing_field(object, key) {
            return cell;
        }
        let (class, declared) = (
            self.memory.objects[object].class,
            self.field_declaration(object, key),
        );
        let is_shared =
            |node: &Node| !matches!(&node.syntax, Syntax::Declare(field) if !field.is_static);
        let holder = match (declared, class, key) {
            (Some((class, node)), ..) if is_shared(node) => Some(self.class_object(class)),
            (None, Some(class), _) if self.rules.grammar == Grammar::Lua => {
                self.variable(class, span);
                self.class_objects
                    .get(class)
                    .copied()
                    .filter(|&table| self.memory.existing_field(table, key).is_some())
            }
            // A method that was pasted with its fields, but without its class.
            (None, Some(""), Key::Name(name)) => {
                let spelt = self
                    .outline
                    .globals
                    .keys()
                    .copied()
                    .find(|global| field_name(global) == name);
                if let Some(cell) = spelt.and_then(|name| self.global(name)) {
                    return cell;
                }
                None
            }
            _ => None,
        };
        if let Some(holder) = holder.filter(|&holder| holder != object) {
            return self.field(holder, key, span);
        }
        // The cell exists before its initialiser runs, which may mention it.
        let value = self.unknown(Reason::Undefined, span, &[]);
        let cell = self.memory.new_cell(value, None, span);
        self.memory.objects[object].fields.push((key, cell));
        let is_lasting = self.memory.objects[object].is_lasting;
        let (made, has_value) = self.lasting(|lowerer| {
            lowerer.memory.is_in_call = !is_lasting;
            lowerer.scope = lowerer.memory.new_scope(Some(GLOBAL));
            (
                lowerer.memory.scopes[lowerer.scope].this,
                lowerer.memory.scopes[lowerer.scope].class,
            ) = (Some(Value::Object(object)), class);
            lowerer.field_cell(object, declared.map(|(_, node)| node), span)
        });
        self.memory.cells[cell] = self.memory.cells[made].clone();
        match (self.memory.objects[object].spoilt_by, key) {
            (Some(span), _) => {
                self.memory.cells[cell].value = self.unknown(Reason::Index, span, &[])
            }
            (_, Key::Name(name)) if !has_value => self.adopt_constant(cell, name),
            _ => {}
        }
        cell
    }

    /// A cell like the field's, and whether the field has an initialiser.
    fn field_cell(
        &mut self,
        object: usize,
        declared: Option<&'a Node<'a>>,
        span: Span,
    ) -> (usize, bool) {
        match declared.map(|node| &node.syntax) {
            Some(Syntax::Declare(field)) => (self.initialised(field), field.value.is_some()),
            Some(Syntax::Assign(_, target, value)) => {
                // Python's class body sees the names before it.
                let class = self.class().unwrap_or_default();
                for (name, node) in self
                    .outline
                    .lineage(class)
                    .flat_map(|(_, outline)| &outline.fields)
                {
                    let mut is_used = false;
                    value.walk(&mut |inner| {
                        is_used |= matches!(inner.syntax, Syntax::Name(used) if used == *name)
                    });
                    if is_used && node.span < target.span {
                        let cell = self.field(object, Key::Name(name), span);
                        self.memory.scopes[self.scope].cells.insert(name, cell);
                    }
                }
                let value = self.evaluate(value);
                (self.memory.new_cell(value, None, target.span), true)
            }
            _ => {
                let element = self.memory.objects[object]
                    .element
                    .clone()
                    .filter(|element| {
                        matches!(
                            self.meaning(element),
                            Meaning::Number(_) | Meaning::Class(_)
                        ) || self.is_opaque(element)
                    });
                let cell = self.unassigned(&element.clone().unwrap_or_default(), span);
                self.memory.cells[cell].is_undefined = element.is_none();
                (cell, false)
            }
        }
    }
}
