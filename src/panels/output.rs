//! The output of each letter, behind a brace.

use std::sync::Arc;

use super::formula::{Formula, FormulaView, braced};
use super::{Kind, Placing, Subject};
use crate::error::Fallible;
use crate::yaml::{MACHINE, key};

pub const KIND: Kind =
    Kind { key: key("output", MACHINE, "The output map"), options: &[], read: |_, _| Arc::new(OutputView) };

struct OutputView;

impl FormulaView for OutputView {
    const PLACING: Placing = Placing::BLOCK;

    fn formula(&self, subject: &Subject) -> Fallible<Formula> {
        subject.check_entries(subject.automaton.len())?;
        let row = |state| {
            Ok(format!(
                "{} &\\mapsto {}",
                subject.labels().state_label(state)?.tex,
                subject.labels().letter(state, true)?.tex
            ))
        };
        Ok(braced("\\varphi", &(0..subject.automaton.len()).map(row).collect::<Fallible<Vec<_>>>()?))
    }
}
