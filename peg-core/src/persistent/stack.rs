//! A stack as a linked list.

use alloc::sync::Arc;
use core::fmt::{self, Debug, Formatter};
use core::iter;

/// A stack that is cloned in constant time, so that a change to an `env` that holds it is cheap to undo.
///
/// ```
/// use peg_core::{grammar, Parser, Stack};
///
/// grammar! {
///     type Env = Stack<char>;
///     marks -> () = (mark '!' / .)*;
///     mark -> ()  = [a-z]:letter { env.push(letter); };
/// }
/// let marked: Stack<char> = marks().parse_with_env("ab!cd!", Stack::new())?.env;
/// assert!(marked.iter().eq(&['d', 'b']));
/// # Ok::<(), peg_core::Error>(())
/// ```
pub struct Stack<T> {
    top: Option<Arc<Node<T>>>,
    length: usize,
}

struct Node<T> {
    value: T,
    below: Option<Arc<Node<T>>>,
}

impl<T> Stack<T> {
    /// An empty stack.
    #[must_use]
    pub const fn new() -> Self {
        Self { top: None, length: 0 }
    }

    /// Puts `value` on top.
    pub fn push(&mut self, value: T) {
        self.top = Some(Arc::new(Node { value, below: self.top.take() }));
        self.length += 1;
    }

    /// Takes the top value off. It is cloned if a clone of the stack still holds it.
    pub fn pop(&mut self) -> Option<T>
    where
        T: Clone,
    {
        let top = self.top.take()?;
        (self.top, self.length) = (top.below.clone(), self.length - 1);
        Some(Arc::try_unwrap(top).map_or_else(|shared| shared.value.clone(), |own| own.value))
    }

    /// The top value.
    #[must_use]
    pub fn top(&self) -> Option<&T> {
        self.iter().next()
    }

    /// The values, from the top down.
    pub fn iter(&self) -> impl Iterator<Item = &T> + Clone {
        iter::successors(self.top.as_deref(), |node| node.below.as_deref()).map(|node| &node.value)
    }

    /// How many values there are.
    #[must_use]
    pub fn len(&self) -> usize {
        self.length
    }

    /// Whether there are none.
    #[must_use]
    pub fn is_empty(&self) -> bool {
        self.length == 0
    }
}

impl<T> Drop for Stack<T> {
    // A loop, as the drop that Rust would write recurses once for each value.
    fn drop(&mut self) {
        while let Some(node) = self.top.take().and_then(Arc::into_inner) {
            self.top = node.below;
        }
    }
}

impl<T> Clone for Stack<T> {
    fn clone(&self) -> Self {
        Self { top: self.top.clone(), length: self.length }
    }
}

impl<T> Default for Stack<T> {
    fn default() -> Self {
        Self::new()
    }
}

impl<T> FromIterator<T> for Stack<T> {
    /// Pushes the values in order.
    fn from_iter<V: IntoIterator<Item = T>>(values: V) -> Self {
        let mut stack = Self::new();
        values.into_iter().for_each(|value| stack.push(value));
        stack
    }
}

impl<T: PartialEq> PartialEq for Stack<T> {
    fn eq(&self, other: &Self) -> bool {
        self.length == other.length && self.iter().eq(other.iter())
    }
}

impl<T: Eq> Eq for Stack<T> {}

impl<T: Debug> Debug for Stack<T> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.iter()).finish()
    }
}

#[cfg(test)]
mod tests {
    use alloc::vec::Vec;

    use super::Stack;

    #[test]
    fn it_agrees_with_a_vector_and_leaves_its_clones_alone() {
        let mut random = fastrand::Rng::with_seed(7);
        let mut all: Vec<(Stack<u8>, Vec<u8>)> = Vec::from([Default::default()]);
        for value in (0..=255).cycle().take(5000) {
            let index = random.usize(..all.len());
            let (stack, reference) = &mut all[index];
            match random.u8(..20) {
                0 => all.push(all[index].clone()),
                1..8 => assert_eq!(stack.pop(), reference.pop()),
                _ => {
                    stack.push(value);
                    reference.push(value);
                }
            }
        }
        for (stack, reference) in all {
            assert_eq!((stack.len(), stack.top()), (reference.len(), reference.last()));
            assert_eq!(stack, reference.into_iter().collect());
        }
    }

    #[test]
    fn a_tall_one_is_dropped_without_recursion() {
        let mut tall: Stack<u32> = (0..1_000_000).collect();
        let shared = tall.clone();
        assert_eq!((tall.pop(), shared.top()), (Some(999_999), Some(&999_999)));
    }
}
