//! Writing characters so that they can be seen, and so that no terminal obeys them.

use alloc::borrow::Cow;
use alloc::format;
use core::fmt::{self, Display, Formatter, Write};

/// What to call a character that leaves no mark, or that moves the text around it.
pub(crate) fn hidden_name(character: char) -> Option<&'static str> {
    Some(match character {
        '\n' => "line break",
        '\t' => "tab",
        '\r' => "carriage return",
        '\0' => "null character",
        '\u{1B}' => "escape character",
        '\u{AD}' => "soft hyphen",
        '\u{200B}' => "zero-width space",
        '\u{200C}' => "zero-width non-joiner",
        '\u{200D}' => "zero-width joiner",
        '\u{2028}' => "line separator",
        '\u{2029}' => "paragraph separator",
        '\u{2060}' => "word joiner",
        '\u{FEFF}' => "byte order mark",
        '\u{61C}' | '\u{200E}' | '\u{200F}' | '\u{202A}'..='\u{202E}' | '\u{2066}'..='\u{2069}' => {
            "bidirectional control"
        }
        '\u{34F}'
        | '\u{115F}'
        | '\u{1160}'
        | '\u{180E}'
        | '\u{2061}'..='\u{2065}'
        | '\u{206A}'..='\u{206F}'
        | '\u{3164}'
        | '\u{FFA0}'
        | '\u{FFF9}'..='\u{FFFB}'
        | '\u{E0000}'..='\u{E007F}' => "invisible character",
        _ if character.is_control() => "control character",
        _ => return None,
    })
}

/// Displays what it wraps, with each hidden character written as a Rust escape.
pub(crate) struct Visible<T>(pub T);

impl<T: Display> Display for Visible<T> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(Escaping(f), "{}", self.0)
    }
}

struct Escaping<W>(W);

impl<W: Write> Write for Escaping<W> {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        text.chars().try_for_each(|character| match hidden_name(character) {
            Some(_) => write!(self.0, "{}", character.escape_default()),
            None => self.0.write_char(character),
        })
    }
}

/// Words for an error. Most are constants, which makes an error cheap.
pub(crate) type Words = Cow<'static, str>;

/// Each ASCII character between quotes.
const QUOTED: &str = {
    const BYTES: [[u8; 3]; 128] = {
        let mut all = [[b'\''; 3]; 128];
        let mut byte: u8 = 0;
        while byte < 128 {
            all[byte as usize][1] = byte;
            byte += 1;
        }
        all
    };
    let Ok(text) = core::str::from_utf8(BYTES.as_flattened()) else { unreachable!() };
    text
};

/// A character as Rust would quote it.
pub(crate) fn quote_char(character: char) -> Words {
    let is_plain = matches!(character, ' '..='~') && !matches!(character, '\'' | '\\');
    if is_plain { QUOTED[3 * character as usize..][..3].into() } else { format!("{character:?}").into() }
}

/// A byte as a character if it is ASCII, and as Rust would quote it otherwise.
pub(crate) fn quote_byte(byte: u8) -> Words {
    if byte.is_ascii() { quote_char(char::from(byte)) } else { format!("b'\\x{byte:02x}'").into() }
}

/// A string, or bytes that are none, as Rust would quote them.
pub(crate) fn quote_text(bytes: &[u8], suffix: &str) -> Words {
    match core::str::from_utf8(bytes) {
        Ok(text) if !bytes.iter().any(|byte| matches!(byte, ..b'\t' | 0x7F)) => format!("{text:?}{suffix}").into(),
        _ => format!("b\"{}\"{suffix}", bytes.escape_ascii()).into(),
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn characters_are_quoted_as_rust_quotes_them() {
        for character in '\0'..='\u{100}' {
            assert_eq!(super::quote_char(character), alloc::format!("{character:?}"));
        }
    }
}
