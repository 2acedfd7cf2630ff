//! The tests that the combinator libraries leave to plain Rust.

use common::Token;

#[inline]
pub fn word(text: &str) -> Token<'_> {
    match text {
        "break" | "case" | "char" | "const" | "continue" | "default" | "do" | "double" | "else" | "enum" | "extern"
        | "float" | "for" | "goto" | "if" | "int" | "long" | "return" | "short" | "signed" | "sizeof" | "static"
        | "struct" | "switch" | "typedef" | "union" | "unsigned" | "void" | "volatile" | "while" => {
            Token::Keyword(text)
        }
        _ => Token::Identifier(text),
    }
}

#[inline]
pub fn is_word_part(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_'
}

#[inline]
pub fn is_blank(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t'..=b'\r')
}

#[inline]
pub fn is_punctuation(byte: u8) -> bool {
    matches!(byte, b'!' | b'#' | b'%' | b'&' | b'('..=b'/' | b':'..=b'?' | b'['..=b'^' | b'{'..=b'~')
}
