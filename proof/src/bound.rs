//! What docs/guarantees.md promises of a grammar. This errs towards promising less.

use std::collections::BTreeSet;

use crate::tree::{Code, Count, EnvUse, Expr, Grammar, Name, Type};

/// How the steps may grow with the input.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Bound {
    /// No exception applies.
    Linear,
    /// A test reads something that is neither a number nor a slice, or a loop depends on bindings.
    Polynomial,
    /// Only the step budget holds.
    Budget,
}

pub fn bound(grammar: &Grammar) -> Bound {
    let of_rule = |rule: &crate::tree::Rule| {
        let writes = |expr: &Expr| expr.code().is_some_and(|code| matches!(code.env, EnvUse::Write));
        let exposes = |expr: &Expr| matches!(expr, Expr::Call { patterns, .. } if patterns.iter().any(|pattern| !free_names(pattern).is_empty()));
        if rule.takes_value || rule.body.any(&writes) || rule.body.any(&exposes) {
            return Bound::Budget;
        }
        let tested: BTreeSet<Name> = tested_names(&rule.body);
        let is_dynamic: bool = rule.output == Type::Dynamic;
        let is_costly = |expr: &Expr| match expr {
            Expr::Bind(inner, name) => {
                tested.contains(name) && !is_small(grammar, inner, is_dynamic, &mut BTreeSet::new())
            }
            Expr::Repeat { count: Count::Binding(_) | Count::Exactly(_) | Count::AtMost(_), .. } => true,
            Expr::Repeat { .. } | Expr::Table(..) => {
                expr.any(&|part| part.names().iter().any(|name| tested.contains(name)))
            }
            _ => false,
        };
        if rule.body.any(&is_costly) { Bound::Polynomial } else { Bound::Linear }
    };
    grammar.rules.iter().map(of_rule).max().unwrap_or(Bound::Linear)
}

/// The names that `expr` may read from outside it, and some more.
fn free_names(expr: &Expr) -> BTreeSet<Name> {
    let mut free: BTreeSet<Name> = expr.names().into_iter().collect();
    let mut bound: BTreeSet<Name> = BTreeSet::new();
    for part in expr.parts() {
        free.extend(free_names(part).difference(&bound));
        if let (Expr::Sequence(_), Expr::Bind(_, name)) = (expr, part) {
            bound.insert(*name);
        }
    }
    if let Expr::Guarded(name, _) = expr {
        free.remove(name);
    }
    free
}

/// The names whose values are built even for an outcome.
fn tested_names(body: &Expr) -> BTreeSet<Name> {
    fn visit(expr: &Expr, is_forced: bool, tested: &mut BTreeSet<Name>) {
        let is_plain: bool =
            matches!(expr, Expr::Variable(_) | Expr::Tuple(_) | Expr::Action(_, Code { env: EnvUse::None, .. }));
        if is_forced || !is_plain {
            tested.extend(expr.names());
        }
        let is_forced: bool = is_forced || matches!(expr, Expr::Bind(_, name) if tested.contains(name));
        // A name that leaves a lookahead or a slice is built in any case.
        if let (Expr::Ahead(inner, _) | Expr::Slice(inner), parts) = (expr, &mut *tested) {
            inner.walk(&mut |part| parts.extend(if let Expr::Bind(_, name) = part { Some(*name) } else { None }));
        }
        expr.parts().into_iter().for_each(|part| visit(part, is_forced, tested));
    }
    let mut tested: BTreeSet<Name> = BTreeSet::new();
    loop {
        let known: usize = tested.len();
        visit(body, false, &mut tested);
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
