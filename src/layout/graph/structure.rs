//! The forms that an author would give the parts of an automaton: a chain in a row with its back edges nested above
//! it, a ladder on two rails, a cycle as a regular polygon, and a dead state aside. Each is drawn, and taken if it costs
//! no crossing and is as legible as the drawing that ignores it.

use petgraph::algo::kosaraju_scc;
use petgraph::graph::DiGraph;

use super::planarise::Planarisation;
use super::router::Region;
use super::simple::SimpleGraph;
use super::{Candidate, Edge, MOST_CROWDING, Mark, Planarisations, Problem, fit, lattice, polygons, update};
use crate::hints::{Group, regular_polygon};

/// A larger ring is mostly empty, and a folded chain reads better. A square is regular on the lattice as it is.
pub const RING_SIZES: std::ops::RangeInclusive<usize> = 5..=12;
/// The bends of back edges, from the innermost out. Their tips stay 20° apart.
const NESTED_BENDS: [f64; 4] = [45.0, 65.0, 85.0, 105.0];
/// In larger automata no one part decides the look. Past half as many, the edges to a dead state find no way round.
const MOST_STATES: usize = 24;

/// Whether a drawing in a natural form can stand in for `rival`.
pub fn is_as_legible(problem: &Problem, own: &Candidate, rival: &Candidate) -> bool {
    let kept_size = |candidate: &Candidate| fit(candidate.audit.bounds.size(), problem.page);
    own.audit.collisions.is_empty()
        && own.audit.crossings <= rival.audit.crossings
        && own.audit.starts_first
        && !own.audit.is_walled_in
        && own.audit.crowding <= rival.audit.crowding.max(MOST_CROWDING * problem.edges.len() as f64)
        && kept_size(own) >= kept_size(rival)
}

/// The automaton in the first natural form that it has and that is as legible as `rival`. The last is `aside`, its
/// drawing with a dead state aside.
pub fn draw(
    problem: &Problem,
    graph: &SimpleGraph,
    plans: &[Planarisation],
    rival: &Candidate,
    aside: Option<Candidate>,
) -> Option<Candidate> {
    draw_rigid(problem, graph, plans, rival).or(aside.filter(|aside| is_as_legible(problem, aside, rival)))
}

/// The same, of the forms that the lattice draws as rigid groups.
fn draw_rigid(problem: &Problem, graph: &SimpleGraph, plans: &[Planarisation], rival: &Candidate) -> Option<Candidate> {
    if let Some(regular) = polygons::draw(problem, graph, rival) {
        return Some(regular.traced(problem, "regular polygons"));
    }
    let forms: [(&str, Form); 3] =
        [("a chain with nested back edges", chain), ("a ladder", ladder), ("cycles as polygons", rings)];
    let drawn = |(name, form): (&str, Form)| {
        let shaped = form(problem, graph)?;
        let placement = lattice::draw(&shaped, &SimpleGraph::new(&shaped), plans).placement;
        Some(Candidate::new(problem, placement).traced(problem, name))
    };
    let tried = forms.into_iter().filter(|_| graph.len() <= MOST_STATES);
    tried.filter_map(drawn).find(|own| is_as_legible(problem, own, rival))
}

/// Gives the problem with the groups and bends of one form, if the automaton has that form.
type Form = fn(&Problem, &SimpleGraph) -> Option<Problem>;

fn rigid(graph: &SimpleGraph, places: impl Iterator<Item = (usize, f64, f64)>) -> Vec<Group> {
    let member = |(state, along, across)| (state, <(f64, f64)>::from(graph.along_flow(along, across)).into());
    vec![Group { members: places.map(member).collect(), is_ring: false }]
}

/// If each state leads to the next, and at least two other edges lead back over states without crossing each other.
fn chain(problem: &Problem, graph: &SimpleGraph) -> Option<Problem> {
    let span = |edge: &Edge| (graph.depth[edge.to], graph.depth[edge.from]);
    let is_long = |edge: &Edge| graph.depth[edge.from].abs_diff(graph.depth[edge.to]) > 1;
    let mut arcs: Vec<usize> = (0..problem.edges.len()).filter(|&edge| is_long(&problem.edges[edge])).collect();
    let is_chain = graph.order.iter().enumerate().all(|(rank, &state)| graph.depth[state] == rank);
    if !is_chain || arcs.len() < 2 || (graph.len() - 1) as f64 > graph.max_span && graph.flow.y == 0.0 {
        return None;
    }
    arcs.sort_by_key(|&edge| span(&problem.edges[edge]).1.abs_diff(span(&problem.edges[edge]).0));
    let (mut shaped, mut placed) = (problem.clone(), Vec::<(usize, usize, usize)>::new());
    for edge in arcs {
        let (first, last) = span(&problem.edges[edge]);
        let overlapping = || placed.iter().filter(|&&(start, end, _)| start < last && first < end);
        if first > last
            || problem.edges[edge].has_given_course()
            || overlapping().any(|&(start, end, _)| start < first || end > last)
        {
            return None;
        }
        let level = overlapping().map(|&(.., level)| level + 1).max().unwrap_or(0);
        // Above a row, and to the right of a column.
        shaped.edges[edge].hints.bend = Some(-NESTED_BENDS.get(level)? * (graph.flow.x + graph.flow.y));
        placed.push((first, last, level));
    }
    shaped.groups = rigid(graph, graph.order.iter().map(|&state| (state, graph.depth[state] as f64, 0.0)));
    Some(shaped)
}

