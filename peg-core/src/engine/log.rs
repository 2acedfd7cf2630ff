//! The errors that `recover` has logged.
//!
//! The log is a rope, so that backtracking and replaying a memoised rule each take constant time.

use alloc::vec::Vec;
use core::cell::Cell;
use core::num::NonZeroUsize;

use super::failures::Failure;
pub(crate) use super::failures::Rope;

enum Node {
    Leaf(Failure),
    Join(NonZeroUsize, NonZeroUsize),
}

#[derive(Default)]
pub(crate) struct Log {
    /// Each with the number of the last search that has met it.
    nodes: Vec<(Node, Cell<usize>)>,
    searches: Cell<usize>,
}

impl Log {
    #[inline]
    pub(super) fn clear(&mut self) {
        if !self.nodes.is_empty() {
            *self = Self::default();
        }
    }

    /// `rope`, then one error.
    pub(crate) fn push(&mut self, rope: Rope, failure: Failure) -> Rope {
        let log: Rope = if failure.log == rope { None } else { failure.log };
        let leaf = self.add(Node::Leaf(Failure { log, ..failure }));
        self.join(rope, leaf)
    }

    /// `earlier`, then `later`.
    pub(super) fn join(&mut self, earlier: Rope, later: Rope) -> Rope {
        let Some(later) = later else { return earlier };

        earlier.map_or(Some(later), |earlier| self.add(Node::Join(earlier, later)))
    }

    /// The first error that `rope` has after those of `earlier`, which it starts with.
    pub(super) fn first_after(&self, earlier: Rope, rope: Rope) -> Option<&Failure> {
        let (leaf, _) = self.path_after(earlier, rope?);
        if let Node::Leaf(failure) = self.node(leaf) { Some(failure) } else { None }
    }

    /// `rope`, with `failure` in place of that error.
    pub(super) fn replace_first_after(&mut self, earlier: Rope, rope: Rope, failure: Failure) -> Rope {
        let (_, later) = self.path_after(earlier, rope?);
        let first = self.push(earlier, failure);
        later.into_iter().rev().fold(first, |rope, later| self.join(rope, Some(later)))
    }

    /// The leaf of that error, and the nodes that follow it, the last first.
    fn path_after(&self, earlier: Rope, mut node: NonZeroUsize) -> (NonZeroUsize, Vec<NonZeroUsize>) {
        let (mut later, mut earlier) = (Vec::new(), earlier);
        while let Node::Join(left, right) = *self.node(node) {
            if earlier.take_if(|earlier| *earlier == left).is_some() {
                node = right;
            } else {
                later.push(right);
                node = left;
            }
        }
        (node, later)
    }

    fn node(&self, node: NonZeroUsize) -> &Node {
        &self.nodes[node.get() - 1].0
    }

    fn add(&mut self, node: Node) -> Rope {
        self.nodes.push((node, Cell::new(0)));
        NonZeroUsize::new(self.nodes.len())
    }

    /// The errors of `rope`, oldest first.
    pub(super) fn failures(&self, rope: Rope) -> Vec<&Failure> {
        let mut failures: Vec<&Failure> = Vec::new();
        let mut pending: Vec<NonZeroUsize> = rope.into_iter().collect();
        while let Some(node) = pending.pop() {
            match self.node(node) {
                Node::Leaf(failure) => failures.push(failure),
                Node::Join(earlier, later) => pending.extend([*later, *earlier]),
            }
        }
        failures
    }

    /// The errors of the ropes `ways`, and those on the way to them, oldest first.
    ///
    /// A `recover` may read its region twice, so a node may be reached in exponentially many ways. It counts once.
    pub(super) fn along(&self, ways: &[NonZeroUsize]) -> Vec<&Failure> {
        let (mut found, search): (Vec<&Failure>, usize) = (Vec::new(), self.searches.get() + 1);
        self.searches.set(search);
        // The flag says that a leaf's own way has been followed.
        let mut pending: Vec<(NonZeroUsize, bool)> = ways.iter().rev().map(|way| (*way, false)).collect();
        while let Some((node, is_ready)) = pending.pop() {
            let (content, last_search): &(Node, Cell<usize>) = &self.nodes[node.get() - 1];
            match content {
                Node::Leaf(failure) if is_ready => found.push(failure),
                _ if last_search.replace(search) == search => {}
                Node::Leaf(failure) => {
                    pending.extend([(node, true)].into_iter().chain(failure.log.map(|way| (way, false))));
                }
                Node::Join(earlier, later) => pending.extend([(*later, false), (*earlier, false)]),
            }
        }
        found
    }
}
