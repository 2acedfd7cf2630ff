//! The scopes of a parser that the parse may return from.

use super::prelude::*;
use super::scope::Scope;
use crate::engine::checkpoint::Checkpoint;
use crate::engine::key::Key;

/// Undoes the parser's changes to the environment or to the log, if it mismatches.
pub struct Undoes<const ENV: bool, const LOG: bool>(Checkpoint);

impl<const ENV: bool, const LOG: bool> Undoes<ENV, LOG> {
    /// One that has not been entered.
    pub const NEW: Self = Self(Checkpoint::UNUSED);
}

impl<I: Input, E, const ENV: bool, const LOG: bool> Scope<I, E> for Undoes<ENV, LOG> {
    #[inline(always)]
    fn enter<M: Mode>(&mut self, cx: &mut Context<'_, I, E>, at: usize) -> Outcome {
        self.0 = cx.checkpoint(Effects { env: ENV, log: LOG }, at);
        Ok(at)
    }

    #[inline(always)]
    fn leave<M: Mode>(&mut self, cx: &mut Context<'_, I, E>, _: usize, outcome: Outcome) -> Outcome {
        cx.settle(self.0, !matches!(outcome, Err(Stop::Mismatch)));
        outcome
    }
}

/// While the memo table is in use, first runs `probe` for the parser's outcome alone, so that no value is built in vain.
pub struct Probed<N, F> {
    /// The mode of the parser.
    pub(crate) mode: N,
    pub(crate) site: Site,
    pub(crate) probe: F,
}

impl<I: Input, E, N: Mode, F: Fn(&mut Context<'_, I, E>, usize) -> Outcome> Scope<I, E> for Probed<N, F> {
    #[inline(always)]
    fn enter<M: Mode>(&mut self, cx: &mut Context<'_, I, E>, at: usize) -> Outcome {
        if N::MAY_ACT && cx.memoising && self.mode.needs() != OUTCOME && step!(cx.begin_probe(self.site, at)) {
            let outcome = (self.probe)(cx, at);
            step!(cx.end_probe(outcome));
        }
        Ok(at)
    }

    #[inline(always)]
    fn leave<M: Mode>(&mut self, _: &mut Context<'_, I, E>, _: usize, outcome: Outcome) -> Outcome {
        outcome
    }
}

/// The scope of a parser that is tried in a tree built by hand.
#[inline(always)]
pub(super) fn tried<I: Input, E, P: Parser<I, E>, M: Mode>(parser: &P, mode: M) -> impl Scope<I, E> {
    let probe = |cx: &mut Context<'_, I, E>, at: usize| parser.probe::<M::Probing>(cx, at);
    (Probed { mode, site: Site::UNKNOWN, probe }, Undoes::<true, true>::NEW)
}

/// Remembers that the parser has mismatched, while the memo table is in use. A rule is rehearsed before it is built, so the
/// run that builds leaves such a parser out. If it `IS_ANCHORED`, its outcome depends on bindings.
pub struct Decided<const IS_ANCHORED: bool> {
    key: Key,
    has_frame: bool,
}

impl<const IS_ANCHORED: bool> Decided<IS_ANCHORED> {
    /// For the place that `key` stands for.
    #[inline(always)]
    #[must_use]
    pub fn at(key: Key) -> Self {
        Self { key, has_frame: false }
    }
}

impl<I: Input, E, const IS_ANCHORED: bool> Scope<I, E> for Decided<IS_ANCHORED> {
    #[inline(always)]
    fn enter<M: Mode>(&mut self, cx: &mut Context<'_, I, E>, at: usize) -> Outcome {
        if const { M::MAY_BUILD || M::EXPLAINS } && cx.memoising {
            self.has_frame = step!(begin(self.key, IS_ANCHORED, M::EXPLAINS, cx, at));
        }
        Ok(at)
    }

    #[inline(always)]
    fn leave<M: Mode>(&mut self, cx: &mut Context<'_, I, E>, _: usize, outcome: Outcome) -> Outcome {
        if M::EXPLAINS && self.has_frame {
            end(outcome, cx);
        }
        outcome
    }
}

/// Replays a mismatch, or gives whether it has opened a frame. Only a run that `rehearses` needs one.
#[cold]
#[inline(never)]
fn begin<I: Input, E>(
    key: Key,
    is_anchored: bool,
    rehearses: bool,
    cx: &mut Context<'_, I, E>,
    at: usize,
) -> Result<bool, Stop> {
    let key = cx.key_here(key.and(if is_anchored { cx.anchor } else { Key::ROOT }), at);
    if key == Key::NONE {
        return Ok(false);
    }
    if let Some((Err(stop), _)) = cx.recall(key, at) {
        return Err(stop);
    }
    if rehearses {
        cx.open_frame(key, at);
    }
    Ok(rehearses)
}

#[cold]
#[inline(never)]
fn end<I: Input, E>(outcome: Outcome, cx: &mut Context<'_, I, E>) {
    // However few steps this took with the table, building it may take any number.
    if outcome == Err(Stop::Mismatch) {
        cx.store_frame(outcome, None);
    }
    cx.close_frame();
}
