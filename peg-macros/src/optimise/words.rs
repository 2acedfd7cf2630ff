//! Long choices of strings, as one search.
//!
//! The search finds the longest match. That is the first one too, once the strings that an earlier
//! string starts are left out, and those can never be chosen.

use crate::tree::{Expr, Kind, Literal};

/// Fewer strings than this are faster as code.
const FEWEST: usize = 48;

fn word(expr: &Expr) -> Option<&Literal> {
    if let Kind::Literal(literal) = &expr.kind {
        Some(literal).filter(|literal| !literal.single && !literal.ignore_case && !literal.units.is_empty())
    } else {
        None
    }
}

/// Returns whether `expr` was replaced as a whole.
pub(super) fn replace(expr: &mut Expr) -> bool {
    let Kind::Choice(alternatives) = &expr.kind else { return false };
    let words: Option<Vec<Literal>> = alternatives.iter().map(|alternative| word(alternative).cloned()).collect();
    let Some(words) = words.filter(|words| words.len() >= FEWEST) else { return false };
    expr.kind = Kind::Words(words);
    true
}
