//! Words for what stands at a place in the input.

use alloc::format;

use crate::visible::{Words, hidden_name, quote_char};

/// What is found at the start of `rest`, and its length in bytes.
pub(crate) fn describe_next(rest: &[u8]) -> (Words, usize) {
    let Some(byte) = rest.first() else {
        return ("end of input".into(), 0);
    };
    match first_character(rest) {
        Some(character) => (describe(character), character.len_utf8()),
        None => (format!("byte 0x{byte:02X}").into(), 1),
    }
}

/// The character that `bytes` starts with, if it starts with valid UTF-8.
pub(super) fn first_character(bytes: &[u8]) -> Option<char> {
    if let Some(byte @ ..0x80) = bytes.first() {
        return Some(char::from(*byte));
    }
    // Without the bound, all of the text would be validated.
    let chunk = bytes[..bytes.len().min(4)].utf8_chunks().next()?;
    chunk.valid().chars().next()
}

fn describe(character: char) -> Words {
    let name = match hidden_name(character) {
        Some(name) if matches!(character, '\n' | '\t' | '\r') => return name.into(),
        Some(name) => name,
        None if matches!(character, '\u{A0}' | '\u{2007}' | '\u{202F}') => "no-break space",
        None if character != ' ' && character.is_whitespace() => "Unicode space",
        None => return quote_char(character),
    };
    format!("{name} (U+{:04X})", u32::from(character)).into()
}

#[cfg(test)]
mod tests {
    use super::describe_next;

    #[test]
    fn names_what_cannot_be_seen() {
        for (rest, description, length) in [
            ("", "end of input", 0),
            ("xy", "'x'", 1),
            (" ", "' '", 1),
            ("'", r"'\''", 1),
            ("\u{1D401}y", "'\u{1D401}'", 4),
            ("\u{301}", r"'\u{301}'", 2),
            ("\n", "line break", 1),
            ("\r\n", "carriage return", 1),
            ("\t", "tab", 1),
            ("\u{7}", "control character (U+0007)", 1),
            ("\u{9B}", "control character (U+009B)", 2),
            ("\u{A0}", "no-break space (U+00A0)", 2),
            ("\u{3000}", "Unicode space (U+3000)", 3),
            ("\u{200B}", "zero-width space (U+200B)", 3),
            ("\u{202E}", "bidirectional control (U+202E)", 3),
            ("\u{FEFF}ok", "byte order mark (U+FEFF)", 3),
        ] {
            assert_eq!(describe_next(rest.as_bytes()), (description.into(), length));
        }
    }

    #[test]
    fn names_bytes_that_are_not_utf8() {
        assert_eq!(describe_next(b"\xFFa"), ("byte 0xFF".into(), 1));
        assert_eq!(describe_next(b"\xE2\x82"), ("byte 0xE2".into(), 1));
        assert_eq!(describe_next(b"a\xFF"), ("'a'".into(), 1));
    }
}
