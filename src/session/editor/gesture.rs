//! What an author does to a figure on the page. Points are in the coordinates of its SVG.

use std::sync::Arc;

use kurbo::{Affine, Point};
use serde::Deserialize;

use super::handles::{Handle, Motion};
use super::marking::{self, Colors};
use crate::error::{Diagnostic, Fallible};
use crate::figure::{Figure, Graph};
use crate::hints::{Change, DOWN, EdgeHints, GraphHints, Method, StateHints};
use crate::layout::geometry::{bounds_of, round_to_hundredths};
use crate::layout::{MOST_REPAIRED_EDGES, MOST_REPAIRED_STATES, Pinning, Scene, ScenePanel};
use crate::session::pins::FigureText;
use crate::style::CM;
use crate::yaml::FURTHEST_POINT;
use crate::yaml::edit::Refusal;

/// The other layouts on offer: a method, a direction and a seed.
const LAYOUTS: [(Method, Option<f64>, u64); 8] = [
    (Method::Auto, None, 0),
    (Method::Auto, None, 1),
    (Method::Auto, None, 2),
    (Method::Auto, Some(DOWN), 0),
    (Method::Circle, None, 0),
    (Method::Line, None, 0),
    (Method::Grid, None, 0),
    (Method::Stress, None, 0),
];
/// With more states, only the automatic method gives a drawing worth waiting for.
const MOST_STATES_FOR_METHODS: usize = 16;

#[derive(Deserialize)]
pub struct Gesture {
    /// Its number among the figure's.
    #[serde(default)]
    automaton: usize,
    /// The selection, by name. With none, the whole automaton is meant.
    #[serde(default)]
    states: Vec<String>,
    #[serde(default)]
    edges: Vec<String>,
    #[serde(flatten)]
    action: Action,
}

#[derive(Deserialize)]
#[serde(tag = "do", rename_all = "kebab-case")]
enum Action {
    Move {
        by: [f64; 2],
    },
    Drag {
        handle: Handle,
        from: [f64; 2],
        to: [f64; 2],
    },
    /// One step in this direction.
    Nudge {
        handle: Handle,
        toward: [f64; 2],
    },
    Tidy,
    /// Left and right change places; or top and bottom.
    Mirror,
    Flip,
    /// A quarter turn clockwise.
    Turn,
    Automatic,
    Layout {
        choice: usize,
    },
    Highlight,
    Dash,
    Color {
        colors: Option<Colors>,
    },
}

/// One automaton of a scene, with the selection in it.
pub struct Target<'a> {
    pub panel: &'a ScenePanel<'a>,
    pub pinning: Pinning<'a>,
    pub states: Vec<usize>,
    pub edges: Vec<usize>,
}

pub fn layout_count(graph: &Graph) -> usize {
    let is_offered =
        |(method, ..): &&(Method, _, _)| *method == Method::Auto || graph.nodes.len() <= MOST_STATES_FOR_METHODS;
    LAYOUTS.iter().take_while(is_offered).count()
}

pub fn check_size(figure: &Figure) -> Result<(), String> {
    match figure
        .automata()
        .all(|graph| graph.nodes.len() <= MOST_REPAIRED_STATES && graph.edges.len() <= MOST_REPAIRED_EDGES)
    {
        true => Ok(()),
        false => Err(format!("it has over {MOST_REPAIRED_STATES} states or {MOST_REPAIRED_EDGES} edges")),
    }
}

/// No further than a pin can say.
fn point([x, y]: [f64; 2]) -> Fallible<Point> {
    match x.abs().max(y.abs()) <= FURTHEST_POINT * CM {
        true => Ok(Point::new(x, y)),
        false => Err(Diagnostic::new("that is too far away", format!("stay within {FURTHEST_POINT} cm"))),
    }
}

fn numbers(sort: &str, chosen: &[String], names: &[String]) -> Fallible<Vec<usize>> {
    let unknown = |name: &str| Diagnostic::unknown(sort, name, names.iter().map(String::as_str));
    let number = |name: &String| names.iter().position(|own| own == name).ok_or_else(|| unknown(name));
    let numbers: std::collections::BTreeSet<usize> = chosen.iter().map(number).collect::<Fallible<_>>()?;
    Ok(numbers.into_iter().collect())
}

/// Forgets all that was said about its layout.
fn start_afresh(graph: &mut Graph, (method, direction, seed): (Method, Option<f64>, u64)) {
    graph.hints = GraphHints { method: Some(method), direction, seed: Some(seed), ..GraphHints::default() };
    (graph.guide, graph.groups) = (None, Vec::new());
    graph.nodes.iter_mut().for_each(|node| node.hints = StateHints::default());
    for (edge, text) in graph.edges.iter_mut().zip(&graph.letterings[0].texts) {
        // An edge without a label must never get a gap.
        let label_side = edge.hints.label_side.filter(|_| text.size().is_zero_area());
        edge.hints = EdgeHints { label_side, ..EdgeHints::default() };
    }
}

