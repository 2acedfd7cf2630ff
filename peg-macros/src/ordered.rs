//! Sets and maps as sorted lists.
//!
//! Every user compiles this crate, and a standard B-tree is much code for each of its many key types. An insertion here
//! moves the entries after it, which is cheap at the sizes of a grammar.

use std::borrow::Borrow;
use std::cmp::Ordering;
use std::ops::Deref;

/// The index of the one of `count` entries that `compare` finds equal, or else the index where it would belong.
fn search(count: usize, compare: &dyn Fn(usize) -> Ordering) -> Result<usize, usize> {
    let (mut low, mut high): (usize, usize) = (0, count);
    while low < high {
        let middle: usize = low + (high - low) / 2;
        match compare(middle) {
            Ordering::Less => low = middle + 1,
            Ordering::Greater => high = middle,
            Ordering::Equal => return Ok(middle),
        }
    }
    Err(low)
}

#[derive(Clone, PartialEq, Eq)]
pub struct Set<T>(Vec<T>);

impl<T> Default for Set<T> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<T: Ord> Set<T> {
    pub fn new() -> Self {
        Self::default()
    }

    fn search<Q: Ord + ?Sized>(&self, item: &Q) -> Result<usize, usize>
    where
        T: Borrow<Q>,
    {
        search(self.0.len(), &|index| self.0[index].borrow().cmp(item))
    }

    pub fn contains<Q: Ord + ?Sized>(&self, item: &Q) -> bool
    where
        T: Borrow<Q>,
    {
        self.search(item).is_ok()
    }

    /// Whether the item is new.
    pub fn insert(&mut self, item: T) -> bool {
        let Err(index) = self.search(&item) else { return false };
        self.0.insert(index, item);
        true
    }

    /// Whether the item was there.
    pub fn remove(&mut self, item: &T) -> bool {
        let Ok(index) = self.search(item) else { return false };
        self.0.remove(index);
        true
    }

    pub fn union(&self, other: &Self) -> Self
    where
        T: Clone,
    {
        let mut both: Self = self.clone();
        both.extend(other.iter().cloned());
        both
    }

    pub fn retain(&mut self, is_kept: impl FnMut(&T) -> bool) {
        self.0.retain(is_kept);
    }

    pub fn pop_first(&mut self) -> Option<T> {
        if self.0.is_empty() { None } else { Some(self.0.remove(0)) }
    }
}

impl<T> Deref for Set<T> {
    type Target = [T];

    fn deref(&self) -> &[T] {
        &self.0
    }
}

impl<T: Ord> Extend<T> for Set<T> {
    fn extend<I: IntoIterator<Item = T>>(&mut self, items: I) {
        for item in items {
            self.insert(item);
        }
    }
}

impl<T: Ord> FromIterator<T> for Set<T> {
    fn from_iter<I: IntoIterator<Item = T>>(items: I) -> Self {
        let mut set: Self = Self::new();
        set.extend(items);
        set
    }
}

impl<T> IntoIterator for Set<T> {
    type Item = T;
    type IntoIter = std::vec::IntoIter<T>;

    fn into_iter(self) -> Self::IntoIter {
        self.0.into_iter()
    }
}

#[derive(Clone)]
pub struct Map<K, V>(Vec<(K, V)>);

impl<K, V> Default for Map<K, V> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<K: Ord, V> Map<K, V> {
    pub fn new() -> Self {
        Self::default()
    }

    fn search<Q: Ord + ?Sized>(&self, key: &Q) -> Result<usize, usize>
    where
        K: Borrow<Q>,
    {
        search(self.0.len(), &|index| self.0[index].0.borrow().cmp(key))
    }

    pub fn get<Q: Ord + ?Sized>(&self, key: &Q) -> Option<&V>
    where
        K: Borrow<Q>,
    {
        let Ok(index) = self.search(key) else { return None };
        Some(&self.0[index].1)
    }

