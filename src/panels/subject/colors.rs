//! The colours of a subject's states and letters.

use std::collections::{BTreeMap, BTreeSet};

use super::Subject;
use crate::error::Diagnostic;
use crate::model::{Automaton, Coding, Letters, Outputs, StateId, Symbol};
use crate::settings::parts::StateSettings;
use crate::style::{Color, Look, Style};

#[derive(Clone, Copy)]
pub struct Colors<'s> {
    pub(super) subject: &'s Subject<'s>,
}

impl Colors<'_> {
    /// A state's colours and line, with its palette colour if `colored`.
    pub fn look(self, state: StateId, settings: Option<&StateSettings>, colored: bool) -> Look {
        let own = self.scaled(settings.map(|it| it.look).unwrap_or_default());
        let named = [self.subject.names[state].clone(), self.subject.automaton.value(state)];
        let chosen = named.iter().find_map(|key| self.subject.style.colors.get(key).copied());
        let fill = own.fill.or(chosen).or(self.subject.fills[state].filter(|_| colored)).or(self.subject.style.fill);
        Look { fill, text_color: own.text_color.or(fill.and_then(|fill| self.subject.style.text_on(fill))), ..own }
    }

    /// The looks of a sequence's letters, which are sorted. Each has the colour of the first state that shows it, and one
    /// that no state shows has a colour that no state has.
    pub fn looks_of_letters(self, letters: &[Symbol], coding: &Coding, colored: bool) -> Vec<Look> {
        let states = self.states_of_letters(coding);
        let taken = BTreeSet::from_iter(states.values().map(|&state| self.subject.fills[state])).len();
        let mut ranks = taken..;
        let look = |letter: &Symbol| match states.get(letter.text()) {
            Some(&state) => self.look(state, None, colored),
            None => {
                let from_palette = ranks
                    .next()
                    .filter(|_| colored)
                    .map(|rank| self.subject.style.palette[rank % self.subject.style.palette.len()]);
                let fill =
                    self.subject.style.colors.get(letter.text()).copied().or(from_palette).or(self.subject.style.fill);
                Look { fill, text_color: fill.and_then(|fill| self.subject.style.text_on(fill)), ..Look::default() }
                    .or(self.subject.look)
            }
        };
        letters.iter().map(look).collect()
    }

    /// For each letter, the first state that has its colour. States with outputs have the colours of those, which would
    /// not tell their names apart.
    pub fn states_of_letters(self, coding: &Coding) -> BTreeMap<&str, StateId> {
        let states = (0..self.subject.automaton.len()).rev().filter(|_| coding.shows_states);
        let letters = states.filter_map(|state| Some((coding.own(Some(state))?.first()?.as_str(), state)));
        letters.filter(|_| !self.subject.has_outputs() || coding.letters == Letters::Outputs).collect()
    }

    /// For a picture in which only colours tell the letters apart: a note if the palette gives two the same one.
    pub fn check_colors(self, letters: impl IntoIterator<Item = (impl AsRef<str>, Option<Color>)>) {
        let mut owners: BTreeMap<Color, String> = BTreeMap::new();
        let from_palette =
            letters.into_iter().filter(|(letter, _)| !self.subject.style.colors.contains_key(letter.as_ref()));
        let mut colored = from_palette.filter_map(|(letter, fill)| Some((letter.as_ref().to_owned(), fill?)));
        self.subject.remark(colored.find_map(|(letter, fill)| {
            let first = owners.entry(fill).or_insert_with(|| letter.clone());
            (*first != letter).then(|| {
                let message = format!(
                    "`{first}` and `{letter}` have the same colour, since the palette has only {}",
                    self.subject.style.palette.len()
                );
                Diagnostic::note(message, "give a longer `palette`, or show the letters")
            })
        }));
    }

    /// The colour of a line or a dot that stands for what has this look. A tint would be too pale.
    pub fn ink_of(self, look: &Look) -> Option<Color> {
        let rank = self.subject.style.palette.iter().position(|&tint| Some(tint) == look.fill);
        rank.map(|rank| self.subject.style.inks[rank]).or(look.fill)
    }

    /// With the panel's own colours and line where it has none.
    pub fn in_panel(self, look: Look) -> Look {
        look.or(self.subject.look)
    }

    /// The same for a look whose line is in true points.
    pub fn scaled(self, look: Look) -> Look {
        self.in_panel(Look { line_width: look.line_width.map(|width| width / self.subject.style.scale), ..look })
    }
}

/// A palette colour for each output or letter, in sorted order, so that related automata agree.
pub fn fills(automaton: &Automaton, style: &Style) -> Vec<Option<Color>> {
    let key = |state: StateId| {
        let has_value = automaton.outputs != Outputs::Given || automaton.states[state].output.is_some();
        has_value.then(|| Symbol::new(&automaton.value(state)))
    };
    let mut keys: Vec<Option<Symbol>> = (0..automaton.len()).map(key).collect();
    // A tuple has the colour of the letter that it can be renamed to.
    if automaton.outputs != Outputs::Given && !automaton.states.iter().all(|state| state.name.is_plain()) {
        keys = automaton.with_letter_names().names().iter().map(|name| Some(Symbol::new(name))).collect();
    }
    let sorted: Vec<&Symbol> = keys.iter().flatten().collect::<BTreeSet<_>>().into_iter().collect();
    let color = |key: &Symbol| Some(style.palette[sorted.binary_search(&key).ok()? % style.palette.len()]);
    keys.iter().map(|key| key.as_ref().and_then(color)).collect()
}
