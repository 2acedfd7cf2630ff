//! Parsers behind `dyn`.

use super::prelude::*;
use crate::engine::mode::{Dynamic, Needs};
use crate::engine::room::Callable;

/// The object-safe part of [`Parser`].
pub(crate) trait Erased<I: Input, E, T> {
    fn run_erased(&self, needs: Needs, records: bool, cx: &mut Context<'_, I, E>, at: usize) -> Step<Maybe<T>>;
}

impl<I: Input, E, P: Parser<I, E>> Erased<I, E, P::Output> for P {
    fn run_erased(&self, needs: Needs, records: bool, cx: &mut Context<'_, I, E>, at: usize) -> Step<Maybe<P::Output>> {
        if records {
            self.run(Dynamic::<true>::needing(needs), cx, at)
        } else {
            self.run(<Dynamic>::needing(needs), cx, at)
        }
    }
}

impl<I: Input, E, T> dyn Erased<I, E, T> + '_ {
    /// Runs the parser in any mode. It may be recursive, so the call counts as a rule's does.
    #[inline]
    pub(crate) fn run_counted<M: Mode>(&self, mode: M, cx: &mut Context<'_, I, E>, at: usize) -> Step<M::Out<T>> {
        if !cx.enter() {
            if cx.lacks_stack() {
                return cx.on_next_segment(&Counted(self), mode, at);
            }
            step!(cx.check_call(at));
        }
        mode.adopt(self.run_erased(mode.needs(), M::RECORDS, cx, at))
    }
}

impl<I: Input, E, M: Mode, P: Parser<I, E>> Callable<I, E, M, P::Output> for P {
    fn call(&self, mode: M, cx: &mut Context<'_, I, E>, at: usize) -> Step<M::Out<P::Output>> {
        self.run(mode, cx, at)
    }
}

struct Counted<'a, I: Input, E, T>(&'a (dyn Erased<I, E, T> + 'a));

impl<I: Input, E, T> Parser<I, E> for Counted<'_, I, E, T> {
    type Output = T;

    fn run<M: Mode>(&self, mode: M, cx: &mut Context<'_, I, E>, at: usize) -> Step<M::Out<T>> {
        self.0.run_counted(mode, cx, at)
    }
}
