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
                self.function(name).unwrap_or(Value::Unset)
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
                        arguments.push(Argument {
                            name: None,
                            value: receiver,
                            cell: None,
                        });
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
                arguments.insert(
                    0,
                    Argument {
                        name: None,
                        value: receiver,
                        cell: None,
                    },
                );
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

    /// A function that the text does not define may write whatever it is handed.
    pub(super) fn unknown_call(&mut self, arguments: &[Argument<'a>], span: Span) -> Value {
        let (cause, mut inputs) = (
            Cause {
                reason: Reason::Call,
                span,
            },
            Vec::new(),
        );
        for Argument { value, cell, .. } in arguments {
            match (value, cell) {
                (_, Some(cell))
                    if self.rules.grammar == Grammar::Fortran
                        && self.outline.text[..span.start as usize]
                            .trim_end()
                            .ends_with("call") =>
                {
                    self.spoil(&Value::Pointer(*cell), cause, None)
                }
                (Value::Number(_) | Value::Loose { .. }, _) => {
                    inputs.push(self.number(value, span))
                }
                // A callback may run any number of times.
                (Value::Closure(closure), _) if self.memory.is_in_call => {
                    let mark = self.memory.mark();
                    self.invoke(*closure, Vec::new(), span);
                    for (cell, _) in self.memory.undo(mark) {
                        if self.memory.cells[cell].declared != Span::default() {
                            self.spoil(&Value::Pointer(cell), cause, None);
                        }
                    }
                }
                _ => self.spoil(value, cause, None),
            }
        }
        self.unknown(cause.reason, span, &inputs)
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
        if self.outline.definitions[index].yields {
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

    /// The value that every call in the text gives to a parameter, if that is one constant.
    fn usual_argument(&mut self, index: usize, position: usize) -> Option<Value> {
        let (function, class) = (
            self.outline.definitions[index].function,
            self.outline.definitions[index].class,
        );
        let name = if function.is_constructor || function.name == "new" {
            class?
        } else {
            function.name
        };
        let parameter = &function.parameters[position];
        let mut common: Option<usize> = None;
        for nodes in self
            .outline
            .calls
            .get(name)
            .filter(|sites| sites.len() <= 16 && !name.is_empty())?
        {
            let named = nodes.iter().find(
                |node| matches!(node.syntax, Syntax::Named(name, _) if name == parameter.name),
            );
            let node = named
                .or(nodes
                    .get(position)
                    .filter(|node| !matches!(node.syntax, Syntax::Named(..))))
                .or(parameter.value.as_ref())?;
            let Value::Number(step) = self.lasting(|lowerer| lowerer.local_constant(node)) else {
                return None;
            };
            (self.steps.value(*common.get_or_insert(step)) == Some(self.steps.value(step)?))
                .then_some(())?;
        }
        common.map(Value::Number)
    }

    /// The value of `node`, which may name the constants of the function that it stands in.
    fn local_constant(&mut self, node: &'a Node<'a>) -> Value {
        let holder = self
            .outline
            .definitions
            .iter()
            .rfind(|definition| definition.function.span.contains(node.span));
        let (doubt, mark) = (self.doubt, self.memory.mark());
        let value = self.scoped(|lowerer| {
            let Some(definition) = holder else {
                return lowerer.evaluate(node);
            };
            (
                lowerer.memory.scopes[lowerer.scope].is_function,
                lowerer.memory.scopes[lowerer.scope].class,
            ) = (true, definition.class);
            for parameter in &definition.function.parameters {
                let value = lowerer.unknown(Reason::Data, parameter.span, &[]);
                let cell = lowerer.memory.temporary(value);
                lowerer.memory.scopes[lowerer.scope]
                    .cells
                    .insert(parameter.name, cell);
            }
            let before = definition
                .function
                .body
                .iter()
                .take_while(|statement| statement.span.end <= node.span.start)
                .count();
            lowerer.run(&definition.function.body[..before]);
            // A variable of an inner block may hide an outer one, or change from pass to pass.
            let mut is_clear = true;
            if let Some(statement) = definition.function.body.get(before) {
                node.walk(&mut |inner| {
                    is_clear &= inner
                        .last_name()
                        .is_none_or(|name| !assigns(statement, name))
                });
            }
            if is_clear {
                lowerer.evaluate(node)
            } else {
                Value::Unset
            }
        });
        self.memory.undo(mark);
        self.doubt = doubt;
        value
    }

    /// Stand-ins for the arguments of a function that the reader calls itself. Each is a variable that lasts.
    pub(super) fn stand_ins(&mut self, index: usize, trusts_calls: bool) -> Vec<Argument<'a>> {
        let parameters = &self.outline.definitions[index].function.parameters;
        let stand_in = |(position, parameter): (usize, &'a Declaration<'a>)| {
            let usual = trusts_calls
                .then(|| self.usual_argument(index, position))
                .flatten();
            let value = usual
                .or_else(|| self.default_argument(index, parameter))
                .unwrap_or_else(|| {
                    self.blank(
                        &parameter.kind,
                        Reason::Argument,
                        self.outline.name_of(parameter),
                    )
                });
            let (value, kind) = (
                self.converted_to(value, &parameter.kind, parameter.span),
                self.storage(&parameter.kind, parameter.span),
            );
            let cell = self.memory.new_cell(value.clone(), kind, parameter.span);
            Argument {
                name: None,
                value,
                cell: Some(cell),
            }
        };
        parameters.iter().enumerate().map(stand_in).collect()
    }

    fn default_argument(&mut self, index: usize, parameter: &'a Declaration<'a>) -> Option<Value> {
        let node = parameter.value.as_ref()?;
        Some(self.scoped(|lowerer| {
            lowerer.memory.scopes[lowerer.scope].class = lowerer.outline.definitions[index].class;
            lowerer.evaluate(node)
        }))
    }

    /// The value of `node`, which stands in `function` and may name its parameters.
    pub(super) fn in_signature(&mut self, function: Option<usize>, node: &'a Node<'a>) -> Value {
        let Some(index) = function else {
            return self.evaluate(node);
        };
        let parameters = &self.outline.definitions[index].function.parameters;
        match parameters.iter().position(
            |parameter| matches!(node.syntax, Syntax::Name(name) if name == parameter.name),
        ) {
            Some(position) => self
                .usual_argument(index, position)
                .or_else(|| self.default_argument(index, &parameters[position]))
                .unwrap_or(Value::Unset),
            None => {
                let mut is_simple = true;
                node.walk(&mut |inner| is_simple &= !matches!(inner.syntax, Syntax::Name(name) if self.outline.definitions[index].function.body.iter().any(|statement| assigns(statement, name)) || parameters.iter().any(|parameter| parameter.name == name) || self.outline.multiplying.contains(name)));
                if !is_simple {
                    return Value::Unset;
                }
                self.scoped(|lowerer| {
                    lowerer.memory.scopes[lowerer.scope].class =
                        lowerer.outline.definitions[index].class;
                    lowerer.evaluate(node)
                })
            }
        }
    }

    /// The constructors of `class`, or the function that makes its objects by convention.
    pub(super) fn constructors(&self, class: &'a str) -> Vec<usize> {
        let is_constructor = |index: &usize| {
            let function = self.outline.definitions[*index].function;
            function.is_constructor || self.rules.is(Language::Rust) && function.name == "new"
        };
        let own = self
            .outline
            .lineage(class)
            .map(|(_, outline)| {
                Vec::from_iter(outline.methods.iter().copied().filter(is_constructor))
            })
            .find(|found| !found.is_empty());
        let maker = match self.rules.language {
            Some(Language::Go) => self
                .outline
                .functions
                .iter()
                .find(|(name, _)| name.eq_ignore_ascii_case(&format!("new{class}")))
                .map(|(_, found)| found),
            _ => self
                .outline
                .functions
                .get(class)
                .filter(|_| self.rules.is_script()),
        };
        own.or(maker.cloned()).unwrap_or_default()
    }

    /// An object of `class` as the text would make one.
    pub(super) fn instance(&mut self, class: &'a str) -> Value {
        if let Some(named) = self.alias(class).filter(|_| self.rules.is(Language::Go)) {
            let (value, kind) = (
                self.blank(named, Reason::Undefined, self.focus),
                self.storage(named, self.focus),
            );
            return Value::Pointer(self.memory.new_cell(value, kind, self.focus));
        }
        if self.rules.grammar == Grammar::Lua && self.constructors(class).is_empty() {
            self.variable(class, self.focus);
            return Value::Object(self.class_object(class));
        }
        self.construction(class, None)
    }

    pub(super) fn construction(
        &mut self,
        class: &'a str,
        arguments: Option<Vec<Argument<'a>>>,
    ) -> Value {
        let object = self.memory.new_object(Some(class));
        // Rust's tuple struct is called with its fields.
        if let (Some(arguments), true) = (
            &arguments,
            self.rules.is(Language::Rust) || self.rules.is(Language::Wgsl),
        ) {
            for ((name, _), argument) in self.outline.classes[class].fields.iter().zip(arguments) {
                let cell = self.field(object, Key::Name(name), self.focus);
                self.memory.cells[cell].value =
                    self.stored(cell, argument.value.clone(), self.focus);
            }
            return Value::Object(object);
        }
        self.construct(object, class, arguments)
    }

    /// Runs a constructor on `object`, with the arguments that the text gives it if `arguments` is `None`.
    pub(super) fn construct(
        &mut self,
        object: usize,
        class: &'a str,
        arguments: Option<Vec<Argument<'a>>>,
    ) -> Value {
        let (this, mut overloads) = (Value::Object(object), self.constructors(class));
        overloads.retain(|index| !self.calls.contains(index));
        let simplest = overloads
            .iter()
            .copied()
            .min_by_key(|&index| self.outline.definitions[index].function.parameters.len());
        let closure = self.memory.closures.len();
        self.memory
            .new_closure(overloads, GLOBAL, Some(this.clone()));
        let made = match (simplest, arguments) {
            (None, _) => Value::Unset,
            (_, Some(arguments)) => self.invoke(closure, arguments, self.focus),
            (Some(index), None) => {
                let arguments = self.stand_ins(index, true);
                self.enter(index, closure, arguments, self.focus)
            }
        };
        for (_, outline) in self.outline.lineage(class) {
            for &initialiser in &outline.initialisers {
                self.scoped(|lowerer| {
                    (
                        lowerer.memory.scopes[lowerer.scope].this,
                        lowerer.memory.scopes[lowerer.scope].class,
                    ) = (Some(this.clone()), Some(class));
                    lowerer.evaluate(initialiser)
                });
            }
        }
        match made {
            Value::Object(made) => {
                self.memory.objects[made].class.get_or_insert(class);
                Value::Object(made)
            }
            _ => this,
        }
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

/// Whether `statement` declares `name`, or assigns to it.
fn assigns<'a>(statement: &'a Node<'a>, name: &str) -> bool {
    let mut found = false;
    statement.walk(&mut |node| {
        found |= matches!(&node.syntax, Syntax::Declare(declaration) if declaration.name == name);
        crate::input::code::outline::for_each_target(node, &mut |target| {
            found |= matches!(target.syntax, Syntax::Name(assigned) if assigned == name)
        });
    });
    found
}
