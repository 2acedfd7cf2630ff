//! Memoising a parser that the macro does not memoise by itself.

use core::sync::atomic::{AtomicUsize, Ordering};

use super::prelude::*;
use crate::engine::memo::{Frame, Key};

/// See [`memo`].
#[derive(Clone, Copy, Debug)]
pub struct Memo<P>(#[doc(hidden)] pub Key, #[doc(hidden)] pub P);

/// `memo(e)`: once a parse has re-read much input, remembers how `parser` ends at each position, and
/// what it does to the environment.
///
/// Values are not remembered and need not be `Clone`: choices first decide with the table, and then
/// build the winner once. Clones of the result share their entries. Separate calls of `memo` do not.
pub fn memo<P>(parser: P) -> Memo<P> {
    static MADE: AtomicUsize = AtomicUsize::new(0);
    Memo(Key::ROOT.with_address(&MADE).with(MADE.fetch_add(1, Ordering::Relaxed) as u64), parser)
}

impl<I: Input, E: Clone, P: Parser<I, E>> Parser<I, E> for Memo<P> {
    type Output = P::Output;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn run<M: Mode>(&self, mode: M, cx: &mut Context<'_, I, E>, at: usize) -> Step<M::Out<Self::Output>> {
        if M::CAREFUL && cx.state.memoising && self.0 != Key::NONE {
            cx.state.explicit_memo = true;
            if mode.flags().only_matches() {
                return Ok((mode.nothing(), step!(remember(&self.1, self.0, cx, at))));
            }
        }
        self.1.run(mode, cx, at)
    }
}

fn remember<I: Input, E: Clone, T>(
    parser: &dyn Erased<I, E, T>,
    key: Key,
    cx: &mut Context<'_, I, E>,
    at: usize,
) -> Result<usize, Stop> {
    cx.charge(1, at)?;
    let key: Key = key.with(cx.meter.window.number());
    if let Some((outcome, snapshot)) = cx.recall(key, at) {
        if let Some(snapshot) = snapshot {
            cx.env.restore(snapshot);
        }
        return outcome;
    }
    let frame: Frame = cx.open_frame(key, at);
    let outcome: Result<usize, Stop> = parser.run_carefully(Careful::MATCH, cx, at).map(|(_, end)| end);
    let snapshot: Option<usize> = (cx.env.version() != frame.version).then(|| cx.env.snapshot());
    cx.close_frame(&frame, outcome, 0, snapshot);
    outcome
}
