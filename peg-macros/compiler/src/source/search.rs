//! Looking for a token in Rust code.

use proc_macro2::{TokenStream, TokenTree};

/// Whether any token, at any depth, passes `test`.
pub fn has_token(tokens: TokenStream, test: &dyn Fn(&TokenTree) -> bool) -> bool {
    tokens
        .into_iter()
        .any(|token| test(&token) || matches!(&token, TokenTree::Group(group) if has_token(group.stream(), test)))
}

pub fn has_word(tokens: TokenStream, word: &str) -> bool {
    has_token(tokens, &|token| matches!(token, TokenTree::Ident(ident) if ident == word))
}
