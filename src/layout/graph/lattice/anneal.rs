//! Simulated annealing on a sketch, by discrete moves: shift or swap states, shift a group, change a bend.

use fastrand::Rng;
use kurbo::{Point, Vec2};

use super::cost::Part;
use super::sketch::{BEND_STEPS, Sketch, Trace, reflect};
use crate::layout::graph::random::{below, pick};

/// What may change beside the bends.
#[derive(Clone, Copy, PartialEq)]
pub enum Freedom {
    /// States go anywhere on a lattice with this step.
    Lattice(f64),
    /// States trade places.
    Swaps,
    None,
}

/// The places around a neighbour to try; the repeats weight them.
const AROUND: [(f64, f64); 9] =
    [(1.0, 0.0), (1.0, 0.0), (1.0, 0.0), (1.0, 1.0), (1.0, 1.0), (1.0, 0.5), (1.0, 0.5), (1.5, 0.0), (2.0, 0.0)];
const STEPS: [(f64, f64); 6] = [(0.5, 0.0), (0.5, 0.0), (0.5, 0.5), (1.0, 0.0), (1.0, 0.5), (1.0, 1.0)];
/// The moves tried on one part, which share the work of costing it as it is.
const TRIES: usize = 6;
const COLD: f64 = 0.06;

struct Annealer<'s, 'a> {
    sketch: &'s mut Sketch<'a>,
    random: &'s mut Rng,
    free: Vec<usize>,
    part: Part,
    saved_points: Vec<Point>,
    saved_links: Vec<(i8, Trace)>,
    temperature: f64,
}

/// Tries about `moves` moves while cooling from `heat`, and keeps the result only if it is better.
pub fn anneal(sketch: &mut Sketch, freedom: Freedom, moves: usize, heat: f64, random: &mut Rng) {
    let before = sketch.clone();
    let skeleton = sketch.skeleton;
    let free: Vec<usize> = (0..skeleton.len()).filter(|&site| skeleton.sites[site].fixed.is_none()).collect();
    let freedom = if free.is_empty() { Freedom::None } else { freedom };
    let (saved_points, saved_links) = (Vec::new(), Vec::new());
    let mut annealer =
        Annealer { sketch, random, free, part: Part::default(), saved_points, saved_links, temperature: heat };
    let rounds = moves / TRIES + 1;
    let cooling = libm::pow(COLD / heat, 1.0 / rounds as f64);
    for _ in 0..rounds {
        match (freedom, annealer.random.u8(..100)) {
            (Freedom::Lattice(step), ..70) => annealer.move_site(step),
            (Freedom::Lattice(step), 70..80) => annealer.move_cluster(step),
            (Freedom::Lattice(step), 80..82) => annealer.move_half(step),
            (Freedom::Lattice(_), 82..92) | (Freedom::Swaps, ..60) => annealer.swap(),
            _ => annealer.bend(),
        }
        annealer.temperature *= cooling;
    }
    if before.cost() < sketch.cost() {
        *sketch = before;
    }
}

fn snapped(point: Point, step: f64) -> Point {
    Point::new((point.x / step).round() * step, (point.y / step).round() * step)
}

fn any_way(random: &mut Rng, offsets: &[(f64, f64)]) -> Vec2 {
    reflect(pick(random, offsets).into(), random.u8(..8)).to_vec2()
}

impl Annealer<'_, '_> {
    /// Applies `change` to the selected part so many times, keeping each result by the Metropolis rule.
    fn attempt(&mut self, tries: usize, mut change: impl FnMut(&mut Sketch, &Part, &mut Rng)) {
        let Self { sketch, random, part, saved_points, saved_links, .. } = self;
        let mut cost = sketch.cost_of(part);
        let mut is_saved = false;
        for _ in 0..tries {
            if !is_saved {
                saved_points.clear();
                saved_points.extend(part.sites.iter().map(|&site| sketch.at[site]));
                saved_links.clear();
                saved_links.extend(part.links.iter().map(|&link| (sketch.bends[link], sketch.traces[link])));
            }
            change(sketch, part, random);
            let links = || part.links.iter().copied().zip(&*saved_links);
            let fixed = links().filter(|it| sketch.skeleton.links[it.0].fixed_bend.is_some());
            fixed.for_each(|(link, saved)| sketch.bends[link] = saved.0);
            let bound = cost - self.temperature * libm::log(random.f64().max(1e-12));
            // Most moves are lost on the terms that need no traces.
            let mut changed = sketch.cost_of_places(part, bound);
            let is_retraced = changed <= bound;
            if is_retraced {
                part.links.iter().for_each(|&link| sketch.retrace(link));
                changed += sketch.cost_of_traces(part, bound - changed);
            }
            is_saved = changed > bound;
            if is_saved {
                part.sites.iter().zip(&*saved_points).for_each(|(&site, &point)| sketch.at[site] = point);
                links().for_each(|(link, saved)| sketch.bends[link] = saved.0);
                links().filter(|_| is_retraced).for_each(|(link, saved)| sketch.traces[link] = saved.1);
            } else {
                cost = changed;
            }
        }
    }

