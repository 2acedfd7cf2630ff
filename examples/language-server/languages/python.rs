//! Python.

use lsp_types::{SemanticTokenType as Colour, SymbolKind};
use peg_core::Parser;

use crate::language::{Language, Node, named_by};

pub const PYTHON: Language = Language {
    id: "python",
    extension: "py",
    open: |text| crate::python::syntax::module().document(text),
    symbol,
    colour,
    folds: &["block", "list_display", "dict_or_set_display", "text_literal"],
    name: "a name",
    members: &["attribute"],
};

fn symbol(node: Node<'_>) -> Option<(Node<'_>, SymbolKind)> {
    let kind = match node.rule() {
        "function" => SymbolKind::FUNCTION,
        "class" => SymbolKind::CLASS,
        _ => return None,
    };
    Some((node.field("name")?, kind))
}

fn colour(node: Node<'_>) -> Option<Colour> {
    Some(match node.rule() {
        "comment" => Colour::COMMENT,
        "text_literal" | "bytes_literal" => Colour::STRING,
        "number" => Colour::NUMBER,
        "name" if named_by(node, &["function"]).is_some() => Colour::FUNCTION,
        "name" if named_by(node, &["class"]).is_some() => Colour::CLASS,
        "name" if named_by(node, &["annotated", "keyword_argument"]).is_some() => Colour::PARAMETER,
        "name" if named_by(node, &["attribute"]).is_some() => Colour::PROPERTY,
        "name" => Colour::VARIABLE,
        _ => return None,
    })
}
