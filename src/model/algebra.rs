//! The incidence matrix and what follows from it. All of it is exact.

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::{One, Zero};
use petgraph::algo::kosaraju_scc;
use petgraph::graphmap::DiGraphMap;

use super::{Automaton, Language, StateId};
use crate::error::Fallible;
use crate::limits::{Limit, Limits};

/// Column j counts the letters of σ(letter j): entry (i, j) is the number of transitions from j to i.
pub fn incidence_matrix(automaton: &Automaton, limits: &Limits) -> Fallible<Vec<Vec<usize>>> {
    limits.check(Limit::AlgebraStates, automaton.len(), "the incidence matrix")?;
    let mut matrix = vec![vec![0; automaton.len()]; automaton.len()];
    automaton.transitions().for_each(|(from, it)| matrix[it.to][from] += 1);
    Ok(matrix)
}

/// The incidence matrix times a vector.
fn apply<T: Zero + Clone + for<'a> std::ops::AddAssign<&'a T>>(targets: &[Vec<StateId>], vector: &[T]) -> Vec<T> {
    let mut result = vec![T::zero(); vector.len()];
    targets.iter().zip(vector).for_each(|(list, count)| list.iter().for_each(|&to| result[to] += count));
    result
}

fn all_targets(automaton: &Automaton) -> Vec<Vec<StateId>> {
    (0..automaton.len()).map(|state| automaton.targets(state).collect()).collect()
}

fn unit_vector<T: Zero + One>(length: usize, ones: &[StateId]) -> Vec<T> {
    (0..length).map(|index| if ones.contains(&index) { T::one() } else { T::zero() }).collect()
}

/// How often each letter occurs in σ⁰, σ¹, … of the start letter.
pub fn letter_counts(automaton: &Automaton) -> impl Iterator<Item = Vec<BigUint>> {
    let (first, targets) = (unit_vector(automaton.len(), &automaton.initial), all_targets(automaton));
    std::iter::successors(Some(first), move |counts| Some(apply(&targets, counts)))
}

/// The coefficients of det(xI − M), highest power first, from the traces of M^k by Newton's identities.
pub fn characteristic_polynomial(automaton: &Automaton, limits: &Limits) -> Fallible<Vec<BigInt>> {
    polynomial_of(&all_targets(automaton), limits)
}

/// The same for the graph in which each state leads to these.
pub fn polynomial_of(targets: &[Vec<StateId>], limits: &Limits) -> Fallible<Vec<BigInt>> {
    let size = targets.len();
    limits.check(Limit::AlgebraStates, size, "the characteristic polynomial")?;
    let mut traces = vec![BigInt::zero(); size + 1];
    for state in 0..size {
        let mut column: Vec<BigInt> = unit_vector(size, &[state]);
        for trace in &mut traces[1..] {
            column = apply(targets, &column);
            *trace += &column[state];
        }
    }
    let mut coefficients = vec![BigInt::one()];
    for k in 1..=size {
        let sum: BigInt = (1..=k).map(|i| &coefficients[k - i] * &traces[i]).sum();
        coefficients.push(-sum / k);
    }
    Ok(coefficients)
}

