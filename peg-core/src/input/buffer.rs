//! Text that grows while a parser borrows it.
//!
//! The bytes never move and never change while they are lent: a read goes into the room behind them, or behind a larger
//! copy of them. So a parser that reaches the end can wait for more and go on, where it would otherwise have to start again.
#![allow(unsafe_code)]
#![cfg_attr(not(feature = "std"), allow(dead_code))]

use alloc::vec;
use alloc::vec::Vec;
use core::marker::PhantomData;

/// Which bytes are text.
pub trait Encoding {
    /// The length of the longest prefix that is text, and whether the rest is past mending.
    fn check(bytes: &[u8]) -> (usize, bool);

    /// # Safety
    /// `bytes` are pieces, joined, that [`Self::check`] has passed.
    unsafe fn assume(bytes: &[u8]) -> &Self;

    /// Whether text may be cut before `byte`.
    fn starts_unit(byte: u8) -> bool;
}

impl Encoding for str {
    #[inline]
    fn check(bytes: &[u8]) -> (usize, bool) {
        match core::str::from_utf8(bytes) {
            Ok(_) => (bytes.len(), false),
            Err(error) => (error.valid_up_to(), error.error_len().is_some()),
        }
    }

    #[inline]
    unsafe fn assume(bytes: &[u8]) -> &str {
        // SAFETY: pieces of UTF-8, joined, are UTF-8.
        unsafe { core::str::from_utf8_unchecked(bytes) }
    }

    #[inline]
    fn starts_unit(byte: u8) -> bool {
        byte & 0xC0 != 0x80
    }
}

impl Encoding for [u8] {
    #[inline]
    fn check(bytes: &[u8]) -> (usize, bool) {
        (bytes.len(), false)
    }

    #[inline]
    unsafe fn assume(bytes: &[u8]) -> &[u8] {
        bytes
    }

    #[inline]
    fn starts_unit(_: u8) -> bool {
        true
    }
}

/// Text, then the start of a character perhaps, then room.
pub(crate) struct Buffer<T: ?Sized> {
    bytes: Vec<u8>,
    /// The earlier copies, which text that has been lent may lie in.
    outgrown: Vec<Vec<u8>>,
    ends: Ends,
    text: PhantomData<fn(&T)>,
}

/// `text <= filled`, and both lie in the buffer.
struct Ends {
    text: usize,
    filled: usize,
}

impl<T: Encoding + ?Sized> Buffer<T> {
    pub(crate) fn new(capacity: usize) -> Self {
        Self { bytes: vec![0; capacity], outgrown: Vec::new(), ends: Ends { text: 0, filled: 0 }, text: PhantomData }
    }

    #[inline]
    pub(crate) fn text(&self) -> &[u8] {
        &self.bytes[..self.ends.text]
    }

    /// All that has been read, from `start` on.
    pub(crate) fn into_bytes_from(self, start: usize) -> Vec<u8> {
        self.bytes[start..self.ends.filled].to_vec()
    }

    pub(crate) fn capacity(&self) -> usize {
        self.bytes.len()
    }

    /// Drops the first `length` bytes of the text.
    ///
    /// # Panics
    /// If that would split a character, or there is not so much text.
    pub(crate) fn make_room(&mut self, length: usize) {
        assert!(self.text()[length..].first().is_none_or(|byte| T::starts_unit(*byte)));
        self.bytes.copy_within(length..self.ends.filled, 0);
        self.ends = Ends { text: self.ends.text - length, filled: self.ends.filled - length };
    }

    #[inline]
    pub(crate) fn lend(&mut self) -> Filler<'_, T> {
        self.outgrown.clear();
        Filler { start: self.bytes.as_mut_ptr(), buffer: self, lent: PhantomData }
    }
}

/// A [`Buffer`] whose bytes stay where they are for `'b`.
pub(crate) struct Filler<'b, T: ?Sized> {
    /// The bytes are reached only through this, since a slice of them all would clash with the text that is lent.
    start: *mut u8,
    buffer: &'b mut Buffer<T>,
    lent: PhantomData<&'b T>,
}

