//! Where a rule keeps the bindings that cannot simply be passed to the next action.

use alloc::vec::Vec;
use core::cell::{Cell, RefCell};
use core::hash::Hash;
use core::mem::needs_drop;
use core::ops::Deref;

use super::builder::Type;
use super::frame::Locals;
use super::inquiry::{Compare, Weigh};
use crate::Value;
use crate::combinator::action::for_a_test;
use crate::combinator::iteration::Undo;
use crate::combinator::prelude::*;
use crate::engine::key::Key;

/// One binding of one call of a rule.
pub struct Slot<T> {
    value: Cell<Maybe<T>>,
    /// Where the parser of the last value started and ended, if a `T` has anything to drop.
    span: Cell<(usize, usize)>,
}

impl<T> Slot<T> {
    #[inline(always)]
    #[must_use]
    pub fn empty() -> Self {
        Self { value: Cell::new(Maybe::No), span: Cell::new((0, 0)) }
    }

    #[inline(always)]
    pub fn set(&self, value: T) {
        self.value.set(Maybe::Yes(value));
    }

    /// Returns a value that was only lent.
    #[inline(always)]
    pub fn put_back(&self, value: T) {
        // The slot is empty, so there is nothing to drop.
        core::mem::forget(self.value.replace(Maybe::Yes(value)));
    }

    #[inline(always)]
    pub fn take(&self) -> T {
        let Maybe::Yes(value) = self.value.replace(Maybe::No) else {
            unreachable!("the macro has proved that the name is bound")
        };
        value
    }

    /// A copy for a use that is not the last.
    #[inline(always)]
    pub fn copy(&self, clone: fn(&T) -> T) -> T {
        let value: T = self.take();
        let copy: T = clone(&value);
        self.put_back(value);
        copy
    }

    /// The same, with its steps added to those that a [`Metered`] will charge.
    #[inline(always)]
    pub fn weighed_copy<W: Weigh<T>>(&self, clone: fn(&T) -> T, _: Type<W>, meter: &Cell<usize>) -> T {
        let copy: T = self.copy(clone);
        meter.set(meter.get() + W::steps(&copy));
        copy
    }
}

impl<T> Locals for Slot<T> {
    #[inline(always)]
    fn clear(&self) {
        self.value.set(Maybe::No);
    }

    // A fold makes its value of all that the rule has read.
    #[inline(always)]
    fn abandon<I: Input, E>(&self, cx: &mut Context<'_, I, E>, start: usize) {
        if const { needs_drop::<T>() }
            && let Maybe::Yes(value) = self.value.replace(Maybe::No)
        {
            cx.abandon(value, start, self.span.get().1);
        }
    }
}

impl<T: Hash> Slot<T> {
    /// `key`, told apart by this binding's value.
    pub fn add_to<I: Input, E, L, C: Compare<I, E, T, L>>(
        &self,
        key: Key,
        _: (Type<C>, Type<L>),
        cx: &mut Context<'_, I, E>,
    ) -> Key {
        let value: T = self.take();
        let key: Key = C::add_to(key, &value, cx);
        self.put_back(value);
        key
    }
}

/// A [`Slot`] whose updates can be undone. Old values are moved aside, not cloned.
pub struct Journal<T> {
    slot: Slot<T>,
    replaced: RefCell<Vec<Maybe<T>>>,
    /// The length of `replaced` at each point that the parser may return to.
    marks: RefCell<Vec<usize>>,
}

impl<T> Journal<T> {
    #[must_use]
    pub fn empty() -> Self {
        Self { slot: Slot::empty(), replaced: RefCell::default(), marks: RefCell::default() }
    }

    pub fn set(&self, value: T) {
        self.replace(value);
    }

    /// Gives the old value, unless it may be needed again.
    fn replace(&self, value: T) -> Maybe<T> {
        let old: Maybe<T> = self.slot.value.replace(Maybe::Yes(value));
        let mut replaced = self.replaced.borrow_mut();
        if self.marks.borrow().last() != Some(&replaced.len()) {
            return old;
        }
        replaced.push(old);
        Maybe::No
    }
}

