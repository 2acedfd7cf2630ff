//! What a recording run writes down: nodes for a syntax tree, or how far it got and by which way.
//!
//! An entry is written when it ends, and backtracking cuts the event log short. The memo table moves the entries of a run
//! aside and leaves one in their place, so that replaying the run takes constant time.

use alloc::vec::Vec;
use core::ops::Range;

use super::entry::{Entry, Kind, Kinds, LONGEST_INPUT};
use super::wants::Wants;

/// What is written.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum Detail {
    /// Only how far the run gets.
    #[default]
    Reach,
    /// Also iterations and comments.
    Loops,
    /// The calls of rules.
    Nodes,
    /// What could follow the end of the input.
    Wants,
}

/// A point that the event log can be rewound to.
#[derive(Clone, Copy)]
pub struct Mark {
    length: usize,
    hidden: usize,
}

impl Mark {
    /// That of an empty event log.
    pub(crate) const START: Self = Self { length: 0, hidden: 0 };

    /// How many entries lie before it, with those that are shared.
    #[inline(always)]
    fn count(self) -> usize {
        self.length.saturating_add(self.hidden)
    }
}

/// The reach while nothing counts towards it.
pub(crate) const NOT_COUNTING: usize = usize::MAX;
/// As [`EventLog::kept`], says that the event log has not been rewound since it got farthest.
const ALL: usize = usize::MAX;

/// What the last long blanks have written.
#[derive(Default)]
struct Blanks {
    /// Where they start, and what has read them.
    reading: (usize, u64),
    entries: Vec<Entry>,
    hidden: usize,
}

#[derive(Default)]
pub(crate) struct EventLog {
    pub(crate) detail: Detail,
    /// A `recover` that would log an error fails instead.
    pub(crate) is_strict: bool,
    /// One has done so.
    pub(crate) has_refused_recovery: bool,
    /// The farthest end of anything that has matched.
    pub(crate) reach: usize,
    pub(crate) kinds: Kinds,
    pub(crate) wants: Wants,
    entries: Vec<Entry>,
    /// How many more entries there are than `entries` holds.
    hidden: usize,
    shared: Vec<Entry>,
    /// The way to `reach` is so many first entries, and then `lost` from its end.
    kept: usize,
    lost: Vec<Entry>,
    blanks: Blanks,
}

impl EventLog {
    /// Prepares for a run over `length` items.
    pub(crate) fn reset(&mut self, detail: Detail, length: usize) {
        (self.detail, self.has_refused_recovery, self.reach, self.hidden, self.kept) = (detail, false, 0, 0, 0);
        self.entries.clear();
        self.shared.clear();
        self.lost.clear();
        self.wants.reset(length);
    }

    #[inline(always)]
    pub(crate) fn mark(&self) -> Mark {
        Mark { length: self.entries.len(), hidden: self.hidden }
    }

    /// Notes that the input up to `end` has matched.
    #[inline(always)]
    pub(crate) fn advance(&mut self, end: usize) {
        if end > self.reach {
            (self.reach, self.kept) = (end, ALL);
        }
    }

    /// Writes an entry that holds those since `mark`.
    #[inline(always)]
    pub(crate) fn write(&mut self, kind: Kind, span: Range<usize>, mark: Mark) {
        self.entries.push(Entry::new(kind, span, self.mark().count() - mark.count()));
    }

    /// Whether the last entry parts the input at `at`, and has been there since `mark`.
    #[inline(always)]
    pub(super) fn ends_at(&self, at: usize, mark: Mark) -> bool {
        self.entries.len() == mark.length
            && self.entries.last().is_some_and(|last| last.end as usize == at && last.kind != Kind::SHARED)
    }

    #[inline(always)]
    pub(crate) fn rewind(&mut self, mark: Mark) {
        if self.entries.len() > mark.length {
            self.preserve(mark.length);
            self.entries.truncate(mark.length);
            self.hidden = mark.hidden;
        }
    }

