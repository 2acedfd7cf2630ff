//! Recursive calls: the limit on their depth, and starting a nest of them again with the memo table.
//!
//! Choices that were under way when the table came into use have not decided before building. Each of them may yet
//! build all that lies inside it a second time, which costs size times depth. So the calls of one nest are abandoned,
//! and the iteration of the loop around it runs again.
//!
//! A call beyond the limit goes on, because the attempt that it is part of may fail anyway. The calls around it decide, as
//! they return, whether the input really nests so deeply.

use alloc::format;
use alloc::string::ToString;

use super::context::Context;
use super::state::{Halt, Limits};
use super::{Outcome, Stop};
use crate::error::ErrorKind;
use crate::input::Input;
use crate::stack::{CAN_GROW, SEGMENT_SHARE};

/// The innermost recursive call.
#[derive(Clone, Copy)]
pub(crate) struct Level {
    /// Where it started.
    at: usize,
    /// How many more levels may lie inside it, in the low half. In the high half, how many calls in a row around it
    /// started at the same position. One word is quicker to save than two.
    counts: u64,
}

/// A call beyond the limit, which the match may yet turn out to need.
#[derive(Clone, Copy)]
pub(crate) struct Overflow {
    at: usize,
    /// A match that ends here or later contains it. Positions inside a tree say nothing of those outside, so there any does.
    passed: usize,
    /// How many of the calls around it have returned.
    returned: u64,
    /// One of those has failed.
    has_failed: bool,
    /// How many segments were in use.
    segments: usize,
}

/// Calls beyond the limit may use so much of the stack.
const MOST_BYTES_BEYOND: usize = 128 << 20;
const STALL: u64 = 1 << 32;
/// However deep the input may nest, left recursion has to end before memory does.
const MOST_STALLS: u64 = 1 << 20;

impl Level {
    pub(crate) const UNUSED: Self = Self { at: 0, counts: 0 };

    #[inline]
    pub(super) fn outermost(limits: Limits) -> Self {
        Self { at: usize::MAX, counts: (limits.depth as u64).min(STALL - 1) }
    }

    #[inline(always)]
    fn depth_left(self) -> u64 {
        self.counts % STALL
    }
}

impl<I: Input, E> Context<'_, I, E> {
    /// Starts a recursive call, and gives the enclosing one. It is a level only if the position has moved since that.
    #[inline(always)]
    pub(crate) fn descend(&mut self, at: usize) -> Result<Level, Stop> {
        let outer: Level = self.level;
        let depth: u64 = outer.depth_left();
        if at != outer.at && depth != 0 {
            (self.level.at, self.level.counts) = (at, depth - 1);
        } else if !self.stall(at) {
            return Err(Stop::Halt);
        }
        Ok(outer)
    }

    /// Ends the call that [`Self::descend`] has started.
    #[inline(always)]
    pub(crate) fn ascend(&mut self, outer: Level, outcome: Outcome) {
        if self.overflow.is_some() {
            self.follow_overflow(outer.depth_left(), outcome);
        }
        self.level = outer;
    }

    /// Counts a call that is no new level, or one beyond the limit. Gives whether it may go on.
    #[cold]
    #[inline(never)]
    fn stall(&mut self, at: usize) -> bool {
        if at != self.level.at {
            if self.overflow.is_none_or(|earlier| earlier.has_failed) {
                let passed = if self.view.open_elements() > 0 { 0 } else { at + 1 };
                self.overflow =
                    Some(Overflow { at, passed, returned: 0, has_failed: false, segments: self.stack.segments });
            }
            self.level = Level { at, counts: 0 };
            if !CAN_GROW {
                self.too_deep();
            }
            return CAN_GROW;
        }
        if self.level.counts / STALL >= (Limits::DEFAULT.depth.max(self.state.limits.depth) as u64).min(MOST_STALLS) {
            let message = "the grammar is left-recursive: a parser calls itself here without consuming any input";
            self.state.fault(ErrorKind::LeftRecursion, at, message.to_string());
            return false;
        }
        self.level.counts += STALL;
        true
    }

    /// Forgets the overflow if the call that ends shows that the input has been read in another way.
    #[cold]
    #[inline(never)]
    fn follow_overflow(&mut self, depth_left: u64, outcome: Outcome) {
        let is_level = depth_left != self.level.depth_left();
        let Some(overflow) = self.overflow.as_mut().filter(|_| is_level) else { return };
        let is_around = depth_left > overflow.returned;
        match outcome {
            Ok(end) if overflow.has_failed || (is_around && end < overflow.passed) => self.overflow = None,
            _ if is_around => (overflow.returned, overflow.has_failed) = (depth_left, outcome.is_err()),
            _ => {}
        }
    }

    /// The outcome of a whole match, unless it nests too deeply. One that fails with an overflow may have failed for that.
    #[cold]
    pub(super) fn unless_too_deep(&mut self, outcome: Outcome) -> Outcome {
        match (self.overflow, outcome) {
            (Some(overflow), Ok(end)) if !overflow.has_failed && end >= overflow.passed => Err(self.too_deep()),
            (Some(_), Err(Stop::Mismatch | Stop::Cut)) => Err(self.too_deep()),
            _ => outcome,
        }
    }

    /// Whether calls beyond the limit have used all the stack that they may.
    pub(super) fn has_gone_too_far(&self) -> bool {
        let is_spent =
            |overflow: Overflow| self.stack.segments >= overflow.segments + MOST_BYTES_BEYOND / SEGMENT_SHARE;
        self.level.depth_left() == 0 && self.overflow.is_some_and(is_spent)
    }

    pub(super) fn too_deep(&mut self) -> Stop {
        let (most, at) = (self.state.limits.depth, self.overflow.map_or(self.level.at, |overflow| overflow.at));
        let message = format!("the input is nested more than {most} levels deep: raise the limit with `.max_depth(…)`");
        self.state.fault(ErrorKind::TooDeep, at, message)
    }

    /// Whether the innermost call started near the `reread` items of trouble around `at`.
    pub(super) fn is_worth_retrying(&self, at: usize, reread: u64) -> bool {
        at.abs_diff(self.level.at).saturating_sub(self.state.budget.gap()) as u64 <= reread
            && self.state.trace.is_none()
    }

    /// Whether the halt that is under way abandons a nest.
    #[cold]
    #[inline(never)]
    pub(crate) fn is_retrying(&self) -> bool {
        matches!(self.state.halt, Halt::Retry)
    }

    /// Whether an iteration that has halted is the one to run again. It started at `at`, with that `version` of `env`.
    #[cold]
    #[inline(never)]
    pub(crate) fn retries(&self, at: usize, version: u64) -> bool {
        let is_outside_the_nest: bool = at.abs_diff(self.level.at) > self.state.budget.gap();
        self.is_retrying() && is_outside_the_nest && version == self.env.version()
    }
}
