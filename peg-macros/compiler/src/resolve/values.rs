//! Which expressions' values are read.

use crate::tree::{Arg, Expr, Grammar, Kind, ParamKind, RuleId, kinds};

/// For each child of `expr`, whether its value is read. `is_read_by` answers for a rule's parameter.
pub fn children_read(expr: &Expr, read: bool, is_read_by: &dyn Fn(RuleId, usize) -> bool) -> Vec<bool> {
    match &expr.kind {
        Kind::Sequence(elements) => {
            let last = elements.iter().rposition(Expr::has_value);
            (0..elements.len()).map(|index| read && Some(index) == last).collect()
        }
        Kind::Repeat(_) => vec![read, false],
        Kind::Bind(_, target) => vec![read || target.variables().next().is_some()],
        Kind::Slice(_) | Kind::Capture(..) | Kind::Ahead(_) | Kind::Not(_) => vec![false],
        Kind::Call(call) => {
            let patterns = call.args.iter().enumerate().filter(|(_, arg)| matches!(arg, Arg::Pattern(_)));
            patterns.map(|(index, _)| is_read_by(call.rule, index)).collect()
        }
        kinds!(
            Unknown, Empty, Literal, Any, Class, Item, Verbatim, Symbol, Fixed, Param, Eof, Position, Fail, Spanned,
            Memo, Recover, Inside, Within, At, Action, Test, Optional, Cut, Choice, Climb, Operand, Operator, Keyword,
            Padded, Run, Merged, Words
        ) => vec![read; expr.children().len()],
    }
}

/// Finds the untyped parameters whose values nothing reads. They take arguments of any type.
pub(super) fn find_read_params(grammar: &mut Grammar) {
    fn visit(grammar: &Grammar, expr: &Expr, read: bool, found: &mut Vec<usize>) {
        if let (Kind::Param(index), true) = (&expr.kind, read) {
            found.push(*index);
        }
        let reads = children_read(expr, read, &|rule, index| grammar.rules[rule].params[index].is_read());
        expr.children().into_iter().zip(reads).for_each(|(child, read)| visit(grammar, child, read, found));
    }

    let templates: Vec<RuleId> = (0..grammar.rules.len())
        .filter(|id| grammar.rules[*id].has_pattern_params() && grammar.rules[*id].import.is_none())
        .collect();
    for id in &templates {
        for param in &mut grammar.rules[*id].params {
            if let ParamKind::Untyped { read } = &mut param.kind {
                *read = false;
            }
        }
    }
    let mut changed = true;
    while std::mem::take(&mut changed) {
        // Both directions, so that a chain of rules settles at once whichever way it is written.
        for &id in templates.iter().chain(templates.iter().rev()) {
            let mut found: Vec<usize> = Vec::new();
            visit(grammar, &grammar.rules[id].body, grammar.rules[id].yields_value(), &mut found);
            for index in found {
                if let ParamKind::Untyped { read } = &mut grammar.rules[id].params[index].kind {
                    changed |= !std::mem::replace(read, true);
                }
            }
        }
    }
}
