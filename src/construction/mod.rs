//! The ways to make an automaton from others. The spec, the command and the library all go through `Construction`.

mod prefixes;
mod recipes;

use std::collections::BTreeSet;

use prefixes::Parts;
pub(crate) use recipes::{Operand, RECIPES, Recipe};

use crate::error::{Diagnostic, Fallible};
use crate::limits::Limits;
use crate::machine::Machine;
use crate::model::{Automaton, Connective, NumberSystem, Sequence};

/// A way to make an automaton from one or more others, with [`Construction::apply`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Construction {
    /// Two or more automata run side by side, on the symbols that all can read.
    Product {
        /// The factor whose output the product gives, counted from 0. Without one it gives the tuple of all.
        project: Option<usize>,
    },
    /// Every arrow turned, and the initial and final states swapped.
    Mirror,
    /// A deterministic automaton that reads words from the other end and gives the same outputs.
    Reverse,
    /// The smallest automaton with the same output for every word.
    Minimize,
    /// A deterministic acceptor of the same language.
    Determinize,
    /// A substitution or a transducer, applied this many times.
    Power {
        /// 1 or more.
        exponent: usize,
    },
    /// Two or more substitutions or transducers, of which the last is applied first. A transducer after a substitution
    /// gives the sequence that it writes for the fixed point.
    Compose,
    /// A substitution's automaton with the prefix p on each edge, where σ(b) = p a s leads from b to a.
    Prefixes,
    /// The same with (p,a,s).
    PrefixSuffix,
    /// With a dead state for all missing transitions.
    Complete,
    /// Without the states that no accepted word passes.
    Trim,
    /// The minimal acceptor of x + y = z, in the numeration that the automaton names or whose words it accepts. For a
    /// rational base, the transducer that takes the sums of digits to the word of the sum.
    Adder,
    /// The valid words that one of two or more automata accepts.
    Union,
    /// Those that all accept.
    Intersection,
    /// Those that the first accepts, and no other.
    Difference,
    /// The valid words that it does not accept.
    Complement,
    /// The tuples that it accepts with some word on one track, which is taken away.
    Exists {
        /// Counted from 0.
        track: usize,
    },
}

/// A `Construction`, or one whose options are more than that type can hold.
#[derive(Clone)]
pub(crate) enum Operation {
    Plain(Construction),
    Normalizer(BTreeSet<i64>),
    /// The new place of each track, and the number of places.
    Tracks(Vec<usize>, usize),
    /// It is made from no automaton, but from its definition.
    Defined(Automaton),
}

impl From<Construction> for Operation {
    fn from(construction: Construction) -> Self {
        Self::Plain(construction)
    }
}

/// The name of a numeration that has none.
pub(crate) const UNNAMED: &str = "own";

/// What `make` gives for the numeration that an automaton stands for, read from the same end as that.
fn in_numeration(
    automaton: &Automaton,
    limits: &Limits,
    make: impl Fn(&NumberSystem) -> Fallible<Automaton>,
) -> Fallible<Automaton> {
    let named = automaton.reading.system().cloned();
    let made = make(&named.map_or_else(|| NumberSystem::of_automaton(UNNAMED, automaton, limits), Ok)?)?;
    if automaton.reading.is_from_right() && !made.reading.is_from_right() {
        made.mirror().minimal_acceptor(limits)
    } else {
        Ok(made)
    }
}

fn only<'a>(operands: &[&'a Machine]) -> Fallible<&'a Automaton> {
    match operands {
        [only] => Ok(&only.automaton),
        _ => Err(Diagnostic::new(format!("this construction takes one automaton, not {}", operands.len()), "give one")),
    }
}

impl Operation {
    pub fn build(&self, operands: &[&Machine], limits: &Limits, remarks: &mut Vec<Diagnostic>) -> Fallible<Machine> {
        match self {
            Self::Plain(construction) => construction.build(operands, limits, remarks),
            Self::Normalizer(digits) => {
                in_numeration(only(operands)?, limits, |system| system.normalizer(digits, limits)).map(Machine::from)
            }
            Self::Tracks(places, count) => only(operands)?.with_tracks(places, *count, limits).map(Machine::from),
            Self::Defined(automaton) => {
                Ok(Machine { numeration: Some(UNNAMED.to_owned()), ..automaton.clone().into() })
            }
        }
    }

