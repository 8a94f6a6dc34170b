//! Polygons that tile: those of each colour as one path, and each side once.

use std::sync::Arc;

use kurbo::{Affine, BezPath, Point, Rect, Vec2};

use super::paths::{lines, polygon, polyline};
use crate::figure::{Contour, Tile};
use crate::model::inflation::{Decoration, Face, Inflation, PlacedTile};
use crate::model::polygon::{Sides, area, clipped, clipped_segment, merged_sides, sides};
use crate::panels::Subject;
use crate::style::{Color, Look};

/// In points, of the square root of a tile's area: below this, lines would hide the tiles, and no seam stands out.
const SMALLEST_LINED: f64 = 2.0;
/// Lines are at most this share of that, and decorations have this one.
const LINE_SHARE: f64 = 0.045;
const DECORATION_SHARE: f64 = 0.06;
/// The share of a dark colour that a decoration keeps on a dark ground. The rest is white.
const DECORATION_ON_DARK: f64 = 0.35;
/// In points. Where two colours meet, a viewer lets the ground shine through, so without outlines a line lies beneath.
const SEAM_WIDTH: f64 = 0.6;
/// A disc is a polygon with so many corners, which on a page strays by less than a tenth of a point.
const DISC_CORNERS: u32 = 120;

/// The box or the disc that a tiling is cropped to.
pub struct Window {
    pub bounds: Rect,
    pub outline: Vec<Point>,
    is_disc: bool,
}

impl Window {
    pub fn new(bounds: Rect, is_disc: bool) -> Self {
        let Rect { x0, y0, x1, y1 } = bounds;
        let on_circle = |corner: u32| {
            let (sine, cosine) = libm::sincos(std::f64::consts::TAU * f64::from(corner) / f64::from(DISC_CORNERS));
            bounds.center() + Vec2::new(cosine, sine) * bounds.width() / 2.0
        };
        let outline = if is_disc {
            (0..DISC_CORNERS).map(on_circle).collect()
        } else {
            [(x0, y0), (x1, y0), (x1, y1), (x0, y1)].map(Point::from).to_vec()
        };
        Self { bounds, outline, is_disc }
    }

    /// It errs a little toward no at the rim of a disc.
    pub fn contains(&self, point: Point) -> bool {
        const INRADIUS: f64 = 0.4995;
        self.bounds.contains(point)
            && (!self.is_disc || (point - self.bounds.center()).length() < INRADIUS * self.bounds.width())
    }
}

/// Draws polygons whose y is up.
pub struct FacePainter<'a> {
    pub subject: &'a Subject<'a>,
    /// To the figure's points.
    pub view: Affine,
    pub window: Option<&'a Window>,
    /// The distance under which two points are one.
    pub tolerance: f64,
}

