//! Parsers behind `dyn`.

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
            step!(cx.check_call(at));
        }
        mode.adopt(self.run_erased(mode.needs(), M::RECORDS, cx, at))
    }
}
