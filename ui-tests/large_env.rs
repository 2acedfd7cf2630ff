//! A large `env` whose changes may be undone
//!
//! A test reads `env`, and a missing `;` would undo the declaration before it.

#![deny(warnings)]

use peg_core::{Parser, grammar};

grammar! {
    type Env = Vec<&'input str>;
    program -> () = ("type " declared ';' / known ';')*;
    declared -> () = <[a-z]+>:name { env.push(name); };
    known -> () = <[a-z]+>:name &{ env.contains(&name) };
}

fn main() {
    assert!(program().matches("type a;a;"));
}
