//! Takes needless crossings out of a draft. Two edges that meet twice, at a state and a crossing or at two crossings,
//! can trade the stretches in between, and then they cross at neither end.

use crate::layout::graph::drawing::{Drawing, DrawnEdge, Form};
use kurbo::Point;

/// How far from a crossing, in points at most, the two new corners are cut, so that the edges part.
const PARTING: f64 = 1.0;

/// Where two edges meet: on each, the number of the segment and the share of it.
#[derive(Clone, Copy)]
struct Meeting {
    other: usize,
    places: [f64; 2],
}

/// The corners of a line strictly between two places, in that order, with the places themselves a little inside.
fn between(line: &[Point], from: f64, to: f64) -> Vec<Point> {
    let last = (line.len() - 1) as f64;
    let (low, high) = (from.min(to), from.max(to));
    let inside = |place: f64, towards: f64| {
        let index = (place as usize).min(line.len() - 2);
        let limit = towards.clamp(index as f64, index as f64 + 1.0);
        let share = (PARTING / line[index].distance(line[index + 1]).max(1e-9)).min((limit - place).abs() / 3.0);
        let point = line[index].lerp(line[index + 1], place + share.copysign(towards - place) - index as f64);
        // The ends of a line are its states, and no corners.
        (place > 0.0 && place < last).then_some(point)
    };
    let corners = (1..line.len() - 1).filter(|&at| at as f64 > low && (at as f64) < high).map(|at| line[at]);
    let mut points: Vec<Point> = inside(low, high).into_iter().chain(corners).chain(inside(high, low)).collect();
    if from > to {
        points.reverse();
    }
    points
}

/// The waypoints of `own` with its stretch between two meetings replaced by the other's. `side` is its place in them.
fn traded(own: &DrawnEdge, other: &DrawnEdge, side: usize, meetings: [Meeting; 2]) -> Vec<Point> {
    let [first, second] = meetings.map(|meeting| meeting.places);
    let (start, end) = if first[side] < second[side] { (first, second) } else { (second, first) };
    let middle = between(&other.line, start[1 - side], end[1 - side]);
    [between(&own.line, 0.0, start[side]), middle, between(&own.line, end[side], own.segments.len() as f64)].concat()
}

fn crossings_of(drawing: &Drawing, edge: &DrawnEdge) -> Vec<Meeting> {
    let mut meetings = Vec::new();
    drawing.visit_crossings(edge, &edge.segments, |own, other| {
        let share = own.share_at_crossing(other);
        let its_share = other.nearest(own.start + own.along * share).share;
        meetings.push(Meeting {
            other: other.line(),
            places: [own.index() as f64 + share, other.index() as f64 + its_share],
        });
    });
    meetings
}

/// Two meetings of an edge with another that have no third between them on either.
fn lens(edge: &DrawnEdge, other: &DrawnEdge, crossings: &[Meeting]) -> Option<[Meeting; 2]> {
    let place_of = |edge: &DrawnEdge, state: usize| {
        Some((edge.ends.iter().position(|&end| end == state)? * edge.segments.len()) as f64)
    };
    let at_state =
        |state: usize| Some(Meeting { other: other.index, places: [place_of(edge, state)?, place_of(other, state)?] });
    let crossings = crossings.iter().copied().filter(|meeting| meeting.other == other.index);
    let mut meetings: Vec<Meeting> = crossings.chain(edge.ends.into_iter().filter_map(at_state)).collect();
    meetings.sort_by(|a, b| a.places[0].total_cmp(&b.places[0]));
    let is_empty = |pair: &[Meeting; 2]| {
        meetings
            .iter()
            .all(|meeting| (meeting.places[1] - pair[0].places[1]) * (meeting.places[1] - pair[1].places[1]) >= 0.0)
    };
    meetings.windows(2).map(|pair| [pair[0], pair[1]]).find(is_empty)
}

/// Changes each edge at most once.
pub fn uncross(drawing: &mut Drawing) {
    drawing.index();
    let crossings: Vec<Vec<Meeting>> = drawing.edges.iter().map(|edge| crossings_of(drawing, edge)).collect();
    let mut is_changed = vec![false; drawing.edges.len()];
    for (index, other) in
        (0..drawing.edges.len()).flat_map(|index| crossings[index].iter().map(move |meeting| (index, meeting.other)))
    {
        let edges = [&drawing.edges[index], &drawing.edges[other]];
        let Some(meetings) =
            lens(edges[0], edges[1], &crossings[index]).filter(|_| !is_changed[index] && !is_changed[other])
        else {
            continue;
        };
        // What crosses each stretch will cross the other edge, which matters if only one of them is a pair.
        let [own_load, its_load] = [0, 1].map(|side| {
            let [from, to] = meetings.map(|meeting| meeting.places[side]);
            let inside = crossings[edges[side].index]
                .iter()
                .filter(|meeting| (meeting.places[0] - from) * (meeting.places[0] - to) < -1e-9);
            inside.map(|meeting| drawing.edges[meeting.other].weight).sum::<f64>()
        });
        if (edges[0].weight - edges[1].weight) * (its_load - own_load) < edges[0].weight * edges[1].weight {
            let [own, its] = [0, 1].map(|side| Form::Polyline(traded(edges[side], edges[1 - side], side, meetings)));
            (drawing.edges[index].form, drawing.edges[other].form) = (own, its);
            (is_changed[index], is_changed[other]) = (true, true);
        }
    }
    drawing.trace_all();
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::layout::graph::problem::tests::problem;

    #[test]
    fn crossings_at_a_shared_state_and_double_ones_go_and_others_stay() {
        let problem = problem(7, &[]);
        let centers = [(0, 0), (200, 50), (200, -50), (-50, 200), (250, 200), (100, 100), (100, 300)];
        let point = |(x, y): (i32, i32)| Point::new(x.into(), y.into());
        let edges = [
            ([0, 1], vec![(80, -40)]),
            ([2, 0], vec![(80, 40)]),
            ([3, 4], vec![(60, 201)]),
            ([5, 6], vec![(70, 230), (130, 170)]),
        ];
        let edges = edges.into_iter().enumerate().map(|(index, (ends, waypoints))| {
            DrawnEdge::new(index, ends, Form::Polyline(waypoints.into_iter().map(point).collect()))
        });
        let mut drawing = Drawing::new(&problem, &centers.map(point), edges.collect());
        let counts = |drawing: &mut Drawing| {
            drawing.trace_all();
            drawing.index();
            drawing.edges.iter().map(|edge| drawing.crossed_by(edge).len()).collect::<Vec<_>>()
        };
        assert_eq!(counts(&mut drawing), [1, 1, 3, 3]);
        uncross(&mut drawing);
        assert_eq!(counts(&mut drawing), [0, 0, 1, 1]);
    }
}
