//! The packrat table. It holds outcomes and end positions, never values.

use alloc::boxed::Box;
use alloc::vec;
use alloc::vec::Vec;

use super::checkpoint::{Checkpoint, Window};
use super::event_log::Mark;
use super::failures::Failure;
use super::key::Key;
use super::log::Rope;
use super::{Outcome, entry};
use crate::input::NESTED;

/// Numbers that stand for values. None is given out twice, so those of an earlier pass find nothing.
pub(crate) type Id = usize;

pub(super) struct Entry {
    pub(super) key: Key,
    pub(super) at: usize,
    pub(super) ending: Ending,
    /// The run's failures before this were not recorded.
    pub(super) horizon: usize,
    pub(super) traces: Option<Box<Traces>>,
    /// The next entry of its chain, counted from 1.
    pub(super) next: u32,
}

#[derive(Clone, Copy)]
pub(super) enum Ending {
    Known(Outcome),
    /// A probe gave up on the run.
    GivenUp,
    /// The run changed the environment, so it cannot be replayed.
    ChangedEnv,
}

/// What a run depended on and left behind. Most have none of it.
pub(super) struct Traces {
    /// The version of the environment, if the parser looked at it.
    pub(super) version: Option<u64>,
    pub(super) failure: Failure,
    pub(super) log: Rope,
    /// What stands for the run's value, or under `memo` for the environment that it left.
    pub(super) attachment: Option<Id>,
    /// The snapshot of the environment that the run left, if that is a part of its key and has changed.
    pub(super) left: Option<Id>,
    /// The ceiling of the operators that may follow, if the run changed it.
    pub(super) ceiling: Option<u32>,
    /// What stands for the entries that it wrote to the event log.
    pub(super) written: Option<entry::Entry>,
}

/// A run in progress whose outcome may be stored.
#[derive(Clone, Copy)]
pub(super) struct Frame {
    pub(super) key: Key,
    pub(super) at: usize,
    pub(super) log: Rope,
    pub(super) steps: u64,
    pub(super) version: u64,
    pub(super) accesses: u64,
    pub(super) ceiling: u32,
    pub(super) mark: Mark,
}

/// A run for the outcome alone, before one that builds.
pub(super) struct Probe {
    pub(super) at: usize,
    pub(super) checkpoint: Checkpoint,
    pub(super) mark: Mark,
    pub(super) window: Window,
    /// Its site restores the log after a mismatch.
    pub(super) undoes_log: bool,
    pub(super) replayable: bool,
    /// Something inside it had to build a value after all, with probes of its own.
    pub(super) nested: bool,
    /// It is futile if it meets a change to the environment in one of so many first entries of the table.
    pub(super) known: usize,
    pub(super) key: Key,
}

#[derive(Default)]
pub(crate) struct Table {
    /// The first entry of each chain, counted from 1. Their number is a power of two.
    chains: Vec<u32>,
    pub(super) entries: Vec<Entry>,
    /// The farthest position of an entry outside trees.
    farthest: usize,
    pub(super) frames: Vec<Frame>,
    pub(super) probes: Vec<Probe>,
    /// A `memo` has run, so probes pay even where rules have no key.
    pub(crate) has_explicit_entries: bool,
    last_id: Id,
}

impl Table {
    pub(super) fn clear(&mut self) {
        (self.chains, self.entries, self.farthest) = (Vec::new(), Vec::new(), 0);
    }

    pub(super) fn len(&self) -> usize {
        self.entries.len()
    }

    pub(super) fn new_id(&mut self) -> Id {
        self.last_id = self.last_id.wrapping_add(1);
        self.last_id
    }

    pub(super) fn attachment(&self, key: Key, at: usize) -> Option<Id> {
        self.entries[self.find(key, at)?].traces.as_ref()?.attachment
    }

    /// Whether anything is stored about the input after `at`.
    pub(super) fn reaches(&self, at: usize) -> bool {
        self.farthest > at
    }

    /// Neighbouring positions get neighbouring chains, for the cache's sake.
    #[expect(clippy::cast_possible_truncation, reason = "only the low bits are used")]
    fn chain(&self, key: Key, at: usize) -> usize {
        (key.0 as usize).wrapping_add(at) & self.chains.len().wrapping_sub(1)
    }

    pub(super) fn find(&self, key: Key, at: usize) -> Option<usize> {
        let mut link = *self.chains.get(self.chain(key, at))?;
        while let Some(index) = (link as usize).checked_sub(1) {
            let entry: &Entry = &self.entries[index];
            if (entry.key, entry.at) == (key, at) {
                return Some(index);
            }
            link = entry.next;
        }
        None
    }

    pub(super) fn store(&mut self, entry: Entry) {
        if let Some(old) = self.find(entry.key, entry.at) {
            self.entries[old] = Entry { next: self.entries[old].next, ..entry };
        } else if let Ok(count) = u32::try_from(self.entries.len() + 1) {
            self.farthest = self.farthest.max(if entry.at < NESTED { entry.at } else { 0 });
            self.entries.push(entry);
            let is_full = self.entries.len() > self.chains.len();
            if is_full {
                self.chains = vec![0; (4 * self.chains.len()).max(64)];
            }
            for link in if is_full { 1 } else { count }..=count {
                let index = link as usize - 1;
                let chain = self.chain(self.entries[index].key, self.entries[index].at);
                self.entries[index].next = core::mem::replace(&mut self.chains[chain], link);
            }
        }
    }

    /// Where a run of a class ends, which depends on nothing but the input.
    pub(crate) fn end_of_run(&self, key: Key, at: usize) -> Option<usize> {
        if let Ending::Known(Ok(end)) = self.entries[self.find(key, at)?].ending { Some(end) } else { None }
    }

    /// Stores an end that holds whatever the horizon and the environment.
    pub(crate) fn store_end(&mut self, key: Key, at: usize, end: usize) {
        self.store(Entry { key, at, ending: Ending::Known(Ok(end)), horizon: 0, traces: None, next: 0 });
    }

    pub(super) fn innermost(&self) -> Frame {
        self.frames[self.frames.len() - 1]
    }
}
