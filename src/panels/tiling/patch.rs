//! A level of an inflation, whole or cropped.

use std::collections::BTreeMap;

use kurbo::{Point, Rect, Size, Vec2};

use super::{KIND, SIZE, TilingView};
use crate::error::{Diagnostic, Fallible, Faults};
use crate::figure::{Anchor, Content, Contour, Inscription, Panel, Picture, Piece, Timeline};
use crate::model::inflation::{Face, Inflation, PlacedTile, stretch};
use crate::model::polygon::{Sides, area, bounds, centroid};
use crate::panels::pictures::faces::{FacePainter, Window};
use crate::panels::pictures::sizing::printed_dot;
use crate::panels::{Job, Subject};
use crate::settings::tiles::{PatchSpec, place, real};
use crate::source::Span;
use crate::style::Color;
use crate::typeset::BASELINE_DROP;
use crate::yaml::{Fields, Yaml};

/// A depth that nobody chose gives at most so many tiles; or with a window, a patch of so many times its area.
const USUAL_TILES: f64 = 700.0;
const PATCH_PER_WINDOW: f64 = 30.0;
/// Beyond this growth in length, floats would no longer tell which corners meet.
const MOST_GROWTH: f64 = 1e8;
/// In points, of the square root of a tile's area: the largest that a tile is drawn, and the least that has its letter at
/// full size.
const LARGEST_TILE: f64 = 45.0;
const LETTERED_TILE: f64 = 22.0;
/// The outline of the first level of supertiles that is asked for, and what each further one adds, over the usual line.
const SUPERTILE_WEIGHT: [f64; 2] = [2.75, 2.0];
/// A control point's diameter over the size of a tile: on the tiles, and without them.
const POINT_SHARE: [f64; 2] = [0.18, 0.45];
/// Past this many orientations, their colours run through the first so many of the palette.
const WHEEL: usize = 7;

pub struct PatchOptions {
    start: Option<PatchSpec>,
    /// With whether it is a disc.
    crop: Option<(Size, bool)>,
    center: Option<Point>,
    is_by_orientation: bool,
    supertiles: Vec<usize>,
    has_decorations: bool,
    has_points: bool,
    has_tiles: bool,
    joins: bool,
    /// The first of its keys that is given.
    given: Option<(&'static str, Span)>,
}

impl PatchOptions {
    pub fn read(fields: Fields, faults: &mut Faults) -> Self {
        const SMALLEST_WINDOW: f64 = 1e-3;
        let sized = |node: &Yaml, size: Size| {
            (size.min_side() >= SMALLEST_WINDOW)
                .then_some(size)
                .ok_or_else(|| node.expected("a positive size", "it is in the units of the tiles"))
        };
        let disc = fields.read("disc", faults, |node| sized(node, Size::new(2.0, 2.0) * real(node)?));
        let rectangle = fields.read("box", faults, |node| sized(node, place(node)?.to_vec2().to_size()));
        let clash = fields
            .get("box")
            .filter(|_| disc.is_some())
            .or(fields.get("center").filter(|_| fields.get("disc").or(fields.get("box")).is_none()));
        faults.extend(
            clash.map(|node| Diagnostic::new("a crop needs either `disc` or `box`", "give one of them").at(&node.span)),
        );
        let mut own_keys = KIND.options.iter().skip_while(|key| key.name != SIZE.name).skip(1);
        let has_tiles = fields.flag("tiles", faults).unwrap_or(true);
        let has_decorations = fields.flag("decorations", faults).unwrap_or(false);
        Self {
            start: fields.get("start").map(|list| PatchSpec::read(list, faults)),
            crop: disc.map(|size| (size, true)).or(rectangle.map(|size| (size, false))),
            center: fields.read("center", faults, place),
            is_by_orientation: fields
                .choice("color-by", "colouring", &[("tile", false), ("orientation", true)], faults)
                .unwrap_or(false),
            supertiles: Vec::from_iter(std::collections::BTreeSet::from_iter(
                fields.list("supertiles", faults, Yaml::count).unwrap_or_default(),
            )),
            has_points: fields.flag("points", faults).unwrap_or(!has_tiles && !has_decorations),
            has_decorations,
            has_tiles,
            joins: fields.flag("join", faults).unwrap_or(true),
            given: own_keys.find_map(|key| Some((key.name, fields.get(key.name)?.span.clone()))),
        }
    }

