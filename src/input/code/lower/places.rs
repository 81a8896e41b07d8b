//! Finding and reading variables, fields, elements and what pointers point to.

use num_traits::ToPrimitive;

use super::memory::{GLOBAL, Key, Value};
use super::types::Meaning;
use super::{Lowerer, Reason};
use crate::input::code::literal;
use crate::input::code::outline::{field_name, root};
use crate::input::code::rules::Grammar;
use crate::input::code::syntax::{Binary, Node, Syntax, Type, Unary};
use crate::program::{Language, Span};

/// How the calls start that make an array whose elements are not the language's plain numbers.
const TYPED_ARRAYS: [&str; 14] = [
    "np.",
    "numpy.",
    "jnp.",
    "cp.",
    "torch.",
    "array.",
    "array(",
    "bytearray",
    "ffi.",
    "uint",
    "int",
    "float",
    "biguint",
    "bigint64",
];

/// `Math.imul` or `std::fmod` as text, with dots or colons as they are written.
pub(super) fn path(node: &Node, joiner: &str) -> Option<String> {
    match &node.syntax {
        Syntax::Name(name) => Some((*name).to_owned()),
        Syntax::Member(inner, name) => Some(format!("{}{joiner}{name}", path(inner, joiner)?)),
        _ => None,
    }
}

impl<'a> Lowerer<'a> {
    /// The cell that `node` names, if it names one.
    pub(super) fn place(&mut self, node: &'a Node<'a>) -> Option<usize> {
        let span = node.span;
        match &node.syntax {
            Syntax::Name(name) if matches!(*name, "this" | "$this" | "self") => {
                self.variable(name, span)
            }
            Syntax::Name(name) => Some(self.cell(name, span)),
            Syntax::Member(holder, name) => {
                // Rust's `Wrapping(x).0` and Python's `c_uint32(x).value` are x.
                if matches!(*name, "0" | "value")
                    && let Some(cell) = self.number_cell(holder)
                {
                    return Some(cell);
                }
                let object = self.object(holder)?;
                Some(self.field(object, Key::Name(field_name(name)), span))
            }
            Syntax::Index(holder, index) => self.element(holder, index, span),
            Syntax::Call(holder, indices)
                if self.rules.grammar == Grammar::Fortran && indices.len() == 1 =>
            {
                self.element(holder, &indices[0], span)
            }
            Syntax::Unary(Unary::Dereference, pointer) => match self.evaluate(pointer) {
                Value::Pointer(cell) => Some(cell),
                Value::Object(object) if self.memory.objects[object].element.is_none() => {
                    Some(self.memory.temporary(Value::Object(object)))
                }
                Value::Object(object) => Some(self.field(object, Key::Position(0), span)),
                _ => self
                    .object(pointer)
                    .map(|object| self.field(object, Key::Position(0), span)),
            },
            _ => None,
        }
    }

    /// The cell of `node`, if that is a variable which is declared to hold a number.
    fn number_cell(&mut self, node: &'a Node<'a>) -> Option<usize> {
        let is_plain = matches!(node.syntax, Syntax::Name(_) | Syntax::Member(..));
        let cell = is_plain.then(|| self.place(node)).flatten()?;
        self.memory.cells[cell]
            .kind
            .is_some_and(|kind| kind.bits().is_some() && kind != self.rules.undeclared)
            .then_some(cell)
    }

    /// The object that `node` stands for. A variable of which nothing is known becomes one.
    pub(super) fn object(&mut self, node: &'a Node<'a>) -> Option<usize> {
        let is_place = match &node.syntax {
            Syntax::Name(name) => {
                self.variable(name, node.span).is_some() || self.is_foreign(name, node.span)
            }
            Syntax::Member(..) | Syntax::Index(..) | Syntax::Unary(Unary::Dereference, _) => true,
            _ => false,
        };
        let mut cell = match is_place {
            true => self.place(node)?,
            false => {
                let value = self.evaluate(node);
                self.memory.temporary(value)
            }
        };
        if let Value::Pointer(target) = self.memory.read(cell) {
            cell = target;
        }
        match self.memory.read(cell) {
            Value::Object(object) => Some(object),
            Value::Number(step)
                if is_place
                    && self.steps.cause(step).is_some_and(|cause| {
                        matches!(
                            cause.reason,
                            Reason::Undefined | Reason::Argument | Reason::Call
                        )
                    }) =>
            {
                let object = self.memory.new_object(None);
                self.memory.objects[object].is_lasting = self.memory.cells[cell].is_lasting;
                // An array from a library has a type of its own.
                let maker =
                    self.outline.text[self.steps.all[step].span.range()].to_ascii_lowercase();
                let is_typed = !self.rules.is_static
                    && maker.contains('(')
                    && TYPED_ARRAYS.iter().any(|start| maker.starts_with(start));
                self.memory.objects[object].element = is_typed.then(Type::opaque);
                // Every copy of the unknown value is this one object. The search for them is work too.
                self.spend(self.memory.cells.len() as u32 / 32);
                for (index, other) in self
                    .memory
                    .cells
                    .iter_mut()
                    .enumerate()
                    .filter(|(_, other)| other.value == Value::Number(step))
                {
                    self.memory.objects[object].is_lasting |= other.is_lasting && index != cell;
                    other.value = Value::Object(object);
                }
                Some(object)
            }
            _ => None,
        }
    }

