//! The words σ⁰, σ¹, … of the start letter, with each letter above its image.

use std::sync::Arc;

use super::keys::{DEPTH, HIGHLIGHTED, STATES};
use super::pictures::cells::{CellRows, LONGEST_INLINE, SlotMaker};
use super::subject::details::{Details, DetailsSpec};
use super::{Job, Kind, Placing, StepRank, View};
use crate::error::{Diagnostic, Fallible, Faults};
use crate::figure::{Panel, Piece};
use crate::model::{Automaton, ComputationTree, Substitution};
use crate::yaml::{MACHINE, key};

const USUAL_DEPTH: usize = 4;

pub const KIND: Kind = Kind {
    key: key("stack", MACHINE, "Each letter above its image"),
    options: &[DEPTH, STATES, HIGHLIGHTED],
    read: |fields, faults| {
        let depth = fields.count("depth", faults).unwrap_or(USUAL_DEPTH);
        Arc::new(StackView { depth, details: DetailsSpec::read(fields, faults) })
    },
};

struct StackView {
    depth: usize,
    details: DetailsSpec,
}

impl View for StackView {
    fn placing(&self, _: &Automaton) -> Placing {
        Placing { steps: Some(StepRank::Construction), ..Placing::LINE }
    }

    fn build(&self, job: &Job, faults: &mut Faults) -> Fallible<Vec<Panel>> {
        let (subject, details) = (job.subject, &Details::new(job.subject, &self.details, faults));
        Substitution::of(&subject.automaton)?;
        subject.remark((!subject.is_substitution()).then(|| {
            let message =
                "these words are those of the arrows taken as rules, and do not start the automaton's sequence";
            Diagnostic::new(
                message,
                "it reads from the right, or in a numeration of its own; `strip` shows its sequence",
            )
        }));
        let tree = ComputationTree::new(&subject.automaton, self.depth, subject.limits())?;
        let maker = SlotMaker { job, details, is_coded: false, is_lettered: true };
        let mut ranges = tree.leaf_ranges().into_iter();
        let (mut rows, mut headings, mut inline) = (Vec::new(), Vec::new(), String::new());
        for (level, nodes) in tree.levels().enumerate() {
            let slots = nodes.iter().zip(&mut ranges).map(|(node, columns)| maker.slot(node.state, columns, level));
            rows.push(slots.collect::<Fallible<_>>()?);
            let name = subject.labels().power(level)?;
            let word = subject.labels().states_word(nodes.iter().take(LONGEST_INLINE).map(|node| node.state))?.tex;
            inline = format!("{name} = {word}{}", if nodes.len() > LONGEST_INLINE { "\\cdots" } else { "" });
            headings.push(Piece::new(subject.labels().formula(name)?, job.clock.appearing(level)));
        }
        Ok(vec![CellRows { rows, headings, ending: None }.panel(job, "Each letter above its image", inline)])
    }
}
