//! A set of bytes as bits. The compiler makes each class in its slow interpreter, where this takes few steps.

/// A bit for each byte.
#[derive(Clone, Copy)]
pub(super) struct ByteSet([u128; 2]);

/// One more than the last byte.
pub(super) const END: usize = 256;
const HALF: usize = END / 2;

impl ByteSet {
    pub(super) const EMPTY: Self = Self([0; 2]);

    /// With the bytes from `low` on, and before `end`.
    pub(super) const fn with(self, low: usize, end: usize) -> Self {
        let Self(own) = self;
        let low = below(low);
        let end = below(end);
        Self([own[0] | end[0] & !low[0], own[1] | end[1] & !low[1]])
    }

    pub(super) const fn complement(self) -> Self {
        Self([!self.0[0], !self.0[1]])
    }

    /// The first member from `from` on, or [`END`].
    const fn next(self, from: usize) -> usize {
        let before = below(from);
        match self.0[0] & !before[0] {
            0 => HALF + (self.0[1] & !before[1]).trailing_zeros() as usize,
            lower => lower.trailing_zeros() as usize,
        }
    }

    /// The start and the end of the first run of members from `from` on.
    pub(super) const fn next_run(self, from: usize) -> Option<(usize, usize)> {
        match self.next(from) {
            END => None,
            start => Some((start, self.complement().next(start))),
        }
    }

    /// 1 for each member, and 0 for each other byte. The compiler would validate an array of `bool` one by one.
    pub(super) const fn table(self) -> [u8; END] {
        let is_most = (self.0[0].count_ones() + self.0[1].count_ones()) as usize > HALF;
        let exceptions = if is_most { self.complement() } else { self };
        let mut table = [is_most as u8; END];
        let mut from = 0;
        while let Some((mut byte, end)) = exceptions.next_run(from) {
            while byte < end {
                table[byte] ^= 1;
                byte += 1;
            }
            from = end;
        }
        table
    }
}

/// The bits of the bytes before `end`.
const fn below(end: usize) -> [u128; 2] {
    match end {
        ..HALF => [(1 << end) - 1, 0],
        HALF..END => [u128::MAX, (1 << (end - HALF)) - 1],
        _ => [u128::MAX; 2],
    }
}
