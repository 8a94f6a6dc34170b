//! The left-right planarity test of de Fraysseix and Rosenstiehl, in the form that Brandes gives it ("The Left-Right
//! Planarity Test", 2009). It recurses once for each level of a depth-first search, so callers bound the graph's size.

/// For each vertex, its edges in cyclic order.
pub type Rotations = Vec<Vec<usize>>;

/// Back edges that must all lie on one side of the search tree, chained from `high` to `low` by `Test::reference`.
#[derive(Clone, Copy)]
struct Interval {
    low: usize,
    high: usize,
}

/// Two intervals that must lie on opposite sides.
#[derive(Clone, Copy, Default)]
struct Conflict {
    left: Option<Interval>,
    right: Option<Interval>,
}

impl Conflict {
    fn swapped(self) -> Self {
        Self { left: self.right, right: self.left }
    }
}

/// An edge, directed as the search first walks it.
#[derive(Clone, Copy, Default)]
struct Directed {
    tail: usize,
    head: usize,
    /// The least and the second least height that it returns to.
    low: usize,
    second_low: usize,
    /// The back edge by which it returns to `low`.
    low_edge: usize,
    /// It lies on the side of this edge, or if `is_flipped` on the other.
    reference: Option<usize>,
    is_flipped: bool,
}

struct Test {
    edges: Vec<Directed>,
    height: Vec<Option<usize>>,
    parent: Vec<Option<usize>>,
    outgoing: Vec<Vec<usize>>,
    conflicts: Vec<Conflict>,
}

pub fn is_planar(vertices: usize, edges: &[[usize; 2]]) -> bool {
    Test::run(vertices, edges).is_some()
}

/// A plane embedding of a simple graph, if it has one. The order of `edges` decides which.
pub fn embed(vertices: usize, edges: &[[usize; 2]]) -> Option<Rotations> {
    let mut test = Test::run(vertices, edges)?;
    let signed_depths: Vec<i64> = (0..edges.len())
        .map(|edge| if test.settle_side(edge) { -test.nesting_depth(edge) } else { test.nesting_depth(edge) })
        .collect();
    test.outgoing.iter_mut().for_each(|own| own.sort_by_key(|&edge| signed_depths[edge]));
    let mut rotations = test.outgoing.clone();
    let mut flanks = vec![[0; 2]; vertices];
    for root in (0..vertices).filter(|&vertex| test.parent[vertex].is_none()) {
        test.add_incoming(root, &mut rotations, &mut flanks);
    }
    Some(rotations)
}

impl Test {
    fn run(vertices: usize, edges: &[[usize; 2]]) -> Option<Self> {
        // Euler's bound.
        if vertices > 2 && edges.len() > 3 * vertices - 6 {
            return None;
        }
        let mut incident = vec![Vec::new(); vertices];
        for (edge, &[one, other]) in edges.iter().enumerate() {
            incident[one].push((edge, other));
            incident[other].push((edge, one));
        }
        let mut test = Self {
            edges: vec![Directed::default(); edges.len()],
            height: vec![None; vertices],
            parent: vec![None; vertices],
            outgoing: vec![Vec::new(); vertices],
            conflicts: Vec::new(),
        };
        for root in 0..vertices {
            if test.height[root].is_none() {
                test.orient(root, 0, &incident);
                test.constrain(root)?;
            }
        }
        Some(test)
    }

    fn height_of(&self, vertex: usize) -> usize {
        self.height[vertex].unwrap_or(0)
    }

    /// Edges that return lower, and then those that return to one height only, lie further out.
    fn nesting_depth(&self, edge: usize) -> i64 {
        let Directed { tail, low, second_low, .. } = self.edges[edge];
        2 * low as i64 + i64::from(second_low < self.height_of(tail))
    }

    fn orient(&mut self, vertex: usize, height: usize, incident: &[Vec<(usize, usize)>]) {
        self.height[vertex] = Some(height);
        let mut outgoing = Vec::new();
        for &(edge, head) in &incident[vertex] {
            if self.parent[vertex] == Some(edge) || self.height[head].is_some_and(|other| other > height) {
                continue;
            }
            let low = self.height[head].unwrap_or(height);
            self.edges[edge] = Directed { tail: vertex, head, low, second_low: height, ..Directed::default() };
            outgoing.push(edge);
            if self.height[head].is_none() {
                self.parent[head] = Some(edge);
                self.orient(head, height + 1, incident);
            }
            if let Some(parent) = self.parent[vertex] {
                let (own, above) = (self.edges[edge], &mut self.edges[parent]);
                above.second_low = match own.low.cmp(&above.low) {
                    std::cmp::Ordering::Less => above.low.min(own.second_low),
                    std::cmp::Ordering::Greater => above.second_low.min(own.low),
                    std::cmp::Ordering::Equal => above.second_low.min(own.second_low),
                };
                above.low = above.low.min(own.low);
            }
        }
        outgoing.sort_by_key(|&edge| self.nesting_depth(edge));
        self.outgoing[vertex] = outgoing;
    }

