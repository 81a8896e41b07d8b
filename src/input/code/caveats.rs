//! What the rest of a text shows about a generator that one call of it does not.

use super::attempt::Linear;
use super::outline::{Located, Outline, field_name};
use super::rules::Rules;
use super::syntax::{Node, Syntax};
use crate::program::Span;

/// A note names so many functions at most.
const MOST_NAMED: usize = 3;

#[derive(Clone, Default)]
pub(super) struct Caveats {
    /// A constant of the update that is a variable, with a place where other code changes it.
    pub(super) changeable: Option<(String, Span)>,
    /// A place that gives its own arguments, where the update's constants are the defaults.
    pub(super) overriding: Option<Span>,
    /// The functions without parameters that return something made from the values, and are not followed.
    pub(super) passed_over: Vec<String>,
    /// Whether only the update assigns to the state.
    pub(super) is_unseeded: bool,
    /// An assignment of a literal to a state that has no first value.
    pub(super) reset: Option<Span>,
}

impl Caveats {
    /// `followed` are the definitions whose results are known, or none if the user chose the call.
    pub(super) fn of(
        outline: &Outline,
        rules: &Rules,
        linear: &Linear,
        function: Option<usize>,
        followed: &[usize],
    ) -> Self {
        let traced = &linear.traced;
        let constants = traced
            .program
            .update()
            .filter(|(_, step)| step.constant().is_some());
        let constants = Vec::from_iter(
            constants
                .map(|(_, step)| step.span)
                .filter(|span| *span != Span::default()),
        );
        let is_used = |within: Span| constants.iter().any(|span| within.contains(*span));
        let is_update = |site: &Located| {
            linear
                .updates
                .iter()
                .any(|update| site.node.span.contains(*update))
        };
        let state = traced.program.variables[0].name.as_str();
        let is_declared = outline.text.get(traced.places[0][0].range()) == Some(state)
            && traced.places[0][0] < linear.updates[0];
        let is_parameter = outline
            .definitions
            .iter()
            .flat_map(|each| &each.function.parameters)
            .any(|parameter| parameter.name == state);
        let is_reset = |site: &&Located| matches!(&site.node.syntax, Syntax::Assign(None, _, value) if matches!(value.syntax, Syntax::Number(_)));
        let sites = state
            .rsplit(['.', '>'])
            .next()
            .and_then(|name| outline.assignments.get(field_name(name)));
        let is_elsewhere = |site: &&Located| {
            site.function
                .is_some_and(|index| !outline.definitions[index].may_multiply)
        };
        Self {
            reset: sites
                .filter(|_| traced.seeds == [None] && !is_parameter)
                .and_then(|sites| sites.iter().filter(is_elsewhere).find(is_reset))
                .map(|site| site.node.span),
            changeable: changeable(outline, rules, &is_used),
            overriding: overriding(outline, &is_used),
            passed_over: function
                .filter(|_| !followed.is_empty())
                .map_or(Vec::new(), |index| passed_over(outline, index, followed)),
            is_unseeded: rules.is_static
                && function.is_some()
                && is_declared
                && !is_parameter
                && traced.seeds == [None]
                && outline
                    .assignments
                    .get(state)
                    .is_some_and(|sites| sites.iter().all(is_update)),
        }
    }
}

/// A variable whose first value the update uses as a constant, though other code assigns to it.
fn changeable(
    outline: &Outline,
    rules: &Rules,
    is_used: &dyn Fn(Span) -> bool,
) -> Option<(String, Span)> {
    let fields = outline
        .classes
        .values()
        .flat_map(|class| class.fields.iter().map(|(_, node)| *node));
    let changed = outline
        .statements
        .iter()
        .copied()
        .chain(fields)
        .filter_map(|node| {
            let (name, value) = match &node.syntax {
                Syntax::Declare(declaration) if !declaration.is_constant => {
                    (declaration.name, declaration.value.as_ref()?)
                }
                Syntax::Assign(None, target, value) => (target.last_name()?, &**value),
                _ => return None,
            };
            is_used(value.span).then_some(())?;
            let is_elsewhere = |site: &&Located| match (site.function, &site.node.syntax) {
                (Some(index), _) => outline.changes_outer(index, site.node, name, rules),
                (_, Syntax::Assign(_, target, _)) => {
                    matches!(target.syntax, Syntax::Member(..)) && site.node.span > node.span
                }
                _ => false,
            };
            let site = outline
                .assignments
                .get(field_name(name))?
                .iter()
                .find(is_elsewhere)?;
            Some((site.node.span, name.to_owned()))
        });
    changed.min().map(|(span, name)| (name, span))
}

fn overriding(outline: &Outline, is_used: &dyn Fn(Span) -> bool) -> Option<Span> {
    let by_argument = outline.definitions.iter().filter_map(|definition| {
        let function = definition.function;
        let name = definition
            .class
            .filter(|_| function.is_constructor)
            .unwrap_or(function.name);
        let overrides = |(position, argument): &(usize, &Node)| {
            let parameter = match argument.syntax {
                Syntax::Named(name, _) => function
                    .parameters
                    .iter()
                    .find(|parameter| parameter.name == name),
                _ => function.parameters.get(*position),
            };
            match parameter {
                Some(parameter) => parameter
                    .value
                    .as_ref()
                    .is_some_and(|default| is_used(default.span)),
                // Another constructor takes the argument.
                None => function.is_constructor && is_used(function.span),
            }
        };
        let mut arguments = outline
            .calls
            .get(name)?
            .iter()
            .flat_map(|site| site.iter().enumerate());
        arguments.find(overrides).map(|(_, argument)| argument.span)
    });
    let is_template_default = |node: &&Node| {
        is_used(node.span)
            && outline.text[..node.span.start as usize]
                .rsplit([';', '{', '}'])
                .next()
                .is_some_and(|head| head.contains("template"))
    };
    let by_template = || {
        outline
            .statements
            .iter()
            .copied()
            .find(is_template_default)?;
        let names = outline
            .classes
            .keys()
            .chain(outline.functions.keys())
            .take(64);
        let uses = names.filter_map(|name| {
            let head = format!("{name}<");
            outline
                .text
                .match_indices(&head)
                .map(|(at, _)| at)
                .find(|at| !outline.text[at + head.len()..].starts_with('>'))
        });
        uses.min().map(|at| Span::new(at..at))
    };
    by_argument.min().or_else(by_template)
}

fn passed_over(outline: &Outline, chosen: usize, followed: &[usize]) -> Vec<String> {
    let name = outline.definitions[chosen].function.name;
    let callers = outline
        .definitions
        .iter()
        .enumerate()
        .filter(|(index, each)| {
            let function = each.function;
            let returns = function.result_name.is_some()
                || function
                    .body
                    .last()
                    .is_some_and(|last| matches!(last.syntax, Syntax::Return(_)));
            returns
                && each.names.contains(name)
                && function.parameters.is_empty()
                && !followed.contains(index)
                && !["", "main", name].contains(&function.name)
                && outline.definitions[chosen].parent != Some(*index)
        });
    callers
        .take(MOST_NAMED)
        .map(|(_, each)| format!("{}()", each.function.name))
        .collect()
}
