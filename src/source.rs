//! The one place where bytes become text, and places in that text.

use std::fmt;
use std::io::Read;
use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use unicode_normalization::UnicodeNormalization;

use crate::error::{Diagnostic, Fallible};
use crate::limits::{Limit, Limits};

#[derive(PartialEq)]
struct Source {
    name: String,
    text: String,
}

/// A stretch of an input. The input has `\n` line ends, composed accents and no byte-order mark.
#[derive(Clone, PartialEq)]
pub(crate) struct Span {
    source: Arc<Source>,
    range: Range<usize>,
}

impl Span {
    /// The whole of a text.
    pub fn of_text(name: &str, text: &str) -> Self {
        let text = text.trim_start_matches('\u{feff}').trim_end_matches('\u{1a}');
        let text = text.replace("\r\n", "\n").replace('\r', "\n");
        let text = if text.is_ascii() { text } else { text.nfc().collect() };
        Self { range: 0..text.len(), source: Arc::new(Source { name: name.to_owned(), text }) }
    }

    pub fn of_file(path: &Path, limits: &Limits) -> Fallible<Self> {
        let name = path.display().to_string();
        let file = std::fs::File::open(path).map_err(|error| unreadable(&name, &error))?;
        Self::of_reader(&name, file, limits)
    }

    pub fn of_reader(name: &str, reader: impl Read, limits: &Limits) -> Fallible<Self> {
        let mut bytes = Vec::new();
        let enough = (limits.get(Limit::FileSize) as u64).saturating_add(1);
        reader.take(enough).read_to_end(&mut bytes).map_err(|error| unreadable(name, &error))?;
        limits.check(Limit::FileSize, bytes.len(), name)?;
        decode(name, &bytes)
    }

    pub fn text(&self) -> &str {
        &self.source.text[self.range.clone()]
    }

    pub fn file(&self) -> &str {
        &self.source.name
    }

    /// A part of this span, by byte offsets that are clamped to it and to whole characters.
    pub fn slice(&self, range: Range<usize>) -> Self {
        let start = self.text().floor_char_boundary(range.start);
        let end = self.text().ceil_char_boundary(range.end).max(start);
        Self { source: self.source.clone(), range: self.range.start + start..self.range.start + end }
    }

    /// The span of `part` if that is a slice of this span's text, or else the whole span.
    pub fn locate(&self, part: &str) -> Self {
        let start = (part.as_ptr() as usize).wrapping_sub(self.text().as_ptr() as usize);
        if start <= self.text().len() { self.slice(start..start + part.len()) } else { self.clone() }
    }

    /// The first place in the same input that spells `text` outside a comment line, or else this span.
    pub fn first_mention(&self, text: &str) -> Self {
        let whole = Self { source: self.source.clone(), range: 0..self.source.text.len() };
        let mut lines = whole.text().lines().filter(|line| !line.trim_start().starts_with('#'));
        let found = lines.find_map(|line| line.find(text).map(|at| whole.locate(&line[at..at + text.len()])));
        found.unwrap_or_else(|| self.clone())
    }

    /// The number and text of the line on which the span starts, and the span's bytes in that line.
    pub fn first_line(&self) -> (usize, &str, Range<usize>) {
        let text = &self.source.text;
        let start = text[..self.range.start].rfind('\n').map_or(0, |at| at + 1);
        let end = text[start..].find('\n').map_or(text.len(), |at| start + at);
        let number = text[..start].matches('\n').count() + 1;
        (number, &text[start..end], self.range.start - start..self.range.end.min(end) - start)
    }

    /// The line on which the span starts, and the one before it.
    pub fn lines_up_to(&self) -> Self {
        let (text, start) = (&self.source.text, self.range.start);
        let first = text[..start].rmatch_indices('\n').nth(1).map_or(0, |(at, _)| at + 1);
        let end = text[start..].find('\n').map_or(text.len(), |at| start + at);
        Self { source: self.source.clone(), range: first..end }
    }

    pub fn sort_key(&self) -> (String, usize) {
        (self.source.name.clone(), self.range.start)
    }
}

// Leaves the place out: a figure that only moved down the file has not changed.
impl fmt::Debug for Span {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Span")
    }
}

fn unreadable(name: &str, error: &std::io::Error) -> Diagnostic {
    Diagnostic::new(format!("cannot read {name}: {error}"), "check the path; a `file:` is relative to its spec")
}

fn decode(name: &str, bytes: &[u8]) -> Fallible<Span> {
    let (encoding, mark) = Encoding::for_bom(bytes).unwrap_or_else(|| (guess_encoding(bytes), 0));
    let (text, damaged) = encoding.decode_without_bom_handling(&bytes[mark..]);
    let span = Span::of_text(name, &text);
    let is_binary = |c: char| c.is_control() && !matches!(c, '\n' | '\t' | '\u{c}');
    match span.text().find(|c: char| is_binary(c) || (damaged && c == '\u{fffd}')) {
        None => Ok(span),
        Some(at) => {
            let message = format!("{name} is not plain text in UTF-8, UTF-16 or Windows-1252");
            Err(Diagnostic::new(message, "save it as UTF-8, without control characters").at(&span.slice(at..at + 1)))
        }
    }
}

fn guess_encoding(bytes: &[u8]) -> &'static Encoding {
    // Every format here is mostly ASCII, which in UTF-16 has a zero in every other byte.
    let zeros = |offset: usize| bytes.iter().skip(offset).step_by(2).filter(|&&byte| byte == 0).count();
    // A file with some UTF-8 in it is damaged UTF-8: reading it as Windows-1252 would garble that part silently.
    let has_utf8 = || bytes.utf8_chunks().any(|chunk| !chunk.valid().is_ascii());
    if zeros(1) * 4 > bytes.len() {
        UTF_16LE
    } else if zeros(0) * 4 > bytes.len() {
        UTF_16BE
    } else if bytes.is_ascii() || has_utf8() {
        UTF_8
    } else {
        WINDOWS_1252
    }
}
