//! Parsers that reach themselves, and the limit on how deep they go.

use alloc::rc::{Rc, Weak};

use super::Empty;
use super::erased::Erased;
use super::nested::Nested;
use super::prelude::*;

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
        match &self.0 {
            Link::Owner(parser) => parser.run_counted(mode, cx, at),
            Link::Back(parser) => {
                let Some(parser) = parser.upgrade() else {
                    let message = "the argument of `recursive` was run outside the parser that it stands for";
                    return Err(cx.reject::<M>(at..at, true, &message));
                };
                Nested::of_any(Boxed(Link::Owner(parser))).run(mode, cx, at)
            }
        }
    }
}

/// A parser that refers to itself. `define` is given a stand-in for the result.
pub fn recursive<'a, I: Input, E, T, P>(define: impl FnOnce(Boxed<'a, I, T, E>) -> P) -> Boxed<'a, I, T, E>
where
    P: Parser<I, E, Output = T> + 'a,
{
    let parser = Rc::new_cyclic(|itself: &Weak<P>| define(Boxed(Link::Back(Weak::<P>::clone(itself)))));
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

    #[inline(never)]
    fn run<M: Mode>(&self, mode: M, cx: &mut Context<'_, I, E>, at: usize) -> Step<M::Out<Self::Output>> {
        if !cx.enter() {
            if cx.lacks_stack() {
                return cx.on_next_segment(self, mode, at);
            }
            step!(cx.check_call(at));
        }
        Nested::of_any(&self.0).run(mode, cx, at)
    }
}
