//! When one pass of a loop counts as a call.

use super::Search;
use crate::generator::Access;
use crate::input::code::lower::{Entry, Wish};
use crate::input::code::outline::{Located, field_name};
use crate::input::code::syntax::Syntax;
use crate::program::Kind;

impl<'a> Search<'a> {
    pub(super) fn try_loop(&mut self, each: &Located<'a>) {
        let (before, span) = (self.found.len(), each.node.span);
        if !self.is_part_of_a_call(each) {
            let _ = self.attempt(Entry::Pass(*each), Wish::default(), span);
            return;
        }
        // A function that draws again until a value suits is still rated by its state.
        let is_retry = matches!(&each.node.syntax, Syntax::Loop(inner) if inner.tests_last);
        let is_unread = self.found.iter().all(|found| !found.extent.contains(span));
        let Some(index) = each.function.filter(|_| is_retry && is_unread) else {
            return;
        };
        let (call, refusals) = (self.call_text(index), self.refusals.len());
        let _ = self.attempt(Entry::Pass(*each), Wish::default(), span);
        self.refusals.truncate(refusals);
        let mut found = self.found.split_off(before);
        let function = self.outline.definitions[index].function;
        found.retain(|found| {
            span.contains(found.linear.updates[0]) && !self.outline.steps_again(function, each.node)
        });
        for found in &mut found {
            found.access = Access::Function(call.clone());
            found.linear.traced.program.output = None;
            found.linear.unfollowed =
                Some("how often its loop draws again, so periods count draws".to_owned());
        }
        self.found.extend(found);
    }

    /// Whether a loop stands in a function that moves a lasting state on and returns one number.
    /// A pass of such a loop is no draw.
    pub(super) fn is_part_of_a_call(&self, each: &Located<'a>) -> bool {
        let Some(definition) = each.function.map(|index| &self.outline.definitions[index]) else {
            return false;
        };
        let function = definition.function;
        let returns_number = match function.body.last().map(|last| &last.syntax) {
            Some(Syntax::Return(value)) => match value.syntax {
                Syntax::Name(name) => {
                    self.outline
                        .assignments
                        .get(field_name(name))
                        .is_some_and(|sites| {
                            sites
                                .iter()
                                .any(|site| each.node.span.contains(site.node.span))
                        })
                        && !definition.names.contains("append")
                }
                _ => matches!(
                    value.syntax,
                    Syntax::Binary(..)
                        | Syntax::Cast(..)
                        | Syntax::Conditional(_)
                        | Syntax::Member(..)
                ),
            },
            _ => function.result_name.is_some() && self.rules.is_static,
        };
        let mut readings = self.found.iter().filter(|found| {
            found.extent == function.span && matches!(found.function, Some((_, false)))
        });
        // Several readings are the parts of a combination that is not read as a whole.
        let is_stateful = self.stateful.contains(&function.span) || readings.clone().count() > 1;
        let is_read = readings.any(|found| found.is_followed());
        let result = &function.result;
        let returns_float = !result.is_pointer
            && !result.is_array
            && (result.words.iter())
                .any(|word| self.rules.named_type(word).is_some_and(Kind::is_float));
        is_read
            || self.outline.steps_again(function, each.node)
            || (returns_number || returns_float) && is_stateful
    }
}
