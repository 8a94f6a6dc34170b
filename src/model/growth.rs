//! The growth rate of a language, between bounds that are proven.
//!
//! It is the largest Perron root of a strong component. Power iteration gives the bounds of Collatz and Wielandt, which
//! soon meet unless the component mixes slowly. Those that do are mostly long cycles, and there Gaussian elimination is
//! cheap: λ is above the root exactly if λI − A has positive pivots, so bisection closes the bounds.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::{Add, Div, Mul};

use num_bigint::BigInt;
use num_traits::{Signed, Zero};

use super::{Automaton, StateId, algebra};
use crate::error::{Diagnostic, Fallible};
use crate::limits::Limits;

/// The bounds have met when they agree to this share, which leaves ten decimals certain.
const TIGHT: f64 = 1e-13;
/// In transitions followed: a first try that settles every graph that mixes well, and a last one of about a second.
const QUICK_WORK: usize = 2_000_000;
const LAST_WORK: usize = 150_000_000;
/// The most updates of one elimination, which is run about fifty times.
const MOST_UPDATES: usize = 1_000_000;
/// What rounding can do to the root, for each state: a few units in the last place.
const ERROR_PER_STATE: f64 = 2.0 * f64::EPSILON;

#[derive(Clone, Copy, Debug)]
pub struct Growth {
    pub lower: f64,
    pub upper: f64,
    /// Whether it is exactly a whole number, which both bounds then are.
    pub is_whole: bool,
}

impl Growth {
    fn whole(value: f64) -> Self {
        Self { lower: value, upper: value, is_whole: true }
    }

    fn is_tight(&self) -> bool {
        self.upper - self.lower <= TIGHT * self.upper
    }

    pub fn estimate(&self) -> f64 {
        self.lower.midpoint(self.upper)
    }

    /// Rounded to as many decimals as are certain, up to `most`; `None` if not even the whole part is.
    fn decimal(&self, most: usize) -> Option<String> {
        let rounded = |places: usize| {
            Some(format!("{:.places$}", self.lower)).filter(|it| *it == format!("{:.places$}", self.upper))
        };
        (0..=if self.is_whole { 0 } else { most }).rev().find_map(rounded)
    }

    /// The same, for a reader.
    pub fn shown(&self, most: usize) -> Fallible<String> {
        let message =
            format!("the growth rate could only be placed between {} and {}", self.lower.floor(), self.upper.ceil());
        self.decimal(most).ok_or_else(|| Diagnostic::new(message, "use a smaller automaton"))
    }

    /// Of the number of accepted words. A nondeterministic automaton has more paths than words, so it is determinised.
    pub fn of(automaton: &Automaton, limits: &Limits) -> Fallible<Self> {
        let automaton = match automaton.deterministic_start("") {
            Ok(_) => automaton,
            Err(_) => &automaton.as_acceptor().determinize(limits)?,
        };
        let (reachable, useful) = (BTreeSet::from_iter(automaton.reachable()), automaton.useful());
        let used = algebra::components(automaton)
            .into_iter()
            .filter(|it| reachable.contains(&it[0]) && useful.contains(&it[0]));
        let roots: Vec<Self> = used.map(|states| Component::new(automaton, states).root(limits)).collect();
        let [lower, upper] =
            [|it: &Self| it.lower, |it: &Self| it.upper].map(|bound| roots.iter().map(bound).fold(0.0, f64::max));
        Ok(Self { lower, upper, is_whole: roots.iter().all(|root| root.is_whole || root.upper < lower) })
    }
}

/// A number that is not negative, with an exponent of its own. Along a chain of thousands of states the counts of paths
/// differ by more than an `f64` can hold.
#[derive(Clone, Copy)]
struct Wide {
    fraction: f64,
    exponent: i32,
}

impl Wide {
    /// Below every other exponent, and far from overflowing.
    const ZERO: Self = Self { fraction: 0.0, exponent: i32::MIN / 4 };

    fn new(value: f64, exponent: i32) -> Self {
        let (fraction, more) = libm::frexp(value);
        if value == 0.0 { Self::ZERO } else { Self { fraction, exponent: exponent + more } }
    }

    fn value(self) -> f64 {
        libm::ldexp(self.fraction, self.exponent)
    }
}

impl Add for Wide {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        let (large, small) = if self.exponent < other.exponent { (other, self) } else { (self, other) };
        Self::new(large.fraction + libm::ldexp(small.fraction, small.exponent - large.exponent), large.exponent)
    }
}

impl Mul for Wide {
    type Output = Self;

    fn mul(self, other: Self) -> Self {
        Self::new(self.fraction * other.fraction, self.exponent.saturating_add(other.exponent))
    }
}

