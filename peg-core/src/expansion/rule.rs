//! Calls of rules, and their arguments.

use core::marker::PhantomData;

use super::inquiry::Keep;
use super::valued::Keeper;
use crate::combinator::prelude::*;
use crate::engine::calls::Entry;
use crate::engine::key::Key;
use crate::engine::store::Lasting;

/// What identifies a call: an element of the grammar's table of names, and the key of the rule's arguments.
type Callee = (&'static &'static str, Key);

/// The cold path of a rule whose call [`Context::enter`] has turned away. Gives `None` if the rule may simply run.
#[inline(always)]
pub fn divert<I: Input, E, P: Parser<I, E>, M: Mode>(
    rule: &P,
    mode: M,
    cx: &mut Context<'_, I, E>,
    at: usize,
    callee: Callee,
) -> Option<Step<M::Out<P::Output>>> {
    if cx.check_call(at).is_err() {
        Some(Err(Stop::Halt))
    } else if M::TRACES && cx.is_tracing::<M>() {
        Some(run_in_frame(rule, mode, cx, at, callee))
    } else if const { M::EXPLAINS || !M::MAY_ACT } && cx.memoising && mode.needs() == OUTCOME {
        // Never in a mode of the first pass: with a second caller, the optimiser would not inline the rule.
        Some(match run_in_frame(rule, M::Probing::needing(OUTCOME), cx, at, callee) {
            Ok((_, end)) => Ok((mode.nothing(), end)),
            Err(stop) => Err(stop),
        })
    } else {
        None
    }
}

/// [`divert`] for a rule whose value a test may read.
#[inline(always)]
pub fn divert_tested<I: Input, E, P: Parser<I, E>, M: Mode, K: Keep<P::Output>>(
    (rule, keeper): (&P, Keeper<K>),
    mode: M,
    cx: &mut Context<'_, I, E>,
    at: usize,
    callee: Callee,
) -> Option<Step<M::Out<P::Output>>> {
    // A test needs no action of a rule whose value nothing reads.
    if const { M::MAY_ACT && (M::EXPLAINS || !M::MAY_BUILD) }
        && cx.is_testing
        && !mode.builds()
        && !cx.is_tracing::<M>()
    {
        let result = divert(rule, M::Probing::needing(OUTCOME), cx, at, callee)?;
        return Some(result.map(|(_, end)| (mode.nothing(), end)));
    }
    let diverted: Option<Step<M::Out<P::Output>>> = divert(rule, mode, cx, at, callee);
    if const { K::IS_KEPT && M::MAY_BUILD }
        && diverted.is_none()
        && let Some(lasting) = keeper.applies(callee.1, mode, cx)
    {
        return Some(run_for_a_test::<I, E, P, M, K>(rule, (callee.1.with_address(callee.0), lasting), mode, cx, at));
    }
    diverted
}

#[cold]
#[inline(never)]
fn run_for_a_test<I: Input, E, P: Parser<I, E>, M: Mode, K: Keep<P::Output>>(
    rule: &P,
    (key, lasting): (Key, Lasting),
    mode: M,
    cx: &mut Context<'_, I, E>,
    at: usize,
) -> Step<M::Out<P::Output>> {
    Keeper::<K>::begin((key, lasting), mode, cx, at).unwrap_or_else(|| {
        // The rule's code counts the call again, and this time lets it in.
        cx.fuel += 1;
        let result: Step<M::Out<P::Output>> = rule.run(mode, cx, at);
        Keeper::<K>::end(lasting, result, mode, cx)
    })
}

/// Runs the rule in a frame that memoises it and traces it.
#[cold]
#[inline(never)]
fn run_in_frame<I: Input, E, P: Parser<I, E>, M: Mode>(
    rule: &P,
    mode: M,
    cx: &mut Context<'_, I, E>,
    at: usize,
    (name, instance): Callee,
) -> Step<M::Out<P::Output>> {
    match cx.begin_call(name, if mode.needs() == OUTCOME { instance } else { Key::NONE }, at) {
        Entry::Done(outcome) => Ok((mode.nothing(), step!(outcome))),
        Entry::Run { memoised } => {
            let result: Step<M::Out<P::Output>> = rule.run(mode, cx, at);
            cx.end_call(memoised, outcome(&result));
            result
        }
    }
}

/// Stands in code that never runs, for the compiler to find a rule's callees in.
#[inline(never)]
pub fn name(function: *const ()) {
    core::hint::black_box(function);
}

/// An argument in such code.
#[must_use]
pub fn never<T>() -> T {
    unreachable!("the code is under `if false`")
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
#[derive(Clone, Copy)]
pub struct Described<P>(pub P);

impl<I: Input, E, P: Parser<I, E>> Parser<I, E> for Described<P> {
    type Output = P::Output;
    const MATCHES_EMPTY: bool = P::MATCHES_EMPTY;

    #[inline(always)]
    fn run<M: Mode>(&self, mode: M, cx: &mut Context<'_, I, E>, at: usize) -> Step<M::Out<Self::Output>> {
        P::describe_input(cx);
        self.0.run(mode, cx, at)
    }

    is_the_rule_of!(|this| &this.0);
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
        self.parser.run(mode, cx, at)
    }

    #[inline(always)]
    fn identity(&self) -> Key {
        self.key
    }
}
