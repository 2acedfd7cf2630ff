//! Trying a parser at a point that the parse can return to.

use super::prelude::*;
use crate::engine::backtrack::{Checkpoint, Plan};

/// Runs the parser number `index` of a site, and undoes its effects if it mismatches.
///
/// While the memo table is in use, it is first run for its outcome alone, so that no value is built in vain.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn attempt<I: Input, E, P: Parser<I, E>, M: Mode>(
    parser: &P,
    (site, index): (&Site, u8),
    mode: M,
    cx: &mut Context<'_, I, E>,
    at: usize,
) -> Step<M::Out<P::Output>> {
    let may_probe: bool = M::MAY_BUILD && site.probed >> index & 1 != 0;
    let mut now: M = mode;
    if may_probe && cx.memoising && mode.needs() != OUTCOME {
        match cx.begin_probe(site.key, index, site.replayable, at) {
            Plan::Build => {}
            Plan::Probe => now = M::needing(OUTCOME),
            Plan::Mismatch => return Err(Stop::Mismatch),
        }
    }
    // A loop, so that the probe shares the parser's code.
    loop {
        let checkpoint: Checkpoint = cx.checkpoint(site.effects);
        let result: Step<M::Out<P::Output>> = parser.run(now, cx, at);
        cx.settle(checkpoint, !matches!(result, Err(Stop::Mismatch)));
        if !may_probe || now.needs() == mode.needs() {
            return result;
        }
        step!(cx.end_probe(outcome(&result)));
        now = mode;
    }
}
