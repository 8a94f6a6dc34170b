//! Simple placements to start from, and the way from any placement onto the lattice.

use std::collections::HashSet;

use kurbo::{Point, Vec2};

use super::SLIGHT;
use super::sketch::{FLIP_X, SWAP_AXES, WAYS, reflect};
use crate::layout::geometry::{heading, unit};
use crate::layout::graph::simple::{SimpleGraph, TIGHT_GAP, divide, multiply};

/// The finenesses of the lattice, in steps.
pub const WHOLE_STEP: f64 = 1.0;
pub const HALF_STEP: f64 = 0.5;
pub const QUARTER_STEP: f64 = 0.25;

/// Lengths may be 2% short, so that an edge that only just needs more than a step does not get two; and a ring or a
/// spread placement is made that much larger, so that rounding cannot crowd it.
const SLACK: f64 = 1.02;

/// The vertices depth-first from the initial state, so that a chain or a cycle keeps its order.
fn depth_first(graph: &SimpleGraph) -> Vec<usize> {
    let mut rank = vec![0; graph.len()];
    graph.order.iter().enumerate().for_each(|(place, &vertex)| rank[vertex] = place);
    let (mut order, mut seen, mut stack) = (Vec::new(), vec![false; graph.len()], vec![graph.order[0]]);
    while let Some(vertex) = stack.pop() {
        if !std::mem::replace(&mut seen[vertex], true) {
            order.push(vertex);
            let from = stack.len();
            stack.extend(graph.neighbours[vertex].iter().filter(|&&next| !seen[next]));
            stack[from..].sort_by_key(|&next| std::cmp::Reverse(rank[next]));
        }
    }
    order
}

fn in_order(graph: &SimpleGraph, mut place: impl FnMut(usize) -> Point) -> Vec<Point> {
    let mut at = vec![Point::ZERO; graph.len()];
    depth_first(graph).into_iter().enumerate().for_each(|(rank, vertex)| at[vertex] = place(rank));
    at
}

/// The step that keeps any two states apart, and leaves any edge between neighbours room for its labels.
pub fn roomy_step(graph: &SimpleGraph) -> Vec2 {
    let sizes = graph.vertices.iter().map(|vertex| vertex.half * 2.0 + graph.gap * TIGHT_GAP);
    let needs = graph.edges.iter().map(|edge| edge.need / SLACK);
    sizes.chain(needs).fold(Vec2::splat(1.0), |most, need| Vec2::new(most.x.max(need.x), most.y.max(need.y)))
}

pub fn line(graph: &SimpleGraph) -> Vec<Point> {
    let order = depth_first(graph);
    let along = |vector: Vec2| vector.dot(graph.flow).abs();
    let mut position = 0.0;
    in_order(graph, |rank| {
        if let Some(previous) = rank.checked_sub(1).map(|rank| order[rank]) {
            let (vertex, vertices) = (order[rank], &graph.vertices);
            let edges = vertices[vertex].edges.iter().map(|&edge| &graph.edges[edge]);
            let needs = edges.filter(|edge| edge.other(vertex) == previous).map(|edge| along(edge.need));
            let step = needs.fold(along(vertices[vertex].half + vertices[previous].half + graph.gap), f64::max);
            position += ((step / SLACK / QUARTER_STEP).ceil() * QUARTER_STEP).max(1.0);
        }
        graph.along_flow(position, 0.0)
    })
}

/// A regular polygon in points, whatever the pitch; the initial state is where the flow enters.
pub fn ring(graph: &SimpleGraph) -> Vec<Point> {
    let (count, step) = (graph.len().max(2) as f64, multiply(roomy_step(graph), graph.pitch));
    let radius = SLACK * step.x.max(step.y) / (2.0 * libm::sin(std::f64::consts::PI / count));
    in_order(graph, |rank| {
        let angle = heading(-graph.flow) - 360.0 * rank as f64 / count;
        divide(unit(angle) * radius, graph.pitch).to_point()
    })
}

/// Rows that run to and fro.
pub fn grid(graph: &SimpleGraph) -> Vec<Point> {
    let width = (graph.len() as f64).sqrt().ceil() as usize;
    in_order(graph, |rank| {
        let (row, column) = (rank / width, rank % width);
        graph.along_flow((if row % 2 == 0 { column } else { width - 1 - column }) as f64, row as f64)
    })
}

/// One layer for each distance from the initial state.
pub fn layers(graph: &SimpleGraph) -> Vec<Point> {
    let mut at = vec![Point::ZERO; graph.len()];
    let mut order = graph.order.clone();
    order.sort_by_key(|&vertex| graph.depth[vertex]);
    for layer in order.chunk_by(|&a, &b| graph.depth[a] == graph.depth[b]) {
        for (place, &vertex) in layer.iter().enumerate() {
            at[vertex] = graph.along_flow(graph.depth[vertex] as f64, place as f64 - (layer.len() - 1) as f64 / 2.0);
        }
    }
    at
}

