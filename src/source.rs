//! Places in the text of an input.

use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use unicode_normalization::UnicodeNormalization;

#[derive(PartialEq)]
struct Input {
    name: String,
    text: String,
}

/// A stretch of an input. The input has `\n` line ends, composed accents and no byte-order mark.
#[derive(Clone, PartialEq)]
pub(crate) struct Span {
    source: Arc<Input>,
    range: Range<usize>,
}

pub(crate) struct SourceLine<'a> {
    /// From 1.
    pub number: usize,
    pub text: &'a str,
    /// The bytes of `text` that the span covers.
    pub marked: Range<usize>,
}

impl Span {
    /// The whole of a text.
    pub fn of_text(name: &str, text: &str) -> Self {
        let text = text.trim_start_matches('\u{feff}').trim_end_matches('\u{1a}');
        let text = text.replace("\r\n", "\n").replace('\r', "\n");
        let text = if text.is_ascii() { text } else { text.nfc().collect() };
        Self { range: 0..text.len(), source: Arc::new(Input { name: name.to_owned(), text }) }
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

    /// The line on which the span starts.
    pub fn first_line(&self) -> SourceLine<'_> {
        let text = &self.source.text;
        let start = text[..self.range.start].rfind('\n').map_or(0, |at| at + 1);
        let end = text[start..].find('\n').map_or(text.len(), |at| start + at);
        SourceLine {
            number: text[..start].matches('\n').count() + 1,
            text: &text[start..end],
            marked: self.range.start - start..self.range.end.min(end) - start,
        }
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

// Without the text, which can be megabytes.
impl fmt::Debug for Span {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}[{:?}]", self.source.name, self.range)
    }
}
