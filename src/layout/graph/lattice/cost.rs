//! What a sketch costs. The cost of a part can be had without the rest, which is what makes a move cheap to try.

use kurbo::{Point, Rect, Vec2};

use super::SLIGHT;
use super::sketch::Sketch;
use crate::layout::geometry::{bounds_of, direction, offset_from_segment, segments_cross};
use crate::layout::graph::entry::FIRST;
use crate::layout::graph::grid::overlap;
use crate::layout::graph::router::textbook::{CROSSING, TURNED_FAN, bend_cost};
use crate::layout::graph::simple::{SimpleEdge, SimpleGraph, divide, multiply};

/// For each step by which an edge is too long. With `AREA`, it sets how much room a drawing may spend on looking tidy.
const LENGTH: f64 = 1.3;
/// For an edge with no room at all for its label, which is half a crossing. Just too short costs a tenth of that.
const TOO_SHORT: f64 = 10.0;
/// Slopes, from the tidiest: along an axis is free, then the diagonal, the knight's move, and all others.
const SLOPES: [f64; 3] = [0.12, 0.36, 0.75];
/// Each further edge between two states adds ink, and arcs look worse on a slant.
const PER_EXTRA_LANE: f64 = 0.3;
/// For an edge that first reaches a state against the flow. One from the initial state that makes no headway costs
/// half as much again.
const BACKWARDS: f64 = 0.2;
/// For an edge within 50° of the usual side of a start mark. A drawing is turned over for that, but not reshaped.
const IN_WAY_OF_MARK: f64 = 0.45;
/// If the author has chosen the direction, all that goes against it counts 3 times.
const CHOSEN_DIRECTION: f64 = 3.0;

/// For each cell of the lattice that the drawing covers, and each step by which it is higher than wide.
const AREA: f64 = 0.3;
/// For each step across the flow, since a low figure suits a page.
const ACROSS: f64 = 0.22;
/// For exceeding the page, and for each step of that: more than the longer edges that folding it takes.
pub const OVERFLOW: f64 = 3.0;
/// For an initial state that is not on the side where the flow enters, and for each of up to 3 steps from it.
const LATE_ENTRY: f64 = 0.65;

/// The free angle that something at a state wants, in degrees, and what it costs to have none.
const BETWEEN_EDGES: (f64, f64) = (38.0, 5.0);
const FOR_LOOP: (f64, f64) = (125.0, 15.0);
const FOR_MARK: (f64, f64) = (75.0, 4.5);
/// With more edges than this, the angles at a state are narrow whatever is done.
const MOST_SPOKES: usize = 16;
/// For a state that shares no row or column with a neighbour.
const OUT_OF_LINE: f64 = 0.9;
/// For a right angle where a chain could run straight on.
const KINK: f64 = 0.2;

/// For two states that leave no way for an edge between them. In a dense automaton that could save hundreds of
/// crossings, so it costs more than any number of them.
const OVERLAP: f64 = 1e7;
/// For an edge on the centre of a state, falling to nothing at the end of its clearance.
const GRAZING: f64 = 9.0;
/// The reward for each of up to 14 edges of a drawing that is its own mirror image. It falls with the cube of the share
/// that is, since near symmetry looks like a mistake.
const SYMMETRY: f64 = 0.17;

/// An edge as it meets a state.
#[derive(Clone, Copy, Default)]
struct Spoke {
    heading: f64,
    /// The angle that it takes to each side.
    spread: f64,
}

/// The vertices and edges that a move changes, and the vertices at the ends of those edges.
#[derive(Default)]
pub struct Moved {
    pub vertices: Vec<usize>,
    pub edges: Vec<usize>,
    corners: Vec<usize>,
    has_vertex: Vec<bool>,
    has_edge: Vec<bool>,
}