/// The placement with every edge one step along an axis, if `at` is near one in which rows and columns close up, as
/// those of a grid do.
pub fn squared(graph: &SimpleGraph, at: &[Point]) -> Option<Vec<Point>> {
    let chords = graph.edges.iter().map(|edge| at[edge.ends[1]] - at[edge.ends[0]]);
    // Four times the angle is the same for all four directions of a grid.
    let tilt = heading(chords.map(|chord| unit(4.0 * heading(chord))).sum()) / 4.0;
    let mut squared = vec![None; at.len()];
    squared[graph.order[0]] = Some(Point::ZERO);
    for &vertex in &graph.order {
        let own = squared[vertex]?;
        for &other in &graph.neighbours[vertex] {
            let place = own + unit(((heading(at[other] - at[vertex]) - tilt) / 90.0).round() * 90.0).round();
            if *squared[other].get_or_insert(place) != place {
                return None;
            }
        }
    }
    let squared: Vec<Point> = squared.into_iter().collect::<Option<_>>()?;
    let distinct: HashSet<(i64, i64)> = squared.iter().map(|point| (point.x as i64, point.y as i64)).collect();
    // A chain would be one long row, where folding it suits a page better.
    (distinct.len() == at.len() && !graph.is_thin()).then(|| {
        let first = squared[graph.order[0]].to_vec2();
        let middle = squared.iter().map(|point| point.to_vec2() - first).sum::<Vec2>();
        squared.into_iter().map(|point| Point::new(point.x * middle.x.signum(), point.y * middle.y.signum())).collect()
    })
}

/// Turns and shifts a placement to lie nearest the fixed vertices, and then puts those exactly in place.
pub fn align(graph: &SimpleGraph, at: &mut [Point]) {
    let fixed: Vec<(usize, Point)> =
        graph.vertices.iter().enumerate().filter_map(|(index, vertex)| Some((index, vertex.fixed?))).collect();
    if fixed.is_empty() {
        return;
    }
    let fit = |way: u8| {
        let offsets = || fixed.iter().map(|&(vertex, target)| target - reflect(at[vertex], way));
        let shift = offsets().sum::<Vec2>() / fixed.len() as f64;
        (offsets().map(|offset| (offset - shift).hypot2()).sum::<f64>(), way, shift)
    };
    let better = |best @ (least, ..): (f64, u8, Vec2), next @ (error, ..): (f64, u8, Vec2)| {
        if error < least - 1e-9 { next } else { best }
    };
    let (_, way, shift) = (1..WAYS).map(fit).fold(fit(0), better);
    at.iter_mut().for_each(|point| *point = reflect(*point, way) + shift);
    fixed.into_iter().for_each(|(vertex, target)| at[vertex] = target);
}

/// Moves each group and each free vertex to the nearest lattice point where it touches none placed before it, from the middle out.
pub fn settle(graph: &SimpleGraph, mut at: Vec<Point>, step: f64) -> Vec<Point> {
    align(graph, &mut at);
    // Cells are half a unit wide, and are only ever looked up, so the set's order does not matter.
    let mut taken: HashSet<(i64, i64)> = HashSet::new();
    let cells = |vertex: usize, center: Point| {
        let half = graph.vertices[vertex].half + graph.gap * TIGHT_GAP / 2.0;
        let span = |center: f64, half: f64| {
            ((center - half) * 2.0 + SLIGHT).floor() as i64..((center + half) * 2.0 - SLIGHT).ceil() as i64
        };
        let rows = span(center.y, half.y);
        span(center.x, half.x).flat_map(move |x| rows.clone().map(move |y| (x, y)))
    };
    let middle = (at.iter().map(|point| point.to_vec2()).sum::<Vec2>() / at.len() as f64).to_point();
    let mut order = graph.order.clone();
    let rank = |vertex: usize| (graph.vertices[vertex].fixed.is_none(), graph.is_loose(vertex));
    order.sort_by(|&a, &b| rank(a).cmp(&rank(b)).then(at[a].distance(middle).total_cmp(&at[b].distance(middle))));
    let mut is_placed = vec![false; at.len()];
    for vertex in order {
        let together = if is_placed[vertex] { continue } else { graph.moving_with(vertex) };
        let origins = together.iter().map(|&(member, offset)| at[member].to_vec2() - offset);
        let wanted = (origins.sum::<Vec2>() / together.len() as f64).to_point();
        let home = (wanted.to_vec2() / step).round();
        let is_free = |&point: &Point| {
            together.iter().all(|&(member, offset)| cells(member, point + offset).all(|cell| !taken.contains(&cell)))
        };
        let nearest_at = |radius: i64| {
            let side = (-radius..=radius).map(move |offset| Point::new(radius as f64, offset as f64));
            let ring = side.flat_map(|point| [0, FLIP_X, SWAP_AXES, SWAP_AXES | FLIP_X].map(|way| reflect(point, way)));
            let points = ring.map(|offset| ((home + offset.to_vec2()) * step).to_point());
            points.filter(is_free).min_by(|a, b| a.distance_squared(wanted).total_cmp(&b.distance_squared(wanted)))
        };
        let place = graph.vertices[vertex].fixed.or_else(|| (0..).find_map(nearest_at)).unwrap_or(wanted);
        for (member, offset) in together {
            (at[member], is_placed[member]) = (place + offset, true);
            taken.extend(cells(member, at[member]));
        }
    }
    at
}

/// Scales a placement until its two closest vertices are far enough apart, but by no more than `most`.
/// Gives whether that was enough.
pub fn spread(graph: &SimpleGraph, at: &mut [Point], most: f64) -> bool {
    let pairs = (0..at.len()).flat_map(|a| (0..a).map(move |b| (a, b)));
    let closest = pairs.map(|(a, b)| graph.separation(a, b, at[a] - at[b])).fold(f64::INFINITY, f64::min);
    let needed = (SLACK / TIGHT_GAP / closest).max(f64::MIN_POSITIVE);
    at.iter_mut().for_each(|point| *point = (point.to_vec2() * needed.min(most)).to_point());
    needed <= most
}
