//! Blanks of `#[spaced]` rules that no token follows.

use crate::engine::Step;
use crate::engine::context::Context;
use crate::engine::mode::{Explain, Mode};
use crate::engine::state::Tail;
use crate::engine::tape::Mark;
use crate::{Input, Parser};

/// Blanks and a token. If the token matches nothing the blanks are given back, so no span ends with them.
///
/// A token that `MAY_END` the input, as `eof` does, keeps the last blanks. Nothing else could take them.
#[derive(Clone, Copy)]
pub struct Padded<B, P, const MAY_END: bool> {
    pub blanks: B,
    pub token: P,
}

impl<I: Input, E, B: Parser<I, E, Output = ()>, P: Parser<I, E>, const MAY_END: bool> Parser<I, E>
    for Padded<B, P, MAY_END>
{
    type Output = P::Output;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn run<M: Mode>(&self, mode: M, cx: &mut Context<'_, I, E>, at: usize) -> Step<M::Out<Self::Output>> {
        let before: Mark = if M::OUTLINES { cx.mark() } else { Mark::START };
        let start: usize = self.blanks.run(mode, cx, at)?.1;
        let after: Mark = if M::OUTLINES { cx.mark() } else { Mark::START };
        let (value, end): (M::Out<P::Output>, usize) = self.token.run(mode, cx, start)?;
        let keeps: bool = end != start || (MAY_END && end != at && cx.is_at_end::<M>(end)?);
        if M::OUTLINES
            && !keeps
            && let Some(tape) = cx.tape()
        {
            tape.erase(before, after);
        }
        Ok((value, if keeps { end } else { at }))
    }
}

/// Lets `.tokens` and `.records` know if a match fails only because nothing but `blanks` is left.
#[inline(always)]
pub fn look_at_tail<I: Input, E, B: Parser<I, E>>(blanks: &B, cx: &mut Context<'_, I, E>) {
    #[cold]
    #[inline(never)]
    fn look<I: Input, E, B: Parser<I, E>>(blanks: &B, cx: &mut Context<'_, I, E>) {
        let Tail::From(start) = cx.state.tail else { return };
        // The blanks may call a spaced rule of another grammar.
        cx.state.tail = Tail::Ignored;
        let end = cx.skip_quietly(start, &|cx| blanks.probe::<Explain>(cx, start));
        cx.state.tail = match end.and_then(|end| cx.is_at_end::<Explain>(end)) {
            Ok(true) => Tail::Blank,
            Ok(false) => Tail::Ignored,
            // The parser meets the same obstacle, and may start again.
            Err(_) => Tail::From(start),
        };
    }

    if cx.is_explaining() {
        look(blanks, cx);
    }
}
