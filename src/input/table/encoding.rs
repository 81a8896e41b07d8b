//! Which encoding a file is in, where nothing states it.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::error::{Error, Result};
use crate::notation::quoted;

/// Fewer accented letters than this do not tell one Latin code page from another.
const FEW_LETTERS: usize = 8;

/// The encoding with this label, as browsers, Windows or Python spell it.
pub(crate) fn named(label: &str) -> Result<&'static Encoding> {
    let respelled = match label.to_lowercase().replace([' ', '_'], "-").as_str() {
        "cp932" | "932" => "shift-jis".to_owned(),
        "cp936" | "936" => "gbk".to_owned(),
        "cp949" | "949" => "euc-kr".to_owned(),
        "cp950" | "950" => "big5".to_owned(),
        "latin-1" => "latin1".to_owned(),
        "utf-8-sig" => "utf-8".to_owned(),
        page if page.parse::<u16>().is_ok() => format!("windows-{page}"),
        other => other.to_owned(),
    };
    let find = |label: &str| Encoding::for_label_no_replacement(label.as_bytes());
    find(label).or_else(|| find(&respelled)).ok_or_else(|| {
        Error::invalid(format!("unknown encoding {}", quoted(label)))
            .hint("usual ones are utf-8, windows-1252, windows-1251, gbk, shift_jis and euc-kr")
    })
}

/// Detects UTF-16 without a byte-order mark, in which every other byte of ASCII text is 0.
pub(super) fn unmarked_utf16(start: &[u8]) -> Option<&'static Encoding> {
    let units = || start.chunks_exact(2).take(256);
    let zeros = |side: usize| units().filter(|unit| unit[side] == 0).count();
    let least = (units().count() / 2).max(2);
    [(1, UTF_16LE), (0, UTF_16BE)]
        .into_iter()
        .find(|&(side, _)| zeros(side) >= least && zeros(side) > 4 * zeros(1 - side))
        .map(|(_, encoding)| encoding)
}

/// Decodes the lines of a file that is in UTF-8 or in some code page.
pub(super) struct Guesser {
    /// Settled at the first line that is not ASCII.
    encoding: Option<&'static Encoding>,
    note: Option<String>,
    has_noted: bool,
}

impl Guesser {
    pub(super) fn new(is_utf8: bool) -> Self {
        Self {
            encoding: is_utf8.then_some(UTF_8),
            note: None,
            has_noted: false,
        }
    }

    pub(super) fn take_note(&mut self) -> Option<String> {
        self.note.take()
    }

    /// Decodes `line`. `ahead` is the later text that has arrived, which helps the first guess.
    pub(super) fn decode(&mut self, line: Vec<u8>, ahead: &[u8]) -> String {
        if self.encoding.is_none() && !line.is_ascii() {
            self.encoding = Some(guess(&[&line, &b"\n"[..], ahead].concat()));
        }
        let encoding = self.encoding.unwrap_or(UTF_8);
        // Double-byte text can be valid UTF-8 by chance. Other such lines come from joining files.
        let may_be_utf8 = encoding == UTF_8 || encoding.is_single_byte();
        let line = match String::from_utf8(line) {
            Ok(text) if may_be_utf8 || text.is_ascii() => return text,
            Ok(text) => text.into_bytes(),
            Err(other) => other.into_bytes(),
        };
        if !std::mem::replace(&mut self.has_noted, true) {
            let guess = if encoding == UTF_8 {
                "bytes that are not UTF-8 are read as windows-1252".to_owned()
            } else {
                format!("the file is not UTF-8, and is read as {}", encoding.name())
            };
            self.note = Some(format!(
                "{guess}; if words look wrong, give the option `encoding`"
            ));
        }
        if encoding != UTF_8 && encoding != WINDOWS_1252 {
            return encoding.decode_without_bom_handling(&line).0.into_owned();
        }
        let pieces = line.utf8_chunks().flat_map(|chunk| {
            let stray = WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0;
            [chunk.valid().into(), stray]
        });
        pieces.collect()
    }
}

fn guess(sample: &[u8]) -> &'static Encoding {
    let (mut letters, mut strays) = (0, 0);
    for chunk in sample.utf8_chunks() {
        letters += chunk.valid().bytes().filter(|&byte| byte >= 0xc0).count();
        strays += usize::from(!chunk.invalid().is_empty());
    }
    if letters >= strays {
        return UTF_8;
    }
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    let lines = sample.split_inclusive(|byte| matches!(byte, b'\n' | b'\r'));
    for line in lines.filter(|line| str::from_utf8(line).is_err()) {
        detector.feed(line, false);
    }
    let guess = detector.guess(None, Utf8Detection::Deny);
    let is_run = |bytes: &[u8]| bytes.iter().all(|byte| !byte.is_ascii());
    let is_latin = guess.is_single_byte() && !sample.windows(3).any(is_run);
    if strays == 1 || (is_latin && strays < FEW_LETTERS) {
        WINDOWS_1252
    } else {
        guess
    }
}

/// A whole file of code, with plain line endings. `None` if it is binary. Only comments and strings
/// have letters outside ASCII, so a wrong guess at a code page does no harm.
pub(crate) fn decode_code(bytes: Vec<u8>, stated: Option<&'static Encoding>) -> Option<String> {
    let known = stated
        .or(Encoding::for_bom(&bytes).map(|(encoding, _)| encoding))
        .or_else(|| unmarked_utf16(&bytes));
    let text = match (known, String::from_utf8(bytes)) {
        (None, Ok(text)) => text,
        (known, text) => {
            let bytes = text.map_or_else(|error| error.into_bytes(), String::into_bytes);
            known
                .unwrap_or_else(|| guess(&bytes[..bytes.len().min(1 << 16)]))
                .decode(&bytes)
                .0
                .into_owned()
        }
    };
    let text = if text.contains('\r') {
        text.replace("\r\n", "\n").replace('\r', "\n")
    } else {
        text
    };
    (!text.contains('\0')).then_some(text)
}
