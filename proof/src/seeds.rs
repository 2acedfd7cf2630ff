//! Which grammars a run takes.

use std::env;

/// The first seed of each family of grammars: any over text, spaced, over tokens, and without exceptions to linear time.
pub const FAMILIES: [u64; 4] = [0, 1_000_000, 2_000_000, 3_000_000];

/// Grammars that have shown faults, most of them only with `--cfg peg_core_strained`. A run includes them
/// unless both its seeds and its count are given.
const TELLING: [u64; 5] = [2000, 2069, 50_004, 710_749, 720_256];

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
