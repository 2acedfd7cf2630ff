//! A run of a class, which is scanned many bytes at a time, ends where a plain loop does.
//!
//! The vector scans run only without debug assertions, and `always_memoise` scans in stretches that it can remember.
//!
//! ```sh
//! cargo +nightly fuzz run -O scans -- -max_total_time=300
//! ```

#![no_main]

use std::fmt::Debug;
use std::sync::LazyLock;

use fastrand::Rng;
use peg_core::combinator::Class;
use peg_core::{Input, Parser};

/// Where the length of UTF-8 or the sign of a byte changes, and other edges.
const EDGES: [u32; 14] =
    [0, 1, 0x20, 0x7E, 0x7F, 0x80, 0xFF, 0x7FF, 0x800, 0xD7FF, 0xE000, 0xFFFF, 0x1_0000, 0x10_FFFF];
const MOST_RANGES: u8 = 12;

// A class borrows its ranges for ever, so each one is a part of these lists.
static CHARS: LazyLock<Vec<(char, char)>> = LazyLock::new(|| ranges(character));
static BYTES: LazyLock<Vec<(u8, u8)>> = LazyLock::new(|| ranges(|rng| character(rng).try_into().unwrap_or(rng.u8(..))));

fn character(rng: &mut Rng) -> char {
    let code: u32 = if rng.u8(..3) == 0 { EDGES[rng.usize(..EDGES.len())] } else { rng.u32(..0x90) };
    char::from_u32(code).expect("no edge is a surrogate")
}

fn ranges<U: Copy + Ord>(unit: fn(&mut Rng) -> U) -> Vec<(U, U)> {
    let mut rng = Rng::with_seed(0);
    let range = |_| {
        let (first, other): (U, U) = (unit(&mut rng), unit(&mut rng));
        if rng.bool() { (first, first) } else { (first.min(other), first.max(other)) }
    };
    (0..=usize::from(u16::MAX) + usize::from(MOST_RANGES)).map(range).collect()
}

fn is_listed<U: Ord>(ranges: &[(U, U)], unit: &U) -> bool {
    ranges.iter().any(|(first, last)| (first..=last).contains(&unit))
}

/// `members` is the run by a plain loop, which stops at `end` of `length`.
fn check<I: Input, U: PartialEq + Debug>(
    run: impl Parser<I, Output = Vec<U>> + Copy,
    input: I,
    (members, least): (&[U], usize),
    (end, length): (usize, usize),
) {
    let is_enough: bool = members.len() >= least;
    for result in [run.parse_prefix(input), run.always_memoise().parse_prefix(input)] {
        let got = result.as_ref().map(|(units, end)| (&units[..], *end)).map_err(peg_core::Error::offset);
        assert_eq!(got, if is_enough { Ok((members, end)) } else { Err(end) });
    }
    assert_eq!(run.matches(input), is_enough && end == length);
}

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let [low, high, count, flags, least, rest @ ..] = data else { return };
    let first: usize = u16::from_le_bytes([*low, *high]).into();
    let part = first..first + usize::from(count % MOST_RANGES);
    let (negated, least): (bool, usize) = (flags & 1 == 1, usize::from(least % 40).saturating_sub(20));
    // The first units that are members are repeated, to make long runs likely.
    let repeats: usize = usize::from(flags >> 1) * if *count > 200 { 10 } else { 1 };

    let ranges: &'static [(u8, u8)] = &BYTES[part.clone()];
    let is_member = |byte: &u8| is_listed(ranges, byte) != negated;
    let bytes: Vec<u8> =
        rest.iter().copied().filter(is_member).cycle().take(repeats).chain(rest.iter().copied()).collect();
    let members: Vec<u8> = bytes.iter().copied().take_while(is_member).collect();
    let class: Class<[u8]> = if negated { Class::except_bytes(ranges) } else { Class::of_bytes(ranges) };
    check(class.at_least(least), &bytes[..], (&members, least), (members.len(), bytes.len()));

    let ranges: &'static [(char, char)] = &CHARS[part];
    let is_member = |character: &char| is_listed(ranges, character) != negated;
    let rest = String::from_utf8_lossy(rest);
    let text: String = rest.chars().filter(is_member).cycle().take(repeats).chain(rest.chars()).collect();
    let members: Vec<char> = text.chars().take_while(is_member).collect();
    let end: usize = members.iter().map(|member| member.len_utf8()).sum();
    let class: Class<str> = if negated { Class::except(ranges) } else { Class::of(ranges) };
    check(class.at_least(least), &text[..], (&members, least), (end, text.len()));
});
