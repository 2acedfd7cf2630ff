//! Brackets, quotes and comments, which tell errors where they were opened. A run that does not explain ignores these.

use crate::combinator::prelude::*;
use crate::engine::context::Opener;
use crate::engine::hints::{Hint, HintKind};
use crate::engine::pairs::Pair;

/// A token of a pair, and what holds of that pair once it has matched.
#[derive(Clone, Copy)]
pub struct Delimiter<P>(pub Delimits, pub P);

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Delimits {
    /// It is open until the next delimiter.
    Opens,
    /// It is open if its closing token is expected.
    MayOpen,
    /// It is closed, but its start may be that of a block too.
    ClosesBracket,
    ClosesQuote,
}

impl<I: Input, E, P: Parser<I, E>> Parser<I, E> for Delimiter<P> {
    type Output = P::Output;

    #[inline(always)]
    fn run<M: Mode>(&self, mode: M, cx: &mut Context<'_, I, E>, at: usize) -> Step<M::Out<Self::Output>> {
        if const { !M::EXPLAINS } {
            return self.1.run(mode, cx, at);
        }
        let (value, end) = step!(self.1.run(mode, cx, at));
        match self.0 {
            Delimits::Opens | Delimits::MayOpen => {
                cx.opener = Opener { start: at, end, is_open: self.0 == Delimits::Opens }
            }
            Delimits::ClosesBracket => cx.opener.is_open = false,
            Delimits::ClosesQuote => cx.opener = Opener::NONE,
        }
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
        let outer: Outer = enter(cx);
        let result: Step<M::Out<P::Output>> = self.0.run(mode, cx, at);
        leave(&outer, result.is_err(), cx);
        result
    }
}

/// How things stood before a sequence.
struct Outer {
    opener: Opener,
    has_scope: bool,
}

#[inline(never)]
fn enter<I: Input, E>(cx: &mut Context<'_, I, E>) -> Outer {
    // Nothing has been recorded before the horizon, and then the enclosing scope is as good as a new one.
    let has_scope: bool = cx.is_explaining() && cx.state.failures.open_unless_empty();
    Outer { opener: core::mem::replace(&mut cx.opener, Opener::NONE), has_scope }
}

#[inline(never)]
fn leave<I: Input, E>(outer: &Outer, has_failed: bool, cx: &mut Context<'_, I, E>) {
    let opener: Opener = core::mem::replace(&mut cx.opener, outer.opener);
    if outer.has_scope || (has_failed && opener.end != 0) {
        close(if has_failed { opener } else { Opener::NONE }, outer.has_scope, cx);
    }
}

#[cold]
#[inline(never)]
fn close<I: Input, E>(Opener { start, end, is_open }: Opener, has_scope: bool, cx: &mut Context<'_, I, E>) {
    if cx.is_explaining()
        && start < end
        && let at = cx.state.failures.farthest()
        && at >= end
        && let Some(text) = cx.view.text(&cx.input)
        && let Some(Pair { opener, enclosure }) =
            Pair::find(text, start..end, cx.state.failures.items(), is_open && at == text.len())
    {
        let kind = HintKind::Unclosed { at, enclosure, is_quiet: false };
        cx.state.failures.hint(Hint { start: opener.start, end: opener.end, kind });
    }
    if has_scope {
        cx.state.failures.merge();
    }
}
