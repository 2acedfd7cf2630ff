//! From the bytes of a file to its root table.

use peg_core::{Error, Parser};

use super::document::{self, MAX_DEPTH, Table};
use super::syntax;

/// Reads a whole file. The places of errors are in [`without_mark`] of `bytes`.
pub fn read(bytes: &[u8]) -> Result<Table<'_>, Error> {
    let text: &str = utf8(without_mark(bytes))?;
    let (root, sections) = syntax::file().max_depth(2 * MAX_DEPTH).parse(text)?;
    document::build(root, sections).map_err(|fault| Error::invalid(text, fault.span, fault.message))
}

/// Leaves out a UTF-8 byte order mark.
pub fn without_mark(bytes: &[u8]) -> &[u8] {
    bytes.strip_prefix(b"\xEF\xBB\xBF").unwrap_or(bytes)
}

/// TOML allows no other encoding, so this names one and does not decode it.
fn utf8(bytes: &[u8]) -> Result<&str, Error> {
    let refuse = |span, fault: &str| Error::invalid(bytes, span, format!("{fault}, but TOML must be UTF-8"));
    // Without a mark, the zeros beside the first ASCII characters tell the encoding.
    match bytes {
        [0xFF, 0xFE, 0, 0, ..] | [0, 0, 0xFE, 0xFF, ..] | [1..=0x7F, 0, 0, 0, ..] | [0, 0, 0, 1..=0x7F, ..] => {
            Err(refuse(0..4, "this file is UTF-32"))
        }
        [0xFF, 0xFE, ..] | [0xFE, 0xFF, ..] | [1..=0x7F, 0, 1..=0x7F, 0, ..] | [0, 1..=0x7F, 0, 1..=0x7F, ..] => {
            Err(refuse(0..2, "this file is UTF-16"))
        }
        _ => str::from_utf8(bytes).map_err(|error| {
            let at: usize = error.valid_up_to();
            refuse(at..at + 1, &format!("byte 0x{:02X} suggests a legacy encoding such as Windows-1252", bytes[at]))
        }),
    }
}
