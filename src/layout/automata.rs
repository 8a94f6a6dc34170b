//! Hands automata to the engine, each distinct one once, and words what the engine could not mend.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use kurbo::Point;

use super::graph::{self, Arrow, Problem, Solution, StateBox, Thing};
use super::measure;
use crate::error::Diagnostic;
use crate::figure::{Edge, Graph};

type Pending = Arc<OnceLock<Arc<Solution>>>;

/// Remembers solutions by their problems, across figures, threads and rebuilds.
#[derive(Default)]
pub struct Solver(Mutex<BTreeMap<String, Pending>>);

impl Solver {
    pub fn solve(&self, graph: &Graph) -> Arc<Solution> {
        let problem = self.problem(graph);
        let pending =
            self.0.lock().unwrap_or_else(PoisonError::into_inner).entry(format!("{problem:?}")).or_default().clone();
        // The engine starts no parallel work, so a thread that waits here cannot be waiting for itself.
        pending.get_or_init(|| Arc::new(graph::solve(&problem))).clone()
    }

    fn problem(&self, graph: &Graph) -> Problem {
        let guide = graph.guide.as_ref().map(|guide| (self.solve(&guide.graph), &guide.counterparts));
        let guided = |state: usize| {
            let (solution, counterparts) = guide.as_ref()?;
            let center = solution.bodies[counterparts[state]?].center;
            Some(Point::new(center.x / solution.pitch.x, center.y / solution.pitch.y))
        };
        let outlines = measure::outlines(graph, graph.style.state_size);
        let states = graph.nodes.iter().zip(outlines).enumerate().map(|(index, (node, (half, shape)))| StateBox {
            half,
            shape,
            is_initial: node.is_initial,
            hints: node.hints,
            guide: guided(index),
        });
        let arrow = |edge: &Edge| Arrow { from: edge.from, to: edge.to, label: edge.text.size(), hints: edge.hints };
        Problem {
            states: states.collect(),
            edges: graph.edges.iter().map(arrow).collect(),
            hints: graph.hints,
            state_size: graph.style.state_size,
            spacing: graph.style.spacing,
            arrow_size: graph.style.arrow_size,
            max_width: graph.max_width,
            labels_beside: graph.style.labels_beside,
            mark: measure::mark_box(graph),
        }
    }
}

pub fn warnings(graph: &Graph, solution: &Solution, figure: &str) -> Vec<Diagnostic> {
    let state = |state: usize| &graph.nodes[state].name;
    let edge = |edge: usize| format!("{} -> {}", state(graph.edges[edge].from), state(graph.edges[edge].to));
    let is_loop = |edge: usize| graph.edges[edge].from == graph.edges[edge].to;
    let name = |thing: Thing| match thing {
        Thing::State(it) => format!("the state `{}`", state(it)),
        Thing::Edge(it) => format!("the {} `{}`", if is_loop(it) { "loop" } else { "edge" }, edge(it)),
        Thing::Label(it) => format!("the label of `{}`", edge(it)),
        Thing::Mark(it) => format!("the start mark of `{}`", state(it)),
    };
    let remedy = |thing: Thing| match thing {
        Thing::State(it) => format!("move it under `pin`, as in {{{}: [2, 0]}}", state(it)),
        Thing::Edge(it) if is_loop(it) => {
            format!("set its `loop` under `states`, as in {{{}: {{loop: below}}}}", state(graph.edges[it].from))
        }
        Thing::Edge(it) => format!("set its `bend` under `edges`, as in {{{}: {{bend: 40}}}}", edge(it)),
        Thing::Label(it) => {
            format!("set its `label` or `at` under `edges`, as in {{{}: {{label: left, at: 0.3}}}}", edge(it))
        }
        Thing::Mark(it) => format!("set its `start` under `states`, as in {{{}: {{start: above}}}}", state(it)),
    };
    let collision = |&[one, other]: &[Thing; 2]| {
        let other = if one == other { "its own arrow".to_owned() } else { name(other) };
        let hint = format!("{}; or raise `spacing`, or try another `seed`", remedy(one));
        Diagnostic::new(format!("collision in `{figure}`: {} touches {other}", name(one)), hint)
    };
    let fallback = solution.fell_back.then(|| {
        Diagnostic::new(
            format!("`{figure}` is drawn in plain breadth-first layers"),
            "`layout: layered` orders up to 60 states and 100 links; `auto` has no such bound",
        )
    });
    fallback.into_iter().chain(solution.collisions.iter().map(collision)).collect()
}
