//! Acceptors as sets of numbers and relations between them: Boolean operations, projection, and other tracks. Each result
//! is minimal, and holds only words that are valid in the numerations of its tracks.

use super::explore::Exploration;
use super::{Automaton, Builder, Name, Outputs, Reading, State, StateId, Symbol, Track, padding};
use crate::error::{Diagnostic, Fallible, counted};
use crate::limits::{Limit, Limits};

/// Which words a Boolean operation keeps.
#[derive(Clone, Copy, PartialEq)]
pub enum Connective {
    Union,
    Intersection,
    /// Those of the first that are in no other.
    Difference,
    /// Those that are in none.
    Complement,
}

impl Connective {
    fn holds(self, members: &[bool]) -> bool {
        match self {
            Self::Union => members.contains(&true),
            Self::Intersection => !members.contains(&false),
            Self::Difference => members[0] && !members[1..].contains(&true),
            Self::Complement => !members.contains(&true),
        }
    }
}

/// For each track, the acceptor of its valid words; `None` where any word on its digits will do.
struct Validity<'a> {
    tracks: &'a [Track],
    words: Vec<Option<Automaton>>,
}

impl<'a> Validity<'a> {
    fn of(reading: &'a Reading, limits: &Limits) -> Fallible<Self> {
        let words = |track: &Track| {
            let Some(system) = &track.system else { return Ok(None) };
            if let Some(base) = system.rational() {
                return Err(base.no_automaton());
            }
            system.numerals(limits)?;
            let unknown = || {
                Diagnostic::new(
                    format!("the valid words of the numeration `{system}` are not known"),
                    system.unknown_hint(),
                )
            };
            padding::valid_words(system, reading.direction_of(track), limits).map(Some).ok_or_else(unknown)
        };
        Ok(Self { tracks: &reading.tracks, words: reading.tracks.iter().map(words).collect::<Fallible<_>>()? })
    }

    fn start(&self) -> Vec<StateId> {
        self.words.iter().map(|words| words.as_ref().map_or(0, |words| words.initial[0])).collect()
    }

    fn step(&self, states: &[StateId], symbol: &Symbol) -> Option<Vec<StateId>> {
        let step = |(track, words): (usize, &Option<Automaton>)| {
            // A numeration by rank can have letters for digits.
            let own = if self.words.len() == 1 {
                symbol.clone()
            } else {
                Symbol::from_digits(&[*symbol.numbers()?.get(track)?])
            };
            words.as_ref().map_or(Some(0), |words| words.step(states[track], &own))
        };
        self.words.iter().enumerate().map(step).collect()
    }

    fn is_final(&self, states: &[StateId]) -> bool {
        self.words
            .iter()
            .zip(states)
            .all(|(words, &state)| words.as_ref().is_none_or(|words| words.states[state].is_final))
    }

    /// Every tuple that has `given` where that has a digit.
    fn tuples(&self, given: &[Option<i64>]) -> Vec<Vec<i64>> {
        self.tracks.iter().zip(given).fold(vec![Vec::new()], |heads, (track, given)| {
            let digits = track.digits.iter().filter(|&&digit| given.is_none_or(|own| own == digit));
            heads.iter().flat_map(|head| digits.clone().map(move |&digit| [&head[..], &[digit]].concat())).collect()
        })
    }

    fn check_size(&self, limits: &Limits) -> Fallible<()> {
        limits.check(
            Limit::Transitions,
            self.tracks.iter().fold(1, |count, track| track.digits.len().saturating_mul(count)),
            "the alphabet",
        )
    }
}

impl Automaton {
    /// The number of its tracks, if it declares them or its symbols show it.
    fn arity(&self) -> Option<usize> {
        let shown = || {
            self.alphabet()
                .iter()
                .find(|symbol| !symbol.is_empty_word())
                .map(|symbol| symbol.numbers().map_or(1, <[i64]>::len))
        };
        Some(self.reading.tracks.len()).filter(|&count| count > 0).or_else(shown)
    }

    /// The acceptor of the words that it accepts, or for which it gives 1. Its tuples are spelled `[0,1]`.
    fn as_set(&self) -> Fallible<Self> {
        self.check_no_edge_outputs("a set of words")?;
        let mut acceptor = self.as_acceptor();
        for (state, own) in acceptor.states.iter_mut().zip(&self.states).filter(|_| self.outputs == Outputs::Given) {
            if let Some(other) = own.output.as_deref().filter(|output| !["0", "1"].contains(output)) {
                let message = format!("this automaton has the output `{other}`, so it is not a set of words");
                return Err(Diagnostic::new(message, "use an acceptor, or one whose outputs are 0 and 1"));
            }
            state.is_final &= own.output.as_deref() == Some("1");
        }
        for transition in acceptor.transitions.iter_mut().flatten() {
            let digits = transition.input.as_ref().and_then(Symbol::numbers).filter(|digits| digits.len() > 1);
            transition.input = digits.map(Symbol::from_digits).or(transition.input.take());
        }
        acceptor.transitions.iter_mut().for_each(|list| list.sort());
        Ok(acceptor)
    }

