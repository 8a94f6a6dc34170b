//! Which automaton keeps which one's placement: by `like`, or because one is the other mirrored, renamed or
//! started elsewhere.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use crate::error::{Diagnostic, Faults};
use crate::figure::{Content, Figure, Graph, Guide};
use crate::hints::GraphHints;
use crate::limits::{Limit, Limits};
use crate::machine::Machine;
use crate::model::{StateId, Symbol};
use crate::spec::FigureSpec;
use crate::yaml::Word;

/// This key is invariant under renaming and mirroring.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Family<'a> {
    states: usize,
    /// Read forwards or backwards, whichever sorts first.
    transitions: Vec<([StateId; 2], &'a Option<Symbol>)>,
}

impl<'a> Family<'a> {
    fn of(machine: &'a Machine) -> Self {
        let automaton = &machine.automaton;
        let [forwards, backwards] = [false, true].map(|is_turned| {
            let ends = |from: StateId, to: StateId| if is_turned { [to, from] } else { [from, to] };
            let mut transitions: Vec<_> =
                automaton.transitions().map(|(from, it)| (ends(from, it.to), &it.input)).collect();
            transitions.sort();
            transitions
        });
        Self { states: machine.drawn_states(), transitions: forwards.min(backwards) }
    }
}

/// What the spec says of an automaton that is drawn.
struct Kinship<'a> {
    figure: &'a str,
    family: Family<'a>,
    like: Option<&'a Word>,
}

fn kinships(spec: &FigureSpec) -> impl Iterator<Item = Kinship<'_>> {
    spec.views().filter(|(panel, view)| panel.placing(view).is_automaton).map(|(panel, view)| Kinship {
        figure: &spec.name.text,
        family: Family::of(&panel.machine),
        like: view.view.like(),
    })
}

/// A figure and those that its placement can depend on, in order.
pub fn kin(figures: &[FigureSpec], index: usize) -> BTreeSet<usize> {
    let all: Vec<Vec<Kinship>> = figures.iter().map(|figure| kinships(figure).collect()).collect();
    let (mut found, mut waiting) = (BTreeSet::from([index]), vec![index]);
    while let Some(next) = waiting.pop() {
        let depends_on = |other: &Kinship| {
            all[next].iter().any(|own| own.family == other.family || own.like.is_some_and(|it| it.text == other.figure))
        };
        waiting.extend((0..all.len()).filter(|&other| all[other].iter().any(depends_on) && found.insert(other)));
    }
    found
}

/// An automaton in a figure that has been built.
pub struct Member<'a> {
    kinship: Kinship<'a>,
    graph: &'a mut Arc<Graph>,
}

/// `specs` are those of `figures`.
pub fn members<'a>(figures: &'a mut [Figure], specs: &[&'a FigureSpec]) -> Vec<Member<'a>> {
    let of_figure = |(figure, spec): (&'a mut Figure, &&'a FigureSpec)| {
        let panels =
            figure.rows.iter_mut().flatten().flat_map(|block| [&mut block.main].into_iter().chain(&mut block.beside));
        let graphs = panels.filter_map(|panel| match &mut panel.content {
            Content::Automaton(graph) => graph.is_subject.then_some(graph),
            Content::Tree(_) | Content::Bipartite(_) | Content::Picture(_) => None,
        });
        kinships(spec).zip(graphs).map(|(kinship, graph)| Member { kinship, graph })
    };
    figures.iter_mut().zip(specs).flat_map(of_figure).collect()
}

impl Member<'_> {
    fn places_itself(&self) -> bool {
        self.kinship.like.is_some()
            || self.graph.hints != GraphHints::default()
            || !self.graph.groups.is_empty()
            || self.graph.nodes.iter().any(|node| node.hints.pin.is_some())
    }

    /// What tells relatives apart.
    fn variant(&self) -> impl PartialEq {
        let states: Vec<_> = self.graph.nodes.iter().map(|node| (&node.text.label.tex, node.is_initial)).collect();
        (states, self.graph.edges.iter().map(|edge| (edge.from, edge.to)).collect::<Vec<_>>())
    }

    /// How hard it is to fit: the relative with the widest states in the narrowest room chooses for all.
    fn demand(&self) -> u64 {
        /// Demands that agree to a millionth are a tie, which the first figure wins.
        const PRECISION: f64 = 1e6;
        let widest = self.graph.nodes.iter().map(|node| node.text.width()).fold(self.graph.style.state_size, f64::max);
        (PRECISION * (widest + self.graph.style.spacing) / self.graph.room.width) as u64
    }
}

