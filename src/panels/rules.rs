//! The rules of a substitution, behind a brace or as tiles; or those of a two-dimensional one, as blocks.

use std::sync::Arc;

use kurbo::Point;

use super::formula::{Formula, braced, formula_panel};
use super::pictures::block_rules::block_rules;
use super::pictures::cells::{CellRows, USUAL_SIDE};
use super::pictures::slots::SlotMaker;
use super::pictures::tile_rules::tile_rules;
use super::pictures::tiles::{self, LENGTHS, Lengths};
use super::subject::details::Details;
use super::{Job, Kind, Placing, Subject, View};
use crate::error::{Diagnostic, Fallible, Faults};
use crate::figure::{Anchor, Content, Panel, Piece, Timeline};
use crate::model::{Automaton, BlockSubstitution, StateId, Substitution, Symbol};
use crate::typeset::MATH_AXIS;
use crate::yaml::{MACHINE, key};

/// In the units of the tiles: the space for the arrow of a rule. And in points: that between two rules.
const ARROW_ROOM: f64 = 1.6;
const BETWEEN_RULES: f64 = 5.0;

pub const KIND: Kind = Kind {
    key: key("rules", MACHINE, "The braced rules"),
    options: &[LENGTHS],
    read: |fields, faults| {
        Arc::new(RulesView { tiles: fields.get(LENGTHS.name).map(|_| Lengths::read(fields, faults)) })
    },
};

struct RulesView {
    /// If they are drawn as tiles.
    tiles: Option<Lengths>,
}

fn as_tiles(job: &Job, lengths: &Lengths) -> Fallible<Panel> {
    let subject = job.subject;
    let (images, lengths) = (tiles::rules_of(subject, "tiles")?.images, lengths.of(subject)?);
    subject.check_entries(images.iter().map(|image| image.len() + 1).sum())?;
    let length = |letter: StateId| lengths.as_ref().map_or(1.0, |lengths| lengths[letter]);
    let longest = (0..images.len()).map(length).fold(0.0, f64::max);
    let maker = SlotMaker { job, details: &Details::default(), is_coded: false, is_lettered: true };
    let row = |(letter, image): (StateId, &Vec<StateId>)| {
        let parts = image
            .iter()
            .scan(longest + ARROW_ROOM, |end, &part| Some((part, std::mem::replace(end, *end + length(part)))));
        let cells = [(letter, longest - length(letter))].into_iter().chain(parts);
        cells.map(|(own, start)| maker.slot(own, start..start + length(own), 0)).collect()
    };
    let rows = images.iter().enumerate().map(row).collect::<Fallible<_>>()?;
    let mut picture =
        CellRows { rows, usual_unit: USUAL_SIDE, row_gap: BETWEEN_RULES, ..CellRows::default() }.picture(job);
    let mut first = 0;
    for (letter, image) in images.iter().enumerate() {
        let tile = picture.cells[first].rect;
        let at = Point::new(tile.x1 + ARROW_ROOM / 2.0 * tile.width() / length(letter), tile.center().y + MATH_AXIS);
        picture
            .inscriptions
            .push(Piece::new(subject.labels().formula("\\to")?, Timeline::NORMAL).at(at, Anchor::Middle));
        first += 1 + image.len();
    }
    Ok(Panel { content: Content::Picture(picture), ..formula_panel(job, &formula(subject)?)? })
}

impl View for RulesView {
    fn placing(&self, _: &Automaton) -> Placing {
        Placing::BLOCK
    }

    fn build(&self, job: &Job, _: &mut Faults) -> Fallible<Vec<Panel>> {
        if let Some(inflation) = &job.subject.machine.inflation {
            return Ok(vec![tile_rules(job, inflation)?]);
        }
        let has_pairs =
            job.subject.automaton.alphabet().first().and_then(Symbol::numbers).is_some_and(|tracks| tracks.len() == 2);
        Ok(vec![match has_pairs {
            true => block_rules(job, &BlockSubstitution::of(&job.subject.automaton)?)?,
            false if let Some(lengths) = &self.tiles => as_tiles(job, lengths)?,
            false => formula_panel(job, &formula(job.subject)?)?,
        }])
    }
}

fn formula(subject: &Subject) -> Fallible<Formula> {
    let images = Substitution::of(&subject.automaton)?.images;
    subject.check_entries(images.len())?;
    if !subject.is_substitution() {
        return transitions(subject, &images);
    }
    let rule = |(letter, image): (usize, &Vec<usize>)| {
        Ok(format!(
            "{} &\\to {}",
            subject.labels().state_label(letter)?.tex,
            subject.labels().states_word(image.iter().copied())?.tex
        ))
    };
    Ok(braced(&subject.sigma, &images.iter().enumerate().map(rule).collect::<Fallible<Vec<_>>>()?))
}

/// Written as a substitution, these would have another fixed point than the automaton's sequence, or none.
fn transitions(subject: &Subject, images: &[Vec<StateId>]) -> Fallible<Formula> {
    let message = "this automaton's sequence is not the fixed point of its rules, so they are shown as transitions";
    let hint = "it reads from the right, or in a numeration of its own; the kind `reading` says so in the figure";
    subject.remark([Diagnostic::note(message, hint)]);
    let mut rows = Vec::new();
    for (from, image) in images.iter().enumerate() {
        for (digit, &to) in image.iter().enumerate() {
            rows.push(format!(
                "({}, {digit}) &\\mapsto {}",
                subject.labels().state_label(from)?.tex,
                subject.labels().state_label(to)?.tex
            ));
        }
    }
    subject.check_entries(rows.len())?;
    Ok(braced("\\delta", &rows))
}
