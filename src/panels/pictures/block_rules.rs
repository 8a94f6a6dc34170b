//! The rules of a two-dimensional substitution: each letter's cell, an arrow, and its block.

use kurbo::{Point, Rect, Size, Vec2};

use crate::error::Fallible;
use crate::figure::{Anchor, Cell, Content, Panel, Picture, Piece, Timeline};
use crate::limits::Limit;
use crate::model::BlockSubstitution;
use crate::panels::Job;
use crate::typeset::{MATH_AXIS, Text};

/// In points: the side of a cell, unless a letter with the space around it needs more.
const SIDE: f64 = 13.0;
const AROUND_LETTER: f64 = 4.0;
/// What the arrow takes, and the space between two rules.
const ARROW: f64 = 20.0;
const GAP: Size = Size::new(18.0, 9.0);

pub fn block_rules(job: &Job, rules: &BlockSubstitution) -> Fallible<Panel> {
    let (subject, images) = (job.subject, &rules.images);
    subject.limits().check(Limit::TreeNodes, images.iter().map(|image| image.letters.len()).sum(), "the blocks")?;
    let texts = (0..images.len())
        .map(|letter| subject.labels().set(subject.labels().state_label(letter)?))
        .collect::<Fallible<Vec<Text>>>()?;
    let side = texts.iter().map(|text| text.size().max_side() + AROUND_LETTER).fold(SIDE, f64::max);
    let largest =
        images.iter().fold(Size::ZERO, |all, it| all.max(Size::new(it.width as f64, it.height() as f64) * side));
    let pitch = largest + Size::new(side + ARROW, 0.0) + GAP;
    let fitting = ((job.canvas.width + GAP.width) / pitch.width).max(1.0) as usize;
    let rows = images.len().div_ceil(fitting);
    let per_row = images.len().div_ceil(rows);

    let mut picture = Picture { axis: (rows - 1) as f64 * pitch.height / 2.0, ..Picture::default() };
    let cell = |letter: usize, corner: Point| Cell {
        rect: Rect::from_origin_size(corner, (side, side)),
        text: Some(texts[letter].clone()),
        look: subject.colors().look(letter, None, true),
        timeline: Timeline::default(),
    };
    let (arrow, mut formulas) = (Piece::new(subject.labels().formula("\\mapsto")?, Timeline::default()), Vec::new());
    for (letter, image) in images.iter().enumerate() {
        let left = Point::new((letter % per_row) as f64 * pitch.width, (letter / per_row) as f64 * pitch.height);
        picture.cells.push(cell(letter, left - Vec2::new(0.0, side / 2.0)));
        picture.inscriptions.push(arrow.clone().at(left + Vec2::new(side + ARROW / 2.0, MATH_AXIS), Anchor::Middle));
        let corner = left + Vec2::new(side + ARROW, -(image.height() as f64) * side / 2.0);
        let place =
            |index: usize| corner + Vec2::new((index % image.width) as f64, (index / image.width) as f64) * side;
        picture.cells.extend(image.letters.iter().enumerate().map(|(index, &own)| cell(own as usize, place(index))));
        let line =
            |row: &[u32]| row.iter().map(|&own| texts[own as usize].label.tex.as_str()).collect::<Vec<_>>().join("&");
        let block = image.rows().map(|row| format!("{{}}{}", line(row))).collect::<Vec<_>>().join("\\\\");
        formulas.push(format!("{}\\mapsto\\begin{{smallmatrix}}{block}\\end{{smallmatrix}}", texts[letter].label.tex));
    }
    let description = format!("The block of each of {} letters", images.len());
    Ok(Panel {
        kind: job.kind,
        content: Content::Picture(picture),
        description,
        inline: Some(formulas.join(",\\allowbreak\\ ")),
    })
}
