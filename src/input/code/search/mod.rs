//! Tries every way into a text, and chooses the generator and the call that the user means.

mod choice;
mod loops;

use std::cell::Cell;

use super::attempt::{Judge, Linear};
use super::caveats::Caveats;
use super::lower::{Entry, Lowerer, Wish};
use super::outline::Outline;
use super::refusal::Likeness;
pub(super) use super::refusal::Refusal;
use super::rules::Rules;
use super::syntax::{Node, Syntax};
use crate::error::Error;
use crate::generator::{Access, Arithmetic};
use crate::input::nearest;
use crate::notation::{joined, quoted};
use crate::program::{Language, Span};

/// How many nodes all entries of one text may evaluate together, which takes about a second.
const FUEL: u32 = 6_000_000;
/// Only the first parameters of a function are tried as its state.
const MOST_FED: usize = 4;
/// An error lists this many generators at most.
const MOST_LISTED: usize = 12;

const NONE_FOUND: &str = "no linear generator was found: the reader sees no variable that lasts from call to call, and is multiplied and fed back";

/// What the user says about a text.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Request<'a> {
    pub(crate) language: Option<Language>,
    pub(crate) line: Option<usize>,
    pub(crate) call: Option<&'a str>,
    pub(crate) arithmetic: Option<Arithmetic>,
    /// A lower limit than the usual one on the nodes to evaluate.
    pub(crate) fuel: Option<u32>,
    /// Whether only a pass of a loop counts as a call, and no function does.
    pub(crate) is_of_loops: bool,
}

/// One way to draw from one generator.
#[derive(Clone)]
pub(super) struct Found {
    pub(super) linear: Linear,
    pub(super) access: Access,
    pub(super) language: Option<Language>,
    /// The function, the loop or the statements.
    extent: Span,
    /// The definition that is called, and whether its result is passed back to it.
    pub(super) function: Option<(usize, bool)>,
    /// The other functions that draw from the generator and need no argument.
    pub(super) alternatives: Vec<String>,
    pub(super) caveats: Caveats,
}

impl Found {
    fn is_followed(&self) -> bool {
        self.linear.traced.program.output.is_some()
    }

    /// Whether it is a bare line whose only modulus is the width of a variable that `text` never declares.
    pub(super) fn wraps_undeclared(&self, text: &str) -> bool {
        let traced = &self.linear.traced;
        matches!(self.access, Access::Bare { .. })
            && self.linear.spelled[0].is_implicit
            && text.get(traced.places[0][0].range()) == Some(&traced.program.variables[0].name)
    }

    /// Whether every part of this generator is a part of `other`.
    fn is_within(&self, other: &Self) -> bool {
        let (own, other) = (&self.linear, &other.linear);
        own.spelled.iter().zip(&own.updates).all(|(part, update)| {
            let state = &own.traced.program.variables[part.newest()];
            other
                .spelled
                .iter()
                .zip(&other.updates)
                .any(|(twin, place)| {
                    // Two functions may each spell out the same step of one state.
                    let variable = &other.traced.program.variables[twin.newest()];
                    let is_copy = (&state.name, state.kind, &part.coefficients, &part.c)
                        == (&variable.name, variable.kind, &twin.coefficients, &twin.c);
                    part.m == twin.m && (update == place || is_copy)
                })
        })
    }

    /// A small multiplier is more often a hash of an index or a conversion than a generator.
    fn is_plausible(&self) -> bool {
        self.linear
            .spelled
            .iter()
            .any(|part| part.coefficients.iter().any(|a| a.bits() > 5))
    }
}

struct Search<'a> {
    outline: &'a Outline<'a>,
    rules: &'a Rules,
    request: &'a Request<'a>,
    fuel: &'a Cell<u32>,
    found: Vec<Found>,
    refusals: Vec<(Span, Refusal)>,
    /// The functions that multiply a state which lasts, and are not read.
    stateful: Vec<Span>,
    /// Whether the function under trial calls itself the step of an LCG.
    claims_lcg: bool,
}

