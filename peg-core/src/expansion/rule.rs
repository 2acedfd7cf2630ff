//! The frame around a rule's tree.

use crate::combinator::prelude::*;
use crate::engine::memo::{Frame, Key};
use crate::engine::outcome;

/// Counts a rule's calls, keeps it off the end of the stack, memoises it and traces it.
pub struct Rule<P> {
    /// An element of the grammar's table of names. Its address identifies the rule.
    pub name: &'static &'static str,
    /// Tells this instance of the rule from those with other arguments.
    pub instance: Key,
    /// False for a small rule that is copied into its callers, which count for it.
    pub counted: bool,
    pub body: P,
}

impl<I: Input, E, P: Parser<I, E>> Parser<I, E> for Rule<P> {
    type Output = P::Output;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn run<M: Mode>(&self, mode: M, cx: &mut Context<'_, I, E>, at: usize) -> Step<M::Out<Self::Output>> {
        if M::CAREFUL {
            return mode.adopt(call(&self.body, (self.name, self.instance), mode.flags(), cx, at));
        }
        if self.counted {
            step!(cx.enter(at));
        }
        self.body.run(mode, cx, at)
    }
}

fn call<I: Input, E, T>(
    body: &dyn Erased<I, E, T>,
    (name, instance): (&'static &'static str, Key),
    mode: Careful,
    cx: &mut Context<'_, I, E>,
    at: usize,
) -> Step<Option<T>> {
    step!(cx.charge(1, at));
    if !cx.state.is_exact() {
        return cx.run_with_room(body, mode, at);
    }
    let traced: Option<usize> = cx.state.trace.as_mut().map(|trace| trace.enter(name, cx.view.root(at)));
    let scope: Key = instance.with_address(name);
    let key: Key =
        if cx.state.memoising && mode.only_matches() { scope.with(cx.meter.window.number()) } else { Key::NONE };
    let recalled: Option<(Result<usize, Stop>, _)> = if key == Key::NONE { None } else { cx.recall(key, at) };
    let result: Step<Option<T>> = if let Some((outcome, _)) = recalled {
        outcome.map(|end| (None, end))
    } else {
        let frame: Option<Frame> = (key != Key::NONE).then(|| cx.open_frame(key, at));
        let outer: Key = core::mem::replace(&mut cx.state.scope, scope);
        let result: Step<Option<T>> = cx.run_with_room(body, mode, at);
        cx.state.scope = outer;
        if let Some(frame) = frame {
            cx.close_frame(&frame, outcome(&result), cx.state.worth_storing(), None);
        }
        result
    };
    if let (Some(call), Some(trace)) = (traced, &mut cx.state.trace) {
        trace.leave(call, outcome(&result).map(|end| cx.view.root_end(end)), recalled.is_some());
    }
    result
}

/// A pattern that is passed to a rule, with what identifies it for the memo table.
#[derive(Clone, Copy)]
pub struct Argument<P>(pub Key, pub P);

impl<I: Input, E, P: Parser<I, E>> Parser<I, E> for Argument<P> {
    type Output = P::Output;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn run<M: Mode>(&self, mode: M, cx: &mut Context<'_, I, E>, at: usize) -> Step<M::Out<Self::Output>> {
        if !M::CAREFUL {
            return self.1.run(mode, cx, at);
        }
        // The loops in an argument belong to it, not to the rule that happens to run it.
        let outer: Key = core::mem::replace(&mut cx.state.scope, self.0);
        let result: Step<M::Out<P::Output>> = self.1.run(mode, cx, at);
        cx.state.scope = outer;
        result
    }

    #[inline(always)]
    fn identity(&self) -> Key {
        self.0
    }
}
