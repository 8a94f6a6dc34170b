//! Rules as people type them: `a->ab,b->a`, `0->01 1->10`, `[11] -> 0[11]`, `a>ab`, `q0 ↦ q0 q1`.

use std::collections::{BTreeMap, BTreeSet};

use crate::error::{Diagnostic, Fallible, Faults, excerpt};
use crate::model::{StateId, Substitution};
use crate::source::Span;

/// Longer spellings come before those that they contain.
const ARROWS: [&str; 15] = [
    "\\longrightarrow",
    "\\longmapsto",
    "\\rightarrow",
    "\\mapsto",
    "\\to",
    "|-->",
    "|->",
    "-->",
    "->",
    "–>",
    "=>",
    "→",
    "↦",
    "⟶",
    "⟼",
];
const SEPARATORS: [char; 3] = [',', ';', '\n'];

/// A text as it is meant, and where it was written.
pub type Written<'a> = (&'a str, Span);

pub enum Image<'a> {
    /// Letters run together or spaced.
    Text(Written<'a>),
    /// Letters already told apart, and the place of the list.
    List(Vec<Written<'a>>, Span),
}

pub struct Rule<'a> {
    pub letter: Written<'a>,
    pub image: Image<'a>,
}

/// Whether a first line starts with a rule, and not with a YAML key.
pub fn is_rules(line: &str) -> bool {
    let head = arrows(line).first().map(|&(start, _)| &line[..start]);
    head.is_some_and(|head| !head.contains(": ") && !head.contains("\":") && !head.contains(":\t"))
}

pub fn read(file: &Span, faults: &mut Faults) -> Option<Substitution> {
    read_text(file.text(), file, faults)
}

/// Reads `text`, which stands at `span`; places are exact where it is a slice of the span's own text.
pub fn read_text(text: &str, span: &Span, faults: &mut Faults) -> Option<Substitution> {
    let known = faults.0.len();
    let mut rules = Vec::new();
    for line in super::content_lines(text) {
        let line = unwrap(line.trim_end_matches(SEPARATORS));
        // The text between two arrows is an image and then the next rule's letter.
        let (mut from, mut letter) = (0, None);
        for (start, end) in arrows(line).into_iter().chain([(line.len(), line.len())]) {
            let between = &line[from..start];
            let (image, next) = if start == end { (between, None) } else { split_last_word(between) };
            let image = image.trim_end_matches(|c: char| c.is_whitespace() || SEPARATORS.contains(&c)).trim_start();
            let stray = match (letter.take(), top_level(image, |c| SEPARATORS.contains(&c)).next()) {
                (Some(letter), separator) => {
                    let (image, rest) = image.split_at(separator.unwrap_or(image.len()));
                    rules.push(Rule { letter, image: Image::Text((image, span.locate(image))) });
                    rest.trim_start_matches(SEPARATORS).trim()
                }
                (None, _) => image,
            };
            if !stray.is_empty() {
                faults.push(not_a_rule(&format!("`{}` is not a rule", excerpt(stray))).at(&span.locate(stray)));
            }
            match next {
                Some("") => faults.push(not_a_rule("this arrow has no letter").at(&span.locate(&line[start..end]))),
                next => letter = next.map(|word| (word, span.locate(word))),
            }
            from = end;
        }
    }
    if rules.is_empty() && faults.0.len() > known {
        return None;
    }
    resolve(&rules, span, faults).filter(|_| faults.0.len() == known)
}

fn not_a_rule(message: &str) -> Diagnostic {
    Diagnostic::new(message, "write each rule as letter->image, as in a->ab,b->a; a shell needs quotes around them")
}

/// Takes off quotes or dollar signs around a whole line.
fn unwrap(line: &str) -> &str {
    let pairs = [('"', '"'), ('\'', '\''), ('$', '$'), ('“', '”'), ('‘', '’')];
    let inside =
        |(open, close): (char, char)| line.strip_prefix(open)?.strip_suffix(close).filter(|it| !it.contains(open));
    pairs.into_iter().find_map(inside).unwrap_or(line)
}

