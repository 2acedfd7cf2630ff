//! The HTML page of a whole grammar.

use proc_macro2::TokenTree;
use railroad::svg::encode_minimal as escape;
use syn::{Expr, ExprLit, Lit, MetaNameValue};

use super::draw::{Links, anchor, svg};
use crate::listing::rule_text;
use crate::tree::{Grammar, Rule};

const HEAD: &str = r#"<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Grammar</title>
<style>
:root { color-scheme: light dark }
body { font-family: system-ui, sans-serif; line-height: 1.5; max-width: 56rem; margin: 2rem auto; padding: 0 1rem }
nav { display: flex; flex-wrap: wrap; gap: 0 1em; font-family: monospace }
section { border-top: 1px solid #7d859066; margin-top: 1.5rem }
h2 { font: bold 1.2rem monospace }
:target h2 { text-decoration: underline }
pre { background: #7d85901f; padding: .75rem; overflow-x: auto }
</style>
</head>
<body>
<h1>Grammar</h1>
"#;

pub(super) fn html(grammar: &Grammar) -> String {
    let rules = || grammar.rules.iter().filter(|rule| rule.import.is_none());
    let index: Vec<String> =
        rules().map(|rule| format!("<a href=\"#{}\">{}</a>", anchor(rule), rule.label())).collect();
    let sections: Vec<String> = rules().map(|rule| section(grammar, rule)).collect();
    format!("{HEAD}<nav>\n{}\n</nav>\n{}</body>\n</html>\n", index.join("\n"), sections.concat())
}

fn section(grammar: &Grammar, rule: &Rule) -> String {
    let params: Vec<String> = rule.params.iter().map(|param| param.name.to_string()).collect();
    let params = if params.is_empty() { String::new() } else { format!("({})", params.join(", ")) };
    format!(
        "<section id=\"{}\">\n<h2>{}{params}</h2>\n{}{}\n<details><summary>Source</summary><pre>{}</pre></details>\n</section>\n",
        anchor(rule),
        rule.label(),
        prose(&doc_comment(rule)),
        svg(grammar, rule, Links::WithinPage),
        escape(&rule_text(rule)),
    )
}

fn doc_comment(rule: &Rule) -> String {
    let comments = rule.attributes.function.clone().into_iter().filter_map(|token| {
        let TokenTree::Group(group) = token else { return None };
        let attribute: MetaNameValue = syn::parse2(group.stream()).ok()?;
        let Expr::Lit(ExprLit { lit: Lit::Str(text), .. }) = attribute.value else { return None };
        attribute.path.is_ident("doc").then(|| text.value())
    });
    comments.collect::<Vec<String>>().join("\n")
}

/// Renders the paragraphs, code spans and fenced blocks of Markdown, and leaves the rest as text.
fn prose(markdown: &str) -> String {
    let is_fence = |line: &str| line.trim_start().starts_with("```");
    let mut blocks: Vec<String> = Vec::new();
    let mut lines = markdown.lines().map(|line| line.strip_prefix(' ').unwrap_or(line)).peekable();
    while let Some(first) = lines.next() {
        if is_fence(first) {
            let code: Vec<&str> = lines.by_ref().take_while(|line| !is_fence(line)).collect();
            blocks.push(format!("<pre>{}</pre>\n", escape(&code.join("\n"))));
        } else if !first.trim().is_empty() {
            let mut paragraph = vec![first];
            paragraph.extend(std::iter::from_fn(|| lines.next_if(|line| !line.trim().is_empty() && !is_fence(line))));
            blocks.push(format!("<p>{}</p>\n", code_spans(&escape(&paragraph.join("\n")))));
        }
    }
    blocks.concat()
}

fn code_spans(mut text: &str) -> String {
    let mut html = String::new();
    while let Some(start) = text.find('`') {
        let rest = text[start..].trim_start_matches('`');
        let Some((code, after)) = rest.split_once(&text[start..text.len() - rest.len()]) else { break };
        html.extend([&text[..start], "<code>", code, "</code>"]);
        text = after;
    }
    html + text
}
