//! Room on the stack: for a call, and for dropping a value that the parser abandons.

use alloc::string::ToString;
use core::mem::{ManuallyDrop, needs_drop};

use super::context::Context;
use super::mode::{Maybe, Mode};
use super::state::LazyState;
use super::{Step, Stop};
use crate::error::ErrorKind;
use crate::input::{Input, NESTED};
use crate::stack::{self, FEW_ITEMS, ITEMS_PER_SEGMENT, Share};

/// A parser in one mode. Behind it, a cold path is compiled once for each type of value, and not for each parser.
pub trait Callable<I: Input, E, M: Mode, T> {
    fn call(&self, mode: M, cx: &mut Context<'_, I, E>, at: usize) -> Step<M::Out<T>>;
}

/// A closure would be three functions for each type of value.
trait Resume<I: Input, E> {
    fn make(&mut self, cx: &mut Context<'_, I, E>, at: usize);
}

struct Again<'a, I: Input, E, M: Mode, T> {
    parser: &'a dyn Callable<I, E, M, T>,
    mode: M,
    result: Step<M::Out<T>>,
}

impl<I: Input, E, M: Mode, T> Resume<I, E> for Again<'_, I, E, M, T> {
    fn make(&mut self, cx: &mut Context<'_, I, E>, at: usize) {
        self.result = self.parser.call(self.mode, cx, at);
    }
}

impl<I: Input, E> Context<'_, I, E> {
    /// Whether the call that [`Self::enter`] has turned away has to be made by [`Self::on_next_segment`].
    #[inline(always)]
    pub(crate) fn lacks_stack(&mut self) -> bool {
        stack::pointer() < self.stack.floor && self.stack.is_used_up()
    }

    /// Makes that call again, with room for it.
    #[cold]
    pub(crate) fn on_next_segment<M: Mode, T>(
        &mut self,
        parser: &dyn Callable<I, E, M, T>,
        mode: M,
        at: usize,
    ) -> Step<M::Out<T>> {
        let mut call = Again { parser, mode, result: Err(Stop::Halt) };
        self.switch_stacks(at, &mut call);
        call.result
    }

    #[inline(never)]
    fn switch_stacks(&mut self, at: usize, call: &mut dyn Resume<I, E>) {
        if self.has_gone_too_far() {
            self.too_deep();
            return;
        }
        let (share, mut segment) = (self.stack, core::mem::take(&mut self.state.spare));
        self.uncount_call();
        let has_run = segment.run(&mut || {
            self.stack = share.next();
            call.make(self, at);
        });
        (self.stack, self.state.spare) = (share, segment);
        if !has_run {
            let message = "the input is nested too deeply for the memory that is left";
            self.state.fault(ErrorKind::TooDeep, at, message.to_string());
        }
    }

    /// Drops a value that was made of the input from `start` to `end`, however tall it is.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn abandon<T>(&mut self, value: T, start: usize, end: usize) {
        if const { needs_drop::<T>() } {
            // The call takes the address of a copy, so that the value itself can stay in registers.
            self.drop_value(&mut *ManuallyDrop::new(Maybe::Yes(value)), start, end);
        }
    }

    #[inline(never)]
    fn drop_value(&mut self, value: &mut dyn Abandoned, start: usize, end: usize) {
        if end > start.wrapping_add(FEW_ITEMS) || self.view.open_elements().max(self.view.detours) > FEW_ITEMS {
            let items = self.items_between(start, end);
            self.state.drop_with_room(self.stack, items, value);
        } else {
            value.clear();
        }
    }

    /// The value of a parser that has matched from `start` to `end`, unless a `check` after it has failed.
    #[inline(always)]
    pub(crate) fn keep_if<T, U>(
        &mut self,
        check: Result<U, Stop>,
        value: T,
        start: usize,
        end: usize,
    ) -> Result<(T, U), Stop> {
        match check {
            Ok(other) => Ok((value, other)),
            Err(stop) => {
                self.abandon(value, start, end);
                Err(stop)
            }
        }
    }

    #[cold]
    fn items_between(&self, start: usize, end: usize) -> usize {
        let (start, end) = if start >= NESTED { (start, end) } else { (start, self.view.root_end(end)) };
        // Which trees a span has opened is not known. Counting them all would map a stack for each value.
        end.saturating_sub(start)
            .max(self.view.open_elements().min(ITEMS_PER_SEGMENT))
            .saturating_add(self.view.detours)
    }
}

/// A value behind a pointer that can drop it.
pub(super) trait Abandoned {
    fn clear(&mut self);
}

impl<T> Abandoned for Maybe<T> {
    #[inline]
    fn clear(&mut self) {
        *self = Self::No;
    }
}

impl LazyState {
    #[cold]
    #[inline(never)]
    pub(super) fn drop_with_room(&mut self, share: Share, items: usize, value: &mut dyn Abandoned) {
        self.spare.with_room(share, items, &mut || value.clear());
    }

    /// Drops an environment into which so many `items` may have gone, outside a pass.
    #[inline(always)]
    pub(crate) fn abandon_env<E>(&mut self, env: E, items: usize) {
        if const { needs_drop::<E>() } && items > FEW_ITEMS {
            self.drop_with_room(Share::here(), items, &mut Maybe::Yes(env));
        }
    }
}
