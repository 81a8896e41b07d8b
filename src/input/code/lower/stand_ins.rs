//! The arguments and the objects that the text itself would give to a function that the reader calls.

use super::calls::Argument;
use super::memory::{GLOBAL, Key, Value};
use super::{Lowerer, Reason};
use crate::input::code::outline::Definition;
use crate::input::code::rules::Grammar;
use crate::input::code::syntax::{Binary, Declaration, Node, Syntax};
use crate::program::Language;

impl<'a> Lowerer<'a> {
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
                .or_else(|| self.default_struct(parameter))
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

    /// The state that a parameter stands for, where one function makes such a struct from no arguments.
    fn default_struct(&mut self, parameter: &'a Declaration<'a>) -> Option<Value> {
        let class = *parameter
            .kind
            .words
            .last()
            .filter(|_| !parameter.kind.is_array)?;
        let is_maker = |(_, definition): &(usize, &Definition)| {
            let (function, result) = (definition.function, &definition.function.result);
            function.parameters.is_empty()
                && definition.class.is_none()
                && result.words.last() == Some(&class)
                && !result.is_pointer
                && !result.is_reference
        };
        self.outline.classes.get(class)?;
        let mut makers = self.outline.definitions.iter().enumerate().filter(is_maker);
        let (Some((maker, _)), None) = (makers.next(), makers.next()) else {
            return None;
        };
        let closure = self.memory.closures.len();
        self.memory.new_closure(vec![maker], GLOBAL, None);
        let made = self.enter(maker, closure, Vec::new(), parameter.span);
        matches!(made, Value::Object(_)).then_some(made)
    }

    fn default_argument(&mut self, index: usize, parameter: &'a Declaration<'a>) -> Option<Value> {
        let Some(node) = &parameter.value else {
            // Lua and JavaScript fill in an argument that is left out, after a test for its absence.
            let body = &self.outline.definitions[index].function.body;
            let is_own = |node: &Node| node.last_name() == Some(parameter.name);
            let is_optional = |statement: &'a Node<'a>| match &statement.syntax {
                Syntax::Conditional(parts) => {
                    matches!(&parts[0].syntax, Syntax::Binary(Binary::Equal, left, right)
                        if is_own(left) && matches!(right.last_name(), Some("nil" | "undefined")))
                        && (self.rules.grammar == Grammar::Lua
                            || assigns(statement, parameter.name))
                        && !self.outline.text[parts[1].span.range()]
                            .trim_start()
                            .starts_with("error")
                }
                Syntax::Assign(None, target, value) if self.rules.grammar == Grammar::Lua => {
                    is_own(target)
                        && matches!(&value.syntax, Syntax::Binary(Binary::Either, left, _) if is_own(left))
                }
                _ => false,
            };
            return body.iter().any(is_optional).then_some(Value::Unset);
        };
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
                let body = &self.outline.definitions[index].function.body;
                let varies = |name: &str| {
                    body.iter().any(|statement| assigns(statement, name))
                        || parameters.iter().any(|parameter| parameter.name == name)
                        || self.outline.multiplying.contains(name)
                };
                let mut is_simple = true;
                node.walk(&mut |inner| {
                    is_simple &= !matches!(inner.syntax, Syntax::Name(name) if varies(name))
                });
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
            function.is_constructor
                || self.rules.is(Language::Rust) && matches!(function.name, "new" | "default")
        };
        let own = self
            .outline
            .lineage(class)
            .map(|(_, outline)| {
                Vec::from_iter(outline.methods.iter().copied().filter(is_constructor))
            })
            .find(|found| !found.is_empty());
        let maker = match self.rules.language {
            Some(Language::Go) => ["default", "new"].iter().find_map(|prefix| {
                let mut functions = self.outline.functions.iter();
                let found = functions
                    .find(|(name, _)| name.eq_ignore_ascii_case(&format!("{prefix}{class}")));
                found.map(|(_, found)| found)
            }),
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
        // Rust's tuple struct, like a shader's struct, is called with its fields.
        if let (Some(arguments), true) = (
            &arguments,
            matches!(
                self.rules.language,
                Some(Language::Rust | Language::Wgsl | Language::Glsl)
            ),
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
