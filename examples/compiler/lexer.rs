//! Text to tokens.

use std::ops::Range;

use peg_core::grammar;

/// A word or a mark of the language.
pub enum Token<'src> {
    Let,
    Print,
    Name(&'src str),
    Number(i64),
    Mark(char),
}

grammar! {
    /// Every token, with its place in the text.
    pub lex -> Vec<(Token<'input>, Range<usize>)> = _ (spanned(token):found _ $found)*;

    #[expected("a name, a number or an operator")]
    token -> Token<'input> = "let" !letter { Token::Let }
                           / "print" !letter { Token::Print }
                           / [0-9]+ ~ $#:number { Token::Number(number) }
                           / <letter+>:name { Token::Name(name) }
                           / ["+-*/%()=;"]:mark { Token::Mark(mark) };

    letter -> () = [a-z A-Z 0-9 _];
    _ -> ()      = ([' ' '\t'-'\r'] / '#' [^ '\r' '\n']*)*;
}
