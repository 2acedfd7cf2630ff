//! Lua by pest, as pairs.

use pest::Parser;

use grammar::{Grammar, Rule};

mod grammar {
    #[derive(pest_derive::Parser)]
    #[grammar = "lua/grammar.pest"]
    pub struct Grammar;
}

/// The pairs of `source`.
#[must_use]
pub fn pairs(source: &str) -> Option<impl Sized> {
    Grammar::parse(Rule::chunk, source).ok()
}
