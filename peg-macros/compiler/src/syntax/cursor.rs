//! A position in a run of tokens.

use proc_macro2::{Delimiter, Group, Ident, Spacing, Span, TokenTree};

use crate::diagnostic::{Diagnostic, Result};
use crate::source::Source;

#[derive(Clone)]
pub(super) struct Cursor {
    source: Source,
    /// An index into the whole group that `source` is part of.
    pub(super) at: usize,
}

impl Cursor {
    pub(super) fn new(source: Source) -> Self {
        Self { at: source.range().start, source }
    }

    pub(super) fn inside(group: &Group) -> Self {
        Self::new(Source::new(group.stream(), group.span_close()))
    }

    pub(super) fn peek_at(&self, ahead: usize) -> Option<&TokenTree> {
        self.source.tokens().get(self.at + ahead - self.source.range().start)
    }

    pub(super) fn peek(&self) -> Option<&TokenTree> {
        self.peek_at(0)
    }

    pub(super) fn is_done(&self) -> bool {
        self.peek().is_none()
    }

    pub(super) fn next_token(&mut self) -> Option<TokenTree> {
        let token = self.peek()?.clone();
        self.at += 1;
        Some(token)
    }

    /// The span of the next token, or of whatever ends the run.
    pub(super) fn span(&self) -> Span {
        self.source.part(self.at..self.at).span()
    }

    pub(super) fn previous_span(&self) -> Span {
        self.source.part(self.at.saturating_sub(1)..self.at).span()
    }

    pub(super) fn since(&self, start: usize) -> Source {
        self.source.part(start..self.at)
    }

    /// Consumes all that is left.
    pub(super) fn rest(&mut self) -> Source {
        let start = std::mem::replace(&mut self.at, self.source.range().end);
        self.since(start)
    }

    /// Whether the punctuation `text` comes after `ahead` tokens.
    pub(super) fn sees_at(&self, ahead: usize, text: &str) -> bool {
        // Rust reads `: :` as two colons, and paths are passed on to it as they are.
        let is_split =
            matches!(self.peek_at(ahead), Some(TokenTree::Punct(first)) if first.spacing() == Spacing::Alone);
        !(is_split && text == "::") && text.bytes().enumerate().all(|(index, wanted)| matches!(self.peek_at(ahead + index), Some(TokenTree::Punct(punct)) if punct.as_char() == char::from(wanted)))
    }

    pub(super) fn sees(&self, text: &str) -> bool {
        self.sees_at(0, text)
    }

    pub(super) fn eat(&mut self, text: &str) -> bool {
        let seen = self.sees(text);
        self.at += if seen { text.len() } else { 0 };
        seen
    }

    pub(super) fn ident_at(&self, ahead: usize) -> Option<&Ident> {
        if let Some(TokenTree::Ident(ident)) = self.peek_at(ahead) { Some(ident) } else { None }
    }

    pub(super) fn sees_word(&self, word: &str) -> bool {
        self.ident_at(0).is_some_and(|ident| ident == word)
    }

    pub(super) fn eat_word(&mut self, word: &str) -> bool {
        let seen = self.sees_word(word);
        self.at += usize::from(seen);
        seen
    }

    pub(super) fn eat_ident(&mut self) -> Option<Ident> {
        let ident = self.ident_at(0)?.clone();
        self.at += 1;
        Some(ident)
    }

    pub(super) fn group_at(&self, ahead: usize, delimiter: Delimiter) -> Option<&Group> {
        match self.peek_at(ahead) {
            Some(TokenTree::Group(group)) if group.delimiter() == delimiter => Some(group),
            _ => None,
        }
    }

    pub(super) fn eat_group(&mut self, delimiter: Delimiter) -> Option<Group> {
        let group = self.group_at(0, delimiter)?.clone();
        self.at += 1;
        Some(group)
    }

    /// Consumes Rust tokens up to where `stop` holds outside angle brackets.
    pub(super) fn take_rust_until(&mut self, stop: impl Fn(&Self) -> bool) -> Source {
        let start = self.at;
        let mut depth = 0;
        while !(self.is_done() || self.sees(";") || (depth == 0 && stop(self))) {
            if self.eat("->") {
                continue;
            }
            depth = (depth + usize::from(self.sees("<"))).saturating_sub(usize::from(self.sees(">")));
            self.at += 1;
        }
        self.since(start)
    }

    /// Consumes all up to and with the next `;`.
    pub(super) fn skip_item(&mut self) {
        self.take_rust_until(|_| false);
        self.eat(";");
    }

    /// Consumes all that is left, as a list.
    pub(super) fn split_at_commas(&mut self) -> Vec<Source> {
        let mut parts: Vec<Source> = Vec::new();
        while !self.is_done() {
            parts.push(self.take_rust_until(|cursor| cursor.sees(",")));
            self.next_token();
        }
        parts
    }

    pub(super) fn sees_attribute(&self) -> bool {
        self.sees("#") && self.group_at(1, Delimiter::Bracket).is_some()
    }

    /// Consumes `<…>`, and gives what is between the brackets.
    pub(super) fn angle_brackets(&mut self) -> Result<Source> {
        self.at += 1;
        let inside = self.take_rust_until(|cursor| cursor.sees(">") || cursor.sees("<-"));
        if self.eat(">") { Ok(inside) } else { Err(self.expected("`>`")) }
    }

    pub(super) fn expected(&self, what: &str) -> Diagnostic {
        let found = match self.peek() {
            Some(_) => format!(", found `{}`", self.source.part(self.at..self.at + 1).brief()),
            None => String::new(),
        };
        Diagnostic::new(self.span(), format!("expected {what}{found}"))
    }

    pub(super) fn expect_end(&self, what: &str) -> Result<()> {
        if self.is_done() { Ok(()) } else { Err(self.expected(what)) }
    }
}
