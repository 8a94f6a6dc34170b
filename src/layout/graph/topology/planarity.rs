//! The left-right planarity test of de Fraysseix and Rosenstiehl, in the form that Brandes gives it ("The Left-Right
//! Planarity Test", 2009). It recurses once for each level of a depth-first search, so callers bound the graph's size.

/// For each node, its links in cyclic order.
pub type Rotations = Vec<Vec<usize>>;

/// Back links that must all lie on one side of the search tree, chained from `high` to `low` by `Test::reference`.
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

/// A link, directed as the search first walks it.
#[derive(Clone, Copy, Default)]
struct Directed {
    tail: usize,
    head: usize,
    /// The least and the second least height that it returns to.
    low: usize,
    second_low: usize,
    /// The back link by which it returns to `low`.
    low_link: usize,
    /// It lies on the side of this link, or if `is_flipped` on the other.
    reference: Option<usize>,
    is_flipped: bool,
}

struct Test {
    links: Vec<Directed>,
    height: Vec<Option<usize>>,
    parent: Vec<Option<usize>>,
    outgoing: Vec<Vec<usize>>,
    conflicts: Vec<Conflict>,
}

pub fn is_planar(nodes: usize, links: &[[usize; 2]]) -> bool {
    Test::run(nodes, links).is_some()
}

/// A plane embedding of a simple graph, if it has one. The order of `links` decides which.
pub fn embed(nodes: usize, links: &[[usize; 2]]) -> Option<Rotations> {
    let mut test = Test::run(nodes, links)?;
    let signed_depths: Vec<i64> = (0..links.len())
        .map(|link| if test.settle_side(link) { -test.nesting_depth(link) } else { test.nesting_depth(link) })
        .collect();
    test.outgoing.iter_mut().for_each(|own| own.sort_by_key(|&link| signed_depths[link]));
    let mut rotations = test.outgoing.clone();
    let mut flanks = vec![[0; 2]; nodes];
    for root in (0..nodes).filter(|&node| test.parent[node].is_none()) {
        test.add_incoming(root, &mut rotations, &mut flanks);
    }
    Some(rotations)
}

impl Test {
    fn run(nodes: usize, links: &[[usize; 2]]) -> Option<Self> {
        // Euler's bound.
        if nodes > 2 && links.len() > 3 * nodes - 6 {
            return None;
        }
        let mut incident = vec![Vec::new(); nodes];
        for (link, &[one, other]) in links.iter().enumerate() {
            incident[one].push((link, other));
            incident[other].push((link, one));
        }
        let mut test = Self {
            links: vec![Directed::default(); links.len()],
            height: vec![None; nodes],
            parent: vec![None; nodes],
            outgoing: vec![Vec::new(); nodes],
            conflicts: Vec::new(),
        };
        for root in 0..nodes {
            if test.height[root].is_none() {
                test.orient(root, 0, &incident);
                test.constrain(root)?;
            }
        }
        Some(test)
    }

    fn height_of(&self, node: usize) -> usize {
        self.height[node].unwrap_or(0)
    }

    /// Links that return lower, and then those that return to one height only, lie further out.
    fn nesting_depth(&self, link: usize) -> i64 {
        let Directed { tail, low, second_low, .. } = self.links[link];
        2 * low as i64 + i64::from(second_low < self.height_of(tail))
    }

    fn orient(&mut self, node: usize, height: usize, incident: &[Vec<(usize, usize)>]) {
        self.height[node] = Some(height);
        let mut outgoing = Vec::new();
        for &(link, head) in &incident[node] {
            if self.parent[node] == Some(link) || self.height[head].is_some_and(|other| other > height) {
                continue;
            }
            let low = self.height[head].unwrap_or(height);
            self.links[link] = Directed { tail: node, head, low, second_low: height, ..Directed::default() };
            outgoing.push(link);
            if self.height[head].is_none() {
                self.parent[head] = Some(link);
                self.orient(head, height + 1, incident);
            }
            if let Some(parent) = self.parent[node] {
                let (own, above) = (self.links[link], &mut self.links[parent]);
                above.second_low = match own.low.cmp(&above.low) {
                    std::cmp::Ordering::Less => above.low.min(own.second_low),
                    std::cmp::Ordering::Greater => above.second_low.min(own.low),
                    std::cmp::Ordering::Equal => above.second_low.min(own.second_low),
                };
                above.low = above.low.min(own.low);
            }
        }
        outgoing.sort_by_key(|&link| self.nesting_depth(link));
        self.outgoing[node] = outgoing;
    }

