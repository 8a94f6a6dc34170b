//! The numerations that an input can name, as Walnut knows them.

use std::collections::BTreeSet;
use std::sync::Arc;

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::{One, Signed, ToPrimitive, Zero};

use super::{Automaton, Builder, Direction, Outputs, RationalBase, Reading, Sequence, Symbol, Track};
use crate::error::{Diagnostic, Fallible, excerpt};
use crate::limits::{Limit, Limits};

/// A numeration that an input names.
#[derive(Clone, Debug, PartialEq)]
pub enum NumberSystem {
    Base(usize),
    /// Base −k.
    NegativeBase(usize),
    Rational(RationalBase),
    /// Such as `fib`.
    Named(Arc<str>),
    Custom(Arc<CustomSystem>),
}

/// A numeration that a file or an automaton defines.
#[derive(Debug)]
pub struct CustomSystem {
    pub name: String,
    /// The minimal acceptor of its words, read from the left. A fault in it stops only what needs numbers.
    pub words: Fallible<Automaton>,
    /// The digits that its file declares.
    pub digits: Option<BTreeSet<i64>>,
    /// Whether it comes from a file that Walnut knows by its name.
    pub is_walnuts: bool,
}

impl PartialEq for CustomSystem {
    fn eq(&self, other: &Self) -> bool {
        let [own, theirs] = [self, other].map(|system| system.words.as_ref().map_err(|fault| &fault.message));
        (&self.name, &self.digits, own) == (&other.name, &other.digits, theirs)
    }
}

/// One of the numerations that Walnut ships.
struct Shipped {
    name: &'static str,
    title: &'static str,
    digits: usize,
    /// Its greedy words, as the states to which each state's digits lead. Empty if its words are not greedy.
    moves: &'static [&'static [usize]],
    /// The state in which no word ends, if there is one.
    unfinished: Option<usize>,
}

const fn greedy(name: &'static str, title: &'static str, digits: usize, moves: &'static [&'static [usize]]) -> Shipped {
    Shipped { name, title, digits, moves, unfinished: None }
}

/// Stands for the slash in the name of a rational base.
const OVER: &str = "_over_";
const NEGATIVE_FIBONACCI: &str = "neg_fib";

const SHIPPED: [Shipped; 9] = [
    // 1, 2, 3, 5, 8: no 11.
    greedy("fib", "Fibonacci", 2, &[&[0, 1], &[0]]),
    // 1, 2, 4, 7, 13: no 111.
    greedy("trib", "Tribonacci", 2, &[&[0, 1], &[0, 2], &[0]]),
    // 1, 2, 5, 12, 29: a 2 is followed by a 0.
    Shipped { unfinished: Some(1), ..greedy("pell", "Pell", 3, &[&[0, 0, 1], &[0]]) },
    // 1, 2, 3, 4, 6, 9: no 11 and no 101.
    greedy("nara", "Narayana", 2, &[&[0, 1], &[2], &[0]]),
    // 1, 3, 8, 22, 60: no 22.
    greedy("kim", "Kimberling", 3, &[&[0, 0, 1], &[0, 0]]),
    // 1, 2, 4, 7, 12, 21: no 111 and no 1101.
    greedy("pisot4", "Pisot-4", 2, &[&[0, 1], &[0, 2], &[3], &[0]]),
    greedy(NEGATIVE_FIBONACCI, "negaFibonacci", 2, &[]),
    greedy("ns", "ns", 4, &[]),
    greedy("tib", "tib", 4, &[]),
];

impl NumberSystem {
    /// From `2`, `neg_2`, `3_over_2` or any other name.
    pub fn from_name(name: &str) -> Self {
        match (name.parse(), name.strip_prefix("neg_").map(str::parse)) {
            (Ok(base), _) => Self::Base(base),
            (_, Some(Ok(base))) => Self::NegativeBase(base),
            _ => Self::of_base(&name.replace(OVER, "/")).unwrap_or_else(|_| Self::Named(name.into())),
        }
    }

