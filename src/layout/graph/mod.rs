//! The layout engine for automata. It sees sizes and hints, and gives positions and routes. Two methods compete on the
//! score of `audit`: `lattice` for sparse automata and `forces` for dense ones. Both route a `Drawing` with `router`,
//! and keep the distances of `clearance`. docs/layout.md tells more.

mod audit;
mod clearance;
mod detour;
mod drawing;
mod entry;
mod forces;
mod frames;
mod grid;
mod lattice;
mod mesh;
mod parallel;
mod planarise;
mod polygons;
mod problem;
mod random;
mod released_exits;
mod router;
mod sides;
mod simple;
mod solid;
mod stress;
mod structure;
mod tidy;
mod trace;
mod update;

use std::cell::{LazyCell, OnceCell};

use kurbo::{Rect, Vec2};

use crate::hints::{Change, Method};
use crate::layout::curve::Course;
use audit::Audit;
pub use audit::fit;
pub use frames::FrameBox;
use planarise::{Planarisation, Planariser};
pub use problem::*;
use router::Region;
use simple::SimpleGraph;

/// Up to this size a drawing is repaired and grown until nothing touches. A planar one takes less work for its size.
pub const MOST_REPAIRED_STATES: usize = 200;
pub const MOST_REPAIRED_EDGES: usize = 1_000;
const MOST_PLANAR_STATES: usize = 1_000;
/// Past 450 edges or 1,500 crossings, planarising takes longer than all the rest and no reader gains.
const MOST_PLANNED_EDGES: usize = 450;
const MOST_PLANNED_CROSSINGS: usize = 1_500;
/// No reader follows an edge among more crossings than this.
const TANGLED: usize = 600;
/// The lattice search is not tried if the best planarisation has over 2 crossings. It takes longest there, and does not win.
const MOST_LATTICE_CROSSINGS: usize = 2;
/// Nor is it tried with more than 2.6 edges for each of more than 5 states, where their labels and loops find no room.
const MOST_LATTICE_DEGREE: f64 = 2.6;
/// A lattice drawing with more crowding than this for each edge may be bettered.
const MOST_CROWDING: f64 = 0.12;
/// A drawing whose edges are together longer than this, in points, is not searched for collisions.
const LONGEST_AUDITED: f64 = 1.5e6;
/// A planar graph has fewer than three edges for each state.
const MOST_AUDITED_EDGES: usize = 3 * MOST_PLANAR_STATES;

#[derive(Clone, Debug)]
pub struct Solution {
    pub placement: Placement,
    pub bounds: Rect,
    /// The distance between the columns and between the rows of the lattice.
    pub pitch: Vec2,
    /// The pairs of elements that touch; `None` if the drawing is too large to tell.
    pub collisions: Option<Vec<[Element; 2]>>,
    /// Whether the chosen method could not be used, and another stood in.
    pub fell_back: bool,
    /// Whether it stopped growing with collisions left, because it could never be read.
    pub is_too_dense: bool,
    pub frames: Vec<FrameBox>,
}

/// A finished drawing with its score.
#[derive(Clone)]
struct Candidate {
    placement: Placement,
    audit: Audit,
}

impl Candidate {
    fn new(problem: &Problem, placement: Placement) -> Self {
        Self { audit: audit::audit(problem, &placement), placement }
    }

    /// Logs its score after this stage.
    fn traced(self, problem: &Problem, stage: &str) -> Self {
        trace::score(problem, stage, &self.audit);
        self
    }

    fn is_too_dense(&self, problem: &Problem) -> bool {
        /// Forces pull a drawing in a little after it has been sized.
        const NEARLY: f64 = 0.9;
        !self.audit.collisions.is_empty()
            && self.audit.crossings > TANGLED
            && self.audit.bounds.size().max_side() > NEARLY * problem.longest_readable_side()
    }

    fn is_clean(&self) -> bool {
        self.audit.collisions.is_empty() && self.audit.crossings == 0
    }

    /// On a tie, this one.
    fn or_better(self, other: Self) -> Self {
        if other.audit.score < self.audit.score { other } else { self }
    }
}