    fn move_site(&mut self, step: f64) {
        let (site, skeleton) = (pick(self.random, &self.free), self.sketch.skeleton);
        let neighbours = &skeleton.neighbours[site];
        if neighbours.is_empty() {
            return;
        }
        self.part.select(skeleton, &[site], None);
        self.attempt(TRIES, |sketch, part, random| {
            let kind = random.u8(..100);
            let target = match kind {
                ..40 => sketch.at[site] + any_way(random, &STEPS) * (2.0 * step),
                40..85 => sketch.at[pick(random, neighbours)] + any_way(random, &AROUND),
                _ => {
                    let sum = neighbours.iter().fold(Vec2::ZERO, |sum, &it| sum + sketch.at[it].to_vec2());
                    (sum / neighbours.len() as f64 + Vec2::new(random.f64() - 0.5, random.f64() - 0.5) * 1.5).to_point()
                }
            };
            sketch.at[site] = snapped(target, step);
            if kind >= 25 {
                straighten(sketch, part, random);
            }
        });
    }

    /// Moves a few connected states together, which frees a branch that no single move can.
    fn move_cluster(&mut self, step: f64) {
        let skeleton = self.sketch.skeleton;
        let mut cluster = vec![pick(self.random, &self.free)];
        for _ in 0..self.random.u8(1..6) {
            let neighbours = &skeleton.neighbours[pick(self.random, &cluster)];
            let next = (!neighbours.is_empty()).then(|| pick(self.random, neighbours));
            cluster.extend(next.filter(|&site| skeleton.sites[site].fixed.is_none()));
        }
        self.part.select(skeleton, &cluster, None);
        self.attempt(TRIES / 2, |sketch, part, random| {
            if random.bool() {
                let shift = any_way(random, &STEPS) * (2.0 * step);
                return part.sites.iter().for_each(|&site| sketch.at[site] += shift);
            }
            let Some(&link) = part.links.get(below(random, part.links.len().max(1))) else { return };
            let (pivot, way) = (snapped(sketch.at[pick(random, &skeleton.links[link].ends)], step), random.u8(1..8));
            for &site in &part.sites {
                sketch.at[site] = pivot + reflect((sketch.at[site] - pivot).to_point(), way).to_vec2();
            }
            straighten(sketch, part, random);
        });
    }

    /// Moves everything on one side of a line, which opens or closes a row or a column.
    fn move_half(&mut self, step: f64) {
        let way = any_way(self.random, &[(1.0, 0.0)]);
        let line = self.sketch.at[pick(self.random, &self.free)].to_vec2().dot(way);
        let beyond = self.free.iter().copied().filter(|&site| self.sketch.at[site].to_vec2().dot(way) >= line);
        let beyond: Vec<usize> = beyond.collect();
        if beyond.len() * 2 > self.sketch.at.len() + 1 {
            return;
        }
        self.part.select(self.sketch.skeleton, &beyond, None);
        self.attempt(2, |sketch, part, random| {
            let shift = if random.bool() { -way * step } else { any_way(random, &[(step, 0.0), (1.0, 0.0)]) };
            part.sites.iter().for_each(|&site| sketch.at[site] += shift);
        });
    }

    fn swap(&mut self) {
        let (skeleton, one) = (self.sketch.skeleton, pick(self.random, &self.free));
        let distance = |site: &usize| self.sketch.at[*site].distance_squared(self.sketch.at[one]);
        let others = [(); 3].map(|()| pick(self.random, &self.free));
        let Some(other) = others.into_iter().filter(|&it| it != one).min_by(|a, b| distance(a).total_cmp(&distance(b)))
        else {
            return;
        };
        self.part.select(skeleton, &[one, other], None);
        self.attempt(2, |sketch, part, random| {
            sketch.at.swap(one, other);
            straighten(sketch, part, random);
        });
    }

    fn bend(&mut self) {
        if self.sketch.bends.is_empty() {
            return;
        }
        let link = below(self.random, self.sketch.bends.len());
        self.part.select(self.sketch.skeleton, &[], Some(link));
        self.attempt(TRIES - 1, |sketch, _, random| sketch.bends[link] = pick(random, &BEND_STEPS));
    }
}

/// After a jump the old bends mean nothing: all become straight, and now and then one gets a new bend.
fn straighten(sketch: &mut Sketch, part: &Part, random: &mut Rng) {
    part.links.iter().for_each(|&link| sketch.bends[link] = 0);
    if !part.links.is_empty() && random.u8(..100) < 20 {
        sketch.bends[pick(random, &part.links)] = pick(random, &BEND_STEPS);
    }
}
