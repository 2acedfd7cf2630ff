//! Parsers that reach themselves, and the limit on how deep they go.

use alloc::format;
use alloc::rc::{Rc, Weak};
use alloc::string::{String, ToString};

use super::Empty;
use super::prelude::*;
use crate::ErrorKind;

/// This many recursive calls in a row at one position are taken for left recursion.
const LONGEST_STALL: usize = 1000;

/// A call that may lead back to itself. It counts as a level of nesting.
#[derive(Clone, Copy)]
pub struct Nested<P>(pub P);

impl<I: Input, E, P: Parser<I, E>> Parser<I, E> for Nested<P> {
    type Output = P::Output;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn run<M: Mode>(&self, mode: M, cx: &mut Context<'_, I, E>, at: usize) -> Step<M::Out<Self::Output>> {
        if M::CAREFUL {
            return mode.adopt(nest_carefully(&self.0, mode.flags(), cx, at));
        }
        let depth: usize = cx.meter.depth;
        if depth == 0 {
            // Every call counts here, so the careful path may find that the input is not that deep.
            cx.state.retry();
            return Err(Stop::Halt);
        }
        cx.meter.depth = depth - 1;
        let result: Step<M::Out<P::Output>> = self.0.run(mode, cx, at);
        cx.meter.depth = depth;
        result
    }
}

/// Counts a level only if the position has moved since the enclosing one.
pub(crate) fn nest_carefully<I: Input, E, T>(
    parser: &dyn Erased<I, E, T>,
    mode: Careful,
    cx: &mut Context<'_, I, E>,
    at: usize,
) -> Step<Option<T>> {
    let (depth, last_call): (usize, (usize, usize)) = (cx.meter.depth, cx.state.last_call);
    let stalls: usize = if last_call.0 == at { last_call.1 + 1 } else { 0 };
    if stalls > LONGEST_STALL || (stalls == 0 && depth == 0) {
        return Err(refuse(cx, at, stalls > 0));
    }
    step!(cx.charge(1, at));
    cx.meter.depth = depth - usize::from(stalls == 0);
    cx.state.last_call = (at, stalls);
    let result: Step<Option<T>> = cx.run_with_room(parser, mode, at);
    (cx.meter.depth, cx.state.last_call) = (depth, last_call);
    result
}

#[cold]
fn refuse<I: Input, E>(cx: &mut Context<'_, I, E>, at: usize, stalled: bool) -> Stop {
    if stalled {
        let message: &str = "the grammar is left-recursive: a parser calls itself here without consuming any input";
        cx.state.fault(ErrorKind::LeftRecursion, at, message.to_string());
    } else if cx.state.fast {
        cx.state.retry();
    } else {
        let message: String = format!(
            "the input is nested more than {} levels deep: raise the limit with `.max_depth(…)`",
            cx.state.limits.depth
        );
        cx.state.fault(ErrorKind::TooDeep, at, message);
    }
    Stop::Halt
}

/// A parser whose type is hidden: see [`Parser::boxed`] and [`recursive`].
pub struct Boxed<'a, I: Input, T, E = ()>(Link<'a, I, T, E>);

enum Link<'a, I: Input, T, E> {
    Owner(Rc<dyn Erased<I, E, T> + 'a>),
    /// From inside the parser itself, where owning it would leak it.
    Back(Weak<dyn Erased<I, E, T> + 'a>),
}

impl<'a, I: Input, T, E> Boxed<'a, I, T, E> {
    pub(crate) fn new(parser: impl Parser<I, E, Output = T> + 'a) -> Self {
        Self(Link::Owner(Rc::new(parser)))
    }
}

impl<I: Input, T, E> Clone for Boxed<'_, I, T, E> {
    fn clone(&self) -> Self {
        Self(match &self.0 {
            Link::Owner(parser) => Link::Owner(Rc::clone(parser)),
            Link::Back(parser) => Link::Back(Weak::clone(parser)),
        })
    }
}

impl<I: Input, T, E> Parser<I, E> for Boxed<'_, I, T, E> {
    type Output = T;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn run<M: Mode>(&self, mode: M, cx: &mut Context<'_, I, E>, at: usize) -> Step<M::Out<Self::Output>> {
        mode.adopt(match &self.0 {
            Link::Owner(parser) => cx.run_with_room(&**parser, mode.flags(), at),
            Link::Back(parser) => match parser.upgrade() {
                Some(parser) => nest_carefully(&*parser, mode.flags(), cx, at),
                None => Err(cx.reject::<M>(
                    at..at,
                    true,
                    &"the argument of `recursive` was run outside the parser that it stands for",
                )),
            },
        })
    }
}

/// A parser that refers to itself. `define` is given a stand-in for the result.
pub fn recursive<'a, I: Input, E, T, P>(define: impl FnOnce(Boxed<'a, I, T, E>) -> P) -> Boxed<'a, I, T, E>
where
    P: Parser<I, E, Output = T> + 'a,
{
    let parser: Rc<P> = Rc::new_cyclic(|itself: &Weak<P>| define(Boxed(Link::Back(Weak::<P>::clone(itself)))));
    Boxed(Link::Owner(parser))
}

/// Makes its parser each time it runs, so that functions that return parsers can call each other.
///
/// ```
/// use peg_core::combinator::{Boxed, character, delimited, lazy, repeat};
/// use peg_core::Parser;
///
/// fn depth<'a>() -> Boxed<'a, &'a str, usize> {
///     delimited(character('['), repeat(lazy(depth), ..), character(']'))
///         .map(|inner| 1 + inner.into_iter().max().unwrap_or(0))
///         .boxed()
/// }
/// assert_eq!(depth().parse("[[][[]]]"), Ok(3));
/// ```
pub fn lazy<I: Input, E: Clone, P: Parser<I, E>>(
    make: impl Fn() -> P + Clone,
) -> impl Parser<I, E, Output = P::Output> + Clone {
    Guarded(Empty.and_then(move |()| make()))
}

/// [`Nested`] for a call that no rule stands between, and that so has to look after the stack itself.
#[derive(Clone)]
pub(crate) struct Guarded<P>(pub(crate) P);

impl<I: Input, E, P: Parser<I, E>> Parser<I, E> for Guarded<P> {
    type Output = P::Output;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn run<M: Mode>(&self, mode: M, cx: &mut Context<'_, I, E>, at: usize) -> Step<M::Out<Self::Output>> {
        mode.adopt(nest_carefully(&self.0, mode.flags(), cx, at))
    }
}
