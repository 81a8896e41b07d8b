//! What a text defines, and where: its functions, loops, classes, names of types and global variables.

use std::collections::{HashMap, HashSet};

use super::rules::Rules;
use super::syntax::{Binary, Declaration, Function, Node, Syntax, Type};
use crate::program::{Language, Span};

/// Calls that multiply.
const PRODUCTS: [&str; 9] = [
    "imul",
    "Mul64",
    "wrapping_mul",
    "overflowing_mul",
    "mul",
    "multiply",
    "times",
    "lshift",
    "ishft",
];

/// A function and what surrounds it.
pub(super) struct Definition<'a> {
    pub(super) function: &'a Function<'a>,
    /// The function that it is defined in.
    pub(super) parent: Option<usize>,
    pub(super) class: Option<&'a str>,
    /// The statement of the top level that holds it.
    pub(super) statement: usize,
    /// Whether it is a value, which exists only once the code around it has run.
    pub(super) is_closure: bool,
    /// Whether it multiplies, or calls a function that does.
    pub(super) may_multiply: bool,
    pub(super) yields: bool,
    /// The last name of everything that it mentions.
    pub(super) names: HashSet<&'a str>,
}

/// A node and the function that it stands in.
#[derive(Clone, Copy)]
pub(super) struct Located<'a> {
    pub(super) node: &'a Node<'a>,
    pub(super) function: Option<usize>,
    pub(super) statement: usize,
}

#[derive(Default)]
pub(super) struct ClassOutline<'a> {
    pub(super) base: Option<&'a str>,
    /// Declarations, and Python's assignments in a class's body.
    pub(super) fields: Vec<(&'a str, &'a Node<'a>)>,
    /// Kotlin's `init` and Java's `static` blocks.
    pub(super) initialisers: Vec<&'a Node<'a>>,
    pub(super) methods: Vec<usize>,
}

#[derive(Default)]
pub(super) struct Outline<'a> {
    pub(super) text: &'a str,
    /// The statements of the top level, with those of namespaces among them.
    pub(super) statements: Vec<&'a Node<'a>>,
    pub(super) definitions: Vec<Definition<'a>>,
    /// Each definition's index, by the address of its function.
    indices: HashMap<*const Function<'a>, usize>,
    pub(super) loops: Vec<Located<'a>>,
    pub(super) classes: HashMap<&'a str, ClassOutline<'a>>,
    /// The functions of the top level, by name.
    pub(super) functions: HashMap<&'a str, Vec<usize>>,
    /// The statements of the top level that declare or assign each name.
    pub(super) globals: HashMap<&'a str, Vec<usize>>,
    pub(super) aliases: HashMap<&'a str, Vec<(Span, &'a Type<'a>)>>,
    /// Every assignment to a variable or a field, by its last name.
    pub(super) assignments: HashMap<&'a str, Vec<Located<'a>>>,
    /// The arguments of every call, by the last name of what is called.
    pub(super) calls: HashMap<&'a str, Vec<&'a [Node<'a>]>>,
    /// The names of the functions that may multiply.
    pub(super) multiplying: HashSet<&'a str>,
    /// The first multiplication.
    pub(super) product: Option<Span>,
    /// The first text that the parser does not know.
    pub(super) unread: Option<Span>,
}

/// PHP writes a field with and without `$`.
pub(super) fn field_name(name: &str) -> &str {
    name.trim_start_matches('$')
}

fn is_product(node: &Node) -> bool {
    match &node.syntax {
        Syntax::Binary(operator, ..) | Syntax::Assign(Some(operator), ..) => {
            matches!(operator, Binary::Multiply | Binary::ShiftLeft)
        }
        Syntax::Call(callee, _) => callee
            .last_name()
            .is_some_and(|name| PRODUCTS.contains(&name)),
        _ => false,
    }
}

/// The variable that an assignment to `target` changes, or changes a part of.
pub(super) fn root<'a>(target: &Node<'a>) -> Option<&'a str> {
    match &target.syntax {
        Syntax::Name(name) => Some(name),
        Syntax::Member(inner, _) | Syntax::Index(inner, _) | Syntax::Unary(_, inner) => root(inner),
        _ => None,
    }
}