impl Div for Wide {
    type Output = Self;

    fn div(self, other: Self) -> Self {
        Self::new(self.fraction / other.fraction, self.exponent.saturating_sub(other.exponent))
    }
}

/// A strong component, with its states numbered from 0.
struct Component {
    targets: Vec<Vec<usize>>,
}

/// Gaussian elimination as a list of steps on numbered entries, which serves for every λ. Entry i is the loop of state i.
struct Elimination {
    entries: Vec<f64>,
    /// Each state in turn, with the entries [from → it, it → to, from → to] that taking it out joins.
    pivots: Vec<(usize, Vec<[usize; 3]>)>,
}

impl Component {
    fn new(automaton: &Automaton, mut states: Vec<StateId>) -> Self {
        states.sort_unstable();
        let inside =
            |&state: &StateId| automaton.targets(state).filter_map(|to| states.binary_search(&to).ok()).collect();
        Self { targets: states.iter().map(inside).collect() }
    }

    fn root(&self, limits: &Limits) -> Growth {
        let mut entering = vec![0; self.targets.len()];
        self.targets.iter().flatten().for_each(|&to| entering[to] += 1);
        for degrees in [self.targets.iter().map(Vec::len).collect(), entering] {
            if degrees.iter().all(|&degree| degree == degrees[0]) {
                return Growth::whole(degrees[0] as f64);
            }
        }
        let mut bounds = self.iterate(QUICK_WORK);
        if !bounds.is_tight() {
            bounds = self.elimination().map_or_else(|| self.iterate(LAST_WORK), |steps| steps.bisect(bounds));
        }
        let error = ERROR_PER_STATE * self.targets.len() as f64;
        let (lower, upper) = (bounds.lower * (1.0 - error), bounds.upper * (1.0 + error));
        if lower.ceil() <= upper && self.has_root(lower.ceil() as usize, limits) {
            return Growth::whole(lower.ceil());
        }
        Growth { lower, upper, is_whole: false }
    }

    /// Power iteration on A + I, which is primitive. The root lies between the least and the greatest growth of an entry.
    fn iterate(&self, work: usize) -> Growth {
        let mut vector = vec![Wide::new(1.0, 0); self.targets.len()];
        let mut bounds = Growth { lower: 1.0, upper: f64::INFINITY, is_whole: false };
        for _ in 0..=work / self.targets.iter().map(|list| list.len() + 1).sum::<usize>() {
            let sum = |list: &Vec<usize>| list.iter().fold(Wide::ZERO, |sum, &to| sum + vector[to]);
            let sums: Vec<Wide> = self.targets.iter().map(sum).collect();
            let ratios = sums.iter().zip(&vector).map(|(&new, &old)| (new / old).value());
            (bounds.lower, bounds.upper) =
                ratios.fold((f64::INFINITY, 0.0_f64), |(least, most), it| (least.min(it), most.max(it)));
            if bounds.is_tight() {
                break;
            }
            vector.iter_mut().zip(sums).for_each(|(entry, sum)| *entry = *entry + sum);
        }
        bounds
    }

    /// Takes out the state with the fewest paths through it first. `None` if that still fills the matrix.
    fn elimination(&self) -> Option<Elimination> {
        let size = self.targets.len();
        let mut steps = Elimination { entries: vec![0.0; size], pivots: Vec::new() };
        let (mut leaving, mut sources) = (vec![BTreeMap::new(); size], vec![BTreeSet::new(); size]);
        let entry =
            |from: usize, to: usize, leaving: &mut [BTreeMap<usize, usize>], entries: &mut Vec<f64>| match from == to {
                true => from,
                false => *leaving[from].entry(to).or_insert_with(|| {
                    entries.push(0.0);
                    entries.len() - 1
                }),
            };
        for (from, to) in
            self.targets.iter().enumerate().flat_map(|(from, list)| list.iter().map(move |&to| (from, to)))
        {
            let index = entry(from, to, &mut leaving, &mut steps.entries);
            steps.entries[index] += 1.0;
            sources[to].extend((from != to).then_some(from));
        }
        let (mut left, mut work): (Vec<usize>, usize) = ((0..size).collect(), MOST_UPDATES);
        while let Some(next) = (0..left.len()).min_by_key(|&at| sources[left[at]].len() * leaving[left[at]].len()) {
            let state = left.swap_remove(next);
            work = work.checked_sub(sources[state].len() * leaving[state].len())?;
            let (outwards, mut updates) = (std::mem::take(&mut leaving[state]), Vec::new());
            outwards.keys().for_each(|&to| _ = sources[to].remove(&state));
            for from in std::mem::take(&mut sources[state]) {
                let inwards = leaving[from].remove(&state)?;
                for (&to, &onwards) in &outwards {
                    updates.push([inwards, onwards, entry(from, to, &mut leaving, &mut steps.entries)]);
                    sources[to].extend((from != to).then_some(from));
                }
            }
            steps.pivots.push((state, updates));
        }
        Some(steps)
    }

