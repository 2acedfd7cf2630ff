//! Trying a parser at a point that the parse can return to.

use super::prelude::*;
use crate::engine::backtrack::{Checkpoint, Plan};
use crate::engine::tape::Mark;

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
    if P::IS_PREDICTED && !parser.is_viable::<M>(cx, at) {
        return Err(Stop::Mismatch);
    }
    if const { M::MAY_ACT && B::PROBED >> INDEX & 1 != 0 } && cx.memoising && mode.needs() != OUTCOME {
        let [probe] = &[
            #[cfg_attr(not(debug_assertions), inline(always))]
            |cx: &mut Context<'_, I, E>| parser.probe::<M::Probing>(cx, at),
        ];
        // Called through a pointer, it lets a debug build compile `decide` once for all sites.
        #[cfg(debug_assertions)]
        let probe: &dyn Fn(&mut Context<'_, I, E>) -> Outcome = probe;
        step!(decide::<I, E, M>(probe, (site.site(), INDEX + parser.variant()), cx, at));
    }
    // Only constants may choose between the calls. Otherwise the code would double with each site inside another.
    if M::RECORDS {
        recording(parser, site, mode, cx, at)
    } else if B::UNDOES {
        undoing(parser, site.site().effects, mode, cx, at)
    } else {
        parser.run(mode, cx, at)
    }
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn recording<I: Input, E, P: Parser<I, E>, M: Mode, B: Backtrack>(
    parser: &P,
    site: B,
    mode: M,
    cx: &mut Context<'_, I, E>,
    at: usize,
) -> Step<M::Out<P::Output>> {
    let mark: Mark = cx.mark();
    let result: Step<M::Out<P::Output>> =
        if B::UNDOES { undoing(parser, site.site().effects, mode, cx, at) } else { parser.run(mode, cx, at) };
    if result.is_err() {
        cx.rewind(mark);
    }
    result
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn decide<I: Input, E, M: Mode>(
    probe: &(impl Fn(&mut Context<'_, I, E>) -> Outcome + ?Sized),
    (site, index): (Site, u8),
    cx: &mut Context<'_, I, E>,
    at: usize,
) -> Result<(), Stop> {
    match cx.begin_probe(site.key, index, (site.replayable, site.has_memo), at) {
        Plan::Build => Ok(()),
        Plan::Probe => {
            let mark: Mark = if M::RECORDS { cx.mark() } else { Mark::START };
            let outcome: Outcome = probe(cx);
            let decision: Result<(), Stop> = cx.end_probe(outcome, site.effects.log);
            if M::RECORDS {
                cx.rewind(mark);
            }
            decision
        }
        Plan::Mismatch => Err(Stop::Mismatch),
    }
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn undoing<I: Input, E, P: Parser<I, E>, M: Mode>(
    parser: &P,
    effects: Effects,
    mode: M,
    cx: &mut Context<'_, I, E>,
    at: usize,
) -> Step<M::Out<P::Output>> {
    let checkpoint: Checkpoint = cx.checkpoint(effects);
    let result: Step<M::Out<P::Output>> = parser.run(mode, cx, at);
    let keep: bool = match result {
        Err(Stop::Mismatch) => false,
        // The loop that tries again restores the log.
        Err(Stop::Halt) => !(effects.env && size_of::<E>() != 0 && cx.is_retrying()),
        Ok(_) | Err(Stop::Cut) => true,
    };
    cx.settle(checkpoint, keep);
    result
}