impl<T> Locals for Journal<T> {
    fn clear(&self) {
        self.slot.clear();
        drop((self.replaced.take(), self.marks.take()));
    }

    fn abandon<I: Input, E>(&self, cx: &mut Context<'_, I, E>, start: usize) {
        self.slot.abandon(cx, start);
    }
}

impl<T> Deref for Journal<T> {
    type Target = Slot<T>;

    #[inline]
    fn deref(&self) -> &Slot<T> {
        &self.slot
    }
}

impl<T> Undo for &Journal<T> {
    fn begin(&self) {
        self.marks.borrow_mut().push(self.replaced.borrow().len());
    }

    fn end<I: Input, E>(&self, keep: bool, cx: &mut Context<'_, I, E>) {
        let (mut marks, mut replaced) = (self.marks.borrow_mut(), self.replaced.borrow_mut());
        let mark: Option<usize> = marks.pop();
        let unchanged: bool = mark == Some(replaced.len());
        // An enclosing mark with nothing saved yet needs the same old value.
        if unchanged || (keep && marks.last() == mark.as_ref()) {
            return;
        }
        if let Some(old) = replaced.pop() {
            let (start, end) = self.slot.span.get();
            cx.abandon(if keep { old } else { self.slot.value.replace(old) }, start, end);
        }
    }
}

/// A [`Slot`] that only actions read. The default is no slot, which a run for the outcome alone can do with.
pub struct Detachable<'a, T>(pub Option<&'a Slot<T>>);

impl<T> Detachable<'_, T> {
    #[inline(always)]
    pub fn set(&self, value: T) {
        if let Some(slot) = self.0 {
            slot.set(value);
        }
    }
}

impl<T> Clone for Detachable<'_, T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for Detachable<'_, T> {}

impl<T> Default for Detachable<'_, T> {
    #[inline(always)]
    fn default() -> Self {
        Self(None)
    }
}

impl<T> Deref for Detachable<'_, T> {
    type Target = Slot<T>;

    #[inline(always)]
    fn deref(&self) -> &Slot<T> {
        let Some(slot) = self.0 else { unreachable!("the macro has proved that no probe reads it") };
        slot
    }
}

/// Any kind of slot.
pub trait Store {
    type Value;

    /// The value is that of the input in `span`.
    fn store<I: Input, E>(&self, value: Self::Value, cx: &mut Context<'_, I, E>, span: (usize, usize));
}

impl<T> Store for &Slot<T> {
    type Value = T;

    #[inline(always)]
    fn store<I: Input, E>(&self, value: T, cx: &mut Context<'_, I, E>, span: (usize, usize)) {
        if const { !needs_drop::<T>() } {
            return self.set(value);
        }
        let (start, end) = self.span.replace(span);
        if let Maybe::Yes(old) = self.value.replace(Maybe::Yes(value)) {
            cx.abandon(old, start, end);
        }
    }
}

impl<T> Store for Detachable<'_, T> {
    type Value = T;

    #[inline(always)]
    fn store<I: Input, E>(&self, value: T, cx: &mut Context<'_, I, E>, span: (usize, usize)) {
        if let Some(slot) = self.0 {
            slot.store(value, cx, span);
        }
    }
}

impl<T> Store for &Journal<T> {
    type Value = T;

    fn store<I: Input, E>(&self, value: T, cx: &mut Context<'_, I, E>, span: (usize, usize)) {
        // Any of its values may come back, so one span covers them all.
        let (start, end) = self.slot.span.get();
        let (start, end) = if end == 0 { span } else { (start.min(span.0), end.max(span.1)) };
        self.slot.span.set((start, end));
        if let Maybe::Yes(old) = self.replace(value) {
            cx.abandon(old, start, end);
        }
    }
}

/// The slots of a tuple pattern are nested pairs.
impl<S: Store, R: Store> Store for (S, R) {
    type Value = (S::Value, R::Value);