/// The member that each one follows. A `like` that names one of the `broken` figures is no new fault.
pub fn leaders(members: &[Member], figures: &[FigureSpec], broken: &[&str], faults: &mut Faults) -> Vec<Option<usize>> {
    let mut leaders = default_leaders(members);
    for (index, Member { kinship: own, .. }) in members.iter().enumerate() {
        let Some(like) = own.like.filter(|like| !broken.contains(&like.text.as_str())) else { continue };
        let named = || (0..members.len()).filter(|&other| other != index && members[other].kinship.figure == like.text);
        leaders[index] = named().find(|&other| members[other].kinship.family == own.family).or(named().next());
        if leaders[index].is_none() {
            let others = figures.iter().flat_map(kinships).map(|other| other.figure).filter(|&name| name != own.figure);
            faults.push(Diagnostic::unknown("other figure with an automaton", &like.text, others).at(&like.span));
        }
    }
    leaders
}

fn default_leaders(members: &[Member]) -> Vec<Option<usize>> {
    let mut families: BTreeMap<&Family, Vec<usize>> = BTreeMap::new();
    members
        .iter()
        .enumerate()
        .for_each(|(index, member)| families.entry(&member.kinship.family).or_default().push(index));
    let mut leaders = vec![None; members.len()];
    for relatives in families.into_values() {
        let first = &members[relatives[0]];
        let (followers, free): (Vec<usize>, Vec<usize>) = relatives
            .iter()
            .filter(|&&index| !members[index].places_itself())
            .partition(|&&index| first.places_itself() && members[index].variant() != first.variant());
        followers.into_iter().for_each(|follower| leaders[follower] = Some(relatives[0]));
        let leader = free.iter().copied().rev().max_by_key(|&index| members[index].demand());
        free.into_iter().filter(|&index| Some(index) != leader).for_each(|index| leaders[index] = leader);
    }
    leaders
}

/// Gives each follower its leader's graph, once that has its own.
pub fn guide(mut members: Vec<Member>, leaders: &[Option<usize>], limits: &Limits, faults: &mut Faults) {
    let mut is_guided = vec![false; members.len()];
    for start in 0..members.len() {
        let chain = std::iter::successors(Some(start), |&index| leaders[index]);
        let chain: Vec<usize> = chain.take(limits.get(Limit::Nesting).min(members.len()) + 1).collect();
        if chain.last().is_some_and(|&last| leaders[last].is_some()) {
            let fault = Diagnostic::new("these `like` settings form a cycle or too long a chain", "remove one of them");
            faults.extend(members[start].kinship.like.map(|like| fault.at(&like.span)));
            continue;
        }
        for pair in chain.windows(2).rev() {
            let (follower, leader) = (pair[0], pair[1]);
            if !std::mem::replace(&mut is_guided[follower], true) {
                let counterparts = counterparts(&members[follower], &members[leader], faults);
                let guide = Guide { graph: members[leader].graph.clone(), counterparts };
                Arc::make_mut(members[follower].graph).guide = Some(guide);
            }
        }
    }
}

/// Relatives match state for state, others by name, and those with no name in common in order.
fn counterparts(follower: &Member, leader: &Member, faults: &mut Faults) -> Vec<Option<usize>> {
    let (own, theirs) = (&follower.graph.nodes, &leader.graph.nodes);
    let ids: BTreeMap<&str, usize> = theirs.iter().map(|node| node.name.as_str()).zip(0..).collect();
    let by_name: Vec<Option<usize>> = own.iter().map(|node| ids.get(node.name.as_str()).copied()).collect();
    let are_strangers = by_name.iter().all(Option::is_none);
    if follower.kinship.family == leader.kinship.family || (are_strangers && own.len() == theirs.len()) {
        return (0..own.len()).map(Some).collect();
    }
    if let Some(like) = follower.kinship.like.filter(|_| are_strangers) {
        let hint = "`like` needs states of the same names, or the same number of states";
        faults.push(Diagnostic::new(format!("no state here matches one of `{}`", like.text), hint).at(&like.span));
    }
    by_name
}
