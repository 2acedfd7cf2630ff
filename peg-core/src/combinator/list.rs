//! Collecting the values of a repetition.
//!
//! All that can drop a value is `#[inline]`. Any other generic function would be compiled in a unit of its own, with
//! another copy of the code that drops the user's whole tree.
#![allow(unsafe_code)]

use alloc::boxed::Box;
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
            unsafe { (&raw mut self.waiting).cast::<T>().add(self.count).write(value) };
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
            ptr::copy_nonoverlapping((&raw const self.waiting).cast::<T>(), start, self.count);
            start.add(length).write(ManuallyDrop::into_inner(value));
            self.all.set_len(length + 1);
        }
        self.count = 0;
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn finish(&mut self) -> Vec<T> {
        if self.count == 0 {
            return core::mem::take(&mut self.all);
        }
        let copy: Box<[MaybeUninit<T>]> = self.copy_of_waiting();
        self.count = 0;
        // SAFETY: each place holds a value that waited, and the list no longer owns those.
        unsafe { copy.assume_init() }.into_vec()
    }

    /// A box, unlike a `Vec`, is returned in registers.
    #[inline(never)]
    fn copy_of_waiting(&self) -> Box<[MaybeUninit<T>]> {
        let mut copy: Box<[MaybeUninit<T>]> = Box::new_uninit_slice(self.count);
        // SAFETY: so many values wait, and the box has room for them.
        unsafe { ptr::copy_nonoverlapping((&raw const self.waiting).cast(), copy.as_mut_ptr(), self.count) };
        copy
    }
}

impl<T, const WAITING: usize> Drop for List<T, WAITING> {
    #[inline]
    fn drop(&mut self) {
        if self.count != 0 {
            // SAFETY: so many values wait, and nothing else owns them.
            unsafe { ptr::slice_from_raw_parts_mut((&raw mut self.waiting).cast::<T>(), self.count).drop_in_place() };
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
