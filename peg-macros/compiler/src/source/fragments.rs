//! What `macro_rules!` pastes in for `$e:expr` and the like: a group without brackets.
//!
//! The compiler ignores such a group once a procedural macro has passed it on, so `2 * $e` needs real parentheses.

use proc_macro2::{Delimiter, Group, Spacing, Span, TokenStream, TokenTree};

fn fragment(token: &TokenTree) -> Option<TokenStream> {
    let TokenTree::Group(group) = token else { return None };
    (group.delimiter() == Delimiter::None).then(|| group.stream())
}

/// The tokens, without any fragment's group.
pub(super) fn ungroup(stream: TokenStream) -> Vec<TokenTree> {
    stream.into_iter().flat_map(|token| fragment(&token).map_or_else(|| vec![token], ungroup)).collect()
}

/// The tokens, with the groups of only those fragments that their neighbours could split.
pub(super) fn flatten(stream: TokenStream) -> Vec<TokenTree> {
    let tokens: Vec<TokenTree> = stream.into_iter().collect();
    let mut flat: Vec<TokenTree> = Vec::with_capacity(tokens.len());
    for (index, token) in tokens.iter().enumerate() {
        match fragment(token).map(flatten) {
            Some(inside) if !may_split(&flat, &inside, &tokens[index + 1..]) => flat.extend(inside),
            _ => flat.push(token.clone()),
        }
    }
    flat
}

/// Rust code, with parentheses around the fragments that need them, at any depth.
pub fn parenthesise(stream: TokenStream) -> TokenStream {
    if !has_fragments(stream.clone()) {
        return stream;
    }
    let regroup = |token: TokenTree| {
        let TokenTree::Group(old) = &token else { return token };
        // The macro's hygiene keeps the lint about needless parentheses quiet.
        let (delimiter, span) = match old.delimiter() {
            Delimiter::None => (Delimiter::Parenthesis, Span::mixed_site().located_at(old.span())),
            delimiter @ (Delimiter::Parenthesis | Delimiter::Brace | Delimiter::Bracket) => (delimiter, old.span()),
        };
        let mut group = Group::new(delimiter, parenthesise(old.stream()));
        group.set_span(span);
        group.into()
    };
    flatten(stream).into_iter().map(regroup).collect()
}

fn has_fragments(stream: TokenStream) -> bool {
    let mut pending = vec![stream];
    while let Some(stream) = pending.pop() {
        for token in stream {
            match token {
                TokenTree::Group(group) if group.delimiter() == Delimiter::None => return true,
                TokenTree::Group(group) => pending.push(group.stream()),
                TokenTree::Ident(_) | TokenTree::Punct(_) | TokenTree::Literal(_) => {}
            }
        }
    }
    false
}

fn sign(token: Option<&TokenTree>) -> Option<char> {
    if let Some(TokenTree::Punct(punct)) = token { Some(punct.as_char()) } else { None }
}

/// The punctuation that `tokens` end with, as one operator.
fn last_operator(tokens: &[TokenTree]) -> String {
    let Some((last, earlier)) = tokens.split_last() else { return String::new() };
    let is_joint = |token: &&TokenTree| matches!(token, TokenTree::Punct(punct) if punct.spacing() == Spacing::Joint);
    let joined = earlier.iter().rev().take_while(is_joint).count();
    earlier[earlier.len() - joined..].iter().chain([last]).filter_map(|token| sign(Some(token))).collect()
}

/// Whether `inside` could group otherwise between the tokens `before` and `after` it.
fn may_split(before: &[TokenTree], inside: &[TokenTree], after: &[TokenTree]) -> bool {
    let next = [sign(after.first()), sign(after.get(1))];
    let is_open_before = !before.is_empty() && ![",", ";", "=", "=>", ":"].contains(&last_operator(before).as_str());
    let is_open_after = !after.is_empty() && !matches!(next, [Some(',' | ';'), _] | [Some('='), Some('>')]);
    if inside.len() < 2 || !(is_open_before || is_open_after) {
        return false;
    }
    let has_suffix = matches!(next, [Some('?'), _] | [Some('.'), None])
        || matches!(after.first(), Some(TokenTree::Group(group)) if group.delimiter() != Delimiter::Brace);
    let stream: TokenStream = inside.iter().cloned().collect();
    // A chain of signs or brackets that is too deep for syn is no type, so parentheses do it no harm.
    if !super::is_shallow(&stream) {
        return true;
    }
    match syn::parse2::<syn::Expr>(stream.clone()) {
        // A negative literal may bound a range pattern, where parentheses are not allowed.
        Ok(syn::Expr::Unary(unary))
            if matches!(*unary.expr, syn::Expr::Lit(_)) && sign(inside.first()) == Some('-') =>
        {
            has_suffix
        }
        Ok(
            syn::Expr::Path(_)
            | syn::Expr::Call(_)
            | syn::Expr::MethodCall(_)
            | syn::Expr::Index(_)
            | syn::Expr::Try(_),
        ) => false,
        Ok(syn::Expr::Field(_)) => has_suffix,
        // These end a statement by themselves, and may be followed by the next one.
        Ok(
            syn::Expr::If(_)
            | syn::Expr::Match(_)
            | syn::Expr::Unsafe(_)
            | syn::Expr::Macro(_)
            | syn::Expr::ForLoop(_)
            | syn::Expr::While(_)
            | syn::Expr::Loop(_),
        ) => {
            let ends_in_braces =
                matches!(inside.last(), Some(TokenTree::Group(group)) if group.delimiter() == Delimiter::Brace);
            ends_in_braces && is_open_after && !is_open_before && next[0].is_some_and(|next| next != '#')
        }
        Ok(_) => true,
        Err(_) => matches!(syn::parse2(stream), Ok(syn::Type::TraitObject(object)) if object.bounds.len() > 1),
    }
}
