//! A left-recursive rule, printed as the loop that it means.
//!
//! `a = a:x tail { f(x) } / base;` becomes `a = base:x (tail { f(x) }:x)* $x;`.

use std::collections::BTreeSet;

use super::quoting::is_written;
use crate::facts::{Emptiness, Facts, LeftCall};
use crate::tree::{Arg, Expr, Grammar, Kind, Rule, RuleId};

/// An alternative that starts with its own rule.
struct Recursive<'a> {
    /// The name that it gives to that call.
    left: Option<String>,
    tail: Vec<&'a Expr>,
    /// Where in the tail the rule calls itself for a right operand.
    right: Option<usize>,
}

/// The advice, with the rule on its last line. `None` if the rule is not of this shape.
pub(super) fn rewrite(grammar: &Grammar, facts: &Facts, id: RuleId, left_calls: &[LeftCall<'_>]) -> Option<String> {
    let rule = &grammar.rules[id];
    let [Expr { kind: Kind::Choice(alternatives), .. }] = written(&rule.body)[..] else { return None };
    let mut bases: Vec<&Expr> = Vec::new();
    let mut recursive: Vec<Recursive<'_>> = Vec::new();
    for alternative in alternatives {
        match written(alternative).split_first() {
            Some((first, tail)) if is_own_call(rule, id, first) => {
                let consumes = |part: &&Expr| facts.of(grammar, part).empty != Emptiness::Yes;
                let last = tail.iter().rposition(consumes)?;
                let right = is_own_call(rule, id, tail[last]).then_some(last);
                let Kind::Bind(_, target) = &first.kind else {
                    recursive.push(Recursive { left: None, tail: tail.to_vec(), right });
                    continue;
                };
                let left = Some(target.whole()?.ident.to_string());
                recursive.push(Recursive { left, tail: tail.to_vec(), right });
            }
            _ => bases.push(alternative),
        }
    }
    if rule.broken
        || bases.is_empty()
        || left_calls.iter().filter(|call| call.callee.0 == id).count() != recursive.len()
    {
        return None;
    }
    let has_right = recursive.iter().any(|step| step.right.is_some());
    let mut taken = bound_names(recursive.iter().flat_map(|step| step.tail.iter().copied()));
    if has_right {
        // The base stands in for the right operand, and must not rebind what came before it.
        let in_base = bound_names(bases.iter().copied());
        let before_right = recursive.iter().flat_map(|step| step.tail[..step.right.unwrap_or(0)].iter().copied());
        if bound_names(before_right).iter().any(|name| in_base.contains(name)) {
            return None;
        }
        taken.extend(in_base);
    }
    taken.extend(rule.params.iter().map(|param| param.name.to_string()));

    let has_actions = rule.body.any(&|expr| matches!(expr.kind, Kind::Action(..)));
    let folds = recursive.iter().any(|step| step.left.is_some())
        || (rule.yields_value() && (has_actions || !rule.is_dynamic()));
    let mut names = (recursive.iter().filter_map(|step| step.left.clone()))
        .chain(["acc".to_string()])
        .chain((2..).map(|number| format!("acc{number}")));
    let total = names.find(|name| !taken.contains(name)).filter(|_| folds);

    let base = operand(&bases);
    let steps: Vec<String> = recursive.iter().map(|step| step.text(&base, total.as_deref())).collect();
    let steps = steps.join(" / ");
    let (kind, body) = match &total {
        Some(total) => ("a loop that folds to the left", format!("{base}:{total} ({steps})* ${total}")),
        None if matches!(&recursive[..], [only] if matches!(only.tail[..], [one] if one.source.tokens().len() == 1)) => {
            ("a loop", format!("{base} {steps}*"))
        }
        None => ("a loop", format!("{base} ({steps})*")),
    };
    let levels = if has_right && recursive.len() > 1 {
        " (for operators that bind differently, use a `precedence` table)"
    } else {
        ""
    };
    let header = format!("{} {}", rule.visibility, rule.source.before(&rule.body.source).line());
    Some(format!("write it as {kind}{levels}:\n    {} {body};", header.trim_start()))
}

impl Recursive<'_> {
    /// One alternative of the loop, which updates the binding `total`.
    fn text(&self, base: &str, total: Option<&str>) -> String {
        let mut parts: Vec<String> = self.tail.iter().map(|part| part.source.line()).collect();
        if let Some(right) = self.right {
            let binders = self.tail[right].binders().iter().map(|binder| binder.ident.to_string());
            parts[right] = std::iter::once(base.to_string()).chain(binders).collect::<Vec<String>>().join(":");
        }
        let Some(total) = total else { return parts.join(" ") };
        if let Some(value) = self.tail.iter().rposition(|part| part.has_value()) {
            parts[value] = format!("{}:{total}", parts[value]);
        }
        if let Some(left) = self.left.as_ref().filter(|left| *left != total) {
            let uses = |expr: &Expr| expr.codes().iter().flat_map(|code| &code.mentions).any(|used| used.ident == left);
            // As late as can be, so that no mismatch comes after the value has moved.
            if let Some(first_use) = self.tail.iter().position(|part| part.any(&uses)) {
                parts.insert(first_use, format!("{{ {total} }}:{left}"));
            }
        }
        parts.join(" ")
    }
}

fn written(expr: &Expr) -> Vec<&Expr> {
    expr.elements().iter().filter(|element| is_written(element)).collect()
}

/// Whether this is a call of the rule with its own parameters.
fn is_own_call(rule: &Rule, id: RuleId, expr: &Expr) -> bool {
    let is_passed_on = |(index, arg): (usize, &Arg)| match arg {
        Arg::Pattern(pattern) => matches!(written(pattern)[..], [Expr { kind: Kind::Param(own), .. }] if *own == index),
        Arg::Value(code) => rule.params[index].name == code.source.line(),
    };
    matches!(&expr.unbound().kind, Kind::Call(call) if call.rule == id && call.args.iter().enumerate().all(is_passed_on))
}

fn bound_names<'a>(parts: impl Iterator<Item = &'a Expr>) -> BTreeSet<String> {
    let mut names: BTreeSet<String> = BTreeSet::new();
    for part in parts {
        part.walk(&mut |expr| names.extend(expr.binders().iter().map(|binder| binder.ident.to_string())));
    }
    names
}

/// The alternatives that end the recursion, as one element of a sequence.
fn operand(bases: &[&Expr]) -> String {
    let texts: Vec<String> = bases.iter().map(|base| base.source.line()).collect();
    match bases {
        [only] if only.source.tokens().len() == 1 => texts.concat(),
        _ => format!("({})", texts.join(" / ")),
    }
}
