//! How often each letter occurs at each level.

use std::sync::Arc;

use num_bigint::BigUint;

use super::formula::{Formula, FormulaView, array};
use super::keys::DEPTH;
use super::{Kind, Placing, Subject};
use crate::error::Fallible;
use crate::limits::Limit;
use crate::model::algebra;
use crate::yaml::{MACHINE, key};

const USUAL_DEPTH: usize = 5;

pub const KIND: Kind = Kind {
    key: key("counts", MACHINE, "Letter counts by level"),
    options: &[DEPTH],
    read: |fields, faults| Arc::new(CountsView { depth: fields.count("depth", faults).unwrap_or(USUAL_DEPTH) }),
};

struct CountsView {
    depth: usize,
}

impl FormulaView for CountsView {
    const PLACING: Placing = Placing::TABLE;

    fn formula(&self, subject: &Subject) -> Fallible<Formula> {
        let size = subject.automaton.len();
        subject.automaton.deterministic_start("counting letters")?;
        subject.limits().check(Limit::AlgebraStates, size, "the table of counts")?;
        let mut header = vec!["n".to_owned()];
        for state in 0..size {
            header.push(subject.labels().state_label(state)?.tex);
        }
        header.push("\\text{all}".to_owned());
        subject.check_entries(self.depth)?;
        let mut rows = vec![header];
        for (level, counts) in algebra::letter_counts(&subject.automaton).take(self.depth + 1).enumerate() {
            let total: BigUint = counts.iter().sum();
            rows.push(
                [level.to_string()].into_iter().chain(counts.iter().chain([&total]).map(BigUint::to_string)).collect(),
            );
        }
        array(subject, &format!("r|{}|r", "r".repeat(size)), &rows)
    }
}
