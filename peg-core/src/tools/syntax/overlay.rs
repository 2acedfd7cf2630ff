//! From the tree of a mended text to that of the input, with what was skipped and what is missing.

use alloc::vec::Vec;

use crate::engine::entry::{Entry, Kind};
use crate::tools::repair::Shift;

struct Overlay<'a> {
    entries: Vec<Entry>,
    shifts: &'a [Shift],
    /// How many edits have been reached, and how many of those have had their tokens marked.
    reached: usize,
    marked: usize,
}

/// Gives the entries in the order of a tree, and for each that is missing its index and its edit.
pub(super) fn overlay<'a>(mended: &[Entry], shifts: &'a [Shift]) -> (Vec<Entry>, Vec<(usize, &'a Shift)>) {
    let mut overlay =
        Overlay { entries: Vec::with_capacity(mended.len() + 2 * shifts.len()), shifts, reached: 0, marked: 0 };
    // Each open entry's new index, its end in the mended text, and the old index after it.
    let mut open: Vec<(usize, usize, usize)> = Vec::new();
    for (index, entry) in mended.iter().enumerate() {
        let start = if index == 0 { 0 } else { overlay.pass(entry.span().start, true) };
        open.push((overlay.entries.len(), entry.span().end, index + 1 + entry.size as usize));
        overlay.entries.push(Entry::new(entry.kind, start..start, 0));
        while let Some((node, end, _)) = open.pop_if(|(_, _, after)| *after <= index + 1) {
            let end = overlay.pass(if node == 0 { usize::MAX } else { end }, false);
            let Entry { kind, start, .. } = overlay.entries[node];
            overlay.entries[node] = Entry::new(kind, start as usize..end, overlay.entries.len() - node - 1);
        }
    }
    let missing = overlay.entries.iter().enumerate().filter(|(_, entry)| entry.kind == Kind::MISSING);
    let missing = missing.map(|(index, _)| index).zip(shifts.iter().filter(|shift| !shift.tokens.is_empty())).collect();
    (overlay.entries, missing)
}

impl Overlay<'_> {
    /// Marks the edits before a position of the mended text, and gives that position in the input.
    ///
    /// What is skipped at the very place lies before an entry that `is_start`, and after one that ends.
    fn pass(&mut self, at: usize, is_start: bool) -> usize {
        while let Some(shift) = self.shifts.get(self.marked) {
            if self.reached == self.marked {
                if shift.mended.start > at || (shift.mended.start == at && !is_start) {
                    break;
                }
                self.entries
                    .extend((!shift.original.is_empty()).then(|| Entry::new(Kind::SKIPPED, shift.original.clone(), 0)));
                self.reached += 1;
            }
            if !shift.tokens.is_empty() {
                if shift.tokens.start >= at {
                    break;
                }
                self.entries.push(Entry::new(Kind::MISSING, shift.original.end..shift.original.end, 0));
            }
            self.marked += 1;
        }
        self.shifts[..self.reached].last().map_or(at, |shift| shift.after(at))
    }
}
