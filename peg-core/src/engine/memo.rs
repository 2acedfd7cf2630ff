//! The packrat table. It holds outcomes and end positions, never values.

use alloc::boxed::Box;
use alloc::vec;
use alloc::vec::Vec;

use super::backtrack::Probe;
use super::context::Context;
use super::entry;
use super::failures::Failure;
use super::horizon::NO_HORIZON;
use super::key::Key;
use super::log::Rope;
use super::state::Halt;
use super::store::{Id, LazyStore};
use super::tape::{Mark, NOT_COUNTING};
use super::{Outcome, Stop, tuned};
use crate::input::{Input, NESTED};

/// Work below this many steps is done again rather than stored, which keeps the table small.
const WORTH_STORING: u64 = tuned(12, 1);

struct Entry {
    key: Key,
    at: usize,
    ending: Ending,
    /// The run's failures before this were not recorded.
    horizon: usize,
    traces: Option<Box<Traces>>,
    /// The next entry of its chain, counted from 1.
    next: u32,
}

#[derive(Clone, Copy)]
enum Ending {
    Known(Outcome),
    /// A probe gave up on the run.
    GivenUp,
    /// The run changed the environment, so it cannot be replayed.
    ChangedEnv,
}

/// What a run depended on and left behind. Most have none of it.
struct Traces {
    /// The version of the environment, if the parser looked at it.
    version: Option<u64>,
    failure: Failure,
    log: Rope,
    /// What stands for the run's value, or under `memo` for the environment that it left.
    attachment: Option<Id>,
    /// The ceiling of the operators that may follow, if the run changed it.
    ceiling: Option<u32>,
    /// What stands for the entries that it wrote to the tape.
    written: Option<entry::Entry>,
}

/// A run in progress whose outcome may be stored.
#[derive(Clone, Copy)]
struct Frame {
    key: Key,
    at: usize,
    log: Rope,
    steps: u64,
    version: u64,
    accesses: u64,
    ceiling: u32,
    mark: Mark,
}

#[derive(Default)]
pub(crate) struct Table {
    /// The first entry of each chain, counted from 1. Their number is a power of two.
    chains: Vec<u32>,
    entries: Vec<Entry>,
    /// The farthest position of an entry outside trees.
    farthest: usize,
    frames: Vec<Frame>,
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

    fn find(&self, key: Key, at: usize) -> Option<usize> {
        let mut link: u32 = *self.chains.get(self.chain(key, at))?;
        while let Some(index) = (link as usize).checked_sub(1) {
            let entry: &Entry = &self.entries[index];
            if (entry.key, entry.at) == (key, at) {
                return Some(index);
            }
            link = entry.next;
        }
        None
    }

