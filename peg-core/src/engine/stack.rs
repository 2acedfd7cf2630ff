//! Keeping recursion off the end of the stack.
//!
//! Nothing tells how much of the caller's stack is left, least of all in a coroutine. So a match uses only a small
//! share of it, and otherwise runs on a stack of its own. It moves there as a whole, because any of its frames may
//! drop a value as deep as the rest of the input, and a user's tree drops by recursion.

/// How much of the caller's stack a match uses.
const CALLER_SHARE: usize = 48 * 1024;
/// A match over so many items starts on our own stack. Even a loop can make a deep tree of them.
const LONG_INPUT: usize = 1024;
/// What stays free on our own stack for each level that the input may nest, and the bounds of the total.
const ROOM_PER_LEVEL: usize = 1024;
const LEAST_ROOM: usize = 4 << 20;
const MOST_ROOM: usize = 128 << 20;

#[inline(always)]
pub(super) fn pointer() -> usize {
    let marker = core::mem::MaybeUninit::<u8>::uninit();
    &raw const marker as usize
}

/// The floor of a match that starts here, on the caller's stack.
#[inline(always)]
pub(super) fn floor_here() -> usize {
    if cfg!(all(feature = "std", not(miri))) { pointer().saturating_sub(CALLER_SHARE) } else { 0 }
}

/// Whether a match over `length` items should start on our own stack, because starting again would cost too much.
#[inline(always)]
pub(super) fn is_worth_moving(length: usize) -> bool {
    own::IS_CHEAP && length >= LONG_INPUT
}

/// Runs `work` on a stack that is larger than `outgrown`, and gives its size, or `None` if there is no memory for one.
///
/// `work` is given its floor, and gives the lowest stack pointer that it saw.
#[cold]
pub(super) fn run_on_larger(outgrown: usize, depth: usize, work: &mut dyn FnMut(usize) -> usize) -> Option<usize> {
    let room: usize = depth.saturating_mul(ROOM_PER_LEVEL).clamp(LEAST_ROOM, MOST_ROOM);
    let least: usize = room.max(outgrown).checked_mul(2)?;
    let sizes = core::iter::successors(Some(least.max(own::USUAL_SIZE)), |size| Some(size / 2));
    sizes
        .take_while(|size| *size >= least)
        .find(|size| own::run(*size, &mut || work(pointer().saturating_sub(size - room))))
}

/// Runs `work` on our own stack, if there is memory for one.
#[cold]
pub(crate) fn with_room<T>(depth: usize, work: impl FnOnce() -> T) -> T {
    let (mut work, mut result): (Option<_>, Option<T>) = (Some(work), None);
    run_on_larger(0, depth, &mut |_| {
        result = work.take().map(|work| work());
        pointer()
    });
    let Some(result) = result.or_else(|| work.map(|work| work())) else { unreachable!("it has run here or there") };
    result
}

#[cfg(all(
    feature = "std",
    not(miri),
    any(all(unix, target_arch = "aarch64"), all(any(unix, windows), any(target_arch = "x86", target_arch = "x86_64")))
))]
mod own {
    use core::cell::Cell;

    use corosensei::stack::{DefaultStack, Stack};

    pub(super) const IS_CHEAP: bool = true;
    /// Pages that are never touched cost only addresses.
    pub(super) const USUAL_SIZE: usize = if usize::BITS < 64 { 16 << 20 } else { 256 << 20 };
    /// A stack of which more than this was touched is given back.
    const WORTH_FREEING: usize = 1 << 20;

    std::thread_local!(static SPARE: Cell<Option<DefaultStack>> = const { Cell::new(None) });

    pub(super) fn run(size: usize, work: &mut dyn FnMut() -> usize) -> bool {
        let is_usual: bool = size == USUAL_SIZE;
        let spare: Option<DefaultStack> = if is_usual { SPARE.try_with(Cell::take).ok().flatten() } else { None };
        let Some(mut stack) = spare.or_else(|| DefaultStack::new(size).ok()) else { return false };
        let deepest: usize = corosensei::on_stack(&mut stack, work);
        if is_usual && stack.base().get().saturating_sub(deepest) <= WORTH_FREEING {
            // While the thread ends, the stack is simply dropped.
            let _ = SPARE.try_with(|spare| spare.set(Some(stack)));
        }
        true
    }
}

#[cfg(not(all(
    feature = "std",
    not(miri),
    any(all(unix, target_arch = "aarch64"), all(any(unix, windows), any(target_arch = "x86", target_arch = "x86_64")))
)))]
mod own {
    pub(super) const IS_CHEAP: bool = false;
    pub(super) const USUAL_SIZE: usize = 2 * super::LEAST_ROOM;

    pub(super) fn run(size: usize, work: &mut dyn FnMut() -> usize) -> bool {
        #[cfg(all(feature = "std", not(miri)))]
        stacker::grow(size, work);
        #[cfg(not(all(feature = "std", not(miri))))]
        let _ = (size, work);
        cfg!(all(feature = "std", not(miri)))
    }
}
