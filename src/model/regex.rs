//! Regular expressions by state elimination, simplified as they are built.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;
use std::rc::Rc;

use super::{Automaton, StateId, Symbol};
use crate::error::Fallible;
use crate::limits::{Limit, Limits};

/// How many rotations of the breadth-first order are tried, beside the order of least growth.
const MOST_ORDERS: usize = 8;
/// The symbols that one elimination may copy, for each that the result may have.
const WORK_PER_SYMBOL: usize = 1_000;

/// How tightly an operation holds its parts.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Binding {
    Union,
    Sequence,
    Star,
}

/// The empty sequence is ε and the empty union is ∅. Sequences and unions are flat, and never have one member.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Term {
    Symbol(Symbol),
    Sequence(Vec<Regex>),
    Union(Vec<Regex>),
    Star(Regex),
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Regex {
    /// The number of symbols and stars. It comes first so that a union lists its short members first.
    size: usize,
    term: Rc<Term>,
}

pub enum RegexToken {
    Symbol(Symbol),
    /// One of `( ) + * ε ∅`.
    Mark(char),
}

impl Regex {
    fn new(term: Term) -> Self {
        let size = match &term {
            Term::Symbol(_) => 1,
            Term::Sequence(parts) => parts.iter().map(|part| part.size).sum(),
            Term::Union(parts) => parts.iter().map(|part| part.size.max(1)).sum(),
            Term::Star(inner) => inner.size + 1,
        };
        Self { size, term: Rc::new(term) }
    }

    fn empty_word() -> Self {
        Self::new(Term::Sequence(Vec::new()))
    }

    fn factors(&self) -> &[Self] {
        if let Term::Sequence(parts) = &*self.term { parts } else { std::slice::from_ref(self) }
    }

    fn members(&self) -> &[Self] {
        if let Term::Union(parts) = &*self.term { parts } else { std::slice::from_ref(self) }
    }

    fn sequence(parts: &[Self]) -> Self {
        let mut flat: Vec<Self> = parts.iter().flat_map(Self::factors).cloned().collect();
        flat.dedup_by(|a, b| a == b && matches!(*a.term, Term::Star(_)));
        if flat.len() == 1 { flat.remove(0) } else { Self::new(Term::Sequence(flat)) }
    }

    fn star(&self) -> Self {
        let unstarred = |it: &Self| if let Term::Star(inner) = &*it.term { inner.clone() } else { it.clone() };
        let members: Vec<Self> = self.members().iter().filter(|it| !it.factors().is_empty()).map(unstarred).collect();
        if members.is_empty() { Self::empty_word() } else { Self::new(Term::Star(Self::union(&members))) }
    }

    fn union(parts: &[Self]) -> Self {
        let mut members: Vec<Self> = Vec::new();
        for mut member in parts.iter().flat_map(Self::members).cloned() {
            while let Some((at, merged)) =
                members.iter().enumerate().find_map(|(at, it)| Some((at, it.merge(&member)?)))
            {
                members.remove(at);
                member = merged;
            }
            members.push(member);
        }
        members.sort();
        if members.len() == 1 { members.remove(0) } else { Self::new(Term::Union(members)) }
    }

    /// One expression for the union of two, where that is no longer: by a shared start or end, or ε + xx* = x*.
    fn merge(&self, other: &Self) -> Option<Self> {
        let (short, long) = (self.min(other).factors(), self.max(other).factors());
        if short == long {
            return Some(self.clone());
        }
        if short.is_empty() {
            let repeats = |star: &Self, rest: &[Self]| matches!(&*star.term, Term::Star(inner) if rest.is_empty() || inner.factors() == rest);
            let mut ends = long.split_last().into_iter().chain(long.split_first());
            return ends.find(|(star, rest)| repeats(star, rest)).map(|(star, _)| star.clone());
        }
        let head = short.iter().zip(long).take_while(|(a, b)| a == b).count();
        let tail = short[head..].iter().rev().zip(long[head..].iter().rev()).take_while(|(a, b)| a == b).count();
        if head + tail == 0 {
            return None;
        }
        let middle = Self::union(&[short, long].map(|parts| Self::sequence(&parts[head..parts.len() - tail])));
        let merged = Self::sequence(&[&short[..head], &[middle], &short[short.len() - tail..]].concat());
        (merged.size < self.size + other.size).then_some(merged)
    }

    /// The shortest expression that a few orders of elimination give for the automaton's language.
    pub fn of(automaton: &Automaton, limits: &Limits) -> Fallible<Self> {
        automaton.check_labelled("a regular expression")?;
        let acceptor = automaton.as_acceptor();
        let minimal = acceptor.minimize(limits).unwrap_or(acceptor);
        let most = limits.get(Limit::RegexLength);
        let too_long = || limits.exceeded(Limit::RegexLength, "the regular expression");
        if minimal.transitions().count() > most {
            return Err(too_long());
        }
        let useful = minimal.useful();
        let order: Vec<StateId> = minimal.reachable().into_iter().rev().filter(|it| useful.contains(it)).collect();
        let graph = Elimination::new(&minimal, &order);
        let rotations = (0..order.len().clamp(1, MOST_ORDERS)).map(|by| [&order[by..], &order[..by]].concat());
        let fixed = rotations.map(|order| graph.clone().finish(order, most, |_, _| 0));
        let cheapest_first = graph.clone().finish(order.clone(), most, Elimination::growth);
        fixed.chain([cheapest_first]).flatten().min_by_key(|regex| regex.size).ok_or_else(too_long)
    }

