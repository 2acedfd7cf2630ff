//! Looking without consuming, and the cut.

use core::ops::Range;

use super::inline::{body, look, run};
use super::prelude::*;
use super::scope::{Scope, in_scope};
use crate::engine::checkpoint::Checkpoint;
use crate::engine::event_log::Mark;
use crate::engine::hints::{Hint, HintKind};

/// The scope of `&e` or `!e`. The parser's effects are undone. Its failures are kept only if it is wanted and fails.
pub struct Lookahead {
    /// For `!e`, its name in errors, and whether `e` matches keywords.
    negation: Option<(&'static str, bool)>,
    effects: Effects,
    /// What follows needs the names that it binds, so completion cannot take it to pass.
    binds: bool,
    /// Also the reach for `!e`, and for `&e` how much had been wanted.
    before: (Checkpoint, Mark, usize),
}

impl Lookahead {
    /// `&e`
    #[inline(always)]
    #[must_use]
    pub fn ahead(effects: Effects, binds: bool) -> Self {
        Self { negation: None, effects, binds, before: (Checkpoint::UNUSED, Mark::START, 0) }
    }

    /// `!e`. If it `reserves`, `e` matches keywords.
    #[inline(always)]
    #[must_use]
    pub fn not(name: &'static str, reserves: bool, effects: Effects) -> Self {
        Self { negation: Some((name, reserves)), ..Self::ahead(effects, false) }
    }
}

impl<I: Input, E> Scope<I, E> for Lookahead {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn enter<M: Mode>(&mut self, cx: &mut Context<'_, I, E>, at: usize) -> Outcome {
        if cx.explains::<M>() {
            cx.open_scope();
        }
        let (checkpoint, mark) = (cx.trial(self.effects, at), cx.mark_if::<M>());
        let count = match self.negation {
            Some(_) if M::RECORDS => cx.begin_negation(),
            None if M::TRACES => cx.wants().map_or(0, |wants| wants.list.len()),
            _ => 0,
        };
        self.before = (checkpoint, mark, count);
        Ok(at)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn leave<M: Mode>(&mut self, cx: &mut Context<'_, I, E>, start: usize, outcome: Outcome) -> Outcome {
        let ((checkpoint, mark, count), is_wanted) = (self.before, self.negation.is_none());
        if M::RECORDS && !is_wanted {
            cx.replace_reach(count);
        }
        if M::RECORDS {
            cx.rewind(mark);
        }
        cx.settle(checkpoint, false);
        if cx.explains::<M>() {
            close_scope(is_wanted && matches!(outcome, Err(Stop::Mismatch | Stop::Cut)), cx);
        }
        match (outcome, self.negation) {
            (Err(Stop::Halt), _) => Err(Stop::Halt),
            (Ok(_), None) | (Err(_), Some(_)) => Ok(start),
            (Err(_), None) if M::TRACES && !self.binds && cx.wants().is_some_and(|wants| wants.hopes_since(count)) => {
                Ok(start)
            }
            (Err(_), None) => Err(Stop::Mismatch),
            (Ok(end), Some((name, reserves))) => {
                if M::EXPLAINS && reserves && start >= cx.horizon {
                    hint_reserved(start, end, cx);
                }
                Err(cx.mismatch::<M>(start, || Expectation::Weak(name)))
            }
        }
    }
}

#[inline(always)]
fn peek<I: Input, E, M: Mode>(
    scope: Lookahead,
    parser: &impl Parser<I, E>,
    mode: M,
    cx: &mut Context<'_, I, E>,
    at: usize,
) -> Step<M::Out<()>> {
    let matching = Matching::next(mode);
    body!([mode, cx, at, stop, 'fail] {
        look!([mode, cx, at, stop, 'fail] 'inner scope, run!([matching, cx, at, stop, 'inner] *parser));
        mode.give(())
    })
}

#[cold]
#[inline(never)]
fn close_scope<I: Input, E>(is_kept: bool, cx: &mut Context<'_, I, E>) {
    if is_kept {
        cx.state.failures.contain_cut();
        cx.state.failures.merge();
    } else {
        cx.state.failures.discard();
    }
}

#[cold]
#[inline(never)]
fn hint_reserved<I: Input, E>(start: usize, end: usize, cx: &mut Context<'_, I, E>) {
    cx.state.failures.hint(Hint { start, end, kind: HintKind::Reserved });
}

/// See [`ahead`].
#[derive(Clone, Copy, Debug)]
pub struct Ahead<P>(P);

/// `&e`: matches nothing, where `parser` matches.
pub fn ahead<P>(parser: P) -> Ahead<P> {
    Ahead(parser)
}

impl<I: Input, E, P: Parser<I, E>> Parser<I, E> for Ahead<P> {
    type Output = ();
    const MATCHES_EMPTY: bool = true;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn run<M: Mode>(&self, mode: M, cx: &mut Context<'_, I, E>, at: usize) -> Step<M::Out<Self::Output>> {
        peek(Lookahead::ahead(Effects::ALL, false), &self.0, mode, cx, at)
    }
}

/// See [`not`].
#[derive(Clone, Copy, Debug)]
pub struct Not<P> {
    #[doc(hidden)]
    pub name: &'static str,
    #[doc(hidden)]
    pub effects: Effects,
    #[doc(hidden)]
    pub parser: P,
}

/// `!e`: matches nothing, where `parser` does not match.
pub fn not<P>(parser: P) -> Not<P> {
    Not { name: "something else", effects: Effects::ALL, parser }
}

impl<I: Input, E, P: Parser<I, E>> Parser<I, E> for Not<P> {
    type Output = ();
    const MATCHES_EMPTY: bool = true;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn run<M: Mode>(&self, mode: M, cx: &mut Context<'_, I, E>, at: usize) -> Step<M::Out<Self::Output>> {
        peek(Lookahead::not(self.name, false, self.effects), &self.parser, mode, cx, at)
    }
}

/// See [`all_of`].
#[derive(Clone, Copy, Debug)]
pub struct AllOf<T>(T);

/// Matches where every one of a tuple of up to 6 parsers does. The last gives the value and the end;
/// the others are lookaheads.
pub fn all_of<T>(parsers: T) -> AllOf<T> {
    AllOf(parsers)
}

macro_rules! all_of {
    ([$($done:tt)*]) => {};
    ([$($parser:ident $index:tt)*] $last:ident $last_index:tt $($rest:tt)*) => {
        impl<I: Input, E, $($parser: Parser<I, E>,)* $last: Parser<I, E>> Parser<I, E> for AllOf<($($parser,)* $last,)> {
            type Output = $last::Output;

            #[cfg_attr(not(debug_assertions), inline(always))]
            fn run<M: Mode>(&self, mode: M, cx: &mut Context<'_, I, E>, at: usize) -> Step<M::Out<Self::Output>> {
                $(step!(ahead(&self.0.$index).run(mode, cx, at));)*
                self.0.$last_index.run(mode, cx, at)
            }
        }
        all_of!([$($parser $index)* $last $last_index] $($rest)*);
    };
}

all_of!([] P0 0 P1 1 P2 2 P3 3 P4 4 P5 5);

/// See [`cut`].
#[derive(Clone, Copy, Debug)]
pub struct Cut<P>(P);

/// `~ e`: if `parser` fails, so does the parse. Only a lookahead or [`recover`](super::recover()) contains that.
pub fn cut<P>(parser: P) -> Cut<P> {
    Cut(parser)
}

impl<I: Input, E, P: Parser<I, E>> Parser<I, E> for Cut<P> {
    type Output = P::Output;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn run<M: Mode>(&self, mode: M, cx: &mut Context<'_, I, E>, at: usize) -> Step<M::Out<Self::Output>> {
        in_scope(Committed::NEW, &self.0, mode, cx, at)
    }
}

/// The scope of a parser after a cut. It holds the lookaheads that have just passed, for completion.
#[derive(Clone)]
pub struct Committed(Range<usize>);

impl Committed {
    /// One that has not been entered.
    pub const NEW: Self = Self(0..0);
}

impl<I: Input, E> Scope<I, E> for Committed {
    #[inline(always)]
    fn enter<M: Mode>(&mut self, cx: &mut Context<'_, I, E>, at: usize) -> Outcome {
        if M::TRACES {
            self.0 = cx.wants().map_or(0..0, |wants| wants.last_guards(at));
        }
        Ok(at)
    }

    #[inline(always)]
    fn leave<M: Mode>(&mut self, cx: &mut Context<'_, I, E>, _: usize, outcome: Outcome) -> Outcome {
        let Err(Stop::Mismatch) = outcome else { return outcome };
        if M::TRACES
            && let Some(wants) = cx.wants()
        {
            wants.admit(self.0.clone());
        }
        Err(Stop::Cut)
    }
}
