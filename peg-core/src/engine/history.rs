//! What a run may take over from the tree of an earlier text.
//!
//! An *item* is some iterations of a loop that leave the state as they found it. It matches again, and makes the same
//! entries, wherever the same loop meets the same text in the same state. That text goes on as far as the parser had looked.

use alloc::collections::BTreeMap;
use alloc::sync::Arc;
use alloc::vec::Vec;
use core::ops::Range;

use super::entry::{Entry, Kind};
use super::interner::Interner;
use super::key::Key;

/// Which environment an item depends on.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum EnvState {
    /// None: it has not looked.
    Any,
    /// The one that every run starts with.
    Initial,
    Interned(usize),
}

/// All that an item depends on, besides its text.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Circumstances {
    /// Its loop, with the arguments and the bindings that decide there.
    pub(super) key: Key,
    pub(super) env: EnvState,
    /// It goes so many levels deeper, at most.
    pub(super) height: u64,
    /// It depends on so many bytes after it, at most.
    pub(super) lookahead: usize,
    /// A test may have read an offset in it, so it cannot be moved.
    pub(super) is_fixed: bool,
}

/// What the numbers in a tree's items stand for.
#[derive(Clone, Default)]
pub(crate) struct Legend {
    circumstances: Vec<Circumstances>,
    tags: BTreeMap<Circumstances, u16>,
    pub(crate) envs: Interner,
    /// The arguments and bindings in the keys of loops.
    pub(crate) values: Interner,
    /// Spoils the keys that hold for one run only.
    pub(super) generation: u64,
}

impl Legend {
    pub(super) fn tag(&mut self, circumstances: Circumstances) -> Option<u16> {
        let next = self.circumstances.len().try_into().ok()?;
        let tag = *self.tags.entry(circumstances).or_insert(next);
        self.circumstances.extend((tag == next).then_some(circumstances));
        Some(tag)
    }

    /// A copy in which the keys that held for one run only mean nothing.
    pub(crate) fn for_later_run(&self) -> Self {
        Self { generation: self.generation + 1, ..self.clone() }
    }

    /// Whether later runs do better to start without it.
    pub(crate) fn is_worn_out(&self) -> bool {
        self.envs.has_overflowed || self.circumstances.len() > usize::from(u16::MAX / 2)
    }
}

/// A part of the text that the earlier one has too. If both end with it, it has no end.
#[derive(Clone)]
pub(crate) struct Common {
    pub(crate) span: Range<usize>,
    /// Where it starts in the earlier text.
    pub(crate) earlier: usize,
}

impl Common {
    /// The two texts are the same.
    pub(crate) const ALL: Self = Self { span: 0..usize::MAX, earlier: 0 };

    /// Takes a `part` out of `all`, which are in order. Even an empty one parts the text before it from that after it.
    pub(crate) fn exclude(all: &mut Vec<Self>, part: &Range<usize>) {
        let touched =
            all.partition_point(|it| it.span.end <= part.start)..all.partition_point(|it| it.span.start < part.end);
        let Some(removed) = all.get(touched.clone()) else { return };
        let before = removed.first().map(|first| Self { span: first.span.start..part.start, ..*first });
        let after = removed.last().map(|Self { span, earlier }| Self {
            span: part.end..span.end,
            earlier: earlier.saturating_add(part.end - span.start),
        });
        all.splice(touched, before.into_iter().chain(after).filter(|left| !left.span.is_empty()));
    }
}

/// Items in a row that a run has passed over.
#[derive(Clone)]
pub(crate) struct Skip {
    pub(crate) span: Range<usize>,
    /// The end of the text that they depend on.
    pub(crate) looked: usize,
    /// Where they are in the earlier tree.
    pub(crate) entries: Range<usize>,
    pub(super) height: u64,
    pub(super) reads_env: bool,
    pub(super) is_fixed: bool,
}

/// An earlier tree, and how the text of this run relates to its text.
#[derive(Clone, Default)]
pub(crate) struct History {
    pub(crate) tree: Option<Arc<dyn AsRef<[Entry]> + Send + Sync>>,
    /// In order.
    pub(crate) common: Vec<Common>,
    /// Up to here, an offset in the text is the same as in the input that it was made from.
    pub(crate) unshifted: usize,
    pub(crate) legend: Legend,
    pub(crate) skips: Vec<Skip>,
}

impl History {
    /// That of a run from nothing.
    pub(crate) fn new(unshifted: usize) -> Self {
        Self { unshifted, ..Self::default() }
    }

    /// The items from `at` on that `fit`.
    pub(super) fn find(&self, at: usize, fit: impl Fn(&Circumstances) -> bool) -> Option<Skip> {
        let entries: &[Entry] = self.tree.as_deref().filter(|_| self.skips.len() <= u16::MAX.into())?.as_ref();
        let Common { span, earlier } = self.common[..self.common.partition_point(|it| it.span.start <= at)].last()?;
        let start = earlier + (at - span.start);
        let usable = |index: usize, start: usize| {
            let item = entries.get(index).filter(|item| item.kind == Kind::ITEM && item.span().start == start)?;
            let circumstances = &self.legend.circumstances[usize::from(item.tag)];
            let end = item.span().end - earlier + span.start;
            let may_move = !circumstances.is_fixed || (span.start, *earlier) == (0, 0);
            (end.saturating_add(circumstances.lookahead) <= span.end && may_move && fit(circumstances)).then_some((
                item,
                circumstances,
                end,
            ))
        };
        let first = (entries.partition_point(|entry| entry.span().start < start)..entries.len())
            .take_while(|index| entries[*index].span().start == start)
            .find(|index| usable(*index, start).is_some())?;
        let mut skip =
            Skip { span: at..at, looked: at, entries: first..first, height: 0, reads_env: false, is_fixed: false };
        while let Some((item, circumstances, end)) = usable(skip.entries.end, start + skip.span.len()) {
            (skip.span.end, skip.looked) = (end, skip.looked.max(end + circumstances.lookahead));
            skip.entries.end += 1 + item.size as usize;
            skip.height = skip.height.max(circumstances.height);
            skip.reads_env |= circumstances.env != EnvState::Any;
            skip.is_fixed |= circumstances.is_fixed;
        }
        Some(skip)
    }
}
