//! A grammar of tokens or bytes that lacks its `type Input`. Read as text, it would have an error in every rule.

use proc_macro2::{Delimiter, Group, TokenTree};

use super::cursor::Cursor;
use crate::diagnostic::Diagnostic;
use crate::source::Source;

/// The signs in the bodies, each with its first place.
#[derive(Default)]
struct Signs {
    token: Option<Source>,
    tree: Option<Source>,
    byte: Option<Source>,
    has_text: bool,
}

/// The one error to report, if the bodies show that they were not written for text.
pub(super) fn find<'a>(bodies: impl Iterator<Item = &'a Source>) -> Option<Diagnostic> {
    let mut signs = Signs::default();
    let mut pending: Vec<(Source, bool)> = bodies.map(|body| (body.clone(), false)).collect();
    pending.reverse();
    while let Some((run, is_class)) = pending.pop() {
        let mut inner: Vec<(Source, bool)> = Vec::new();
        signs.scan(Cursor::new(run), is_class, &mut inner);
        pending.extend(inner.into_iter().rev());
    }
    let (place, what, input) = match signs {
        Signs { token: Some(place), has_text: false, .. } => {
            let text = place.line();
            let name =
                text.trim_start_matches(['[', '^', ' ']).split_once("::").map_or("Token", |(name, _)| name.trim());
            let input = format!("[{name}]");
            (place, "a token", input)
        }
        Signs { tree: Some(place), has_text: false, .. } => (place, "part of a tree", "[Value]".to_string()),
        Signs { byte: Some(place), .. } => (place, "bytes", "[u8]".to_string()),
        Signs { .. } => return None,
    };
    let help = if input == "[u8]" { ", or drop the `b`" } else { "" };
    let message = format!(
        "`{}` matches {what}, but this grammar reads `str`\nhelp: declare `type Input = {input};`{help}",
        place.brief()
    );
    Some(Diagnostic::new(&place, message))
}

impl Signs {
    fn scan(&mut self, mut cursor: Cursor, is_class: bool, inner: &mut Vec<(Source, bool)>) {
        let (mut after_at, mut in_rust) = (false, false);
        while let Some(token) = cursor.next_token() {
            let place = cursor.since(cursor.at - 1);
            let text = if let TokenTree::Group(_) = token { String::new() } else { token.to_string() };
            match &token {
                TokenTree::Literal(_) if text.starts_with('b') => {
                    self.byte.get_or_insert(place);
                }
                TokenTree::Literal(_) => self.has_text |= text.ends_with(['"', '\'', 'i']),
                TokenTree::Group(group) if group.delimiter() == Delimiter::Bracket && is_token_pattern(group) => {
                    self.token.get_or_insert(place);
                }
                TokenTree::Group(_) if after_at && !is_class => {
                    self.tree.get_or_insert(cursor.since(cursor.at - 2));
                }
                // Actions, arguments, attributes and guards may hold any Rust.
                TokenTree::Group(group) if !in_rust && group.delimiter() != Delimiter::Brace => {
                    inner.push((Cursor::inside(group).rest(), group.delimiter() == Delimiter::Bracket));
                }
                TokenTree::Ident(_) if is_class && text == "if" => return,
                TokenTree::Group(_) | TokenTree::Ident(_) | TokenTree::Punct(_) => {}
            }
            (after_at, in_rust) =
                (text == "@", matches!(token, TokenTree::Ident(_)) || matches!(text.as_str(), "#" | "^" | ">"));
        }
    }
}

/// `[Token::Plus]`, `[Int(n)]` or `[Token { kind, .. }]`, none of which is a class.
fn is_token_pattern(brackets: &Group) -> bool {
    let mut inside = Cursor::inside(brackets);
    inside.eat("^");
    let Some(name) = inside.eat_ident() else { return false };
    let has_fields =
        matches!(inside.peek(), Some(TokenTree::Group(_))) && name.to_string().starts_with(char::is_uppercase);
    has_fields || (inside.sees("::") && inside.ident_at(2).is_some())
}
