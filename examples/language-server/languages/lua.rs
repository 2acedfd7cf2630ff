//! Lua.

use lsp_types::{SemanticTokenType as Colour, SymbolKind};
use peg_core::Parser;

use crate::language::{Language, Node, named_by};

pub const LUA: Language = Language {
    id: "lua",
    extension: "lua",
    open: |text| crate::lua::syntax::chunk().document(text),
    symbol,
    colour,
    folds: &["statement", "function", "table", "comment", "string"],
    name: "a name",
    members: &["suffix"],
};

fn symbol(node: Node<'_>) -> Option<(Node<'_>, SymbolKind)> {
    match node.rule() {
        "statement" => node.field("function").and(node.field("name")).map(|name| (name, SymbolKind::FUNCTION)),
        "local" => node.field("name").map(|name| (name, SymbolKind::VARIABLE)),
        _ => None,
    }
}

fn colour(node: Node<'_>) -> Option<Colour> {
    Some(match (node.rule(), node.parent()?.rule()) {
        ("comment", _) => Colour::COMMENT,
        ("string", _) => Colour::STRING,
        ("numeral", _) => Colour::NUMBER,
        ("name", "function_name") => Colour::FUNCTION,
        ("name", "parameters") => Colour::PARAMETER,
        ("name", _) if node.parent().and_then(symbol) == Some((node, SymbolKind::FUNCTION)) => Colour::FUNCTION,
        ("name", _) if named_by(node, &["suffix", "field"]).is_some() => Colour::PROPERTY,
        ("name", _) => Colour::VARIABLE,
        _ => return None,
    })
}