    /// From `10`, `-2` or `3/2`.
    pub fn of_base(text: &str) -> Fallible<Self> {
        let plain = text.replace('−', "-").replace(' ', "");
        let (numerator, denominator) = plain.split_once('/').unwrap_or((&plain, "1"));
        let fraction = numerator.parse::<i32>().ok().zip(denominator.parse::<i32>().ok().filter(|&q| q > 0));
        let lowest = fraction.map(|(p, q)| (i64::from(p), i64::from(q))).map(|(p, q)| (p / p.gcd(&q), q / p.gcd(&q)));
        match lowest {
            Some((base @ 2.., 1)) => Ok(Self::Base(base as usize)),
            Some((base @ ..=-2, 1)) => Ok(Self::NegativeBase(-base as usize)),
            Some((p, q)) if p > q => Ok(Self::Rational(RationalBase { p: p as usize, q: q as usize })),
            _ => {
                let hint = "a base is an integer such as 2 or -2, or a fraction above 1 such as 3/2; for any other, see `parry`";
                Err(Diagnostic::new(format!("`{}` is not a base", excerpt(text)), hint))
            }
        }
    }

    pub fn rational(&self) -> Option<RationalBase> {
        if let Self::Rational(base) = self { Some(*base) } else { None }
    }

    /// From the left, on so many tracks.
    pub fn reading(&self, tracks: usize, limits: &Limits) -> Fallible<Reading> {
        Ok(Reading {
            tracks: vec![Track::of_system(self.clone(), limits)?; tracks],
            ..Reading::certain(Direction::MostSignificantFirst)
        })
    }

    /// One state that names it, and reads every digit of a whole base.
    pub fn stand_in(&self, limits: &Limits) -> Fallible<Automaton> {
        let (reading, mut builder) = (self.reading(1, limits)?, Builder::new("the base", limits));
        builder.named("0")?;
        if let &(Self::Base(base) | Self::NegativeBase(base)) = self {
            (0..base).try_for_each(|digit| builder.transition(0, Symbol::from_digit(digit), 0))?;
        }
        Ok(builder.finish(vec![0], Outputs::Names, reading))
    }

