//! What a function that the text does not define may do to its arguments.

use super::calls::Argument;
use super::memory::Value;
use super::{Cause, Lowerer, Reason};
use crate::program::{Kind, Language, Span};

/// The clocks of Go, Java and Kotlin. A variable that one of them seeds takes its type: 64 signed bits.
const CLOCKS: [&str; 6] = [
    ".Unix()",
    ".UnixMilli()",
    ".UnixMicro()",
    ".UnixNano()",
    ".nanoTime()",
    ".currentTimeMillis()",
];

impl<'a> Lowerer<'a> {
    /// Whether the call at `span` is made for its effect, in a language that passes references unmarked.
    fn may_take_references(&self, span: Span) -> bool {
        let text = self.outline.text;
        let before = text[..span.start as usize].trim_end();
        let name = text[span.range()]
            .split('(')
            .next()
            .unwrap_or_default()
            .to_ascii_lowercase();
        let only_shows = [
            "print", "write", "log", "assert", "push", "emplace", "insert", "put",
        ]
        .iter()
        .any(|word| name.contains(word));
        let is_statement = !before.ends_with(['=', '(', ',', '+', '-', '*', '?', '<'])
            && !before.ends_with("return")
            && text[span.end as usize..].trim_start().starts_with(';');
        match self.rules.language {
            Some(Language::Fortran) => before.ends_with("call"),
            Some(Language::Cpp | Language::Cuda | Language::Pascal | Language::Php) => {
                name.ends_with("exchange") || is_statement && !only_shows
            }
            _ => false,
        }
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
                (_, Some(cell)) if self.may_take_references(span) => {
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
        if self.is_in_pass {
            let joins = |&&step: &&usize| self.steps.count_of_states(step) > 1;
            self.joined = inputs.iter().rfind(joins).copied().or(self.joined);
        }
        let written = &self.outline.text[span.range()];
        let is_clock = self.rules.is_static && CLOCKS.iter().any(|call| written.ends_with(call));
        let kind = if is_clock {
            Kind::I64
        } else {
            self.rules.undeclared
        };
        Value::Number(self.steps.unknown(cause, &inputs, kind))
    }
}
