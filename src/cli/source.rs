//! A SOURCE with the flags that change its automaton.

use super::args::Source;
use crate::error::{Error, Fallible, Faults};
use crate::import::ImportOptions;
use crate::machine::Machine;
use crate::overrides::Overrides;
use crate::session::{Selection, Session};
use crate::source::Span;
use crate::yaml::Word;

impl Source {
    pub fn select(&self, session: &Session) -> Result<Selection, Error> {
        self.select_with_constants(false, session)
    }

    /// For a curve, a letter without a rule stays as it is.
    pub fn select_with_constants(&self, allows_constants: bool, session: &Session) -> Result<Selection, Error> {
        let (limits, mut overrides) = (&session.limits, overrides(self));
        let options = ImportOptions {
            acceptor: self.acceptor,
            positions: self.positions,
            allows_constants,
            ..ImportOptions::default()
        };
        let own_options = ImportOptions {
            knows_start: overrides.initial.is_some(),
            knows_finals: overrides.finals.is_some(),
            ..options
        };
        let mut selection = session.select(&self.source, own_options)?;
        if let Some(text) = &self.numeration {
            let (word, mut faults) = (flag_word("--numeration", text), Faults::default());
            let numeration =
                selection.spec.numeration(word.clone(), selection.path.clone(), &*session.world, limits, &mut faults);
            session.warn(&faults.remarks);
            overrides.numeration = Some((faults.finish(numeration)?, word.span));
        }
        if overrides.is_empty() && self.constructions.0.is_empty() {
            return Ok(selection);
        }
        let (mut machine, mut faults) = (Machine::clone(selection.machine()?), Faults::default());
        overrides.apply(&mut machine.automaton, limits, &mut faults);
        faults.check()?;
        let mut remarks = Vec::new();
        for asked in &self.constructions.0 {
            let others =
                asked.others.iter().map(|other| session.select(other, options)).collect::<Result<Vec<_>, _>>()?;
            let operands = [Ok(&machine)].into_iter().chain(others.iter().map(|other| Ok(&**other.machine()?)));
            let (operands, given) = (operands.collect::<Fallible<Vec<_>>>()?, asked.options());
            let fields = given.fields(&[asked.recipe.keys], &mut Faults::default());
            machine = asked.recipe.operation(fields, operands.len(), limits)?.build(&operands, limits, &mut remarks)?;
            selection.spec.files.extend(others.into_iter().flat_map(|other| other.spec.files));
        }
        session.warn(&remarks);
        Ok(selection.with_machine(machine))
    }
}

fn flag_word(flag: &str, text: &str) -> Word {
    let span = Span::of_text(flag, text);
    Word { text: span.text().to_owned(), span }
}

/// All but the numeration.
fn overrides(source: &Source) -> Overrides {
    let words = |flag: &str, texts: &[String]| {
        (!texts.is_empty()).then(|| texts.iter().map(|text| flag_word(flag, text)).collect())
    };
    Overrides {
        initial: words("--initial", &source.initial),
        finals: words("--final", &source.finals),
        direction: source.reads,
        numeration: None,
    }
}
