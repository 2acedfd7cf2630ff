//! One record of RFC 4180, which may also end in a bare line feed.

use std::borrow::Cow;

use peg_core::grammar;

grammar! {
    /// The fields of one record. They borrow from the reader's buffer unless they hold a quote.
    pub record -> Vec<Cow<'input, str>> = (field ++ ','):fields (line_break / eof) $fields;

    pub field -> Cow<'input, str> = '"' <([^ '"']+ / "\"\"")*>:text '"' { unescape(text) }
                                  / &'"' ~ fail("this quote is never closed")
                                  / <plain*>:text { Cow::Borrowed(text) };

    #[expected("text without quotes")]
    plain -> () = [^ '"' ',' '\r' '\n'];

    #[expected("a line break")]
    pub line_break -> () = "\r\n" / '\n';
}

fn unescape(text: &str) -> Cow<'_, str> {
    if text.contains('"') { Cow::Owned(text.replace("\"\"", "\"")) } else { Cow::Borrowed(text) }
}
