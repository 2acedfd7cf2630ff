//! JSON by pest.

use common::Json;
use pest::Parser;
use pest::iterators::Pair;

use grammar::{Grammar, Rule};

mod grammar {
    #[derive(pest_derive::Parser)]
    #[grammar = "json/grammar.pest"]
    pub struct Grammar;
}

/// Tells whether `source` is JSON.
#[must_use]
pub fn recognise(source: &str) -> bool {
    Grammar::parse(Rule::recognise, source).is_ok()
}

/// The pairs of `source`.
#[must_use]
pub fn pairs(source: &str) -> Option<impl Sized> {
    Grammar::parse(Rule::tree, source).ok()
}

/// Builds the tree of `source`.
#[must_use]
pub fn tree(source: &str) -> Option<Json<'_>> {
    Grammar::parse(Rule::tree, source).ok()?.next().map(value)
}

fn value(pair: Pair<'_, Rule>) -> Json<'_> {
    match pair.as_rule() {
        Rule::characters => Json::String(pair.as_str()),
        Rule::number => Json::number(pair.as_str()),
        Rule::array => Json::Array(pair.into_inner().map(value).collect()),
        Rule::object => {
            let mut parts = pair.into_inner();
            let member = || Some((parts.next()?.as_str(), value(parts.next()?)));
            Json::Object(std::iter::from_fn(member).collect())
        }
        Rule::yes => Json::Bool(true),
        Rule::no => Json::Bool(false),
        Rule::null => Json::Null,
        rule => unreachable!("{rule:?} makes no pair inside a value"),
    }
}
