//! The pieces of the input between the ends of nodes and blanks.

use alloc::string::String;
use alloc::vec::Vec;
use core::fmt::{self, Debug, Display};
use core::ops::Range;

use super::{Node, Syntax};
use crate::Input;
use crate::engine::entry::Kind;

/// A piece of the input in a [`Syntax`] tree: a token, blanks, skipped text, or the place of something missing.
///
/// A leaf ends where a node starts or ends, and wherever `_` has run.
pub struct Leaf<'t, I> {
    tree: &'t Syntax<I>,
    /// The innermost entry that holds it.
    owner: usize,
    start: usize,
    end: usize,
    is_blank: bool,
}

impl<'t, I: Input<Slice = I>> Leaf<'t, I> {
    /// Where it lies in the input, in bytes or tokens.
    #[must_use]
    pub fn span(&self) -> Range<usize> {
        self.start..self.end
    }

    /// That part of the input. It is empty only if the leaf is missing.
    #[must_use]
    pub fn text(&self) -> I {
        self.tree.slice(self.span())
    }

    /// The innermost node that holds it.
    #[must_use]
    pub fn parent(&self) -> Node<'t, I> {
        let index = if self.kind().is_node() { Some(self.owner) } else { self.tree.table.parent(self.owner) };
        Node { tree: self.tree, index: index.unwrap_or(0) }
    }

    /// Whether it is white space or a comment: a part of `_`, or of a rule that matches only such things.
    #[must_use]
    pub fn is_blank(&self) -> bool {
        self.is_blank && !self.is_skipped() && !self.is_missing()
    }

    /// Whether the repair has left it out.
    #[must_use]
    pub fn is_skipped(&self) -> bool {
        self.kind() == Kind::SKIPPED
    }

    /// Whether it marks a place where the repair has put something in.
    #[must_use]
    pub fn is_missing(&self) -> bool {
        self.kind() == Kind::MISSING
    }

    fn kind(&self) -> Kind {
        self.tree.table.entries[self.owner].kind
    }
}

impl<I> Clone for Leaf<'_, I> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<I> Copy for Leaf<'_, I> {}

impl<I: Input<Slice = I> + Debug> Debug for Leaf<'_, I> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?} {:?}", self.text(), self.span())
    }
}

impl Display for Leaf<'_, &str> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.text())
    }
}

impl<'t, 'i> FromIterator<Leaf<'t, &'i str>> for String {
    fn from_iter<L: IntoIterator<Item = Leaf<'t, &'i str>>>(leaves: L) -> Self {
        leaves.into_iter().map(|leaf| leaf.text()).collect()
    }
}

#[derive(Clone)]
struct Leaves<'t, I> {
    tree: &'t Syntax<I>,
    /// The entries around the position, and whether each is or lies in blanks.
    open: Vec<(usize, bool)>,
    at: usize,
    /// The first entry that has not been opened.
    next: usize,
}

impl<'t, I: Input<Slice = I>> Node<'t, I> {
    /// The pieces of its text, in order.
    pub fn leaves(&self) -> impl Iterator<Item = Leaf<'t, I>> + Clone + use<'t, I> {
        let Self { tree, index } = *self;
        let is_blank = tree.table.is_blank(index) || (index > 0 && tree.table.links(index).is_in_blanks);
        Leaves { tree, open: [(index, is_blank)].into(), at: tree.table.span(index).start, next: index + 1 }
    }
}

impl<'t, I> Iterator for Leaves<'t, I> {
    type Item = Leaf<'t, I>;

    fn next(&mut self) -> Option<Leaf<'t, I>> {
        let tree = self.tree;
        let table = &self.tree.table;
        loop {
            let (owner, is_blank) = *self.open.last()?;
            while self.next < table.after(owner) && table.entries[self.next].kind.is_transparent() {
                self.next += 1;
            }
            let end = if self.next < table.after(owner) {
                self.open.push((self.next, is_blank || table.is_blank(self.next)));
                self.next += 1;
                table.span(self.next - 1).start
            } else {
                self.open.pop();
                table.span(owner).end
            };
            let start = core::mem::replace(&mut self.at, end);
            if start < end || table.entries[owner].kind == Kind::MISSING {
                return Some(Leaf { tree, owner, start, end, is_blank });
            }
        }
    }
}
