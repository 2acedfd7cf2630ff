use peg_core::{Parser, grammar};

#[derive(Debug)]
struct Reserved<'a>(&'a str);

impl std::fmt::Display for Reserved<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "`{}` is reserved", self.0)
    }
}

impl std::error::Error for Reserved<'_> {}

fn allowed(word: &str) -> Result<&str, Reserved<'_>> {
    if word == "if" { Err(Reserved(word)) } else { Ok(word) }
}

grammar! {
    name -> &str = <[a-z]+>:word {? allowed(word).map_err(|error| error.to_string()) };
}

pub fn main() {
    assert!(name().parse("if").unwrap_err().to_string().ends_with("`if` is reserved"));
}
