//! The lines of a text file in any usual encoding and with any line ending, in bounded memory.

use std::io::{self, Read};

use encoding_rs::{Decoder, Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::error::{Error, Result, cause_of};

/// The longest line, in bytes. Four numbers of 65,536 bits take under a tenth of it.
pub(crate) const MAX_LINE: usize = 1 << 20;
/// A longer line is passed over, unless it runs on for this long: then it may never end.
const MAX_SKIPPED: usize = 1 << 28;
const CHUNK: usize = 1 << 16;

/// The first bytes of files that are often mistaken for text.
const SIGNATURES: [(&[u8], &str); 6] = [
    (b"PK\x03\x04", "a spreadsheet or a ZIP archive"),
    (b"\xd0\xcf\x11\xe0", "an old Excel workbook"),
    (b"\x1f\x8b", "compressed with gzip"),
    (b"%PDF", "a PDF"),
    (b"\xff\xfe\0\0", "in UTF-32"),
    (b"\0\0", "binary, or in UTF-32"),
];

/// One line without its ending.
#[derive(Clone, Debug)]
pub(crate) struct Line {
    /// Counted from 1.
    pub(crate) number: u64,
    /// An error if the line is too long. The lines after it can still be read.
    pub(crate) text: Result<String>,
}

/// Reads UTF-8 or UTF-16, with or without a mark. A line that is not UTF-8 is taken as Windows-1252.
/// An error item means that the file can be read no further.
pub(crate) struct Lines<R> {
    source: R,
    /// For UTF-16, which `buffer` holds as UTF-8.
    decoder: Option<Decoder>,
    buffer: Vec<u8>,
    position: usize,
    number: u64,
    follows_return: bool,
    has_ended: bool,
}

fn unreadable(cause: &io::Error) -> Error {
    Error::invalid(format!("cannot read it: {}", cause_of(cause)))
}

impl<R: Read> Lines<R> {
    pub(crate) fn new(mut source: R) -> Result<Self> {
        let mut start = Vec::new();
        source
            .by_ref()
            .take(4)
            .read_to_end(&mut start)
            .map_err(|cause| unreadable(&cause))?;
        if let Some((_, kind)) = SIGNATURES
            .iter()
            .find(|(signature, _)| start.starts_with(signature))
        {
            return Err(
                Error::invalid(format!("the file is {kind}, not plain text"))
                    .hint("save it as CSV or text, in UTF-8"),
            );
        }
        let (encoding, mark) = Encoding::for_bom(&start).unwrap_or(match start[..] {
            [_, 0, _, 0] => (UTF_16LE, 0),
            [0, _, 0, _] => (UTF_16BE, 0),
            _ => (UTF_8, 0),
        });
        let decoder = (encoding != UTF_8).then(|| encoding.new_decoder_without_bom_handling());
        let mut lines = Self {
            source,
            decoder,
            buffer: Vec::new(),
            position: 0,
            number: 0,
            follows_return: false,
            has_ended: false,
        };
        lines.load(&start[mark..], false);
        Ok(lines)
    }

    fn load(&mut self, bytes: &[u8], is_last: bool) {
        self.position = 0;
        self.buffer = match &mut self.decoder {
            None => bytes.to_vec(),
            Some(decoder) => {
                let mut text = String::with_capacity(2 * bytes.len() + 16);
                let _ = decoder.decode_to_string(bytes, &mut text, is_last);
                text.into_bytes()
            }
        };
    }

    /// The bytes not yet used; empty only at the end of the file.
    fn unread(&mut self) -> Result<&[u8]> {
        while self.position == self.buffer.len() && !self.has_ended {
            let mut chunk = vec![0; CHUNK];
            match self.source.read(&mut chunk) {
                Ok(count) => {
                    self.has_ended = count == 0;
                    self.load(&chunk[..count], count == 0);
                }
                Err(cause) if cause.kind() == io::ErrorKind::Interrupted => {}
                Err(cause) => return Err(unreadable(&cause)),
            }
        }
        Ok(&self.buffer[self.position..])
    }

    fn read_line(&mut self) -> Result<Option<Line>> {
        if std::mem::take(&mut self.follows_return) && self.unread()?.first() == Some(&b'\n') {
            self.position += 1;
        }
        if self.unread()?.is_empty() {
            return Ok(None);
        }
        self.number += 1;
        let too_long = || Error::limit("the line's length", "1,048,576 bytes");
        let (mut bytes, mut length) = (Vec::new(), 0);
        loop {
            let unread = self.unread()?;
            let end = unread.iter().position(|byte| matches!(byte, b'\n' | b'\r'));
            let (taken, ending) = (end.unwrap_or(unread.len()), end.map(|end| unread[end]));
            length += taken;
            if length <= MAX_LINE {
                bytes.extend_from_slice(&unread[..taken]);
            } else if length > MAX_SKIPPED {
                return Err(too_long().about(&format!("line {}", self.number)));
            }
            self.position += taken + usize::from(ending.is_some());
            self.follows_return = ending == Some(b'\r');
            if ending.is_some() || taken == 0 {
                break;
            }
        }
        let decode = || {
            String::from_utf8(bytes).unwrap_or_else(|other| {
                WINDOWS_1252
                    .decode_without_bom_handling(other.as_bytes())
                    .0
                    .into_owned()
            })
        };
        Ok(Some(Line {
            number: self.number,
            text: (length <= MAX_LINE).then(decode).ok_or_else(too_long),
        }))
    }
}

impl<R: Read> Iterator for Lines<R> {
    type Item = Result<Line>;

    fn next(&mut self) -> Option<Result<Line>> {
        let line = self.read_line().transpose();
        if let Some(Err(_)) = line {
            (self.has_ended, self.position) = (true, self.buffer.len());
        }
        line
    }
}
