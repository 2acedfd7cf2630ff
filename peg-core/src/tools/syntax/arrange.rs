//! From an event log, where an entry follows those inside it, to the order of a tree.
//!
//! The event log is read from its end, and the tree is written from its end into the same array. An entry is written only
//! after it has been read, so the writing never overtakes the reading.

use alloc::vec::Vec;

use crate::engine::entry::{Entry, Kind, Kinds};
use crate::engine::rules::Rule;

/// An entry that has been read, and that is written after those inside it.
#[derive(Clone, Copy)]
struct Open {
    entry: Entry,
    /// The first entry in the event log that lies inside it.
    first: usize,
    /// Where the tree started when it was opened.
    written: usize,
    /// It is an operand without an operator of its own, so only what is inside it is kept.
    is_dropped: bool,
    /// It is a table, and has been found to be the use of an operator.
    has_operator: bool,
}

struct Arranger<'a> {
    entries: Vec<Entry>,
    kinds: &'a Kinds,
    /// Where the tree starts so far.
    written: usize,
    /// Nothing that is still to be read ends after this. Only blanks that were given back say otherwise.
    limit: u32,
}

/// The last of the `entries` is the root, and holds all the others.
pub(super) fn arrange(entries: Vec<Entry>, kinds: &Kinds) -> Vec<Entry> {
    let count = entries.len();
    let mut arranger = Arranger { entries, kinds, written: count, limit: u32::MAX };
    let mut open: Vec<Open> = Vec::new();
    let mut follows_operator = false;
    for index in (0..count).rev() {
        let mut entry = arranger.entries[index];
        entry.end = entry.end.min(arranger.limit);
        entry.start = entry.start.min(entry.end);
        let first = index.saturating_sub(entry.size as usize);
        let written = arranger.written;
        let is_operand = core::mem::replace(&mut follows_operator, entry.kind == Kind::OPERATOR);
        if matches!(entry.kind, Kind::OPERATOR | Kind::POSTFIX) {
            match open.last_mut().filter(|table| kinds.is(table.entry.kind, Rule::TABLE)) {
                // The last operator is the table's own node.
                Some(table) if !table.has_operator => (table.is_dropped, table.has_operator) = (false, true),
                Some(&mut table) => {
                    open.push(Open { entry: Entry { end: entry.end, ..table.entry }, written, ..table });
                }
                None => {}
            }
            arranger.limit = entry.end;
        } else if entry.size > 0 || is_operand {
            arranger.limit = entry.end;
            open.push(Open {
                entry,
                first,
                written,
                is_dropped: is_operand && kinds.is(entry.kind, Rule::TABLE),
                has_operator: false,
            });
        } else if entry.kind != Kind::BLANK || entry.start < entry.end || entry.start < arranger.limit {
            arranger.write(entry);
        }
        while let Some(done) = open.pop_if(|last| last.first >= index) {
            arranger.close(done, open.is_empty());
        }
    }
    arranger.entries.drain(..arranger.written);
    arranger.entries
}

impl Arranger<'_> {
    #[inline(always)]
    fn write(&mut self, entry: Entry) {
        self.written -= 1;
        (self.entries[self.written], self.limit) = (entry, entry.start);
    }

    #[inline(always)]
    #[expect(clippy::cast_possible_truncation, reason = "an event log has no more entries than fit")]
    fn close(&mut self, Open { entry, written, is_dropped, .. }: Open, is_root: bool) {
        if is_dropped {
            return;
        }
        self.write(Entry { size: (written - self.written) as u32, ..entry });
        let mut at = self.written;
        while self.entries[at].size > 0 && self.entries[at + 1].kind == Kind::BLANK && !is_root {
            let (node, blanks) = (self.entries[at], self.entries[at + 1]);
            if blanks.start != node.start || !self.kinds.is(node.kind, Rule::SPACED) {
                break;
            }
            // A spaced rule starts with its first token.
            let after = at + 1 + blanks.size as usize;
            self.entries.copy_within(at + 1..=after, at);
            self.entries[after] = Entry { start: blanks.end, size: node.size - 1 - blanks.size, ..node };
            at = after;
        }
    }
}
