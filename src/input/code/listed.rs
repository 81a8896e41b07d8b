//! An LCG's parameters as people list them: `a = 16807, m = 2^31 − 1`, or `lcg(16807, 0, 2^31-1)`.

use crate::error::Result;
use crate::generator::Notes;
use crate::input::Excerpt;
use crate::input::number::integer;

/// The names of a, c, m and the seed, in lower case and without marks.
const NAMES: [&[&str]; 4] = [
    &["a", "multiplier", "mult"],
    &["c", "b", "increment", "inc"],
    &["m", "modulus", "mod"],
    &["seed", "x0", "x₀", "z0", "s0", "r0", "y0", "n0", "i0"],
];

/// The texts of a, c, m and the seed. `None` if `text` is no such list.
pub(crate) fn parameters(text: Excerpt<'_>) -> Result<Option<[Option<Excerpt<'_>>; 4]>> {
    let found = if text.len() > 1 << 17 {
        None
    } else {
        named(text)
    };
    match found {
        None => positional(text),
        found => Ok(found),
    }
}

fn named(text: Excerpt<'_>) -> Option<[Option<Excerpt<'_>>; 4]> {
    let (whole, mut found) = (text.text(), [None; 4]);
    let mut end = whole.len();
    for (sign, _) in whole.rmatch_indices(['=', ':']).take(5) {
        let before = whole[..sign].trim_end();
        let start = before
            .trim_end_matches(|mark: char| mark.is_alphanumeric() || "_{}".contains(mark))
            .len();
        let name = before[start..].to_lowercase().replace(['_', '{', '}'], "");
        let value = whole
            .get(sign + 1..end)?
            .trim_end()
            .trim_end_matches("and")
            .trim_end()
            .trim_end_matches([',', ';', '.']);
        let value = text.slice(sign + 1..sign + 1 + value.len()).trim();
        integer(value, &mut Notes::new()).ok()?;
        found[NAMES.iter().position(|names| names.contains(&&name[..]))?]
            .replace(value)
            .is_none()
            .then_some(())?;
        end = start;
    }
    (end == 0 && found[0].is_some() && found[2].is_some()).then_some(found)
}

fn positional(text: Excerpt<'_>) -> Result<Option<[Option<Excerpt<'_>>; 4]>> {
    let is_call = text
        .text()
        .get(..4)
        .is_some_and(|name| name.eq_ignore_ascii_case("lcg("))
        && text.text().ends_with(')')
        && !text.text().contains('=');
    let Some(Ok(items)) = is_call.then(|| text.slice(4..text.len() - 1).items()) else {
        return Ok(None);
    };
    let (&[a, c, m] | &[a, c, m, _]) = &items[..] else {
        return Ok(None);
    };
    let values = [a, c, m].map(|item| integer(item, &mut Notes::new()).ok());
    // L'Ecuyer and others write the modulus first.
    if values.iter().all(Option::is_some) && values.iter().max() != values.last() {
        return Err(text
            .error("the modulus is not the largest of the three, so their order is in doubt")
            .hint("write name=value, as in lcg(a=16807, c=0, m=2^31-1)"));
    }
    Ok(Some([Some(a), Some(c), Some(m), items.get(3).copied()]))
}
