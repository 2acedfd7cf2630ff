//! Findings about the whole grammar that shape its code.

use std::collections::BTreeSet;

use crate::facts::{Facts, graph};
use crate::sets::UnitSet;
use crate::tree::{Expr, Field, Grammar, Kind, Rule, RuleId, VariableId, kinds};

fn is_tested(expr: &Expr, rule: &Rule) -> bool {
    matches!(&expr.kind, Kind::Bind(_, target) if target.variables().any(|id| rule.variables[id].demanded))
}

/// For each rule, whether it may run to build what a test reads.
pub(super) fn tested_rules(grammar: &Grammar, facts: &Facts) -> Vec<bool> {
    let (mut roots, mut arguments, mut tests_an_argument): (Vec<RuleId>, Vec<RuleId>, bool) = Default::default();
    let calls_in = |expr: &Expr, calls: &mut Vec<RuleId>| {
        expr.walk(&mut |part| calls.extend(if let Kind::Call(call) = &part.kind { Some(call.rule) } else { None }));
    };
    for rule in grammar.rules.iter().filter(|rule| !rule.broken) {
        rule.body.walk(&mut |expr| {
            if is_tested(expr, rule) {
                calls_in(expr, &mut roots);
                tests_an_argument |= expr.any(&|part| matches!(part.kind, Kind::Param(_)));
            } else if let Kind::Call(_) = expr.kind {
                expr.children().into_iter().for_each(|argument| calls_in(argument, &mut arguments));
            }
        });
    }
    roots.extend(arguments.into_iter().filter(|_| tests_an_argument));
    graph::reached(&facts.calls, roots)
}

/// The most calls on a path from a rule in a lexeme. The compiler lets a path pass the same combinator only so often.
const DEEPEST: usize = 8;

/// For each rule, whether a lexeme may call it.
pub(super) fn shallow_rules(facts: &Facts) -> Vec<bool> {
    let mut depths = vec![usize::MAX; facts.calls.len()];
    for id in facts.order.iter().copied().filter(|id| !facts.is_recursive(*id)) {
        depths[id] = facts.calls[id].iter().map(|callee| depths[*callee].saturating_add(1)).max().unwrap_or(0);
    }
    depths.into_iter().map(|depth| depth <= DEEPEST).collect()
}

/// A path through no more arguments, `recover`s and `memo`s than this cannot reach the compiler's recursion limit.
const FEW_PARTS: usize = if cfg!(peg_core_strained) { 1 } else { 24 };

/// Whether the grammar has more.
pub(super) fn may_be_deep(grammar: &Grammar) -> bool {
    let (mut count, mut nested) = (0, BTreeSet::new());
    for rule in &grammar.rules {
        rule.body.walk(&mut |expr| {
            count += usize::from(matches!(expr.kind, kinds!(Call, Recover, Memo)) && !expr.children().is_empty());
            if let Kind::Call(call) = &expr.kind
                && let callee = &grammar.rules[call.rule]
                && (call.nests || callee.is_table() || callee.import.is_some())
            {
                nested.insert(call.rule);
            }
        });
    }
    count.max(nested.len()) > FEW_PARTS
}

/// The code of a grammar with more literals than this is worth keeping small. The proof's grammars are all small.
const FEW_LITERALS: usize = if cfg!(peg_core_strained) { 2 } else { 32 };

pub(super) fn has_many_literals(grammar: &Grammar) -> bool {
    let mut count: usize = 0;
    for rule in &grammar.rules {
        rule.body.walk(&mut |expr| count += usize::from(matches!(expr.kind, Kind::Literal(_))));
    }
    count > FEW_LITERALS && !grammar.input.is_tokens()
}

/// For each rule, what may not follow its keywords, or those of a rule that it leads to.
pub(super) fn words<'a>(grammar: &'a Grammar, facts: &Facts) -> Vec<Option<&'a Expr>> {
    let own = |rule: &'a Rule| rule.attributes.spaced.as_ref().filter(|_| !rule.broken)?.word.as_ref();
    let first = grammar.rules.iter().find_map(own);
    let reaches = facts.rules_that_reach((0..grammar.rules.len()).filter(|id| own(&grammar.rules[*id]).is_some()));
    grammar.rules.iter().zip(reaches).map(|(rule, reaches)| own(rule).or(first.filter(|_| reaches))).collect()
}

/// Whether any `<e>` gets to code that mentions `env`, or to a pattern parameter.
pub(super) fn slices_write(grammar: &Grammar, facts: &Facts) -> bool {
    let writes = |expr: &Expr| matches!(expr.kind, Kind::Slice(_)) && facts.of(grammar, expr).touches_env;
    grammar.rules.iter().any(|rule| rule.body.any(&writes))
}

pub(super) fn field_names(grammar: &Grammar) -> Vec<String> {
    let mut names: BTreeSet<&String> = BTreeSet::new();
    for rule in &grammar.rules {
        rule.body.walk(&mut |expr| names.extend(expr.fields.iter().filter_map(Field::name)));
    }
    let operands = grammar.rules.iter().filter_map(crate::fields::left_operand);
    names.into_iter().cloned().chain(operands).collect::<BTreeSet<String>>().into_iter().collect()
}

/// For each rule, whether it may get to something that text does not have.
pub(super) fn binary_rules(grammar: &Grammar, facts: &Facts) -> Vec<bool> {
    let text = UnitSet::new([(0x09, 0x0D), (0x1B, 0x1B), (0x20, 0x7E)]);
    let is_no_text = |expr: &Expr| matches!(&expr.kind, Kind::Class(bytes) if !bytes.minus(&text).is_empty());
    let is_binary = |rule: &Rule| {
        let has_class = |ends: (u32, u32)| {
            rule.body.any(&|expr| {
                let class = if let Kind::Run { class, .. } = &expr.kind { class } else { expr };
                matches!(&class.kind, Kind::Class(bytes) if bytes.ranges() == [ends])
            })
        };
        let is_length = |id: VariableId| rule.variables[id].is_count;
        // Such are the bytes of an integer of variable length.
        (has_class((0x00, 0x7F)) && has_class((0x80, 0xFF)))
            || rule.body.any(&|expr| {
                matches!(expr.kind, kinds!(Fixed, At))
                    || (is_no_text(expr) && expr.source.line().starts_with("0x"))
                    || matches!(&expr.kind, Kind::Bind(byte, target)
                        if (matches!(byte.kind, Kind::Any) || is_no_text(byte)) && target.variables().any(is_length))
            })
    };
    facts.rules_that_reach((0..grammar.rules.len()).filter(|id| is_binary(&grammar.rules[*id])))
}
