//! Memoising a parser that the macro does not memoise by itself.

use core::sync::atomic::{AtomicUsize, Ordering};

use super::prelude::*;
use crate::engine::key::Key;

/// See [`memo`].
#[derive(Clone, Copy, Debug)]
pub struct Memo<P> {
    #[doc(hidden)]
    pub key: Key,
    #[doc(hidden)]
    pub parser: P,
}

/// `memo(e)`: once a parse has re-read much input, remembers how `parser` ends at each position, and
/// what it does to the environment.
///
/// Values are not remembered and need not be `Clone`: choices first decide with the table, and then
/// build the winner once. Clones of the result share their entries. Separate calls of `memo` do not.
pub fn memo<P>(parser: P) -> Memo<P> {
    static MADE: AtomicUsize = AtomicUsize::new(0);
    Memo { key: Key::of(&MADE).with(MADE.fetch_add(1, Ordering::Relaxed) as u64), parser }
}

impl<I: Input, E: Clone, P: Parser<I, E>> Parser<I, E> for Memo<P> {
    type Output = P::Output;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn run<M: Mode>(&self, mode: M, cx: &mut Context<'_, I, E>, at: usize) -> Step<M::Out<Self::Output>> {
        let applies = self.key != Key::NONE;
        let is_remembered = applies && cx.memoising && mode.needs() == OUTCOME;
        if applies && cx.memoising {
            cx.state.table().has_explicit_entries = true;
        }
        if is_remembered && let Some(outcome) = begin(self.key, cx, at) {
            return Ok((mode.nothing(), step!(outcome)));
        }
        let result = self.parser.run(mode, cx, at);
        if is_remembered {
            end(outcome(&result), cx);
        }
        result
    }
}

/// Replays a run, or opens its frame.
#[cold]
fn begin<I: Input, E: Clone>(key: Key, cx: &mut Context<'_, I, E>, at: usize) -> Option<Outcome> {
    if let Err(stop) = cx.charge(1, at).and_then(|()| cx.check_env(at)) {
        return Some(Err(stop));
    }
    let key = cx.key_here(key, at);
    let Some((outcome, snapshot)) = cx.recall(key, at) else {
        cx.open_frame(key, at);
        return None;
    };
    if let Some(snapshot) = snapshot {
        cx.env.restore(snapshot);
    }
    Some(outcome)
}

#[cold]
fn end<I: Input, E: Clone>(outcome: Outcome, cx: &mut Context<'_, I, E>) {
    let has_changed_env = cx.memoising && outcome.is_ok() && cx.has_changed_env() && !cx.env.is_lost();
    let snapshot = has_changed_env.then(|| cx.env.snapshot());
    cx.store_frame(outcome, snapshot);
    cx.close_frame();
}
