//! Finding where a run of a class's members ends.

use super::Class;
use super::spans::Spans;
use super::vector::{WIDTH, leading_members};
use crate::input::Text;

impl<T: Text + ?Sized> Class<T> {
    #[inline(always)]
    pub(crate) fn has_vectors(&self) -> bool {
        matches!(self.spans, Some(Spans { .. }))
    }

    /// Whether a run certainly ends at `at`. Unless `bytes` are all there is, their end does not say.
    #[inline(always)]
    pub(crate) fn stops(&self, bytes: &[u8], at: usize, is_all: bool) -> bool {
        if at < bytes.len() { !(self.has_byte(bytes[at]) || (self.decodes && bytes[at] >= 0x80)) } else { is_all }
    }

    /// How many of the [`WIDTH`] bytes from `at` on are members, if there are so many and a vector can tell.
    #[inline(always)]
    pub(crate) fn leading_members(&self, bytes: &[u8], at: usize) -> Option<usize> {
        if cfg!(debug_assertions) {
            // Without the optimiser, each vector instruction is a call.
            let (mut end, limit) = (at, at + WIDTH);
            if !self.has_vectors() || limit > bytes.len() {
                return None;
            }
            while end < limit && self.members[bytes[end] as usize] != 0 {
                end += 1;
            }
            return Some(end - at);
        }
        match (&self.spans, bytes.get(at..at.wrapping_add(WIDTH)).and_then(<[u8]>::first_chunk)) {
            (Some(spans), Some(block)) => Some(leading_members(spans, block)),
            _ => None,
        }
    }

    /// Where the run of members from `at` ends, or a position near `limit` and not before it.
    #[inline]
    pub(crate) fn scan(&self, text: &T, mut at: usize, limit: usize) -> usize {
        let bytes = &text.bytes()[..limit];
        loop {
            at = self.scan_bytes(bytes, at);
            if !self.decodes || at >= limit || bytes[at] < 0x80 {
                return at;
            }
            match self.after_wide_member(text, at) {
                Some(next) => at = next,
                None => return at,
            }
        }
    }

    /// Where the run of bytes that are members by themselves ends.
    #[inline(always)]
    pub(crate) fn scan_bytewise(&self, bytes: &[u8], mut at: usize) -> usize {
        while at < bytes.len() && self.members[bytes[at] as usize] != 0 {
            at += 1;
        }
        at
    }

    #[inline]
    fn scan_bytes(&self, bytes: &[u8], start: usize) -> usize {
        // Most runs end this soon, before the vectors for a class that is not a constant would pay.
        let soon = bytes.len().min(start + WIDTH);
        let mut at = self.scan_bytewise(&bytes[..soon], start);
        if at < soon {
            return at;
        }
        while self.leading_members(bytes, at) == Some(WIDTH) {
            at += WIDTH;
        }
        self.scan_bytewise(bytes, at)
    }
}
