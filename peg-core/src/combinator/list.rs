//! Collecting the values of a repetition.
//!
//! All that can drop a value is `#[inline]`. Any other generic function would be compiled in a unit of its own, with
//! another copy of the code that drops the user's whole tree.
#![allow(unsafe_code)]
#![expect(clippy::ptr_as_ptr, reason = "a debug build would compile `cast` once for each type")]

use alloc::alloc::{Layout, alloc, handle_alloc_error};
use alloc::vec::Vec;
use core::marker::PhantomData;
use core::mem::{ManuallyDrop, MaybeUninit};
use core::ptr;

use super::prelude::{Context, Input, Mode};

/// The most values that wait, and the room for them. It is bounded to keep the frames of a recursive rule small.
const MOST_WAITING: usize = 8;
type Room = [u128; 32];

/// A list that is being built. Its first values wait on the stack, so that a short list, as most are,
/// gets one allocation of just its size.
///
/// In a mode that builds nothing it stays empty, and has no destructor that would keep it in memory.
pub struct List<T, M: Mode> {
    /// It starts with `count` values. While there are any, `all` has no room.
    /// Its type names the mode, or the compiler would make a constant of it, and fill that with zeros for each list.
    waiting: MaybeUninit<(Room, [M; 0])>,
    count: usize,
    all: ManuallyDrop<Vec<T>>,
    mode: PhantomData<M>,
}

impl<T, M: Mode> List<T, M> {
    /// How many values fit the room.
    const WAITING: usize = match size_of::<Room>().checked_div(size_of::<T>()) {
        _ if align_of::<T>() > align_of::<Room>() => 0,
        Some(count @ ..MOST_WAITING) => count,
        _ => MOST_WAITING,
    };

    /// An empty list.
    #[cfg_attr(not(debug_assertions), inline(always))]
    #[must_use]
    pub fn new(_: M) -> Self {
        Self { waiting: MaybeUninit::uninit(), count: 0, all: ManuallyDrop::new(Vec::new()), mode: PhantomData }
    }

    /// Drops the values, which were made of the input from `start` to `end`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn abandon<I: Input, E>(&mut self, cx: &mut Context<'_, I, E>, start: usize, end: usize) {
        if self.count != 0 || self.all.capacity() != 0 {
            cx.abandon(self.finish(), start, end);
        }
    }

    /// Adds a value.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn push(&mut self, value: T) {
        // It leaks if the list would outgrow the address space. Having to drop it then would keep it out of registers.
        let value = ManuallyDrop::new(value);
        let place = if self.all.capacity() == 0 && self.count < Self::WAITING {
            self.count += 1;
            (&raw mut self.waiting as *mut T).wrapping_add(self.count - 1)
        } else {
            if self.all.len() == self.all.capacity() {
                self.grow();
            }
            let length = self.all.len();
            // SAFETY: there is room for one more, which is written below, and nothing can unwind before that.
            unsafe { self.all.set_len(length + 1) };
            self.all.as_mut_ptr().wrapping_add(length)
        };
        // SAFETY: the place is within the room or the vector, is aligned, and holds no value.
        unsafe { place.write(ManuallyDrop::into_inner(value)) };
    }

    /// Makes room in `all` for one more value, and moves those that wait there.
    #[inline(never)]
    fn grow(&mut self) {
        let more = if self.all.is_empty() { (2 * Self::WAITING).max(1) } else { 1 };
        self.all.reserve(more);
        let length = self.all.len() + self.count;
        // SAFETY: values wait only while `all` is empty. It now has room for them, and owns them alone.
        unsafe {
            ptr::copy_nonoverlapping(&raw const self.waiting as *const T, self.all.as_mut_ptr(), self.count);
            self.all.set_len(length);
        }
        self.count = 0;
    }

    /// Takes out the values.
    #[cfg_attr(not(debug_assertions), inline(always))]
    #[expect(clippy::same_length_and_capacity, reason = "the copy has no spare room")]
    pub fn finish(&mut self) -> Vec<T> {
        if self.count == 0 {
            return core::mem::take(&mut *self.all);
        }
        let count: usize = core::mem::replace(&mut self.count, 0);
        // SAFETY: so many values wait, which makes a layout. It has a size, or `all` would have had room. The copy has
        // that layout, and the list no longer owns the values.
        unsafe {
            let layout = Layout::from_size_align_unchecked(count * size_of::<T>(), align_of::<T>());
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

impl<T, M: Mode> Drop for List<T, M> {
    #[inline]
    fn drop(&mut self) {
        if !M::MAY_BUILD {
            return;
        }
        let _all = core::mem::take(&mut *self.all);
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
    use crate::engine::mode::Build;

    fn agrees_with_a_vector<T: Debug + PartialEq>(make: impl Fn(u64) -> T) {
        for seed in 0..300 {
            let mut random = fastrand::Rng::with_seed(seed);
            let (mut list, mut reference): (List<T, Build>, Vec<T>) = (List::new(Build), Vec::new());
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
        let owner = Rc::new(());
        agrees_with_a_vector(|number| (number, Rc::clone(&owner)));
        agrees_with_a_vector(|number| ([number; 40], Rc::clone(&owner)));
        agrees_with_a_vector(u64::is_power_of_two);
        agrees_with_a_vector(|number| ([number; 200], Rc::clone(&owner)));
        agrees_with_a_vector(drop);
        assert_eq!(Rc::strong_count(&owner), 1);
    }
}
