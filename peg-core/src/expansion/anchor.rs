//! Backtracking whose outcome depends on bindings.
//!
//! The memo table cannot see a binding, and a probe must not use one up. But the bindings at any point follow from
//! where their rule started and which iterations led there, and an *anchor* stands for that. So the rule as a whole is
//! *rehearsed*, with bindings of its own, and the run that builds leaves out what mismatched under the same anchor.

use crate::combinator::attempt::attempt;
use crate::combinator::prelude::*;
use crate::engine::key::Key;

/// A rule, an iteration or an argument. Unless it `IS_FRESH`, it reads bindings from outside.
#[derive(Clone, Copy)]
pub struct Anchor<P, const IS_FRESH: bool> {
    pub key: Key,
    pub parser: P,
}

impl<I: Input, E, P: Parser<I, E>, const IS_FRESH: bool> Parser<I, E> for Anchor<P, IS_FRESH> {
    type Output = P::Output;
    const MATCHES_EMPTY: bool = P::MATCHES_EMPTY;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn run<M: Mode>(&self, mode: M, cx: &mut Context<'_, I, E>, at: usize) -> Step<M::Out<Self::Output>> {
        let outer: Key = cx.anchor;
        cx.anchor =
            if cx.memoising { anchor(self.key, if IS_FRESH { Key::ROOT } else { outer }, cx, at) } else { Key::NONE };
        let result: Step<M::Out<P::Output>> = self.parser.run(mode, cx, at);
        cx.anchor = outer;
        result
    }

    is_the_rule_of!(|this| &this.parser);
}

#[cold]
#[inline(never)]
fn anchor<I: Input, E>(key: Key, outer: Key, cx: &Context<'_, I, E>, at: usize) -> Key {
    cx.key_here(key.and(outer)).with(at as u64).with(cx.env.version())
}

/// All of a fresh anchor's parser, or the inputs of a test. While the memo table is in use, it is probed before it is built.
#[derive(Clone, Copy)]
pub struct Rehearsed<P, const HAS_MEMO: bool> {
    pub key: Key,
    pub parser: P,
}

impl<I: Input, E, P: Parser<I, E>, const HAS_MEMO: bool> Parser<I, E> for Rehearsed<P, HAS_MEMO> {
    type Output = P::Output;

    #[inline(always)]
    fn run<M: Mode>(&self, mode: M, cx: &mut Context<'_, I, E>, at: usize) -> Step<M::Out<Self::Output>> {
        let site: Site<1, false, false, false, HAS_MEMO> = Site(self.key);
        attempt::<I, E, P, M, _, 0>(&self.parser, site, mode, cx, at)
    }
}

/// Something that is tried, and whose mismatch is remembered for the current anchor.
#[derive(Clone, Copy)]
pub struct Decided<P> {
    pub key: Key,
    pub parser: P,
}

impl<I: Input, E, P: Parser<I, E>> Parser<I, E> for Decided<P> {
    type Output = P::Output;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn run<M: Mode>(&self, mode: M, cx: &mut Context<'_, I, E>, at: usize) -> Step<M::Out<Self::Output>> {
        let has_frame: bool = cx.memoising && step!(begin(self.key, cx, at));
        let result: Step<M::Out<P::Output>> = self.parser.run(mode, cx, at);
        if has_frame {
            end(outcome(&result), cx);
        }
        result
    }
}

/// Replays a mismatch, or gives whether it has opened a frame.
#[cold]
#[inline(never)]
fn begin<I: Input, E>(key: Key, cx: &mut Context<'_, I, E>, at: usize) -> Result<bool, Stop> {
    let key: Key = key.and(cx.anchor);
    if key == Key::NONE {
        return Ok(false);
    }
    if let Some((Err(stop), _)) = cx.recall(key, at) {
        return Err(stop);
    }
    cx.open_frame(key, at);
    Ok(true)
}

#[cold]
#[inline(never)]
fn end<I: Input, E>(outcome: Outcome, cx: &mut Context<'_, I, E>) {
    // However few steps this took with the table, building it may take any number.
    if outcome == Err(Stop::Mismatch) {
        cx.store_frame(outcome, None, true);
    }
    cx.close_frame();
}
