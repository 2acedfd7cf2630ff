//! A rule's attributes.

use proc_macro2::{Delimiter, Group};
use quote::quote;
use syn::LitStr;

use super::cfg::Configuration;
use super::cursor::Cursor;
use super::rust::{rust, usable_name};
use crate::diagnostic::{Diagnostic, Lint, Report, Result};
use crate::source::Source;
use crate::spelling::{distance, nearest};
use crate::tree::{Attributes, Page, Shape, Spaced};

const OURS: [&str; 11] =
    ["diagrams", "expected", "quiet", "blank", "spaced", "hidden", "collapse", "token", "allow", "cfg", "cfg_attr"];
/// Rust's attributes that go on the rule's function.
const FOR_THE_FUNCTION: [&str; 4] = ["doc", "inline", "must_use", "deprecated"];
/// Rust's attributes that go on everything that the rule expands into.
const FOR_EVERYTHING: [&str; 3] = ["warn", "deny", "forbid"];
/// More letters than this cannot be a slip for one of our warnings.
const LONGEST_LINT: usize = 32;

/// `cfg_attr` nests no deeper than this.
const DEEPEST: usize = 16;

/// One attribute, without its brackets.
struct Attribute {
    whole: Source,
    /// It comes from a `cfg_attr`, which may hold anything that a function takes.
    is_conditional: bool,
}

/// Reads the attributes that start with `sigil` into `attributes`.
pub(super) fn read(
    cursor: &mut Cursor,
    sigil: &str,
    attributes: &mut Attributes,
    configuration: &Configuration,
    report: &mut Report,
) {
    while cursor.eat(sigil) {
        let Some(group) = cursor.eat_group(Delimiter::Bracket) else {
            report.errors.push(cursor.expected("`[` to start an attribute"));
            continue;
        };
        for each in configure(&group, &mut attributes.is_disabled, configuration, report) {
            let read = attribute(&each, sigil == "#!", attributes, report);
            report.errors.extend(read.err());
        }
    }
}

/// Reads attributes where only `cfg` may stand, and gives whether they all hold.
pub(super) fn conditions(cursor: &mut Cursor, configuration: &Configuration, report: &mut Report) -> bool {
    let mut is_disabled = false;
    while cursor.sees_attribute()
        && cursor.eat("#")
        && let Some(group) = cursor.eat_group(Delimiter::Bracket)
    {
        for other in configure(&group, &mut is_disabled, configuration, report) {
            report.error(
                &other.whole,
                "only `#[cfg(…)]` can stand before an alternative\nhelp: put this attribute on a rule",
            );
        }
    }
    !is_disabled
}

/// Decides the `cfg` and `cfg_attr` in one pair of brackets, and gives the attributes that remain.
fn configure(
    group: &Group,
    is_disabled: &mut bool,
    configuration: &Configuration,
    report: &mut Report,
) -> Vec<Attribute> {
    let mut pending = vec![(Cursor::inside(group).rest(), 0)];
    let mut kept: Vec<Attribute> = Vec::new();
    while let Some((whole, depth)) = pending.pop().filter(|_| !*is_disabled) {
        let mut cursor = Cursor::new(whole.clone());
        let is_cfg = cursor.eat_word("cfg");
        if !is_cfg && !cursor.eat_word("cfg_attr") {
            kept.push(Attribute { whole, is_conditional: depth > 0 });
            continue;
        }
        let arguments = cursor.eat_group(Delimiter::Parenthesis).filter(|_| cursor.is_done() && depth < DEEPEST);
        let arguments: Vec<Source> =
            arguments.map(|group| Cursor::inside(&group).split_at_commas()).unwrap_or_default();
        let Some((predicate, rest)) = arguments.split_first().filter(|(_, rest)| !is_cfg || rest.is_empty()) else {
            report.error(
                &whole,
                if is_cfg { "expected `#[cfg(condition)]`" } else { "expected `#[cfg_attr(condition, attribute)]`" },
            );
            continue;
        };
        match configuration.holds(predicate) {
            Ok(true) => pending.extend(rest.iter().rev().map(|inner| (inner.clone(), depth + 1))),
            Ok(false) => *is_disabled = is_cfg,
            Err(error) => report.errors.push(error),
        }
    }
    kept
}

