//! One drawing of tiles, as areas or as dots. The domain exchange has two.

use std::collections::BTreeMap;

use kurbo::{BezPath, Line, ParamCurveNearest, Point, Rect, Shape, Vec2};

use super::carve::{Carver, Carving};
use super::intervals::{BAR, Bars};
use super::space::{Space, Tile};
use crate::error::Fallible;
use crate::figure::{Anchor, Contour, Inscription, Piece, Timeline};
use crate::limits::Limit;
use crate::panels::Subject;
use crate::panels::pictures::paths::{lines, polyline};
use crate::style::Look;
use crate::typeset::BASELINE_DROP;

/// The share of its colour that a tile round the figure keeps.
const PALE: f64 = 0.4;
/// Over the usual line: an outline, and the lines within a tile or a copy. A fractal line looks heavier than it is.
const OUTLINE: f64 = 0.8;
const INNER_LINE: f64 = 0.35;
/// In points. Where two areas meet, a viewer lets the ground shine through, so a line of one's colour lies beneath.
const SEAM_WIDTH: f64 = 0.45;
/// A dot's diameter over the distance between dots, and in points the largest.
const DOT_SHARE: f64 = 0.7;
const LARGEST_DOT: f64 = 5.0;
/// A letter is tried at so many places across and down its tile.
const PLACES_TRIED: usize = 21;
const LETTER_SCALE: f64 = 1.2;

pub enum Shaper<'a> {
    Plane(Carver<'a>),
    Line(Bars<'a>),
}

/// A tile with its part in the drawing.
#[derive(Clone, Copy)]
pub struct Member {
    pub tile: Tile,
    /// The letter whose colour it has, and that of the whole tile that it is a part of.
    pub color: usize,
    pub whole: usize,
    /// 0 for the figure itself, and then each of the copies round it.
    pub copy: usize,
}

pub struct Plate<'a> {
    pub subject: &'a Subject<'a>,
    pub space: &'a Space<'a>,
    pub shaper: &'a Shaper<'a>,
    /// The points in one unit of the space, and the finest detail in points.
    pub scale: f64,
    pub grain: f64,
    /// For each letter, how far its tile is moved in the space.
    pub moves: Vec<Vec2>,
    /// In points.
    pub origin: Vec2,
}

impl Shaper<'_> {
    pub fn overlaps(&self) -> bool {
        match self {
            Self::Plane(carver) => carver.overlaps,
            Self::Line(bars) => bars.overlaps,
        }
    }

    fn row(&self, letter: usize) -> f64 {
        match self {
            Self::Plane(_) => 0.0,
            Self::Line(bars) => bars.row(letter),
        }
    }

    /// In points, beyond that of the space.
    pub fn height(&self, letters: usize) -> f64 {
        self.row(letters - 1) + if matches!(self, Self::Line(_)) { BAR } else { 0.0 }
    }

    /// The y of the middle of that.
    pub fn middle(&self, letters: usize) -> f64 {
        self.row(letters - 1) / 2.0
    }
}

