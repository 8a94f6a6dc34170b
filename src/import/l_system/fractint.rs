//! Fractint's `.l` files: named systems in braces, in which case does not matter and `;` starts a comment.

use super::{Grammar, after_keyword};
use crate::error::{Diagnostic, Fallible, excerpt};
use crate::source::Span;
use crate::yaml::Word;

/// One system, which is read only when it is wanted, so that a fault in it does not stop the others.
pub struct Entry<'a> {
    pub name: Word,
    lines: Vec<&'a str>,
}

fn lines(text: &str) -> impl Iterator<Item = &str> {
    text.lines().map(|line| line.split(';').next().unwrap_or("").trim()).filter(|line| !line.is_empty())
}

pub fn is_fractint(text: &str) -> bool {
    let is_opening = |line: &str| {
        line.split_once('{').is_some_and(|(name, _)| !name.trim().is_empty() && !name.contains([':', '=']))
    };
    let is_yaml = |line: &str| line.starts_with(['{', '#']) || line.ends_with(':') || line.contains(": ");
    let is_axiom = |line: &str| after_keyword(line.rsplit('{').next().unwrap_or("").trim(), "axiom").is_some();
    !lines(text).next().is_some_and(is_yaml) && lines(text).skip_while(|line| !is_opening(line)).any(is_axiom)
}

/// The systems of a file. Text between them is a comment, and so is an entry named `comment`.
pub fn entries(file: &Span) -> Vec<Entry<'_>> {
    let (mut entries, mut is_open, mut previous) = (Vec::<Entry>::new(), false, "");
    for mut line in lines(file.text()) {
        if let Some((head, rest)) = line.split_once('{').filter(|(head, _)| !is_open || !head.contains('=')) {
            let name = if head.trim().is_empty() { previous } else { head.trim() };
            entries.push(Entry { name: super::word(name, file), lines: Vec::new() });
            (is_open, line) = (true, rest);
        }
        previous = line;
        if let Some(entry) = entries.last_mut().filter(|_| is_open) {
            is_open = !line.contains('}');
            entry.lines.extend(line.split('}').next().map(str::trim).filter(|line| !line.is_empty()));
        }
    }
    entries.retain(|entry| !entry.name.text.is_empty() && !entry.name.text.eq_ignore_ascii_case("comment"));
    entries
}

/// Fractint stops reading a word at a `]` that closes nothing, and ends an open branch with the word.
fn balanced(word: &str) -> String {
    let (mut depth, mut text) = (0_usize, String::new());
    for c in word.chars() {
        let Some(next) = depth.checked_add_signed(isize::from(c == '[') - isize::from(c == ']')) else { break };
        depth = next;
        text.push(c);
    }
    text + &"]".repeat(depth)
}

impl Entry<'_> {
    pub fn grammar(&self, file: &Span) -> Fallible<Grammar> {
        let mut grammar = Grammar { is_fractint: true, ..Grammar::default() };
        let word =
            |text: &str| Word { text: text.to_ascii_uppercase().split_whitespace().collect(), span: file.locate(text) };
        for &line in &self.lines {
            let fault = |message: String, hint: &str| Diagnostic::new(message, hint).at(&file.locate(line));
            if let Some(axiom) = after_keyword(line, "axiom") {
                grammar.axiom = Some(word(axiom));
            } else if let Some(angle) = after_keyword(line, "angle") {
                let parts =
                    angle.split(|c: char| !c.is_ascii_digit()).next().and_then(|digits| digits.parse::<u32>().ok());
                let malformed = || {
                    fault(
                        format!("`{}` is not an angle", excerpt(angle)),
                        "`Angle 4` makes a turn a quarter of a circle",
                    )
                };
                grammar.angle = Some(360.0 / f64::from(parts.filter(|&parts| parts > 0).ok_or_else(malformed)?));
            } else {
                let (letter, rest) = line.split_at(line.ceil_char_boundary(1));
                if !rest.is_empty() && !rest.starts_with([' ', '\t', '=']) {
                    return Err(fault(
                        format!("`{}` is not a rule", excerpt(line)),
                        "a rule is one character, `=` and a word",
                    ));
                }
                let (letter, image) = (word(letter), word(rest.trim_start_matches([' ', '\t', '='])));
                // A second rule for a letter goes on with the first.
                match grammar.rules.iter_mut().find(|[own, _]| own.text == letter.text) {
                    Some([_, first]) => first.text += &image.text,
                    None => grammar.rules.push([letter, image]),
                }
            }
        }
        if grammar.axiom.is_none() {
            let message = format!("the L-system `{}` has no axiom", excerpt(&self.name.text));
            return Err(Diagnostic::new(message, "add a line such as `Axiom F`").at(&self.name.span));
        }
        grammar
            .rules
            .iter_mut()
            .map(|[_, image]| image)
            .chain(&mut grammar.axiom)
            .for_each(|word| word.text = balanced(&word.text));
        Ok(grammar)
    }
}

/// The system of this name, in any case, or else the only one.
pub fn select<'a>(entries: &'a [Entry<'a>], name: Option<&str>) -> Fallible<&'a Entry<'a>> {
    let names = || entries.iter().map(|entry| entry.name.text.as_str());
    match (name, entries) {
        (None, [only]) => Ok(only),
        (None, _) => {
            let hint = format!("put its name after the file's, as in FILE:{}", names().next().unwrap_or("NAME"));
            Err(Diagnostic::new(format!("this file holds {} L-systems", entries.len()), hint))
        }
        (Some(name), _) => {
            let found = entries.iter().find(|entry| entry.name.text.eq_ignore_ascii_case(name));
            found.ok_or_else(|| Diagnostic::unknown("L-system", name, names()))
        }
    }
}
