//! What went wrong, where, and what to do about it.

use std::fmt;

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};

use crate::source::Span;

pub(crate) type Fallible<T> = Result<T, Diagnostic>;

/// What a message can hold and still be read at a glance.
pub(crate) const MOST_NAMES_LISTED: usize = 30;
const LONGEST_EXCERPT: usize = 60;

/// One fault or warning. It prints as its place, its message and its hint on one line.
// The stage that finds it words it; a stage that knows the input adds the place.
#[derive(Clone, Debug)]
pub struct Diagnostic {
    pub(crate) message: String,
    pub(crate) hint: String,
    pub(crate) span: Option<Span>,
    /// Whether it only says what was assumed, where nothing is known to be wrong.
    pub(crate) is_note: bool,
}

/// Where something stands in an input.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Place {
    /// The path of the file, or `spec` or `rules` for a text that was parsed.
    pub file: String,
    /// From 1.
    pub line: usize,
    /// In characters, from 1.
    pub column: usize,
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(Place { file, line, column }) = self.place() {
            write!(f, "{}:{line}:{column}: ", printable(&file))?;
        }
        write!(f, "{} (hint: {})", printable(&self.message), printable(&self.hint))
    }
}

impl Diagnostic {
    /// What is wrong.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// What to do about it.
    pub fn hint(&self) -> &str {
        &self.hint
    }

    /// Where it is, if it is in an input.
    pub fn place(&self) -> Option<Place> {
        let span = self.span.as_ref()?;
        let line = span.first_line();
        let column = line.text[..line.marked.start].chars().count() + 1;
        Some(Place { file: span.file().to_owned(), line: line.number, column })
    }

    pub(crate) fn new(message: impl Into<String>, hint: impl Into<String>) -> Self {
        Self { message: message.into(), hint: hint.into(), span: None, is_note: false }
    }

    pub(crate) fn note(message: impl Into<String>, hint: impl Into<String>) -> Self {
        Self { is_note: true, ..Self::new(message, hint) }
    }

    /// An unknown name, with the nearest known one or the list of them as the hint.
    pub(crate) fn unknown<'a>(what: &str, name: &str, known: impl IntoIterator<Item = &'a str>) -> Self {
        let known: Vec<&str> = known.into_iter().collect();
        let hint = match nearest_name(name, known.iter().copied()).filter(|meant| is_slip(name, meant)) {
            Some(meant) if meant.to_lowercase() == name.to_lowercase() => {
                format!("did you mean `{meant}`? Upper and lower case differ")
            }
            Some(meant) => format!("did you mean `{meant}`?"),
            None if known.is_empty() => format!("there is no {what} to choose from here"),
            None => {
                let more = if known.len() > MOST_NAMES_LISTED { ", …" } else { "" };
                format!("choose from: {}{more}", known[..known.len().min(MOST_NAMES_LISTED)].join(", "))
            }
        };
        Self::new(format!("unknown {what} `{}`", excerpt(name)), hint)
    }

    /// Sets the place, unless a more exact one is already known.
    pub(crate) fn at(self, span: &Span) -> Self {
        self.near(Some(span))
    }

    pub(crate) fn near(mut self, span: Option<&Span>) -> Self {
        self.span = self.span.or_else(|| span.cloned());
        self
    }

    pub(crate) fn render(&self, level: Level<'static>, colour: bool) -> String {
        let hint = printable(&self.hint);
        let mut group = Group::with_title(level.primary_title(printable(&self.message)));
        if let Some(span) = &self.span {
            let line = span.first_line();
            let snippet = Snippet::source(line.text).line_start(line.number).path(span.file());
            group = group.element(snippet.annotation(AnnotationKind::Primary.span(line.marked)));
        }
        group = group.element(Level::HELP.with_name("hint").message(hint));
        if colour { Renderer::styled() } else { Renderer::plain() }.render(&[group])
    }
}

/// Puts notes and warnings in the order of their places, and says each once.
pub(crate) fn tidy(diagnostics: &mut Vec<Diagnostic>) {
    diagnostics.sort_by_cached_key(|diagnostic| diagnostic.span.as_ref().map(Span::sort_key));
    let mut seen = std::collections::BTreeSet::new();
    diagnostics.retain(|it| seen.insert((it.span.as_ref().map(Span::sort_key), it.message.clone())));
}