    fn shipped(&self) -> Option<&'static Shipped> {
        SHIPPED.iter().find(|shipped| matches!(self, Self::Named(name) if **name == *shipped.name))
    }

    /// The one whose n-th word is the n-th that an automaton accepts. If that is a built-in one, it has that name.
    pub fn of_automaton(name: &str, automaton: &Automaton, limits: &Limits) -> Fallible<Self> {
        let mut acceptor = automaton.as_acceptor();
        if automaton.outputs != Outputs::Acceptance {
            if let Some(system) = automaton.reading.system() {
                return Ok(system.clone());
            }
            // In a Walnut file without a numeration, 0 and 1 say which words are valid.
            let mut outputs = automaton.states.iter().flat_map(|state| &state.output);
            if !automaton.reading.tracks.is_empty() && outputs.all(|output| output == "0" || output == "1") {
                let states = acceptor.states.iter_mut().zip(&automaton.states);
                states.for_each(|(state, own)| state.is_final &= own.output.as_deref() != Some("0"));
            } else {
                Sequence::of(automaton, limits)?;
            }
        }
        let forward = if acceptor.reading.is_from_right() { acceptor.mirror() } else { acceptor };
        let mut words = forward.determinize(limits)?.minimize(limits)?.with_letter_names();
        words.reading = Reading::certain(Direction::MostSignificantFirst);
        let alphabet = words.alphabet();
        let built_in =
            SHIPPED.iter().map(|shipped| Self::Named(shipped.name.into())).chain([Self::Base(alphabet.len())]);
        for system in built_in {
            if system.numerals(limits)?.is_some_and(|numerals| numerals.has_same_words(&words)) {
                return Ok(system);
            }
        }
        let name = name.replace(|c: char| !c.is_ascii_alphanumeric(), "_");
        let name = if Self::from_name(&name).is_built_in() { format!("own_{name}") } else { name };
        let digits = alphabet.iter().map(|symbol| symbol.digit()?.try_into().ok()).collect();
        Ok(Self::Custom(Arc::new(CustomSystem { name, words: Ok(words), digits, is_walnuts: false })))
    }

    pub fn is_built_in(&self) -> bool {
        matches!(self, Self::Base(_) | Self::NegativeBase(_) | Self::Rational(_)) || self.shipped().is_some()
    }

    /// `None` if they are not known.
    pub fn digits(&self, limits: &Limits) -> Fallible<Option<BTreeSet<i64>>> {
        let count = match self {
            Self::Base(base) | Self::NegativeBase(base) => Some(*base),
            Self::Rational(base) => Some(base.p),
            Self::Named(_) => self.shipped().map(|shipped| shipped.digits),
            Self::Custom(custom) => return Ok(custom.digits.clone()),
        };
        limits.check(Limit::States, count.unwrap_or(0), "the base")?;
        Ok(count.map(|count| (0..count as i64).collect()))
    }

    pub fn has_known_digits(&self) -> bool {
        self.is_built_in() || matches!(self, Self::Custom(custom) if custom.digits.is_some())
    }

    /// What to do if its words are not known.
    pub fn unknown_hint(&self) -> String {
        format!(
            "put msd_{self}.txt in `Custom Bases` or beside this file, or give another with --numeration or `numeration`"
        )
    }

    /// As a sentence would name it.
    pub fn title(&self) -> String {
        match self {
            Self::Base(base) => format!("base {base}"),
            Self::NegativeBase(base) => format!("base −{base}"),
            Self::Rational(base) => format!("base {base}"),
            Self::Named(name) => format!("{} numeration", self.shipped().map_or(&**name, |shipped| shipped.title)),
            Self::Custom(custom) => format!("{} numeration", custom.name),
        }
    }

    /// The acceptor of its words, if the n-th of them is the word of n.
    pub fn numerals(&self, limits: &Limits) -> Fallible<Option<Automaton>> {
        let (moves, unfinished) = match (self, self.shipped()) {
            (Self::Custom(custom), _) => return custom.words.clone().map(Some),
            (Self::Base(base @ 2..), _) => (vec![vec![0; *base]], None),
            (_, Some(shipped)) if !shipped.moves.is_empty() => {
                (shipped.moves.iter().map(|it| it.to_vec()).collect(), shipped.unfinished)
            }
            (Self::Base(_) | Self::NegativeBase(_) | Self::Rational(_) | Self::Named(_), _) => return Ok(None),
        };
        let mut builder = Builder::new("the numeration", limits);
        for state in 0..moves.len() {
            builder.named(&state.to_string())?;
            builder.states[state].is_final = unfinished != Some(state);
        }
        for (state, targets) in moves.iter().enumerate() {
            targets
                .iter()
                .enumerate()
                .try_for_each(|(digit, &to)| builder.transition(state, Symbol::from_digit(digit), to))?;
        }
        Ok(Some(
            builder
                .finish(vec![0], Outputs::Acceptance, Reading::certain(Direction::MostSignificantFirst))
                .with_letter_names(),
        ))
    }

    pub fn alternating(&self) -> Option<Alternating> {
        match self {
            Self::NegativeBase(base @ 2..) => Some(Alternating::Base(*base)),
            Self::Named(name) if **name == *NEGATIVE_FIBONACCI => Some(Alternating::Fibonacci),
            Self::Base(_) | Self::NegativeBase(_) | Self::Rational(_) | Self::Named(_) | Self::Custom(_) => None,
        }
    }
}

impl std::fmt::Display for NumberSystem {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Base(base) => write!(f, "{base}"),
            Self::NegativeBase(base) => write!(f, "neg_{base}"),
            Self::Rational(RationalBase { p, q }) => write!(f, "{p}{OVER}{q}"),
            Self::Named(name) => f.write_str(name),
            Self::Custom(custom) => f.write_str(&custom.name),
        }
    }
}

/// A numeration whose weights alternate in sign, so that its words are not in the order of their values.
#[derive(Clone, Copy)]
pub enum Alternating {
    /// 1, −k, k², ….
    Base(usize),
    /// 1, −1, 2, −3, 5, …, with no two ones in a row.
    Fibonacci,
}

impl Alternating {
    pub fn weights(self) -> impl Iterator<Item = BigInt> {
        let step = move |(previous, weight): &(BigInt, BigInt)| match self {
            Self::Base(base) => Some((weight.clone(), -(weight * base))),
            Self::Fibonacci => Some((weight.clone(), previous - weight)),
        };
        std::iter::successors(Some((BigInt::zero(), BigInt::one())), step).map(|(_, weight)| weight)
    }

