//! Lines and columns.

/// So few bytes are read sooner than a search can be set up.
const SHORT: usize = 16;

/// A line and a column, both from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Place {
    pub line: usize,
    pub column: usize,
}

impl Place {
    pub(crate) const START: Self = Self { line: 1, column: 1 };

    /// The place reached by reading `bytes` from this one.
    ///
    /// A character is counted at its first byte, so input may be fed in pieces cut anywhere.
    #[must_use]
    pub(crate) fn after(mut self, mut bytes: &[u8]) -> Self {
        if bytes.len() <= SHORT {
            return bytes.iter().fold(self, |place, byte| match byte {
                b'\n' => Self { line: place.line.saturating_add(1), column: 1 },
                0x80..0xC0 => place,
                _ => Self { column: place.column.saturating_add(1), ..place },
            });
        }
        if let Some(last_break) = memchr::memrchr(b'\n', bytes) {
            let breaks = memchr::memchr_iter(b'\n', &bytes[..=last_break]).count();
            self.line = self.line.saturating_add(breaks);
            self.column = 1;
            bytes = &bytes[last_break + 1..];
        }
        self.column = self.column.saturating_add(count_characters(bytes));
        self
    }
}

fn count_characters(bytes: &[u8]) -> usize {
    // Sums that fit a byte let the compiler count a whole vector of bytes in each step.
    let count_block = |block: &[u8]| -> u8 {
        let starts = block.iter().map(|byte| u8::from(byte & 0xC0 != 0x80));
        starts.sum()
    };
    bytes.chunks(128).map(count_block).map(usize::from).sum()
}

#[cfg(test)]
mod tests {
    use super::Place;

    #[test]
    fn lines_end_at_line_feeds_and_columns_count_characters() {
        let long = "é".repeat(500) + &"a".repeat(500);
        for (text, line, column) in
            [("", 1, 1), ("k\r\nk\r\n", 3, 1), ("a\rb", 1, 4), ("\n\n\u{1D401}\t", 3, 3), (&long, 1, 1001)]
        {
            assert_eq!(Place::START.after(text.as_bytes()), Place { line, column });
        }
    }

    #[test]
    fn cuts_make_no_difference() {
        let bytes = "a\r\né\n\n漢\u{1D401}z".as_bytes();
        for size in 1..=bytes.len() {
            let place = bytes.chunks(size).fold(Place::START, Place::after);
            assert_eq!(place, Place { line: 4, column: 4 }, "pieces of {size}");
        }
    }
}