    /// The value of the greatest key that is no greater than `key`.
    pub fn floor(&self, key: &K) -> Option<&V> {
        let index: usize = match self.search(key) {
            Ok(index) => index,
            Err(index) => index.checked_sub(1)?,
        };
        Some(&self.0[index].1)
    }

    pub fn contains_key<Q: Ord + ?Sized>(&self, key: &Q) -> bool
    where
        K: Borrow<Q>,
    {
        self.search(key).is_ok()
    }

    /// The value that the key had before.
    pub fn insert(&mut self, key: K, value: V) -> Option<V> {
        match self.search(&key) {
            Ok(index) => Some(std::mem::replace(&mut self.0[index].1, value)),
            Err(index) => {
                self.0.insert(index, (key, value));
                None
            }
        }
    }

    /// The key's value, which is `value` if it had none.
    pub fn get_or_insert(&mut self, key: K, value: V) -> &mut V {
        self.get_or_insert_with(key, |_| value)
    }

    /// The key's value, which `make` gives if it had none.
    pub fn get_or_insert_with(&mut self, key: K, make: impl FnOnce(&K) -> V) -> &mut V {
        let index: usize = match self.search(&key) {
            Ok(index) => index,
            Err(index) => {
                let value: V = make(&key);
                self.0.insert(index, (key, value));
                index
            }
        };
        &mut self.0[index].1
    }

    pub fn keys(&self) -> impl Iterator<Item = &K> {
        self.0.iter().map(|(key, _)| key)
    }

    pub fn entries(&self) -> &[(K, V)] {
        &self.0
    }
}

impl<K: Ord, V> Extend<(K, V)> for Map<K, V> {
    fn extend<I: IntoIterator<Item = (K, V)>>(&mut self, entries: I) {
        for (key, value) in entries {
            self.insert(key, value);
        }
    }
}

impl<K: Ord, V> FromIterator<(K, V)> for Map<K, V> {
    fn from_iter<I: IntoIterator<Item = (K, V)>>(entries: I) -> Self {
        let mut map: Self = Self::new();
        map.extend(entries);
        map
    }
}

impl<K, V> IntoIterator for Map<K, V> {
    type Item = (K, V);
    type IntoIter = std::vec::IntoIter<(K, V)>;

    fn into_iter(self) -> Self::IntoIter {
        self.0.into_iter()
    }
}

#[cfg(test)]
mod tests {
    use std::collections::{BTreeMap, BTreeSet};

    use super::{Map, Set};

    #[test]
    fn a_set_agrees_with_the_standard_one() {
        let mut random: fastrand::Rng = fastrand::Rng::with_seed(1);
        let (mut set, mut reference): (Set<u8>, BTreeSet<u8>) = Default::default();
        for _ in 0..5000 {
            let item: u8 = random.u8(..40);
            match random.u8(..8) {
                0 => assert_eq!(set.pop_first(), reference.pop_first()),
                1 | 2 => assert_eq!(set.remove(&item), reference.remove(&item)),
                3 => assert_eq!(set.contains(&item), reference.contains(&item)),
                4 => {
                    set = set.union(&Set::from_iter([item, item / 2]));
                    reference.extend([item, item / 2]);
                }
                _ => assert_eq!(set.insert(item), reference.insert(item)),
            }
            assert!(set.iter().eq(&reference));
        }
    }

    #[test]
    fn a_map_agrees_with_the_standard_one() {
        let mut random: fastrand::Rng = fastrand::Rng::with_seed(1);
        let (mut map, mut reference): (Map<u8, usize>, BTreeMap<u8, usize>) = Default::default();
        for value in 0..1000 {
            let key: u8 = random.u8(..);
            match random.u8(..4) {
                0 => assert_eq!(map.insert(key, value), reference.insert(key, value)),
                1 => assert_eq!(map.get_or_insert(key, value), reference.entry(key).or_insert(value)),
                2 => assert_eq!(map.floor(&key), reference.range(..=key).next_back().map(|(_, value)| value)),
                _ => assert_eq!(map.get(&key), reference.get(&key)),
            }
        }
        assert!(map.into_iter().eq(reference));
    }
}
