//! The macro accepts well-formed grammars, and what it calls dead never matches.

use std::collections::HashMap;
use std::ops::Range;

use peg_core_compiler::{Diagnostic, Lint, Report};
use peg_core_proof::{matches_by_place, on_large_stack, seeds, source};

const QUICK_COUNT: u64 = 40;

fn place(diagnostic: &Diagnostic) -> Range<usize> {
    diagnostic.extent.start.byte_range().start..diagnostic.extent.end.byte_range().end
}

/// Gives the number of warnings that were checked.
fn check_grammar(seed: u64) -> Result<usize, String> {
    let text: String = source(seed);
    let tokens = text.parse().expect("the notation is made of Rust's tokens");
    let Report { errors, mut warnings } = peg_core_compiler::diagnose(tokens).expect("it has no `cfg`");
    let fault = |what: &str, about: &Diagnostic| {
        Err(format!("seed {seed}\n{text}{what}, at `{}`: {}\n", &text[place(about)], about.message))
    };
    if let Some(error) = errors.first() {
        return fault("an error", error);
    }
    warnings.retain(|(lint, _)| matches!(lint, Lint::UnreachableAlternative | Lint::NeverMatches));
    let matched: HashMap<Range<usize>, bool> =
        if warnings.is_empty() { HashMap::new() } else { matches_by_place(seed) };
    for (_, warning) in &warnings {
        match matched.get(&place(warning)) {
            Some(false) => {}
            Some(true) => return fault("a false warning", warning),
            None => return fault("a warning about no expression", warning),
        }
    }
    Ok(warnings.len())
}

#[test]
fn no_warning_is_false() {
    on_large_stack(|| {
        let results: Vec<Result<usize, String>> = seeds(QUICK_COUNT).map(check_grammar).collect();
        println!("{} grammars, {} warnings checked", results.len(), results.iter().flatten().sum::<usize>());
        let faults: Vec<String> = results.into_iter().filter_map(Result::err).collect();
        assert!(faults.is_empty(), "{} grammars are misjudged\n\n{}", faults.len(), faults.join("\n"));
    });
}
