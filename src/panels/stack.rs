//! The words σ⁰, σ¹, … of the start, with each letter above its image.

use std::ops::Range;
use std::sync::Arc;

use super::keys::{DEPTH, HIGHLIGHTED, STATES};
use super::pictures::cells::{CellRows, LONGEST_INLINE};
use super::pictures::marks::{self, MARKS, MarkSpec, Row, Rows};
use super::pictures::slots::{Slot, SlotMaker};
use super::pictures::tiles::{self, LENGTHS, Lengths, START, Start, TWO_SIDED};
use super::subject::details::{Details, DetailsSpec};
use super::{Job, Kind, Placing, StepRank, Subject, View};
use crate::error::{Diagnostic, Fallible, Faults};
use crate::figure::{Panel, Piece};
use crate::limits::Limit;
use crate::model::{Automaton, ComputationTree, PointedWord, StateId, Substitution};
use crate::yaml::{MACHINE, key};

const USUAL_DEPTH: usize = 4;

pub const KIND: Kind = Kind {
    key: key("stack", MACHINE, "Each letter above its image"),
    options: &[DEPTH, LENGTHS, START, TWO_SIDED, MARKS, STATES, HIGHLIGHTED],
    read: |fields, faults| {
        Arc::new(StackView {
            depth: fields.count("depth", faults).unwrap_or(USUAL_DEPTH),
            lengths: Lengths::read(fields, faults),
            start: Start::read(fields, faults),
            marks: marks::read(fields, faults),
            details: DetailsSpec::read(fields, faults),
        })
    },
};

struct StackView {
    depth: usize,
    lengths: Lengths,
    start: Start,
    marks: Vec<MarkSpec>,
    details: DetailsSpec,
}

/// The letters of a level, each with its stretch of the axis.
type Level = Vec<(StateId, Range<f64>)>;

/// The last level has the given lengths, and each letter above is as long as its image. One that is erased keeps its own.
fn levels(subject: &Subject, start: &PointedWord, depth: usize, lengths: Option<&[f64]>) -> Fallible<Vec<Level>> {
    let (mut levels, mut end, mut nodes) = (Vec::<Level>::new(), 0.0, 0);
    for root in start.letters() {
        let tree = ComputationTree::from_state(&subject.automaton, root, depth, subject.limits())?;
        nodes += tree.nodes.len();
        subject.limits().check(Limit::TreeNodes, nodes, "the stack")?;
        let leaves = tree.leaf_ranges();
        // Of the nodes over one leaf, the last is the leaf itself.
        let mut borders = vec![end; leaves[0].len() + 1];
        for (node, own) in tree.nodes.iter().zip(&leaves) {
            borders[own.end] = lengths.map_or(1.0, |lengths| lengths[node.state]);
        }
        (1..borders.len()).for_each(|leaf| borders[leaf] += borders[leaf - 1]);
        for (node, own) in tree.nodes.iter().zip(&leaves) {
            levels.resize_with(levels.len().max(node.level + 1), Vec::new);
            levels[node.level].push((node.state, borders[own.start]..borders[own.end]));
        }
        end = borders[borders.len() - 1];
    }
    Ok(levels)
}

impl View for StackView {
    fn placing(&self, _: &Automaton) -> Placing {
        Placing { steps: Some(StepRank::Construction), ..Placing::LINE }
    }

    fn build(&self, job: &Job, faults: &mut Faults) -> Fallible<Vec<Panel>> {
        let (subject, details) = (job.subject, &Details::new(job.subject, &self.details, faults));
        let rules = Substitution::of(&subject.automaton)?;
        subject.remark((!subject.is_substitution()).then(|| {
            let message =
                "these words are those of the arrows taken as rules, and do not start the automaton's sequence";
            Diagnostic::new(
                message,
                "it reads from the right, or in a numeration of its own; `strip` shows its sequence",
            )
        }));
        let (start, lengths, labels) = (self.start.word(subject, &rules)?, self.lengths.of(subject)?, subject.labels());
        let levels = levels(subject, &start, self.depth, lengths.as_deref())?;
        let origin = levels[0].get(start.left.len()).filter(|_| !start.left.is_empty()).map(|(_, extent)| extent.start);
        let left = |level: &Level| level.partition_point(|(_, extent)| Some(extent.start) < origin);
        let word = |level: &Level| {
            let letters = |cells: &[(StateId, Range<f64>)]| cells.iter().map(|&(state, _)| state).collect();
            PointedWord { left: letters(&level[..left(level)]), right: letters(&level[left(level)..]) }
        };
        let (maker, argument) =
            (SlotMaker { job, details, is_coded: false, is_lettered: true }, tiles::spelled(subject, &start)?);
        let (mut rows, mut headings) = (Vec::<Vec<Slot>>::new(), Vec::new());
        for (number, level) in levels.iter().enumerate() {
            rows.push(
                level
                    .iter()
                    .map(|(state, extent)| maker.slot(*state, extent.clone(), number))
                    .collect::<Fallible<_>>()?,
            );
            headings.push(Piece::new(labels.formula(labels.power_of(number, &argument))?, job.clock.appearing(number)));
        }
        let last = levels.len() - 1;
        let row = |(slots, level): (_, &Level)| Row {
            slots,
            first: -(left(level) as i64),
            letters: Some(level.iter().map(|&(state, _)| subject.names[state].clone()).collect()),
        };
        let cutting = &|level: usize, power: usize| {
            Ok(tiles::cutting(
                &rules,
                &word(&levels[level.checked_sub(power).ok_or_else(|| tiles::too_deep(level))?]),
                power,
            ))
        };
        let marked = Rows {
            rows: rows.iter().map(Vec::as_slice).zip(&levels).map(row).collect(),
            usual_row: last,
            cutting,
            counts_cells: true,
        };
        let marks = marked.marks(&self.marks, levels.len(), job, faults);
        let PointedWord { left, right } = word(&levels[last]);
        let dots = |side: &[StateId]| if side.len() > LONGEST_INLINE { "\\cdots " } else { "" };
        let middle = PointedWord {
            left: left[left.len().saturating_sub(LONGEST_INLINE)..].to_vec(),
            right: right[..right.len().min(LONGEST_INLINE)].to_vec(),
        };
        let inline = format!(
            "{} = {}{}{}",
            labels.power_of(last, &argument),
            dots(&left),
            tiles::spelled(subject, &middle)?.tex,
            dots(&right).trim_end()
        );
        let cells =
            CellRows { rows, headings, marks, origin, usual_unit: tiles::usual_unit(&lengths), ..CellRows::default() };
        Ok(vec![cells.panel(job, "Each letter above its image", Some(inline))])
    }
}
