//! A set of bytes as a few ranges, the form that vector instructions can test.

use super::byte_set::ByteSet;

/// More ranges than this take longer to test than a table takes to look up.
const MOST: usize = 10;

/// The bytes in any of a few inclusive ranges, or in none of them.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Spans {
    ranges: [(u8, u8); MOST],
    count: usize,
    pub(crate) inverted: bool,
}

impl Spans {
    /// The description of `members` that is quicker to test, if either is short enough.
    pub(super) const fn of(members: ByteSet) -> Option<Self> {
        match (Self::listing(members, false), Self::listing(members.complement(), true)) {
            (Some((spans, cost)), Some((_, other))) if cost <= other => Some(spans),
            (_, Some((spans, _))) | (Some((spans, _)), None) => Some(spans),
            (None, None) => None,
        }
    }

    /// The runs of the `listed` bytes, and how many instructions test them.
    #[expect(clippy::cast_possible_truncation, reason = "a run lies among the bytes")]
    const fn listing(listed: ByteSet, inverted: bool) -> Option<(Self, usize)> {
        let mut spans = Self { ranges: [(0, 0); MOST], count: 0, inverted };
        let (mut from, mut cost) = (0, 0);
        while let Some((start, end)) = listed.next_run(from) {
            if spans.count == MOST {
                return None;
            }
            spans.ranges[spans.count] = (start as u8, (end - 1) as u8);
            spans.count += 1;
            cost += if end - start == 1 { 2 } else { 3 };
            from = end;
        }
        Some((spans, cost))
    }

    /// The range at `index`. Callers unroll over the indexes, so that constant classes fold.
    #[inline(always)]
    pub(crate) fn get(&self, index: usize) -> Option<(u8, u8)> {
        if index < self.count { Some(self.ranges[index]) } else { None }
    }

    #[inline(always)]
    pub(crate) fn count(&self) -> usize {
        self.count
    }
}
