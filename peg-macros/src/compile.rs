//! The stages of the macro, in order.

use proc_macro2::{Group, Span, TokenStream, TokenTree};

use crate::check::Checked;
use crate::diagnostic::Report;
use crate::facts::Facts;
use crate::tree::Grammar;
use crate::{bindings, check, diagram, expand, optimise, resolve, spaced, syntax};

pub fn analyse(tokens: &Group) -> Checked {
    let mut report = Report::default();
    let mut grammar: Grammar = syntax::parse(tokens, &mut report);
    let pages: TokenStream = diagram::draw(&mut grammar, &mut report);
    resolve::resolve(&mut grammar, &mut report);
    let mut facts: Facts = Facts::new(&grammar);
    if spaced::insert_blanks(&mut grammar, &facts, &mut report) {
        facts = Facts::new(&grammar);
    }
    let assertions: Vec<check::Assertion> = check::check(&mut grammar, &facts, &mut report);
    optimise::restructure(&mut grammar);
    check::check_rereading(&grammar, &facts, &mut report);
    Checked { grammar, facts, assertions, report, pages }
}

pub fn compile(input: TokenStream) -> TokenStream {
    let mut tokens: Vec<TokenTree> = input.into_iter().collect();
    let Some(TokenTree::Group(rules)) = tokens.pop() else {
        let mut report = Report::default();
        report.error(Span::call_site(), "call this macro as `peg_core::grammar!`");
        return report.to_tokens();
    };
    let mut checked: Checked = analyse(&rules);
    bindings::plan(&mut checked.grammar, &checked.facts);
    let inlined: Vec<bool> = optimise::specialise(&mut checked.grammar, &checked.facts);
    let mut output: TokenStream = checked.report.to_tokens();
    output.extend(expand::expand(&tokens.into_iter().collect(), &checked, &inlined));
    output.extend(checked.pages);
    output
}
