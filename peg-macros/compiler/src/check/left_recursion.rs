//! Rules that reach themselves without consuming input.

use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::fmt::Write;

use super::fold;
use super::quoting::{is_written, quoted};
use crate::diagnostic::Report;
use crate::facts::graph::{self, Graph};
use crate::facts::{Emptiness, Facts, Instance, LeftCall, general};
use crate::tree::{Expr, Grammar, Kind, RuleId};

/// Rules that all reach each other get no more reports than this. Each takes a search of them all.
const MOST_CYCLES: usize = 16;

/// A node of a graph, and which of its edges to follow.
type Step = (usize, usize);

/// Reports each cycle once, and returns the rules that lie on any.
pub(super) fn check(grammar: &Grammar, facts: &Facts, report: &mut Report) -> Vec<RuleId> {
    let (instances, origins) = instances(grammar, facts);
    let numbers: BTreeMap<&Instance, usize> = instances.iter().zip(0..).collect();
    let calls: Vec<Vec<LeftCall<'_>>> =
        instances.iter().map(|instance| facts.left_calls(grammar, instance, Emptiness::Yes)).collect();
    // Every callee is one of the instances, so an edge has the index of its call.
    let edges: Graph = calls
        .iter()
        .map(|calls| calls.iter().filter_map(|call| numbers.get(&&call.callee).copied()).collect())
        .collect();
    let component = graph::components(&edges);
    let rules_of = |(from, edge): Step| (instances[from].0, instances[edges[from][edge]].0);

    let mut shown: BTreeSet<(RuleId, RuleId)> = BTreeSet::new();
    let mut cycles: Vec<usize> = vec![0; instances.len()];
    let mut faulty: Vec<RuleId> = Vec::new();
    for step in edges.iter().enumerate().flat_map(|(from, edges)| (0..edges.len()).map(move |edge| (from, edge))) {
        let from = step.0;
        if component[edges[from][step.1]] != component[from] {
            continue;
        }
        faulty.push(instances[from].0);
        if shown.contains(&rules_of(step)) || cycles[component[from]] == MOST_CYCLES {
            continue;
        }
        cycles[component[from]] += 1;
        let steps = shortest_cycle(&edges, &component, step);
        shown.extend(steps.iter().copied().map(rules_of));
        let cycle: Vec<(RuleId, &LeftCall<'_>)> =
            steps.into_iter().map(|(from, edge)| (instances[from].0, &calls[from][edge])).collect();
        let origin = origins.get(&instances[from]).copied();
        let advice = advice(grammar, facts, &cycle, &calls[from]);
        describe(grammar, &cycle, origin, &advice, report);
    }
    faulty
}

/// Each rule with unknown arguments, in order, and then the instances that those call, each with the
/// call that first leads to it.
fn instances<'a>(grammar: &'a Grammar, facts: &Facts) -> (Vec<Instance>, BTreeMap<Instance, &'a Expr>) {
    let mut all: Vec<Instance> = (0..grammar.rules.len()).map(|id| general(grammar, id)).collect();
    let mut origins: BTreeMap<Instance, &Expr> = BTreeMap::new();
    let mut next = 0;
    while let Some(caller) = all.get(next).cloned() {
        let origin = origins.get(&caller).copied();
        grammar.rules[caller.0].body.walk(&mut |expr| {
            let Kind::Call(call) = &expr.kind else { return };
            let callee = facts.callee(grammar, &caller.1, call);
            if callee != all[call.rule] && !origins.contains_key(&callee) {
                origins.insert(callee.clone(), origin.unwrap_or(expr));
                all.push(callee);
            }
        });
        next += 1;
    }
    (all, origins)
}

/// The shortest cycle that starts with `first`.
fn shortest_cycle(edges: &Graph, component: &[usize], first: Step) -> Vec<Step> {
    let start = first.0;
    let mut reached_by: BTreeMap<usize, Step> = BTreeMap::new();
    let mut queue = VecDeque::from([first]);
    while let Some(step) = queue.pop_front().filter(|_| !reached_by.contains_key(&start)) {
        crate::steps::count();
        let node = edges[step.0][step.1];
        if component[node] == component[start] && !reached_by.contains_key(&node) {
            reached_by.insert(node, step);
            queue.extend((0..edges[node].len()).map(|edge| (node, edge)));
        }
    }
    let before = |step: &Step| reached_by.get(&step.0).copied().filter(|_| *step != first);
    let mut steps: Vec<Step> = std::iter::successors(reached_by.get(&start).copied(), before).collect();
    steps.reverse();
    steps
}

fn describe(
    grammar: &Grammar,
    cycle: &[(RuleId, &LeftCall<'_>)],
    origin: Option<&Expr>,
    advice: &str,
    report: &mut Report,
) {
    let Some(&(first, call)) = cycle.first() else { return };
    let name = |id: RuleId| grammar.rules[id].name.to_string();
    let path: Vec<String> = cycle.iter().map(|(id, _)| *id).chain([first]).map(name).collect();
    let mut message = format!(
        "`{}` is left-recursive: {}\nit calls itself before it has consumed anything, so it would never finish",
        name(first),
        path.join(" -> ")
    );
    for (id, call) in cycle {
        let prefix: Vec<String> = hidden_prefix(call).map(|part| quoted(grammar, part)).collect();
        if !prefix.is_empty() {
            let (rule, callee) = (name(*id), name(call.callee.0));
            let _ =
                write!(message, "\nnote: in `{rule}`, {} before `{callee}` can match nothing", prefix.join(" and "));
        }
        if let Some(outer) = call.through.last() {
            let _ = write!(message, "\nnote: {} starts by running this argument", quoted(grammar, outer));
        }
    }
    if let Some(origin) = origin {
        let _ = write!(message, "\nnote: {} passes an argument that can match nothing", quoted(grammar, origin));
    }
    report.error(&call.call.source, format!("{message}\nhelp: {advice}"));
    for (id, call) in &cycle[1..] {
        let (from, to) = (name(*id), name(call.callee.0));
        report
            .error(&call.call.source, format!("the left recursion of `{}` goes on here: {from} -> {to}", name(first)));
    }
}

fn hidden_prefix<'a>(call: &LeftCall<'a>) -> impl Iterator<Item = &'a Expr> {
    call.prefix.iter().copied().filter(|part| is_written(part))
}

/// `left_calls` are those of the cycle's first rule.
fn advice(grammar: &Grammar, facts: &Facts, cycle: &[(RuleId, &LeftCall<'_>)], left_calls: &[LeftCall<'_>]) -> String {
    if let [(id, _)] = cycle
        && let Some(rewritten) = fold::rewrite(grammar, facts, *id, left_calls)
    {
        return rewritten;
    }
    let as_loop = "use a loop: `list = list next / first;` becomes `list = first next*;`";
    if cycle.iter().any(|(_, call)| hidden_prefix(call).next().is_some()) {
        format!("consume something before the call, or {as_loop}")
    } else if cycle.len() > 1 {
        format!("join these rules into one, and {as_loop}")
    } else {
        as_loop.to_string()
    }
}
