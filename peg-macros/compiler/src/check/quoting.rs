//! Expressions in messages.

use crate::tree::{Expr, Grammar, Kind};

/// An expression as a message quotes it.
pub(super) fn quoted(grammar: &Grammar, expr: &Expr) -> String {
    if !expr.source.tokens().is_empty() {
        format!("`{}`", expr.source.brief())
    } else if let Kind::Call(call) = &expr.kind {
        format!("the `{}` that `#[spaced]` skips", grammar.rules[call.rule].name)
    } else {
        "the empty pattern".to_string()
    }
}

/// Whether the user wrote this node, rather than `#[spaced]` or the reader.
pub(super) fn is_written(expr: &Expr) -> bool {
    !expr.source.tokens().is_empty()
}