impl Target<'_> {
    /// The selected states, with the ends of the selected edges if no state is; or all.
    fn moved_states(&self) -> Vec<usize> {
        let graph = self.pinning.graph;
        let is_end = |state: usize| {
            self.edges.iter().any(|&edge| [graph.edges[edge].from, graph.edges[edge].to].contains(&state))
        };
        match self.states.is_empty() {
            true => (0..graph.nodes.len()).filter(|&state| self.edges.is_empty() || is_end(state)).collect(),
            false => self.states.clone(),
        }
    }

    /// About the middle of the selection.
    fn transformed(&self, map: Affine) -> Change {
        let (states, placed) = (self.moved_states(), self.panel.states());
        let middle = bounds_of(states.iter().map(|&state| placed[state].body.center)).center() - self.pinning.origin;
        // On the grid of pins, so that rows and columns stay exact.
        let shift = round_to_hundredths(middle - (map * middle.to_point()).to_vec2());
        Change::States(states, map.then_translate(shift))
    }
}

impl Gesture {
    fn target<'a>(&self, scene: &'a Scene<'a>) -> Fallible<Target<'a>> {
        let mut automata = scene.panels.iter().filter_map(|panel| Some((panel, panel.pinning?)));
        let missing = || Diagnostic::new(format!("`{}` has no such automaton", scene.figure.name), "reload the page");
        let (panel, pinning) = automata.nth(self.automaton).ok_or_else(missing)?;
        let names: Vec<String> = pinning.graph.nodes.iter().map(|node| node.name.clone()).collect();
        let (states, edges) =
            (numbers("state", &self.states, &names)?, numbers("edge", &self.edges, &pinning.graph.edge_names())?);
        Ok(Target { panel, pinning, states, edges })
    }

    /// The figure after the gesture; or `None` if that is written in another way than as pins.
    pub fn rearranged(&self, scene: &Scene) -> Fallible<Option<Figure>> {
        check_size(scene.figure).map_err(|reason| Diagnostic::new(reason, "draw a smaller automaton"))?;
        let target = self.target(scene)?;
        let mut graph = target.pinning.graph.clone();
        let is_whole = target.states.len() == graph.nodes.len() || target.states.is_empty() && target.edges.is_empty();
        let change = match self.action {
            Action::Move { by } => Some(Change::States(
                target.moved_states(),
                Affine::translate(round_to_hundredths(point(by)?.to_vec2())),
            )),
            Action::Drag { handle, from, to } => Some(handle.change(&target, Motion::Drag(point(from)?, point(to)?))?),
            Action::Nudge { handle, toward } => Some(handle.change(&target, Motion::Nudge(point(toward)?.to_vec2()))?),
            Action::Tidy => Some(Change::Tidy(target.moved_states())),
            Action::Mirror => Some(target.transformed(Affine::FLIP_X)),
            Action::Flip => Some(target.transformed(Affine::FLIP_Y)),
            Action::Turn => Some(target.transformed(Affine::new([0.0, 1.0, -1.0, 0.0, 0.0, 0.0]))),
            Action::Automatic if !is_whole => Some(Change::Release { states: target.states, edges: target.edges }),
            Action::Layout { choice } => {
                let layout = LAYOUTS[..layout_count(&graph)].get(choice);
                start_afresh(
                    &mut graph,
                    *layout.ok_or_else(|| Diagnostic::new("there is no such layout", "reload the page"))?,
                );
                None
            }
            Action::Automatic | Action::Highlight | Action::Dash | Action::Color { .. } => return Ok(None),
        };
        graph.changes.extend(change);
        let mut figure = scene.figure.clone();
        if let Some(own) = figure.automata_mut().nth(self.automaton) {
            *own = Arc::new(graph);
        }
        Ok(Some(figure))
    }

    /// Writes a gesture that gives no new pins.
    pub fn write(&self, text: &mut FigureText, scene: &Scene) -> Fallible<Result<(), Refusal>> {
        let (target, panels) = (self.target(scene)?, text.panels());
        let Some(panel) = panels.get(self.automaton) else { return Ok(Err("its panel cannot be found")) };
        Ok(match &self.action {
            Action::Highlight => marking::highlight(&mut text.document, panel, &target),
            Action::Dash => marking::dash(&mut text.document, panel, &target),
            Action::Color { colors } => marking::color(&mut text.document, panel, &target, colors.as_ref()),
            _ => text.unpin(),
        })
    }
}
