//! What a combinator does around its one parser.

use super::prelude::*;

/// What a combinator does before and after its one parser.
pub trait Scope<I: Input, E> {
    /// Whether it does nothing in the modes that do not explain.
    const ONLY_EXPLAINS: bool = false;

    /// Gives where the parser starts. If that fails, the parser does not run, and `leave` does not follow.
    ///
    /// # Errors
    /// Those of the combinator itself.
    #[inline(always)]
    fn enter<M: Mode>(&mut self, _: &mut Context<'_, I, E>, at: usize) -> Outcome {
        Ok(at)
    }

    /// Turns the parser's outcome into that of the combinator, which was entered at `start`.
    ///
    /// # Errors
    /// The parser's, at least.
    fn leave<M: Mode>(&mut self, cx: &mut Context<'_, I, E>, start: usize, outcome: Outcome) -> Outcome;
}

impl<I: Input, E> Scope<I, E> for () {
    #[inline(always)]
    fn leave<M: Mode>(&mut self, _: &mut Context<'_, I, E>, _: usize, outcome: Outcome) -> Outcome {
        outcome
    }
}

/// The first is around the second, and does not move the position as it is entered.
impl<I: Input, E, A: Scope<I, E>, B: Scope<I, E>> Scope<I, E> for (A, B) {
    #[inline(always)]
    fn enter<M: Mode>(&mut self, cx: &mut Context<'_, I, E>, at: usize) -> Outcome {
        step!(self.0.enter::<M>(cx, at));
        match self.1.enter::<M>(cx, at) {
            Err(stop) => self.0.leave::<M>(cx, at, Err(stop)),
            entered => entered,
        }
    }

    #[inline(always)]
    fn leave<M: Mode>(&mut self, cx: &mut Context<'_, I, E>, start: usize, outcome: Outcome) -> Outcome {
        let outcome = self.1.leave::<M>(cx, start, outcome);
        self.0.leave::<M>(cx, start, outcome)
    }
}

/// Moves the position to where `outcome` ends, or sets the stop. Gives whether it is a match.
#[inline(always)]
pub(crate) fn follow(outcome: Outcome, at: &mut usize, stop: &mut Stop) -> bool {
    match outcome {
        Ok(end) => {
            *at = end;
            true
        }
        Err(reason) => {
            *stop = reason;
            false
        }
    }
}

/// [`Parser::run`] for a parser without a value, which defines [`Parser::pass`].
#[inline(always)]
pub(crate) fn by_passing<I: Input, E, M: Mode>(
    parser: &impl Parser<I, E>,
    mode: M,
    cx: &mut Context<'_, I, E>,
    mut at: usize,
) -> Step<M::Out<()>> {
    let mut stop = Stop::Mismatch;
    if parser.pass(mode, cx, &mut at, &mut stop) { Ok((mode.give(()), at)) } else { Err(stop) }
}

/// A scope, and where it was entered. Its methods give whether the parse goes on, so that each use is little code.
pub struct Entered<S>(pub S, pub usize);

impl<S> Entered<S> {
    /// Before the parser.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn enter<I: Input, E, M: Mode>(
        &mut self,
        _: M,
        cx: &mut Context<'_, I, E>,
        at: &mut usize,
        stop: &mut Stop,
    ) -> bool
    where
        S: Scope<I, E>,
    {
        follow(self.0.enter::<M>(cx, self.1), at, stop)
    }

    /// After a match.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn leave<I: Input, E, M: Mode>(
        &mut self,
        _: M,
        cx: &mut Context<'_, I, E>,
        at: &mut usize,
        stop: &mut Stop,
    ) -> bool
    where
        S: Scope<I, E>,
    {
        follow(self.0.leave::<M>(cx, self.1, Ok(*at)), at, stop)
    }

    /// After a failure, which only a lookahead turns into a match.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn fail<I: Input, E, M: Mode>(
        &mut self,
        _: M,
        cx: &mut Context<'_, I, E>,
        at: &mut usize,
        stop: &mut Stop,
    ) -> bool
    where
        S: Scope<I, E>,
    {
        follow(self.0.leave::<M>(cx, self.1, Err(*stop)), at, stop)
    }
}

/// Runs `parser` in `scope`.
#[inline(always)]
pub(crate) fn in_scope<I: Input, E, P: Parser<I, E>, M: Mode>(
    mut scope: impl Scope<I, E>,
    parser: &P,
    mode: M,
    cx: &mut Context<'_, I, E>,
    at: usize,
) -> Step<M::Out<P::Output>> {
    let first = step!(scope.enter::<M>(cx, at));
    match parser.run(mode, cx, first) {
        Ok((value, end)) => {
            let left = scope.leave::<M>(cx, at, Ok(end));
            cx.keep_if(left, value, at, end)
        }
        Err(stop) => Err(scope.leave::<M>(cx, at, Err(stop)).err().unwrap_or(stop)),
    }
}

/// The same for its outcome.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn pass_in_scope<I: Input, E, M: Mode>(
    scope: impl Scope<I, E>,
    parser: &impl Parser<I, E>,
    mode: M,
    cx: &mut Context<'_, I, E>,
    at: &mut usize,
    stop: &mut Stop,
) -> bool {
    let mut scope = Entered(scope, *at);
    scope.enter(mode, cx, at, stop)
        && if parser.pass(mode, cx, at, stop) {
            scope.leave(mode, cx, at, stop)
        } else {
            scope.fail(mode, cx, at, stop)
        }
}

/// A parser in a scope, as a constant.
#[derive(Clone)]
pub struct Scoped<S, P>(pub S, pub P);

impl<I: Input, E, S: Scope<I, E> + Clone, P: Parser<I, E>> Parser<I, E> for Scoped<S, P> {
    type Output = P::Output;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn run<M: Mode>(&self, mode: M, cx: &mut Context<'_, I, E>, at: usize) -> Step<M::Out<Self::Output>> {
        in_scope(self.0.clone(), &self.1, mode, cx, at)
    }

    #[inline(always)]
    fn pass<M: Mode>(&self, mode: M, cx: &mut Context<'_, I, E>, at: &mut usize, stop: &mut Stop) -> bool {
        if const { S::ONLY_EXPLAINS && !M::EXPLAINS } {
            return self.1.pass(mode, cx, at, stop);
        }
        pass_in_scope(self.0.clone(), &self.1, mode, cx, at, stop)
    }
}
