//! An error as the page shows it. `page/wording.js` turns the options that it names into controls.

use std::ops::Range;

use lcgscope::Error;
use lcgscope::report::printable;
use serde_json::{Value, json};

/// `field` is the one at fault, if that is not the generator's.
pub(crate) fn refusal(error: &Error, field: Option<&str>) -> Value {
    json!({
        "refusal": printable(error.message()),
        "field": field,
        "place": error.text().zip(error.span()).map(|(text, span)| place(text, span)),
        "advice": error.advice().map(printable),
    })
}

/// The line of `text` on which `span` starts, cut in three around it.
fn place(text: &str, span: Range<usize>) -> Value {
    let first = text[..span.start].rfind('\n').map_or(0, |at| at + 1);
    let last = (text[span.start..].find('\n')).map_or(text.len(), |at| span.start + at);
    let (start, end) = (span.start, span.end.min(last));
    let pieces = [
        text[first..start].trim_start(),
        &text[start..end],
        &text[end..last],
    ];
    json!({
        "pieces": pieces.map(printable),
        "line": text.trim().contains('\n').then(|| text[..start].matches('\n').count() + 1),
        // As a browser counts.
        "selection": ([start, end].map(|at| text[..at].encode_utf16().count())),
    })
}
