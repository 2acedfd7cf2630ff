//! The stages of the macro, in order.

use proc_macro2::{Delimiter, Group, Span, TokenStream, TokenTree};

use crate::check::Checked;
use crate::diagnostic::Report;
use crate::facts::Facts;
use crate::syntax::Configuration;
use crate::tree::Grammar;
use crate::{bindings, check, diagram, expand, fields, optimise, resolve, spaced, syntax};

/// `None` if the grammar depends on a `#[cfg]` that the compiler has yet to be asked about.
pub fn analyse(tokens: &Group, configuration: &Configuration) -> Option<Checked> {
    let mut report = Report::default();
    let mut grammar = syntax::parse(tokens, configuration, &mut report);
    if !configuration.is_decided() {
        return None;
    }
    let pages = diagram::draw(&mut grammar, &mut report);
    resolve::resolve(&mut grammar, &mut report);
    let mut facts = Facts::new(&grammar);
    check::check_blanks(&grammar, &facts, &mut report);
    check::check_numbers(&grammar, &facts, &mut report);
    if spaced::insert_blanks(&mut grammar, &facts, &mut report) {
        facts = Facts::new(&grammar);
    }
    let assertions = check::check(&mut grammar, &facts, &mut report);
    optimise::restructure(&mut grammar);
    bindings::plan(&mut grammar, &facts);
    let doubts = check::check_state(&grammar, &facts, &mut report);
    Some(Checked { grammar, facts, assertions, doubts, report, pages })
}

/// All that is wrong with `rules`, unless they have a `#[cfg]`. That includes the warnings that hold only for some types.
#[must_use]
pub fn diagnose(rules: TokenStream) -> Option<Report> {
    let Checked { mut report, doubts, .. } = analyse(&Group::new(Delimiter::Brace, rules), &Configuration::default())?;
    report.warnings.extend(doubts.into_iter().map(|doubt| (doubt.lint, doubt.warning)));
    Some(report)
}

/// The expansion of `rules`, where `peg_core` has its usual name.
#[must_use]
pub fn compile_rules(rules: TokenStream) -> TokenStream {
    let rules = Group::new(Delimiter::Brace, rules);
    compile(quote::quote!(::peg_core #rules))
}

/// The expansion of the path of `peg_core` and a grammar in braces.
#[must_use]
pub fn compile(input: TokenStream) -> TokenStream {
    compile_for(if expand::is_editor() { Client::Editor } else { Client::Compiler }, input)
}

/// What the expansion is for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Client {
    Compiler,
    Editor,
}

pub fn compile_for(client: Client, input: TokenStream) -> TokenStream {
    let mut tokens: Vec<TokenTree> = input.into_iter().collect();
    let Some(TokenTree::Group(rules)) = tokens.pop() else {
        let mut report = Report::default();
        report.error(Span::call_site(), "call this macro as `peg_core::grammar!`");
        return report.to_tokens();
    };
    let is_answer =
        |token: &mut TokenTree| matches!(token, TokenTree::Group(group) if group.delimiter() == Delimiter::Bracket);
    let configuration: Configuration = match tokens.pop_if(is_answer) {
        Some(TokenTree::Group(answers)) => Configuration::new(answers.stream()),
        _ => Configuration::default(),
    };
    let krate: TokenStream = tokens.into_iter().collect();
    let Some(mut checked) = analyse(&rules, &configuration) else { return configuration.ask(&krate, &rules) };
    if client == Client::Editor {
        let mut written: Grammar = syntax::parse(&rules, &configuration, &mut Report::default());
        resolve::resolve(&mut written, &mut Report::default());
        return expand::expand_for_editor(&krate, &checked, &written);
    }

    fields::mark(&mut checked.grammar);
    let as_written = expand::AsWritten::new(&checked);
    let inlined = optimise::specialise(&mut checked.grammar, &mut checked.facts);
    let mut output = checked.report.to_tokens();
    output.extend(expand::expand(&krate, &checked, &as_written, &inlined));
    output.extend(checked.pages);
    output
}