/// About the least area that a drawing takes, without making one. The factors are fitted to the tightest drawings of
/// Walnut's automata, so a problem whose estimate exceeds the page is not worth trying to fit.
pub fn least_area(problem: &Problem) -> f64 {
    const PER_LABEL: f64 = 2.8;
    const LABEL_MARGIN: f64 = 6.0;
    /// Each edge beyond 1.6 for each state is long or crosses others, and takes about the room of a state.
    const SHORT_EDGES_PER_STATE: f64 = 1.6;
    let labels: f64 =
        problem.edges.iter().map(|edge| (edge.label.width + LABEL_MARGIN) * (edge.label.height + LABEL_MARGIN)).sum();
    let (states, edges) = (problem.states.len() as f64, SimpleGraph::new(problem).edges.len() as f64);
    let cell = (problem.mean_state_size() + problem.gap()).powi(2);
    PER_LABEL * labels + cell * (states + (edges - SHORT_EDGES_PER_STATE * states).max(0.0))
}

/// A solution after some changes, with as little else moved as can be.
pub fn change(problem: &Problem, before: &Solution, changes: &[Change]) -> Solution {
    let tidied = |drawing: Candidate, change: &Change| match change {
        Change::Tidy(states) => tidy::tidy(problem, drawing, states),
        _ => drawing,
    };
    let changed = changes.iter().fold(update::change(problem, &before.placement, changes), tidied);
    let Candidate { placement, audit } = changed.traced(problem, "changed");
    let collisions = Some(audit.collisions);
    frames::added(problem, Solution { placement, bounds: audit.bounds, collisions, frames: Vec::new(), ..*before })
}

/// The best planarisations of one automaton, best first. They do not depend on its labels, so all notations share them.
#[derive(Default)]
pub struct Planarisations(OnceCell<Vec<Planarisation>>);

impl Planarisations {
    /// There are none for a graph that is too dense.
    fn of(&self, problem: &Problem, graph: &SimpleGraph) -> &[Planarisation] {
        self.0.get_or_init(|| {
            let planariser = Planariser::of(graph);
            let is_sparse = graph.edges.len() <= MOST_PLANNED_EDGES || planariser.is_planar();
            let mut plans = if is_sparse { planariser.best_plans(problem.hints.seed.unwrap_or(0)) } else { Vec::new() };
            plans.retain(|plan| plan.crossings <= MOST_PLANNED_CROSSINGS);
            match plans.first() {
                Some(best) => trace::step(problem, format_args!("planarisation: crossings {}", best.crossings)),
                None => trace::step(problem, format_args!("too dense to planarise")),
            }
            plans
        })
    }
}

fn fewest_crossings(plans: &[Planarisation]) -> usize {
    plans.first().map_or(usize::MAX, |best| best.crossings)
}

pub fn solve(problem: &Problem, planarisations: &Planarisations) -> Solution {
    if problem.frames.is_empty() {
        solve_unframed(problem, planarisations)
    } else {
        frames::solve(problem, planarisations)
    }
}

fn solve_unframed(problem: &Problem, planarisations: &Planarisations) -> Solution {
    let graph = SimpleGraph::new(problem);
    let finished = |mut best: Candidate, fell_back| {
        if released_exits::applies(problem) {
            released_exits::place(problem, &mut best.placement);
            best = Candidate::new(problem, best.placement);
        }
        let is_too_dense = best.is_too_dense(problem);
        let Candidate { placement, audit } = best.traced(problem, "result");
        let Audit { bounds, collisions, .. } = audit;
        Solution {
            placement,
            bounds,
            pitch: graph.pitch,
            collisions: Some(collisions),
            fell_back,
            is_too_dense,
            frames: Vec::new(),
        }
    };
    let (can_repair, is_auto) = (problem.can_be_repaired(), problem.hints.method.unwrap_or_default() == Method::Auto);
    let pinned = problem.states.iter().filter(|state| state.pin.is_some()).count();
    if problem.hints.is_saved && can_repair && 2 * pinned > graph.len() {
        return finished(update::complete(problem, Region::Anywhere), false);
    }
    let placed = (0..graph.len()).filter(|&vertex| !graph.is_loose(vertex)).count();
    let is_planar = || graph.len() <= MOST_PLANAR_STATES && Planariser::of(&graph).is_planar();
    if is_auto && placed == 0 && (can_repair || is_planar()) {
        return finished(draw_freely(problem, &graph, planarisations.of(problem, &graph)), false);
    }
    let is_mostly_free = can_repair && is_auto && 2 * placed <= graph.len() && !graph.edges.is_empty();
    let is_searched = is_mostly_free || graph.is_small() && graph.vertices.iter().any(|vertex| vertex.fixed.is_none());
    let plans = if is_searched { planarisations.of(problem, &graph) } else { &[] };
    let on_lattice = LazyCell::new(|| {
        let mut outcome = lattice::draw(problem, &graph, plans);
        outcome.placement.follow_waypoints(problem);
        outcome
    });
    // Building a dense drawing around a few placed states takes long, and does not beat pulling a free one to them.
    let pulled = LazyCell::new(|| pull_to_places(problem, &graph, plans, || &on_lattice.placement));
    if is_mostly_free && fewest_crossings(plans) > MOST_LATTICE_CROSSINGS && pulled.audit.collisions.is_empty() {
        return finished(pulled.clone(), false);
    }
    let (mut placement, fell_back) = (on_lattice.placement.clone(), on_lattice.fell_back);
    if can_repair {
        let mut best = Candidate::new(problem, placement).traced(problem, "lattice, with fixed states");
        if is_mostly_free && !best.is_clean() {
            best = best.or_better(pulled.clone());
        }
        return finished(repair_in_place(problem, &graph, best), fell_back);
    }
    trace::step(problem, format_args!("too large to repair: lattice, with detours round states"));
    detour::clear_states(problem, &mut placement);
    if placement.length_of_chords() <= LONGEST_AUDITED && problem.edges.len() <= MOST_AUDITED_EDGES {
        return finished(Candidate::new(problem, placement), fell_back);
    }
    let bounds = placement.bounds(problem);
    Solution {
        bounds,
        placement,
        pitch: graph.pitch,
        collisions: None,
        fell_back,
        is_too_dense: false,
        frames: Vec::new(),
    }
}

