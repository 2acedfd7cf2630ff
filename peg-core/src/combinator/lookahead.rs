//! Looking without consuming, and the cut.

use core::ops::Range;

use super::inline::{body, look, run};
use super::prelude::*;
use super::scope::{Scope, follow, in_scope};
use crate::engine::checkpoint::Checkpoint;
use crate::engine::event_log::Mark;
use crate::engine::hints::{Hint, HintKind};

/// The scope of `&e` or `!e`. Its failures are kept only if it is wanted and fails.
///
/// What the parser may do to the `ENV` and the `LOG` is undone.
pub struct Lookahead<const ENV: bool, const LOG: bool> {
    /// For `!e`, its name in errors, and whether `e` matches keywords.
    negation: Option<(&'static str, bool)>,
    /// What follows needs the names that it binds, so completion cannot take it to pass.
    binds: bool,
    /// Also the reach for `!e`, and for `&e` how much had been wanted.
    before: (Checkpoint, Mark, usize),
}

impl<const ENV: bool, const LOG: bool> Lookahead<ENV, LOG> {
    /// `&e`
    #[inline(always)]
    #[must_use]
    pub fn ahead(binds: bool) -> Self {
        Self { negation: None, binds, before: (Checkpoint::UNUSED, Mark::START, 0) }
    }

    /// `!e`. If it `reserves`, `e` matches keywords.
    #[inline(always)]
    #[must_use]
    pub fn not(name: &'static str, reserves: bool) -> Self {
        Self { negation: Some((name, reserves)), ..Self::ahead(false) }
    }
}

impl<I: Input, E, const ENV: bool, const LOG: bool> Scope<I, E> for Lookahead<ENV, LOG> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn enter<M: Mode>(&mut self, cx: &mut Context<'_, I, E>, at: usize) -> Outcome {
        if M::EXPLAINS && cx.is_explaining() {
            cx.open_scope();
        }
        if const { ENV || LOG } {
            self.before.0 = cx.trial(Effects { env: ENV, log: LOG }, at);
        }
        if M::RECORDS {
            self.before.1 = cx.mark();
            self.before.2 = match self.negation {
                Some(_) => cx.begin_negation(),
                None if M::TRACES => cx.wants().map_or(0, |wants| wants.list.len()),
                None => 0,
            };
        }
        Ok(at)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn leave<M: Mode>(&mut self, cx: &mut Context<'_, I, E>, start: usize, outcome: Outcome) -> Outcome {
        let (count, is_wanted) = (self.before.2, self.negation.is_none());
        if M::RECORDS {
            if !is_wanted {
                cx.replace_reach(count);
            }
            cx.rewind(self.before.1);
        }
        if const { ENV || LOG } {
            cx.settle(self.before.0, false);
        }
        if M::EXPLAINS && cx.is_explaining() {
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
fn peek<I: Input, E, M: Mode, const ANY: bool>(
    scope: Lookahead<ANY, ANY>,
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
        peek(Lookahead::<true, true>::ahead(false), &self.0, mode, cx, at)
    }
}

/// See [`not`].
#[derive(Clone, Copy, Debug)]
pub struct Not<P, const HAS_EFFECTS: bool = true> {
    #[doc(hidden)]
    pub name: &'static str,

    #[doc(hidden)]
    pub parser: P,
}

/// `!e`: matches nothing, where `parser` does not match.
pub fn not<P>(parser: P) -> Not<P> {
    Not { name: "something else", parser }
}

impl<I: Input, E, P: Parser<I, E>, const HAS_EFFECTS: bool> Parser<I, E> for Not<P, HAS_EFFECTS> {
    type Output = ();
    const MATCHES_EMPTY: bool = true;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn run<M: Mode>(&self, mode: M, cx: &mut Context<'_, I, E>, at: usize) -> Step<M::Out<Self::Output>> {
        peek(Lookahead::<HAS_EFFECTS, HAS_EFFECTS>::not(self.name, false), &self.parser, mode, cx, at)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn pass<M: Mode>(&self, mode: M, cx: &mut Context<'_, I, E>, at: &mut usize, stop: &mut Stop) -> bool {
        if const { HAS_EFFECTS || M::EXPLAINS || M::RECORDS } {
            return follow(outcome(&self.run(mode, cx, *at)), at, stop);
        }
        if self.parser.pass(Matching::next(mode), cx, &mut { *at }, stop) {
            *stop = Stop::Mismatch;
            return false;
        }
        !matches!(stop, Stop::Halt)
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
