//! Keeping recursion off the end of the thread's stack.
//!
//! A parse that outgrows the thread's stack starts again on segments from the heap, and leaves half of
//! each unused. It needs that room because any of its frames may drop a value as deep as the rest of
//! the input, and a user's tree drops by recursion. Pages that are never touched cost nothing.

use super::context::Context;
use super::erased::Erased;
use super::mode::Careful;
use super::state::{Halt, State};
use super::{Step, Stop};
use crate::Input;

/// What is left free on the thread's own stack: enough for one rule's tree and its actions.
const RED_ZONE: usize = 96 * 1024;
/// How much of the thread's stack a careful pass uses. Moving early means that little is done twice.
const CAREFUL_SHARE: usize = 128 * 1024;
/// How much stack a parse uses before it asks how much there is.
const UNCHECKED: usize = 8 * 1024;
/// What is left free on a segment for each level that the input may nest, and the bounds of the total.
const ROOM_PER_LEVEL: usize = 1024;
const LEAST_ROOM: usize = 4 * 1024 * 1024;
const MOST_ROOM: usize = 128 * 1024 * 1024;

#[inline(always)]
pub(crate) fn pointer() -> usize {
    let marker = core::mem::MaybeUninit::<u8>::uninit();
    marker.as_ptr().addr()
}

/// A floor that costs nothing to find. The real one replaces it when a parse gets that far.
#[inline(always)]
pub(crate) fn provisional_floor() -> usize {
    pointer().saturating_sub(UNCHECKED)
}

/// The end of the current stack, where it can be known and a new one can be had.
fn end() -> Option<usize> {
    #[cfg(feature = "std")]
    return stacker::remaining_stack().map(|remaining| pointer().saturating_sub(remaining));
    #[cfg(not(feature = "std"))]
    None
}

/// Runs `work` on a new segment, of which `room` bytes are to stay free.
#[cold]
pub(crate) fn on_new_segment<R>(room: usize, work: &mut dyn FnMut() -> R) -> R {
    #[cfg(feature = "std")]
    return stacker::grow(2 * room, work);
    #[cfg(not(feature = "std"))]
    {
        let _ = room;
        work()
    }
}

impl State {
    /// What has to stay free below the stack pointer.
    pub(crate) fn stack_room(&self) -> usize {
        if self.on_heap {
            self.limits.depth.saturating_mul(ROOM_PER_LEVEL).clamp(LEAST_ROOM, MOST_ROOM)
        } else {
            RED_ZONE
        }
    }
}

impl<I: Input, E> Context<'_, I, E> {
    /// Whether fewer than `margin` bytes are left above what has to stay free.
    #[inline]
    pub(crate) fn stack_is_low(&mut self, margin: usize) -> bool {
        let wanted: usize = pointer().saturating_sub(margin);
        if wanted >= self.meter.floor {
            return false;
        }
        // Only the first segment tells whether a stack of unknown size can be left behind.
        let unknown: usize = if cfg!(feature = "std") && !self.state.on_heap { usize::MAX } else { 0 };
        self.meter.floor = end().map_or(unknown, |end| end + self.state.stack_room());
        if cfg!(feature = "std") && !self.state.on_heap && !self.state.fast {
            self.meter.floor = self.meter.floor.max(self.state.stack_top.saturating_sub(CAREFUL_SHARE));
        }
        wanted < self.meter.floor
    }

    /// Runs `work` on a new segment, or has the pass start again on one.
    #[cold]
    pub(crate) fn grow_stack<R>(&mut self, work: &mut dyn FnMut(&mut Self) -> Result<R, Stop>) -> Result<R, Stop> {
        if !core::mem::replace(&mut self.state.on_heap, true) {
            return Err(self.state.stop(Halt::Retry));
        }
        let old_floor: usize = self.meter.floor;
        let result: Result<R, Stop> = on_new_segment(self.state.stack_room(), &mut || {
            self.meter.floor = provisional_floor();
            work(self)
        });
        self.meter.floor = old_floor;
        result
    }

    /// Runs `parser`, on a new stack segment if this one is nearly full.
    #[inline]
    pub(crate) fn run_with_room<T>(
        &mut self,
        parser: &dyn Erased<I, E, T>,
        mode: Careful,
        at: usize,
    ) -> Step<Option<T>> {
        if self.stack_is_low(0) {
            return self.grow_stack(&mut |cx| parser.run_carefully(mode, cx, at));
        }
        parser.run_carefully(mode, self, at)
    }
}
