//! How much of each tile lies at each node of a fine grid.

use kurbo::{Point, Rect, Vec2};

use super::space::{Cloud, Space, Tile};
use crate::panels::pictures::regions::{LabelGrid, OUTSIDE, Place};

/// Nodes round a box, so that nothing touches the edge of the grid.
const PADDING: f64 = 2.0;

/// The nodes at the multiples of a pitch, in a box.
#[derive(Clone, Copy)]
pub struct Window {
    pub pitch: f64,
    /// The first node, in pitches.
    corner: Vec2,
    pub width: usize,
    pub height: usize,
}

impl Window {
    pub fn around(bounds: Rect, pitch: f64) -> Self {
        let nodes = bounds.scale_from_origin(1.0 / pitch).inflate(PADDING, PADDING).expand();
        Self {
            pitch,
            corner: nodes.origin().to_vec2(),
            width: nodes.width() as usize + 1,
            height: nodes.height() as usize + 1,
        }
    }

    /// From a place in nodes.
    pub fn point(&self, place: Point) -> Point {
        ((place.to_vec2() + self.corner) * self.pitch).to_point()
    }

    /// The points of a tile at each node. Each is shared among the four nodes round it, which evens out their lattice.
    pub fn masses(&self, space: &Space, tile: Tile, cloud: &Cloud) -> Vec<f32> {
        let (mut masses, per_pitch) = (vec![0.0_f32; self.width * self.height], 1.0 / self.pitch);
        space.fill(tile, cloud, &mut |offset, letter| {
            let origin = offset.to_vec2() * per_pitch - self.corner;
            for &point in &cloud.points[letter] {
                let at = origin + point * per_pitch;
                let (column, row) = (at.x as u32, at.y as u32);
                let (right, lower) = ((at.x - f64::from(column)) as f32, (at.y - f64::from(row)) as f32);
                let first = row as usize * self.width + column as usize;
                if let Some([top_left, top_right, .., bottom_left, bottom_right]) =
                    masses.get_mut(first..first + self.width + 2)
                {
                    *top_left += (1.0 - right) * (1.0 - lower);
                    *top_right += right * (1.0 - lower);
                    *bottom_left += (1.0 - right) * lower;
                    *bottom_right += right * lower;
                }
            }
        });
        masses
    }
}

#[derive(Clone, Copy, Default)]
pub struct Node {
    pub total: f32,
    /// The masses of the two tiles that have the most.
    pub most: f32,
    next: f32,
}

pub struct Field {
    pub window: Window,
    pub nodes: Vec<Node>,
    /// The tile that has the most.
    labels: Vec<u32>,
    /// A node with less than this lies outside.
    threshold: f32,
}

impl Field {
    /// Each tile's label is its index.
    pub fn new(space: &Space, tiles: &[Tile], cloud: &Cloud, pitch: f64, threshold: f32) -> Self {
        let window = Window::around(space.bounds_of(tiles.iter().copied()), pitch);
        let size = window.width * window.height;
        let (mut nodes, mut labels) = (vec![Node::default(); size], vec![OUTSIDE; size]);
        for (&tile, label) in tiles.iter().zip(0..) {
            let own = Window::around(space.bounds(tile), pitch);
            let shift = own.corner - window.corner;
            for (row, masses) in own.masses(space, tile, cloud).chunks(own.width).enumerate() {
                let first = (shift.y as usize + row) * window.width + shift.x as usize;
                for ((node, leader), &mass) in nodes[first..].iter_mut().zip(&mut labels[first..]).zip(masses) {
                    *leader = if mass > node.most { label } else { *leader };
                    *node = Node {
                        total: node.total + mass,
                        most: node.most.max(mass),
                        next: node.next.max(mass.min(node.most)),
                    };
                }
            }
        }
        labels
            .iter_mut()
            .zip(&nodes)
            .filter(|(_, node)| node.total < threshold)
            .for_each(|(label, _)| *label = OUTSIDE);
        Self { window, nodes, labels, threshold }
    }

    pub fn grid(&self) -> LabelGrid<'_> {
        LabelGrid { width: self.window.width, labels: &self.labels }
    }

    /// The share of the mass that lies in no tile.
    pub fn lost_share(&self) -> f64 {
        let masses = || self.nodes.iter().map(|node| f64::from(node.total));
        let lost: f64 = masses().zip(&self.labels).filter(|&(_, &label)| label == OUTSIDE).map(|(mass, _)| mass).sum();
        lost / masses().sum::<f64>()
    }

    /// Gives each island or hole of at most so many nodes the label of a neighbour. Sampling leaves such specks where it
    /// cuts through a neck that is thinner than the grid.
    pub fn remove_specks(&mut self, largest: usize) {
        let (width, mut speck) = (self.window.width, Vec::new());
        for index in width..self.labels.len() {
            let (label, above) = (self.labels[index], self.labels[index - width]);
            if label == above || label == self.labels[index - 1] {
                continue;
            }
            let (grid, mut done) = (self.grid(), 0);
            speck.clear();
            speck.push(index);
            while let Some(&next) = speck.get(done).filter(|_| speck.len() <= largest) {
                for own in LabelGrid::neighbours(grid.place(next)).into_iter().filter_map(|place| grid.index(place)) {
                    if self.labels[own] == label && !speck.contains(&own) {
                        speck.push(own);
                    }
                }
                done += 1;
            }
            if speck.len() <= largest {
                speck.iter().for_each(|&own| self.labels[own] = above);
            }
        }
    }

    /// In nodes: where the border passes between two neighbours. It is the same from either side.
    pub fn crossing(&self, one: Place, other: Place) -> Point {
        let (grid, ends) = (self.grid(), [one.min(other), one.max(other)]);
        let is_outer = ends.iter().any(|&end| grid.label(end) == OUTSIDE);
        let [first, second] = ends.map(|end| {
            let node = grid.index(end).map(|index| self.nodes[index]).unwrap_or_default();
            f64::from(if is_outer { (node.total - self.threshold).abs() } else { node.most - node.next }) + 1e-6
        });
        let [from, to] = ends.map(|[x, y]| Point::new(x.into(), y.into()));
        from.lerp(to, first / (first + second))
    }
}
