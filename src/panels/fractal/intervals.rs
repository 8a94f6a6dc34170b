//! Tiles on a line → bars.
//!
//! A tile is the union of ever smaller copies of the tiles, so their hulls cover it. Where it is a few intervals, the cover is
//! exact. Otherwise it has gaps at every scale, and the cover stays too long at any size that can be drawn. The line is then
//! cut into cells, which go to the tiles by the density of their points, so that each tile keeps its length.

use std::collections::BTreeMap;

use kurbo::{BezPath, Point, Rect, Shape};

use super::carve::{Border, Carving, NEARLY_DOUBLE, OVERLAP_SHARE};
use super::space::{Cloud, Space, Tile};
use crate::error::Fallible;
use crate::limits::{Limit, Limits};

/// In points: the height of a bar, and from one row to the next.
pub const BAR: f64 = 18.0;
const ROW: f64 = 22.0;
/// Shadows overlap if their lengths add up to more than that of their union times this.
const OVERLAPPING: f64 = 1.05;
/// The gaps that are closed in finding that out, over the length of the whole.
const SURVEY_GRAIN: f64 = 1e-5;
/// The cells along the figure that are enough to measure its length to about a percent, and the points in a full cell.
const SURVEY_CELLS: f64 = 2_000.0;
const POINTS_PER_CELL: f64 = 200.0;
/// At least this share of the cells lies inside one tile.
const DENSEST_SHARE: f64 = 0.01;
/// A cover is drawn if it is at most this much too long. A surveyed length is itself less exact.
const COVER_EXCESS: f64 = 1.002;
const SURVEYED_COVER_EXCESS: f64 = 1.03;
/// A cell that has this share in one tile, or in none, goes to it whatever the other tiles are owed.
const NEARLY_ALL: f64 = 0.9;

type Intervals = Vec<[f64; 2]>;

fn merged(mut intervals: Intervals, gap: f64) -> Intervals {
    intervals.sort_by(|one, other| one[0].total_cmp(&other[0]));
    intervals.dedup_by(|next, kept| {
        let is_joined = next[0] <= kept[1] + gap;
        kept[1] = if is_joined { kept[1].max(next[1]) } else { kept[1] };
        is_joined
    });
    intervals
}

/// The tiles of a level, by letter. From the level at which their boxes are smaller than `gap`, each is the union of its
/// parts.
fn tiles_at(space: &Space, level: usize, gap: f64) -> Vec<Intervals> {
    let boxes = |level: usize| {
        (0..space.rules.images.len()).map(move |letter| space.bounds(Tile { level, letter, offset: kurbo::Vec2::ZERO }))
    };
    let deepest = (level..space.levels()).find(|&own| boxes(own).all(|it| it.width() < gap)).unwrap_or(space.levels());
    (level..deepest).rev().fold(
        boxes(deepest).map(|it| vec![[it.x0, it.x1]]).collect(),
        |deeper: Vec<Intervals>, level| {
            let mut tiles = vec![Vec::new(); deeper.len()];
            for (whole, part) in space.parts(level) {
                tiles[whole].extend(deeper[part.letter].iter().map(|ends| ends.map(|end| end + part.offset.x)));
            }
            tiles.into_iter().map(|intervals| merged(intervals, gap)).collect()
        },
    )
}

fn length(intervals: &Intervals) -> f64 {
    intervals.iter().map(|[from, to]| to - from).sum()
}

/// For each cell of this width that has points, the number that each tile has in it.
fn counts(space: &Space, tiles: &[Tile], cloud: &Cloud, width: f64) -> BTreeMap<i64, Vec<(usize, f64)>> {
    let mut cells: BTreeMap<i64, Vec<(usize, f64)>> = BTreeMap::new();
    for (index, &tile) in tiles.iter().enumerate() {
        let bounds = space.bounds(tile);
        let [first, last] = [bounds.x0, bounds.x1].map(|end| (end / width).floor() as i64);
        let mut own = vec![0_u32; (last - first + 1) as usize];
        space.fill(tile, cloud, &mut |at, letter| {
            for point in &cloud.points[letter] {
                own[((((at.x + point.x) / width).floor() as i64).clamp(first, last) - first) as usize] += 1;
            }
        });
        let filled = (first..).zip(own).filter(|&(_, count)| count > 0);
        filled.for_each(|(cell, count)| cells.entry(cell).or_default().push((index, f64::from(count))));
    }
    cells
}

