//! Words of any script by rust-peg, which here has to decode its input.

peg::parser! {
    grammar words() for str {
        pub rule text() -> Vec<&'input str> = _ words:(w:word() _ { w })* { words }
        rule word() -> &'input str = $([c if c.is_alphabetic()]+)
        rule _ = [' ' | '\n' | ',' | '.']*
    }
}

/// Lists the words of `source`.
#[must_use]
pub fn split(source: &str) -> Option<Vec<&str>> {
    words::text(source).ok()
}
