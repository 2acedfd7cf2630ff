//! Seeded mistakes of one token each. The tokens come from a lexer that knows nothing of the grammars under test.

use std::ops::Range;

use fastrand::Rng;
use peg_core::{Parser, grammar};

grammar! {
    tokens(comment) -> Vec<Range<usize>> = blanks(comment) (spanned(token):each blanks(comment) { each.1 })*;
    blanks(comment) -> () = ([' ' '\t' '\r' '\n'] / comment)*;

    token -> ()  = string / word / "..." / ".." / "==" / "~=" / "<=" / ">=" / "<<" / ">>" / "//" / "::" / .;
    word -> ()   = [0-9] ([eE] [-+] / [a-zA-Z0-9_] / '.' [0-9])* / [a-zA-Z_] [a-zA-Z0-9_]*;
    string -> () = "\"\"\"" (!"\"\"\"" .)* "\"\"\"" / "'''" (!"'''" .)* "'''"
                 / '"' ('\\' . / [^ '"' '\n'])* '"' / '\'' ('\\' . / [^ '\'' '\n'])* '\'';

    long_bracket -> ()          = '[' <'='*>:level '[' (!closing(level.len()) .)* closing(level.len());
    closing(level: usize) -> () = ']' '='^(level) ']';

    /// Long strings are passed over with the comments.
    lua -> Vec<Range<usize>>  = tokens("--"? long_bracket / "--" [^ '\n']*);
    json -> Vec<Range<usize>> = tokens('\u{FEFF}');
    toml -> Vec<Range<usize>> = tokens('#' [^ '\n']*);
    c -> Vec<Range<usize>>    = tokens("/*" (!"*/" .)* "*/" / ("//" / '#') ("\\\n" / [^ '\n'])*);
}

/// Gives the spans of a text's tokens.
pub type Lexer = fn(&str) -> Vec<Range<usize>>;

pub const LUA: Lexer = |text| lua().parse(text).unwrap_or_default();
pub const JSON: Lexer = |text| json().parse(text).unwrap_or_default();
pub const C: Lexer = |text| c().parse(text).unwrap_or_default();
pub const TOML: Lexer = |text| toml().parse(text).unwrap_or_default();

/// A `range` of a text, and what takes its place.
pub struct Mistake {
    pub range: Range<usize>,
    pub text: String,
}

/// Deletes or replaces one of the tokens `among` those of `text`, or inserts one before it, so that `text` is no longer
/// valid. A new token is any of the same text.
pub fn mistake(
    text: &str,
    (tokens, among): (&[Range<usize>], Range<usize>),
    is_valid: fn(&str) -> bool,
    rng: &mut Rng,
) -> Option<Mistake> {
    let mistakes = std::iter::repeat_with(|| {
        let (old, new): (Range<usize>, &str) =
            (tokens[rng.usize(among.clone())].clone(), &text[tokens[rng.usize(..tokens.len())].clone()]);
        match rng.u8(..3) {
            0 => Mistake { range: old, text: " ".to_owned() },
            1 => Mistake { range: old.start..old.start, text: format!(" {new} ") },
            _ => Mistake { range: old, text: format!(" {new} ") },
        }
    });
    mistakes.take(50).find(|mistake| !is_valid(&with(text, std::slice::from_ref(mistake))))
}

/// `text` with the `mistakes`, which are in order.
pub fn with(text: &str, mistakes: &[Mistake]) -> String {
    let mut damaged: String = text.to_owned();
    for Mistake { range, text } in mistakes.iter().rev() {
        damaged.replace_range(range.clone(), text);
    }
    damaged
}
