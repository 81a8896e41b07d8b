//! The types that a number may be cast to.

use crate::program::Kind;

/// The type that the words of a cast name, as C, Java and C# mean them. One that is a float, or whose
/// size varies, changes no number, and so counts as `Big`.
pub(super) fn named(text: &str) -> Option<Kind> {
    let words = Vec::from_iter(
        text.split_whitespace()
            .map(|word| word.trim_start_matches("std::").to_ascii_lowercase()),
    );
    let count = |word: &str| words.iter().filter(|each| *each == word).count();
    let size = |word: &String| match word.trim_start_matches('_').trim_end_matches("_t") {
        "long" if count("long") == 2 => Some(Kind::I64),
        "int" | "signed" | "unsigned" => Some(Kind::I32),
        "char" => Some(Kind::signed(8)),
        "short" => Some(Kind::signed(16)),
        "ushort" => Some(Kind::unsigned(16)),
        "uint" | "dword" | "cardinal" | "longword" => Some(Kind::U32),
        "ulong" | "qword" => Some(Kind::U64),
        "long" | "longint" | "size" | "usize" | "isize" | "float" | "double" | "f32" | "f64"
        | "float32" | "float64" | "dble" => Some(Kind::Big),
        name if name.contains("int_") => Some(Kind::Big),
        name => Kind::sized(name),
    };
    let kinds = words.iter().map(size).collect::<Option<Vec<_>>>()?;
    let kind = kinds
        .iter()
        .copied()
        .find(|&kind| kind != Kind::I32)
        .or(kinds.first().copied())?;
    Some(
        kind.bits()
            .filter(|_| count("unsigned") > 0)
            .map_or(kind, Kind::unsigned),
    )
}