    /// The k of an index `i + k`, for the counter of the loop whose pass is being traced.
    fn offset(&self, index: &Node) -> Option<i64> {
        let is_counter =
            |node: &Node| matches!(node.syntax, Syntax::Name(name) if Some(name) == self.counter);
        match &index.syntax {
            Syntax::Binary(operator @ (Binary::Add | Binary::Subtract), counter, distance)
                if is_counter(counter) =>
            {
                let Syntax::Number(digits) = distance.syntax else {
                    return None;
                };
                Some(
                    i64::from(digits.parse::<u8>().ok()?)
                        * if *operator == Binary::Add { 1 } else { -1 },
                )
            }
            _ => is_counter(index).then_some(0),
        }
    }

    pub(super) fn element(
        &mut self,
        holder: &'a Node<'a>,
        index: &'a Node<'a>,
        span: Span,
    ) -> Option<usize> {
        if let Syntax::Name(name) = holder.syntax
            && let Some(Value::Pointer(cell)) =
                self.variable(name, span).map(|cell| self.memory.read(cell))
            && matches!(index.syntax, Syntax::Number("0"))
        {
            return Some(cell);
        }
        let object = self.object(holder);
        if let Some((object, offset)) = object.zip(self.offset(index)) {
            return Some(self.sliding_element(object, offset, span));
        }
        let key = match (self.evaluate(index), &index.syntax) {
            (_, Syntax::Data) => {
                Key::Name(self.outline.text[index.span.range()].trim_matches(['"', '\'']))
            }
            (Value::Number(step), _) => Key::Position(self.steps.whole(step)?.to_i64()?),
            _ => return None,
        };
        // Python counts from the end, which is known only for a list that grows in the traced loop.
        match key {
            Key::Position(back @ ..0) => {
                Some(self.sliding_element(object.filter(|_| self.counter.is_some())?, back, span))
            }
            _ => Some(self.field(object?, key, span)),
        }
    }

    /// The cell of `x[i + offset]`, for a loop that fills x from its earlier elements.
    pub(super) fn sliding_element(&mut self, object: usize, offset: i64, span: Span) -> usize {
        if let Some(&(.., cell)) = self
            .elements
            .iter()
            .find(|known| (known.0, known.1) == (object, offset))
        {
            return cell;
        }
        let (kind, fields) = (
            self.memory.objects[object]
                .element
                .clone()
                .unwrap_or_default(),
            &self.memory.objects[object].fields,
        );
        // An array with one element so far holds the seed.
        let seed = match fields[..] {
            [(Key::Position(_), only)] => Some(self.memory.read(only)),
            _ => None,
        };
        let cell = self.lasting(|lowerer| lowerer.blank_cell(&kind, Reason::Item, span));
        if let Some(seed) = seed {
            self.memory.cells[cell].value = seed;
        }
        self.elements.push((object, offset, cell));
        cell
    }

    /// The value of a name, a field, an element, or what a pointer points to.
    pub(super) fn load(&mut self, node: &'a Node<'a>) -> Value {
        let span = node.span;
        let value = match &node.syntax {
            Syntax::Name(name) if self.is_result(name) => {
                return self.memory.read(self.result_cell());
            }
            Syntax::Name(name) => self.named(name, span),
            Syntax::Member(holder, name) if let Some(value) = self.member(node, holder, name) => {
                value
            }
            _ => match self.place(node) {
                Some(cell) => self.memory.read(cell),
                None => {
                    let reason = match &node.syntax {
                        Syntax::Index(_, index) if matches!(index.syntax, Syntax::Number(_)) => {
                            Reason::Data
                        }
                        Syntax::Index(..) => Reason::Index,
                        _ => Reason::Undefined,
                    };
                    return self.unknown(reason, span, &[]);
                }
            },
        };
        // Pascal calls a function without parentheses, and C# a property.
        let is_called = self.rules.grammar == Grammar::Pascal || self.rules.is(Language::CSharp);
        match value {
            Value::Closure(closure) if is_called => self.invoke(closure, Vec::new(), span),
            value => value,
        }
    }

