//! Rust patterns over one item: `[Token::Int(n)]` and `[c if c.is_alphabetic()]`.

use syn::Pat;
use syn::parse::Parser;

use super::cursor::Cursor;
use super::guard;
use super::pattern::pattern_variables;
use super::reader::{Reader, too_deep};
use super::rust::rust;
use crate::diagnostic::{Diagnostic, Result};
use crate::source::{Source, is_shallow};
use crate::tree::{Binder, Code, ItemPattern, Kind, Known};

impl Reader<'_> {
    pub(super) fn item(&mut self, mut inside: Cursor, negated: bool, source: &Source) -> Result<Kind> {
        let start = inside.at;
        while !inside.is_done() && !inside.sees_word("if") {
            inside.at += 1;
        }
        let written = inside.since(start);
        if !is_shallow(&written.stream()) {
            return Err(too_deep(source));
        }
        let Ok(pattern) = Pat::parse_multi_with_leading_vert.parse2(written.stream()) else {
            let message = format!(
                "`{}` is not a Rust pattern, and this grammar reads tokens\nhelp: write one such as `[Token::Int(n)]` or `[Token::Plus | Token::Minus]`",
                source.brief()
            );
            return Ok(self.mistake(source, message));
        };
        if let Pat::Ident(lone) = &pattern
            && inside.is_done()
            && lone.ident.to_string().len() > 1
            && self.names.is_pattern(self.rule, &lone.ident)
        {
            let name = &lone.ident;
            return Ok(self.mistake(source, format!("in brackets, `{name}` is a variable that matches any token, not the rule\nhelp: write `{name}` without brackets for the rule")));
        }
        let guard = inside.eat_word("if").then(|| inside.rest()).map(|test| Code::new(test.stream(), test));
        if guard.as_ref().is_some_and(|guard| guard.tokens.is_empty()) {
            return Err(Diagnostic::new(inside.previous_span(), "expected a test after `if`"));
        }
        let mut known = Known::default();
        if let Some(guard) = guard.as_ref().filter(|guard| is_shallow(&guard.tokens)) {
            let test = rust::<syn::Expr>(&guard.source, "a Rust test after `if`")?;
            if !negated && !self.grammar.input.is_tokens() && guard.source.tokens().len() <= guard::LONGEST {
                known = guard::known(&pattern, &test, &self.grammar.input);
            }
        }
        let variables = pattern_variables(&pattern);
        self.bound.extend(variables.iter().cloned());
        let binders: Vec<Binder> = variables.iter().map(Binder::new).collect();
        Ok(Kind::Item(Box::new(ItemPattern { pattern: written.stream(), negated, binders, guard, known })))
    }
}