/// The start and end of each arrow. A bare `>` counts only in a line without any other.
fn arrows(line: &str) -> Vec<(usize, usize)> {
    let mut found: Vec<(usize, usize)> = Vec::new();
    for (at, _) in line.char_indices() {
        if found.last().is_none_or(|last| last.1 <= at) {
            found.extend(ARROWS.iter().find(|it| line[at..].starts_with(**it)).map(|it| (at, at + it.len())));
        }
    }
    if found.is_empty() { line.match_indices('>').map(|(at, _)| (at, at + 1)).collect() } else { found }
}

/// The offsets of the matching characters outside brackets.
fn top_level(text: &str, matches: impl Fn(char) -> bool) -> impl Iterator<Item = usize> {
    let mut depth = 0_usize;
    text.char_indices().filter_map(move |(at, c)| {
        depth = match c {
            '[' | '(' => depth + 1,
            ']' | ')' => depth.saturating_sub(1),
            _ => depth,
        };
        (depth == 0 && matches(c)).then_some(at)
    })
}

fn split_last_word(text: &str) -> (&str, Option<&str>) {
    let text = text.trim_end();
    let gap = top_level(text, |c| c.is_whitespace() || SEPARATORS.contains(&c)).last();
    let (before, word) = text.split_at(gap.map_or(0, |at| text.ceil_char_boundary(at + 1)));
    (before, Some(word))
}

/// The letter in `[11]`. A tuple such as `[0,1]` keeps its brackets.
fn unbracket(word: &str) -> Option<&str> {
    word.strip_prefix('[')?.strip_suffix(']').map(str::trim).filter(|it| !it.is_empty() && !it.contains([',', ']']))
}

/// Turns rules into a substitution that starts with the first letter.
pub fn resolve(rules: &[Rule], whole: &Span, faults: &mut Faults) -> Option<Substitution> {
    let known = faults.0.len();
    let mut alphabet = Alphabet::default();
    let mut unique = Vec::new();
    for rule in rules {
        let (written, span) = &rule.letter;
        let letter = unbracket(written).unwrap_or(written);
        if letter.is_empty() {
            faults.push(Diagnostic::new("a letter needs a name", "write a rule as `a: ab`").at(span));
        } else if alphabet.ids.contains_key(letter) {
            let message = format!("duplicate rule for the letter `{}`", excerpt(letter));
            faults.push(Diagnostic::new(message, "a letter has one image; remove one of the rules").at(span));
        } else {
            alphabet.add(letter, letter.len() < written.len());
            unique.push(rule);
        }
    }
    if rules.is_empty() {
        faults.push(not_a_rule("there are no rules here").at(whole));
    }
    let images = unique.iter().filter_map(|rule| faults.keep(alphabet.image(rule))).collect();
    let letters = alphabet.letters.iter().map(|&letter| letter.to_owned()).collect();
    (faults.0.len() == known).then_some(Substitution { letters, images, start: 0 })
}

/// Splits a word into the given letters, as an image is split.
pub fn split_word(word: &Written, letters: &[&str]) -> Fallible<Vec<usize>> {
    let mut alphabet = Alphabet::default();
    letters.iter().for_each(|letter| alphabet.add(letter, false));
    alphabet.split(word)
}

#[derive(Default)]
struct Alphabet<'a> {
    letters: Vec<&'a str>,
    ids: BTreeMap<&'a str, StateId>,
    /// Long letters that were declared in brackets; as in Walnut, an image has them in brackets too.
    bracketed: BTreeSet<StateId>,
    lengths: BTreeSet<usize>,
}

impl<'a> Alphabet<'a> {
    fn add(&mut self, letter: &'a str, in_brackets: bool) {
        if in_brackets && letter.chars().count() > 1 {
            self.bracketed.insert(self.letters.len());
        }
        self.ids.insert(letter, self.letters.len());
        self.lengths.insert(letter.len());
        self.letters.push(letter);
    }

    fn image(&self, rule: &Rule) -> Fallible<Vec<StateId>> {
        let (image, span) = match &rule.image {
            Image::Text(word) if matches!(word.0, "ε" | "ϵ") && !self.ids.contains_key(word.0) => (vec![], &word.1),
            Image::Text(word) => (self.split(word)?, &word.1),
            Image::List(letters, span) => {
                let find = |(it, span): &Written| self.ids.get(it).copied().ok_or_else(|| no_rule(it).at(span));
                (letters.iter().map(find).collect::<Fallible<_>>()?, span)
            }
        };
        if image.is_empty() {
            let message = format!("the image of `{}` is empty", excerpt(rule.letter.0));
            let place = if span.text().is_empty() { &rule.letter.1 } else { span };
            return Err(Diagnostic::new(message, "every letter needs an image of one letter or more").at(place));
        }
        Ok(image)
    }

