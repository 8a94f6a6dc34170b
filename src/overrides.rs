//! What an author can say about an automaton that came from elsewhere: where it starts and ends, and how it reads.

use crate::error::{Diagnostic, Fallible, Faults};
use crate::limits::Limits;
use crate::model::{Automaton, Certainty, Direction, NumberSystem, Outputs, Reading, StateId, Symbol, Track};
use crate::source::Span;
use crate::spelling::write_tracks;
use crate::yaml::Type::{Choice, List, Text};
use crate::yaml::{Fields, Key, MACHINE, Word, Yaml, key};

/// In place of a list of final states.
const ALL: &str = "all";

pub const STATES: &[Key] =
    &[key("initial", List(&Text), "Other initial states"), key("final", List(&Text), "Other final states, or all")];

pub const READING: &[Key] = &[
    key("reads", Choice(&["msd", "lsd"]), "Which digit is read first: the most or the least significant"),
    key(
        "numeration",
        MACHINE,
        "A name for each track, such as fib or msd_2 msd_2; or a file or an automaton with the valid words; or none",
    ),
];

#[derive(Default)]
pub struct Overrides {
    pub initial: Option<Vec<Word>>,
    pub finals: Option<Vec<Word>>,
    pub direction: Option<Direction>,
    /// Finding it can take files and other automata, so the caller fills it in.
    pub numeration: Option<(StatedNumeration, Span)>,
}

pub enum StatedNumeration {
    /// The automaton is to count its own words.
    None,
    /// A bare `fib` names no end, so the automaton keeps its own.
    Tracks {
        reading: Reading,
        names_end: bool,
    },
    ForAllTracks(NumberSystem),
}

/// The states that `words` name; each that names none is a fault.
pub fn find_states(words: &[Word], names: &[String], what: &str, faults: &mut Faults) -> Vec<StateId> {
    let find = |word: &Word| {
        let unknown = || Diagnostic::unknown(what, &word.text, names.iter().map(String::as_str)).at(&word.span);
        names.iter().position(|name| *name == word.text).ok_or_else(unknown)
    };
    words.iter().filter_map(|word| faults.keep(find(word))).collect()
}

/// The names in which `words` are given: a construction's own tuples and sets, or its letters.
fn names_for(words: &[Word], automaton: &Automaton) -> Vec<String> {
    let is_writable = automaton.states.iter().all(|state| state.name.is_writable());
    let is_by_structure = is_writable && words.first().is_some_and(|word| automaton.names().contains(&word.text));
    if is_by_structure { automaton.names() } else { automaton.with_plain_names().names() }
}

impl Overrides {
    pub fn read(fields: Fields, faults: &mut Faults) -> Self {
        Self {
            initial: fields.list("initial", faults, Yaml::word),
            finals: fields.list("final", faults, Yaml::word),
            ..Self::read_reading(fields, faults)
        }
    }

    /// Only the keys of `READING`.
    pub fn read_reading(fields: Fields, faults: &mut Faults) -> Self {
        Self {
            direction: fields.read("reads", faults, |node| node.choice("end", &Direction::NAMES)),
            ..Self::default()
        }
    }

    pub fn is_empty(&self) -> bool {
        self.initial.is_none() && self.finals.is_none() && self.direction.is_none() && self.numeration.is_none()
    }

    pub fn apply(&self, automaton: &mut Automaton, limits: &Limits, faults: &mut Faults) {
        if let Some(words) = &self.initial {
            let chosen = find_states(words, &names_for(words, automaton), "state", faults);
            automaton.initial = (0..automaton.len()).filter(|state| chosen.contains(state)).collect();
        }
        if let Some(words) = &self.finals {
            let names = names_for(words, automaton);
            let is_all = matches!(&words[..], [only] if only.text == ALL && !names.contains(&only.text));
            let chosen = if is_all { (0..names.len()).collect() } else { find_states(words, &names, "state", faults) };
            automaton.states.iter_mut().for_each(|state| state.is_final = false);
            chosen.into_iter().for_each(|state| automaton.states[state].is_final = true);
            if automaton.outputs == Outputs::Names && !is_all {
                automaton.outputs = Outputs::Acceptance;
            }
        }
        if let Some((numeration, span)) = &self.numeration {
            faults.keep(set_numeration(automaton, numeration, limits).map_err(|fault| fault.at(span)));
        }
        if let Some(direction) = self.direction {
            (automaton.reading.direction, automaton.reading.certainty) = (direction, Certainty::Stated);
        }
    }
}

fn set_numeration(automaton: &mut Automaton, numeration: &StatedNumeration, limits: &Limits) -> Fallible<()> {
    let alphabet: Vec<Symbol> = automaton.alphabet().into_iter().filter(|symbol| !symbol.is_empty_word()).collect();
    let (own, mut letters) = (Reading { is_mixed: false, ..automaton.reading.clone() }, Vec::new());
    let mut reading = match numeration {
        StatedNumeration::None => {
            automaton.reading.tracks.iter_mut().for_each(|track| track.system = None);
            return Ok(());
        }
        StatedNumeration::Tracks { reading, names_end: true } => reading.clone(),
        StatedNumeration::Tracks { reading, names_end: false } => Reading { tracks: reading.tracks.clone(), ..own },
        StatedNumeration::ForAllTracks(system) => {
            // A numeration by rank can have letters for digits.
            letters = system.numerals(limits)?.map(|words| words.alphabet()).unwrap_or_default();
            let is_tuple = |symbol: &&Symbol| !letters.contains(symbol);
            let count = alphabet.first().filter(is_tuple).and_then(Symbol::numbers).map_or(1, <[i64]>::len);
            Reading { tracks: vec![Track::of_system(system.clone(), limits)?; count], ..own }
        }
    };
    for symbol in alphabet.iter().filter(|symbol| !letters.contains(symbol)) {
        let digits = symbol.numbers().filter(|digits| digits.len() == reading.tracks.len());
        if !digits.is_some_and(|digits| reading.tracks.iter_mut().zip(digits).all(|(track, &digit)| track.admit(digit)))
        {
            let message = format!("the symbol `{}` is not a digit of `{}`", symbol.text(), write_tracks(&reading));
            return Err(Diagnostic::new(
                message,
                "name one numeration for each track, with all the digits that it reads",
            ));
        }
    }
    automaton.reading = reading;
    Ok(())
}
