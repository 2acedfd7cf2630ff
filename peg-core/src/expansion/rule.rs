//! Rules as their callers see them, and their arguments.

use core::marker::PhantomData;

use crate::combinator::prelude::*;
use crate::engine::key::Key;
use crate::engine::limits::Limits;
use crate::engine::mode::ACTIONS;
use crate::engine::plan::Writes;
use crate::engine::rules::Rule;
use crate::run::record::{Recorded, Rerun};

/// Stands in code that never runs, for the compiler to find a rule's callees in.
#[inline(never)]
pub fn name(function: *const ()) {
    core::hint::black_box(function);
}

/// A rule of a grammar that does not compile. It fits any input.
pub struct Stub<T, E>(PhantomData<fn(E) -> T>);

impl<T, E> Clone for Stub<T, E> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T, E> Copy for Stub<T, E> {}

impl<I: Input, T, E> Parser<I, E> for Stub<T, E> {
    type Output = T;

    fn run<M: Mode>(&self, _: M, _: &mut Context<'_, I, E>, _: usize) -> Step<M::Out<T>> {
        Err(Stop::Mismatch)
    }
}

/// A rule as Rust code sees it. It tells the engine about its input and environment, which calls within a grammar need not repeat.
///
/// It `HAS_VALUES` as arguments. Its environment `IS_INERT`, and `IS_SLICED` if `<e>` may write to it.
#[derive(Clone, Copy)]
pub struct Described<P, const ACTS: bool, const HAS_VALUES: bool, const IS_INERT: bool, const IS_SLICED: bool>(pub P);

/// A spaced rule with the blanks before it, which its callers in the grammar skip themselves. With `ACTS`, they have actions.
#[derive(Clone, Copy)]
pub struct AfterBlanks<B, P, const ACTS: bool>(pub B, pub P);

impl<I: Input, E, B: Parser<I, E>, P: Parser<I, E>, const ACTS: bool> Parser<I, E> for AfterBlanks<B, P, ACTS> {
    type Output = P::Output;

    #[inline(always)]
    fn run<M: Mode>(&self, mode: M, cx: &mut Context<'_, I, E>, at: usize) -> Step<M::Out<Self::Output>> {
        let start = step!(run_rule::<I, E, B, M::Unread, ACTS>(&self.0, Unread::next(mode), cx, at)).1;
        self.1.run(mode, cx, start)
    }

    #[inline]
    fn describe_input<M: Mode>(cx: &mut Context<'_, I, E>) {
        P::describe_input::<M>(cx);
    }

    is_the_rule_of!(|this| &this.1);
}

/// Runs a rule in any mode. Its function has a copy that builds and copies that do not, and none that only `ACTS`.
#[inline(always)]
fn run_rule<I: Input, E, P: Parser<I, E>, M: Mode, const ACTS: bool>(
    rule: &P,
    mode: M,
    cx: &mut Context<'_, I, E>,
    at: usize,
) -> Step<M::Out<P::Output>> {
    if const { !M::MAY_ACT || (M::MAY_BUILD && !M::EXPLAINS) } || (M::MAY_BUILD && mode.needs() != ACTIONS) {
        return rule.run(mode, cx, at);
    }
    if !ACTS {
        return Ok((mode.nothing(), step!(rule.run(Matching::next(mode), cx, at)).1));
    }
    let (value, end) = step!(rule.run(Acting::next(mode), cx, at));
    cx.abandon(value, at, end);
    Ok((mode.nothing(), end))
}

impl<
    I: Input,
    E,
    P: Parser<I, E>,
    const ACTS: bool,
    const HAS_VALUES: bool,
    const IS_INERT: bool,
    const IS_SLICED: bool,
