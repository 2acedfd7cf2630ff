//! Which calls count as a level of nesting.
//!
//! The rules are put in an order, and a call counts if it goes back in that order, so every cycle has
//! one that counts. Calls at the start of a rule go forwards, so a level of the input counts about
//! once, however many rules it passes through.

use crate::facts::graph::{self, Graph};
use crate::facts::{Emptiness, Facts};
use crate::tree::{Grammar, Kind};

pub(super) fn mark_recursive_calls(grammar: &mut Grammar, facts: &Facts) {
    let left_callees = |id: usize| {
        let calls = if facts.is_recursive(id) {
            facts.left_calls(grammar, &(id, Vec::new()), Emptiness::Yes)
        } else {
            Vec::new()
        };
        calls.into_iter().map(|call| call.callee.0).collect()
    };
    let left: Graph = (0..grammar.rules.len()).map(left_callees).collect();
    let rank: Vec<usize> = graph::ranks(&graph::postorder(&left, facts.order.iter().copied()));
    for (id, rule) in grammar.rules.iter_mut().enumerate().filter(|(id, _)| facts.is_recursive(*id)) {
        rule.body.walk_mut(&mut |expr| {
            if let Kind::Call(call) = &mut expr.kind {
                call.nests = facts.component[call.rule] == facts.component[id] && rank[call.rule] >= rank[id];
            }
        });
    }
}
