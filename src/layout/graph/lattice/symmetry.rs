//! Sketches that show a mirror symmetry of the automaton: two halves that swap across the line along which it reads.

use fastrand::Rng;
use kurbo::{Point, Vec2};

use super::sketch::{Contender, Sketch};
use crate::layout::graph::random::{below, pick};
use crate::layout::graph::skeleton::Skeleton;

/// Larger automata are seldom symmetric, and the search below is exponential in the worst case.
const MOST_STATES: usize = 16;
const MOST_TRIALS: usize = 20_000;
/// So many short searches in each arrangement, each with so many moves for each state, cooling from `HEAT` to nothing.
const SEARCHES: usize = 4;
const MOVES_PER_STATE: usize = 60;
const HEAT: f64 = 3.0;
/// What showing the symmetry is worth: a step more of height, and a slant for each link. It stays far below a crossing.
const BONUS: f64 = 1.0;
const BONUS_PER_LINK: f64 = 0.45;
const MOST_BONUS: f64 = 7.0;

#[derive(Clone, Copy, PartialEq)]
enum Arrangement {
    /// Each state is as far along as it is from the start, which reads best.
    Layered,
    /// As compact as can be.
    Free,
}

/// How two sites are joined: not at all, one way, the other way, or both.
fn joint(skeleton: &Skeleton, from: usize, to: usize) -> [bool; 2] {
    let link = skeleton.sites[from].links.iter().map(|&link| &skeleton.links[link]).find(|link| link.other(from) == to);
    link.map_or([false; 2], |link| [link.ends[0] == from || link.is_pair(), link.ends[0] == to || link.is_pair()])
}

/// Completes `twins` to a pairing of the sites that keeps every edge, with pairs tried before sites that stay.
fn pair_up(skeleton: &Skeleton, twins: &mut [Option<usize>], trials: &mut usize) -> bool {
    let Some(&site) = skeleton.order.iter().find(|&&site| twins[site].is_none()) else { return true };
    for twin in (0..twins.len()).filter(|&it| it != site).chain([site]) {
        let [own, its] = [site, twin].map(|it| &skeleton.sites[it]);
        let looks_alike =
            (own.has_loop, own.has_mark, own.links.len()) == (its.has_loop, its.has_mark, its.links.len());
        if twins[twin].is_some() || !looks_alike || *trials == 0 {
            continue;
        }
        *trials -= 1;
        (twins[site], twins[twin]) = (Some(twin), Some(site));
        let keeps = |other: usize| {
            twins[other].is_none_or(|image| joint(skeleton, site, other) == joint(skeleton, twin, image))
        };
        if (0..twins.len()).all(keeps) && pair_up(skeleton, twins, trials) {
            return true;
        }
        (twins[site], twins[twin]) = (None, None);
    }
    false
}

/// For each site its mirror image, if the automaton has a symmetry that moves at least half of them.
fn twins(skeleton: &Skeleton) -> Option<Vec<usize>> {
    let mut twins = vec![None; skeleton.len()];
    pair_up(skeleton, &mut twins, &mut { MOST_TRIALS });
    let twins: Vec<usize> = twins.into_iter().collect::<Option<_>>()?;
    (2 * (0..twins.len()).filter(|&site| twins[site] != site).count() >= twins.len()).then_some(twins)
}

/// Anneals over the placements in which twins mirror each other, with straight links.
fn search<'a>(
    skeleton: &'a Skeleton,
    twins: &[usize],
    arrangement: Arrangement,
    random: &mut Rng,
) -> (f64, Sketch<'a>) {
    let across = skeleton.along_flow(0.0, 1.0).to_vec2();
    let put = |at: &mut [Point], site: usize, place: Point| {
        let offset = across * place.to_vec2().dot(across);
        at[twins[site]] = place - offset * 2.0;
        at[site] = if twins[site] == site { place - offset } else { place };
    };
    let mut at = vec![Point::ZERO; twins.len()];
    for site in 0..at.len() {
        put(&mut at, site, skeleton.along_flow(skeleton.depth[site] as f64, pick(random, &[-1.0, -0.5, 0.5, 1.0])));
    }
    let judged = |at: Vec<Point>| {
        let sketch = Sketch::new(skeleton, at, true);
        (sketch.cost(), sketch)
    };
    let ((mut least, mut best), moves) = (judged(at), MOVES_PER_STATE * twins.len());
    for left in (0..moves).rev() {
        let (mut at, site) = (best.at.clone(), below(random, twins.len()));
        let from = at[if random.bool() { site } else { pick(random, &skeleton.neighbours[site]) }];
        let [x, y] = [(); 2].map(|()| pick(random, &[-1.0, -0.5, 0.0, 0.5, 1.0]));
        let place = from + Vec2::new(x, y);
        let in_layer = skeleton.along_flow(skeleton.depth[site] as f64, place.to_vec2().dot(across));
        put(&mut at, site, if arrangement == Arrangement::Layered { in_layer } else { place });
        let (cost, moved) = judged(at);
        if cost < least + HEAT * random.f64() * left as f64 / moves as f64 {
            (least, best) = (cost, moved);
        }
    }
    (least, best)
}

/// The best symmetric sketches; none unless the automaton is symmetric and free to be drawn so.
pub fn mirrored_sketches<'a>(skeleton: &'a Skeleton, random: &mut Rng) -> Vec<Contender<'a>> {
    let is_free = (3..=MOST_STATES).contains(&skeleton.len()) && skeleton.sites.iter().all(|site| site.fixed.is_none());
    let Some(twins) = is_free.then(|| twins(skeleton)).flatten() else { return Vec::new() };
    let bonus = (BONUS + BONUS_PER_LINK * skeleton.links.len() as f64).min(MOST_BONUS);
    let best = |arrangement: Arrangement| {
        (0..SEARCHES).map(|_| search(skeleton, &twins, arrangement, random)).min_by(|(a, _), (b, _)| a.total_cmp(b))
    };
    [Arrangement::Layered, Arrangement::Free]
        .into_iter()
        .filter_map(best)
        .map(|(_, sketch)| Contender { sketch, bonus })
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::layout::graph::problem::tests::problem;

    #[test]
    fn twins_keep_the_arrows_and_the_start() {
        let twins_of = |edges: &[[usize; 2]]| twins(&Skeleton::new(&problem(4, edges)));
        assert_eq!(twins_of(&[[0, 1], [0, 2], [1, 3], [2, 3]]), Some(vec![0, 2, 1, 3]));
        assert_eq!(twins_of(&[[0, 1], [0, 2], [1, 3], [3, 2]]), None);
        assert_eq!(twins_of(&[[0, 1], [0, 2], [1, 3], [2, 3], [1, 1]]), None);
    }
}
