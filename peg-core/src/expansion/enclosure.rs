//! Brackets, quotes and comments, which tell errors where they were opened. A run that does not explain ignores these.

use crate::combinator::prelude::*;
use crate::combinator::scope::Scope;
use crate::engine::context::Opener;
use crate::engine::hints::{Hint, HintKind};
use crate::engine::pairs::Pair;

/// The scope of a token of a pair: what holds of that pair once it has matched.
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

impl<I: Input, E> Scope<I, E> for Delimits {
    const ONLY_EXPLAINS: bool = true;

    #[inline(always)]
    fn leave<M: Mode>(&mut self, cx: &mut Context<'_, I, E>, start: usize, outcome: Outcome) -> Outcome {
        if M::EXPLAINS
            && let Ok(end) = outcome
        {
            match self {
                Self::Opens | Self::MayOpen => cx.opener = Opener { start, end, is_open: *self == Self::Opens },
                Self::ClosesBracket => cx.opener.is_open = false,
                Self::ClosesQuote => cx.opener = Opener::NONE,
            }
        }
        outcome
    }
}

/// The scope of the sequence that such a token stands in. It holds how things stood before.
#[derive(Clone)]
pub struct Enclosing {
    opener: Opener,
    has_scope: bool,
}

impl Enclosing {
    pub const NEW: Self = Self { opener: Opener::NONE, has_scope: false };
}

impl<I: Input, E> Scope<I, E> for Enclosing {
    const ONLY_EXPLAINS: bool = true;

    #[inline(always)]
    fn enter<M: Mode>(&mut self, cx: &mut Context<'_, I, E>, at: usize) -> Outcome {
        if M::EXPLAINS {
            *self = enter(cx);
        }
        Ok(at)
    }

    #[inline(always)]
    fn leave<M: Mode>(&mut self, cx: &mut Context<'_, I, E>, _: usize, outcome: Outcome) -> Outcome {
        if M::EXPLAINS {
            leave(self, outcome.is_err(), cx);
        }
        outcome
    }
}

#[inline(never)]
fn enter<I: Input, E>(cx: &mut Context<'_, I, E>) -> Enclosing {
    // Nothing has been recorded before the horizon, and then the enclosing scope is as good as a new one.
    let has_scope = cx.is_explaining() && cx.state.failures.open_unless_empty();
    Enclosing { opener: core::mem::replace(&mut cx.opener, Opener::NONE), has_scope }
}

#[inline(never)]
fn leave<I: Input, E>(outer: &Enclosing, has_failed: bool, cx: &mut Context<'_, I, E>) {
    let opener = core::mem::replace(&mut cx.opener, outer.opener);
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
