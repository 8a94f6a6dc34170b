//! Tiles in a plane → their outlines.
//!
//! Where σ is unimodular and the plane is all of its contracting space, the points of the fixed point fill each tile
//! evenly. A tile then ends where they have half their density, which favours neither it nor its neighbour, so areas come
//! out right. Otherwise the picture is a shadow, which thins out towards its edge, and holds every node that has a point.
//! Tiles that are lace at a finer scale than the grid have half the density almost nowhere, so their pores are filled.

use kurbo::{BezPath, Point};

use super::field::{Field, Window};
use super::space::{Cloud, Space, Tile};
use crate::error::Fallible;
use crate::limits::{Limit, Limits};
use crate::panels::pictures::paths::{polygon, simplified};
use crate::panels::pictures::regions::{Crack, OUTSIDE};

/// The nodes along the figure, and the points in it, that are enough to measure its area to a percent or two.
const SURVEY_NODES: f64 = 350.0;
const SURVEY_POINTS: f64 = 800_000.0;
/// At least this share of the nodes lies well inside a tile. The full density is the median of those that come near them.
const DENSEST_SHARE: f64 = 0.002;
const NEARLY_FULL: f32 = 0.8;
/// Tiles overlap if more than this share of the nodes have nearly the points of two.
pub const OVERLAP_SHARE: f64 = 0.005;
pub const NEARLY_DOUBLE: f64 = 1.7;
/// An outline at half the density leaves out up to a fifth of the points at a porous border. Past this, parts are missing.
const MOST_LOST: f64 = 0.3;
/// In nodes: how far a simplified outline may stray.
const TOLERANCE: f64 = 0.5;

/// How points become outlines.
#[derive(Clone, Copy)]
struct Tracing {
    /// The pitch of the grid over the finest detail.
    coarseness: f64,
    points_per_node: f64,
    /// A node with less than this share of those points lies outside.
    least_density: f64,
    /// In nodes: the largest island or hole that is removed.
    largest_speck: usize,
}

impl Tracing {
    /// With so many points, no node inside a tile comes near to having half of them.
    const EXACT: Self = Self { coarseness: 1.0, points_per_node: 6.0, least_density: 0.5, largest_speck: 9 };
    /// A shadow has few points at its edge, so its grid is coarser and has more of them; a quarter of one is enough.
    const SHADOW: Self = Self { coarseness: 2.5, points_per_node: 100.0, least_density: 0.0025, largest_speck: 30 };
    const FILLED: Self = Self { least_density: 0.1, ..Self::SHADOW };
}

/// In the figure's points.
#[derive(Default)]
pub struct Carving {
    /// For each tile.
    pub areas: Vec<BezPath>,
    pub borders: Vec<Border>,
    /// Whether the tiles are too porous to trace, so that some pores are filled.
    pub has_filled_pores: bool,
}

/// A stretch of outline, which two tiles can share.
pub struct Border {
    /// Indices of tiles. The second is missing where nothing lies beyond it, or where tiles overlap.
    pub inside: usize,
    pub outside: Option<usize>,
    pub points: Vec<Point>,
}

pub struct Carver<'a> {
    space: &'a Space<'a>,
    is_shadow: bool,
    /// The sum of the tiles' areas.
    pub area: f64,
    pub overlaps: bool,
}

impl<'a> Carver<'a> {
    pub fn new(space: &'a Space<'a>, is_shadow: bool, is_irreducible: bool) -> Self {
        if is_irreducible && !is_shadow {
            // By the Pisot conjecture, the tiles then fill one cell of this lattice. A survey would not find the full
            // density in tiles that are porous at every scale that it sees.
            let area = (space.step(1) - space.step(0)).cross(space.step(2) - space.step(0)).abs();
            return Self { space, is_shadow, area, overlaps: false };
        }
        let (tiles, cloud) = (Vec::from_iter(space.tiles()), space.cloud(SURVEY_POINTS, 0));
        let pitch = space.bounds_of(space.tiles()).size().max_side() / SURVEY_NODES;
        let mut nodes = Field::new(space, &tiles, &cloud, pitch, 0.0).nodes;
        nodes.retain(|node| node.total > 0.0);
        if is_shadow {
            return Self { space, is_shadow, area: nodes.len() as f64 * pitch * pitch, overlaps: true };
        }
        nodes.sort_unstable_by(|one, other| other.most.total_cmp(&one.most));
        let densest = nodes.get((nodes.len() as f64 * DENSEST_SHARE) as usize).map_or(1.0, |node| node.most);
        let full = nodes
            .get(nodes.partition_point(|node| node.most >= NEARLY_FULL * densest) / 2)
            .map_or(1.0, |node| node.most);
        let doubled = nodes.iter().filter(|node| node.total > NEARLY_DOUBLE as f32 * full).count();
        let area = cloud.total * pitch * pitch / f64::from(full);
        Self { space, is_shadow, area, overlaps: doubled as f64 > OVERLAP_SHARE * nodes.len() as f64 }
    }

