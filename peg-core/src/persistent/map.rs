//! A map as an AVL tree. A change copies the nodes on its path that a clone still holds.

use alloc::sync::Arc;
use alloc::vec::Vec;
use core::borrow::Borrow;
use core::cmp::Ordering;
use core::fmt::{self, Debug, Formatter};
use core::iter;

/// An ordered map that is cloned in constant time, so that a change to an `env` that holds it is cheap to undo.
///
/// A lookup or a change takes logarithmic time. A clone also serves to leave a scope.
///
/// ```
/// use peg_core::{grammar, Map, Parser};
///
/// grammar! {
///     type Env = Map<char, u32>;
///     block -> u32 = '{' { env.clone() }:outer define* value:n '}' { *env = outer; n };
///     define -> () = [a-z]:name '=' value:n ';' { env.insert(name, n); };
///     value -> u32 = [0-9]+ $# / block / [a-z]:name {? env.get(&name).copied().ok_or("not defined") };
/// }
/// assert_eq!(block().parse("{a=1;b={a=2;a};a}"), Ok(1));
/// ```
pub struct Map<K, V> {
    root: Tree<K, V>,
    length: usize,
}

type Tree<K, V> = Option<Arc<Node<K, V>>>;

struct Node<K, V> {
    /// Shared, so that copying a node clones neither.
    entry: Arc<(K, V)>,
    /// The trees of the lesser keys and of the greater.
    children: [Tree<K, V>; 2],
    height: u8,
}

impl<K, V> Map<K, V> {
    /// An empty map.
    #[must_use]
    pub const fn new() -> Self {
        Self { root: None, length: 0 }
    }

    /// The entries, in the order of their keys.
    pub fn iter(&self) -> impl Iterator<Item = (&K, &V)> + Clone {
        let mut path: Vec<&Node<K, V>> = Vec::new();
        let mut next = &self.root;
        iter::from_fn(move || {
            path.extend(iter::successors(next.as_deref(), |node| node.children[0].as_deref()));
            let node = path.pop()?;
            next = &node.children[1];
            Some((&node.entry.0, &node.entry.1))
        })
    }

    /// How many entries there are.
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

impl<K: Ord, V> Map<K, V> {
    /// The value of `key`.
    pub fn get<Q: Ord + ?Sized>(&self, key: &Q) -> Option<&V>
    where
        K: Borrow<Q>,
    {
        let mut node = self.root.as_deref()?;
        while let Some(side) = node.side_of(key) {
            node = node.children[side].as_deref()?;
        }
        Some(&node.entry.1)
    }

    /// Whether `key` has a value.
    pub fn contains_key<Q: Ord + ?Sized>(&self, key: &Q) -> bool
    where
        K: Borrow<Q>,
    {
        self.get(key).is_some()
    }

    /// Sets the value of `key`. Gives whether the key is new.
    pub fn insert(&mut self, key: K, value: V) -> bool {
        let is_new = insert(&mut self.root, Arc::new((key, value)));
        self.length += usize::from(is_new);
        is_new
    }

    /// Removes `key`. Gives whether it was there.
    pub fn remove<Q: Ord + ?Sized>(&mut self, key: &Q) -> bool
    where
        K: Borrow<Q>,
    {
        let was_there = remove(&mut self.root, &|node| node.side_of(key)).is_some();
        self.length -= usize::from(was_there);
        was_there
    }
}

impl<K, V> Node<K, V> {
    /// The child under which `key` belongs, unless it is this node's.
    fn side_of<Q: Ord + ?Sized>(&self, key: &Q) -> Option<usize>
    where
        K: Borrow<Q>,
    {
        match key.cmp(self.entry.0.borrow()) {
            Ordering::Less => Some(0),
            Ordering::Equal => None,
            Ordering::Greater => Some(1),
        }
    }

    fn height_of(&self, side: usize) -> u8 {
        self.children[side].as_ref().map_or(0, |child| child.height)
    }

    fn measure(&mut self) {
        self.height = 1 + self.height_of(0).max(self.height_of(1));
    }

    /// Makes the child on that `side` the root.
    fn rotate(&mut self, side: usize) {
        let Some(mut lower) = self.children[side].take() else { return };
        let other = Arc::make_mut(&mut lower);
        self.children[side] = other.children[1 - side].take();
        self.measure();
        core::mem::swap(self, other);
        self.children[1 - side] = Some(lower);
        self.measure();
    }