fn attribute(
    Attribute { whole, is_conditional }: &Attribute,
    is_inner: bool,
    attributes: &mut Attributes,
    report: &mut Report,
) -> Result<()> {
    let mut cursor = Cursor::new(whole.clone());
    let mut group = Group::new(Delimiter::Bracket, whole.stream());
    group.set_span(whole.span());
    let name = cursor.eat_ident().ok_or_else(|| cursor.expected("the name of an attribute"))?;
    let arguments = cursor.eat_group(Delimiter::Parenthesis);
    let misuse = |form: &str| Diagnostic::new(whole, format!("expected `#[{form}]`"));
    match (name.to_string().as_str(), arguments) {
        ("expected", arguments) => {
            let text: Option<LitStr> =
                arguments.and_then(|group| rust(&Cursor::inside(&group).rest(), "a string").ok());
            attributes.expected = Some(text.ok_or_else(|| misuse("expected(\"a description\")"))?.value());
        }
        ("diagrams", arguments) => {
            let message = "expected `#![diagrams(pub NAME)]`, which names a constant for the whole grammar's page";
            let page = arguments.filter(|_| is_inner).and_then(|group| page(&group));
            attributes.pages.push(page.ok_or_else(|| Diagnostic::new(whole, message))?);
        }
        ("quiet", None) => attributes.quiet = true,
        ("quiet", Some(_)) => return Err(misuse("quiet")),
        ("blank", None) => attributes.blank = true,
        ("blank", Some(_)) => return Err(misuse("blank")),
        ("hidden", None) => attributes.shape = Shape::Hidden,
        ("collapse", None) => attributes.shape = Shape::Collapse,
        ("token", None) => attributes.shape = Shape::Token,
        (shape @ ("hidden" | "collapse" | "token"), Some(_)) => return Err(misuse(shape)),
        ("spaced", arguments) => {
            let word = |group: Group| {
                let mut inside = Cursor::inside(&group);
                if inside.eat_word("word") && inside.eat("=") && !inside.is_done() {
                    Ok(inside.rest())
                } else {
                    Err(misuse("spaced(word = [a-z0-9_])"))
                }
            };
            attributes.spaced =
                Some(Spaced { word_source: arguments.map(word).transpose()?, word: None, source: whole.clone() });
        }
        ("allow" | "expect", Some(arguments)) => allow(&arguments, attributes, report),
        ("allow" | "expect", None) => return Err(misuse("allow(name)")),
        // A comment on the grammar as a whole belongs to no function.
        ("doc", _) if is_inner => return Ok(()),
        (known, _) if FOR_EVERYTHING.contains(&known) => attributes.everywhere.extend(quote!(# #group)),
        (known, _) if *is_conditional || FOR_THE_FUNCTION.contains(&known) => {
            attributes.function.extend(quote!(# #group));
            return Ok(());
        }
        (unknown, _) => {
            let help = match nearest(unknown, OURS.iter().chain(&FOR_THE_FUNCTION).copied()) {
                Some(known) => format!("did you mean `{known}`?"),
                None => "a rule takes `#[expected(\"…\")]`, `#[quiet]`, `#[blank]`, `#[spaced]`, `#[hidden]`, `#[collapse]`, `#[token]`, `#[allow(…)]`, `#[cfg(…)]` and doc comments".to_string(),
            };
            return Err(Diagnostic::new(name.span(), format!("unknown attribute `{unknown}`\nhelp: {help}")));
        }
    }
    cursor.expect_end("the end of the attribute")
}

fn page(arguments: &Group) -> Option<Page> {
    let mut cursor = Cursor::inside(arguments);
    let mut report = Report::default();
    let page = Page { visibility: super::header::visibility(&mut cursor, &mut report), name: cursor.eat_ident()? };
    (cursor.is_done() && report.errors.is_empty() && usable_name(&page.name).is_ok()).then_some(page)
}

/// Takes the grammar's own warnings out of an `allow`, and passes the rest on to Rust.
fn allow(arguments: &Group, attributes: &mut Attributes, report: &mut Report) {
    for entry in Cursor::inside(arguments).split_at_commas() {
        let name = entry.stream().to_string();
        attributes.allowed.extend(
            Lint::ALL.into_iter().filter(|lint| lint.name() == name || lint.synonyms().contains(&name.as_str())),
        );
        attributes.named.extend(Lint::ALL.into_iter().filter(|lint| lint.name() == name));
        let letters = |name: &str| name.chars().take(LONGEST_LINT).collect::<Vec<char>>();
        let is_near =
            |lint: &Lint| *lint != Lint::UnknownLints && distance(&letters(&name), &letters(lint.name())) <= 2;
        if let Some(meant) = Lint::ALL.into_iter().find(is_near) {
            if meant.name() != name {
                let message = format!("there is no warning `{name}`\nhelp: did you mean `{}`?", meant.name());
                report.warn(Lint::UnknownLints, &attributes.allowed, &entry, message);
            }
        } else if !name.starts_with("reason") {
            let lint = entry.stream();
            attributes.everywhere.extend(quote!(#[allow(#lint)]));
        }
    }
}
