//! The letters, states and words of a subject, as TeX and as typeset text.

use super::Subject;
use crate::error::Fallible;
use crate::machine::StateNames;
use crate::model::{Coding, Letters, StateId, Symbol, Term, spell};
use crate::typeset::{Label, Text};
use crate::yaml::Word;

#[derive(Clone, Copy)]
pub struct Labels<'s> {
    pub(super) subject: &'s Subject<'s>,
}

impl<'s> Labels<'s> {
    pub fn term_label(self, term: &Term, coding: &Coding) -> Fallible<Label> {
        let is_coded = coding.letters == Letters::Outputs;
        self.subject
            .state_shown_by(term, coding)
            .map_or_else(|| self.label(&term.letter), |state| self.letter(state, is_coded))
    }

    pub fn set(self, label: Label) -> Fallible<Text> {
        Ok(self.subject.tools.typesetter.set(label)?.scaled(self.subject.style.text_scale))
    }

    pub fn formula(self, tex: impl Into<String>) -> Fallible<Text> {
        Ok(self.subject.tools.typesetter.formula(tex)?.scaled(self.subject.style.text_scale))
    }

    /// A name from the spec. It is set alone first, so that a fault in it is shown where it is written.
    pub fn label(self, name: &str) -> Fallible<Label> {
        // A letter is its own spelling.
        if let Some(words) = self.subject.machine.spellings.get(name).filter(|words| words.concat() != [name]) {
            let words = words.iter().map(|word| self.letters_word(word)).collect::<Fallible<Vec<_>>>()?;
            let Label { tex, plain } = Label::join(&words, ",", ",");
            return Ok(if words.len() > 1 {
                Label { tex: format!("({tex})"), plain: format!("({plain})") }
            } else {
                Label { tex, plain }
            });
        }
        self.letter_label(name)
    }

    fn letter_label(self, name: &str) -> Fallible<Label> {
        if let Some(known) = self.subject.known_labels.borrow().get(name) {
            return Ok(known.clone());
        }
        // A space on its own would not be seen.
        let label = if name == " " {
            Ok(Label { tex: "{\\scriptstyle\\sqcup}".to_owned(), plain: "␣".to_owned() })
        } else {
            self.subject.tools.macros.name(name)
        };
        let text = label.and_then(|label| self.set(label));
        let label = text.map_err(|fault| fault.at(&self.subject.span.first_mention(name)))?.label;
        self.subject.known_labels.borrow_mut().insert(name.to_owned(), label.clone());
        Ok(label)
    }

    /// The same with its lines under each other.
    pub fn label_in_lines(self, text: &str) -> Fallible<Label> {
        self.stack(&text.lines().map(|line| self.label(line)).collect::<Fallible<Vec<_>>>()?)
    }

    /// TeX lets lines that are deeper than usual touch the next, so those get a space.
    pub fn stack(self, lines: &[Label]) -> Fallible<Label> {
        /// In ems: the depth that an array gives every line, and the space below one that is deeper.
        const USUAL_DEPTH: f64 = 0.36;
        const SPACE: f64 = 0.25;
        let mut deepest: f64 = 0.0;
        for line in lines.iter().rev().skip(1) {
            deepest =
                deepest.max(self.subject.tools.typesetter.set(line.clone())?.depth() / crate::style::BASE_FONT_SIZE);
        }
        Ok(Label::stack(lines, if deepest > USUAL_DEPTH { deepest - USUAL_DEPTH + SPACE } else { 0.0 }))
    }

    /// What its file wrote on a state, if that is not its name.
    pub fn own_label(self, state: StateId) -> Option<&'s str> {
        match self.subject.naming.names {
            Some(StateNames::Blank) => Some(""),
            Some(StateNames::Letters | StateNames::Numbers | StateNames::Indexed) => None,
            Some(StateNames::Structure) | None => self.subject.machine.state_labels.get(&state).map(String::as_str),
        }
    }

    pub fn state_label(self, state: StateId) -> Fallible<Label> {
        match &self.subject.automaton.states[state].name {
            name if name.is_plain() => self.label(&self.subject.names[state]),
            name => self.subject.tools.macros.structured_name(name),
        }
    }

    /// The state's output if `coded`, and otherwise its name.
    pub fn letter(self, state: StateId, coded: bool) -> Fallible<Label> {
        match coded && self.subject.has_outputs() {
            true if self.subject.automaton.writes_words => {
                self.letters_word(&self.subject.automaton.value_letters(state))
            }
            true => self.label(&self.subject.automaton.value(state)),
            false => self.state_label(state),
        }
    }

    /// Letters in a row, with thin spaces if any is more than one character.
    pub fn word(self, letters: &[Label]) -> Label {
        let plain = spell(&letters.iter().map(|letter| &letter.plain).collect::<Vec<_>>());
        let spaced = letters.iter().any(|letter| letter.plain.chars().count() > 1);
        Label { plain, ..Label::join(letters, if spaced { "\\," } else { "" }, "") }
    }

    /// The empty word is ε.
    pub fn letters_word(self, letters: &[impl AsRef<str>]) -> Fallible<Label> {
        let labels = letters.iter().map(|letter| self.letter_label(letter.as_ref())).collect::<Fallible<Vec<_>>>()?;
        if labels.is_empty() { self.letter_label(Symbol::EMPTY) } else { Ok(self.word(&labels)) }
    }

    pub fn output_word(self, word: &[Symbol]) -> Fallible<Label> {
        self.letters_word(&word.iter().map(Symbol::text).collect::<Vec<_>>())
    }

    pub fn states_word(self, states: impl IntoIterator<Item = StateId>) -> Fallible<Label> {
        let labels = states.into_iter().map(|state| self.state_label(state)).collect::<Fallible<Vec<_>>>()?;
        if labels.is_empty() { self.label(Symbol::EMPTY) } else { Ok(self.word(&labels)) }
    }

    pub fn symbols_word(self, symbols: &[Symbol]) -> Fallible<Label> {
        Ok(self.word(&symbols.iter().map(|symbol| self.label(symbol.text())).collect::<Fallible<Vec<_>>>()?))
    }

    /// `σ^level(start)`.
    pub fn power(self, level: usize) -> Fallible<String> {
        Ok(self.power_of(level, &self.state_label(self.subject.automaton.initial[0])?))
    }

    pub fn power_of(self, level: usize, word: &Label) -> String {
        let exponent = if level < 10 { level.to_string() } else { format!("{{{level}}}") };
        format!("{}^{exponent}({})", self.subject.sigma, word.tex)
    }

    /// What an author has typed, with mathematics between dollar signs. A lone letter or number is mathematics too.
    pub fn typed(self, word: &Word) -> Fallible<Text> {
        let label = self.subject.tools.macros.name(&word.text);
        label.and_then(|label| self.set(label)).map_err(|fault| fault.at(&word.span))
    }
}
