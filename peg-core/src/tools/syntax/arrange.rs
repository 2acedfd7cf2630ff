//! From an event log, where an entry follows those inside it, to the order and the shape of a tree.
//!
//! The event log is read from its end, and the tree is written from its end into the same array. An entry is written only
//! after it has been read, so the writing never overtakes the reading.

use alloc::vec::Vec;
use core::ops::Range;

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
    roles: u8,
    /// It is an operand without an operator of its own, so only what is inside it is kept.
    is_dropped: bool,
    /// It is a table, and has been found to be the use of an operator.
    has_operator: bool,
}

/// No entry starts here.
const NOWHERE: u32 = u32::MAX;

struct Arranger<'a> {
    entries: Vec<Entry>,
    kinds: &'a Kinds,
    /// Where the tree starts so far.
    written: usize,
    /// Nothing that is still to be read ends after this. Only blanks that were given back say otherwise.
    limit: u32,
    /// The input is known to be parted here, so that empty blanks add nothing.
    parted: u32,
}

/// The last of the `entries` is the root, and holds all the others.
pub(super) fn arrange(entries: Vec<Entry>, kinds: &Kinds, keeps_items: bool) -> Vec<Entry> {
    let count = entries.len();
    let mut arranger = Arranger { entries, kinds, written: count, limit: u32::MAX, parted: NOWHERE };
    let mut open: Vec<Open> = Vec::new();
    // That of the innermost open entry.
    let mut first = 0;
    let mut follows_operator = false;
    for index in (0..count).rev() {
        let mut entry = arranger.entries[index];
        entry.end = entry.end.min(arranger.limit);
        entry.start = entry.start.min(entry.end);
        let (roles, is_operand) = (kinds.roles(entry.kind), follows_operator);
        follows_operator = entry.kind == Kind::OPERATOR || (is_operand && entry.kind == Kind::GROUP);
        if matches!(entry.kind, Kind::OPERATOR | Kind::POSTFIX) {
            arranger.apply_operator(entry.end, &mut open);
        } else if entry.size > 0 || is_operand || entry.kind == Kind::GROUP || roles & Rule::HIDDEN != 0 {
            let is_dropped = is_operand && roles & Rule::TABLE != 0;
            if entry.kind == Kind::ITEM && !keeps_items {
                continue;
            } else if entry.kind == Kind::ITEM {
                arranger.parted = NOWHERE;
            } else if !(is_dropped || entry.kind == Kind::GROUP || roles & (Rule::HIDDEN | Rule::COLLAPSE) != 0) {
                arranger.parted = entry.end;
            }
            (arranger.limit, first) = (entry.end, index.saturating_sub(entry.size as usize));
            open.push(Open { entry, first, written: arranger.written, roles, is_dropped, has_operator: false });
        } else if entry.kind != Kind::BLANK || entry.start < entry.end || arranger.parted != entry.start {
            arranger.write(entry);
        }
        while first >= index
            && let Some((done, outer)) = open.split_last()
        {
            arranger.close(done, outer.is_empty());
            first = outer.last().map_or(0, |outer| outer.first);
            open.pop();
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
        if entry.kind != Kind::GROUP {
            self.parted = if entry.kind.is_transparent() { NOWHERE } else { entry.start };
        }
    }

    /// Makes a node of all that the innermost `open` table has read up to `end`.
    #[inline(never)]
    fn apply_operator(&mut self, end: u32, open: &mut Vec<Open>) {
        match open.last_mut().filter(|table| table.roles & Rule::TABLE != 0) {
            // The last operator is the table's own node.
            Some(table) if !table.has_operator => (table.is_dropped, table.has_operator) = (false, true),
            Some(&mut table) => {
                let tag = self.kinds.left_operand(table.entry.kind);
                open.push(Open { entry: Entry { end, tag, ..table.entry }, written: self.written, ..table });
            }
            None => {}
        }
        self.limit = end;
    }

    #[inline(always)]
    #[expect(clippy::cast_possible_truncation, reason = "an event log has no more entries than fit")]
    fn close(&mut self, open: &Open, is_root: bool) {
        let has_blanks = || self.entries.get(self.written).is_some_and(|first| first.kind == Kind::BLANK);
        if open.is_dropped
            || open.entry.kind == Kind::GROUP
            || open.roles & (Rule::COLLAPSE | Rule::HIDDEN | Rule::TOKEN) != 0
            || (open.roles & Rule::SPACED != 0 && has_blanks())
        {
            self.shape(open, is_root);
        } else {
            self.write(Entry { size: (open.written - self.written) as u32, ..open.entry });
        }
    }

    /// Closes an entry that may not be written as it is.
    #[inline(never)]
    #[expect(clippy::cast_possible_truncation, reason = "an event log has no more entries than fit")]
    fn shape(&mut self, &Open { mut entry, written, roles, is_dropped, .. }: &Open, is_root: bool) {
        let is = |role: u8| roles & role != 0;
        let inner = self.written..written;
        let may_collapse = !is_root && (is_dropped || is(Rule::COLLAPSE));
        if let Some(child) = may_collapse.then(|| self.only_child(inner.clone(), entry.span())).flatten() {
            self.clear_fields(inner);
            self.entries[child].tag = entry.tag;
            return;
        }
        if is_dropped {
            self.clear_fields(inner.clone());
        }
        if is_dropped || (is(Rule::HIDDEN) && !is_root) {
            entry.kind = Kind::GROUP;
        }
        if entry.kind == Kind::GROUP && (entry.tag == 0 || inner.is_empty()) {
            return;
        }
        self.write(Entry { size: inner.len() as u32, ..entry });
        let is_spaced = !is_root && (is(Rule::SPACED) || entry.kind == Kind::GROUP);
        let at = if is_spaced { self.start_at_first_token() } else { self.written };
        let size = self.entries[at].size as usize;
        if is(Rule::TOKEN) && entry.kind != Kind::GROUP {
            self.entries[at].size = 0;
            self.remove(at + 1..at + 1 + size);
        } else if entry.kind == Kind::GROUP && size == 0 {
            self.remove(at..at + 1);
        }
    }

    /// Moves the blanks that the first entry starts with before it, and gives its new place.
    #[inline(always)]
    fn start_at_first_token(&mut self) -> usize {
        let mut at = self.written;
        while self.entries[at].size > 0 && self.entries[at + 1].kind == Kind::BLANK {
            let (node, blanks) = (self.entries[at], self.entries[at + 1]);
            if blanks.start != node.start {
                break;
            }
            let after = at + 1 + blanks.size as usize;
            self.entries.copy_within(at + 1..=after, at);
            self.entries[after] = Entry { start: blanks.end, size: node.size - 1 - blanks.size, ..node };
            at = after;
        }
        at
    }

    fn remove(&mut self, range: Range<usize>) {
        self.entries.copy_within(self.written..range.start, self.written + range.len());
        self.written += range.len();
    }

    /// The place of the one node among the `inner` entries, if it and blanks are all of `span`.
    fn only_child(&self, mut inner: Range<usize>, mut span: Range<usize>) -> Option<usize> {
        let mut child = None;
        while let Some(index) = inner.next() {
            let entry = self.entries[index];
            if entry.kind == Kind::GROUP {
                continue;
            }
            // An item has text, and so has what comes before it.
            let is_blank = self.kinds.is_blank(entry.kind);
            if entry.span().start != span.start || !(is_blank || (entry.kind.is_node() && child.is_none())) {
                return None;
            }
            child = child.or((!is_blank).then_some(index));
            (inner.start, span.start) = (inner.start + entry.size as usize, entry.span().end);
        }
        child.filter(|_| span.is_empty())
    }

    /// Takes the outermost of the `inner` entries out of their fields.
    fn clear_fields(&mut self, mut inner: Range<usize>) {
        while let Some(index) = inner.next() {
            let entry = &mut self.entries[index];
            if entry.kind == Kind::GROUP || entry.kind.is_node() {
                entry.tag = 0;
            }
            inner.start += if entry.kind == Kind::GROUP { 0 } else { entry.size as usize };
        }
    }
}
