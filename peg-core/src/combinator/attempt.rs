//! Trying a parser at a point that the parse can return to.

use super::prelude::*;
use crate::engine::backtrack::{Checkpoint, Plan};
use crate::engine::state::Halt;

/// Runs the parser number `INDEX` of a site, and undoes its effects if it mismatches or is abandoned.
///
/// While the memo table is in use, it is first run for its outcome alone, so that no value is built in vain.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn attempt<I: Input, E, P: Parser<I, E>, M: Mode, const PROBED: u8, const INDEX: u8>(
    parser: &P,
    site: &Site<PROBED>,
    mode: M,
    cx: &mut Context<'_, I, E>,
    at: usize,
) -> Step<M::Out<P::Output>> {
    if !parser.is_viable::<M>(cx, at) {
        return Err(Stop::Mismatch);
    }
    if const { M::MAY_ACT && PROBED >> INDEX & 1 != 0 } && cx.memoising && mode.needs() != OUTCOME {
        match cx.begin_probe(site.key, INDEX, site.replayable, at) {
            Plan::Build => {}
            Plan::Probe => {
                let outcome: Outcome = parser.probe::<M::Probing>(cx, at);
                step!(cx.end_probe(outcome));
            }
            Plan::Mismatch => return Err(Stop::Mismatch),
        }
    }
    let checkpoint: Checkpoint = cx.checkpoint(site.effects);
    let result: Step<M::Out<P::Output>> = parser.run(mode, cx, at);
    let keep: bool = match result {
        Err(Stop::Mismatch) => false,
        Err(Stop::Halt) => !matches!(cx.state.halt, Halt::Retry),
        Ok(_) | Err(Stop::Cut) => true,
    };
    cx.settle(checkpoint, keep);
    result
}
