//! The inputs that lie in memory: `&str` and `&[T]`.

use core::ops::Range;

use super::sealed::Sealed;
use super::{Fetch, Input, Text, TokenInput, Tree, View};

impl Sealed for &str {}
impl<T> Sealed for &[T] {}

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

    #[inline(always)]
    fn as_text(&self) -> Option<&str> {
        Some(self)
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

    #[inline]
    fn skip(self, at: usize, count: usize) -> (usize, usize) {
        self[at..].chars().take(count).fold((at, 0), |(end, passed), next| (end + next.len_utf8(), passed + 1))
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
        if range.start <= range.end && range.end <= self.len() {
            Some(&self[range])
        } else {
            slice_of_tree(view, range)
        }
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

    #[inline(always)]
    fn skip(self, at: usize, count: usize) -> (usize, usize) {
        let passed = count.min(self.len().saturating_sub(at));
        (at + passed, passed)
    }
}

#[cold]
fn slice_of_tree<'i, T>(view: &View<&'i [T]>, range: Range<usize>) -> Option<&'i [T]> {
    match range.len() {
        0 => Some(&[]),
        1 => view.element(range.start).map(|item| core::slice::from_ref(*item)),
        _ => None,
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