impl Moved {
    pub fn select(&mut self, graph: &SimpleGraph, vertices: &[usize], edge: Option<usize>) {
        self.has_vertex.clear();
        self.has_vertex.resize(graph.len(), false);
        self.has_edge.clear();
        self.has_edge.resize(graph.edges.len(), false);
        self.vertices.clear();
        self.vertices.extend(vertices.iter().filter(|&&vertex| !std::mem::replace(&mut self.has_vertex[vertex], true)));
        let edges = vertices.iter().flat_map(|&vertex| &graph.vertices[vertex].edges).copied().chain(edge);
        self.edges.clear();
        self.edges.extend(edges.filter(|&edge| !std::mem::replace(&mut self.has_edge[edge], true)));
        self.corners.clear();
        self.corners.extend(self.edges.iter().flat_map(|&edge| graph.edges[edge].ends));
        self.corners.sort_unstable();
        self.corners.dedup();
    }
}

fn squeezed(free: f64, (wanted, price): (f64, f64)) -> f64 {
    if free < wanted { price * (1.0 - free / wanted) * (1.0 - free / wanted) } else { 0.0 }
}

impl Sketch<'_> {
    fn strictness(&self) -> f64 {
        if self.graph.has_direction { CHOSEN_DIRECTION } else { 1.0 }
    }

    /// Length, slope and direction.
    fn edge_cost(&self, edge: &SimpleEdge) -> f64 {
        let (graph, chord) = (self.graph, self.at[edge.ends[1]] - self.at[edge.ends[0]]);
        let room = divide(chord, edge.need).hypot();
        // Rounding alone can take the room 3% below what is needed.
        let too_short = if room < 0.97 { TOO_SHORT * (1.1 - room) } else { 0.0 };
        let excess = (chord.hypot().min(room) - 1.0).max(0.0);
        let (x, y) = (chord.x.abs(), chord.y.abs());
        let (short, long) = if x < y { (x, y) } else { (y, x) };
        let slope = if short < SLIGHT {
            0.0
        } else {
            SLOPES[[short, 2.0 * short].iter().position(|rise| (rise - long).abs() < SLIGHT).unwrap_or(2)]
        };
        // The square makes two long edges better than one very long one.
        let mut cost =
            too_short + (LENGTH * excess * (1.0 + excess / 10.0) + slope) * (1.0 + PER_EXTRA_LANE * edge.extra_lanes());
        if edge.progress != 0.0 {
            let (along, across) = (chord.dot(graph.flow), chord.dot(graph.along_flow(0.0, 1.0).to_vec2()));
            cost += if along * edge.progress < -SLIGHT { BACKWARDS * self.strictness() } else { 0.0 };
            cost += if along * edge.progress < SLIGHT && edge.ends.contains(&graph.order[0]) {
                1.5 * BACKWARDS
            } else {
                0.0
            };
            // This only breaks the tie between a drawing and its mirror image.
            cost += if across * edge.progress < -SLIGHT { BACKWARDS / 5.0 } else { 0.0 };
        }
        let blocks_mark = |end: usize, away: Vec2| {
            graph.vertices[end].is_initial && direction(multiply(away, graph.pitch)).dot(graph.mark_side) > 0.64
        };
        let is_in_way = !graph.has_direction && (blocks_mark(edge.ends[0], chord) || blocks_mark(edge.ends[1], -chord));
        cost + if is_in_way { IN_WAY_OF_MARK } else { 0.0 }
    }

    /// Area, width, and the places of the initial state and of the parts that no edge holds in line.
    fn frame_cost(&self) -> f64 {
        let (graph, frame) = (self.graph, bounds_of(self.at.iter().copied()));
        let (first, width, height) = (self.at[graph.order[0]], frame.width(), frame.height());
        let from_side = |way: Vec2| {
            let corner = Point::new(
                if way.x < 0.0 { frame.x1 } else { frame.x0 },
                if way.y < 0.0 { frame.y1 } else { frame.y0 },
            );
            let steps = (first - corner).dot(way);
            if steps < SLIGHT { 0.0 } else { 1.0 + steps.min(3.0) }
        };
        let (mut entry, mut tallness) = (self.strictness() * from_side(graph.flow), 0.0);
        if !graph.has_direction {
            // The top is the second best side, a little better than just missing the left.
            entry = entry.min(0.85 + from_side(Vec2::new(0.0, 1.0)));
            entry += f64::from(first.x - frame.x0 > FIRST * width && first.y - frame.y0 > FIRST * height);
            tallness = (height * graph.pitch.y / graph.pitch.x - (width + 1.0).max(2.0)).max(0.0);
        }
        let off_grid = |&vertex: &usize| (self.at[vertex] - first - (self.at[vertex] - first).round()).hypot();
        let overflow = (width - graph.max_span).max(height - graph.max_depth);
        AREA * ((width + 1.0) * (height + 1.0) + tallness * (1.0 + tallness / 2.0))
            + ACROSS * self.strictness() * if graph.flow.y == 0.0 { height } else { width }
            + if overflow > 0.0 { OVERFLOW * (1.0 + overflow) } else { 0.0 }
            + graph.strays.iter().map(off_grid).sum::<f64>()
            + LATE_ENTRY * entry
    }

    /// Narrow angles between a vertex's edges, and the lack of a wide one for its loop and its mark.
    fn corner_cost(&self, vertex: usize) -> f64 {
        let own = &self.graph.vertices[vertex];
        if !(2..=MOST_SPOKES).contains(&own.edges.len()) {
            return 0.0;
        }
        let mut spokes = [Spoke::default(); MOST_SPOKES];
        for (spoke, &index) in spokes.iter_mut().zip(&own.edges) {
            let edge = &self.graph.edges[index];
            spoke.heading = self.lines[index].headings[usize::from(edge.ends[1] == vertex)];
            spoke.spread = if edge.members.len() > 1 { BETWEEN_EDGES.0 / 2.0 * edge.extra_lanes().sqrt() } else { 0.0 };
        }
        let spokes = &mut spokes[..own.edges.len()];
        spokes.sort_unstable_by(|a, b| a.heading.total_cmp(&b.heading));
        let (mut cost, mut widest, mut second) = (0.0, 0.0, 0.0_f64);
        let last = spokes[spokes.len() - 1];
        let mut previous = Spoke { heading: last.heading - 360.0, ..last };
        for &mut spoke in &mut *spokes {
            let free = spoke.heading - previous.heading - spoke.spread - previous.spread;
            cost += squeezed(free, BETWEEN_EDGES).min(GRAZING);
            (widest, second) = if free > widest { (free, widest) } else { (widest, second.max(free)) };
            previous = spoke;
        }
        let is_level_or_upright = |&edge: &usize| {
            let chord = self.at[self.graph.edges[edge].other(vertex)] - self.at[vertex];
            (chord.x.abs() < SLIGHT) | (chord.y.abs() < SLIGHT)
        };
        cost += if own.edges.iter().any(is_level_or_upright) { 0.0 } else { OUT_OF_LINE };
        if let [a, b] = spokes {
            cost += KINK * (b.heading - a.heading - 180.0).abs() / 90.0;
        }
        if own.has_loop {
            cost += squeezed(widest, FOR_LOOP);
            widest = second.max(widest - 0.85 * FOR_LOOP.0);
        }
        cost + if own.has_mark { squeezed(widest, FOR_MARK) } else { 0.0 }
    }

    /// Two states that are a little too close cost half a crossing, and a tenth closer nearly a whole one.
    fn crowding(&self, a: usize, b: usize) -> f64 {
        let (graph, offset) = (self.graph, self.at[a] - self.at[b]);
        let is_within = |gap: Vec2| {
            let reach = graph.vertices[a].half + graph.vertices[b].half + gap;
            (offset.x.abs() < reach.x) & (offset.y.abs() < reach.y)
        };
        if !is_within(graph.gap) {
            return 0.0;
        }
        let missing = 1.0 - graph.separation(a, b, offset);
        (if is_within(graph.gap / 2.0) { OVERLAP } else { 0.0 })
            + if missing > 0.0 { CROSSING * (0.5 + 4.0 * missing) } else { 0.0 }
    }

    /// An edge that runs through or close by a vertex.
    fn grazing(&self, edge: usize, vertex: usize) -> f64 {
        let (line, point, reach) =
            (&self.lines[edge], self.at[vertex], self.graph.vertices[vertex].half + self.graph.edges[edge].clearance);
        let (low, high, [from, to]) = (point - reach, point + reach, self.graph.edges[edge].ends);
        if !overlap(line.bounds, Rect::new(low.x, low.y, high.x, high.y)) | (vertex == from) | (vertex == to) {
            return 0.0;
        }
        let scaled = |corner: Point| divide(corner - point, reach).to_point();
        let square = |pair: &[Point]| offset_from_segment(Point::ZERO, scaled(pair[0]), scaled(pair[1])).hypot2();
        let clear = line.points[..line.count].windows(2).map(square).fold(1.0, f64::min).sqrt();
        // Within 70% of the reach it runs through the state, which is worse than a crossing.
        GRAZING * (1.0 - clear) + if clear < 0.7 { CROSSING } else { 0.0 }
    }

    fn crossing(&self, a: usize, b: usize) -> f64 {
        let (one, other) = (&self.lines[a], &self.lines[b]);
        if !overlap(one.bounds, other.bounds) {
            return 0.0;
        }
        let mut count = 0;
        for p in one.points[..one.count].windows(2) {
            count += other.points[..other.count].windows(2).filter(|q| segments_cross(p[0], p[1], q[0], q[1])).count();
        }
        if count == 0 {
            0.0
        } else {
            CROSSING * (count * self.graph.edges[a].members.len() * self.graph.edges[b].members.len()) as f64
        }
    }

    /// All the cost that depends on the part.
    pub fn cost_of(&self, part: &Moved) -> f64 {
        self.cost_of_places(part, f64::INFINITY) + self.cost_of_lines(part, f64::INFINITY)
    }

    /// The terms that need only positions and bends. This and the next stop adding once they have passed `bound`.
    pub fn cost_of_places(&self, part: &Moved, bound: f64) -> f64 {
        let bent = |edge: usize| {
            bend_cost(self.bend_degrees(edge)) * if self.graph.edges[edge].members.len() > 1 { TURNED_FAN } else { 1.0 }
        };
        let mut cost: f64 = part.edges.iter().map(|&edge| self.edge_cost(&self.graph.edges[edge]) + bent(edge)).sum();
        for &vertex in &part.vertices {
            if cost > bound {
                return cost;
            }
            let others = (0..self.at.len()).filter(|&other| !part.has_vertex[other] || other < vertex);
            cost += others.map(|other| self.crowding(vertex, other)).sum::<f64>();
        }
        if cost > bound { cost } else { cost + self.frame_cost() }
    }

    pub fn cost_of_lines(&self, part: &Moved, bound: f64) -> f64 {
        let mut cost = part.corners.iter().map(|&vertex| self.corner_cost(vertex)).sum::<f64>();
        for &edge in &part.edges {
            if cost > bound {
                return cost;
            }
            let others = (0..self.lines.len()).filter(|&other| !part.has_edge[other] || other < edge);
            cost += others.map(|other| self.crossing(edge, other)).sum::<f64>();
            if cost <= bound {
                cost += (0..self.at.len()).map(|vertex| self.grazing(edge, vertex)).sum::<f64>();
            }
        }
        for &vertex in &part.vertices {
            if cost > bound {
                return cost;
            }
            let others = (0..self.lines.len()).filter(|&edge| !part.has_edge[edge]);
            cost += others.map(|edge| self.grazing(edge, vertex)).sum::<f64>();
        }
        cost
    }

    pub fn cost(&self) -> f64 {
        let mut whole = Moved::default();
        whole.select(self.graph, &self.graph.order, None);
        self.cost_of(&whole)
    }

    pub fn crossings(&self) -> usize {
        let cost: f64 = (0..self.lines.len()).flat_map(|a| (0..a).map(move |b| self.crossing(a, b))).sum();
        (cost / CROSSING).round() as usize
    }

    /// The cost of its proportions alone, less a reward for symmetry. The router knows better what touches,
    /// and counts part of the angles again.
    pub fn shape_cost(&self) -> f64 {
        let corners: f64 = (0..self.at.len()).map(|vertex| self.corner_cost(vertex)).sum();
        let crowding: f64 = (0..self.at.len()).flat_map(|a| (0..a).map(move |b| self.crowding(a, b))).sum();
        self.pose_cost() + 0.6 * corners + crowding - self.symmetry()
    }

    /// The terms that change when the whole is turned.
    pub fn pose_cost(&self) -> f64 {
        self.graph.edges.iter().map(|edge| self.edge_cost(edge)).sum::<f64>() + self.frame_cost()
    }

    fn symmetry(&self) -> f64 {
        let center = bounds_of(self.at.iter().copied()).center();
        let edges = &self.graph.edges;
        let share = |flip: Vec2| {
            let image = |vertex: usize| center + multiply(self.at[vertex] - center, flip);
            let twins: Vec<_> = (0..self.at.len())
                .map(|vertex| self.at.iter().position(|point| point.distance(image(vertex)) < 5.0 * SLIGHT))
                .collect();
            let has_twin = |edge: &&SimpleEdge| match edge.ends.map(|end| twins[end]) {
                [Some(a), Some(b)] => self.graph.vertices[a].edges.iter().any(|&edge| edges[edge].other(a) == b),
                _ => false,
            };
            edges.iter().filter(has_twin).count() as f64 / edges.len().max(1) as f64
        };
        let best =
            [(-1.0, 1.0), (1.0, -1.0), (-1.0, -1.0)].map(|flip| share(flip.into())).into_iter().fold(0.0, f64::max);
        SYMMETRY * edges.len().min(14) as f64 * best * best * best
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::layout::graph::lattice::sketch::BEND_STEPS;
    use crate::layout::graph::problem::tests::problem;

    #[test]
    fn the_cost_of_what_moved_changes_as_the_whole_cost_does() {
        let (mut random, mut changed) = (fastrand::Rng::with_seed(1), 0);
        for _ in 0..200 {
            let count = random.usize(3..9);
            let edges: std::collections::BTreeSet<_> =
                (0..2 * count).map(|_| [(); 2].map(|()| random.usize(..count))).collect();
            let graph = SimpleGraph::new(&problem(count, &Vec::from_iter(edges)));
            let place = |random: &mut fastrand::Rng| {
                Point::new(f64::from(random.u8(..9)) / 2.0, f64::from(random.u8(..7)) / 2.0)
            };
            let mut sketch = Sketch::new(&graph, (0..count).map(|_| place(&mut random)).collect());
            let vertices: Vec<usize> = (0..random.usize(..3)).map(|_| random.usize(..count)).collect();
            let mut moved = Moved::default();
            moved.select(&graph, &vertices, random.choice(0..graph.edges.len()));
            let (whole_before, part_before) = (sketch.cost(), sketch.cost_of(&moved));
            vertices.iter().for_each(|&vertex| sketch.at[vertex] = place(&mut random));
            moved.edges.iter().for_each(|&edge| sketch.bends[edge] = random.choice(BEND_STEPS).unwrap());
            sketch.redraw_all();
            let (whole, part) = (sketch.cost() - whole_before, sketch.cost_of(&moved) - part_before);
            assert!((whole - part).abs() < 1e-6, "{whole} against {part}");
            changed += usize::from(whole.abs() > 1.0);
        }
        assert!(changed > 150);
    }
}
