//! Logging an error and going on.

use super::attempt::attempt;
use super::prelude::*;
use crate::engine::backtrack::Checkpoint;
use crate::engine::failures::Failure;
use crate::engine::state::Halt;

/// See [`recover`].
#[derive(Clone, Copy, Debug)]
pub struct Recover<P, S> {
    #[doc(hidden)]
    pub site: Site,
    /// Running either parser leaves the bindings that they read as they were.
    #[doc(hidden)]
    pub may_run_twice: bool,
    #[doc(hidden)]
    pub parser: P,
    #[doc(hidden)]
    pub skip: S,
}

/// `recover(e, skip)`: where `parser` fails and `skip` then matches from the same place, logs the
/// error and yields `skip`'s value. See [`Parser::parse_recovering`].
pub fn recover<P, S>(parser: P, skip: S) -> Recover<P, S> {
    Recover { site: Site::UNKNOWN, may_run_twice: true, parser, skip }
}

impl<I: Input, E, P: Parser<I, E>, S: Parser<I, E, Output = P::Output>> Parser<I, E> for Recover<P, S> {
    type Output = P::Output;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn run<M: Mode>(&self, mode: M, cx: &mut Context<'_, I, E>, at: usize) -> Step<M::Out<Self::Output>> {
        let outer: usize = cx.horizon;
        if !self.may_run_twice && cx.state.log.is_eager {
            cx.set_horizon(0);
        }
        if cx.is_explaining() {
            cx.state.failures.open();
        }
        let checkpoint: Checkpoint = cx.checkpoint(Effects::ALL);
        let result: Step<M::Out<P::Output>> = attempt(&self.parser, (&self.site, 0), mode, cx, at);
        let has_failed: bool = matches!(result, Err(Stop::Mismatch | Stop::Cut));
        cx.settle(checkpoint, !has_failed);
        if has_failed {
            return self.mend(outer, mode, cx, at);
        }
        if cx.is_explaining() {
            cx.state.failures.merge();
            cx.set_horizon(outer);
        }
        result
    }
}

impl<P, S> Recover<P, S> {
    /// Goes on after the parser has failed, and returns to the horizon `outer`.
    #[cold]
    #[inline(never)]
    fn mend<I: Input, E, M: Mode>(
        &self,
        outer: usize,
        mode: M,
        cx: &mut Context<'_, I, E>,
        at: usize,
    ) -> Step<M::Out<P::Output>>
    where
        P: Parser<I, E>,
        S: Parser<I, E, Output = P::Output>,
    {
        let is_explained: bool = cx.is_explained();
        let mut failure: Failure = if cx.is_explaining() { cx.state.failures.take() } else { Failure::default() };
        cx.set_horizon(outer);
        // Lists end where neither parser matches, and that has to cost no explanation.
        if !is_explained {
            step!(Self::skipping(&failure, cx, true, |cx| self.skip.run(M::needing(OUTCOME), cx, at)));
            if !self.may_run_twice {
                cx.state.log.is_eager = true;
                return Err(cx.state.stop(Halt::Restart));
            }
            failure = step!(cx.explain(at, &|cx| outcome(&self.parser.run(M::needing(OUTCOME), cx, at))));
        }
        Self::skipping(&failure, cx, false, |cx| {
            cx.state.log.push(failure.clone(), at);
            self.skip.run(mode, cx, at)
        })
    }

    /// Runs `skip`, whose own failures never count: where it fails, the parser's `failure` does.
    fn skipping<I: Input, E, T>(
        failure: &Failure,
        cx: &mut Context<'_, I, E>,
        is_trial: bool,
        skip: impl FnOnce(&mut Context<'_, I, E>) -> Step<T>,
    ) -> Step<T> {
        cx.state.failures.open();
        let checkpoint: Checkpoint = cx.checkpoint(Effects::ALL);
        let result: Step<T> = skip(cx);
        let has_failed: bool = matches!(result, Err(Stop::Mismatch | Stop::Cut));
        cx.settle(checkpoint, !has_failed && !is_trial);
        cx.state.failures.discard();
        if !has_failed {
            return result;
        }
        if cx.is_explaining() {
            cx.state.failures.replay(failure);
        }
        Err(Stop::Mismatch)
    }
}
