//! The empirical test that shows a flaw which the theory predicts.

use super::title::argument;
use crate::empirical::{Revealing, reveal};
use crate::generator::Generator;
use crate::notation::joined;
use crate::theory::findings::Relation;

/// A `lcgscope test` command that fails because of `relation`, if the output shows it.
pub(super) fn revealing_test(generator: &Generator, relation: &Relation) -> Option<String> {
    let call = match reveal(generator, relation.terms.iter().cloned())? {
        Revealing::Serial { d, t, values } => format!("serial(d={d}, t={t}, n={values})"),
        Revealing::Collision { d, t, values } => format!("collision(d={d}, t={t}, n={values})"),
        Revealing::Relation { terms, values } => {
            let (positions, coefficients): (Vec<_>, Vec<_>) = terms.into_iter().unzip();
            let at = match positions.iter().copied().eq(0..positions.len()) {
                true => String::new(),
                false => format!(", at=[{}]", joined(positions, ", ")),
            };
            format!(
                "relation(u=[{}]{at}, n={values})",
                joined(coefficients, ", ")
            )
        }
    };
    Some(format!(
        "lcgscope test {} --only '{call}'",
        argument(generator)
    ))
}
