//! A call that may lead back to itself. It counts as a level of nesting, and is where an abandoned nest is taken up again.

use super::prelude::*;
use super::scope::Scope;
use crate::engine::checkpoint::Checkpoint;
use crate::engine::event_log::Mark;
use crate::engine::level::Level;

/// Such a call as a parser, in the scope `S`. It may change the environment with `ENV`, and log errors with `LOG`.
#[derive(Clone, Copy)]
pub struct Nested<S, P, const ENV: bool, const LOG: bool>(pub S, pub P);

impl<P> Nested<(), P, true, true> {
    /// That of a parser about which nothing is known.
    #[inline(always)]
    pub(crate) fn of_any(parser: P) -> Self {
        Self((), parser)
    }
}

impl<I: Input, E, S: Scope<I, E> + Clone, P: Parser<I, E>, const ENV: bool, const LOG: bool> Parser<I, E>
    for Nested<S, P, ENV, LOG>
{
    type Output = P::Output;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn run<M: Mode>(&self, mode: M, cx: &mut Context<'_, I, E>, at: usize) -> Step<M::Out<Self::Output>> {
        loop {
            let mut call = step!(Descent::<S, ENV, LOG>::begin(self.0.clone(), mode, cx, at));
            let step = self.1.run(mode, cx, at);
            if call.end(mode, cx, at, outcome(&step)) {
                return step;
            }
            core::mem::forget(step);
        }
    }
}

/// One that is under way.
pub struct Descent<S, const ENV: bool, const LOG: bool> {
    scope: S,
    outer: Level,
    before: (Checkpoint, Mark),
}

impl<S, const ENV: bool, const LOG: bool> Descent<S, ENV, LOG> {
    /// # Errors
    /// A halt. The scope has to accept any call, and leave its outcome alone.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn begin<I: Input, E, M: Mode>(mut scope: S, _: M, cx: &mut Context<'_, I, E>, at: usize) -> Result<Self, Stop>
    where
        S: Scope<I, E>,
    {
        let outer = step!(cx.descend(at));
        if M::RECORDS {
            cx.note_depth();
        }
        let _ = scope.enter::<M>(cx, at);
        Ok(Self { scope, outer, before: (cx.checkpoint(Effects { env: ENV, log: LOG }, at), cx.mark_if::<M>()) })
    }

    /// Gives whether `outcome` stands. Otherwise it is a halt, and the call has to be made again.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn end<I: Input, E, M: Mode>(&mut self, _: M, cx: &mut Context<'_, I, E>, at: usize, outcome: Outcome) -> bool
    where
        S: Scope<I, E>,
    {
        let _ = self.scope.leave::<M>(cx, at, outcome);
        cx.ascend(self.outer, outcome);
        let stands = !(matches!(outcome, Err(Stop::Halt)) && cx.retries(at));
        cx.settle(self.before.0, stands);
        if M::RECORDS && !stands {
            cx.rewind(self.before.1);
        }
        stands
    }
}