/// `call` is the user's call, as the language parses it.
pub(super) fn search<'a>(
    outline: &'a Outline<'a>,
    rules: &'a Rules,
    call: Option<&'a Node<'a>>,
    request: &'a Request<'a>,
) -> Result<Found, Refusal> {
    let fuel = Cell::new(request.fuel.unwrap_or(FUEL));
    let mut search = Search {
        outline,
        rules,
        request,
        fuel: &fuel,
        found: Vec::new(),
        refusals: Vec::new(),
        stateful: Vec::new(),
        claims_lcg: false,
    };
    match call {
        Some(call) => search.try_call(call).map_err(Refusal::settled)?,
        None => search.try_everything(),
    }
    if search.found.is_empty() {
        search.try_claimed_steps(call);
    }
    search.choose()
}

impl<'a> Search<'a> {
    /// Whether the entry is a generator. `Err(true)` if it lacks an argument.
    fn attempt(&mut self, entry: Entry<'a>, wish: Wish<'a>, extent: Span) -> Result<(), bool> {
        let traced = Lowerer::new(self.outline, self.rules, self.fuel)
            .lower(entry, wish)
            .ok_or(false)?;
        let judge = Judge {
            text: self.outline.text,
            is_bare: matches!(entry, Entry::Bare { .. }),
            claims_lcg: self.claims_lcg,
            arithmetic: self.request.arithmetic,
        };
        let generators = judge.generators(&traced).map_err(|refusal| {
            let needs_argument = refusal
                .as_ref()
                .is_some_and(|refusal| refusal.needs_argument);
            if matches!(entry, Entry::Call(_))
                && refusal
                    .as_ref()
                    .is_some_and(|refusal| refusal.likeness >= Likeness::OtherKind)
            {
                self.stateful.push(extent);
            }
            // A function that only might be fed its own result is less like a generator than one with a state.
            let likeness = |likeness: Likeness| {
                if matches!(entry, Entry::Feed(..)) {
                    likeness.min(Likeness::Remote)
                } else {
                    likeness
                }
            };
            self.refusals.extend(refusal.map(|refusal| {
                (
                    extent,
                    Refusal {
                        likeness: if needs_argument {
                            refusal.likeness
                        } else {
                            likeness(refusal.likeness)
                        },
                        ..refusal
                    },
                )
            }));
            needs_argument
        })?;
        for linear in generators {
            let (function, access) = match entry {
                Entry::Call(index) | Entry::Feed(index, _) => (
                    Some((index, matches!(entry, Entry::Feed(..)))),
                    Access::Function(self.call_text(index)),
                ),
                Entry::Pass(_) => (None, Access::Loop),
                Entry::Bare { is_fed } => (
                    None,
                    Access::Bare {
                        unfed: is_fed.then(|| self.unfed(&linear)).flatten(),
                    },
                ),
            };
            self.found.push(Found {
                linear,
                access,
                language: self.rules.language,
                extent,
                function,
                alternatives: Vec::new(),
                caveats: Caveats::default(),
            });
        }
        Ok(())
    }

    fn call_text(&self, index: usize) -> String {
        let definitions = std::iter::successors(Some(&self.outline.definitions[index]), |inner| {
            Some(&self.outline.definitions[inner.parent?])
        });
        let names = Vec::from_iter(definitions.map(|definition| definition.function.name));
        let depth = names.iter().position(|name| !name.is_empty());
        match (self.request.call, depth) {
            (Some(call), _) => call.trim().to_owned(),
            (_, Some(0)) if names[0] == "operator" => "operator()".to_owned(),
            (_, Some(0))
                if !self.outline.definitions[index]
                    .function
                    .parameters
                    .is_empty() =>
            {
                self.spelt(names[0]).to_owned()
            }
            (_, Some(0)) => format!("{}()", self.spelt(names[0])),
            (_, Some(depth)) => format!("the closure in {}", self.spelt(names[depth])),
            _ => "the closure".to_owned(),
        }
    }

