//! The empirical test that shows a flaw which the theory predicts.

use num_bigint::BigUint;

use super::title::argument;
use crate::generator::Generator;
use crate::theory::findings::Relation;

/// A `lcgscope test` command that fails because of `relation`, if one is affordable.
pub(super) fn revealing_test(generator: &Generator, relation: &Relation) -> Option<String> {
    let t = relation.terms.last()?.0 + 1;
    let cells_a_side = relation
        .terms
        .iter()
        .map(|(_, u)| 2u32 * u.magnitude())
        .sum::<BigUint>();
    let is_affordable = cells_a_side.bits() * t as u64 <= 20 && !relation.is_bitwise;
    is_affordable.then(|| {
        format!(
            "lcgscope test {} --only 'serial(d={cells_a_side}, t={t})'",
            argument(generator)
        )
    })
}
