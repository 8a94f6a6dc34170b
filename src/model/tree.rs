//! Computation trees.

use super::{Automaton, StateId, Symbol};
use crate::error::Fallible;
use crate::limits::{Limit, Limits};

pub struct TreeNode {
    pub state: StateId,
    pub level: usize,
    /// The parent and the symbol read from it; the root has none.
    pub parent: Option<(usize, Symbol)>,
}

/// All runs up to a length. The nodes are listed level by level, from left to right.
pub struct ComputationTree {
    pub nodes: Vec<TreeNode>,
}

impl ComputationTree {
    pub fn new(automaton: &Automaton, depth: usize, limits: &Limits) -> Fallible<Self> {
        Self::from_state(automaton, automaton.deterministic_start("a computation tree")?, depth, limits)
    }

    /// The automaton must be deterministic.
    pub fn from_state(automaton: &Automaton, root: StateId, depth: usize, limits: &Limits) -> Fallible<Self> {
        let mut nodes = vec![TreeNode { state: root, level: 0, parent: None }];
        let mut parent = 0;
        while let Some(&TreeNode { state, level, .. }) = nodes.get(parent).filter(|node| node.level < depth) {
            for (symbol, target) in automaton.moves(state) {
                nodes.push(TreeNode { state: target, level: level + 1, parent: Some((parent, symbol.clone())) });
            }
            if nodes.len() > limits.get(Limit::TreeNodes) {
                return Err(limits.exceeded(Limit::TreeNodes, &format!("the tree of depth {depth}")));
            }
            parent += 1;
        }
        Ok(Self { nodes })
    }

    pub fn levels(&self) -> impl Iterator<Item = &[TreeNode]> {
        self.nodes.chunk_by(|a, b| a.level == b.level)
    }

    /// The symbols on the path from the root.
    pub fn word(&self, node: usize) -> Vec<Symbol> {
        let path =
            std::iter::successors(self.nodes[node].parent.as_ref(), |(parent, _)| self.nodes[*parent].parent.as_ref());
        let mut word: Vec<Symbol> = path.map(|(_, symbol)| symbol.clone()).collect();
        word.reverse();
        word
    }

    /// For each node, the leaves below it, where the leaves are numbered from the left.
    pub fn leaf_ranges(&self) -> Vec<std::ops::Range<usize>> {
        let parents = || {
            self.nodes.iter().enumerate().filter_map(|(node, it)| it.parent.as_ref().map(|(parent, _)| (node, *parent)))
        };
        let mut leaves = vec![0; self.nodes.len()];
        parents().rev().for_each(|(node, parent)| leaves[parent] += leaves[node].max(1));
        let mut ranges: Vec<_> = leaves.iter().map(|&count| 0..count.max(1)).collect();
        let mut next_free = vec![0; self.nodes.len()];
        for (node, parent) in parents() {
            next_free[node] = next_free[parent];
            next_free[parent] += ranges[node].len();
            ranges[node] = next_free[node]..next_free[parent];
        }
        ranges
    }
}
