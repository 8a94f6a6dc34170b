//! The Rauzy graph: the factors of one length, with an edge for each factor that is one letter longer.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::automaton::{AutomatonView, LAYOUT, PIN, SEED};
use super::graphs::frames::FRAMES;
use super::graphs::parts::{CIRCLES, DIGITS, LOOK, TIPS};
use super::keys::{DIRECTION, EDGES, HIGHLIGHTED, STATES};
use super::{Job, Kind, Pins, Placing, Subject, View};
use crate::error::{Diagnostic, Fallible, Faults};
use crate::figure::{Content, Emphasis, Graph, Panel};
use crate::limits::Limit;
use crate::machine::Machine;
use crate::model::{Automaton, Builder, Factors, Outputs, Reading, spell_visibly};
use crate::yaml::Type::{Count, Named};
use crate::yaml::{MACHINE, key};

const USUAL_ORDER: usize = 2;

/// The factors that can go on in more than one way on this side.
#[derive(Clone, Copy)]
enum Special {
    Left,
    Right,
    Either,
    Both,
}

const SPECIALS: [(&str, Special); 4] =
    [("left", Special::Left), ("right", Special::Right), ("true", Special::Either), ("bispecial", Special::Both)];

pub const KIND: Kind = Kind {
    key: key("rauzy-graph", MACHINE, "The graph of the factors of one length"),
    options: &[
        key("order", Count, "The length of the factors"),
        key("special", Named("special"), "The special factors to highlight: left, right, bispecial, or true for all"),
        LAYOUT,
        DIRECTION,
        SEED,
        PIN,
        STATES,
        EDGES,
        HIGHLIGHTED,
        FRAMES,
        LOOK,
        CIRCLES,
        TIPS,
        DIGITS,
    ],
    read: |fields, faults| {
        let is_off = fields.get("special").is_some_and(|node| node.flag().is_ok_and(|is_on| !is_on));
        Arc::new(RauzyView {
            order: fields.count("order", faults).unwrap_or(USUAL_ORDER),
            special: if is_off {
                None
            } else {
                fields.read("special", faults, |node| node.choice("kind of special factor", &SPECIALS))
            },
            drawing: AutomatonView::read(fields, faults),
        })
    },
};

struct RauzyView {
    order: usize,
    special: Option<Special>,
    drawing: AutomatonView,
}

fn factor_graph(subject: &Subject, order: usize) -> Fallible<Machine> {
    subject.check_entries(order)?;
    let sequence = subject.factor_source()?;
    let factors = Factors::of(&sequence, order + 1, subject.limits())?;
    let (mut builder, mut spellings) = (Builder::new("the Rauzy graph", subject.limits()), BTreeMap::new());
    let mut state = |builder: &mut Builder<String>, factor: &[usize]| {
        let letters = sequence.texts(factor);
        let name = spell_visibly(&letters);
        spellings.insert(name.clone(), vec![letters]);
        builder.named(&name)
    };
    let names = factors.of_length(order);
    subject.limits().check(Limit::FactorNames, names.len() * order, "this Rauzy graph")?;
    names.into_iter().try_for_each(|factor| state(&mut builder, factor).map(drop))?;
    for factor in factors.of_length(order + 1) {
        let (from, to) = (state(&mut builder, &factor[..order])?, state(&mut builder, &factor[1..])?);
        builder.transition(from, sequence.letters[factor[order]].clone(), to)?;
    }
    if builder.states.is_empty() {
        return Err(Diagnostic::new(
            format!("this sequence has fewer than {order} letters"),
            "its outputs erase the rest",
        ));
    }
    Ok(Machine { spellings, ..builder.finish(Vec::new(), Outputs::Names, Reading::default()).into() })
}

impl Special {
    fn mark(self, graph: &mut Graph, job: &Job) {
        let mut degrees = vec![[0; 2]; graph.nodes.len()];
        for edge in &graph.edges {
            degrees[edge.to][0] += edge.inputs.len();
            degrees[edge.from][1] += edge.inputs.len();
        }
        for (node, [is_left, is_right]) in graph.nodes.iter_mut().zip(degrees.iter().map(|both| both.map(|it| it > 1)))
        {
            let is_special = match self {
                Self::Left => is_left,
                Self::Right => is_right,
                Self::Either => is_left || is_right,
                Self::Both => is_left && is_right,
            };
            if is_special {
                node.timeline = job.clock.appearing_as(0, Emphasis::Highlight);
            }
        }
    }
}

impl View for RauzyView {
    fn placing(&self, _: &Automaton) -> Placing {
        Placing { height: Placing::LARGEST_GRAPH, has_pins: true, ..Placing::LINE }
    }

    fn build(&self, job: &Job, faults: &mut Faults) -> Fallible<Vec<Panel>> {
        let machine = factor_graph(job.subject, self.order)?;
        let job = &Job { subject: &job.subject.with_machine(&machine)?, ..*job };
        let mut graph =
            Graph { is_subject: false, ..self.drawing.graph(job, &self.drawing.details(job.subject, faults), None)? };
        self.special.into_iter().for_each(|special| special.mark(&mut graph, job));
        let description = format!("The Rauzy graph of order {}, with {} factors", self.order, graph.nodes.len());
        Ok(vec![Panel { kind: job.kind, content: Content::Automaton(Arc::new(graph)), description, inline: None }])
    }

    fn pinned(&self, pins: &mut Pins, faults: &mut Faults) -> Option<Arc<dyn View>> {
        Some(Arc::new(Self { drawing: self.drawing.with_pins(pins, faults)?, ..*self }))
    }
}
