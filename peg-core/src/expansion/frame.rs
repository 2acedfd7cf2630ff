//! The locals of one call of a rule, and the tree that borrows them.
//!
//! A rule's tree is made by a function that is not generic over the mode. Its closures, and so the types of all its
//! parts, are then the same in every mode, and compile once. That function cannot name the types of its locals, so it
//! returns them too, for its caller to keep in place.

use core::cell::Cell;
use core::marker::PhantomData;
use core::mem::ManuallyDrop;

use crate::combinator::prelude::*;

/// A local of a rule, or nested pairs of them.
pub trait Locals {
    /// Drops whatever they hold.
    fn clear(&self);

    /// The same with room for tall values, at the end of a call from `start`.
    #[inline(always)]
    fn abandon<I: Input, E>(&self, _: &mut Context<'_, I, E>, _start: usize) {}
}

impl Locals for () {
    #[inline(always)]
    fn clear(&self) {}
}

impl Locals for Cell<usize> {
    #[inline(always)]
    fn clear(&self) {}
}

impl<A: Locals, B: Locals> Locals for (A, B) {
    #[inline(always)]
    fn clear(&self) {
        self.0.clear();
        self.1.clear();
    }

    #[inline(always)]
    fn abandon<I: Input, E>(&self, cx: &mut Context<'_, I, E>, start: usize) {
        self.0.abandon(cx, start);
        self.1.abandon(cx, start);
    }
}

/// A [`Frame`], whose tree borrows from it for `'f`.
pub trait Body<'f, I: Input, E> {
    type Output;

    fn run<M: Mode>(&'f self, mode: M, cx: &mut Context<'_, I, E>, at: usize) -> Step<M::Out<Self::Output>>;
}

pub struct Frame<'f, L, F> {
    locals: L,
    tree: F,
    borrow: PhantomData<&'f ()>,
}

impl<'f, L: 'f, F> Frame<'f, L, F> {
    /// What borrows from itself can have no destructor, so running the frame clears it.
    #[inline(always)]
    pub fn new<P>(locals: L, tree: F) -> ManuallyDrop<Self>
    where
        F: Fn(&'f L) -> P,
    {
        ManuallyDrop::new(Self { locals, tree, borrow: PhantomData })
    }
}

struct Clearing<'f, L: Locals>(&'f L);

impl<L: Locals> Drop for Clearing<'_, L> {
    #[inline(always)]
    fn drop(&mut self) {
        self.0.clear();
    }
}

impl<'f, I: Input, E, L: Locals + 'f, P: Parser<I, E>, F: Fn(&'f L) -> P> Body<'f, I, E> for Frame<'f, L, F> {
    type Output = P::Output;

    #[inline(always)]
    fn run<M: Mode>(&'f self, mode: M, cx: &mut Context<'_, I, E>, at: usize) -> Step<M::Out<Self::Output>> {
        let clearing: Clearing<'f, L> = Clearing(&self.locals);
        let result = (self.tree)(clearing.0).run(mode, cx, at);
        clearing.0.abandon(cx, at);
        result
    }
}

/// A [`Body`] in its place.
pub struct Framed<'f, B>(pub &'f B);

impl<'f, I: Input, E, B: Body<'f, I, E>> Parser<I, E> for Framed<'f, B> {
    type Output = B::Output;

    #[inline(always)]
    fn run<M: Mode>(&self, mode: M, cx: &mut Context<'_, I, E>, at: usize) -> Step<M::Out<Self::Output>> {
        B::run(self.0, mode, cx, at)
    }
}
