//! Errors in binary data.

use core::fmt::{self, Display, Formatter};
use core::ops::Range;

/// The bytes in a row, and how many rows are shown before that of the error.
const WIDTH: usize = 16;
const ROWS_BEFORE: usize = 2;

/// Whether text would not have that byte.
pub(crate) fn is_control(byte: u8) -> bool {
    matches!(byte, 0..=0x08 | 0x0E..=0x1A | 0x1C..=0x1F | 0x7F)
}

/// Whether the bytes that a match has `read` before its error are no text. One stray byte far into a text does not make it so.
pub(crate) fn looks_binary(read: &[u8]) -> bool {
    let count = |bytes: &[u8]| bytes.iter().filter(|byte| is_control(**byte)).count();
    count(&read[..read.len().min(WIDTH)]) > 0 || count(&read[read.len().saturating_sub(4 * WIDTH)..]) > 1
}

/// Displays as `byte 22 (0x16)`.
pub(crate) struct Offset(pub(crate) usize);

impl Display for Offset {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "byte {0} ({0:#x})", self.0)
    }
}

/// Writes the rows around a `span`, with carets under it. `source` starts at the offset `origin`, which is not after the span.
pub(super) fn write_rows(f: &mut Formatter<'_>, source: &[u8], origin: usize, span: &Range<usize>) -> fmt::Result {
    if span.start - origin > source.len() {
        return Ok(());
    }
    let own = span.start / WIDTH;
    for row in own.saturating_sub(ROWS_BEFORE)..=own + 1 {
        let byte = |column: usize| source.get((row.checked_mul(WIDTH)? + column).checked_sub(origin)?).copied();
        if row != own && (0..WIDTH).all(|column| byte(column).is_none()) {
            continue;
        }
        let (label, end) = (alloc::format!("{:08x}", row * WIDTH), (0..WIDTH).rfind(|at| byte(*at).is_some()));
        write!(f, "\n{label} |")?;
        if let Some(last) = end {
            (0..WIDTH).try_for_each(|column| match byte(column) {
                Some(byte) => write!(f, " {byte:02x}"),
                None => f.write_str("   "),
            })?;
            f.write_str(" | ")?;
            let shown = |byte: u8| if byte.is_ascii_graphic() { char::from(byte) } else { '.' };
            (0..=last).try_for_each(|column| write!(f, "{}", byte(column).map_or(' ', shown)))?;
        }
        if row == own {
            let (before, marked) = (span.start % WIDTH, span.len().clamp(1, WIDTH - span.start % WIDTH));
            write!(f, "\n{0:1$} | {0:2$}{0:^<3$}", "", label.len(), 3 * before, 3 * marked - 1)?;
        }
    }
    Ok(())
}
