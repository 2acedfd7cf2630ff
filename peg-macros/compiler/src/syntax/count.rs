//! The counts of repetitions.

use proc_macro2::{Delimiter, Group, TokenTree};

use super::cursor::Cursor;
use super::reader::Reader;
use crate::diagnostic::{Diagnostic, Result};
use crate::source::parenthesise;
use crate::tree::{Code, Count, Expr, Kind};

impl Reader<'_> {
    /// What follows `^`.
    pub(super) fn count(&mut self, cursor: &mut Cursor) -> Result<Count> {
        let start = cursor.at;
        if let Some(count) = integer(cursor) {
            return Ok(Count::Fixed(count, Some(count)));
        }
        let group = cursor.eat_group(Delimiter::Parenthesis).filter(|group| !group.stream().is_empty());
        let Some(group) = group else {
            cursor.at = start;
            return Err(cursor.expected("a count after `^`: `^3`, `^(2..=4)` or `^(len)`"));
        };
        let source = cursor.since(start);
        let mut inside = Cursor::inside(&group);
        if inside.sees("-") && matches!(inside.peek_at(1), Some(TokenTree::Literal(_))) {
            return Err(Diagnostic::new(&source, "a count cannot be negative"));
        }
        let least = integer(&mut inside);
        if let Some(least) = least
            && inside.sees(",")
        {
            return Err(Diagnostic::new(
                &source,
                format!("a count is a Rust range: write `^({least}..=most)` or `^({least}..)`"),
            ));
        }
        let is_inclusive = inside.eat("..=");
        let is_range = is_inclusive || inside.eat("..");
        let end = if is_range { integer(&mut inside) } else { least };
        if !inside.is_done() {
            return Ok(Count::Rust(Code::new(parenthesise(group.stream()), source)));
        }
        let least = least.unwrap_or(0);
        let most = end.map(|end| end.checked_sub(usize::from(is_range && !is_inclusive)));
        if most.is_some_and(|most| most.is_none_or(|most| most < least)) {
            let end = end.unwrap_or(0);
            let help = format!("`^({}..={})`", least.min(end), least.max(end));
            self.report.error(
                &source,
                format!("no count lies in `{}`, so this can never match\nhelp: write {help}", source.brief()),
            );
            return Ok(Count::Fixed(least, Some(least)));
        }
        Ok(Count::Fixed(least, most.flatten()))
    }
}

fn integer(cursor: &mut Cursor) -> Option<usize> {
    let Some(TokenTree::Literal(literal)) = cursor.peek() else { return None };
    let syn::Lit::Int(integer) = syn::Lit::new(literal.clone()) else { return None };
    let value = integer.base10_parse().ok()?;
    cursor.at += 1;
    Some(value)
}

/// The error for `e{2,4}`, and for `e{3}` without a blank, which would be an action that yields 3.
pub(super) fn braced_count(group: &Group, operand: &Expr) -> Option<Diagnostic> {
    let mut inside = Cursor::inside(group);
    let least = integer(&mut inside);
    let is_range = inside.eat(",");
    let most = integer(&mut inside);
    let is_repeatable = matches!(operand.kind, Kind::Class(_) | Kind::Any);
    let touches = || {
        operand.source.tokens().last().is_some_and(|last| {
            last.span().end() == group.span().start() && last.span().start() != group.span().start()
        })
    };
    let count = match (least, most) {
        _ if !inside.is_done() => return None,
        (Some(least), None) if !is_range && is_repeatable && touches() => least.to_string(),
        (Some(least), None) if is_range => format!("({least}..)"),
        (least, Some(most)) if is_range => format!("({}..={most})", least.unwrap_or(0)),
        _ => return None,
    };
    Some(Diagnostic::new(
        group.span(),
        format!("braces hold an action, not a count\nhelp: write `{}^{count}`", operand.source.line()),
    ))
}
