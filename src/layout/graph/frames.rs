//! Boxes round sets of states. If the usual drawing mixes the sets, each is drawn alone, the boxes are laid out as the
//! states of the quotient graph, and the edges between them are routed last.

use std::collections::BTreeMap;

use kurbo::{Point, Rect, Size, Vec2};

use super::{Edge, Frame, Mark, Placement, Planarisations, Problem, Solution, State, audit, solve_unframed, trace};
use crate::hints::{DOWN, EdgeHints, GraphHints, LabelSide, Method, RIGHT};
use crate::layout::curve::Course;
use crate::layout::geometry::round_to_hundredths;
use crate::style::Shape;

/// In points: the space inside a box, that between it and its title, and that which a title needs around it.
const PADDING: f64 = 5.0;
const TITLE_GAP: f64 = 2.5;
const AROUND_TITLE: f64 = 2.0;
/// The points at which each edge is tested against a title.
const SAMPLES: usize = 60;

#[derive(Clone, Debug)]
pub struct FrameBox {
    pub rect: Rect,
    pub title: Rect,
    /// The labels and marks of other states that lie on its border.
    pub gaps: Vec<Rect>,
    /// A state that is not its own and reaches into it.
    pub intruder: Option<usize>,
    pub is_title_clear: bool,
}

impl Frame {
    fn has(&self, state: usize) -> bool {
        self.states.binary_search(&state).is_ok()
    }

    fn holds(&self, other: &Self) -> bool {
        other.states.iter().all(|&state| self.has(state))
    }
}

/// The places for a title, best first: at the ends and the middle of the top and the bottom, and then beside the box.
fn title_places(rect: Rect, size: Size) -> impl Iterator<Item = Rect> {
    let slack = rect.size() - size;
    let level = [rect.y0 - TITLE_GAP - size.height, rect.y1 + TITLE_GAP];
    let level = level.into_iter().flat_map(move |y| [0.05, 0.95, 0.5].map(|share| (rect.x0 + share * slack.width, y)));
    let upright = [rect.x0 - TITLE_GAP - size.width, rect.x1 + TITLE_GAP];
    let upright = upright.into_iter().flat_map(move |x| [0.1, 0.9].map(|share| (x, rect.y0 + share * slack.height)));
    level.chain(upright).map(move |origin| Rect::from_origin_size(origin, size))
}

fn crosses_border(rect: Rect, other: Rect) -> bool {
    rect.overlaps(other) && !rect.contains_rect(other)
}

/// Inner boxes come first, so that an outer one can go round them and their titles.
fn boxes(problem: &Problem, placement: &Placement) -> Vec<FrameBox> {
    let obstacles = placement.obstacles(problem);
    let obstacles: Vec<([usize; 2], Rect)> =
        obstacles.iter().map(|obstacle| (problem.states_of(obstacle.element), obstacle.solid.bounds())).collect();
    let routes = placement.routes.iter();
    let line_points: Vec<Point> =
        routes.flat_map(|route| (0..=SAMPLES).map(|step| route.curve.eval(step as f64 / SAMPLES as f64))).collect();
    let mut order: Vec<usize> = (0..problem.frames.len()).collect();
    order.sort_by_key(|&index| problem.frames[index].states.len());
    let mut done: BTreeMap<usize, FrameBox> = BTreeMap::new();
    for index in order {
        let frame = &problem.frames[index];
        let is_own = |ends: [usize; 2]| ends.iter().all(|&end| frame.has(end));
        let solids = obstacles.iter().filter(|(ends, _)| is_own(*ends)).map(|(_, rect)| *rect);
        let lines = problem.edges.iter().zip(&placement.routes).filter(|(edge, _)| is_own(edge.ends()));
        let inner = done.iter().filter(|&(&other, _)| frame.holds(&problem.frames[other]));
        let parts =
            solids.chain(lines.map(|(_, route)| route.curve.bounds())).chain(inner.map(|(_, own)| own.bounds()));
        let rect = parts.reduce(|all, part| all.union(part)).unwrap_or_default().inset(PADDING);
        let gaps =
            obstacles.iter().map(|(_, own)| *own).filter(|own| !own.is_zero_area() && crosses_border(rect, *own));
        let is_inside = |&state: &usize| !frame.has(state) && rect.overlaps(placement.bodies[state].bounds());
        let is_clear = |title: &Rect| {
            let room = title.inset(AROUND_TITLE);
            title.is_zero_area()
                || !(line_points.iter().any(|&point| room.contains(point))
                    || obstacles.iter().any(|(_, own)| !own.is_zero_area() && room.overlaps(*own))
                    || done.values().any(|other| room.overlaps(other.rect) || room.overlaps(other.title)))
        };
        let clear = title_places(rect, frame.title).find(is_clear);
        let title = clear.or(title_places(rect, frame.title).next()).unwrap_or_default();
        let intruder = (0..problem.states.len()).find(is_inside);
        done.insert(index, FrameBox { rect, title, gaps: gaps.collect(), intruder, is_title_clear: clear.is_some() });
    }
    done.into_values().collect()
}

