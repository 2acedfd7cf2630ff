//! Comparing, hashing and dropping trees. Each keeps its place on the heap, as a left fold over a long input builds a
//! tree far deeper than any stack.

use alloc::sync::Arc;
use alloc::vec::Vec;
use core::hash::{Hash, Hasher};
use core::mem;

use super::{Node, Pair, Value};

impl PartialEq for Pair {
    fn eq(&self, other: &Self) -> bool {
        let mut pending: Vec<(&Self, &Self)> = Vec::new();
        let mut next = Some((self, other));
        while let Some((left, right)) = next.take().or_else(|| pending.pop()) {
            if Arc::ptr_eq(&left.0, &right.0) {
                continue;
            }
            for sides in [(left.tail(), right.tail()), (left.head(), right.head())] {
                match sides {
                    (Value::Pair(left), Value::Pair(right)) => {
                        pending.extend(next.replace((left, right)));
                    }
                    (left, right) if left != right => return false,
                    _ => {}
                }
            }
        }
        true
    }
}

impl Eq for Pair {}

impl Hash for Pair {
    fn hash<H: Hasher>(&self, state: &mut H) {
        let mut pending: Vec<&Self> = Vec::new();
        let mut next = Some(self);
        while let Some(pair) = next.take().or_else(|| pending.pop()) {
            for side in [pair.tail(), pair.head()] {
                if let Value::Pair(inner) = side {
                    mem::discriminant(side).hash(state);
                    pending.extend(next.replace(inner));
                } else {
                    side.hash(state);
                }
            }
        }
    }
}

impl Node {
    /// Empties the node, and gives one of the children that it alone owned. A second goes to
    /// `pending`, so a chain down either side never allocates.
    fn unlink(&mut self, pending: &mut Vec<Self>) -> Option<Self> {
        // Of several threads that let go of a node at once, `into_inner` gives it to exactly one.
        let take_owned = |side: &mut Value| match mem::take(side) {
            Value::Pair(pair) => Arc::into_inner(pair.0),
            _ => None,
        };
        match (take_owned(&mut self.head), take_owned(&mut self.tail)) {
            (Some(head), Some(tail)) => {
                pending.push(tail);
                Some(head)
            }
            (head, tail) => head.or(tail),
        }
    }
}

impl Drop for Node {
    fn drop(&mut self) {
        if !matches!(self.head, Value::Pair(_)) && !matches!(self.tail, Value::Pair(_)) {
            return;
        }
        let mut pending: Vec<Self> = Vec::new();
        let mut next = self.unlink(&mut pending);
        while let Some(mut node) = next.or_else(|| pending.pop()) {
            next = node.unlink(&mut pending);
        }
    }
}
