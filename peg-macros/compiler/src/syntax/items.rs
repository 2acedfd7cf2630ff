//! Splitting a grammar into its items, so that a mistake in one leaves the others readable.

use std::collections::BTreeMap;

use proc_macro2::{Delimiter, Ident, TokenStream, TokenTree};
use syn::{GenericArgument, PathArguments, Type};

use super::cfg::Configuration;
use super::cursor::Cursor;
use super::rust::rust;
use super::{attributes, header};
use crate::diagnostic::{Diagnostic, Report, Result};
use crate::source::Source;
use crate::tree::{Attributes, Grammar, Input, Rule, RuleId};

/// Groups of rules and of imports nest no deeper than this.
const DEEPEST_GROUP: usize = 16;

/// A grammar whose rules have no bodies yet.
pub(super) struct Outline {
    pub(super) grammar: Grammar,
    pub(super) bodies: Vec<(RuleId, Source)>,
    /// The rules whose headers have mistakes, so that calls of them cannot be checked.
    pub(super) unreadable: Vec<RuleId>,
    /// The rules that `#[cfg]` has turned off.
    pub(super) disabled: Vec<Ident>,
    pub(super) declares_input: bool,
}

struct Outliner<'a> {
    outline: Outline,
    configuration: &'a Configuration,
    report: &'a mut Report,
    defined: BTreeMap<String, RuleId>,
    settings: Vec<String>,
    /// A `type` line has a mistake, or a macro may hold one, so no body can be checked.
    has_bad_setting: bool,
}

pub(super) fn outline(cursor: Cursor, configuration: &Configuration, report: &mut Report) -> Outline {
    let outline = Outline {
        grammar: Grammar {
            input: Input::Text,
            is_input_wrong: false,
            env: None,
            is_env_inert: false,
            rules: Vec::new(),
            pages: Vec::new(),
        },
        bodies: Vec::new(),
        unreadable: Vec::new(),
        disabled: Vec::new(),
        declares_input: false,
    };
    let mut outliner = Outliner {
        outline,
        configuration,
        report,
        defined: BTreeMap::new(),
        settings: Vec::new(),
        has_bad_setting: false,
    };
    outliner.items(cursor, Attributes::default(), 0);
    if outliner.has_bad_setting {
        outliner.outline.bodies.clear();
        outliner.outline.grammar.is_input_wrong = true;
        outliner.outline.grammar.rules.iter_mut().for_each(|rule| rule.broken = true);
    }
    outliner.outline
}

/// Whether a rule's header starts here. No expression holds `=`, `->` or `<-` outside brackets.
fn sees_header(cursor: &Cursor) -> bool {
    let mut ahead = cursor.clone();
    if ahead.eat_ident().is_none() {
        return false;
    }
    if ahead.sees("<") && !ahead.sees("<-") && ahead.angle_brackets().is_err() {
        return false;
    }
    ahead.eat_group(Delimiter::Parenthesis);
    (ahead.sees("=") && !ahead.sees("=>") && !ahead.sees("==")) || ahead.sees("->") || ahead.sees("<-")
}

fn sees_item(cursor: &Cursor) -> bool {
    // A rule may be called `type` or `use` by mistake, and its calls then end nothing.
    let has_name = cursor.ident_at(1).is_some();
    let sees_declaration = (cursor.sees_word("pub") && cursor.peek_at(1).is_some())
        || (cursor.sees_word("use") && (has_name || cursor.sees_at(1, "::")))
        || (cursor.sees_word("type") && has_name && cursor.sees_at(2, "="));
    cursor.sees_attribute() || sees_declaration || sees_header(cursor)
}

/// Consumes what is left of an item, and its `;`. Gives the tokens, and whether the `;` was there.
fn rest_of_item(cursor: &mut Cursor) -> (Source, bool) {
    let start = cursor.at;
    let (mut after_sigil, mut starts_alternative) = (false, true);
    while !cursor.sees(";") {
        if starts_alternative && cursor.sees_attribute() {
            cursor.at += 2;
            continue;
        }
        let Some(token) = (after_sigil || !sees_item(cursor)).then(|| cursor.next_token()).flatten() else { break };
        let is_among = |signs: &str| matches!(&token, TokenTree::Punct(punct) if signs.contains(punct.as_char()));
        (after_sigil, starts_alternative) = (is_among("$#:"), is_among("/|<"));
    }
    (cursor.since(start), cursor.eat(";"))
}

