//! Keeping recursion off the end of the thread's stack.

use super::Step;
use super::context::Context;
use super::erased::Erased;
use super::mode::Careful;
use crate::Input;

/// What is left free for the work between two checks: one rule's tree and its actions.
#[cfg(feature = "std")]
const RED_ZONE: usize = 96 * 1024;
#[cfg(feature = "std")]
const SEGMENT: usize = 2 * 1024 * 1024;
/// How much stack a parse uses before it asks how much there is.
const UNCHECKED: usize = 8 * 1024;

#[inline(always)]
pub(crate) fn pointer() -> usize {
    let marker = core::mem::MaybeUninit::<u8>::uninit();
    marker.as_ptr().addr()
}

/// A floor that costs nothing to find. [`floor`] replaces it when a parse gets that far.
#[inline(always)]
pub(crate) fn provisional_floor() -> usize {
    pointer().saturating_sub(UNCHECKED)
}

/// The lowest address that the stack may reach before it has to grow.
pub(crate) fn floor() -> usize {
    #[cfg(feature = "std")]
    return pointer().saturating_sub(stacker::remaining_stack().unwrap_or(0)) + RED_ZONE;
    #[cfg(not(feature = "std"))]
    0
}

fn on_new_segment(work: &mut dyn FnMut()) {
    #[cfg(feature = "std")]
    stacker::grow(SEGMENT, work);
    #[cfg(not(feature = "std"))]
    work();
}

impl<I: Input, E> Context<'_, I, E> {
    /// Whether fewer than `margin` bytes are left above the red zone.
    #[inline]
    pub(crate) fn stack_is_low(&mut self, margin: usize) -> bool {
        let wanted: usize = pointer().saturating_sub(margin);
        if wanted >= self.meter.floor {
            return false;
        }
        self.meter.floor = floor();
        wanted < self.meter.floor
    }

    /// Runs `work` on a new stack segment.
    #[cold]
    pub(crate) fn grow_stack<R>(&mut self, work: &mut dyn FnMut(&mut Self) -> R) -> R {
        let old_floor: usize = self.meter.floor;
        let mut result: Option<R> = None;
        on_new_segment(&mut || {
            // Where the platform cannot switch stacks, asking again would never end.
            self.meter.floor = floor().min(provisional_floor());
            result = Some(work(self));
        });
        self.meter.floor = old_floor;
        result.expect("the work has run")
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
