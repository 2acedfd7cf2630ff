//! Sets of characters or bytes, and of first bytes.

use std::sync::LazyLock;

/// A set of code points or bytes: sorted, inclusive ranges that neither overlap nor touch.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct UnitSet(Vec<(u32, u32)>);

const SURROGATES: (u32, u32) = (0xD800, 0xDFFF);
const LAST_WHITE_SPACE: char = '\u{3000}';

impl UnitSet {
    pub fn new(ranges: impl IntoIterator<Item = (u32, u32)>) -> Self {
        let mut sorted: Vec<(u32, u32)> = ranges.into_iter().collect();
        sorted.sort_unstable();
        let mut merged: Vec<(u32, u32)> = Vec::new();
        for (mut low, mut high) in sorted {
            // Surrogates are not characters: a range never ends among them, and may pass over them.
            if (SURROGATES.0..=SURROGATES.1).contains(&low) {
                low = SURROGATES.1 + 1;
            }
            if (SURROGATES.0..=SURROGATES.1).contains(&high) {
                high = SURROGATES.0 - 1;
            }
            match merged.last_mut() {
                _ if low > high => {}
                Some(last) if low <= last.1 + 1 || (last.1 + 1, low - 1) == SURROGATES => last.1 = last.1.max(high),
                _ => merged.push((low, high)),
            }
        }
        Self(merged)
    }

    pub fn one(unit: u32) -> Self {
        Self::new([(unit, unit)])
    }

    /// A byte beyond ASCII is none.
    pub fn white_space(utf8: bool) -> Self {
        static ALL: LazyLock<UnitSet> = LazyLock::new(|| {
            let units = ('\0'..=LAST_WHITE_SPACE).filter(|unit| unit.is_whitespace());
            UnitSet::new(units.map(|unit| (unit.into(), unit.into())))
        });
        if utf8 { ALL.clone() } else { ALL.intersection(&Self::new([(0, 0x7F)])) }
    }

    pub fn ranges(&self) -> &[(u32, u32)] {
        &self.0
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn contains(&self, unit: u32) -> bool {
        self.0.iter().any(|(low, high)| (*low..=*high).contains(&unit))
    }

    pub fn union(&self, other: &Self) -> Self {
        Self::new(self.0.iter().chain(&other.0).copied())
    }

    pub fn intersection(&self, other: &Self) -> Self {
        self.minus(&self.minus(other))
    }

    pub fn minus(&self, other: &Self) -> Self {
        let mut kept: Vec<(u32, u32)> = Vec::new();
        for &(start, high) in &self.0 {
            let mut low = start;
            for &(from, to) in other.0.iter().filter(|(from, to)| *to >= start && *from <= high) {
                if from > low {
                    kept.push((low, from - 1));
                }
                low = to + 1;
            }
            kept.push((low, high));
        }
        Self::new(kept)
    }

    /// The bytes that members start with. In UTF-8 all characters beyond ASCII count as one kind.
    pub fn first_bytes(&self, utf8: bool) -> ByteSet {
        let mut bytes = ByteSet::NONE;
        for &(low, high) in &self.0 {
            let (low, high) = if utf8 && high >= 0x80 { (low.min(0x80), 0xFF) } else { (low, high) };
            bytes = bytes.union(ByteSet::range(low, high));
        }
        bytes
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ByteSet([u128; 2]);

impl ByteSet {
    pub const NONE: Self = Self([0; 2]);
    pub const ALL: Self = Self([u128::MAX; 2]);

    fn range(low: u32, high: u32) -> Self {
        let below = |bound: u32, half: u32| 1u128.checked_shl(bound.saturating_sub(half)).unwrap_or(0).wrapping_sub(1);
        Self([0, 128].map(|half| below(high + 1, half) & !below(low, half)))
    }

    pub fn union(self, other: Self) -> Self {
        Self([self.0[0] | other.0[0], self.0[1] | other.0[1]])
    }

    #[must_use]
    pub fn without(self, other: Self) -> Self {
        Self([self.0[0] & !other.0[0], self.0[1] & !other.0[1]])
    }

    pub fn overlaps(self, other: Self) -> bool {
        self.0[0] & other.0[0] != 0 || self.0[1] & other.0[1] != 0
    }

    #[cfg(test)]
    fn contains(self, byte: u8) -> bool {
        self.0[usize::from(byte >> 7)] >> (byte & 0x7F) & 1 == 1
    }

    pub fn bytes(self) -> impl Iterator<Item = u8> {
        let mut left = self.0;
        std::iter::from_fn(move || {
            let half = usize::from(left[0] == 0);
            let bit = left[half].trailing_zeros();
            left[half] &= left[half].checked_sub(1)?;
            u8::try_from(bit + if half == 1 { 128 } else { 0 }).ok()
        })
    }

    /// Every unit that may start with one of these bytes.
    pub fn units(self, utf8: bool) -> UnitSet {
        UnitSet::new(
            self.bytes()
                .map(u32::from)
                .map(|byte| if utf8 && byte >= 0x80 { (0x80, u32::from(char::MAX)) } else { (byte, byte) }),
        )
    }
}

#[cfg(test)]
mod tests {
    use super::UnitSet;

    #[test]
    fn set_operations_agree_with_membership() {
        let mut random = fastrand::Rng::with_seed(7);
        let has = |set: &UnitSet, unit: u32| set.ranges().iter().any(|(low, high)| (*low..=*high).contains(&unit));
        for _ in 0..500 {
            let [left, right] =
                [(); 2].map(|()| UnitSet::new((0..random.usize(..5)).map(|_| (random.u32(..256), random.u32(..256)))));
            let bytes = left.first_bytes(false);
            assert_eq!(bytes.units(false), left);
            for byte in 0..=u8::MAX {
                let unit = u32::from(byte);
                assert_eq!(has(&left.union(&right), unit), has(&left, unit) || has(&right, unit));
                assert_eq!(has(&left.minus(&right), unit), has(&left, unit) && !has(&right, unit));
                assert_eq!(bytes.contains(byte), has(&left, unit));
            }
        }
    }

    #[test]
    fn ranges_join_across_the_surrogates() {
        assert_eq!(UnitSet::new([(0, 0xD7FF), (0xE000, 0x10_FFFF)]).ranges(), [(0, 0x10_FFFF)]);
        assert_eq!(UnitSet::new([(0, 0x10_FFFF)]).minus(&UnitSet::new([(0, 0xD7FF)])).ranges(), [(0xE000, 0x10_FFFF)]);
    }
}