impl FacePainter<'_> {
    /// The view that takes so many points for a unit, with this point at the origin.
    pub fn view(scale: f64, origin: Point) -> Affine {
        Affine::scale_non_uniform(scale, -scale) * Affine::translate(-origin.to_vec2())
    }

    /// In points: the square root of the mean area.
    pub fn usual_size(&self, faces: &[Face]) -> f64 {
        (faces.iter().map(|face| area(&face.corners)).sum::<f64>() / faces.len().max(1) as f64
            * self.view.determinant().abs())
        .sqrt()
    }

    /// What lies in the window, if anything does.
    pub fn visible(&self, face: &Face) -> Option<Vec<Point>> {
        match self.window.filter(|window| !face.corners.iter().all(|&corner| window.contains(corner))) {
            Some(window) => Some(clipped(&face.corners, &window.outline))
                .filter(|part| area(part) > self.tolerance * self.tolerance),
            None => Some(face.corners.clone()),
        }
    }

    pub fn stroke(&self, segments: impl IntoIterator<Item = [Point; 2]>, color: Option<Color>, width: f64) -> Contour {
        let visible =
            |ends: [Point; 2]| match self.window.filter(|window| !ends.iter().all(|&end| window.contains(end))) {
                Some(window) => clipped_segment(ends, &window.outline),
                None => Some(ends),
            };
        self.line(lines(segments.into_iter().filter_map(visible)), color, width)
    }

    fn line(&self, path: BezPath, color: Option<Color>, width: f64) -> Contour {
        let look = Look { color, line_width: Some(width), is_round: true, ..Look::default() };
        Contour::aid(self.view * path, self.subject.colors().in_panel(look))
    }

    pub fn sides_of(&self, faces: &[Face], wanted: Sides) -> Vec<[Point; 2]> {
        merged_sides(faces.iter().map(|face| &face.corners[..]), wanted, self.tolerance)
    }

    pub fn line_width(&self, faces: &[Face]) -> f64 {
        let style = self.subject.style;
        if style.has_line_width { style.line_width } else { style.line_width.min(LINE_SHARE * self.usual_size(faces)) }
    }

    /// `colors` has, for each face, an index into `fills`.
    pub fn tiles(
        &self,
        faces: &[Face],
        colors: &[usize],
        fills: &[Option<Color>],
        is_lined: Option<bool>,
    ) -> Vec<Contour> {
        let mut paths = vec![BezPath::new(); fills.len()];
        for (face, &color) in faces.iter().zip(colors) {
            paths[color].extend(
                self.visible(face)
                    .into_iter()
                    .flat_map(|part| polygon(part.into_iter().map(|corner| self.view * corner))),
            );
        }
        let filled = |(path, &fill)| Contour::aid(path, Look { fill, line_width: Some(0.0), ..Look::default() });
        let mut contours: Vec<Contour> = paths.into_iter().zip(fills).map(filled).collect();
        contours.retain(|contour| contour.look.fill.is_some() && !contour.path.is_empty());
        let is_large = self.usual_size(faces) >= SMALLEST_LINED;
        if is_lined.unwrap_or(is_large) {
            contours.push(self.stroke(self.sides_of(faces, Sides::All), None, self.line_width(faces)));
            contours.extend(self.window.map(|window| {
                self.line(polygon(window.outline.iter().copied()).collect(), None, self.line_width(faces))
            }));
        } else if is_large {
            let mean = fills
                .iter()
                .flatten()
                .zip(1..)
                .map(|(&fill, count)| (fill, count))
                .reduce(|(mean, _), (fill, count)| (fill.mix(1.0 / f64::from(count), mean), count));
            contours.splice(
                0..0,
                mean.map(|(mean, _)| self.stroke(self.sides_of(faces, Sides::All), Some(mean), SEAM_WIDTH)),
            );
        }
        contours.retain(|contour| !contour.path.is_empty());
        contours
    }

    /// One path for each colour. `size` is that of a usual tile, in points.
    pub fn decorations(&self, inflation: &Inflation, tiles: &[PlacedTile], size: f64) -> Vec<Contour> {
        // The tiles of a dark theme are dark too.
        let is_dark = self.subject.style.background.is_dark();
        let legible =
            |color: Color| if is_dark && color.is_dark() { color.mix(DECORATION_ON_DARK, Color::WHITE) } else { color };
        let mut paths: std::collections::BTreeMap<Option<Color>, BezPath> = Default::default();
        for own in tiles {
            for Decoration { points, color } in &inflation.tiles[own.tile].decorations {
                let (points, path): (Vec<Point>, _) =
                    (points.iter().map(|&point| own.map * point).collect(), paths.entry(*color).or_default());
                match self.window.filter(|window| !points.iter().all(|&point| window.contains(point))) {
                    Some(window) => path.extend(lines(
                        sides(&points).take(points.len() - 1).filter_map(|ends| clipped_segment(ends, &window.outline)),
                    )),
                    None => path.extend(polyline(points)),
                }
            }
        }
        paths
            .into_iter()
            .filter(|(_, path)| !path.is_empty())
            .map(|(color, path)| self.line(path, color.map(legible), DECORATION_SHARE * size))
            .collect()
    }

    /// For the geometry.
    pub fn listed(&self, faces: &[Face]) -> Arc<[Tile]> {
        let names: Vec<Arc<str>> = self.subject.names.iter().map(|name| name.as_str().into()).collect();
        let tile = |face: &Face| {
            Some(Tile {
                letter: names[face.letter].clone(),
                corners: self.visible(face)?.into_iter().map(|corner| self.view * corner).collect(),
            })
        };
        faces.iter().filter_map(tile).collect()
    }
}
