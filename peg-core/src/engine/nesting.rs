//! Recursive calls: the limit on their depth, and starting a nest of them again with the memo table.
//!
//! Choices that were under way when the table came into use have not decided before building. Each of them may yet
//! build all that lies inside it a second time, which costs size times depth. So the calls of one nest are abandoned,
//! and the outermost runs again.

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
    /// The version of the environment when it started.
    version: u64,
}

const STALL: u64 = 1 << 32;

impl Level {
    #[inline]
    pub(super) fn outermost(limits: Limits) -> Self {
        Self { at: usize::MAX, counts: (limits.depth as u64).min(STALL - 1), version: 0 }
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
        if size_of::<E>() != 0 {
            self.level.version = self.env.version();
        }
        Ok(outer)
    }

    #[inline(always)]
    pub(crate) fn ascend(&mut self, outer: Level) {
        (self.level.at, self.level.counts) = (outer.at, outer.counts);
        if size_of::<E>() != 0 {
            self.level.version = outer.version;
        }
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
        } else if self.level.counts / STALL >= Limits::DEFAULT.depth as u64 {
            let message = "the grammar is left-recursive: a parser calls itself here without consuming any input";
            (ErrorKind::LeftRecursion, message.to_string())
        } else {
            self.level.counts += STALL;
            return true;
        };
        self.state.fault(kind, at, message);
        false
    }

    /// Whether a call has left no trace so far, so that it can simply run again.
    fn can_retry(&self, at: usize, version: u64) -> bool {
        (size_of::<E>() == 0 || version == self.env.version())
            && self.state.log.lies_before(at)
            && self.state.trace.is_none()
    }

    /// Whether the innermost call started near the `reread` items of trouble around `at`.
    pub(super) fn is_worth_retrying(&self, at: usize, reread: u64) -> bool {
        let distance: usize = at.abs_diff(self.level.at).saturating_sub(self.state.budget.gap());
        distance as u64 <= reread && self.can_retry(self.level.at, self.level.version)
    }

    /// Whether the innermost call, which has halted, is the one to run again.
    #[inline(always)]
    pub(crate) fn retries(&self, outer: Level) -> bool {
        self.is_outermost_of_nest(outer.at, if size_of::<E>() == 0 { 0 } else { outer.version })
    }

    #[cold]
    #[inline(never)]
    fn is_outermost_of_nest(&self, outer_at: usize, outer_version: u64) -> bool {
        matches!(self.state.halt, Halt::Retry)
            && self.can_retry(self.level.at, self.level.version)
            && (self.level.at.abs_diff(outer_at) > self.state.budget.gap() || !self.can_retry(outer_at, outer_version))
    }
}
