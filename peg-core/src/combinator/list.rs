//! Collecting the values of a repetition.
//!
//! All that can drop a value is `#[inline]`. Any other generic function would be compiled in a unit of its own, with
//! another copy of the code that drops the user's whole tree.

#![allow(unsafe_code)]
#![expect(clippy::ptr_as_ptr, reason = "a debug build would compile `cast` once for each type")]

use alloc::alloc::{Layout, alloc, handle_alloc_error, realloc};
use alloc::vec::Vec;
use core::marker::PhantomData;
use core::mem::{ManuallyDrop, MaybeUninit};
use core::ptr;

use super::prelude::{Context, Input, Mode};

/// The most values that wait, and the room for them. It is bounded to keep the frames of a recursive rule small.
const MOST_WAITING: usize = 8;
type Bytes = [u128; 32];

/// Where the first values of a list wait, so that a short list, as most are, gets one allocation of just its size.
///
/// It is no part of the list, which can then stay in registers.
pub struct Room<M> {
    /// Its type names the mode, or the compiler would make a constant of it, and fill that with zeros for each list.
    bytes: MaybeUninit<(Bytes, [M; 0])>,
    mode: M,
}

impl<M: Mode> Room<M> {
    /// For a list in that `mode`.
    #[inline(always)]
    pub fn new(mode: M) -> Self {
        Self { bytes: MaybeUninit::uninit(), mode }
    }
}

/// A list that is being built. In a mode that builds nothing it stays empty.
pub struct List<'r, T, M: Mode> {
    /// It points to `length` values and has room for `capacity`. If that is more than `WAITING`, it is the block of a `Vec`.
    start: *mut T,
    length: usize,
    capacity: usize,
    mode: M,
    owns: PhantomData<(T, &'r mut Bytes)>,
}

impl<'r, T, M: Mode> List<'r, T, M> {
    /// How many values fit the room.
    const WAITING: usize = match size_of::<Bytes>().checked_div(size_of::<T>()) {
        None => usize::MAX,
        _ if align_of::<T>() > align_of::<Bytes>() => 0,
        Some(count @ ..MOST_WAITING) => count,
        _ => MOST_WAITING,
    };

    /// An empty list.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn new(room: &'r mut Room<M>) -> Self {
        let start = if const { size_of::<T>() == 0 } { ptr::dangling_mut() } else { &raw mut room.bytes as *mut T };
        Self { start, length: 0, capacity: Self::WAITING, mode: room.mode, owns: PhantomData }
    }

    /// Adds a value, if the mode builds.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn push(&mut self, value: M::Out<T>) {
        if !M::MAY_BUILD || M::EXPLAINS && !self.mode.builds() {
            return;
        }
        // It leaks if the list would outgrow the address space. Having to drop it then would keep it out of registers.
        let value = ManuallyDrop::new(value);
        if self.length == self.capacity {
            let is_waiting = self.capacity == Self::WAITING;
            // SAFETY: the list is full, and its block is a vector's unless it is waiting.
            let (start, capacity) = unsafe { grow(self.start as *mut u8, self.length, Layout::new::<T>(), is_waiting) };
            (self.start, self.capacity) = (start as *mut T, capacity);
        }
        // SAFETY: the place is within the room or the block, is aligned, and holds no value.
        unsafe { self.start.add(self.length).write(M::built(ManuallyDrop::into_inner(value))) };
        self.length += 1;
    }

    /// The values, if the mode builds.
    #[cfg_attr(not(debug_assertions), inline(always))]
    #[must_use]
    pub fn finish(self) -> M::Out<Vec<T>> {
        let mode = self.mode;
        let mut list = ManuallyDrop::new(self);
        if M::MAY_BUILD && (!M::EXPLAINS || mode.builds()) { mode.give(list.take()) } else { mode.nothing() }
    }

    /// Drops the values, which were made of the input from `start` to `end`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn abandon<I: Input, E>(self, cx: &mut Context<'_, I, E>, start: usize, end: usize) {
        let mut list = ManuallyDrop::new(self);
        if M::MAY_BUILD && list.length != 0 {
            cx.abandon(list.take(), start, end);
        }
    }

    /// Takes out the values. Nothing may be added afterwards.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn take(&mut self) -> Vec<T> {
        let Self { mut start, length, mut capacity, .. } = *self;
        if length == 0 {
            return Vec::new();
        }
        self.length = 0;
        // SAFETY: the values that wait have a size and fit the room, which makes a layout. Their copy has that layout, and
        // so is the block of a vector. Values without a size need none. The list no longer owns them.
        unsafe {
            if const { size_of::<T>() != 0 } && capacity == Self::WAITING {
                let layout = Layout::from_size_align_unchecked(length * size_of::<T>(), align_of::<T>());
                (start, capacity) = (copy_to_heap(start as *const u8, layout.size(), layout) as *mut T, length);
            }
            Vec::from_raw_parts(start, length, capacity)
        }
    }
}

