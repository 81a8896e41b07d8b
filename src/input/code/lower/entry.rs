//! The ways to draw from a text: call a function, feed a function its own result, take a pass of a
//! loop, or run the bare statements.

use super::calls::Argument;
use super::memory::{GLOBAL, Key, Value};
use super::types::Meaning;
use super::{Lowerer, Reason, Traced};
use crate::input::code::outline::{Located, Outline, for_each_target, root};
use crate::input::code::rules::Grammar;
use crate::input::code::syntax::{Declaration, Loop, Node, Syntax};

#[derive(Clone, Copy)]
pub(crate) enum Entry<'a> {
    /// A definition, which keeps its state outside the call.
    Call(usize),
    /// A definition, and the parameter that its result is passed back in.
    Feed(usize, usize),
    Pass(Located<'a>),
    /// The statements of the top level. If `is_fed`, their last value is passed back in their one open name.
    Bare {
        is_fed: bool,
    },
}

/// How a function is to be called.
#[derive(Clone, Copy, Default)]
pub(crate) struct Wish<'a> {
    /// The user's arguments, without those that hold the state.
    pub(crate) arguments: &'a [Node<'a>],
    /// Whether a parameter takes the constant that the text's own calls give it.
    pub(crate) trusts_calls: bool,
}

/// The first statement of the top level that reads a variable which it or a later one assigns.
fn start_of_update<'a>(outline: &Outline<'a>) -> usize {
    let (mut assigned, mut first) = (std::collections::HashSet::new(), None);
    for (index, statement) in outline.statements.iter().enumerate().rev() {
        let (mut targets, mut reads) = (Vec::new(), false);
        statement.walk(&mut |node| match &node.syntax {
            Syntax::Declare(declaration) => {
                assigned.extend(declaration.value.as_ref().map(|_| declaration.name))
            }
            Syntax::Unread(unread) => assigned.extend(&unread.names),
            _ => for_each_target(node, &mut |target| {
                assigned.extend(target.last_name().or(root(target)));
                targets
                    .extend(matches!(node.syntax, Syntax::Assign(None, ..)).then_some(target.span));
            }),
        });
        statement.walk(&mut |node| {
            reads |= node.last_name().is_some_and(|name| assigned.contains(name))
                && !targets.iter().any(|target| target.contains(node.span))
        });
        first = if reads && !matches!(statement.syntax, Syntax::Class(_)) {
            Some(index)
        } else {
            first
        };
    }
    let is_update = |statement: &&'a Node<'a>| match &statement.syntax {
        Syntax::Assign(None, _, value) if is_literal(value) => false,
        _ => outline.may_multiply(statement),
    };
    first
        .or_else(|| outline.statements.iter().position(is_update))
        .unwrap_or(outline.statements.len().saturating_sub(1))
}

fn is_literal<'a>(node: &'a Node<'a>) -> bool {
    let mut has_name = false;
    node.walk(&mut |inner| has_name |= inner.last_name().is_some());
    !has_name
}

impl<'a> Lowerer<'a> {
    /// `None` if the entry cannot be reached.
    pub(crate) fn lower(mut self, entry: Entry<'a>, wish: Wish<'a>) -> Option<Traced> {
        match entry {
            Entry::Call(index) => self.trace_function(index, None, wish),
            Entry::Feed(index, parameter) => self.trace_function(index, Some(parameter), wish),
            Entry::Pass(Located {
                node,
                function,
                statement,
            }) => {
                self.focus = node.span;
                match function {
                    Some(index) => {
                        let closure = self.reach(index)?;
                        let arguments = self.wished_arguments(
                            index,
                            None,
                            Wish {
                                trusts_calls: true,
                                ..wish
                            },
                        );
                        self.wanted_loop = Some(node);
                        self.enter(index, closure, arguments, node.span);
                    }
                    None => {
                        (self.horizon, self.wanted_loop) = (statement, Some(node));
                        self.evaluate(self.outline.statements[statement]);
                    }
                }
                self.traced
            }
            Entry::Bare { is_fed } => self.trace_statements(is_fed),
        }
    }

