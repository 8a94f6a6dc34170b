//! What a sketch costs. The cost of a part can be had without the rest, which is what makes a move cheap to try.

use kurbo::{Point, Rect, Vec2};

use super::SLIGHT;
use super::sketch::Sketch;
use super::weights::{corner, edge, frame, near};
use crate::layout::geometry::{bounds_of, gap, offset_from_segment, segments_cross};
use crate::layout::graph::drawing::LANE_WIDTH;
use crate::layout::graph::entry::FIRST;
use crate::layout::graph::router::textbook::{CROSSING, TURNED_FAN, bend_cost};
use crate::layout::graph::simple::{SimpleEdge, SimpleGraph, divide, multiply};

/// The degrees that the two arcs of a pair take to each side of their chord.
const PAIR_SPREAD: f64 = 19.0;

/// The reward for each edge of a drawing that is its own mirror image, as far as a reader takes in at a glance. It falls
/// with the cube of the share that is, since near symmetry looks like a mistake.
const SYMMETRY: f64 = 0.17;
const MOST_SYMMETRIC_EDGES: usize = 14;
/// In steps: how near a state must be to another's mirror image.
const MIRROR_TOLERANCE: f64 = 0.05;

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

/// 0 when `value` reaches `wanted`, and 1 when it is `scale` short of it.
fn shortfall(value: f64, wanted: f64, scale: f64) -> f64 {
    let missing = (wanted - value).max(0.0) / scale;
    missing * missing
}

