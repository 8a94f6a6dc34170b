//! What went wrong, where, and what to do about it.

use std::fmt;

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};

use crate::source::Span;

pub(crate) type Fallible<T> = Result<T, Diagnostic>;

/// One fault or warning. The stage that finds it words it; a stage that knows the input adds the place.
#[derive(Clone, Debug)]
pub(crate) struct Diagnostic {
    pub message: String,
    pub hint: String,
    pub span: Option<Span>,
}

impl Diagnostic {
    pub fn new(message: impl Into<String>, hint: impl Into<String>) -> Self {
        Self { message: message.into(), hint: hint.into(), span: None }
    }

    /// An unknown name, with the nearest known one or the list of them as the hint.
    pub fn unknown<'a>(what: &str, name: &str, known: impl IntoIterator<Item = &'a str>) -> Self {
        let known: Vec<&str> = known.into_iter().collect();
        let typed: String = name.to_lowercase().chars().take(100).collect();
        let nearest = known.iter().map(|&it| (strsim::osa_distance(&typed, &it.to_lowercase()), it)).min();
        let hint = match nearest {
            Some((0, it)) => format!("did you mean `{it}`? Upper and lower case differ"),
            Some((distance, it)) if distance * 3 <= typed.chars().count() + 1 => format!("did you mean `{it}`?"),
            Some(_) => {
                let more = if known.len() > 30 { ", …" } else { "" };
                format!("choose from: {}{more}", known[..known.len().min(30)].join(", "))
            }
            None => format!("there is no {what} to choose from here"),
        };
        Self::new(format!("unknown {what} `{}`", excerpt(name)), hint)
    }

    /// Sets the place, unless a more exact one is already known.
    pub fn at(self, span: &Span) -> Self {
        self.near(Some(span))
    }

    pub fn near(mut self, span: Option<&Span>) -> Self {
        self.span = self.span.or_else(|| span.cloned());
        self
    }

    pub fn render(&self, level: Level<'static>, colour: bool) -> String {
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

/// The start of a text that may be too long to quote in a message.
pub(crate) fn excerpt(text: &str) -> String {
    match text.char_indices().nth(60) {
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
pub(crate) struct Faults(pub Vec<Diagnostic>);

impl Faults {
    pub fn push(&mut self, fault: Diagnostic) {
        self.0.push(fault);
    }

    pub fn keep<T>(&mut self, result: Fallible<T>) -> Option<T> {
        result.map_err(|fault| self.push(fault)).ok()
    }

    /// The value, if reading it found no fault. A reader that gives `None` has always recorded one.
    pub fn finish<T>(self, value: Option<T>) -> Result<T, Error> {
        Error::check(self.0)?;
        value.ok_or_else(|| Diagnostic::new("the input holds nothing to read", "give rules such as a->ab,b->a").into())
    }
}
