//! Adders and normalisers, from Frougny's automaton of the words of value zero. docs/numerations.md has the argument.

use std::collections::BTreeSet;

use num_bigint::BigInt;
use num_traits::{ToPrimitive, Zero};

use super::explore::Exploration;
use super::ostrowski::{Countdown, digit_moves};
use super::polynomial::excess_inside_unit_circle;
use super::{
    Alternating, Automaton, Direction, Language, NumberSystem, Periodic, Reading, Sequence, Track, algebra, padding,
};
use crate::error::{Diagnostic, Fallible};
use crate::limits::{Limit, Limits};

/// A state is kept if some number of further digits can bring its value to zero. That is tried up to weights of this
/// size, and for a whole period beyond. What the conjugates of β add is by then far less than the slack of `1 / SLACK`.
const FAR_WEIGHT: u128 = 1 << 50;
const SLACK: i128 = 64;
/// With larger numbers in a rule or among the digits, the values would not fit 128 bits.
const LARGEST_FACTOR: i64 = 1 << 16;

/// Weights that follow a linear recurrence, whose coefficients can change periodically with the place.
struct Weights {
    /// As many as the recurrence has terms.
    first: Vec<i128>,
    countdown: Countdown,
    /// For each count from 1: the c with U(i + r − 1) = c₀U(i − 1) + … + cᵣ₋₁U(i + r − 2), where i has that count.
    rules: Vec<Vec<i64>>,
    quotients: Option<Periodic>,
}

fn no_adder(system: &NumberSystem, reason: &str, hint: &str) -> Diagnostic {
    Diagnostic::new(format!("no adder or normaliser can be made for {}: {reason}", system.title()), hint)
}

impl Weights {
    fn linear(first: Vec<i128>, rule: Vec<i64>) -> Self {
        Self { first, countdown: Countdown { head: 0, period: 1 }, rules: vec![rule], quotients: None }
    }

    fn of(system: &NumberSystem, words: &Automaton, limits: &Limits) -> Fallible<Self> {
        match (system, system.alternating()) {
            (&NumberSystem::Base(base), _) => return Ok(Self::linear(vec![1], vec![base as i64])),
            (_, Some(Alternating::Base(base))) => return Ok(Self::linear(vec![1], vec![-(base as i64)])),
            (_, Some(Alternating::Fibonacci)) => return Ok(Self::linear(vec![1, -1], vec![1, -1])),
            (_, None) => {}
        }
        limits.check(Limit::AlgebraStates, words.len(), "this numeration")?;
        if let Some(quotients) = words.partial_quotients(limits)? {
            let countdown = Countdown { head: quotients.head.len(), period: quotients.period.len() };
            // The rule for the count i has aᵢ₊₁.
            let rules = (1..=quotients.len()).map(|place| vec![1, quotients.term(place) as i64]).collect();
            return Ok(Self {
                first: vec![1, quotients.term(0) as i128],
                countdown,
                rules,
                quotients: Some(quotients),
            });
        }
        let hint = "it must be a base, an Ostrowski numeration, or that of a numeration-automatic Pisot substitution";
        match Sequence::of(words, limits).and_then(|mut sequence| sequence.witness()) {
            Ok(None) => {}
            Ok(Some(witness)) => {
                return Err(no_adder(
                    system,
                    &format!("it is not numeration-automatic, since {}", witness.explanation),
                    hint,
                ));
            }
            Err(_) => {
                return Err(no_adder(system, "its words are not those of a substitution with a fixed point", hint));
            }
        }
        let mut rule = algebra::recurrence(words, limits)?;
        rule.reverse();
        let polynomial: Vec<BigInt> =
            rule.iter().skip_while(|factor| factor.is_zero()).map(|factor| -factor).chain([1.into()]).collect();
        if polynomial.iter().sum::<BigInt>().is_zero()
            || excess_inside_unit_circle(&polynomial) != polynomial.len() as i64 - 3
        {
            let reason = "the recurrence of its weights has a second root on or outside the unit circle, so a carry can grow without bound";
            return Err(no_adder(
                system,
                reason,
                "its polynomial must be the minimal one of a Pisot number; `info` shows the recurrence",
            ));
        }
        let first = Language::new(words, limits)?.basis(rule.len())?;
        let small = first.iter().map(|weight| weight.to_u64().map(i128::from)).collect::<Option<_>>();
        let small = small.zip(rule.iter().map(BigInt::to_i64).collect::<Option<_>>());
        small.map(|(first, rule)| Self::linear(first, rule)).ok_or_else(too_large)
    }