    pub fn check_unused(&self) -> Fallible<()> {
        let refusal = |(key, span): &(&str, Span)| {
            Diagnostic::new(format!("`{key}` is for the tiling of an inflation"), "blocks have square cells; remove it")
                .at(span)
        };
        self.given.as_ref().map(refusal).map_or(Ok(()), Err)
    }

    fn usual_depth(&self, inflation: &Inflation, start: &[PlacedTile]) -> usize {
        let depths =
            (0..super::DEEPEST_USUAL * 10).take_while(|&depth| stretch(inflation.frame(depth + 1)) <= MOST_GROWTH);
        let own: f64 = start.iter().map(|&tile| area(&inflation.face(tile).corners)).sum();
        let reach = |size: Size| size.max_side() + self.center.map_or(0.0, |center| 2.0 * center.to_vec2().length());
        let is_small = |(depth, count): &(usize, f64)| match self.crop {
            Some((size, _)) => {
                own * inflation.frame(*depth).determinant().abs() < PATCH_PER_WINDOW * reach(size).powi(2)
            }
            None => *count <= USUAL_TILES,
        };
        depths.zip(inflation.counts(start).skip(1)).take_while(is_small).count().max(1)
    }

    fn window(&self, inflation: &Inflation, start: &[PlacedTile], depth: usize) -> Option<Window> {
        let faces: Vec<Face> = start.iter().map(|&tile| inflation.face(tile)).collect();
        let moment =
            faces.iter().fold(Vec2::ZERO, |sum, face| sum + centroid(&face.corners).to_vec2() * area(&face.corners));
        let middle =
            inflation.frame(depth) * (moment / faces.iter().map(|face| area(&face.corners)).sum::<f64>()).to_point();
        self.crop
            .map(|(size, is_disc)| Window::new(Rect::from_center_size(self.center.unwrap_or(middle), size), is_disc))
    }

    fn faces(&self, inflation: &Inflation, tiles: &[PlacedTile]) -> Vec<Face> {
        if self.joins { inflation.joined(tiles) } else { tiles.iter().map(|&tile| inflation.face(tile)).collect() }
    }

