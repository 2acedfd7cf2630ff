//! One record of RFC 4180, which may also end in a bare line feed.

use std::borrow::Cow;

use peg_core::grammar;

/// Why a NUL is refused.
pub const NUL: &str = "found a NUL: the file may be UTF-16 without a byte order mark, so convert it to UTF-8";

grammar! {
    /// The fields of one record. They borrow from the reader's buffer unless they hold a quote.
    pub record -> Vec<Cow<'input, str>> = (field ++ ','):fields (line_break / eof / nul) $fields;

    pub field -> Cow<'input, str> = '"' <([^ '"' '\0']+ / "\"\"")*>:text ('"' / nul) { unescape(text) }
                                  / &'"' ~ fail("this quote is never closed")
                                  / <plain*>:text { Cow::Borrowed(text) };

    #[expected("text without quotes")]
    plain -> () = [^ '"' ',' '\r' '\n' '\0'];

    #[expected("a line break")]
    pub line_break -> () = "\r\n" / '\n';

    #[quiet]
    pub nul -> () = &'\0' ~ {? Err(NUL) };
}

fn unescape(text: &str) -> Cow<'_, str> {
    if text.contains('"') { Cow::Owned(text.replace("\"\"", "\"")) } else { Cow::Borrowed(text) }
}