    fn rebalance(&mut self) {
        self.measure();
        let Some(side) = (0..2).find(|side| self.height_of(*side) > self.height_of(1 - side) + 1) else { return };
        if let Some(child) =
            self.children[side].as_mut().filter(|child| child.height_of(1 - side) > child.height_of(side))
        {
            Arc::make_mut(child).rotate(1 - side);
        }
        self.rotate(side);
    }
}

fn insert<K: Ord, V>(tree: &mut Tree<K, V>, entry: Arc<(K, V)>) -> bool {
    let Some(node) = tree.as_mut().map(Arc::make_mut) else {
        *tree = Some(Arc::new(Node { entry, children: [None, None], height: 1 }));
        return true;
    };
    let Some(side) = node.side_of(&entry.0) else {
        node.entry = entry;
        return false;
    };
    let is_new = insert(&mut node.children[side], entry);
    node.rebalance();
    is_new
}

/// Removes the node at which `way` stops.
fn remove<K, V>(tree: &mut Tree<K, V>, way: &dyn Fn(&Node<K, V>) -> Option<usize>) -> Option<Arc<(K, V)>> {
    let node = Arc::make_mut(tree.as_mut()?);
    let removed = if let Some(side) = way(node) {
        remove(&mut node.children[side], way)?
    } else if let Some(next) = remove(&mut node.children[1], &|node| node.children[0].as_ref().map(|_| 0)) {
        core::mem::replace(&mut node.entry, next)
    } else {
        let entry = Arc::clone(&node.entry);
        *tree = node.children[0].take();
        return Some(entry);
    };
    node.rebalance();
    Some(removed)
}

impl<K, V> Clone for Node<K, V> {
    fn clone(&self) -> Self {
        Self { entry: Arc::clone(&self.entry), children: self.children.clone(), height: self.height }
    }
}

impl<K, V> Clone for Map<K, V> {
    fn clone(&self) -> Self {
        Self { root: self.root.clone(), length: self.length }
    }
}

impl<K, V> Default for Map<K, V> {
    fn default() -> Self {
        Self::new()
    }
}

impl<K: Ord, V> FromIterator<(K, V)> for Map<K, V> {
    fn from_iter<E: IntoIterator<Item = (K, V)>>(entries: E) -> Self {
        let mut map = Self::new();
        for (key, value) in entries {
            map.insert(key, value);
        }
        map
    }
}

impl<K: PartialEq, V: PartialEq> PartialEq for Map<K, V> {
    fn eq(&self, other: &Self) -> bool {
        self.length == other.length && self.iter().eq(other.iter())
    }
}

impl<K: Eq, V: Eq> Eq for Map<K, V> {}

impl<K: Debug, V: Debug> Debug for Map<K, V> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.debug_map().entries(self.iter()).finish()
    }
}

#[cfg(test)]
mod tests {
    use alloc::collections::BTreeMap;
    use alloc::vec::Vec;

    use super::{Map, Tree};

    fn balanced_height(tree: &Tree<u8, usize>) -> u8 {
        let Some(node) = tree else { return 0 };
        let [lesser, greater] = node.children.each_ref().map(balanced_height);
        assert!(lesser.abs_diff(greater) <= 1 && node.height == 1 + lesser.max(greater));
        node.height
    }

    #[test]
    fn it_agrees_with_a_b_tree_stays_balanced_and_leaves_its_clones_alone() {
        let mut random = fastrand::Rng::with_seed(8);
        let mut all: Vec<(Map<u8, usize>, BTreeMap<u8, usize>)> = Vec::from([Default::default()]);
        for value in 0..20_000 {
            let index = random.usize(..all.len());
            let key = random.u8(..100);
            let (map, reference) = &mut all[index];
            assert_eq!(map.get(&key), reference.get(&key));
            match random.u8(..200) {
                0 => all.push(all[index].clone()),
                1..80 => assert_eq!(map.remove(&key), reference.remove(&key).is_some()),
                _ => assert_eq!(map.insert(key, value), reference.insert(key, value).is_none()),
            }
            balanced_height(&all[index].0.root);
        }
        for (map, reference) in all {
            assert!(map.len() == reference.len() && map.iter().eq(&reference));
        }
    }
}
