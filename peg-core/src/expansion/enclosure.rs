//! Brackets, quotes and comments, which tell errors where they were opened. A run that does not explain ignores these.

use core::ops::Range;

use crate::combinator::prelude::*;
use crate::engine::hints::{Hint, HintKind};
use crate::engine::pairs::Pair;

/// A token that may open a pair, or a quote that closes one.
#[derive(Clone, Copy)]
pub struct Delimiter<P, const OPENS: bool>(pub P);

impl<I: Input, E, P: Parser<I, E>, const OPENS: bool> Parser<I, E> for Delimiter<P, OPENS> {
    type Output = P::Output;

    #[inline(always)]
    fn run<M: Mode>(&self, mode: M, cx: &mut Context<'_, I, E>, at: usize) -> Step<M::Out<Self::Output>> {
        if const { !M::EXPLAINS } {
            return self.0.run(mode, cx, at);
        }
        let (value, end) = step!(self.0.run(mode, cx, at));
        cx.opener = if OPENS { at..end } else { 0..0 };
        Ok((value, end))
    }
}

/// The sequence that a [`Delimiter`] stands in.
#[derive(Clone, Copy)]
pub struct Enclosing<P>(pub P);

impl<I: Input, E, P: Parser<I, E>> Parser<I, E> for Enclosing<P> {
    type Output = P::Output;

    #[inline(always)]
    fn run<M: Mode>(&self, mode: M, cx: &mut Context<'_, I, E>, at: usize) -> Step<M::Out<Self::Output>> {
        if const { !M::EXPLAINS } {
            return self.0.run(mode, cx, at);
        }
        // Nothing has been recorded before the horizon, and then the enclosing scope is as good as a new one.
        let has_scope: bool = cx.is_explaining() && cx.state.failures.open_unless_empty();
        let outer: Range<usize> = core::mem::take(&mut cx.opener);
        let result: Step<M::Out<P::Output>> = self.0.run(mode, cx, at);
        let opener: Range<usize> = core::mem::replace(&mut cx.opener, outer);
        if has_scope || (result.is_err() && !opener.is_empty()) {
            close(if result.is_err() { opener } else { 0..0 }, has_scope, cx);
        }
        result
    }
}

#[cold]
#[inline(never)]
fn close<I: Input, E>(opener: Range<usize>, has_scope: bool, cx: &mut Context<'_, I, E>) {
    if cx.is_explaining()
        && !opener.is_empty()
        && let at = cx.state.failures.farthest()
        && at >= opener.end
        && let Some(text) = cx.view.text(&cx.input)
        && let Some(Pair { opener, enclosure }) = Pair::find(text, opener, cx.state.failures.items())
    {
        let kind = HintKind::Unclosed { at, enclosure, is_quiet: false };
        cx.state.failures.hint(Hint { start: opener.start, end: opener.end, kind });
    }
    if has_scope {
        cx.state.failures.merge();
    }
}
