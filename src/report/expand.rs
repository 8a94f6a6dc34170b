//! `expand`: the words and expansions of numbers, and the values of words.

use std::fmt::Write;

use num_bigint::BigUint;

use super::aligned;
use super::value::{Value, record};
use crate::error::{Diagnostic, Fallible, excerpt, printable};
use crate::limits::{Limit, Limits};
use crate::model::{
    AutomaticExpansion, Automaton, Coding, ExpansionStep, Letters, Outputs, Sequence, StateId, Symbol, show_digits,
    spell_visibly,
};
use crate::yaml::parse_range;

/// Past this many places the steps, whose size grows as its square, are left out.
const MOST_STEPS: usize = 500;
/// The same for the text, which is meant to be read.
const MOST_STEPS_SHOWN: usize = 30;

const UNREADABLE: &str = "none: the automaton cannot read it";

/// One record and one paragraph for each number and word.
pub struct Expander {
    sequence: Sequence,
    coding: Coding,
    pub records: Vec<Value>,
    pub text: String,
}

/// `warn` is told what was assumed.
pub fn expand(
    automaton: &Automaton,
    numbers: &[String],
    words: &[String],
    limits: &Limits,
    warn: impl Fn(&[Diagnostic]),
) -> Fallible<Expander> {
    let sequence = Sequence::of(&automaton.with_plain_names(), limits)?;
    warn(&sequence.remarks());
    if automaton.writes_words {
        warn(&[Diagnostic::note(
            "the outputs are words, so the output of n is not term n of the sequence that they make in a row",
            "`info` and `strip` show that sequence",
        )]);
    }
    let coding = sequence.coding(Letters::Outputs);
    let mut expander = Expander { sequence, coding, records: Vec::new(), text: String::new() };
    let mut digits = 0;
    for range in numbers {
        let (mut number, last) = parse_range(range)?.into_inner();
        while number <= last {
            digits += 1 + expander.number(&number)?;
            limits.check(Limit::ExpandDigits, digits, "the list of words")?;
            number += 1_u8;
        }
    }
    for word in words {
        expander.word(&parse_word(word)?)?;
    }
    Ok(expander)
}

fn parse_word(text: &str) -> Fallible<Vec<usize>> {
    let digits: Option<Vec<usize>> = match text.contains([' ', ',']) {
        true => text.split([' ', ',']).filter(|it| !it.is_empty()).map(|it| it.parse().ok()).collect(),
        false => text.chars().map(|c| Some(c.to_digit(10)? as usize)).collect(),
    };
    digits.ok_or_else(|| {
        Diagnostic::new(format!("`{}` is not a word of digits", excerpt(text)), "write 2021, or '10 0 3'")
    })
}

impl Expander {
    /// The name of a state, and its output unless that is the same.
    fn letter(&self, state: Option<StateId>) -> (Option<String>, Option<String>) {
        let automaton = &self.sequence.automaton;
        let state = state.filter(|_| automaton.as_rational_base().is_none());
        let output =
            self.coding.text(state).filter(|_| automaton.outputs == Outputs::Given || !self.coding.shows_states);
        (state.map(|state| automaton.states[state].name.to_string()), output)
    }

    /// For a language in which n is just the n-th word.
    fn rank_only(&mut self, number: &BigUint) -> Fallible<usize> {
        let word = self.sequence.numeration.word(number)?;
        let (name, output) = self.letter(self.sequence.state(&word));
        let word: Vec<&str> = word.iter().map(Symbol::text).collect();
        let coded = output.as_ref().map(|output| format!(", with output {output}")).unwrap_or_default();
        let state = format!("{}{coded}", name.as_deref().unwrap_or(UNREADABLE));
        let _ = writeln!(
            self.text,
            "{number}\n  word       {}\n  state      {}",
            printable(&spell_visibly(&word)),
            printable(&state)
        );
        self.records.push(record! {"number": number.clone(), "word": word.clone(), "state": name, "output": output});
        Ok(word.len())
    }

    fn state(&self, word: &[usize]) -> Option<StateId> {
        self.sequence.state(&word.iter().copied().map(Symbol::from_digit).collect::<Vec<_>>())
    }

    fn write_letter(&mut self, state: Option<StateId>) {
        if self.sequence.automaton.as_rational_base().is_some() {
            return;
        }
        let (name, output) = self.letter(state);
        let output = output.map(|output| format!(", with output {output}")).unwrap_or_default();
        let _ = writeln!(self.text, "  letter     {}{output}", name.as_deref().unwrap_or(UNREADABLE));
    }

