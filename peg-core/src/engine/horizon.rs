//! Recording failures, but only near the end of the run that they explain.
//!
//! A parser first runs without a horizon, and records nothing. If its failure has to be explained, it runs again, at
//! full speed up to a horizon, and recording from there on. That gives the exact farthest failure if it lies beyond
//! the horizon. If none does, the horizon was a bad guess, and moves back.

use alloc::string::{String, ToString};
use alloc::sync::Arc;
use core::fmt::Display;
use core::ops::Range;

use super::checkpoint::Effects;
use super::context::{Context, Stretch};
use super::event_log::Recovery;
use super::failures::{Expectation, FINAL, Failure, Message};
use super::halt::{End, Halt};
use super::hints::LOOK_BACK;
use super::log::Rope;
use super::mode::Mode;
use super::{Outcome, Stop, tuned};
use crate::error::Underlying;
use crate::input::Input;

/// The text of a message, and the error value that it was made from.
pub type Reason = (String, Option<Underlying>);

/// How far a sample may lie beyond the failure, because it was taken in a lookahead or a named token.
pub(super) const MARGIN: usize = tuned(16, 1);

/// The horizons to try for a run from `start`: `guess`, then farther and farther back, and at last 0.
pub(super) fn horizons(start: usize, guess: usize) -> impl Iterator<Item = usize> {
    let distances = core::iter::successors(Some(0), |distance: &usize| distance.max(&MARGIN).checked_mul(16));
    distances
        .map(move |distance| guess.saturating_sub(distance).saturating_sub(LOOK_BACK))
        .take_while(move |at| *at > start)
        .chain([0])
}

/// Whether a run with that horizon has recorded all there is to say about a failure at `at`.
pub(super) fn suffices(horizon: usize, at: usize) -> bool {
    horizon == 0 || at.saturating_sub(LOOK_BACK) >= horizon
}

impl<I: Input, E> Context<'_, I, E> {
    /// Moves the horizon, and gives the old one.
    pub(crate) fn set_horizon(&mut self, horizon: usize) -> usize {
        (self.fast_input, self.blanks) = (self.input.before(horizon), Stretch::NONE);
        core::mem::replace(&mut self.horizon, horizon)
    }

    /// Runs a parser that has just failed at `start` again, until its failure is known.
    pub(crate) fn explain(&mut self, start: usize, parser: &dyn Fn(&mut Self) -> Outcome) -> Result<Failure, Stop> {
        // The memo table holds a run for one horizon at a time, so enclosing runs should not ask for different ones.
        let guess: usize = if self.memoising { 0 } else { self.state.budget.farthest.saturating_sub(MARGIN) };
        let mut failure: Failure = Failure::default();
        for horizon in horizons(start, guess) {
            failure = self.failure_beyond(start, horizon, parser)?;
            if suffices(horizon, failure.at) {
                break;
            }
        }
        Ok(failure)
    }

    /// The farthest failure of a run from `start` with that horizon, which leaves no other trace.
    fn failure_beyond(
        &mut self,
        start: usize,
        horizon: usize,
        parser: &dyn Fn(&mut Self) -> Outcome,
    ) -> Result<Failure, Stop> {
        let (outer, checkpoint) = (self.set_horizon(horizon), self.trial(Effects::ALL, start));
        self.state.failures.open();
        let events = self.events.take();
        let outcome = parser(self);
        self.events = events;
        let failure = self.take_failure();
        self.settle(checkpoint, false);
        self.set_horizon(outer);
        if outcome == Err(Stop::Halt) { Err(Stop::Halt) } else { Ok(failure) }
    }

    /// Gives the first error since `logged` the place that it would have without `recover`, if the `earlier` parser,
    /// which has matched, failed farther on along the way.
    #[cold]
    pub(crate) fn look_back(
        &mut self,
        start: usize,
        logged: Rope,
        earlier: &dyn Fn(&mut Self) -> Outcome,
    ) -> Result<(), Stop> {
        let is_explained = self.events.as_ref().is_none_or(|events| events.recovery == Recovery::Explained);
        let first = self.state.log.first_after(logged, self.logged).filter(|_| is_explained);
        let Some(at) =
            first.filter(|first| first.items.iter().all(|item| item.message().is_none())).map(|first| first.at)
        else {
            return Ok(());
        };
        let all = core::mem::replace(&mut self.logged, logged);
        let failure =
            self.failure_beyond(start, if self.memoising { 0 } else { at.saturating_sub(LOOK_BACK) }, earlier);
        self.logged = all;
        let failure = failure?;
        if failure.at > at && failure.log == logged && !failure.items.iter().all(Expectation::is_weak) {
            self.read_found(failure.borrowed())?;
            self.logged = self.state.log.replace_first_after(logged, all, failure);
        }
        Ok(())
    }

    /// Whether the failure of the current scope is the one that recording everything would give.
    pub(crate) fn is_explained(&self) -> bool {
        self.is_explaining() && suffices(self.horizon, self.state.failures.farthest())
    }

    /// Fails at `at`, where what `expected` gives would have done.
    #[inline(always)]
    pub(crate) fn mismatch<M: Mode>(&mut self, at: usize, expected: impl FnOnce() -> Expectation) -> Stop {
        if M::EXPLAINS && at >= self.horizon {
            self.record_mismatch(at, expected());
        }
        Stop::Mismatch
    }

    #[cold]
    #[inline(never)]
    fn record_mismatch(&mut self, at: usize, expected: Expectation) {
        self.state.failures.record(at, expected, self.logged);
    }

    /// Opens a scope of failures. Combinators are copied many times, so this is one cold call.
    #[cold]
    #[inline(never)]
    pub(crate) fn open_scope(&mut self) {
        self.state.failures.open();
    }

    /// Fails on input that has matched. After a cut, this is the parse's error.
    #[inline(always)]
    pub fn reject<M: Mode>(&mut self, span: Range<usize>, after_cut: bool, reason: &dyn Display) -> Stop {
        if self.explains::<M>() {
            self.record_message(if after_cut { FINAL } else { span.end }, span, &mut || (reason.to_string(), None));
        }
        if after_cut { Stop::Cut } else { Stop::Mismatch }
    }

    /// Records a message that counts as a failure at `at`. `reason` is called once at most.
    #[cold]
    pub(crate) fn record_message(&mut self, at: usize, span: Range<usize>, reason: &mut dyn FnMut() -> Reason) {
        if at >= self.horizon && self.state.failures.reaches(at) {
            let (text, source) = reason();
            let message = Message { start: span.start, end: span.end, text, source };
            self.state.failures.record(at, Expectation::Message(Arc::new(message)), self.logged);
        }
    }

    /// Where `blanks` end from `at` on. Their run leaves no trace.
    pub(crate) fn skip_quietly(&mut self, at: usize, blanks: &dyn Fn(&mut Self) -> Outcome) -> Outcome {
        self.state.failures.open();
        let checkpoint = self.trial(Effects::ALL, at);
        let skipped = blanks(self);
        self.settle(checkpoint, false);
        self.state.failures.discard();
        match skipped {
            // The parser itself has not read so far, so none of its failures lies there.
            Err(Stop::Halt) if self.view.is_partial && matches!(self.state.halt, Halt::End(End::Starved)) => Ok(at),
            Err(Stop::Halt) => skipped,
            _ => skipped.or(Ok(at)),
        }
    }
}
