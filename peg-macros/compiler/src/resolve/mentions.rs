//! Finding the names in a rule's Rust code that may be its bindings.

use std::collections::BTreeSet;

use proc_macro2::{Delimiter, Ident, Spacing, Span, TokenStream, TokenTree};
use syn::ext::IdentExt;

use super::contexts::Declared;
use super::reading::writes;
use super::scopes::free_names;
use crate::hygiene::same_name;
use crate::tree::{Action, Code, EnvUse, Kind, Mention, Rule};

/// Methods of the standard library that take `self`. So do all those whose names start with `into` or `unwrap`.
const CONSUMING: [&str; 20] = [
    "expect",
    "map",
    "map_or",
    "map_or_else",
    "map_err",
    "and_then",
    "and",
    "or",
    "or_else",
    "ok",
    "ok_or",
    "err",
    "filter",
    "is_some_and",
    "is_none_or",
    "is_ok_and",
    "flatten",
    "zip",
    "try_into",
    "collect",
];

/// Macros of the standard library whose strings are not format strings.
const NEVER_FORMATTING: [&str; 4] = ["vec", "matches", "concat", "stringify"];

/// One place where a name stands as a variable might.
#[expect(clippy::struct_excessive_bools, reason = "each is a separate finding")]
pub(super) struct Occurrence {
    pub(super) name: String,
    pub(super) ident: Ident,
    pub(super) in_string: bool,
    /// It is followed by `.` or `[`, or it comes after `*` or `&`: a smart pointer would do as well as a reference.
    dereferenced: bool,
    borrows: bool,
    /// For `env`, see [`EnvUse::writes`].
    writes: Option<bool>,
    starred: bool,
    called: bool,
    operand: bool,
}

/// Fills in what each piece of the rule's code mentions.
pub(super) fn find(rule: &mut Rule, declared: &Declared, has_env: bool) {
    let has_env: bool = has_env && !declared.has_spelling(&Ident::new("env", Span::call_site()));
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
    let mut found: Vec<Occurrence> = occurrences(code.tokens.clone(), false);
    found.retain(|occurrence| (has_env && occurrence.name == "env") || declared.has_spelling(&occurrence.ident));
    if !found.is_empty()
        && may_declare_names(code.tokens.clone())
        && let Some(free) = free_names(code.tokens.clone())
    {
        found.retain(|occurrence| free.iter().any(|name| same_name(name, &occurrence.ident)));
    }
    for occurrence in &mut found {
        occurrence.name = declared.key(&occurrence.ident);
    }
    // Beside a use that sees the binding, one from another context means something else.
    let is_visible = |occurrence: &Occurrence| declared.is_visible(&occurrence.ident);
    let visible: BTreeSet<String> =
        found.iter().filter(|each| is_visible(each)).map(|each| each.name.clone()).collect();
    found.retain(|occurrence| !visible.contains(&occurrence.name) || is_visible(occurrence));
    let uses_of_env = || found.iter().filter(|occurrence| occurrence.name == "env");
    let has = |writes: Option<bool>| uses_of_env().any(|occurrence| occurrence.writes == writes);
    let writes: Option<bool> = (has(Some(true)) || !has(None)).then(|| has(Some(true)));
    let splits_env: bool = uses_of_env().count() > 1 && writes != Some(false);
    for occurrence in found {
        if has_env && occurrence.name == "env" {
            code.env.get_or_insert(EnvUse { ident: occurrence.ident, whole: false, writes }).whole |=
                splits_env || !occurrence.dereferenced;
        } else if let Some(earlier) = code.mentions.iter_mut().find(|mention| mention.name == occurrence.name) {
            earlier.borrows &= occurrence.borrows;
            earlier.starred |= occurrence.starred;
            earlier.called &= occurrence.called;
            earlier.operand &= occurrence.operand;
        } else {
            code.mentions.push(Mention {
                name: occurrence.name,
                borrows: occurrence.borrows,
                starred: occurrence.starred,
                called: occurrence.called,
                operand: occurrence.operand,
                ..Mention::new(&occurrence.ident)
            });
        }
    }
}

/// Most actions declare nothing, and looking at their tokens is much cheaper than parsing them.
fn may_declare_names(code: TokenStream) -> bool {
    let mut in_path: bool = false;
    code.into_iter().any(|token| match token {
        TokenTree::Group(group) => may_declare_names(group.stream()),
        TokenTree::Ident(word) => ["let", "for", "match", "fn", "as"].iter().any(|keyword| word == keyword),
        TokenTree::Punct(punct) if punct.as_char() == ':' => {
            let was_in_path: bool = std::mem::replace(&mut in_path, false);
            in_path = !was_in_path && punct.spacing() == Spacing::Joint;
            !was_in_path && !in_path
        }
        TokenTree::Punct(punct) => matches!(punct.as_char(), '|' | '!'),
        TokenTree::Literal(_) => false,
    })
}

