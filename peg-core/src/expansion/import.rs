//! Parsers that `use` brings into a grammar.

use core::marker::PhantomData;

use super::builder::Builder;
use super::checks::{Fits, Impossible};
use crate::combinator::Marker;
use crate::combinator::prelude::*;
use crate::engine::tracked::Tracked;

#[diagnostic::on_unimplemented(
    message = "this import is not a parser of `{I}`, or needs another `Env`",
    label = "this grammar reads `{I}`",
    note = "an import needs the `type Input` of the grammar that uses it, and either its `type Env` or none",
    note = "to match a string that Rust code gives, write `literal(text)` without `use`"
)]
pub trait Importable<I, E, Which> {
    type Checked;

    fn checked(self) -> Self::Checked;
}

#[diagnostic::do_not_recommend]
impl<I: Input, E, P: Parser<I, E>> Importable<I, E, Fits> for P {
    type Checked = P;

    #[inline(always)]
    fn checked(self) -> P {
        self
    }
}

#[diagnostic::do_not_recommend]
impl<I, E, P: Impossible> Importable<I, E, ()> for P {
    type Checked = ();

    fn checked(self) {}
}

/// A parser without an environment, in a grammar with any.
#[derive(Clone, Copy)]
pub struct Lift<P>(pub P);

impl<I: Input, E, P: Parser<I>> Parser<I, E> for Lift<P> {
    const MATCHES_EMPTY: bool = P::MATCHES_EMPTY;
    type Output = P::Output;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn run<M: Mode>(&self, mode: M, cx: &mut Context<'_, I, E>, at: usize) -> Step<M::Out<Self::Output>> {
        let mut none = Tracked::new(());
        let mut inner = cx.lend(|_| &mut none);
        let (result, carried) = (self.0.run(mode, &mut inner, at), inner.carried());
        cx.resume(&carried);
        result
    }
}

/// `(&probe).adapter()` finds [`SharedEnv`] if `P` takes the grammar's environment, and otherwise [`OwnEnv`].
pub struct EnvProbe<P, I, E>(PhantomData<(P, I, E)>);

impl<I: Input, E> Builder<I, E> {
    /// With [`Self::like`], this forgets the names of lifetimes. The message about an import would show those that the macro made.
    #[inline(always)]
    #[must_use]
    pub fn loosely(self) -> Marker<I, E> {
        PhantomData
    }

    #[inline(always)]
    #[must_use]
    pub fn like(_: Marker<I, E>) -> Self {
        Self::NEW
    }

    /// The parser itself, if it fits this grammar.
    #[inline(always)]
    pub fn import<Which, P: Importable<I, E, Which>>(self, parser: P) -> P::Checked {
        parser.checked()
    }

    #[inline(always)]
    #[must_use]
    pub fn probe<P>(self, _: &P) -> EnvProbe<P, I, E> {
        EnvProbe(PhantomData)
    }
}

pub trait SharedEnv<P> {
    #[inline(always)]
    fn adapter(&self) -> fn(P) -> P {
        |parser| parser
    }
}

impl<I: Input, E, P: Parser<I, E>> SharedEnv<P> for EnvProbe<P, I, E> {}

pub trait OwnEnv<P> {
    #[inline(always)]
    fn adapter(&self) -> fn(P) -> Lift<P> {
        Lift
    }
}

impl<I, E, P> OwnEnv<P> for &EnvProbe<P, I, E> {}

/// Whether the parser that `make` would give is known to be able to match nothing.
#[must_use]
pub const fn matches_empty<I: Input, E, P: Parser<I, E>>(_: Builder<I, E>, _make: &impl Fn() -> P) -> bool {
    P::MATCHES_EMPTY
}
