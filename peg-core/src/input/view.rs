//! What a parse has found out about its input.

use alloc::string::String;
use alloc::vec::Vec;

use super::{Fetch, Input, TokenInput, Tree};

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
            is_partial: false,
            word_signs: None,
            as_bytes: None,
            describe: None,
        }
    }

    pub(crate) fn text<'a>(&self, input: &'a I) -> Option<&'a [u8]> {
        input.as_text().or_else(|| self.as_bytes.map(|as_bytes| as_bytes(input)))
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
        self.first_root = at;
    }

    fn opened(&mut self, at: usize) -> &mut usize {
        if at >= NESTED {
            return &mut self.elements[at - NESTED].opened;
        }
        let index: usize = at - self.first_root;
        self.roots.resize(self.roots.len().max(index + 1), 0);
        &mut self.roots[index]
    }
}

impl<I: TokenInput<Token: Tree>> View<I> {
    /// Opens the tree at `at`. Gives the position of its first element, or `None` for an atom.
    pub(crate) fn open(&mut self, input: I, at: usize) -> Option<usize> {
        if *self.opened(at) == 0 {
            let Fetch::Found(tree, _) = input.inspect(self, at, Clone::clone) else { return None };
            let (first, root): (usize, usize) = (self.elements.len(), self.root(at));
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