    /// Enough of them for each count to have a far one.
    fn listed(&self) -> Fallible<Vec<i128>> {
        let (mut weights, order, mut far) = (self.first.clone(), self.first.len(), 0);
        while far < order + self.rules.len() {
            let place = weights.len() - order;
            let rule = &self.rules[self.countdown.of(place + 1) - 1];
            let mut terms = rule.iter().zip(&weights[place..]);
            let next =
                terms.try_fold(0_i128, |sum, (&factor, weight)| sum.checked_add(weight.checked_mul(factor.into())?));
            weights.push(next.ok_or_else(too_large)?);
            far += usize::from(weights[place].unsigned_abs() > FAR_WEIGHT);
        }
        Ok(weights)
    }

    /// The acceptor of the words on these digits whose value is zero. A state is the number of digits that are still to
    /// come, i, with the v for which the digits so far are worth v₀U(i) + v₁U(i + 1) + …. Each symbol is a digit
    /// with the counts before and after it, so that it stays deterministic while the count is guessed.
    fn zero_automaton(&self, digits: &BTreeSet<i64>, limits: &Limits) -> Fallible<Automaton> {
        let largest = digits.iter().map(|digit| digit.saturating_abs()).max().unwrap_or(0);
        if self.rules.iter().flatten().chain([&largest]).any(|factor| factor.unsigned_abs() > LARGEST_FACTOR as u64) {
            return Err(too_large());
        }
        let (weights, order) = (self.listed()?, self.first.len());
        if weights.iter().any(|weight| weight.unsigned_abs() > 1 << 90) {
            return Err(too_large());
        }
        // For each count, the places that have it, each with the most that the digits below it can be worth.
        let (mut places, mut reach) = (vec![Vec::new(); self.rules.len() + 1], 0);
        for place in 0..=weights.len() - order {
            places[self.countdown.of(place)].push((place, reach + reach / SLACK));
            reach += i128::from(largest) * weights[place].abs();
        }
        let can_cancel = |(count, worth): &(usize, Vec<i64>)| {
            places[*count].iter().any(|&(place, reach)| {
                let terms =
                    worth.iter().zip(&weights[place..]).map(|(&factor, weight)| weight.saturating_mul(factor.into()));
                terms.fold(0, i128::saturating_add).saturating_abs() <= reach
            })
        };
        let moves = |(count, worth): &(usize, Vec<i64>)| {
            let Some(rule) = count.checked_sub(1).map(|rule| &self.rules[rule]) else { return Vec::new() };
            let after = |digit: i64| -> Vec<i64> {
                let lowered = [digit].into_iter().chain(worth.iter().copied());
                lowered
                    .zip(rule)
                    .map(|(own, factor)| own.saturating_add(worth[order - 1].saturating_mul(*factor)))
                    .collect()
            };
            let all = digits.iter().flat_map(|&digit| {
                self.countdown
                    .next(*count)
                    .map(move |next| (vec![digit, *count as i64, next as i64], (next, after(digit))))
            });
            all.filter(|(_, state)| can_cancel(state)).collect()
        };
        let starts = self.countdown.all().map(|count| (count, vec![0; order])).collect();
        Exploration {
            subject: "the automaton of the value zero",
            starts,
            moves: &moves,
            is_final: &|(count, _)| *count == 0,
        }
        .acceptor(Reading::default(), limits)
    }
}

fn too_large() -> Diagnostic {
    Diagnostic::new("the digits or the weights are too large for an adder or a normaliser", "use smaller ones")
}

impl NumberSystem {
    fn words(&self, limits: &Limits) -> Fallible<Automaton> {
        self.numerals(limits)?;
        let unknown =
            || Diagnostic::new(format!("the words of the numeration `{self}` are not known"), self.unknown_hint());
        padding::valid_words(self, Direction::MostSignificantFirst, limits).ok_or_else(unknown)
    }