    /// `name` in the user's own case of letters.
    fn spelt(&self, name: &'a str) -> &'a str {
        let text = self.outline.text;
        let at = self
            .rules
            .ignores_case()
            .then(|| text.to_ascii_lowercase().find(name))
            .flatten();
        at.map_or(name, |at| &text[at..at + name.len()])
    }

    /// The target and the state of a line that assigns to another name than it reads.
    fn unfed(&self, linear: &Linear) -> Option<[String; 2]> {
        let target = match &self.outline.statements.last()?.syntax {
            Syntax::Assign(None, target, _) => &self.outline.text[target.span.range()],
            Syntax::Declare(declaration) => declaration.name,
            _ => return None,
        };
        let state = &linear.traced.program.variables[0].name;
        // These names say that the result is the next state.
        let is_next = ["next", "new", "nxt"]
            .iter()
            .any(|word| target.to_lowercase().contains(word));
        (!is_next).then(|| [target.to_owned(), state.clone()])
    }

    fn try_function(&mut self, index: usize, arguments: &'a [Node<'a>]) {
        let function = self.outline.definitions[index].function;
        let fed = (0..function.parameters.len().min(MOST_FED))
            .map(|parameter| Entry::Feed(index, parameter));
        for entry in [Entry::Call(index)].into_iter().chain(fed) {
            let mut attempt = |trusts_calls| {
                self.attempt(
                    entry,
                    Wish {
                        arguments,
                        trusts_calls,
                    },
                    function.span,
                )
            };
            if attempt(false)
                .or_else(|needs_argument| {
                    if needs_argument {
                        attempt(true)
                    } else {
                        Err(false)
                    }
                })
                .is_ok()
            {
                return;
            }
        }
    }

    /// Reads `lcg_next` or `Lcg.next` as an LCG, even if its multiplier is too poor to look like one.
    fn try_claimed_steps(&mut self, call: Option<&'a Node<'a>>) {
        let called = call.and_then(|call| match &call.syntax {
            Syntax::Call(callee, _) => callee.last_name(),
            _ => None,
        });
        self.claims_lcg = true;
        for (index, definition) in self.outline.definitions.iter().enumerate() {
            let (class, own) = (definition.class.unwrap_or(""), definition.function.name);
            let name = format!("{class}{own}").to_lowercase().replace('_', "");
            let is_step = ["lcgnext", "lcgnextu32", "lcgnextu64", "lcgnextu128"].contains(&&*name);
            if is_step && called.is_none_or(|called| called == own) {
                let _ = self.attempt(
                    Entry::Call(index),
                    Wish::default(),
                    definition.function.span,
                );
            }
        }
    }

    fn try_everything(&mut self) {
        let outline = self.outline;
        // What stands at the user's line is tried while there is surely fuel for it.
        let related = self
            .chosen_line()
            .and_then(|place| outline.related_to(place));
        let is_related = |index: usize| {
            related
                .as_ref()
                .is_none_or(|related| related.contains(&index))
        };
        let mut definitions =
            Vec::from_iter(outline.definitions.iter().enumerate().filter(|(_, found)| {
                // These run a closure, whose products are not counted as the function's.
                let mut runners = ["with", "updateAndGet", "getAndUpdate"].into_iter();
                (found.may_multiply || runners.any(|name| found.names.contains(name)))
                    && !found.yields
                    && !found.function.is_constructor
                    && found.function.name != "main"
            }));
        if let Some(place) = self.chosen_line() {
            definitions.sort_by_key(|(_, found)| {
                found.function.span.end < place.start || found.function.span.start > place.end
            });
        }
        for (index, _) in definitions {
            if self.fuel.get() > 0 && !self.request.is_of_loops && is_related(index) {
                self.try_function(index, &[]);
            }
        }
        for each in outline
            .loops
            .iter()
            .filter(|each| each.function.is_none_or(is_related) && outline.may_multiply(each.node))
        {
            if self.fuel.get() > 0 {
                self.try_loop(each);
            }
        }
        let is_plain =
            outline.loops.is_empty() && outline.definitions.iter().all(|found| !found.may_multiply);
        let extent = outline
            .statements
            .iter()
            .map(|statement| statement.span)
            .reduce(Span::joined)
            .unwrap_or_default();
        if self.found.is_empty()
            && self
                .attempt(Entry::Bare { is_fed: false }, Wish::default(), extent)
                .is_err()
            && is_plain
            && self
                .refusals
                .iter()
                .all(|(_, refusal)| refusal.likeness == Likeness::Unlike)
        {
            let _ = self.attempt(Entry::Bare { is_fed: true }, Wish::default(), extent);
        }
    }

