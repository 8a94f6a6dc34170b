//! Draws a cactus, whose blocks are single edges and simple cycles, as a tree of regular polygons. No lattice holds a
//! regular triangle or pentagon, so the lattice search cannot find these drawings.

use kurbo::{Affine, Point, Rect, Vec2};

use super::simple::SimpleGraph;
use super::structure::{RING_SIZES, is_as_legible};
use super::{Candidate, Problem, lattice};
use crate::layout::geometry::{bounds_of, direction, rotation, unit};
use crate::style::CM;

/// The sides that are tried in turn, in steps. A polygon's inside may need more room for labels than a lattice cell has.
const SIDES: [f64; 3] = [1.0, 1.2, 1.45];

/// A branch runs the way that the drawing reads if its corner faces within 63° of that, whose cosine this is. From a
/// corner further round it would graze the next corner.
const LEAST_LEAN: f64 = 0.45;

/// The blocks that hang from each state, as seen from the root.
struct Cactus {
    root: usize,
    /// The states that a single edge leads to.
    children: Vec<Vec<usize>>,
    /// The other corners of each cycle, in order.
    cycles: Vec<Vec<Vec<usize>>>,
}

/// States and their places, where a side is 1 long.
type Places = Vec<(usize, Point)>;

/// The parent of each state in the breadth-first tree.
fn parents(graph: &SimpleGraph) -> Vec<Option<usize>> {
    let mut parents = vec![None; graph.len()];
    for edge in graph.edges.iter().filter(|edge| edge.progress != 0.0) {
        let [parent, child] = if edge.progress > 0.0 { edge.ends } else { [edge.ends[1], edge.ends[0]] };
        parents[child] = Some(parent);
    }
    parents
}

/// Each edge outside the tree closes a cycle, which is a block if no other shares an edge with it. Each starts at its
/// state that is nearest to the root.
pub fn cycles_that_are_blocks(graph: &SimpleGraph) -> Vec<Vec<usize>> {
    let parents = parents(graph);
    let cycle = |mut ends: [usize; 2]| {
        let mut arms = [Vec::new(), Vec::new()];
        while ends[0] != ends[1] {
            let deeper = usize::from(graph.depth[ends[1]] > graph.depth[ends[0]]);
            arms[deeper].push(ends[deeper]);
            ends[deeper] = parents[ends[deeper]]?;
        }
        Some(ends[..1].iter().chain(arms[0].iter().rev()).chain(&arms[1]).copied().collect::<Vec<usize>>())
    };
    let mut cycles: Vec<_> =
        graph.edges.iter().filter(|edge| edge.progress == 0.0).filter_map(|edge| cycle(edge.ends)).collect();
    // An edge of the tree goes by its lower end.
    let mut uses = vec![0; graph.len()];
    cycles.iter().flat_map(|cycle| &cycle[1..]).for_each(|&state| uses[state] += 1);
    cycles.retain(|cycle| cycle[1..].iter().all(|&state| uses[state] == 1));
    cycles
}

impl Cactus {
    fn of(graph: &SimpleGraph) -> Option<Self> {
        let (count, cycles, mut parents) = (graph.len(), cycles_that_are_blocks(graph), parents(graph));
        if !graph.strays.is_empty() || count + cycles.len() != graph.edges.len() + 1 {
            return None;
        }
        let mut cactus =
            Self { root: graph.order[0], children: vec![Vec::new(); count], cycles: vec![Vec::new(); count] };
        for cycle in cycles {
            cycle[1..].iter().for_each(|&corner| parents[corner] = None);
            cactus.cycles[cycle[0]].push(cycle[1..].to_vec());
        }
        for &state in &graph.order {
            parents[state].into_iter().for_each(|parent| cactus.children[parent].push(state));
        }
        Some(cactus)
    }

    /// A state at the origin, with all that hangs from it to its right. Several branches spread over a half turn.
    fn place(&self, state: usize) -> Places {
        let mut branches: Vec<Places> = self.cycles[state].iter().map(|corners| self.polygon(corners)).collect();
        if !self.children[state].is_empty() {
            branches.insert(branches.len() / 2, self.side_by_side(&self.children[state]));
        }
        let count = branches.len() as f64;
        let turned = branches.into_iter().enumerate().flat_map(|(index, branch)| {
            let degrees = if count > 1.0 { 90.0 - 180.0 * index as f64 / (count - 1.0) } else { 0.0 };
            moved(branch, rotation(unit(degrees)))
        });
        turned.chain([(state, Point::ZERO)]).collect()
    }

