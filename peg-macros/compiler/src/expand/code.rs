//! What the tokens of the user's Rust code show.

use proc_macro2::{Delimiter, Group, Span, TokenStream, TokenTree};
use quote::{ToTokens, quote};

use crate::diagnostic::Extent;
use crate::source::has_token;
use crate::tree::Code;

/// The code in braces. They have the macro's hygiene, so that lints about their style stay quiet.
pub(super) fn block(code: &Code) -> TokenStream {
    let mut block = Group::new(Delimiter::Brace, code.tokens.clone());
    block.set_span(Span::mixed_site().located_at(code.source.span()));
    block.into_token_stream()
}

pub(super) fn may_return(code: &Code) -> bool {
    has_token(code.tokens.clone(), &|token| match token {
        TokenTree::Ident(word) => word == "return",
        TokenTree::Punct(punct) => punct.as_char() == '?',
        TokenTree::Group(_) | TokenTree::Literal(_) => false,
    })
}

/// Whether `tokens` may leave the function that they stand in, or never end. A macro that is not Rust's own may hide either.
pub(super) fn may_escape(tokens: TokenStream) -> bool {
    const HARMLESS: [&str; 7] = ["vec", "format", "matches", "assert", "assert_eq", "println", "if"];
    let tokens: Vec<TokenTree> = tokens.into_iter().collect();
    tokens.iter().enumerate().any(|(index, token)| match token {
        TokenTree::Ident(word) => {
            let is_macro = matches!(&tokens[index + 1..], [TokenTree::Punct(bang), TokenTree::Group(_), ..] if bang.as_char() == '!');
            ["return", "loop", "exit", "abort"].iter().any(|known| word == known)
                || (is_macro && !HARMLESS.iter().any(|known| word == known))
        }
        TokenTree::Punct(punct) => punct.as_char() == '?',
        TokenTree::Group(group) => may_escape(group.stream()),
        TokenTree::Literal(_) => false,
    })
}

/// Whether the code needs no braces. Without them, an error about its type also shows where that type is written.
pub(super) fn is_one_expression(code: &Code) -> bool {
    let tokens: Vec<TokenTree> = code.tokens.clone().into_iter().collect();
    let may_end_statement = |token: &TokenTree| match token {
        TokenTree::Punct(punct) => [';', '#'].contains(&punct.as_char()),
        TokenTree::Group(group) => matches!(group.delimiter(), Delimiter::Brace | Delimiter::None),
        TokenTree::Ident(_) | TokenTree::Literal(_) => false,
    };
    matches!(tokens.first(), Some(TokenTree::Ident(_) | TokenTree::Literal(_))) && !tokens.iter().any(may_end_statement)
}

pub(super) fn is_lone_error(code: &Code) -> bool {
    let tokens: Vec<TokenTree> = code.tokens.clone().into_iter().collect();
    matches!(&tokens[..], [TokenTree::Ident(name), TokenTree::Group(_)] if name == "Err")
}

/// Whether the code always ends in a panic, and so has no value to convert.
pub(super) fn diverges(code: &Code) -> bool {
    let tokens: Vec<TokenTree> = code.tokens.clone().into_iter().collect();
    let is = |token: &TokenTree, wanted: char| matches!(token, TokenTree::Punct(punct) if punct.as_char() == wanted);
    let last = tokens.rsplit(|token| is(token, ';')).find(|statement| !statement.is_empty());
    matches!(last, Some([TokenTree::Ident(name), bang, TokenTree::Group(_)])
        if is(bang, '!') && ["panic", "unreachable", "todo", "unimplemented"].iter().any(|known| name == known))
}

/// `function(argument)`, ending where `extent` does.
pub(super) fn apply(function: &TokenStream, argument: TokenStream, extent: Extent) -> TokenStream {
    let mut arguments = Group::new(Delimiter::Parenthesis, argument);
    arguments.set_span(Span::mixed_site().located_at(extent.end));
    quote!(#function #arguments)
}
