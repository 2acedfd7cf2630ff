//! A limit on the Rust code that syn is given. It recurses, with large frames in a debug build.

use proc_macro2::{TokenStream, TokenTree};

const DEEPEST: usize = 64;

/// Whether brackets and runs of prefix operators nest little enough for syn to read `tokens`.
pub fn is_shallow(tokens: &TokenStream) -> bool {
    let mut pending = vec![(tokens.clone(), 0)];
    while let Some((stream, depth)) = pending.pop() {
        let mut run = 0;
        for token in stream {
            run = match token {
                TokenTree::Group(group) => {
                    pending.push((group.stream(), depth + run + 1));
                    0
                }
                TokenTree::Punct(_) => run + 1,
                TokenTree::Ident(word) if ["if", "match", "while", "return", "break"].iter().any(|key| word == key) => {
                    run + 1
                }
                TokenTree::Ident(_) | TokenTree::Literal(_) => 0,
            };
            if depth + run > DEEPEST {
                return false;
            }
        }
    }
    true
}
