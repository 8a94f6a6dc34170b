//! The identifiers of states in TikZ and DOT.

use std::collections::BTreeSet;

use crate::layout::{Scene, ScenePanel};

/// A longer name is no help to whoever edits the file.
const LONGEST: usize = 39;

/// For each panel, an identifier for each state that is safe in TikZ and DOT: its own name if all of them are plain
/// and distinct, and otherwise its number.
pub fn node_names(scene: &Scene) -> Vec<Vec<String>> {
    let several = scene.panels.iter().filter(|panel| !panel.states().is_empty()).count() > 1;
    let names = |(index, panel): (usize, &ScenePanel)| {
        let states = panel.states();
        let own = || states.iter().map(|state| state.node.name.as_str());
        let is_plain =
            |name: &str| !name.is_empty() && name.len() <= LONGEST && name.bytes().all(|it| it.is_ascii_alphanumeric());
        let usable = own().all(is_plain) && own().collect::<BTreeSet<_>>().len() == states.len();
        let prefix = if several { format!("p{}-", index + 1) } else { String::new() };
        let name = |(number, name): (usize, &str)| {
            if usable { format!("{prefix}{name}") } else { format!("{prefix}n{number}") }
        };
        own().enumerate().map(name).collect()
    };
    scene.panels.iter().enumerate().map(names).collect()
}
