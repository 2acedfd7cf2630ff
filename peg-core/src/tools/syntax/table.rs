//! A tree as one array, with each entry before those inside it.

use alloc::vec::Vec;
use core::ops::Range;

use crate::engine::entry::{Entry, Kind, Kinds};
use crate::engine::rules::Rule;
use crate::error::Error;

#[derive(Clone)]
pub(super) struct Table {
    pub(super) entries: Vec<Entry>,
    pub(super) kinds: Kinds,
    /// That of the input, which may not fit an entry.
    pub(super) length: usize,
    /// The entries that are too large for all those in them to point back to them.
    large: Vec<usize>,
    /// For each entry that is `MISSING`, its index and what was assumed.
    pub(super) missing: Vec<(usize, Vec<u8>)>,
    pub(super) errors: Vec<Error>,
}

impl Table {
    /// Links each of the `entries` to the one that it lies in.
    pub(super) fn new(mut entries: Vec<Entry>, kinds: Kinds, length: usize) -> Self {
        entries.shrink_to_fit();
        let mut large: Vec<usize> = Vec::new();
        // The entries around one, each with the last that it holds.
        let mut outer: Vec<(usize, usize)> = Vec::new();
        let mut parent = (0, usize::MAX);
        for (index, entry) in entries.iter_mut().enumerate() {
            while parent.1 < index {
                parent = outer.pop().unwrap_or((0, usize::MAX));
            }
            entry.up = (index - parent.0).try_into().unwrap_or(0);
            if entry.size > 0 {
                outer.push(core::mem::replace(&mut parent, (index, index + entry.size as usize)));
                large.extend((entry.size > u16::MAX.into()).then_some(index));
            }
        }
        Self { entries, kinds, length, large, missing: Vec::new(), errors: Vec::new() }
    }

    #[inline]
    pub(super) fn span(&self, index: usize) -> Range<usize> {
        let entry = self.entries[index];
        let is_whole = index == 0 || (entry.kind == Kind::SKIPPED && entry.end == u32::MAX);
        if is_whole { entry.start as usize..self.length } else { entry.span() }
    }

    /// The index after those of the entries inside this one.
    #[inline]
    pub(super) fn after(&self, index: usize) -> usize {
        index + 1 + self.entries[index].size as usize
    }

    #[inline]
    pub(super) fn rule(&self, index: usize) -> Option<Rule> {
        self.kinds.rule(self.entries[index].kind)
    }

    pub(super) fn is_blank(&self, index: usize) -> bool {
        self.entries[index].kind == Kind::BLANK || self.kinds.is(self.entries[index].kind, Rule::BLANK)
    }

    /// The entries around one, the innermost first.
    pub(super) fn around(&self, index: usize) -> impl Iterator<Item = usize> {
        let enclosing = |index: &usize| match self.entries[*index].up {
            0 => {
                let earlier = &self.large[..self.large.partition_point(|large| large < index)];
                earlier.iter().copied().rfind(|large| self.after(*large) > *index)
            }
            up => Some(index - usize::from(up)),
        };
        core::iter::successors(enclosing(&index), enclosing)
    }

    /// The innermost node around an entry.
    pub(super) fn parent(&self, index: usize) -> Option<usize> {
        self.around(index).find(|outer| self.entries[*outer].kind.is_node())
    }

    pub(super) fn node_at(&self, offset: usize) -> usize {
        let mut index = self.entries.partition_point(|entry| entry.start as usize <= offset).saturating_sub(1);
        while !(self.entries[index].kind.is_node() && self.span(index).contains(&offset))
            && let Some(parent) = self.parent(index)
        {
            index = parent;
        }
        index
    }
}
