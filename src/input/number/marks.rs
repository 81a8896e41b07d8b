//! The operators, as programs and typesetters write them.

pub(crate) const PLUS: [&str; 2] = ["+", "＋"];
pub(crate) const MINUS: [&str; 6] = ["-", "−", "–", "‐", "‑", "－"];
pub(crate) const TIMES: [&str; 8] = ["*", "×", "·", "⋅", "∗", "＊", r"\cdot", r"\times"];
pub(crate) const POWER: [&str; 4] = ["**", "^", "↑", "＾"];
pub(crate) const SUPERSCRIPTS: [char; 10] = ['⁰', '¹', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹'];

/// The raised number that `text` starts with, and its length in bytes.
pub(crate) fn superscript(text: &str) -> Option<(u64, usize)> {
    let digits = text.chars().map_while(|mark| {
        Some((
            SUPERSCRIPTS.iter().position(|&raised| raised == mark)? as u64,
            mark.len_utf8(),
        ))
    });
    // Any huge exponent will do, if its parity is right.
    digits.reduce(|(high, length), (digit, size)| (10 * high.min(1 << 40) + digit, length + size))
}
