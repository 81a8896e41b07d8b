//! The layout of the first basis of a template's dual lattice.

use num_bigint::BigUint;

use super::filter::{MAX_BITS, MAX_SIDE};
use super::template::Template;

/// An entry of the basis that differs between the template's members.
///
/// Row j is D·(x^j − Σ a_i x^(j−i)). The a_i are those of the parts of order j or less, and D is
/// the product of the other parts' moduli.
pub(super) struct Cell {
    pub(super) row: usize,
    pub(super) lag: usize,
    /// D.
    pub(super) scale: BigUint,
}

/// The entries that differ, row by row. There are none if the filter cannot take the template's lattices.
pub(super) fn cells(template: &Template) -> Vec<Cell> {
    let (order, parts) = (template.order(), &template.parts);
    let bits: u64 = parts.iter().map(|part| part.modulus.bits()).sum();
    if order >= MAX_SIDE || bits > MAX_BITS as u64 {
        return Vec::new();
    }
    let mut cells = Vec::new();
    for row in 1..=order {
        let own = parts.iter().filter(|part| part.order().min(order) <= row);
        let lags = own.map(|part| part.order().min(order)).max().unwrap_or(0);
        let scale = scale(template, row);
        cells.extend((1..=lags).map(|lag| Cell {
            row,
            lag,
            scale: scale.clone(),
        }));
    }
    cells
}

/// D for this row.
pub(super) fn scale(template: &Template, row: usize) -> BigUint {
    let free = template
        .parts
        .iter()
        .filter(|part| part.order().min(template.order()) > row);
    free.map(|part| &part.modulus).product()
}
