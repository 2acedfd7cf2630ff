//! The errors that `recover` has logged.
//!
//! The log is a rope, so that backtracking and replaying a memoised rule each take constant time.

use alloc::vec;
use alloc::vec::Vec;

use super::failures::Failure;

/// A sequence of logged errors: an index into [`Log`], or nothing.
pub(crate) type Rope = Option<usize>;

enum Node {
    Leaf(Failure),
    Join(usize, usize),
}

#[derive(Default)]
pub(crate) struct Log {
    nodes: Vec<Node>,
    pub(crate) current: Rope,
    /// Nothing has been logged by a parser that started here or later.
    frontier: usize,
    /// A `recover` that cannot run its parser twice has had to log, so those explain their failures as they go.
    pub(crate) is_eager: bool,
}

impl Log {
    #[inline]
    pub(super) fn clear(&mut self) {
        if !self.nodes.is_empty() {
            *self = Self::default();
        }
    }

    /// Whether every error was logged by a parser that started before `at`.
    #[inline]
    pub(crate) fn lies_before(&self, at: usize) -> bool {
        self.frontier <= at
    }

    /// Logs an error of the parser that started at `at`.
    pub(crate) fn push(&mut self, failure: Failure, at: usize) {
        let leaf: Rope = Some(self.add(Node::Leaf(failure)));
        self.append(leaf, at);
    }

    pub(super) fn append(&mut self, rope: Rope, at: usize) {
        if rope.is_some() {
            self.frontier = self.frontier.max(at + 1);
        }
        self.current = match (self.current, rope) {
            (Some(left), Some(right)) => Some(self.add(Node::Join(left, right))),
            (left, right) => left.or(right),
        };
    }

    fn add(&mut self, node: Node) -> usize {
        self.nodes.push(node);
        self.nodes.len() - 1
    }

    /// The logged errors, oldest first.
    pub(crate) fn failures(&self) -> Vec<&Failure> {
        let mut failures: Vec<&Failure> = vec![];
        let mut pending: Vec<usize> = self.current.into_iter().collect();
        while let Some(index) = pending.pop() {
            match &self.nodes[index] {
                Node::Leaf(failure) => failures.push(failure),
                Node::Join(left, right) => pending.extend([*right, *left]),
            }
        }
        failures
    }
}
