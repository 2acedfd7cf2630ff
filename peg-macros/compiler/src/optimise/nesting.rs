//! Which calls count as a level of nesting.
//!
//! The rules are put in an order, and a call counts if it goes back in that order, so every cycle has
//! one that counts. Calls at the start of a rule go forwards, so a level of the input counts about
//! once, however many rules it passes through.

use crate::facts::Facts;
use crate::tree::{Grammar, Kind};

pub(super) fn mark_recursive_calls(grammar: &mut Grammar, facts: &Facts) {
    let rank = facts.heights(grammar);
    for (id, rule) in grammar.rules.iter_mut().enumerate().filter(|(id, _)| facts.is_recursive(*id)) {
        rule.body.walk_mut(&mut |expr| {
            if let Kind::Call(call) = &mut expr.kind {
                call.nests = facts.component[call.rule] == facts.component[id] && rank[call.rule] >= rank[id];
            }
        });
    }
}
