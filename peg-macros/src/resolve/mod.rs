//! Names and bindings: what each name stands for, and how each value gets to its uses.

mod liveness;
mod mentions;
mod names;
mod reading;
mod scopes;
mod spaced;
mod storage;
mod values;
mod webs;

pub use names::{Builtin, Meaning, Names, distance, nearest};
pub use scopes::pattern_variables;
pub use spaced::insert_blanks;
pub use storage::{bound_in, exposed_in};
pub use values::children_read;

use crate::diagnostic::Report;
use crate::facts::Facts;
use crate::tree::{Expr, Grammar, Kind, Variable};

/// Connects the uses of bindings to the bindings, and reports those that do not connect.
pub fn as_written(grammar: &mut Grammar, report: &mut Report) {
    let has_env: bool = grammar.env.is_some();
    for rule in &mut grammar.rules {
        mentions::find(rule, has_env);
        let mut own = Report::default();
        webs::connect(rule, &mut own);
        // A mistake may have hidden a binding, or a use.
        if !rule.broken {
            rule.broken = !own.errors.is_empty();
            report.errors.append(&mut own.errors);
            report.warnings.extend(own.warnings.into_iter().filter(|_| !rule.broken));
        }
    }
    values::find_read_params(grammar);
}

/// Decides for each binding where it is kept, and for each use whether it moves or clones.
pub fn plan_bindings(grammar: &mut Grammar, facts: &Facts) {
    for id in 0..grammar.rules.len() {
        let rule = &mut grammar.rules[id];
        if rule.broken || !(rule.has_value_params() || rule.body.any(&|expr| !expr.binders().is_empty())) {
            continue;
        }
        values::read_bound_results(rule);
        webs::connect(rule, &mut Report::default());
        storage::classify(rule);
        let placeholder: Expr = rule.body.sibling(Kind::Unknown);
        let mut body: Expr = std::mem::replace(&mut rule.body, placeholder);
        let mut variables: Vec<Variable> = std::mem::take(&mut rule.variables);
        liveness::analyse(&mut body, &mut variables, &|expr| facts.of(grammar, expr).can_fail);
        (grammar.rules[id].body, grammar.rules[id].variables) = (body, variables);
    }
}
