//! A connected plane graph in which each crossing of two links is a node of its own. Links are taken out, and put
//! back along shortest paths in the dual.

use fastrand::Rng;

use super::planarity::Rotations;
use crate::layout::graph::random::below;

const NONE: usize = usize::MAX;
/// A link stands for one edge or for two, so a search by distance needs only this many queues.
const QUEUES: usize = 3;

/// One direction of a segment; `dart ^ 1` is the other. A dart also names the corner just before it around its origin,
/// and the face that this corner is in.
#[derive(Clone, Copy)]
struct Dart {
    origin: usize,
    next: usize,
    previous: usize,
    /// `NONE` if it is not in use.
    link: usize,
}

/// How a search came to a face.
#[derive(Clone, Copy)]
struct Reached {
    distance: usize,
    /// The dart that it crossed last.
    crossed: usize,
}

#[derive(Clone)]
pub struct Map<'a> {
    ends: &'a [[usize; 2]],
    weights: &'a [usize],
    darts: Vec<Dart>,
    /// A dart that leaves each node. The graph's own nodes come first, and then the crossings.
    leaving: Vec<usize>,
    own_nodes: usize,
    spare_darts: Vec<usize>,
    spare_nodes: Vec<usize>,
    /// Each crossing counts as the product of its links' weights.
    pub crossings: usize,
    /// The darts that searches have looked at, by which the caller budgets.
    pub work: usize,
    /// For each dart, the weight crossed on the way to its face, and the dart crossed last.
    reached: Vec<Reached>,
    queues: [Vec<(usize, usize)>; QUEUES],
}

impl<'a> Map<'a> {
    /// Only the links in `rotations` are on it.
    pub fn new(rotations: &Rotations, ends: &'a [[usize; 2]], weights: &'a [usize]) -> Self {
        let mut map = Self {
            ends,
            weights,
            darts: vec![Dart { origin: NONE, next: NONE, previous: NONE, link: NONE }; 2 * ends.len()],
            leaving: vec![NONE; rotations.len()],
            own_nodes: rotations.len(),
            spare_darts: Vec::new(),
            spare_nodes: Vec::new(),
            crossings: 0,
            work: 0,
            reached: Vec::new(),
            queues: Default::default(),
        };
        for (node, around) in rotations.iter().enumerate() {
            for &link in around {
                let dart = 2 * link + usize::from(ends[link][1] == node);
                map.darts[dart].link = link;
                map.attach(dart, node, map.leaving[node]);
            }
        }
        map.spare_darts.extend((0..map.darts.len()).step_by(2).filter(|&dart| map.darts[dart].link == NONE));
        map
    }

    pub fn origin(&self, dart: usize) -> usize {
        self.darts[dart].origin
    }

    pub fn around(&self, node: usize) -> impl Iterator<Item = usize> {
        let first = self.leaving[node];
        let next = move |&dart: &usize| Some(self.darts[dart].next).filter(|&it| it != first);
        std::iter::successors(Some(first).filter(|&it| it != NONE), next)
    }

