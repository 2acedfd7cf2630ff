use peg_core::{Parser, grammar};

mod digits {
    peg_core::grammar! {
        pub digit -> () = [0-9];
    }
}

grammar! {
    use digits::digit;
    number -> () = digit+;
}

pub fn main() {
    assert!(number().matches("12"));
}
