//! What errors call the forms that hold Rust. Neither code nor the name of a binding means anything to their reader.

use proc_macro2::{Delimiter, Span, TokenStream, TokenTree};

use crate::source::Source;
use crate::tree::{Binder, Expr, Input, ItemPattern};

/// The tests of `char` and `u8`, without `is_` and `ascii_`.
const TESTS: [(&str, &str); 11] = [
    ("alphabetic", "a letter"),
    ("alphanumeric", "a letter or digit"),
    ("numeric", "a digit"),
    ("digit", "a digit"),
    ("hexdigit", "a hexadecimal digit"),
    ("lowercase", "a lowercase letter"),
    ("uppercase", "an uppercase letter"),
    ("whitespace", "blank space"),
    ("punctuation", "punctuation"),
    ("graphic", "a visible character"),
    ("control", "a control character"),
];

/// For `!inner`.
pub(super) fn negation(inner: &Expr) -> String {
    let is_plain = !inner.any(&|part| !part.codes().is_empty() || !part.binders().is_empty());
    if is_plain { format!("anything but {}", inner.source.brief()) } else { "something else".to_string() }
}

/// For `[c if test]` and `[Pattern]`.
pub(super) fn item(item: &ItemPattern, input: &Input) -> String {
    let pattern = without_binders(item.pattern.clone(), &item.binders);
    let passing = item.guard.as_ref().and_then(|guard| what_passes(guard.tokens.clone()));
    let noun = match input {
        Input::Text => "character",
        Input::Bytes => "byte",
        Input::Slice(_) | Input::Stream(_) => "token",
    };
    match (item.negated, pattern.as_str(), passing) {
        (true, _, _) if item.guard.is_some() => format!("another {noun}"),
        (true, _, _) => format!("[^ {pattern}]"),
        (false, _, Some(passing)) => passing,
        (false, "_", None) if item.guard.is_none() => format!("any {noun}"),
        (false, "_", None) => format!("a valid {noun}"),
        (false, _, None) if item.guard.is_some() => format!("a valid {pattern}"),
        (false, _, None) => pattern,
    }
}

/// The pattern as it is written, with `_` for each variable.
fn without_binders(pattern: TokenStream, binders: &[Binder]) -> String {
    let written = Source::new(pattern, Span::call_site());
    let is_binder = |token: &TokenTree| matches!(token, TokenTree::Ident(name) if binders.iter().any(|binder| binder.ident == *name));
    let has_binder = |tokens: TokenStream| crate::source::has_token(tokens, &is_binder);
    let tokens = written.tokens();
    match tokens {
        _ if !has_binder(written.stream()) => return written.line(),
        [.., last]
            if is_binder(last)
                && tokens.iter().all(|token| matches!(token, TokenTree::Ident(_)) || token.to_string() == "&") =>
        {
            return "_".to_string();
        }
        _ => {}
    }
    for (sign, joint) in [(",", ", "), ("|", " | ")] {
        let parts = tokens.split(|token| token.to_string() == sign).filter(|part| !part.is_empty());
        if tokens.iter().any(|token| token.to_string() == sign) {
            return parts
                .map(|part| without_binders(part.iter().cloned().collect(), binders))
                .collect::<Vec<String>>()
                .join(joint);
        }
    }
    if let Some(at) = tokens.iter().position(|token| token.to_string() == "@") {
        return without_binders(tokens[at + 1..].iter().cloned().collect(), binders);
    }
    let Some(TokenTree::Group(fields)) = tokens.last() else { return "_".to_string() };
    let (path, inside) = (written.part(0..tokens.len() - 1).line(), without_binders(fields.stream(), binders));
    match fields.delimiter() {
        Delimiter::Parenthesis => format!("{path}({inside})"),
        Delimiter::Bracket => format!("{path}[{inside}]"),
        Delimiter::Brace => format!("{path} {{ .. }}"),
        Delimiter::None => inside,
    }
}

/// What passes a guard such as `c.is_alphabetic() || c == '_'`, if it is so simple.
fn what_passes(guard: TokenStream) -> Option<String> {
    let tokens: Vec<TokenTree> = guard.into_iter().collect();
    let describe = |test: &[TokenTree]| {
        let words: Vec<String> = test.iter().map(ToString::to_string).skip_while(|word| word == "*").collect();
        match &words.iter().map(String::as_str).collect::<Vec<&str>>()[..] {
            [_, "=", "=", literal] | [_, ".", "eq_ignore_ascii_case", literal] => {
                let literal = literal.strip_prefix('(').and_then(|inside| inside.strip_suffix(')')).unwrap_or(literal);
                literal.trim_start_matches('b').starts_with(['"', '\'']).then(|| literal.to_string())
            }
            [_, ".", method, _] => {
                let test = method.strip_prefix("is_")?.trim_start_matches("ascii_");
                TESTS.iter().find(|(known, _)| *known == test).map(|(_, words)| (*words).to_string())
            }
            _ => None,
        }
    };
    let tests = tokens.split(|token| token.to_string() == "|").filter(|test| !test.is_empty());
    Some(tests.map(describe).collect::<Option<Vec<String>>>()?.join(" or "))
}