    /// `None` if the back edges below `vertex` cannot be given sides.
    fn constrain(&mut self, vertex: usize) -> Option<()> {
        for rank in 0..self.outgoing[vertex].len() {
            let (edge, bottom) = (self.outgoing[vertex][rank], self.conflicts.len());
            let head = self.edges[edge].head;
            if self.parent[head] == Some(edge) {
                self.constrain(head)?;
            } else {
                self.edges[edge].low_edge = edge;
                self.conflicts.push(Conflict { left: None, right: Some(Interval { low: edge, high: edge }) });
            }
            match self.parent[vertex].filter(|_| self.edges[edge].low < self.height_of(vertex)) {
                Some(parent) if rank == 0 => self.edges[parent].low_edge = self.edges[edge].low_edge,
                Some(parent) => self.merge_conflicts(edge, parent, bottom)?,
                None => {}
            }
        }
        if let Some(parent) = self.parent[vertex] {
            self.drop_finished(parent);
        }
        Some(())
    }

    fn extend(&mut self, upper: Option<Interval>, lower: Option<Interval>) -> Option<Interval> {
        let (Some(above), Some(below)) = (upper, lower) else { return upper.or(lower) };
        self.edges[above.low].reference = Some(below.high);
        Some(Interval { low: below.low, high: above.high })
    }

    /// The back edges of `edge`, which lie above `bottom` on the stack, go to one side, and those of its elder
    /// siblings that return higher go to the other.
    fn merge_conflicts(&mut self, edge: usize, parent: usize, bottom: usize) -> Option<()> {
        let mut merged = Conflict::default();
        while self.conflicts.len() > bottom {
            let conflict = self.conflicts.pop()?;
            let own = conflict.left.xor(conflict.right)?;
            if self.edges[own.low].low > self.edges[parent].low {
                merged.right = self.extend(merged.right, Some(own));
            } else {
                self.edges[own.low].reference = Some(self.edges[parent].low_edge);
            }
        }
        let blocks = |test: &Self, interval: Option<Interval>| {
            interval.is_some_and(|interval| test.edges[interval.high].low > test.edges[edge].low)
        };
        while let Some(&top) = self.conflicts.last().filter(|top| blocks(self, top.left) || blocks(self, top.right)) {
            self.conflicts.pop();
            let conflict = if blocks(self, top.right) { top.swapped() } else { top };
            if blocks(self, conflict.right) {
                return None;
            }
            merged.right = self.extend(merged.right, conflict.right);
            merged.left = self.extend(merged.left, conflict.left);
        }
        self.conflicts.extend(merged.left.or(merged.right).map(|_| merged));
        Some(())
    }

    /// Forgets the back edges that end at the tail of the tree edge `edge`, and gives that edge its side.
    fn drop_finished(&mut self, edge: usize) {
        let tail = self.edges[edge].tail;
        let height = self.height_of(tail);
        while let Some(mut conflict) = self.conflicts.pop() {
            let lows =
                [conflict.left, conflict.right].into_iter().flatten().map(|interval| self.edges[interval.low].low);
            if lows.min() != Some(height) {
                conflict.left = self.trimmed(conflict.left, conflict.right, tail);
                conflict.right = self.trimmed(conflict.right, conflict.left, tail);
                self.conflicts.push(conflict);
                break;
            }
            conflict.left.into_iter().for_each(|interval| self.edges[interval.low].is_flipped = true);
        }
        if let Some(top) = self.conflicts.last().filter(|_| self.edges[edge].low < height) {
            let highs = [top.left, top.right].into_iter().flatten().map(|interval| interval.high);
            self.edges[edge].reference = highs.max_by_key(|&high| self.edges[high].low);
        }
    }

