//! The extension graph of a factor, or those of all bispecial factors up to a length.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::graphs::maker::{Connection, GraphMaker, Occurrence, Shown};
use super::graphs::parts::{CIRCLES, LOOK, Parts, PartsSpec};
use super::keys::{EDGES, HIGHLIGHTED, STATES};
use super::subject::details::{Details, DetailsSpec};
use super::{Job, Kind, Placing, StepRank, View};
use crate::error::{Diagnostic, Fallible, Faults};
use crate::figure::{Bipartite, Content, Graph, Panel, Piece};
use crate::hints::GraphHints;
use crate::limits::Limit;
use crate::machine::{EdgeInput, EdgeLabel, MachineBuilder};
use crate::model::{Automaton, Builder, ExtensionGraph, Factors, Morphic, Outputs, Reading, Symbol};
use crate::style::NotationOptions;
use crate::typeset::{Label, Text};
use crate::yaml::Type::{self, Count, Flag, List};
use crate::yaml::{MACHINE, Word, Yaml, key};

const USUAL_LENGTH: usize = 3;
/// The multiplicity's type, over that of the figure.
const MULTIPLICITY_SCALE: f64 = 0.85;

pub const KIND: Kind = Kind {
    key: key("extension-graph", MACHINE, "The graph of a factor's extensions to the left and to the right"),
    options: &[
        key("word", List(&Type::Text), "The factor; without it, all bispecial factors"),
        key("left", Count, "The length of the words on the left; 1 by default"),
        key("right", Count, "The length of the words on the right; 1 by default"),
        key("length", Count, "The longest bispecial factors"),
        key("multiplicity", Flag, "Write the word and its multiplicity below; by default, for several graphs"),
        LOOK,
        CIRCLES,
        STATES,
        EDGES,
        HIGHLIGHTED,
    ],
    read: |fields, faults| {
        let word = fields.read("word", faults, Yaml::letters);
        let (misplaced, hint) = match word {
            Some(_) => (&["length"][..], "`length` is for all bispecial factors, so remove it or `word`"),
            None => (&["states", "edges", "highlight"][..], "it is for the graph of one `word`"),
        };
        let misplaced = misplaced.iter().filter_map(|key| Some((key, fields.get(key)?)));
        faults.extend(
            misplaced.map(|(key, node)| Diagnostic::new(format!("`{key}` does not apply here"), hint).at(&node.span)),
        );
        let positive = |node: &Yaml| {
            node.count()
                .ok()
                .filter(|&count| count > 0)
                .ok_or_else(|| node.expected("a length of 1 or more", "write `left: 2`"))
        };
        Arc::new(ExtensionView {
            sides: ["left", "right"].map(|key| fields.read(key, faults, positive).unwrap_or(1)),
            longest: fields.count("length", faults).unwrap_or(USUAL_LENGTH),
            has_captions: fields.flag("multiplicity", faults).unwrap_or(word.is_none()),
            word,
            parts: PartsSpec::read(fields, faults).or(Parts::BARE),
            details: DetailsSpec::read(fields, faults),
        })
    },
};

struct ExtensionView {
    word: Option<Word>,
    sides: [usize; 2],
    longest: usize,
    has_captions: bool,
    parts: Parts,
    details: DetailsSpec,
}

fn spelled(job: &Job, sequence: &Morphic, word: &[usize]) -> Fallible<Label> {
    job.subject.labels().letters_word(&sequence.texts(word))
}

