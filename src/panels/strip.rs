//! The first letters of the sequence, as a strip of cells.

use std::sync::Arc;

use super::keys::{CODED, HIGHLIGHTED, STATES, TERMS};
use super::pictures::cells::{CellRows, LONGEST_INLINE, SlotMaker};
use super::subject::details::{Details, DetailsSpec};
use super::{Job, Kind, Placing, StepRank, View};
use crate::error::{Fallible, Faults};
use crate::figure::{Panel, Piece};
use crate::limits::Limit;
use crate::model::{Automaton, Letters};
use crate::yaml::Type::Flag;
use crate::yaml::{Fields, MACHINE, key};

/// As many as fit the line of an article.
const USUAL_LENGTH: usize = 20;
/// The type of a cell's number, over that of the figure.
const NUMBER_SCALE: f64 = 0.7;

pub const KIND: Kind = Kind {
    key: key("strip", MACHINE, "The fixed point as a strip of cells"),
    options: &[
        TERMS,
        key("numbers", Flag, "Number the cells"),
        key("letters", Flag, "Write the letters; false leaves coloured cells"),
        CODED,
        STATES,
        HIGHLIGHTED,
    ],
    read: |fields, faults| Arc::new(StripView::read(fields, faults)),
};

struct StripView {
    length: usize,
    is_numbered: bool,
    is_lettered: bool,
    is_coded: bool,
    details: DetailsSpec,
}

impl StripView {
    fn read(fields: Fields, faults: &mut Faults) -> Self {
        Self {
            length: fields.count("length", faults).unwrap_or(USUAL_LENGTH),
            is_numbered: fields.flag("numbers", faults).unwrap_or(false),
            is_lettered: fields.flag("letters", faults).unwrap_or(true),
            is_coded: fields.flag("coded", faults).unwrap_or(true),
            details: DetailsSpec::read(fields, faults),
        }
    }
}

impl View for StripView {
    fn placing(&self, _: &Automaton) -> Placing {
        Placing { steps: Some(StepRank::Sequence), ..Placing::LINE }
    }

    fn build(&self, job: &Job, faults: &mut Faults) -> Fallible<Vec<Panel>> {
        let (subject, details) = (job.subject, &Details::new(job.subject, &self.details, faults));
        subject.limits().check(Limit::TreeNodes, self.length, "the strip")?;
        let maker = SlotMaker { job, details, is_coded: self.is_coded, is_lettered: self.is_lettered };
        let (mut sequence, letters) = (subject.sequence()?, Letters::coded_if(self.is_coded));
        let (terms, coding) = (sequence.terms(self.length, letters)?, sequence.coding(letters));
        let mut row = maker.slots(&terms, &coding, |position| position)?;
        let labels = terms.iter().take(LONGEST_INLINE).map(|term| subject.labels().term_label(term, &coding));
        for (position, slot) in row.iter_mut().enumerate().filter(|_| self.is_numbered) {
            slot.number = Some(subject.labels().formula(position.to_string())?.scaled(NUMBER_SCALE));
        }
        // A finite language, or outputs that erase, can end the sequence early.
        let dots = if terms.len() < self.length { "" } else { "\\cdots" };
        let inline = format!("{}{dots}", subject.labels().word(&labels.collect::<Fallible<Vec<_>>>()?).tex);
        let ending =
            Piece::new(subject.labels().formula("\\cdots")?, job.clock.appearing(self.length.saturating_sub(1)));
        let cells =
            CellRows { rows: vec![row], headings: Vec::new(), ending: Some(ending).filter(|_| !dots.is_empty()) };
        Ok(vec![cells.panel(job, "The first letters of the sequence", inline)])
    }
}
