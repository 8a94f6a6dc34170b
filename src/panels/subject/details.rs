//! A view's settings for single states and edges, with their names looked up.

use std::collections::{BTreeMap, BTreeSet};

use super::{EDGE_SIGNS, Subject};
use crate::error::{Diagnostic, Faults};
use crate::figure::Emphasis;
use crate::hints::{Group, MarkRole, Saved};
use crate::model::StateId;
use crate::settings::parts::{self, EdgeSettings, StateSettings};
use crate::style::Look;
use crate::yaml::{Fields, Word};

/// `a -> b (2)` is the second of the parallel edges from a to b.
fn split_place(name: &Word) -> (Word, Option<usize>) {
    let numbered = || {
        let (ends, number) = name
            .text
            .strip_suffix(')')?
            .rsplit_once(" (")
            .filter(|(ends, _)| !EDGE_SIGNS.iter().any(|sign| ends.ends_with(sign)))?;
        Some((
            Word { text: ends.to_owned(), span: name.span.clone() },
            Some(number.parse::<usize>().ok()?.checked_sub(1)?),
        ))
    };
    numbered().unwrap_or_else(|| (name.clone(), None))
}

/// The keys `pin`, `states`, `edges` and `highlight`, as far as a kind has them.
#[derive(Clone, Default)]
pub struct DetailsSpec {
    pins: Vec<(Word, [f64; 2])>,
    states: Vec<(Word, StateSettings)>,
    edges: Vec<(Word, EdgeSettings)>,
    /// Names of states, and of edges as `a -> b`.
    highlight: Vec<Word>,
    /// What `substfig pins` wrote, perhaps for earlier rules.
    saved: Option<Box<DetailsSpec>>,
}

impl DetailsSpec {
    pub fn read(fields: Fields, faults: &mut Faults) -> Self {
        let [pins, states, edges] = ["pin", "states", "edges"].map(|key| fields.entries(key, faults).iter());
        Self {
            pins: pins.filter_map(|(name, node)| Some((name.clone(), faults.keep(node.point())?))).collect(),
            states: states.map(|(name, node)| (name.clone(), parts::state(node, faults))).collect(),
            edges: edges.map(|(name, node)| (name.clone(), parts::edge(node, faults))).collect(),
            highlight: fields.get("highlight").map(|node| parts::highlight(node, faults)).unwrap_or_default(),
            saved: None,
        }
    }

    /// With the placement of `pinned` wherever it gives none itself.
    pub fn over(&self, pinned: Self) -> Self {
        Self { saved: Some(Box::new(pinned)), ..self.clone() }
    }

    /// Takes in those of its saved pins that the automaton still has a use for, and notes the others. An unknown name
    /// in the author's own keys stays an error.
    fn with_saved(&self, subject: &Subject) -> Self {
        let Some(mut saved) = self.saved.clone() else { return self.clone() };
        let state = |name: &Word| subject.find_state(&name.text, &name.span).ok();
        let mut stale: Vec<String> = Vec::new();
        let mut keep = |is_kept: bool, name: String| {
            stale.extend((!is_kept && !stale.contains(&name)).then_some(name));
            is_kept
        };
        saved.pins.retain(|(name, _)| keep(state(name).is_some(), format!("`{}`", name.text)));
        saved.states.retain_mut(|(name, own)| {
            let Some(state) = state(name) else { return keep(false, format!("`{}`", name.text)) };
            let (has_loop, is_initial) =
                (subject.machine.has_edge(state, state), subject.automaton.initial.contains(&state));
            own.loop_side = own.loop_side.filter(|_| keep(has_loop, format!("`{0} -> {0}`", name.text)));
            let start = &mut own.sides[MarkRole::Start as usize].angle;
            *start = start.filter(|_| keep(is_initial, format!("the start mark of `{}`", name.text)));
            own.sides.iter_mut().for_each(|side| side.is_saved = true);
            own.is_saved = true;
            true
        });
        saved
            .edges
            .retain(|(name, _)| keep(subject.find_edge(&split_place(name).0).is_ok(), format!("`{}`", name.text)));
        saved.edges.iter_mut().for_each(|(_, own)| own.hints.saved = Saved::ALL);
        subject.remark((!stale.is_empty()).then(|| stale_note(&stale)));
        Self {
            pins: [saved.pins, self.pins.clone()].concat(),
            states: [saved.states, self.states.clone()].concat(),
            edges: [saved.edges, self.edges.clone()].concat(),
            highlight: self.highlight.clone(),
            saved: None,
        }
    }

    /// The states that it gives a side for their loop.
    pub fn with_loops(&self) -> impl Iterator<Item = &Word> {
        self.states.iter().filter(|(_, own)| own.loop_side.is_some()).map(|(name, _)| name)
    }
}

