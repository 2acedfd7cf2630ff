//! The kinds of input: text, slices of bytes or tokens, and streams.

mod buffer;
mod stream;
mod text;
mod tree;
mod view;

use core::ops::Range;

#[cfg(feature = "std")]
pub(crate) use buffer::{Buffer, Filler};
pub use stream::{Stream, StreamItem};
pub use text::{AnyText, Text};
pub use tree::Tree;
pub(crate) use view::NESTED;
pub use view::View;

use crate::Error;

/// What lies at a position.
pub enum Fetch<R> {
    /// An item, as it was described, and the position after it.
    Found(R, usize),
    /// The end of the input, or of a tree's elements.
    End,
    /// The error of an earlier stage.
    Failed(Error),
}

/// Where more of an input comes from, while a parser is reading it.
pub(crate) trait Source<I> {
    fn more(&mut self) -> Supply<I>;
}

#[cfg_attr(not(feature = "std"), expect(dead_code, reason = "only a reader has more to give"))]
pub(crate) enum Supply<I> {
    /// The same input, at least one item longer.
    More(I),
    Ended,
    /// More may follow, but not while the input is borrowed.
    Stalled,
}

mod sealed {
    pub trait Sealed {}

    impl Sealed for &str {}
    impl<T> Sealed for &[T] {}
    impl<T> Sealed for &super::Stream<'_, T> {}
    impl Sealed for str {}
    impl Sealed for [u8] {}
}

/// What a parser reads: `&str`, `&[T]` (bytes or tokens) or `&Stream<T>`.
///
/// The trait is sealed. Its only use is as a bound in code that is generic over the input.
pub trait Input: Copy + sealed::Sealed {
    /// One item: a `char`, a `&T`, or a clone of a stream's `T`.
    type Item: Clone;
    /// A run of items: a `&str`, a `&[T]`, or a `Vec` of clones from a stream.
    type Slice;
    /// What an item is, or refers to: `char`, or the `T`.
    type Token;

    /// Whether the input owns its items: [`Self::release`] frees them, and a slice clones them.
    #[doc(hidden)]
    const IS_OWNED: bool = false;

    #[doc(hidden)]
    fn token(item: &Self::Item) -> &Self::Token;

    #[doc(hidden)]
    fn inspect<R>(self, view: &View<Self>, at: usize, look: impl FnOnce(&Self::Item) -> R) -> Fetch<R>;

    /// `None` if the items are not next to each other in memory.
    #[doc(hidden)]
    fn slice(self, view: &View<Self>, range: Range<usize>) -> Option<Self::Slice>;

    /// The bytes, if the type alone says that this is text.
    #[doc(hidden)]
    fn as_text(&self) -> Option<&[u8]> {
        None
    }

    /// Whether `at` is the end of the input that is in memory, so that only a source can tell what follows.
    #[doc(hidden)]
    #[inline(always)]
    fn ends_at(self, at: usize) -> bool {
        let _ = at;
        false
    }

    /// How many items there are, or may be.
    #[doc(hidden)]
    fn likely_length(self) -> usize;

    /// Text or bytes, cut off at `end` or just before it.
    #[doc(hidden)]
    #[must_use]
    fn before(self, end: usize) -> Self {
        let _ = end;
        self
    }

    /// The first position that can still be read.
    #[doc(hidden)]
    fn start(self) -> usize {
        0
    }

    /// Says that later parses start at `at`, and that nothing before `held` will be read again.
    #[doc(hidden)]
    fn release(self, _at: usize, _held: usize) {}
}

/// An input of tokens: `&[T]` or `&Stream<T>`.
pub trait TokenInput: Input {
    /// Gives each element of a tree to `add`, or returns `false` for an atom.
    #[doc(hidden)]
    fn elements(item: &Self::Item, add: impl FnMut(Self::Item)) -> bool
    where
        Self::Token: Tree;
}

impl<'i> Input for &'i str {
    type Item = char;
    type Slice = &'i str;
    type Token = char;

    #[inline]
    fn token(item: &char) -> &char {
        item
    }

    #[inline]
    fn inspect<R>(self, _: &View<Self>, at: usize, look: impl FnOnce(&char) -> R) -> Fetch<R> {
        match self.unit_at(at) {
            Some((character, next)) => Fetch::Found(look(&character), next),
            None => Fetch::End,
        }
    }

    #[inline(always)]
    fn slice(self, _: &View<Self>, range: Range<usize>) -> Option<&'i str> {
        self.get(range)
    }

    fn as_text(&self) -> Option<&[u8]> {
        Some(self.as_bytes())
    }

    #[inline(always)]
    fn ends_at(self, at: usize) -> bool {
        at >= self.len()
    }

    #[inline(always)]
    fn likely_length(self) -> usize {
        self.len()
    }

    #[inline]
    fn before(self, end: usize) -> Self {
        (0..=end.min(self.len())).rev().find_map(|end| self.get(..end)).unwrap_or_default()
    }
}

impl<'i, T> Input for &'i [T] {
    type Item = &'i T;
    type Slice = &'i [T];
    type Token = T;

    #[inline]
    fn token<'a>(item: &'a &'i T) -> &'a T {
        item
    }

    #[inline(always)]
    fn inspect<R>(self, view: &View<Self>, at: usize, look: impl FnOnce(&&'i T) -> R) -> Fetch<R> {
        match self.get(at).or_else(|| view.element(at).copied()) {
            Some(item) => Fetch::Found(look(&item), at + 1),
            None => Fetch::End,
        }
    }

    #[inline(always)]
    fn slice(self, view: &View<Self>, range: Range<usize>) -> Option<&'i [T]> {
        self.get(range.clone()).or_else(|| match range.len() {
            0 => Some(&[]),
            1 => view.element(range.start).map(|item| core::slice::from_ref(*item)),
            _ => None,
        })
    }

    #[inline(always)]
    fn ends_at(self, at: usize) -> bool {
        at == self.len()
    }

    #[inline(always)]
    fn likely_length(self) -> usize {
        self.len()
    }

    #[inline]
    fn before(self, end: usize) -> Self {
        &self[..end.min(self.len())]
    }
}

impl<'i, T> TokenInput for &'i [T] {
    fn elements(item: &&'i T, add: impl FnMut(&'i T)) -> bool
    where
        T: Tree,
    {
        T::elements(item).map(|elements| elements.for_each(add)).is_some()
    }
}