impl FrameBox {
    pub fn bounds(&self) -> Rect {
        if self.title.is_zero_area() { self.rect } else { self.rect.union(self.title) }
    }
}

/// A drawing with the boxes of its frames.
pub fn added(problem: &Problem, solution: Solution) -> Solution {
    if problem.frames.is_empty() {
        return solution;
    }
    let frames = boxes(problem, &solution.placement);
    let bounds = frames.iter().fold(solution.bounds, |all, frame| all.union(frame.bounds()));
    Solution { frames, bounds, ..solution }
}

/// Boxes that hold a state of another set, or overlap with no state in common, would mislead. A title on a line is less bad.
fn faults(problem: &Problem, solution: &Solution) -> [usize; 2] {
    let all: Vec<(&Frame, &FrameBox)> = problem.frames.iter().zip(&solution.frames).collect();
    let overlaps = all.iter().enumerate().flat_map(|(index, (frame, own))| {
        all[..index].iter().filter(move |(other, its)| {
            own.bounds().overlaps(its.rect) && !other.states.iter().any(|&state| frame.has(state))
        })
    });
    let misleading = overlaps.count() + solution.frames.iter().filter(|own| own.intruder.is_some()).count();
    let covered = solution.frames.iter().filter(|own| !own.is_title_clear).count();
    [misleading, covered + solution.collisions.as_ref().map_or(0, Vec::len)]
}

pub fn solve(problem: &Problem, planarisations: &Planarisations) -> Solution {
    let is_free =
        !problem.has_pins() && problem.groups.is_empty() && problem.states.iter().all(|own| own.guide.is_none());
    let mut roomy = Problem { frames: Vec::new(), ..problem.clone() };
    if is_free {
        roomy.spacing += 2.0 * PADDING;
        roomy.page = (problem.page - Size::new(2.0, 2.0) * PADDING).max(problem.page / 2.0);
    }
    let usual = added(problem, solve_unframed(&roomy, planarisations));
    if !is_free || !problem.can_be_repaired() || faults(problem, &usual) == [0, 0] {
        return usual;
    }
    trace::step(problem, format_args!("frames: each is drawn alone"));
    let rank = |solution: &Solution| (faults(problem, solution), audit::audit(problem, &solution.placement).score);
    let better = |best: Solution, other: Solution| if rank(&other) < rank(&best) { other } else { best };
    by_clusters(problem).into_iter().fold(usual, better)
}

/// The states of each outermost frame that shares none with a larger one, and each other state alone.
fn clusters(problem: &Problem) -> Vec<Vec<usize>> {
    let mut frames: Vec<&Frame> = problem.frames.iter().collect();
    frames.sort_by_key(|frame| std::cmp::Reverse(frame.states.len()));
    let (mut clusters, mut is_taken) = (Vec::new(), vec![false; problem.states.len()]);
    for frame in frames.into_iter().filter(|frame| frame.states.len() < problem.states.len()) {
        if !frame.states.iter().any(|&state| is_taken[state]) {
            frame.states.iter().for_each(|&state| is_taken[state] = true);
            clusters.push(frame.states.clone());
        }
    }
    clusters.extend((0..is_taken.len()).filter(|&state| !is_taken[state]).map(|state| vec![state]));
    clusters.sort();
    clusters
}

