//! What a recording run writes down: nodes for a syntax tree, or how far it got and by which way.
//!
//! An entry is written when it ends, and backtracking cuts the event log short. The memo table moves the entries of a run
//! aside and leaves one in their place, so that replaying the run takes constant time.

use alloc::vec::Vec;
use core::ops::Range;

use super::entry::{Entry, Kind, Kinds, LONGEST_INPUT};
use super::history::{EnvState, History};
use super::rules::Rule;
use super::wants::Wants;

/// What is written.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum Detail {
    /// Only how far the run gets. That goes for the inside of a token too.
    #[default]
    Reach,
    /// Also iterations and blanks.
    Loops,
    /// The calls of rules.
    Nodes,
    /// What could follow the end of the input.
    Wants,
}

/// A point that the event log can be rewound to.
#[derive(Clone, Copy)]
pub struct Mark(usize);

impl Mark {
    /// That of an empty event log.
    pub(crate) const START: Self = Self(0);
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
}

/// What `recover` does.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum Recovery {
    /// Where it would log an error, it fails.
    #[default]
    Refused,
    /// It logs an error without words.
    Unexplained,
    Explained,
}

/// When an iteration that leaves an equal environment counts as having left it alone.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum Comparing {
    Never,
    /// Unless a clone of it may take more than constant time.
    IfCheap,
    #[default]
    Always,
}

/// No parser looks further than this beyond the end of what has matched, unless it says so with [`EventLog::look`].
pub(crate) const MARGIN: usize = 8;

#[derive(Default)]
pub(crate) struct EventLog {
    pub(crate) detail: Detail,
    pub(crate) recovery: Recovery,
    /// Items are taken over from `history`, and with the nodes they are written.
    pub(crate) has_items: bool,
    pub(crate) comparing: Comparing,
    /// The texts that count as accepted where Rust code refuses them, unless their values are needed.
    pub(crate) waived: Vec<Range<usize>>,
    pub(crate) history: History,
    pub(crate) kinds: Kinds,

    /// The farthest end of anything that has matched, outside `!e`.
    pub(crate) reach: usize,
    /// The same anywhere.
    pub(crate) seen: usize,
    /// The fewest levels that any call has been short of the limit on depth.
    pub(super) depth_left: u64,
    /// The last text that Rust code has refused.
    pub(crate) refusal: Option<Range<usize>>,
    /// What `recover` has skipped or would have, on any way.
    pub(crate) recovered: Vec<Range<usize>>,
    /// The blanks that any attempt has read, in order.
    pub(crate) gaps: Vec<Range<usize>>,
    pub(crate) wants: Wants,
    /// The iterations that were running when it got to that reach, the innermost first. One that failed has no end.
    running: (usize, Vec<Range<usize>>),
    /// The farthest position whose offset a test may have read.
    pub(crate) last_offset: Option<usize>,
    /// A version of the environment, and what `history` knows it as.
    pub(super) env: Option<(u64, Option<EnvState>)>,
    pub(super) length: usize,

    entries: Vec<Entry>,
    /// Each stretch follows an entry whose size is that of the stretch, with all that it shares in turn.
    shared: Vec<Entry>,
    /// The way to `reach` is so many first entries, and then `lost` from its end.
    kept: usize,
    lost: Vec<Entry>,
    blanks: Blanks,
}

impl EventLog {
    /// Prepares for a run over `length` items.
    pub(crate) fn reset(&mut self, detail: Detail, length: usize) {
        (self.detail, self.length, self.reach, self.seen, self.kept) = (detail, length, 0, 0, 0);
        (self.refusal, self.last_offset, self.env, self.running.0) = (None, None, None, 0);
        self.depth_left = u64::MAX;
        self.entries.clear();
        self.shared.clear();
        self.lost.clear();
        self.recovered.clear();
        self.gaps.clear();
        self.history.skips.clear();
        self.wants.reset(length);
    }

    #[inline(always)]
    pub(crate) fn mark(&self) -> Mark {
        Mark(self.entries.len())
    }

