//! What the names in a rule's Rust code stand for, and which values are read.

mod mentions;
mod reaching;
mod reading;
mod scopes;
mod values;

pub use reaching::connect;
pub use values::children_read;

use crate::diagnostic::Report;
use crate::tree::Grammar;

/// Connects the uses of bindings to the bindings, and reports those that do not connect.
pub fn resolve(grammar: &mut Grammar, report: &mut Report) {
    let has_env: bool = grammar.env.is_some();
    for rule in &mut grammar.rules {
        mentions::find(rule, has_env);
        let mut own = Report::default();
        connect(rule, &mut own);
        // A mistake may have hidden a binding, or a use.
        if !rule.broken {
            rule.broken = !own.errors.is_empty();
            report.errors.append(&mut own.errors);
            report.warnings.extend(own.warnings.into_iter().filter(|_| !rule.broken));
        }
    }
    values::find_read_params(grammar);
}
