//! The lines of a text file in any usual encoding and with any line ending, in bounded memory.

use std::io::{self, Read};

use encoding_rs::{Decoder, Encoding, UTF_8};
use web_time::Instant;

use super::encoding::{Guesser, unmarked_utf16};
use crate::error::{Error, ErrorKind, Result};

/// The longest line, in bytes. Four numbers of 65,536 bits take under a tenth of it.
pub(crate) const MAX_LINE: usize = 1 << 20;
/// A line over `MAX_LINE` is passed over. One of this many bytes may never end, so reading stops.
const MAX_SKIPPED: usize = 1 << 28;
const CHUNK: usize = 1 << 16;
/// The number of lines that are read whatever the deadline, since they take next to no time.
const UNTIMED_LINES: u64 = 1 << 14;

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
pub(crate) struct Line<Text = Result<String>> {
    /// Counted from 1.
    pub(crate) number: u64,
    /// By default, an error if the line is too long. The lines after it can still be read.
    pub(crate) text: Text,
    /// Whether the line stands between Markdown's fences.
    pub(crate) is_fenced: bool,
}

/// A line that was not too long.
pub(crate) type TextLine = Line<String>;

impl Line {
    pub(crate) fn checked(self) -> Result<TextLine> {
        Ok(Line {
            number: self.number,
            text: self.text.map_err(|error| error.on_line(self.number))?,
            is_fenced: self.is_fenced,
        })
    }
}

/// A file's lines, without Markdown's fences. After an error item, the file can be read no further.
pub(crate) struct Lines<R> {
    source: R,
    /// Turns UTF-16 or a stated encoding into the UTF-8 that `buffer` holds.
    decoder: Option<Decoder>,
    guesser: Guesser,
    buffer: Vec<u8>,
    position: usize,
    number: u64,
    follows_return: bool,
    has_ended: bool,
    is_fenced: bool,
    /// When to give up reading.
    pub(crate) deadline: Option<Instant>,
}

/// Reads the bytes that have arrived, without waiting for more; empty only at the end of the file.
fn read_chunk(source: &mut impl Read) -> Result<Vec<u8>> {
    let mut chunk = vec![0; CHUNK];
    loop {
        match source.read(&mut chunk) {
            Ok(count) => {
                chunk.truncate(count);
                return Ok(chunk);
            }
            Err(cause) if cause.kind() == io::ErrorKind::Interrupted => {}
            Err(cause) => return Err(Error::from(cause).about("cannot read it")),
        }
    }
}

/// A line that opens or closes a block of code in Markdown, as in "```csv".
fn is_fence(text: &str) -> bool {
    let text = text.trim();
    (text.starts_with("```") || text.starts_with("~~~"))
        && text
            .trim_start_matches(['`', '~', ' '])
            .chars()
            .all(char::is_alphanumeric)
}

impl<R: Read> Lines<R> {
    /// A byte-order mark overrules the `stated` encoding. With neither, the encoding is detected.
    pub(crate) fn new(mut source: R, stated: Option<&'static Encoding>) -> Result<Self> {
        let mut start = Vec::new();
        while start.len() < 4
            && let chunk = read_chunk(&mut source)?
            && !chunk.is_empty()
        {
            start.extend(chunk);
        }
        if let Some((_, kind)) = SIGNATURES
            .iter()
            .find(|(signature, _)| start.starts_with(signature))
        {
            return Err(
                Error::invalid(format!("the file is {kind}, not plain text"))
                    .hint("save it as CSV or text, in UTF-8"),
            );
        }
        let marked = Encoding::for_bom(&start);
        let mark = marked.map_or(0, |(_, length)| length);
        let encoding = match marked {
            Some((encoding, _)) => Some(encoding).filter(|encoding| *encoding != UTF_8),
            None => stated.or_else(|| unmarked_utf16(&start)),
        };
        let decoder = encoding.map(Encoding::new_decoder_without_bom_handling);
        let mut lines = Self {
            source,
            decoder,
            guesser: Guesser::new(marked.is_some()),
            buffer: Vec::new(),
            position: 0,
            number: 0,
            follows_return: false,
            has_ended: false,
            is_fenced: false,
            deadline: None,
        };
        lines.load(&start[mark..], false);
        Ok(lines)
    }

    /// What was guessed about the encoding, once.
    pub(crate) fn take_note(&mut self) -> Option<String> {
        self.guesser.take_note()
    }

    fn load(&mut self, bytes: &[u8], is_last: bool) {
        self.position = 0;
        self.buffer = match &mut self.decoder {
            None => bytes.to_vec(),
            Some(decoder) => {
                let mut text = String::with_capacity(3 * bytes.len() + 16);
                let _ = decoder.decode_to_string(bytes, &mut text, is_last);
                text.into_bytes()
            }
        };
    }

    /// The bytes not yet used; empty only at the end of the file.
    fn unread(&mut self) -> Result<&[u8]> {
        while self.position == self.buffer.len() && !self.has_ended {
            if self.number > UNTIMED_LINES && self.deadline.is_some_and(|end| Instant::now() >= end)
            {
                let cause = format!("the time ran out while reading line {}", self.number);
                return Err(Error::new(ErrorKind::OutOfTime, cause)
                    .hint("give more time with the option `timeout`, or a shorter file"));
            }
            let chunk = read_chunk(&mut self.source)?;
            self.has_ended = chunk.is_empty();
            self.load(&chunk, chunk.is_empty());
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
                return Err(too_long().on_line(self.number));
            }
            self.position += taken + usize::from(ending.is_some());
            self.follows_return = ending == Some(b'\r');
            if ending.is_some() || taken == 0 {
                break;
            }
        }
        let decode = || self.guesser.decode(bytes, &self.buffer[self.position..]);
        Ok(Some(Line {
            number: self.number,
            text: (length <= MAX_LINE).then(decode).ok_or_else(too_long),
            is_fenced: self.is_fenced,
        }))
    }
}

impl<R: Read> Iterator for Lines<R> {
    type Item = Result<Line>;

    fn next(&mut self) -> Option<Result<Line>> {
        let mut line = self.read_line().transpose();
        while matches!(&line, Some(Ok(Line { text: Ok(text), .. })) if is_fence(text)) {
            self.is_fenced = !self.is_fenced;
            line = self.read_line().transpose();
        }
        if let Some(Err(_)) = line {
            (self.has_ended, self.position) = (true, self.buffer.len());
        }
        line
    }
}
