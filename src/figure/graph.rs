//! Automata and trees as labelled graphs, without coordinates.

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::Arc;

use kurbo::Size;

use super::{Piece, Timeline};
use crate::hints::{Change, EdgeHints, GraphHints, Group, StateHints};
use crate::machine::EdgeInput;
use crate::model::{Outputs, Reading};
use crate::style::{Look, Notation, NotationOptions, Shape, Style};
use crate::typeset::Text;

#[derive(Clone, Debug, PartialEq)]
pub struct Graph {
    pub nodes: Vec<Node>,
    pub edges: Vec<Edge>,
    /// The ways to label the edges, from the plainest to the most compact. There is at least one.
    pub letterings: Vec<Lettering>,
    pub style: Arc<Style>,
    /// Its share of the figure's greatest size.
    pub room: Size,
    pub hints: GraphHints,
    pub groups: Vec<Group>,
    pub reading: Reading,
    pub outputs: Outputs,
    /// The double arrow, if that is the start mark.
    pub start_mark: Option<Text>,
    pub has_start_marks: bool,
    pub frames: Vec<Frame>,
    pub guide: Option<Guide>,
    /// What is done to its drawing once that is finished.
    pub changes: Vec<Change>,
    /// What stands between an input and an output.
    pub separator: char,
    pub writes_words: bool,
    /// Whether it is its panel's automaton, and no graph that is computed from that.
    pub is_subject: bool,
}

impl Graph {
    /// As a spec names them: `a -> b`, or `a -> b (2)` for the second of several.
    pub fn edge_names(&self) -> Vec<String> {
        let mut parallels: BTreeMap<[usize; 2], [usize; 2]> = BTreeMap::new();
        self.edges.iter().for_each(|edge| parallels.entry([edge.from, edge.to]).or_default()[0] += 1);
        let name = |edge: &Edge| {
            let [count, place] = parallels.entry([edge.from, edge.to]).or_default();
            *place += 1;
            let number = if *count > 1 { format!(" ({place})") } else { String::new() };
            format!("{} -> {}{number}", self.nodes[edge.from].name, self.nodes[edge.to].name)
        };
        self.edges.iter().map(name).collect()
    }
}

/// The labels of all edges in one notation.
#[derive(Clone, Debug, PartialEq)]
pub struct Lettering {
    pub notation: Notation,
    /// The part of that which the author chose.
    pub asked: NotationOptions,
    pub has_tuples: bool,
    pub texts: Vec<Text>,
    pub key: Vec<KeyLine>,
}

/// A line of the key to long lists. One that goes on from the line above has no name.
#[derive(Clone, Debug, PartialEq)]
pub struct KeyLine {
    pub name: Option<Text>,
    pub list: Text,
}

/// A graph whose placement another keeps.
#[derive(Clone, Debug, PartialEq)]
pub struct Guide {
    pub graph: Arc<Graph>,
    /// For each node of the follower, its counterpart.
    pub counterparts: Vec<Option<usize>>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Node {
    pub name: String,
    pub output: Option<String>,
    pub is_initial: bool,
    pub is_final: bool,
    pub is_ringed: bool,
    pub exit: Option<Exit>,
    /// What stands beside it.
    pub note: Option<Text>,
    pub text: Text,
    /// Whether that text is its author's, and not made of its name.
    pub has_own_label: bool,
    pub shape: Option<Shape>,
    pub size: Option<f64>,
    pub hints: StateHints,
    pub look: Look,
    pub timeline: Timeline,
}

/// A box round some nodes.
#[derive(Clone, Debug, PartialEq)]
pub struct Frame {
    /// In ascending order.
    pub nodes: Vec<usize>,
    pub title: Option<Text>,
    pub look: Look,
    pub timeline: Timeline,
}

/// The arrow out of a final state.
#[derive(Clone, Debug, PartialEq)]
pub struct Exit {
    /// The state's output.
    pub text: Option<Text>,
}

/// All transitions from one state to another, or one of several parallel ones.
#[derive(Clone, Debug, PartialEq)]
pub struct Edge {
    pub from: usize,
    pub to: usize,
    pub inputs: Vec<EdgeInput>,
    pub hints: EdgeHints,
    /// Whether its label runs along it.
    pub is_sloped: bool,
    pub has_tip: bool,
    /// Whether it also stands for the transitions that lead back.
    pub is_undirected: bool,
    pub look: Look,
    pub timeline: Timeline,
}

impl Edge {
    pub fn symbols(&self) -> Vec<String> {
        self.inputs.iter().filter(|input| !input.letters.is_empty()).map(EdgeInput::spelled).collect()
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Tree {
    pub graph: Graph,
    pub level_of: Vec<usize>,
    /// For each node, the leaves below it, which are numbered from the left.
    pub leaves_of: Vec<Range<usize>>,
    /// For each node, its number and word as far as they are shown.
    pub notes: Vec<Vec<Piece>>,
    /// What stands beside each level, if anything does.
    pub levels: Vec<Piece>,
    /// Whether a parent stands over its first child, and not midway between its children.
    pub is_straight: bool,
}

/// Two columns of nodes, with the edges between them.
#[derive(Clone, Debug, PartialEq)]
pub struct Bipartite {
    /// The left column comes first.
    pub graph: Graph,
    pub left_count: usize,
    /// The lines below it.
    pub caption: Vec<Piece>,
    /// The most nodes in a column, and the widest caption, of all the graphs in its grid.
    pub most_rows: usize,
    pub widest_caption: f64,
}
