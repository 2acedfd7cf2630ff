//! C tokens by pest.

use common::Token;
use pest::Parser;

use grammar::{Grammar, Rule};

mod grammar {
    #[derive(pest_derive::Parser)]
    #[grammar = "c_tokens/grammar.pest"]
    pub struct Grammar;
}

/// Splits `source` into tokens.
#[must_use]
pub fn tokens(source: &str) -> Option<Vec<Token<'_>>> {
    let pairs = Grammar::parse(Rule::tokens, source).ok()?;
    let tokens = pairs.filter_map(|pair| {
        let text = pair.as_str();
        Some(match pair.as_rule() {
            Rule::keyword => Token::Keyword(text),
            Rule::identifier => Token::Identifier(text),
            Rule::number => Token::Number(text),
            Rule::string => Token::String(text),
            Rule::character => Token::Char(text),
            Rule::operator => Token::Operator(text),
            Rule::punctuation => Token::Punctuation(text),
            _ => return None,
        })
    });
    Some(tokens.collect())
}