impl Outliner<'_> {
    fn items(&mut self, mut cursor: Cursor, mut inherited: Attributes, depth: usize) {
        while !cursor.is_done() {
            let start = cursor.at;
            if cursor.sees("#!") {
                attributes::read(&mut cursor, "#!", &mut inherited, self.configuration, self.report);
                self.outline.grammar.pages.append(&mut inherited.pages);
            } else if !cursor.eat(";")
                && let Err(error) = self.item(&mut cursor, inherited.clone(), depth)
            {
                self.report.errors.push(error);
                cursor.at += usize::from(cursor.at == start);
                rest_of_item(&mut cursor);
            }
        }
    }

    fn item(&mut self, cursor: &mut Cursor, mut attributes: Attributes, depth: usize) -> Result<()> {
        let start = cursor.at;
        attributes::read(cursor, "#", &mut attributes, self.configuration, self.report);
        if cursor.at > start
            && depth < DEEPEST_GROUP
            && let Some(group) = cursor.eat_group(Delimiter::Brace)
        {
            self.items(Cursor::inside(&group), attributes, depth + 1);
            return Ok(());
        }
        if attributes.is_disabled {
            header::visibility(cursor, &mut Report::default());
            self.outline.disabled.extend(cursor.eat_ident());
            cursor.skip_item();
            return Ok(());
        }
        if let Some(error) = macro_call(cursor) {
            self.has_bad_setting = true;
            self.report.errors.push(error);
            return Ok(());
        }
        if cursor.sees_word("type") && !sees_header(cursor) {
            cursor.at += 1;
            return self.setting(cursor).inspect_err(|_| self.has_bad_setting = true);
        }
        if cursor.sees_word("use") && !sees_header(cursor) {
            cursor.at += 1;
            self.import(cursor, TokenStream::new(), &attributes, 0)?;
            return end_of_item(cursor);
        }
        self.rule(cursor, attributes)
    }

    fn rule(&mut self, cursor: &mut Cursor, attributes: Attributes) -> Result<()> {
        let visibility = header::visibility(cursor, self.report);
        if (cursor.sees_word("rule") || cursor.sees_word("fn")) && cursor.ident_at(1).is_some() {
            self.report.error(
                cursor.span(),
                "a rule needs no keyword: write `name = expression;` or `name -> Type = expression;`",
            );
            cursor.at += 1;
        }
        let start = cursor.at;
        let name = cursor.eat_ident().ok_or_else(|| cursor.expected("a rule: `name = expression;`"))?;
        let mut rule = header::new_rule(name, attributes, visibility, cursor.since(start), self.report);
        let header =
            header::signature(cursor, &mut rule, self.report).and_then(|()| header::equals_sign(cursor, self.report));
        let (body, is_ended) = rest_of_item(cursor);
        rule.source = cursor.since(start);
        if header.is_ok() && !is_ended {
            self.report
                .error(cursor.previous_span(), format!("expected `;` after this, to end the rule `{}`", rule.name));
        }
        rule.broken = header.is_err();
        let id = self.declare(rule);
        match header {
            Ok(()) => self.outline.bodies.extend(id.zip(Some(body))),
            Err(error) => {
                self.report.errors.push(error);
                self.outline.unreadable.extend(id);
            }
        }
        Ok(())
    }

    fn declare(&mut self, rule: Rule) -> Option<RuleId> {
        let rules = &mut self.outline.grammar.rules;
        if let Some(&first) = self.defined.get(&rule.label()) {
            let name = &rule.name;
            self.report.error(
                name.span(),
                format!(
                    "the rule `{name}` is defined twice\nhelp: rename one, or join them: `{name} = first / second;`"
                ),
            );
            self.report.error(rules[first].name.span(), format!("the first definition of `{name}` is here"));
            rules[first].broken = true;
            return None;
        }
        self.defined.insert(rule.label(), rules.len());
        rules.push(rule);
        Some(rules.len() - 1)
    }

    /// `path::name(params) as alias`, or `path::{…, …}`
    fn import(
        &mut self,
        cursor: &mut Cursor,
        mut path: TokenStream,
        attributes: &Attributes,
        depth: usize,
    ) -> Result<()> {
        let start = cursor.at;
        cursor.eat("::");
        while cursor.ident_at(0).is_some() && cursor.sees_at(1, "::") {
            cursor.at += 3;
        }
        path.extend(cursor.since(start).stream());
        if depth < DEEPEST_GROUP
            && let Some(group) = cursor.eat_group(Delimiter::Brace)
        {
            let mut inside = Cursor::inside(&group);
            while !inside.is_done() {
                self.import(&mut inside, path.clone(), attributes, depth + 1)?;
                if !inside.eat(",") {
                    inside.expect_end("`,`")?;
                }
            }
            return Ok(());
        }
        let name =
            cursor.eat_ident().ok_or_else(|| cursor.expected("the name of a parser, as in `use lexer::number;`"))?;
        // In a function body, `self::name` is meant to find a function declared beside the grammar too.
        if path.to_string().replace(' ', "") == "self::" {
            path = TokenStream::new();
        }
        path.extend([TokenTree::Ident(name.clone())]);
        let params = cursor.eat_group(Delimiter::Parenthesis);
        let alias =
            if cursor.eat_word("as") { cursor.eat_ident().ok_or_else(|| cursor.expected("a name"))? } else { name };
        let params = params.or_else(|| cursor.eat_group(Delimiter::Parenthesis));
        let mut rule =
            header::new_rule(alias, attributes.clone(), TokenStream::new(), cursor.since(start), self.report);
        rule.params = params.map(|group| header::params(&group)).transpose()?.unwrap_or_default();
        rule.import = Some(path);
        self.declare(rule);
        Ok(())
    }

    /// `type Input = …;` or `type Env = …;`
    fn setting(&mut self, cursor: &mut Cursor) -> Result<()> {
        if !cursor.sees_word("Input") && !cursor.sees_word("Env") {
            let error = cursor.expected("`Input` or `Env` after `type`");
            cursor.at += usize::from(!cursor.is_done());
            return Err(error);
        }
        let name: String = cursor.eat_ident().map(|name| name.to_string()).unwrap_or_default();
        if self.settings.contains(&name) {
            return Err(Diagnostic::new(
                cursor.previous_span(),
                format!("`type {name}` is set twice: a grammar has one, so use a second `grammar!` for another"),
            ));
        }
        if !cursor.eat("=") {
            return Err(cursor.expected("`=`"));
        }
        let first = cursor.at;
        let source = cursor.take_rust_until(|cursor| cursor.at > first && sees_item(cursor));
        let written: Type = rust(&source, "a type")?;
        if name == "Env" {
            self.outline.grammar.env = Some(written);
        } else {
            let message =
                "the input has to be `str`, `[u8]`, `[Token]` or `Stream<Token>`, written out and without `&`";
            self.outline.declares_input = true;
            self.outline.grammar.input = input(written).ok_or_else(|| Diagnostic::new(&source, message))?;
        }
        self.settings.push(name);
        self.report.errors.extend(end_of_item(cursor).err());
        Ok(())
    }
}

