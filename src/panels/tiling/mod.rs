//! A power of a two-dimensional substitution, with the cells of each colour as one path. `patch` draws an inflation.

mod patch;

use std::collections::BTreeSet;
use std::sync::Arc;

use kurbo::{BezPath, Point, Rect, Shape, Size, Vec2};

use super::keys::{CODED, DEPTH};
use super::pictures::paths::{lines, polygon};
use super::pictures::regions::{LabelGrid, OUTSIDE, Place};
use super::pictures::sizing::{SIZE, Sizing, printed_dot};
use super::{Job, Kind, Placing, Subject, View};
use crate::error::{Diagnostic, Fallible, Faults};
use crate::figure::{Anchor, Content, Contour, Inscription, Mosaic, Panel, Picture, Piece, Timeline};
use crate::limits::Limit;
use crate::model::{Automaton, BlockSubstitution, Coding, Letters, Patch, Symbol, WordGrid, padding};
use crate::style::Look;
use crate::typeset::BASELINE_DROP;
use crate::yaml::Type::{Choice, Count, Flag, List, Named, Text};
use crate::yaml::{Fields, key};
use patch::PatchOptions;

/// 32 by 32, or 27 by 27.
const USUAL_CELLS: usize = 1_024;
/// Where blocks hardly grow, a depth that nobody chose stops here.
const DEEPEST_USUAL: usize = 10;
/// In points: the side of the largest cell, and of the smallest that has its letter and that has lines round it.
const LARGEST_CELL: f64 = 20.0;
const SMALLEST_LETTERED: f64 = 13.0;
const SMALLEST_LINED: f64 = 10.0;
/// A letter shrinks to take no more of its cell's width than this.
const LETTER_SHARE: f64 = 0.8;
/// Where two paths meet, a viewer lets the colour behind them shine through, so a line of one's colour lies beneath. It
/// is left out where the cells are too small for a seam to stand out.
const SEAM_WIDTH: f64 = 0.6;
const SMALLEST_SEAMED: f64 = 2.0;

pub const KIND: Kind = Kind {
    key: key("tiling", Named("tiled"), "A power of a block substitution or of an inflation"),
    options: &[
        DEPTH,
        key("letters", Flag, "Write its letter in each cell; by default, if there is room"),
        key("outlines", Flag, "Draw the lines between the cells; by default, if those are large"),
        CODED,
        SIZE,
        key("start", Named("patch"), "For an inflation: the tile or the patch to start from"),
        key("disc", Text, "Crop it to a disc of this radius"),
        key("box", Named("place"), "Crop it to a box of this width and height"),
        key("center", Named("place"), "The middle of the disc or the box; by default that of the patch"),
        key("color-by", Choice(&["tile", "orientation"]), "Which tiles have the same colour"),
        key("supertiles", List(&Count), "Draw the outlines of the supertiles of these levels"),
        key("decorations", Flag, "Draw the lines and arcs on the tiles"),
        key("points", Flag, "Draw the control points"),
        key("tiles", Flag, "Draw the tiles; true by default"),
        key("join", Flag, "Join half tiles to whole ones; true by default"),
    ],
    read: |fields, faults| Arc::new(TilingView::read(fields, faults)),
};

struct TilingView {
    depth: Option<usize>,
    is_lettered: Option<bool>,
    is_lined: Option<bool>,
    is_coded: bool,
    sizing: Sizing,
    patch: PatchOptions,
}

pub fn plain_tiling() -> (&'static Kind, Arc<dyn View>) {
    (&KIND, (KIND.read)(Fields::default(), &mut Faults::default()))
}

