//! Where a rule keeps the bindings that are not simply locals of the next action.

use alloc::vec::Vec;
use core::cell::{Cell, RefCell};
use core::hash::Hash;
use core::mem::{ManuallyDrop, needs_drop};
use core::ops::Deref;

use super::builder::Type;
use super::inquiry::{Compare, Identify, Inquiry, Weigh, identify};
use crate::Value;
use crate::combinator::prelude::*;
use crate::combinator::scope::Scope;
use crate::engine::key::Key;

/// One binding of one call of a rule.
pub struct Slot<T> {
    /// Dropping it in place would take its address, and so keep it out of registers.
    value: ManuallyDrop<Cell<Maybe<T>>>,
    /// Where the parser of the last value started and ended, if a `T` has anything to drop.
    span: Cell<(usize, usize)>,
}

impl<T> Slot<T> {
    #[inline(always)]
    #[must_use]
    pub fn empty() -> Self {
        Self { value: ManuallyDrop::new(Cell::new(Maybe::No)), span: Cell::new((0, 0)) }
    }

    #[inline(always)]
    pub fn set(&self, value: T) {
        self.value.set(Maybe::Yes(value));
    }

    /// The same for the value of the input in `span`, which may be tall.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn store<I: Input, E>(&self, value: T, cx: &mut Context<'_, I, E>, span: (usize, usize)) {
        if const { !needs_drop::<T>() } {
            return self.set(value);
        }
        let (start, end) = self.span.replace(span);
        if let Maybe::Yes(old) = self.value.replace(Maybe::Yes(value)) {
            cx.abandon(old, start, end);
        }
    }

    /// Drops what is left at the end of a call from `start`. A fold makes its value of all that the rule has read.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn abandon<I: Input, E>(&self, cx: &mut Context<'_, I, E>, start: usize) {
        if const { needs_drop::<T>() }
            && let Maybe::Yes(value) = self.value.replace(Maybe::No)
        {
            cx.abandon(value, start, self.span.get().1);
        }
    }

    /// An inquiry about its type.
    #[inline(always)]
    pub fn inquiry(&self) -> Inquiry<T> {
        Inquiry::NEW
    }

    /// `key`, told apart by this binding's value if that is small and plain.
    #[cold]
    pub fn identify<I: Input, E, L, K: Identify<I, E, T, L>>(
        &self,
        key: Key,
        types: (Type<K>, Type<L>),
        cx: &mut Context<'_, I, E>,
        at: usize,
    ) -> Key {
        self.keyed(key, |value| identify(key, value, types, cx, at))
    }

    /// What `add` makes of the value, or else `key`: a run that skips writes does not build what only feeds them.
    fn keyed(&self, key: Key, add: impl FnOnce(&T) -> Key) -> Key {
        let Maybe::Yes(value) = self.value.replace(Maybe::No) else { return key };
        let key = add(&value);
        self.put_back(value);
        key
    }

    /// Returns a value that was only lent.
    #[inline(always)]
    pub fn put_back(&self, value: T) {
        // The slot is empty, so there is nothing to drop.
        core::mem::forget(self.value.replace(Maybe::Yes(value)));
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn take(&self) -> T {
        let Maybe::Yes(value) = self.value.replace(Maybe::No) else {
            unreachable!("the macro has proved that the name is bound")
        };
        value
    }

    /// A copy for a use that is not the last.
    #[inline(always)]
    pub fn copy(&self, clone: fn(&T) -> T) -> T {
        let value = self.take();
        let copy = clone(&value);
        self.put_back(value);
        copy
    }

    /// The same, with its steps added to those that a [`Metered`] will charge.
    #[inline(always)]
    pub fn weighed_copy<W: Weigh<T>>(&self, clone: fn(&T) -> T, _: Type<W>, meter: &Cell<usize>) -> T {
        let copy = self.copy(clone);
        meter.set(meter.get() + W::steps(&copy));
        copy
    }
}

impl<T> Drop for Slot<T> {
    #[inline(always)]
    fn drop(&mut self) {
        if let Maybe::Yes(value) = self.value.replace(Maybe::No) {
            drop(value);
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
        self.keyed(key, |value| C::add_to(key, value, cx))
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

    pub fn store<I: Input, E>(&self, value: T, cx: &mut Context<'_, I, E>, span: (usize, usize)) {
        // Any of its values may come back, so one span covers them all.
        let (start, end) = self.slot.span.get();
        let (start, end) = if end == 0 { span } else { (start.min(span.0), end.max(span.1)) };
        self.slot.span.set((start, end));
        if let Maybe::Yes(old) = self.replace(value) {
            cx.abandon(old, start, end);
        }
    }

    /// Undoes the updates of the parser in that scope: if it fails, or with `always` in any case.
    #[inline(always)]
    pub fn undoing(&self, always: bool) -> Undoing<'_, T> {
        Undoing { journal: self, always }
    }

    /// Gives the old value, unless it may be needed again.
    fn replace(&self, value: T) -> Maybe<T> {
        let old = self.slot.value.replace(Maybe::Yes(value));
        let mut replaced = self.replaced.borrow_mut();
        if self.marks.borrow().last() != Some(&replaced.len()) {
            return old;
        }
        replaced.push(old);
        Maybe::No
    }
}

impl<T> Deref for Journal<T> {
    type Target = Slot<T>;

    #[inline]
    fn deref(&self) -> &Slot<T> {
        &self.slot
    }
}

/// See [`Journal::undoing`].
pub struct Undoing<'a, T> {
    journal: &'a Journal<T>,
    always: bool,
}

impl<I: Input, E, T> Scope<I, E> for Undoing<'_, T> {
    #[inline]
    fn enter<M: Mode>(&mut self, _: &mut Context<'_, I, E>, at: usize) -> Outcome {
        self.journal.marks.borrow_mut().push(self.journal.replaced.borrow().len());
        Ok(at)
    }

    #[inline]
    fn leave<M: Mode>(&mut self, cx: &mut Context<'_, I, E>, _: usize, outcome: Outcome) -> Outcome {
        let (Journal { slot, replaced, marks }, keep) = (self.journal, outcome.is_ok() && !self.always);
        let (mut marks, mut replaced) = (marks.borrow_mut(), replaced.borrow_mut());
        let mark = marks.pop();
        // An enclosing mark with nothing saved yet needs the same old value.
        if mark != Some(replaced.len())
            && !(keep && marks.last() == mark.as_ref())
            && let Some(old) = replaced.pop()
        {
            let (first, last) = slot.span.get();
            cx.abandon(if keep { old } else { slot.value.replace(old) }, first, last);
        }
        outcome
    }
}

/// The head and the tail of a pair, for a tuple pattern in a dynamic rule. Anything else has `NIL` for both.
#[must_use]
#[expect(clippy::needless_pass_by_value, reason = "the binding uses the value up")]
pub fn halves(value: Value) -> (Value, Value) {
    value.as_pair().map_or((Value::Nil, Value::Nil), |(head, tail)| (head.clone(), tail.clone()))
}

/// The scope of a rule or an iteration whose code clones bindings, and adds up the steps of that in this meter.
pub struct Metered<'a>(pub &'a Cell<usize>);

impl<I: Input, E> Scope<I, E> for Metered<'_> {
    #[inline(always)]
    fn leave<M: Mode>(&mut self, cx: &mut Context<'_, I, E>, start: usize, outcome: Outcome) -> Outcome {
        if self.0.get() != 0 && outcome != Err(Stop::Halt) {
            step!(cx.charge_for_copies(self.0.take(), outcome.unwrap_or(start)));
        }
        outcome
    }
}