/// The fewest c with U_n = c[0] U_{n−1} + c[1] U_{n−2} + … for every n ≥ c.len(), by Berlekamp–Massey without
/// fractions. Trailing zeros stay: they say that the first terms do not follow the rule.
pub fn recurrence(automaton: &Automaton, limits: &Limits) -> Fallible<Vec<BigInt>> {
    limits.check(Limit::AlgebraStates, automaton.len(), "the recurrence")?;
    // The order is at most the number of states, and twice the order of terms determines it.
    let basis = Language::new(automaton, limits)?.basis(2 * automaton.len())?;
    let terms: Vec<BigInt> = basis.into_iter().map(BigInt::from).collect();
    let (mut current, mut previous) = (vec![BigInt::one()], vec![BigInt::one()]);
    let (mut order, mut shift, mut previous_error) = (0, 1, BigInt::one());
    for n in 0..terms.len() {
        let error: BigInt = current.iter().zip(terms[..=n].iter().rev()).map(|(c, term)| c * term).sum();
        if !error.is_zero() {
            let mut next: Vec<BigInt> = current.iter().map(|c| c * &previous_error).collect();
            next.resize(next.len().max(previous.len() + shift), BigInt::zero());
            next[shift..].iter_mut().zip(&previous).for_each(|(c, p)| *c -= p * &error);
            let content = next.iter().fold(BigInt::zero(), |gcd, c| gcd.gcd(c));
            next.iter_mut().for_each(|c| *c /= &content);
            let replaced = std::mem::replace(&mut current, next);
            if 2 * order <= n {
                (order, previous, previous_error, shift) = (n + 1 - order, replaced, error, 0);
            }
        }
        shift += 1;
    }
    current.resize(order + 1, BigInt::zero());
    // The minimal polynomial divides a monic one over the integers, so this division is exact.
    Ok(current[1..].iter().map(|c| -c / &current[0]).collect())
}

pub fn components(automaton: &Automaton) -> Vec<Vec<StateId>> {
    let mut graph = DiGraphMap::<StateId, ()>::from_edges(automaton.transitions().map(|(from, it)| (from, it.to)));
    (0..automaton.len()).for_each(|state| _ = graph.add_node(state));
    kosaraju_scc(&graph)
}

/// Whether some power of the matrix is positive: one strong component whose cycle lengths share no factor.
pub fn is_primitive(automaton: &Automaton) -> bool {
    if components(automaton).len() != 1 {
        return false;
    }
    let mut depth = vec![None; automaton.len()];
    depth[0] = Some(0_i64);
    let mut period = 0_i64;
    for from in automaton.reach([0], |_| true) {
        let next = depth[from].unwrap_or(0) + 1;
        for to in automaton.targets(from) {
            period = period.gcd(&(next - *depth[to].get_or_insert(next)));
        }
    }
    period == 1
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::samples;

    /// The rank of a matrix of integers, by elimination without fractions.
    fn rank(mut rows: Vec<Vec<BigInt>>) -> usize {
        let mut rank = 0;
        for column in 0..rows.first().map_or(0, Vec::len) {
            let Some(pivot) = rows.iter().position(|row| !row[column].is_zero()) else { continue };
            let pivot = rows.swap_remove(pivot);
            for row in &mut rows {
                *row = row.iter().zip(&pivot).map(|(own, other)| own * &pivot[column] - other * &row[column]).collect();
            }
            rank += 1;
        }
        rank
    }

    /// Whether the terms obey some recurrence of this order, even with fractions for coefficients.
    fn has_recurrence(terms: &[BigInt], order: usize) -> bool {
        let windows = |width: usize| terms.windows(order + 1).map(|window| window[..width].to_vec()).collect();
        rank(windows(order)) == rank(windows(order + 1))
    }

    #[test]
    fn the_recurrence_holds_and_no_shorter_one_does() {
        let (limits, mut orders) = (Limits::default(), std::collections::BTreeSet::new());
        for automaton in samples::deterministic(300, 6) {
            let basis = Language::new(&automaton, &limits).unwrap().basis(24).unwrap();
            let terms: Vec<BigInt> = basis.into_iter().map(BigInt::from).collect();
            let found = recurrence(&automaton, &limits).unwrap();
            for window in terms.windows(found.len() + 1) {
                let sum: BigInt = found.iter().zip(window.iter().rev().skip(1)).map(|(c, term)| c * term).sum();
                assert_eq!(sum, window[found.len()]);
            }
            assert_eq!((0..).find(|&order| has_recurrence(&terms, order)), Some(found.len()), "{terms:?}");
            orders.insert(found.len());
        }
        assert!(orders.len() >= 6, "{orders:?}");
    }
}
