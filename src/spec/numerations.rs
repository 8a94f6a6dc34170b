//! Reads what `numeration` says: names, a file or an automaton.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::Arc;

use super::machines::Machines;
use crate::construction::UNNAMED;
use crate::error::Faults;
use crate::import::rules::holds_rules;
use crate::import::{CustomBases, ImportOptions, Syntax};
use crate::input;
use crate::machine::Machine;
use crate::model::{Direction, NumberSystem};
use crate::overrides::StatedNumeration;
use crate::source::Span;
use crate::spelling::read_tracks;
use crate::yaml::{Fields, Value, Word, Yaml};

/// For an automaton that is to count its own words.
const NONE: &str = "none";

impl Machines<'_> {
    /// `user` is the file that the automaton comes from.
    pub fn numeration(
        &mut self,
        fields: Fields,
        user: Option<PathBuf>,
        faults: &mut Faults,
    ) -> Option<(StatedNumeration, Span)> {
        let node = fields.get("numeration")?;
        Some((self.stated_numeration(node, user, faults)?, node.span.clone()))
    }

    pub fn stated_numeration(
        &mut self,
        node: &Yaml,
        user: Option<PathBuf>,
        faults: &mut Faults,
    ) -> Option<StatedNumeration> {
        let word = match &node.value {
            Value::Scalar(word) if word.text == NONE && !self.can_build(NONE) => return Some(StatedNumeration::None),
            Value::Scalar(word) if !self.is_given(word) && !holds_rules(&word.text) => faults.keep(node.word())?,
            _ => return self.system_of(UNNAMED, node, faults).map(StatedNumeration::ForAllTracks),
        };
        let is_defined =
            |machines: &Self, name: &str| machines.can_build(name) && !NumberSystem::from_name(name).is_built_in();
        if is_defined(self, &word.text) {
            return self.system_of(&word.text, node, faults).map(StatedNumeration::ForAllTracks);
        }
        if word.text.contains(['.', '/', '-', '−']) && !word.text.contains(|c: char| c.is_alphabetic() || c == '{') {
            return faults
                .keep(NumberSystem::of_base(&word.text).map_err(|fault| fault.at(&word.span)))
                .map(StatedNumeration::ForAllTracks);
        }
        if word.text.contains(['.', '/', '\\']) {
            return self.system_in_file(node, faults).map(StatedNumeration::ForAllTracks);
        }
        let mut defined = BTreeMap::new();
        for name in word.text.split_whitespace() {
            if is_defined(self, name) {
                let name_node = Yaml::scalar(Word { text: name.to_owned(), span: word.span.clone() });
                defined.insert(name, self.system_of(name, &name_node, faults)?);
            }
        }
        let bases = CustomBases::near(user.into_iter().chain([self.path.to_owned()]), self.world, self.limits);
        let find = |name: &str, end: Direction| defined.get(name).cloned().unwrap_or_else(|| bases.system(name, end));
        let reading = read_tracks(&word.written(), &find, self.limits).map_err(|fault| fault.at(&word.span));
        self.files.extend(bases.into_paths());
        let names_end = Direction::NAMES.iter().any(|(end, _)| word.text.contains(end));
        Some(StatedNumeration::Tracks { reading: faults.keep(reading)?, names_end })
    }

    /// An automaton that stands for one numeration, and reads from the end that its name says.
    pub fn numeration_operand(&mut self, node: &Yaml, faults: &mut Faults) -> Option<Arc<Machine>> {
        let named = match self.stated_numeration(node, None, faults)? {
            StatedNumeration::ForAllTracks(system) => Some((system, Direction::default())),
            StatedNumeration::Tracks { reading, .. } => {
                reading.system().map(|system| (system.clone(), reading.direction))
            }
            StatedNumeration::None => None,
        };
        let hint = "give a base, a name such as fib, a file of valid words, or an automaton";
        let (system, direction) = faults.keep(named.ok_or_else(|| node.expected("one numeration", hint)))?;
        let mut automaton = faults.keep(system.stand_in(self.limits).map_err(|fault| fault.at(&node.span)))?;
        automaton.reading.direction = direction;
        Some(Arc::new(automaton.into()))
    }

    fn system_of(&mut self, name: &str, node: &Yaml, faults: &mut Faults) -> Option<NumberSystem> {
        let entries = self.definition(node).unwrap_or(node).entries().unwrap_or_default().to_vec();
        match entries.iter().find(|(key, _)| key.text == "file") {
            Some((_, file)) if entries.iter().all(|(key, _)| key.text == "file" || key.text == "acceptor") => {
                self.system_in_file(file, faults)
            }
            _ => {
                let machine = self.resolve(node, faults)?;
                self.words_of(name, &machine, &node.span, faults)
            }
        }
    }

    fn system_in_file(&mut self, node: &Yaml, faults: &mut Faults) -> Option<NumberSystem> {
        let path = self.path_of(node, faults)?;
        if self.world.is_file(&path)
            && input::read_file(self.world, &path, self.limits)
                .is_ok_and(|file| Syntax::of(file.text()) == Syntax::Walnut)
        {
            let bases = CustomBases::near([], self.world, self.limits);
            let system = bases.of_file(&path).map_err(|fault| fault.at(&node.span));
            self.files.extend(bases.into_paths());
            return faults.keep(system);
        }
        let machine = self.file(node, ImportOptions::default(), faults)?;
        let name = path.file_stem().map_or(UNNAMED.into(), |stem| stem.to_string_lossy());
        self.words_of(&name, &machine, &node.span, faults)
    }

    fn words_of(&self, name: &str, machine: &Machine, span: &Span, faults: &mut Faults) -> Option<NumberSystem> {
        faults.remarks.extend(machine.automaton.reading.direction_note().map(|note| note.at(span)));
        faults.keep(NumberSystem::of_automaton(name, &machine.automaton, self.limits).map_err(|fault| fault.at(span)))
    }
}
