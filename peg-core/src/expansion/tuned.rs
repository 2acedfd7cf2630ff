//! Faster ways to recognise what a plain tree matches.

use crate::Text;
use crate::combinator::prelude::*;

/// A plain tree without actions, and a faster one that matches the same input.
///
/// The plain one runs whenever its value or its expectations are needed.
#[derive(Clone, Copy)]
pub struct Tuned<F, P>(pub F, pub P);

impl<I: Input, E, F: Parser<I, E>, P: Parser<I, E>> Parser<I, E> for Tuned<F, P> {
    type Output = P::Output;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn run<M: Mode>(&self, mode: M, cx: &mut Context<'_, I, E>, at: usize) -> Step<M::Out<Self::Output>> {
        if mode.flags().values || cx.is_exact::<M>() {
            return self.1.run(mode, cx, at);
        }
        Ok((mode.pack(None), step!(self.0.run(Matching::next(mode), cx, at)).1))
    }
}

/// A long choice of literals, as a search in a sorted list.
///
/// The macro leaves out each literal that an earlier one hides, so the longest match is the first.
pub struct Words<T: Text + ?Sized> {
    pub sorted: &'static [&'static T],
    /// The literals left out, which errors still list.
    pub hidden: &'static [&'static T],
}

impl<T: Text + ?Sized> Clone for Words<T> {
    fn clone(&self) -> Self {
        Self { ..*self }
    }
}

impl<'i, T: Text + ?Sized, E> Parser<&'i T, E> for Words<T>
where
    &'i T: Input,
{
    type Output = &'i T;

    fn run<M: Mode>(&self, mode: M, cx: &mut Context<'_, &'i T, E>, at: usize) -> Step<M::Out<&'i T>> {
        let rest: &[u8] = &cx.bytes::<M>()[at..];
        let (mut candidates, mut longest): (&[&T], Option<usize>) = (self.sorted, None);
        for length in 0.. {
            // All candidates share the first `length` bytes, so one that ends there sorts first.
            if let [first, longer @ ..] = candidates
                && first.bytes().len() == length
            {
                (candidates, longest) = (longer, Some(length));
            }
            if candidates.is_empty() {
                break;
            }
            let Some(byte) = rest.get(length) else {
                step!(cx.rely_on_end::<M>());
                break;
            };
            candidates = &candidates[candidates.partition_point(|word| word.bytes()[length] < *byte)..];
            candidates = &candidates[..candidates.partition_point(|word| word.bytes()[length] == *byte)];
        }
        if let Some(length) = longest {
            return Ok((mode.pack(Some(cx.input.between(at..at + length))), at + length));
        }
        if cx.is_tracking::<M>() && cx.state.failures.reaches(at) {
            for word in self.sorted.iter().chain(self.hidden) {
                cx.mismatch::<M>(at, Expectation::Text(word.bytes(), false));
            }
        }
        Err(Stop::Mismatch)
    }
}