    /// The outlines of the supertiles that are `above` levels up from the last of these.
    fn supertile_sides(
        &self,
        painter: &FacePainter,
        inflation: &Inflation,
        levels: &[Vec<PlacedTile>],
        above: usize,
    ) -> Vec<[Point; 2]> {
        let Some(supertiles) = levels.iter().nth_back(above) else { return Vec::new() };
        if inflation.is_stone {
            return painter.sides_of(&self.faces(inflation, supertiles), Sides::All);
        }
        // Such a supertile is no copy of its tile, so its outline is that of its parts.
        let outline = |&whole: &PlacedTile| {
            let parts = (0..above)
                .fold(vec![whole], |tiles, _| tiles.into_iter().flat_map(|tile| inflation.parts(tile)).collect());
            painter.sides_of(&self.faces(inflation, &parts), Sides::Boundary)
        };
        supertiles.iter().flat_map(outline).collect()
    }
}

/// For each face, a number that it shares with its translates; and their colours, by the direction in which they point.
fn by_orientation(faces: &[Face], tolerance: f64, subject: &Subject) -> (Vec<usize>, Vec<Option<Color>>) {
    /// An offset that no corner of a usual tile has, so that none lies where rounding turns.
    const OFFSET: f64 = 0.137;
    let shape = |face: &Face| {
        let center = centroid(&face.corners);
        let rounded = |&corner: &Point| {
            [corner.x - center.x, corner.y - center.y].map(|own| (own / tolerance + OFFSET).round() as i64)
        };
        let mut corners: Vec<[i64; 2]> = face.corners.iter().map(rounded).collect();
        corners.sort_unstable();
        corners
    };
    let mut ids: BTreeMap<Vec<[i64; 2]>, usize> = BTreeMap::new();
    let colors = faces.iter().map(|face| {
        let next = ids.len();
        *ids.entry(shape(face)).or_insert(next)
    });
    let colors: Vec<usize> = colors.collect();
    let direction = |corners: &Vec<[i64; 2]>| {
        let furthest = corners.iter().max_by_key(|[x, y]| i128::from(*x).pow(2) + i128::from(*y).pow(2));
        furthest.map_or(0.0, |&[x, y]| libm::atan2(y as f64, x as f64))
    };
    let mut order: Vec<(f64, usize)> = ids.iter().map(|(corners, &id)| (direction(corners), id)).collect();
    order.sort_by(|(one, _), (other, _)| one.total_cmp(other));
    let (palette, mut fills) = (&subject.style.palette, vec![None; order.len()]);
    for (rank, &(_, id)) in order.iter().enumerate() {
        let wheel = WHEEL.min(palette.len());
        let place = (rank * wheel) as f64 / order.len() as f64;
        let between = || palette[(place as usize + 1) % wheel].mix(place.fract(), palette[place as usize]);
        fills[id] = Some(if order.len() <= palette.len() { palette[rank] } else { between() });
    }
    (colors, fills)
}

fn letters(painter: &FacePainter, faces: &[Face]) -> Fallible<Vec<Inscription>> {
    let (subject, scale) = (painter.subject, (painter.usual_size(faces) / LETTERED_TILE).min(1.0));
    subject.limits().check(crate::limits::Limit::TreeNodes, faces.len(), "a tiling with letters")?;
    let inscription = |face: &Face| {
        let text = subject.labels().set(subject.labels().state_label(face.letter)?)?.scaled(scale);
        let at = painter.view * centroid(&face.corners) + Vec2::new(0.0, BASELINE_DROP * text.scale);
        Ok(Inscription {
            color: subject.colors().look(face.letter, None, true).text_color,
            ..Piece::new(text, Timeline::default()).at(at, Anchor::Middle)
        })
    };
    faces
        .iter()
        .filter(|face| painter.window.is_none_or(|window| face.corners.iter().all(|&corner| window.contains(corner))))
        .map(inscription)
        .collect()
}

impl TilingView {
    /// The last of these levels, whose tiles are `faces`.
    fn patch_contours(
        &self,
        painter: &FacePainter,
        inflation: &Inflation,
        levels: &[Vec<PlacedTile>],
        faces: &[Face],
    ) -> Vec<Contour> {
        let (subject, options, tiles) = (painter.subject, &self.patch, &levels[levels.len() - 1]);
        let (size, mut contours) = (painter.usual_size(faces), Vec::new());
        let look = |letter: usize| subject.colors().look(letter, None, true);
        if options.has_tiles {
            let (colors, fills) = match options.is_by_orientation {
                true => by_orientation(
                    faces,
                    painter.tolerance * tiles.first().map_or(1.0, |tile| stretch(tile.map)),
                    subject,
                ),
                false => (
                    faces.iter().map(|face| face.letter).collect(),
                    (0..inflation.tiles.len()).map(|letter| look(letter).fill).collect(),
                ),
            };
            contours = painter.tiles(faces, &colors, &fills, self.is_lined);
        }
        contours
            .extend(options.has_decorations.then(|| painter.decorations(inflation, tiles, size)).into_iter().flatten());
        for (rank, &above) in options.supertiles.iter().enumerate() {
            let width = subject.style.line_width.midpoint(painter.line_width(faces))
                * (SUPERTILE_WEIGHT[0] + SUPERTILE_WEIGHT[1] * rank as f64);
            contours.push(painter.stroke(options.supertile_sides(painter, inflation, levels, above), None, width));
        }
        for (letter, control) in inflation.control_points().into_iter().enumerate().filter(|_| options.has_points) {
            let dots = tiles.iter().filter(|tile| tile.tile == letter).map(|tile| [tile.map * control; 2]);
            let ink = subject.colors().ink_of(&look(letter)).filter(|_| !options.has_tiles);
            let dots = painter.stroke(dots, ink, POINT_SHARE[usize::from(!options.has_tiles)] * size);
            contours.push(Contour { letter: Some(subject.names[letter].clone()), is_aid: false, ..dots });
        }
        contours.retain(|contour| !contour.path.is_empty());
        contours
    }

