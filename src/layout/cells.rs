//! Lines of text, and rows of cells.

use kurbo::{Point, Rect, Vec2};

use super::scene::{BASELINE_DROP, PlacedCell, PlacedPanel, PlacedText};
use crate::figure::{Cell, Cells, Piece};
use crate::style::CM;

const CELL: f64 = 0.54 * CM;
const NUMBER_LINE: f64 = 8.0;
const TEXT_GAP: f64 = 5.0;

/// The baseline is at y = 0.
pub fn line(pieces: &[Piece]) -> PlacedPanel<'_> {
    let mut x = 0.0;
    let anchor = if pieces.len() == 1 { 0.5 } else { 0.0 };
    let texts = pieces.iter().map(|piece| {
        let origin = Point::new(x + piece.gap, 0.0);
        x = origin.x + piece.text.width();
        PlacedText { text: &piece.text, origin, anchor, timeline: &piece.timeline }
    });
    PlacedPanel { texts: texts.collect(), ..PlacedPanel::default() }
}

pub fn rows(cells: &Cells) -> PlacedPanel<'_> {
    let all = || cells.rows.iter().flatten();
    let needed = |cell: &Cell| {
        let widths = [cell.text.as_ref().map(|it| it.width() + 5.0), cell.number.as_ref().map(|it| it.width() + 3.0)];
        widths.into_iter().flatten().fold(6.0, f64::max)
    };
    let columns = all().map(|cell| cell.columns.end).max().unwrap_or(1);
    let headings = cells.headings.iter().chain(&cells.ending).map(|it| it.text.width() + TEXT_GAP).fold(0.0, f64::max);
    let room = cells.max_width - 6.0 - headings;
    // A strip wraps; a stack cannot, so its cells get as narrow as their letters allow.
    let wraps = cells.headings.is_empty();
    let width = all().map(needed).fold(if wraps { CELL } else { CELL.min(room / columns as f64) }, f64::max);
    let height = all().filter_map(|cell| cell.text.as_ref()).map(|it| it.size().height + 4.0).fold(CELL, f64::max);
    let fitting = (room / width).max(1.0) as usize;
    let per_line = if !wraps || columns <= fitting {
        columns
    } else if fitting >= 10 {
        fitting / 5 * 5
    } else {
        fitting
    };
    let line_gap = 4.0 + if all().any(|cell| cell.number.is_some()) { NUMBER_LINE } else { 0.0 };

    let mut panel = PlacedPanel::default();
    for (row, cell) in cells.rows.iter().enumerate().flat_map(|(row, cells)| cells.iter().map(move |it| (row, it))) {
        let (line, column) = (cell.columns.start / per_line, cell.columns.start % per_line);
        let corner = Point::new(column as f64 * width, row as f64 * height + line as f64 * (height + line_gap));
        let rect = Rect::from_origin_size(corner, (cell.columns.len() as f64 * width, height));
        let below = Point::new(rect.center().x, rect.y1 + NUMBER_LINE - 1.0);
        panel.texts.extend(cell.number.as_ref().map(|number| PlacedText::new(number, below, 0.5, &cell.timeline)));
        panel.cells.push(PlacedCell { rect, text: cell.text.as_ref(), look: cell.look, timeline: &cell.timeline });
    }
    for (row, heading) in cells.headings.iter().enumerate() {
        let at = Point::new(-TEXT_GAP, (row as f64 + 0.5) * height + BASELINE_DROP);
        panel.texts.push(PlacedText::new(&heading.text, at, 1.0, &heading.timeline));
    }
    if let Some((ending, last)) = cells.ending.as_ref().zip(panel.cells.last()) {
        let at = Point::new(last.rect.x1, last.rect.center().y) + Vec2::new(TEXT_GAP - 1.0, BASELINE_DROP);
        panel.texts.push(PlacedText::new(&ending.text, at, 0.0, &ending.timeline));
    }
    panel
}
