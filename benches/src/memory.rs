//! An allocator that counts, when asked to.

use std::alloc::{GlobalAlloc, Layout, System};
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicIsize, AtomicUsize};

static COUNTING: AtomicBool = AtomicBool::new(false);
static LIVE_BYTES: AtomicIsize = AtomicIsize::new(0);
static PEAK_BYTES: AtomicIsize = AtomicIsize::new(0);
static ALLOCATIONS: AtomicUsize = AtomicUsize::new(0);

/// What one run took from the heap.
pub struct Usage {
    /// The most that it held at once.
    pub peak_bytes: usize,
    /// Reallocations count too.
    pub allocations: usize,
}

/// Counts what `run` allocates. At all other times counting is off, and costs one test of a flag.
pub fn measure<T>(run: impl FnOnce() -> T) -> Usage {
    LIVE_BYTES.store(0, Relaxed);
    PEAK_BYTES.store(0, Relaxed);
    ALLOCATIONS.store(0, Relaxed);
    COUNTING.store(true, Relaxed);
    drop(std::hint::black_box(run()));
    COUNTING.store(false, Relaxed);
    Usage { peak_bytes: PEAK_BYTES.load(Relaxed).unsigned_abs(), allocations: ALLOCATIONS.load(Relaxed) }
}

/// The bytes that the result of `make` holds, also those that C has allocated. Only glibc tells.
pub fn held<T>(make: impl FnOnce() -> T) -> Option<usize> {
    let before = in_use()?;
    let _result = std::hint::black_box(make());
    in_use()?.checked_sub(before)
}

#[cfg(all(target_os = "linux", target_env = "gnu"))]
#[expect(unsafe_code, clippy::unnecessary_wraps, reason = "it calls C, which other targets cannot")]
fn in_use() -> Option<usize> {
    // SAFETY: it takes no arguments, and only reads the allocator's counters.
    let counters = unsafe { libc::mallinfo2() };
    Some(counters.uordblks + counters.hblkhd)
}

#[cfg(not(all(target_os = "linux", target_env = "gnu")))]
fn in_use() -> Option<usize> {
    None
}

#[inline]
fn count(old_size: usize, new_size: usize) {
    if COUNTING.load(Relaxed) {
        let change = new_size.cast_signed() - old_size.cast_signed();
        PEAK_BYTES.fetch_max(LIVE_BYTES.fetch_add(change, Relaxed) + change, Relaxed);
        ALLOCATIONS.fetch_add(usize::from(new_size > 0), Relaxed);
    }
}

struct Counting;

// Kept out of line, as the default allocator is: otherwise it could be inlined into the
// contestants of this crate, but not into the peers.
#[expect(unsafe_code, reason = "an allocator can't be written without it")]
// SAFETY: every method passes its arguments, unchanged, to the same method of `System`.
unsafe impl GlobalAlloc for Counting {
    #[inline(never)]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        count(0, layout.size());
        // SAFETY: the caller upholds the same contract.
        unsafe { System.alloc(layout) }
    }

    #[inline(never)]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        count(0, layout.size());
        // SAFETY: the caller upholds the same contract.
        unsafe { System.alloc_zeroed(layout) }
    }

    #[inline(never)]
    unsafe fn realloc(&self, block: *mut u8, layout: Layout, new_size: usize) -> *mut u8 {
        count(layout.size(), new_size);
        // SAFETY: the caller upholds the same contract, and `block` came from `System`.
        unsafe { System.realloc(block, layout, new_size) }
    }

    #[inline(never)]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        count(layout.size(), 0);
        // SAFETY: the caller upholds the same contract, and `block` came from `System`.
        unsafe { System.dealloc(block, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;
