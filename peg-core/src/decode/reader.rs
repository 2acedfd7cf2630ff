//! Decoding a stream.

use alloc::string::{String, ToString};
use alloc::vec::Vec;
use std::collections::VecDeque;
use std::io::{self, Read};

use super::encoding::{ByteOrder, Encoding, Fault};

/// The most bytes read ahead of the caller.
const BLOCK: usize = 8 * 1024;
/// The bytes in a surrogate pair, which is the longest character of UTF-16.
const LONGEST_CHARACTER: usize = 4;

/// Does for a reader what [`decode`](crate::decode) does for a slice, in bounded memory.
///
/// It drops a UTF-8 byte order mark, and turns UTF-16 that has one into UTF-8. Other bytes pass
/// through unchecked. UTF-32 and faulty UTF-16 are [`InvalidData`](io::ErrorKind::InvalidData)
/// errors, given after all the text before the fault.
///
/// ```
/// use peg_core::Decoder;
///
/// let file: &[u8] = b"\xFE\xFF\0o\0k";
/// assert_eq!(std::io::read_to_string(Decoder::new(file))?, "ok");
/// # Ok::<(), std::io::Error>(())
/// ```
#[derive(Debug)]
pub struct Decoder<R> {
    reader: R,
    /// Unknown until enough has been read to tell.
    encoding: Option<Encoding>,
    /// Read, but not yet decoded.
    raw: Vec<u8>,
    /// Decoded, but not yet delivered.
    ready: VecDeque<u8>,
    /// A terminal reports its end only once, so it must be remembered.
    ended: bool,
}

impl<R: Read> Decoder<R> {
    /// Wraps `reader`, and reads nothing yet.
    pub fn new(reader: R) -> Self {
        Self { reader, encoding: None, raw: Vec::new(), ready: VecDeque::new(), ended: false }
    }

    /// Reads once. After an error, nothing has changed and the call can be made again.
    fn fill(&mut self) -> io::Result<()> {
        let mut block = [0; BLOCK];
        let count = self.reader.read(&mut block)?;
        self.raw.extend_from_slice(&block[..count]);
        self.ended = count == 0;
        Ok(())
    }

    fn detect(&mut self) -> io::Result<()> {
        while !self.ended && Encoding::is_undecided(&self.raw) {
            self.fill()?;
        }
        let (encoding, mark) = Encoding::detect(&self.raw);
        self.raw.drain(..mark);
        if let Encoding::Utf8 = encoding {
            self.ready = core::mem::take(&mut self.raw).into();
        }
        self.encoding = Some(encoding);
        Ok(())
    }

    /// Makes some text ready, unless the input has ended.
    fn decode_utf16(&mut self, order: ByteOrder) -> io::Result<()> {
        loop {
            let mut text = String::new();
            let (used, fault) = order.decode(&self.raw, &mut text);
            self.raw.drain(..used);
            self.ready = text.into_bytes().into();
            if used > 0 {
                return Ok(());
            }
            // Until then, what looks like a fault may be a character that a read cut in two.
            if self.ended || self.raw.len() >= LONGEST_CHARACTER {
                return fault.map_or(Ok(()), |fault| Err(invalid_data(fault)));
            }
            self.fill()?;
        }
    }
}

impl<R: Read> Read for Decoder<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.ready.is_empty() && !buffer.is_empty() {
            match self.encoding {
                None => self.detect()?,
                Some(Encoding::Utf8) if self.ended => break,
                Some(Encoding::Utf8) => return self.reader.read(buffer),
                Some(Encoding::Utf16(order)) => {
                    self.decode_utf16(order)?;
                    break;
                }
                Some(Encoding::Utf32) => return Err(invalid_data(Fault::Utf32)),
            }
        }
        self.ready.read(buffer)
    }
}

fn invalid_data(fault: Fault) -> io::Error {
    io::Error::new(io::ErrorKind::InvalidData, fault.to_string())
}
