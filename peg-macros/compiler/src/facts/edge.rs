//! What an expression may start with.

use std::collections::BTreeSet;

use super::{Emptiness, Facts};
use crate::tree::{Expr, Grammar, Kind};

/// The most nodes that one search visits.
const BUDGET: usize = 256;

impl Facts {
    /// Nodes that may run where `expr` starts, in it and in the rules that it calls, apart from blanks and `!e`. Some may
    /// be left out.
    pub fn left_edge<'a>(&self, grammar: &'a Grammar, expr: &'a Expr) -> Vec<&'a Expr> {
        let (mut edge, mut called) = (vec![expr], BTreeSet::new());
        for index in 0..BUDGET {
            let Some(expr) = edge.get(index).copied() else { break };
            if let Kind::Sequence(elements) = &expr.kind {
                let reading = elements.iter().position(|element| self.of(grammar, element).empty == Emptiness::No);
                edge.extend(elements.iter().take(reading.map_or(usize::MAX, |index| index + 1)));
            } else if !matches!(expr.kind, Kind::Not(_) | Kind::At(..)) {
                edge.extend(expr.children());
            }
            if let Kind::Call(call) = &expr.kind
                && !grammar.rules[call.rule].is_blank()
                && called.insert(call.rule)
            {
                edge.push(&grammar.rules[call.rule].body);
            }
        }
        edge
    }
}
