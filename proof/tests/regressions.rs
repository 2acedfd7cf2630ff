//! Faults that random grammars found, each in its smallest form.

use peg_core::{Parser, grammar};

#[test]
fn a_use_gives_its_type_to_every_alternative() {
    grammar! {
        signed -> i64 = ('+' [0-9]+ $# / [0-9]+ $# / fail("no number")):n { i64::abs(n) };
    }
    assert_eq!(signed().parse("+12"), Ok(12));
    assert_eq!(signed().parse("x").unwrap_err().message(), Some("no number"));
}
