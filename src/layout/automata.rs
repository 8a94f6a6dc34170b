//! Hands automata to the engine, each distinct one once, and chooses their notation.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use kurbo::{Point, Size};

use super::curve::Course;
use super::graph::{self, Problem, Solution};
use super::{key, measure, placed, tighten};
use crate::figure::{Edge, Frame, Graph, Guide, Lettering};
use crate::typeset::Text;

/// A problem, and its solution once some thread has found it.
struct Task {
    problem: Problem,
    solution: OnceLock<Arc<Solution>>,
}

type EdgeEnds = Vec<[usize; 2]>;

/// Remembers solutions by their problems, across figures, threads and rebuilds.
#[derive(Default)]
pub struct Solver {
    /// By the ends of their edges, so that few problems have to be compared in full.
    tasks: Mutex<BTreeMap<EdgeEnds, Vec<Arc<Task>>>>,
}

/// The most pinned drawings of one automaton that are remembered.
const MOST_SAVED: usize = 16;

/// Long lists move to a key only if the type would else shrink below this share of its size, and the key makes it at
/// least `KEY_GAIN` times as large. A reader would rather have 7 pt type than look each list up.
const LEGIBLE: f64 = 0.7;
const KEY_GAIN: f64 = 1.1;

/// One way to label an automaton, and the most of its size that it can hope to keep on the page.
struct Attempt<'a> {
    lettering: &'a Lettering,
    problem: Problem,
    hope: f64,
}

impl Attempt<'_> {
    /// Whether a drawing in this more compact notation is worth making, if a plainer one keeps `fit` of its size.
    fn could_improve_on(&self, fit: f64) -> bool {
        if self.lettering.key.is_empty() { fit < 1.0 } else { fit < LEGIBLE && self.hope > KEY_GAIN * fit }
    }
}

impl Solver {
    /// The first notation in which the automaton fits, or else the one in which it shrinks least.
    pub fn solve<'a>(&self, graph: &'a Graph) -> (&'a Lettering, Arc<Solution>) {
        let page = measure::page(graph);
        let leader = graph.guide.as_ref().map(|guide| {
            let (_, solution) = self.solve(&guide.graph);
            Leader::new(guide, solution)
        });
        let attempt = |lettering: &'a Lettering| {
            let problem = problem(graph, lettering, leader.as_ref());
            let area = if graph.letterings.len() > 1 { graph::least_area(&problem) } else { 0.0 };
            let hope = (page.area() / (area + key::size(&lettering.key).height * page.width)).sqrt();
            Attempt { lettering, problem, hope }
        };
        let planarisations = graph::Planarisations::default();
        let drawn = |attempt: &Attempt<'a>| {
            let (solution, key) = (self.solution(&attempt.problem, &planarisations), key::size(&attempt.lettering.key));
            let size = Size::new(solution.bounds.width().max(key.width), solution.bounds.height() + key.height);
            (graph::fit(size, page), (attempt.lettering, solution))
        };
        let attempts: Vec<Attempt> = graph.letterings.iter().map(attempt).collect();
        let first = attempts.windows(2).take_while(|pair| pair[1].could_improve_on(pair[0].hope)).count();
        let (mut best_fit, mut best) = drawn(&attempts[first]);
        for (before, attempt) in attempts.iter().zip(&attempts[1..]).skip(first) {
            if attempt.could_improve_on(best_fit)
                && (attempt.lettering.key.is_empty() || attempt.hope > KEY_GAIN * before.hope)
            {
                let (fit, own) = drawn(attempt);
                if fit > best_fit {
                    (best_fit, best) = (fit, own);
                }
            }
        }
        let (lettering, solution) = best;
        if graph.changes.is_empty() {
            return (lettering, solution);
        }
        (lettering, Arc::new(graph::change(&problem(graph, lettering, leader.as_ref()), &solution, &graph.changes)))
    }

    fn task(&self, problem: &Problem) -> Arc<Task> {
        let mut tasks = self.tasks.lock().unwrap_or_else(PoisonError::into_inner);
        let alike = tasks.entry(problem.edges.iter().map(graph::Edge::ends).collect()).or_default();
        alike.iter().find(|task| task.problem == *problem).cloned().unwrap_or_else(|| {
            let task = Arc::new(Task { problem: problem.clone(), solution: OnceLock::new() });
            // Each gesture in the editor gives new pins, and their drawings are quick to make again.
            if alike.iter().filter(|task| task.problem.hints.is_saved).count() >= MOST_SAVED
                && let Some(oldest) = alike.iter().position(|task| task.problem.hints.is_saved)
            {
                alike.remove(oldest);
            }
            alike.push(task.clone());
            task
        })
    }

    fn solution(&self, problem: &Problem, planarisations: &graph::Planarisations) -> Arc<Solution> {
        // The engine gives rayon no work, so a thread that waits here cannot be waiting for itself.
        let solve = |problem: &Problem| {
            self.task(problem).solution.get_or_init(|| Arc::new(graph::solve(problem, planarisations))).clone()
        };
        let usual = solve(problem);
        let mut best = usual.clone();
        for share in tighten::GAP_SHARES {
            let closer =
                tighten::pinned_closer(problem, &usual, share).filter(|_| best.bounds.width() > problem.page.width);
            let is_better = |closer: &Arc<Solution>| {
                closer.collisions.as_ref().is_some_and(Vec::is_empty) && closer.bounds.width() < best.bounds.width()
            };
            best = closer.map(|closer| solve(&closer)).filter(is_better).unwrap_or(best);
        }
        best
    }
}