> Parser<I, E> for Described<P, ACTS, HAS_VALUES, IS_INERT, IS_SLICED>
{
    type Output = P::Output;

    const MATCHES_EMPTY: bool = P::MATCHES_EMPTY;

    #[inline(always)]
    fn run<M: Mode>(&self, mode: M, cx: &mut Context<'_, I, E>, at: usize) -> Step<M::Out<Self::Output>> {
        let is_inert = const { IS_INERT && size_of::<E>() != 0 } && cx.state.limits.is_env_inert;
        if is_inert {
            cx.writes = if mode.needs() == OUTCOME { Writes::Skipped } else { Writes::Made };
        }
        P::describe_input::<M>(cx);
        let outer = cx.entry;
        if HAS_VALUES || M::RECORDS {
            cx.state.entries += 1;
        }
        if HAS_VALUES {
            cx.entry = cx.state.entries;
        }
        // The memo table cannot replay a write, and nothing decides a part of `<e>` before it runs.
        if const { IS_INERT && M::MAY_ACT } && cx.writes == Writes::Made && (IS_SLICED || cx.env.is_costly()) {
            step!(cx.plan(&|cx| self.0.probe::<M::Probing>(cx, at), at));
        }
        if !HAS_VALUES {
            return run_rule::<I, E, P, M, ACTS>(&self.0, mode, cx, at);
        }
        let step = run_rule::<I, E, P, M, ACTS>(&self.0, mode, cx, at);
        cx.entry = outer;
        step
    }

    #[inline]
    fn limits(&self) -> Limits {
        Limits { is_env_inert: IS_INERT, ..Limits::DEFAULT }
    }

    is_the_rule_of!(|this| &this.0);
}

impl<I: Input, E> Context<'_, I, E> {
    /// `key`, told apart by the arguments that came from Rust code and are only passed on.
    #[inline]
    #[must_use]
    pub fn key_with_entry(&self, key: Key) -> Key {
        // Only the outermost call has the same number in every run.
        if self.entry > 1 { self.passing_key(key.with(self.entry)) } else { key.with(self.entry) }
    }

    /// A key that stands for the current bindings and for nothing else, where they were not told apart in time.
    #[inline]
    pub fn new_key(&mut self) -> Key {
        static NUMBERED: u8 = 0;
        self.state.entries += 1;
        Key::of(&NUMBERED).with(self.state.entries)
    }
}

/// A rule that reads text of any lifetime in one environment, so the tools can run it on text of their own.
#[derive(Clone, Copy)]
pub struct OfAnyText<P>(pub P);

impl<'a, T: Text + ?Sized, E, P: for<'b> Parser<&'b T, E>> Parser<&'a T, E> for OfAnyText<P>
where
    for<'b> &'b T: Input,
{
    type Output = <P as Parser<&'a T, E>>::Output;
    const MATCHES_EMPTY: bool = <P as Parser<&'a T, E>>::MATCHES_EMPTY;

    #[inline(always)]
    fn run<M: Mode>(&self, mode: M, cx: &mut Context<'_, &'a T, E>, at: usize) -> Step<M::Out<Self::Output>> {
        self.0.run(mode, cx, at)
    }

    #[inline]
    fn describe_input<M: Mode>(cx: &mut Context<'_, &'a T, E>) {
        P::describe_input::<M>(cx);
    }

    #[inline]
    fn limits(&self) -> Limits {
        <P as Parser<&'a T, E>>::limits(&self.0)
    }

    #[inline]
    fn as_rule() -> Option<Rule> {
        <P as Parser<&'a T, E>>::as_rule()
    }

    fn run_on_other<M: Mode>(&self, rerun: Rerun<'_, M, E>) -> Option<Recorded> {
        rerun.run::<T, _>(&self.0)
    }
}

/// A pattern that is passed to a rule, with what identifies it for the memo table.
#[derive(Clone, Copy)]
pub struct Argument<P> {
    pub key: Key,
    pub parser: P,
}

impl<I: Input, E, P: Parser<I, E>> Parser<I, E> for Argument<P> {
    type Output = P::Output;

    #[inline(always)]
    fn run<M: Mode>(&self, mode: M, cx: &mut Context<'_, I, E>, at: usize) -> Step<M::Out<Self::Output>> {
        run_rule::<I, E, P, M, true>(&self.parser, mode, cx, at)
    }

    #[inline(always)]
    fn identity(&self) -> Key {
        self.key
    }
}

/// An argument or an iteration that may build much in vain, and so is rehearsed as a rule is.
#[derive(Clone, Copy)]
pub struct Rehearsed<P>(pub Key, pub P);

impl<I: Input, E, P: Parser<I, E> + Copy> Parser<I, E> for Rehearsed<P> {
    type Output = P::Output;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn run<M: Mode>(&self, mode: M, cx: &mut Context<'_, I, E>, at: usize) -> Step<M::Out<Self::Output>> {
        if M::MAY_ACT && cx.memoising && mode.needs() != OUTCOME {
            let parser = self.1;
            step!(cx.rehearse(self.0, true, &|cx| parser.probe::<M::Probing>(cx, at), at));
        }
        self.1.run(mode, cx, at)
    }
}
