//! Collecting the values of a repetition.

use alloc::vec::Vec;

use arrayvec::ArrayVec;

/// A list that is being built. Its first values wait on the stack, so that a short list, as most are,
/// gets one allocation of just its size.
pub(crate) struct List<T, const WAITING: usize> {
    waiting: ArrayVec<T, WAITING>,
    all: Vec<T>,
}

impl<T, const WAITING: usize> List<T, WAITING> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn new() -> Self {
        Self { waiting: ArrayVec::new(), all: Vec::new() }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn push(&mut self, value: T) {
        if self.all.is_empty() {
            if !self.waiting.is_full() {
                return self.waiting.push(value);
            }
            self.all = self.allocate(2 * WAITING);
        }
        self.all.push(value);
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn allocate(&mut self, capacity: usize) -> Vec<T> {
        let mut all: Vec<T> = Vec::with_capacity(capacity);
        for value in self.waiting.drain(..) {
            all.push(value);
        }
        all
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn finish(&mut self) -> Vec<T> {
        if self.waiting.is_empty() { core::mem::take(&mut self.all) } else { self.allocate(self.waiting.len()) }
    }
}
