//! Storing runs in the memo table, and replaying them.

use alloc::boxed::Box;

use super::context::{Context, NO_FENCE, NO_HORIZON};
use super::event_log::{Detail, EventLog, NOT_COUNTING};
use super::failures::Failure;
use super::halt::{Halt, Unwind};
use super::key::Key;
use super::plan::Writes;
use super::table::{Ending, Entry, Frame, Id, Traces};
use super::tracked::Keying;
use super::{Outcome, Stop, tuned};
use crate::input::Input;

/// Work below this many steps is done again rather than stored, which keeps the table small.
const WORTH_STORING: u64 = tuned(12, 1);

impl<I: Input, E> Context<'_, I, E> {
    /// `key` for the operators that may come next, for what an event log is told, and for a plain environment.
    pub(crate) fn key_here(&mut self, key: Key, at: usize) -> Key {
        let told = |events: &EventLog| {
            [events.reach == NOT_COUNTING, events.detail == Detail::Reach, self.is_testing].map(u64::from)
        };
        let key = self.events.as_deref().map(told).map_or(key, |[a, b, c]| key.with(a | b << 1 | c << 2));
        let key = self.fenced(key.with(self.window.bits()));
        if key == Key::NONE { key } else { self.state_at(at).map_or(key, |state| key.with(state as u64)) }
    }

    /// `key` for where the input seems to end.
    pub(crate) fn fenced(&self, key: Key) -> Key {
        if self.fence == NO_FENCE { key } else { key.with(self.fence as u64) }
    }

    /// The first snapshot that was taken at `at` of a plain environment that equals the current one.
    fn state_at(&mut self, at: usize) -> Option<Id> {
        let Keying { snapshot, equals, .. } = *self.env.keying()?;
        let mut key = Key::ROOT;
        loop {
            key = key.with(u64::MAX);
            match self.state.table().end_of_run(key, at) {
                Some(state) if equals(self.env, state) => return Some(state),
                Some(_) => self.spend(1),
                None => {
                    let state = snapshot(self.env);
                    self.state.table().store_end(key, at, state);
                    return Some(state);
                }
            };
        }
    }

    /// `key` for the whole environment, whatever its type.
    pub(crate) fn key_with_env(&mut self, key: Key, at: usize) -> Key {
        let version = if self.env.keying().is_some() { 0 } else { self.env_version() };
        self.key_here(key, at).with(version)
    }

    /// What has to be the same for a run that has met code with `env` to be replayed.
    fn stamp(&self) -> u64 {
        if self.writes == Writes::Skipped { !self.state.plan.number } else { self.env.version() }
    }

    /// Replays a stored run. Gives its outcome, and its attachment.
    pub(crate) fn recall(&mut self, key: Key, at: usize) -> Option<(Outcome, Option<Id>)> {
        let replayed = self.replay(key, at)?;
        self.state.budget.note_replay(self.view.place(self.view.root(at)) as u64);
        Some(replayed)
    }

    fn replay(&mut self, key: Key, at: usize) -> Option<(Outcome, Option<Id>)> {
        let may_give_up = self.state.budget.has_given_up() && self.outermost_probe().is_some();
        let stamp = self.stamp();
        let (table, failures, log) = self.state.parts();
        let index = table.find(key, at)?;
        let entry: &Entry = &table.entries[index];
        let outcome: Outcome = match entry.ending {
            Ending::Known(outcome) if entry.horizon <= self.horizon => outcome,
            Ending::GivenUp if may_give_up => return Some((Err(self.state.stop(Halt::Unwind(Unwind::GiveUp))), None)),
            Ending::ChangedEnv if table.probes.last()?.known > index => {
                return Some((Err(self.state.stop(Halt::Unwind(Unwind::Futile))), None));
            }
            Ending::Known(_) | Ending::GivenUp | Ending::ChangedEnv => return None,
        };
        let Some(traces) = &entry.traces else { return Some((outcome, None)) };
        if let Some(version) = traces.version {
            // An inert environment changes no outcome, and the writes of a failure are undone.
            if version != stamp && !(self.writes == Writes::Made && outcome.is_err()) {
                return None;
            }
            // Whatever encloses this run depends on the environment too.
            self.env.read();
        }
        if self.horizon != NO_HORIZON {
            let way = log.join(self.logged, traces.failure.log);
            failures.replay(&traces.failure, way, traces.failure.at >= self.horizon);
        }
        self.logged = log.join(self.logged, traces.log);
        self.window.ceiling = traces.ceiling.unwrap_or(self.window.ceiling);
        let Traces { attachment, written, left, .. } = **traces;
        if let Some((left, &Keying { restore, .. })) = left.zip(self.env.keying()) {
            restore(self.env, left);
        }
        if let Some((events, written)) = self.events().zip(written) {
            events.replay(written);
        }
        Some((outcome, attachment))
    }

    /// Starts a run that may be stored. Frames close in the reverse of their order.
    pub(crate) fn open_frame(&mut self, key: Key, at: usize) {
        let (steps, version, accesses) = (self.steps(), self.stamp(), self.env.accesses());
        let (ceiling, mark) = (self.window.ceiling, self.mark());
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

    /// Whether the innermost frame has made a change to the environment that its entry cannot hold by itself.
    pub(crate) fn has_changed_env(&mut self) -> bool {
        self.env.keying().is_none() && self.stamp() != self.state.table().innermost().version
    }

    /// Stores the outcome of the innermost frame, if it can be replayed.
    pub(crate) fn store_frame(&mut self, outcome: Outcome, attachment: Option<Id>) {
        // After a failure, whatever goes on undoes the changes anyway.
        let ending = match outcome {
            _ if !self.memoising => return,
            Err(Stop::Halt) if self.state.halt.is(Unwind::GiveUp) => Ending::GivenUp,
            Err(Stop::Halt) => return,
            Ok(_) if attachment.is_none() && self.has_changed_env() => Ending::ChangedEnv,
            _ => Ending::Known(outcome),
        };
        let Frame { key, at, version, accesses, ceiling, mark, .. } = self.state.table().innermost();
        let written = self.events().filter(|_| outcome.is_ok()).and_then(|events| events.share(mark));
        let (version, left) = match self.env.keying() {
            Some(&Keying { snapshot, .. }) => {
                (None, (outcome.is_ok() && self.env.version() != version).then(|| snapshot(self.env)))
            }
            None => ((self.env.accesses() != accesses).then_some(version), None),
        };
        let failure: Failure = if self.is_explaining() { self.state.failures.snapshot() } else { Failure::default() };
        let log = self.logged;
        let ceiling = Some(self.window.ceiling).filter(|now| *now != ceiling && outcome.is_ok());
        let is_traceless: bool = failure.items.is_empty()
            && failure.hints.is_empty()
            && matches!((version, log, attachment, left, ceiling, written), (None, None, None, None, None, None));
        let traces =
            (!is_traceless).then(|| Box::new(Traces { version, failure, log, attachment, left, ceiling, written }));
        let horizon = self.horizon;
        self.state.table().store(Entry { key, at, ending, horizon, traces, next: 0 });
    }

    /// Ends the innermost run.
    pub(crate) fn close_frame(&mut self) {
        let Some(frame) = self.state.table().frames.pop() else { unreachable!("each frame closes once") };
        self.logged = self.state.log.join(frame.log, self.logged);
        if self.is_explaining() {
            let (_, failures, log) = self.state.parts();
            if let Some(way) = failures.log_mut() {
                *way = log.join(frame.log, *way);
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
        let key = self.key_here(key, at);
        let recalled = self.recall(key, at).map(|(outcome, _)| outcome);
        if recalled.is_none() && self.is_worth_storing() {
            self.open_frame(key, at);
        }
        recalled
    }

    #[cold]
    #[inline(never)]
    pub(crate) fn end_loop(&mut self, outcome: Outcome) {
        while self.state.table().innermost().key != Key::NONE {
            self.store_frame(outcome, None);
            self.close_frame();
        }
        self.close_frame();
    }
}