/// The states of a set in the order of the path that they induce, if they do. It starts at the end with the least key.
fn induced_path(graph: &SimpleGraph, is_in: &[bool], key: impl Fn(usize) -> Option<usize>) -> Option<Vec<usize>> {
    let neighbours = |state: usize| graph.neighbours[state].iter().copied().filter(|&other| is_in[other]);
    let members = || (0..graph.len()).filter(|&state| is_in[state]);
    let mut path = vec![members().find(|&state| neighbours(state).count() == 1)?];
    while let Some(next) = neighbours(path[path.len() - 1]).find(|next| !path.contains(next)) {
        path.push(next);
    }
    let keys: Vec<usize> = path.iter().filter_map(|&state| key(state)).collect();
    if keys.first() > keys.last() {
        path.reverse();
    }
    let degrees: usize = members().map(|state| neighbours(state).count()).sum();
    (path.len() == members().count() && degrees == 2 * (path.len() - 1)).then_some(path)
}

/// If the states make two paths, of which one starts at the initial state, with three or more rungs between them that
/// join the states opposite each other.
fn ladder(problem: &Problem, graph: &SimpleGraph) -> Option<Problem> {
    if !graph.strays.is_empty()
        || graph.neighbours.iter().any(|around| around.len() > 3)
        || graph.edges.len() < graph.len() + 1
    {
        return None;
    }
    // Every induced path from the initial state is tried as the upper rail. No state has more than three neighbours,
    // so there are few.
    let mut waiting = vec![vec![graph.order[0]]];
    while let Some(upper) = waiting.pop() {
        let is_lower: Vec<bool> = (0..graph.len()).map(|state| !upper.contains(&state)).collect();
        let rung = |state: usize| upper.iter().position(|other| graph.neighbours[state].contains(other));
        if let Some(lower) = induced_path(graph, &is_lower, rung) {
            let shifts: Vec<f64> = lower
                .iter()
                .enumerate()
                .filter_map(|(place, &state)| Some(rung(state)? as f64 - place as f64))
                .collect();
            if shifts.len() == graph.edges.len() + 2 - graph.len() && shifts.iter().all(|&shift| shift == shifts[0]) {
                let rail = |states: Vec<usize>, shift: f64, across: f64| {
                    states.into_iter().enumerate().map(move |(place, state)| (state, place as f64 + shift, across))
                };
                return Some(Problem {
                    groups: rigid(graph, rail(upper, 0.0, 0.0).chain(rail(lower, shifts[0], 1.0))),
                    ..problem.clone()
                });
            }
        }
        let is_next = |&&next: &&usize| {
            is_lower[next] && graph.neighbours[next].iter().filter(|&&other| !is_lower[other]).count() == 1
        };
        waiting.extend(
            graph.neighbours[upper[upper.len() - 1]].iter().filter(is_next).map(|&next| [&upper[..], &[next]].concat()),
        );
    }
    None
}

/// The states of a set in the order of the cycle that they induce, if they do.
fn induced_cycle(graph: &SimpleGraph, states: &[usize]) -> Option<Vec<usize>> {
    let neighbours = |state: usize| graph.neighbours[state].iter().copied().filter(|other| states.contains(other));
    let mut cycle = vec![states.iter().copied().min_by_key(|&state| graph.depth[state])?];
    while let Some(next) = neighbours(cycle[cycle.len() - 1]).find(|next| !cycle.contains(next)) {
        cycle.push(next);
    }
    (cycle.len() == states.len() && states.iter().all(|&state| neighbours(state).count() == 2)).then_some(cycle)
}

