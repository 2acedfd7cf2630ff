//! Which grammars a run takes.

use std::env;

/// The first seed of each family of grammars: any over text, spaced, over tokens, without exceptions to linear time,
/// with nested brackets, and with fields and pointers. All but the first draw from every kind of state.
pub const FAMILIES: [u64; 6] = [0, 1_000_000, 2_000_000, 3_000_000, 4_000_000, 5_000_000];

/// The grammars of each family that are compiled if only `PROOF_SEED` is given.
const COMPILED_COUNT: u64 = 6;

/// The quick set, besides [`TELLING`]. These have clean matches, and together every feature that coverage.rs wants.
/// For each kind of state, one also has a nest that is exponential without the memo table.
/// The ignored test in tests/engine.rs lists candidates, for when the generator has changed.
const QUICK: [u64; 26] = [
    0, 3, 4, 7, 1_000_004, 1_000_035, 1_000_060, 1_000_070, 2_000_015, 2_000_032, 2_000_061, 3_000_039, 3_000_060,
    3_000_093, 4_000_003, 4_000_008, 4_000_042, 4_000_051, 4_000_067, 4_000_070, 4_000_072, 4_000_086, 4_000_093,
    5_000_001, 5_000_002, 5_000_005,
];

/// Grammars that have shown faults, most of them only with `--cfg peg_core_strained`. A run includes them
/// unless both its seeds and its count are given.
const TELLING: [u64; 8] = [2000, 2069, 7061, 50_004, 710_749, 720_256, 4_007_132, 5_000_320];

/// Whether the variables leave the choice of grammars open.
#[must_use]
pub fn is_quick() -> bool {
    env::var_os("PROOF_SEED").is_none() && env::var_os("PROOF_COUNT").is_none()
}

/// The grammars to compile.
#[must_use]
pub fn compiled_seeds() -> Vec<u64> {
    if is_quick() { [&QUICK[..], &TELLING].concat() } else { seeds(COMPILED_COUNT).collect() }
}

/// `PROOF_COUNT` seeds from each of those in `PROOF_SEED`, which commas separate.
///
/// # Panics
/// If either variable is set to anything but numbers.
pub fn seeds(default_count: u64) -> impl Iterator<Item = u64> {
    let number = |text: &str| -> u64 { text.parse().unwrap_or_else(|_| panic!("{text:?} is not a seed or a count")) };
    let count: u64 = env::var("PROOF_COUNT").map_or(default_count, |text| number(&text));
    let firsts: Vec<u64> =
        env::var("PROOF_SEED").map_or(FAMILIES.to_vec(), |text| text.split(',').map(number).collect());
    let is_open: bool = env::var_os("PROOF_SEED").is_none() || env::var_os("PROOF_COUNT").is_none();
    firsts.into_iter().flat_map(move |first| first..first + count).chain(TELLING.into_iter().filter(move |_| is_open))
}
