//! Logging an error and going on.

use super::prelude::*;
use crate::engine::failures::{Failure, Scope};
use crate::engine::outcome;
use crate::engine::state::State;

/// See [`recover`].
#[derive(Clone, Copy, Debug)]
pub struct Recover<P, S>(#[doc(hidden)] pub Hints, #[doc(hidden)] pub P, #[doc(hidden)] pub S);

/// `recover(e, skip)`: where `parser` fails and `skip` then matches from the same place, logs the
/// error and yields `skip`'s value. See [`Parser::parse_recovering`].
pub fn recover<P, S>(parser: P, skip: S) -> Recover<P, S> {
    Recover(Hints::UNKNOWN, parser, skip)
}

impl<I: Input, E, P: Parser<I, E>, S: Parser<I, E, Output = P::Output>> Parser<I, E> for Recover<P, S> {
    type Output = P::Output;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn run<M: Mode>(&self, mode: M, cx: &mut Context<'_, I, E>, at: usize) -> Step<M::Out<Self::Output>> {
        if cx.is_tracking::<M>() {
            return mode.adopt(recover_and_log(&self.1, &self.2, self.0, mode.flags(), cx, at));
        }
        let checkpoint = cx.checkpoint::<M>(true);
        let result: Step<M::Out<P::Output>> = cx.attempt(&self.1, Hints { undo_env: false, ..self.0 }, mode, at);
        cx.settle::<M>(checkpoint, result.is_ok());
        match result {
            Err(Stop::Mismatch | Stop::Cut) => {
                Err(retry_if_skipped(outcome(&self.2.run(Matching::next(mode), cx, at)), cx.state))
            }
            decided => decided,
        }
    }
}

/// An error can only be logged by a pass that gathers failures, so a recovery starts one.
#[cold]
fn retry_if_skipped(skipped: Result<usize, Stop>, state: &mut State) -> Stop {
    match skipped {
        Ok(_) => {
            state.tracking = true;
            state.retry();
            Stop::Halt
        }
        Err(Stop::Halt) => Stop::Halt,
        Err(_) => Stop::Mismatch,
    }
}

fn recover_and_log<I: Input, E, T>(
    parser: &dyn Erased<I, E, T>,
    skip: &dyn Erased<I, E, T>,
    hints: Hints,
    mode: Careful,
    cx: &mut Context<'_, I, E>,
    at: usize,
) -> Step<Option<T>> {
    let outer: Scope = cx.state.failures.open();
    let checkpoint = cx.checkpoint::<Careful>(true);
    let result: Step<Option<T>> = cx.attempt_carefully(parser, Hints { undo_env: false, ..hints }, mode, at);
    let decided: bool = matches!(result, Ok(_) | Err(Stop::Halt));
    cx.settle::<Careful>(checkpoint, decided);
    if decided {
        cx.state.failures.merge(outer);
        return result;
    }
    cx.state.failures.contain_cut();
    let failure: Failure = cx.state.failures.snapshot();
    let log_before = cx.state.log.current;
    cx.state.log.push(failure.clone());
    let skipped: Step<Option<T>> = skip.run_carefully(mode, cx, at);
    cx.state.failures.discard(outer);
    match skipped {
        Err(Stop::Mismatch | Stop::Cut) => {
            cx.state.log.current = log_before;
            cx.state.failures.replay(&failure);
            Err(Stop::Mismatch)
        }
        decided => decided,
    }
}
