//! A regular expression → its minimal acceptor, by Thompson's construction.

use super::{Automaton, Builder, Name, Outputs, Reading, State, StateId, Symbol};
use crate::error::{Diagnostic, Fallible};
use crate::limits::{Limit, Limits};

/// The states in which a part of the expression is entered and left.
type Ends = [StateId; 2];

struct RegexReader<'a> {
    rest: &'a str,
    builder: Builder<StateId>,
    limits: &'a Limits,
}

fn malformed(reason: &str) -> Diagnostic {
    let hint = "write it as (0+10)*(ε+1), with + or | for a choice, and a long symbol in brackets, as in [10]";
    Diagnostic::new(format!("this is not a regular expression: {reason}"), hint)
}

/// Notes on signs that programmers' expressions, or some books, use in another sense.
pub fn regex_notes(text: &str) -> Vec<Diagnostic> {
    let has_plus = text.replace("^+", "").replace("^{+}", "").contains('+');
    let is_class = |inside: &str| {
        inside.starts_with('^')
            || inside.get(1..).is_some_and(|rest| rest.contains('-') && !rest.contains(','))
            || inside.len() > 1 && inside.starts_with('0') && !inside.contains(',')
    };
    let has_class = text.split('[').skip(1).filter_map(|rest| rest.split_once(']')).any(|(inside, _)| is_class(inside));
    let outside: String = text.split('[').map(|part| part.rsplit(']').next().unwrap_or("")).collect();
    let notes = [
        (has_plus && text.contains('|'), "`+` is a choice here, as `|` is", "for one or more, write ^+"),
        (
            outside.contains(['.', '·', '⋅', '∘']),
            "a dot is a letter here",
            "leave it out between factors; for any letter, write a choice such as (0+1)",
        ),
        (outside.contains(['λ', 'Λ']), "`λ` is a letter here", "for the empty word, write ε"),
        (
            has_class,
            "what stands in brackets is one symbol here",
            "for one of several letters, write a choice such as (0+1)",
        ),
    ];
    notes
        .into_iter()
        .filter(|&(applies, ..)| applies)
        .map(|(_, message, hint)| Diagnostic::note(message, hint))
        .collect()
}

impl Automaton {
    pub fn from_regex(text: &str, limits: &Limits) -> Fallible<Self> {
        limits.check(
            Limit::RegexLength,
            text.chars().filter(|it| it.is_alphanumeric()).count(),
            "the regular expression",
        )?;
        let mut reader = RegexReader { rest: text, builder: Builder::new("the regular expression", limits), limits };
        let [entry, exit] = reader.union(0)?;
        if reader.take(&[")"]) {
            return Err(malformed("a `)` closes nothing"));
        }
        reader.builder.states[exit].is_final = true;
        let nondeterministic = reader.builder.finish(vec![entry], Outputs::Acceptance, Reading::default());
        Ok(nondeterministic.determinize(limits)?.minimize(limits)?.with_letter_names())
    }
}

