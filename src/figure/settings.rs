//! A view's settings for single states and edges, with their names looked up.

use std::collections::{BTreeMap, BTreeSet};

use super::subject::Subject;
use crate::error::{Diagnostic, Faults};
use crate::model::StateId;
use crate::spec::{EdgeSettings, StateSettings, ViewOptions};

#[derive(Default)]
pub struct Settings {
    pub states: BTreeMap<StateId, StateSettings>,
    pub edges: BTreeMap<(StateId, StateId), EdgeSettings>,
    pub pins: BTreeMap<StateId, [f64; 2]>,
    pub highlighted_states: BTreeSet<StateId>,
    pub highlighted_edges: BTreeSet<(StateId, StateId)>,
}

impl Settings {
    pub fn new(subject: &Subject, options: &ViewOptions, faults: &mut Faults) -> Self {
        let mut settings = Self::default();
        let from_file = subject.spec.machine.positions.iter().enumerate();
        settings.pins.extend(from_file.filter_map(|(state, position)| Some((state, (*position)?))));
        for (name, position) in &options.pins {
            settings.pins.extend(faults.keep(subject.find_state(&name.text, &name.span)).map(|it| (it, *position)));
        }
        for (name, edge) in &options.edges {
            let Some((from, to)) = faults.keep(subject.find_edge(name)) else { continue };
            let has_waypoints = !edge.hints.via.is_empty();
            let is_pinned = |state: StateId| settings.pins.contains_key(&state);
            let refusal = if from == to && (edge.hints.bend.is_some() || has_waypoints) {
                Some(("a loop has no bend and no waypoints", "set `loop` under `states` to choose its side"))
            } else if has_waypoints && edge.hints.bend.is_some() {
                Some(("this edge has both `bend` and `via`", "remove one of them"))
            } else if has_waypoints && !(is_pinned(from) && is_pinned(to)) {
                let hint = "put both under an automaton's `pin`; `substfig pins` prints where they are now";
                Some(("an edge with `via` needs both its states pinned", hint))
            } else {
                None
            };
            faults.0.extend(refusal.map(|(message, hint)| Diagnostic::new(message, hint).at(&name.span)));
            settings.edges.insert((from, to), edge.clone());
        }
        for (name, own) in &options.states {
            let Some(state) = faults.keep(subject.find_state(&name.text, &name.span)) else { continue };
            let mut refuse = |what: &str, key: &str| {
                let message = format!("the state `{}` has no {what}", name.text);
                faults.push(Diagnostic::new(message, format!("remove its `{key}`")).at(&name.span));
            };
            if own.loop_side.is_some() {
                if subject.automaton.targets(state).all(|to| to != state) {
                    refuse("loop", "loop");
                }
                settings.edges.entry((state, state)).or_default().hints.loop_side = own.loop_side;
            }
            if own.start_side.is_some() && !subject.automaton.initial.contains(&state) {
                refuse("start mark", "start");
            }
            settings.states.insert(state, own.clone());
        }
        for name in &options.highlight {
            match subject.find_state(&name.text, &name.span) {
                Ok(state) => _ = settings.highlighted_states.insert(state),
                Err(_) if name.text.contains("->") || name.text.contains('→') => {
                    settings.highlighted_edges.extend(faults.keep(subject.find_edge(name)));
                }
                Err(unknown) => faults.push(unknown),
            }
        }
        settings
    }
}
