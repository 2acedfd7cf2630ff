//! Sorting in little code. A slice's own sort is 5 kB for each type, which every user would compile, and most would link.

use alloc::collections::BinaryHeap;
use alloc::vec::Vec;

pub(crate) fn sort<T: Ord>(items: &mut Vec<T>) {
    if !items.is_sorted() {
        *items = BinaryHeap::from(core::mem::take(items)).into_sorted_vec();
    }
}

/// The key that puts larger numbers first.
pub(crate) const fn descending(number: usize) -> usize {
    usize::MAX - number
}

/// Items with equal keys keep their order.
pub(crate) fn sort_by_key<T>(items: &mut [T], key: impl Fn(&T) -> usize) {
    if items.is_sorted_by_key(&key) {
        return;
    }
    // `collect` would be compiled again for each key.
    let mut sources: Vec<(usize, usize)> = Vec::with_capacity(items.len());
    for item in &*items {
        sources.push((key(item), sources.len()));
    }
    sort(&mut sources);
    // Each cycle of the permutation is followed once, and its places then name themselves.
    for start in 0..items.len() {
        let mut place: usize = start;
        loop {
            let source: usize = core::mem::replace(&mut sources[place].1, place);
            if source == start {
                break;
            }
            items.swap(place, source);
            place = source;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::{Vec, sort, sort_by_key};

    #[test]
    fn both_agree_with_the_standard_sort() {
        for seed in 0..300 {
            let mut random: fastrand::Rng = fastrand::Rng::with_seed(seed);
            let items: Vec<(usize, u8)> = (0..seed % 40).map(|_| (random.usize(..9), random.u8(..))).collect();
            let [mut whole, mut by_key, mut expected]: [Vec<(usize, u8)>; 3] = [(); 3].map(|()| items.clone());
            sort_by_key(&mut by_key, |item| item.0);
            expected.sort_by_key(|item| item.0);
            assert_eq!(by_key, expected);
            sort(&mut whole);
            expected.sort_unstable();
            assert_eq!(whole, expected);
        }
    }
}
