//! Lossless syntax trees.

mod arrange;
mod build;
mod leaf;
mod node;
mod outline;
mod overlay;
mod parsed;
mod splice;
mod table;
mod tree;

use alloc::sync::Arc;

pub use leaf::Leaf;
pub use node::Node;
pub(super) use parsed::Parsed;
pub use tree::Syntax;

use super::Call;
use super::repair::Searches;
use crate::{Error, Input, Parser};
use table::Table;

impl<I: Input<Slice = I>> Syntax<I> {
    pub(crate) fn new<E, P: Parser<I, E>>(call: &Call<'_, P, I, E>) -> Self {
        let table = Parsed::default().update(call, &mut Searches::default(), false).table;
        Self { input: call.input, as_bytes: call.as_bytes.get(), table }
    }

    pub(super) fn of_table(input: I, table: Arc<Table>) -> Self {
        Self { input, as_bytes: None, table }
    }

    /// The node of the rule that was run. It spans all of the input.
    #[must_use]
    pub fn root(&self) -> Node<'_, I> {
        Node { tree: self, index: 0 }
    }

    /// The innermost node that holds the byte or token at `offset`, or at the end of the input the last one before it.
    /// `None` beyond that.
    #[must_use]
    pub fn node_at(&self, offset: usize) -> Option<Node<'_, I>> {
        let last = self.table.length.saturating_sub(1);
        (offset <= self.table.length).then(|| Node { tree: self, index: self.table.node_at(offset.min(last)) })
    }

    /// The pieces of the input, in order. Joined, they are exactly the input.
    pub fn leaves(&self) -> impl Iterator<Item = Leaf<'_, I>> + Clone {
        self.root().leaves()
    }

    /// The errors that `recover` has logged, and those of the [repair](Parser::repair) of the rest, in order of position.
    #[must_use]
    pub fn errors(&self) -> &[Error] {
        &self.table.errors
    }
}
