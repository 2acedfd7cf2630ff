//! Recursive calls: the limit on their depth, and starting a nest of them again with the memo table.
//!
//! Choices that were under way when the table came into use have not decided before building. Each of them may yet
//! build all that lies inside it a second time, which costs size times depth. So the calls of one nest are abandoned,
//! and the iteration of the loop around it runs again.

use alloc::format;
use alloc::string::{String, ToString};

use super::Stop;
use super::context::Context;
use super::state::{Halt, Limits};
use crate::error::ErrorKind;
use crate::input::Input;

/// The innermost recursive call.
#[derive(Clone, Copy)]
pub(crate) struct Level {
    /// Where it started.
    at: usize,
    /// How many more levels may lie inside it, in the low half. In the high half, how many calls in a row around it
    /// started at the same position. One word is quicker to save than two.
    counts: u64,
}

const STALL: u64 = 1 << 32;
/// However deep the input may nest, left recursion has to end before memory does.
const MOST_STALLS: u64 = 1 << 20;

impl Level {
    #[inline]
    pub(super) fn outermost(limits: Limits) -> Self {
        Self { at: usize::MAX, counts: (limits.depth as u64).min(STALL - 1) }
    }
}

impl<I: Input, E> Context<'_, I, E> {
    /// Starts a recursive call, and gives the enclosing one. It is a level only if the position has moved since that.
    #[inline(always)]
    pub(crate) fn descend(&mut self, at: usize) -> Result<Level, Stop> {
        let outer: Level = self.level;
        let depth: u64 = outer.counts % STALL;
        if at != outer.at && depth != 0 {
            (self.level.at, self.level.counts) = (at, depth - 1);
        } else if !self.stall(at) {
            return Err(Stop::Halt);
        }
        Ok(outer)
    }

    /// Counts a call that is no new level. Gives false if it is one after all, or one too many.
    #[cold]
    #[inline(never)]
    fn stall(&mut self, at: usize) -> bool {
        let (kind, message): (ErrorKind, String) = if at != self.level.at {
            let most: usize = self.state.limits.depth;
            let message =
                format!("the input is nested more than {most} levels deep: raise the limit with `.max_depth(…)`");
            (ErrorKind::TooDeep, message)
        } else if self.level.counts / STALL
            >= (Limits::DEFAULT.depth.max(self.state.limits.depth) as u64).min(MOST_STALLS)
        {
            let message = "the grammar is left-recursive: a parser calls itself here without consuming any input";
            (ErrorKind::LeftRecursion, message.to_string())
        } else {
            self.level.counts += STALL;
            return true;
        };
        self.state.fault(kind, at, message);
        false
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
