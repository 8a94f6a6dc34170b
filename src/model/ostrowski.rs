//! Ostrowski's numeration for eventually periodic partial quotients a₁, a₂, ….

use num_traits::ToPrimitive;

use super::explore::Exploration;
use super::{Automaton, Direction, Language, Periodic, Reading};
use crate::error::{Diagnostic, Fallible};
use crate::limits::{Limit, Limits};

/// Counts down the digits that are still to be read. That number is not known at the start, so it is guessed, and only as
/// far as an eventually periodic sequence tells two numbers apart.
#[derive(Clone, Copy)]
pub struct Countdown {
    pub head: usize,
    pub period: usize,
}

impl Countdown {
    pub fn all(self) -> std::ops::RangeInclusive<usize> {
        0..=self.head + self.period
    }

    /// The count for so many digits.
    pub fn of(self, digits: usize) -> usize {
        if digits <= self.head { digits } else { self.head + 1 + (digits - self.head - 1) % self.period }
    }

    /// What a count can be after one more digit.
    pub fn next(self, count: usize) -> impl Iterator<Item = usize> {
        count.checked_sub(1).into_iter().chain((count == self.head + 1).then_some(self.head + self.period))
    }
}

/// The digits that can come at this count, each with whether it is the largest and so needs a 0 after it. A word cannot end
/// in that need, which keeps its last digit below a₁.
pub fn digit_moves(quotients: &Periodic, count: usize, needs_zero: bool) -> impl Iterator<Item = (i64, bool)> + use<> {
    let largest = count.checked_sub(1).map_or(0, |place| quotients.term(place));
    (0..=if needs_zero { 0 } else { largest }).map(move |digit| (digit as i64, digit == largest))
}

impl Automaton {
    /// Its valid words, from the left: b₀ is below a₁, and bᵢ is at most aᵢ₊₁, and if it equals that then bᵢ₋₁ is 0.
    pub fn ostrowski(quotients: &Periodic, limits: &Limits) -> Fallible<Self> {
        if quotients.period.is_empty() || (0..quotients.len()).any(|index| quotients.term(index) == 0) {
            let message = "the partial quotients must be 1 or more, and must repeat";
            return Err(Diagnostic::new(message, "put the period in brackets, as in 1,(2,3)"));
        }
        let digits = (0..quotients.len()).map(|index| quotients.term(index)).fold(0, usize::saturating_add);
        limits.check(Limit::Transitions, digits, "this numeration")?;
        limits.check(Limit::AlgebraStates, quotients.len(), "this numeration")?;
        let countdown = Countdown { head: quotients.head.len(), period: quotients.period.len() };
        let moves = |&(count, needs_zero): &(usize, bool)| {
            let digits = digit_moves(quotients, count, needs_zero);
            digits
                .flat_map(|(digit, is_largest)| {
                    countdown.next(count).map(move |next| (vec![digit], (next, is_largest)))
                })
                .collect()
        };
        let starts = countdown.all().map(|count| (count, false)).collect();
        let reading = Reading::certain(Direction::MostSignificantFirst);
        Exploration { subject: "this numeration", starts, moves: &moves, is_final: &|&key| key == (0, false) }
            .acceptor(reading, limits)
    }

    /// The partial quotients whose numeration has just the words of this deterministic acceptor, if there are any.
    pub fn partial_quotients(&self, limits: &Limits) -> Fallible<Option<Periodic>> {
        let weights = Language::new(self, limits)?.basis(3 * self.len() + 4)?;
        let quotient = |place: usize| {
            let rest = if place == 0 {
                weights[1].clone()
            } else {
                num_traits::CheckedSub::checked_sub(&weights[place + 1], &weights[place - 1])?
            };
            num_traits::CheckedDiv::checked_div(&rest, &weights[place])?.to_usize()
        };
        let Some(terms) = (0..weights.len() - 1).map(quotient).collect::<Option<Vec<usize>>>() else { return Ok(None) };
        // The head and the period are together no longer than the states are many, since the weights follow a
        // recurrence of that order.
        let repeats = |&(head, period): &(usize, usize)| {
            terms[head..].iter().zip(&terms[head + period..]).all(|(one, other)| one == other)
        };
        let mut shapes = (1..=self.len() + 1).flat_map(|length| (0..length).map(move |head| (head, length - head)));
        let found = shapes
            .find(repeats)
            .map(|(head, period)| Periodic::new(terms[..head].to_vec(), terms[head..head + period].to_vec()));
        Ok(found.filter(|quotients| Self::ostrowski(quotients, limits).is_ok_and(|words| words.has_same_words(self))))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::{NumberSystem, Numeration};

    #[test]
    fn the_nth_word_is_the_greedy_expansion_of_n_in_the_denominators() {
        let (mut random, limits) = (fastrand::Rng::with_seed(7), Limits::default());
        for _ in 0..30 {
            let [head, period] =
                [0..3, 1..4].map(|range| (0..random.usize(range)).map(|_| random.usize(1..4)).collect());
            let quotients = Periodic::new(head, period);
            let words = Automaton::ostrowski(&quotients, &limits).unwrap();
            let mut weights = vec![1, quotients.term(0)];
            (1..12).for_each(|place| weights.push(quotients.term(place) * weights[place] + weights[place - 1]));
            let mut numeration = Numeration::of_words(&words, &limits).unwrap();
            assert_eq!(
                numeration.weights(13).unwrap(),
                weights.iter().map(|&weight| weight.into()).collect::<Vec<_>>()
            );
            assert_eq!(
                numeration.search_greedy_difference(200, usize::MAX).unwrap().first_difference,
                None,
                "{quotients}"
            );
            assert_eq!(words.partial_quotients(&limits).unwrap(), Some(quotients));
        }
    }

    #[test]
    fn twos_give_pell_and_tribonacci_has_no_quotients() {
        let (limits, words) =
            (Limits::default(), |name| NumberSystem::from_name(name).numerals(&Limits::default()).unwrap().unwrap());
        assert!(
            Automaton::ostrowski(&Periodic::new(Vec::new(), vec![2]), &limits).unwrap().has_same_words(&words("pell"))
        );
        assert_eq!(words("trib").partial_quotients(&limits).unwrap(), None);
    }
}
