//! A table of numbers, their words and their letters. If any word has another value, the values and the automatic
//! expansions are shown too, with a cross where they go wrong.

use std::ops::RangeInclusive;
use std::sync::Arc;

use num_bigint::BigUint;

use super::formula::{Formula, FormulaView, array};
use super::{Kind, Placing, Subject};
use crate::error::{Fallible, Faults};
use crate::model::{Coding, Letters, Sequence, StateId, Term, show_digits};
use crate::yaml::{Fields, MACHINE, Type, key, parse_range};

const USUAL_LAST: u8 = 12;

pub const KIND: Kind = Kind {
    key: key("expansions", MACHINE, "A table of numbers, words and letters"),
    options: &[
        key("numbers", Type::List(&Type::Named("numbers")), "Numbers, or ranges such as 0..12"),
        key("greedy", Type::Flag, "Add the greedy expansions"),
    ],
    read: |fields, faults| Arc::new(ExpansionsView::read(fields, faults)),
};

struct ExpansionsView {
    ranges: Vec<RangeInclusive<BigUint>>,
    with_greedy: bool,
}

impl ExpansionsView {
    fn read(fields: Fields, faults: &mut Faults) -> Self {
        let ranges =
            fields.list("numbers", faults, |node| parse_range(&node.word()?.text).map_err(|it| it.at(&node.span)));
        Self {
            ranges: ranges
                .filter(|ranges| !ranges.is_empty())
                .unwrap_or_else(|| vec![BigUint::ZERO..=USUAL_LAST.into()]),
            with_greedy: fields.flag("greedy", faults).unwrap_or(false),
        }
    }
}

impl FormulaView for ExpansionsView {
    const PLACING: Placing = Placing { allows_infinite: true, ..Placing::LINE };

    fn formula(&self, subject: &Subject) -> Fallible<Formula> {
        let mut numbers = Vec::new();
        for range in &self.ranges {
            for number in std::iter::successors(Some(range.start().clone()), |it| Some(it + 1_u8))
                .take_while(|it| it <= range.end())
            {
                numbers.push(number);
                subject.check_entries(numbers.len())?;
            }
        }
        let mut sequence = subject.sequence()?;
        if !self.with_greedy && sequence.numeration.is_by_rank() {
            return ranks(subject, &mut sequence, &numbers);
        }
        let coding = sequence.coding(Letters::Outputs);
        let digits = |word: &[usize]| show_digits(word).replace(' ', "\\,");
        let header = [
            "n",
            "\\text{word}",
            "\\text{letter}",
            "\\text{output}",
            "\\text{value}",
            "\\text{automatic}",
            "\\text{greedy}",
        ];
        let (mut rows, mut any_wrong) = (vec![header.map(str::to_owned)], false);
        for number in &numbers {
            let (state, numeration) = (sequence.state_of(number)?, &mut sequence.numeration);
            let word = numeration.digits(number)?;
            let automatic = numeration.has_expansions().then(|| numeration.automatic(number)).transpose()?;
            let automatic = automatic.map_or(Some(word.clone()), |it| it.succeeded.then(|| it.digits()));
            subject.check_entries(word.len())?;
            let (value, [letter, output]) = (numeration.value(&word)?, state_and_output(subject, &coding, state)?);
            let is_right = value == number.clone().into();
            any_wrong |= !is_right || automatic.is_none();
            rows.push([
                number.to_string(),
                digits(&word),
                letter,
                output,
                if is_right { value.to_string() } else { format!("{{\\times}}\\ {value}") },
                automatic.map_or("{\\times}\\ \\text{fails}".to_owned(), |automatic| digits(&automatic)),
                if self.with_greedy { digits(&numeration.greedy(number)?) } else { String::new() },
            ]);
        }
        let has_states = subject.automaton.as_rational_base().is_none();
        let shown = [
            true,
            true,
            has_states,
            has_states && has_outputs(subject, &coding),
            any_wrong,
            any_wrong,
            self.with_greedy,
        ];
        let keep = |cells: [String; 7]| {
            cells.into_iter().zip(shown).filter_map(|(cell, is_shown)| is_shown.then_some(cell)).collect::<Vec<_>>()
        };
        let columns = keep(["r|", "r", "c", "c", "r", "r", "r"].map(str::to_owned)).concat();
        array(subject, &columns, &rows.into_iter().map(keep).collect::<Vec<_>>())
    }
}

/// Whether the terms are more than the names of the states.
fn has_outputs(subject: &Subject, coding: &Coding) -> bool {
    subject.has_outputs() || !coding.shows_states
}

fn state_and_output(subject: &Subject, coding: &Coding, state: Option<StateId>) -> Fallible<[String; 2]> {
    let output = match coding.of(state) {
        Some([letter]) => Some(subject.labels().term_label(&Term { state, letter: letter.clone() }, coding)?),
        word => word.map(|word| subject.labels().letters_word(word)).transpose()?,
    };
    let name = state.map(|state| subject.labels().state_label(state)).transpose()?;
    Ok([name, output].map(|label| label.map(|label| label.tex).unwrap_or_default()))
}

/// For a language in which n is just the n-th word.
fn ranks(subject: &Subject, sequence: &mut Sequence, numbers: &[BigUint]) -> Fallible<Formula> {
    let coding = sequence.coding(Letters::Outputs);
    let columns = if has_outputs(subject, &coding) { "r|rcc" } else { "r|rc" };
    let header = ["n", "\\text{word}", "\\text{state}", "\\text{output}"].map(str::to_owned);
    let mut rows = vec![header.to_vec()];
    for number in numbers {
        let word = sequence.numeration.word(number)?;
        subject.check_entries(word.len())?;
        let [letter, output] = state_and_output(subject, &coding, sequence.state(&word))?;
        rows.push(vec![number.to_string(), subject.labels().output_word(&word)?.tex, letter, output]);
    }
    rows.iter_mut().for_each(|row| row.truncate(columns.len() - "|".len()));
    array(subject, columns, &rows)
}
