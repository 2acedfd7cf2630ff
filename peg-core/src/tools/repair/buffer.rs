//! Text that is owned, and a copy of the input that any start can be put before.

use alloc::string::String;
use alloc::vec::Vec;
use core::ops::Range;

use crate::input::AnyText;

#[derive(Clone)]
pub(crate) enum Owned {
    Utf8(String),
    Bytes(Vec<u8>),
}

impl Owned {
    pub(super) fn new(bytes: Vec<u8>, is_utf8: bool) -> Option<Self> {
        if is_utf8 { String::from_utf8(bytes).ok().map(Self::Utf8) } else { Some(Self::Bytes(bytes)) }
    }

    pub(crate) fn borrowed(&self) -> AnyText<'_> {
        match self {
            Self::Utf8(text) => AnyText::Utf8(text),
            Self::Bytes(bytes) => AnyText::Bytes(bytes),
        }
    }

    /// Writes `text` so that it ends at `end`. What lies before it may be spoilt.
    fn overwrite(&mut self, end: usize, text: &[u8]) -> Option<()> {
        let start: usize = end - text.len();
        match self {
            Self::Bytes(bytes) => bytes[start..end].copy_from_slice(text),
            Self::Utf8(all) => {
                let text: &str = str::from_utf8(text).ok()?;
                let split: usize = (0..=start).rfind(|at| all.is_char_boundary(*at))?;
                if split < start {
                    let length: usize = all[split..].chars().next()?.len_utf8();
                    all.replace_range(split..split + length, &"    "[..length]);
                }
                all.is_char_boundary(end).then(|| all.replace_range(start..end, text))?;
            }
        }
        Some(())
    }

    fn part(&self, range: Range<usize>) -> Option<AnyText<'_>> {
        match self {
            Self::Utf8(text) => {
                let end: usize = (range.start..=range.end).rfind(|at| text.is_char_boundary(*at))?;
                text.get(range.start..end).map(AnyText::Utf8)
            }
            Self::Bytes(bytes) => bytes.get(range).map(AnyText::Bytes),
        }
    }
}

/// Joins a short start to the long rest of the input, in time that depends only on the start.
pub(super) struct Workspace<'a> {
    input: &'a [u8],
    is_utf8: bool,
    /// Room, and then the input from some position on, which is intact from `intact` on.
    copy: Option<Owned>,
    length: usize,
    intact: usize,
}

impl<'a> Workspace<'a> {
    pub(super) fn new(input: &'a [u8], is_utf8: bool) -> Self {
        Self { input, is_utf8, copy: None, length: 0, intact: 0 }
    }

    /// `start`, and then that `rest` of the input. `None` if they are not text of the input's kind.
    pub(super) fn join(&mut self, start: &[u8], rest: Range<usize>) -> Option<AnyText<'_>> {
        const SPARE_ROOM: usize = 256;

        let left: usize = self.input.len() - rest.start;
        if self.copy.is_none() || self.length < start.len() + left {
            // Growing by halves keeps the copying linear.
            self.length = (start.len() + left + SPARE_ROOM).max(self.length + self.length / 2);
            let mut bytes: Vec<u8> = Vec::with_capacity(self.length);
            bytes.resize(self.length - left, b' ');
            bytes.extend_from_slice(&self.input[rest.start..]);
            (self.copy, self.intact) = (Owned::new(bytes, self.is_utf8), rest.start);
        }
        let (copy, seam): (&mut Owned, usize) = (self.copy.as_mut()?, self.length - left);
        if let Some(spoilt @ [_, ..]) = self.input.get(rest.start..self.intact) {
            copy.overwrite(seam + spoilt.len(), spoilt)?;
        }
        self.intact = rest.start;
        copy.overwrite(seam, start)?;
        copy.part(seam - start.len()..seam + rest.len())
    }
}

#[cfg(test)]
mod tests {
    use alloc::string::String;

    use super::{AnyText, Workspace};

    #[test]
    fn any_start_is_joined_to_any_rest() {
        let mut random = fastrand::Rng::with_seed(5);
        let text = |random: &mut fastrand::Rng, most: usize| -> String {
            (0..random.usize(..most)).map(|_| ['a', 'é', '漢', '𝐁'][random.usize(..4)]).collect()
        };
        for _ in 0..100 {
            let input: String = text(&mut random, 300);
            let mut workspace: Workspace<'_> = Workspace::new(input.as_bytes(), true);
            for _ in 0..50 {
                let start: String = text(&mut random, 400);
                let rest: usize = (0..=random.usize(..=input.len())).rfind(|at| input.is_char_boundary(*at)).unwrap();
                let Some(AnyText::Utf8(joined)) = workspace.join(start.as_bytes(), rest..input.len()) else { panic!() };
                assert_eq!(joined, start + &input[rest..]);
            }
        }
    }
}
