//! An LCG in a type that overflows, which can skip only by walking.

use std::sync::Arc;

use super::{Boxed, Number, nonlinear};
use crate::generator::Coded;

pub(super) fn start<V: Number>(coded: &Coded) -> Boxed<V> {
    let (coded, bias) = (coded.clone(), num_bigint::BigInt::from(coded.bias()));
    let (machine, seed) = coded.machine();
    let step = move |(state, _): &(V, V)| {
        let state = machine.step(state.low_word());
        (
            V::from(state),
            V::of((coded.output(state) + &bias).magnitude()),
        )
    };
    nonlinear::walked((V::from(seed), V::zero()), Arc::new(step))
}
