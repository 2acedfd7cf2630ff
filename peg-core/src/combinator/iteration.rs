//! What happens between the iterations of a repetition.

use alloc::string::ToString;

use super::Class;
use super::prelude::*;
use super::scope::follow;
use crate::engine::key::Key;

use crate::engine::event_log::Mark;
use crate::error::ErrorKind;

/// A loop that ends this soon is a constant cost of its rule, and counts no steps.
const SHORT_LOOP: usize = 4;
/// After so many iterations, one that reads nothing is dear, since a count from the input could fill the heap with their values.
const FEW_EMPTY: usize = 64;
const STEPS_PER_EMPTY: usize = 64;
const IMPOSSIBLE_COUNT: Expectation = Expectation::Weak("a count that is possible");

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
    /// That of the whole loop, once it is over.
    outcome: Outcome,
    is_remembered: bool,
    /// The event log before the current iteration.
    before: Mark,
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
        if M::RECORDS && cx.watches_loops() {
            cx.open_loop();
        }
        Self { mode, plan, count: 0, at, outcome: Ok(at), is_remembered, before: Mark::START }
    }

    /// Whether a separator comes before this iteration.
    #[inline(always)]
    pub fn is_later(&self) -> bool {
        self.count > 0
    }

    /// Starts an iteration, unless the loop is over.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn next<I: Input, E>(&mut self, cx: &mut Context<'_, I, E>, at: &mut usize) -> bool {
        let (least, most) = self.plan.count;
        // Earlier iterations differ from the later ones.
        if Self::MAY_REMEMBER
            && self.is_remembered
            && self.count >= least.max(usize::from(self.plan.separated))
            && let Some(outcome) = cx.visit_loop(self.plan.key, self.at)
        {
            return self.over(outcome);
        }
        if M::RECORDS {
            if cx.watches_loops() {
                let may_be_item = self.count >= least.max(1) && self.mode.needs() == OUTCOME && !self.is_remembered;
                self.at = cx.begin_iteration(if may_be_item { self.plan.key } else { Key::NONE }, self.at);
                *at = self.at;
            }
            self.before = cx.mark();
        }
        if ADVANCES || most == usize::MAX || self.count < most {
            true
        } else if least <= most {
            self.over(Ok(self.at))
        } else {
            self.over(Err(cx.mismatch::<M>(self.at, || IMPOSSIBLE_COUNT)))
        }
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
    pub fn matched<I: Input, E>(&mut self, cx: &mut Context<'_, I, E>, end: usize) -> bool {
        let Loop { count: (least, most), separated, must_advance, .. } = self.plan;
        // An iteration that matches nothing would be followed by the same one for ever.
        let is_optional = most == usize::MAX && self.count >= least && (self.count > 0 || !separated);
        if !ADVANCES && end == self.at {
            if is_optional {
                if M::RECORDS {
                    cx.rewind(self.before);
                }
                return self.over(if must_advance { Err(report_stall(cx, end)) } else { Ok(end) });
            }
            // The input does not bound these iterations, so the step budget has to.
            if let Err(stop) = cx.charge(if self.count < FEW_EMPTY { 1 } else { STEPS_PER_EMPTY }, end) {
                return self.over(Err(stop));
            }
        }
        if M::RECORDS && cx.watches_loops() {
            cx.end_iteration(end, is_optional, self.mode.needs() != OUTCOME);
        }
        (self.count, self.at) = (self.count + 1, end);
        true
    }

    /// Ends the loop at the start of an iteration that has failed.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn failed<I: Input, E>(&mut self, cx: &mut Context<'_, I, E>, stop: Stop) {
        if M::RECORDS {
            cx.rewind(self.before);
        }
        let (least, most) = self.plan.count;
        self.outcome = match stop {
            Stop::Mismatch if self.count >= least => Ok(self.at),
            Stop::Mismatch if !ADVANCES && least > most => Err(cx.mismatch::<M>(self.at, || IMPOSSIBLE_COUNT)),
            _ => Err(stop),
        };
    }

    #[inline(always)]
    fn over(&mut self, outcome: Outcome) -> bool {
        self.outcome = outcome;
        false
    }

    /// Ends the loop, and counts its steps. Gives whether it has matched.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn end<I: Input, E>(&self, cx: &mut Context<'_, I, E>, at: &mut usize, stop: &mut Stop) -> bool {
        *at = self.at;
        if M::RECORDS && cx.watches_loops() {
            cx.close_loop();
        }
        if Self::MAY_REMEMBER && self.is_remembered {
            cx.end_loop(self.outcome);
        }
        if self.count > SHORT_LOOP
            && !matches!(self.outcome, Err(Stop::Halt))
            && let Err(halt) = cx.charge(self.count, self.at)
        {
            return follow(Err(halt), at, stop);
        }
        follow(self.outcome, at, stop)
    }
}

#[cold]
fn report_stall<I: Input, E>(cx: &mut Context<'_, I, E>, at: usize) -> Stop {
    let message = "the grammar repeats something that matches nothing here: \
        make it consume input, or put `#[allow(empty_loop)]` on the rule to end the loop instead";
    cx.state.fault(ErrorKind::EmptyLoop, at, message.to_string())
}
