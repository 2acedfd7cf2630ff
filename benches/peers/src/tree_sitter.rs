//! Lua, JSON and TOML by tree-sitter, with each language's published grammar.

use std::cell::RefCell;

use tree_sitter::{Language, Node, Parser, Tree};

thread_local!(static PARSER: RefCell<Parser> = RefCell::new(Parser::new()));

fn parse(language: &Language, source: &str) -> Tree {
    PARSER.with_borrow_mut(|parser| {
        parser.set_language(language).expect("the grammar fits this version");
        parser.parse(source, None).expect("nothing cancels the parse")
    })
}

/// The tree of Lua.
#[must_use]
pub fn lua(source: &str) -> Tree {
    parse(&tree_sitter_lua::LANGUAGE.into(), source)
}

/// The tree of JSON.
#[must_use]
pub fn json(source: &str) -> Tree {
    parse(&tree_sitter_json::LANGUAGE.into(), source)
}

/// The tree of TOML.
#[must_use]
pub fn toml(source: &str) -> Tree {
    parse(&tree_sitter_toml_ng::LANGUAGE.into(), source)
}

/// How many nodes are errors or missing, apart from those inside others.
#[must_use]
pub fn errors(tree: &Tree) -> usize {
    let (mut count, mut pending): (usize, Vec<Node<'_>>) = (0, vec![tree.root_node()]);
    while let Some(node) = pending.pop() {
        let before: usize = pending.len();
        if !node.is_error() {
            pending.extend(node.children(&mut node.walk()).filter(Node::has_error));
        }
        // A missing token that the grammar hides leaves only its parent to show it.
        count += usize::from(node.has_error() && pending.len() == before);
    }
    count
}