    /// The tracks that have the names `old` go where those names stand in `new`.
    pub fn tracks(old: &[impl AsRef<str>], new: &[impl AsRef<str>]) -> Fallible<Self> {
        let place = |name: &str| {
            let mut places = (0..new.len()).filter(|&place| new[place].as_ref() == name);
            let hint = "write old: [x, y, z] and new: [y, x, z, w]; `exists` takes a track away";
            let message = format!("the track `{name}` must stand once among the new ones");
            places.next().filter(|_| places.next().is_none()).ok_or_else(|| Diagnostic::new(message, hint))
        };
        new.iter().try_for_each(|name| place(name.as_ref()).map(drop))?;
        Ok(Self::Tracks(old.iter().map(|name| place(name.as_ref())).collect::<Fallible<_>>()?, new.len()))
    }
}

fn composition(all: &[&Automaton], limits: &Limits, remarks: &mut Vec<Diagnostic>) -> Fallible<Automaton> {
    let [outer @ .., _, first] = all else {
        return Err(Diagnostic::new("a composition needs two or more parts", "write it as `compose: [fib, tm]`"));
    };
    all[..=outer.len()].iter().rev().try_fold((*first).clone(), |inner, outer| {
        if !outer.is_transducer() || inner.is_transducer() {
            return outer.after(&inner, limits);
        }
        let sequence = Sequence::of(&inner, limits)?;
        remarks.extend(sequence.remarks());
        sequence.transduced(outer)
    })
}

impl Construction {
    /// What it had to assume goes to `remarks`.
    pub(crate) fn build(
        self,
        operands: &[&Machine],
        limits: &Limits,
        remarks: &mut Vec<Diagnostic>,
    ) -> Fallible<Machine> {
        let all: Vec<&Automaton> = operands.iter().map(|operand| &operand.automaton).collect();
        let (only, connect) = (|| only(operands), |connective| Automaton::connect(&all, connective, limits));
        all.iter().filter(|_| self != Self::Adder).try_for_each(|operand| operand.check_finite())?;
        let mut machine: Machine = match self {
            Self::Product { project } => Automaton::product(&all, project, limits)?.into(),
            Self::Mirror => only().map(|_| operands[0].mirror())?,
            Self::Reverse => only()?.reverse(limits)?.into(),
            Self::Minimize => only()?.minimize(limits)?.into(),
            Self::Determinize => only()?.determinize(limits)?.into(),
            Self::Power { exponent } => only()?.power(exponent, limits)?.into(),
            Self::Compose => composition(&all, limits, remarks)?.into(),
            Self::Prefixes => prefixes::automaton(only()?, Parts::Prefix, limits)?,
            Self::PrefixSuffix => prefixes::automaton(only()?, Parts::All, limits)?,
            Self::Complete => only()?.complete(limits)?.into(),
            Self::Trim => only()?.trim(limits)?.into(),
            Self::Adder => in_numeration(only()?, limits, |system| system.adder(limits))?.into(),
            Self::Union => connect(Connective::Union)?.into(),
            Self::Intersection => connect(Connective::Intersection)?.into(),
            Self::Difference => connect(Connective::Difference)?.into(),
            Self::Complement => only().and_then(|_| connect(Connective::Complement))?.into(),
            Self::Exists { track } => {
                let projection = only()?.exists(track, limits)?;
                remarks.extend(projection.reading.tracks.iter().any(|track| track.system.is_none()).then(|| {
                    let message = "a track that is left names no numeration, so the word that is taken away must be as long as the others";
                    Diagnostic::note(message, "to let it be longer, give the automaton a `numeration`")
                }));
                projection.into()
            }
        };
        machine.spellings.extend(operands.iter().flat_map(|operand| operand.spellings.clone()));
        // A power or a composition of rules has the same letters. Anything else starts from one state.
        match operands.first().and_then(|first| first.l_system.clone()) {
            own if matches!(self, Self::Power { .. } | Self::Compose) && !all[0].is_transducer() => {
                machine.l_system = own
            }
            _ => remarks.extend(
                operands.iter().flat_map(|operand| &operand.l_system).find(|own| own.axiom.len() > 1).map(|_| {
                    Diagnostic::note(
                        "this construction starts from the first letter of the start word",
                        "give a single letter as the start",
                    )
                }),
            ),
        }
        machine.separator = operands.iter().find_map(|operand| operand.separator);
        Ok(machine)
    }
}