/// Error diffusion: a cell goes to the tile, or to none, that is owed the most of those that have a share in it.
fn allotted(cells: &BTreeMap<i64, Vec<(usize, f64)>>, full: f64, tiles: usize, width: f64) -> Vec<Intervals> {
    let (mut owed, mut bars) = (vec![0.0; tiles + 1], vec![Intervals::new(); tiles + 1]);
    for (&cell, counts) in cells {
        let total = counts.iter().map(|(_, count)| count).sum::<f64>();
        let shares = counts.iter().map(|&(tile, count)| (tile, count / full.max(total)));
        let shares: Vec<(usize, f64)> = shares.chain((total < full).then_some((tiles, 1.0 - total / full))).collect();
        shares.iter().for_each(|&(tile, share)| owed[tile] += share);
        let claim = |&(tile, share): &(usize, f64)| if share >= NEARLY_ALL { f64::MAX } else { owed[tile] };
        if let Some(&(owner, _)) = shares.iter().max_by(|one, other| claim(one).total_cmp(&claim(other))) {
            owed[owner] -= 1.0;
            bars[owner].push([cell as f64 * width, (cell + 1) as f64 * width]);
        }
    }
    bars.into_iter().take(tiles).map(|own| merged(own, width / 2.0)).collect()
}

pub struct Bars<'a> {
    space: &'a Space<'a>,
    /// Then each letter has a row of its own.
    pub overlaps: bool,
    /// The sum of the tiles' lengths, and by how much a cover may exceed it. A shadow has only its cover.
    measure: Option<[f64; 2]>,
}

impl<'a> Bars<'a> {
    pub fn new(space: &'a Space<'a>, is_shadow: bool, is_irreducible: bool) -> Self {
        let whole = space.bounds_of(space.tiles()).width();
        if is_shadow {
            let tiles = tiles_at(space, 0, SURVEY_GRAIN * whole);
            let overlaps = tiles.iter().map(length).sum::<f64>() > OVERLAPPING * length(&merged(tiles.concat(), 0.0));
            return Self { space, overlaps, measure: None };
        }
        if is_irreducible {
            // On two letters the tiles never overlap, and fill one cell of this lattice (Barge and Diamond).
            return Self {
                space,
                overlaps: false,
                measure: Some([(space.step(1) - space.step(0)).x.abs(), COVER_EXCESS]),
            };
        }
        let (cloud, width) = (space.cloud(SURVEY_CELLS * POINTS_PER_CELL, 0), whole / SURVEY_CELLS);
        let cells = counts(space, &Vec::from_iter(space.tiles()), &cloud, width);
        let mut densest: Vec<f64> = cells.values().flatten().map(|&(_, count)| count).collect();
        densest.sort_by(|one, other| other.total_cmp(one));
        let full = densest.get((cells.len() as f64 * DENSEST_SHARE) as usize).copied().unwrap_or(1.0);
        let doubled =
            cells.values().filter(|own| own.iter().map(|(_, count)| count).sum::<f64>() > NEARLY_DOUBLE * full);
        let overlaps = doubled.count() as f64 > OVERLAP_SHARE * cells.len() as f64;
        Self {
            space,
            overlaps,
            measure: Some([cloud.total * width / full, SURVEYED_COVER_EXCESS]).filter(|_| !overlaps),
        }
    }

    /// The y of the middle of a letter's bars.
    pub fn row(&self, letter: usize) -> f64 {
        if self.overlaps { letter as f64 * ROW } else { 0.0 }
    }