pub(super) fn occurrences(code: TokenStream, in_macro: bool) -> Vec<Occurrence> {
    let tokens: Vec<TokenTree> = code.into_iter().collect();
    let punct = |index: usize| match tokens.get(index) {
        Some(TokenTree::Punct(punct)) => punct.as_char(),
        _ => ' ',
    };
    let group = |index: usize, delimiter: Delimiter| matches!(tokens.get(index), Some(TokenTree::Group(group)) if group.delimiter() == delimiter);
    let mut found: Vec<Occurrence> = Vec::new();
    for (index, token) in tokens.iter().enumerate() {
        let before: [char; 2] = [punct(index.wrapping_sub(2)), punct(index.wrapping_sub(1))];
        let after: [char; 2] = [punct(index + 1), punct(index + 2)];
        match token {
            TokenTree::Group(inner) => {
                let is_call_of_macro: bool =
                    before[1] == '!' && matches!(tokens.get(index.wrapping_sub(2)), Some(TokenTree::Ident(_)));
                let may_format: bool = if is_call_of_macro {
                    !NEVER_FORMATTING.contains(&tokens[index - 2].to_string().as_str())
                } else {
                    in_macro
                };
                let mut inside: Vec<Occurrence> = occurrences(inner.stream(), may_format);
                if is_call_of_macro && matches!(&tokens[index - 2], TokenTree::Ident(name) if name == "matches") {
                    inside.iter_mut().take(1).for_each(|subject| subject.borrows = true);
                }
                found.append(&mut inside);
            }
            TokenTree::Literal(literal) if in_macro => {
                if let syn::Lit::Str(text) = syn::Lit::new(literal.clone()) {
                    found.extend(format_names(&text.value()).filter_map(|name| in_format_string(name, literal.span())));
                }
            }
            TokenTree::Ident(ident) => {
                let is_member: bool =
                    (before[1] == '.' && before[0] != '.') || before == [':', ':'] || before[1] == '\'';
                if is_member || after == [':', ':'] || (after[0] == '!' && after[1] != '=') {
                    continue;
                }
                let is_projected: bool = (after[0] == '.' && after[1] != '.') || group(index + 1, Delimiter::Bracket);
                let method: String =
                    tokens.get(index + 2).filter(|_| after[0] == '.').map(ToString::to_string).unwrap_or_default();
                let takes_self: bool =
                    method.starts_with("into") || method.starts_with("unwrap") || CONSUMING.contains(&method.as_str());
                let has_sigil: bool = before[1] == '*' || (before[1] == '&' && before[0] != '&');
                let is_compared: bool =
                    [before, after].iter().any(|signs| matches!(signs, ['=' | '!' | '<' | '>', '=']))
                        || matches!(after[0], '<' | '>');

                found.push(Occurrence {
                    name: ident.unraw().to_string(),
                    ident: ident.clone(),
                    in_string: false,
                    dereferenced: is_projected || has_sigil,
                    borrows: if is_projected { !takes_self } else { has_sigil || is_compared },
                    writes: if ident == "env" { writes(&tokens, index) } else { None },
                    starred: before[1] == '*',
                    called: group(index + 1, Delimiter::Parenthesis),
                    operand: is_projected || [before[1], after[0]].iter().any(|sign| "+-*/%".contains(*sign)),
                });
            }
            TokenTree::Punct(_) | TokenTree::Literal(_) => {}
        }
    }
    found
}

/// The names in `{name}`, `{name:?}` and `{:width$}`.
fn format_names(text: &str) -> impl Iterator<Item = String> {
    let is_name = |character: char| character.is_alphanumeric() || character == '_';
    let mut names: Vec<String> = Vec::new();
    for field in text.replace("{{", "").split('{').skip(1).filter_map(|rest| rest.split_once('}')) {
        let (argument, spec): (&str, &str) = field.0.split_once(':').unwrap_or((field.0, ""));
        names.push(argument.trim_end().to_string());
        let widths = spec.split_inclusive('$').filter_map(|part| part.strip_suffix('$'));
        names.extend(
            widths
                .filter_map(|part| part.rsplit(|character| !is_name(character)).next())
                .map(|name| name.trim_start_matches('0').to_string()),
        );
    }
    names.into_iter()
}

fn in_format_string(name: String, span: Span) -> Option<Occurrence> {
    // The compiler's lexer would report anything else as an error of its own.
    if !name.chars().all(|character| character.is_alphabetic() || character.is_ascii_digit() || character == '_')
        || name.starts_with(|first: char| first.is_ascii_digit())
        || matches!(name.as_str(), "" | "_" | "self" | "Self" | "super" | "crate")
    {
        return None;
    }
    let mut ident: Ident = syn::parse_str(&format!("r#{name}")).ok()?;
    ident.set_span(span);
    Some(Occurrence {
        name,
        ident,
        in_string: true,
        dereferenced: true,
        borrows: true,
        writes: Some(false),
        starred: false,
        called: false,
        operand: false,
    })
}
