//! The rules of an inflation: each tile with its name, an arrow, and the tiles that replace it.

use kurbo::{Affine, Point, Rect, Size};

use super::faces::FacePainter;
use crate::error::Fallible;
use crate::figure::{Anchor, Content, Panel, Picture, Piece, Timeline};
use crate::model::inflation::{Face, Inflation, PlacedTile};
use crate::model::polygon::bounds;
use crate::panels::Job;
use crate::typeset::MATH_AXIS;

/// In points: the longer side of the largest image, what an arrow takes, the line of a name, and the space between rules.
const LARGEST_IMAGE: f64 = 90.0;
const ARROW: f64 = 24.0;
const NAME_LINE: f64 = 11.0;
const BETWEEN_RULES: f64 = 10.0;

pub fn tile_rules(job: &Job, inflation: &Inflation) -> Fallible<Panel> {
    let (subject, letters) = (job.subject, 0..inflation.tiles.len());
    let levels =
        |tile: usize| inflation.levels(&[PlacedTile { tile, map: Affine::IDENTITY }], 1, None, subject.limits());
    let sides = |tile: usize| Ok([vec![PlacedTile { tile, map: Affine::IDENTITY }], levels(tile)?.remove(1)]);
    let rules = letters.clone().map(sides).collect::<Fallible<Vec<[Vec<PlacedTile>; 2]>>>()?;
    let faces = |tiles: &[PlacedTile]| tiles.iter().map(|&own| inflation.face(own)).collect::<Vec<Face>>();
    let extent = |tiles: &[PlacedTile]| bounds(faces(tiles).into_iter().flat_map(|face| face.corners));
    let [tile, image] =
        [0, 1].map(|side| rules.iter().map(|rule| extent(&rule[side]).size()).fold(Size::ZERO, Size::max));
    let scale =
        (LARGEST_IMAGE / image.max_side()).min((job.canvas.width - ARROW).max(ARROW) / (tile.width + image.width));
    let fills: Vec<_> = letters.map(|letter| subject.colors().look(letter, None, true).fill).collect();
    let (mut picture, mut top) = (Picture::default(), 0.0);
    for (letter, rule) in rules.iter().enumerate() {
        let [own, parts]: [Rect; 2] = rule.each_ref().map(|tiles| extent(tiles));
        let middle = top + (parts.height() * scale).max(own.height() * scale) / 2.0;
        let centers = [-(ARROW + tile.width * scale) / 2.0, (ARROW + image.width * scale) / 2.0];
        for ((tiles, extent), x) in rule.iter().zip([own, parts]).zip(centers) {
            let view = Affine::translate((x, middle)) * FacePainter::view(scale, extent.center());
            let (painter, faces) =
                (FacePainter { subject, view, window: None, tolerance: inflation.tolerance() }, faces(tiles));
            let colors: Vec<usize> = faces.iter().map(|face| face.letter).collect();
            picture.contours.extend(painter.tiles(&faces, &colors, &fills, Some(true)));
            picture.contours.extend(painter.decorations(inflation, tiles, painter.usual_size(&faces)));
        }
        let (arrow, name) =
            (subject.labels().formula("\\mapsto")?, subject.labels().set(subject.labels().state_label(letter)?)?);
        let baseline = middle + own.height() * scale / 2.0 + NAME_LINE;
        for (text, at) in [(arrow, Point::new(0.0, middle + MATH_AXIS)), (name, Point::new(centers[0], baseline))] {
            picture.inscriptions.push(Piece::new(text, Timeline::default()).at(at, Anchor::Middle));
        }
        top = (2.0 * middle - top).max(baseline) + BETWEEN_RULES;
    }
    picture.axis = (top - BETWEEN_RULES) / 2.0;
    let description = format!("What replaces each of the tiles {}", subject.names.join(", "));
    Ok(Panel { kind: job.kind, content: Content::Picture(picture), description, inline: None })
}
