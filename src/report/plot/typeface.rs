//! The font that PNG pictures are lettered in. Layout goes by its widths, which leave room for the
//! narrower fonts that an SVG viewer may use.

use std::sync::LazyLock;

use ab_glyph::{Font, FontRef, Glyph, point};

use crate::report::render::split_powers;

pub(super) static FONT: LazyLock<FontRef<'static>> = LazyLock::new(|| {
    FontRef::try_from_slice(dejavu::sans::regular()).expect("the built-in font is valid")
});

const SUPERSCRIPTS: [char; 10] = ['⁰', '¹', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹'];

/// The glyphs of a line that starts at (`x`, `baseline`), with an em of `size`.
pub(super) fn glyphs(text: &str, size: f64, x: f64, baseline: f64) -> impl Iterator<Item = Glyph> {
    let scale = size as f32 * FONT.height_unscaled() / units_per_em();
    text.chars().scan(x, move |pen, character| {
        let place = point(*pen as f32, baseline as f32);
        *pen += advance(character) * size;
        Some(
            FONT.glyph_id(character)
                .with_scale_and_position(scale, place),
        )
    })
}

fn units_per_em() -> f32 {
    FONT.units_per_em().unwrap_or(2048.0)
}

fn advance(character: char) -> f64 {
    f64::from(FONT.h_advance_unscaled(FONT.glyph_id(character)) / units_per_em())
}

pub(super) fn width(text: &str, size: f64) -> f64 {
    text.chars().map(advance).sum::<f64>() * size
}

/// Prose with its whole exponents raised.
pub(super) fn typeset(prose: &str) -> String {
    let raised = |digit: char| Some(SUPERSCRIPTS[digit.to_digit(10)? as usize]);
    let mut text = String::new();
    for (before, exponent) in split_powers(prose) {
        let digits: Option<String> = exponent.chars().map(raised).collect();
        text.extend([before, &digits.unwrap_or_else(|| format!("^{exponent}"))]);
    }
    text.replace(" - ", " − ")
}

/// Breaks prose at spaces into lines no wider than `room`.
pub(super) fn wrapped(prose: &str, size: f64, room: f64) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for word in typeset(prose).split(' ') {
        match lines.last_mut() {
            Some(line) if width(line, size) + width(word, size) + size / 2.0 <= room => {
                line.extend([" ", word]);
            }
            _ => lines.push(word.to_owned()),
        }
    }
    lines
}
