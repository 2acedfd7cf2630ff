//! Room on the stack: for a call, and for dropping a value that the parser abandons.

use alloc::string::ToString;
use core::mem::needs_drop;

use super::context::Context;
use super::mode::Maybe;
use super::state::LazyState;
use super::{Step, Stop};
use crate::error::ErrorKind;
use crate::input::{Input, NESTED};
use crate::stack::{self, FEW_ITEMS, ITEMS_PER_SEGMENT, Share};

impl<I: Input, E> Context<'_, I, E> {
    /// Whether the call that [`Self::enter`] has turned away has to be made by [`Self::on_next_segment`].
    #[inline(always)]
    pub(crate) fn lacks_stack(&mut self) -> bool {
        stack::pointer() < self.stack.floor && self.stack.is_used_up()
    }

    /// Makes that call again, with room for it.
    #[cold]
    pub(crate) fn on_next_segment<T>(&mut self, at: usize, call: &dyn Fn(&mut Self) -> Step<T>) -> Step<T> {
        let mut result = Err(Stop::Halt);
        self.switch_stacks(at, &mut |cx| result = call(cx));
        result
    }

    #[inline(never)]
    fn switch_stacks(&mut self, at: usize, call: &mut dyn FnMut(&mut Self)) {
        if self.has_gone_too_far() {
            self.too_deep();
            return;
        }
        let (share, mut segment) = (self.stack, core::mem::take(&mut self.state.spare));
        self.uncount_call();
        let has_run = segment.run(&mut || {
            self.stack = share.next();
            call(self);
        });
        (self.stack, self.state.spare) = (share, segment);
        if !has_run {
            let message = "the input is nested too deeply for the memory that is left";
            self.state.fault(ErrorKind::TooDeep, at, message.to_string());
        }
    }

    /// Drops a value that was made of the input from `start` to `end`, however tall it is.
    #[inline(always)]
    pub(crate) fn abandon<T>(&mut self, value: T, start: usize, end: usize) {
        if const { needs_drop::<T>() } && (end > start.wrapping_add(FEW_ITEMS) || self.view.open_elements() > FEW_ITEMS)
        {
            let items = self.items_between(start, end);
            self.state.drop_with_room(self.stack, items, &mut Maybe::Yes(value));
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
        end.saturating_sub(start).max(self.view.open_elements().min(ITEMS_PER_SEGMENT))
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
