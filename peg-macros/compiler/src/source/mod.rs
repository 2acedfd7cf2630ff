//! A run of the user's tokens, with the layout that Rust's tokens leave out.

mod depth;
mod fragments;
mod printing;
mod search;

pub use search::{has_token, has_word};

pub use depth::is_shallow;
pub use fragments::parenthesise;

use std::ops::Range;
use std::rc::Rc;

use proc_macro2::{Span, TokenStream, TokenTree};

use crate::diagnostic::Extent;
use crate::hygiene::same_context;

/// Messages quote no more characters than this.
const QUOTED: usize = 60;

#[derive(Clone)]
pub struct Source {
    all: Rc<[TokenTree]>,
    range: Range<usize>,
    /// What follows the last token: the closing bracket.
    after: Span,
}

impl Source {
    pub fn new(stream: TokenStream, after: Span) -> Self {
        let tokens = fragments::flatten(stream);
        Self { range: 0..tokens.len(), all: tokens.into(), after }
    }

    /// Where the run lies among the tokens of its brackets.
    pub fn range(&self) -> Range<usize> {
        self.range.clone()
    }

    /// Another run in the same brackets.
    pub fn part(&self, range: Range<usize>) -> Self {
        Self { range, ..self.clone() }
    }

    /// No tokens, at the start of these: the source of a node that the user did not write.
    pub fn part_before(&self) -> Self {
        self.part(self.range.start..self.range.start)
    }

    /// From the start of this run to the end of a later one, if they are in the same brackets.
    pub fn to(&self, last: &Self) -> Self {
        if Rc::ptr_eq(&self.all, &last.all) {
            self.part(self.range.start..last.range.end.max(self.range.end))
        } else {
            self.clone()
        }
    }

    /// This run up to where `inner` starts, if they are in the same brackets.
    pub fn before(&self, inner: &Self) -> Self {
        let end = if Rc::ptr_eq(&self.all, &inner.all) { inner.range.start } else { self.range.end };
        self.part(self.range.start..end.clamp(self.range.start, self.range.end))
    }

    pub fn tokens(&self) -> &[TokenTree] {
        &self.all[self.range.clone()]
    }

    /// The tokens as Rust code.
    pub fn stream(&self) -> TokenStream {
        parenthesise(self.tokens().iter().cloned().collect())
    }

    /// The same tokens, without the grouping of any fragment.
    pub fn ungrouped(&self) -> Self {
        let tokens: Vec<TokenTree> = fragments::ungroup(self.tokens().iter().cloned().collect());
        Self { range: 0..tokens.len(), all: tokens.into(), after: self.part(self.range.end..self.range.end).span() }
    }

    pub fn is_followed_by(&self, sign: char) -> bool {
        matches!(self.all.get(self.range.end), Some(TokenTree::Punct(next)) if next.as_char() == sign)
    }

    /// The first token, or what follows a run of none.
    pub fn span(&self) -> Span {
        self.all.get(self.range.start).map_or(self.after, TokenTree::span)
    }

    /// The tokens on one line, as code that the user can paste.
    pub fn line(&self) -> String {
        printing::line(self.tokens())
    }

    /// The start of the line, to say what a message is about. Code that it offers needs the whole.
    pub fn brief(&self) -> String {
        let line = self.part(self.range.start..self.range.end.min(self.range.start + QUOTED)).line();
        if line.chars().count() <= QUOTED { line } else { line.chars().take(QUOTED - 1).chain(['…']).collect() }
    }
}

impl From<&Source> for Extent {
    fn from(source: &Source) -> Self {
        let start = source.span();
        Self { start, end: source.tokens().last().map_or(start, TokenTree::span) }
    }
}

/// Whether there is certainly a blank between two tokens on one line. An editor's spans may not say.
pub fn has_gap(left: Span, right: Span) -> bool {
    let (end, start) = (left.end(), right.start());
    end.line == start.line && end.column < start.column && same_context(left, right)
}

/// Whether two tokens certainly stand apart, on one line or on several. One that a macro pasted in touches its neighbours.
pub fn are_apart(left: Span, right: Span) -> bool {
    left.end() < right.start() && same_context(left, right)
}
