use peg_core::{Map, Parser, grammar};

grammar! {
    type Env = Map<&'input str, ()>;
    program -> () = ("type " declared ';' / known ';')*;
    declared -> () = <[a-z]+>:name { env.insert(name, ()); };
    known -> () = <[a-z]+>:name &{ env.contains_key(name) };
}

pub fn main() {
    assert!(program().matches("type a;a;"));
}