    /// Without a numeration, a complement is taken among all words on the symbols that it reads.
    pub fn connect(operands: &[&Self], connective: Connective, limits: &Limits) -> Fallible<Self> {
        if operands.len() < if connective == Connective::Complement { 1 } else { 2 } {
            return Err(Diagnostic::new("this needs two or more automata", "write it as `union: [even, square]`"));
        }
        let mut arities = operands.iter().filter_map(|operand| operand.arity());
        if let Some((one, other)) = arities.next().and_then(|one| Some((one, arities.find(|&other| other != one)?))) {
            let message = format!("one of these automata has {}, and another has {other}", counted(one, "track"));
            return Err(Diagnostic::new(message, "give them the same tracks with {tracks: …, old: [x], new: [x, y]}"));
        }
        let reading = Reading::common(&operands.iter().map(|operand| &operand.reading).collect::<Vec<_>>())?;
        if reading.is_mixed {
            return Err(Diagnostic::new(
                "these automata count in different numerations",
                "give them the same `numeration`, or `none`",
            ));
        }
        let sets = operands.iter().map(|operand| operand.as_set()).collect::<Fallible<Vec<_>>>()?;
        let valid = Validity::of(&reading, limits)?;
        let mut alphabet: std::collections::BTreeSet<Symbol> =
            sets.iter().flat_map(Self::alphabet).filter(|symbol| !symbol.is_empty_word()).collect();
        let sets = sets.iter().map(|set| set.determinize(limits)).collect::<Fallible<Vec<_>>>()?;
        if connective == Connective::Complement && !reading.tracks.is_empty() {
            valid.check_size(limits)?;
            alphabet.extend(
                valid.tuples(&vec![None; reading.tracks.len()]).iter().map(|digits| Symbol::from_digits(digits)),
            );
            alphabet
                .extend(valid.words.iter().flatten().filter(|_| reading.tracks.len() == 1).flat_map(Self::alphabet));
        }
        let describe = |(states, words): &(Vec<Option<StateId>>, Vec<StateId>)| {
            let members: Vec<bool> = sets
                .iter()
                .zip(states)
                .map(|(set, state)| state.is_some_and(|state| set.states[state].is_final))
                .collect();
            State { name: Name::TooLong, output: None, is_final: connective.holds(&members) && valid.is_final(words) }
        };
        let mut builder = Builder::new("this Boolean operation", limits);
        let mut from =
            builder.state((sets.iter().map(|set| Some(set.initial[0])).collect(), valid.start()), describe)?;
        while let Some((states, words)) = builder.key(from) {
            for symbol in &alphabet {
                let next: Vec<Option<StateId>> =
                    sets.iter().zip(&states).map(|(set, state)| set.step((*state)?, symbol)).collect();
                let is_alive = match connective {
                    Connective::Complement => true,
                    Connective::Difference => next[0].is_some(),
                    Connective::Union | Connective::Intersection => {
                        connective.holds(&next.iter().map(Option::is_some).collect::<Vec<_>>())
                    }
                };
                if let Some(words) = is_alive.then(|| valid.step(&words, symbol)).flatten() {
                    let to = builder.state((next, words), describe)?;
                    builder.transition(from, symbol.clone(), to)?;
                }
            }
            from += 1;
        }
        builder.finish(vec![0], Outputs::Acceptance, reading.clone()).minimal_acceptor(limits)
    }

    /// Its tracks as it declares them, or else with the digits that it reads on each.
    fn tracks(&self) -> Fallible<Vec<Track>> {
        let alphabet = self.alphabet();
        let arity = self.arity().unwrap_or(1);
        if let Some(odd) = alphabet.iter().find(|symbol| symbol.numbers().is_none_or(|digits| digits.len() != arity)) {
            let message =
                format!("the symbol `{}` is not an integer for each of {}", odd.text(), counted(arity, "track"));
            return Err(Diagnostic::new(message, "name the symbols 0, 1, … or [0,1], …"));
        }
        if self.reading.tracks.iter().any(|track| track.is_contrary) {
            return Err(Diagnostic::new("its tracks are read from different ends", "give them all msd, or all lsd"));
        }
        let digits = |track: usize| alphabet.iter().filter_map(|symbol| Some(symbol.numbers()?[track])).collect();
        let seen =
            (0..arity).map(|track| Track { system: None, digits: digits(track), written: None, is_contrary: false });
        Ok(if self.reading.tracks.is_empty() { seen.collect() } else { self.reading.tracks.clone() })
    }

