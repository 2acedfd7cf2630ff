//! A tree with its input, which nodes and leaves point into.

use core::ops::Range;

use super::table::Table;
use crate::input::{Input, View};
use crate::run::record::AsBytes;

/// What [`Parser::syntax`](crate::Parser::syntax) gives: a node for each call of a rule, and all of the input as leaves.
///
/// It displays as an outline.
#[derive(Clone)]
pub struct Syntax<I> {
    pub(super) input: I,
    pub(super) as_bytes: AsBytes<I>,
    pub(super) table: Table,
}

impl<I: Input<Slice = I>> Syntax<I> {
    pub(super) fn slice(&self, span: Range<usize>) -> I {
        let Some(slice) = self.input.slice(&View::new(0), span) else { unreachable!("a parser has ended there") };
        slice
    }
}