    /// A regular polygon whose first corner is the origin. What hangs from a corner points away from its centre.
    fn polygon(&self, corners: &[usize]) -> Places {
        let angle = 360.0 / (corners.len() + 1) as f64;
        let radius = 0.5 / unit(angle / 2.0).y.abs();
        let at_corner = |(index, &corner): (usize, &usize)| {
            let outwards = unit(180.0 - angle * (index + 1) as f64);
            let axis =
                if outwards.x.abs() > LEAST_LEAN { Vec2::new(outwards.x, 0.0) } else { Vec2::new(0.0, outwards.y) };
            let place = Affine::translate(Vec2::new(radius, 0.0) + outwards * radius);
            moved(self.place(corner), place * rotation(direction(axis)))
        };
        corners.iter().enumerate().flat_map(at_corner).collect()
    }

    /// The subtrees of these states, a step to the right of the origin and a step apart.
    fn side_by_side(&self, states: &[usize]) -> Places {
        let (mut places, mut levels, mut top) = (Vec::new(), Vec::new(), 0.0);
        for &state in states {
            let own = self.place(state);
            let Rect { x0, y0, y1, .. } = bounds_of(own.iter().map(|&(_, point)| point));
            levels.push(top - y0);
            places.extend(moved(own, Affine::translate((1.0 - x0, top - y0))));
            top += y1 - y0 + 1.0;
        }
        let median = (levels[levels.len() / 2] + levels[(levels.len() - 1) / 2]) / 2.0;
        moved(places, Affine::translate((0.0, -median))).collect()
    }
}

fn moved(places: Places, map: Affine) -> impl Iterator<Item = (usize, Point)> {
    places.into_iter().map(move |(state, point)| (state, map * point))
}

/// A drawing of regular polygons, if the automaton is such a cactus and they are as legible as in `rival`.
pub fn draw(problem: &Problem, graph: &SimpleGraph, rival: &Candidate) -> Option<Candidate> {
    let cactus = Some(graph).filter(|graph| graph.is_small()).and_then(Cactus::of)?;
    let sizes: Vec<usize> = cactus.cycles.iter().flatten().map(|corners| corners.len() + 1).collect();
    // A square is regular on the lattice, and the textbook form of one triangle is a row with an arc back.
    let is_off_lattice = sizes.iter().any(|&size| size > 4) || sizes.iter().filter(|&&size| size == 3).count() > 1;
    if !is_off_lattice || sizes.iter().any(|&size| size > *RING_SIZES.end()) {
        return None;
    }
    let places = cactus.place(cactus.root);
    // Branches that grow into each other stay so at any size.
    if (0..places.len()).any(|one| places[..one].iter().any(|(_, other)| other.distance(places[one].1) < 0.5)) {
        return None;
    }
    let flows = if graph.has_direction { vec![graph.flow] } else { vec![graph.flow, graph.flow.turn_90()] };
    let drawn = |(side, flow): (f64, Vec2)| {
        let mut pinned = problem.clone();
        let to_centimetres = Affine::FLIP_Y * Affine::scale(side * graph.pitch.x.max(graph.pitch.y) / CM);
        for (state, point) in moved(places.clone(), to_centimetres * rotation(flow)) {
            pinned.states[state].pin = Some([point.x, point.y].map(|coordinate| (coordinate * 100.0).round() / 100.0));
        }
        Candidate::new(problem, lattice::draw(&pinned, &SimpleGraph::new(&pinned), &[]).placement)
    };
    let is_legible = |own: &Candidate| own.is_clean() && is_as_legible(problem, own, rival);
    SIDES.into_iter().flat_map(|side| flows.iter().map(move |&flow| (side, flow))).map(drawn).find(is_legible)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::layout::graph::problem::tests::problem;

    #[test]
    fn cycles_that_share_a_edge_are_no_cactus() {
        let cactus = |edges: &[[usize; 2]]| Cactus::of(&SimpleGraph::new(&problem(5, edges)));
        assert!(cactus(&[[0, 1], [1, 2], [2, 0], [2, 3], [3, 0], [3, 4]]).is_none());
        assert!(cactus(&[[0, 1], [1, 2], [2, 0], [3, 4]]).is_none());
        let bow_tie = cactus(&[[0, 1], [1, 2], [2, 0], [2, 3], [3, 4], [4, 2]]).unwrap();
        assert_eq!(bow_tie.cycles.iter().map(Vec::len).collect::<Vec<_>>(), [1, 0, 1, 0, 0]);
    }

    #[test]
    fn every_side_is_one_step_long() {
        let edges = [[0, 1], [1, 2], [2, 3], [3, 4], [4, 5], [5, 1], [3, 6], [6, 7], [7, 3], [4, 8]];
        let cactus = Cactus::of(&SimpleGraph::new(&problem(9, &edges))).unwrap();
        let mut places = cactus.place(0);
        places.sort_by_key(|&(state, _)| state);
        assert!(edges.iter().all(|&[from, to]| (places[from].1.distance(places[to].1) - 1.0).abs() < 1e-9));
    }
}