/// Consumes the call of a macro in place of a rule.
fn macro_call(cursor: &mut Cursor) -> Option<Diagnostic> {
    let length = (1..).step_by(3).find(|next| !cursor.sees_at(*next, "::"))?;
    let name = cursor.ident_at(length - 1)?.clone();
    if !cursor.sees_at(length, "!") || !matches!(cursor.peek_at(length + 1), Some(TokenTree::Group(_))) {
        return None;
    }
    let start = cursor.at;
    cursor.at += length + 2;
    let help = if name == "include" || name == "include_str" {
        "put a whole `grammar!` in the other file, and name its rules here with `use module::rule;`"
    } else {
        "let the macro write the whole `grammar!`"
    };
    Some(Diagnostic::new(&cursor.since(start), format!("`{name}!` is not expanded inside a grammar\nhelp: {help}")))
}

fn end_of_item(cursor: &mut Cursor) -> Result<()> {
    if cursor.eat(";") { Ok(()) } else { Err(Diagnostic::new(cursor.previous_span(), "expected `;` after this")) }
}

#[expect(clippy::wildcard_enum_match_arm, reason = "syn's `Type` is open-ended")]
fn input(written: Type) -> Option<Input> {
    match written {
        Type::Slice(slice) => Some(match &*slice.elem {
            Type::Path(element) if element.path.is_ident("u8") => Input::Bytes,
            _ => Input::Slice(slice.elem),
        }),
        Type::Path(name) if name.path.is_ident("str") => Some(Input::Text),
        Type::Path(name) => {
            let last = name.path.segments.last().filter(|last| last.ident == "Stream")?;
            let PathArguments::AngleBracketed(arguments) = &last.arguments else { return None };
            let GenericArgument::Type(token) = arguments.args.last()? else { return None };
            Some(Input::Stream(Box::new(token.clone())))
        }
        _ => None,
    }
}
