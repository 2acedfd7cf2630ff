//! A choice of strings, as data.

use core::marker::PhantomData;

use crate::combinator::literal::{beyond_fast_input, compare};
use crate::combinator::prelude::*;

/// How many bytes select the candidates.
const INDEXED: usize = 3;
/// Bytes that are equal modulo this select the same ones, which keeps the tables small.
const BUCKETS: usize = 32;

/// `COUNT` strings, 32 at most, of which the first that matches wins.
pub struct Words<T: ?Sized, const COUNT: usize> {
    written: &'static [&'static [u8]; COUNT],
    /// For each of the first bytes, a bit for each word that has a byte of that bucket there.
    having: [[u32; BUCKETS]; INDEXED],
    /// For each of the first bytes, a bit for each word that has ended before it.
    ended: [u32; INDEXED],
    /// The first eight bytes of each word, and a mask of those that it has.
    heads: [(u64, u64); COUNT],
    longest: usize,
    text: PhantomData<fn(&T)>,
}

impl<T: ?Sized, const COUNT: usize> Words<T, COUNT> {
    #[must_use]
    pub const fn new(words: &'static [&'static [u8]; COUNT]) -> Self {
        let mut all = Self {
            written: words,
            having: [[0; BUCKETS]; INDEXED],
            ended: [0; INDEXED],
            heads: [(0, 0); COUNT],
            longest: 0,
            text: PhantomData,
        };
        let mut index: usize = 0;
        while index < words.len() {
            if words[index].len() > all.longest {
                all.longest = words[index].len();
            }
            let mut place: usize = 0;
            while place < 8 {
                if place < words[index].len() {
                    let byte = words[index][place];
                    all.heads[index].0 |= (byte as u64) << (8 * place);
                    all.heads[index].1 |= 0xFF << (8 * place);
                    if place < INDEXED {
                        all.having[place][byte as usize % BUCKETS] |= 1 << index;
                    }
                } else if place < INDEXED {
                    all.ended[place] |= 1 << index;
                }
                place += 1;
            }
            index += 1;
        }
        all
    }

    /// The length of the first word that `rest` starts with. `head` is its start.
    #[inline(always)]
    #[expect(clippy::trivially_copy_pass_by_ref, reason = "a copy is put together byte by byte")]
    fn first_match(&self, head: &[u8; 8], rest: &[u8]) -> Option<usize> {
        let fits = |place: usize| self.having[place][head[place] as usize % BUCKETS] | self.ended[place];
        let mut candidates: u32 = fits(0) & fits(1) & fits(2);
        while candidates != 0 {
            let index = candidates.trailing_zeros() as usize;
            let (word, (bytes, mask)) = (self.written[index], self.heads[index]);
            if u64::from_le_bytes(*head) & mask == bytes && (word.len() <= 8 || rest.starts_with(word)) {
                return Some(word.len());
            }
            candidates &= candidates - 1;
        }
        None
    }
}

#[cold]
#[inline(never)]
fn first_match_beyond<'i, T: Text + ?Sized, E>(
    words: &[&'static [u8]],
    cx: &mut Context<'_, &'i T, E>,
    at: usize,
) -> Outcome
where
    &'i T: Input,
{
    let mut outcomes = words.iter().map(|word| {
        let outcome =
            beyond_fast_input(|input| compare(word, input.bytes(), at), || Expectation::Text(word, false), cx, at);
        cx.compare_spelling((word, false), at, outcome)
    });
    outcomes.find(|outcome| *outcome != Err(Stop::Mismatch)).unwrap_or(Err(Stop::Mismatch))
}

impl<'i, T: Text + ?Sized, E, const COUNT: usize> Parser<&'i T, E> for Words<T, COUNT>
where
    &'i T: Input,
{
    type Output = &'i T;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn run<M: Mode>(&self, mode: M, cx: &mut Context<'_, &'i T, E>, at: usize) -> Step<M::Out<&'i T>> {
        if M::TRACES && at == cx.input.bytes().len() {
            self.written.iter().for_each(|word| cx.want_literal(at, || (*word).into(), false));
        }
        if M::RECORDS {
            cx.look(at + self.longest);
        }
        let bytes = cx.fast_input::<M>().bytes();
        let rest: &[u8] = if M::LOOKS_BEYOND && at + self.longest > bytes.len() { &[] } else { &bytes[at..] };
        let end: usize = match rest.first_chunk() {
            Some(head) => match self.first_match(head, rest) {
                Some(length) => at + length,
                None => return Err(Stop::Mismatch),
            },
            None => step!(first_match_beyond(self.written, cx, at)),
        };
        if M::RECORDS {
            cx.advance(end);
        }
        Ok((if mode.builds() { mode.give(cx.input.between(at..end)) } else { mode.nothing() }, end))
    }
}
