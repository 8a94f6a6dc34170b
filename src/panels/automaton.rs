//! The automaton itself.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use kurbo::Vec2;

use super::graphs::arrange::{self, ARRANGE, Shape};
use super::graphs::frames::{self, FRAMES, FrameSpec};
use super::graphs::maker::{Connection, GraphMaker, Occurrence};
use super::graphs::parts::{CIRCLES, DIGITS, LOOK, Parts, PartsSpec, START_MARK, TIPS};
use super::graphs::rails::{self, Position};
use super::graphs::trace::{Run, Trace};
use super::keys::{DIRECTION, EDGES, HIGHLIGHTED, STATES, TRACED};
use super::subject::details::{Details, DetailsSpec};
use super::{Beside, Job, Kind, Pins, Placing, StepRank, Subject, View};
use crate::error::{Fallible, Faults, printable};
use crate::figure::{Content, Graph, Panel};
use crate::hints::{DIRECTIONS, DOWN, EdgeHints, GraphHints, Method};
use crate::limits::Limit;
use crate::machine::{EdgeLabel, Machine};
use crate::model::{Automaton, StateId, Transition};
use crate::settings::style::{KEYED, SEPARATOR, SETS, TUPLES, WRAP, notation};
use crate::style::{CM, NotationOptions};
use crate::yaml::Type::{Choice, Count, Flag, List, Map, Named, Text};
use crate::yaml::{Fields, Key, MACHINE, Word, Yaml, key};

/// The width that loops and the start mark add to the states', where a state takes 1.
const AROUND_STATES: f64 = 0.8;
/// The most initial states and transitions that a description lists.
const MOST_DESCRIBED: usize = 40;

pub const LAYOUT: Key =
    key("layout", Choice(&["auto", "line", "circle", "grid", "layered", "stress"]), "How states are placed");
pub const SEED: Key = key("seed", Count, "Another seed gives another layout");
pub const PIN: Key = key("pin", Map(&Named("point")), "Positions of states, [x, y] in centimetres with y up");

/// A figure's key for what `substfig pins` prints, and the keys of each of its entries.
pub const PINS: Key = key("pins", List(&Named("pinned")), "The fixed layout of each automaton of the figure, in order");
pub const PINNED: &[Key] = &[PIN, STATES, EDGES, TUPLES, SETS, WRAP, KEYED];

pub const KIND: Kind = Kind {
    key: key("automaton", MACHINE, "The automaton"),
    options: &[
        LAYOUT,
        DIRECTION,
        SEED,
        key("like", Text, "A figure whose placement this one keeps"),
        PIN,
        ARRANGE,
        key(
            "levels",
            Named("levels"),
            "The states of each level, which then stand in one line, as in a Bratteli diagram",
        ),
        key("parallel", Flag, "Draw an edge for each transition, in place of one with a list"),
        SEPARATOR,
        key("outputs", Flag, "Show outputs after a slash; true by default"),
        TUPLES,
        SETS,
        WRAP,
        KEYED,
        STATES,
        EDGES,
        HIGHLIGHTED,
        TRACED,
        FRAMES,
        LOOK,
        CIRCLES,
        TIPS,
        DIGITS,
        START_MARK,
    ],
    read: |fields, faults| Arc::new(AutomatonView::read(fields, faults)),
};

#[derive(Clone)]
pub struct AutomatonView {
    levels: Vec<Vec<Word>>,
    shapes: Vec<Shape>,
    is_parallel: bool,
    hints: GraphHints,
    like: Option<Word>,
    shows_outputs: bool,
    notation: NotationOptions,
    details: DetailsSpec,
    trace: Option<Trace>,
    frames: Vec<FrameSpec>,
    parts: Parts,
}

pub fn plain_automaton() -> (&'static Kind, Arc<dyn View>) {
    (&KIND, Arc::new(AutomatonView::read(Fields::default(), &mut Faults::default())))
}

impl AutomatonView {
    pub fn read(fields: Fields, faults: &mut Faults) -> Self {
        Self {
            levels: fields
                .list("levels", faults, |level| level.items().iter().map(Yaml::word).collect())
                .unwrap_or_default(),
            shapes: arrange::read(fields, faults),
            is_parallel: fields.flag("parallel", faults).unwrap_or(false),
            hints: GraphHints {
                method: fields.read("layout", faults, |node| node.choice("layout", &Method::NAMES)),
                direction: fields.read("direction", faults, |node| node.choice("direction", &DIRECTIONS)),
                seed: fields.count("seed", faults).map(|seed| seed as u64),
                has_levels: fields.get("levels").is_some() && fields.get(PIN.name).is_none(),
                is_saved: false,
            },
            like: fields.read("like", faults, Yaml::word),
            shows_outputs: fields.flag("outputs", faults).unwrap_or(true),
            notation: notation(fields, faults),
            details: DetailsSpec::read(fields, faults),
            trace: Trace::read(fields, faults),
            frames: frames::read(fields, faults),
            parts: PartsSpec::read(fields, faults).or(Parts::FULL),
        }
    }

    /// With the next of its figure's `pins`.
    pub fn with_pins(&self, pins: &mut Pins, faults: &mut Faults) -> Option<Self> {
        let fields = pins.next()?.fields(&[PINNED], faults);
        let details = self.details.over(DetailsSpec::read(fields, faults));
        Some(Self {
            hints: GraphHints { is_saved: true, ..self.hints },
            notation: self.notation.or(notation(fields, faults)),
            details,
            ..self.clone()
        })
    }

