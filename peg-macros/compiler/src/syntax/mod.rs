//! From tokens to a tree.
//!
//! All headers are read before any body, because `name (…)` is a call only if `name` has parameters.

mod attributes;
mod call;
mod cfg;
mod class;
mod count;
mod cursor;
mod dollar;
mod expression;
mod guard;
mod header;
mod item;
mod items;
mod literal;
mod missing_input;
mod names;
mod pattern;
mod reader;
mod rust;
mod table;
mod target;

pub use cfg::Configuration;
pub use names::builtin_names;
pub use pattern::pattern_variables;

use proc_macro2::Group;

use crate::diagnostic::{Report, Result};
use crate::source::Source;
use crate::tree::{Expr, Grammar, Kind};
use cursor::Cursor;
use names::Names;
use reader::{Reader, TALLEST, too_deep};

/// Reads a grammar. A rule with a mistake is reported, and still declared if its name can be read.
pub fn parse(tokens: &Group, configuration: &Configuration, report: &mut Report) -> Grammar {
    let items::Outline { mut grammar, bodies, unreadable, disabled, declares_input } =
        items::outline(Cursor::inside(tokens), configuration, report);
    let errors_in_headers = report.errors.len();
    let names = Names::new(&grammar, unreadable, disabled);
    for (id, source) in bodies.iter().cloned() {
        let errors_before = report.errors.len();
        let mut reader = Reader::new(&grammar, id, &names, configuration, report);
        let word_source = grammar.rules[id].attributes.spaced.as_ref().and_then(|spaced| spaced.word_source.clone());
        let read = body(&mut reader, source)
            .and_then(|own| Ok((own, word_source.map(|word| body(&mut reader, word)).transpose()?)));
        let is_tainted = reader.is_tainted;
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

fn body(reader: &mut Reader<'_>, source: Source) -> Result<Expr> {
    let mut cursor = Cursor::new(source);
    let mut body = if reader.sees_table(&cursor) { reader.table(&mut cursor)? } else { reader.choice(&mut cursor)? };
    cursor.expect_end("an expression, `/` or `;`")?;
    dollar::report_stray_captures(&mut body, reader.report);
    if body.height() > TALLEST {
        return Err(too_deep(&body.source));
    }
    Ok(body)
}
