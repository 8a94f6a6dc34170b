//! Which nodes of a drawing are states, and which only hold the arrow into an initial state or out of a final one.

use super::syntax::{Attributes, DotGraph};

/// What tools write on a start arrow, or at its tail.
const START_WORDS: [&str; 5] = ["start", "init", "initial", "begin", "entry"];

#[derive(Clone, Copy, PartialEq)]
pub enum NodeRole {
    State,
    Helper,
}

/// An edge as it points.
pub struct DrawnEdge {
    pub from: usize,
    pub to: usize,
    /// Among the graph's edges.
    pub index: usize,
    pub label: String,
    pub is_invisible: bool,
    pub is_undirected: bool,
}

pub fn text_of<'a>(attributes: &'a Attributes, key: &str) -> &'a str {
    attributes.get(key).map_or("", |value| value.text.trim())
}

pub fn has_style(attributes: &Attributes, style: &str) -> bool {
    text_of(attributes, "style").split(',').any(|own| own.trim().starts_with(style))
}

fn is_zero(attributes: &Attributes, key: &str) -> bool {
    text_of(attributes, key).parse() == Ok(0.0)
}

fn is_borderless(attributes: &Attributes) -> bool {
    matches!(text_of(attributes, "shape"), "none" | "plain" | "plaintext")
        || is_zero(attributes, "peripheries")
        || (is_zero(attributes, "penwidth")
            || matches!(text_of(attributes, "color"), "none" | "transparent" | "invis" | "white"))
            && !has_style(attributes, "filled")
}

pub fn is_ringed(attributes: &Attributes) -> bool {
    let shape = text_of(attributes, "shape");
    let borders = text_of(attributes, "peripheries").parse::<u32>();
    has_style(attributes, "accepting")
        || borders.map_or(shape.starts_with("double") || shape.starts_with("triple"), |count| count > 1)
}

fn is_start_word(text: &str) -> bool {
    START_WORDS.iter().any(|word| text.trim_matches(|c: char| !c.is_alphabetic()).eq_ignore_ascii_case(word))
}

/// A helper is a node that is invisible, or that arrows only leave or only enter and that looks unlike the states: a
/// point, or without a border, or blank. `shown` has the text of each node.
pub fn roles(graph: &DotGraph, shown: &[&str], edges: &[DrawnEdge]) -> Vec<NodeRole> {
    let attributes = |node: usize| &graph.nodes[node].attributes;
    let is_point = |node: usize| text_of(attributes(node), "shape") == "point";
    let is_blank = |node: usize| shown[node].trim().is_empty();
    let visible = || (0..shown.len()).filter(|&node| !has_style(attributes(node), "invis"));
    let some_has_border = visible().any(|node| !is_point(node) && !is_borderless(attributes(node)));
    let some_has_text = visible().any(|node| !is_point(node) && !is_blank(node));
    let some_edge_has_label = edges.iter().any(|edge| !edge.label.is_empty());
    let mut arrows = vec![[Vec::new(), Vec::new()]; shown.len()];
    for edge in edges.iter().filter(|edge| !edge.is_invisible) {
        arrows[edge.from][0].push(edge.label.as_str());
        arrows[edge.to][1].push(edge.label.as_str());
        if edge.is_undirected {
            arrows[edge.to][0].push(edge.label.as_str());
            arrows[edge.from][1].push(edge.label.as_str());
        }
    }
    let is_helper = |node: usize| {
        let [leaving, entering] = &arrows[node];
        if has_style(attributes(node), "invis") {
            return true;
        }
        if !graph.is_directed && leaving.is_empty()
            || !(leaving.is_empty() || entering.is_empty())
            || is_ringed(attributes(node))
        {
            return false;
        }
        let are_bare = leaving.iter().chain(entering).all(|label| label.is_empty());
        let says_start =
            entering.is_empty() && (is_start_word(shown[node]) || leaving.iter().any(|label| is_start_word(label)));
        let stands_out = are_bare && some_edge_has_label;
        match (is_point(node), is_borderless(attributes(node)), is_blank(node)) {
            (true, ..) => some_has_border || some_has_text || stands_out,
            (false, true, true) => true,
            (false, true, false) if leaving.is_empty() => some_has_border && are_bare,
            (false, true, false) => stands_out || some_has_border && (are_bare || says_start),
            (false, false, true) => {
                entering.is_empty() && !leaving.is_empty() && (stands_out || says_start && some_has_text)
            }
            (false, false, false) => false,
        }
    };
    (0..shown.len()).map(|node| if is_helper(node) { NodeRole::Helper } else { NodeRole::State }).collect()
}
