//! A call of a rule in a syntax tree.

use alloc::vec::Vec;
use core::fmt::{self, Debug};
use core::ops::Range;

use super::Syntax;
use crate::engine::entry::Kind;
use crate::engine::rules::Rule;
use crate::{Input, Parser};

/// A call of a rule in a [`Syntax`] tree. It displays as an outline.
pub struct Node<'t, I> {
    pub(super) tree: &'t Syntax<I>,
    pub(super) index: usize,
}

impl<'t, I: Input<Slice = I>> Node<'t, I> {
    /// The rule's name. That of a root that is no rule is empty.
    #[must_use]
    pub fn rule(&self) -> &'static str {
        self.tree.table.rule(self.index).map_or("", Rule::name)
    }

    /// Whether it is a call of `rule`, with any arguments.
    #[must_use]
    pub fn is<J: Input, E>(&self, rule: impl Parser<J, E>) -> bool {
        fn rule_of<I: Input, E, P: Parser<I, E>>(_: P) -> Option<Rule> {
            P::as_rule()
        }
        rule_of(rule).is_some_and(|rule| self.tree.table.rule(self.index) == Some(rule))
    }

    /// Where it lies in the input, in bytes or tokens.
    #[must_use]
    pub fn span(&self) -> Range<usize> {
        self.tree.table.span(self.index)
    }

    /// That part of the input.
    #[must_use]
    pub fn text(&self) -> I {
        self.tree.slice(self.span())
    }

    /// The node that it lies in, unless it is the root.
    #[must_use]
    pub fn parent(&self) -> Option<Self> {
        self.tree.table.parent(self.index).map(|index| Self { index, ..*self })
    }

    /// The next child of its parent.
    #[must_use]
    pub fn next_sibling(&self) -> Option<Self> {
        self.sibling(self.tree.table.links(self.index).next)
    }

    /// The child of its parent that comes before it.
    #[must_use]
    pub fn previous_sibling(&self) -> Option<Self> {
        self.sibling(self.tree.table.links(self.index).previous)
    }

    fn sibling(&self, index: u32) -> Option<Self> {
        (index > 0).then_some(Self { index: index as usize, ..*self })
    }

    /// The first of its [`fields`](Self::fields) with that name.
    ///
    /// # Panics
    /// If its rule has no such field.
    #[must_use]
    #[track_caller]
    pub fn field(&self, name: &str) -> Option<Self> {
        self.fields(name).next()
    }

    /// The children that elements bound to `name` or to `_name` have made, in order. Its rule has the fields of the
    /// `#[hidden]` rules that it calls, and of the patterns that it is given.
    ///
    /// # Panics
    /// If its rule has no such field.
    #[track_caller]
    pub fn fields(&self, name: &str) -> impl Iterator<Item = Self> + Clone + use<'t, I> {
        let (tree, table) = (self.tree, &*self.tree.table);
        let names = || {
            table
                .rule(self.index)
                .into_iter()
                .flat_map(|rule| rule.fields().iter().map(move |field| Rule(rule.0, *field).name()))
        };
        let Some(name) = names().find(|known| *known == name) else {
            panic!("the rule `{}` has no field `{name}`; it has {:?}", self.rule(), names().collect::<Vec<&str>>())
        };
        let (mut next, end, mut group_end) = (self.index + 1, table.after(self.index), 0);
        core::iter::from_fn(move || {
            while next < end {
                let (index, entry) = (next, table.entries[next]);
                let is_named = entry.kind != Kind::ITEM && table.kinds.field_name(entry.tag) == Some(name);
                next = if entry.kind.is_transparent() { index + 1 } else { table.after(index) };
                if entry.kind.is_node() && (is_named || index < group_end) {
                    return Some(Self { tree, index });
                } else if is_named {
                    group_end = group_end.max(table.after(index));
                }
            }
            None
        })
    }

    /// The nodes that lie directly in it, in order.
    pub fn children(&self) -> impl Iterator<Item = Self> + Clone + use<'t, I> {
        let Self { tree, index } = *self;
        let end = self.tree.table.after(self.index);
        // What lies in `_` counts as lying in its caller.
        let node_from = move |first: usize| (first..end).find(|index| tree.table.entries[*index].kind.is_node());
        core::iter::successors(node_from(index + 1), move |child| node_from(tree.table.after(*child)))
            .map(move |index| Self { tree, index })
    }

    /// The node itself and all that lie in it, each before its children.
    pub fn descendants(&self) -> impl Iterator<Item = Self> + Clone + use<'t, I> {
        let tree = self.tree;
        let indexes = self.index..tree.table.after(self.index);
        indexes.filter(|index| tree.table.entries[*index].kind.is_node()).map(move |index| Self { tree, index })
    }
}

impl<I> Clone for Node<'_, I> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<I> Copy for Node<'_, I> {}

/// Two nodes are equal if they are the same node of the same tree.
impl<I> PartialEq for Node<'_, I> {
    fn eq(&self, other: &Self) -> bool {
        core::ptr::eq(self.tree, other.tree) && self.index == other.index
    }
}

impl<I> Eq for Node<'_, I> {}

impl<I: Input<Slice = I>> Debug for Node<'_, I> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} {:?}", self.rule(), self.span())
    }
}
