//! The packrat table. It holds outcomes and end positions, never values.

use alloc::vec::Vec;
use core::hash::{Hash, Hasher};

use super::Stop;
use super::context::Context;
use super::failures::{Failure, Scope};
use super::log::Rope;
use crate::Input;
use crate::input::NESTED;

/// Work below this many steps is done again rather than stored, which keeps the table small.
pub(crate) const WORTH_STORING: u64 = 12;

/// Identifies a parser whose outcome depends only on the position and the environment.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Key(u64);

impl Key {
    /// A parser without an identity, which is never memoised. It spreads to every key made from it.
    pub const NONE: Self = Self(0);
    /// Where every key starts.
    pub const ROOT: Self = Self(1);

    /// The key of a part or an instance of this parser.
    #[inline]
    #[must_use]
    pub fn with(self, number: u64) -> Self {
        if self.0 == 0 {
            return Self::NONE;
        }
        let mut mixed: u64 = self.0;
        for addend in [0x9E37_79B9_7F4A_7C15, number] {
            mixed = mixed.wrapping_add(addend).wrapping_mul(0xD6E8_FEB8_6659_FD93);
            mixed ^= mixed >> 32;
            mixed = mixed.wrapping_mul(0xD6E8_FEB8_6659_FD93);
            mixed ^= mixed >> 29;
        }
        Self(mixed.max(1))
    }

    /// The key of this parser applied to another.
    #[inline]
    #[must_use]
    pub fn and(self, other: Self) -> Self {
        if other.0 == 0 { Self::NONE } else { self.with(other.0) }
    }

    /// The key of this parser as it is instantiated for `T`.
    #[inline]
    #[must_use]
    pub fn with_type<T: ?Sized>(self) -> Self {
        let name: &'static str = core::any::type_name::<T>();
        self.with_address(name).with(name.len() as u64)
    }

    /// The key of this parser applied to a Rust value.
    #[must_use]
    pub fn with_value<T: Hash + ?Sized>(self, value: &T) -> Self {
        let mut hasher = KeyHasher(self);
        value.hash(&mut hasher);
        hasher.0
    }

    /// The key of a part of this parser that a `static` stands for.
    #[inline]
    #[must_use]
    pub fn with_address<T: ?Sized>(self, place: &T) -> Self {
        self.with(core::ptr::from_ref(place).addr() as u64)
    }
}

struct KeyHasher(Key);

impl Hasher for KeyHasher {
    fn write(&mut self, bytes: &[u8]) {
        self.0 = bytes.iter().fold(self.0, |key, byte| key.with(u64::from(*byte)));
    }

    fn finish(&self) -> u64 {
        self.0.0
    }
}

struct Entry {
    key: Key,
    /// The version of the environment, if the parser looked at it.
    version: Option<u64>,
    outcome: Result<usize, Stop>,
    failure: Failure,
    log: Rope,
    /// The environment afterwards, if the parser changed it.
    snapshot: Option<usize>,
    /// The next entry at this position, counted from 1.
    next: u32,
}

/// One chain of entries for each position. A chain is no longer than the grammar is large.
#[derive(Default)]
pub(crate) struct Table {
    /// The first entry of each chain, counted from 1: for the input, and for the insides of trees.
    heads: [Vec<u32>; 2],
    /// The position of the first chain of the input.
    base: usize,
    entries: Vec<Entry>,
}

impl Table {
    pub(crate) fn reset(&mut self, base: usize) {
        self.heads.iter_mut().for_each(Vec::clear);
        self.entries.clear();
        self.base = base;
    }

    /// Whether anything is stored about the input from `at` on.
    pub(crate) fn reaches(&self, at: usize) -> bool {
        self.base + self.heads[0].len() > at
    }

    /// Stores a key that stands for no outcome.
    pub(crate) fn mark(&mut self, key: Key, at: usize) {
        let failure = Failure::default();
        self.store(at, Entry { key, version: None, outcome: Ok(at), failure, log: None, snapshot: None, next: 0 });
    }

    pub(crate) fn is_marked(&self, key: Key, at: usize) -> bool {
        self.find(key, at).is_some()
    }

    fn chain(&self, at: usize) -> (usize, usize) {
        if at >= NESTED { (1, at - NESTED) } else { (0, at - self.base) }
    }

    fn find(&self, key: Key, at: usize) -> Option<usize> {
        let (space, index) = self.chain(at);
        let mut link: u32 = *self.heads[space].get(index)?;
        while link != 0 {
            let entry: &Entry = &self.entries[link as usize - 1];
            if entry.key == key {
                return Some(link as usize - 1);
            }
            link = entry.next;
        }
        None
    }

    fn store(&mut self, at: usize, mut entry: Entry) {
        if let Some(old) = self.find(entry.key, at) {
            entry.next = self.entries[old].next;
            self.entries[old] = entry;
        } else if let Ok(link) = u32::try_from(self.entries.len() + 1) {
            let (space, index) = self.chain(at);
            let heads: &mut Vec<u32> = &mut self.heads[space];
            heads.resize(heads.len().max(index + 1), 0);
            entry.next = core::mem::replace(&mut heads[index], link);
            self.entries.push(entry);
        }
    }
}

/// A run of a parser whose outcome is about to be stored. Frames close in the reverse of their order.
pub(crate) struct Frame {
    key: Key,
    at: usize,
    failures: Scope,
    log: Rope,
    pub(crate) steps: u64,
    pub(crate) version: u64,
    accesses: u64,
}

impl<I: Input, E> Context<'_, I, E> {
    /// Replays a stored run. Gives its outcome, and the snapshot of the environment to restore.
    pub(crate) fn recall(&mut self, key: Key, at: usize) -> Option<(Result<usize, Stop>, Option<usize>)> {
        let state = &mut *self.state;
        let entry: &Entry = &state.memo.entries[state.memo.find(key, at)?];
        if let Some(version) = entry.version {
            if version != self.env.version() {
                return None;
            }
            // Whatever encloses this run depends on the environment too.
            self.env.read();
        }
        state.failures.replay(&entry.failure);
        state.log.append(entry.log);
        Some((entry.outcome, entry.snapshot))
    }

    pub(crate) fn open_frame(&mut self, key: Key, at: usize) -> Frame {
        Frame {
            key,
            at,
            failures: self.state.failures.open(),
            log: self.state.log.current.take(),
            steps: self.steps(),
            version: self.env.version(),
            accesses: self.env.accesses(),
        }
    }

    /// Ends a run, and stores it if it took `least_steps` and can be replayed.
    pub(crate) fn close_frame(
        &mut self,
        frame: &Frame,
        outcome: Result<usize, Stop>,
        least_steps: u64,
        snapshot: Option<usize>,
    ) {
        let replayable: bool =
            outcome != Err(Stop::Halt) && (snapshot.is_some() || self.env.version() == frame.version);
        let log: Rope = core::mem::replace(&mut self.state.log.current, frame.log);
        if replayable && self.steps() - frame.steps >= least_steps {
            let entry = Entry {
                key: frame.key,
                version: (self.env.accesses() != frame.accesses).then_some(frame.version),
                outcome,
                failure: self.state.failures.snapshot(),
                log,
                snapshot,
                next: 0,
            };
            self.state.memo.store(frame.at, entry);
        }
        self.state.log.append(log);
        self.state.failures.merge(frame.failures);
    }
}