    fn split(&self, (text, span): &Written) -> Fallible<Vec<StateId>> {
        let spaced = text.split_whitespace().nth(1).is_some();
        let mut word = Vec::new();
        for chunk in text.split_whitespace() {
            match self.ids.get(chunk) {
                Some(&letter) if spaced => word.push(letter),
                _ => word.extend(self.split_chunk(chunk, span)?),
            }
        }
        Ok(word)
    }

    /// The letters that `text` can start with, and the bytes that each takes.
    fn prefixes(&self, text: &str, bare_long_letters: bool) -> Vec<(StateId, usize)> {
        let lookup = |length: usize| Some((*self.ids.get(text.get(..length)?)?, length));
        let bare = self.lengths.iter().filter_map(|&length| lookup(length));
        let in_brackets = self.lengths.iter().filter_map(|&length| {
            let inside = text.strip_prefix('[')?;
            let letter = self.ids.get(inside.get(..length)?)?;
            inside[length..].starts_with(']').then_some((*letter, length + 2))
        });
        bare.filter(|it| bare_long_letters || !self.bracketed.contains(&it.0)).chain(in_brackets).collect()
    }

    fn split_chunk(&self, chunk: &str, span: &Span) -> Fallible<Vec<StateId>> {
        for bare_long_letters in [false, true] {
            // `splits[i]`: whether the text from byte i on is a word.
            let mut splits = vec![false; chunk.len() + 1];
            splits[chunk.len()] = true;
            for (at, _) in chunk.char_indices().rev() {
                splits[at] = self.prefixes(&chunk[at..], bare_long_letters).iter().any(|it| splits[at + it.1]);
            }
            if !splits[0] {
                continue;
            }
            let follow = |longest: bool| {
                let (mut at, mut word) = (0, Vec::new());
                while at < chunk.len() {
                    let choices = self.prefixes(&chunk[at..], bare_long_letters);
                    let mut viable = choices.into_iter().filter(|it| splits[at + it.1]);
                    let Some((letter, length)) = (if longest { viable.next_back() } else { viable.next() }) else {
                        break;
                    };
                    word.push(letter);
                    at += length;
                }
                word
            };
            let (one, other) = (follow(false), follow(true));
            return if one == other {
                Ok(one)
            } else {
                Err(self.ambiguous(chunk, [one, other]).at(&span.locate(chunk)))
            };
        }
        let mut rest = chunk;
        while let Some(&(_, length)) = self.prefixes(rest, true).last() {
            rest = &rest[length..];
        }
        // Name what looks like one letter: `[12]`, the whole of `q7` among long letters, or one character.
        let culprit = match rest.find(']').filter(|_| rest.starts_with('[')) {
            Some(end) => &rest[..=end],
            None if self.letters.iter().all(|letter| letter.chars().count() > 1) => rest,
            None => &rest[..rest.ceil_char_boundary(1)],
        };
        Err(no_rule(culprit).at(&span.locate(culprit)))
    }

    fn ambiguous(&self, chunk: &str, words: [Vec<StateId>; 2]) -> Diagnostic {
        let [one, other] = words.map(|word| match word[..] {
            [only] => format!("[{}]", self.letters[only]),
            _ => excerpt(&word.iter().map(|&letter| self.letters[letter]).collect::<Vec<_>>().join(" ")),
        });
        Diagnostic::new(
            format!("`{}` can be split into letters in two ways", excerpt(chunk)),
            format!("put spaces between the letters or brackets around a long one: `{one}` or `{other}`"),
        )
    }
}

fn no_rule(letter: &str) -> Diagnostic {
    let letter = excerpt(letter);
    let hint = match letter.chars().next() {
        Some('“' | '”' | '‘' | '’' | '„') => {
            "this is a typographic quote; use a straight one, or none".to_owned()
        }
        Some(c @ ('\u{200b}'..='\u{200f}' | '\u{feff}')) => format!("remove the invisible U+{:04X}", u32::from(c)),
        _ => format!("add a rule for `{letter}`, or correct the image"),
    };
    Diagnostic::new(format!("the letter `{letter}` has no rule"), hint)
}
