//! Collecting the values of a repetition.
//!
//! All that can drop a value is `#[inline]`. Any other generic function would be compiled in a unit of its own, with
//! another copy of the code that drops the user's whole tree.
#![allow(unsafe_code)]
#![expect(clippy::ptr_as_ptr, reason = "a debug build would compile `cast` once for each type")]

use alloc::alloc::{Layout, alloc, handle_alloc_error};
use alloc::vec::Vec;
use core::mem::{ManuallyDrop, MaybeUninit};
use core::ptr;

/// A list that is being built. Its first values wait on the stack, so that a short list, as most are,
/// gets one allocation of just its size.
pub(crate) struct List<T, const WAITING: usize> {
    /// The first `count` are values. While there are any, `all` has no room.
    waiting: MaybeUninit<[T; WAITING]>,
    count: usize,
    all: Vec<T>,
}

impl<T, const WAITING: usize> List<T, WAITING> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn new() -> Self {
        Self { waiting: MaybeUninit::uninit(), count: 0, all: Vec::new() }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn push(&mut self, value: T) {
        // Nothing here can unwind, which would have to drop the value, and so keep it out of registers.
        if self.all.len() != self.all.capacity() {
            self.all.push(value);
        } else if self.all.is_empty() && self.count < WAITING {
            // SAFETY: the place is within the array, and holds no value.
            unsafe { (&raw mut self.waiting as *mut T).add(self.count).write(value) };
            self.count += 1;
        } else {
            self.grow(ManuallyDrop::new(value));
        }
    }

    /// It drops nothing: the value leaks if the list would outgrow the address space.
    #[inline(never)]
    fn grow(&mut self, value: ManuallyDrop<T>) {
        self.all.reserve(if self.all.is_empty() { (2 * WAITING).max(1) } else { 1 });
        let (start, length): (*mut T, usize) = (self.all.as_mut_ptr(), self.all.len() + self.count);
        // SAFETY: values wait only while `all` is empty. It now has room for them and one more, and owns them alone.
        unsafe {
            ptr::copy_nonoverlapping(&raw const self.waiting as *const T, start, self.count);
            start.add(length).write(ManuallyDrop::into_inner(value));
            self.all.set_len(length + 1);
        }
        self.count = 0;
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    #[expect(clippy::same_length_and_capacity, reason = "the copy has no spare room")]
    pub(crate) fn finish(&mut self) -> Vec<T> {
        if self.count == 0 {
            return core::mem::take(&mut self.all);
        }
        let count: usize = core::mem::replace(&mut self.count, 0);
        // SAFETY: so many values wait, which makes a layout. It has a size, or `all` would have had room. The copy has
        // that layout, and the list no longer owns the values.
        unsafe {
            let layout: Layout = Layout::from_size_align_unchecked(count * size_of::<T>(), align_of::<T>());
            Vec::from_raw_parts(copy_to_heap(&raw const self.waiting as *const u8, layout) as *mut T, count, count)
        }
    }
}

/// # Safety
/// `layout` has a size, and so many bytes from `start` on can be read.
#[inline(never)]
unsafe fn copy_to_heap(start: *const u8, layout: Layout) -> *mut u8 {
    // SAFETY: the caller vouches for the layout and the source. The new block has room, and overlaps nothing.
    unsafe {
        let copy: *mut u8 = alloc(layout);
        if copy.is_null() {
            handle_alloc_error(layout);
        }
        ptr::copy_nonoverlapping(start, copy, layout.size());
        copy
    }
}

impl<T, const WAITING: usize> Drop for List<T, WAITING> {
    #[inline]
    fn drop(&mut self) {
        if self.count != 0 {
            // SAFETY: so many values wait, and nothing else owns them.
            unsafe { ptr::slice_from_raw_parts_mut(&raw mut self.waiting as *mut T, self.count).drop_in_place() };
        }
    }
}

#[cfg(test)]
mod tests {
    use alloc::rc::Rc;
    use core::fmt::Debug;

    use super::*;

    fn agrees_with_a_vector<T: Debug + PartialEq, const WAITING: usize>(make: impl Fn(u64) -> T) {
        for seed in 0..300 {
            let mut random: fastrand::Rng = fastrand::Rng::with_seed(seed);
            let (mut list, mut reference): (List<T, WAITING>, Vec<T>) = (List::new(), Vec::new());
            for number in 0..random.u64(..80) {
                if random.u8(..20) == 0 {
                    assert_eq!(list.finish(), core::mem::take(&mut reference));
                } else {
                    list.push(make(number));
                    reference.push(make(number));
                }
            }
            if random.bool() {
                assert_eq!(list.finish(), reference);
            }
        }
    }

    #[test]
    fn a_list_holds_what_a_vector_does_and_drops_each_value_once() {
        let owner: Rc<()> = Rc::new(());
        agrees_with_a_vector::<_, 8>(|number| (number, Rc::clone(&owner)));
        agrees_with_a_vector::<_, 0>(|number| ([number; 40], Rc::clone(&owner)));
        agrees_with_a_vector::<_, 8>(u64::is_power_of_two);
        agrees_with_a_vector::<_, 8>(drop);
        assert_eq!(Rc::strong_count(&owner), 1);
    }
}
