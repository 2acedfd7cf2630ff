//! From tokens to a tree.
//!
//! All headers are read before any body, because `name (…)` is a call only if `name` has parameters.

mod attributes;
mod call;
mod cfg;
mod class;
mod cursor;
mod dollar;
mod expression;
mod header;
mod item;
mod items;
mod literal;
mod missing_input;
mod names;
mod pattern;
mod suffix;
mod table;
mod target;

pub use cfg::Configuration;
pub use names::builtin_names;
pub use pattern::pattern_variables;

use proc_macro2::{Group, Ident};

use crate::diagnostic::{Diagnostic, Report, Result};
use crate::source::{Source, is_shallow};
use crate::tree::{Expr, Grammar, Kind};
use cursor::Cursor;
use expression::Reader;
use names::Names;

/// Reads a grammar. A rule with a mistake is reported, and still declared if its name can be read.
pub fn parse(tokens: &Group, configuration: &Configuration, report: &mut Report) -> Grammar {
    let items::Outline { mut grammar, bodies, unreadable, disabled, declares_input } =
        items::outline(Cursor::inside(tokens), configuration, report);
    let errors_in_headers: usize = report.errors.len();
    let names: Names = Names::new(&grammar, unreadable, disabled);
    for (id, source) in bodies.iter().cloned() {
        let errors_before: usize = report.errors.len();
        let mut reader: Reader<'_> = Reader::new(&grammar, id, &names, configuration, report);
        let word_source: Option<Source> =
            grammar.rules[id].attributes.spaced.as_ref().and_then(|spaced| spaced.word_source.clone());
        let read: Result<(Expr, Option<Expr>)> =
            reader.body(source).and_then(|body| Ok((body, word_source.map(|word| reader.body(word)).transpose()?)));
        let is_tainted: bool = reader.is_tainted;
        let rule = &mut grammar.rules[id];
        match read {
            Ok((body, word)) => {
                rule.body = body;
                if let Some(spaced) = &mut rule.attributes.spaced {
                    spaced.word = word;
                }
            }
            Err(error) => report.errors.push(error),
        }
        rule.broken |= is_tainted || report.errors.len() > errors_before;
    }
    // Only a grammar that has errors anyway is suspected.
    if !declares_input
        && report.errors.len() > errors_in_headers
        && let Some(error) = missing_input::find(bodies.iter().map(|(_, body)| body))
    {
        report.errors.truncate(errors_in_headers);
        report.errors.push(error);
        report.warnings.clear();
        grammar.is_input_wrong = true;
        for rule in &mut grammar.rules {
            (rule.broken, rule.body.kind) = (true, Kind::Unknown);
        }
    }
    grammar
}

/// Reads Rust syntax with syn.
fn rust<T: syn::parse::Parse>(source: &Source, what: &str) -> Result<T> {
    if !is_shallow(&source.stream()) {
        return Err(Diagnostic::new(source, format!("this is nested too deeply for {what}: give a part of it a name")));
    }
    syn::parse2(source.stream()).map_err(|_| match source.tokens() {
        [] => Diagnostic::new(source, format!("expected {what}")),
        _ => Diagnostic::new(source, format!("expected {what}, found `{}`", source.brief())),
    })
}

/// Checks that a rule, a parameter or a binding can be called `name` in Rust.
fn usable_name(name: &Ident) -> Result<()> {
    const RESERVED: &str = "abstract as async await become box break const continue do dyn else enum extern false final fn for if \
        impl in let loop macro match mod move mut override priv pub ref return static struct trait true try type typeof unsafe \
        unsized use virtual where while yield";
    let text: String = name.to_string();
    if matches!(text.as_str(), "self" | "Self" | "super" | "crate" | "$crate") {
        return Err(Diagnostic::new(name.span(), format!("`{text}` is a Rust keyword: choose another name")));
    }
    if RESERVED.split(' ').any(|keyword| keyword == text) {
        return Err(Diagnostic::new(name.span(), format!("`{text}` is a Rust keyword: write `r#{text}`")));
    }
    Ok(())
}
