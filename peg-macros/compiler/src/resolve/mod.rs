//! What the names in a rule's Rust code stand for, and which values are read.

mod contexts;
mod mentions;
mod occurrences;
mod reaching;
mod reading;
mod scopes;
mod values;

pub use reaching::connect;
pub use values::children_read;

use crate::diagnostic::Report;
use crate::tree::{Grammar, Rule};
use contexts::Declared;

/// Connects the uses of bindings to the bindings, and reports those that do not connect.
pub fn resolve(grammar: &mut Grammar, report: &mut Report) {
    let has_env = grammar.env.is_some();
    for rule in &mut grammar.rules {
        let declared = Declared::new(rule, true);
        let written = declared.has_twins().then(|| rule.body.clone());
        let mut own = resolve_rule(rule, &declared, has_env);
        // A macro and its caller may also share one binding by its spelling.
        if let Some(written) = written.filter(|_| !own.errors.is_empty()) {
            rule.body = written;
            own = resolve_rule(rule, &Declared::new(rule, false), has_env);
        }
        // A mistake may have hidden a binding, or a use.
        if !rule.broken {
            rule.broken = !own.errors.is_empty();
            report.errors.append(&mut own.errors);
            report.warnings.extend(own.warnings.into_iter().filter(|_| !rule.broken));
        }
    }
    values::find_read_params(grammar);
}

fn resolve_rule(rule: &mut Rule, declared: &Declared, has_env: bool) -> Report {
    let mut report = Report::default();
    mentions::find(rule, declared, has_env);
    connect(rule, &mut report);
    report
}
