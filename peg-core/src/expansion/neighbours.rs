//! What the earlier elements of a sequence change about the errors of a later one.

use crate::combinator::prelude::*;
use crate::combinator::scope::Scope;
use crate::engine::log::Rope;

/// The scope of a parser after lookaheads that forbid these literals at its start.
#[derive(Clone)]
pub struct Excluding(pub &'static [&'static [u8]]);

impl<I: Input, E> Scope<I, E> for Excluding {
    const ONLY_EXPLAINS: bool = true;

    #[inline(always)]
    fn enter<M: Mode>(&mut self, cx: &mut Context<'_, I, E>, at: usize) -> Outcome {
        if cx.explains::<M>() {
            cx.open_scope();
        }
        Ok(at)
    }

    #[inline(always)]
    fn leave<M: Mode>(&mut self, cx: &mut Context<'_, I, E>, start: usize, outcome: Outcome) -> Outcome {
        if cx.explains::<M>() {
            cx.state.failures.merge_without(self.0, start);
        }
        outcome
    }
}

/// How things stood where some elements of a sequence started.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Before {
    at: usize,
    logged: Rope,
    version: u64,
}

impl Before {
    #[inline(always)]
    pub fn note<I: Input, E>(cx: &Context<'_, I, E>, at: usize) -> Self {
        Self { at, logged: cx.logged, version: cx.env_version() }
    }

    /// The scope of a parser that may log errors, after those elements, which may have failed beyond the first of them.
    #[inline(always)]
    pub fn followed<F>(self, earlier: F) -> Following<F> {
        Following { before: self, earlier, was_clean: false }
    }
}

/// See [`Before::followed`].
pub struct Following<F> {
    before: Before,
    earlier: F,
    was_clean: bool,
}

impl<I: Input, E, F: Fn(&mut Context<'_, I, E>, usize) -> Outcome + Copy> Scope<I, E> for Following<F> {
    #[inline(always)]
    fn enter<M: Mode>(&mut self, cx: &mut Context<'_, I, E>, at: usize) -> Outcome {
        self.was_clean = self.before.at < at && Before::note(cx, self.before.at) == self.before;
        Ok(at)
    }

    #[inline(always)]
    fn leave<M: Mode>(&mut self, cx: &mut Context<'_, I, E>, _: usize, outcome: Outcome) -> Outcome {
        let (Before { at: first, logged, version }, earlier) = (self.before, self.earlier);
        if self.was_clean && cx.logged != logged && outcome.is_ok() && cx.env_version() == version {
            step!(cx.look_back(first, logged, &|cx| earlier(cx, first)));
        }
        outcome
    }
}
