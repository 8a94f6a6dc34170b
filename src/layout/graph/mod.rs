//! The layout engine for automata. It sees sizes and hints, and gives positions and routes. Two methods compete on
//! the score of `audit`: `lattice` for sparse automata and `forces` for dense ones. docs/layout.md tells more.

mod audit;
mod clearance;
mod detour;
mod drawing;
mod entry;
mod forces;
mod grid;
mod lattice;
mod mesh;
mod parallel;
mod planarise;
mod polygons;
mod problem;
mod random;
mod router;
mod sides;
mod simple;
mod solid;
mod stress;
mod trace;
mod update;

use std::cell::LazyCell;

pub use audit::fit;
use kurbo::{Rect, Vec2};
pub use lattice::GUARDED_THREAD;
pub use problem::*;

use crate::hints::{Change, Method};
use crate::layout::curve::Course;
use audit::Audit;
use planarise::{Planarisation, Planariser};
use router::Region;
use simple::SimpleGraph;

/// Up to this size a drawing is mended and grown until nothing touches. A planar one takes less work for its size.
pub const MOST_REPAIRED_STATES: usize = 200;
pub const MOST_REPAIRED_EDGES: usize = 1_000;
const MOST_PLANAR_STATES: usize = 1_000;
/// Past so many edges, or with a plan of more crossings, planning takes longer than all the rest and no reader gains.
const MOST_PLANNED_EDGES: usize = 450;
const MOST_PLANNED_CROSSINGS: usize = 1_500;
/// No reader follows an edge among more crossings than this.
const TANGLED: usize = 600;
/// The lattice search is not tried if the best plan has more crossings. It takes longest there, and does not win.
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
/// Walnut's automata, so a problem whose estimate passes the page is not worth trying to fit.
pub fn least_area(problem: &Problem) -> f64 {
    const PER_LABEL: f64 = 2.8;
    const LABEL_MARGIN: f64 = 6.0;
    /// Each edge beyond so many for a state is long or crosses others, and takes about the room of a state.
    const SHORT_EDGES_PER_STATE: f64 = 1.6;
    let labels: f64 =
        problem.edges.iter().map(|it| (it.label.width + LABEL_MARGIN) * (it.label.height + LABEL_MARGIN)).sum();
    let (states, edges) = (problem.states.len() as f64, SimpleGraph::new(problem).edges.len() as f64);
    let cell = (problem.mean_state_size() + problem.gap()).powi(2);
    PER_LABEL * labels + cell * (states + (edges - SHORT_EDGES_PER_STATE * states).max(0.0))
}

/// A solution after some changes, with as little else moved as can be.
pub fn change(problem: &Problem, before: &Solution, changes: &[Change]) -> Solution {
    let Candidate { placement, audit } = update::change(problem, &before.placement, changes).traced(problem, "changed");
    Solution { placement, bounds: audit.bounds, collisions: Some(audit.collisions), ..*before }
}

