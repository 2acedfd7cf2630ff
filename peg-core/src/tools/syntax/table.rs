//! A tree as one array, with each entry before those inside it.

use alloc::sync::Arc;
use alloc::vec::Vec;

use core::ops::Range;

use crate::engine::entry::{Entry, Kind, Kinds};
use crate::engine::rules::Rule;
use crate::error::Error;

/// The places of an entry's neighbours. The root is no sibling, so 0 stands for none.
#[derive(Clone, Copy, Default)]
pub(super) struct Links {
    /// The innermost node around it.
    pub(super) parent: u32,
    pub(super) previous: u32,
    pub(super) next: u32,
    /// It lies in blanks.
    pub(super) is_in_blanks: bool,
}

#[derive(Clone, Default)]
pub(crate) struct Table {
    pub(crate) entries: Vec<Entry>,
    pub(crate) kinds: Kinds,
    /// That of the input, which may not fit an entry.
    pub(super) length: usize,
    /// They are found when one is first asked for, so a tree that is only read from the top has none.
    #[cfg(feature = "std")]
    pub(super) links: std::sync::OnceLock<Vec<Links>>,
    /// Threads cannot share a cell without `std`, so they are found at once.
    #[cfg(not(feature = "std"))]
    pub(super) links: Vec<Links>,
    /// What was assumed for each entry that is `MISSING`, in order, with its place.
    pub(super) missing: Vec<(usize, Vec<u8>)>,
    pub(super) errors: Vec<Error>,
}

impl AsRef<[Entry]> for Table {
    fn as_ref(&self) -> &[Entry] {
        &self.entries
    }
}

impl Table {
    pub(super) fn new(entries: Vec<Entry>, kinds: Kinds, length: usize) -> Self {
        Self { entries, kinds, length, ..Self::default() }
    }

    /// That of an input of which nothing has been read.
    pub(crate) fn unread(length: usize) -> Self {
        let span = 0..length.min(u32::MAX as usize);
        let entries = [Entry::new(Kind::ANONYMOUS, span.clone(), 1), Entry::new(Kind::SKIPPED, span, 0)];
        Self::new(entries.into(), Kinds::default(), length)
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
        self.kinds.is_blank(self.entries[index].kind)
    }

    #[inline]
    pub(super) fn links(&self, index: usize) -> Links {
        #[cfg(feature = "std")]
        let all = self.links.get_or_init(|| self.link());
        #[cfg(not(feature = "std"))]
        let all = &self.links;
        all[index]
    }

    /// The finished table, for trees to point into.
    pub(crate) fn shared(self) -> Arc<Self> {
        #[cfg(not(feature = "std"))]
        return Arc::new(Self { links: self.link(), ..self });
        #[cfg(feature = "std")]
        Arc::new(self)
    }

    fn link(&self) -> Vec<Links> {
        let mut all: Vec<Links> = Vec::with_capacity(self.entries.len());
        // The nodes around an entry, each with its end and its last child so far.
        let (mut outer, mut parent): (Vec<(u32, usize, u32)>, _) = (Vec::new(), (0, usize::MAX, 0));
        let mut blanks_end = 0;
        for (index, entry) in (0..).zip(&self.entries) {
            while parent.1 <= all.len() {
                parent = outer.pop().unwrap_or((0, usize::MAX, 0));
            }
            let mut links = Links { parent: parent.0, is_in_blanks: all.len() < blanks_end, ..Links::default() };
            if !links.is_in_blanks && entry.size > 0 && self.kinds.is_blank(entry.kind) {
                blanks_end = self.after(all.len());
            }
            if entry.kind.is_node() && index > 0 {
                links.previous = core::mem::replace(&mut parent.2, index);
                all[links.previous as usize].next = if links.previous == 0 { 0 } else { index };
                outer.push(core::mem::replace(&mut parent, (index, self.after(all.len()), 0)));
            }
            all.push(links);
        }
        all
    }

    /// The innermost node around an entry.
    pub(super) fn parent(&self, index: usize) -> Option<usize> {
        (index > 0).then(|| self.links(index).parent as usize)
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
