//! Checks the macro and the engine against a naive interpreter, on random grammars.
//!
//! A seed gives a well-formed grammar. The build script prints it as notation, `grammar!` compiles it, and
//! `tests/engine.rs` compares every way of running it with the interpreter: outcome, end, value, environment, errors,
//! nodes and mended text. It edits documents, whose trees have to stay those of `syntax`. It then pumps some inputs,
//! and bounds the steps, the allocations and the runs of user code. `tests/warnings.rs` checks that the macro accepts
//! such grammars and that its warnings about them are true. The interpreter shares only the type `Value` with peg-core.
//!
//! The inputs are derived from the grammar and mutated, and the interpreter breeds more that match cleanly. In the
//! quick set those are over half, which `tests/engine.rs` asserts.
//!
//! Each grammar draws its state from [`state`]: an `env` that is small or large, and inert or tested, and a parameter
//! that is inert, constant, or small and tested. The interpreter notes where it goes back, and repeats.rs derives
//! from that how often each action may run, and a large inert `env` be cloned.
//!
//! The millions of a seed choose its family: see [`FAMILIES`]. In spaced grammars, and those with pointers, the places and words of errors
//! are not compared with the interpreter's, nor over tokens the words.
//!
//! Two more things depend on the macro's analyses, so either answer passes. A literal may be missing from an error where
//! a lookahead of its sequence has just passed. An error that `recover` logs may lie farther on, up to the farthest
//! failure before that `recover`.
//!
//! ```sh
//! cargo test -p peg-core-proof   # the quick set
//! .ci/full proof strained        # the same with the vector scans, then with horizons and episodes on short input
//! .ci/full 417 proof strained    # those two on other grammars of each family
//! .ci/full large                 # long, wide and deep grammars, which are behind the feature `large`
//! PROOF_SEED=417 PROOF_COUNT=1 cargo test -p peg-core-proof   # one grammar that a report names
//!
//! # A long run goes in batches, to bound the compiler's memory. Run it with `--release` too.
//! for seed in $(seq 0 25 975); do
//!     PROOF_SEED=$(seq -s, $seed 1000000 5999999) \
//!         PROOF_COUNT=25 cargo test -p peg-core-proof --test engine -- --nocapture
//! done
//! PROOF_COUNT=5000 cargo test -p peg-core-proof --release --test warnings
//! ```

pub mod actions;
mod bound;
mod compare;
mod coverage;
mod documents;
mod generate;
mod growth;
mod influence;
mod inputs;
mod interpret;
mod notation;
mod prefixes;
mod repeats;
mod seeds;
pub mod state;
pub mod subject;
mod tools;
mod tree;
mod work;

pub use compare::{Tally, clean_inputs, compare, matches_by_place, on_large_stack, source};
pub use coverage::{features, wanted_features};
pub use repeats::Counted;
pub use seeds::{FAMILIES, compiled_seeds, is_quick, seeds};
pub use subject::Compiled;