    fn try_call(&mut self, call: &'a Node<'a>) -> Result<(), Error> {
        let (outline, text) = (self.outline, self.request.call.unwrap_or_default());
        let is_closed = text.matches('(').count() == text.matches(')').count();
        let (Syntax::Call(callee, arguments), true) = (&call.syntax, is_closed) else {
            return Err(Error::invalid(format!("{} is no call", quoted(text)))
                .of_option("call")
                .hint("write the function and its arguments, as in 'roll(6)'"));
        };
        let name = callee.last_name().unwrap_or_default();
        // A closure without a name is called by that of the function that makes it.
        let is_named = |index: &usize| {
            let own = &outline.definitions[*index];
            own.function.name == name
                || own.function.name.is_empty()
                    && own
                        .parent
                        .is_some_and(|parent| outline.definitions[parent].function.name == name)
                    && arguments.len() <= own.function.parameters.len()
        };
        let mut named = Vec::from_iter((0..outline.definitions.len()).filter(is_named));
        if named.is_empty() {
            let mut names = Vec::from_iter(
                outline
                    .multiplying
                    .iter()
                    .copied()
                    .filter(|name| !name.is_empty()),
            );
            names.sort_unstable();
            let similar = Some(nearest(name, names.iter().copied()))
                .filter(|similar| !similar.is_empty())
                .unwrap_or(names);
            let error = Error::invalid(format!("the code has no function {}", quoted(name)))
                .of_option("call");
            return Err(if similar.is_empty() {
                error
            } else {
                error.hint(format!(
                    "it has {}",
                    joined(similar.into_iter().take(MOST_LISTED), ", ")
                ))
            });
        }
        named.retain(|&index| {
            outline.definitions[index].function.parameters.len() >= arguments.len()
        });
        if named.is_empty() {
            return Err(Error::invalid(format!(
                "{} takes fewer arguments than that",
                quoted(name)
            ))
            .of_option("call")
            .hint("leave out the state's argument, and give the state with the option `seed`"));
        }
        for index in named {
            let before = self.found.len();
            if !outline.definitions[index].yields {
                self.try_function(index, arguments);
            }
            // A function that yields its values, or fills an array with them, has its generator in a loop.
            let has_failed = self.found.len() == before;
            for each in outline
                .loops
                .iter()
                .filter(|each| has_failed && each.function == Some(index))
            {
                let is_own = !self.is_part_of_a_call(each)
                    && self
                        .attempt(
                            Entry::Pass(*each),
                            Wish {
                                arguments,
                                trusts_calls: true,
                            },
                            each.node.span,
                        )
                        .is_ok();
                // A loop that only draws again until a value suits is no part of the generator.
                if is_own
                    && !outline.definitions[index].yields
                    && self.found[before..]
                        .iter()
                        .any(|found| !each.node.span.contains(found.linear.updates[0]))
                {
                    self.found.truncate(before);
                }
            }
        }
        Ok(())
    }

    /// The bytes of the line that the user chose.
    fn chosen_line(&self) -> Option<Span> {
        let text = self.outline.text;
        let start: usize = text
            .split_inclusive('\n')
            .take(self.request.line?.saturating_sub(1))
            .map(str::len)
            .sum();
        Some(Span::new(
            start..start + text[start..].find('\n').unwrap_or(text.len() - start),
        ))
    }
}
