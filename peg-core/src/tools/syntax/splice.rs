//! Putting the entries that a run has taken over from an earlier tree together with its own.

use alloc::vec::Vec;

use crate::engine::entry::{Entry, Kind};
use crate::engine::history::Skip;

/// Items of the earlier tree, and where they go.
struct Move<'a> {
    skip: &'a Skip,
    index: usize,
    /// What is added to their positions, with wrapping.
    shift: u32,
}

/// Turns `earlier` into the tree of the `fresh` entries, which go to those [`places`].
/// It works in place. Most of it stays where it is, or moves as a block.
#[expect(clippy::cast_possible_truncation, reason = "a tree has no more entries than fit")]
pub(super) fn splice(mut earlier: Vec<Entry>, fresh: &[Entry], skips: &[Skip], places: &[usize]) -> Vec<Entry> {
    let as_move = |(entry, index): (&Entry, &usize)| {
        let skip = skips.get(usize::from(entry.tag)).filter(|_| entry.kind == Kind::REUSED)?;
        Some(Move { skip, index: *index, shift: entry.start.wrapping_sub(earlier[skip.entries.start].start) })
    };
    let moves: Vec<Move<'_>> = fresh.iter().zip(places).filter_map(as_move).collect();
    let count = places[fresh.len()];
    earlier.resize(count.max(earlier.len()), fresh[0]);
    // The items keep their order, so none is overwritten before it has moved.
    let goes_back = |block: &&Move<'_>| block.index <= block.skip.entries.start;
    let blocks = moves.iter().filter(goes_back).chain(moves.iter().rev().filter(|block| !goes_back(block)));
    for &Move { skip, index, shift } in blocks {
        if index != skip.entries.start {
            earlier.copy_within(skip.entries.clone(), index);
        }
        if shift != 0 {
            for entry in &mut earlier[index..index + skip.entries.len()] {
                *entry = entry.moved(shift);
            }
        }
    }
    for (index, entry) in fresh.iter().enumerate().filter(|(_, entry)| entry.kind != Kind::REUSED) {
        let size = places[index + 1 + entry.size as usize] - places[index] - 1;
        earlier[places[index]] = Entry { size: size as u32, ..*entry };
    }
    earlier.truncate(count);
    earlier
}

/// Where each of the `fresh` entries goes, and then how many there are in all.
pub(super) fn places(fresh: &[Entry], skips: &[Skip]) -> Vec<usize> {
    let count =
        |entry: &Entry| if entry.kind == Kind::REUSED { skips[usize::from(entry.tag)].entries.len() } else { 1 };
    let ends = fresh.iter().scan(0, |end: &mut usize, entry| {
        *end += count(entry);
        Some(*end)
    });
    [0].into_iter().chain(ends).collect()
}
