//! The underlying simple graph of an automaton: no loops, no directions and no parallel edges. Its lengths are in steps
//! of the lattice, and one step is `pitch` points.

use std::collections::VecDeque;

use kurbo::{Point, Vec2};
use petgraph::unionfind::UnionFind;

use super::clearance::LINE_TO_STATE;
use super::drawing::LANE_WIDTH;
use super::{Edge, Problem, sides};
use crate::hints::Group;
use crate::layout::geometry::{from_centimetres, unit};
use crate::style::CM;

/// Past this many states or edges, search no longer pays.
const MOST_SEARCHED_STATES: usize = 48;
const MOST_SEARCHED_EDGES: usize = 110;

/// What loops and labels usually add to the width of a drawing, and to its height, where loops like to stand.
const OVERHANG: f64 = 18.0;
const OVERHANG_IN_HEIGHT: f64 = 34.0;

/// The share of the usual gap that two states may do with, so that a diagonal neighbour is not too close.
pub const TIGHT_GAP: f64 = 0.93;
/// An automaton of n > 30 states cannot fit, and is better about square than squeezed into a column: its page is taken to
/// be 1.5 √n steps wide.
const MOST_FITTING_STATES: usize = 30;
const SPAN_PER_ROOT: f64 = 1.5;
/// In points: the label of one digit that the usual gap holds, and the stubs that a label beside its edge leaves free.
pub const LABEL_IN_USUAL_GAP: f64 = 9.0;
const STUBS_BESIDE_LABEL: f64 = 10.0;
/// Lengths within this factor are evened out to the greater, since so small a difference would only look like a slip.
const EVENED: f64 = 1.15;
/// In millimetres: what rounding errors may add to a pitch without making it a millimetre longer.
const PITCH_SLACK: f64 = 0.05;

/// It stands for all edges between two states.
pub struct SimpleEdge {
    pub ends: [usize; 2],
    /// Those edges. The first leads from `ends[0]` to `ends[1]`.
    pub members: Vec<usize>,
    /// The least distance across and down that leaves room for its labels.
    pub need: Vec2,
    /// How near its middle line may come to another state.
    pub clearance: Vec2,
    /// 1 or −1 if a breadth-first search first reaches `ends[1]` or `ends[0]` along it, and otherwise 0.
    pub progress: f64,
    pub fixed_bend: Option<f64>,
}

impl SimpleEdge {
    /// The number of its members beyond the first.
    pub fn extra_lanes(&self) -> f64 {
        (self.members.len() - 1) as f64
    }

    pub fn other(&self, end: usize) -> usize {
        self.ends[0] + self.ends[1] - end
    }
}

pub struct Vertex {
    pub half: Vec2,
    pub has_loop: bool,
    pub is_initial: bool,
    /// Whether it has a start mark or an exit arrow.
    pub has_mark: bool,
    pub fixed: Option<Point>,
    /// Its place in `SimpleGraph::groups`.
    pub group: Option<usize>,
    pub edges: Vec<usize>,
}

pub struct SimpleGraph {
    pub vertices: Vec<Vertex>,
    pub edges: Vec<SimpleEdge>,
    /// The groups that no pin holds in place.
    pub groups: Vec<Group>,
    /// The neighbours of each vertex, with a few more so that all are connected.
    pub neighbours: Vec<Vec<usize>>,
    /// One vertex of each component but the first.
    pub strays: Vec<usize>,
    /// The vertices breadth-first from the initial state, and the depth of each vertex.
    pub order: Vec<usize>,
    pub depth: Vec<usize>,
    /// In points.
    pub pitch: Vec2,
    /// The least space between two states.
    pub gap: Vec2,
    /// The direction in which the drawing reads.
    pub flow: Vec2,
    /// The side on which start marks usually stand.
    pub mark_side: Vec2,
    /// Whether the author chose that way.
    pub has_direction: bool,
    /// The greatest distance between the leftmost and the rightmost vertex that fits.
    pub max_span: f64,
    /// The same from top to bottom.
    pub max_depth: f64,
}

pub fn divide(a: Vec2, b: Vec2) -> Vec2 {
    Vec2::new(a.x / b.x, a.y / b.y)
}

pub fn multiply(a: Vec2, b: Vec2) -> Vec2 {
    Vec2::new(a.x * b.x, a.y * b.y)
}

