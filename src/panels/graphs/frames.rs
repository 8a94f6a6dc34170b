//! `frames`: a labelled box round some states, or round each strong component.

use std::collections::BTreeSet;

use crate::error::{Diagnostic, Fallible, Faults};
use crate::figure::Frame;
use crate::model::{Automaton, StateId, algebra};
use crate::panels::Job;
use crate::settings::style::{FILL, look};
use crate::style::Look;
use crate::yaml::Type::{Flag, List, Named, Text};
use crate::yaml::{COLOR, Fields, Key, Word, Yaml, key};

pub const FRAMES: Key = key("frames", List(&Named("frame")), "Boxes round some states; or `components`");
pub const FRAME: &[Key] = &[
    key("states", List(&Text), "The states in it"),
    key("components", Flag, "One frame for each strong component"),
    key("text", Text, "Its label; for components, # stands for the number of each"),
    key("dashed", Flag, "Draw it dashed"),
    key("color", COLOR, "The colour of its line"),
    key("text-color", COLOR, "The colour of its label"),
    FILL,
];

/// The share of the lines' colour in a frame's, so that it stands back from the edges.
const TONE: f64 = 0.5;

#[derive(Clone)]
pub struct FrameSpec {
    /// `None` for each strong component.
    states: Option<Vec<Word>>,
    text: Option<Word>,
    look: Look,
}

fn read_one(node: &Yaml, faults: &mut Faults) -> Option<FrameSpec> {
    let usual_text = Word { text: "$C_{#}$".to_owned(), span: node.span.clone() };
    let hint = "write {states: [a, b], text: $C$}, or `components`";
    if !node.is_map() {
        let is_components = node.word().is_ok_and(|word| word.text == "components");
        faults.extend((!is_components).then(|| node.expected("a frame", hint)));
        return is_components.then(|| FrameSpec { states: None, text: Some(usual_text), look: Look::default() });
    }
    let fields = node.fields(&[FRAME], faults);
    let (states, text) = (fields.list("states", faults, Yaml::word), fields.read("text", faults, Yaml::text));
    let is_components = fields.flag("components", faults).unwrap_or(false);
    if is_components == states.as_ref().is_some_and(|states| !states.is_empty()) {
        faults.push(Diagnostic::new("a frame needs either `states` or `components: true`", hint).at(&node.span));
        return None;
    }
    let text = text.or(is_components.then_some(usual_text)).filter(|text| !text.text.is_empty());
    Some(FrameSpec { states: states.filter(|_| !is_components), text, look: look(fields, faults) })
}

pub fn read(fields: Fields, faults: &mut Faults) -> Vec<FrameSpec> {
    fields.get(FRAMES.name).map_or(&[][..], Yaml::items).iter().filter_map(|node| read_one(node, faults)).collect()
}

fn in_order(automaton: &Automaton, step_of: &[usize]) -> Vec<Vec<StateId>> {
    // They come with the last first.
    let (mut components, mut depths) = (algebra::components(automaton), vec![0; automaton.len()]);
    for component in components.iter().rev() {
        let depth = component.iter().map(|&state| depths[state]).max().unwrap_or(0);
        let targets = component.iter().flat_map(|&state| automaton.targets(state));
        targets.for_each(|target| depths[target] = depths[target].max(depth + 1));
        component.iter().for_each(|&state| depths[state] = depth);
    }
    components.sort_by_key(|component| component.iter().map(|&state| (depths[state], step_of[state], state)).min());
    components
}

impl FrameSpec {
    /// Components are in topological order: by the longest path to each, and then in the order of the steps.
    fn sets(&self, job: &Job, step_of: &[usize]) -> Fallible<Vec<BTreeSet<StateId>>> {
        let subject = job.subject;
        let sets = match &self.states {
            Some(names) => {
                vec![names.iter().map(|name| subject.find_state(&name.text, &name.span)).collect::<Fallible<_>>()?]
            }
            None => in_order(&subject.automaton, step_of),
        };
        let drawn =
            |set: Vec<StateId>| set.into_iter().filter(|&state| state < subject.machine.drawn_states()).collect();
        let mut sets: Vec<BTreeSet<StateId>> = sets.into_iter().map(drawn).collect();
        sets.retain(|set| !set.is_empty());
        Ok(sets)
    }
}

/// Each appears with the last of its states. `step_of` has the step of each state.
pub fn frames(specs: &[FrameSpec], job: &Job, step_of: &[usize]) -> Fallible<Vec<Frame>> {
    let (subject, style, mut frames) = (job.subject, job.subject.style, Vec::new());
    for spec in specs {
        let look = Look {
            color: Some(spec.look.color.unwrap_or(style.color.mix(TONE, style.background))),
            text_color: spec.look.text_color.or(spec.look.color).or(Some(style.text_color)),
            ..spec.look
        };
        for (index, set) in spec.sets(job, step_of)?.into_iter().enumerate() {
            let title = |word: &Word| match spec.states {
                Some(_) => subject.labels().typed(word),
                None => subject
                    .labels()
                    .typed(&Word { text: word.text.replace('#', &(index + 1).to_string()), ..word.clone() }),
            };
            let timeline = job.clock.appearing(set.iter().map(|&state| step_of[state]).max().unwrap_or(0));
            let title = spec.text.as_ref().map(title).transpose()?;
            frames.push(Frame { nodes: set.into_iter().collect(), title, look, timeline });
            subject.check_entries(frames.len())?;
        }
    }
    Ok(frames)
}
