//! Which automaton keeps which one's placement: by `like`, or because one is the other mirrored, renamed or
//! started elsewhere.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::{Content, Figure, Graph, Guide};
use crate::error::{Diagnostic, Faults};
use crate::limits::{Limit, Limits};
use crate::spec::{FigureSpec, Kind, Word};

struct Member {
    figure: usize,
    graph: Arc<Graph>,
    like: Option<Word>,
}

/// The transitions, read forwards or backwards, whichever sorts first. It is the same for all relatives.
type Family = (usize, Vec<(usize, usize, Vec<String>)>);

fn family(graph: &Graph) -> Family {
    let [forwards, backwards] = [false, true].map(|turned| {
        let ends = |from: usize, to: usize| if turned { (to, from) } else { (from, to) };
        let edges = graph.edges.iter().map(|edge| (ends(edge.from, edge.to), edge.symbols.clone()));
        let mut edges: Vec<_> = edges.map(|((from, to), symbols)| (from, to, symbols)).collect();
        edges.sort();
        edges
    });
    (graph.nodes.len(), forwards.min(backwards))
}

/// What tells relatives apart.
fn variant(graph: &Graph) -> impl PartialEq {
    let states: Vec<_> = graph.nodes.iter().map(|node| (&node.text.label.tex, node.is_initial)).collect();
    (states, graph.edges.iter().map(|edge| (edge.from, edge.to)).collect::<Vec<_>>())
}

impl Member {
    fn places_itself(&self) -> bool {
        self.like.is_some()
            || self.graph.hints != crate::hints::GraphHints::default()
            || self.graph.nodes.iter().any(|node| node.hints.pin.is_some())
    }

    /// How hard it is to fit: the relative with the widest states in the narrowest room chooses for all.
    fn demand(&self) -> u64 {
        let widest = self.graph.nodes.iter().map(|node| node.text.width()).fold(self.graph.style.state_size, f64::max);
        (1e6 * (widest + self.graph.style.spacing) / self.graph.room.width) as u64
    }
}

/// The automata of a figure, in the order of `likes`.
fn automata(figure: &mut Figure) -> impl Iterator<Item = &mut Arc<Graph>> {
    let blocks = figure.rows.iter_mut().flatten();
    let panels = blocks.flat_map(|block| [&mut block.main].into_iter().chain(&mut block.beside));
    panels.filter_map(|panel| if let Content::Automaton(graph) = &mut panel.content { Some(graph) } else { None })
}

fn likes(spec: &FigureSpec) -> impl Iterator<Item = Option<Word>> {
    let views = spec.panels().flat_map(|panel| [&panel.main].into_iter().chain(&panel.shown));
    views.filter(|view| view.kind == Kind::Automaton).map(|view| view.options.like.clone())
}

/// Gives each automaton its guide. `specs` are those of `figures`; a `like` that names one of `broken` is no new fault.
pub fn assign(figures: &mut [Figure], specs: &[&FigureSpec], broken: &[&str], limits: &Limits, faults: &mut Faults) {
    let mut members = Vec::new();
    for (figure, (built, spec)) in figures.iter_mut().zip(specs).enumerate() {
        members.extend(automata(built).zip(likes(spec)).map(|(graph, like)| Member {
            figure,
            graph: graph.clone(),
            like,
        }));
    }
    let mut leaders = default_leaders(&members);
    for (index, member) in members.iter().enumerate() {
        let Some(like) = member.like.as_ref().filter(|like| !broken.contains(&like.text.as_str())) else { continue };
        let named = || (0..members.len()).filter(|&it| it != index && figures[members[it].figure].name == like.text);
        leaders[index] = named().find(|&it| family(&members[it].graph) == family(&member.graph)).or(named().next());
        if leaders[index].is_none() {
            let others =
                members.iter().filter(|it| it.figure != member.figure).map(|it| figures[it.figure].name.as_str());
            faults.push(Diagnostic::unknown("other figure with an automaton", &like.text, others).at(&like.span));
        }
    }
    let mut guided: Vec<Option<Arc<Graph>>> = vec![None; members.len()];
    for start in 0..members.len() {
        let chain = std::iter::successors(Some(start), |&it| leaders[it]);
        let chain: Vec<usize> = chain.take(limits.get(Limit::Nesting).min(members.len()) + 1).collect();
        if chain.last().is_some_and(|&last| leaders[last].is_some()) {
            let fault = Diagnostic::new("these `like` settings form a cycle or too long a chain", "remove one of them");
            faults.0.extend(members[start].like.as_ref().map(|like| fault.at(&like.span)));
            continue;
        }
        for &index in chain.iter().rev() {
            let leader = leaders[index].and_then(|leader| guided[leader].clone());
            guided[index].get_or_insert_with(|| follow(&members[index], leader, faults));
        }
    }
    for (graph, guided) in figures.iter_mut().flat_map(automata).zip(guided) {
        *graph = guided.unwrap_or_else(|| graph.clone());
    }
}

fn default_leaders(members: &[Member]) -> Vec<Option<usize>> {
    let mut families: BTreeMap<Family, Vec<usize>> = BTreeMap::new();
    members.iter().enumerate().for_each(|(index, it)| families.entry(family(&it.graph)).or_default().push(index));
    let mut leaders = vec![None; members.len()];
    for relatives in families.into_values() {
        let first = &members[relatives[0]];
        let (followers, free): (Vec<usize>, Vec<usize>) = relatives
            .iter()
            .filter(|&&it| !members[it].places_itself())
            .partition(|&&it| first.places_itself() && variant(&members[it].graph) != variant(&first.graph));
        followers.into_iter().for_each(|follower| leaders[follower] = Some(relatives[0]));
        let leader = free.iter().copied().rev().max_by_key(|&it| members[it].demand());
        free.into_iter().filter(|&it| Some(it) != leader).for_each(|it| leaders[it] = leader);
    }
    leaders
}

/// Relatives match state for state, others by name, and those with no name in common in order.
fn follow(member: &Member, leader: Option<Arc<Graph>>, faults: &mut Faults) -> Arc<Graph> {
    let Some(leader) = leader else { return member.graph.clone() };
    let own = &member.graph;
    let ids: BTreeMap<&str, usize> = leader.nodes.iter().map(|node| node.name.as_str()).zip(0..).collect();
    let mut counterparts: Vec<Option<usize>> = own.nodes.iter().map(|it| ids.get(it.name.as_str()).copied()).collect();
    let strangers = counterparts.iter().all(Option::is_none);
    if family(own) == family(&leader) || (strangers && own.nodes.len() == leader.nodes.len()) {
        counterparts = (0..own.nodes.len()).map(Some).collect();
    } else if let Some(like) = member.like.as_ref().filter(|_| strangers) {
        let hint = "`like` needs states of the same names, or the same number of states";
        faults.push(Diagnostic::new(format!("no state here matches one of `{}`", like.text), hint).at(&like.span));
    }
    Arc::new(Graph { guide: Some(Guide { graph: leader, counterparts }), ..Graph::clone(own) })
}