impl SimpleGraph {
    pub fn new(problem: &Problem) -> Self {
        let gap = problem.gap();
        let mut edges = edges(problem, gap);
        let pitch = pitch_for_groups(problem, &edges, pitch(problem, &edges, gap));
        edges.iter_mut().for_each(|edge| {
            [edge.need, edge.clearance] = [edge.need, edge.clearance].map(|points| divide(points, pitch))
        });
        let vertex = |state: &super::State| Vertex {
            half: divide(state.half, pitch),
            has_loop: false,
            is_initial: state.is_initial,
            has_mark: false,
            fixed: state.pin.map(|pin| divide(from_centimetres(pin).to_vec2(), pitch).to_point()).or(state.guide),
            group: None,
            edges: Vec::new(),
        };
        let mut vertices: Vec<Vertex> = problem.states.iter().map(vertex).collect();
        problem.edges.iter().filter(|edge| edge.is_loop()).for_each(|edge| vertices[edge.from].has_loop = true);
        problem.marks.iter().for_each(|mark| vertices[mark.state].has_mark = true);
        for (index, edge) in edges.iter().enumerate() {
            edge.ends.iter().for_each(|&end| vertices[end].edges.push(index));
        }
        let groups = attach_groups(problem, &mut vertices);
        let widest = problem.states.iter().map(|state| 2.0 * state.half.x).fold(0.0, f64::max);
        let least_span =
            if vertices.len() > MOST_FITTING_STATES { SPAN_PER_ROOT * (vertices.len() as f64).sqrt() } else { 0.0 };
        let (neighbours, strays) = connected_neighbours(&vertices, &edges);
        let mut graph = Self {
            groups,
            neighbours,
            strays,
            order: Vec::new(),
            depth: Vec::new(),
            pitch,
            gap: divide(Vec2::splat(gap), pitch),
            flow: unit(problem.hints.direction.unwrap_or(0.0)).round(),
            mark_side: unit(sides::usual_for_start(problem)),
            has_direction: problem.hints.direction.is_some(),
            max_span: ((problem.page.width - widest - OVERHANG) / pitch.x).max(least_span),
            max_depth: ((problem.page.height - problem.state_size - OVERHANG_IN_HEIGHT) / pitch.y).max(least_span),
            vertices,
            edges,
        };
        graph.explore(problem);
        debug_assert_eq!(graph.order.len(), graph.len(), "the added neighbours connect all vertices");
        graph
    }

    pub fn len(&self) -> usize {
        self.vertices.len()
    }

    pub fn is_small(&self) -> bool {
        self.len() <= MOST_SEARCHED_STATES && self.edges.len() <= MOST_SEARCHED_EDGES
    }

    /// Whether it has at most a fifth more edges than vertices, so that it is mostly chains.
    pub fn is_thin(&self) -> bool {
        self.edges.len() <= self.len() + self.len() / 5
    }

    /// Searches along the arrows first, and against them for whatever is left.
    fn explore(&mut self, problem: &Problem) {
        let root = self.vertices.iter().position(|vertex| vertex.is_initial).unwrap_or(0);
        self.depth = vec![usize::MAX; self.len()];
        (self.order, self.depth[root]) = (vec![root], 0);
        for along_arrows in [true, false] {
            let mut next = 0;
            while let Some(&from) = self.order.get(next) {
                next += 1;
                for (slot, &to) in self.neighbours[from].iter().enumerate() {
                    let edge = self.vertices[from].edges.get(slot).map(|&edge| &mut self.edges[edge]);
                    let leaves = edge
                        .as_ref()
                        .is_some_and(|edge| edge.members.iter().any(|&member| problem.edges[member].from == from));
                    if self.depth[to] == usize::MAX && (leaves || !along_arrows) {
                        self.depth[to] = self.depth[from] + 1;
                        self.order.push(to);
                        edge.into_iter().for_each(|edge| edge.progress = if edge.ends[0] == from { 1.0 } else { -1.0 });
                    }
                }
            }
        }
    }

    /// The number of steps from a vertex to each other.
    pub fn distances(&self, source: usize) -> Vec<usize> {
        let mut distances = vec![usize::MAX; self.len()];
        distances[source] = 0;
        let mut queue = VecDeque::from([source]);
        while let Some(from) = queue.pop_front() {
            for &to in &self.neighbours[from] {
                if distances[to] == usize::MAX {
                    distances[to] = distances[from] + 1;
                    queue.push_back(to);
                }
            }
        }
        distances
    }

    pub fn has_fixed_vertex(&self) -> bool {
        self.vertices.iter().any(|vertex| vertex.fixed.is_some())
    }

    /// Whether a vertex can move on its own.
    pub fn is_loose(&self, vertex: usize) -> bool {
        self.vertices[vertex].fixed.is_none() && self.vertices[vertex].group.is_none()
    }

    /// The vertices that move with one, and their offsets from it.
    pub fn moving_with(&self, vertex: usize) -> Vec<(usize, Vec2)> {
        let Some(group) = self.vertices[vertex].group else { return vec![(vertex, Vec2::ZERO)] };
        let members = self.groups[group].members.iter().map(|&(member, [x, y])| (member, Vec2::new(x, y)));
        let own = members.clone().find(|&(member, _)| member == vertex).map_or(Vec2::ZERO, |(_, place)| place);
        members.map(|(member, place)| (member, place - own)).collect()
    }

    /// How far apart two vertices are, where 1 is just enough.
    pub fn separation(&self, a: usize, b: usize, offset: Vec2) -> f64 {
        divide(offset, self.vertices[a].half + self.vertices[b].half + self.gap * TIGHT_GAP).hypot()
    }

    /// A point given along and across the flow.
    pub fn along_flow(&self, along: f64, across: f64) -> Point {
        (self.flow * along + Vec2::new(self.flow.y.abs(), self.flow.x.abs()) * across).to_point()
    }
}