    /// The largest number with so many places: the largest digit at each positive weight.
    pub fn largest(self, places: usize) -> BigInt {
        let digit = if let Self::Base(base) = self { base - 1 } else { 1 };
        self.weights().take(places).step_by(2).sum::<BigInt>() * digit
    }

    /// The most significant digit first.
    pub fn word(self, n: &BigUint, limits: &Limits) -> Fallible<Vec<usize>> {
        // No weight here grows more slowly than the golden ratio, which takes 1.44 places for a bit.
        let most_places = n.bits() as usize * 3 / 2 + 3;
        limits.check(Limit::WordLength, most_places, "the word")?;
        let (mut left, mut digits) = (BigInt::from(n.clone()), Vec::new());
        if let Self::Base(base) = self {
            while !left.is_zero() {
                let (quotient, digit) = left.div_mod_floor(&base.into());
                digits.insert(0, digit.to_usize().unwrap_or(0));
                left = -quotient;
            }
            return Ok(digits);
        }
        limits.check(Limit::CountingBytes, most_places * (n.bits() as usize / 8) / 2, "the list of weights")?;
        let weights: Vec<BigInt> = self.weights().take(most_places).collect();
        for place in (0..weights.len()).rev() {
            // The lower places reach as far on this weight's side as the weight before it is large; on the negative side,
            // one less.
            let reach = place.checked_sub(1).map_or(BigInt::zero(), |lower| weights[lower].abs());
            let is_needed = if weights[place].is_positive() { left > reach } else { -&left >= reach };
            if is_needed {
                left -= &weights[place];
            }
            digits.extend((is_needed || !digits.is_empty()).then_some(usize::from(is_needed)));
        }
        debug_assert!(left.is_zero());
        Ok(digits)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::Language;

    fn value(word: &[usize], weights: impl Iterator<Item = BigInt>) -> BigInt {
        word.iter().rev().zip(weights).map(|(&digit, weight)| weight * digit).sum()
    }

    #[test]
    fn the_nth_word_of_each_greedy_system_has_the_value_n() {
        let systems = [
            ("3", [1, 3, 9, 27, 81, 243, 729]),
            ("fib", [1, 2, 3, 5, 8, 13, 21]),
            ("trib", [1, 2, 4, 7, 13, 24, 44]),
            ("pell", [1, 2, 5, 12, 29, 70, 169]),
            ("nara", [1, 2, 3, 4, 6, 9, 13]),
            ("kim", [1, 3, 8, 22, 60, 164, 448]),
            ("pisot4", [1, 2, 4, 7, 12, 21, 37]),
        ];
        for (name, weights) in systems {
            let numerals = NumberSystem::from_name(name).numerals(&Limits::default()).unwrap().unwrap();
            let mut language = Language::new(&numerals, &Limits::default()).unwrap();
            assert_eq!(language.basis(7).unwrap(), weights.map(|weight: u32| BigUint::from(weight)), "{name}");
            for n in 0..weights[6] {
                let word: Vec<usize> = language.word_of_rank(6, n.into()).iter().filter_map(Symbol::digit).collect();
                assert_eq!(value(&word, weights.into_iter().map(BigInt::from)), n.into(), "{name}");
            }
        }
    }

    #[test]
    fn alternating_words_have_their_values_and_their_form() {
        for (system, n) in [Alternating::Base(2), Alternating::Base(10), Alternating::Fibonacci]
            .into_iter()
            .flat_map(|it| (0..400_u32).map(move |n| (it, n)))
        {
            let word = system.word(&n.into(), &Limits::default()).unwrap();
            assert_eq!((value(&word, system.weights()), word.first() != Some(&0)), (n.into(), true));
            assert!(matches!(system, Alternating::Base(_)) || !word.windows(2).any(|pair| pair == [1, 1]));
        }
        assert_eq!(Alternating::Base(2).word(&6_u8.into(), &Limits::default()).unwrap(), [1, 1, 0, 1, 0]);
    }
}
