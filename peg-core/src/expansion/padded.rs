//! Tokens of `#[spaced]` rules that may match nothing.

use crate::engine::Step;
use crate::engine::context::Context;
use crate::engine::mode::Mode;
use crate::{Input, Parser};

/// Blanks and a token. If the token matches nothing the blanks are given back, so no span ends with them.
#[derive(Clone, Copy)]
pub struct Padded<B, P> {
    pub blanks: B,
    pub token: P,
}

impl<I: Input, E, B: Parser<I, E, Output = ()>, P: Parser<I, E>> Parser<I, E> for Padded<B, P> {
    type Output = P::Output;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn run<M: Mode>(&self, mode: M, cx: &mut Context<'_, I, E>, at: usize) -> Step<M::Out<Self::Output>> {
        let start: usize = self.blanks.run(mode, cx, at)?.1;
        let (value, end): (M::Out<P::Output>, usize) = self.token.run(mode, cx, start)?;
        Ok((value, if end == start { at } else { end }))
    }
}
