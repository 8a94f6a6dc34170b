//! What a figure consists of: panels of labelled graphs, formulas and cells, without coordinates.

use std::ops::Range;
use std::sync::Arc;

use kurbo::Size;

use crate::error::Diagnostic;
use crate::hints::{EdgeHints, GraphHints, StateHints};
use crate::model::Reading;
use crate::source::Span;
use crate::style::{Look, Notation, NotationOptions, Shape, Style};
use crate::typeset::{Label, Text};

/// It holds all that its pictures depend on, so two figures that print the same with `{:?}` draw the same.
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
    pub warnings: Vec<Diagnostic>,
}

impl Figure {
    pub fn panels(&self) -> impl Iterator<Item = &Panel> {
        self.rows.iter().flatten().flat_map(|block| [&block.main].into_iter().chain(&block.beside).chain(&block.below))
    }

    pub fn title(&self) -> &str {
        self.caption.as_ref().map_or(&self.name, |caption| &caption.plain)
    }

    /// What it shows, for a reader who cannot see it.
    pub fn description(&self) -> String {
        self.panels().map(|panel| panel.description.as_str()).collect::<Vec<_>>().join(". ")
    }

    pub fn follows_another(&self) -> bool {
        self.panels().any(|panel| matches!(&panel.content, Content::Automaton(graph) if graph.guide.is_some()))
    }

    pub fn graphs(&self) -> impl Iterator<Item = &Graph> {
        self.panels().filter_map(|panel| match &panel.content {
            Content::Automaton(graph) => Some(&**graph),
            Content::Tree(tree) => Some(&tree.graph),
            Content::Line(_) | Content::Cells(_) => None,
        })
    }

    pub fn has_graph(&self) -> bool {
        self.graphs().next().is_some()
    }
}

/// A panel and what is shown with it.
#[derive(Clone, Debug)]
pub struct Block {
    pub main: Panel,
    /// These go below if there is no room.
    pub beside: Vec<Panel>,
    pub below: Vec<Panel>,
}

#[derive(Clone, Debug)]
pub struct Panel {
    pub kind: &'static str,
    pub content: Content,
    /// What it shows, in words.
    pub description: String,
    /// Its mathematics on one line, for the author's own sentences.
    pub inline: Option<String>,
}

#[derive(Clone, Debug)]
pub enum Content {
    Automaton(Arc<Graph>),
    Tree(Box<Tree>),
    /// Texts on one baseline.
    Line(Vec<Piece>),
    Cells(Cells),
}

#[derive(Clone, Debug)]
pub struct Graph {
    pub nodes: Vec<Node>,
    pub edges: Vec<Edge>,
    /// The ways to label the edges, from the plainest to the most compact. There is at least one.
    pub letterings: Vec<Lettering>,
    pub style: Arc<Style>,
    /// Its share of the figure's greatest size.
    pub room: Size,
    pub hints: GraphHints,
    pub reading: Reading,
    /// The double arrow, if that is the start mark.
    pub start_mark: Option<Text>,
    pub guide: Option<Guide>,
}

/// The labels of all edges in one notation.
#[derive(Clone, Debug)]
pub struct Lettering {
    pub notation: Notation,
    /// The part of that which the author chose.
    pub asked: NotationOptions,
    pub texts: Vec<Text>,
    pub key: Vec<KeyLine>,
}

/// A line of the key to long lists. One that goes on from the line above has no name.
#[derive(Clone, Debug)]
pub struct KeyLine {
    pub name: Option<Text>,
    pub list: Text,
}

/// A graph whose placement another keeps.
#[derive(Clone, Debug)]
pub struct Guide {
    pub graph: Arc<Graph>,
    /// For each node of the follower, its counterpart.
    pub counterparts: Vec<Option<usize>>,
}

#[derive(Clone, Debug)]
pub struct Node {
    pub name: String,
    pub output: Option<String>,
    pub is_initial: bool,
    pub is_final: bool,
    pub is_ringed: bool,
    pub text: Text,
    pub shape: Option<Shape>,
    pub size: Option<f64>,
    pub hints: StateHints,
    pub look: Look,
    pub timeline: Timeline,
}

/// All transitions from one state to another.
#[derive(Clone, Debug)]
pub struct Edge {
    pub from: usize,
    pub to: usize,
    pub symbols: Vec<String>,
    pub hints: EdgeHints,
    pub look: Look,
    pub timeline: Timeline,
}

#[derive(Clone, Debug)]
pub struct Tree {
    pub graph: Graph,
    /// For each node, its level and the leaves below it.
    pub places: Vec<(usize, Range<usize>)>,
    /// For each node, its number and word as far as they are shown.
    pub notes: Vec<Vec<Piece>>,
    /// What stands beside each level, if anything does.
    pub levels: Vec<Piece>,
}

#[derive(Clone, Debug)]
pub struct Piece {
    pub text: Text,
    /// The space before it in a line.
    pub gap: f64,
    pub timeline: Timeline,
}

impl Piece {
    pub fn new(text: Text, timeline: Timeline) -> Self {
        Self { text, gap: 0.0, timeline }
    }
}

/// Rows of cells on common columns. A single row wraps.
#[derive(Clone, Debug)]
pub struct Cells {
    pub rows: Vec<Vec<Cell>>,
    /// What stands before each row, if anything does.
    pub headings: Vec<Piece>,
    /// What follows the last cell.
    pub ending: Option<Piece>,
    pub max_width: f64,
}

#[derive(Clone, Debug)]
pub struct Cell {
    pub columns: Range<usize>,
    pub text: Option<Text>,
    pub number: Option<Text>,
    pub look: Look,
    pub timeline: Timeline,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Emphasis {
    Hidden,
    /// A digit that is still to be read.
    Faint,
    Normal,
    Highlight,
    /// The state that a run is in.
    Current,
    Failed,
}

/// How a part looks in each frame: the frames at which that changes, in order. Before the first it is normal.
#[derive(Clone, Debug, Default)]
pub struct Timeline(Vec<(usize, Emphasis)>);

impl Timeline {
    pub const NORMAL: Self = Self(Vec::new());

    /// From `frame` on. Frames must not decrease from call to call.
    pub fn set(&mut self, frame: usize, emphasis: Emphasis) {
        self.0.pop_if(|last| last.0 >= frame);
        if self.at(frame) != emphasis {
            self.0.push((frame, emphasis));
        }
    }

    /// Looking as `before` until `frame`, and as `after` from then on.
    pub fn switching(before: Emphasis, frame: usize, after: Emphasis) -> Self {
        let mut timeline = Self::default();
        timeline.set(0, before);
        timeline.set(frame, after);
        timeline
    }

    pub fn at(&self, frame: usize) -> Emphasis {
        self.0.iter().rfind(|change| change.0 <= frame).map_or(Emphasis::Normal, |change| change.1)
    }

    /// The stretches of frames in which it is not normal.
    pub fn stretches(&self, frames: usize) -> impl Iterator<Item = (Range<usize>, Emphasis)> {
        let ends = self.0.iter().skip(1).map(|change| change.0).chain([frames]);
        self.0.iter().zip(ends).map(|(&(start, it), end)| (start..end, it)).filter(|it| it.1 != Emphasis::Normal)
    }
}
