//! One line, with a separator that is known only at run time.

use std::borrow::Cow;

use peg_core::grammar;

use crate::syntax;

grammar! {
    use syntax::{field as comma_field, line_break, nul, record};

    /// The fields of one record. An empty line has none, which tells it from `""`.
    pub line(separator: char) -> Vec<Cow<'input, str>>
        = empty_line { Vec::new() }
        // Commas have a grammar of their own, as a class is scanned faster than a test.
        / &{ separator == ',' } ~ record
        / (field(separator) ++ literal(separator)):fields (line_break / eof / nul) $fields;

    #[quiet]
    empty_line -> () = line_break;

    // A field in quotes is the same whatever the separator.
    field(separator: char) -> Cow<'input, str> = &'"' ~ comma_field / <plain(separator)*>:text { Cow::Borrowed(text) };

    #[expected("text without quotes")]
    plain(separator: char) -> () = [c if c != separator && !matches!(c, '"' | '\r' | '\n' | '\0')];
}
