//! Shows the tree, as S-expressions or as a list of spans.

use std::fmt::{Display, Write};

use super::tree::{Span, Stmt};
use super::walk::{Visitor, Walk};

/// An S-expression for each outermost statement, each starting a line.
pub fn tree(module: &[Stmt<'_>]) -> String {
    let line = |statement: &Stmt<'_>| {
        let mut out = Tree(String::new());
        statement.walk(&mut out);
        out.0
    };
    module.iter().map(line).collect::<Vec<String>>().join("\n")
}

/// A line such as `Name 4..7` for each statement, expression and pattern, before those of its parts.
pub fn spans(module: &[Stmt<'_>]) -> String {
    let mut out = Spans(Vec::new());
    for statement in module {
        statement.walk(&mut out);
    }
    out.0.join("\n")
}

struct Tree(String);

impl Visitor for Tree {
    fn open(&mut self, kind: &str, _: Option<Span>) {
        self.word(&format_args!("({kind}"));
    }

    fn word(&mut self, word: &dyn Display) {
        let gap = if self.0.is_empty() { "" } else { " " };
        write!(self.0, "{gap}{word}").expect("a string takes any text");
    }

    fn close(&mut self) {
        self.0.push(')');
    }
}

struct Spans(Vec<String>);

impl Visitor for Spans {
    fn open(&mut self, kind: &str, span: Option<Span>) {
        self.0.extend(span.map(|span| format!("{kind} {span:?}")));
    }
}
