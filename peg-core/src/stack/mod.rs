//! Keeping recursion off the end of the stack.
//!
//! A match uses a share of its caller's stack. A call that would go below that runs on a *segment*, a stack of our own, and
//! so on from there. A user's tree drops by recursion, so a tall one is dropped where there is room for that.

mod segment;
mod thread;

pub(crate) use segment::CAN_GROW;
use segment::Segment;
pub(crate) use thread::pointer;

/// The share of a stack whose size is not known, such as a coroutine's.
const LEAST_SHARE: usize = 16 << 10;
const MOST_SHARE: usize = 256 << 10;
/// How much of a segment the parser's calls use.
pub(crate) const SEGMENT_SHARE: usize = 4 << 20;
/// As much again stays free for the user's code.
const SEGMENT_SIZE: usize = 2 * SEGMENT_SHARE;
/// A value is taken to be as tall as its input is long, and to need so much for each level.
const ROOM_PER_ITEM: usize = 1 << 10;
/// A value that is made of no more items than this is dropped where it is.
pub(crate) const FEW_ITEMS: usize = 32;
/// One of so many fits a segment.
pub(crate) const ITEMS_PER_SEGMENT: usize = SEGMENT_SIZE / ROOM_PER_ITEM;

/// How far calls may go on the current stack.
#[derive(Clone, Copy)]
pub(crate) struct Share {
    /// There is room while the stack pointer is above this.
    pub(crate) floor: usize,
    /// Where the share starts.
    top: usize,
    /// How many segments are in use.
    pub(crate) segments: usize,
}

impl Share {
    /// That of a match which starts here.
    #[inline(always)]
    pub(crate) fn here() -> Self {
        let top = pointer();
        Self { floor: if CAN_GROW { top.saturating_sub(LEAST_SHARE) } else { 0 }, top, segments: 0 }
    }

    /// Whether a call has to go to another segment. Most matches never get here, and so never ask how large their stack is.
    #[cold]
    #[inline(never)]
    pub(crate) fn is_used_up(&mut self) -> bool {
        if self.segments == 0 {
            let share = (thread::room_below(self.top) / 4).clamp(LEAST_SHARE, MOST_SHARE);
            self.floor = self.top.saturating_sub(share);
        }
        pointer() < self.floor
    }

    /// That of a segment which has just been entered from this one.
    pub(crate) fn next(self) -> Self {
        let top = pointer();
        Self { floor: top.saturating_sub(SEGMENT_SHARE), top, segments: self.segments + 1 }
    }

    /// Whether the current stack is known to have so many bytes to spare.
    fn has_room(self, bytes: usize) -> bool {
        bytes <= if self.segments == 0 { thread::room_below(pointer()) } else { SEGMENT_SIZE - SEGMENT_SHARE } / 2
    }
}

/// A segment that is not in use. It is kept until its parse ends, so that a loop at the edge of a share maps only one.
#[derive(Default)]
pub(crate) struct Spare(Option<Segment>);

impl Spare {
    /// Runs `work` on this segment or a new one. Gives false if there is no memory for that.
    pub(crate) fn run(&mut self, work: &mut dyn FnMut()) -> bool {
        self.0 = self.0.take().or_else(|| Segment::new(SEGMENT_SIZE));
        self.0.as_mut().map(|segment| segment.run(work)).is_some()
    }

    /// Runs `work`, which drops a value that is made of so many `items`, where there is room for that.
    #[cold]
    pub(crate) fn with_room(&mut self, share: Share, items: usize, work: &mut dyn FnMut()) {
        let bytes = items.saturating_mul(ROOM_PER_ITEM);
        if !CAN_GROW || share.has_room(bytes) {
            return work();
        }
        // The estimate is generous, and pages that stay untouched cost only addresses. Less may well do.
        let sizes = core::iter::successors(Some(bytes.min(usize::MAX / 4)), |size| Some(size / 2));
        if let Some(mut large) = sizes.take_while(|size| *size > SEGMENT_SIZE).find_map(Segment::new) {
            large.run(work);
        } else if !self.run(work) {
            work();
        }
    }
}
