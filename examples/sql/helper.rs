//! What the line editor asks: colours, completions, and whether a statement goes on. The grammar answers all three.

use std::borrow::Cow;
use std::collections::BTreeSet;

use peg_core::{Completion, Leaf, Node, Parser, Syntax};
use rustyline::completion::Completer;
use rustyline::highlight::{CmdKind, Highlighter};
use rustyline::hint::Hinter;
use rustyline::validate::{ValidationContext, ValidationResult, Validator};
use rustyline::{Context, Helper};

use super::syntax::{create, definition, name, number, script, string};

/// The names that `create table` has declared.
#[derive(Default)]
pub struct Schema {
    tables: BTreeSet<String>,
    columns: BTreeSet<String>,
}

impl Schema {
    pub fn learn(&mut self, tree: &Syntax<&str>) {
        for node in tree.root().descendants().filter(|node| node.is(name())) {
            match node.parent() {
                Some(parent) if parent.is(create()) => self.tables.insert(node.text().to_string()),
                Some(parent) if parent.is(definition()) => self.columns.insert(node.text().to_string()),
                _ => false,
            };
        }
    }

    /// Where the word at the end of `text` starts, and what could stand there.
    pub fn completions(&self, text: &str) -> (usize, Vec<String>) {
        let completion: Completion = script().complete(text);
        let typed: &str = &text[completion.start()..];
        let is_upper: bool = !typed.is_empty() && !typed.contains(char::is_lowercase);
        let keywords = completion.literals().map(|word| if is_upper { word.to_uppercase() } else { word.to_string() });
        let own = completion.names().filter_map(|name| match name {
            "a table" => Some(&self.tables),
            "a column" => Some(&self.columns),
            _ => None,
        });
        (completion.start(), own.flatten().filter(|name| name.starts_with(typed)).cloned().chain(keywords).collect())
    }
}

/// Whether `text` is the start of a statement. One with an error ends at its `;` too.
pub fn goes_on(text: &str) -> bool {
    let tree: Syntax<&str> = script().syntax(text);
    let last: Option<Leaf<'_, &str>> = tree.leaves().filter(|leaf| !leaf.is_blank() && !leaf.is_missing()).last();
    // The `;` may lie in a string or a comment that is still open.
    let is_open: bool = matches!(script().parse_partial(text), Ok(None));
    !tree.errors().is_empty() && (is_open || !last.is_some_and(|last| last.text().trim_end().ends_with(';')))
}

/// `text` with the terminal's codes for colours.
pub fn coloured(text: &str) -> String {
    let paint = |leaf: Leaf<'_, &str>| match colour(&leaf) {
        Some(code) => format!("\x1b[{code}m{leaf}\x1b[0m"),
        None => leaf.to_string(),
    };
    script().syntax(text).leaves().map(paint).collect()
}

fn colour(leaf: &Leaf<'_, &str>) -> Option<&'static str> {
    let node: Node<'_, &str> = leaf.parent();
    match () {
        () if leaf.text().trim().is_empty() => None,
        () if leaf.is_skipped() => Some("31;4"),
        () if leaf.is_blank() => Some("90"),
        () if node.is(string()) => Some("32"),
        () if node.is(number()) => Some("33"),
        () if node.is(name()) => None,
        () => leaf.text().starts_with(char::is_alphabetic).then_some("1;34"),
    }
}

impl Helper for Schema {}

impl Hinter for Schema {
    type Hint = String;
}

impl Completer for Schema {
    type Candidate = String;

    fn complete(&self, line: &str, cursor: usize, _: &Context<'_>) -> rustyline::Result<(usize, Vec<String>)> {
        Ok(self.completions(&line[..cursor]))
    }
}

impl Highlighter for Schema {
    fn highlight<'l>(&self, line: &'l str, _: usize) -> Cow<'l, str> {
        coloured(line).into()
    }

    fn highlight_char(&self, _: &str, _: usize, kind: CmdKind) -> bool {
        kind != CmdKind::MoveCursor
    }
}

impl Validator for Schema {
    fn validate(&self, context: &mut ValidationContext<'_>) -> rustyline::Result<ValidationResult> {
        Ok(if goes_on(context.input()) { ValidationResult::Incomplete } else { ValidationResult::Valid(None) })
    }
}
