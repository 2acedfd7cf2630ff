//! A public rule's grammar, for `cargo doc`.

use proc_macro2::TokenStream;
use quote::quote;

use crate::listing::rule_text;
use crate::source::has_word;
use crate::tree::Rule;

pub(super) fn grammar_docs(rule: &Rule) -> TokenStream {
    let text = rule_text(rule);
    let longest_run: usize = text.split(|character| character != '`').map(str::len).max().unwrap_or(0);
    let fence = "`".repeat(longest_run.max(2) + 1);
    let summary = if has_word(rule.attributes.function.clone(), "doc") {
        String::new()
    } else {
        format!("Parses the rule `{}`.\n", rule.label())
    };
    // Markdown leaves a `div` alone, up to the next empty line.
    let diagram: String = rule.attributes.diagram.as_ref().map(|svg| format!("\n<div>{svg}</div>")).unwrap_or_default();
    let markdown = format!("{summary}\n{fence}text\n{text}\n{fence}\n{diagram}");
    // Doc comments start with a blank, and rustdoc removes the indentation that all lines share.
    let lines = markdown.lines().map(|line| format!(" {line}"));
    quote!(#(#[doc = #lines])*)
}
