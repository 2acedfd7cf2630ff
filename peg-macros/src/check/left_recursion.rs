//! Rules that reach themselves without consuming input.

use std::collections::{BTreeMap, BTreeSet};

use crate::diagnostic::Report;
use crate::facts::{Emptiness, Facts, Instance, LeftCall, graph};
use crate::tree::{Grammar, RuleId};

pub(super) fn check(grammar: &Grammar, facts: &Facts, instances: &[Instance], report: &mut Report) {
    let numbers: BTreeMap<&Instance, usize> = instances.iter().zip(0..).collect();
    let calls: Vec<Vec<LeftCall<'_>>> =
        instances.iter().map(|instance| facts.left_calls(grammar, instance, Emptiness::Yes)).collect();
    let edges: graph::Graph =
        calls.iter().map(|calls| calls.iter().map(|call| numbers[&call.callee]).collect()).collect();
    let component: Vec<usize> = graph::components(&edges);
    let mut reported: BTreeSet<RuleId> = BTreeSet::new();
    for (from, (rule, _)) in instances.iter().enumerate() {
        let cyclic = calls[from].iter().zip(&edges[from]).find(|(_, to)| component[**to] == component[from]);
        if let Some((call, _)) = cyclic
            && reported.insert(*rule)
        {
            report.error(&call.call.source, format!("`{}` is left-recursive", grammar.rules[*rule].name));
        }
    }
}