    pub fn details(&self, subject: &Subject, faults: &mut Faults) -> Details {
        let mut details = Details::new(subject, &self.details, faults);
        details.groups = arrange::groups(&self.shapes, subject, faults);
        let find = |level: &Vec<Word>| {
            level.iter().filter_map(|name| faults.keep(subject.find_state(&name.text, &name.span))).collect()
        };
        let levels: Vec<Vec<StateId>> = self.levels.iter().map(find).collect();
        pin_levels(&levels, self.hints.direction.unwrap_or(DOWN), subject, &mut details);
        details
    }

    pub fn graph(&self, job: &Job, details: &Details, run: Option<&Run>) -> Fallible<Graph> {
        let Job { subject, clock, .. } = *job;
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
        let node = |state: StateId| Occurrence {
            state,
            is_initial: automaton.initial.contains(&state),
            step: step[state],
            ..Occurrence::default()
        };
        let mut connections = Vec::new();
        for (states @ (from, to), labels) in merged_labels(subject.machine) {
            let step = step[from].max(step[to]);
            let edges = if from == to { vec![labels] } else { parallel_edges(labels, self.is_parallel) };
            subject.limits().check(Limit::ParallelEdges, edges.len(), "a pair of states")?;
            connections.extend(edges.into_iter().enumerate().map(|(place, labels)| Connection {
                nodes: [from, to],
                states,
                labels,
                place,
                step,
            }));
        }
        let maker = GraphMaker {
            subject,
            details,
            clock,
            hints: self.hints,
            notation: self.notation,
            // A figure whose states are all pinned must not change, and its pins were chosen for its notation.
            may_compact: details.pins.len() < drawn,
            shows_outputs: self.shows_outputs,
            has_exits: subject.style.exit_arrows,
            parts: self.parts,
        };
        let mut graph = maker.graph((0..drawn).map(node), connections)?;
        graph.frames = frames::frames(&self.frames, job, &step)?;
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
        label
            .inputs
            .retain(|input| input.letters.is_empty() || seen.insert((ends, label.is_undirected, input.clone())));
        let is_repeat = written > 0 && label.inputs.is_empty();
        merged.entry(ends).or_default().extend((!is_repeat).then_some(label));
    }
    merged
}

/// The labels of each edge between two states. One without a label always has an edge of its own.
fn parallel_edges(labels: Vec<EdgeLabel>, is_parallel: bool) -> Vec<Vec<EdgeLabel>> {
    if is_parallel {
        let apart = |label: EdgeLabel| match label.text {
            Some(_) => vec![vec![label]],
            None => label
                .inputs
                .iter()
                .map(|input| vec![EdgeLabel { inputs: vec![input.clone()], ..label.clone() }])
                .collect(),
        };
        return labels.into_iter().flat_map(apart).collect();
    }
    let (bare, labelled): (Vec<_>, Vec<_>) =
        labels.into_iter().partition(|label| label.inputs.iter().all(|input| input.letters.is_empty()));
    let (undirected, directed): (Vec<_>, Vec<_>) = labelled.into_iter().partition(|label| label.is_undirected);
    let merged = [directed, undirected].into_iter().filter(|labels| !labels.is_empty());
    bare.into_iter().map(|label| vec![label]).chain(merged).collect()
}

/// Pins each level in a line, and keeps straight the edges from one level to the next, and along a rail.
fn pin_levels(levels: &[Vec<StateId>], direction: f64, subject: &Subject, details: &mut Details) {
    let (along, step) = (Vec2::from_angle(direction.to_radians()).round(), subject.style.spacing / CM);
    let mut positions: BTreeMap<StateId, Position> = BTreeMap::new();
    for (depth, level) in levels.iter().enumerate() {
        level.iter().enumerate().for_each(|(place, &state)| _ = positions.entry(state).or_insert((depth, place)));
    }
    let positions_of = |from: StateId, to: StateId| Some([*positions.get(&from)?, *positions.get(&to)?]);
    let edges: BTreeSet<[Position; 2]> =
        subject.machine.edges().into_iter().filter_map(|edge| positions_of(edge.from, edge.to)).collect();
    let firsts = rails::first_places(&Vec::from_iter(levels.iter().map(Vec::len)), &Vec::from_iter(edges));
    let rail = |(depth, place): Position| firsts[depth] + 2 * place as i64;
    let taken: BTreeSet<(i64, usize)> = positions.values().map(|&position| (rail(position), position.0)).collect();
    let is_clear = |[one, other]: [Position; 2]| {
        let (first, last) = (one.min(other), one.max(other));
        let beside =
            |offset: i64| taken.range((rail(first) + offset, first.0 + 1)..(rail(first) + offset, last.0)).next();
        first.0 < last.0 && (first.0 + 1 == last.0 || rail(first) == rail(last) && (-1..=1).find_map(beside).is_none())
    };
    for (&state, &(depth, place)) in &positions {
        let across = Vec2::new(along.y.abs(), -along.x.abs()) * rail((depth, place)) as f64 / 2.0;
        let at = (along * depth as f64 + across) * step;
        details.pins.entry(state).or_insert([at.x, at.y].map(|it| (it * 100.0).round() / 100.0));
    }
    let drawn: BTreeSet<(StateId, StateId)> = subject.machine.edges().iter().map(|edge| (edge.from, edge.to)).collect();
    for &(from, to) in &drawn {
        if positions_of(from, to).is_some_and(is_clear) && !drawn.contains(&(to, from)) {
            let hints = &mut details.edges.entry((from, to)).or_default().hints;
            *hints = hints.clone().or(EdgeHints { bend: Some(0.0), ..EdgeHints::default() });
        }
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
            has_pins: true,
            ..Placing::LINE
        }
    }

    fn build(&self, job: &Job, faults: &mut Faults) -> Fallible<Vec<Panel>> {
        let details = self.details(job.subject, faults);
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
        Some(Arc::new(self.with_pins(pins, faults)?))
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