/// The problem of some states alone, with the numbers that its edges have in the whole. It starts where it is entered.
fn restricted(problem: &Problem, states: &[usize]) -> (Problem, Vec<usize>) {
    let rank = |state: usize| states.binary_search(&state).ok();
    let inner = |(index, edge): (usize, &Edge)| {
        Some((index, Edge { from: rank(edge.from)?, to: rank(edge.to)?, ..edge.clone() }))
    };
    let (numbers, edges) = problem.edges.iter().enumerate().filter_map(inner).unzip();
    let frame = |own: &Frame| {
        Some(Frame { states: own.states.iter().map(|&state| rank(state)).collect::<Option<_>>()?, ..*own })
    };
    let mut part = Problem {
        states: states.iter().map(|&state| problem.states[state]).collect(),
        edges,
        marks: problem.marks.iter().filter_map(|mark| Some(Mark { state: rank(mark.state)?, ..*mark })).collect(),
        frames: problem.frames.iter().filter_map(frame).collect(),
        ..problem.clone()
    };
    let entry = problem.edges.iter().filter(|edge| rank(edge.from).is_none()).find_map(|edge| rank(edge.to));
    if let Some(entry) = entry.filter(|_| part.states.iter().all(|state| !state.is_initial)) {
        part.states[entry].is_initial = true;
    }
    (part, numbers)
}

/// One box for each cluster, of these sizes, and one edge for all those between two clusters.
fn quotient(problem: &Problem, clusters: &[Vec<usize>], sizes: impl Iterator<Item = Size>) -> Problem {
    let mut cluster_of = vec![0; problem.states.len()];
    clusters.iter().enumerate().for_each(|(index, states)| states.iter().for_each(|&state| cluster_of[state] = index));
    let between = problem.edges.iter().filter(|edge| cluster_of[edge.from] != cluster_of[edge.to]);
    let edges: BTreeMap<[usize; 2], &Edge> =
        between.map(|edge| (edge.ends().map(|end| cluster_of[end]), edge)).collect();
    let edge = |([from, to], edge): ([usize; 2], &Edge)| {
        let label_side = edge.label.is_zero_area().then_some(LabelSide::Left);
        Edge { from, to, hints: EdgeHints { label_side, ..EdgeHints::default() }, ..edge.clone() }
    };
    let state = |(states, size): (&Vec<usize>, Size)| State {
        half: size.to_vec2() / 2.0,
        shape: Shape::Box,
        is_initial: states.iter().any(|&state| problem.states[state].is_initial),
        pin: None,
        guide: None,
    };
    Problem {
        states: clusters.iter().zip(sizes).map(state).collect(),
        edges: edges.into_iter().map(edge).collect(),
        marks: Vec::new(),
        frames: Vec::new(),
        ..problem.clone()
    }
}

fn shift(placement: &mut Placement, by: Vec2) {
    placement.bodies.iter_mut().for_each(|body| body.center += by);
    for route in &mut placement.routes {
        if let Course::Via(waypoints) = &mut route.course {
            waypoints.iter_mut().for_each(|point| *point += by);
        }
    }
}

/// The same columns and rows, each only as far from the last as its boxes need.
fn packed(centers: &[Point], sizes: &[Size], gap: f64) -> Vec<Point> {
    let along = |coordinate: fn(&Point) -> f64, extent: fn(&Size) -> f64| {
        let mut order: Vec<usize> = (0..centers.len()).collect();
        order.sort_by(|&a, &b| coordinate(&centers[a]).total_cmp(&coordinate(&centers[b])));
        let (mut places, mut end) = (vec![0.0; centers.len()], 0.0);
        for line in order.chunk_by(|&a, &b| coordinate(&centers[b]) - coordinate(&centers[a]) < gap / 2.0) {
            let widest = line.iter().map(|&index| extent(&sizes[index])).fold(0.0, f64::max);
            line.iter().for_each(|&index| places[index] = end + widest / 2.0);
            end += widest + gap;
        }
        places
    };
    along(|point| point.x, |size| size.width)
        .into_iter()
        .zip(along(|point| point.y, |size| size.height))
        .map(Point::from)
        .collect()
}