    /// The acceptor of the tuples whose last is a valid word with the value of the others' sum. Those are any words on
    /// these digits; or without digits, two valid words.
    fn sum_relation(&self, given: Option<&BTreeSet<i64>>, limits: &Limits) -> Fallible<Automaton> {
        let words = self.words(limits)?;
        let weights = Weights::of(self, &words, limits)?;
        // An Ostrowski word is checked by the same count as its value. Three automata that each guess it would multiply.
        let valid = |count: usize, state: usize| -> Vec<(i64, usize)> {
            match &weights.quotients {
                Some(quotients) => digit_moves(quotients, count, state == 1)
                    .map(|(digit, is_largest)| (digit, is_largest.into()))
                    .collect(),
                None => words.moves(state).filter_map(|(symbol, to)| Some((symbol.digit()? as i64, to))).collect(),
            }
        };
        let is_valid_end =
            |&state: &usize| if weights.quotients.is_some() { state == 0 } else { words.states[state].is_final };
        let first = if weights.quotients.is_some() { 0 } else { words.initial[0] };
        let own: BTreeSet<i64> = words.alphabet().iter().filter_map(|symbol| Some(symbol.digit()? as i64)).collect();
        let terms = given.map_or(own.len().saturating_mul(own.len()), BTreeSet::len);
        limits.check(Limit::Transitions, terms.saturating_mul(own.len()), "the alphabet")?;
        let sums = given
            .cloned()
            .unwrap_or_else(|| own.iter().flat_map(|one| own.iter().map(move |other| one + other)).collect());
        let zero = weights.zero_automaton(
            &sums.iter().flat_map(|sum| own.iter().map(move |digit| sum.saturating_sub(*digit))).collect(),
            limits,
        )?;
        let moves = |&(count, balance, tracks): &(usize, usize, [usize; 3])| {
            let [xs, ys, zs] = tracks.map(|state| valid(count, state));
            let summands: Vec<(Vec<i64>, [usize; 2])> = match given {
                Some(digits) => digits.iter().map(|&digit| (vec![digit], [first; 2])).collect(),
                None => xs.iter().flat_map(|&(a, x)| ys.iter().map(move |&(b, y)| (vec![a, b], [x, y]))).collect(),
            };
            let steps: Vec<(&[i64], usize)> =
                zero.moves(balance).filter_map(|(symbol, to)| Some((symbol.numbers()?, to))).collect();
            let mut all = Vec::new();
            for ((digits, [x, y]), &(digit, z)) in
                summands.iter().flat_map(|summand| zs.iter().map(move |last| (summand, last)))
            {
                for next in weights.countdown.next(count) {
                    let read = [digits.iter().sum::<i64>() - digit, count as i64, next as i64];
                    let step = steps.binary_search_by_key(&&read[..], |&(symbol, _)| symbol).ok();
                    all.extend(
                        step.map(|index| ([&digits[..], &[digit]].concat(), (next, steps[index].1, [*x, *y, z]))),
                    );
                }
            }
            all
        };
        let is_final = |(count, _, tracks): &(usize, usize, [usize; 3])| *count == 0 && tracks.iter().all(is_valid_end);
        let mut reading = self.reading(if given.is_some() { 2 } else { 3 }, limits)?;
        if let Some(digits) = given {
            reading.tracks[0] = Track { system: None, digits: digits.clone(), written: None, is_contrary: false };
        }
        let starts = weights.countdown.all().map(|count| (count, zero.initial[0], [first; 3])).collect();
        Exploration { subject: "the adder", starts, moves: &moves, is_final: &is_final }.acceptor(reading, limits)
    }

    /// The acceptor of x + y = z. In a rational base, the transducer that takes the digit-wise sum to the word of the sum.
    pub fn adder(&self, limits: &Limits) -> Fallible<Automaton> {
        match self.rational() {
            Some(base) => {
                limits.check(Limit::States, base.p, "the base")?;
                base.converter(&(0..=2 * (base.p as i64 - 1)).collect(), limits)
            }
            None => self.sum_relation(None, limits),
        }
    }

