//! The predicates of `#[cfg]` and `#[cfg_attr]`, which only the compiler can decide.
//!
//! A grammar that has undecided ones expands into a call of the macro for each combination of answers, each under its
//! own `#[cfg]`. The one call that remains is told the answers: `[true (unix) false (feature = "x")]`.

use std::cell::RefCell;
use std::collections::BTreeMap;

use proc_macro2::{Delimiter, Group, TokenStream, TokenTree};
use quote::quote;

use super::cursor::Cursor;
use super::rust::rust;
use crate::diagnostic::{Diagnostic, Result};
use crate::source::Source;

/// So many are asked at once, so that some hundreds stay within the compiler's limit on nested macros.
const MOST_QUESTIONS: usize = 4;

#[derive(Default)]
pub struct Configuration {
    given: TokenStream,
    answers: BTreeMap<String, bool>,
    questions: RefCell<BTreeMap<String, TokenStream>>,
}

impl Configuration {
    pub fn new(given: TokenStream) -> Self {
        let tokens: Vec<TokenTree> = given.clone().into_iter().collect();
        let answer = |pair: &[TokenTree]| match pair {
            [answer, TokenTree::Group(predicate)] => Some((key(&predicate.stream()), answer.to_string() == "true")),
            _ => None,
        };
        Self { given, answers: tokens.chunks(2).filter_map(answer).collect(), questions: RefCell::default() }
    }

    /// Whether the predicate holds. One that is undecided is noted, and taken to hold.
    pub(super) fn holds(&self, predicate: &Source) -> Result<bool> {
        // The compiler would keep each of the calls if it could not read the predicate.
        if !is_predicate(Cursor::new(predicate.clone()), 0) {
            return Err(Diagnostic::new(
                predicate,
                "expected one condition, such as `unix`, `feature = \"x\"` or `not(test)`",
            ));
        }
        let predicate = predicate.stream();
        let answer = self.answers.get(&key(&predicate)).copied();
        if answer.is_none() {
            self.questions.borrow_mut().insert(key(&predicate), predicate);
        }
        Ok(answer.unwrap_or(true))
    }

    pub fn is_decided(&self) -> bool {
        self.questions.borrow().is_empty()
    }

    /// The calls of the macro, of which the compiler keeps one.
    pub fn ask(self, krate: &TokenStream, rules: &Group) -> TokenStream {
        let questions: Vec<TokenStream> = self.questions.into_inner().into_values().take(MOST_QUESTIONS).collect();
        let given = self.given;
        let call = |combination: usize| {
            let answers: Vec<bool> = (0..questions.len()).map(|index| combination >> index & 1 == 1).collect();
            let condition = |(predicate, holds): (&TokenStream, &bool)| {
                if *holds { predicate.clone() } else { quote!(not(#predicate)) }
            };
            let conditions = questions.iter().zip(&answers).map(condition);
            quote! {
                #[cfg(all(#(#conditions),*))]
                #krate::__private::grammar! { #krate [#given #(#answers (#questions))*] #rules }
            }
        };
        (0..1 << questions.len()).map(call).collect()
    }
}

/// The same for each time that the compiler prints the tokens, however it spaces them.
fn key(predicate: &TokenStream) -> String {
    let text = |token: TokenTree| {
        if let TokenTree::Group(group) = token { format!("({})", key(&group.stream())) } else { token.to_string() }
    };
    predicate.clone().into_iter().map(text).collect()
}

fn is_predicate(mut cursor: Cursor, depth: usize) -> bool {
    const DEEPEST: usize = 64;
    let Some(name) = cursor.eat_ident().filter(|_| depth < DEEPEST) else { return false };
    if let Some(group) = cursor.eat_group(Delimiter::Parenthesis) {
        let parts = Cursor::inside(&group).split_at_commas();
        let is_logical = ["all", "any", "not"].iter().any(|operator| name == operator);
        let are_predicates = || parts.iter().all(|part| is_predicate(Cursor::new(part.clone()), depth + 1));
        return cursor.is_done() && (name != "not" || parts.len() == 1) && (!is_logical || are_predicates());
    }
    cursor.is_done() || (cursor.eat("=") && rust::<syn::LitStr>(&cursor.rest(), "a string").is_ok())
}
