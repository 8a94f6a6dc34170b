//! The automaton itself.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::shared::details::{Details, DetailsSpec};
use super::shared::graphs::{GraphMaker, Joint, Occurrence};
use super::shared::keys::{DIRECTION, EDGES, HIGHLIGHTED, STATES, TRACED};
use super::shared::trace::{Run, Trace};
use super::{Beside, Job, Kind, Placing, StepRank, Subject, View};
use crate::error::{Fallible, Faults};
use crate::figure::{Content, Graph, Panel};
use crate::hints::{DIRECTIONS, GraphHints, Method};
use crate::model::{Automaton, StateId, Symbol, Transition};
use crate::settings::style::{KEYED, SETS, TUPLES, WRAP, notation};
use crate::style::NotationOptions;
use crate::yaml::Type::{Choice, Count, Flag, Map, Named, Text};
use crate::yaml::{Fields, MACHINE, Word, Yaml, key};

/// The width that loops and the start mark add to the states', where a state takes 1.
const AROUND_STATES: f64 = 0.8;
/// The most initial states and transitions that a description lists.
const MOST_DESCRIBED: usize = 40;

pub const KIND: Kind = Kind {
    key: key("automaton", MACHINE, "The automaton"),
    options: &[
        key("layout", Choice(&["auto", "line", "circle", "grid", "layered", "stress"]), "How states are placed"),
        DIRECTION,
        key("seed", Count, "Another seed gives another layout"),
        key("like", Text, "A figure whose placement this one keeps"),
        key("pin", Map(&Named("point")), "Positions of states, [x, y] in centimetres with y up"),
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
        let automaton = &subject.automaton;
        // Without a run to follow, the steps add the states in the order in which a construction finds them.
        let mut step = vec![0; automaton.len()];
        if run.is_none() {
            automaton.breadth_first().into_iter().enumerate().for_each(|(rank, state)| step[state] = rank);
        }
        let node =
            |state: StateId| Occurrence { state, is_initial: automaton.initial.contains(&state), step: step[state] };
        let mut merged: BTreeMap<(StateId, StateId), Vec<&Symbol>> = BTreeMap::new();
        automaton.transitions().for_each(|(from, it)| merged.entry((from, it.to)).or_default().extend(&it.input));
        let joint = |(states @ (from, to), symbols)| Joint {
            nodes: [from, to],
            states,
            symbols,
            step: step[from].max(step[to]),
        };
        let maker = GraphMaker {
            subject,
            details,
            clock,
            hints: self.hints,
            notation: self.notation,
            // A figure whose states are all pinned must not change, and its pins were chosen for its notation.
            may_compact: details.pins.len() < automaton.len(),
            shows_outputs: self.shows_outputs,
        };
        let mut graph = maker.graph((0..automaton.len()).map(node), merged.into_iter().map(joint).collect())?;
        if let Some(run) = run {
            run.mark(&mut graph, &run.states, clock);
        }
        Ok(graph)
    }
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
    format!("An automaton with {} states, starting in {}: {listed}{more}", names.len(), initial.join(", "))
}
