//! Which grammars a run takes.

use std::env;
use std::ops::Range;

/// `PROOF_COUNT` seeds, starting from `PROOF_SEED`.
///
/// # Panics
/// If either variable is set to anything but a number.
#[must_use]
pub fn seeds(default_count: u64) -> Range<u64> {
    let number = |name: &str| -> Option<u64> {
        env::var(name).ok().map(|text| text.parse().unwrap_or_else(|_| panic!("{name} must be a number, not {text:?}")))
    };
    let first: u64 = number("PROOF_SEED").unwrap_or(0);
    first..first + number("PROOF_COUNT").unwrap_or(default_count)
}
