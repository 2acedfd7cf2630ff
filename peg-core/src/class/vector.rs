//! Testing 16 bytes at once: with SSE2 or NEON, which every x86-64 or `AArch64` processor has, or portably.
#![allow(unsafe_code)]

use super::spans::Spans;

pub(crate) const WIDTH: usize = 16;

/// How many bytes at the start of `block` are in `spans`.
#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
#[inline(always)]
pub(crate) fn leading_members(spans: &Spans, block: &[u8; WIDTH]) -> usize {
    use core::arch::x86_64::{
        _mm_add_epi8, _mm_and_si128, _mm_andnot_si128, _mm_cmpeq_epi8, _mm_cmpgt_epi8, _mm_loadu_si128,
        _mm_movemask_epi8, _mm_set1_epi8,
    };
    // SAFETY: the `cfg` above guarantees SSE2. The one load reads the 16 bytes of `block`, and needs no alignment.
    let unlisted = unsafe {
        let bytes = _mm_loadu_si128(block.as_ptr().cast());
        let (mut outside, mut index) = (_mm_set1_epi8(-1), 0);
        while let Some((low, high)) = spans.get(index) {
            outside = if low == high {
                _mm_andnot_si128(_mm_cmpeq_epi8(bytes, _mm_set1_epi8(low.cast_signed())), outside)
            } else {
                // SSE2 compares only signed bytes, so the range is moved to the bottom of those.
                let moved = |byte: u8| _mm_set1_epi8(byte.wrapping_sub(low).wrapping_add(0x80).cast_signed());
                _mm_and_si128(_mm_cmpgt_epi8(_mm_add_epi8(bytes, moved(0)), moved(high)), outside)
            };
            index += 1;
        }
        _mm_movemask_epi8(outside).cast_unsigned()
    };
    (if spans.inverted { !unlisted } else { unlisted | 1 << WIDTH }).trailing_zeros() as usize
}

/// How many bytes at the start of `block` are in `spans`.
#[cfg(all(target_arch = "aarch64", target_feature = "neon", target_endian = "little"))]
#[inline(always)]
pub(crate) fn leading_members(spans: &Spans, block: &[u8; WIDTH]) -> usize {
    use core::arch::aarch64::{
        vcleq_u8, vdupq_n_u8, vget_lane_u64, vld1q_u8, vorrq_u8, vreinterpret_u64_u8, vreinterpretq_u16_u8,
        vshrn_n_u16, vsubq_u8,
    };

    // SAFETY: the `cfg` above guarantees NEON. The one load reads the 16 bytes of `block`, and needs no alignment.
    let listed = unsafe {
        let bytes = vld1q_u8(block.as_ptr());
        let mut hits = vdupq_n_u8(0);
        let mut index = 0;
        while let Some((low, high)) = spans.get(index) {
            hits = vorrq_u8(hits, vcleq_u8(vsubq_u8(bytes, vdupq_n_u8(low)), vdupq_n_u8(high - low)));
            index += 1;
        }
        // No instruction gathers one bit from each byte. This gathers four.
        vget_lane_u64::<0>(vreinterpret_u64_u8(vshrn_n_u16::<4>(vreinterpretq_u16_u8(hits))))
    };
    (if spans.inverted { listed } else { !listed }).trailing_zeros() as usize / 4
}

#[cfg(not(any(
    all(target_arch = "x86_64", target_feature = "sse2"),
    all(target_arch = "aarch64", target_feature = "neon", target_endian = "little")
)))]
pub(crate) use leading_members_portably as leading_members;

/// The same without intrinsics. The lanes are independent, so compilers turn this into vector code.
#[allow(dead_code, reason = "where there are intrinsics, only the test calls it")]
#[inline(always)]
pub(crate) fn leading_members_portably(spans: &Spans, block: &[u8; WIDTH]) -> usize {
    let mut hits: [u8; WIDTH] = [0; WIDTH];
    let mut index = 0;
    while let Some((low, high)) = spans.get(index) {
        for (hit, byte) in hits.iter_mut().zip(block) {
            *hit |= if byte.wrapping_sub(low) <= high - low { u8::MAX } else { 0 };
        }
        index += 1;
    }
    let listed = u128::from_le_bytes(hits);
    (if spans.inverted { listed } else { !listed }).trailing_zeros() as usize / 8
}

#[cfg(test)]
mod tests {
    use super::{Spans, WIDTH, leading_members, leading_members_portably};
    use crate::class::byte_set::ByteSet;

    #[test]
    fn both_agree_with_a_table_lookup() {
        let mut random = fastrand::Rng::with_seed(1);
        let mut lengths_seen = [false; WIDTH + 1];
        for _ in 0..20_000 {
            let mut members = [random.bool(); 256];
            for _ in 0..random.usize(0..=6) {
                let low = random.usize(0..256);
                let width = if random.bool() { 0 } else { random.usize(0..256 - low) };
                members[low..=low + width].fill(random.bool());
            }
            let set = (0..256).filter(|byte| members[*byte]).fold(ByteSet::EMPTY, |set, byte| set.with(byte, byte + 1));
            assert_eq!(set.table(), members.map(u8::from));
            let spans = Spans::of(set).expect("six ranges fit");
            let inside: alloc::vec::Vec<u8> = (0..=255).filter(|byte| members[usize::from(*byte)]).collect();
            let block: [u8; WIDTH] = core::array::from_fn(|_| match random.choice(&inside) {
                Some(byte) if random.u8(..8) != 0 => *byte,
                _ => random.u8(..),
            });
            let expected = block.iter().take_while(|byte| members[usize::from(**byte)]).count();
            assert_eq!(leading_members(&spans, &block), expected, "{spans:?} {block:?}");
            assert_eq!(leading_members_portably(&spans, &block), expected, "{spans:?} {block:?}");
            lengths_seen[expected] = true;
        }
        assert_eq!(lengths_seen, [true; WIDTH + 1]);
    }
}