    /// For a numeration that has no expansions but its words.
    fn word_only(&mut self, number: &BigUint) -> Fallible<usize> {
        let word = self.sequence.numeration.digits(number)?;
        let (value, state) = (self.sequence.numeration.value(&word)?, self.state(&word));
        let (name, output) = self.letter(state);
        self.records.push(record! {
            "number": number.clone(), "word": word.clone(), "state": name, "output": output, "value": value,
            "greedy": Value::Null, "automatic": Value::Null, "steps": Value::Null, "failure": Value::Null,
        });
        let _ = writeln!(self.text, "{number}\n  word       {}", show_digits(&word));
        self.write_letter(state);
        Ok(word.len())
    }

    /// Gives the length of the number's word.
    fn number(&mut self, number: &BigUint) -> Fallible<usize> {
        if self.sequence.numeration.is_by_rank() {
            return self.rank_only(number);
        }
        if !self.sequence.numeration.has_expansions() {
            return self.word_only(number);
        }
        let numeration = &mut self.sequence.numeration;
        let (word, greedy, automatic) =
            (numeration.digits(number)?, numeration.greedy(number)?, numeration.automatic(number)?);
        let (value, state) = (numeration.value(&word)?, self.state(&word));
        let name = |state: StateId| self.sequence.numeration.forward_automaton().states[state].name.to_string();
        let AutomaticExpansion { steps, remainder, .. } = &automatic;
        let failure = (!automatic.succeeded).then(|| {
            format!(
                "fails after {}: it is in state {} with {remainder} left",
                show_digits(&automatic.digits()),
                name(automatic.state)
            )
        });
        let rows: Vec<Vec<String>> = steps
            .iter()
            .take(MOST_STEPS_SHOWN)
            .map(|step| {
                vec![name(step.state), step.weight.to_string(), step.digit.to_string(), step.remainder.to_string()]
            })
            .collect();
        let step = |ExpansionStep { state, weight, digit, remainder }: &ExpansionStep| {
            record! {"state": name(*state), "weight": weight.clone(), "digit": *digit, "remainder": remainder.clone()}
        };
        let stop =
            record! {"digits": automatic.digits(), "state": name(automatic.state), "remainder": remainder.clone()};
        let (letter, output) = self.letter(state);
        self.records.push(record! {
            "number": number.clone(), "word": word.clone(), "state": letter, "output": output, "value": value.clone(),
            "greedy": greedy.clone(), "automatic": automatic.succeeded.then(|| automatic.digits()),
            "steps": (steps.len() <= MOST_STEPS).then(|| steps.iter().map(step).collect::<Vec<_>>()),
            "failure": (!automatic.succeeded).then_some(stop),
        });
        let other_value =
            if value == number.clone().into() { String::new() } else { format!(", whose value is {value}") };
        let _ = writeln!(self.text, "{number}\n  word       {}{other_value}", show_digits(&word));
        self.write_letter(state);
        let _ = writeln!(self.text, "  greedy     {}", show_digits(&greedy));
        let _ = writeln!(self.text, "  automatic  {}", failure.unwrap_or_else(|| show_digits(&automatic.digits())));
        if (1..=MOST_STEPS_SHOWN).contains(&steps.len()) {
            let header = ["state", "weight", "digit", "left"].map(str::to_owned).to_vec();
            aligned(&[vec![header], rows].concat())
                .lines()
                .for_each(|line| _ = writeln!(self.text, "             {line}"));
        }
        Ok(word.len())
    }

    fn word(&mut self, word: &[usize]) -> Fallible<()> {
        let (value, state) = (self.sequence.numeration.value(word)?, self.state(word));
        let (name, output) = self.letter(state);
        let accepted = match self.sequence.automaton.as_rational_base() {
            Some(base) => word.iter().all(|&digit| digit < base.p),
            None => state.is_some_and(|state| self.sequence.automaton.states[state].is_final),
        };
        self.records.push(record! {"word": word.to_vec(), "value": value.clone(), "accepted": accepted, "state": name, "output": output});
        let _ = writeln!(self.text, "word {}\n  value      {value}", show_digits(word));
        self.write_letter(state);
        Ok(())
    }
}