/// Drawings in which each cluster stands apart, from several layouts of the quotient. There are none if no frame sets
/// some states apart from others.
fn by_clusters(problem: &Problem) -> Vec<Solution> {
    let clusters = clusters(problem);
    if clusters.len() < 2 {
        return Vec::new();
    }
    let draw = |states: &Vec<usize>| {
        let (part, edges) = restricted(problem, states);
        (super::solve(&part, &Planarisations::default()), edges)
    };
    let parts: Vec<(Solution, Vec<usize>)> = clusters.iter().map(draw).collect();
    // A box has its title on one side only, so it is widened to keep its states in line with those of its neighbours.
    let middle = |part: &Solution| crate::layout::geometry::bounds_of(part.placement.centers()).center();
    let size = |(part, _): &(Solution, Vec<usize>)| {
        let Rect { x0, y0, x1, y1 } = part.bounds - middle(part).to_vec2();
        Size::new(x1.max(-x0), y1.max(-y0)) * 2.0
    };
    let sizes: Vec<Size> = parts.iter().map(size).collect();
    let assembled = |places: Vec<Point>| {
        let hints = GraphHints { is_saved: true, ..problem.hints };
        let mut whole = Problem { frames: Vec::new(), hints, ..problem.clone() };
        for ((states, (part, edges)), place) in clusters.iter().zip(&parts).zip(places) {
            let mut placement = part.placement.clone();
            shift(&mut placement, round_to_hundredths(place - middle(part)));
            whole.save(&placement, states, edges);
        }
        added(problem, solve_unframed(&whole, &Planarisations::default()))
    };
    let outer = quotient(problem, &clusters, sizes.iter().copied());
    let directions = problem.hints.direction.map_or(vec![RIGHT, DOWN], |own| vec![own]);
    let layered = directions.into_iter().map(|way| GraphHints {
        method: Some(Method::Layered),
        direction: Some(way),
        ..outer.hints
    });
    let places = |hints: GraphHints| {
        let centers =
            solve_unframed(&Problem { hints, ..outer.clone() }, &Planarisations::default()).placement.centers();
        [packed(&centers, &sizes, problem.gap()), centers]
    };
    [outer.hints].into_iter().chain(layered).flat_map(places).map(assembled).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::layout::graph::problem::tests::problem;

    fn framed(states: usize, edges: &[[usize; 2]], sets: &[&[usize]]) -> (Problem, Solution) {
        let frames = sets.iter().map(|set| Frame { states: set.to_vec(), title: Size::new(12.0, 8.0) }).collect();
        let problem = Problem { frames, ..problem(states, edges) };
        let solution = solve(&problem, &Planarisations::default());
        (problem, solution)
    }

    #[test]
    fn sets_that_alternate_along_a_path_are_drawn_apart() {
        let (problem, solution) = framed(6, &[[0, 1], [1, 2], [2, 3], [3, 4], [4, 5]], &[&[0, 2, 4], &[1, 3, 5]]);
        assert_eq!(faults(&problem, &solution), [0, 0]);
        for (frame, own) in problem.frames.iter().zip(&solution.frames) {
            let inside = (0..6).filter(|&state| own.rect.contains_rect(solution.placement.bodies[state].bounds()));
            assert_eq!(inside.collect::<Vec<_>>(), frame.states);
        }
    }

    #[test]
    fn an_outer_frame_goes_round_an_inner_one_and_its_title() {
        let (_, solution) = framed(4, &[[0, 1], [1, 2], [2, 3]], &[&[0, 1, 2], &[1, 2], &[0, 1, 2, 3]]);
        let [middle, inner, outer] = &solution.frames[..] else { panic!() };
        assert!(middle.rect.contains_rect(inner.bounds()) && outer.rect.contains_rect(middle.bounds()));
    }
}