    pub(super) fn patch_panel(&self, job: &Job, inflation: &Inflation) -> Fallible<Panel> {
        let (subject, options) = (job.subject, &self.patch);
        let own_start = options
            .start
            .as_ref()
            .map(|patch| patch.tiles(|name| subject.find_state(&name.text, &name.span)))
            .transpose()?;
        let start = own_start.as_ref().filter(|tiles| !tiles.is_empty()).unwrap_or(&inflation.start);
        let depth = self.depth.unwrap_or_else(|| options.usual_depth(inflation, start));
        subject.check_entries(depth.max(start.len()))?;
        subject.remark(
            (own_start.is_some() && inflation.is_stone && !inflation.overlaps(start).is_empty())
                .then(|| Diagnostic::new("the tiles of this start overlap", "check their places")),
        );
        let refusal = match options.supertiles.last() {
            _ if stretch(inflation.frame(depth)) > MOST_GROWTH => Some((
                "at this depth the tiles are too small a part of the patch to be placed exactly",
                "lower the `depth`",
            )),
            Some(&above) if above > depth => {
                Some(("this tiling has no supertile of so high a level", "`supertiles` go up to the `depth`"))
            }
            _ => None,
        };
        refusal.map_or(Ok(()), |(message, hint)| Err(Diagnostic::new(message, hint)))?;
        let largest_outlined = options
            .supertiles
            .last()
            .filter(|_| !inflation.is_stone)
            .and_then(|&above| inflation.counts(start).nth(above));
        subject.tools.check_points(largest_outlined.unwrap_or(0.0) as usize)?;
        let undecorated = options.has_decorations && inflation.tiles.iter().all(|tile| tile.decorations.is_empty());
        subject.remark(
            undecorated
                .then(|| Diagnostic::new("these tiles have no decorations", "give the inflation its `decorations`")),
        );

        let window = options.window(inflation, start, depth);
        let levels = inflation.levels(start, depth, window.as_ref().map(|window| window.bounds), subject.limits())?;
        let points = |tile: &PlacedTile| {
            let own = &inflation.tiles[tile.tile];
            2 * own.corners.len()
                + own
                    .decorations
                    .iter()
                    .filter(|_| options.has_decorations)
                    .map(|line| line.points.len())
                    .sum::<usize>()
        };
        subject.tools.check_points(job.clock.stages(depth).flat_map(|level| &levels[level]).map(points).sum())?;
        let stages: Vec<(usize, Vec<Face>)> =
            job.clock.stages(depth).map(|level| (level, options.faces(inflation, &levels[level]))).collect();
        let corners = stages.iter().flat_map(|(_, faces)| faces).flat_map(|face| face.corners.iter().copied());
        let (extent, last) =
            (window.as_ref().map_or_else(|| bounds(corners), |window| window.bounds), &stages[stages.len() - 1].1);
        let unit = inflation.tiles.iter().map(|tile| area(&tile.corners).abs()).fold(0.0, f64::max).sqrt();
        let line = subject.style.line_width * SUPERTILE_WEIGHT[0];
        let scale = self.sizing.scale(job, extent.size(), Size::new(line, line), [0.0, LARGEST_TILE / unit]);
        let painter = FacePainter {
            subject,
            view: FacePainter::view(scale, extent.center()),
            window: window.as_ref(),
            tolerance: inflation.tolerance(),
        };
        let mut picture = Picture { tiles: painter.listed(last), ..Picture::default() };
        if picture.tiles.is_empty() {
            return Err(Diagnostic::new("no tile lies in this crop", "move its `center`, or raise the `depth`"));
        }
        let covered = picture.tiles.iter().map(|tile| area(&tile.corners).abs()).sum::<f64>() / (scale * scale);
        let is_partial =
            window.as_ref().is_some_and(|window| inflation.is_stone && covered < 0.9999 * area(&window.outline));
        subject.remark(
            is_partial.then(|| Diagnostic::note("the tiles do not fill this crop", "raise the `depth`, or crop less")),
        );
        subject.remark((scale * unit < printed_dot(job)).then(|| {
            Diagnostic::note(
                "these tiles are smaller than a dot at 300 dpi",
                "lower the `depth`, crop it, or give a `size`",
            )
        }));
        if !options.is_by_orientation && self.is_lettered != Some(true) {
            subject.colors().check_colors(
                subject
                    .names
                    .iter()
                    .zip(0..)
                    .map(|(name, letter)| (name, subject.colors().look(letter, None, true).fill)),
            );
        }
        for (level, faces) in &stages {
            let written = if self.is_lettered == Some(true) { letters(&painter, faces)? } else { Vec::new() };
            picture.add_during(
                &job.clock.only_at(*level, depth),
                self.patch_contours(&painter, inflation, &levels[..=*level], faces),
                written,
            );
        }
        let description =
            format!("A tiling by {} copies of the tiles {}", picture.tiles.len(), subject.names.join(", "));
        Ok(Panel { kind: job.kind, content: Content::Picture(picture), description, inline: None })
    }
}
