//! The work of splitting C source into tokens, where long choices of literals dominate.

mod generate;
mod ours;

use benches::inputs::{FileType, Language};
use benches::work::{Output, Work};
use benches::{RUST_PEG, contestants};
use peers::c_tokens as peer;

static C: Language = Language {
    generators: &[("C", generate::source)],
    files: Some(FileType {
        extension: "c",
        vet: |text| match peer::winnow::tokens(text) {
            Some(_) => Ok(()),
            None => Err("it has an unclosed quote, or a character that begins no token".to_owned()),
        },
    }),
    valid: &[
        "",
        "break case char const continue default do double else enum extern float for goto if int \
         long return short signed sizeof static struct switch typedef union unsigned void \
         volatile while",
        "do_ dou doubles int8 If _if iff",
        "<<= >>= -> ++ -- << >> <= >= == != && || += -= *= /= &= |= ^=",
        "! # % & ( ) * + , - . / : ; < = > ? [ \\ ] ^ { | } ~ %= ... a+++b <<<= ->= ===",
        "0 0x1Fu 1.5e-3f .5 1..2 0x1p+2 1+2 a.b",
        r#""" "é \" \\ \é /* */" 'a' '\'' '"'"#,
        "a/**/b /***/ /* é\n * / */ c // d */\r\n\u{b}\u{c}e // to the end",
        "/*/ never closed",
    ],
    invalid: &["\"open", "\"two\nlines\"", "'a", "\"\\", "@", "$", "`", "é"],
};

pub fn split() -> Work {
    Work {
        name: "c-tokens",
        title: "Split C source into tokens",
        language: &C,
        contestants: contestants! {
            Output::Tokens;
            ours::split as benches::OURS,
            peer::rust_peg::tokens as RUST_PEG,
            peer::winnow::tokens as "winnow",
            #[cfg(feature = "all-peers")]
            peer::pest::tokens as "pest",
            #[cfg(feature = "all-peers")]
            peer::chumsky::tokens as "chumsky",
        },
    }
}