impl ExtensionView {
    fn chosen<'f>(&self, factors: &'f Factors, word: Option<&[usize]>) -> Fallible<Vec<ExtensionGraph<'f>>> {
        if let Some((word, written)) = word.zip(self.word.as_ref()) {
            let mut graphs = factors.extension_graphs(word.len(), self.sides);
            graphs.retain(|graph| graph.word == word);
            let message = match factors.of_length(word.len()).contains(word) {
                true => format!("`{}` has no extension of these lengths on both sides", written.text),
                false => format!("`{}` is not a factor of this sequence", written.text),
            };
            let missing =
                || Diagnostic::new(message, "leave `word` out to see the bispecial factors").at(&written.span);
            return (!graphs.is_empty()).then_some(graphs).ok_or_else(missing);
        }
        let of_length = |length: usize| {
            let plain = factors.extension_graphs(length, [1, 1]).into_iter();
            let bispecial: BTreeSet<&[usize]> =
                plain.filter(ExtensionGraph::is_bispecial).map(|graph| graph.word).collect();
            factors.extension_graphs(length, self.sides).into_iter().filter(move |graph| bispecial.contains(graph.word))
        };
        let graphs: Vec<ExtensionGraph> = (0..=self.longest).flat_map(of_length).collect();
        let message = || format!("this sequence has no bispecial factor of up to {} letters", self.longest);
        (!graphs.is_empty())
            .then_some(graphs)
            .ok_or_else(|| Diagnostic::new(message(), "raise `length`, or give a `word`"))
    }

    /// Its nodes are named `left u` and `right v`. With `rank`, it appears whole at that step, and otherwise edge by edge.
    fn graph(
        &self,
        job: &Job,
        sequence: &Morphic,
        own: &ExtensionGraph,
        rank: Option<usize>,
        faults: &mut Faults,
    ) -> Fallible<Graph> {
        let words = own.left.iter().chain(&own.right);
        let labels = words.map(|word| spelled(job, sequence, word)).collect::<Fallible<Vec<_>>>()?;
        let mut states = Builder::new("the extension graph", job.subject.limits());
        for (node, label) in labels.iter().enumerate() {
            states.named(&format!("{} {}", if node < own.left.len() { "left" } else { "right" }, label.plain))?;
        }
        if states.states.len() < labels.len() {
            return Err(Diagnostic::new("two of these words are spelled alike", "give the letters other names"));
        }
        let mut builder = MachineBuilder::with_states(states);
        for &[from, to] in &own.edges {
            let (to, inputs) = (own.left.len() + to, vec![EdgeInput::default()]);
            builder.add(EdgeLabel { from, to, inputs, text: None, is_undirected: true })?;
        }
        let machine = builder.finish(Vec::new(), Outputs::Names, Reading::default());
        let subject = &job.subject.with_machine(&machine)?;
        let maker = GraphMaker {
            subject,
            details: &Details::new(subject, &self.details, faults),
            clock: job.clock,
            hints: GraphHints::default(),
            notation: NotationOptions::default(),
            may_compact: false,
            shows_outputs: false,
            has_exits: false,
            parts: self.parts,
        };
        let step = rank.unwrap_or(0);
        let node = |(state, label)| Occurrence { state, step, shown: Shown::Other(label), ..Occurrence::default() };
        let connection = |(index, label): (usize, EdgeLabel)| Connection {
            nodes: [label.from, label.to],
            states: (label.from, label.to),
            labels: vec![label],
            place: 0,
            step: rank.unwrap_or(index + 1),
        };
        let connections = machine.edges().into_iter().enumerate().map(connection).collect();
        let mut graph = maker.graph(labels.into_iter().enumerate().map(node), connections)?;
        // The palette would give a word one colour on the left and another on the right.
        let is_tinted = |look: &crate::style::Look| look.fill.is_some_and(|fill| subject.style.palette.contains(&fill));
        let is_own = |node: usize| maker.details.states.get(&node).is_some_and(|own| own.look.fill.is_some());
        for (index, node) in
            graph.nodes.iter_mut().enumerate().filter(|(index, node)| is_tinted(&node.look) && !is_own(*index))
        {
            node.look.fill =
                Some(subject.style.palette[usize::from(index >= own.left.len()) % subject.style.palette.len()]);
            node.look.text_color = node.look.fill.and_then(|fill| subject.style.text_on(fill));
        }
        Ok(Graph { is_subject: false, ..graph })
    }

    fn caption(&self, job: &Job, word: &Label, multiplicity: i64) -> Fallible<Vec<Text>> {
        if !self.has_captions {
            return Ok(Vec::new());
        }
        let labels = job.subject.labels();
        Ok(vec![labels.set(word.clone())?, labels.formula(format!("m = {multiplicity}"))?.scaled(MULTIPLICITY_SCALE)])
    }
}

impl View for ExtensionView {
    fn placing(&self, _: &Automaton) -> Placing {
        let usual = if self.word.is_some() { Placing::BLOCK } else { Placing::LINE };
        Placing { steps: Some(StepRank::Construction), ..usual }
    }

    fn build(&self, job: &Job, faults: &mut Faults) -> Fallible<Vec<Panel>> {
        let (subject, sequence) = (job.subject, job.subject.factor_source()?);
        let letters: Vec<&str> = sequence.letters.iter().map(Symbol::text).collect();
        let word = self.word.as_ref().map(|word| word.split(&letters)).transpose()?;
        let longest = self.sides.into_iter().fold(word.as_ref().map_or(self.longest, Vec::len), usize::saturating_add);
        subject.check_entries(longest)?;
        let factors = Factors::of(&sequence, longest, subject.limits())?;
        let graphs = self.chosen(&factors, word.as_deref())?;
        subject.check_entries(graphs.iter().map(|graph| graph.edges.len()).sum())?;
        let spelled_letters = graphs
            .iter()
            .map(|graph| graph.word.len() + graph.left.len() * self.sides[0] + graph.right.len() * self.sides[1]);
        subject.limits().check(Limit::FactorNames, spelled_letters.sum(), "these extension graphs")?;

        let words = graphs.iter().map(|graph| spelled(job, &sequence, graph.word)).collect::<Fallible<Vec<_>>>()?;
        let captions = graphs.iter().zip(&words).map(|(graph, word)| self.caption(job, word, graph.multiplicity()));
        let captions = captions.collect::<Fallible<Vec<_>>>()?;
        let widest_caption = captions.iter().flatten().map(Text::width).fold(0.0, f64::max);
        let most_rows = graphs.iter().map(|graph| graph.left.len().max(graph.right.len())).max().unwrap_or(1);
        let panel = |(rank, ((own, word), caption)): (usize, ((&ExtensionGraph, Label), Vec<Text>))| {
            let graph = self.graph(job, &sequence, own, self.word.is_none().then_some(rank), faults)?;
            let pairs =
                graph.edges.iter().map(|edge| format!("{}–{}", graph.nodes[edge.from].name, graph.nodes[edge.to].name));
            let description =
                format!("The extension graph of {}: {}", word.plain, pairs.collect::<Vec<_>>().join(", "));
            let caption = caption.into_iter().map(|text| Piece::new(text, job.clock.appearing(rank))).collect();
            let columns = Bipartite { graph, left_count: own.left.len(), caption, most_rows, widest_caption };
            let inline = Some(format!("m({}) = {}", word.tex, own.multiplicity()));
            Ok(Panel { kind: job.kind, content: Content::Bipartite(Box::new(columns)), description, inline })
        };
        graphs.iter().zip(words).zip(captions).enumerate().map(panel).collect()
    }
}
