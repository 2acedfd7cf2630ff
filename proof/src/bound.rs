//! What docs/guarantees.md promises of a grammar. This errs towards promising less.

use std::collections::BTreeSet;

use crate::tree::{CARRIED, Count, Env, EnvUse, Expr, Grammar, LEFT, Name, Rule, Type};

/// How the steps may grow with the input.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Bound {
    /// No exception applies.
    Linear,
    /// A test reads something that is neither a number nor a slice, or a loop depends on bindings that take many values.
    Polynomial,
    /// Only the step budget holds.
    Budget,
}

pub fn bound(grammar: &Grammar) -> Bound {
    grammar.rules.iter().map(|rule| of_rule(grammar, rule)).max().unwrap_or(Bound::Linear)
}

fn of_rule(grammar: &Grammar, rule: &Rule) -> Bound {
    let writes = |expr: &Expr| expr.code().is_some_and(|code| matches!(code.env, EnvUse::Write | EnvUse::Shift(_)));
    let has_many_states: bool =
        matches!(grammar.env, Env::Trail | Env::Boxed) && (grammar.blanks_write || rule.body.any(&writes));
    let exposes = |expr: &Expr| {
        matches!(expr, Expr::Call { patterns, .. }
            if patterns.iter().flat_map(Expr::free_names).any(|name| !has_few_values(grammar, rule, name)))
    };
    if has_many_states || grammar.has_pointers() || rule.body.any(&exposes) {
        return Bound::Budget;
    }
    let tested: BTreeSet<Name> = tested_names(&rule.body, grammar.env);
    let is_dynamic: bool = rule.output == Type::Dynamic;
    let is_costly = |expr: &Expr| match expr {
        Expr::Bind(inner, name) => tested.contains(name) && !is_small(grammar, inner, is_dynamic, &mut BTreeSet::new()),
        Expr::Repeat { count: Count::Binding(_) | Count::Exactly(_) | Count::AtMost(_), .. } => true,
        Expr::Repeat { .. } | Expr::Table(..) => {
            let is_keyed = |name| has_few_values(grammar, rule, name) && !expr.any(&|part| part.binds() == Some(name));
            expr.any(&|part| part.names().into_iter().any(|name| tested.contains(&name) && !is_keyed(name)))
        }
        _ => false,
    };
    if rule.body.any(&is_costly) { Bound::Polynomial } else { Bound::Linear }
}

/// Whether the memo table leaves `name` out of its keys, or meets few values of it: those of a parameter or of an item.
fn has_few_values(grammar: &Grammar, rule: &Rule, name: Name) -> bool {
    let holds_items: bool = rule.output != Type::Dynamic && !grammar.input.is_tokens();
    let is_item = |expr: &Expr| {
        matches!(expr, Expr::Any | Expr::Class { .. } | Expr::Guarded(..) | Expr::Literal { single: true, .. })
    };
    let binds_more = |expr: &Expr| expr.binds() == Some(name) && !(holds_items && is_item(expr.unbound()));
    let is_operand: bool = matches!(rule.body, Expr::Table(..)) && name == LEFT;
    name == CARRIED || !(is_operand || rule.body.any(&binds_more))
}

/// The names whose values are built even for an outcome.
fn tested_names(body: &Expr, env: Env) -> BTreeSet<Name> {
    fn visit(expr: &Expr, env: Env, is_forced: bool, tested: &mut BTreeSet<Name>) {
        let is_plain: bool = matches!(expr, Expr::Variable(_) | Expr::Tuple(_))
            || matches!(expr, Expr::Action(_, code) if code.env == EnvUse::None || env.is_inert());
        if is_forced || !is_plain {
            tested.extend(expr.names());
        }
        let is_forced: bool = is_forced || matches!(expr, Expr::Bind(_, name) if tested.contains(name));
        // A name that leaves a lookahead or a slice is built in any case.
        if let (Expr::Ahead(inner, _) | Expr::Slice(inner), parts) = (expr, &mut *tested) {
            inner.walk(&mut |part| parts.extend(if let Expr::Bind(_, name) = part { Some(*name) } else { None }));
        }
        expr.parts().into_iter().for_each(|part| visit(part, env, is_forced, tested));
    }
    let mut tested: BTreeSet<Name> = BTreeSet::new();
    loop {
        let known: usize = tested.len();
        visit(body, env, false, &mut tested);
        if tested.len() == known {
            return tested;
        }
    }
}

/// Whether building the value takes constant work, besides that of rules whose values are remembered.
fn is_small(grammar: &Grammar, expr: &Expr, is_dynamic: bool, entered: &mut BTreeSet<usize>) -> bool {
    match expr {
        Expr::Slice(_) => !is_dynamic && !grammar.input.is_tokens(),
        Expr::Repeat { .. } | Expr::Table(..) | Expr::Param(_) | Expr::Symbol => false,
        Expr::Call { rule, patterns, .. } => {
            let callee = &grammar.rules[*rule];
            let is_remembered: bool = matches!(
                callee.output,
                Type::Int | Type::Item | Type::Slice | Type::Offset | Type::Value | Type::Dynamic
            );
            // A slice becomes a string in a dynamic rule.
            let is_copied: bool = callee.output == Type::Slice && (is_dynamic || grammar.input.is_tokens());
            is_remembered
                && !is_copied
                && patterns.is_empty()
                && (!entered.insert(*rule) || is_small(grammar, &callee.body, callee.output == Type::Dynamic, entered))
        }
        _ => expr.parts().into_iter().all(|part| is_small(grammar, part, is_dynamic, entered)),
    }
}
