//! The work of evaluating arithmetic, where tokens are so short that calls and choices dominate.

mod ours;

use fastrand::Rng;
use peers::arithmetic as peer;

use crate::inputs::{Language, fill, word};
use crate::work::{Output, Work};
use crate::{OURS, RUST_PEG, contestants};

static ARITHMETIC: Language = Language {
    generators: &[("arithmetic", generate)],
    files: None,
    valid: &["007", "1-2-3", "100/5/2", " ( 1 +\t2 ) * 3\n", "1+2*3", "1/0", "9223372036854775807+1"],
    invalid: &["", "1+", "-1", "1 2", "()", "(1", "1)", "1**2", "9223372036854775808"],
};

/// The work.
#[must_use]
pub fn evaluate() -> Work {
    Work {
        name: "arithmetic",
        title: "Evaluate arithmetic",
        language: &ARITHMETIC,
        contestants: contestants! {
            Output::Number;
            ours::evaluate as OURS,
            peer::rust_peg::evaluate as RUST_PEG,
            peer::winnow::evaluate as "winnow",
            #[cfg(feature = "all-peers")]
            peer::pest::evaluate as "pest",
            #[cfg(feature = "all-peers")]
            peer::chumsky::evaluate as "chumsky",
        },
    }
}

/// One long sum of formulas, each written either with blanks or without.
fn generate(rng: &mut Rng) -> String {
    fill(" +\n", || {
        let blank = if rng.bool() { " " } else { "" };
        formula(rng, blank, 0)
    })
}

fn formula(rng: &mut Rng, blank: &str, depth: u8) -> String {
    let mut text = operand(rng, blank, depth);
    for _ in 0..rng.u8(1..5) {
        text.extend([blank, word(rng, "+ + - - * * /"), blank, &operand(rng, blank, depth)]);
    }
    text
}

fn operand(rng: &mut Rng, blank: &str, depth: u8) -> String {
    if depth < 6 && rng.u8(..5) == 0 {
        return format!("({})", formula(rng, blank, depth + 1));
    }
    let digits = rng.u32(1..=3);
    rng.u32(1..10_u32.pow(digits)).to_string()
}
