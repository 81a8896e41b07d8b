//! Calls of the text's own functions, which are inlined, and the making of objects.

use super::memory::{GLOBAL, Key, Value};
use super::places::path;
use super::types::Meaning;
use super::{Cause, Lowerer, Reason};
use crate::input::code::outline::root;
use crate::input::code::rules::Grammar;
use crate::input::code::syntax::{Declaration, Function, Node, Syntax, Type};
use crate::program::{Language, Span};

const DEEPEST_CALLS: usize = 16;

#[derive(Clone)]
pub(super) struct Argument<'a> {
    pub(super) name: Option<&'a str>,
    pub(super) value: Value,
    /// The variable that was passed, for a parameter that is a reference.
    pub(super) cell: Option<usize>,
}

impl Argument<'_> {
    pub(super) fn of(value: Value) -> Self {
        Self {
            name: None,
            value,
            cell: None,
        }
    }
}

impl<'a> Lowerer<'a> {
    pub(super) fn closure(&mut self, function: &'a Function<'a>) -> Value {
        self.memory
            .new_closure(vec![self.outline.index(function)], self.scope, None)
    }

    pub(super) fn arguments(&mut self, nodes: &'a [Node<'a>]) -> Vec<Argument<'a>> {
        let argument = |node: &'a Node<'a>| {
            let (name, node) = match &node.syntax {
                Syntax::Named(name, inner) => (Some(*name), &**inner),
                _ => (None, node),
            };
            let value = self.evaluate(node);
            // Looking the variable up again is safe only where that runs no code.
            let mut is_plain = root(node).is_some()
                && matches!(value, Value::Number(_))
                && (self.rules.is_static || self.rules.is(Language::Php));
            node.walk(&mut |inner| {
                is_plain &= !matches!(
                    inner.syntax,
                    Syntax::Call(..) | Syntax::Assign(..) | Syntax::Postfix(..)
                )
            });
            // A library's constant is no variable.
            is_plain &= !matches!(node.syntax, Syntax::Name(name) if self.variable(name, node.span).is_none());
            let cell = is_plain
                .then(|| self.place(node))
                .flatten()
                .filter(|&cell| self.memory.read(cell) == value);
            Argument { name, value, cell }
        };
        nodes.iter().map(argument).collect()
    }

    pub(super) fn call(
        &mut self,
        callee: &'a Node<'a>,
        nodes: &'a [Node<'a>],
        span: Span,
    ) -> Value {
        let is_foreign = root(callee).is_some_and(|first| self.is_foreign(first, span));
        if let Some(value) = self.library_call(callee, nodes, is_foreign, span) {
            return value;
        }
        let target = match &callee.syntax {
            Syntax::Name(name)
                if let Some((class, _)) = self
                    .outline
                    .classes
                    .get_key_value(name)
                    .filter(|_| self.alias(name).is_none()) =>
            {
                let arguments = self.arguments(nodes);
                return self.construction(class, Some(arguments));
            }
            Syntax::Name("Self") => return self.list("Self", None, nodes, span),
            Syntax::Name(name) if self.rules.grammar == Grammar::Pascal || self.is_result(name) => {
                let nested = self.variable(name, span).map(|cell| self.memory.read(cell));
                nested
                    .filter(|value| matches!(value, Value::Closure(_)))
                    .or_else(|| self.function(name))
                    .unwrap_or(Value::Unset)
            }
            Syntax::Name(name) if !is_foreign => self.named(name, span),
            Syntax::Member(holder, name) => match self.method_call(holder, name, nodes, span) {
                Ok(value) => return value,
                Err(target) => target,
            },
            _ if is_foreign => Value::Unset,
            _ => self.evaluate(callee),
        };
        let target = match target {
            Value::Object(object) if self.rules.grammar == Grammar::Fortran => {
                return match nodes {
                    [index] if let Some(cell) = self.element(callee, index, span) => {
                        self.memory.read(cell)
                    }
                    _ => self.unknown(
                        Reason::Index,
                        self.memory.objects[object].spoilt_by.unwrap_or(span),
                        &[],
                    ),
                };
            }
            Value::Object(object) => ["operator", "__call__"]
                .iter()
                .find_map(|name| self.method(object, name))
                .unwrap_or(Value::Unset),
            target => target,
        };
        let arguments = self.arguments(nodes);
        match target {
            Value::Closure(closure) => self.invoke(closure, arguments, span),
            _ => self.unknown_call(&arguments, span),
        }
    }

    /// The result of a method that the language provides, or else what the member holds.
    fn method_call(
        &mut self,
        holder: &'a Node<'a>,
        name: &'a str,
        nodes: &'a [Node<'a>],
        span: Span,
    ) -> Result<Value, Value> {
        if let Some(value) = self.wrapper_method(holder, name, nodes, span) {
            return Ok(value);
        }
        let mut receiver = self.evaluate(holder);
        if let Value::Pointer(cell) = receiver {
            receiver = self.memory.read(cell);
        }
        // Rust follows a reference to a number by itself.
        if let Value::Object(object) = receiver
            && self.memory.objects[object].element.is_some()
            && ["wrapping_", "rem_euclid", "rotate_"]
                .iter()
                .any(|start| name.starts_with(start))
        {
            let cell = self.field(object, Key::Position(0), span);
            receiver = self.memory.read(cell);
        }
        match receiver {
            Value::Object(object) => {
                let found = self.method(object, name).or_else(|| {
                    self.memory
                        .existing_field(object, Key::Name(name))
                        .map(|cell| self.memory.read(cell))
                });
                let class = self.memory.objects[object].class;
                let is_field = class.is_some_and(|class| {
                    self.outline
                        .lineage(class)
                        .any(|(_, outline)| outline.fields.iter().any(|(field, _)| *field == name))
                });
                match found {
                    Some(found) => Err(found),
                    None if is_field => {
                        let cell = self.field(object, Key::Name(name), span);
                        Err(self.memory.read(cell))
                    }
                    None => {
                        let mut arguments = self.arguments(nodes);
                        if let (Some(_), "append" | "push" | "push_back" | "add" | "Add", [item]) =
                            (self.counter, name, &arguments[..])
                        {
                            let cell = self.sliding_element(object, 0, span);
                            return Ok(self.store(cell, item.value.clone(), span, holder.span));
                        }
                        // A method that the text lacks may change its object.
                        arguments.push(Argument::of(receiver));
                        Ok(self.unknown_call(&arguments, span))
                    }
                }
            }
            Value::Number(_) if let Some(overloads) = self.method_of_named_type(name) => {
                let this = self.place(holder).map_or(receiver, Value::Pointer);
                Err(self.memory.new_closure(overloads, GLOBAL, Some(this)))
            }
            _ => {
                let mut arguments = self.arguments(nodes);
                arguments.insert(0, Argument::of(receiver));
                let values =
                    Vec::from_iter(arguments.iter().map(|argument| argument.value.clone()));
                Ok(self
                    .number_method(name, &values, span)
                    .unwrap_or_else(|| self.unknown_call(&arguments, span)))
            }
        }
    }

    /// Go defines methods on types such as `type seed uint32`.
    fn method_of_named_type(&self, name: &str) -> Option<Vec<usize>> {
        let named = self
            .outline
            .classes
            .keys()
            .filter(|class| self.rules.is(Language::Go) && self.alias(class).is_some());
        let mut found = named
            .map(|class| self.outline.methods(class, name))
            .filter(|found| !found.is_empty());
        found.next().filter(|_| found.next().is_none())
    }

    /// `value` as a parameter or a variable of this type receives it. A struct is copied.
    pub(super) fn passed(&mut self, value: Value, kind: &Type<'a>, span: Span) -> Value {
        match (self.meaning(kind), &value) {
            (Meaning::Class(class), Value::Object(original))
                if self.rules.copies_structs && !kind.is_reference =>
            {
                let copy = self.memory.new_object(Some(class));
                for (name, _) in self
                    .outline
                    .lineage(class)
                    .flat_map(|(_, outline)| &outline.fields)
                {
                    let field = self.field(*original, Key::Name(name), span);
                    let mut cell = self.memory.cells[field].clone();
                    cell.is_lasting = !self.memory.is_in_call;
                    self.memory.cells.push(cell);
                    self.memory.objects[copy]
                        .fields
                        .push((Key::Name(name), self.memory.cells.len() - 1));
                }
                Value::Object(copy)
            }
            _ => self.converted_to(value, kind, span),
        }
    }

    /// Whether `name` is Pascal's name for the result of the function being run.
    pub(super) fn is_result(&self, name: &str) -> bool {
        let function = self
            .calls
            .last()
            .map(|&last| self.outline.definitions[last].function);
        self.rules.grammar == Grammar::Pascal
            && function.is_some_and(|function| {
                function.result_name.is_some() && (name == function.name || name == "result")
            })
    }

    pub(super) fn result_cell(&self) -> usize {
        self.flow.result
    }

    pub(super) fn invoke(
        &mut self,
        closure: usize,
        arguments: Vec<Argument<'a>>,
        span: Span,
    ) -> Value {
        let overloads = &self.memory.closures[closure].overloads;
        let takes = |index: &&usize| {
            let parameters = &self.outline.definitions[**index].function.parameters;
            (parameters
                .iter()
                .filter(|parameter| parameter.value.is_none())
                .count()..=parameters.len())
                .contains(&arguments.len())
        };
        let fitting = Vec::from_iter(overloads.iter().filter(takes).copied());
        // Overloads with as many parameters differ in their types, and only a later definition replaces an earlier one.
        let index = match (&fitting[..], &overloads[..]) {
            ([only], _) | ([], [only]) => *only,
            ([.., last], _) if !self.rules.is_static => *last,
            _ => {
                self.doubt = self.doubt.or(self.memory.is_in_call.then_some(Cause {
                    reason: Reason::Call,
                    span,
                }));
                return self.unknown_call(&arguments, span);
            }
        };
        if self.outline.definitions[index].yields || self.withheld.contains(&index) {
            return self.unknown_call(&arguments, span);
        }
        self.enter(index, closure, arguments, span)
    }

    /// Runs the body of definition `index`, in the surroundings of `closure`.
    pub(super) fn enter(
        &mut self,
        index: usize,
        closure: usize,
        arguments: Vec<Argument<'a>>,
        span: Span,
    ) -> Value {
        if self.calls.len() >= DEEPEST_CALLS || self.calls.contains(&index) {
            self.doubt = self.doubt.or(self.memory.is_in_call.then_some(Cause {
                reason: Reason::Loop,
                span,
            }));
            return self.unknown(Reason::Loop, span, &[]);
        }
        let (function, no) = (
            self.outline.definitions[index].function,
            Value::Number(self.steps.flag(false)),
        );
        // The shell's functions see their caller's variables.
        let outer = if self.rules.grammar == Grammar::Shell {
            self.scope
        } else {
            self.memory.closures[closure].scope
        };
        let saved = (
            self.scope,
            self.flow,
            std::mem::take(&mut self.redeclares),
            std::mem::take(&mut self.is_in_pass),
        );
        (self.scope, self.flow) = (
            self.memory.new_scope(Some(outer)),
            self.memory.new_flow(&no),
        );
        self.calls.push(index);
        self.bind(index, self.memory.closures[closure].this.clone(), arguments);
        if let Meaning::Number(kind) = self.meaning(&function.result) {
            self.memory.cells[self.flow.result].kind = Some(kind);
        }
        if let (Some(name), true) = (function.result_name, self.rules.is(Language::Go)) {
            self.memory.scopes[self.scope]
                .cells
                .insert(name, self.flow.result);
        }
        let mark = self.memory.mark();
        self.run(&function.body);
        let mut result = self.memory.read(self.flow.result);
        if let (Some(name), Grammar::Fortran | Grammar::Shell) =
            (function.result_name, self.rules.grammar)
        {
            let written = self
                .variable(name, span)
                .filter(|&cell| self.memory.is_written_since(mark, cell));
            result = written.map_or(result, |cell| self.memory.read(cell));
        }
        let result = if self.outline.definitions[index].yields {
            Value::Unset
        } else {
            self.converted_to(result, &function.result, function.span)
        };
        self.calls.pop();
        (self.scope, self.flow, self.redeclares, self.is_in_pass) = saved;
        if self.has_thrown() {
            self.throw();
        }
        result
    }

    fn bind(&mut self, index: usize, mut this: Option<Value>, mut arguments: Vec<Argument<'a>>) {
        let (function, class) = (
            self.outline.definitions[index].function,
            self.outline.definitions[index].class,
        );
        if let Some(receiver) = &function.receiver {
            // `Class.method(object)` passes the object as an argument.
            if arguments.len() > function.parameters.len() {
                this = Some(arguments.remove(0).value);
            }
            let value = match this.clone().unwrap_or_else(|| self.this()) {
                Value::Pointer(cell) if !receiver.kind.is_pointer => self.memory.read(cell),
                // Rust's `self` without `&` is a copy, unless the method hands it back.
                value
                    if self.rules.is(Language::Rust)
                        && !receiver.kind.is_pointer
                        && matches!(self.meaning(&function.result), Meaning::Number(_)) =>
                {
                    self.passed(
                        value,
                        &Type {
                            words: Vec::from_iter(class),
                            ..Type::default()
                        },
                        receiver.span,
                    )
                }
                value => self.passed(value, &receiver.kind, receiver.span),
            };
            let cell = self.memory.temporary(value);
            self.memory.scopes[self.scope]
                .cells
                .insert(receiver.name, cell);
        }
        let scope = &mut self.memory.scopes[self.scope];
        (scope.is_function, scope.this, scope.class) = (true, this, class);
        let mut unnamed = arguments.iter().filter(|argument| argument.name.is_none());
        for parameter in &function.parameters {
            let given = arguments
                .iter()
                .find(|argument| argument.name == Some(parameter.name))
                .or_else(|| unnamed.next());
            let cell = match given {
                Some(
                    Argument {
                        cell: Some(cell), ..
                    }
                    | Argument {
                        value: Value::Pointer(cell),
                        ..
                    },
                ) if parameter.kind.is_reference => *cell,
                Some(argument) => self.parameter_cell(parameter, argument.value.clone()),
                None if parameter.value.is_some() => self.initialised(parameter),
                None => self.memory.new_cell(Value::Unset, None, parameter.span),
            };
            self.memory.scopes[self.scope]
                .cells
                .insert(parameter.name, cell);
        }
    }

    pub(super) fn parameter_cell(&mut self, parameter: &Declaration<'a>, value: Value) -> usize {
        let (value, kind) = (
            self.passed(value, &parameter.kind, parameter.span),
            self.storage(&parameter.kind, parameter.span),
        );
        // PHP converts an argument, but not what is assigned to the parameter later.
        self.memory
            .new_cell(value, kind.filter(|_| self.rules.is_static), parameter.span)
    }

    /// A call of a library's function by its whole name, such as `Math.imul`.
    fn library_call(
        &mut self,
        callee: &'a Node<'a>,
        nodes: &'a [Node<'a>],
        is_foreign: bool,
        span: Span,
    ) -> Option<Value> {
        match &callee.syntax {
            Syntax::Member(limits, end)
                if let Syntax::Cast(kind, _) = &limits.syntax
                    && self.outline.text[limits.span.range()].ends_with('>') =>
            {
                self.type_limit(kind, end, span)
            }
            Syntax::Name(name) if self.alias(name).is_some() || is_foreign => {
                self.builtin(name, name, nodes, span)
            }
            // `local floor = math.floor`.
            Syntax::Name(name) if let [statement] = self.outline.globals.get(name)?[..] => {
                let (Syntax::Declare(declaration), true) = (
                    &self.outline.statements[statement].syntax,
                    !self.rules.is_static,
                ) else {
                    return None;
                };
                let value = declaration.value.as_ref().filter(|value| {
                    root(value).is_some_and(|first| first != *name && self.is_foreign(first, span))
                })?;
                self.builtin(&path(value, ".")?, value.last_name()?, nodes, span)
            }
            Syntax::Member(_, name) if is_foreign => {
                self.builtin(&path(callee, ".")?, name, nodes, span)
            }
            _ => None,
        }
    }
}
