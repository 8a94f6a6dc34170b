//! Inflations: polygonal prototiles, an expansion, and the tiles that replace each expanded prototile. y is up.

use kurbo::{Affine, Point, Rect, Vec2};

use super::polygon::{PointIndex, anticlockwise, area, centroid, overlap, sides};
use crate::error::Fallible;
use crate::limits::{Limit, Limits};
use crate::style::Color;

/// A fault of less than this share of a tile's area is rounding, as from coordinates with four decimals.
const NEGLIGIBLE_AREA: f64 = 1e-3;
/// Two points are one if they are closer than this share of the shortest side.
const SAME_POINT: f64 = 4e-3;
/// A tile takes about as much memory as so many points of a path, before its own.
const POINTS_PER_TILE: usize = 4;

#[derive(Clone, Debug, PartialEq)]
pub struct Prototile {
    pub corners: Vec<Point>,
    /// Whether it is joined to its mirror image across its first side.
    pub is_half: bool,
    pub decorations: Vec<Decoration>,
    /// What replaces its expanded copy.
    pub parts: Vec<PlacedTile>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Decoration {
    pub points: Vec<Point>,
    pub(crate) color: Option<Color>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct PlacedTile {
    pub tile: usize,
    pub map: Affine,
}

/// A tile as it is drawn: one that is placed, or two halves. Its corners run anticlockwise.
#[derive(Clone)]
pub struct Face {
    pub letter: usize,
    pub corners: Vec<Point>,
}

/// Its tiles are numbered as the states of its automaton are.
#[derive(Clone, Debug, PartialEq)]
pub struct Inflation {
    pub expansion: Affine,
    pub tiles: Vec<Prototile>,
    pub start: Vec<PlacedTile>,
    /// Whether the parts of each tile fill its expanded copy exactly.
    pub is_stone: bool,
}

/// What is wrong with the parts of one tile. They count from 0.
#[derive(Debug, PartialEq)]
pub enum Flaw {
    Overlap(usize, usize),
    SticksOut(usize),
    /// The share that is not covered.
    Gap(f64),
}

/// The most that a map stretches a length: its largest singular value.
pub fn stretch(map: Affine) -> f64 {
    let [a, b, c, d, ..] = map.as_coeffs();
    (Vec2::new(a + d, b - c).length() + Vec2::new(a - d, b + c).length()) / 2.0
}

pub fn is_similarity(map: Affine) -> bool {
    stretch(map).powi(2) <= map.determinant().abs() * (1.0 + NEGLIGIBLE_AREA)
}

impl Inflation {
    pub fn face(&self, PlacedTile { tile, map }: PlacedTile) -> Face {
        Face {
            letter: tile,
            corners: anticlockwise(self.tiles[tile].corners.iter().map(|&corner| map * corner).collect()),
        }
    }

    /// The distance under which two points are one.
    pub fn tolerance(&self) -> f64 {
        let lengths = self.tiles.iter().flat_map(|tile| sides(&tile.corners)).map(|[from, to]| (to - from).length());
        SAME_POINT * lengths.fold(f64::MAX, f64::min)
    }

    /// The pairs of these tiles that overlap.
    pub fn overlaps(&self, tiles: &[PlacedTile]) -> Vec<Flaw> {
        let faces: Vec<Vec<Point>> = tiles.iter().map(|&tile| self.face(tile).corners).collect();
        let pairs = (0..faces.len()).flat_map(|other| (0..other).map(move |one| (one, other)));
        let is_flaw =
            |&(one, other): &(usize, usize)| overlap(&faces[one], &faces[other]) > NEGLIGIBLE_AREA * area(&faces[one]);
        pairs.filter(is_flaw).map(|(one, other)| Flaw::Overlap(one, other)).collect()
    }

    pub fn flaws(&self, tile: usize) -> Vec<Flaw> {
        let (whole, parts) = (self.face(PlacedTile { tile, map: self.expansion }).corners, &self.tiles[tile].parts);
        let (mut flaws, mut covered) = (self.overlaps(parts), 0.0);
        for (index, &part) in parts.iter().enumerate() {
            let own = self.face(part).corners;
            let inside = overlap(&own, &whole);
            flaws.extend((inside < (1.0 - NEGLIGIBLE_AREA) * area(&own)).then_some(Flaw::SticksOut(index)));
            covered += inside;
        }
        let gap = 1.0 - covered / area(&whole);
        flaws.extend((gap > NEGLIGIBLE_AREA).then_some(Flaw::Gap(gap)));
        flaws
    }

    /// The map that takes a tile to its supertile of this depth. Where the two are similar, that stays upright.
    pub fn frame(&self, depth: usize) -> Affine {
        let is_upright = self.is_stone && is_similarity(self.expansion);
        let step = if is_upright { Affine::scale(self.expansion.determinant().abs().sqrt()) } else { self.expansion };
        (0..depth).fold(Affine::IDENTITY, |frame, _| frame * step)
    }

    /// The number of tiles at each level.
    pub fn counts(&self, start: &[PlacedTile]) -> impl Iterator<Item = f64> {
        let next = |counts: &Vec<f64>| {
            Some(self.tiles.iter().map(|tile| tile.parts.iter().map(|part| counts[part.tile]).sum()).collect())
        };
        std::iter::successors(Some(vec![1.0; self.tiles.len()]), next)
            .map(|counts| start.iter().map(|own| counts[own.tile]).sum())
    }

    /// For each number of levels still to come and each tile: the radius round its centroid that holds all that it becomes.
    fn radii(&self, centers: &[Point], depth: usize) -> Vec<Vec<f64>> {
        let shrink = self.expansion.inverse();
        let own =
            self.tiles.iter().zip(centers).map(|(tile, &center)| {
                tile.corners.iter().map(|&corner| (corner - center).length()).fold(0.0, f64::max)
            });
        let next = |radii: &Vec<f64>| {
            let reach = |center: Point, part: &PlacedTile| {
                (shrink * part.map * centers[part.tile] - center).length() + stretch(shrink) * radii[part.tile]
            };
            let all = self.tiles.iter().zip(centers).zip(radii);
            Some(
                all.map(|((tile, &center), &own)| {
                    tile.parts.iter().map(|part| reach(center, part)).fold(own, f64::max)
                })
                .collect(),
            )
        };
        std::iter::successors(Some(own.collect()), next).take(depth + 1).collect()
    }

    /// The supertiles that a patch becomes in `depth` steps, and then each subdivision of them, down to tiles of the
    /// prototiles' size. With a `window`, only those that can reach it are followed.
    pub fn levels(
        &self,
        start: &[PlacedTile],
        depth: usize,
        window: Option<Rect>,
        limits: &Limits,
    ) -> Fallible<Vec<Vec<PlacedTile>>> {
        let centers: Vec<Point> = self.tiles.iter().map(|tile| centroid(&tile.corners)).collect();
        let (frame, radii, mut all) = (self.frame(depth), self.radii(&centers, depth), 0);
        let mut levels = vec![start.iter().map(|own| PlacedTile { map: frame * own.map, ..*own }).collect::<Vec<_>>()];
        for level in 0..depth {
            all += levels[level].iter().map(|own| self.tiles[own.tile].parts.len()).sum::<usize>();
            limits.check(Limit::Points, POINTS_PER_TILE * all, "this tiling")?;
            let can_reach = |part: &PlacedTile| {
                window.is_none_or(|window| {
                    window
                        .inset(stretch(part.map) * radii[depth - level - 1][part.tile])
                        .contains(part.map * centers[part.tile])
                })
            };
            levels.push(levels[level].iter().flat_map(|&own| self.parts(own)).filter(can_reach).collect());
        }
        Ok(levels)
    }

    pub fn parts(&self, whole: PlacedTile) -> impl Iterator<Item = PlacedTile> {
        let shrunk = whole.map * self.expansion.inverse();
        self.tiles[whole.tile].parts.iter().map(move |part| PlacedTile { map: shrunk * part.map, ..*part })
    }

    /// With each two halves that share their first side as one face.
    pub fn joined(&self, tiles: &[PlacedTile]) -> Vec<Face> {
        let (mut middles, mut faces) = (PointIndex::new(self.tolerance()), Vec::with_capacity(tiles.len()));
        // For each first side, the half that has come with it and that half's face.
        let mut waiting: Vec<(PlacedTile, usize)> = Vec::new();
        for &own in tiles {
            let Prototile { corners, is_half, .. } = &self.tiles[own.tile];
            let side = is_half.then(|| middles.id(own.map * corners[0].midpoint(corners[1])));
            let is_mirror = |(other, _): &&(PlacedTile, usize)| {
                other.tile == own.tile && other.map.determinant() * own.map.determinant() < 0.0
            };
            if let Some(&(other, face)) = side.and_then(|side| waiting.get(side)).filter(is_mirror) {
                let first = corners[1..].iter().chain(&corners[..1]).map(|&corner| other.map * corner);
                let whole = first.chain(corners[2..].iter().rev().map(|&corner| own.map * corner));
                faces[face] = Face { letter: own.tile, corners: anticlockwise(whole.collect()) };
            } else {
                waiting.extend((side == Some(waiting.len())).then_some((own, faces.len())));
                faces.push(self.face(own));
            }
        }
        faces
    }

    /// For each tile, the point that the expansion takes to the control point of its first part (Thurston).
    pub fn control_points(&self) -> Vec<Point> {
        /// Even an expansion of 1.05 has then left less than 10⁻¹⁰ of the first error.
        const ROUNDS: usize = 500;
        let shrink = self.expansion.inverse();
        let next = |points: Vec<Point>, _| {
            self.tiles.iter().map(|tile| shrink * tile.parts[0].map * points[tile.parts[0].tile]).collect()
        };
        (0..ROUNDS).fold(vec![Point::ZERO; self.tiles.len()], next)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn squares(places: &[(f64, f64)]) -> Inflation {
        let corners = [(0.0, 0.0), (1.0, 0.0), (1.0, 1.0), (0.0, 1.0)].map(Point::from).to_vec();
        let parts = places.iter().map(|&place| PlacedTile { tile: 0, map: Affine::translate(place) }).collect();
        let (tile, start) = (
            Prototile { corners, is_half: false, decorations: Vec::new(), parts },
            PlacedTile { tile: 0, map: Affine::IDENTITY },
        );
        Inflation { expansion: Affine::scale(2.0), tiles: vec![tile], start: vec![start], is_stone: false }
    }

    #[test]
    fn each_flaw_is_found() {
        assert_eq!(squares(&[(0.0, 0.0), (1.0, 0.0), (0.0, 1.0), (1.0, 1.0)]).flaws(0), []);
        assert_eq!(
            squares(&[(0.0, 0.0), (0.5, 0.0), (1.5, 1.0)]).flaws(0),
            [Flaw::Overlap(0, 1), Flaw::SticksOut(2), Flaw::Gap(0.375)]
        );
    }

    #[test]
    fn a_window_keeps_every_tile_that_meets_it_and_few_others() {
        let digits = squares(&[(0.0, 0.0), (1.0, 0.0), (0.0, 1.0), (-1.0, -1.0)]);
        let window = Rect::new(-20.5, -17.5, -9.5, -4.5);
        let [all, kept] = [None, Some(window)]
            .map(|window| digits.levels(&digits.start, 7, window, &Limits::default()).unwrap().remove(7));
        let meets = |own: &&PlacedTile| window.overlaps(Rect::from_origin_size(own.map * Point::ZERO, (1.0, 1.0)));
        assert!(all.iter().filter(meets).eq(kept.iter().filter(meets)) && kept.iter().any(|own| meets(&own)));
        assert!(all.len() == 1 << 14 && kept.len() < 300);
    }
}
