//! A run as a table: the symbols that are read, above the states between them.

use std::sync::Arc;

use super::formula::{Formula, FormulaView, array};
use super::graphs::trace::{TRACE, Trace};
use super::{Kind, Placing, Subject};
use crate::error::{Diagnostic, Fallible};
use crate::model::StateId;
use crate::yaml::{MACHINE, key};

pub const KIND: Kind = Kind {
    key: key("run", MACHINE, "A run as a table of states and digits"),
    options: TRACE,
    read: |fields, faults| Arc::new(RunView { trace: Trace::of_fields(fields, None, faults) }),
};

struct RunView {
    trace: Option<Trace>,
}

impl FormulaView for RunView {
    const PLACING: Placing = Placing { allows_infinite: true, ..Placing::LINE };

    fn formula(&self, subject: &Subject) -> Fallible<Formula> {
        let missing = || Diagnostic::new("a run needs either a number or a word", "write `number: 41` or `word: 2021`");
        let trace = self.trace.as_ref().ok_or_else(missing)?;
        if let Some(base) = subject.automaton.as_rational_base() {
            let part = base.around(&trace.digits_in(base, subject)?, subject.limits())?.into();
            return self.formula(&subject.with_machine(&part)?);
        }
        let run = trace.run(subject, 1)?;
        let set = |states: &Vec<StateId>| {
            let names = states
                .iter()
                .map(|&state| Ok(subject.labels().state_label(state)?.tex))
                .collect::<Fallible<Vec<_>>>()?;
            Ok(if names.len() == 1 { names.concat() } else { format!("\\{{{}\\}}", names.join(", ")) })
        };
        let row = |heading: &str, cells: Vec<String>| [vec![format!("\\text{{{heading}}}")], cells].concat();
        let after_start = |cells: Fallible<Vec<String>>| cells.map(|cells| [vec![String::new()], cells].concat());
        let mut states = run.states.iter().map(set).collect::<Fallible<Vec<_>>>()?;
        states.extend((states.len() <= run.symbols.len()).then(|| "{\\times}".to_owned()));
        let read =
            after_start(run.symbols.iter().map(|symbol| Ok(subject.labels().label(symbol.text())?.tex)).collect())?;
        let mut rows = vec![row("read", read), row("state", states)];
        if let Some(written) = &run.written {
            let mut written = written.clone();
            // A final output has a column of its own, if there is one.
            written.pop_if(|ending| ending.is_empty() && run.verdict.is_ok());
            rows.push(row(
                "write",
                after_start(written.iter().map(|word| Ok(subject.labels().output_word(word)?.tex)).collect())?,
            ));
        } else if subject.has_outputs() && run.states.iter().all(|states| states.len() == 1) {
            rows.push(row(
                "output",
                run.states.iter().map(|it| Ok(subject.labels().letter(it[0], true)?.tex)).collect::<Fallible<_>>()?,
            ));
        }
        let columns = rows.iter().map(Vec::len).max().unwrap_or(1);
        let mut formula = array(subject, &format!("r|{}", "c".repeat(columns - 1)), &rows)?;
        formula.extend(run.verdict.err().map(|reason| format!("\\quad {reason}")));
        Ok(formula)
    }
}
