//! Turns the bytes of a file into text.

mod encoding;
#[cfg(feature = "std")]
mod reader;

use alloc::borrow::Cow;
use alloc::string::{String, ToString};
use alloc::vec::Vec;

use crate::error::{Advice, Details, Error, ErrorKind, Place};
use encoding::{Encoding, Fault};
#[cfg(feature = "std")]
pub use reader::Decoder;

/// Turns the bytes of a file into text.
///
/// UTF-8 is borrowed, without its byte order mark if it has one. UTF-16 in either byte order is
/// decoded if it starts with a byte order mark.
///
/// ```
/// use peg_core::decode;
///
/// assert_eq!(decode(b"\xEF\xBB\xBFok")?, "ok");
/// assert_eq!(decode(b"\xFF\xFEo\0k\0")?, "ok");
/// assert_eq!(decode(b"one\ncaf\xE9").unwrap_err().line(), 2);
/// # Ok::<(), peg_core::Error>(())
/// ```
///
/// # Errors
///
/// Anything else is an [`ErrorKind::Encoding`] error that says what is wrong. Its span is in
/// `bytes`, and its line and column are in the text decoded so far.
pub fn decode(bytes: &[u8]) -> Result<Cow<'_, str>, Error> {
    let (encoding, mark) = Encoding::detect(bytes);
    let body = &bytes[mark..];
    match encoding {
        Encoding::Utf8 => core::str::from_utf8(body).map(Cow::Borrowed).map_err(|invalid| {
            let (valid, rest) = body.split_at(invalid.valid_up_to());
            encoding_error(Fault::NotUtf8(rest[0]), mark + valid.len(), valid)
        }),
        Encoding::Utf16(order) => {
            let mut text = String::with_capacity(body.len() / 2);
            match order.decode(body, &mut text) {
                (_, None) => Ok(Cow::Owned(text)),
                (used, Some(fault)) => Err(encoding_error(fault, mark + used, text.as_bytes())),
            }
        }
        Encoding::Utf32 => Err(encoding_error(Fault::Utf32, 0, &[])),
    }
}

fn encoding_error(fault: Fault, offset: usize, text_before: &[u8]) -> Error {
    Error::new(Details {
        kind: ErrorKind::Encoding,
        span: offset..offset + fault.length(),
        place: Some(Place::START.after(text_before).of(None)),
        expected: Vec::new(),
        found: None,
        message: Some(fault.to_string()),
        advice: Advice::NONE,
    })
}
