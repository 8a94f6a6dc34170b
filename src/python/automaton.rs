//! An automaton or a substitution, and the facts about it.

use std::sync::Arc;

use pyo3::prelude::*;

use super::call::{self, ChosenLimits};
use super::foreign::Listing;
use super::spec::Document;
use crate::api;
use crate::error::Error;
use crate::import::ImportOptions;
use crate::limits::Limits;
use crate::machine::Machine;
use crate::model::Symbol;
use crate::report::{self, Value};
use crate::session::Session;

/// From, input, output and to.
type Transition = (String, Option<String>, Option<Vec<String>>, String);

#[derive(Clone)]
#[pyclass(frozen, from_py_object, module = "substfig._native")]
pub struct Automaton {
    pub machine: Arc<Machine>,
    limits: Limits,
}

impl Automaton {
    fn make(
        py: Python,
        limits: &ChosenLimits,
        work: impl FnOnce(&Session) -> Result<Arc<Machine>, Error> + Send + 'static,
    ) -> PyResult<Self> {
        let limits = call::limits(py, limits)?;
        Ok(Self { machine: call::run(py, limits, work)?, limits })
    }

    /// A tuple comes as `[0,1]`, where a file may have `(0, 1)`.
    fn as_spelled(&self, word: Vec<String>) -> Vec<String> {
        let alphabet = self.machine.automaton.alphabet();
        let own = |given: Symbol| {
            let is_tuple = given.numbers().is_some_and(|numbers| numbers.len() > 1) && !alphabet.contains(&given);
            let same = alphabet.iter().filter(|_| is_tuple).find(|own| own.numbers() == given.numbers());
            same.unwrap_or(&given).text().to_owned()
        };
        word.iter().map(|text| own(Symbol::new(text))).collect()
    }

    fn ask<T: Send + 'static>(
        &self,
        py: Python,
        question: impl FnOnce(api::Automaton) -> Result<T, Error> + Send + 'static,
    ) -> PyResult<T> {
        let machine = self.machine.clone();
        call::run(py, self.limits, |session| question(api::Automaton::of_machine(machine, session.limits)))
    }
}

fn owned(word: Vec<&str>) -> Vec<String> {
    word.into_iter().map(str::to_owned).collect()
}

#[pymethods]
impl Automaton {
    /// From a SOURCE as the command takes it.
    #[staticmethod]
    fn select(py: Python, source: String, flags: (bool, bool, bool, bool), limits: ChosenLimits) -> PyResult<Self> {
        let (acceptor, positions, knows_start, knows_finals) = flags;
        Self::make(py, &limits, move |session| {
            let options = ImportOptions { acceptor, positions, knows_start, knows_finals, ..ImportOptions::default() };
            Ok(session.select(&source, options)?.machine()?.clone())
        })
    }

    /// The one that a spec defines.
    #[staticmethod]
    fn read(py: Python, document: Document, limits: ChosenLimits) -> PyResult<Self> {
        Self::make(py, &limits, |session| Ok(document.read(session)?.machines.swap_remove(0).1))
    }

    #[staticmethod]
    fn of_listing(py: Python, listing: Listing, limits: ChosenLimits) -> PyResult<Self> {
        Self::make(py, &limits, move |session| Ok(listing.machine(&session.limits)?.into()))
    }

    /// All states, the initial ones and the final ones.
    fn states(&self, py: Python) -> PyResult<[Vec<String>; 3]> {
        self.ask(py, |own| Ok([own.states(), own.initial_states(), own.final_states()]))
    }

    fn transitions(&self, py: Python) -> PyResult<Vec<Transition>> {
        self.ask(py, |own| Ok(own.transitions().into_iter().map(|it| (it.from, it.input, it.output, it.to)).collect()))
    }

    fn output(&self, py: Python, word: Vec<String>) -> PyResult<Option<String>> {
        let word = self.as_spelled(word);
        self.ask(py, |own| Ok(own.output(word)))
    }

    fn transduce(&self, py: Python, word: Vec<String>) -> PyResult<Option<Vec<String>>> {
        let word = self.as_spelled(word);
        self.ask(py, |own| own.transduce(word))
    }

    fn matrix(&self, py: Python) -> PyResult<Vec<Vec<usize>>> {
        self.ask(py, |own| own.matrix())
    }

    fn sequence(&self, py: Python, length: usize) -> PyResult<Vec<String>> {
        self.ask(py, move |own| own.sequence(length))
    }

    fn factors(&self, py: Python, length: usize) -> PyResult<Vec<Vec<String>>> {
        self.ask(py, move |own| own.factors(length))
    }

    fn check_substitution(&self, py: Python) -> PyResult<()> {
        self.ask(py, |own| own.substitution().map(drop))
    }

    fn word(&self, py: Python, level: usize) -> PyResult<Vec<String>> {
        self.ask(py, move |own| own.substitution()?.word(level).map(owned))
    }

    fn fixed_point(&self, py: Python, length: usize) -> PyResult<Vec<String>> {
        self.ask(py, move |own| own.substitution()?.fixed_point(length).map(owned))
    }

    fn info(&self, py: Python, terms: usize) -> PyResult<Value> {
        let machine = self.machine.clone();
        call::run(py, self.limits, move |session| {
            let info = api::Automaton::of_machine(machine, session.limits).info(terms)?;
            session.warn(&info.warnings);
            Ok(info.into_value())
        })
    }

    /// The numbers and words are spelled as `expand` takes them.
    fn expand(&self, py: Python, numbers: Vec<String>, words: Vec<String>) -> PyResult<Vec<Value>> {
        let machine = self.machine.clone();
        call::run(py, self.limits, move |session| {
            Ok(report::expand(&machine.automaton, &numbers, &words, &session.limits, |notes| session.warn(notes))?
                .records)
        })
    }
}
