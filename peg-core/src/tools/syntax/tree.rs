//! A tree with its input, which nodes and leaves point into.

use alloc::sync::Arc;
use core::ops::Range;

use super::table::Table;
use crate::input::{AnyText, Input, View};
use crate::run::record::AsBytes;

/// What [`Parser::syntax`](crate::Parser::syntax) gives: a node for each call of a rule, and all of the input as leaves.
///
/// It displays as an outline.
#[derive(Clone)]
pub struct Syntax<I> {
    pub(super) input: I,
    pub(super) as_bytes: AsBytes<I>,
    pub(super) table: Arc<Table>,
}

impl<I: Input<Slice = I>> Syntax<I> {
    pub(super) fn slice(&self, span: Range<usize>) -> I {
        // In a document, a grammar of bytes may have ended inside a character.
        let floor = |at: usize| self.input.as_text().map_or(at, |text| AnyText::Utf8(text).floor(at));
        let span = floor(span.start)..floor(span.end);
        let Some(slice) = self.input.slice(&View::new(0), span) else { unreachable!("a parser has ended there") };
        slice
    }
}