pub fn solve(problem: &Problem) -> Solution {
    let graph = SimpleGraph::new(problem);
    let finished = |best: Candidate, fell_back| {
        let is_too_dense = best.is_too_dense(problem);
        let Candidate { placement, audit } = best.traced(problem, "result");
        let Audit { bounds, collisions, .. } = audit;
        Solution { placement, bounds, pitch: graph.pitch, collisions: Some(collisions), fell_back, is_too_dense }
    };
    let can_mend = problem.can_be_repaired();
    let pinned = problem.states.iter().filter(|state| state.pin.is_some()).count();
    if problem.hints.is_saved && can_mend && 2 * pinned > graph.len() {
        return finished(update::complete(problem, Region::Anywhere), false);
    }
    let is_auto = problem.hints.method.unwrap_or_default() == Method::Auto;
    if is_auto && graph.vertices.iter().all(|vertex| vertex.fixed.is_none()) && graph.len() <= MOST_PLANAR_STATES {
        let planariser = Planariser::of(&graph);
        if can_mend || planariser.is_planar() {
            return finished(draw_freely(problem, &graph, &planariser), false);
        }
    }
    let fixed = graph.vertices.iter().filter(|vertex| vertex.fixed.is_some()).count();
    let is_mostly_free = can_mend && is_auto && 2 * fixed <= graph.len() && !graph.edges.is_empty();
    let pulled = LazyCell::new(|| draw_towards_pins(problem, &graph).traced(problem, "pulled to the pins"));
    // Building a dense drawing around a few pins takes long, and does not beat pulling a free one to them.
    if is_mostly_free
        && !Planariser::of(&graph).is_planar()
        && pulled.audit.crossings > MOST_LATTICE_CROSSINGS
        && pulled.audit.collisions.is_empty()
    {
        return finished(pulled.clone(), false);
    }
    let is_searched = graph.is_small() && fixed < graph.len();
    let plans = if is_searched { Planariser::of(&graph).best_plans(0) } else { Vec::new() };
    let lattice::Outcome { mut placement, fell_back } = lattice::draw(problem, &graph, &plans);
    placement.follow_waypoints(problem);
    if can_mend {
        let mut best = Candidate::new(problem, placement).traced(problem, "lattice, with fixed states");
        if is_mostly_free && !best.is_clean() {
            best = best.or_better(pulled.clone());
        }
        return finished(mend_in_place(problem, &graph, best), fell_back);
    }
    trace::step(problem, format_args!("too large to mend: lattice, with detours round states"));
    detour::clear_states(problem, &mut placement);
    if placement.length_of_chords() <= LONGEST_AUDITED && problem.edges.len() <= MOST_AUDITED_EDGES {
        return finished(Candidate::new(problem, placement), fell_back);
    }
    Solution {
        bounds: placement.bounds(problem),
        placement,
        pitch: graph.pitch,
        collisions: None,
        fell_back,
        is_too_dense: false,
    }
}

/// Nothing is fixed, so both methods can be tried. A lattice drawing that cannot be bettered ends the search.
fn draw_freely(problem: &Problem, graph: &SimpleGraph, planariser: &Planariser) -> Candidate {
    let seed = problem.hints.seed.unwrap_or(0);
    let is_planar = planariser.is_planar();
    let find_plans = || -> Vec<Planarisation> {
        let mut plans =
            if is_planar || graph.edges.len() <= MOST_PLANNED_EDGES { planariser.best_plans(seed) } else { Vec::new() };
        plans.retain(|plan| plan.crossings <= MOST_PLANNED_CROSSINGS);
        plans
    };
    let plans = find_plans();
    let fewest = plans.first().map_or(usize::MAX, |best| best.crossings);
    match fewest {
        usize::MAX => trace::step(problem, format_args!("too dense to planarise")),
        _ => trace::step(problem, format_args!("planarisation: crossings {fewest}")),
    }
    let is_dense = graph.len() > 5 && problem.edges.len() as f64 > MOST_LATTICE_DEGREE * graph.len() as f64;
    if fewest > MOST_LATTICE_CROSSINGS || is_dense && !graph.edges.is_empty() {
        return forces::draw(problem, graph, &plans);
    }
    let on_lattice =
        Candidate::new(problem, lattice::draw(problem, graph, &plans).placement).traced(problem, "lattice");
    if let Some(regular) = polygons::draw(problem, graph, &on_lattice) {
        return regular.traced(problem, "regular polygons");
    }
    let Audit { collisions, crossings, crowding, bounds, starts_first, is_walled_in, .. } = &on_lattice.audit;
    let has_fault =
        !collisions.is_empty() || *crossings > fewest || *crowding > MOST_CROWDING * problem.edges.len() as f64;
    let is_awkward = fit(bounds.size(), problem.page) < 1.0 || !starts_first || *is_walled_in;
    if graph.edges.is_empty() || !(has_fault || is_awkward && graph.is_small()) {
        return on_lattice;
    }
    on_lattice.or_better(forces::draw(problem, graph, &plans))
}

/// A free drawing, bent so that the few fixed states are in their places.
fn draw_towards_pins(problem: &Problem, graph: &SimpleGraph) -> Candidate {
    let free = problem.without_places();
    let free_graph = SimpleGraph::new(&free);
    forces::pull_to_pins(problem, graph, &draw_freely(&free, &free_graph, &Planariser::of(&free_graph)).placement)
}

/// The author's method, pins or a related drawing have placed states, and those keep their places.
fn mend_in_place(problem: &Problem, graph: &SimpleGraph, mut best: Candidate) -> Candidate {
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
    let mended = forces::repair(problem, graph, &best.placement);
    best.or_better(mended)
}
