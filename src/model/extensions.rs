//! The extension graphs of the factors of a sequence.

use std::collections::{BTreeMap, BTreeSet};

use petgraph::unionfind::UnionFind;

use super::Factors;

/// It has an edge between u on the left and v on the right whenever uwv is a factor.
#[derive(Debug, PartialEq)]
pub struct ExtensionGraph<'a> {
    pub word: &'a [usize],
    /// Each in lexicographic order.
    pub left: Vec<&'a [usize]>,
    pub right: Vec<&'a [usize]>,
    /// As indices into those.
    pub edges: Vec<[usize; 2]>,
}

impl<'a> ExtensionGraph<'a> {
    fn new(word: &'a [usize], pairs: &[[&'a [usize]; 2]]) -> Self {
        let [left, right] =
            [0, 1].map(|side| Vec::from_iter(pairs.iter().map(|pair| pair[side]).collect::<BTreeSet<_>>()));
        let rank = |column: &[&[usize]], word: &[usize]| column.partition_point(|&other| other < word);
        let edges = pairs.iter().map(|[u, v]| [rank(&left, u), rank(&right, v)]).collect();
        Self { word, left, right, edges }
    }

    /// Edges less vertices, plus 1. The word is strong, neutral or weak as this is positive, zero or negative.
    pub fn multiplicity(&self) -> i64 {
        self.edges.len() as i64 - (self.left.len() + self.right.len()) as i64 + 1
    }

    pub fn is_bispecial(&self) -> bool {
        self.left.len() > 1 && self.right.len() > 1
    }

    pub fn is_tree(&self) -> bool {
        let mut joined = UnionFind::new(self.left.len() + self.right.len());
        self.multiplicity() == 0 && self.edges.iter().all(|&[u, v]| joined.union(u, self.left.len() + v))
    }
}

impl Factors {
    /// The graphs of the factors of one length, in lexicographic order, with extensions of these two lengths. The
    /// three together are at most the longest. A factor that occurs only at the very start has no graph.
    pub fn extension_graphs(&self, length: usize, [left, right]: [usize; 2]) -> Vec<ExtensionGraph<'_>> {
        let mut pairs: BTreeMap<&[usize], Vec<[&[usize]; 2]>> = BTreeMap::new();
        for factor in self.of_length(left + length + right) {
            pairs.entry(&factor[left..left + length]).or_default().push([&factor[..left], &factor[left + length..]]);
        }
        pairs.into_iter().map(|(word, pairs)| ExtensionGraph::new(word, &pairs)).collect()
    }

    /// The first factor whose extension graph is not a tree, among those that are two letters short of the longest.
    pub fn first_not_dendric(&self) -> Option<&[usize]> {
        (0..self.longest.saturating_sub(1)).find_map(|length| {
            let graphs = self.extension_graphs(length, [1, 1]);
            let is_tree = |word: &[usize]| {
                graphs.binary_search_by(|graph| graph.word.cmp(word)).is_ok_and(|index| graphs[index].is_tree())
            };
            self.of_length(length).into_iter().find(|word| !is_tree(word))
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::limits::Limits;
    use crate::model::samples;

    #[test]
    fn the_edges_are_those_that_a_long_prefix_shows() {
        let limits = Limits::default();
        for sequence in samples::morphic(60) {
            let (factors, prefix) =
                (Factors::of(&sequence, 3, &limits).unwrap(), sequence.prefix(30_000, &limits).unwrap());
            for (length, sides @ [left, right]) in [(0, [1, 1]), (1, [1, 1]), (0, [2, 1])] {
                let seen: BTreeSet<Vec<usize>> = prefix.windows(left + length + right).map(<[usize]>::to_vec).collect();
                let graphs = factors.extension_graphs(length, sides);
                let spelled = graphs.iter().flat_map(|graph| {
                    graph.edges.iter().map(|&[u, v]| [graph.left[u], graph.word, graph.right[v]].concat())
                });
                assert_eq!(spelled.collect::<BTreeSet<_>>(), seen, "{:?}", sequence.images);
            }
        }
    }

    #[test]
    fn a_neutral_graph_with_a_cycle_is_no_tree() {
        let pairs = [[0, 0], [0, 1], [1, 0], [1, 1], [2, 2]];
        let pairs: Vec<[&[usize]; 2]> = pairs.iter().map(|pair| [&pair[..1], &pair[1..]]).collect();
        let graph = ExtensionGraph::new(&[], &pairs);
        assert_eq!((graph.multiplicity(), graph.is_tree()), (0, false));
        assert!(ExtensionGraph::new(&[], &pairs[..3]).is_tree());
    }
}
