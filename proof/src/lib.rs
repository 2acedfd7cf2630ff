//! Checks the macro and the engine against a naive interpreter, on random grammars.
//!
//! A seed gives a well-formed grammar. The build script prints it as notation, `grammar!` compiles it,
//! and `tests/engine.rs` compares every way of running it with the interpreter: outcome, end, value,
//! environment and errors. `tests/warnings.rs` checks that the macro accepts such grammars and that
//! its warnings about them are true. The interpreter shares only the type `Value` with peg-core.
//!
//! ```sh
//! cargo test -p peg-core-proof             # the quick set
//! cargo test -p peg-core-proof --release   # the same, with the vector scans
//! RUSTFLAGS="--cfg peg_core_strained" cargo test -p peg-core-proof   # with horizons and episodes on short input
//! PROOF_SEED=417 PROOF_COUNT=1 cargo test -p peg-core-proof   # one grammar that a report names
//!
//! # A long run goes in batches, to bound the compiler's memory. Run it with `--release` too.
//! for seed in $(seq 0 100 2900); do
//!     PROOF_SEED=$seed PROOF_COUNT=100 cargo test -p peg-core-proof --test engine -- --nocapture
//! done
//! PROOF_COUNT=20000 cargo test -p peg-core-proof --release --test warnings
//! ```

pub mod actions;
mod compare;
mod generate;
mod inputs;
mod interpret;
mod notation;
mod seeds;
mod subject;
mod tree;

pub use compare::{Tally, compare, matches_by_place, on_large_stack, source};
pub use seeds::seeds;
pub use subject::{Compiled, answer};
