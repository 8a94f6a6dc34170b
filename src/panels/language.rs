//! The first words of the language, with a brace under those of each length.

use std::ops::RangeInclusive;
use std::sync::Arc;

use super::formula::{Formula, FormulaView};
use super::{Kind, Placing, Subject};
use crate::error::Fallible;
use crate::limits::Limit;
use crate::model::{Language, Symbol};
use crate::yaml::{MACHINE, Type, key};

/// Without a `length`, this many words are shown. They are looked for up to the number of states, within these lengths,
/// since a language that has any word has one as short as that.
const USUAL_WORDS: usize = 16;
const USUAL_LENGTHS: RangeInclusive<usize> = 6..=1000;
/// In points: a digit or a comma with its space, and what a line needs for `L = {` and the indent.
const DIGIT_WIDTH: f64 = 5.0;
const AROUND_LIST: f64 = 70.0;
/// TeX draws no brace narrower than so many digits.
const NARROWEST_BRACE: usize = 3;

pub const KIND: Kind = Kind {
    key: key("language", MACHINE, "The language by length"),
    options: &[key("length", Type::Count, "The longest word")],
    read: |fields, faults| Arc::new(LanguageView { longest: fields.count("length", faults) }),
};

struct LanguageView {
    longest: Option<usize>,
}

impl FormulaView for LanguageView {
    const PLACING: Placing = Placing::LINE;

    fn formula(&self, subject: &Subject) -> Fallible<Formula> {
        let mut language = Language::new(&subject.automaton, subject.limits())?;
        let most = if self.longest.is_some() { subject.limits().get(Limit::Entries) } else { USUAL_WORDS };
        let longest =
            self.longest.unwrap_or(subject.automaton.len().clamp(*USUAL_LENGTHS.start(), *USUAL_LENGTHS.end()));
        subject.check_entries(longest)?;
        let mut words = language.first_words(most + 1, longest)?;
        if let Some(overflow) = words.get(most).map(Vec::len) {
            subject.check_entries(if self.longest.is_some() { words.len() } else { 0 })?;
            let whole_lengths = words.iter().take_while(|word| word.len() < overflow).count();
            words.truncate(if whole_lengths > 0 { whole_lengths } else { most });
        }
        subject.limits().check(Limit::WordLength, words.iter().map(Vec::len).sum(), "the language")?;
        let empty = if language.ignores_leading_zeros() { "0" } else { "\\varepsilon" };
        let spelled = |word: &Vec<Symbol>| {
            Ok(if word.is_empty() { empty.to_owned() } else { subject.labels().symbols_word(word)?.tex })
        };
        let goes_on = language.first_words(words.len() + 1, usize::MAX)?.len() > words.len();
        let mut pieces = vec!["\\mathcal{L} = \\{".to_owned()];
        let mut left = words.len();
        for group in words.chunk_by(|a, b| a.len() == b.len()) {
            let length = group[0].len();
            let per_line =
                ((subject.room.width - AROUND_LIST) / (DIGIT_WIDTH * length as f64 + DIGIT_WIDTH)).max(1.0) as usize;
            for line in group.chunks(group.len().div_ceil(group.len().div_ceil(per_line))) {
                left -= line.len();
                // With a comma in each, all braces are equally deep.
                let comma = if left > 0 || goes_on { "," } else { "\\vphantom{,}" };
                let padding =
                    "\\;".repeat(if line.len() == 1 { NARROWEST_BRACE - length.clamp(1, NARROWEST_BRACE) } else { 0 });
                let list = line.iter().map(spelled).collect::<Fallible<Vec<_>>>()?.join(", ");
                pieces.push(format!("{{\\underbrace{{{padding}{list}{comma}{padding}}}_{{{length}}}}}\\,"));
            }
        }
        if let Some(last) = pieces.last_mut() {
            *last += if goes_on { "\\ldots\\}" } else { "\\}" };
        }
        Ok(pieces)
    }
}
