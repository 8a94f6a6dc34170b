//! The automaton itself.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use super::shared::details::{Details, DetailsSpec};
use super::shared::graphs::{GraphMaker, Joint, Occurrence};
use super::shared::keys::{DIRECTION, EDGES, HIGHLIGHTED, STATES, TRACED};
use super::shared::trace::{Run, Trace};
use super::{Beside, Job, Kind, Pins, Placing, StepRank, Subject, View};
use crate::error::{Fallible, Faults, printable};
use crate::figure::{Content, Graph, Panel};
use crate::hints::{DIRECTIONS, GraphHints, Method};
use crate::machine::{EdgeLabel, Machine};
use crate::model::{Automaton, StateId, Transition};
use crate::settings::style::{KEYED, SETS, TUPLES, WRAP, notation};
use crate::style::NotationOptions;
use crate::yaml::Type::{Choice, Count, Flag, List, Map, Named, Text};
use crate::yaml::{Fields, Key, MACHINE, Word, Yaml, key};

/// The width that loops and the start mark add to the states', where a state takes 1.
const AROUND_STATES: f64 = 0.8;
/// The most initial states and transitions that a description lists.
const MOST_DESCRIBED: usize = 40;

const PIN: Key = key("pin", Map(&Named("point")), "Positions of states, [x, y] in centimetres with y up");

/// A figure's key for what `substfig pins` prints, and the keys of each of its entries.
pub const PINS: Key = key("pins", List(&Named("pinned")), "The fixed layout of each automaton of the figure, in order");
pub const PINNED: &[Key] = &[PIN, STATES, EDGES, TUPLES, SETS, WRAP, KEYED];

pub const KIND: Kind = Kind {
    key: key("automaton", MACHINE, "The automaton"),
    options: &[
        key("layout", Choice(&["auto", "line", "circle", "grid", "layered", "stress"]), "How states are placed"),
        DIRECTION,
        key("seed", Count, "Another seed gives another layout"),
        key("like", Text, "A figure whose placement this one keeps"),
        PIN,
        key("outputs", Flag, "Show outputs after a slash; true by default"),
        TUPLES,
        SETS,
        WRAP,
        KEYED,
        STATES,
        EDGES,
        HIGHLIGHTED,
        TRACED,
    ],
    read: |fields, faults| Arc::new(AutomatonView::read(fields, faults)),
};

#[derive(Clone)]
struct AutomatonView {
    hints: GraphHints,
    like: Option<Word>,
    shows_outputs: bool,
    notation: NotationOptions,
    details: DetailsSpec,
    trace: Option<Trace>,
}

pub fn plain_automaton() -> (&'static Kind, Arc<dyn View>) {
    (&KIND, Arc::new(AutomatonView::read(Fields::default(), &mut Faults::default())))
}

impl AutomatonView {
    fn read(fields: Fields, faults: &mut Faults) -> Self {
        Self {
            hints: GraphHints {
                method: fields.read("layout", faults, |node| node.choice("layout", &Method::NAMES)),
                direction: fields.read("direction", faults, |node| node.choice("direction", &DIRECTIONS)),
                seed: fields.count("seed", faults).map(|seed| seed as u64),
            },
            like: fields.read("like", faults, Yaml::word),
            shows_outputs: fields.flag("outputs", faults).unwrap_or(true),
            notation: notation(fields, faults),
            details: DetailsSpec::read(fields, faults),
            trace: Trace::read(fields, faults),
        }
    }