    /// `None` if the back links below `node` cannot be given sides.
    fn constrain(&mut self, node: usize) -> Option<()> {
        for rank in 0..self.outgoing[node].len() {
            let (link, bottom) = (self.outgoing[node][rank], self.conflicts.len());
            let head = self.links[link].head;
            if self.parent[head] == Some(link) {
                self.constrain(head)?;
            } else {
                self.links[link].low_link = link;
                self.conflicts.push(Conflict { left: None, right: Some(Interval { low: link, high: link }) });
            }
            match self.parent[node].filter(|_| self.links[link].low < self.height_of(node)) {
                Some(parent) if rank == 0 => self.links[parent].low_link = self.links[link].low_link,
                Some(parent) => self.merge_conflicts(link, parent, bottom)?,
                None => {}
            }
        }
        if let Some(parent) = self.parent[node] {
            self.drop_finished(parent);
        }
        Some(())
    }

    fn extend(&mut self, upper: Option<Interval>, lower: Option<Interval>) -> Option<Interval> {
        let (Some(above), Some(below)) = (upper, lower) else { return upper.or(lower) };
        self.links[above.low].reference = Some(below.high);
        Some(Interval { low: below.low, high: above.high })
    }

    /// The back links of `link`, which lie above `bottom` on the stack, go to one side, and those of its elder
    /// siblings that return higher go to the other.
    fn merge_conflicts(&mut self, link: usize, parent: usize, bottom: usize) -> Option<()> {
        let mut merged = Conflict::default();
        while self.conflicts.len() > bottom {
            let conflict = self.conflicts.pop()?;
            let own = conflict.left.xor(conflict.right)?;
            if self.links[own.low].low > self.links[parent].low {
                merged.right = self.extend(merged.right, Some(own));
            } else {
                self.links[own.low].reference = Some(self.links[parent].low_link);
            }
        }
        let blocks = |test: &Self, interval: Option<Interval>| {
            interval.is_some_and(|it| test.links[it.high].low > test.links[link].low)
        };
        while let Some(&top) = self.conflicts.last().filter(|it| blocks(self, it.left) || blocks(self, it.right)) {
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

    /// Forgets the back links that end at the tail of the tree link `link`, and gives that link its side.
    fn drop_finished(&mut self, link: usize) {
        let tail = self.links[link].tail;
        let height = self.height_of(tail);
        while let Some(mut conflict) = self.conflicts.pop() {
            let lows = [conflict.left, conflict.right].into_iter().flatten().map(|it| self.links[it.low].low);
            if lows.min() != Some(height) {
                conflict.left = self.trimmed(conflict.left, conflict.right, tail);
                conflict.right = self.trimmed(conflict.right, conflict.left, tail);
                self.conflicts.push(conflict);
                break;
            }
            conflict.left.into_iter().for_each(|it| self.links[it.low].is_flipped = true);
        }
        if let Some(top) = self.conflicts.last().filter(|_| self.links[link].low < height) {
            let highs = [top.left, top.right].into_iter().flatten().map(|it| it.high);
            self.links[link].reference = highs.max_by_key(|&high| self.links[high].low);
        }
    }

    fn trimmed(&mut self, interval: Option<Interval>, opposite: Option<Interval>, node: usize) -> Option<Interval> {
        let Interval { low, high } = interval?;
        let mut chain = std::iter::successors(Some(high), |&link| self.links[link].reference);
        let high = chain.find(|&link| self.links[link].head != node);
        if high.is_none() {
            (self.links[low].reference, self.links[low].is_flipped) = (opposite.map(|it| it.low), true);
        }
        high.map(|high| Interval { low, high })
    }

    /// Follows the references, and gives whether the link lies on the left.
    fn settle_side(&mut self, link: usize) -> bool {
        let chain: Vec<usize> = std::iter::successors(Some(link), |&it| self.links[it].reference).collect();
        for pair in chain.windows(2).rev() {
            let is_flipped = self.links[pair[1]].is_flipped;
            self.links[pair[0]].is_flipped ^= is_flipped;
            self.links[pair[0]].reference = None;
        }
        self.links[link].is_flipped
    }

    /// `flanks` holds for each node the links that the next back link stands before, or after.
    fn add_incoming(&self, node: usize, rotations: &mut Rotations, flanks: &mut [[usize; 2]]) {
        for &link in &self.outgoing[node] {
            let Directed { head, is_flipped, .. } = self.links[link];
            let place = |of: usize| rotations[head].iter().position(|&it| it == of).unwrap_or(0);
            let [left, right] = flanks[head];
            if self.parent[head] == Some(link) {
                rotations[head].insert(0, link);
                flanks[node] = [link; 2];
                self.add_incoming(head, rotations, flanks);
            } else if is_flipped {
                let before = place(left);
                rotations[head].insert(before, link);
                flanks[head] = [link, right];
            } else {
                let after = place(right) + 1;
                rotations[head].insert(after, link);
            }
        }
    }
}

#[cfg(test)]
pub mod tests {
    use super::*;
    use crate::layout::graph::random::{below, shuffle};
    use crate::layout::graph::topology::map::Map;

    pub fn complete(nodes: usize) -> Vec<[usize; 2]> {
        (0..nodes).flat_map(|a| (0..a).map(move |b| [a, b])).collect()
    }

    pub fn bipartite(left: usize, right: usize) -> Vec<[usize; 2]> {
        (0..left).flat_map(|a| (0..right).map(move |b| [a, left + b])).collect()
    }

    pub fn petersen() -> Vec<[usize; 2]> {
        (0..5).flat_map(|it| [[it, (it + 1) % 5], [it, it + 5], [it + 5, (it + 2) % 5 + 5]]).collect()
    }

    #[test]
    fn known_graphs() {
        assert!(is_planar(4, &complete(4)) && is_planar(5, &complete(5)[1..]) && is_planar(9, &bipartite(2, 7)));
        assert!(!is_planar(5, &complete(5)) && !is_planar(6, &bipartite(3, 3)) && !is_planar(10, &petersen()));
    }

    /// Of the 32,768 labelled graphs on six nodes, 32,071 are planar (OEIS A066537).
    #[test]
    fn counts_the_planar_graphs_on_six_nodes() {
        let all = complete(6);
        let graph = |mask: u32| (0..15).filter(|bit| mask >> bit & 1 == 1).map(|bit| all[bit]).collect::<Vec<_>>();
        assert_eq!((0..1 << 15).filter(|&mask| is_planar(6, &graph(mask))).count(), 32_071);
    }

    #[test]
    fn embeddings_satisfy_eulers_formula() {
        let mut random = fastrand::Rng::with_seed(1);
        for nodes in (3..40).cycle().take(150) {
            let mut links: Vec<[usize; 2]> = (1..nodes).map(|node| [node, below(&mut random, node)]).collect();
            let mut others = complete(nodes);
            shuffle(&mut random, &mut others);
            for link in others.into_iter().take(below(&mut random, 6 * nodes)) {
                if !links.contains(&link) && is_planar(nodes, &[&links[..], &[link]].concat()) {
                    links.push(link);
                }
            }
            shuffle(&mut random, &mut links);
            let weights = vec![1; links.len()];
            let map = Map::new(&embed(nodes, &links).unwrap(), &links, &weights);
            assert_eq!(nodes + map.faces().len(), links.len() + 2);
        }
    }
}