/// Moves `count` values to a larger block, and gives that with its capacity.
///
/// # Safety
/// `start` points to so many values of that `layout`. Unless they are `waiting`, they fill a block of the global allocator.
#[inline(never)]
unsafe fn grow(start: *mut u8, count: usize, layout: Layout, are_waiting: bool) -> (*mut u8, usize) {
    let capacity = count.checked_mul(2).map(|twice| twice.max(1));
    let block = |count: usize| Layout::from_size_align(count.checked_mul(layout.size())?, layout.align()).ok();
    let (Some(capacity), Some(old), Some(new)) = (capacity, block(count), capacity.and_then(block)) else {
        panic!("capacity overflow")
    };
    // SAFETY: values without a size get here only with a count that overflows, so `new` has one. The caller vouches for `old`.
    let grown =
        unsafe { if are_waiting { copy_to_heap(start, old.size(), new) } else { realloc(start, old, new.size()) } };
    if grown.is_null() {
        handle_alloc_error(new);
    }
    (grown, capacity)
}

/// # Safety
/// `layout` has a size of at least `bytes`, and not 0. So many bytes from `start` on can be read.
#[inline(never)]
unsafe fn copy_to_heap(start: *const u8, bytes: usize, layout: Layout) -> *mut u8 {
    // SAFETY: the caller vouches for the layout and the source. The new block has room, and overlaps nothing.
    unsafe {
        let copy: *mut u8 = alloc(layout);
        if copy.is_null() {
            handle_alloc_error(layout);
        }
        ptr::copy_nonoverlapping(start, copy, bytes);
        copy
    }
}

/// Only a panic leads here. The list is moved out, since a call that took its address would keep it out of registers.
impl<T, M: Mode> Drop for List<'_, T, M> {
    #[inline(always)]
    fn drop(&mut self) {
        /// # Safety
        /// These are the fields of a list that is not used again.
        #[cold]
        #[inline]
        unsafe fn drop_values<T, M: Mode>(start: *mut T, length: usize, capacity: usize, mode: M) {
            drop(ManuallyDrop::new(List { start, length, capacity, mode, owns: PhantomData }).take());
        }

        if M::MAY_BUILD {
            // SAFETY: it is being dropped.
            unsafe { drop_values(self.start, self.length, self.capacity, self.mode) };
        }
    }
}

#[cfg(test)]
mod tests {
    use alloc::rc::Rc;
    use core::fmt::Debug;

    use super::*;
    use crate::engine::mode::Build;

    #[derive(Debug, PartialEq)]
    #[repr(align(64))]
    struct Aligned<T>(T);

    fn agrees_with_a_vector<T: Debug + PartialEq>(make: impl Fn(u64) -> T) {
        for seed in 0..300 {
            let mut random = fastrand::Rng::with_seed(seed);
            let mut room = Room::new(Build::<false>);
            let (mut list, mut reference) = (List::new(&mut room), Vec::new());
            for number in 0..random.u64(..40) {
                list.push(Build::<false>.give(make(number)));
                reference.push(make(number));
            }
            if random.bool() {
                let mut all: Vec<T> = Build::<false>::built(list.finish());
                assert!(all.as_ptr().is_aligned());
                all.push(make(0));
                reference.push(make(0));
                assert_eq!(all, reference);
            }
        }
    }

    #[test]
    fn a_list_holds_what_a_vector_does_and_drops_each_value_once() {
        let owner = Rc::new(());
        agrees_with_a_vector(|number| (number, Rc::clone(&owner)));
        agrees_with_a_vector(|number| ([number; 40], Rc::clone(&owner)));
        agrees_with_a_vector(u64::is_power_of_two);
        agrees_with_a_vector(|number| ([number; 200], Rc::clone(&owner)));
        agrees_with_a_vector(|_| Aligned(Rc::clone(&owner)));
        agrees_with_a_vector(|_| Aligned(()));
        agrees_with_a_vector(drop);
        assert_eq!(Rc::strong_count(&owner), 1);
    }
}