    fn store(&mut self, entry: Entry) {
        if let Some(old) = self.find(entry.key, entry.at) {
            self.entries[old] = Entry { next: self.entries[old].next, ..entry };
        } else if let Ok(count) = u32::try_from(self.entries.len() + 1) {
            self.farthest = self.farthest.max(if entry.at < NESTED { entry.at } else { 0 });
            self.entries.push(entry);
            let is_full: bool = self.entries.len() > self.chains.len();
            if is_full {
                self.chains = vec![0; (4 * self.chains.len()).max(64)];
            }
            for link in if is_full { 1 } else { count }..=count {
                let index: usize = link as usize - 1;
                let chain: usize = self.chain(self.entries[index].key, self.entries[index].at);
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

    fn innermost(&self) -> Frame {
        self.frames[self.frames.len() - 1]
    }
}

impl<I: Input, E> Context<'_, I, E> {
    /// `key` for the operators that may come next, and for what a tape is told.
    pub(crate) fn key_here(&self, key: Key) -> Key {
        let is_unseen: bool = self.tape.as_ref().is_some_and(|tape| tape.reach == NOT_COUNTING);
        let key: Key = if is_unseen { key.with(u64::MAX) } else { key };
        key.with(u64::from(self.window.lowest) << 32 | u64::from(self.window.ceiling))
    }

    /// Frees the table's entries, and the environments and values that they refer to.
    pub(super) fn forget(&mut self) {
        self.state.forget();
        self.env.forget_snapshots();
        *self.store = LazyStore::NONE;
    }

    /// Replays a stored run. Gives its outcome, and its attachment.
    pub(crate) fn recall(&mut self, key: Key, at: usize) -> Option<(Outcome, Option<Id>)> {
        let may_give_up: bool = self.state.budget.has_given_up() && self.outermost_probe().is_some();
        let (table, failures, log) = self.state.parts();
        let index: usize = table.find(key, at)?;
        let entry: &Entry = &table.entries[index];
        let outcome: Outcome = match entry.ending {
            Ending::Known(outcome) if entry.horizon <= self.horizon => outcome,
            Ending::GivenUp if may_give_up => return Some((Err(self.state.stop(Halt::GiveUp)), None)),
            Ending::ChangedEnv if table.probes.last()?.known > index => {
                return Some((Err(self.state.stop(Halt::Futile)), None));
            }
            Ending::Known(_) | Ending::GivenUp | Ending::ChangedEnv => return None,
        };
        let Some(traces) = &entry.traces else { return Some((outcome, None)) };
        if let Some(version) = traces.version {
            if version != self.env.version() {
                return None;
            }
            // Whatever encloses this run depends on the environment too.
            self.env.read();
        }
        if self.horizon != NO_HORIZON {
            let way: Rope = log.join(self.logged, traces.failure.log, at);
            failures.replay(&traces.failure, way, traces.failure.at >= self.horizon);
        }
        self.logged = log.join(self.logged, traces.log, at);
        self.window.ceiling = traces.ceiling.unwrap_or(self.window.ceiling);
        let (attachment, written): (Option<Id>, Option<entry::Entry>) = (traces.attachment, traces.written);
        if let Some((tape, written)) = self.tape().zip(written) {
            tape.replay(written);
        }
        Some((outcome, attachment))
    }

    /// Starts a run that may be stored. Frames close in the reverse of their order.
    pub(crate) fn open_frame(&mut self, key: Key, at: usize) {
        let (steps, version, accesses): (u64, u64, u64) = (self.steps(), self.env.version(), self.env.accesses());
        let (ceiling, mark): (u32, Mark) = (self.window.ceiling, self.mark());
        let frame = Frame { key, at, log: self.logged.take(), steps, version, accesses, ceiling, mark };
        self.state.table().frames.push(frame);
        if self.is_explaining() {
            self.state.failures.open();
        }
    }

    /// Whether the innermost frame has taken long enough to be stored.
    pub(crate) fn is_worth_storing(&mut self) -> bool {
        self.state.limits.memoise_all || self.steps() - self.state.table().innermost().steps >= WORTH_STORING
    }

    pub(crate) fn has_changed_env(&mut self) -> bool {
        self.env.version() != self.state.table().innermost().version
    }

    /// Stores the outcome of the innermost frame, if it can be replayed, and its failures if they are `repeatable`.
    pub(crate) fn store_frame(&mut self, outcome: Outcome, attachment: Option<Id>, repeatable: bool) {
        // After a failure, whatever goes on undoes the changes anyway.
        let ending: Ending = match outcome {
            _ if !self.memoising => return,
            Err(Stop::Halt) if self.is_giving_up() => Ending::GivenUp,
            Err(Stop::Halt) => return,
            Ok(_) if attachment.is_none() && self.has_changed_env() => Ending::ChangedEnv,
            _ => Ending::Known(outcome),
        };
        let Frame { key, at, version, accesses, ceiling, mark, .. } = self.state.table().innermost();
        let written: Option<entry::Entry> = self.tape().filter(|_| outcome.is_ok()).and_then(|tape| tape.share(mark));
        let version: Option<u64> = (self.env.accesses() != accesses).then_some(version);
        let failure: Failure =
            if self.is_explaining() && repeatable { self.state.failures.snapshot() } else { Failure::default() };
        let log: Rope = self.logged;
        let ceiling: Option<u32> = Some(self.window.ceiling).filter(|now| *now != ceiling && outcome.is_ok());
        let is_traceless: bool = failure.items.is_empty()
            && failure.hints.is_empty()
            && matches!((version, log, attachment, ceiling, written), (None, None, None, None, None));
        let traces: Option<Box<Traces>> =
            (!is_traceless).then(|| Box::new(Traces { version, failure, log, attachment, ceiling, written }));
        let horizon: usize = self.horizon;
        self.state.table().store(Entry { key, at, ending, horizon, traces, next: 0 });
    }

    /// Ends the innermost run.
    pub(crate) fn close_frame(&mut self) {
        let Some(frame) = self.state.table().frames.pop() else { unreachable!("each frame closes once") };
        self.logged = self.state.log.join(frame.log, self.logged, frame.at);
        if self.is_explaining() {
            let (_, failures, log) = self.state.parts();
            if let Some(way) = failures.log_mut() {
                *way = log.join(frame.log, *way, frame.at);
            }
            self.state.failures.merge();
        }
    }

    /// Starts a loop whose outcome is remembered. [`Self::end_loop`] has to follow.
    #[cold]
    #[inline(never)]
    pub(crate) fn begin_loop(&mut self) {
        self.open_frame(Key::NONE, 0);
    }

    /// The rest of a loop is the same loop, so iterations along the way are stored, and a later run that joins this
    /// one's path ends at the next of them. Gives the loop's outcome if this run does.
    #[cold]
    #[inline(never)]
    pub(crate) fn visit_loop(&mut self, key: Key, at: usize) -> Option<Outcome> {
        if !self.memoising {
            return None;
        }
        if let Err(stop) = self.charge(1, at) {
            return Some(Err(stop));
        }
        let key: Key = self.key_here(key);
        let recalled: Option<Outcome> = self.recall(key, at).map(|(outcome, _)| outcome);
        if recalled.is_none() && self.is_worth_storing() {
            self.open_frame(key, at);
        }
        recalled
    }

    #[cold]
    #[inline(never)]
    pub(crate) fn end_loop(&mut self, outcome: Outcome) {
        while self.state.table().innermost().key != Key::NONE {
            self.store_frame(outcome, None, true);
            self.close_frame();
        }
        self.close_frame();
    }
}
