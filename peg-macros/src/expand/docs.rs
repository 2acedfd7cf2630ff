//! A public rule's grammar, for `cargo doc`.

use proc_macro2::TokenStream;
use quote::quote;

use crate::tree::{Grammar, Rule};

pub(super) fn grammar_text(_grammar: &Grammar, rule: &Rule) -> TokenStream {
    let text: String = rule.source.text();
    let longest_run: usize = text.split(|character| character != '`').map(str::len).max().unwrap_or(0);
    let fence: String = "`".repeat(longest_run.max(2) + 1);
    // Doc comments start with a blank, and rustdoc removes the indentation that all lines share.
    let lines = ["", &format!("{fence}text")]
        .into_iter()
        .chain(text.lines())
        .chain([fence.as_str()])
        .map(|line| format!(" {line}"))
        .collect::<Vec<String>>();
    let summary: Option<String> =
        rule.attributes.function.is_empty().then(|| format!(" Parses the rule `{}`.", rule.label()));
    let lines = summary.into_iter().chain(lines);
    quote!(#(#[doc = #lines])*)
}