fn stale_note(names: &[String]) -> Diagnostic {
    const MOST_NAMED: usize = 5;
    let rest = if names.len() > MOST_NAMED { format!(" and {} more", names.len() - MOST_NAMED) } else { String::new() };
    let named = names[..names.len().min(MOST_NAMED)].join(", ");
    Diagnostic::note(
        format!("`pins` places what this automaton does not have: {named}{rest}"),
        "all else stays where it is pinned; `substfig pins --write` brings the pins up to date",
    )
}

#[derive(Default)]
pub struct Details {
    pub states: BTreeMap<StateId, StateSettings>,
    pub edges: BTreeMap<(StateId, StateId), EdgeSettings>,
    /// For one of several parallel edges, by its place among them.
    pub parallel_edges: BTreeMap<((StateId, StateId), usize), EdgeSettings>,
    pub pins: BTreeMap<StateId, [f64; 2]>,
    pub groups: Vec<Group>,
    highlighted_states: BTreeSet<StateId>,
    highlighted_edges: BTreeSet<(StateId, StateId)>,
}

fn emphasis(is_highlighted: bool) -> Emphasis {
    if is_highlighted { Emphasis::Highlight } else { Emphasis::Normal }
}

impl Details {
    /// The settings of the edge with this place among its parallels, or else of all of them.
    pub fn edge(&self, ends: (StateId, StateId), place: usize) -> EdgeSettings {
        let all = self.edges.get(&ends).cloned().unwrap_or_default();
        match self.parallel_edges.get(&(ends, place)).cloned() {
            Some(own) => EdgeSettings {
                look: Look { dashed: own.look.dashed || all.look.dashed, ..own.look.or(all.look) },
                font_size: own.font_size.or(all.font_size),
                hints: own.hints.or(all.hints),
                text: own.text.or(all.text),
                is_sloped: own.is_sloped.or(all.is_sloped),
                has_tip: own.has_tip.or(all.has_tip),
            },
            None => all,
        }
    }

    pub fn emphasis_of_state(&self, state: StateId) -> Emphasis {
        emphasis(self.highlighted_states.contains(&state))
    }

    pub fn emphasis_of_edge(&self, ends: (StateId, StateId)) -> Emphasis {
        emphasis(self.highlighted_edges.contains(&ends))
    }

    pub fn new(subject: &Subject, options: &DetailsSpec, faults: &mut Faults) -> Self {
        let (mut details, options) = (Self::default(), options.with_saved(subject));
        let from_file = subject.machine.positions.iter().enumerate();
        details.pins.extend(from_file.filter_map(|(state, position)| Some((state, (*position)?))));
        for (name, position) in &options.pins {
            details.pins.extend(faults.keep(subject.find_state(&name.text, &name.span)).map(|it| (it, *position)));
        }
        for (name, edge) in &options.edges {
            let (ends, place) = split_place(name);
            let Some((from, to)) = faults.keep(subject.find_edge(&ends)) else { continue };
            let has_waypoints = !edge.hints.via.is_empty();
            let is_pinned = |state: StateId| details.pins.contains_key(&state);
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
            faults.extend(refusal.map(|(message, hint)| Diagnostic::new(message, hint).at(&name.span)));
            let known = match place {
                Some(place) => details.parallel_edges.entry(((from, to), place)).or_default(),
                None => details.edges.entry((from, to)).or_default(),
            };
            *known = EdgeSettings { hints: edge.hints.clone().or(known.hints.clone()), ..edge.clone() };
        }
        for (name, own) in &options.states {
            let Some(state) = faults.keep(subject.find_state(&name.text, &name.span)) else { continue };
            let mut refuse = |what: &str, key: &str| {
                let message = format!("the state `{}` has no {what}", name.text);
                faults.push(Diagnostic::new(message, format!("remove its `{key}`")).at(&name.span));
            };
            if own.loop_side.is_some() {
                if !subject.machine.has_edge(state, state) {
                    refuse("loop", "loop");
                }
                let hints = &mut details.edges.entry((state, state)).or_default().hints;
                (hints.loop_side, hints.saved.course) = (own.loop_side, own.is_saved);
            }
            let has_side = |role: MarkRole| own.sides[role as usize].angle.is_some();
            if has_side(MarkRole::Note) && own.note.is_none() && !own.is_saved {
                refuse("note", "note-at");
            }
            if has_side(MarkRole::Start) && !subject.automaton.initial.contains(&state) {
                refuse("start mark", "start");
            }
            let earlier = details.states.remove(&state).unwrap_or_default();
            details.states.insert(state, own.clone().or(earlier));
        }
        for name in &options.highlight {
            match subject.find_state(&name.text, &name.span) {
                Ok(state) => _ = details.highlighted_states.insert(state),
                Err(_) if EDGE_SIGNS.iter().any(|sign| name.text.contains(sign)) => {
                    details.highlighted_edges.extend(faults.keep(subject.find_edge(name)));
                }
                Err(unknown) => faults.push(unknown),
            }
        }
        details
    }
}
