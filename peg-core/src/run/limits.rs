//! The limits of a parse.

use core::marker::PhantomData;

use crate::engine::Step;
use crate::engine::context::Context;
use crate::engine::limits::Limits;
use crate::engine::mode::Mode;
use crate::parser::is_the_rule_of;
use crate::{Input, Parser};

/// A parser with limits of its own: see [`Parser::max_depth`] and [`Parser::max_steps`].
///
/// The limits hold when this parser starts the parse. Inside another parser they have no effect.
#[derive(Clone, Copy, Debug)]
pub struct Limited<P, E = ()> {
    parser: P,
    pub(super) limits: Limits,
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

    is_the_rule_of!(|this| &this.parser);
}