    pub fn tokens(&self) -> Vec<RegexToken> {
        let mut tokens = Vec::new();
        self.write(Binding::Union, &mut tokens);
        tokens
    }

    fn write(&self, context: Binding, tokens: &mut Vec<RegexToken>) {
        let (parts, binding) = match &*self.term {
            Term::Symbol(symbol) => return tokens.push(RegexToken::Symbol(symbol.clone())),
            Term::Star(inner) => {
                inner.write(Binding::Star, tokens);
                return tokens.push(RegexToken::Mark('*'));
            }
            Term::Union(parts) => (parts, Binding::Union),
            Term::Sequence(parts) => (parts, Binding::Sequence),
        };
        if parts.is_empty() {
            return tokens.push(RegexToken::Mark(if binding == Binding::Union { '∅' } else { 'ε' }));
        }
        tokens.extend((binding < context).then_some(RegexToken::Mark('(')));
        for (index, part) in parts.iter().enumerate() {
            tokens.extend((binding == Binding::Union && index > 0).then_some(RegexToken::Mark('+')));
            part.write(binding, tokens);
        }
        tokens.extend((binding < context).then_some(RegexToken::Mark(')')));
    }
}

impl RegexToken {
    /// Whether a symbol needs brackets to read as one symbol.
    pub fn needs_brackets(&self) -> bool {
        let Self::Symbol(symbol) = self else { return false };
        let text = symbol.text();
        !text.starts_with('[') && (text.chars().count() > 1 || "()+*∅".contains(text))
    }
}

impl fmt::Display for Regex {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.tokens().iter().try_for_each(|token| match token {
            RegexToken::Symbol(symbol) if token.needs_brackets() => write!(f, "[{}]", symbol.text()),
            RegexToken::Symbol(symbol) => f.write_str(symbol.text()),
            RegexToken::Mark(mark) => write!(f, "{mark}"),
        })
    }
}

/// An automaton with expressions on its edges, and one more state at each end.
#[derive(Clone)]
struct Elimination {
    leaving: Vec<BTreeMap<StateId, Regex>>,
    sources: Vec<BTreeSet<StateId>>,
}

impl Elimination {
    fn new(automaton: &Automaton, states: &[StateId]) -> Self {
        let (entry, exit) = (automaton.len(), automaton.len() + 1);
        let mut graph = Self { leaving: vec![BTreeMap::new(); exit + 1], sources: vec![BTreeSet::new(); exit + 1] };
        for &state in states {
            if automaton.initial.contains(&state) {
                graph.add(entry, state, Regex::empty_word());
            }
            if automaton.states[state].is_final {
                graph.add(state, exit, Regex::empty_word());
            }
            for (symbol, to) in automaton.moves(state).filter(|(_, to)| states.contains(to)) {
                let read = Regex::new(Term::Symbol(symbol.clone()));
                graph.add(state, to, if symbol.is_empty_word() { Regex::empty_word() } else { read });
            }
        }
        graph
    }

    /// Adds an alternative to an edge and gives the edge's new size.
    fn add(&mut self, from: StateId, to: StateId, path: Regex) -> usize {
        let joined = match self.leaving[from].remove(&to) {
            Some(known) => Regex::union(&[known, path]),
            None => path,
        };
        self.sources[to].insert(from);
        self.leaving[from].entry(to).or_insert(joined).size
    }

    /// How much text eliminating the state would copy (Delgado and Morais's weight).
    fn growth(&self, state: StateId) -> usize {
        let entering: usize = self.sources[state].iter().map(|&from| self.leaving[from][&state].size).sum();
        let leaving: usize = self.leaving[state].values().map(|path| path.size).sum();
        entering * self.leaving[state].len() + leaving * self.sources[state].len()
    }

    /// Eliminates the states, the least `cost` first; gives up when an edge passes `most` or all the work does.
    fn finish(mut self, mut states: Vec<StateId>, most: usize, cost: fn(&Self, StateId) -> usize) -> Option<Regex> {
        let mut work = most.saturating_mul(WORK_PER_SYMBOL);
        while let Some(next) = (0..states.len()).min_by_key(|&index| cost(&self, states[index])) {
            let state = states.remove(next);
            let mut leaving = std::mem::take(&mut self.leaving[state]);
            let repeat = leaving.remove(&state).map_or_else(Regex::empty_word, |cycle| cycle.star());
            leaving.keys().for_each(|&to| _ = self.sources[to].remove(&state));
            for from in std::mem::take(&mut self.sources[state]) {
                let Some(head) = self.leaving[from].remove(&state) else { continue };
                for (&to, tail) in &leaving {
                    let size = self.add(from, to, Regex::sequence(&[head.clone(), repeat.clone(), tail.clone()]));
                    work = work.checked_sub(size + 1).filter(|_| size <= most)?;
                }
            }
        }
        let whole = self.leaving.iter().flat_map(BTreeMap::values).next();
        Some(whole.cloned().unwrap_or_else(|| Regex::union(&[])))
    }
}