    /// The relation on `count` tracks in which its own track i has the place `places[i]`. Two tracks in one place are
    /// equal, and a place that none has holds any valid word.
    pub fn with_tracks(&self, places: &[usize], count: usize, limits: &Limits) -> Fallible<Self> {
        let set = self.as_set()?.determinize(limits)?;
        let old = set.tracks()?;
        if places.len() != old.len() {
            let message = format!("this automaton has {}, and {} are named", counted(old.len(), "track"), places.len());
            return Err(Diagnostic::new(message, "name each of them under `old`"));
        }
        limits.check(Limit::Nesting, count, "the list of tracks")?;
        let track = |place: usize| {
            let mut own = old
                .iter()
                .zip(places)
                .filter(|(_, own)| **own == place || !places.contains(&place))
                .map(|(track, _)| track);
            let first = own
                .next()
                .filter(|first| own.all(|other| (&other.system, &other.digits) == (&first.system, &first.digits)));
            let message = "its tracks count in different ways, so none can be added, and these cannot be made one";
            first.cloned().ok_or_else(|| Diagnostic::new(message, "give them one `numeration`"))
        };
        let reading = Reading { tracks: (0..count).map(track).collect::<Fallible<_>>()?, ..set.reading.clone() };
        let valid = Validity::of(&reading, limits)?;
        valid.check_size(limits)?;
        let moves = |(state, words): &(StateId, Vec<StateId>)| {
            let mut all = Vec::new();
            for (symbol, to) in set.moves(*state) {
                let mut given = vec![None; count];
                let mut digits = symbol.numbers().into_iter().flatten().zip(places);
                if digits.all(|(&digit, &place)| given[place].replace(digit).is_none_or(|other| other == digit)) {
                    let step = |tuple: Vec<i64>| {
                        valid.step(words, &Symbol::from_digits(&tuple)).map(|words| (tuple, (to, words)))
                    };
                    all.extend(valid.tuples(&given).into_iter().filter_map(step));
                }
            }
            all
        };
        let is_final = |(state, words): &(StateId, Vec<StateId>)| set.states[*state].is_final && valid.is_final(words);
        Exploration {
            subject: "this relation",
            starts: vec![(set.initial[0], valid.start())],
            moves: &moves,
            is_final: &is_final,
        }
        .acceptor(reading.clone(), limits)
    }

