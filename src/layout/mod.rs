//! `Figure` → `Scene`: every part gets its place.

mod automata;
mod bipartite;
mod collisions;
mod compose;
pub mod curve;
pub mod geometry;
mod graph;
pub mod guard;
mod key;
mod lower;
mod measure;
mod placed;
mod scene;
mod tighten;
mod tree;
mod warnings;

pub use automata::Solver;
pub use graph::{MOST_REPAIRED_EDGES, MOST_REPAIRED_STATES, fit};
pub use guard::GUARDED_THREAD;
pub use placed::{Pinning, PlacedCell, PlacedEdge, PlacedExit, PlacedState, RING_INSET, ink, text_box};
pub use scene::{Ink, Item, PathForm, PathItem, Role, Scene, ScenePanel, Surface, TextItem};

use crate::error::Diagnostic;
use crate::figure::{Arrangement, Block, Content, Figure, Panel};
use crate::typeset::MATH_AXIS;
use compose::{Cluster, flow, stack};
use placed::PlacedPanel;

/// The gap between a panel and what is shown beside it, and what is shown below it.
const BESIDE: f64 = 24.0;
const BELOW: f64 = 10.0;
/// From the lowest panel of a row to the baseline of its subcaptions.
const ABOVE_SUBCAPTION: f64 = 15.0;
/// The gap between the items of a row, next to a text and otherwise; and between rows.
const AROUND_TEXT: f64 = 9.0;
const BETWEEN_PANELS: f64 = 22.0;
const BETWEEN_ROWS: f64 = 14.0;

struct Stage<'a, 's> {
    figure: &'a Figure,
    solver: &'s Solver,
    max_width: f64,
    warnings: Vec<Diagnostic>,
    /// Whether an automaton cannot be read at any size, so that a warning about the size would only repeat that.
    is_too_dense: bool,
}

pub fn lay_out<'a>(figure: &'a Figure, solver: &Solver) -> Scene<'a> {
    let margin = figure.style.margin();
    let mut stage = Stage {
        figure,
        solver,
        max_width: figure.style.max_width - 2.0 * margin,
        warnings: figure.warnings.clone(),
        is_too_dense: false,
    };
    let mut cells: Vec<Vec<Cluster>> = figure.rows.iter().map(|row| stage.cells(row)).collect();
    if figure.arrangement == Arrangement::Grid {
        compose::even_columns(&mut cells);
    }
    let mut rows: Vec<Cluster> =
        figure.rows.iter().zip(cells).map(|(blocks, cells)| stage.row(blocks, cells)).collect();
    compose::align_at_pivots(&mut rows);
    let mut whole = stack(rows, BETWEEN_ROWS);
    if let Some(first) = whole.panels.iter().find_map(|panel| panel.states.iter().find(|state| state.node.is_initial)) {
        whole.shift(-first.body.center.to_vec2());
    }
    let bounds = whole.bounds.inset(margin);
    stage.warnings.extend(warnings::of_size(figure, &whole.panels, bounds.size()).filter(|_| !stage.is_too_dense));
    let panels = whole.panels.into_iter().map(|panel| lower::lower(panel, &figure.style)).collect();
    Scene { figure, bounds, panels, warnings: stage.warnings }
}

impl<'a> Stage<'a, '_> {
    /// The blocks of a row, with their subcaptions on one baseline.
    fn cells(&mut self, blocks: &'a [Block]) -> Vec<Cluster<'a>> {
        let cells: Vec<Cluster> = blocks.iter().map(|block| self.block(block)).collect();
        let baseline = cells.iter().map(|cell| cell.bounds.y1).fold(0.0, f64::max) + ABOVE_SUBCAPTION;
        let captioned = |(block, cell): (&'a Block, Cluster<'a>)| match &block.subcaption {
            Some(caption) => cell.above_axis(self.panel(caption), baseline - MATH_AXIS),
            None => cell,
        };
        blocks.iter().zip(cells).map(captioned).collect()
    }

    /// In a grid, `cells` can have empty ones at its end.
    fn row(&self, blocks: &[Block], cells: Vec<Cluster<'a>>) -> Cluster<'a> {
        let is_text = |blocks: &[Block], column: usize| blocks.get(column).is_none_or(|block| block.is_text);
        let holds_text = |column: usize| match self.figure.arrangement {
            Arrangement::Grid => self.figure.rows.iter().all(|row| is_text(row, column)),
            Arrangement::Centred | Arrangement::AtEquals => is_text(blocks, column),
        };
        let mut cells = cells.into_iter();
        let first = cells.next().unwrap_or_default();
        cells.enumerate().fold(first, |row, (before, cell)| {
            row.beside(cell, if holds_text(before) || holds_text(before + 1) { AROUND_TEXT } else { BETWEEN_PANELS })
        })
    }

    fn block(&mut self, block: &'a Block) -> Cluster<'a> {
        let side_by_side: Vec<Cluster> =
            [&block.main].into_iter().chain(&block.beside).map(|panel| self.panel(panel)).collect();
        let mut lines = flow(side_by_side, BESIDE, self.max_width);
        lines.extend(block.below.iter().map(|panel| self.panel(panel)));
        let mut whole = stack(lines, BELOW);
        whole.panels.iter_mut().for_each(|panel| panel.text_look = block.look);
        Cluster { pivot: block.equals_at.zip(whole.panels.first()).map(|(at, main)| main.bounds().x0 + at), ..whole }
    }

    fn panel(&mut self, panel: &'a Panel) -> Cluster<'a> {
        let middle =
            |placed: &PlacedPanel| geometry::bounds_of(placed.states.iter().map(|state| state.body.center)).center().y;
        let (axis, placed) = match &panel.content {
            Content::Automaton(graph) => {
                let (lettering, solution) = self.solver.solve(graph);
                self.is_too_dense |= solution.is_too_dense;
                let warnings = warnings::of_automaton(graph, &solution, &self.figure.name);
                self.warnings.extend(warnings.into_iter().map(|warning| warning.at(&self.figure.span)));
                let mut placed = measure::placed(graph, lettering, solution.placement.clone());
                placed.frames = graph.frames.iter().zip(solution.frames.clone()).collect();
                placed.pinning = Some(Pinning { graph, lettering, origin: kurbo::Point::ZERO });
                placed.collisions =
                    collisions::locate(solution.collisions.as_deref().unwrap_or_default(), graph, &placed);
                key::add(&lettering.key, &mut placed);
                (middle(&placed), placed)
            }
            Content::Tree(tree) => {
                let placed = tree::place(tree);
                (middle(&placed), placed)
            }
            Content::Bipartite(columns) => {
                let (placed, cell) = bipartite::place(columns);
                let cluster = Cluster::new(PlacedPanel { kind: panel.kind, ..placed }, 0.0);
                return Cluster { bounds: cluster.bounds.union(cell), ..cluster };
            }
            Content::Picture(picture) => (picture.axis, PlacedPanel::of_picture(picture)),
        };
        Cluster::new(PlacedPanel { kind: panel.kind, ..placed }, axis)
    }
}
