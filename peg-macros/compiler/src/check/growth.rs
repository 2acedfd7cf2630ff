//! Arguments that grow with each level of recursion. They would need a parser for every depth.

use crate::diagnostic::Report;
use crate::facts::graph::{self, Graph};
use crate::tree::{Arg, Expr, Grammar, Kind, RuleId};

pub(super) fn check(grammar: &mut Grammar, report: &mut Report) {
    // One node for each parameter, with an edge to each parameter that it is passed to.
    let first_node: Vec<usize> = grammar
        .rules
        .iter()
        .scan(0, |count, rule| Some(std::mem::replace(count, *count + rule.params.len())))
        .collect();
    let mut flows: Graph = vec![Vec::new(); grammar.rules.iter().map(|rule| rule.params.len()).sum()];
    let mut wrapped: Vec<(RuleId, usize, usize, &Expr)> = Vec::new();
    for (id, rule) in grammar.rules.iter().enumerate().filter(|(_, rule)| rule.has_pattern_params()) {
        rule.body.walk(&mut |expr| {
            let Kind::Call(call) = &expr.kind else { return };
            for (to, arg) in (first_node[call.rule]..).zip(&call.args) {
                let Arg::Pattern(pattern) = arg else { continue };
                pattern.walk(&mut |part| {
                    if let Kind::Param(index) = part.kind {
                        flows[first_node[id] + index].push(to);
                        wrapped.extend((!matches!(pattern.kind, Kind::Param(_))).then_some((id, index, to, pattern)));
                    }
                });
            }
        });
    }
    let component = graph::components(&flows);
    let mut broken: Vec<RuleId> = Vec::new();
    for (id, index, to, pattern) in wrapped {
        if component[first_node[id] + index] == component[to] && !broken.contains(&id) {
            let name = &grammar.rules[id].params[index].name;
            let message = format!(
                "this argument grows with each level of recursion, because it wraps the parameter `{name}`\n\
                 help: pass `{name}` on as it is, and keep what changes in a value parameter, such as `depth: usize`"
            );
            report.error(&pattern.source, message);
            broken.push(id);
        }
    }
    for id in broken {
        grammar.rules[id].broken = true;
    }
}