/// If some strong components or blocks are plain cycles.
fn rings(problem: &Problem, graph: &SimpleGraph) -> Option<Problem> {
    let directed = DiGraph::<(), ()>::from_edges(problem.edges.iter().map(|edge| (edge.from as u32, edge.to as u32)));
    let components =
        kosaraju_scc(&directed).into_iter().map(|nodes| nodes.into_iter().map(|node| node.index()).collect());
    let (mut groups, mut is_taken) = (Vec::new(), vec![false; graph.len()]);
    for states in components
        .chain(polygons::cycles_that_are_blocks(graph))
        .filter(|states: &Vec<usize>| RING_SIZES.contains(&states.len()))
    {
        if let Some(cycle) = induced_cycle(graph, &states).filter(|cycle| cycle.iter().all(|&state| !is_taken[state])) {
            cycle.iter().for_each(|&state| is_taken[state] = true);
            groups
                .push(Group { members: cycle.into_iter().zip(regular_polygon(states.len())).collect(), is_ring: true });
        }
    }
    (!groups.is_empty()).then(|| Problem { groups, ..problem.clone() })
}

/// A state that no edge leaves, and that is reached from half of the others, and from three at least.
pub fn dead_state(problem: &Problem, graph: &SimpleGraph) -> Option<usize> {
    let is_dead = |&state: &usize| {
        let is_sink = problem.edges.iter().all(|edge| edge.from != state || edge.is_loop());
        is_sink && !problem.states[state].is_initial && graph.vertices[state].edges.len() >= (graph.len() / 2).max(3)
    };
    (0..graph.len()).find(is_dead).filter(|_| graph.len() <= MOST_STATES / 2)
}

/// The rest is drawn without it, and it is added outside.
pub fn with_state_aside(problem: &Problem, dead: usize) -> Option<Candidate> {
    let states: Vec<usize> = (0..problem.states.len()).filter(|&state| state != dead).collect();
    let edges: Vec<usize> = (0..problem.edges.len()).filter(|&edge| problem.edges[edge].to != dead).collect();
    let renumbered = |state: usize| state - usize::from(state > dead);
    let edge = |edge: &Edge| Edge { from: renumbered(edge.from), to: renumbered(edge.to), ..edge.clone() };
    let marks = problem.marks.iter().filter(|mark| mark.state != dead);
    let rest = Problem {
        states: states.iter().map(|&state| problem.states[state]).collect(),
        edges: edges.iter().map(|&index| edge(&problem.edges[index])).collect(),
        marks: marks.map(|mark| Mark { state: renumbered(mark.state), ..*mark }).collect(),
        ..problem.clone()
    };
    let (rest_graph, planarisations) = (SimpleGraph::new(&rest), Planarisations::default());
    let plans = planarisations.of(&rest, &rest_graph);
    let plain = Candidate::new(&rest, lattice::draw(&rest, &rest_graph, plans).placement);
    let best = Some(draw_rigid(&rest, &rest_graph, plans, &plain).unwrap_or(plain)).filter(Candidate::is_clean)?;
    let mut whole = problem.clone();
    whole.save(&best.placement, &states, &edges);
    // Loops and marks choose again, since they stand just where the new edges would leave.
    whole.edges.iter_mut().filter(|edge| edge.is_loop()).for_each(|edge| edge.hints = edge.hints.without_saved());
    whole.marks.clone_from(&problem.marks);
    Some(update::complete(&whole, Region::Aside).traced(problem, "a dead state aside"))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::layout::graph::problem::tests::problem;

    fn shaped(form: Form, states: usize, edges: &[[usize; 2]]) -> Option<Problem> {
        let problem = problem(states, edges);
        form(&problem, &SimpleGraph::new(&problem))
    }

    #[test]
    fn back_edges_are_nested_unless_they_would_cross() {
        let nested = shaped(chain, 4, &[[0, 1], [1, 2], [2, 3], [3, 0], [2, 0]]).unwrap();
        assert_eq!([3, 4].map(|edge| nested.edges[edge].hints.bend), [Some(-65.0), Some(-45.0)]);
        assert!(shaped(chain, 4, &[[0, 1], [1, 2], [2, 3], [3, 1], [2, 0]]).is_none());
    }

    #[test]
    fn a_ladder_has_its_rungs_upright() {
        let edges = [[0, 1], [1, 2], [2, 3], [6, 5], [5, 4], [1, 4], [2, 5], [3, 6]];
        let places = shaped(ladder, 7, &edges).unwrap().groups.remove(0).members;
        assert_eq!(places[4..], [(4, [1.0, 1.0]), (5, [2.0, 1.0]), (6, [3.0, 1.0])]);
        assert!(shaped(ladder, 4, &[[0, 1], [1, 2], [2, 3], [3, 0], [0, 2], [1, 3]]).is_none());
    }

    #[test]
    fn a_strong_component_is_a_ring_unless_it_has_a_chord() {
        let mut edges = vec![[0, 1], [0, 2], [1, 2], [2, 3], [3, 4], [4, 5], [5, 1]];
        assert_eq!(shaped(rings, 6, &edges).unwrap().groups[0].members.len(), 5);
        edges.push([2, 4]);
        assert!(shaped(rings, 6, &edges).is_none());
    }
}
