//! What the server has to be told of a language.

use lsp_types::{SemanticTokenType, SymbolKind};
use peg_core::Document;

/// A node of a document's tree.
pub type Node<'t> = peg_core::Node<'t, &'t str>;

/// A grammar, and what its rules mean to an editor.
pub struct Language {
    /// The editor's name for it.
    pub id: &'static str,
    /// That of its files.
    pub extension: &'static str,
    /// Starts the grammar on a text.
    pub open: fn(String) -> Document,
    /// The name and the kind of a node that belongs in the outline.
    pub symbol: for<'t> fn(Node<'t>) -> Option<(Node<'t>, SymbolKind)>,
    /// The colour of the text that lies directly in a node. Any other word is a keyword.
    pub colour: fn(Node<'_>) -> Option<SemanticTokenType>,
    /// The rules whose nodes can be folded.
    pub folds: &'static [&'static str],
    /// What `#[expected]` calls a name.
    pub name: &'static str,
    /// The rules in which a name is that of a member, if nothing else may stand there.
    pub members: &'static [&'static str],
}

/// The parent of `node`, if that is one of the `rules` and has it as its field `name`.
pub fn named_by<'t>(node: Node<'t>, rules: &[&str]) -> Option<Node<'t>> {
    node.parent().filter(|parent| rules.contains(&parent.rule()) && parent.field("name") == Some(node))
}
