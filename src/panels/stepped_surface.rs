//! The stepped surface that E₁* grows from the three faces at 0, seen along (1, 1, 1).

use std::sync::Arc;

use kurbo::{Point, Size, Vec2};

use super::keys::DEPTH;
use super::pictures::faces::FacePainter;
use super::pictures::sizing::{SIZE, Sizing};
use super::{Job, Kind, Placing, View};
use crate::error::{Diagnostic, Fallible, Faults};
use crate::figure::{Content, Panel, Picture};
use crate::model::inflation::Face;
use crate::model::polygon::{anticlockwise, bounds};
use crate::model::{Automaton, Dual, Substitution, UnitFace};
use crate::style::Color;
use crate::yaml::Type::{Choice, Flag};
use crate::yaml::{MACHINE, key};

/// A depth that nobody chose gives at most so many faces, and is at most the deepest.
const USUAL_FACES: usize = 250;
const DEEPEST_USUAL: usize = 30;
/// In points: the longest that an edge is drawn.
const LONGEST_EDGE: f64 = 24.0;
/// The share of its colour that each sort of face keeps, as if the light came from above and from the left.
const LIGHT: [f64; 3] = [0.8, 0.58, 1.0];
/// In edges. Whole numbers are exact far beyond the first, and the second is far above rounding there.
const FURTHEST: f64 = 1e9;
const TOLERANCE: f64 = 1e-2;
const POINTS_PER_FACE: usize = 12;

pub const KIND: Kind = Kind {
    key: key("stepped-surface", MACHINE, "The images of the three faces at 0 under the dual substitution"),
    options: &[
        DEPTH,
        key(
            "color-by",
            Choice(&["face", "origin"]),
            "Only shade the faces, or give each the colour of the face that it came from",
        ),
        key("outlines", Flag, "Draw the edges; by default, if the faces are large enough"),
        SIZE,
    ],
    read: |fields, faults| {
        Arc::new(SurfaceView {
            depth: fields.count(DEPTH.name, faults),
            is_by_origin: fields
                .choice("color-by", "colouring", &[("face", false), ("origin", true)], faults)
                .unwrap_or(false),
            is_lined: fields.flag("outlines", faults),
            sizing: Sizing::read(fields, faults),
        })
    },
};

struct SurfaceView {
    depth: Option<usize>,
    is_by_origin: bool,
    is_lined: Option<bool>,
    sizing: Sizing,
}

/// The first axis comes forward to the left, the second to the right, and the third is up.
fn lozenge(face: &UnitFace) -> Face {
    let across = 0.75_f64.sqrt();
    let axes = [Vec2::new(-across, -0.5), Vec2::new(across, -0.5), Vec2::new(0.0, 1.0)];
    let at = (0..3).fold(Point::ZERO, |at, axis| at + axes[axis] * face.at[axis]);
    let [one, other] = [1, 2].map(|step| axes[(face.axis + step) % 3]);
    Face { letter: face.axis, corners: anticlockwise(vec![at, at + one, at + one + other, at + other]) }
}

impl SurfaceView {
    fn levels(&self, job: &Job) -> Fallible<Vec<Vec<UnitFace>>> {
        let dual = Dual::of(&Substitution::of(&job.subject.automaton)?)?;
        let (mut levels, mut all) = (vec![Dual::seed()], 0);
        job.subject.check_entries(self.depth.unwrap_or(0))?;
        for level in 0..self.depth.unwrap_or(DEEPEST_USUAL) {
            let size = dual.image_size(&levels[level]);
            if self.depth.is_none() && level > 0 && size > USUAL_FACES {
                break;
            }
            all += size;
            job.subject.tools.check_points(all.max(POINTS_PER_FACE * size))?;
            levels.push(dual.image(&levels[level]));
            if levels[level + 1].iter().any(|face| face.at.amax() > FURTHEST) {
                return Err(Diagnostic::new("these faces lie too far apart to be drawn", "lower the `depth`"));
            }
        }
        Ok(levels)
    }
}

impl View for SurfaceView {
    fn placing(&self, _: &Automaton) -> Placing {
        Placing::CANVAS
    }

    fn build(&self, job: &Job, _: &mut Faults) -> Fallible<Vec<Panel>> {
        let (subject, levels) = (job.subject, self.levels(job)?);
        let (style, last) = (subject.style, levels.len() - 1);
        let faces = |level: usize| levels[level].iter().map(lozenge).collect::<Vec<Face>>();
        let extent = bounds(job.clock.stages(last).flat_map(faces).flat_map(|face| face.corners));
        let scale =
            self.sizing.scale(job, extent.size(), Size::new(style.line_width, style.line_width), [0.0, LONGEST_EDGE]);
        let painter = FacePainter {
            subject,
            view: FacePainter::view(scale, extent.center()),
            window: None,
            tolerance: TOLERANCE,
        };
        let own = |letter: usize| subject.colors().look(letter, None, true).fill;
        let plain = style.fill.or(style.colored.then(|| own(0)).flatten()).unwrap_or(Color::WHITE);
        let shade = |color: usize| {
            Some(own(color / 3).filter(|_| self.is_by_origin).unwrap_or(plain).mix(LIGHT[color % 3], Color::BLACK))
        };
        let fills: Vec<Option<Color>> = (0..9).map(shade).collect();
        let mut picture = Picture { tiles: painter.listed(&faces(last)), ..Picture::default() };
        for level in job.clock.stages(last) {
            let colors: Vec<usize> = levels[level]
                .iter()
                .map(|face| face.axis + if self.is_by_origin { 3 * face.origin } else { 0 })
                .collect();
            picture.add_during(
                &job.clock.only_at(level, last),
                painter.tiles(&faces(level), &colors, &fills, self.is_lined),
                Vec::new(),
            );
        }
        let description = format!("A stepped surface of {} faces", levels[last].len());
        Ok(vec![Panel { kind: job.kind, content: Content::Picture(picture), description, inline: None }])
    }
}
