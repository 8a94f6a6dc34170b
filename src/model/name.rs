//! Names of states, and the symbols on transitions.

use std::fmt;
use std::sync::Arc;

/// A state's name keeps the structure that its construction gave it.
#[derive(Clone, Debug, PartialEq)]
pub enum Name {
    Plain(Arc<str>),
    /// A state of a product: `(a,b)`.
    Tuple(Arc<[Name]>),
    /// A state of a subset construction, `{a},∅,{b,c}`: the number of sets, and each member with its set, in order.
    Sets(usize, Arc<[(usize, Name)]>),
    /// Nested constructions multiply the length of names, so a structure past `MOST_PARTS` is not kept.
    TooLong,
}

const MOST_PARTS: usize = 400;

/// The signs that sets are written with.
#[derive(Clone, Copy)]
pub struct SetMarks {
    pub open: &'static str,
    pub close: &'static str,
    pub empty: &'static str,
}

impl SetMarks {
    pub const PLAIN: Self = Self { open: "{", close: "}", empty: "∅" };
}

impl Name {
    pub fn plain(text: &str) -> Self {
        Self::Plain(text.into())
    }

    pub fn is_plain(&self) -> bool {
        matches!(self, Self::Plain(_))
    }

    pub fn is_tuple_of_plain_names(&self) -> bool {
        matches!(self, Self::Tuple(parts) if parts.iter().all(|it| it.is_plain() || it.is_tuple_of_plain_names()))
    }

    pub fn bounded(self) -> Self {
        if self.fits(&mut { MOST_PARTS }) { self } else { Self::TooLong }
    }

    pub fn is_writable(&self) -> bool {
        !matches!(self, Self::TooLong)
    }

    fn fits(&self, budget: &mut usize) -> bool {
        let own = if let Self::Sets(count, _) = self { *count } else { 1 };
        let Some(left) = budget.checked_sub(own) else { return false };
        *budget = left;
        match self {
            Self::Plain(_) => true,
            Self::TooLong => false,
            Self::Tuple(parts) => parts.iter().all(|part| part.fits(budget)),
            Self::Sets(_, members) => members.iter().all(|(_, member)| member.fits(budget)),
        }
    }

    /// Writes the name with `part` for each plain name.
    pub fn format<E>(&self, marks: SetMarks, part: &mut impl FnMut(&str) -> Result<String, E>) -> Result<String, E> {
        let mut join = |names: &mut dyn Iterator<Item = &Name>| -> Result<String, E> {
            Ok(names.map(|name| name.format(marks, part)).collect::<Result<Vec<_>, E>>()?.join(","))
        };
        match self {
            Self::Tuple(parts) => Ok(format!("({})", join(&mut parts.iter())?)),
            Self::Sets(count, members) => {
                let SetMarks { open, close, empty } = marks;
                let sets = (0..*count).map(|set| {
                    let inside = join(&mut members.iter().filter(|(own, _)| *own == set).map(|(_, member)| member))?;
                    Ok(if inside.is_empty() { empty.to_owned() } else { format!("{open}{inside}{close}") })
                });
                Ok(sets.collect::<Result<Vec<_>, E>>()?.join(","))
            }
            Self::Plain(text) => part(text),
            Self::TooLong => part("…"),
        }
    }
}

impl fmt::Display for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.format(SetMarks::PLAIN, &mut |text| Ok::<_, fmt::Error>(text.to_owned()))?)
    }
}

/// What a transition reads. Numbers and tuples of numbers sort by value, before all words.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Symbol(Arc<Spelled>);

#[derive(Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Spelled {
    meaning: Meaning,
    text: String,
}

#[derive(Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Meaning {
    Numbers(Vec<i64>),
    Word,
}

impl Symbol {
    /// How the empty word is written, on a transition and as a missing output.
    pub const EMPTY: &str = "ε";

    pub fn new(text: &str) -> Self {
        let numbers = text.trim_matches(['[', ']', '(', ')']).split(',').map(|part| part.trim().parse().ok());
        let meaning = numbers.collect::<Option<_>>().map_or(Meaning::Word, Meaning::Numbers);
        Self(Arc::new(Spelled { meaning, text: text.to_owned() }))
    }

    pub fn from_digit(digit: usize) -> Self {
        Self::new(&digit.to_string())
    }

    /// One digit for each track: `1`, or `[0,1]`.
    pub fn from_digits(digits: &[i64]) -> Self {
        let listed = digits.iter().map(i64::to_string).collect::<Vec<_>>().join(",");
        Self::new(&if digits.len() == 1 { listed } else { format!("[{listed}]") })
    }

    pub fn text(&self) -> &str {
        &self.0.text
    }

    pub fn is_empty_word(&self) -> bool {
        self.text() == Self::EMPTY
    }

    /// The number on each track.
    pub fn numbers(&self) -> Option<&[i64]> {
        match &self.0.meaning {
            Meaning::Numbers(numbers) => Some(numbers),
            Meaning::Word => None,
        }
    }

    /// The value of a natural number in its usual spelling: `01` is a word.
    pub fn digit(&self) -> Option<usize> {
        let usual = self.text() == "0" || !self.text().starts_with(['0', '+']);
        self.text().parse().ok().filter(|_| usual)
    }
}

/// Writes a word: run together if every letter is one character, and spaced otherwise.
pub fn spell(letters: &[impl AsRef<str>]) -> String {
    let letters: Vec<&str> = letters.iter().map(AsRef::as_ref).collect();
    letters.join(if letters.iter().all(|letter| letter.chars().count() == 1) { "" } else { " " })
}

/// The same, with ε for the empty word.
pub fn spell_visibly(letters: &[impl AsRef<str>]) -> String {
    if letters.is_empty() { Symbol::EMPTY.to_owned() } else { spell(letters) }
}