    /// Notes that the input up to `end` has matched.
    #[inline(always)]
    pub(crate) fn advance(&mut self, end: usize) {
        self.look(end);
        if end > self.reach {
            self.reach = end;
            // A tree keeps the nodes that go on to end there, and a repair wants the iterations that had ended.
            self.kept = if self.detail == Detail::Loops { self.entries.len() } else { ALL };
            self.lost.clear();
        }
    }

    /// Notes that an outcome may depend on the input up to `end`.
    #[inline(always)]
    pub(crate) fn look(&mut self, end: usize) {
        self.seen = self.seen.max(end);
    }

    /// Notes the `span` of an iteration, if the run got to its reach during that, and so beyond the `earlier` one.
    pub(super) fn leave(&mut self, earlier: usize, span: Range<usize>) {
        if earlier < self.reach && self.reach != NOT_COUNTING {
            if core::mem::replace(&mut self.running.0, self.reach) != self.reach {
                self.running.1.clear();
            }
            self.running.1.push(span);
        }
    }

    /// The iterations that were running at the reach, the innermost first. One that has failed has no end.
    pub(crate) fn running(&self) -> &[Range<usize>] {
        if self.running.0 == self.reach && self.reach > 0 { &self.running.1 } else { &[] }
    }

    pub(super) fn note_gap(&mut self, span: Range<usize>) {
        if self.gaps.last().is_none_or(|last| last.end <= span.end) {
            let mut start = span.start;
            while let Some(last) = self.gaps.pop_if(|last| last.end >= start) {
                start = start.min(last.start);
            }
            self.gaps.push(start..span.end);
        }
    }

    /// Writes an entry that holds those since `mark`.
    #[inline(always)]
    pub(crate) fn write(&mut self, kind: Kind, span: Range<usize>, mark: Mark) {
        self.entries.push(Entry::new(kind, span, self.entries.len() - mark.0));
    }

    #[inline(always)]
    pub(super) fn tag_last(&mut self, tag: u16) {
        if let Some(last) = self.entries.last_mut() {
            last.tag = tag;
        }
    }

    /// Whether the last entry parts the input at `at`.
    #[inline(always)]
    pub(super) fn ends_at(&self, at: usize) -> bool {
        let parts = |kind: Kind| kind == Kind::BLANK || (kind.is_node() && !self.kinds.is(kind, Rule::TABLE));
        self.entries.last().is_some_and(|last| last.end as usize == at && parts(last.kind))
    }

    /// Takes out the empty blanks that the entries since `mark` end with, if they lie at `at`.
    #[inline(always)]
    pub(super) fn trim(&mut self, mark: Mark, at: usize) {
        if self.has_written(mark) && self.kept != self.entries.len() {
            self.entries.pop_if(|last| last.kind == Kind::BLANK && last.start as usize == at && last.size == 0);
        }
    }

    pub(super) fn ends_with_operator(&self) -> bool {
        self.entries.last().is_some_and(|last| matches!(last.kind, Kind::OPERATOR | Kind::POSTFIX))
    }

    #[inline(always)]
    pub(crate) fn has_written(&self, mark: Mark) -> bool {
        self.entries.len() > mark.0
    }

    /// The one node since `mark`, if at most one stretch of blanks comes before it, and where the two start.
    #[inline(always)]
    pub(super) fn only_node(&mut self, mark: Mark) -> Option<(&mut Entry, usize)> {
        let (node, earlier) = self.entries[mark.0..].split_last_mut()?;
        let start = match &earlier[..earlier.len().checked_sub(node.size as usize)?] {
            [] => node.start,
            [inner @ .., blanks] if (blanks.kind, blanks.end) == (Kind::BLANK, node.start) => {
                Some(blanks.start).filter(|_| inner.len() == blanks.size as usize)?
            }
            _ => return None,
        };
        node.kind.is_node().then_some((node, start as usize))
    }