impl<'b, T: Encoding + ?Sized> Filler<'b, T> {
    #[inline]
    pub(crate) fn text(&self) -> &'b T {
        // SAFETY: the buffer is borrowed for `'b`, and nothing writes before `ends.text`, which only grows. It grows by
        // pieces that were checked, and `make_room` cuts only between characters. Outgrown copies last as long as the borrow.
        unsafe { T::assume(core::slice::from_raw_parts(self.start, self.buffer.ends.text)) }
    }

    /// Goes on in a copy with more room, but no more than `most` bytes in all.
    fn grow(&mut self, most: usize) {
        // Fresh zeros cost nothing until they are touched.
        let mut larger = vec![0; self.buffer.bytes.len().saturating_mul(2).min(most)];
        // SAFETY: so many bytes are initialised, and nothing writes to them during the copy.
        let filled = unsafe { core::slice::from_raw_parts(self.start, self.buffer.ends.filled) };
        larger[..filled.len()].copy_from_slice(filled);
        // Moving a `Vec` does not move its bytes.
        self.buffer.outgrown.push(core::mem::replace(&mut self.buffer.bytes, larger));
        self.start = self.buffer.bytes.as_mut_ptr();
    }

    /// Sees to it that there is room for a read, unless `most` bytes are held.
    pub(crate) fn reserve(&mut self, most: usize) {
        if self.buffer.ends.filled == self.buffer.bytes.len() && self.buffer.bytes.len() < most {
            self.grow(most);
        }
    }

    /// The first byte that was read and is not text yet.
    pub(crate) fn stray_byte(&mut self) -> Option<u8> {
        let count = self.buffer.ends.filled - self.buffer.ends.text;
        self.behind_text()[..count].first().copied()
    }

    /// Lets `read` fill some of the room, and say how much. Gives that, and whether the bytes are past mending.
    pub(crate) fn fill<X>(&mut self, read: impl FnOnce(&mut [u8]) -> Result<usize, X>) -> Result<(usize, bool), X> {
        let carried = self.buffer.ends.filled - self.buffer.ends.text;
        let behind = self.behind_text();
        let count = read(&mut behind[carried..])?.min(behind.len() - carried);
        let (length, invalid) = T::check(&behind[..carried + count]);
        self.buffer.ends = Ends { text: self.buffer.ends.text + length, filled: self.buffer.ends.filled + count };
        Ok((count, invalid))
    }

    fn behind_text(&mut self) -> &mut [u8] {
        // SAFETY: these bytes are initialised, lie in the buffer, and are part of no text that has been lent.
        unsafe {
            core::slice::from_raw_parts_mut(
                self.start.add(self.buffer.ends.text),
                self.buffer.bytes.len() - self.buffer.ends.text,
            )
        }
    }
}

#[cfg(test)]
mod tests {
    use alloc::string::String;
    use alloc::vec::Vec;

    use super::Buffer;

    #[test]
    fn lent_text_is_the_valid_prefix_of_what_was_read_and_never_changes() {
        let mut random = fastrand::Rng::with_seed(2);
        let pieces = [b"a", "é".as_bytes(), "漢".as_bytes(), "\u{1D401}".as_bytes(), b"\xE6"];
        for _ in 0..if cfg!(miri) { 10 } else { 2000 } {
            let kinds = random.usize(4..=5);
            let mut unread: Vec<u8> = (0..40).flat_map(|_| pieces[random.usize(..kinds)]).copied().collect();
            let mut buffer = Buffer::new(8);
            let mut held: Vec<u8> = Vec::new();
            for _ in 0..8 {
                let mut filler = buffer.lend();
                let mut lent: Vec<(&str, String)> = Vec::new();
                for _ in 0..random.usize(..6) {
                    filler.reserve(random.usize(..40));
                    let _ = filler.fill(|room| {
                        // A reader may scribble on all of its room, and may claim too much.
                        room.fill(0xFF);
                        let count = random.usize(..6).min(room.len()).min(unread.len());
                        room[..count].copy_from_slice(&unread[..count]);
                        held.extend(unread.drain(..count));
                        Ok::<usize, ()>(if count == room.len() { usize::MAX } else { count })
                    });
                    lent.push((filler.text(), held.utf8_chunks().next().map_or("", |chunk| chunk.valid()).into()));
                }
                assert!(lent.iter().all(|(text, expected)| text == expected), "{lent:?}");
                let length = random.choice(&lent).map_or(0, |(text, _)| text.len());
                buffer.make_room(length);
                held.drain(..length);
            }
        }
    }
}
