//! The parts of a grammar whose environment is inert. `engine/plan.rs` says what that is for.

use crate::combinator::prelude::*;
use crate::combinator::scope::Scope;
use crate::engine::checkpoint::Checkpoint;
use crate::engine::key::Key;
use crate::engine::mode::VALUES;
use crate::engine::plan::{Fate, Stage, Writes};

/// The mode `F` of an action that mentions `env`, and of what feeds it, at a place with that `mode`.
#[inline(always)]
pub fn feeding<F: Mode, I: Input, E, M: Mode>(mode: M, cx: &Context<'_, I, E>) -> F {
    F::needing(if cx.makes_writes() { mode.needs() | VALUES } else { mode.needs() })
}

/// The scope of an attempt that may write and then fail, and may `LOG` errors. In `recover` it `CONTAINS_CUTS`.
pub struct Planned<const LOG: bool, const CONTAINS_CUTS: bool> {
    site: Key,
    /// Its outcome depends on more than the position.
    has_context: bool,
    before: (Checkpoint, u64),
}

impl<const LOG: bool, const CONTAINS_CUTS: bool> Planned<LOG, CONTAINS_CUTS> {
    #[inline(always)]
    #[must_use]
    pub fn at(site: Key, has_context: bool) -> Self {
        Self { site, has_context, before: (Checkpoint::UNUSED, 0) }
    }
}

impl<I: Input, E, const LOG: bool, const CONTAINS_CUTS: bool> Scope<I, E> for Planned<LOG, CONTAINS_CUTS> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn enter<M: Mode>(&mut self, cx: &mut Context<'_, I, E>, at: usize) -> Outcome {
        let env = match (cx.writes, cx.stage) {
            (Writes::Skipped, _) => false,
            (_, Stage::Unplanned | Stage::Planning) => true,
            (_, Stage::Following) => match cx.state.plan.fate(self.site, at) {
                // A run that explains has to see why it fails.
                Fate::Doomed if !cx.explains::<M>() => return Err(Stop::Mismatch),
                Fate::Doomed | Fate::Open => {
                    cx.env.insist();
                    true
                }
                Fate::Safe => false,
            },
        };
        self.before = (cx.unplanned_checkpoint(Effects { env, log: LOG }, at), cx.env.accesses());
        Ok(at)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn leave<M: Mode>(&mut self, cx: &mut Context<'_, I, E>, start: usize, outcome: Outcome) -> Outcome {
        let has_failed = outcome == Err(Stop::Mismatch) || (CONTAINS_CUTS && outcome == Err(Stop::Cut));
        // One that halts is made again, or the match is over.
        if M::EXPLAINS
            && outcome != Err(Stop::Halt)
            && cx.stage == Stage::Planning
            && if has_failed { cx.env.accesses() != self.before.1 } else { self.has_context }
        {
            cx.state.plan.note(self.site, start, has_failed);
        }
        cx.settle(self.before.0, !has_failed);
        outcome
    }
}
