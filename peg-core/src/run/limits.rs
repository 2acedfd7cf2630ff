//! The limits of a parse.

use core::marker::PhantomData;

use crate::engine::Step;
use crate::engine::context::Context;
use crate::engine::mode::Mode;
use crate::{Input, Parser};

#[derive(Clone, Copy, Debug)]
pub struct Limits {
    pub(crate) depth: usize,
    /// `None` stands for a budget that grows with the input.
    pub(crate) steps: Option<u64>,
    pub(crate) memoise_all: bool,
}

impl Limits {
    pub(crate) const DEFAULT: Self = Self {
        // Without `std` the stack cannot grow.
        depth: if cfg!(feature = "std") { 5000 } else { 1024 },
        steps: None,
        memoise_all: false,
    };
}

/// A parser with limits of its own: see [`Parser::max_depth`] and [`Parser::max_steps`].
///
/// The limits hold when this parser starts the parse. Inside another parser they have no effect.
#[derive(Clone, Copy, Debug)]
pub struct Limited<P, E = ()> {
    parser: P,
    limits: Limits,
    env: PhantomData<fn(E)>,
}

impl<P, E> Limited<P, E> {
    pub(crate) fn new(limits: Limits, parser: P) -> Self {
        Self { parser, limits, env: PhantomData }
    }
}

impl<I: Input, E, P: Parser<I, E>> Parser<I, E> for Limited<P, E> {
    type Output = P::Output;

    #[inline(always)]
    fn run<M: Mode>(&self, mode: M, cx: &mut Context<'_, I, E>, at: usize) -> Step<M::Out<P::Output>> {
        self.parser.run(mode, cx, at)
    }

    fn limits(&self) -> Limits {
        self.limits
    }
}