    fn graph(&self, &Job { subject, clock, .. }: &Job, details: &Details, run: Option<&Run>) -> Fallible<Graph> {
        let (automaton, drawn) = (&subject.automaton, subject.machine.drawn_states());
        // Without a run to follow, the steps add the states in the order in which a construction finds them.
        let mut step = vec![0; automaton.len()];
        if run.is_none() {
            automaton
                .breadth_first()
                .into_iter()
                .filter(|&state| state < drawn)
                .enumerate()
                .for_each(|(rank, state)| step[state] = rank);
        }
        let node =
            |state: StateId| Occurrence { state, is_initial: automaton.initial.contains(&state), step: step[state] };
        let joint =
            |(states @ (from, to), labels)| Joint { nodes: [from, to], states, labels, step: step[from].max(step[to]) };
        let maker = GraphMaker {
            subject,
            details,
            clock,
            hints: self.hints,
            notation: self.notation,
            // A figure whose states are all pinned must not change, and its pins were chosen for its notation.
            may_compact: details.pins.len() < drawn,
            shows_outputs: self.shows_outputs,
        };
        let mut graph =
            maker.graph((0..drawn).map(node), merged_labels(subject.machine).into_iter().map(joint).collect())?;
        if let Some(run) = run {
            run.mark(&mut graph, &run.states, clock);
        }
        Ok(graph)
    }
}

/// The labels between each two states, without repeats. Labels are sorted, but not what one of them lists.
fn merged_labels(machine: &Machine) -> BTreeMap<(StateId, StateId), Vec<EdgeLabel>> {
    let mut labels = machine.edges();
    labels.sort_by_cached_key(|label| label.inputs.iter().map(|input| input.letters.clone()).min());
    let (mut merged, mut seen) = (BTreeMap::<_, Vec<EdgeLabel>>::new(), BTreeSet::new());
    for mut label in labels {
        let (ends, written) = ((label.from, label.to), label.inputs.len());
        label.inputs.retain(|input| seen.insert((ends, input.letters.clone())));
        let is_repeat = written > 0 && label.inputs.is_empty();
        merged.entry(ends).or_default().extend((!is_repeat).then_some(label));
    }
    merged
}

impl View for AutomatonView {
    fn placing(&self, automaton: &Automaton) -> Placing {
        let states = (automaton.len() as f64).min(Placing::LARGEST_GRAPH);
        let is_constructed = !automaton.states.iter().all(|state| state.name.is_plain());
        let rank = match (&self.trace, is_constructed) {
            (Some(_), _) => StepRank::Run,
            (None, true) => StepRank::Construction,
            (None, false) => StepRank::Automaton,
        };
        Placing {
            width: states + AROUND_STATES,
            height: states,
            when_shown: Beside::IfRoom,
            steps: Some(rank),
            is_automaton: true,
        }
    }

    fn build(&self, job: &Job, faults: &mut Faults) -> Fallible<Vec<Panel>> {
        let details = Details::new(job.subject, &self.details, faults);
        let run = self.trace.as_ref().map(|trace| trace.run(job.subject, 1)).transpose()?;
        let content = Content::Automaton(Arc::new(self.graph(job, &details, run.as_ref())?));
        let main = Panel { kind: job.kind, content, description: describe(job.subject), inline: None };
        let status = run.map(|run| run.status(job.subject, job.clock)).transpose()?;
        Ok([main].into_iter().chain(status).collect())
    }

    fn like(&self) -> Option<&Word> {
        self.like.as_ref()
    }

    fn pinned(&self, pins: &mut Pins, faults: &mut Faults) -> Option<Arc<dyn View>> {
        let fields = pins.next()?.fields(&[PINNED], faults);
        let details = self.details.over(DetailsSpec::read(fields, faults));
        Some(Arc::new(Self { notation: self.notation.or(notation(fields, faults)), details, ..self.clone() }))
    }
}

fn describe(Subject { automaton, names, .. }: &Subject) -> String {
    let initial: Vec<&str> =
        automaton.initial.iter().take(MOST_DESCRIBED).map(|&state| names[state].as_str()).collect();
    let spoken = |(from, transition): (StateId, &Transition)| {
        let input = transition.input.as_ref().map_or(String::new(), |symbol| format!(" on {}", symbol.text()));
        format!("{}{input} to {}", names[from], names[transition.to])
    };
    let mut moves = automaton.transitions().map(spoken);
    let listed = moves.by_ref().take(MOST_DESCRIBED).collect::<Vec<_>>().join("; ");
    let more = if moves.next().is_some() { "; …" } else { "" };
    let start = if initial.is_empty() { String::new() } else { format!(", starting in {}", initial.join(", ")) };
    printable(&format!("An automaton with {} states{start}: {listed}{more}", names.len()))
}
