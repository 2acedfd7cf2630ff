//! Compiled random grammars do what the interpreter does.

use peg_core_proof::{Tally, compare, on_large_stack};

#[allow(warnings, clippy::all, clippy::pedantic, reason = "random grammars have dead alternatives and unused bindings")]
mod grammars {
    use peg_core::Stream;
    use peg_core_proof::actions::*;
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
        if option_env!("PROOF_SEED").is_none() && option_env!("PROOF_COUNT").is_none() {
            let share: usize = 100 * tally.matched / compared;
            assert!((45..=60).contains(&share), "{share}% of the inputs match cleanly, where about half should");
        }
    });
}
