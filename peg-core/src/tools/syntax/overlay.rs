//! From the tree of a mended text to that of the input, with what was skipped and what is missing.

use alloc::vec::Vec;
use core::ops::Range;

use crate::engine::entry::{Entry, Kind};
use crate::tools::repair::Shift;

struct Overlay<'a> {
    entries: Vec<Entry>,
    shifts: &'a [Shift],
    /// How many edits have been marked.
    marked: usize,
}

/// Gives the entries in the order of a tree, and for each that is missing its index and its edit.
pub(super) fn overlay<'a>(mended: &[Entry], shifts: &'a [Shift]) -> (Vec<Entry>, Vec<(usize, &'a Shift)>) {
    let mut overlay = Overlay { entries: Vec::with_capacity(mended.len() + 2 * shifts.len()), shifts, marked: 0 };
    // Each open entry's new index, its end in the mended text, and the old index after it.
    let mut open: Vec<(usize, usize, usize)> = Vec::new();
    let mut index = 0;
    while let Some(entry) = mended.get(index) {
        // Blanks and groups that hold nothing may be there or not, so they decide nothing.
        let is_start = entry.start < entry.end || entry.kind.is_node();
        let start = if index == 0 { 0 } else { overlay.pass(entry.span().start, is_start) };
        let after = index + 1 + entry.size as usize;
        if index > 0 && overlay.is_clear(entry.span()) {
            let shift = Entry::new(entry.kind, start..start, 0).start.wrapping_sub(entry.start);
            overlay.entries.extend(mended[index..after].iter().map(|entry| entry.moved(shift)));
            index = after;
        } else {
            open.push((overlay.entries.len(), entry.span().end, after));
            overlay.entries.push(Entry { tag: entry.tag, ..Entry::new(entry.kind, start..start, 0) });
            index += 1;
        }
        while let Some((node, end, _)) = open.pop_if(|(_, _, after)| *after <= index) {
            let end = overlay.pass(if node == 0 { usize::MAX } else { end }, false);
            let Entry { kind, start, tag, .. } = overlay.entries[node];
            let span = start as usize..end.max(start as usize);
            overlay.entries[node] = Entry { tag, ..Entry::new(kind, span, overlay.entries.len() - node - 1) };
        }
    }
    let missing = overlay.entries.iter().enumerate().filter(|(_, entry)| entry.kind == Kind::MISSING);
    let missing = missing.map(|(index, _)| index).zip(shifts.iter().filter(|shift| !shift.tokens.is_empty())).collect();
    (overlay.entries, missing)
}

impl Overlay<'_> {
    /// Whether no edit touches that `span` of the mended text, whose start has been passed.
    fn is_clear(&self, span: Range<usize>) -> bool {
        let (before, after) = self.shifts.split_at(self.marked);
        before.last().is_none_or(|last| last.mended.end <= span.start)
            && after.first().is_none_or(|next| span.end < next.mended.start)
    }

    /// Marks the edits before a position of the mended text, and gives that position in the input.
    ///
    /// What is deleted at the very place lies before an entry that `is_start`, and after one that ends. What is replaced
    /// lies where its replacement does.
    fn pass(&mut self, at: usize, is_start: bool) -> usize {
        let is_before = |shift: &&Shift| {
            if shift.tokens.is_empty() {
                shift.mended.start < at.saturating_add(is_start.into())
            } else {
                shift.tokens.start < at
            }
        };
        while let Some(Shift { original, tokens, .. }) = self.shifts.get(self.marked).filter(is_before) {
            self.entries.extend((!original.is_empty()).then(|| Entry::new(Kind::SKIPPED, original.clone(), 0)));
            self.entries.extend((!tokens.is_empty()).then(|| Entry::new(Kind::MISSING, original.end..original.end, 0)));
            self.marked += 1;
        }
        let moved = self.shifts[..self.marked].last().map_or(at, |shift| shift.after(at));
        // A position in the blanks that an edit starts with is that of the edit.
        self.shifts.get(self.marked).map_or(moved, |next| moved.min(next.original.start))
    }
}
