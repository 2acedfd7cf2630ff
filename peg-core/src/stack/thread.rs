//! Where the stack pointer is, and where the thread's own stack ends.
#![allow(unsafe_code)]

/// The stack pointer. The address of a local would not do under a sanitizer, which keeps locals elsewhere.
#[cfg(all(not(miri), target_pointer_width = "64", any(target_arch = "x86_64", target_arch = "aarch64")))]
#[inline(always)]
pub(crate) fn pointer() -> usize {
    let pointer: usize;
    // SAFETY: it copies one register to another.
    unsafe {
        #[cfg(target_arch = "x86_64")]
        core::arch::asm!("mov {}, rsp", out(reg) pointer, options(nomem, nostack, preserves_flags));
        #[cfg(target_arch = "aarch64")]
        core::arch::asm!("mov {}, sp", out(reg) pointer, options(nomem, nostack, preserves_flags));
    }
    pointer
}

/// About where the stack pointer is.
#[cfg(not(all(not(miri), target_pointer_width = "64", any(target_arch = "x86_64", target_arch = "aarch64"))))]
#[inline(always)]
pub(crate) fn pointer() -> usize {
    let marker = core::mem::MaybeUninit::<u8>::uninit();
    &raw const marker as usize
}

/// How much of the thread's stack lies below `address`. It is 0 if that is on another stack, such as a coroutine's.
#[cfg(all(feature = "std", not(miri), any(target_os = "linux", target_os = "android")))]
pub(super) fn room_below(address: usize) -> usize {
    use core::mem::MaybeUninit;
    use core::ops::Range;

    fn bounds() -> Range<usize> {
        let (mut attributes, mut low, mut size) = (MaybeUninit::uninit(), core::ptr::null_mut(), 0);
        // SAFETY: the attributes are read and destroyed only after the first call has initialised them.
        unsafe {
            if libc::pthread_getattr_np(libc::pthread_self(), attributes.as_mut_ptr()) == 0 {
                libc::pthread_attr_getstack(attributes.as_ptr(), &raw mut low, &raw mut size);
                libc::pthread_attr_destroy(attributes.as_mut_ptr());
            }
        }
        low.addr()..low.addr().saturating_add(size)
    }

    std::thread_local!(static BOUNDS: Range<usize> = bounds());
    BOUNDS.with(|bounds| if bounds.contains(&address) { address - bounds.start } else { 0 })
}

/// This system is not asked how large its stacks are.
#[cfg(not(all(feature = "std", not(miri), any(target_os = "linux", target_os = "android"))))]
pub(super) fn room_below(_: usize) -> usize {
    0
}

#[cfg(all(test, feature = "std", not(miri), target_os = "linux"))]
mod tests {
    use super::{pointer, room_below};

    #[test]
    fn the_room_is_what_the_thread_was_given_less_what_it_uses() {
        let mut random = fastrand::Rng::with_seed(4);
        for _ in 0..20 {
            let size = random.usize(64 << 10..4 << 20);
            let thread = std::thread::Builder::new().stack_size(size);
            let (room, elsewhere) = thread.spawn(|| (room_below(pointer()), room_below(1))).unwrap().join().unwrap();
            // The C library may reuse a stack that is up to four times as large.
            assert!(size / 2 < room && room < 4 * size + (64 << 10) && elsewhere == 0, "{room} of {size}");
        }
    }
}