/// About the points that `areas` makes: a corner for each label that has one at a grid point, and one more for each ring.
fn points_of_areas(patch: &Patch) -> usize {
    let rows = patch.rows().zip(patch.rows().skip(1));
    let blocks = rows.flat_map(|(upper, lower)| upper.windows(2).zip(lower.windows(2)));
    let corners: usize = blocks
        .map(|(upper, lower)| {
            let around = [upper[0], upper[1], lower[1], lower[0]];
            let is_corner = |at: usize| {
                (around[at] == around[(at + 1) % 4]) == (around[at] == around[(at + 3) % 4])
                    && (around[at] != around[(at + 1) % 4] || around[at] != around[(at + 2) % 4])
            };
            (0..4).filter(|&at| is_corner(at)).count()
        })
        .sum();
    // The most frequent letter has no outline, and has up to half of the corners.
    corners * 5 / 8
}

/// The cells of the most frequent letter are one rectangle, and the others lie on it.
fn areas(patch: &Patch, looks: &[Look], cell: Size) -> Vec<Contour> {
    let (grid, mut counts) = (LabelGrid { width: patch.width, labels: &patch.letters }, vec![0_usize; looks.len()]);
    patch.letters.iter().for_each(|&letter| counts[letter as usize] += 1);
    let ground = (0..looks.len()).rev().max_by_key(|&letter| counts[letter]).unwrap_or(0);
    let point = |[x, y]: Place| Point::new(f64::from(x) * cell.width, f64::from(y) * cell.height);
    let (mut paths, mut seams) = (vec![BezPath::new(); looks.len()], vec![BezPath::new(); looks.len()]);
    grid.rings(
        |letter| letter as usize != ground,
        |letter, ring| {
            let before = ring.last().into_iter().chain(ring);
            let turns = ring.iter().zip(before).filter(|(crack, before)| crack.heading != before.heading);
            paths[letter as usize].extend(polygon(turns.map(|(crack, _)| point(crack.start()))));
            if cell.min_side() >= SMALLEST_SEAMED {
                let sides = ring.chunk_by(|one, other| {
                    one.heading == other.heading && grid.label(one.outside()) == grid.label(other.outside())
                });
                let is_seam = |other: u32| other > letter && other != OUTSIDE && other as usize != ground;
                let sides = sides.filter(|side| is_seam(grid.label(side[0].outside())));
                seams[letter as usize]
                    .extend(lines(sides.map(|side| [point(side[0].start()), point(side[side.len() - 1].end())])));
            }
        },
    );
    let filled =
        |path, look: &Look| Contour::aid(path, Look { fill: look.fill, line_width: Some(0.0), ..Look::default() });
    let seam = |(path, look): (BezPath, &Look)| {
        Contour::aid(path, Look { color: look.fill, line_width: Some(SEAM_WIDTH), ..Look::default() })
    };
    let whole = Rect::from_points(Point::ZERO, point([patch.width as i32, patch.height() as i32]));
    let contours =
        [filled(whole.to_path(0.0), &looks[ground])].into_iter().chain(seams.into_iter().zip(looks).map(seam));
    contours
        .chain(paths.into_iter().zip(looks).map(|(path, look)| filled(path, look)))
        .filter(|it| !it.path.is_empty())
        .collect()
}

fn cell_lines(patch: &Patch, cell: Size) -> BezPath {
    let far = Vec2::new(patch.width as f64 * cell.width, patch.height() as f64 * cell.height);
    let upright = (1..patch.width).map(|column| [0.0, far.y].map(|y| Point::new(column as f64 * cell.width, y)));
    let level = (1..patch.height()).map(|row| [0.0, far.x].map(|x| Point::new(x, row as f64 * cell.height)));
    lines(upright.chain(level)).into_iter().chain(far.to_size().to_rect().path_elements(0.0)).collect()
}

