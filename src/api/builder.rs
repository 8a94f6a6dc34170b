//! An automaton from its transitions.

use super::{Automaton, Transition};
use crate::error::{Diagnostic, Error, Fallible, excerpt};
use crate::limits::Limits;
use crate::model::{self, Builder, Direction, Outputs, Reading, Symbol};

/// Makes an [`Automaton`] from transitions. States come in the order in which they are first named. Unless it is told
/// otherwise, the first is initial and all are final.
///
/// ```
/// let parity = substfig::Automaton::builder()
///     .transitions([("even", 0, "even"), ("even", 1, "odd"), ("odd", 0, "odd"), ("odd", 1, "even")])
///     .final_states(["even"])
///     .build()?;
/// assert_eq!(parity.regex()?, "(0+10*1)*");
/// assert_eq!(parity.transitions()[1].to, "odd");
/// # Ok::<(), substfig::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct AutomatonBuilder {
    states: Vec<String>,
    transitions: Vec<Transition>,
    initial: Option<Vec<String>>,
    finals: Option<Vec<String>>,
    outputs: Vec<[String; 2]>,
    direction: Option<Direction>,
    limits: Limits,
}

fn texts(items: impl IntoIterator<Item = impl ToString>) -> Vec<String> {
    items.into_iter().map(|item| item.to_string()).collect()
}

impl AutomatonBuilder {
    /// Names states, to fix their order or because they have no transition.
    pub fn states(mut self, names: impl IntoIterator<Item = impl ToString>) -> Self {
        self.states.extend(texts(names));
        self
    }

    /// Adds transitions, each a state, a symbol and a state. The symbol `ε` is the empty word.
    pub fn transitions(
        mut self,
        triples: impl IntoIterator<Item = (impl ToString, impl ToString, impl ToString)>,
    ) -> Self {
        for (from, symbol, to) in triples {
            self.states.extend([from.to_string(), to.to_string()]);
            self.transitions.push(Transition {
                from: from.to_string(),
                input: Some(symbol.to_string()),
                output: None,
                to: to.to_string(),
            });
        }
        self
    }

    /// Adds a transducer's transitions, each a state, a symbol, the letters that it writes, and a state.
    pub fn transitions_with_outputs(
        mut self,
        all: impl IntoIterator<
            Item = (impl ToString, impl ToString, impl IntoIterator<Item = impl ToString>, impl ToString),
        >,
    ) -> Self {
        for (from, symbol, output, to) in all {
            let (from, to) = (from.to_string(), to.to_string());
            self.states.extend([from.clone(), to.clone()]);
            self.transitions.push(Transition {
                from,
                input: Some(symbol.to_string()),
                output: Some(texts(output)),
                to,
            });
        }
        self
    }

    /// Sets the initial states.
    pub fn initial_states(self, names: impl IntoIterator<Item = impl ToString>) -> Self {
        Self { initial: Some(texts(names)), ..self }
    }

    /// Sets the final states.
    pub fn final_states(self, names: impl IntoIterator<Item = impl ToString>) -> Self {
        Self { finals: Some(texts(names)), ..self }
    }

    /// Gives states outputs. If any has one, every final state needs one.
    pub fn state_outputs(mut self, pairs: impl IntoIterator<Item = (impl ToString, impl ToString)>) -> Self {
        self.outputs.extend(pairs.into_iter().map(|(state, output)| [state.to_string(), output.to_string()]));
        self
    }

    /// Says from which end it reads a number.
    pub fn direction(self, direction: Direction) -> Self {
        Self { direction: Some(direction), ..self }
    }

    /// With other limits than the usual ones, for itself and all that is made from it.
    pub fn limits(self, limits: Limits) -> Self {
        Self { limits, ..self }
    }

    /// The automaton, or what is wrong with it.
    pub fn build(&self) -> Result<Automaton, Error> {
        let mut builder = Builder::new("the automaton", &self.limits);
        self.states.iter().try_for_each(|name| builder.named(name).map(drop))?;
        let is_transducer = self.transitions.iter().any(|transition| transition.output.is_some());
        for Transition { from, input, output, to } in &self.transitions {
            let [from, to] = [builder.named(from)?, builder.named(to)?];
            let output = is_transducer.then(|| output.iter().flatten().map(|letter| Symbol::new(letter)).collect());
            builder.add(from, model::Transition { input: input.as_deref().map(Symbol::new), to, output })?;
        }
        let names = texts(builder.states.iter().map(|state| &state.name));
        let find = |name: &String| {
            builder.find(name).ok_or_else(|| Diagnostic::unknown("state", name, names.iter().map(String::as_str)))
        };
        let find_all = |names: &[String]| names.iter().map(find).collect::<Fallible<Vec<_>>>();
        let initial = find_all(self.initial.as_deref().unwrap_or(&names[..names.len().min(1)]))?;
        if initial.is_empty() {
            return Err(Diagnostic::new("this automaton has no initial state", "add a state or a transition").into());
        }
        let finals = self.finals.as_deref().map(find_all).transpose()?;
        let outputs: Vec<_> =
            self.outputs.iter().map(|[state, output]| Ok((find(state)?, output))).collect::<Fallible<_>>()?;
        if let Some(finals) = &finals {
            builder.states.iter_mut().for_each(|state| state.is_final = false);
            finals.iter().for_each(|&state| builder.states[state].is_final = true);
        }
        outputs.iter().for_each(|&(state, output)| builder.states[state].output = Some(output.clone()));
        let kind = match (outputs.is_empty(), finals) {
            (false, _) => Outputs::Given,
            (true, Some(_)) => Outputs::Acceptance,
            (true, None) if is_transducer => Outputs::Acceptance,
            (true, None) => Outputs::Names,
        };
        if let Some(state) = builder
            .states
            .iter()
            .find(|it| kind == Outputs::Given && !is_transducer && it.is_final && it.output.is_none())
        {
            let message = format!("the state `{}` has no output", excerpt(&state.name.to_string()));
            return Err(Diagnostic::new(message, "give every final state one").into());
        }
        let reading = self.direction.map(Reading::certain).unwrap_or_default();
        Ok(Automaton::new(builder.finish(initial, kind, reading), self.limits))
    }
}