impl Sketch<'_> {
    /// Length, slope and direction.
    fn edge_cost(&self, edge: &SimpleEdge) -> f64 {
        let (graph, chord) = (self.graph, self.at[edge.ends[1]] - self.at[edge.ends[0]]);
        let room = divide(chord, edge.need).hypot();
        let too_short =
            if room < edge::ENOUGH_ROOM { edge::TOO_SHORT + edge::PER_MISSING_ROOM * (1.0 - room) } else { 0.0 };
        let excess = (chord.hypot().min(room) - 1.0).max(0.0);
        let (short, long) = (chord.x.abs().min(chord.y.abs()), chord.x.abs().max(chord.y.abs()));
        let slope = match short / long.max(1e-6) {
            _ if !self.on_lattice => edge::OFF_LATTICE,
            ratio if ratio < SLIGHT => 0.0,
            ratio if ratio > 1.0 - SLIGHT => edge::DIAGONAL,
            ratio if (ratio - 0.5).abs() < SLIGHT => edge::KNIGHT,
            _ => edge::ODD_SLOPE,
        };
        let (along, across) = (chord.dot(graph.flow), chord.dot(graph.along_flow(0.0, 1.0).to_vec2()));
        let backwards = if along * edge.progress < -SLIGHT {
            if graph.has_direction { edge::AGAINST_DIRECTION } else { edge::BACKWARDS }
        } else {
            0.0
        };
        let is_first_step = edge.progress != 0.0 && edge.ends.contains(&graph.order[0]);
        let sideways = if is_first_step && along * edge.progress < SLIGHT { edge::SIDEWAYS_START } else { 0.0 };
        let upwards = if across * edge.progress < -SLIGHT { edge::UPWARDS } else { 0.0 };
        let blocks_mark = |end: usize, away: Vec2| {
            graph.vertices[end].is_initial && away.dot(graph.mark_side) > edge::BLOCKING * away.hypot()
        };
        let in_points = multiply(chord, graph.pitch);
        let is_in_way =
            !graph.has_direction && (blocks_mark(edge.ends[0], in_points) || blocks_mark(edge.ends[1], -in_points));
        too_short
            + if is_in_way { edge::IN_WAY_OF_MARK } else { 0.0 }
            + (edge::LENGTH * excess + edge::LENGTH_SQUARED * excess * excess + slope)
                * (1.0 + edge::PER_EXTRA_LANE * edge.extra_lanes())
            + backwards
            + sideways
            + upwards
    }

    /// Area, width, and the places of the initial state and of the parts that no edge holds in line.
    fn frame_cost(&self) -> f64 {
        let (graph, frame) = (self.graph, bounds_of(self.at.iter().copied()));
        let first = self.at[graph.order[0]];
        let from_side = |way: Vec2| {
            let corner = Point::new(
                if way.x < 0.0 { frame.x1 } else { frame.x0 },
                if way.y < 0.0 { frame.y1 } else { frame.y0 },
            );
            let steps = (first - corner).dot(way);
            if steps < SLIGHT {
                0.0
            } else {
                frame::NOT_AT_ENTRY + frame::PER_STEP_FROM_ENTRY * steps.min(frame::MOST_STEPS_FROM_ENTRY)
            }
        };
        let entry = match graph.has_direction {
            true => frame::CHOSEN_ENTRY_FACTOR * from_side(graph.flow),
            false => from_side(graph.flow).min(frame::ENTRY_AT_TOP + from_side(Vec2::new(0.0, 1.0))),
        };
        let is_buried = first.x - frame.x0 > FIRST * frame.width() && first.y - frame.y0 > FIRST * frame.height();
        let entry = entry + if is_buried && !graph.has_direction { frame::BURIED_ENTRY } else { 0.0 };
        let across = if graph.flow.y == 0.0 { frame.height() } else { frame.width() };
        let off_grid = |&vertex: &usize| (self.at[vertex] - first - (self.at[vertex] - first).round()).hypot();
        let strays: f64 = graph.strays.iter().map(off_grid).sum();
        let overflow = (frame.width() - graph.max_span).max(frame.height() - graph.max_depth);
        let tallness =
            (frame.height() * graph.pitch.y / graph.pitch.x - (frame.width() + 1.0).max(frame::FREE_HEIGHT)).max(0.0);
        let towering =
            if graph.has_direction { 0.0 } else { frame::TALL * tallness + frame::TALL_SQUARED * tallness * tallness };
        frame::AREA * (frame.width() + 1.0) * (frame.height() + 1.0)
            + if graph.has_direction { frame::ACROSS_DIRECTION } else { frame::ACROSS } * across
            + if overflow > 0.0 { frame::OVERFLOW + frame::PER_STEP_OF_OVERFLOW * overflow } else { 0.0 }
            + strays
            + towering
            + entry
    }

    /// Narrow angles between a vertex's edges, and the lack of a wide one for its loop and start mark.
    fn corner_cost(&self, vertex: usize) -> f64 {
        let own = &self.graph.vertices[vertex];
        if !(2..=corner::MOST_EDGES).contains(&own.edges.len()) {
            return 0.0;
        }
        let mut spokes = [Spoke::default(); corner::MOST_EDGES];
        for (count, &index) in own.edges.iter().enumerate() {
            let edge = &self.graph.edges[index];
            let spoke = Spoke {
                heading: self.lines[index].headings[usize::from(edge.ends[1] == vertex)],
                spread: PAIR_SPREAD * edge.extra_lanes().sqrt(),
            };
            let mut slot = count;
            while slot > 0 && spokes[slot - 1].heading > spoke.heading {
                spokes[slot] = spokes[slot - 1];
                slot -= 1;
            }
            spokes[slot] = spoke;
        }
        let spokes = &spokes[..own.edges.len()];
        let (mut cost, mut widest, mut second) = (0.0, 0.0, 0.0_f64);
        let last = spokes[spokes.len() - 1];
        let mut previous = Spoke { heading: last.heading - 360.0, ..last };
        for &spoke in spokes {
            let free = spoke.heading - previous.heading - spoke.spread - previous.spread;
            cost += (corner::NARROW * shortfall(free, corner::BETWEEN_EDGES, corner::BETWEEN_EDGES))
                .min(corner::MOST_NARROW);
            (widest, second) = if free > widest { (free, widest) } else { (widest, second.max(free)) };
            previous = spoke;
        }
        if let [a, b] = spokes {
            cost += corner::KINK * (b.heading - a.heading - 180.0).abs() / 90.0;
        }
        if own.has_loop {
            cost += corner::SQUEEZED_LOOP * shortfall(widest, corner::FOR_LOOP, corner::LOOP_SCALE);
        }
        if own.has_mark {
            let free = if own.has_loop { second.max(widest - corner::TAKEN_BY_LOOP) } else { widest };
            cost += corner::SQUEEZED_MARK * shortfall(free, corner::FOR_MARK, corner::MARK_SCALE);
        }
        cost
    }

    fn crowding(&self, a: usize, b: usize) -> f64 {
        let (offset, reach) =
            (self.at[a] - self.at[b], self.graph.vertices[a].half + self.graph.vertices[b].half + self.graph.gap);
        if offset.x.abs() >= reach.x || offset.y.abs() >= reach.y {
            return 0.0;
        }
        let separation = self.graph.separation(a, b, offset);
        let bare = reach - self.graph.gap * (1.0 - near::LEAST_GAP);
        let overlap = if offset.x.abs() < bare.x && offset.y.abs() < bare.y { near::OVERLAP } else { 0.0 };
        overlap
            + if separation >= 1.0 { 0.0 } else { near::CROWDED + near::PER_MISSING_SEPARATION * (1.0 - separation) }
    }

    /// An edge that passes through or close by a vertex.
    fn grazing(&self, edge: usize, vertex: usize) -> f64 {
        let (line, point, graph) = (&self.lines[edge], self.at[vertex], self.graph);
        let spread = LANE_WIDTH / 2.0 * graph.edges[edge].extra_lanes() / graph.pitch.x;
        let reach = graph.vertices[vertex].half + graph.gap * near::GRAZING_REACH + Vec2::splat(spread);
        let Rect { x0, y0, x1, y1 } = line.bounds;
        if point.x < x0 - reach.x
            || point.x > x1 + reach.x
            || point.y < y0 - reach.y
            || point.y > y1 + reach.y
            || graph.edges[edge].ends.contains(&vertex)
        {
            return 0.0;
        }
        let scaled = |it: Point| divide(it - point, reach).to_point();
        let segments = line.points[..line.count].windows(2);
        let nearest = segments
            .map(|it| offset_from_segment(Point::ZERO, scaled(it[0]), scaled(it[1])).hypot2())
            .fold(1.0, f64::min);
        match nearest.sqrt() {
            clear if clear < near::THROUGH => {
                near::THROUGH_IN_CROSSINGS * CROSSING + near::PER_DEPTH_THROUGH * (near::THROUGH - clear)
            }
            clear => near::GRAZING * (1.0 - clear),
        }
    }

    fn crossing(&self, a: usize, b: usize) -> f64 {
        let (one, other) = (&self.lines[a], &self.lines[b]);
        if gap(&one.bounds, &other.bounds) > 0.0 {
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

    /// The cost of its proportions alone, less a reward for symmetry. The router knows better what touches.
    pub fn shape_cost(&self) -> f64 {
        let corners: f64 = (0..self.at.len()).map(|vertex| self.corner_cost(vertex)).sum();
        let crowding: f64 = (0..self.at.len()).flat_map(|a| (0..a).map(move |b| self.crowding(a, b))).sum();
        self.pose_cost() + corner::SHARE_WHEN_ROUTED * corners + crowding - self.symmetry()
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
                .map(|vertex| self.at.iter().position(|it| it.distance(image(vertex)) < MIRROR_TOLERANCE))
                .collect();
            let has_twin = |edge: &&SimpleEdge| match edge.ends.map(|end| twins[end]) {
                [Some(a), Some(b)] => self.graph.vertices[a].edges.iter().any(|&it| edges[it].other(a) == b),
                _ => false,
            };
            edges.iter().filter(has_twin).count() as f64 / edges.len().max(1) as f64
        };
        let best =
            [(-1.0, 1.0), (1.0, -1.0), (-1.0, -1.0)].map(|flip| share(flip.into())).into_iter().fold(0.0, f64::max);
        SYMMETRY * edges.len().min(MOST_SYMMETRIC_EDGES) as f64 * best * best * best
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
            let mut sketch = Sketch::new(&graph, (0..count).map(|_| place(&mut random)).collect(), true);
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
