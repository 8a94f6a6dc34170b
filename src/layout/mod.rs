//! `Figure` → `Scene`: every part gets its place.

mod automata;
mod compose;
pub mod curve;
pub mod geometry;
mod graph;
mod key;
mod lower;
mod measure;
mod placed;
mod scene;
mod tree;
mod warnings;

pub use automata::Solver;
pub use graph::GUARDED_THREAD;
pub use placed::{Pinning, PlacedCell, PlacedEdge, PlacedState, RING_INSET, ink, text_box};
pub use scene::{Ink, Item, PathForm, PathItem, Role, Scene, ScenePanel, Surface, TextItem};

use crate::error::Diagnostic;
use crate::figure::{Block, Content, Figure, Panel};
use compose::{Cluster, flow, stack};
use placed::PlacedPanel;

/// The gap between a panel and what is shown beside it, and what is shown below it.
const BESIDE: f64 = 24.0;
const BELOW: f64 = 10.0;
/// The gap between the items of a row, next to a text and otherwise; and between rows.
const AROUND_TEXT: f64 = 9.0;
const BETWEEN_PANELS: f64 = 22.0;
const BETWEEN_ROWS: f64 = 14.0;

struct Stage<'a, 's> {
    figure: &'a Figure,
    solver: &'s Solver,
    max_width: f64,
    warnings: Vec<Diagnostic>,
}

pub fn lay_out<'a>(figure: &'a Figure, solver: &Solver) -> Scene<'a> {
    let margin = figure.style.margin();
    let mut stage =
        Stage { figure, solver, max_width: figure.style.max_width - 2.0 * margin, warnings: figure.warnings.clone() };
    let rows: Vec<Cluster> = figure.rows.iter().map(|row| stage.row(row)).collect();
    let mut whole = stack(rows, BETWEEN_ROWS);
    if let Some(first) = whole.panels.iter().find_map(|panel| panel.states.iter().find(|it| it.node.is_initial)) {
        whole.shift(-first.body.center.to_vec2());
    }
    let bounds = whole.bounds.inset(margin);
    stage.warnings.extend(warnings::of_size(figure, &whole.panels, bounds.size()));
    let panels = whole.panels.into_iter().map(|panel| lower::lower(panel, &figure.style)).collect();
    Scene { figure, bounds, panels, warnings: stage.warnings }
}

impl<'a> Stage<'a, '_> {
    fn row(&mut self, blocks: &'a [Block]) -> Cluster<'a> {
        let mut row: Option<Cluster> = None;
        for (index, block) in blocks.iter().enumerate() {
            let by_text = blocks[index.saturating_sub(1)..=index].iter().any(|it| it.is_text);
            let cluster = self.block(block);
            row = Some(match row {
                Some(row) => row.beside(cluster, if by_text { AROUND_TEXT } else { BETWEEN_PANELS }),
                None => cluster,
            });
        }
        row.unwrap_or_default()
    }

    fn block(&mut self, block: &'a Block) -> Cluster<'a> {
        let side_by_side: Vec<Cluster> =
            [&block.main].into_iter().chain(&block.beside).map(|it| self.panel(it)).collect();
        let mut lines = flow(side_by_side, BESIDE, self.max_width);
        lines.extend(block.below.iter().map(|panel| self.panel(panel)));
        stack(lines, BELOW)
    }

    fn panel(&mut self, panel: &'a Panel) -> Cluster<'a> {
        let middle =
            |placed: &PlacedPanel| geometry::bounds_of(placed.states.iter().map(|it| it.body.center)).center().y;
        let (axis, placed) = match &panel.content {
            Content::Automaton(graph) => {
                let (lettering, solution) = self.solver.solve(graph);
                let warnings = warnings::of_automaton(graph, &solution, &self.figure.name);
                self.warnings.extend(warnings.into_iter().map(|warning| warning.at(&self.figure.span)));
                let mut placed = measure::placed(graph, lettering, solution.placement.clone());
                placed.pinning = Some(Pinning { lettering, origin: kurbo::Point::ZERO });
                key::add(&lettering.key, &mut placed);
                (middle(&placed), placed)
            }
            Content::Tree(tree) => {
                let placed = tree::place(tree);
                (middle(&placed), placed)
            }
            Content::Picture(picture) => (picture.axis, PlacedPanel::of_picture(picture)),
        };
        Cluster::new(PlacedPanel { kind: panel.kind, ..placed }, axis)
    }
}
