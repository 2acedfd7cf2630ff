//! Calls of rules, and their arguments.

use crate::combinator::prelude::*;
use crate::engine::calls::Entry;
use crate::engine::key::Key;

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
    } else if M::TRACES {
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

/// A rule as Rust code sees it. It tells errors how to show the input, which calls within a grammar need not repeat.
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
