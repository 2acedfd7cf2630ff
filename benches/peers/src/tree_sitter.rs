//! tree-sitter, with each language's published grammar.

use std::cell::RefCell;
use std::ops::Range;

pub use tree_sitter::Tree;
use tree_sitter::{InputEdit, Node, Parser, Point};

thread_local!(static PARSER: RefCell<(Parser, Option<Grammar>)> = RefCell::new((Parser::new(), None)));

/// A language that it reads.
#[derive(Clone, Copy, PartialEq, Eq)]
#[expect(missing_docs, reason = "each is the language of that name")]
pub enum Grammar {
    C,
    Json,
    Lua,
    Python,
    Toml,
}

impl Grammar {
    /// The tree of `source`, with the help of an `earlier` one that has been [edited](edit).
    ///
    /// # Panics
    /// If the grammar does not fit this version of tree-sitter.
    #[must_use]
    pub fn parse(self, source: &str, earlier: Option<&Tree>) -> Tree {
        let language = match self {
            Self::C => tree_sitter_c::LANGUAGE,
            Self::Json => tree_sitter_json::LANGUAGE,
            Self::Lua => tree_sitter_lua::LANGUAGE,
            Self::Python => tree_sitter_python::LANGUAGE,
            Self::Toml => tree_sitter_toml_ng::LANGUAGE,
        };
        PARSER.with_borrow_mut(|(parser, current)| {
            if current.replace(self) != Some(self) {
                parser.set_language(&language.into()).expect("the grammar fits this version");
            }
            parser.parse(source, earlier).expect("nothing cancels the parse")
        })
    }
}

/// Tells the tree of `source` that `text` takes the place of a `range` of that.
pub fn edit(tree: &mut Tree, source: &str, range: Range<usize>, text: &str) {
    let after = |from: Point, text: &str| match text.rfind('\n') {
        Some(last) => Point::new(from.row + text.matches('\n').count(), text.len() - last - 1),
        None => Point::new(from.row, from.column + text.len()),
    };
    let start_position = after(Point::default(), &source[..range.start]);
    tree.edit(&InputEdit {
        start_byte: range.start,
        old_end_byte: range.end,
        new_end_byte: range.start + text.len(),
        start_position,
        old_end_position: after(start_position, &source[range]),
        new_end_position: after(start_position, text),
    });
}

/// The kind, the start and the depth of each named node.
#[must_use]
pub fn nodes(tree: &Tree) -> Vec<(u16, usize, usize)> {
    let (mut all, mut pending) = (Vec::new(), vec![(tree.root_node(), 0)]);
    while let Some((node, depth)) = pending.pop() {
        all.push((node.kind_id(), node.start_byte(), depth));
        let depth = depth + usize::from(!node.is_error());
        pending.extend(node.named_children(&mut node.walk()).map(|child| (child, depth)));
    }
    all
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