/// The known name that was most likely meant: one in which at most about a third of the letters differ.
pub(crate) fn nearest_name<'a>(name: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    // The distance takes quadratic time, and no name that is worth correcting is longer.
    const LONGEST_COMPARED: usize = 100;
    let typed: String = name.to_lowercase().chars().take(LONGEST_COMPARED).collect();
    let distances = known.into_iter().map(|known| (strsim::osa_distance(&typed, &known.to_lowercase()), known));
    distances.min().filter(|(distance, _)| distance * 3 <= typed.chars().count() + 1).map(|(_, known)| known)
}

/// Whether a name is a typing mistake for a near one, and no other word: `complement` is not `complete`, and `inverse` is
/// not `reverse`. That is one wrong letter; or two in a long word that starts right; or a name that is cut short.
fn is_slip(typed: &str, meant: &str) -> bool {
    const LONG: usize = 8;
    let [typed, meant] = [typed, meant].map(|name| excerpt(name).to_lowercase());
    let starts_alike = typed.chars().take(2).eq(meant.chars().take(2));
    match strsim::osa_distance(&typed, &meant) {
        0 | 1 => true,
        2 if starts_alike && typed.chars().count() >= LONG => true,
        _ => meant.starts_with(&typed),
    }
}

/// The start of a text that may be too long to quote in a message.
pub(crate) fn excerpt(text: &str) -> String {
    match text.char_indices().nth(LONGEST_EXCERPT) {
        Some((end, _)) => format!("{}…", &text[..end]),
        None => text.to_owned(),
    }
}

/// Replaces control characters, which a terminal would obey and XML forbids.
pub(crate) fn printable(text: &str) -> String {
    text.replace(|c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}'), " ")
}

/// One or more faults in the input. It prints each with its file, line, column and a hint.
#[derive(Clone)]
pub struct Error(Vec<Diagnostic>);

impl Error {
    /// The faults, in the order of their places. There is at least one.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.0
    }

    /// Fails with the faults, if there are any, in the order of their places.
    pub(crate) fn check(mut faults: Vec<Diagnostic>) -> Result<(), Self> {
        faults.sort_by_cached_key(|fault| fault.span.as_ref().map(Span::sort_key));
        faults.dedup_by(|a, b| a.message == b.message && a.span == b.span);
        if faults.is_empty() { Ok(()) } else { Err(Self(faults)) }
    }

    pub(crate) fn render(&self, colour: bool) -> String {
        const SHOWN: usize = 100;
        let mut parts: Vec<String> = self.0.iter().take(SHOWN).map(|it| it.render(Level::ERROR, colour)).collect();
        if self.0.len() > SHOWN {
            parts.push(format!("… and {} more errors", self.0.len() - SHOWN));
        }
        parts.join("\n\n")
    }
}

impl From<Diagnostic> for Error {
    fn from(fault: Diagnostic) -> Self {
        Self(vec![fault])
    }
}

impl std::error::Error for Error {}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.render(false))
    }
}

// `main` and `unwrap` print this form, so it is the readable one too.
impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

/// Collects faults so that one run reports them all.
#[derive(Default)]
pub(crate) struct Faults {
    found: Vec<Diagnostic>,
    /// Notes and warnings, which stop nothing.
    pub remarks: Vec<Diagnostic>,
}

impl Faults {
    pub fn push(&mut self, fault: Diagnostic) {
        self.found.push(fault);
    }

    pub fn extend(&mut self, faults: impl IntoIterator<Item = Diagnostic>) {
        self.found.extend(faults);
    }

    pub fn remark(&mut self, remark: Diagnostic) {
        self.remarks.push(remark);
    }

    pub fn absorb(&mut self, other: Self) {
        self.found.extend(other.found);
        self.remarks.extend(other.remarks);
    }

    /// A reader compares this before and after a part, to learn whether that part was sound.
    pub fn count(&self) -> usize {
        self.found.len()
    }

    pub fn check(self) -> Result<(), Error> {
        Error::check(self.found)
    }

    pub fn keep<T>(&mut self, result: Fallible<T>) -> Option<T> {
        result.map_err(|fault| self.push(fault)).ok()
    }

    /// The value, if reading it found no fault. A reader that gives `None` has always recorded one.
    pub fn finish<T>(self, value: Option<T>) -> Result<T, Error> {
        self.check()?;
        value.ok_or_else(|| Diagnostic::new("the input holds nothing to read", "give rules such as a->ab,b->a").into())
    }
}

/// `1 figure`, `2 figures`.
pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
