//! The kernel: each distinct subsequence x(kᵉn + r) as a strip.

use std::sync::Arc;

use num_traits::{One, Zero};

use super::keys::{HIGHLIGHTED, STATES, TERMS};
use super::pictures::cells::CellRows;
use super::pictures::slots::SlotMaker;
use super::subject::details::{Details, DetailsSpec};
use super::{Job, Kind, Placing, StepRank, View};
use crate::error::{Fallible, Faults};
use crate::figure::{Panel, Piece};
use crate::limits::Limit;
use crate::model::{Automaton, Letters, Morphic, Term, kernel};
use crate::yaml::Type::Flag;
use crate::yaml::{MACHINE, key};

/// As many as fit the line of an article beside their headings.
const USUAL_LENGTH: usize = 16;

pub const KIND: Kind = Kind {
    key: key("kernel", MACHINE, "Each subsequence of the kernel as a strip"),
    options: &[TERMS, key("letters", Flag, "Write the letters; false leaves coloured cells"), STATES, HIGHLIGHTED],
    read: |fields, faults| {
        Arc::new(KernelView {
            length: fields.count("length", faults).unwrap_or(USUAL_LENGTH),
            is_lettered: fields.flag("letters", faults).unwrap_or(true),
            details: DetailsSpec::read(fields, faults),
        })
    },
};

struct KernelView {
    length: usize,
    is_lettered: bool,
    details: DetailsSpec,
}

impl View for KernelView {
    fn placing(&self, _: &Automaton) -> Placing {
        Placing { steps: Some(StepRank::Construction), ..Placing::LINE }
    }

    fn build(&self, job: &Job, faults: &mut Faults) -> Fallible<Vec<Panel>> {
        let (subject, details) = (job.subject, &Details::new(job.subject, &self.details, faults));
        let (whole, limits) = (subject.sequence()?, subject.limits());
        let (sequence, coding) = (whole.morphic(Letters::Outputs)?, whole.coding(Letters::Outputs));
        let states = subject.colors().states_of_letters(&coding);
        let subsequences = kernel(&sequence, limits)?;
        subject.check_entries(subsequences.len())?;
        limits.check(Limit::TreeNodes, subsequences.len().saturating_mul(self.length), "the kernel's strips")?;
        let uncoded = Morphic {
            coding: (0..sequence.images.len()).map(|it| vec![it]).collect(),
            images: sequence.images,
            letters: Vec::new(),
        };
        let fixed_point = uncoded.prefix(self.length, limits)?;
        let maker = SlotMaker { job, details, is_coded: true, is_lettered: self.is_lettered };
        let (mut rows, mut headings, mut names) = (Vec::new(), Vec::new(), Vec::new());
        for (row, subsequence) in subsequences.iter().enumerate() {
            let letters = fixed_point.iter().map(|&letter| sequence.letters[subsequence.coding[letter]].text());
            let terms = letters.map(|letter| Term { state: states.get(letter).copied(), letter: letter.to_owned() });
            rows.push(maker.slots(&terms.collect::<Vec<_>>(), &coding, |_| row)?);
            let step = if subsequence.step.is_one() { String::new() } else { subsequence.step.to_string() };
            let offset =
                if subsequence.offset.is_zero() { String::new() } else { format!(" + {}", subsequence.offset) };
            names.push(format!("x({step}n{offset})"));
            headings.push(Piece::new(subject.labels().formula(&names[row])?, job.clock.appearing(row)));
        }
        let ending = Some(Piece::new(subject.labels().formula("\\cdots")?, job.clock.appearing(0)));
        let inline = format!("\\{{{}\\}}", names.join(", \\allowbreak "));
        Ok(vec![CellRows { rows, headings, ending, ..CellRows::default() }.panel(
            job,
            "The subsequences of the kernel",
            Some(inline),
        )])
    }
}