    /// A closure of definition `index`, made by running whatever surrounds it.
    fn reach(&mut self, index: usize) -> Option<usize> {
        let definition = &self.outline.definitions[index];
        let made = |lowerer: &Self| {
            lowerer
                .memory
                .closures
                .iter()
                .rposition(|closure| closure.overloads == [index])
        };
        match (definition.class, definition.parent) {
            (Some(class), _) => {
                let is_plain = definition.function.is_constructor
                    || self.rules.grammar == Grammar::Lua && definition.function.receiver.is_none();
                let this = if is_plain || class.is_empty() {
                    Value::Object(self.class_object(class))
                } else {
                    self.instance(class)
                };
                self.memory.new_closure(vec![index], GLOBAL, Some(this));
            }
            (_, Some(parent)) => {
                let closure = self.reach(parent)?;
                let run = |lowerer: &mut Self| {
                    let arguments = lowerer.stand_ins(parent, true);
                    lowerer.enter(parent, closure, arguments, definition.function.span)
                };
                // Calls before a closure is handed out are a warm-up. Otherwise they are the first draws.
                let result = run(self);
                let is_method =
                    made(self).is_some_and(|own| self.memory.closures[own].this.is_some());
                if !is_method && !self.holds_closure(&result) {
                    self.withheld = self.drawing_closures(index, parent);
                    run(self);
                    self.withheld.clear();
                }
            }
            _ if !definition.is_closure => drop(self.memory.new_closure(vec![index], GLOBAL, None)),
            _ => match &self.outline.statements[definition.statement].syntax {
                // An arrow function as a class's field.
                Syntax::Class(class) => {
                    let Value::Object(object) = self.instance(class.name) else {
                        return None;
                    };
                    self.field(
                        object,
                        Key::Name(definition.function.name),
                        definition.function.span,
                    );
                }
                _ => {
                    let statement = self.outline.statements[definition.statement];
                    let mut holders = Vec::new();
                    for_each_target(statement, &mut |target| holders.extend(root(target)));
                    for name in holders {
                        self.variable(name, statement.span);
                    }
                    self.run_statement(definition.statement);
                }
            },
        }
        made(self)
    }

    fn holds_closure(&self, value: &Value) -> bool {
        let is_closure = |value: &Value| matches!(value, Value::Closure(_));
        match value {
            Value::Object(object) => (self.memory.objects[*object].fields.iter())
                .any(|(_, cell)| is_closure(&self.memory.read(*cell))),
            value => is_closure(value),
        }
    }

    /// Definition `index`, and the other closures of `parent` that it may draw from.
    fn drawing_closures(&self, index: usize, parent: usize) -> Vec<usize> {
        let definitions = &self.outline.definitions;
        let is_drawn_from = |other: &usize| {
            let other = &definitions[*other];
            other.parent == Some(parent)
                && other.may_multiply
                && definitions[index].names.contains(other.function.name)
        };
        Vec::from_iter((0..definitions.len()).filter(is_drawn_from).chain([index]))
    }

    /// Whether a parameter is how the function gets at a state, and so is left out of the user's call.
    fn holds_state(&mut self, index: usize, parameter: &'a Declaration<'a>) -> bool {
        let mut is_used = matches!(
            self.meaning(&parameter.kind),
            Meaning::Indirect | Meaning::Class(_)
        ) || parameter.kind.is_reference
            && self.rules.grammar != Grammar::Fortran;
        for statement in &self.outline.definitions[index].function.body {
            statement.walk(&mut |node| {
                if let Syntax::Member(holder, _) | Syntax::Index(holder, _) = &node.syntax {
                    is_used |= holder.last_name() == Some(parameter.name) && !self.rules.is_static;
                }
                for_each_target(node, &mut |target| {
                    is_used |= parameter.kind.is_reference && root(target) == Some(parameter.name)
                });
            });
        }
        is_used
    }

