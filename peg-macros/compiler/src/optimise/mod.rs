//! Rewrites that keep a grammar's meaning, errors included. Each says why it is valid.

mod blanks;
mod factor;
mod inline;
mod instances;
mod nesting;
mod runs;
mod single;
mod words;

use crate::facts::Facts;
use crate::tree::{Expr, Grammar};
use single::Singles;

/// The rewrites that move bindings, and so come before those are planned.
pub fn restructure(grammar: &mut Grammar) {
    let is_generic: Vec<bool> =
        grammar.rules.iter().map(|rule| rule.import.is_some() || !rule.generics.params.is_empty()).collect();
    for rule in grammar.rules.iter_mut().filter(|rule| !rule.broken) {
        factor::common_prefixes(rule, &is_generic);
    }
}

/// The rewrites that leave the bindings as they are. Returns for each rule whether it is copied into its callers.
pub fn specialise(grammar: &mut Grammar, facts: &mut Facts) -> Vec<bool> {
    if instances::instantiate(grammar) {
        *facts = Facts::new(grammar);
    }
    if blanks::skip_once(grammar, facts) {
        *facts = Facts::new(grammar);
    }
    for rule in &mut grammar.rules {
        rule.body.walk_mut(&mut Expr::name_the_end);
    }
    nesting::mark_recursive_calls(grammar, facts);
    if !grammar.input.is_tokens() {
        let singles = Singles::new(grammar, facts);
        let bodies: Vec<Expr> = grammar.rules.iter().map(|rule| specialised(rule.body.clone(), &singles)).collect();
        grammar.rules.iter_mut().zip(bodies).for_each(|(rule, body)| rule.body = body);
    }
    inline::small_rules(grammar, facts)
}

fn specialised(mut expr: Expr, singles: &Singles<'_>) -> Expr {
    fn visit(expr: &mut Expr, singles: &Singles<'_>) {
        if !runs::replace(expr, singles) {
            words::gather(expr);
            expr.children_mut().into_iter().for_each(|child| visit(child, singles));
        }
    }
    visit(&mut expr, singles);
    expr
}