    /// The tuples for which some valid word on this track, counted from 0, is accepted. That word can be longer than the
    /// others, so where those name numerations their leading zeros are made free, as Walnut does.
    pub fn exists(&self, track: usize, limits: &Limits) -> Fallible<Self> {
        let arity = self.arity().unwrap_or(1);
        if track >= arity || arity == 1 {
            let message = format!(
                "this automaton has {}, so track {} cannot be taken away",
                counted(arity, "track"),
                track.saturating_add(1)
            );
            return Err(Diagnostic::new(message, "tracks count from 1, and one must be left"));
        }
        let valid = self.with_tracks(&Vec::from_iter(0..arity), arity, limits)?;
        let mut reading = valid.reading.clone();
        reading.tracks.remove(track);
        let is_padded = reading.tracks.iter().all(|track| track.system.is_some());
        let projected = |state: StateId| {
            let without = |digits: &[i64]| [&digits[..track], &digits[track + 1..]].concat();
            valid.moves(state).filter_map(move |(symbol, to)| Some((without(symbol.numbers()?), to)))
        };
        let is_zero = |digits: &[i64]| digits.iter().all(|&digit| digit == 0);
        let after_zeros = |state: StateId| {
            valid.reach([state], |own| {
                let digits = own.input.as_ref().and_then(Symbol::numbers).into_iter().flatten();
                is_padded && digits.enumerate().all(|(place, &digit)| place == track || digit == 0)
            })
        };
        let ends: Vec<bool> =
            (0..valid.len()).map(|state| after_zeros(state).iter().any(|&end| valid.states[end].is_final)).collect();
        // `None` reads the zeros that are free: the first from the left, and the last from the right.
        let (first, zeros, is_from_right) =
            (after_zeros(valid.initial[0]), vec![0; arity - 1], reading.is_from_right());
        let moves = |state: &Option<StateId>| {
            let (sources, has_zeros) = match *state {
                Some(state) => (vec![state], is_from_right && ends[state]),
                None => (if is_from_right { Vec::new() } else { first.clone() }, true),
            };
            let own = sources.into_iter().flat_map(projected).filter(|(digits, _)| state.is_some() || !is_zero(digits));
            own.map(|(digits, to)| (digits, Some(to)))
                .chain((has_zeros && is_padded).then(|| (zeros.clone(), None)))
                .collect()
        };
        let is_final = |state: &Option<StateId>| match *state {
            Some(state) => {
                if is_from_right {
                    ends[state]
                } else {
                    valid.states[state].is_final
                }
            }
            None => is_from_right || ends[valid.initial[0]],
        };
        let starts = vec![Some(valid.initial[0]).filter(|_| is_from_right || !is_padded)];
        Exploration { subject: "this projection", starts, moves: &moves, is_final: &is_final }
            .acceptor(reading.clone(), limits)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::{NumberSystem, Numeration, samples};

    fn accepts(acceptor: &Automaton, word: &[Symbol]) -> bool {
        acceptor.run(word).get(word.len()).is_some_and(|ends| ends.iter().any(|&state| acceptor.states[state].is_final))
    }

    #[test]
    fn each_connective_holds_word_by_word() {
        let limits = Limits::default();
        let all: Vec<Automaton> = samples::deterministic(60, 4).map(|own| own.as_acceptor()).collect();
        for pair in all.chunks_exact(2) {
            for connective in
                [Connective::Union, Connective::Intersection, Connective::Difference, Connective::Complement]
            {
                let result = Automaton::connect(&[&pair[0], &pair[1]], connective, &limits).unwrap();
                let alphabet = [pair[0].alphabet(), pair[1].alphabet()].concat();
                let mut words = vec![Vec::new()];
                for _ in 0..4 {
                    for word in &words {
                        assert_eq!(
                            accepts(&result, word),
                            connective.holds(&[accepts(&pair[0], word), accepts(&pair[1], word)])
                        );
                    }
                    words = words
                        .iter()
                        .flat_map(|word| {
                            alphabet.iter().map(move |symbol| [&word[..], std::slice::from_ref(symbol)].concat())
                        })
                        .collect();
                }
            }
        }
    }

    /// Whether a relation holds of these numbers, with this many zeros more than they need.
    fn holds(relation: &Automaton, numeration: &mut Numeration, numbers: &[usize], zeros: usize) -> bool {
        let words: Vec<Vec<usize>> = numbers.iter().map(|&n| numeration.digits(&n.into()).unwrap()).collect();
        let digit =
            |word: &Vec<usize>, place: usize| word.len().checked_sub(place + 1).map_or(0, |index| word[index] as i64);
        let places = 0..words.iter().map(Vec::len).max().unwrap() + zeros;
        let mut symbols: Vec<Symbol> = places
            .map(|place| Symbol::from_digits(&words.iter().map(|word| digit(word, place)).collect::<Vec<_>>()))
            .collect();
        if !relation.reading.is_from_right() {
            symbols.reverse();
        }
        accepts(relation, &symbols)
    }

    #[test]
    fn relations_are_joined_and_projected_from_either_end() {
        let limits = Limits::default();
        for (name, is_reversed) in [("2", false), ("2", true), ("fib", false), ("fib", true), ("pell", false)] {
            let system = NumberSystem::from_name(name);
            let (sum, mut numeration) =
                (system.adder(&limits).unwrap(), Numeration::of_system(&system, &limits).unwrap().unwrap());
            let sum = if is_reversed { sum.reverse(&limits).unwrap() } else { sum };
            let (at_most, always) = (sum.exists(1, &limits).unwrap(), sum.exists(2, &limits).unwrap());
            let above = Automaton::connect(&[&at_most], Connective::Complement, &limits).unwrap();
            // x + x = y and y + x = z.
            let parts = [[0, 0, 1], [1, 0, 2]].map(|places| sum.with_tracks(&places, 3, &limits).unwrap());
            let triple = Automaton::connect(&[&parts[0], &parts[1]], Connective::Intersection, &limits)
                .unwrap()
                .exists(1, &limits)
                .unwrap();
            for (x, y) in (0..20).flat_map(|x| (0..20).map(move |y| (x, y))) {
                let found = [&at_most, &above, &always, &triple]
                    .map(|relation| holds(relation, &mut numeration, &[x, y], x % 3));
                assert_eq!(found, [x <= y, x > y, true, 3 * x == y], "{name} {is_reversed} {x} {y}");
            }
        }
    }
}
