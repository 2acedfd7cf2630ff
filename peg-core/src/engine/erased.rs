//! Parsers behind `dyn`, so that the careful path compiles once per value type, not once per node.

use super::Step;
use super::context::Context;
use super::mode::{Careful, Mode};
use crate::{Input, Parser};

/// The object-safe part of [`Parser`]: its careful mode.
pub trait Erased<I: Input, E, T> {
    /// Runs the parser at `at`.
    fn run_carefully(&self, mode: Careful, cx: &mut Context<'_, I, E>, at: usize) -> Step<Option<T>>;
}

impl<I: Input, E, P: Parser<I, E>> Erased<I, E, P::Output> for P {
    #[inline]
    fn run_carefully(&self, mode: Careful, cx: &mut Context<'_, I, E>, at: usize) -> Step<Option<P::Output>> {
        self.run(mode, cx, at)
    }
}

/// A borrowed parser of any type. It runs carefully in every mode.
pub(crate) struct Dyn<'a, I: Input, E, T>(pub(crate) &'a dyn Erased<I, E, T>);

impl<I: Input, E, T> Parser<I, E> for Dyn<'_, I, E, T> {
    type Output = T;

    #[inline(always)]
    fn run<M: Mode>(&self, mode: M, cx: &mut Context<'_, I, E>, at: usize) -> Step<M::Out<T>> {
        mode.adopt(self.0.run_carefully(mode.flags(), cx, at))
    }
}
