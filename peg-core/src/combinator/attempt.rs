//! Trying a parser at a point that the parse can return to.

use super::prelude::*;
use crate::engine::backtrack::Checkpoint;
use crate::engine::tape::Mark;

/// Whether [`attempt`] would do more than run the parser number `index` of a site.
pub(crate) const fn has_work<M: Mode, B: Backtrack>(index: u8) -> bool {
    M::RECORDS || B::UNDOES || is_probed::<M, B>(index)
}

pub(super) const fn is_probed<M: Mode, B: Backtrack>(index: u8) -> bool {
    M::MAY_ACT && B::PROBED >> index & 1 != 0
}

/// Runs the parser number `INDEX` of a site, and undoes its effects if it mismatches or is abandoned.
///
/// While the memo table is in use, it is first run for its outcome alone, so that no value is built in vain.
#[inline(always)]
pub(crate) fn attempt<I: Input, E, P: Parser<I, E>, M: Mode, B: Backtrack, const INDEX: u8>(
    parser: &P,
    site: B,
    mode: M,
    cx: &mut Context<'_, I, E>,
    at: usize,
) -> Step<M::Out<P::Output>> {
    if const { is_probed::<M, B>(INDEX) }
        && cx.memoising
        && mode.needs() != OUTCOME
        && step!(cx.begin_probe(site.findings(), INDEX, at))
    {
        let outcome: Outcome = parser.probe::<M::Probing>(cx, at);
        step!(cx.end_probe(outcome));
    }
    // Only a constant may choose between the two calls. Otherwise the code would double with each site inside another.
    if const { !B::UNDOES && !M::RECORDS } {
        return parser.run(mode, cx, at);
    }
    let before: Before = Before::note::<I, E, M, B>(site, cx, at);
    let result: Step<M::Out<P::Output>> = parser.run(mode, cx, at);
    before.settle::<I, E, M, B>(site, outcome(&result), cx);
    result
}

/// How things stood before an attempt.
#[derive(Clone, Copy)]
pub(super) struct Before {
    checkpoint: Checkpoint,
    mark: Mark,
}

impl Before {
    /// For an attempt with nothing to undo.
    pub(super) const UNUSED: Self = Self { checkpoint: Checkpoint::UNUSED, mark: Mark::START };

    #[inline(always)]
    pub(super) fn note<I: Input, E, M: Mode, B: Backtrack>(site: B, cx: &mut Context<'_, I, E>, at: usize) -> Self {
        Self {
            checkpoint: if B::UNDOES { cx.checkpoint(site.findings().effects, at) } else { Checkpoint::UNUSED },
            mark: if M::RECORDS { cx.mark() } else { Mark::START },
        }
    }

    /// Keeps or undoes what has happened since.
    #[inline(always)]
    pub(super) fn settle<I: Input, E, M: Mode, B: Backtrack>(
        self,
        site: B,
        outcome: Outcome,
        cx: &mut Context<'_, I, E>,
    ) {
        if B::UNDOES {
            let keep: bool = match outcome {
                Err(Stop::Mismatch) => false,
                // The loop that tries again restores the log.
                Err(Stop::Halt) => !(site.findings().effects.env && size_of::<E>() != 0 && cx.is_retrying()),
                Ok(_) | Err(Stop::Cut) => true,
            };
            cx.settle(self.checkpoint, keep);
        }
        if M::RECORDS && outcome.is_err() {
            cx.rewind(self.mark);
        }
    }
}
