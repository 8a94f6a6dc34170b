//! Shifts the levels of a layered drawing sideways, so that chains through them run straight.

/// The furthest that a level is shifted from the middle, in half steps. It bounds the work.
const MOST_SHIFT: i64 = 16;

/// A state's level, and its place in that level.
pub type Position = (usize, usize);

/// For each level of these sizes, how far its first state is from the middle, in half steps. States are a step apart,
/// and no level reaches past the widest. The shifts minimise the sideways length of the `edges` between adjacent levels,
/// by dynamic programming over the levels; on a tie a level is centred, so a symmetric graph stays so.
pub fn first_places(sizes: &[usize], edges: &[[Position; 2]]) -> Vec<i64> {
    let widest = sizes.iter().copied().max().unwrap_or(0);
    let mut incoming = vec![Vec::new(); sizes.len()];
    for [(upper, from), (lower, to)] in edges.iter().map(|&[one, other]| [one.min(other), one.max(other)]) {
        incoming[lower].extend((lower == upper + 1).then_some(2 * (to as i64 - from as i64)));
    }
    // For each level and each of its places: the least (length, shift) so far, and the choice on the level before.
    let mut table: Vec<Vec<(i64, [i64; 2], usize)>> = Vec::new();
    for (&size, offsets) in sizes.iter().zip(&incoming) {
        let slack = ((widest - size) as i64).min(MOST_SHIFT);
        let best = |shift: i64| {
            let first = 1 - size as i64 + shift;
            let after = |(choice, &(before, [length, shifts], _)): (usize, &(i64, [i64; 2], usize))| {
                let sideways: i64 = offsets.iter().map(|offset| (first + offset - before).abs()).sum();
                ([length + sideways, shifts + shift.abs()], choice)
            };
            let choices = table.last().into_iter().flatten().enumerate().map(after);
            let (cost, choice) = choices.min().unwrap_or(([0, shift.abs()], 0));
            (first, cost, choice)
        };
        table.push((-slack..=slack).map(best).collect());
    }
    let last = table.last().into_iter().flatten().enumerate().min_by_key(|(_, (_, cost, _))| *cost);
    let (mut choice, mut places) = (last.map_or(0, |(choice, _)| choice), vec![0; sizes.len()]);
    for (place, level) in places.iter_mut().zip(&table).rev() {
        (*place, _, choice) = level[choice];
    }
    places
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_diamond_stays_centred() {
        let edges = [[(0, 0), (1, 0)], [(0, 0), (1, 1)], [(1, 0), (2, 0)], [(2, 0), (1, 1)]];
        assert_eq!(first_places(&[1, 2, 1], &edges), [0, -1, 0]);
    }

    #[test]
    fn lone_states_stay_on_their_rail() {
        let edges = [[(0, 1), (1, 0)], [(1, 0), (2, 0)], [(2, 0), (3, 1)], [(0, 0), (3, 0)]];
        assert_eq!(first_places(&[2, 1, 1, 2], &edges), [-1, 1, 1, -1]);
    }

    #[test]
    fn empty_levels_are_passed_over() {
        assert_eq!(first_places(&[], &[]), [0; 0]);
        assert_eq!(first_places(&[3, 0, 1], &[]), [-2, 1, 0]);
    }
}