    /// The acceptor of a word on these digits beside the valid word of its value; in a rational base, the transducer.
    pub fn normalizer(&self, digits: &BTreeSet<i64>, limits: &Limits) -> Fallible<Automaton> {
        if digits.is_empty() {
            return Err(Diagnostic::new(
                "a normaliser needs the digits that it reads",
                "give them as `digits: 0..2` or `digits: [-1, 0, 1]`",
            ));
        }
        self.rational().map_or_else(|| self.sum_relation(Some(digits), limits), |base| base.converter(digits, limits))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::{Numeration, Symbol};

    fn systems() -> Vec<NumberSystem> {
        let limits = Limits::default();
        let periodic = |head: &[usize], period: &[usize]| Periodic::new(head.to_vec(), period.to_vec());
        let own = [
            Automaton::parry(&periodic(&[2], &[1]), &limits),
            Automaton::parry(&periodic(&[2, 2], &[]), &limits),
            Automaton::ostrowski(&periodic(&[1], &[2, 3]), &limits),
            Automaton::ostrowski(&periodic(&[3, 1, 4], &[1, 2, 2]), &limits),
            Automaton::ostrowski(&periodic(&[], &[1]), &limits),
        ];
        let own = own.into_iter().map(|words| NumberSystem::of_automaton("own", &words.unwrap(), &limits).unwrap());
        ["2", "5", "neg_2", "neg_3", "fib", "neg_fib", "pell", "trib", "nara", "kim", "pisot4"]
            .into_iter()
            .map(NumberSystem::from_name)
            .chain(own)
            .collect()
    }

    /// The last track of each word that it accepts with these on the others.
    fn last_tracks(relation: &Automaton, others: &[Vec<i64>]) -> Vec<Vec<i64>> {
        let mut runs = vec![(relation.initial[0], Vec::new())];
        for place in 0..others[0].len() {
            let wanted: Vec<i64> = others.iter().map(|word| word[place]).collect();
            let extend = |(state, word): (usize, Vec<i64>)| {
                let moves = relation
                    .moves(state)
                    .filter_map(|(symbol, to)| Some((symbol.numbers()?.strip_prefix(&wanted[..])?, to)));
                moves.map(|(last, to)| (to, [&word[..], last].concat())).collect::<Vec<_>>()
            };
            runs = runs.into_iter().flat_map(extend).collect();
        }
        runs.into_iter().filter(|(state, _)| relation.states[*state].is_final).map(|(_, word)| word).collect()
    }

    fn padded(numeration: &mut Numeration, n: u64, length: usize) -> Vec<i64> {
        let digits = numeration.digits(&n.into()).unwrap();
        std::iter::repeat_n(0, length - digits.len()).chain(digits.into_iter().map(|digit| digit as i64)).collect()
    }

    #[test]
    fn each_adder_accepts_the_sum_and_no_other_word() {
        let (limits, mut random) = (Limits::default(), fastrand::Rng::with_seed(3));
        for system in systems() {
            let (adder, mut numeration) =
                (system.adder(&limits).unwrap(), Numeration::of_system(&system, &limits).unwrap().unwrap());
            let small = (0..30).flat_map(|x| (0..30).map(move |y| [x, y]));
            let large: Vec<[u64; 2]> = (0..100).map(|_| [random.u64(..1 << 60), random.u64(..1 << 60)]).collect();
            for [x, y] in small.chain(large) {
                let length =
                    [x, y, x + y].map(|n| numeration.digits(&n.into()).unwrap().len()).into_iter().max().unwrap()
                        + (x % 2) as usize;
                let [x, y, z] = [x, y, x + y].map(|n| padded(&mut numeration, n, length));
                assert_eq!(last_tracks(&adder, &[x, y]), [z], "{system:?}");
            }
        }
    }

    #[test]
    fn the_adders_have_their_known_sizes() {
        let sizes = ["2", "neg_2", "fib", "pell", "trib"]
            .map(|name| NumberSystem::from_name(name).adder(&Limits::default()).unwrap().len());
        assert_eq!(sizes, [2, 3, 16, 16, 149]);
    }

    #[test]
    fn a_normaliser_gives_the_word_of_the_value() {
        let (limits, mut random, digits) = (Limits::default(), fastrand::Rng::with_seed(4), [-1, 0, 2]);
        for system in systems().into_iter().filter(|system| system.alternating().is_none()) {
            let normaliser = system.normalizer(&digits.into(), &limits).unwrap();
            let mut numeration = Numeration::of_system(&system, &limits).unwrap().unwrap();
            for _ in 0..60 {
                let word: Vec<i64> =
                    (0..16).map(|place| if place < 6 { 0 } else { digits[random.usize(..3)] }).collect();
                let value: BigInt =
                    word.iter().rev().zip(numeration.weights(16).unwrap()).map(|(&digit, weight)| weight * digit).sum();
                let expected = value.to_u64().map(|n| padded(&mut numeration, n, 16));
                assert_eq!(last_tracks(&normaliser, &[word]), Vec::from_iter(expected), "{system:?}");
            }
        }
    }

    #[test]
    fn the_converter_of_a_rational_base_adds() {
        let limits = Limits::default();
        for system in ["3_over_2", "7_over_3"].map(NumberSystem::from_name) {
            let (adder, mut numeration) =
                (system.adder(&limits).unwrap(), Numeration::of_system(&system, &limits).unwrap().unwrap());
            for [x, y] in (0..40).flat_map(|x| (0..40).map(move |y| [x, y])) {
                let length = numeration.digits(&x.max(y).into()).unwrap().len();
                let [one, other] = [x, y].map(|n| padded(&mut numeration, n, length));
                let sums: Vec<Symbol> =
                    one.iter().zip(other).rev().map(|(a, b)| Symbol::from_digits(&[a + b])).collect();
                let (end, mut written) = adder.transduce(0, &sums).unwrap();
                written.extend(adder.final_word(end).unwrap());
                written.reverse();
                assert_eq!(written, numeration.word(&(x + y).into()).unwrap());
            }
        }
        let halves = NumberSystem::from_name("3_over_2").adder(&limits).unwrap();
        assert_eq!((halves.len(), halves.transitions().count()), (3, 15));
    }
}
