//! A YAML value, and the ways to read one as something definite.

use std::ops::RangeInclusive;
use std::rc::Rc;

use num_bigint::BigUint;

use super::numbers::parse_natural;
use crate::error::{Diagnostic, Fallible, MOST_NAMES_LISTED, excerpt};
use crate::source::Span;
use crate::spelling::{Alphabet, Written};
use crate::style::{CM, Color};

/// The greatest coordinate of a position, in centimetres.
pub const FURTHEST_POINT: f64 = 2000.0;

/// A text from the spec, and its place.
#[derive(Clone, Debug)]
pub struct Word {
    pub text: String,
    pub span: Span,
}

impl Word {
    /// As indices into an alphabet. `ε` is the empty word.
    pub fn split(&self, alphabet: &[impl AsRef<str>]) -> Fallible<Vec<usize>> {
        let (letters, text) = (|| alphabet.iter().map(AsRef::as_ref), self.text.trim());
        if let Some(only) = letters().position(|letter| letter == text) {
            return Ok(vec![only]);
        }
        if text.is_empty() || text == "ε" {
            return Ok(Vec::new());
        }
        Alphabet::of(letters()).split(&self.written()).map_err(|_| {
            let listed: Vec<&str> = letters().take(MOST_NAMES_LISTED).collect();
            let hint = format!("the letters are {}; put spaces between long ones", listed.join(", "));
            Diagnostic::new(format!("`{}` is not a word on these letters", excerpt(text)), hint).at(&self.span)
        })
    }

    /// The text as a slice of the source where it stands there unchanged, so that a part of it has a place too.
    pub fn written(&self) -> Written<'_> {
        let raw = self.span.text();
        let verbatim = raw.find(&self.text).map(|at| &raw[at..at + self.text.len()]);
        Written { text: verbatim.unwrap_or(&self.text), span: self.span.clone() }
    }
}

#[derive(Clone)]
pub struct Yaml {
    pub value: Value,
    pub span: Span,
}

#[derive(Clone)]
pub enum Value {
    Scalar(Word),
    List(Rc<[Yaml]>),
    Map(Rc<[(Word, Yaml)]>),
}

impl Yaml {
    pub fn scalar(word: Word) -> Self {
        Self { span: word.span.clone(), value: Value::Scalar(word) }
    }

    pub fn is_blank(&self) -> bool {
        matches!(&self.value, Value::Scalar(word) if word.text.is_empty())
    }

    /// Whether it is `''`, and so left blank on purpose.
    pub fn is_quoted_blank(&self) -> bool {
        self.is_blank()
            && self.span.text().starts_with(['\'', '"'])
            && self.span.text().trim_matches(['\'', '"', ' ']).is_empty()
    }

    /// A word that can also be `''`.
    pub fn text(&self) -> Fallible<Word> {
        if self.is_quoted_blank() { Ok(Word { text: String::new(), span: self.span.clone() }) } else { self.word() }
    }

    pub fn is_map(&self) -> bool {
        matches!(self.value, Value::Map(_))
    }

    pub fn has(&self, key: &str) -> bool {
        self.entries().is_ok_and(|entries| entries.iter().any(|(name, _)| name.text == key))
    }

    pub fn expected(&self, what: &str, hint: &str) -> Diagnostic {
        let (found, hint) = match &self.value {
            _ if self.is_blank() && self.span.first_line().text.contains('#') => {
                ("nothing".to_owned(), "`#` starts a comment; put quotes around a value that has one")
            }
            _ if self.is_blank() => ("nothing".to_owned(), hint),
            Value::Scalar(word) if word.text.contains(":\u{a0}") => {
                return super::parse::no_break_space().at(&self.span);
            }
            Value::Scalar(word) => (format!("`{}`", excerpt(&word.text)), hint),
            Value::List(_) => ("a list".to_owned(), hint),
            Value::Map(_) => ("a mapping".to_owned(), hint),
        };
        Diagnostic::new(format!("expected {what}, found {found}"), hint).at(&self.span)
    }

    pub fn word(&self) -> Fallible<Word> {
        match &self.value {
            Value::Scalar(word) if !self.is_blank() => Ok(word.clone()),
            _ => Err(self.expected("a word", "put 'single quotes' around text that holds `: `, brackets or braces")),
        }
    }

