use peg_core::{Parser, grammar};

grammar! {
    type Env = Vec<char>;
    word -> () = ([a-z]:c { env.push(c) })+;
}

pub fn main() {
    let seen: Vec<char> = word().parse_with_env("ab", Vec::new()).unwrap().env;
    assert_eq!(seen, ['a', 'b']);
}
