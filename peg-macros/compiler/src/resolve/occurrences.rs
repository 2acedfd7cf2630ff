//! The names that stand as variables might in Rust tokens, and how each seems to be used.

use proc_macro2::{Delimiter, Ident, Span, TokenStream, TokenTree};

use super::reading::writes;
use crate::tree::Mention;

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
pub(super) struct Occurrence {
    pub(super) mention: Mention,
    pub(super) in_string: bool,
    /// It is followed by `.` or `[`, or it comes after `*` or `&`: a smart pointer would do as well as a reference.
    pub(super) dereferenced: bool,
    /// For `env`, see [`crate::tree::EnvUse::writes`].
    pub(super) writes: Option<bool>,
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
        let before = [punct(index.wrapping_sub(2)), punct(index.wrapping_sub(1))];
        let after = [punct(index + 1), punct(index + 2)];
        match token {
            TokenTree::Group(inner) => {
                let is_call_of_macro =
                    before[1] == '!' && matches!(tokens.get(index.wrapping_sub(2)), Some(TokenTree::Ident(_)));
                let may_format = if is_call_of_macro {
                    !NEVER_FORMATTING.contains(&tokens[index - 2].to_string().as_str())
                } else {
                    in_macro
                };
                let mut inside = occurrences(inner.stream(), may_format);
                if is_call_of_macro && matches!(&tokens[index - 2], TokenTree::Ident(name) if name == "matches") {
                    inside.iter_mut().take(1).for_each(|subject| subject.mention.borrows = true);
                }
                found.append(&mut inside);
            }
            TokenTree::Literal(literal) if in_macro => {
                if let syn::Lit::Str(text) = syn::Lit::new(literal.clone()) {
                    found
                        .extend(format_names(&text.value()).filter_map(|name| in_format_string(&name, literal.span())));
                }
            }
            TokenTree::Ident(ident) => {
                let is_member = (before[1] == '.' && before[0] != '.') || before == [':', ':'] || before[1] == '\'';
                if is_member || after == [':', ':'] || (after[0] == '!' && after[1] != '=') {
                    continue;
                }
                let is_projected = (after[0] == '.' && after[1] != '.') || group(index + 1, Delimiter::Bracket);
                let method: String =
                    tokens.get(index + 2).filter(|_| after[0] == '.').map(ToString::to_string).unwrap_or_default();
                let takes_self =
                    method.starts_with("into") || method.starts_with("unwrap") || CONSUMING.contains(&method.as_str());
                let has_sigil = before[1] == '*' || (before[1] == '&' && before[0] != '&');
                let is_compared = [before, after].iter().any(|signs| matches!(signs, ['=' | '!' | '<' | '>', '=']))
                    || matches!(after[0], '<' | '>');
                let mention = Mention {
                    borrows: if is_projected { !takes_self } else { has_sigil || is_compared },
                    starred: before[1] == '*',
                    called: group(index + 1, Delimiter::Parenthesis),
                    operand: is_projected || [before[1], after[0]].iter().any(|sign| "+-*/%".contains(*sign)),
                    ..Mention::new(ident)
                };
                let writes = if ident == "env" { writes(&tokens, index) } else { None };
                found.push(Occurrence { mention, in_string: false, dereferenced: is_projected || has_sigil, writes });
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
        let (argument, spec) = field.0.split_once(':').unwrap_or((field.0, ""));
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

fn in_format_string(name: &str, span: Span) -> Option<Occurrence> {
    // The compiler's lexer would report anything else as an error of its own.
    if !name.chars().all(|character| character.is_alphabetic() || character.is_ascii_digit() || character == '_')
        || name.starts_with(|first: char| first.is_ascii_digit())
        || matches!(name, "" | "_" | "self" | "Self" | "super" | "crate")
    {
        return None;
    }
    let mut ident: Ident = syn::parse_str(&format!("r#{name}")).ok()?;
    ident.set_span(span);
    let mention = Mention { borrows: true, ..Mention::new(&ident) };
    Some(Occurrence { mention, in_string: true, dereferenced: true, writes: Some(false) })
}