    pub fn face(&self, first: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(first), move |&dart| Some(self.darts[dart ^ 1].next).filter(|&it| it != first))
    }

    pub fn faces(&self) -> Vec<Vec<usize>> {
        let mut is_walked: Vec<bool> = self.darts.iter().map(|dart| dart.link == NONE).collect();
        let mut faces = Vec::new();
        for first in 0..self.darts.len() {
            if !is_walked[first] {
                faces.push(self.face(first).inspect(|&dart| is_walked[dart] = true).collect());
            }
        }
        faces
    }

    /// The darts of a link from its first end to its second; none if it is not on the map.
    pub fn path(&self, link: usize) -> Vec<usize> {
        let first = self.around(self.ends[link][0]).find(|&dart| self.darts[dart].link == link);
        let straight_on = |&dart: &usize| {
            let back = self.darts[dart ^ 1];
            (back.origin >= self.own_nodes).then(|| self.darts[back.next].next)
        };
        std::iter::successors(first, straight_on).collect()
    }

    /// Puts a dart into a corner of a node; a node without darts has the corner `NONE`.
    fn attach(&mut self, dart: usize, origin: usize, corner: usize) {
        let (next, previous) = if corner == NONE { (dart, dart) } else { (corner, self.darts[corner].previous) };
        self.darts[dart] = Dart { origin, next, previous, ..self.darts[dart] };
        (self.darts[previous].next, self.darts[next].previous) = (dart, dart);
        if corner == NONE {
            self.leaving[origin] = dart;
        }
    }

    fn detach(&mut self, dart: usize) {
        let Dart { origin, next, previous, .. } = self.darts[dart];
        (self.darts[previous].next, self.darts[next].previous) = (next, previous);
        self.leaving[origin] = if next == dart { NONE } else { next };
    }

    fn replace(&mut self, old: usize, new: usize) {
        self.attach(new, self.origin(old), old);
        self.detach(old);
    }

    fn new_segment(&mut self, link: usize) -> usize {
        let dart = self.spare_darts.pop().unwrap_or_else(|| {
            self.darts.extend([self.darts[0]; 2]);
            self.darts.len() - 2
        });
        (self.darts[dart].link, self.darts[dart ^ 1].link) = (link, link);
        dart
    }

    fn free_segment(&mut self, dart: usize) {
        (self.darts[dart].link, self.darts[dart ^ 1].link) = (NONE, NONE);
        self.spare_darts.push(dart & !1);
    }

    /// The rest of the map must stay connected, apart from nodes that are left without a link.
    pub fn remove(&mut self, link: usize) {
        let path = self.path(link);
        for &dart in &path {
            self.detach(dart);
            self.detach(dart ^ 1);
            self.free_segment(dart);
        }
        for &dart in path.iter().skip(1) {
            let crossing = self.origin(dart);
            let kept = self.leaving[crossing];
            let merged = self.darts[kept].next;
            self.crossings -= self.weights[link] * self.weights[self.darts[kept].link];
            self.replace(merged ^ 1, kept);
            self.free_segment(merged);
            self.leaving[crossing] = NONE;
            self.spare_nodes.push(crossing);
        }
    }

    /// Dial's algorithm over the faces, from those around `source`, up to the first corner that is a goal.
    fn search(&mut self, source: usize, random: &mut Rng, is_goal: impl Fn(usize, usize) -> bool) -> Option<usize> {
        let mut queues = std::mem::take(&mut self.queues);
        queues.iter_mut().for_each(Vec::clear);
        queues[0].extend(self.around(source).map(|dart| (dart, NONE)));
        self.reached.clear();
        self.reached.resize(self.darts.len(), Reached { distance: NONE, crossed: NONE });
        let (mut distance, mut goal) = (0, None);
        while goal.is_none() && queues.iter().any(|queue| !queue.is_empty()) {
            let queue = &mut queues[distance % QUEUES];
            if queue.is_empty() {
                distance += 1;
                continue;
            }
            // Ties fall at random, so that repeated insertions wander among equally good drawings.
            let (first, crossed) = queue.swap_remove(below(random, queue.len()));
            let mut dart = first;
            while self.reached[dart].distance == NONE {
                self.reached[dart] = Reached { distance, crossed };
                self.work += 1;
                let Dart { origin, link, .. } = self.darts[dart];
                goal = goal.or(is_goal(dart, origin).then_some(dart));
                if self.reached[dart ^ 1].distance == NONE {
                    queues[(distance + self.weights[link]) % QUEUES].push((dart ^ 1, dart));
                }
                dart = self.darts[dart ^ 1].next;
            }
        }
        self.queues = queues;
        goal
    }

    /// Lays a link from `source`, along the way by which the last search reached the face of `goal`, to `corner`.
    fn lay(&mut self, link: usize, source: usize, goal: usize, corner: usize) {
        let step_back = |&dart: &usize| Some(self.reached[dart].crossed).filter(|&it| it != NONE);
        let way: Vec<usize> = std::iter::successors(Some(goal), step_back).collect();
        let start = self.face(way[way.len() - 1]).find(|&dart| self.origin(dart) == source).unwrap_or(NONE);
        let (mut from, mut from_corner) = (source, start);
        for &crossed in way[1..].iter().rev() {
            let crossing = self.spare_nodes.pop().unwrap_or_else(|| {
                self.leaving.push(NONE);
                self.leaving.len() - 1
            });
            let other = self.darts[crossed].link;
            let (rest, own) = (self.new_segment(other), self.new_segment(link));
            self.replace(crossed ^ 1, rest ^ 1);
            self.attach(crossed ^ 1, crossing, NONE);
            self.attach(rest, crossing, crossed ^ 1);
            self.attach(own, from, from_corner);
            self.attach(own ^ 1, crossing, rest);
            self.crossings += self.weights[link] * self.weights[other];
            (from, from_corner) = (crossing, crossed ^ 1);
        }
        let last = self.new_segment(link);
        self.attach(last, from, from_corner);
        self.attach(last ^ 1, self.other_end(link, source), corner);
    }

    fn other_end(&self, link: usize, end: usize) -> usize {
        self.ends[link][0] + self.ends[link][1] - end
    }

    /// Adds a link between two nodes of the map, with the fewest crossings.
    pub fn insert(&mut self, link: usize, random: &mut Rng) {
        let [source, target] = self.ends[link];
        if let Some(goal) = self.search(source, random, |_, origin| origin == target) {
            self.lay(link, source, goal, goal);
        }
    }

    /// Adds a node with its links, in the face from which they cross least (Chimani, Gutwenger, Mutzel and Wolf).
    pub fn insert_star(&mut self, node: usize, links: &[usize], random: &mut Rng) {
        let mut totals = vec![0; self.darts.len()];
        for &link in links.iter().rev() {
            self.search(self.other_end(link, node), random, |_, _| false);
            for (total, &Reached { distance, .. }) in totals.iter_mut().zip(&self.reached) {
                *total = distance.saturating_mul(self.weights[link]).saturating_add(*total);
            }
        }
        let offset = below(random, totals.len());
        let Some(best) = (offset..totals.len()).chain(0..offset).min_by_key(|&dart| totals[dart]) else { return };
        self.lay(links[0], self.other_end(links[0], node), best, NONE);
        links[1..].iter().for_each(|&link| self.insert(link, random));
    }

    /// Adds a link from a node of the map to one that has no link yet, in the largest face around it.
    pub fn insert_leaf(&mut self, link: usize, leaf: usize) {
        let stem = self.other_end(link, leaf);
        let corner = self.around(stem).max_by_key(|&dart| self.face(dart).count()).unwrap_or(NONE);
        let dart = self.new_segment(link);
        self.attach(dart, stem, corner);
        self.attach(dart ^ 1, leaf, NONE);
    }
}
