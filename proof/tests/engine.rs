//! Compiled random grammars do what the interpreter does.

use std::collections::BTreeSet;

use peg_core_proof::{
    Tally, clean_inputs, compare, compiled_seeds, features, is_quick, on_large_stack, seeds, source, wanted_features,
};

/// In bytes. The quick set builds sooner with short grammars.
const LONGEST_CANDIDATE: usize = 2000;

#[allow(warnings, clippy::all, clippy::pedantic, reason = "random grammars have dead alternatives and unused bindings")]
mod grammars {
    use peg_core::Stream;
    use peg_core_proof::actions::*;
    use peg_core_proof::state::*;
    use peg_core_proof::{Compiled, over_text, over_tokens};

    include!(concat!(env!("OUT_DIR"), "/grammars.rs"));
}

#[test]
fn compiled_grammars_agree_with_the_interpreter() {
    on_large_stack(|| {
        let mut tally = Tally::default();
        let faults: Vec<String> =
            grammars::ALL.iter().filter_map(|(seed, compiled)| compare(*seed, *compiled, &mut tally).err()).collect();
        println!("{} grammars, {tally:?}", grammars::ALL.len());
        assert!(faults.is_empty(), "{} grammars differ\n\n{}", faults.len(), faults.join("\n"));
        let compared: usize = tally.matched + tally.recovered + tally.partly_matched + tally.failed;
        assert!(compared > tally.skipped + tally.slow, "most inputs were skipped");
        // Other seeds may be few, and give grammars that match nothing.
        if is_quick() {
            let share: usize = 100 * tally.matched / compared;
            assert!(
                (50..=70).contains(&share),
                "{share}% of the inputs match cleanly, where a little over half should"
            );
        }
    });
}

#[test]
fn the_quick_set_has_each_kind_of_state_in_each_place() {
    let present: BTreeSet<String> = compiled_seeds().into_iter().flat_map(features).collect();
    let missing: Vec<String> = wanted_features().difference(&present).cloned().collect();
    assert!(missing.is_empty() || !is_quick(), "no grammar has {missing:?}");
}

/// Run the built test with `PROOF_COUNT` set, since Cargo would compile all those grammars.
#[test]
#[ignore = "it only prints"]
fn list_candidates_for_the_quick_set() {
    on_large_stack(|| {
        for seed in seeds(100).filter(|seed| source(*seed).len() < LONGEST_CANDIDATE) {
            let ((clean, all), length) = (clean_inputs(seed), source(seed).len());
            println!("{seed}: {length} bytes, {clean} of {all} inputs are clean, {:?}", features(seed));
        }
    });
}
