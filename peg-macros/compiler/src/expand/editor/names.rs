//! The names of rules in a body, as the functions that they stand for.

use proc_macro2::{Delimiter, Ident, TokenStream, TokenTree};
use quote::{format_ident, quote};
use syn::ext::IdentExt;

use crate::syntax::builtin_names;
use crate::tree::{Expr, Grammar, Rule};

/// The words of `tokens` that could name a rule.
fn words(tokens: TokenStream, found: &mut Vec<Ident>) {
    let mut is_binding = false;
    for token in tokens {
        match &token {
            TokenTree::Ident(word) if !is_binding && word != "_" => found.push(word.clone()),
            TokenTree::Group(group) if matches!(group.delimiter(), Delimiter::Parenthesis | Delimiter::None) => {
                words(group.stream(), found);
            }
            TokenTree::Ident(_) | TokenTree::Group(_) | TokenTree::Punct(_) | TokenTree::Literal(_) => {}
        }
        is_binding = matches!(&token, TokenTree::Punct(sign) if ":$#".contains(sign.as_char()));
    }
}

/// The user's own token for `name`, if `expr` starts with it.
pub(super) fn written_name(expr: &Expr, name: &str) -> Option<Ident> {
    let mut found: Vec<Ident> = Vec::new();
    words(expr.source.stream(), &mut found);
    found.into_iter().next().filter(|first| first.unraw() == name)
}

/// The segments before an import's name, unless `use` can bring it into scope.
fn unusable_prefix(import: &Rule) -> Option<Vec<TokenTree>> {
    let mut prefix: Vec<TokenTree> = import.import.clone()?.into_iter().collect();
    prefix.pop();
    let owner = prefix.iter().rfind(|token| matches!(token, TokenTree::Ident(_)));
    owner.is_none_or(|owner| owner.to_string().starts_with(char::is_uppercase)).then_some(prefix)
}

fn has_alias(import: &Rule) -> bool {
    import.import.iter().flat_map(Clone::clone).last().is_some_and(|last| import.name != last.to_string())
}

pub(super) fn import(rule: &Rule) -> TokenStream {
    let (path, alias): (&Option<TokenStream>, &Ident) = (&rule.import, &rule.name);
    match unusable_prefix(rule) {
        Some(_) => quote!(const _: () = { let _ = #path; };),
        None if has_alias(rule) => quote!(use #path as #alias;),
        None => quote!(use #path;),
    }
}

/// The path of the function that `name` calls.
pub(super) fn function(callee: &Rule, name: &Ident) -> TokenStream {
    match unusable_prefix(callee) {
        Some(_) if has_alias(callee) => callee.import.clone().unwrap_or_default(),
        Some(prefix) => quote!(#(#prefix)* #name),
        None => quote!(#name),
    }
}

/// Imports the built-in rules that would hide nothing of the user's.
pub(super) fn builtins(grammar: &Grammar) -> TokenStream {
    let is_taken = |name: &str| {
        let is_mentioned = |expr: &Expr| {
            expr.codes().iter().flat_map(|code| &code.mentions).any(|word| word.called && word.name == name)
        };
        grammar.rules.iter().any(|rule| rule.label() == name || rule.body.any(&is_mentioned))
    };
    let names = builtin_names().filter(|name| !is_taken(name)).map(|name| format_ident!("{name}"));
    quote!(use __peg::editor::builtins::{#(#names),*};)
}

/// What the names in unreadable `tokens` stand for: rules stay linked, and any other name can be completed.
pub(super) fn loose(grammar: &Grammar, tokens: TokenStream) -> Vec<TokenStream> {
    let mut found: Vec<Ident> = Vec::new();
    words(tokens, &mut found);
    let meaning = |name: &Ident| {
        let callee = grammar.rules.iter().find(|rule| name.unraw() == rule.label());
        let path = callee.map_or_else(|| quote!(#name), |callee| function(callee, name));
        if callee.is_some_and(|callee| !callee.params.is_empty()) { path } else { called(&path) }
    };
    found.iter().filter(|name| syn::parse2::<Ident>(quote!(#name)).is_ok()).map(meaning).collect()
}

/// With parentheses after a name, the editor does not offer to add them.
pub(super) fn called(path: &TokenStream) -> TokenStream {
    quote!(#path())
}