    #[inline(always)]
    fn store<I: Input, E>(&self, (first, rest): Self::Value, cx: &mut Context<'_, I, E>, span: (usize, usize)) {
        self.0.store(first, cx, span);
        self.1.store(rest, cx, span);
    }
}

impl Store for () {
    type Value = ();

    #[inline(always)]
    fn store<I: Input, E>(&self, (): (), _: &mut Context<'_, I, E>, _: (usize, usize)) {}
}

/// The head and the tail of a pair, for a tuple pattern in a dynamic rule. Anything else has `NIL` for both.
#[must_use]
#[expect(clippy::needless_pass_by_value, reason = "the binding uses the value up")]
pub fn halves(value: Value) -> (Value, Value) {
    value.as_pair().map_or((Value::Nil, Value::Nil), |(head, tail)| (head.clone(), tail.clone()))
}

/// `e:name`. The transition `H` says in which modes the value is needed.
#[derive(Clone)]
pub struct Bind<H, S, P> {
    #[expect(dead_code, reason = "only its type matters")]
    pub(super) when: H,
    pub(super) slot: S,
    pub(super) parser: P,
}

impl<I: Input, E, H: Transition, S: Store, P: Parser<I, E, Output = S::Value>> Parser<I, E> for Bind<H, S, P> {
    type Output = ();

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn run<M: Mode>(&self, mode: M, cx: &mut Context<'_, I, E>, at: usize) -> Step<M::Out<Self::Output>> {
        let (value, end) = step!(if const { !M::MAY_ACT && <H::Next<M>>::MAY_BUILD } {
            for_a_test(&self.parser, H::next(mode), cx, at)
        } else {
            self.parser.run(H::next(mode), cx, at)
        });
        if <H::Next<M>>::MAY_BUILD && (!M::EXPLAINS || H::next(mode).builds()) {
            self.slot.store(<H::Next<M>>::built(value), cx, (at, end));
        }
        Ok((mode.give(()), end))
    }
}

/// Undoes the updates that a parser made to some bindings: if it fails, or for a lookahead always.
#[derive(Clone)]
pub struct Undoing<U, P> {
    pub bindings: U,
    pub always: bool,
    pub parser: P,
}

impl<I: Input, E, U: Undo, P: Parser<I, E>> Parser<I, E> for Undoing<U, P> {
    type Output = P::Output;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn run<M: Mode>(&self, mode: M, cx: &mut Context<'_, I, E>, at: usize) -> Step<M::Out<Self::Output>> {
        self.bindings.begin();
        let result: Step<M::Out<P::Output>> = self.parser.run(mode, cx, at);
        self.bindings.end(result.is_ok() && !self.always, cx);
        result
    }
}

/// A rule or an iteration whose code clones bindings, and adds up the steps of that in `meter`.
#[derive(Clone, Copy)]
pub struct Metered<'a, P> {
    pub meter: &'a Cell<usize>,
    pub parser: P,
}

impl<I: Input, E, P: Parser<I, E>> Parser<I, E> for Metered<'_, P> {
    type Output = P::Output;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn run<M: Mode>(&self, mode: M, cx: &mut Context<'_, I, E>, at: usize) -> Step<M::Out<Self::Output>> {
        let result: Step<M::Out<P::Output>> = self.parser.run(mode, cx, at);
        if self.meter.get() != 0 && !matches!(result, Err(Stop::Halt)) {
            let end = outcome(&result).unwrap_or(at);
            let charged = cx.charge_for_copies(self.meter.take(), end);
            return step!(cx.keep_if(charged, result, at, end)).0;
        }
        result
    }
}

/// Notes where a sequence starts, for the span of a `{? … }` action's message, or where the text of a test does.
#[derive(Clone, Copy)]
pub struct Start<'a>(pub &'a Cell<usize>);

impl<I: Input, E> Parser<I, E> for Start<'_> {
    type Output = ();

    #[inline(always)]
    fn run<M: Mode>(&self, mode: M, _: &mut Context<'_, I, E>, at: usize) -> Step<M::Out<()>> {
        self.0.set(at);
        Ok((mode.give(()), at))
    }
}
