//! Parsers behind `dyn`.

use core::marker::PhantomData;

use super::prelude::*;
use crate::engine::mode::{Dynamic, Needs};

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
    pub(crate) fn call<M: Mode>(&self, mode: M, cx: &mut Context<'_, I, E>, at: usize) -> Step<M::Out<T>> {
        if !cx.enter() {
            if cx.lacks_stack() {
                return cx.on_next_segment(at, &|cx| self.call(mode, cx, at));
            }
            step!(cx.check_call(at));
        }
        mode.adopt(self.run_erased(mode.needs(), M::RECORDS, cx, at))
    }
}

/// A parser that runs only in the dynamic mode `D`, so that a box compiles it once.
pub(crate) struct InMode<P, D>(pub(crate) P, pub(crate) PhantomData<D>);

impl<I: Input, E, P: Parser<I, E>, D: Mode> Parser<I, E> for InMode<P, D> {
    type Output = P::Output;

    #[inline]
    fn run<M: Mode>(&self, mode: M, cx: &mut Context<'_, I, E>, at: usize) -> Step<M::Out<P::Output>> {
        let (value, end) = step!(self.0.run(D::needing(mode.needs()), cx, at));
        mode.adopt(Ok((D::unpack(value), end)))
    }
}