    /// A member that is no field: a library's constant, a method, or the value inside a wrapper.
    fn member(&mut self, node: &'a Node<'a>, holder: &'a Node<'a>, name: &'a str) -> Option<Value> {
        if root(holder).is_some_and(|first| self.is_foreign(first, node.span)) {
            let limit = [".", "::"]
                .iter()
                .find_map(|joiner| literal::limit(&path(node, joiner)?, self.rules));
            return limit
                .map(|(kind, value)| Value::Number(self.steps.constant(value, kind, node.span)));
        }
        if !matches!(holder.syntax, Syntax::Name(_)) && root(holder).is_none() {
            return Some(match self.evaluate(holder) {
                Value::Object(object) => {
                    let cell = self.field(object, Key::Name(name), node.span);
                    self.memory.read(cell)
                }
                value @ Value::Number(_) if name == "0" => value,
                value @ Value::Number(_) if name == "value" => {
                    Value::Number(self.convert(&value, self.rules.undeclared, node.span))
                }
                _ => self.unknown(Reason::Undefined, node.span, &[]),
            });
        }
        let Syntax::Name(first) = holder.syntax else {
            return None;
        };
        let Value::Object(object) = self.named(first, holder.span) else {
            return None;
        };
        self.method(object, name)
    }

    pub(super) fn method(&mut self, object: usize, name: &'a str) -> Option<Value> {
        let class = self.memory.objects[object].class.filter(|_| {
            self.memory
                .existing_field(object, Key::Name(name))
                .is_none()
        })?;
        let mut overloads = self.outline.methods(class, name);
        if overloads.is_empty() && class.is_empty() {
            overloads = self.outline.functions.get(name)?.clone();
        }
        (!overloads.is_empty()).then(|| {
            self.memory
                .new_closure(overloads, GLOBAL, Some(Value::Object(object)))
        })
    }

    pub(super) fn address(&mut self, node: &'a Node<'a>) -> Value {
        match self.place(node).map(|cell| (cell, self.memory.read(cell))) {
            Some((_, object @ Value::Object(_))) => object,
            Some((cell, _)) => Value::Pointer(cell),
            None => self.evaluate(node),
        }
    }

    /// A list in braces or brackets. `declared` is the type of the variable that it initialises.
    pub(super) fn list(
        &mut self,
        name: &'a str,
        declared: Option<&Type<'a>>,
        items: &'a [Node<'a>],
        span: Span,
    ) -> Value {
        let kind = declared.cloned().unwrap_or(Type {
            words: Vec::from_iter(Some(name).filter(|name| !name.is_empty())),
            ..Type::default()
        });
        let meaning = self.meaning(&kind);
        let class = match (meaning, items) {
            (Meaning::Number(_) | Meaning::Undefined { .. }, [only])
                if !matches!(only.syntax, Syntax::Named(..)) && !self.rules.is(Language::Go) =>
            {
                let value = self.evaluate(only);
                return self.converted_to(value, &kind, span);
            }
            (Meaning::Number(kind), []) => return Value::Number(self.steps.integer(0, kind, span)),
            (Meaning::Class(class), _)
                if self.rules.grammar == Grammar::TypeFirst
                    && !self.constructors(class).is_empty() =>
            {
                let arguments = self.arguments(items);
                return self.construction(class, Some(arguments));
            }
            (Meaning::Class(class), _) => Some(class),
            _ => None,
        };
        let object = self.memory.new_object(class);
        self.memory.objects[object].element =
            (meaning == Meaning::Indirect).then(|| self.element_type(&kind));
        let fields = class
            .and_then(|class| self.outline.classes.get(class))
            .map_or(&[][..], |outline| &outline.fields);
        let first = usize::from(matches!(
            self.rules.grammar,
            Grammar::Lua | Grammar::Fortran
        ));
        for (position, item) in items.iter().enumerate() {
            let key = match (&item.syntax, fields.get(position)) {
                (Syntax::Named(name, _), _) | (_, Some((name, _))) => Key::Name(name),
                _ => Key::Position((first + position) as i64),
            };
            let value = self.evaluate(item);
            if let Value::Closure(closure) = value
                && self
                    .memory
                    .chain(self.scope)
                    .all(|(_, scope)| scope.this.is_none())
            {
                self.memory.closures[closure].this = Some(Value::Object(object));
            }
            let cell = match class.is_some() || meaning == Meaning::Indirect {
                true => self.field(object, key, item.span),
                false => {
                    let cell = self.memory.new_cell(Value::Unset, None, item.span);
                    self.memory.objects[object].fields.push((key, cell));
                    cell
                }
            };
            self.memory.cells[cell].value = self.stored(cell, value, item.span);
        }
        Value::Object(object)
    }
}