fn problem(graph: &Graph, lettering: &Lettering, leader: Option<&Leader>) -> Problem {
    let mut outlines = measure::outlines(graph, graph.style.state_size);
    measure::enlarge_hubs(graph, &mut outlines);
    let states = graph.nodes.iter().zip(outlines).enumerate().map(|(index, (node, (half, shape)))| graph::State {
        half,
        shape,
        is_initial: node.is_initial,
        pin: node.hints.pin,
        guide: leader.and_then(|leader| leader.center(index)),
    });
    let edge = |(edge, text): (&Edge, &Text)| graph::Edge {
        from: edge.from,
        to: edge.to,
        label: text.size(),
        ink: placed::ink(text, placed::centered_origin(text, Point::ZERO)),
        has_dash: text.has_dash(),
        is_sloped: edge.is_sloped,
        hints: edge.hints.clone(),
        guide: leader.and_then(|leader| leader.course(edge)),
    };
    let frame = |frame: &Frame| graph::Frame {
        states: frame.nodes.clone(),
        title: frame.title.as_ref().map_or(Size::ZERO, Text::size),
    };
    // Under a long key the page is too small anyway, and a drawing pressed flat would only get wider.
    let page = measure::page(graph);
    let height = (page.height - key::size(&lettering.key).height).max(page.height / 2.0);
    let mut problem = Problem {
        marks: measure::marks(graph),
        states: states.collect(),
        edges: graph.edges.iter().zip(&lettering.texts).map(edge).collect(),
        hints: graph.hints,
        groups: graph.groups.clone(),
        frames: graph.frames.iter().map(frame).collect(),
        state_size: graph.style.state_size,
        spacing: graph.style.spacing,
        arrow_size: graph.style.arrow_size,
        page: Size::new(page.width, height),
        labels_beside: graph.style.labels_beside,
        start_mark: measure::start_mark(graph),
    };
    problem.spread_fans();
    problem
}

/// The drawing whose placement another keeps, in units of its pitch.
struct Leader<'a> {
    guide: &'a Guide,
    solution: Arc<Solution>,
    edges: BTreeMap<[usize; 2], usize>,
}

impl<'a> Leader<'a> {
    fn new(guide: &'a Guide, solution: Arc<Solution>) -> Self {
        Self { guide, solution, edges: guide.graph.edges.iter().map(|edge| [edge.from, edge.to]).zip(0..).collect() }
    }

    fn in_steps(&self, point: Point) -> Point {
        Point::new(point.x / self.solution.pitch.x, point.y / self.solution.pitch.y)
    }

    fn center(&self, state: usize) -> Option<Point> {
        Some(self.in_steps(self.solution.placement.bodies[self.guide.counterparts[state]?].center))
    }

    /// The course of the edge between the same two states, or of the one that leads back, walked the other way.
    fn course(&self, edge: &Edge) -> Option<Course> {
        let [from, to] = [self.guide.counterparts[edge.from]?, self.guide.counterparts[edge.to]?];
        let course = |ends: [usize; 2]| Some(&self.solution.placement.routes[*self.edges.get(&ends)?].course);
        let (course, is_turned) =
            course([from, to]).map(|course| (course, false)).or(course([to, from]).map(|course| (course, true)))?;
        Some(match course {
            Course::Loop(side) => Course::Loop(*side),
            Course::Bend(bend) => Course::Bend(if is_turned { 0.0 - bend } else { *bend }),
            Course::Via(waypoints) if is_turned => {
                Course::Via(waypoints.iter().rev().map(|&point| self.in_steps(point)).collect())
            }
            Course::Via(waypoints) => Course::Via(waypoints.iter().map(|&point| self.in_steps(point)).collect()),
        })
    }
}