    /// Whether the entries since `mark` show that `span` has more than blanks.
    pub(super) fn has_text(&self, mut span: Range<usize>, mark: Mark) -> bool {
        let mut rest = &self.entries[mark.0..];
        while let Some(entry) = rest.split_off_last() {
            if entry.kind == Kind::SHARED {
                return false;
            } else if entry.kind != Kind::GROUP {
                if entry.span().end < span.end || !self.kinds.is_blank(entry.kind) {
                    return entry.span().end < span.end || entry.start < entry.end;
                }
                (span.end, rest) = (entry.span().start, &rest[..rest.len() - entry.size as usize]);
            }
        }
        !span.is_empty()
    }

    #[inline(always)]
    pub(crate) fn rewind(&mut self, mark: Mark) {
        if self.entries.len() > mark.0 {
            self.preserve(mark.0);
            self.entries.truncate(mark.0);
        }
    }

    /// Takes out the entries between two marks.
    pub(crate) fn erase(&mut self, from: Mark, to: Mark) {
        self.preserve(from.0);
        self.entries.drain(from.0..to.0);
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
        self.lost.extend(self.entries[length..self.kept.min(self.entries.len())].iter().rev());
        self.kept = length;
    }

    /// Gives one entry that stands for those since `mark`, if there are any, and leaves it in their place.
    pub(super) fn share(&mut self, mark: Mark) -> Option<Entry> {
        let own = Some(&self.entries[mark.0..]).filter(|own| !own.is_empty())?;
        let (first, count) = (self.shared.len() + 1, self.count(own).min(u32::MAX as usize));
        self.shared.push(Entry::new(Kind::SHARED, 0..0, count));
        self.shared.extend_from_slice(own);
        self.rewind(mark);
        let entry = Entry::new(Kind::SHARED, first..self.shared.len(), 0);
        self.replay(entry);
        Some(entry)
    }

    /// Writes what [`Self::share`] has given.
    pub(super) fn replay(&mut self, entry: Entry) {
        self.entries.push(entry);
    }

    /// How many entries those stand for.
    fn count(&self, entries: &[Entry]) -> usize {
        let weight = |it: &Entry| if it.kind == Kind::SHARED { self.shared[it.span().start - 1].size } else { 1 };
        entries.iter().map(|entry| weight(entry) as usize).fold(0, usize::saturating_add)
    }

    /// Keeps the entries since `mark`, for [`Self::repeat_blanks`].
    pub(crate) fn remember_blanks(&mut self, reading: (usize, u64), mark: Mark) {
        self.blanks.entries.clear();
        self.blanks.entries.extend_from_slice(&self.entries[mark.0..]);
        self.blanks.reading = reading;
    }

    /// Writes them again, if they are those of that reading, and gives whether they are.
    pub(crate) fn repeat_blanks(&mut self, reading: (usize, u64)) -> bool {
        if reading == self.blanks.reading {
            self.entries.extend_from_slice(&self.blanks.entries);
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
        let count = self.count(&entries);
        let mut all: Vec<Entry> = Vec::new();
        if count.max(self.shared.len()) > LONGEST_INPUT || all.try_reserve_exact(count).is_err() {
            return None;
        }
        // Where each entry of the stretches that are open starts in `all`, which gives the sizes of those around it.
        let mut starts: Vec<usize> = Vec::new();
        let mut pending = Vec::from([(entries.as_slice(), 0)]);
        while let Some((mut rest, mut known)) = pending.pop() {
            starts.truncate(known);
            while let Some(entry) = rest.split_off_first() {
                starts.push(all.len());
                known += 1;
                if entry.kind == Kind::SHARED {
                    pending.push((core::mem::replace(&mut rest, &self.shared[entry.span()]), known));
                } else {
                    let size = all.len() - starts[known - 1 - entry.size as usize];
                    all.push(Entry { tag: entry.tag, ..Entry::new(entry.kind, entry.span(), size) });
                }
            }
        }
        Some(all)
    }
}