fn inscriptions(
    subject: &Subject,
    patch: &Patch,
    letters: &[String],
    looks: &[Look],
    cell: Size,
) -> Fallible<Vec<Inscription>> {
    subject.limits().check(Limit::TreeNodes, patch.letters.len(), "a tiling with letters")?;
    let texts = letters
        .iter()
        .map(|letter| subject.labels().set(subject.labels().label(letter)?))
        .collect::<Fallible<Vec<_>>>()?;
    let widest = texts.iter().map(|text| text.width()).fold(0.0, f64::max);
    let scale = (LETTER_SHARE * cell.width / widest).min(cell.min_side() / SMALLEST_LETTERED).min(1.0);
    let inscription = |(index, &letter): (usize, &u32)| {
        let text = texts[letter as usize].clone().scaled(scale);
        let [column, row] = [index % patch.width, index / patch.width].map(|it| it as f64 + 0.5);
        let at = Point::new(column * cell.width, row * cell.height + BASELINE_DROP * text.scale);
        Inscription {
            color: looks[letter as usize].text_color,
            ..Piece::new(text, Timeline::default()).at(at, Anchor::Middle)
        }
    };
    Ok(patch.letters.iter().enumerate().map(inscription).collect())
}

impl TilingView {
    fn read(fields: Fields, faults: &mut Faults) -> Self {
        Self {
            depth: fields.count(DEPTH.name, faults),
            is_lettered: fields.flag("letters", faults),
            is_lined: fields.flag("outlines", faults),
            is_coded: fields.flag(CODED.name, faults).unwrap_or(true),
            sizing: Sizing::read(fields, faults),
            patch: PatchOptions::read(fields, faults),
        }
    }

    /// σ⁰, σ¹, … of the start letter.
    fn powers(&self, subject: &Subject) -> Fallible<Vec<Patch>> {
        let (rules, limits) = (BlockSubstitution::of(&subject.automaton)?, subject.limits());
        let (mut patches, mut cells) = (vec![rules.seed()], 0);
        for level in 0..self.depth.unwrap_or(DEEPEST_USUAL) {
            let size: usize = patches[level].letters.iter().map(|&it| rules.images[it as usize].letters.len()).sum();
            if self.depth.is_none() && level > 0 && size > USUAL_CELLS {
                break;
            }
            // The earlier levels together are no larger than the last, unless the blocks hardly grow.
            cells += patches[level].letters.len();
            limits.check(Limit::Cells, cells, "the tiling").and_then(|()| subject.check_entries(level))?;
            patches.push(rules.apply(&patches[level], limits)?);
        }
        Ok(patches)
    }

    /// The pairs of numbers with up to 0, 1, … digits.
    fn corners(&self, subject: &Subject, mut grid: WordGrid) -> Fallible<Vec<Patch>> {
        let mut cells = 0_usize;
        let mut depth = 0;
        while depth < self.depth.unwrap_or(DEEPEST_USUAL) {
            let [height, width] = grid.size(depth + 1)?;
            if self.depth.is_none() && depth > 0 && height.saturating_mul(width) > USUAL_CELLS {
                break;
            }
            subject.limits().check(Limit::Cells, cells.max(height.saturating_mul(width)), "the tiling")?;
            subject.check_entries(depth)?;
            (cells, depth) = (cells + height * width, depth + 1);
        }
        (0..=depth).map(|level| grid.patch(level)).collect()
    }

    /// The patch of each level, whose cells index the sorted letters.
    fn lettered(&self, subject: &Subject, coding: &Coding) -> Fallible<(Vec<Patch>, Vec<Symbol>)> {
        let (automaton, limits) = (&subject.automaton, subject.limits());
        let mut patches = match WordGrid::of(automaton, limits)? {
            Some(grid) => {
                subject.remark(padding::warning(automaton, &automaton.reading, limits));
                self.corners(subject, grid)?
            }
            None => self.powers(subject)?,
        };
        let mut occurs = vec![false; automaton.len() + 1];
        patches.iter().flat_map(|patch| &patch.letters).for_each(|&state| occurs[state as usize] = true);
        let states = (0..automaton.len()).map(Some).chain([None]).zip(occurs);
        let mut values = Vec::new();
        for (state, occurs) in states {
            subject.remark((occurs && coding.is_guessed(state)).then(Coding::guess_note));
            let value = coding.text(state).filter(|_| occurs || coding.own(state).is_some());
            if occurs && value.is_none() {
                let hint = "a tiling needs a transition for each pair of digits, and an output for each state";
                return Err(Diagnostic::new("the automaton has no output for some cells of this tiling", hint));
            }
            values.push(value.map(|text| Symbol::new(&text)));
        }
        let always = coding.alphabet().into_iter().filter(|_| !automaton.writes_words);
        let letters = Vec::from_iter(BTreeSet::from_iter(values.iter().flatten().cloned().chain(always)));
        let rank = |value: &Option<Symbol>| letters.partition_point(|own| Some(own) < value.as_ref()) as u32;
        let ranks: Vec<u32> = values.iter().map(rank).collect();
        patches.iter_mut().flat_map(|patch| &mut patch.letters).for_each(|letter| *letter = ranks[*letter as usize]);
        Ok((patches, letters))
    }
}

