//! A set of bytes as a few ranges, the form that vector instructions can test.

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
    /// The shorter description of `members`, if either is short enough.
    pub(crate) const fn of(members: &[bool; 256]) -> Option<Self> {
        // Runs of members and of other bytes alternate, so the kind that byte 0 lacks never has more.
        let inverted: bool = members[0];
        let mut spans = Self { ranges: [(0, 0); MOST], count: 0, inverted };
        let (mut byte, mut inside): (u8, bool) = (0, false);
        while byte < u8::MAX {
            byte += 1;
            let listed: bool = members[byte as usize] != inverted;
            if listed && !inside {
                if spans.count == MOST {
                    return None;
                }
                spans.ranges[spans.count].0 = byte;
                spans.count += 1;
            }
            if listed {
                spans.ranges[spans.count - 1].1 = byte;
            }
            inside = listed;
        }
        Some(spans)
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