fn edges(problem: &Problem, gap: f64) -> Vec<SimpleEdge> {
    let edge = |members: Vec<usize>| {
        let Edge { from, to, ref hints, .. } = problem.edges[members[0]];
        let label = members
            .iter()
            .fold(Vec2::ZERO, |most, &edge| problem.edges[edge].label_extent().max(most.to_size()).to_vec2());
        let free = if problem.labels_beside { gap - STUBS_BESIDE_LABEL } else { LABEL_IN_USUAL_GAP };
        let room = Vec2::new(gap + (label.x - free).max(0.0), gap + (label.y - free).max(0.0));
        let need = problem.states[from].half + problem.states[to].half + room;
        SimpleEdge {
            ends: [from, to],
            need,
            // Under half the gap, so that an edge can pass between two neighbours.
            clearance: Vec2::splat(
                LINE_TO_STATE.wanted.min(0.48 * gap) + LANE_WIDTH / 2.0 * (members.len() - 1) as f64,
            ),
            progress: 0.0,
            fixed_bend: hints.bend.filter(|_| members.len() == 1),
            members,
        }
    };
    problem.bundles().into_iter().map(edge).collect()
}

/// Wide enough for most edges; a few that need much more span more than one step.
fn pitch(problem: &Problem, edges: &[SimpleEdge], gap: f64) -> Vec2 {
    let axis = |pick: fn(Vec2) -> f64| {
        let mut needs: Vec<f64> = edges.iter().map(|edge| pick(edge.need)).collect();
        if needs.is_empty() {
            needs.extend(problem.states.iter().map(|state| 2.0 * pick(state.half) + gap));
        }
        needs.sort_by(f64::total_cmp);
        let usual = needs[(needs.len() - 1) * 2 / 3];
        let most = needs.iter().copied().rfind(|&need| need <= EVENED * usual).unwrap_or(usual);
        round_pitch(most.max(problem.spacing))
    };
    let pitch = Vec2::new(axis(|need| need.x), axis(|need| need.y));
    let (short, long) = (pitch.x.min(pitch.y), pitch.x.max(pitch.y));
    if long < EVENED * short { Vec2::splat(long) } else { pitch }
}

/// Neighbours in a group are one step apart, so the pitch must suit them all; and a ring must not be squashed.
fn pitch_for_groups(problem: &Problem, edges: &[SimpleEdge], usual: Vec2) -> Vec2 {
    let members = || problem.groups.iter().flat_map(|group| &group.members);
    let mut is_grouped = vec![false; problem.states.len()];
    members().for_each(|&(state, _)| is_grouped[state] = true);
    let sizes = members().map(|&(state, _)| problem.states[state].half * 2.0 + Vec2::splat(problem.gap()));
    let needs = edges.iter().filter(|edge| edge.ends.iter().all(|&end| is_grouped[end])).map(|edge| edge.need);
    let pitch = sizes
        .chain(needs)
        .fold(usual, |most, need| Vec2::new(most.x.max(round_pitch(need.x)), most.y.max(round_pitch(need.y))));
    let has_ring = members().flat_map(|(_, place)| place).any(|coordinate| coordinate.fract() != 0.0);
    if has_ring { Vec2::splat(pitch.x.max(pitch.y)) } else { pitch }
}

/// A group with a fixed vertex is fixed as a whole. Gives the others, and tells their vertices.
fn attach_groups(problem: &Problem, vertices: &mut [Vertex]) -> Vec<Group> {
    let mut floating = Vec::new();
    for group in &problem.groups {
        let origin = group.members.iter().find_map(|&(member, [x, y])| Some(vertices[member].fixed? - Vec2::new(x, y)));
        for &(member, [x, y]) in &group.members {
            match origin {
                Some(origin) => _ = vertices[member].fixed.get_or_insert(origin + Vec2::new(x, y)),
                None => vertices[member].group = Some(floating.len()),
            }
        }
        floating.extend(origin.is_none().then(|| group.clone()));
    }
    floating
}

/// Up to whole millimetres, so that coordinates are short decimals.
pub fn round_pitch(points: f64) -> f64 {
    (points / CM * 10.0 - PITCH_SLACK).ceil() * CM / 10.0
}

fn connected_neighbours(vertices: &[Vertex], edges: &[SimpleEdge]) -> (Vec<Vec<usize>>, Vec<usize>) {
    let of_vertex =
        |(index, vertex): (usize, &Vertex)| vertex.edges.iter().map(|&edge| edges[edge].other(index)).collect();
    let mut neighbours: Vec<Vec<usize>> = vertices.iter().enumerate().map(of_vertex).collect();
    let mut components = UnionFind::new(vertices.len());
    edges.iter().for_each(|edge| _ = components.union(edge.ends[0], edge.ends[1]));
    let strays: Vec<usize> = (1..vertices.len()).filter(|&vertex| components.union(vertex - 1, vertex)).collect();
    for &vertex in &strays {
        neighbours[vertex].push(vertex - 1);
        neighbours[vertex - 1].push(vertex);
    }
    (neighbours, strays)
}
