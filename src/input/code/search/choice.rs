//! Which of the generators that were found the user means, or which refusal says the most.

use super::{Found, MOST_LISTED, NONE_FOUND, Refusal, Search};
use crate::error::Error;
use crate::generator::Access;
use crate::input::code::caveats::Caveats;
use crate::input::code::refusal::Likeness;
use crate::notation::{joined, quoted};
use crate::program::{Op, Span};

impl Search<'_> {
    pub(super) fn refusal(self, place: Option<Span>) -> Refusal {
        let is_here = |(extent, _): &(Span, Refusal)| {
            place.is_none_or(|place| extent.start <= place.end && place.start <= extent.end)
        };
        let (text, unread, is_spent) =
            (self.outline.text, self.outline.unread, self.fuel.get() == 0);
        let likeliest = self
            .refusals
            .into_iter()
            .filter(is_here)
            .rev()
            .map(|(_, refusal)| refusal)
            .max_by_key(|refusal| refusal.likeness);
        let general =
            |span: Span, message: &str| Refusal::new(Likeness::Unlike, text, span, message);
        let other_way = match self.request.language {
            Some(_) => "leave that part out, or write the generator as x = (5 * x + 3) % 16",
            None => {
                "name the language with the option `language`, or write it as x = (5 * x + 3) % 16"
            }
        };
        match (likeliest, place, unread) {
            (Some(refusal), ..) if refusal.likeness > Likeness::Unlike => refusal,
            _ if is_spent => Refusal::settled(
                Error::limit("the amount of code to follow", "6 million steps")
                    .hint("give only the generator, or its line as FILE:LINE"),
            ),
            (_, Some(place), _) => general(place, "no linear generator stands at this line"),
            (_, _, Some(span)) if text.len() < 400 => {
                let message = format!(
                    "the reader does not know {} here",
                    quoted(&text[span.range()])
                );
                general(span, &message).hint(other_way)
            }
            (Some(refusal), ..) if text.len() < 4000 => refusal,
            _ if !text.trim().contains('\n') && !text.contains('{') => general(
                Span::new(0..text.len()),
                "the state is missing from the right side",
            )
            .hint("write it as 'x = (5 * x + 3) % 16', or as 'lcg(a=5, c=3, m=16)'"),
            _ => match self.outline.product.filter(|_| text.len() < 4000) {
                Some(product) => general(product, NONE_FOUND),
                None if !text.trim().contains('\n') && text.len() < 400 => {
                    general(Span::new(0..text.len()), NONE_FOUND)
                }
                None => Refusal {
                    likeness: Likeness::Unlike,
                    ..Refusal::settled(Error::invalid(NONE_FOUND))
                },
            },
        }
    }

    pub(super) fn choose(mut self) -> Result<Found, Refusal> {
        let (text, place, mut found) = (
            self.outline.text,
            self.chosen_line(),
            std::mem::take(&mut self.found),
        );
        let touches = |span: &Span| {
            place.is_some_and(|place| span.start <= place.end && place.start <= span.end)
        };
        let narrow = |found: &mut Vec<Found>, keep: &dyn Fn(&Found) -> bool| {
            if found.iter().any(keep) {
                found.retain(keep);
            }
        };
        if place.is_some() {
            let is_at_update = |each: &Found| each.linear.updates.iter().any(touches);
            narrow(&mut found, &is_at_update);
            found.retain(|each| is_at_update(each) || touches(&each.extent));
        } else {
            narrow(&mut found, &Found::is_plausible);
            // A function that is only fed its own result may be the seeding of one that has a state.
            let stateful = Vec::from_iter(
                found
                    .iter()
                    .filter(|each| !matches!(each.function, Some((_, true))))
                    .cloned(),
            );
            narrow(&mut found, &|each| {
                stateful.iter().any(|other| each.is_within(other))
            });
        }
        let whole = Vec::from_iter(
            found
                .iter()
                .filter(|each| {
                    found
                        .iter()
                        .all(|other| !each.is_within(other) || other.is_within(each))
                })
                .cloned(),
        );
        let mut generators: Vec<&Found> = Vec::new();
        whole.iter().for_each(|each| {
            generators.extend(
                Some(each).filter(|_| generators.iter().all(|known| !each.is_within(known))),
            )
        });
        match generators[..] {
            [] => Err(self.refusal(place)),
            [_] => Ok(self.best_call(whole)),
            _ => {
                generators.sort_by_key(|each| each.linear.updates[0]);
                let entry = |each: &&Found| {
                    format!(
                        "line {} ({})",
                        each.linear.updates[0].line(text),
                        if let Access::Function(call) = &each.access {
                            call
                        } else {
                            "a loop"
                        }
                    )
                };
                let message = format!(
                    "the code holds {} generators: {}",
                    generators.len(),
                    joined(generators.iter().take(MOST_LISTED).map(entry), ", ")
                );
                Err(Refusal::settled(Error::invalid(message).hint("choose one by its line, as in the option `source` set to FILE:LINE, or by its function, with the option `call`")))
            }
        }
    }

    /// Of the ways into one generator: the outermost function that needs no argument, or else the one nearest to the state.
    fn best_call(&self, mut found: Vec<Found>) -> Found {
        let definition = |each: &Found| {
            each.function
                .map(|(index, _)| &self.outline.definitions[index])
        };
        let is_called = |each: &Found| {
            definition(each).is_some_and(|own| {
                found
                    .iter()
                    .filter(|other| other.is_followed())
                    .filter_map(definition)
                    .any(|other| {
                        other.names.contains(own.function.name)
                            && other.function.name != own.function.name
                    })
            })
        };
        let is_macro = |each: &Found| {
            self.outline.text[..each.extent.start as usize]
                .trim_end()
                .ends_with("define")
        };
        let products = |each: &Found| {
            each.linear
                .traced
                .program
                .update()
                .filter(|(_, step)| step.op == Op::Multiply)
                .count()
        };
        let rank = |each: &Found| match each.is_followed() {
            true => (false, is_called(each), 0, is_macro(each), each.extent),
            false => (
                true,
                each.function.is_none(),
                products(each),
                !each.extent.contains(each.linear.updates[0]),
                each.extent,
            ),
        };
        let mut ranked = Vec::from_iter(found.iter().map(rank).zip(0..));
        ranked.sort_unstable();
        let others = ranked[1..]
            .iter()
            .map(|(_, index): &(_, usize)| &found[*index])
            .filter(|other| other.is_followed() && self.request.call.is_none());
        let alternatives = others
            .filter_map(|other| {
                if let Access::Function(call) = &other.access {
                    Some(call.clone())
                } else {
                    None
                }
            })
            .take(MOST_LISTED)
            .collect();
        let followed = Vec::from_iter(
            found
                .iter()
                .filter(|each| each.is_followed() && self.request.call.is_none())
                .filter_map(|each| Some(each.function?.0)),
        );
        let best = found.swap_remove(ranked[0].1);
        let function = best.function.map(|(index, _)| index);
        Found {
            alternatives,
            caveats: Caveats::of(self.outline, self.rules, &best.linear, function, &followed),
            ..best
        }
    }
}