    /// `scale` is the points in one unit of the space, and `grain` the finest detail in points.
    pub fn carve(&self, tiles: &[Tile], scale: f64, grain: f64, limits: &Limits) -> Fallible<Carving> {
        let window = Window::around(self.space.bounds_of(tiles.iter().copied()), grain / scale);
        limits.check(Limit::Cells, window.width.saturating_mul(window.height), "the grid for this fractal")?;
        let field = |tiles: &[Tile], tracing: Tracing, cloud: &Cloud| {
            let pitch = tracing.coarseness * grain / scale;
            let threshold = tracing.least_density * cloud.total * pitch * pitch / self.area;
            let mut field = Field::new(self.space, tiles, cloud, pitch, threshold as f32);
            field.remove_specks(tracing.largest_speck);
            field
        };
        let cloud = |tracing: Tracing| {
            let nodes = self.area * (scale / grain / tracing.coarseness).powi(2);
            self.space.cloud(tracing.points_per_node * nodes, tiles.iter().map(|tile| tile.level).max().unwrap_or(0))
        };
        let tracing = if self.is_shadow { Tracing::SHADOW } else { Tracing::EXACT };
        let usual_cloud = cloud(tracing);
        let mut carving = Carving { areas: vec![BezPath::new(); tiles.len()], ..Carving::default() };
        let together = if self.overlaps { 1 } else { tiles.len() };
        for (group, first) in tiles.chunks(together).zip((0..).step_by(together)) {
            let mut traced = field(group, tracing, &usual_cloud);
            if !self.overlaps && traced.lost_share() > MOST_LOST {
                (traced, carving.has_filled_pores) = (field(group, Tracing::FILLED, &cloud(Tracing::FILLED)), true);
            }
            traced.grid().rings(|_| true, |label, ring| carving.add(&traced, ring, label, first, scale));
        }
        Ok(carving)
    }
}

impl Carving {
    /// Each stretch between two junctions is simplified in a direction of its own, so both of its tiles get the same
    /// points, and no gap opens between them. The field's labels count from the tile `first`.
    fn add(&mut self, field: &Field, ring: &[Crack], label: u32, first: usize, scale: f64) {
        let grid = field.grid();
        let corner = |[x, y]: [i32; 2]| Point::new(f64::from(x) - 0.5, f64::from(y) - 0.5);
        let between = |crack: &Crack| (crack.inside.min(crack.outside()), crack.inside.max(crack.outside()));
        let junction = ring.iter().position(|crack| grid.is_junction(crack.start()));
        let start = junction.or((0..ring.len()).min_by_key(|&index| between(&ring[index]))).unwrap_or(0);
        let (ring, mut outline) = ([&ring[start..], &ring[..start]].concat(), Vec::new());
        for stretch in ring.split_inclusive(|crack| grid.is_junction(crack.end())) {
            let mut points: Vec<Point> =
                stretch.iter().map(|crack| field.crossing(crack.inside, crack.outside())).collect();
            points.splice(0..0, junction.map(|_| corner(stretch[0].start())));
            points.push(junction.map_or(points[0], |_| corner(stretch[stretch.len() - 1].end())));
            let other = grid.label(stretch[0].outside());
            let turned = |mut points: Vec<Point>| {
                if other < label {
                    points.reverse();
                }
                points
            };
            let points = turned(simplified(&turned(points), TOLERANCE)).into_iter();
            let points: Vec<Point> = points.map(|it| (field.window.point(it).to_vec2() * scale).to_point()).collect();
            outline.extend(&points[1..]);
            if label < other {
                let outside = (other != OUTSIDE).then(|| first + other as usize);
                self.borders.push(Border { inside: first + label as usize, outside, points });
            }
        }
        if outline.len() > 2 {
            self.areas[first + label as usize].extend(polygon(outline));
        }
    }
}

#[cfg(test)]
mod tests {
    use kurbo::{PathEl, Shape};

    use super::*;
    use crate::panels::fractal::space::tests::tribonacci;

    #[test]
    fn tribonacci_has_three_discs_that_share_their_borders_and_fill_a_cell_of_the_lattice() {
        let (rules, coordinates) = tribonacci();
        let space = Space::new(&rules, &coordinates, Some(0.0)).unwrap();
        let carver = Carver::new(&space, false, false);
        let carving = carver.carve(&Vec::from_iter(space.tiles()), 100.0, 0.5, &Limits::default()).unwrap();
        let cell = (space.step(1) - space.step(0)).cross(space.step(2) - space.step(0)).abs();
        assert!(!carver.overlaps && (carver.area / cell - 1.0).abs() < 0.05);
        for (area, share) in carving.areas.iter().zip([0.5437, 0.2956, 0.1607]) {
            assert_eq!(area.iter().filter(|it| *it == PathEl::ClosePath).count(), 1);
            assert!((area.area() / 1e4 / cell - share).abs() < 0.002, "{}", area.area() / 1e4 / cell);
        }
        let has = |tile: usize, point: Point| carving.areas[tile].iter().any(|it| it.end_point() == Some(point));
        let shared: Vec<&Border> = carving.borders.iter().filter(|border| border.outside.is_some()).collect();
        assert_eq!(shared.len(), 3);
        assert!(
            shared
                .iter()
                .all(|it| it.points.iter().all(|&point| has(it.inside, point) && has(it.outside.unwrap(), point)))
        );
    }
}
