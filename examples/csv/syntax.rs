//! One record of RFC 4180, which may also end in a bare line feed.

use std::borrow::Cow;

use peg_core::grammar;

grammar! {
    /// The fields of one record. They borrow from the reader's buffer unless they hold a quote.
    pub record -> Vec<Cow<'input, str>> = (field ++ ','):fields (line_break / eof) $fields;

    field -> Cow<'input, str> = '"' <([^ '"']+ / "\"\"")*>:text '"' { unescape(text) }
                              / &'"' ~ fail("this quote is never closed")
                              / <[^ '"' ',' '\r' '\n']*>:text { Cow::Borrowed(text) };

    #[expected("a line break")]
    line_break -> () = "\r\n" / '\n';
}

fn unescape(text: &str) -> Cow<'_, str> {
    if text.contains('"') { Cow::Owned(text.replace("\"\"", "\"")) } else { Cow::Borrowed(text) }
}
