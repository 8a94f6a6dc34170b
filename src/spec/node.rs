//! A YAML value, and the ways to read one as something definite.

use std::ops::RangeInclusive;
use std::rc::Rc;

use num_bigint::BigUint;

use super::keys::Key;
use crate::error::{Diagnostic, Fallible, Faults, excerpt};
use crate::source::Span;
use crate::spelling::Written;
use crate::style::{CM, Color};

/// A text from the spec, and its place.
#[derive(Clone, Debug)]
pub struct Word {
    pub text: String,
    pub span: Span,
}

impl Word {
    /// The text as a slice of the source where it stands there unchanged, so that a part of it has a place too.
    pub fn written(&self) -> Written<'_> {
        let raw = self.span.text();
        let verbatim = raw.find(&self.text).map(|at| &raw[at..at + self.text.len()]);
        Written { text: verbatim.unwrap_or(&self.text), span: self.span.clone() }
    }
}

#[derive(Clone)]
pub struct Node {
    pub value: Value,
    pub span: Span,
}

#[derive(Clone)]
pub enum Value {
    Scalar(Word),
    List(Rc<[Node]>),
    Map(Rc<[(Word, Node)]>),
}

impl Node {
    pub fn is_blank(&self) -> bool {
        matches!(&self.value, Value::Scalar(word) if word.text.is_empty())
    }

    pub fn is_map(&self) -> bool {
        matches!(self.value, Value::Map(_))
    }

    pub fn has(&self, key: &str) -> bool {
        self.entries().is_ok_and(|entries| entries.iter().any(|it| it.0.text == key))
    }

    pub fn expected(&self, what: &str, hint: &str) -> Diagnostic {
        let (found, hint) = match &self.value {
            _ if self.is_blank() && self.span.first_line().text.contains('#') => {
                ("nothing".to_owned(), "`#` starts a comment; put quotes around a value that has one")
            }
            _ if self.is_blank() => ("nothing".to_owned(), hint),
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

    /// A mapping whose keys must be among `keys`.
    pub fn fields<'a>(&'a self, keys: &[&[Key]], faults: &mut Faults) -> Fields<'a> {
        let entries = faults.keep(self.entries()).unwrap_or_default();
        let names = || keys.iter().flat_map(|group| group.iter()).map(|key| key.name);
        for (key, value) in entries.iter().filter(|(key, _)| names().all(|name| name != key.text)) {
            let mut fault = Diagnostic::unknown("key", &key.text, names()).at(&key.span);
            if value.is_blank() && !fault.hint.starts_with("did you mean") {
                fault.hint = "inside { }, a key needs `: ` after it, and text with a comma needs quotes".to_owned();
            }
            faults.push(fault);
        }
        Fields(entries)
    }

    pub fn choice<T: Copy>(&self, what: &str, choices: &[(&str, T)]) -> Fallible<T> {
        let text = self.word()?.text;
        let found = choices.iter().find(|it| it.0 == text).map(|it| it.1);
        found.ok_or_else(|| Diagnostic::unknown(what, &text, choices.iter().map(|it| it.0)).at(&self.span))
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
        self.parsed(&what, "use a point for decimals, as in 0.5", |it| it.parse().ok().filter(|it| range.contains(it)))
    }

    /// A length in points.
    pub fn length(&self, range: RangeInclusive<f64>) -> Fallible<f64> {
        const UNITS: [(&str, f64); 5] = [("pt", 1.0), ("cm", CM), ("mm", CM / 10.0), ("in", CM * 2.54), ("", 1.0)];
        let what = format!("a length from {}pt to {}pt", range.start(), range.end());
        self.parsed(&what, "give a unit, as in 2cm, 15mm, 1in or 12pt; a bare number is in points", |text| {
            let in_points =
                |(unit, size): (&str, f64)| Some(text.strip_suffix(unit)?.trim().parse::<f64>().ok()? * size);
            UNITS.into_iter().find_map(in_points).filter(|points| range.contains(points))
        })
    }

    /// A position in centimetres.
    pub fn point(&self) -> Fallible<[f64; 2]> {
        let [x, y] = self.items() else {
            return Err(self.expected("a position", "write [x, y] in centimetres, and a list of them as [[x, y], …]"));
        };
        Ok([x.number(-2000.0..=2000.0)?, y.number(-2000.0..=2000.0)?])
    }

    pub fn color(&self) -> Fallible<Color> {
        self.parsed("a colour", "write an opaque CSS colour, such as teal or '#0072B2' with its quotes", |text| {
            let color: svgtypes::Color = text.parse().ok()?;
            (color.alpha == 255).then_some(Color([color.red, color.green, color.blue]))
        })
    }
}

/// Reads `41`, `10^100` or `1e100`.
pub fn parse_natural(text: &str) -> Fallible<BigUint> {
    const MOST_BITS: u64 = 400_000;
    let digits = |text: &str| {
        let plain = text.len() as u64 <= MOST_BITS / 4 && text.bytes().all(|byte| byte.is_ascii_digit());
        text.parse::<BigUint>().ok().filter(|_| plain)
    };
    let power = |base: BigUint, exponent: &str| {
        let exponent: u32 = digits(exponent)?.try_into().ok()?;
        (base.bits() * u64::from(exponent) <= MOST_BITS).then(|| base.pow(exponent))
    };
    let value = || match (text.split_once('^'), text.split_once('e')) {
        (Some((base, exponent)), _) => power(digits(base)?, exponent),
        (_, Some((factor, exponent))) => Some(digits(factor)? * power(10_u8.into(), exponent)?),
        _ => digits(text),
    };
    value().ok_or_else(|| {
        let message = format!("`{}` is not a natural number within the limit of 100000 digits", excerpt(text));
        Diagnostic::new(message, "write it as 41 or 10^100")
    })
}

/// A mapping with checked keys.
#[derive(Clone, Copy)]
pub struct Fields<'a>(&'a [(Word, Node)]);

impl<'a> Fields<'a> {
    pub fn get(self, key: &str) -> Option<&'a Node> {
        self.0.iter().find(|it| it.0.text == key).map(|it| &it.1)
    }

    pub fn read<T>(self, key: &str, faults: &mut Faults, read: impl FnOnce(&'a Node) -> Fallible<T>) -> Option<T> {
        faults.keep(read(self.get(key)?))
    }

    /// The entries of the mapping under `key`, if there is one.
    pub fn entries(self, key: &str, faults: &mut Faults) -> &'a [(Word, Node)] {
        self.read(key, faults, Node::entries).unwrap_or_default()
    }

    /// The items of the list under `key` that `read` accepts.
    pub fn list<T>(self, key: &str, faults: &mut Faults, read: impl Fn(&'a Node) -> Fallible<T>) -> Option<Vec<T>> {
        Some(self.get(key)?.items().iter().filter_map(|item| faults.keep(read(item))).collect())
    }
}
