//! Recursive calls: the limit on their depth, and starting a nest of them again with the memo table.
//!
//! Choices that were under way when the table came into use have not decided before building. Each of them may yet
//! build all that lies inside it a second time, which costs size times depth. So the calls of one nest are abandoned,
//! and the outermost is made again.
//!
//! A call beyond the limit goes on, because the attempt that it is part of may fail anyway. The calls around it decide, as
//! they return, whether the input really nests so deeply.

use alloc::format;
use alloc::string::ToString;

use super::context::Context;
use super::halt::Unwind;
use super::level::{Level, Overflow, STALL};
use super::limits::Limits;
use super::plan::Stage;
use super::{Outcome, Stop};
use crate::error::ErrorKind;
use crate::input::Input;
use crate::stack::{CAN_GROW, SEGMENT_SHARE};

/// Calls beyond the limit may use so much of the stack.
const MOST_BYTES_BEYOND: usize = 128 << 20;
/// However deep the input may nest, left recursion has to end before memory does.
const MOST_STALLS: u64 = 1 << 20;

impl<I: Input, E> Context<'_, I, E> {
    /// Starts a recursive call, and gives whether it may go on. It is a level only if the position has moved since the last.
    #[inline(always)]
    pub(crate) fn descend(&mut self, at: usize) -> bool {
        let depth = self.level.depth_left();
        if at == self.level.at || depth == 0 {
            return self.stall(at);
        }
        (self.level.at, self.level.counts) = (at, depth - 1);
        true
    }

    /// Ends the call that [`Self::descend`] has started inside `outer`.
    #[inline(always)]
    pub(crate) fn ascend(&mut self, outer: Level, outcome: Outcome) {
        if self.overflow.is_some() {
            self.follow_overflow(outer.depth_left(), outcome.is_ok(), outcome.unwrap_or(0));
        }
        self.level = outer;
    }

    /// Counts a call that is no new level, or one beyond the limit. Gives whether it may go on.
    #[cold]
    #[inline(never)]
    fn stall(&mut self, at: usize) -> bool {
        if at != self.level.at {
            if self.overflow.is_none_or(|earlier| earlier.has_failed) {
                let passed = if self.view.open_elements() > 0 || self.trail.length > 0 { 0 } else { at + 1 };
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
    extern "C" fn follow_overflow(&mut self, depth_left: u64, has_matched: bool, end: usize) {
        let is_level = depth_left != self.level.depth_left();
        let Some(overflow) = self.overflow.as_mut().filter(|_| is_level) else { return };
        let is_around = depth_left > overflow.returned;
        if has_matched && (overflow.has_failed || (is_around && end < overflow.passed)) {
            self.overflow = None;
        } else if is_around {
            (overflow.returned, overflow.has_failed) = (depth_left, !has_matched);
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

    /// Whether the innermost call started near the `reread` items of trouble around `at`, and can be made again.
    pub(super) fn is_worth_retrying(&self, at: usize, reread: u64) -> bool {
        self.may_abandon(self.level)
            && at.abs_diff(self.level.at).saturating_sub(self.state.budget.gap()) as u64 <= reread
            && self.state.trace.is_none()
    }

    fn may_abandon(&self, call: Level) -> bool {
        // A run that follows a plan has no clone to go back to.
        call.at != Level::NO_CALL && (self.stage != Stage::Following || call.at > self.env.reach())
    }

    /// Whether a call from `at`, which has halted and ascended, is the outermost of a nest that is abandoned.
    #[cold]
    #[inline(never)]
    pub(crate) extern "C" fn retries(&mut self, at: usize) -> bool {
        let is_inside = self.may_abandon(self.level) && at.abs_diff(self.level.at) <= self.state.budget.gap();
        let retries = self.state.halt.is(Unwind::Retry) && !is_inside;
        if retries {
            self.state.budget.widen_episode(self.view.place(self.view.root(at)) as u64);
        }
        retries
    }
}
