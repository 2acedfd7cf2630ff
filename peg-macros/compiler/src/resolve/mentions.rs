//! Finding the names in a rule's Rust code that may be its bindings.

use std::collections::BTreeSet;

use proc_macro2::{Ident, Spacing, Span, TokenStream, TokenTree};

use super::contexts::Declared;
use super::occurrences::{Occurrence, occurrences};
use super::scopes::free_names;
use crate::hygiene::same_name;
use crate::tree::{Action, Code, EnvUse, Kind, Rule};

/// Fills in what each piece of the rule's code mentions.
pub(super) fn find(rule: &mut Rule, declared: &Declared, has_env: bool) {
    let has_env = has_env && !declared.has_spelling(&Ident::new("env", Span::call_site()));
    rule.body.walk_mut(&mut |expr| {
        expr.binders_mut().iter_mut().for_each(|binder| binder.name = declared.key(&binder.ident));
        if let Kind::Action(Action::Datum(_), code) = &mut expr.kind {
            let mut seen: BTreeSet<String> = BTreeSet::new();
            code.mentions.iter_mut().for_each(|mention| mention.name = declared.key(&mention.ident));
            return code.mentions.retain(|mention| seen.insert(mention.name.clone()));
        }
        if has_env || !declared.is_empty() {
            expr.codes_mut().into_iter().for_each(|code| scan(code, declared, has_env));
        }
        // A guard sees its pattern's variables directly.
        if let Kind::Item(item) = &mut expr.kind
            && let Some(guard) = &mut item.guard
        {
            for binder in &mut item.binders {
                binder.optional = guard.mentions.iter().any(|mention| mention.name == binder.name);
                guard.mentions.retain(|mention| mention.name != binder.name);
            }
        }
        if let Kind::Item(item) = &mut expr.kind
            && item.negated
        {
            item.binders.clear();
        }
    });
}

fn scan(code: &mut Code, declared: &Declared, has_env: bool) {
    let mut found = occurrences(code.tokens.clone(), false);
    found.retain(|occurrence| {
        (has_env && occurrence.mention.name == "env") || declared.has_spelling(&occurrence.mention.ident)
    });
    if !found.is_empty()
        && may_declare_names(code.tokens.clone())
        && let Some(free) = free_names(code.tokens.clone())
    {
        found.retain(|occurrence| free.iter().any(|name| same_name(name, &occurrence.mention.ident)));
    }
    for occurrence in &mut found {
        occurrence.mention.name = declared.key(&occurrence.mention.ident);
    }
    // Beside a use that sees the binding, one from another context means something else.
    let is_visible = |occurrence: &Occurrence| declared.is_visible(&occurrence.mention.ident);
    let visible: BTreeSet<String> =
        found.iter().filter(|each| is_visible(each)).map(|each| each.mention.name.clone()).collect();
    found.retain(|occurrence| !visible.contains(&occurrence.mention.name) || is_visible(occurrence));
    let uses_of_env = || found.iter().filter(|occurrence| occurrence.mention.name == "env");
    let has = |writes: Option<bool>| uses_of_env().any(|occurrence| occurrence.writes == writes);
    let writes = (has(Some(true)) || !has(None)).then(|| has(Some(true)));
    let splits_env = uses_of_env().count() > 1 && writes != Some(false);
    for Occurrence { mention, dereferenced, .. } in found {
        if has_env && mention.name == "env" {
            code.env.get_or_insert(EnvUse { ident: mention.ident, whole: false, writes, only_reads: false }).whole |=
                splits_env || !dereferenced;
        } else if let Some(earlier) = code.mentions.iter_mut().find(|earlier| earlier.name == mention.name) {
            earlier.borrows &= mention.borrows;
            earlier.starred |= mention.starred;
            earlier.called &= mention.called;
            earlier.operand &= mention.operand;
        } else {
            code.mentions.push(mention);
        }
    }
    if let Some(env) = &mut code.env {
        env.only_reads = !env.whole && changes_nothing(code.tokens.clone());
    }
}

/// Whether the code has no call, no `mut` and no `=` outside a comparison.
fn changes_nothing(code: TokenStream) -> bool {
    let tokens: Vec<TokenTree> = code.into_iter().collect();
    let has_part = tokens.iter().any(|token| matches!(token, TokenTree::Group(_)) || token.to_string() == "mut");
    let signs: String =
        tokens.iter().map(|token| if let TokenTree::Punct(punct) = token { punct.as_char() } else { ' ' }).collect();
    !has_part && signs.split(' ').all(|sign| !sign.contains('=') || ["==", "!=", "<=", ">="].contains(&sign))
}

/// Most actions declare nothing, and looking at their tokens is much cheaper than parsing them.
fn may_declare_names(code: TokenStream) -> bool {
    let mut in_path = false;
    code.into_iter().any(|token| match token {
        TokenTree::Group(group) => may_declare_names(group.stream()),
        TokenTree::Ident(word) => ["let", "for", "match", "fn", "as"].iter().any(|keyword| word == keyword),
        TokenTree::Punct(punct) if punct.as_char() == ':' => {
            let was_in_path = std::mem::replace(&mut in_path, false);
            in_path = !was_in_path && punct.spacing() == Spacing::Joint;
            !was_in_path && !in_path
        }
        TokenTree::Punct(punct) => matches!(punct.as_char(), '|' | '!'),
        TokenTree::Literal(_) => false,
    })
}
