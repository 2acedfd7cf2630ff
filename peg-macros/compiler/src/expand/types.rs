//! The user's types, with their lifetimes named.

use proc_macro2::{Delimiter, Group, Spacing, Span, TokenStream, TokenTree};
use quote::{ToTokens, quote};
use syn::Lifetime;

use crate::source::has_token;
use crate::tree::{Grammar, Input};

/// The types that all rules of a grammar share.
pub(super) struct SharedTypes {
    /// `&'input str`, `&'input [Token<'a>]` and so on.
    pub(super) input: TokenStream,
    pub(super) token: Option<TokenStream>,
    pub(super) env: Option<TokenStream>,
    pub(super) env_span: Span,
    /// Every lifetime in those, `'input` first.
    pub(super) lifetimes: Vec<Lifetime>,
}

pub(super) fn input_lifetime() -> Lifetime {
    Lifetime::new("'input", Span::call_site())
}

impl SharedTypes {
    pub(super) fn new(grammar: &Grammar, private: &TokenStream) -> Self {
        let lifetime = input_lifetime();
        let source = Lifetime::new("'__source", Span::call_site());
        let token: Option<TokenStream> = match &grammar.input {
            Input::Slice(token) | Input::Stream(token) => {
                Some(name_lifetimes(token.to_token_stream(), &Lifetime::new("'__token", Span::call_site())))
            }
            Input::Text | Input::Bytes => None,
        };
        let input = match &grammar.input {
            Input::Text => quote!(&#lifetime #private::str),
            Input::Bytes => quote!(&#lifetime [#private::u8]),
            Input::Slice(_) => quote!(&#lifetime [#token]),
            Input::Stream(_) => quote!(&#lifetime #private::Stream<#source, #token>),
        };
        let env = grammar.env.as_ref().map(|env| name_lifetimes(env.to_token_stream(), &lifetime));
        let env_span = env.clone().into_iter().flatten().next().map_or_else(Span::call_site, |first| first.span());
        Self { lifetimes: lifetimes_in(quote!(#input #env)), input, token, env, env_span }
    }
}

fn is_punct(token: Option<&TokenTree>, wanted: char) -> bool {
    matches!(token, Some(TokenTree::Punct(punct)) if punct.as_char() == wanted)
}

/// How many tokens the type at the start takes: up to a `,` or a `>` that is not its own.
fn type_length(tokens: &[TokenTree]) -> usize {
    let mut depth: usize = 0;
    for index in 1..tokens.len() {
        let token = tokens.get(index);
        let closes = is_punct(token, '>') && !is_punct(tokens.get(index - 1), '-');
        if depth == 0 && (closes || is_punct(token, ',')) {
            return index;
        }
        depth = depth + usize::from(is_punct(token, '<')) - usize::from(closes);
    }
    tokens.len()
}

/// Writes `name` for each `'_`, and after each `&` that has no lifetime. Those of a function type stay.
#[expect(clippy::wildcard_enum_match_arm, reason = "any other token is copied")]
pub(super) fn name_lifetimes(written: TokenStream, name: &Lifetime) -> TokenStream {
    let tokens: Vec<TokenTree> = written.into_iter().collect();
    let mut named = TokenStream::new();
    let mut index: usize = 0;
    while let Some(token) = tokens.get(index) {
        let next = tokens.get(index + 1);
        match token {
            TokenTree::Ident(word) if ["fn", "Fn", "FnMut", "FnOnce"].iter().any(|function| word == function) => {
                let length = type_length(&tokens[index..]);
                named.extend(tokens[index..index + length].iter().cloned());
                index += length - 1;
            }
            TokenTree::Punct(quote) if quote.as_char() == '\'' && next.is_some_and(|next| next.to_string() == "_") => {
                name.to_tokens(&mut named);
                index += 1;
            }
            TokenTree::Punct(ampersand) if ampersand.as_char() == '&' && !is_punct(next, '\'') => {
                let mut alone = proc_macro2::Punct::new('&', Spacing::Alone);
                alone.set_span(ampersand.span());
                named.extend(quote!(#alone #name));
            }
            TokenTree::Group(group) if group.delimiter() != Delimiter::Brace => {
                let mut inner = Group::new(group.delimiter(), name_lifetimes(group.stream(), name));
                inner.set_span(group.span());
                inner.to_tokens(&mut named);
            }
            other => other.to_tokens(&mut named),
        }
        index += 1;
    }
    named
}

/// Gives each of the `old` lifetimes the `new` name, which has no quote.
pub(super) fn rename_lifetimes(written: TokenStream, old: &[Lifetime], new: &str) -> TokenStream {
    let mut after_quote = false;
    let rename = |token: TokenTree| {
        let is_lifetime = std::mem::replace(&mut after_quote, is_punct(Some(&token), '\''));
        match token {
            TokenTree::Ident(name) if is_lifetime && old.iter().any(|lifetime| lifetime.ident == name) => {
                proc_macro2::Ident::new(new, name.span()).into()
            }
            TokenTree::Group(group) => Group::new(group.delimiter(), rename_lifetimes(group.stream(), old, new)).into(),
            TokenTree::Ident(_) | TokenTree::Punct(_) | TokenTree::Literal(_) => token,
        }
    };
    written.into_iter().map(rename).collect()
}

/// The named lifetimes in some tokens, each once, without `'static`.
pub(super) fn lifetimes_in(tokens: TokenStream) -> Vec<Lifetime> {
    let mut found: Vec<Lifetime> = Vec::new();
    let mut after_quote = false;
    for token in tokens {
        let new: Vec<Lifetime> = match &token {
            TokenTree::Ident(ident) if after_quote && ident != "static" && ident != "_" => {
                vec![Lifetime { apostrophe: ident.span(), ident: ident.clone() }]
            }
            TokenTree::Group(group) => lifetimes_in(group.stream()),
            TokenTree::Ident(_) | TokenTree::Punct(_) | TokenTree::Literal(_) => Vec::new(),
        };
        for lifetime in new {
            if !found.contains(&lifetime) {
                found.push(lifetime);
            }
        }
        after_quote = is_punct(Some(&token), '\'');
    }
    found
}

/// Whether a type that has none of a rule's generics borrows nothing. A macro could write a lifetime.
pub(super) fn is_static(written: &TokenStream) -> bool {
    lifetimes_in(written.clone()).is_empty() && !has_token(written.clone(), &|token| is_punct(Some(token), '!'))
}