    fn trimmed(&mut self, interval: Option<Interval>, opposite: Option<Interval>, vertex: usize) -> Option<Interval> {
        let Interval { low, high } = interval?;
        let mut chain = std::iter::successors(Some(high), |&edge| self.edges[edge].reference);
        let high = chain.find(|&edge| self.edges[edge].head != vertex);
        if high.is_none() {
            (self.edges[low].reference, self.edges[low].is_flipped) = (opposite.map(|interval| interval.low), true);
        }
        high.map(|high| Interval { low, high })
    }

    /// Follows the references, and gives whether the edge lies on the left.
    fn settle_side(&mut self, edge: usize) -> bool {
        let chain: Vec<usize> = std::iter::successors(Some(edge), |&edge| self.edges[edge].reference).collect();
        for pair in chain.windows(2).rev() {
            let is_flipped = self.edges[pair[1]].is_flipped;
            self.edges[pair[0]].is_flipped ^= is_flipped;
            self.edges[pair[0]].reference = None;
        }
        self.edges[edge].is_flipped
    }

    /// `flanks` holds for each vertex the edges that the next back edge stands before, or after.
    fn add_incoming(&self, vertex: usize, rotations: &mut Rotations, flanks: &mut [[usize; 2]]) {
        for &edge in &self.outgoing[vertex] {
            let Directed { head, is_flipped, .. } = self.edges[edge];
            let place = |of: usize| rotations[head].iter().position(|&edge| edge == of).unwrap_or(0);
            let [left, right] = flanks[head];
            if self.parent[head] == Some(edge) {
                rotations[head].insert(0, edge);
                flanks[vertex] = [edge; 2];
                self.add_incoming(head, rotations, flanks);
            } else if is_flipped {
                let before = place(left);
                rotations[head].insert(before, edge);
                flanks[head] = [edge, right];
            } else {
                let after = place(right) + 1;
                rotations[head].insert(after, edge);
            }
        }
    }
}

#[cfg(test)]
pub mod tests {
    use super::*;
    use crate::layout::graph::planarise::plane_graph::PlaneGraph;
    use crate::layout::graph::random::{below, shuffle};

    pub fn complete(vertices: usize) -> Vec<[usize; 2]> {
        (0..vertices).flat_map(|a| (0..a).map(move |b| [a, b])).collect()
    }

    pub fn bipartite(left: usize, right: usize) -> Vec<[usize; 2]> {
        (0..left).flat_map(|a| (0..right).map(move |b| [a, left + b])).collect()
    }

    pub fn petersen() -> Vec<[usize; 2]> {
        (0..5).flat_map(|v| [[v, (v + 1) % 5], [v, v + 5], [v + 5, (v + 2) % 5 + 5]]).collect()
    }

    #[test]
    fn known_graphs() {
        assert!(is_planar(4, &complete(4)) && is_planar(5, &complete(5)[1..]) && is_planar(9, &bipartite(2, 7)));
        assert!(!is_planar(5, &complete(5)) && !is_planar(6, &bipartite(3, 3)) && !is_planar(10, &petersen()));
    }

    /// Of the 32,768 labelled graphs on six vertices, 32,071 are planar (OEIS A066537).
    #[test]
    fn counts_the_planar_graphs_on_six_vertices() {
        let all = complete(6);
        let graph = |mask: u32| (0..15).filter(|bit| mask >> bit & 1 == 1).map(|bit| all[bit]).collect::<Vec<_>>();
        assert_eq!((0..1 << 15).filter(|&mask| is_planar(6, &graph(mask))).count(), 32_071);
    }

    #[test]
    fn embeddings_satisfy_eulers_formula() {
        let mut random = fastrand::Rng::with_seed(1);
        for vertices in (3..40).cycle().take(150) {
            let mut edges: Vec<[usize; 2]> = (1..vertices).map(|vertex| [vertex, below(&mut random, vertex)]).collect();
            let mut others = complete(vertices);
            shuffle(&mut random, &mut others);
            for edge in others.into_iter().take(below(&mut random, 6 * vertices)) {
                if !edges.contains(&edge) && is_planar(vertices, &[&edges[..], &[edge]].concat()) {
                    edges.push(edge);
                }
            }
            shuffle(&mut random, &mut edges);
            let weights = vec![1; edges.len()];
            let map = PlaneGraph::new(&embed(vertices, &edges).unwrap(), &edges, &weights);
            assert_eq!(vertices + map.faces().len(), edges.len() + 2);
        }
    }
}