impl RegexReader<'_> {
    fn take(&mut self, signs: &[&str]) -> bool {
        let after = signs.iter().find_map(|sign| self.rest.trim_start().strip_prefix(sign));
        self.rest = after.unwrap_or(self.rest);
        after.is_some()
    }

    fn state(&mut self) -> Fallible<StateId> {
        self.builder.state(self.builder.states.len(), |_| State { name: Name::TooLong, output: None, is_final: false })
    }

    fn link(&mut self, links: &[Ends]) -> Fallible<()> {
        links.iter().try_for_each(|&[from, to]| self.builder.transition(from, Symbol::new(Symbol::EMPTY), to))
    }

    fn union(&mut self, depth: usize) -> Fallible<Ends> {
        self.limits.check(Limit::Nesting, depth, "the regular expression")?;
        let [entry, exit] = [self.state()?, self.state()?];
        loop {
            let [first, mut last] = self.repeated(depth)?;
            while !self.rest.trim_start().is_empty() && !self.rest.trim_start().starts_with(['+', '|', '∪', ')']) {
                let [next, end] = self.repeated(depth)?;
                self.link(&[[last, next]])?;
                last = end;
            }
            self.link(&[[entry, first], [last, exit]])?;
            if !self.take(&["+", "|", "∪"]) {
                return Ok([entry, exit]);
            }
        }
    }

    fn repeated(&mut self, depth: usize) -> Fallible<Ends> {
        let mut ends = self.atom(depth)?;
        loop {
            let (may_skip, may_repeat) = match () {
                () if self.take(&["*", "^*", "^{*}", "∗"]) => (true, true),
                () if self.take(&["^+", "^{+}", "⁺"]) => (false, true),
                () if self.take(&["?"]) => (true, false),
                () => return Ok(ends),
            };
            let ([first, last], [entry, exit]) = (ends, [self.state()?, self.state()?]);
            let extra = [may_skip.then_some([entry, exit]), may_repeat.then_some([last, first])];
            self.link(
                &[[entry, first], [last, exit]].into_iter().chain(extra.into_iter().flatten()).collect::<Vec<_>>(),
            )?;
            ends = [entry, exit];
        }
    }

    fn atom(&mut self, depth: usize) -> Fallible<Ends> {
        if self.take(&["("]) {
            let inside = self.union(depth + 1)?;
            return if self.take(&[")"]) { Ok(inside) } else { Err(malformed("a `(` is never closed")) };
        }
        let rest = self.rest.trim_start();
        let length = match rest.chars().next() {
            Some('[') => {
                rest.find(']')
                    .filter(|&end| end > 1)
                    .ok_or_else(|| malformed("a `[` holds no symbol, or is never closed"))?
                    + 1
            }
            Some(sign @ ('+' | '|' | '∪' | '*' | '?' | '^' | ')' | ']' | '{' | '}' | '\\')) => {
                return Err(malformed(&format!("`{sign}` stands where a symbol is expected")));
            }
            Some(letter) => letter.len_utf8(),
            None => return Err(malformed("it ends where a symbol is expected")),
        };
        let written;
        (written, self.rest) = rest.split_at(length);
        // A tuple keeps its brackets.
        let inside = written.strip_prefix('[').and_then(|it| it.strip_suffix(']')).filter(|it| !it.contains(','));
        let ends @ [entry, exit] = [self.state()?, self.state()?];
        match written {
            "∅" => {}
            "ϵ" | "ɛ" => self.link(&[ends])?,
            _ => self.builder.transition(entry, Symbol::new(inside.unwrap_or(written)), exit)?,
        }
        Ok(ends)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::{Regex, samples};

    #[test]
    fn it_reads_what_is_printed() {
        let limits = Limits::default();
        for automaton in samples::deterministic(200, 4) {
            let read = Automaton::from_regex(&Regex::of(&automaton, &limits).unwrap().to_string(), &limits).unwrap();
            assert!(read.accepts_all(&automaton) && automaton.accepts_all(&read));
            assert_eq!(read.len(), automaton.as_acceptor().minimize(&limits).unwrap().len());
        }
    }

    #[test]
    fn signs_with_two_meanings_get_a_note() {
        let notes =
            ["(0|1)+0", "0·1", "a.b", "λ+a", "[a-z]*", "[01]", "(0+1)^+", "0|1^+", "[10]+[-1]", "[0,-1]", "[.]"];
        assert_eq!(notes.map(|text| regex_notes(text).len()), [1, 1, 1, 1, 1, 1, 0, 0, 0, 0, 0]);
    }

    #[test]
    fn what_is_malformed_is_refused() {
        for text in ["", "a+", "(a", "a)", "*", "[", "[]", "a^2", &"(".repeat(100_000)] {
            assert!(Automaton::from_regex(text, &Limits::default()).is_err(), "{text}");
        }
    }
}
