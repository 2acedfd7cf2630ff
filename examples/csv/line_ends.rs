//! Lines that end in a lone carriage return.

use std::io::{self, Read};

/// Turns a lone CR into LF, except inside quotes, where it is data. A CRLF outside quotes may become LF too.
///
/// A grammar could match a lone CR, but a record that ends in one would have to wait for the next byte.
pub struct LineFeeds<R> {
    reader: R,
    in_quotes: bool,
    /// Whether the last byte was a CR that ended a line.
    after_return: bool,
}

impl<R> LineFeeds<R> {
    pub fn new(reader: R) -> Self {
        Self { reader, in_quotes: false, after_return: false }
    }

    /// Converts in place, and gives the new length.
    fn convert(&mut self, bytes: &mut [u8]) -> usize {
        // Most reads have nothing to convert, and scans with no early exit are far faster than the loop.
        let pairs = bytes.iter().zip(bytes.get(1..).unwrap_or_default());
        #[expect(clippy::needless_bitwise_bool, reason = "with branches it is not vectorised")]
        let has_lone: bool = pairs.fold(false, |found, (byte, next)| found | ((*byte == b'\r') & (*next != b'\n')));
        if !has_lone && !self.after_return && !bytes.ends_with(b"\r") {
            self.in_quotes = bytes.iter().fold(self.in_quotes, |inside, byte| inside ^ (*byte == b'"'));
            return bytes.len();
        }
        let mut length: usize = 0;
        for at in 0..bytes.len() {
            let byte: u8 = bytes[at];
            let is_second_half: bool = self.after_return && byte == b'\n';
            self.in_quotes ^= byte == b'"';
            self.after_return = byte == b'\r' && !self.in_quotes;
            bytes[length] = if self.after_return { b'\n' } else { byte };
            length += usize::from(!is_second_half);
        }
        length
    }
}

impl<R: Read> Read for LineFeeds<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            let count: usize = self.reader.read(buffer)?;
            let length: usize = self.convert(&mut buffer[..count]);
            // If the read brought only the LF of a CRLF, returning 0 would mean the end.
            if length > 0 || count == 0 {
                return Ok(length);
            }
        }
    }
}
