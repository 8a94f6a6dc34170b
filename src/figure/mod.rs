//! What a figure consists of: panels of labelled graphs and pictures, computed and typeset, but not yet placed.

mod graph;
mod picture;
mod size;
mod timeline;

use std::sync::Arc;

pub use graph::{Bipartite, Edge, Exit, Frame, Graph, Guide, KeyLine, Lettering, Node, Tree};
pub use picture::{Anchor, Cell, Contour, Inscription, Mosaic, Picture, Piece, Series, Tile};
pub use timeline::{Emphasis, Timeline};

use crate::error::Diagnostic;
use crate::machine::Machine;
use crate::source::Span;
use crate::style::{Look, Style};
use crate::typeset::Label;

/// It holds all that its files depend on.
#[derive(Clone, Debug)]
pub struct Figure {
    pub name: String,
    /// The name as it stands in file names and in LaTeX.
    pub stem: String,
    pub span: Span,
    pub caption: Option<Label>,
    /// The key for `\ref`.
    pub label: String,
    pub style: Arc<Style>,
    /// 1 unless it has steps.
    pub frames: usize,
    pub rows: Vec<Vec<Block>>,
    pub arrangement: Arrangement,
    /// The LaTeX label of each subcaption, in order.
    pub part_labels: Vec<String>,
    /// The automaton that it draws, if all its panels are about that one.
    pub machine: Option<Arc<Machine>>,
    pub warnings: Vec<Diagnostic>,
    /// Whether its pins go under `pins`, and not among the keys of its one automaton.
    pub lists_pins: bool,
}

impl Figure {
    /// Whether the two give the same files, wherever each stands in its spec.
    pub fn draws_like(&self, other: &Self) -> bool {
        let Self {
            name,
            stem,
            caption,
            label,
            style,
            frames,
            rows,
            arrangement,
            part_labels: _,
            machine,
            span: _,
            warnings: _,
            lists_pins: _,
        } = self;
        (name, stem, caption, label, style, frames, rows, arrangement, machine)
            == (
                &other.name,
                &other.stem,
                &other.caption,
                &other.label,
                &other.style,
                &other.frames,
                &other.rows,
                &other.arrangement,
                &other.machine,
            )
    }

    pub fn panels(&self) -> impl Iterator<Item = &Panel> {
        self.rows.iter().flatten().flat_map(|block| {
            [&block.main].into_iter().chain(&block.beside).chain(&block.below).chain(&block.subcaption)
        })
    }

    /// The graphs that layout places, in the order of their panels.
    pub fn automata(&self) -> impl Iterator<Item = &Graph> {
        self.panels().filter_map(|panel| match &panel.content {
            Content::Automaton(graph) => Some(&**graph),
            Content::Tree(_) | Content::Bipartite(_) | Content::Picture(_) => None,
        })
    }

    pub fn automata_mut(&mut self) -> impl Iterator<Item = &mut Arc<Graph>> {
        let blocks = self.rows.iter_mut().flatten();
        let panels =
            blocks.flat_map(|block| [&mut block.main].into_iter().chain(&mut block.beside).chain(&mut block.below));
        panels.filter_map(|panel| match &mut panel.content {
            Content::Automaton(graph) => Some(graph),
            Content::Tree(_) | Content::Bipartite(_) | Content::Picture(_) => None,
        })
    }

    pub fn title(&self) -> &str {
        self.caption.as_ref().map_or(&self.name, |caption| &caption.plain)
    }

    /// What it shows, for a reader who cannot see it.
    pub fn description(&self) -> String {
        self.panels().map(|panel| panel.description.as_str()).collect::<Vec<_>>().join(". ")
    }

    pub fn follows_another(&self) -> bool {
        self.automata().any(|graph| graph.guide.is_some())
    }

    pub fn graphs(&self) -> impl Iterator<Item = &Graph> {
        self.panels().filter_map(|panel| match &panel.content {
            Content::Automaton(graph) => Some(&**graph),
            Content::Tree(tree) => Some(&tree.graph),
            Content::Bipartite(columns) => Some(&columns.graph),
            Content::Picture(_) => None,
        })
    }

    /// The stem of a frame's files.
    pub fn frame_stem(&self, frame: usize) -> String {
        format!("{}-{:0width$}", self.stem, frame + 1, width = self.frames.to_string().len().max(2))
    }

    pub fn animation_stem(&self) -> String {
        format!("{}-animated", self.stem)
    }

    /// The stems of all its files.
    pub fn stems(&self) -> Vec<String> {
        let mut stems = vec![self.stem.clone()];
        if self.frames > 1 {
            stems.extend((0..self.frames).map(|frame| self.frame_stem(frame)).chain([self.animation_stem()]));
        }
        stems
    }
}

/// How rows stand under each other.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Arrangement {
    Centred,
    Grid,
    AtEquals,
}

/// A panel and what is shown with it.
#[derive(Clone, Debug, PartialEq)]
pub struct Block {
    pub main: Panel,
    /// A text between panels stands closer to them than they do to each other.
    pub is_text: bool,
    /// These go below if there is no room.
    pub beside: Vec<Panel>,
    pub below: Vec<Panel>,
    pub subcaption: Option<Panel>,
    /// How its own style departs from the figure's.
    pub look: Look,
    /// How far its first equals sign is from its left end, if the figure is aligned at those.
    pub equals_at: Option<f64>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Panel {
    /// Only ever written out, never looked at.
    pub kind: &'static str,
    pub content: Content,
    /// What it shows, in words.
    pub description: String,
    /// Its mathematics on one line, for the author's own sentences.
    pub inline: Option<String>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Content {
    Automaton(Arc<Graph>),
    Tree(Box<Tree>),
    Bipartite(Box<Bipartite>),
    Picture(Picture),
}