/// Nothing is fixed, so every method can be tried.
fn draw_freely(problem: &Problem, graph: &SimpleGraph, plans: &[Planarisation]) -> Candidate {
    let is_dense = graph.len() > 5 && problem.edges.len() as f64 > MOST_LATTICE_DEGREE * graph.len() as f64;
    let fewest = fewest_crossings(plans);
    if fewest > MOST_LATTICE_CROSSINGS {
        return forces::draw(problem, graph, plans);
    }
    let plain = || match is_dense {
        true => forces::draw(problem, graph, plans),
        false => Candidate::new(problem, lattice::draw(problem, graph, plans).placement).traced(problem, "lattice"),
    };
    let (mut best, aside) = match structure::dead_state(problem, graph) {
        Some(dead) => parallel::join(plain, || structure::with_state_aside(problem, dead)),
        None => (plain(), None),
    };
    if let Some(natural) = structure::draw(problem, graph, plans, &best, aside) {
        best = natural;
        if best.audit.crossings <= fewest && fit(best.audit.bounds.size(), problem.page) == 1.0 {
            return best;
        }
    }
    let Audit { collisions, crossings, crowding, bounds, starts_first, is_walled_in, .. } = &best.audit;
    let has_fault =
        !collisions.is_empty() || *crossings > fewest || *crowding > MOST_CROWDING * problem.edges.len() as f64;
    let is_awkward = fit(bounds.size(), problem.page) < 1.0 || !starts_first || *is_walled_in;
    if is_dense || graph.edges.is_empty() || !(has_fault || is_awkward && graph.is_small()) {
        return best;
    }
    best.or_better(forces::draw(problem, graph, plans))
}

/// A free drawing, warped so that the few fixed states are in their places. Groups go where the lattice has put them.
fn pull_to_places<'p>(
    problem: &Problem,
    graph: &SimpleGraph,
    plans: &[Planarisation],
    on_lattice: impl Fn() -> &'p Placement,
) -> Candidate {
    let (free, mut anchored) = (problem.without_places(), problem.clone());
    for &(state, _) in graph.groups.iter().flat_map(|group| &group.members) {
        anchored.states[state].guide =
            Some(simple::divide(on_lattice().bodies[state].center.to_vec2(), graph.pitch).to_point());
    }
    let drawn = draw_freely(&free, &SimpleGraph::new(&free), plans);
    forces::pull_to_pins(problem, &SimpleGraph::new(&anchored), &drawn.placement)
        .traced(problem, "pulled to the fixed states")
}

/// The author's method, pins or a related drawing have placed states, and those keep their places.
fn repair_in_place(problem: &Problem, graph: &SimpleGraph, mut best: Candidate) -> Candidate {
    let has_curved_guide = problem.edges.iter().any(|edge| matches!(edge.guide, Some(Course::Via(_))));
    let has_guide = problem.edges.iter().any(|edge| edge.guide.is_some());
    if has_curved_guide || (has_guide && !best.is_clean()) {
        let mut guided = best.placement.clone();
        guided.follow_guides(problem, graph.pitch);
        best = best.or_better(forces::repair(problem, graph, &guided));
    }
    if best.audit.collisions.is_empty() {
        return best;
    }
    let repaired = forces::repair(problem, graph, &best.placement);
    best.or_better(repaired)
}
