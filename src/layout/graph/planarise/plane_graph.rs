//! A connected plane graph in which each crossing of two edges is a vertex of its own. Edges are taken out, and put
//! back along shortest paths in the dual.

use fastrand::Rng;

use super::planarity::Rotations;
use crate::layout::graph::random::below;

const NONE: usize = usize::MAX;

/// One direction of a segment; `dart ^ 1` is the other. A dart also names the corner just before it around its origin,
/// and the face that this corner is in.
#[derive(Clone, Copy)]
struct Dart {
    origin: usize,
    next: usize,
    previous: usize,
    /// `NONE` if it is not in use.
    edge: usize,
}

/// How a search came to a face.
#[derive(Clone, Copy)]
struct Reached {
    distance: usize,
    /// The dart that it crossed last.
    crossed: usize,
}

/// The faces, and which lies beside which.
struct Dual {
    face_of: Vec<usize>,
    /// Where each face's part of `neighbours` starts.
    starts: Vec<usize>,
    /// The face beyond each side of a face, and the weight of that side.
    neighbours: Vec<(usize, usize)>,
}

impl Dual {
    /// The least weight crossed from the faces in `queue` to each face. Weights are small, so a breadth-first search
    /// that visits a face again when it finds a shorter way is quicker than Dijkstra's.
    fn distances_from(&self, queue: &mut Vec<usize>, distances: &mut Vec<usize>) {
        distances.clear();
        distances.resize(self.starts.len() - 1, usize::from(u16::MAX));
        queue.iter().for_each(|&face| distances[face] = 0);
        let (mut next, mut end) = (0, queue.len());
        while next < end {
            let (face, distance) = (queue[next], distances[queue[next]]);
            let sides = &self.neighbours[self.starts[face]..self.starts[face + 1]];
            if queue.len() < end + sides.len() {
                queue.resize(2 * (end + sides.len()), 0);
            }
            // Every face is written down and only the nearer ones are counted, since a branch would be mispredicted.
            for &(other, weight) in sides {
                queue[end] = other;
                end += usize::from(distance + weight < distances[other]);
                distances[other] = distances[other].min(distance + weight);
            }
            next += 1;
        }
    }
}

#[derive(Clone)]
pub struct PlaneGraph<'a> {
    ends: &'a [[usize; 2]],
    weights: &'a [usize],
    darts: Vec<Dart>,
    /// A dart that leaves each vertex. The graph's own vertices come first, and then the crossings.
    leaving: Vec<usize>,
    own_vertices: usize,
    spare_darts: Vec<usize>,
    spare_vertices: Vec<usize>,
    /// Each crossing counts as the product of its edges' weights.
    pub crossings: usize,
    /// The darts that searches have looked at, by which the caller budgets.
    pub work: usize,
    /// For each dart, the weight crossed on the way to its face, and the dart crossed last.
    reached: Vec<Reached>,
    /// The buckets of Dial's algorithm: one more than the greatest weight.
    queues: Vec<Vec<(usize, usize)>>,
}

impl<'a> PlaneGraph<'a> {
    /// Only the edges in `rotations` are on it.
    pub fn new(rotations: &Rotations, ends: &'a [[usize; 2]], weights: &'a [usize]) -> Self {
        let mut map = Self {
            ends,
            weights,
            darts: vec![Dart { origin: NONE, next: NONE, previous: NONE, edge: NONE }; 2 * ends.len()],
            leaving: vec![NONE; rotations.len()],
            own_vertices: rotations.len(),
            spare_darts: Vec::new(),
            spare_vertices: Vec::new(),
            crossings: 0,
            work: 0,
            reached: Vec::new(),
            queues: vec![Vec::new(); weights.iter().max().map_or(1, |most| most + 1)],
        };
        for (vertex, around) in rotations.iter().enumerate() {
            for &edge in around {
                let dart = 2 * edge + usize::from(ends[edge][1] == vertex);
                map.darts[dart].edge = edge;
                map.attach(dart, vertex, map.leaving[vertex]);
            }
        }
        map.spare_darts.extend((0..map.darts.len()).step_by(2).filter(|&dart| map.darts[dart].edge == NONE));
        map
    }

