//! The type of `$#` where Rust cannot infer one, as in `'-' [0-9]+ $#:n { -n }`.

use std::collections::BTreeSet;

use super::signature::{Written, is_integer};
use crate::source::has_word;
use crate::tree::{Capture, Expr, Kind, Rule, VariableId, kinds};

/// In a rule that yields a primitive number, the variables that only `$#` binds and only arithmetic uses.
pub(super) fn untyped_numbers(rule: &Rule, output: Option<&Written>) -> BTreeSet<VariableId> {
    if !output.is_some_and(|output| is_integer(&output.tokens) || matches!(output.text.as_str(), "f32" | "f64")) {
        return BTreeSet::new();
    }
    let (mut numbers, mut others): (BTreeSet<VariableId>, BTreeSet<VariableId>) = (BTreeSet::new(), BTreeSet::new());
    rule.body.walk(&mut |expr| {
        let binds_number = matches!(&expr.kind, Kind::Bind(_, target) if target.whole().is_some()) && is_number(expr);
        let bound = expr.binders().iter().filter_map(|binder| binder.variable);
        if binds_number {
            numbers.extend(bound);
        } else {
            others.extend(bound);
        }
        for code in expr.codes() {
            // A cast suggests that the arithmetic is meant in another type than the rule's.
            let casts = has_word(code.tokens.clone(), "as");
            let telling = code.mentions.iter().filter(|mention| casts || !mention.operand);
            others.extend(telling.filter_map(|mention| mention.variable));
        }
    });
    numbers.retain(|id| !others.contains(id) && rule.variables[*id].param.is_none());
    numbers
}

fn is_number(expr: &Expr) -> bool {
    match &expr.kind {
        Kind::Capture(Capture::Number { .. }, _) => true,
        Kind::Bind(inner, _) | Kind::Padded(_, inner) => is_number(inner),
        Kind::Sequence(elements) => elements.iter().rfind(|element| element.has_value()).is_some_and(is_number),
        kinds!(
            Unknown, Empty, Literal, Any, Class, Item, Verbatim, Symbol, Fixed, Call, Param, Eof, Position, Fail,
            Spanned, Memo, Recover, Slice, Inside, Within, At, Action, Test, Capture, Optional, Repeat, Ahead, Not,
            Cut, Choice, Climb, Operand, Operator, Keyword, Run, Merged, Words
        ) => false,
    }
}