    /// Takes out the entries between two marks.
    pub(crate) fn erase(&mut self, from: Mark, to: Mark) {
        self.preserve(from.length);
        self.entries.drain(from.length..to.length);
        self.hidden -= to.hidden - from.hidden;
    }

    /// Saves the way to the reach, before the entries from `length` on change.
    #[inline(always)]
    fn preserve(&mut self, length: usize) {
        if length < self.kept {
            self.save(length);
        }
    }

    #[inline(never)]
    fn save(&mut self, length: usize) {
        if self.kept == ALL {
            self.lost.clear();
        }
        self.lost.extend(self.entries[length..self.kept.min(self.entries.len())].iter().rev());
        self.kept = length;
    }

    /// Gives one entry that stands for those since `mark`, if there are any, and leaves it in their place.
    pub(super) fn share(&mut self, mark: Mark) -> Option<Entry> {
        let (first, count) = (self.shared.len(), self.mark().count() - mark.count());
        if count == 0 {
            return None;
        }
        self.shared.extend_from_slice(&self.entries[mark.length..]);
        self.rewind(mark);
        let entry = Entry::new(Kind::SHARED, first..self.shared.len(), count.min(u32::MAX as usize));
        self.replay(entry);
        Some(entry)
    }

    /// Writes what [`Self::share`] has given.
    pub(super) fn replay(&mut self, entry: Entry) {
        self.entries.push(entry);
        self.hidden = self.hidden.saturating_add(entry.size as usize - 1);
    }

    /// Keeps the entries since `mark`, for [`Self::repeat_blanks`].
    pub(crate) fn remember_blanks(&mut self, reading: (usize, u64), mark: Mark) {
        self.blanks.entries.clear();
        self.blanks.entries.extend_from_slice(&self.entries[mark.length..]);
        (self.blanks.reading, self.blanks.hidden) = (reading, self.hidden - mark.hidden);
    }

    /// Writes them again, if they are those of that reading, and gives whether they are.
    pub(crate) fn repeat_blanks(&mut self, reading: (usize, u64)) -> bool {
        if reading == self.blanks.reading {
            self.entries.extend_from_slice(&self.blanks.entries);
            self.hidden = self.hidden.saturating_add(self.blanks.hidden);
        }
        reading == self.blanks.reading
    }

    /// The entries of a run that has matched, unless there are too many.
    pub(crate) fn finish(&mut self) -> Option<Vec<Entry>> {
        let entries = core::mem::take(&mut self.entries);
        self.unshared(entries)
    }

    /// The entries on the way to the reach, likewise.
    pub(crate) fn finish_at_reach(&mut self) -> Option<Vec<Entry>> {
        if self.kept != ALL {
            self.entries.truncate(self.kept);
            self.entries.extend(self.lost.drain(..).rev());
        }
        self.finish()
    }

    fn unshared(&self, entries: Vec<Entry>) -> Option<Vec<Entry>> {
        if self.shared.is_empty() {
            return Some(entries).filter(|entries| entries.len() <= LONGEST_INPUT);
        }
        let weight = |entry: &Entry| if entry.kind == Kind::SHARED { entry.size as usize } else { 1 };
        let count: usize = entries.iter().map(weight).fold(0, usize::saturating_add);
        let mut all: Vec<Entry> = Vec::new();
        if count.max(self.shared.len()) > LONGEST_INPUT || all.try_reserve_exact(count).is_err() {
            return None;
        }
        let mut pending = Vec::from([entries.as_slice()]);
        while let Some(mut rest) = pending.pop() {
            while let Some(entry) = rest.split_off_first() {
                if entry.kind == Kind::SHARED {
                    pending.push(core::mem::replace(&mut rest, &self.shared[entry.span()]));
                } else {
                    all.push(*entry);
                }
            }
        }
        Some(all)
    }
}