impl Plate<'_> {
    fn look(&self, letter: usize) -> Look {
        self.subject.colors().look(letter, None, true)
    }

    fn contour(&self, mut contour: Contour, letter: Option<usize>) -> Contour {
        std::sync::Arc::make_mut(&mut contour.path).apply_affine(kurbo::Affine::translate(self.origin));
        Contour { letter: letter.map(|letter| self.subject.names[letter].clone()), ..contour }
    }

    /// The figure's own tiles, subdivided so often.
    pub fn members(&self, level: usize, is_colored_by_part: bool) -> Fallible<Vec<Member>> {
        let whole = |tile: Tile| Member {
            tile: Tile { offset: self.moves[tile.letter], ..tile },
            color: tile.letter,
            whole: tile.letter,
            copy: 0,
        };
        let mut members: Vec<Member> = self.space.tiles().map(whole).collect();
        for count in self.space.lengths().skip(1).take(level).map(|lengths| lengths.iter().sum::<f64>()) {
            self.subject.limits().check(Limit::TreeNodes, count as usize, "the subdivision")?;
            let part = |own: Member, tile: Tile| Member {
                tile,
                color: if is_colored_by_part { tile.letter } else { own.color },
                ..own
            };
            members = members
                .iter()
                .flat_map(|&own| self.space.subdivided(own.tile).map(move |tile| part(own, tile)))
                .collect();
        }
        Ok(members)
    }

    pub fn carve(&self, members: &[Member]) -> Fallible<Carving> {
        match self.shaper {
            Shaper::Plane(carver) => carver.carve(
                &Vec::from_iter(members.iter().map(|it| it.tile)),
                self.scale,
                self.grain,
                self.subject.limits(),
            ),
            Shaper::Line(bars) => {
                let tiles = Vec::from_iter(members.iter().map(|it| (it.tile, it.whole)));
                bars.carve(&tiles, self.scale, self.grain, self.subject.limits())
            }
        }
    }

    /// One path for each colour, the largest first, since tiles can overlap; and the lines.
    pub fn areas(&self, members: &[Member], carving: &Carving, is_outlined: bool) -> Vec<Contour> {
        let style = self.subject.style;
        let fill = |(is_own, letter): (bool, usize)| {
            self.look(letter).fill.map(|it| if is_own { it } else { it.mix(PALE, style.background) })
        };
        let shade = |member: &Member| (member.copy == 0, member.color);
        let mut areas: BTreeMap<(bool, usize), BezPath> = BTreeMap::new();
        members
            .iter()
            .zip(&carving.areas)
            .for_each(|(member, area)| areas.entry(shade(member)).or_default().extend(area));
        let mut areas: Vec<_> = areas.into_iter().map(|(shade, path)| (shade, path.area(), path)).collect();
        if self.shaper.overlaps() {
            areas.sort_by(|one, other| other.1.total_cmp(&one.1));
        }
        let (mut seams, mut inner, mut outer) = (BTreeMap::<_, BezPath>::new(), BezPath::new(), BezPath::new());
        for border in &carving.borders {
            let (own, other) = (&members[border.inside], border.outside.map(|it| &members[it]));
            let path = match other {
                Some(other) if !is_outlined && shade(own) != shade(other) => seams.entry(shade(own)).or_default(),
                _ if !is_outlined => continue,
                Some(other) if own.copy == other.copy && (own.copy > 0 || own.whole == other.whole) => &mut inner,
                None if self.shaper.overlaps() && own.tile.level > 0 => &mut inner,
                Some(_) | None => &mut outer,
            };
            path.extend(polyline(border.points.iter().copied()));
        }
        let line = |path: BezPath, color, width: f64| {
            let look = self.subject.colors().in_panel(Look {
                color,
                line_width: Some(width),
                is_round: true,
                ..Look::default()
            });
            self.contour(Contour::aid(path, look), None)
        };
        let weight = if style.has_line_width || matches!(self.shaper, Shaper::Line(_)) {
            1.0
        } else {
            OUTLINE / style.scale.max(1.0)
        };
        let areas = areas.into_iter().map(|(shade @ (_, letter), _, path)| {
            self.contour(
                Contour::new(path, Look { fill: fill(shade), line_width: Some(0.0), ..Look::default() }),
                Some(letter),
            )
        });
        let seams = seams.into_iter().map(|(shade, path)| line(path, fill(shade), SEAM_WIDTH / style.scale));
        let outlines = [(inner, INNER_LINE / OUTLINE), (outer, 1.0)]
            .map(|(path, share)| line(path, None, share * weight * style.line_width));
        seams.chain(areas).chain(outlines).filter(|contour| !contour.path.is_empty()).collect()
    }

    /// Each point after its letter.
    pub fn dots(&self, orbit: &[(usize, Vec2)]) -> Vec<Contour> {
        let distance = match self.shaper {
            Shaper::Plane(carver) => (carver.area / orbit.len() as f64).sqrt(),
            Shaper::Line(_) => self.space.bounds_of(self.space.tiles()).width() / orbit.len() as f64,
        };
        let diameter = (DOT_SHARE * distance * self.scale).min(LARGEST_DOT).max(self.grain);
        let mut ends = vec![Vec::new(); self.moves.len()];
        for &(letter, point) in orbit {
            let at = ((point + self.moves[letter]) * self.scale).to_point() + Vec2::new(0.0, self.shaper.row(letter));
            // On a line they are strokes across it, which stay visible however close they are.
            let reach =
                Vec2::new(0.0, if matches!(self.shaper, Shaper::Line(_)) { (BAR - diameter) / 2.0 } else { 0.0 });
            ends[letter].push([at - reach, at + reach]);
        }
        let contour = |(letter, ends): (usize, Vec<[Point; 2]>)| {
            let look = Look {
                color: self.subject.colors().ink_of(&self.look(letter)),
                line_width: Some(diameter),
                is_round: true,
                ..Look::default()
            };
            self.contour(Contour::new(lines(ends), look), Some(letter))
        };
        ends.into_iter().enumerate().filter(|(_, ends)| !ends.is_empty()).map(contour).collect()
    }

    /// Each letter where its tile has the most room that no other covers.
    pub fn letters(&self, members: &[Member], carving: &Carving) -> Fallible<Vec<Inscription>> {
        let sides: Vec<Line> = carving.areas.iter().flat_map(BezPath::segments).filter_map(|it| it.as_line()).collect();
        let inscription = |letter: usize| {
            let own =
                members.iter().zip(&carving.areas).filter(|(member, _)| member.copy == 0 && member.whole == letter);
            let own: BezPath = own.flat_map(|(_, area)| area).collect();
            let covers =
                |at: Point| carving.areas.iter().filter(|area| self.shaper.overlaps() && area.contains(at)).count();
            let room = |at: Point| sides.iter().map(|side| side.nearest(at, 0.0).distance_sq).fold(f64::MAX, f64::min);
            let middle = own.bounding_box().center();
            // Of places with the same room, as along a bar, the middle one.
            let merit = |at: Point| (room(at) - 1e-6 * at.distance_squared(middle)) / covers(at).max(1).pow(4) as f64;
            let places = lattice(own.bounding_box()).filter(|&at| own.contains(at)).map(|at| (merit(at), at));
            let at = places.max_by(|one, other| one.0.total_cmp(&other.0)).map_or(middle, |(_, at)| at);
            let text = self.subject.labels().set(self.subject.labels().state_label(letter)?)?.scaled(LETTER_SCALE);
            let baseline = at + self.origin + Vec2::new(0.0, BASELINE_DROP * text.scale);
            Ok(Inscription {
                color: self.look(letter).text_color,
                ..Piece::new(text, Timeline::default()).at(baseline, Anchor::Middle)
            })
        };
        self.space.tiles().map(|tile| inscription(tile.letter)).collect()
    }
}

fn lattice(bounds: Rect) -> impl Iterator<Item = Point> {
    let share = |index: usize| (index as f64 + 0.5) / PLACES_TRIED as f64;
    (0..PLACES_TRIED * PLACES_TRIED).map(move |index| {
        bounds.origin()
            + Vec2::new(share(index % PLACES_TRIED) * bounds.width(), share(index / PLACES_TRIED) * bounds.height())
    })
}