    /// Whether the root is exactly `whole`: then χ(x + whole) has the root 0, and, as no eigenvalue lies further right,
    /// no negative coefficient. Past the limit on exact algebra, it is not claimed.
    fn has_root(&self, whole: usize, limits: &Limits) -> bool {
        let Ok(mut shifted) = algebra::polynomial_of(&self.targets, limits) else { return false };
        for end in (1..shifted.len()).rev() {
            for at in 1..=end {
                shifted[at] = &shifted[at] + &shifted[at - 1] * BigInt::from(whole);
            }
        }
        shifted.last().is_some_and(Zero::is_zero) && !shifted.iter().any(Signed::is_negative)
    }
}

impl Elimination {
    /// Only the pivots subtract, so rounding acts like a change of a few units in the last place of each entry.
    fn is_above_root(&self, value: f64) -> bool {
        let mut entries: Vec<Wide> = self.entries.iter().map(|&count| Wide::new(count, 0)).collect();
        for (state, updates) in &self.pivots {
            let pivot = value - entries[*state].value();
            if pivot <= 0.0 {
                return false;
            }
            for &[inwards, onwards, through] in updates {
                entries[through] = entries[through] + entries[inwards] * entries[onwards] / Wide::new(pivot, 0);
            }
        }
        true
    }

    fn bisect(&self, mut bounds: Growth) -> Growth {
        while !bounds.is_tight() {
            let middle = bounds.estimate();
            *(if self.is_above_root(middle) { &mut bounds.upper } else { &mut bounds.lower }) = middle;
        }
        bounds
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::{Substitution, samples};

    fn growth(images: Vec<Vec<StateId>>) -> Growth {
        let letters = (0..images.len()).map(|letter| letter.to_string()).collect();
        Growth::of(
            &Substitution { letters, images, start: 0 }.automaton(&Limits::default()).unwrap(),
            &Limits::default(),
        )
        .unwrap()
    }

    /// The root between 1 and 3 of a function that changes its sign there once.
    fn root(function: impl Fn(f64) -> f64) -> f64 {
        let halved = |(low, high): (f64, f64), _| match low.midpoint(high) {
            middle if function(middle) > 0.0 => (low, middle),
            middle => (middle, high),
        };
        let (low, _) = (0..60).fold((1.0, 3.0), halved);
        low
    }

    #[test]
    fn a_long_cycle_with_a_chord_has_the_root_of_its_polynomial() {
        for size in [10, 1_000, 5_000] {
            let found = growth((1..size).map(|next| vec![next]).chain([vec![0, 1]]).collect());
            let exact = root(|x| x.powi(size as i32) - x - 1.0);
            assert!(found.lower <= exact && exact <= found.upper && found.upper - found.lower < 1e-11, "{found:?}");
        }
    }

    #[test]
    fn a_chain_too_long_for_floating_point_does_no_harm() {
        // Two loops on the first letter, and a way back to it of 3,000 steps: 2 + 2⁻³⁰⁰⁰ or so.
        let found = growth([vec![0, 0, 1]].into_iter().chain((2..=3_000).map(|next| vec![next % 3_000])).collect());
        assert_eq!((found.decimal(10).unwrap().as_str(), found.is_whole), ("2.0000000000", false));
    }

    #[test]
    fn only_a_whole_number_is_called_one() {
        let bonacci = |order: usize| growth((1..order).map(|next| vec![0, next]).chain([vec![0]]).collect());
        assert!(!bonacci(60).is_whole && bonacci(60).decimal(6).unwrap() == "2.000000");
        // x² − x − 2, with unequal rows and columns.
        assert_eq!(growth(vec![vec![0, 1, 1], vec![0]]).decimal(10).unwrap(), "2");
        assert_eq!(growth(vec![vec![0, 1], vec![1]]).decimal(10).unwrap(), "1");
    }

    #[test]
    fn elimination_agrees_with_iteration() {
        for automaton in samples::deterministic(200, 8) {
            for states in algebra::components(&automaton).into_iter().filter(|states| states.len() > 1) {
                let component = Component::new(&automaton, states);
                let bisected =
                    component.elimination().unwrap().bisect(Growth { lower: 0.5, upper: 4.0, is_whole: false });
                assert!((bisected.estimate() - component.iterate(QUICK_WORK).estimate()).abs() < 1e-12);
            }
        }
    }
}
