//! Collecting the values of a repetition.

use alloc::vec::Vec;
use core::cell::UnsafeCell;

use arrayvec::ArrayVec;

/// A list that is being built. Its first values wait on the stack, so that a short list, as most are,
/// gets one allocation of just its size.
pub(crate) struct List<T, const WAITING: usize> {
    /// In cells, for the reason that [`Maybe`](crate::engine::mode::Maybe) gives.
    waiting: ArrayVec<UnsafeCell<T>, WAITING>,
    all: Vec<T>,
}

impl<T, const WAITING: usize> List<T, WAITING> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn new() -> Self {
        Self { waiting: ArrayVec::new(), all: Vec::new() }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn push(&mut self, value: T) {
        // Nothing here can unwind, which would have to drop the value, and so keep it out of registers.
        if self.all.len() != self.all.capacity() {
            self.all.push(value);
        } else if self.all.is_empty() && self.waiting.len() < WAITING {
            self.waiting.push(UnsafeCell::new(value));
        } else {
            self.grow(value);
        }
    }

    #[inline(never)]
    fn grow(&mut self, value: T) {
        if self.all.is_empty() {
            self.all = self.allocate(2 * WAITING);
        }
        self.all.push(value);
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn allocate(&mut self, capacity: usize) -> Vec<T> {
        let mut all: Vec<T> = Vec::with_capacity(capacity);
        for value in self.waiting.drain(..) {
            all.push(value.into_inner());
        }
        all
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn finish(&mut self) -> Vec<T> {
        if self.waiting.is_empty() { core::mem::take(&mut self.all) } else { self.allocate(self.waiting.len()) }
    }
}
