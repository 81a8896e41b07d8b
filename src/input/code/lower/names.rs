//! What a name stands for. Globals and fields get their cells when they are first used.

use super::memory::{GLOBAL, Key, Value};
use super::types::Meaning;
use super::{Lowerer, Reason};
use crate::input::code::literal;
use crate::input::code::outline::{Located, field_name};
use crate::input::code::rules::Grammar;
use crate::input::code::syntax::{Declaration, Syntax, Type, Unary};
use crate::program::{Kind, Language, Span};

impl<'a> Lowerer<'a> {
    pub(super) fn class(&self) -> Option<&'a str> {
        self.memory
            .chain(self.scope)
            .find_map(|(_, scope)| scope.class)
    }

    /// The object of the method being run. A method that was pasted alone gets one with no class.
    pub(super) fn this(&mut self) -> Value {
        let given = self
            .memory
            .chain(self.scope)
            .find_map(|(_, scope)| scope.this.clone());
        given.unwrap_or_else(|| Value::Object(self.class_object(self.class().unwrap_or(""))))
    }

    pub(super) fn class_object(&mut self, class: &'a str) -> usize {
        if let Some(&object) = self.class_objects.get(class) {
            return object;
        }
        let object = self.memory.new_object(Some(class));
        self.memory.objects[object].is_lasting = true;
        self.class_objects.insert(class, object);
        if class.is_empty() {
            self.lasting(|lowerer| lowerer.construct(object, class, None));
        }
        object
    }

    /// Runs `define` as if before the traced call: at the top level, and never undone.
    pub(super) fn lasting<T>(&mut self, define: impl FnOnce(&mut Self) -> T) -> T {
        let (mark, first, no) = (
            self.memory.mark(),
            self.memory.cells.len(),
            Value::Number(self.steps.flag(false)),
        );
        let flow = self.memory.new_flow(&no);
        let saved = (
            self.scope,
            self.flow,
            self.memory.is_in_call,
            self.redeclares,
            self.counter.take(),
            self.wanted_loop.take(),
        );
        (
            self.scope,
            self.flow,
            self.memory.is_in_call,
            self.redeclares,
        ) = (GLOBAL, flow, false, false);
        let defined = define(self);
        (
            self.scope,
            self.flow,
            self.memory.is_in_call,
            self.redeclares,
            self.counter,
            self.wanted_loop,
        ) = saved;
        self.memory.settle(mark, first);
        defined
    }

    /// Runs a statement of the top level, unless it has run.
    pub(super) fn run_statement(&mut self, index: usize) {
        if !self.has_run.contains(&index) {
            self.has_run.push(index);
            self.evaluate(self.outline.statements[index]);
        }
    }

    pub(super) fn global(&mut self, name: &'a str) -> Option<usize> {
        if !self.memory.scopes[GLOBAL].cells.contains_key(name) {
            let mut statements = self.outline.globals.get(name)?.clone();
            statements.retain(|&index| index < self.horizon);
            // Two templates or namespaces may each declare the name.
            let declares = |index: &usize| match &self.outline.statements[*index].syntax {
                Syntax::Declare(declaration) => declaration.value.is_some(),
                _ => false,
            };
            let declarations = Vec::from_iter(statements.iter().copied().filter(declares));
            if self.rules.is_static && !declarations.is_empty() {
                let chosen = declarations
                    .iter()
                    .rfind(|&&index| self.outline.statements[index].span.start <= self.focus.start)
                    .unwrap_or(&declarations[0]);
                statements.retain(|index| {
                    index == chosen
                        || matches!(self.outline.statements[*index].syntax, Syntax::Assign(..))
                });
            }
            self.lasting(|lowerer| {
                statements
                    .into_iter()
                    .take(64)
                    .for_each(|index| lowerer.run_statement(index))
            });
        }
        self.memory.scopes[GLOBAL].cells.get(name).copied()
    }

    /// The cell of a variable that the text defines.
    pub(super) fn variable(&mut self, name: &'a str, span: Span) -> Option<usize> {
        for (index, scope) in self.memory.chain(self.scope) {
            match scope.cells.get(name) {
                Some(&cell) if index != GLOBAL => return Some(cell),
                _ => {}
            }
        }
        if self.rules.has_implicit_this
            && let Some(class) = self.class()
        {
            let has_field = |class| {
                self.outline
                    .lineage(class)
                    .any(|(_, outline)| outline.fields.iter().any(|(field, _)| *field == name))
            };
            if has_field(class)
                && let Value::Object(object) = self.this()
            {
                return Some(self.field(object, Key::Name(name), span));
            }
            // An inner class sees the constants of the class around it.
            let mut holders = self
                .outline
                .classes
                .keys()
                .copied()
                .filter(|&class| has_field(class));
            if let (Some(holder), None, false) = (
                holders.next(),
                holders.next(),
                self.outline.globals.contains_key(name),
            ) {
                let object = self.class_object(holder);
                return Some(self.field(object, Key::Name(name), span));
            }
        }
        self.global(name)
    }

    /// The cell that `name` stands for, which is made if the text does not define it.
    pub(super) fn cell(&mut self, name: &'a str, span: Span) -> usize {
        if let Some(cell) = self.variable(name, span) {
            return cell;
        }
        let cell = self.lasting(|lowerer| lowerer.unassigned(&Type::default(), span));
        self.memory.cells[cell].is_undefined = true;
        self.memory.scopes[GLOBAL].cells.insert(name, cell);
        self.adopt_constant(cell, field_name(name));
        cell
    }

    /// The cell that an assignment to `name` writes. In Python and PHP it is the function's own.
    pub(super) fn assigned_cell(&mut self, name: &'a str, span: Span) -> usize {
        let function = self
            .memory
            .chain(self.scope)
            .find(|(_, scope)| scope.is_function)
            .map(|(index, _)| index);
        if self.rules.grammar == Grammar::Python || self.rules.is(Language::Php) {
            let own = self
                .memory
                .chain(self.scope)
                .take_while(|(index, _)| Some(*index) >= function)
                .find_map(|(_, scope)| scope.cells.get(name).copied());
            if let (None, Some(function)) = (own, function) {
                let cell = self.memory.new_cell(Value::Unset, None, span);
                self.memory.scopes[function].cells.insert(name, cell);
                return cell;
            }
        }
        self.cell(name, span)
    }

    /// `global name`, or `nonlocal name`.
    pub(super) fn share(&mut self, name: &'a str, span: Span) -> Value {
        let own = self.scope;
        self.scope = self.memory.scopes[own].parent.unwrap_or(GLOBAL);
        let cell = self.cell(name, span);
        self.scope = own;
        self.memory.scopes[own].cells.insert(name, cell);
        Value::Unset
    }

    /// Whether the text gives `name` no meaning, so that it may be a library's.
    pub(super) fn is_foreign(&mut self, name: &'a str, span: Span) -> bool {
        let is_own = matches!(name, "this" | "$this" | "self" | "Self" | "static")
            || self.outline.classes.contains_key(name)
            || self.function(name).is_some();
        !is_own
            && self
                .variable(name, span)
                .is_none_or(|cell| self.memory.cells[cell].is_undefined || self.is_import(cell))
    }

    /// Whether a cell holds what an unknown function returned, as after `local bit = require "bit"`.
    fn is_import(&self, cell: usize) -> bool {
        let text = &self.outline.text[self.memory.cells[cell].declared.range()];
        text.contains("require")
    }

    /// The function or the method that a bare name calls.
    pub(super) fn function(&mut self, name: &str) -> Option<Value> {
        let methods = self
            .class()
            .filter(|_| self.rules.has_implicit_this)
            .map(|class| self.outline.methods(class, name))
            .unwrap_or_default();
        if !methods.is_empty() {
            let this = self.this();
            return Some(self.memory.new_closure(methods, GLOBAL, Some(this)));
        }
        let overloads = self.outline.functions.get(name)?.clone();
        Some(self.memory.new_closure(overloads, GLOBAL, None))
    }

    /// The value of a bare name.
    pub(super) fn named(&mut self, name: &'a str, span: Span) -> Value {
        if let Some(cell) = self.variable(name, span) {
            return self.memory.read(cell);
        }
        match name {
            "this" | "$this" | "self" | "Self" | "static"
                if name != "static" || self.rules.is(Language::Php) =>
            {
                return self.this();
            }
            "true" | "True" | ".true." | "false" | "False" | ".false." => {
                return Value::Number(self.steps.flag(name.contains("rue")));
            }
            "null" | "None" | "nil" | "NULL" | "nullptr" | "undefined" => return Value::Unset,
            "int32" | "real32" | "c_int" | "c_float" | "int64" | "real64" | "c_double"
                if self.rules.grammar == Grammar::Fortran =>
            {
                let bytes = if name.ends_with("64") || name == "c_double" {
                    8
                } else {
                    4
                };
                return Value::Number(self.steps.integer(bytes, Kind::I32, span));
            }
            _ => {}
        }
        if let Some(function) = self.function(name) {
            return function;
        } else if let Some((class, _)) = self.outline.classes.get_key_value(name) {
            return Value::Object(self.class_object(class));
        } else if let Some((kind, value)) = literal::limit(name, self.rules) {
            return Value::Number(self.steps.constant(value, kind, span));
        }
        let cell = self.cell(name, span);
        self.memory.read(cell)
    }

    pub(super) fn unassigned(&mut self, kind: &Type<'a>, span: Span) -> usize {
        self.blank_cell(kind, Reason::Undefined, span)
    }

    /// Gives a cell with no value the constant that every assignment to its name gives, if there is one.
    pub(super) fn adopt_constant(&mut self, cell: usize, name: &'a str) {
        let is_blank = self.cause(&self.memory.read(cell)).is_some();
        let Some(sites) = self
            .outline
            .assignments
            .get(name)
            .filter(|sites| is_blank && sites.len() <= 8 && self.depth < 64)
        else {
            return;
        };
        if sites
            .iter()
            .any(|site| site.function.is_none() && !matches!(site.node.syntax, Syntax::Named(..)))
        {
            return;
        }
        let (doubt, mut steps) = (self.doubt, Vec::new());
        for &Located { node, function, .. } in sites {
            let (Syntax::Assign(None, _, value) | Syntax::Named(_, value)) = &node.syntax else {
                return;
            };
            let value = self.lasting(|lowerer| lowerer.in_signature(function, value));
            self.doubt = doubt;
            match value {
                Value::Number(step) if self.steps.value(step).is_some() => steps.push(step),
                _ => return,
            }
        }
        if steps
            .iter()
            .all(|&step| self.steps.value(step) == self.steps.value(steps[0]))
        {
            let value = self.stored(
                cell,
                Value::Number(steps[0]),
                self.memory.cells[cell].declared,
            );
            self.memory.cells[cell].value = value;
        }
    }

    /// A new cell for `declaration`, with its first value.
    pub(super) fn initialised(&mut self, declaration: &'a Declaration<'a>) -> usize {
        let Declaration { kind, span, .. } = declaration;
        let Some(node) = &declaration.value else {
            let cell = self.unassigned(kind, *span);
            if !self.rules.is_static && !self.memory.cells[cell].is_lasting {
                self.memory.cells[cell].value = Value::Unset;
            }
            return cell;
        };
        let value = match &node.syntax {
            Syntax::List(name, items) if !kind.words.is_empty() => {
                self.list(name, Some(kind), items, node.span)
            }
            // Java's atomics are objects, so a second name stands for the same number.
            _ if (kind.is_reference
                || kind.words.iter().any(|word| word.starts_with("Atomic")))
                && let Some(cell) = self.place(node) =>
            {
                return cell;
            }
            _ => self.evaluate(node),
        };
        let value = match (&value, &node.syntax) {
            // Go's `copy := *pointer`.
            (Value::Object(object), Syntax::Unary(Unary::Dereference, _))
                if self.meaning(kind) == Meaning::Inferred =>
            {
                let words = Vec::from_iter(self.memory.objects[*object].class);
                self.passed(
                    value,
                    &Type {
                        words,
                        ..Type::default()
                    },
                    node.span,
                )
            }
            _ => self.passed(value, kind, node.span),
        };
        let storage = match self.meaning(kind) {
            Meaning::Inferred if !declaration.is_constant => self.inferred(&value),
            meaning => {
                let is_open = self.cause(&value).is_some()
                    && meaning
                        == Meaning::Undefined {
                            may_be_integer: true,
                        };
                self.storage(kind, *span)
                    .filter(|_| value.step().is_some() && !is_open)
            }
        };
        let cell = self.memory.new_cell(Value::Unset, storage, *span);
        self.memory.cells[cell].value = self.stored(cell, value, node.span);
        self.memory.cells[cell].is_constant = declaration.is_constant;
        self.memory.cells[cell].is_opaque = self.is_opaque(kind);
        self.name_table(declaration.name, cell);
        cell
    }

    /// A Lua table that methods are defined on is their class.
    pub(super) fn name_table(&mut self, name: &'a str, cell: usize) {
        if let (Value::Object(object), Grammar::Lua, true) = (
            self.memory.read(cell),
            self.rules.grammar,
            self.outline.classes.contains_key(name),
        ) {
            self.memory.objects[object].class = Some(name);
            self.class_objects.insert(name, object);
        }
    }

    pub(super) fn declare(&mut self, declaration: &'a Declaration<'a>) -> Value {
        let (name, span) = (declaration.name, declaration.span);
        if self.redeclares && self.scope == GLOBAL {
            let (cell, Some(node)) = (self.cell(name, span), &declaration.value) else {
                return Value::Unset;
            };
            let value = self.evaluate(node);
            return self.store(cell, value, span, self.outline.name_of(declaration));
        }
        // The counter of Python's loop is an ordinary variable, which may be a global one.
        if self.rules.grammar == Grammar::Python
            && let Some(&cell) = self.memory.scopes[self.scope]
                .cells
                .get(name)
                .filter(|&&cell| self.memory.is_in_call && self.memory.cells[cell].is_lasting)
            && let Some(node) = &declaration.value
        {
            let value = self.evaluate(node);
            return self.store(cell, value, span, span);
        }
        // Fortran declares the type of a function that it calls.
        if declaration.value.is_none()
            && self.rules.grammar == Grammar::Fortran
            && self.outline.functions.contains_key(name)
            && self
                .calls
                .last()
                .is_none_or(|&last| self.outline.definitions[last].function.name != name)
        {
            return Value::Unset;
        }
        let cell = match self
            .statics
            .get(&(span, name))
            .filter(|_| declaration.is_static)
        {
            Some(&cell) => cell,
            None if declaration.is_static || self.scope == GLOBAL => {
                let scope = self.scope;
                let cell = self.lasting(|lowerer| {
                    lowerer.scope = scope;
                    lowerer.initialised(declaration)
                });
                self.statics.insert((span, name), cell);
                cell
            }
            None => self.initialised(declaration),
        };
        self.memory.scopes[self.scope].cells.insert(name, cell);
        if self.scope == GLOBAL && declaration.value.is_none() {
            self.adopt_constant(cell, field_name(name));
        }
        Value::Unset
    }
}
