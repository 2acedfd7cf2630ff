use peg_core::{Parser, grammar};

grammar! {
    statement -> () = recover(set / call, [^ ';']* ';');
    set -> () = [a-z] '=' [0-9] ';';
    call -> () = [a-z] "();";
}

pub fn main() {
    assert!(statement().parse("f();").is_ok());
}