    pub fn origin(&self, dart: usize) -> usize {
        self.darts[dart].origin
    }

    pub fn around(&self, vertex: usize) -> impl Iterator<Item = usize> {
        let first = self.leaving[vertex];
        let next = move |&dart: &usize| Some(self.darts[dart].next).filter(|&dart| dart != first);
        std::iter::successors(Some(first).filter(|&dart| dart != NONE), next)
    }

    pub fn face(&self, first: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(first), move |&dart| Some(self.darts[dart ^ 1].next).filter(|&dart| dart != first))
    }

    pub fn faces(&self) -> Vec<Vec<usize>> {
        let mut is_walked: Vec<bool> = self.darts.iter().map(|dart| dart.edge == NONE).collect();
        let mut faces = Vec::new();
        for first in 0..self.darts.len() {
            if !is_walked[first] {
                faces.push(self.face(first).inspect(|&dart| is_walked[dart] = true).collect());
            }
        }
        faces
    }

    /// The darts of an edge from its first end to its second; none if it is not on the map.
    pub fn path(&self, edge: usize) -> Vec<usize> {
        let first = self.around(self.ends[edge][0]).find(|&dart| self.darts[dart].edge == edge);
        let straight_on = |&dart: &usize| {
            let back = self.darts[dart ^ 1];
            (back.origin >= self.own_vertices).then(|| self.darts[back.next].next)
        };
        std::iter::successors(first, straight_on).collect()
    }

    pub fn is_crossed(&self, edge: usize) -> bool {
        self.around(self.ends[edge][0])
            .any(|dart| self.darts[dart].edge == edge && self.origin(dart ^ 1) >= self.own_vertices)
    }

    /// Puts a dart into a corner of a vertex; a vertex without darts has the corner `NONE`.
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

    fn new_segment(&mut self, edge: usize) -> usize {
        let dart = self.spare_darts.pop().unwrap_or_else(|| {
            self.darts.extend([self.darts[0]; 2]);
            self.darts.len() - 2
        });
        (self.darts[dart].edge, self.darts[dart ^ 1].edge) = (edge, edge);
        dart
    }

    fn free_segment(&mut self, dart: usize) {
        (self.darts[dart].edge, self.darts[dart ^ 1].edge) = (NONE, NONE);
        self.spare_darts.push(dart & !1);
    }

    /// The rest of the map must stay connected, apart from vertices that are left without an edge.
    pub fn remove(&mut self, edge: usize) {
        let path = self.path(edge);
        for &dart in &path {
            self.detach(dart);
            self.detach(dart ^ 1);
            self.free_segment(dart);
        }
        for &dart in path.iter().skip(1) {
            let crossing = self.origin(dart);
            let kept = self.leaving[crossing];
            let merged = self.darts[kept].next;
            self.crossings -= self.weights[edge] * self.weights[self.darts[kept].edge];
            self.replace(merged ^ 1, kept);
            self.free_segment(merged);
            self.leaving[crossing] = NONE;
            self.spare_vertices.push(crossing);
        }
    }

    /// Dial's algorithm over the faces, from those around `source`, up to the first corner that is a goal.
    fn search(&mut self, source: usize, random: &mut Rng, is_goal: impl Fn(usize, usize) -> bool) -> Option<usize> {
        let mut queues = std::mem::take(&mut self.queues);
        queues.iter_mut().for_each(Vec::clear);
        queues[0].extend(self.around(source).map(|dart| (dart, NONE)));
        self.reached.clear();
        self.reached.resize(self.darts.len(), Reached { distance: NONE, crossed: NONE });
        let (mut distance, mut goal, buckets) = (0, None, queues.len());
        while goal.is_none() && queues.iter().any(|queue| !queue.is_empty()) {
            let queue = &mut queues[distance % buckets];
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
                let Dart { origin, edge, .. } = self.darts[dart];
                goal = goal.or(is_goal(dart, origin).then_some(dart));
                if self.reached[dart ^ 1].distance == NONE {
                    queues[(distance + self.weights[edge]) % buckets].push((dart ^ 1, dart));
                }
                dart = self.darts[dart ^ 1].next;
            }
        }
        self.queues = queues;
        goal
    }

    /// Lays an edge from `source`, along the way by which the last search reached the face of `goal`, to `corner`.
    fn lay(&mut self, edge: usize, source: usize, goal: usize, corner: usize) {
        let step_back = |&dart: &usize| Some(self.reached[dart].crossed).filter(|&dart| dart != NONE);
        let way: Vec<usize> = std::iter::successors(Some(goal), step_back).collect();
        let start = self.face(way[way.len() - 1]).find(|&dart| self.origin(dart) == source).unwrap_or(NONE);
        let (mut from, mut from_corner) = (source, start);
        for &crossed in way[1..].iter().rev() {
            let crossing = self.spare_vertices.pop().unwrap_or_else(|| {
                self.leaving.push(NONE);
                self.leaving.len() - 1
            });
            let other = self.darts[crossed].edge;
            let (rest, own) = (self.new_segment(other), self.new_segment(edge));
            self.replace(crossed ^ 1, rest ^ 1);
            self.attach(crossed ^ 1, crossing, NONE);
            self.attach(rest, crossing, crossed ^ 1);
            self.attach(own, from, from_corner);
            self.attach(own ^ 1, crossing, rest);
            self.crossings += self.weights[edge] * self.weights[other];
            (from, from_corner) = (crossing, crossed ^ 1);
        }
        let last = self.new_segment(edge);
        self.attach(last, from, from_corner);
        self.attach(last ^ 1, self.other_end(edge, source), corner);
    }

    fn other_end(&self, edge: usize, end: usize) -> usize {
        self.ends[edge][0] + self.ends[edge][1] - end
    }

    /// Adds an edge between two vertices of the map, with the fewest crossings.
    pub fn insert(&mut self, edge: usize, random: &mut Rng) {
        let [source, target] = self.ends[edge];
        if let Some(goal) = self.search(source, random, |_, origin| origin == target) {
            self.lay(edge, source, goal, goal);
        }
    }

    fn dual(&self) -> Dual {
        let (mut face_of, mut starts, mut darts) =
            (vec![NONE; self.darts.len()], vec![0], Vec::with_capacity(self.darts.len()));
        for first in 0..self.darts.len() {
            if face_of[first] == NONE && self.darts[first].edge != NONE {
                darts.extend(self.face(first).inspect(|&dart| face_of[dart] = starts.len() - 1));
                starts.push(darts.len());
            }
        }
        let neighbours =
            darts.into_iter().map(|dart| (face_of[dart ^ 1], self.weights[self.darts[dart].edge])).collect();
        Dual { face_of, starts, neighbours }
    }

    /// Adds a vertex with its edges, in the face from which they cross least (Chimani, Gutwenger, Mutzel and Wolf).
    pub fn insert_star(&mut self, vertex: usize, edges: &[usize], random: &mut Rng) {
        let dual = self.dual();
        let (mut totals, mut distances, mut queue) = (vec![0; dual.starts.len() - 1], Vec::new(), Vec::new());
        for &edge in edges {
            queue.clear();
            queue.extend(self.around(self.other_end(edge, vertex)).map(|dart| dual.face_of[dart]));
            dual.distances_from(&mut queue, &mut distances);
            totals.iter_mut().zip(&distances).for_each(|(total, distance)| *total += distance * self.weights[edge]);
        }
        self.work += edges.len() * dual.neighbours.len();
        let (offset, source) = (below(random, totals.len()), self.other_end(edges[0], vertex));
        let best = (offset..totals.len()).chain(0..offset).min_by_key(|&face| totals[face]);
        let Some(goal) = self.search(source, random, |dart, _| Some(dual.face_of[dart]) == best) else { return };
        self.lay(edges[0], source, goal, NONE);
        edges[1..].iter().for_each(|&edge| self.insert(edge, random));
    }

    /// Adds an edge from a vertex of the map to one that has no edge yet, in the largest face around it.
    pub fn insert_leaf(&mut self, edge: usize, leaf: usize) {
        let stem = self.other_end(edge, leaf);
        let corner = self.around(stem).max_by_key(|&dart| self.face(dart).count()).unwrap_or(NONE);
        let dart = self.new_segment(edge);
        self.attach(dart, stem, corner);
        self.attach(dart ^ 1, leaf, NONE);
    }
}
