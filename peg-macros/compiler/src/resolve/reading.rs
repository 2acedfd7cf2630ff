//! Whether a use of `env` looks like one that changes it.
//!
//! Code normally gets `env` as a smart pointer, which clones only if the code writes. Rust cannot split
//! a borrow through one, as `env.stack.push(env.depth)` needs, so code that uses `env` twice and may
//! write gets a real `&mut`. That counts as a change even if the code makes none.

use proc_macro2::{Delimiter, Spacing, TokenTree};

/// Starts of the names of methods that take `&self`, unless they end in `_mut`.
const READERS: [&str; 18] = [
    "is_",
    "has",
    "contains",
    "get",
    "len",
    "first",
    "last",
    "iter",
    "lookup",
    "clone",
    "as_",
    "to_",
    "starts_with",
    "ends_with",
    "keys",
    "values",
    "min",
    "max",
];

/// Starts of the names of methods that take `&mut self`.
const WRITERS: [&str; 7] = ["push", "pop", "remove", "entry", "extend", "clear", "truncate"];

/// `tokens[index]` is the name. Gives `None` for a method that is not known.
pub(super) fn writes(tokens: &[TokenTree], index: usize) -> Option<bool> {
    let is_borrowed_mutably = tokens[index.saturating_sub(2)..index].iter().any(|token| token.to_string() == "mut");
    let mut rest = &tokens[index + 1..];
    loop {
        rest = match rest {
            [TokenTree::Punct(dot), TokenTree::Ident(method), TokenTree::Group(arguments), ..]
                if dot.as_char() == '.' && arguments.delimiter() == Delimiter::Parenthesis =>
            {
                let method = method.to_string();
                let may_write = method.ends_with("_mut") || method.contains("insert") || method == "clone_from";
                let is_among = |starts: &[&str]| starts.iter().any(|start| method.starts_with(start));
                let is_writer = may_write || is_among(&WRITERS);
                return (is_writer || is_among(&READERS)).then_some(is_writer);
            }
            [TokenTree::Punct(dot), TokenTree::Ident(_) | TokenTree::Literal(_), rest @ ..] if dot.as_char() == '.' => {
                rest
            }
            [TokenTree::Group(place), rest @ ..] if place.delimiter() == Delimiter::Bracket => rest,
            _ => return Some(is_borrowed_mutably || is_assignment(rest)),
        };
    }
}

/// Whether `tokens` start with `=`, `+=` or the like.
fn is_assignment(tokens: &[TokenTree]) -> bool {
    let mut operator = String::new();
    for token in tokens {
        let TokenTree::Punct(punct) = token else { break };
        operator.push(punct.as_char());
        if punct.spacing() == Spacing::Alone {
            break;
        }
    }
    operator.contains('=') && !["==", "!=", "<=", ">=", "=>"].iter().any(|other| operator.starts_with(other))
}
