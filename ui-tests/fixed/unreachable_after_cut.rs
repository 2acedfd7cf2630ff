use peg_core::{Parser, grammar};

grammar! {
    item -> () = call / "f[]";
    call -> () = "f(" ~ ')';
}

pub fn main() {
    assert!(item().matches("f[]"));
}