    /// A word of letters, or its letters in a list. It can be `''`.
    pub fn letters(&self) -> Fallible<Word> {
        if !matches!(self.value, Value::List(_)) {
            return self.text();
        }
        let letters = self.items().iter().map(|letter| Ok(letter.word()?.text)).collect::<Fallible<Vec<_>>>()?;
        Ok(Word { text: letters.join(" "), span: self.span.clone() })
    }

    /// A list's items; anything else is a list of itself, or if blank of nothing.
    pub fn items(&self) -> &[Self] {
        match &self.value {
            Value::List(items) => items,
            _ if self.is_blank() => &[],
            _ => std::slice::from_ref(self),
        }
    }

    pub fn entries(&self) -> Fallible<&[(Word, Self)]> {
        match &self.value {
            Value::Map(entries) => Ok(entries),
            _ if self.is_blank() => Ok(&[]),
            _ => Err(self.expected("a mapping", "write {key: value}, or indented lines of `key: value`")),
        }
    }

    pub fn choice<T: Copy>(&self, what: &str, choices: &[(&str, T)]) -> Fallible<T> {
        let text = self.word()?.text;
        let found = choices.iter().find(|(name, _)| *name == text).map(|(_, choice)| *choice);
        found.ok_or_else(|| Diagnostic::unknown(what, &text, choices.iter().map(|(name, _)| *name)).at(&self.span))
    }

    fn parsed<T>(&self, what: &str, hint: &str, parse: impl FnOnce(&str) -> Option<T>) -> Fallible<T> {
        self.word().ok().and_then(|word| parse(&word.text)).ok_or_else(|| self.expected(what, hint))
    }

    pub fn flag(&self) -> Fallible<bool> {
        self.parsed("true or false", "write `true` or `false`", |text| match text.to_lowercase().as_str() {
            "true" | "yes" | "on" => Some(true),
            "false" | "no" | "off" => Some(false),
            _ => None,
        })
    }

    pub fn count(&self) -> Fallible<usize> {
        self.parsed("a whole number", "write one from 0 up to about a billion, such as 3", |it| it.parse::<u32>().ok())
            .map(|count| count as usize)
    }

    pub fn natural(&self) -> Fallible<BigUint> {
        parse_natural(&self.word()?.text).map_err(|fault| fault.at(&self.span))
    }

    pub fn number(&self, range: RangeInclusive<f64>) -> Fallible<f64> {
        let what = format!("a number from {} to {}", range.start(), range.end());
        let number = self.parsed(&what, "use a point for decimals, as in 0.5", |text| text.parse().ok())?;
        self.within(number, &range, &what)
    }

    /// A length in points.
    pub fn length(&self, range: RangeInclusive<f64>) -> Fallible<f64> {
        const UNITS: [(&str, f64); 5] = [("pt", 1.0), ("cm", CM), ("mm", CM / 10.0), ("in", CM * 2.54), ("", 1.0)];
        let what = format!("a length from {}pt to {}pt", range.start(), range.end());
        let hint = "give a unit, as in 2cm, 15mm, 1in or 12pt; a bare number is in points";
        let (points, unit) = self.parsed(&what, hint, |text| {
            let in_points = |(unit, size): (&'static str, f64)| {
                Some((text.strip_suffix(unit)?.trim().parse::<f64>().ok()? * size, unit))
            };
            UNITS.into_iter().find_map(in_points)
        })?;
        let lacks_unit = unit.is_empty() && points > 0.0 && points < *range.start();
        if lacks_unit { Err(self.expected(&what, hint)) } else { self.within(points, &range, &what) }
    }

    fn within(&self, value: f64, range: &RangeInclusive<f64>, what: &str) -> Fallible<f64> {
        let hint = if value < *range.start() { "choose a larger one" } else { "choose a smaller one" };
        if range.contains(&value) { Ok(value) } else { Err(self.expected(what, hint)) }
    }

    /// A position in centimetres.
    pub fn point(&self) -> Fallible<[f64; 2]> {
        let [x, y] = self.items() else {
            return Err(self.expected("a position", "write [x, y] in centimetres, and a list of them as [[x, y], …]"));
        };
        Ok([x.number(-FURTHEST_POINT..=FURTHEST_POINT)?, y.number(-FURTHEST_POINT..=FURTHEST_POINT)?])
    }

    pub fn color(&self) -> Fallible<Color> {
        self.parsed("a colour", "write an opaque CSS colour, such as teal or '#0072B2' with its quotes", |text| {
            let color: svgtypes::Color = text.parse().ok()?;
            (color.alpha == 255).then_some(Color([color.red, color.green, color.blue]))
        })
    }
}
