//! Python by Ruff's parser, which is written by hand. It also decodes strings, reads f-strings and keeps its tokens.

use ruff_python_ast::ModModule;
use ruff_python_parser::{Parsed, parse_module};

/// Builds the tree of `source`.
#[must_use]
pub fn tree(source: &str) -> Option<Parsed<ModModule>> {
    parse_module(source).ok()
}

/// How many statements stand at the top of a module.
#[must_use]
pub fn statements(module: &Parsed<ModModule>) -> usize {
    module.syntax().body.len()
}
