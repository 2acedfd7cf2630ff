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
        let mut call = Descent::<S, ENV, LOG>::new(self.0.clone());
        while call.begin(mode, cx, at) {
            match self.1.run(mode, cx, at) {
                Ok((value, end)) => {
                    call.end(mode, cx, at, Ok(end));
                    return Ok((value, end));
                }
                Err(stop) if call.end(mode, cx, at, Err(stop)) => return Err(stop),
                Err(_) => {}
            }
        }
        Err(Stop::Halt)
    }
}

/// One that is under way. Its scope has to accept any call, and leave the outcome alone.
pub struct Descent<S, const ENV: bool, const LOG: bool> {
    /// The scope before it is entered, as each try needs it, and that of the current try.
    scopes: (S, S),
    outer: Level,
    checkpoint: Option<Checkpoint>,
    mark: Mark,
}

impl<S: Clone, const ENV: bool, const LOG: bool> Descent<S, ENV, LOG> {
    /// One that has not been made.
    #[inline(always)]
    pub fn new(scope: S) -> Self {
        Self { scopes: (scope.clone(), scope), outer: Level::UNUSED, checkpoint: None, mark: Mark::START }
    }

    /// Gives whether the call may be made. Otherwise it is a halt.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn begin<I: Input, E, M: Mode>(&mut self, _: M, cx: &mut Context<'_, I, E>, at: usize) -> bool
    where
        S: Scope<I, E>,
    {
        self.outer = cx.level;
        if !cx.descend(at) {
            return false;
        }
        if const { size_of::<S>() != 0 } {
            self.scopes.1 = self.scopes.0.clone();
        }
        let _ = self.scopes.1.enter::<M>(cx, at);
        if const { ENV && size_of::<E>() != 0 || LOG } {
            self.checkpoint = Some(cx.checkpoint(Effects { env: ENV, log: LOG }, at));
        }
        if M::RECORDS {
            cx.note_depth();
            self.mark = cx.mark();
        }
        true
    }

    /// Gives whether `outcome` stands. Otherwise it is a halt, and the call has to be made again.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn end<I: Input, E, M: Mode>(&mut self, _: M, cx: &mut Context<'_, I, E>, at: usize, outcome: Outcome) -> bool
    where
        S: Scope<I, E>,
    {
        let _ = self.scopes.1.leave::<M>(cx, at, outcome);
        cx.ascend(self.outer, outcome);
        let stands = !(matches!(outcome, Err(Stop::Halt)) && cx.retries(at));
        if const { ENV && size_of::<E>() != 0 || LOG }
            && let Some(checkpoint) = self.checkpoint
        {
            cx.settle(checkpoint, stands);
        }
        if M::RECORDS && !stands {
            cx.rewind(self.mark);
        }
        stands
    }
}