    /// The intervals of each tile, down to this width; and whether there are gaps that they do not show.
    fn intervals(&self, tiles: &[Tile], width: f64, limits: &Limits) -> Fallible<(Vec<Intervals>, bool)> {
        let space = self.space;
        limits.check(
            Limit::Cells,
            (space.bounds_of(tiles.iter().copied()).width() / width) as usize,
            "the grid for this fractal",
        )?;
        let [cover, finer] = [4.0, 64.0].map(|fineness| tiles_at(space, 0, width / fineness));
        let is_too_long =
            |&[measure, excess]: &[f64; 2]| cover.iter().map(length).sum::<f64>() > excess * measure + width;
        if let Some([measure, _]) = self.measure.filter(is_too_long) {
            let deepest = tiles.iter().map(|tile| tile.level).max().unwrap_or(0);
            let cloud = space.cloud(POINTS_PER_CELL * measure / width, deepest);
            let cells = counts(space, tiles, &cloud, width);
            return Ok((allotted(&cells, cloud.total * width / measure, tiles.len(), width), true));
        }
        let (has_gaps, mut known) = (finer.concat().len() > cover.concat().len(), BTreeMap::from([(0, cover)]));
        let moved = |tile: &Tile| {
            let level = known.entry(tile.level).or_insert_with(|| tiles_at(space, tile.level, width / 4.0));
            level[tile.letter].iter().map(|ends| ends.map(|end| end + tile.offset.x)).collect()
        };
        Ok((tiles.iter().map(moved).collect(), has_gaps))
    }

    /// Each tile with the letter of its row.
    pub fn carve(&self, tiles: &[(Tile, usize)], scale: f64, grain: f64, limits: &Limits) -> Fallible<Carving> {
        let (all, has_filled_pores) =
            self.intervals(&Vec::from_iter(tiles.iter().map(|&(tile, _)| tile)), grain / scale, limits)?;
        let mut carving = Carving { has_filled_pores, ..Carving::default() };
        for (inside, (own, &(_, row))) in all.iter().zip(tiles).enumerate() {
            let bar = |ends: &[f64; 2]| {
                let [from, to] = ends.map(|end| end * scale);
                Rect::new(from, self.row(row) - BAR / 2.0, to, self.row(row) + BAR / 2.0)
            };
            let bars: Vec<Rect> = own.iter().map(bar).collect();
            carving.areas.push(bars.iter().flat_map(|bar| bar.path_elements(0.0)).collect::<BezPath>());
            // Lines round finer parts would hide their colours.
            carving.borders.extend(bars.iter().filter(|_| bars.len() == 1).map(|it| {
                let points = [(it.x0, it.y0), (it.x1, it.y0), (it.x1, it.y1), (it.x0, it.y1), (it.x0, it.y0)];
                Border { inside, outside: None, points: points.map(Point::from).to_vec() }
            }));
        }
        Ok(carving)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::Substitution;
    use crate::panels::fractal::space::Coordinate;

    #[test]
    fn cells_that_two_tiles_share_are_dealt_out_in_proportion() {
        let cells = (0..100).map(|cell| (cell, vec![(0, 2.0), (1, 5.0)])).collect();
        let bars = allotted(&cells, 10.0, 2, 1.0);
        assert_eq!(
            (bars.iter().map(length).collect::<Vec<_>>(), length(&merged(bars.concat(), 0.0))),
            (vec![20.0, 50.0], 70.0)
        );
    }

    #[test]
    fn fibonacci_has_two_intervals_in_the_golden_ratio() {
        let rules = Substitution { letters: vec!["a".into(), "b".into()], images: vec![vec![0, 1], vec![0]], start: 0 };
        let small = (5.0_f64.sqrt() - 1.0) / 2.0;
        let space =
            Space::new(&rules, &[Coordinate { eigenvalue: (-small).into(), is_imaginary: false }], Some(0.0)).unwrap();
        let tiles = tiles_at(&space, 0, 1e-4);
        let wanted = [[-1.0, small], [small, 1.0 + small]];
        assert!(tiles.iter().all(|tile| tile.len() == 1) && !Bars::new(&space, true, true).overlaps);
        assert!(
            tiles.concat().concat().iter().zip(wanted.concat()).all(|(end, wanted)| (end - wanted).abs() < 1e-6),
            "{tiles:?}"
        );
    }
}
