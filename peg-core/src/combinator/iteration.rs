//! What happens between the iterations of a repetition.

use alloc::string::ToString;

use super::Class;
use super::prelude::*;
use super::scope::follow;
use crate::engine::event_log::Mark;
use crate::engine::items::{Iteration, Pending};
use crate::engine::key::Key;
use crate::error::ErrorKind;

/// A loop that ends this soon is a constant cost of its rule, and counts no steps.
const SHORT_LOOP: usize = 4;
/// After so many iterations, one that reads nothing is dear, since a count from the input could fill the heap with their values.
const FEW_EMPTY: usize = 64;
const STEPS_PER_EMPTY: usize = 64;

/// How often a loop runs, and what is known about it.
#[derive(Clone, Copy, Debug)]
pub struct Loop {
    /// The fewest iterations, and the most. `usize::MAX` is no limit.
    pub count: (usize, usize),
    /// What the memo table knows it by, if its outcome depends on no binding and it has no limit.
    pub key: Key,
    /// An iteration that matches nothing is an error, not the end of the loop.
    pub must_advance: bool,
    /// A separator comes before every iteration but the first.
    pub separated: bool,
}

/// A loop that is running in the mode `M`. The constants leave out code that it cannot need.
///
/// If it `ADVANCES`, it has no upper limit and each iteration consumes input.
pub struct Iterations<M, const ADVANCES: bool> {
    mode: M,
    plan: Loop,
    count: usize,
    /// Where the last iteration ended.
    at: usize,
    is_remembered: bool,
    /// The event log before the current iteration.
    before: Mark,
    current: Option<Iteration>,
    pending: Option<Pending>,
}

impl<M: Mode, const ADVANCES: bool> Iterations<M, ADVANCES> {
    /// Whether the mode may be one that the table serves.
    const MAY_REMEMBER: bool = !M::MAY_ACT || M::EXPLAINS;

    /// Starts the loop.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn begin<I: Input, E>(plan: Loop, mode: M, cx: &mut Context<'_, I, E>, at: usize) -> Self {
        let is_remembered = Self::MAY_REMEMBER && cx.memoising && plan.key != Key::NONE && mode.needs() == OUTCOME;
        if Self::MAY_REMEMBER && is_remembered {
            cx.begin_loop();
        }
        let pending = if M::RECORDS && !is_remembered && mode.needs() == OUTCOME { cx.open_loop(at) } else { None };
        Self { mode, plan, count: 0, at, is_remembered, before: Mark::START, current: None, pending }
    }

    /// Whether a separator comes before this iteration.
    #[inline(always)]
    pub fn is_later(&self) -> bool {
        self.count > 0
    }

    /// Starts an iteration, unless the loop is over. A mismatch is its usual end.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn next<I: Input, E>(&mut self, cx: &mut Context<'_, I, E>, at: &mut usize, stop: &mut Stop) -> bool {
        let Loop { count: (least, most), key, separated, .. } = self.plan;
        // Earlier iterations differ from the later ones.
        if Self::MAY_REMEMBER
            && self.is_remembered
            && self.count >= least.max(usize::from(separated))
            && let Some(outcome) = cx.visit_loop(key, self.at)
        {
            (self.before, *stop) = (cx.mark_if::<M>(), Stop::Mismatch);
            follow(outcome, &mut self.at, stop);
            return false;
        }
        if M::RECORDS {
            if let Some(pending) = &self.pending
                && cx.is_due(pending, self.at)
                && self.count >= least
            {
                let (end, next) = cx.pass_over_items(*pending, key, self.at);
                (self.at, *at, self.pending) = (end, end, Some(next));
            }
            (self.before, self.current) = (cx.mark(), cx.begin_iteration(self.at));
        }
        if ADVANCES || most == usize::MAX || self.count < most {
            return true;
        }
        *stop = Stop::Mismatch;
        false
    }

    /// Passes over the members of `class`, each of which would be an iteration. If that `HIDES_CALLS`, an event log may need them.
    ///
    /// # Errors
    /// A halt.
    #[inline(always)]
    pub fn pass_over<'i, const HIDES_CALLS: bool, T: Text + ?Sized, E>(
        &mut self,
        class: &Class<T>,
        cx: &mut Context<'_, &'i T, E>,
    ) -> Outcome
    where
        &'i T: Input,
    {
        if !(self.mode.builds() || const { M::RECORDS && HIDES_CALLS } && cx.sees_calls::<M>()) {
            let end = step!(class.pass_over::<M, E>(cx, self.at));
            (self.count, self.at) = (self.count + usize::from(self.plan.count.0 > 0 && end != self.at), end);
        }
        Ok(self.at)
    }

    /// Counts an iteration that has ended at `end`. Gives whether its value counts, and the loop goes on.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn matched<I: Input, E>(&mut self, cx: &mut Context<'_, I, E>, end: usize, stop: &mut Stop) -> bool {
        if !ADVANCES && end == self.at {
            // An iteration that matches nothing would be followed by the same one for ever.
            if self.is_optional() {
                *stop = if self.plan.must_advance { report_stall(cx, end) } else { Stop::Mismatch };
                return false;
            }
            // The input does not bound these iterations, so the step budget has to.
            if let Err(halt) = cx.charge(if self.count < FEW_EMPTY { 1 } else { STEPS_PER_EMPTY }, end) {
                *stop = halt;
                return false;
            }
        }
        if M::RECORDS
            && let Some(current) = self.current.take()
        {
            cx.end_iteration(current, (self.before, end), self.is_optional(), self.mode.needs() != OUTCOME);
        }
        self.count += 1;
        self.at = end;
        true
    }

    /// Whether the loop could do without the current iteration.
    #[inline(always)]
    fn is_optional(&self) -> bool {
        let Loop { count: (least, most), separated, .. } = self.plan;
        most == usize::MAX && self.count >= least && (self.count > 0 || !separated)
    }

    /// Ends the loop where the iteration that has stopped it started, and counts its steps. Gives whether it has matched.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn end<I: Input, E>(&self, cx: &mut Context<'_, I, E>, at: &mut usize, stop: &mut Stop) -> bool {
        let ((least, most), has_ended) = (self.plan.count, matches!(stop, Stop::Mismatch));
        let has_matched = has_ended && self.count >= least;
        *at = self.at;
        if !ADVANCES && has_ended && least > most {
            cx.reject::<M>(self.at..self.at, false, &"the count is negative, or its range is empty");
        }
        if M::RECORDS {
            cx.rewind(self.before);
            if let Some(failed) = self.current {
                cx.drop_iteration(failed);
            }
        }
        if Self::MAY_REMEMBER && self.is_remembered {
            cx.end_loop(if has_matched { Ok(self.at) } else { Err(*stop) });
        }
        // After a failure, whatever comes next has the budget reviewed.
        if !has_matched {
            cx.spend(if self.count > SHORT_LOOP { self.count } else { 0 });
            return false;
        }
        if self.count > SHORT_LOOP && cx.charge(self.count, self.at).is_err() {
            *stop = Stop::Halt;
            return false;
        }
        true
    }
}

#[cold]
fn report_stall<I: Input, E>(cx: &mut Context<'_, I, E>, at: usize) -> Stop {
    let message = "the grammar repeats something that matches nothing here: \
        make it consume input, or put `#[allow(empty_loop)]` on the rule to end the loop instead";
    cx.state.fault(ErrorKind::EmptyLoop, at, message.to_string())
}