impl View for TilingView {
    fn placing(&self, _: &Automaton) -> Placing {
        Placing::CANVAS
    }

    fn build(&self, job: &Job, _: &mut Faults) -> Fallible<Vec<Panel>> {
        if let Some(inflation) = &job.subject.machine.inflation {
            return Ok(vec![self.patch_panel(job, inflation)?]);
        }
        self.patch.check_unused()?;
        // The pairs of digits come from outside, as the words of a numeration do.
        let (subject, coding) =
            (job.subject, Coding::new(&job.subject.automaton, Letters::coded_if(self.is_coded), true));
        let (mut patches, letters) = self.lettered(subject, &coding)?;
        let looks = subject.colors().looks_of_letters(&letters, &coding, true);
        let letters: Vec<String> = letters.iter().map(|letter| letter.text().to_owned()).collect();

        let (last, dot, line) = (patches.len() - 1, printed_dot(job), subject.style.line_width);
        let cells = Size::new(patches[last].width as f64, patches[last].height() as f64);
        let side = self.sizing.scale(job, cells, Size::new(line, line), [2.0 * dot, LARGEST_CELL]);
        subject.remark((side < dot).then(|| {
            let hint = format!(
                "lower the `depth`, or give it `size: {:.0}pt`",
                (cells.max_side() * dot * subject.style.scale).ceil()
            );
            Diagnostic::note("the cells of this tiling are smaller than a dot at 300 dpi", hint)
        }));
        subject.tools.check_points(job.clock.stages(last).map(|level| points_of_areas(&patches[level])).sum())?;
        let (whole, mut picture) = (cells * side, Picture { axis: cells.height * side / 2.0, ..Picture::default() });
        for level in job.clock.stages(last) {
            let (patch, timeline) = (&patches[level], job.clock.only_at(level, last));
            let cell = Size::new(whole.width / patch.width as f64, whole.height / patch.height() as f64);
            let mut contours = areas(patch, &looks, cell);
            if self.is_lined.unwrap_or(cell.min_side() >= SMALLEST_LINED) {
                contours.push(Contour::aid(cell_lines(patch, cell), subject.colors().in_panel(Look::default())));
            }
            let is_lettered = self.is_lettered.unwrap_or(cell.min_side() >= SMALLEST_LETTERED);
            if !is_lettered && level == last {
                subject.colors().check_colors(letters.iter().zip(looks.iter().map(|look| look.fill)));
            }
            let written = if is_lettered { inscriptions(subject, patch, &letters, &looks, cell)? } else { Vec::new() };
            picture.add_during(&timeline, contours, written);
        }
        let Patch { width: columns, letters: cells } = patches.swap_remove(last);
        let description =
            format!("A tiling of {columns} by {} cells, coloured by their letters", cells.len() / columns);
        picture.mosaic = Some(Arc::new(Mosaic { rect: whole.to_rect(), columns, letters, cells }));
        Ok(vec![Panel { kind: job.kind, content: Content::Picture(picture), description, inline: None }])
    }
}