    /// The user's arguments in their places, and stand-ins for the others.
    fn wished_arguments(
        &mut self,
        index: usize,
        fed: Option<usize>,
        wish: Wish<'a>,
    ) -> Vec<Argument<'a>> {
        let (parameters, mut arguments) = (
            &self.outline.definitions[index].function.parameters,
            self.stand_ins(index, wish.trusts_calls),
        );
        let mut open = Vec::from_iter((0..parameters.len()).filter(|&position| {
            Some(position) != fed && !self.holds_state(index, &parameters[position])
        }));
        let given = self.arguments(wish.arguments);
        // A state that is only handed on comes first.
        let required = open
            .iter()
            .filter(|&&position| parameters[position].value.is_none())
            .count();
        open.drain(
            ..required.saturating_sub(given.len()).min(usize::from(
                !given.is_empty() && fed.is_none() && open.len() == parameters.len(),
            )),
        );
        let mut open = open.into_iter();
        for argument in given {
            let named = parameters
                .iter()
                .position(|parameter| Some(parameter.name) == argument.name);
            if let Some(position) = named.or_else(|| open.next()) {
                let cell = self.parameter_cell(&parameters[position], argument.value);
                arguments[position] = Argument {
                    name: None,
                    value: self.memory.read(cell),
                    cell: Some(cell),
                };
            }
        }
        arguments
    }

    fn trace_function(
        &mut self,
        index: usize,
        fed: Option<usize>,
        wish: Wish<'a>,
    ) -> Option<Traced> {
        let function = self.outline.definitions[index].function;
        let class = self.outline.definitions[index].class;
        self.focus = function.span;
        let (closure, arguments) = (self.reach(index)?, self.wished_arguments(index, fed, wish));
        let mut cells = Vec::from_iter(arguments.iter().filter_map(|argument| argument.cell));
        for (argument, parameter) in arguments.iter().zip(&function.parameters) {
            if let Value::Object(object) = argument.value
                && self.memory.objects[object].element.is_some()
            {
                cells.push(self.field(object, Key::Position(0), parameter.span));
            }
        }
        Some(self.trace(&cells, &|lowerer| {
            let current = |argument: &Argument<'a>| Argument {
                value: argument
                    .cell
                    .map_or(Value::Unset, |cell| lowerer.memory.read(cell)),
                ..argument.clone()
            };
            let result = lowerer.enter(
                index,
                closure,
                arguments.iter().map(current).collect(),
                function.span,
            );
            match fed.and_then(|position| {
                Some((arguments[position].cell?, &function.parameters[position]))
            }) {
                // A method that makes an object of its own class from a number only seeds it.
                Some(_) if matches!(result, Value::Object(made) if class.is_some() && lowerer.memory.objects[made].class == class) => Value::Unset,
                Some((cell, parameter)) => lowerer.feed(cell, parameter, result),
                None => result,
            }
        }))
    }

    /// Passes a result back as the state. Of a pair, the part that is an integer like the state is the state.
    fn feed(&mut self, cell: usize, parameter: &Declaration<'a>, result: Value) -> Value {
        let name = self.outline.name_of(parameter);
        let (state, output) = match result {
            Value::Object(pair)
                if let [(_, one), (_, two)] = self.memory.objects[pair].fields[..] =>
            {
                // The state has a product. If both parts have, the state is worked out first.
                let mut parts =
                    [one, two].map(|part| self.number(&self.memory.read(part), parameter.span));
                parts.sort_by_key(|&step| (!self.steps.has_product(step), step));
                (Value::Number(parts[0]), Value::Number(parts[1]))
            }
            Value::Unset => (
                self.unknown(Reason::Data, parameter.span, &[]),
                Value::Unset,
            ),
            result => (result.clone(), result),
        };
        // A result in a float that the parameter does not have is a scaled value, and no next state.
        let is_scaled = state
            .step()
            .is_some_and(|step| self.steps.kind(step).is_float())
            && self.memory.cells[cell]
                .kind
                .is_some_and(|kind| !kind.is_float());
        if !is_scaled {
            self.store(cell, state, self.focus, name);
        }
        output
    }

    /// Traces one pass of the wanted loop, which the run has now reached.
    pub(super) fn trace_loop(&mut self, each: &'a Loop<'a>) {
        (self.wanted_loop, self.counter) = (None, self.forget_counters(each).or(Some("")));
        let (no, outer) = (Value::Number(self.steps.flag(false)), self.flow);
        let traced = self.trace(&[], &|lowerer| {
            lowerer.flow = lowerer.memory.new_flow(&no);
            lowerer.evaluate(&each.condition);
            // A pass that leaves the loop is the last, so only the others are read.
            (lowerer.is_in_pass, lowerer.joined) = (true, None);
            lowerer.pass(each);
            lowerer.is_in_pass = false;
            if lowerer.outline.may_multiply(&each.step) {
                lowerer.evaluate(&each.step);
            }
            let mut elements = lowerer.elements.clone();
            elements.sort_unstable();
            for &(object, offset, cell) in &elements {
                // Python's `x[-1]` and an appended value are next to each other too.
                if let Some(&(.., newer)) = elements
                    .iter()
                    .find(|other| (other.0, other.1) == (object, offset + 1))
                {
                    lowerer.store(
                        cell,
                        lowerer.memory.read(newer),
                        each.body.span,
                        lowerer.memory.cells[newer].written,
                    );
                }
            }
            match lowerer.memory.read(lowerer.flow.result) {
                Value::Unset => lowerer.joined.map_or(Value::Unset, Value::Number),
                yielded => yielded,
            }
        });
        (self.flow, self.traced) = (
            outer,
            Some(Traced {
                outlets: Vec::new(),
                ..traced
            }),
        );
    }

    fn trace_statements(&mut self, is_fed: bool) -> Option<Traced> {
        self.horizon = start_of_update(self.outline);
        let update = self.outline.statements.get(self.horizon..)?;
        self.focus = update.first()?.span;
        for statement in update {
            if let Syntax::Declare(declaration) = &statement.syntax
                && self.variable(declaration.name, declaration.span).is_none()
            {
                let (value, kind) = (
                    self.blank(&declaration.kind, Reason::Undefined, declaration.span),
                    self.storage(&declaration.kind, declaration.span),
                );
                let cell = self.memory.new_cell(value, kind, declaration.span);
                self.memory.scopes[GLOBAL]
                    .cells
                    .insert(declaration.name, cell);
            }
        }
        let no = Value::Number(self.steps.flag(false));
        let run = |lowerer: &mut Self| {
            (lowerer.flow, lowerer.redeclares) = (lowerer.memory.new_flow(&no), true);
            let mut last = Value::Unset;
            for statement in update {
                last = lowerer.run(std::slice::from_ref(statement));
            }
            (last, lowerer.memory.read(lowerer.flow.result))
        };
        if !is_fed {
            let is_value = !matches!(
                update.last()?.syntax,
                Syntax::Assign(..)
                    | Syntax::Declare(_)
                    | Syntax::Conditional(_)
                    | Syntax::Call(..)
                    | Syntax::Unread(_)
            );
            return Some(self.trace(&[], &|lowerer| match run(lowerer) {
                (last, Value::Unset) if is_value => last,
                (_, returned) => returned,
            }));
        }
        // The one name that is read without a value is the state.
        let probe = self.trace(&[], &|lowerer| match run(lowerer) {
            (last, Value::Unset) => last,
            (_, returned) => returned,
        });
        let (read, unknown) = probe.inputs(probe.program.output?);
        let open = |(_, cell): &(usize, &super::memory::Cell)| {
            let is_read = |span| {
                unknown
                    .iter()
                    .any(|&step| probe.program.steps[step].span == span)
            };
            cell.is_lasting
                && self
                    .cause(&cell.value)
                    .is_some_and(|cause| cause.reason == Reason::Undefined && is_read(cause.span))
        };
        let mut cells = self
            .memory
            .cells
            .iter()
            .enumerate()
            .filter(open)
            .map(|(index, cell)| (index, cell.declared));
        let (Some((cell, name)), true) = (cells.next(), read.is_empty()) else {
            return Some(probe);
        };
        Some(self.trace(&[], &|lowerer| {
            let (last, returned) = run(lowerer);
            lowerer.store(
                cell,
                if returned == Value::Unset {
                    last
                } else {
                    returned
                },
                lowerer.focus,
                name,
            );
            Value::Unset
        }))
    }
}
