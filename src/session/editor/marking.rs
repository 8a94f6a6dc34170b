//! Highlights, dashes and colours. They go among an automaton's own keys, where they outlive its pins.

use serde::Deserialize;

use super::gesture::Target;
use crate::session::pins::below;
use crate::yaml::edit::{Document, Refusal, Step, is_same_name, quoted};

/// As a spec writes them.
#[derive(Deserialize)]
pub struct Colors {
    /// For states.
    fill: String,
    /// For edges.
    line: String,
}

impl Target<'_> {
    /// The section and the name of each selected state and edge.
    fn entries(&self) -> Vec<(&'static str, String)> {
        let (graph, edge_names) = (self.pinning.graph, self.pinning.graph.edge_names());
        let states = self.states.iter().map(|&state| ("states", graph.nodes[state].name.clone()));
        states.chain(self.edges.iter().map(|&edge| ("edges", edge_names[edge].clone()))).collect()
    }
}

fn set_or_remove(document: &mut Document, panel: &[Step], keys: &[&str], value: Option<&str>) -> Result<(), Refusal> {
    match value {
        Some(value) => document.set_value(&below(panel, keys), value),
        None => document.remove(&below(panel, keys), panel.len()),
    }
}

/// If all of the selection is dashed, none of it is afterwards.
pub fn dash(document: &mut Document, panel: &[Step], target: &Target) -> Result<(), Refusal> {
    let graph = target.pinning.graph;
    let is_dashed = target.states.iter().all(|&state| graph.nodes[state].look.dashed)
        && target.edges.iter().all(|&edge| graph.edges[edge].look.dashed);
    let value = (!is_dashed).then_some("true");
    target
        .entries()
        .iter()
        .try_for_each(|(section, name)| set_or_remove(document, panel, &[section, name, "dashed"], value))
}

pub fn color(document: &mut Document, panel: &[Step], target: &Target, colors: Option<&Colors>) -> Result<(), Refusal> {
    target.entries().iter().try_for_each(|(section, name)| {
        let (key, color) = match *section {
            "states" => ("fill", colors.map(|colors| quoted(&colors.fill))),
            _ => ("color", colors.map(|colors| quoted(&colors.line))),
        };
        set_or_remove(document, panel, &[section, name, key], color.as_deref())
    })
}

/// Likewise on or off for all. Parallel edges are highlighted together.
pub fn highlight(document: &mut Document, panel: &[Step], target: &Target) -> Result<(), Refusal> {
    let (graph, path) = (target.pinning.graph, below(panel, &["highlight"]));
    let name = |state: usize| graph.nodes[state].name.clone();
    let edges =
        target.edges.iter().map(|&edge| format!("{} -> {}", name(graph.edges[edge].from), name(graph.edges[edge].to)));
    let chosen: Vec<String> = target.states.iter().copied().map(name).chain(edges).collect();
    let mut names = match &document.keys(&path)[..] {
        [] => document.names(&path),
        sections => sections.iter().flat_map(|section| document.names(&below(&path, &[section]))).collect(),
    };
    let is_among = |name: &String, names: &[String]| names.iter().any(|own| is_same_name(own, name));
    if chosen.iter().all(|name| is_among(name, &names)) {
        names.retain(|name| !is_among(name, &chosen));
    } else {
        for name in chosen {
            names.extend((!is_among(&name, &names)).then_some(name));
        }
    }
    let list = format!("[{}]", names.iter().map(|name| quoted(name)).collect::<Vec<_>>().join(", "));
    set_or_remove(document, panel, &["highlight"], (!names.is_empty()).then_some(&list))
}
