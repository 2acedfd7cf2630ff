//! Lines and columns.

/// So few bytes are read sooner than a search can be set up.
const SHORT: usize = 16;

/// A line and a column, both from 1. A line ends at LF, CR LF or a lone CR.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Place {
    pub line: usize,
    pub column: usize,
    /// The column of the CR that has just been read, or 0.
    carriage_return: usize,
}

impl Place {
    pub(crate) const START: Self = Self::start_of(1);

    const fn start_of(line: usize) -> Self {
        Self { line, column: 1, carriage_return: 0 }
    }

    /// The place reached by reading `bytes` from this one.
    ///
    /// A character is counted at its first byte, so input may be fed in pieces cut anywhere.
    #[must_use]
    pub(crate) fn after(self, bytes: &[u8]) -> Self {
        if bytes.len() <= SHORT {
            return bytes.iter().copied().fold(self, Self::after_byte);
        }
        // Whether a CR ends a line by itself depends on the next byte, so the last byte is left to `after_byte`.
        let (mut rest, last) = bytes.split_at(bytes.len() - 1);
        let Self { mut line, mut column, .. } = self;
        if let Some(end) = memchr::memrchr2(b'\n', b'\r', rest) {
            let lone_returns = memchr::memchr_iter(b'\r', rest).filter(|at| bytes[at + 1] != b'\n').count();
            let is_counted = self.carriage_return != 0 && bytes[0] == b'\n';
            let breaks = memchr::memchr_iter(b'\n', rest).count() + lone_returns - usize::from(is_counted);
            (line, column, rest) = (line.saturating_add(breaks), 1, &rest[end + 1..]);
        }
        Self { column: column.saturating_add(count_characters(rest)), ..Self::start_of(line) }.after_byte(last[0])
    }

    fn after_byte(self, byte: u8) -> Self {
        let (here, next) = (Self::start_of(self.line), Self::start_of(self.line.saturating_add(1)));
        match byte {
            b'\n' if self.carriage_return != 0 => here,
            b'\n' => next,
            b'\r' => Self { carriage_return: self.column, ..next },
            0x80..0xC0 => Self { column: self.column, ..here },
            _ => Self { column: self.column.saturating_add(1), ..here },
        }
    }

    /// The place to show for the byte `next`. The LF of a CR LF is still on the line that it ends.
    #[must_use]
    pub(crate) fn of(self, next: Option<&u8>) -> Self {
        match (self.carriage_return, next) {
            (column @ 1.., Some(b'\n')) => Self { column: column.saturating_add(1), ..Self::start_of(self.line - 1) },
            _ => Self { carriage_return: 0, ..self },
        }
    }

    /// Finds the place of each offset in `text`, going on from a `known` one before them all. Reads the text once.
    pub(super) fn find_all(text: &[u8], mut known: (usize, Self), wanted: &mut [(usize, &mut Option<Self>)]) {
        wanted.sort_by_key(|(at, _)| *at);
        for (at, place) in wanted {
            // Only a pointer leads before the known place.
            let (from, earlier) = if *at < known.0 { (0, Self::START) } else { known };
            known = (*at, earlier.after(&text[from..*at]));
            **place = Some(known.1.of(text.get(*at)));
        }
    }
}

/// Whether `text` has no line break, one, or more than one.
pub(crate) fn line_breaks(text: &[u8]) -> usize {
    memchr::memchr_iter(if text.contains(&b'\n') { b'\n' } else { b'\r' }, text).take(2).count()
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
    use alloc::string::String;

    use super::Place;

    #[test]
    fn lines_end_in_three_ways_and_columns_count_characters() {
        let long = "é".repeat(500) + &"a".repeat(500);
        for (text, line, column) in
            [("", 1, 1), ("k\r\nk\r\n", 3, 1), ("a\rb", 2, 2), ("\n\r\u{1D401}\t", 3, 3), (&long, 1, 1001)]
        {
            let place = Place::START.after(text.as_bytes());
            assert_eq!((place.line, place.column), (line, column));
        }
        let inside = Place::START.after(b"ab\r").of(Some(&b'\n'));
        assert_eq!((inside.line, inside.column), (1, 4));
    }

    #[test]
    fn cuts_make_no_difference() {
        let mut random = fastrand::Rng::with_seed(3);
        for _ in 0..2000 {
            let pieces = ["a", "\r", "\n", "\r\n", "漢", "twenty plain letters"];
            let text: String = (0..random.usize(..30)).map(|_| pieces[random.usize(..6)]).collect();
            let read = |size: usize| text.as_bytes().chunks(size).fold(Place::START, Place::after);
            assert_eq!(read(random.usize(2..80)), read(1), "{text:?}");
        }
    }
}
