//! What an input is, and what a parse has found out about it.

mod buffer;
mod slices;
mod stream;
mod text;
mod tree;

use alloc::string::String;
use alloc::vec::Vec;
use core::ops::Range;

#[cfg(feature = "std")]
pub(crate) use buffer::{Buffer, Filler};
pub use stream::{Stream, StreamItem};
pub use text::{AnyText, Text};
pub use tree::Tree;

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

    /// The text, if the type alone says that this is text.
    #[doc(hidden)]
    #[inline(always)]
    fn as_text(&self) -> Option<&str> {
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

    /// Passes over up to `count` of the items from `at` on that lie side by side. Gives where they end, and how many they are.
    #[doc(hidden)]
    fn skip(self, at: usize, _count: usize) -> (usize, usize) {
        (at, 0)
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

/// Positions from here up lie inside trees.
pub(crate) const NESTED: usize = 1 << (usize::BITS - 1);

/// The elements of the trees that have been opened, and the ways to show the input in errors.
///
/// A tree is opened once, so that each element has one position for the memo table.
pub struct View<I: Input> {
    /// The elements of each opened tree, followed by an end marker.
    elements: Vec<Element<I::Item>>,
    /// Where the elements of each token from `first_root` on start, or 0.
    roots: Vec<usize>,
    first_root: usize,
    /// How many elements were open and have been forgotten.
    forgotten: usize,
    /// The offset of position 0 in the whole input.
    pub(crate) origin: usize,
    /// No pointer may lead before this.
    pub(crate) floor: usize,
    /// How many items have been read where pointers lead. A value may be made of them too.
    pub(crate) detours: usize,
    /// The grammar reads numbers or pointers that are no text.
    pub(crate) is_binary: bool,
    /// More may follow the input, and none of it can be had.
    pub(crate) is_partial: bool,
    /// What the grammar's `word` has besides letters, digits and `_`, if it declares one.
    pub(crate) word_signs: Option<&'static str>,
    pub(crate) as_bytes: Option<fn(&I) -> &[u8]>,
    pub(crate) describe: Option<Describe<I::Token>>,
}

type Describe<T> = fn(&T) -> Option<String>;

struct Element<T> {
    item: Option<T>,
    /// The place among its siblings.
    index: usize,
    /// The position of the token that it lies in.
    root: usize,
    /// Where its own elements start, or 0.
    opened: usize,
}

impl<I: Input> View<I> {
    #[inline]
    pub(crate) fn new(start: usize) -> Self {
        Self {
            elements: Vec::new(),
            roots: Vec::new(),
            first_root: start,
            forgotten: 0,
            origin: 0,
            floor: start,
            detours: 0,
            is_binary: false,
            is_partial: false,
            word_signs: None,
            as_bytes: None,
            describe: None,
        }
    }

    pub(crate) fn text<'a>(&self, input: &'a I) -> Option<&'a [u8]> {
        input.as_text().map(str::as_bytes).or_else(|| self.as_bytes.map(|as_bytes| as_bytes(input)))
    }

    #[inline]
    fn get(&self, at: usize) -> Option<&Element<I::Item>> {
        self.elements.get(at.checked_sub(NESTED)?)
    }

    #[inline]
    pub(crate) fn element(&self, at: usize) -> Option<&I::Item> {
        self.get(at)?.item.as_ref()
    }

    pub(crate) fn index(&self, at: usize) -> usize {
        self.get(at).map_or(at, |element| element.index)
    }

    /// The position of the token that `at` is, or lies in.
    pub(crate) fn root(&self, at: usize) -> usize {
        self.get(at).map_or(at, |element| element.root)
    }

    pub(crate) fn open_elements(&self) -> usize {
        self.elements.len()
    }

    /// How much input lies up to the token at `at`, with the elements of all trees that have been opened.
    #[inline]
    pub(crate) fn place(&self, at: usize) -> usize {
        at.saturating_add(self.forgotten + self.elements.len())
    }

    /// [`Self::root`] for the end of a span.
    pub(crate) fn root_end(&self, at: usize) -> usize {
        self.get(at).map_or(at, |element| element.root + 1)
    }

    #[inline]
    pub(crate) fn forget_trees(&mut self, at: usize) {
        self.forgotten = self.forgotten.saturating_add(self.elements.len());
        self.elements.clear();
        self.roots.clear();
        (self.first_root, self.detours) = (at, 0);
    }

    fn opened(&mut self, at: usize) -> &mut usize {
        if at >= NESTED {
            return &mut self.elements[at - NESTED].opened;
        }
        let index = at - self.first_root;
        self.roots.resize(self.roots.len().max(index + 1), 0);
        &mut self.roots[index]
    }
}

impl<I: TokenInput<Token: Tree>> View<I> {
    /// Opens the tree at `at`. Gives the position of its first element, or `None` for an atom.
    pub(crate) fn open(&mut self, input: I, at: usize) -> Option<usize> {
        if *self.opened(at) == 0 {
            let Fetch::Found(tree, _) = input.inspect(self, at, Clone::clone) else { return None };
            let first = self.elements.len();
            let root = self.root(at);
            let mut add = |item: Option<I::Item>| {
                self.elements.push(Element { item, index: self.elements.len() - first, root, opened: 0 });
            };
            if !I::elements(&tree, |item| add(Some(item))) {
                return None;
            }
            add(None);
            *self.opened(at) = NESTED + first;
        }
        Some(*self.opened(at))
    }
}
