//! Returning to an earlier point.

use super::checkpoint::{Checkpoint, Effects};
use super::context::Context;
use super::plan::{Stage, Writes};
use crate::input::Input;

impl<I: Input, E> Context<'_, I, E> {
    #[inline(always)]
    pub(crate) fn checkpoint(&mut self, effects: Effects, at: usize) -> Checkpoint {
        // A call may be made again under a plan too. An `env` with nothing to drop has no reach to forbid that.
        let is_planned = const { core::mem::needs_drop::<E>() } && self.stage == Stage::Following;
        let undoes_env = const { size_of::<E>() != 0 } && effects.env && !is_planned;
        self.unplanned_checkpoint(Effects { env: undoes_env, ..effects }, at)
    }

    /// One for a parser that a plan does not vouch for.
    #[inline(always)]
    pub(crate) fn unplanned_checkpoint(&mut self, effects: Effects, at: usize) -> Checkpoint {
        Checkpoint {
            env: if const { size_of::<E>() == 0 } { None } else { self.env.mark(effects.env, at) },
            log: if effects.log { Some(self.logged) } else { None },
            resumes_writes: false,
        }
    }

    /// One for a run that is undone whatever its outcome.
    #[inline(always)]
    pub(crate) fn trial(&mut self, effects: Effects, at: usize) -> Checkpoint {
        if const { size_of::<E>() == 0 } || !effects.env || self.writes == Writes::Decide {
            return self.checkpoint(effects, at);
        }
        let resumes_writes = core::mem::replace(&mut self.writes, Writes::Skipped) == Writes::Made;
        Checkpoint { resumes_writes, ..self.checkpoint(Effects { env: false, ..effects }, at) }
    }

    /// Closes a checkpoint, and keeps or undoes what has happened since.
    #[inline(always)]
    pub(crate) fn settle(&mut self, checkpoint: Checkpoint, keep: bool) {
        if const { size_of::<E>() != 0 }
            && let Some((undone, span)) = self.env.close(checkpoint.env, keep)
        {
            self.abandon(undone, span.start, span.end);
        }
        if const { size_of::<E>() != 0 } && checkpoint.resumes_writes {
            self.writes = Writes::Made;
        }
        if let (Some(log), false) = (checkpoint.log, keep) {
            self.logged = log;
        }
    }
}
