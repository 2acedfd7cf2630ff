//! Putting the entries that a run has taken over from an earlier tree together with its own.

use alloc::vec::Vec;
use core::ops::Range;

use super::table::Table;
use crate::engine::entry::{Entry, Kind};
use crate::engine::history::Skip;

/// Items of the earlier tree, and where they go.
struct Move {
    items: Range<usize>,
    /// The fresh entry that stands for them.
    stand_in: usize,
    index: usize,
}

/// Where the fresh entry with that `index` goes.
fn place(moves: &[Move], index: usize) -> usize {
    let before = moves[..moves.partition_point(|block| block.stand_in < index)].last();
    before.map_or(index, |block| block.index + block.items.len() + (index - block.stand_in - 1))
}

/// Gives `table` the entries that it has taken over from the `earlier` tree.
///
/// It works in that tree, most of which stays where it is, or moves as a block.
#[expect(clippy::cast_possible_truncation, reason = "a tree has no more entries than fit")]
pub(super) fn splice(table: &mut Table, skips: &[Skip], earlier: impl FnOnce() -> Vec<Entry>) {
    let (fresh, mut moves) = (&table.entries, Vec::new());
    let candidates = if skips.is_empty() { &[] } else { &fresh[..] };
    for (stand_in, entry) in candidates.iter().enumerate().filter(|(_, entry)| entry.kind == Kind::REUSED) {
        let items = skips[usize::from(entry.tag)].entries.clone();
        moves.push(Move { items, stand_in, index: place(&moves, stand_in) });
    }
    if moves.is_empty() {
        return table.entries.shrink_to_fit();
    }
    let (mut all, count) = (earlier(), place(&moves, fresh.len()));
    all.resize(count.max(all.len()), fresh[0]);
    // The items keep their order, so none is overwritten before it has moved.
    let goes_back = |block: &&Move| block.index <= block.items.start;
    for block in moves.iter().filter(goes_back).chain(moves.iter().rev().filter(|block| !goes_back(block))) {
        let shift = fresh[block.stand_in].start.wrapping_sub(all[block.items.start].start);
        if block.index != block.items.start {
            all.copy_within(block.items.clone(), block.index);
        }
        if shift != 0 {
            all[block.index..][..block.items.len()].iter_mut().for_each(|entry| *entry = entry.moved(shift));
        }
    }
    let mut first = 0;
    for end in moves.iter().map(|block| block.stand_in).chain([fresh.len()]) {
        let start = place(&moves, first);
        for ((entry, index), slot) in fresh[first..end].iter().zip(first..).zip(&mut all[start..]) {
            *slot = *entry;
            let after = index + 1 + entry.size as usize;
            if after > end {
                slot.size = (place(&moves, after) - (start + index - first) - 1) as u32;
            }
        }
        first = end + 1;
    }
    all.truncate(count);
    table.missing.iter_mut().for_each(|(index, _)| *index = place(&moves, *index));
    table.entries = all;
}