/// Visits each place that `node` itself assigns to.
pub(super) fn for_each_target<'a>(node: &'a Node<'a>, visit: &mut dyn FnMut(&'a Node<'a>)) {
    if let Syntax::Assign(_, target, _) | Syntax::Postfix(_, target) = &node.syntax {
        match &target.syntax {
            Syntax::List(_, items) => items.iter().for_each(|item| {
                visit(if let Syntax::Named(_, inner) = &item.syntax {
                    inner
                } else {
                    item
                })
            }),
            _ => visit(target),
        }
    }
}

impl<'a> Outline<'a> {
    pub(super) fn new(text: &'a str, nodes: &'a [Node<'a>], rules: &Rules) -> Self {
        let mut outline = Self {
            text,
            ..Self::default()
        };
        flatten(nodes, &mut outline.statements);
        for (statement, node) in outline.statements.clone().into_iter().enumerate() {
            outline.visit(
                Located {
                    node,
                    function: None,
                    statement,
                },
                None,
            );
            let mut names = Vec::new();
            match &node.syntax {
                Syntax::Declare(declaration) => names.push(declaration.name),
                Syntax::Call(callee, arguments) if callee.last_name() == Some("define") => names
                    .extend(
                        arguments
                            .first()
                            .map(|name| text[name.span.range()].trim_matches(['"', '\''])),
                    ),
                Syntax::Unread(unread) if unread.may_write && !rules.is_static => {
                    names.extend(&unread.names)
                }
                Syntax::Class(_) => {}
                // A static language's statements at the top level are a main program, and no definitions.
                Syntax::Block(_) | Syntax::Loop(_) | Syntax::Conditional(_) if rules.is_static => {}
                _ => node.walk(&mut |inner| {
                    for_each_target(inner, &mut |target| names.extend(root(target)))
                }),
            }
            names.sort_unstable();
            names.dedup();
            names
                .into_iter()
                .for_each(|name| outline.globals.entry(name).or_default().push(statement));
        }
        outline.spread_products();
        outline
    }

    pub(super) fn index(&self, function: &'a Function<'a>) -> usize {
        self.indices[&std::ptr::from_ref(function)]
    }

    /// `class` is set only for a class's own members.
    fn visit(&mut self, here: Located<'a>, class: Option<&'a str>) {
        let (node, mut inner) = (here.node, here);
        let mut inner_class = class.filter(|_| matches!(node.syntax, Syntax::Sequence(_)));
        match &node.syntax {
            Syntax::Function(function) | Syntax::Closure(function) => {
                inner.function = Some(self.define(function, here, class))
            }
            Syntax::Class(found) => {
                let outline = self.classes.entry(found.name).or_default();
                outline.base = outline.base.or(found.base);
                let mut members = Vec::new();
                flatten(&found.members, &mut members);
                for member in members {
                    match &member.syntax {
                        Syntax::Declare(field) => {
                            outline.fields.push((field_name(field.name), member))
                        }
                        Syntax::Assign(None, target, _) => outline
                            .fields
                            .extend(target.last_name().map(|name| (name, member))),
                        Syntax::Block(_) => outline.initialisers.push(member),
                        _ => {}
                    }
                }
                inner_class = Some(found.name);
            }
            Syntax::Alias(name, kind) => self
                .aliases
                .entry(name)
                .or_default()
                .push((node.span, kind)),
            Syntax::Loop(_) => self.loops.push(here),
            Syntax::Call(callee, arguments) => {
                // `Lcg::new(…)` is a call of the class.
                let name = match &callee.syntax {
                    Syntax::Member(class, "new" | "create") => class.last_name(),
                    _ => callee.last_name(),
                };
                name.into_iter()
                    .for_each(|name| self.calls.entry(name).or_default().push(arguments));
            }
            Syntax::List(name, items) => {
                self.calls.entry(name).or_default().push(items);
                for item in items {
                    if let Syntax::Named(name, _) = item.syntax {
                        self.assignments
                            .entry(name)
                            .or_default()
                            .push(Located { node: item, ..here });
                    }
                }
            }
            Syntax::Unread(unread) => self.unread = self.unread.or(Some(unread.obstacle)),
            _ => for_each_target(node, &mut |target| {
                target.last_name().into_iter().for_each(|name| {
                    self.assignments
                        .entry(field_name(name))
                        .or_default()
                        .push(here)
                })
            }),
        }
        self.product = self.product.or(is_product(node).then_some(node.span));
        if let Some(definition) = here.function.map(|index| &mut self.definitions[index]) {
            definition.may_multiply |= is_product(node);
            definition.yields |= matches!(node.syntax, Syntax::Yield(_));
            definition.names.extend(node.last_name());
        }
        node.for_each_child(&mut |child| {
            self.visit(
                Located {
                    node: child,
                    ..inner
                },
                inner_class,
            )
        });
    }

    fn define(
        &mut self,
        function: &'a Function<'a>,
        here: Located<'a>,
        class: Option<&'a str>,
    ) -> usize {
        let (index, is_closure) = (
            self.definitions.len(),
            matches!(here.node.syntax, Syntax::Closure(_)),
        );
        let class = function.owner.or(class);
        match class {
            Some(class) => self.classes.entry(class).or_default().methods.push(index),
            None if here.function.is_none() && !is_closure => {
                self.functions.entry(function.name).or_default().push(index)
            }
            None => {}
        }
        self.indices.insert(function, index);
        self.definitions.push(Definition {
            function,
            parent: here.function,
            class,
            statement: here.statement,
            is_closure,
            may_multiply: false,
            yields: false,
            names: HashSet::new(),
        });
        index
    }

    /// Marks the callers of every function that multiplies.
    fn spread_products(&mut self) {
        let mut users: HashMap<&str, Vec<usize>> = HashMap::new();
        for (index, definition) in self.definitions.iter().enumerate() {
            definition
                .names
                .iter()
                .for_each(|name| users.entry(name).or_default().push(index));
        }
        let mut fresh = Vec::from_iter(
            (0..self.definitions.len()).filter(|&index| self.definitions[index].may_multiply),
        );
        while let Some(index) = fresh.pop() {
            self.definitions[index].may_multiply = true;
            let name = self.definitions[index].function.name;
            if self.multiplying.insert(name) {
                fresh.extend(users.get(name).into_iter().flatten());
            }
        }
    }

    /// Whether `node` multiplies, or calls a function that does.
    pub(super) fn may_multiply(&self, node: &'a Node<'a>) -> bool {
        let mut found = false;
        node.walk(&mut |inner| {
            found |= is_product(inner)
                || inner
                    .last_name()
                    .is_some_and(|name| self.multiplying.contains(name))
        });
        found
    }

    /// Whether a variable that the loop `each` multiplies and assigns to takes another such step later in `function`.
    pub(super) fn steps_again(&self, function: &'a Function<'a>, each: &'a Node<'a>) -> bool {
        let stepped = |nodes: &[&'a Node<'a>]| {
            let (mut assigned, mut multiplied) = (HashSet::new(), HashSet::new());
            for statement in nodes {
                statement.walk(&mut |node| {
                    for_each_target(node, &mut |target| {
                        assigned.extend(target.last_name().or(root(target)))
                    });
                    if is_product(node) {
                        node.walk(&mut |operand| multiplied.extend(operand.last_name()));
                    }
                });
            }
            &assigned & &multiplied
        };
        let mut statements = Vec::new();
        let body = match &function.body[..] {
            [
                Node {
                    syntax: Syntax::Block(inner),
                    ..
                },
            ] => inner,
            [
                Node {
                    syntax: Syntax::Return(value),
                    ..
                },
            ] if let Syntax::Block(inner) = &value.syntax => inner,
            body => body,
        };
        flatten(body, &mut statements);
        let later = statements.into_iter().filter(|later| {
            later.span.start >= each.span.end && !matches!(later.syntax, Syntax::Loop(_))
        });
        function.name != "main" && !stepped(&[each]).is_disjoint(&stepped(&Vec::from_iter(later)))
    }

    /// The functions that hold `place`, and all that call them. `None` for a place in a macro or in no function.
    pub(super) fn related_to(&self, place: Span) -> Option<HashSet<usize>> {
        let all = || self.definitions.iter().enumerate();
        let holds = |span: Span| span.start <= place.end && place.start <= span.end;
        let mut fresh = Vec::from_iter(all().filter(|(_, each)| holds(each.function.span)));
        let is_macro = |(_, each): &(usize, &Definition)| {
            self.text[..each.function.span.start as usize]
                .trim_end()
                .ends_with("define")
        };
        (!fresh.is_empty() && !fresh.iter().any(is_macro)).then_some(())?;
        let mut related = HashSet::from_iter(fresh.iter().map(|(index, _)| *index));
        while let Some((index, own)) = fresh.pop() {
            fresh.extend(all().filter(|(other, each)| {
                (each.names.contains(own.function.name) || each.parent == Some(index))
                    && related.insert(*other)
            }));
        }
        Some(related)
    }

    /// Where a declaration's name stands.
    pub(super) fn name_of(&self, declaration: &Declaration) -> Span {
        let (text, name) = (
            self.text[declaration.span.range()].to_ascii_lowercase(),
            declaration.name.to_ascii_lowercase(),
        );
        let is_word = |(at, _): &(usize, &str)| {
            !text[..*at].ends_with(|letter: char| letter.is_alphanumeric() || letter == '_')
                && !text[at + name.len()..]
                    .starts_with(|letter: char| letter.is_alphanumeric() || letter == '_')
        };
        let start = text
            .match_indices(&name)
            .find(is_word)
            .map(|(at, _)| declaration.span.start as usize + at)
            .filter(|_| !name.is_empty());
        start.map_or(declaration.span, |start| {
            Span::new(start..start + name.len())
        })
    }

    /// Whether `assignment`, which stands in definition `index`, writes a `name` that is not that function's own.
    pub(super) fn changes_outer(
        &self,
        index: usize,
        assignment: &Node,
        name: &str,
        rules: &Rules,
    ) -> bool {
        let (Syntax::Assign(_, target, _) | Syntax::Postfix(_, target)) = &assignment.syntax else {
            return false;
        };
        let function = self.definitions[index].function;
        let (mut is_own, mut is_shared) = (
            function
                .parameters
                .iter()
                .any(|parameter| parameter.name == name),
            false,
        );
        for statement in &function.body {
            statement.walk(&mut |node| {
                is_own |= matches!(&node.syntax, Syntax::Declare(declaration) if declaration.name == name);
                is_shared |= matches!(node.syntax, Syntax::Outer(shared) if shared == name);
            });
        }
        let declares_by_assigning = rules.is(Language::Python) || rules.is(Language::Php);
        matches!(target.syntax, Syntax::Member(..)) && !function.is_constructor
            || is_shared
            || !is_own && !declares_by_assigning
    }

    /// `class` and its ancestors.
    pub(super) fn lineage(
        &self,
        class: &'a str,
    ) -> impl Iterator<Item = (&'a str, &ClassOutline<'a>)> {
        let entry = |name: &str| {
            self.classes
                .get_key_value(name)
                .map(|(name, outline)| (*name, outline))
        };
        std::iter::successors(entry(class), move |(_, outline)| entry(outline.base?)).take(8)
    }

    /// The definitions of the method `name` in the nearest class that has any.
    pub(super) fn methods(&self, class: &'a str, name: &str) -> Vec<usize> {
        let named = |(_, outline): (_, &ClassOutline)| {
            Vec::from_iter(
                outline
                    .methods
                    .iter()
                    .copied()
                    .filter(|&index| self.definitions[index].function.name == name),
            )
        };
        self.lineage(class)
            .map(named)
            .find(|found| !found.is_empty())
            .unwrap_or_default()
    }
}

fn flatten<'a>(nodes: &'a [Node<'a>], flat: &mut Vec<&'a Node<'a>>) {
    for node in nodes {
        match &node.syntax {
            Syntax::Sequence(inner) => flatten(inner, flat),
            Syntax::Nothing => {}
            _ => flat.push(node),
        }
    }
}
