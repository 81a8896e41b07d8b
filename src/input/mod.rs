//! Text into values: numbers, generator expressions, the catalogue and tables.

pub(crate) mod call;
pub(crate) mod catalogue;
pub(crate) mod code;
#[cfg(feature = "report")]
mod columns;
#[cfg(feature = "report")]
pub(crate) mod distribution;
mod excerpt;
#[cfg(feature = "report")]
pub(crate) mod experiment;
mod expression;
pub(crate) mod families;
pub(crate) mod generator;
pub(crate) mod library;
pub(crate) mod library_calls;
pub(crate) mod number;
#[cfg(feature = "report")]
pub(crate) mod observed;
#[cfg(feature = "report")]
pub(crate) mod reals;
#[cfg(feature = "report")]
pub(crate) mod table;
#[cfg(feature = "search")]
mod template;
#[cfg(feature = "report")]
pub(crate) mod usual_calls;
pub(crate) mod values;

pub(crate) use excerpt::Excerpt;

/// The up to three `names` most like a mistyped one, nearest first.
pub(crate) fn nearest<'a>(typed: &str, names: impl IntoIterator<Item = &'a str>) -> Vec<&'a str> {
    let typed: String = typed
        .chars()
        .take(64)
        .flat_map(char::to_lowercase)
        .collect();
    let scored = names.into_iter().map(|name| (likeness(&typed, name), name));
    let mut scored: Vec<_> = scored.filter(|(likeness, _)| *likeness > 0.75).collect();
    scored.sort_by(|a, b| b.0.total_cmp(&a.0));
    scored.into_iter().take(3).map(|(_, name)| name).collect()
}

/// From 0 to 1. Jaro and Winkler's measure misses two swapped letters in a name as short as `lcg`.
fn likeness(typed: &str, name: &str) -> f64 {
    let is_one_slip = name.len() > 2 && strsim::osa_distance(typed, name) == 1;
    strsim::jaro_winkler(typed, name).max(if is_one_slip { 0.8 } else { 0.0 })
}
