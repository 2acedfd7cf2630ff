//! Byte order marks and UTF-16, for whole files and streams alike.

use alloc::string::String;
use core::fmt::{self, Display, Formatter};

#[derive(Clone, Copy, Debug)]
pub(super) enum Encoding {
    Utf8,
    Utf16(ByteOrder),
    /// Recognised only to be refused by name.
    Utf32,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum ByteOrder {
    Little,
    Big,
}

/// UTF-32 comes first, as its little-endian mark starts with that of UTF-16.
const MARKS: [(&[u8], Encoding); 5] = [
    (b"\xFF\xFE\0\0", Encoding::Utf32),
    (b"\0\0\xFE\xFF", Encoding::Utf32),
    (b"\xFF\xFE", Encoding::Utf16(ByteOrder::Little)),
    (b"\xFE\xFF", Encoding::Utf16(ByteOrder::Big)),
    (b"\xEF\xBB\xBF", Encoding::Utf8),
];

impl Encoding {
    /// The encoding of input that starts with `start`, and the length of its byte order mark.
    pub(super) fn detect(start: &[u8]) -> (Self, usize) {
        MARKS
            .iter()
            .find(|(mark, _)| start.starts_with(mark))
            .map_or((Self::Utf8, 0), |(mark, encoding)| (*encoding, mark.len()))
    }

    /// Whether more bytes after `start` could change what [`detect`](Self::detect) says.
    #[cfg(feature = "std")]
    pub(super) fn is_undecided(start: &[u8]) -> bool {
        MARKS.iter().any(|(mark, _)| mark.len() > start.len() && mark.starts_with(start))
    }
}

impl ByteOrder {
    /// Appends UTF-16 to `text` as far as it is valid. Gives the number of bytes used, and what is
    /// wrong with the rest if there is any.
    pub(super) fn decode(self, bytes: &[u8], text: &mut String) -> (usize, Option<Fault>) {
        let (units, odd_byte) = bytes.as_chunks::<2>();
        let units = units.iter().map(|&unit| match self {
            Self::Little => u16::from_le_bytes(unit),
            Self::Big => u16::from_be_bytes(unit),
        });
        let mut used = 0;
        for decoded in char::decode_utf16(units) {
            match decoded {
                Ok(character) => {
                    text.push(character);
                    used += 2 * character.len_utf16();
                }
                Err(lone) => return (used, Some(Fault::Unpaired(lone.unpaired_surrogate()))),
            }
        }
        (used, (!odd_byte.is_empty()).then_some(Fault::OddLength))
    }
}

/// Why some bytes aren't text.
#[derive(Clone, Copy, Debug)]
pub(super) enum Fault {
    NotUtf8(u8),
    Unpaired(u16),
    OddLength,
    Utf32,
}

impl Fault {
    /// The number of bytes at fault.
    pub(super) fn length(self) -> usize {
        match self {
            Self::NotUtf8(_) | Self::OddLength => 1,
            Self::Unpaired(_) => 2,
            Self::Utf32 => 4,
        }
    }
}

impl Display for Fault {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        const ADVICE: &str = "convert the text to UTF-8";
        match self {
            Self::NotUtf8(byte) => write!(f, "byte 0x{byte:02X} is not valid UTF-8; {ADVICE}"),
            Self::Unpaired(unit) => {
                write!(f, "the UTF-16 text has an unpaired surrogate, 0x{unit:04X}")
            }
            Self::OddLength => f.write_str("the UTF-16 text has an odd number of bytes, so it may be cut short"),
            Self::Utf32 => write!(f, "UTF-32 is not supported; {ADVICE}"),
        }
    }
}
