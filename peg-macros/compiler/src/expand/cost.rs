//! Whether something may build any amount in vain, so that its mismatches are worth remembering. This errs towards saying that it may.

use super::lowerer::Lowerer;
use super::signature::{Written, is_integer};
use crate::resolve::children_read;
use crate::tree::{Call, Capture, Expr, Input, Kind, Rule, kinds};

impl Lowerer<'_> {
    /// Whether `expr` may do so and then mismatch. A failure after a cut is no mismatch.
    pub(super) fn may_waste_much(&self, expr: &Expr, is_read: bool) -> bool {
        let parts = parts(expr, is_read);
        match expr.kind {
            kinds!(Sequence) => {
                let open = parts.iter().take_while(|(part, _)| !matches!(part.kind, Kind::Cut)).count();
                parts[..open].iter().rposition(|(part, _)| self.fact(part).can_fail).is_some_and(|last| {
                    parts[..last].iter().any(|(part, is_read)| self.may_build_much(part, *is_read, self.rule))
                        || self.may_waste_much(parts[last].0, parts[last].1)
                })
            }
            // A counted rule is rehearsed before it is built.
            Kind::Call(ref call) if self.is_rehearsed(call) => false,
            kinds!(Choice, Bind, Operator, Spanned) => {
                parts.iter().any(|(part, is_read)| self.may_waste_much(part, *is_read))
            }
            kinds!(
                Unknown, Empty, Literal, Any, Class, Item, Verbatim, Symbol, Fixed, Call, Param, Eof, Position, Fail,
                Memo, Recover, Slice, Inside, Within, At, Action, Test, Capture, Optional, Repeat, Ahead, Not, Cut,
                Climb, Operand, Keyword, Padded, Run, Merged, Words
            ) => self.may_build_much(expr, is_read, self.rule),
        }
    }

    /// Whether building `expr`, a part of `rule`, may take more than constant work besides what the memo table covers.
    pub(super) fn may_build_much(&self, expr: &Expr, is_read: bool, rule: &Rule) -> bool {
        if !is_read && self.only_matches(expr) {
            return false;
        }
        match &expr.kind {
            Kind::Call(call) => {
                let callee: &Rule = &self.shared.grammar.rules[call.rule];
                let is_read = is_read && callee.yields_value();
                (is_read || self.fact(expr).acts)
                    && (!self.shared.inlined[call.rule] || self.may_build_much(&callee.body, is_read, callee))
            }
            Kind::Unknown | Kind::Param(_) | Kind::Repeat(_) | Kind::Run { .. } | Kind::Capture(Capture::Symbol, _) => {
                true
            }
            Kind::Slice(_) => rule.is_dynamic() || matches!(self.shared.grammar.input, Input::Stream(_)),
            kinds!(
                Ahead, Not, Empty, Literal, Any, Class, Item, Verbatim, Symbol, Fixed, Eof, Position, Fail, Action,
                Test, Cut, Words
            ) => false,
            Kind::Capture(Capture::Number { .. }, text) => self.fact(text).acts,
            kinds!(
                Spanned, Memo, Recover, Inside, Within, At, Optional, Bind, Sequence, Choice, Climb, Operand, Operator,
                Keyword, Padded, Merged
            ) => parts(expr, is_read).into_iter().any(|(part, is_read)| self.may_build_much(part, is_read, rule)),
        }
    }

    fn is_rehearsed(&self, call: &Call) -> bool {
        call.args.is_empty() && !self.shared.inlined[call.rule] && self.shared.grammar.rules[call.rule].import.is_none()
    }

    /// Whether dropping the value of `expr` may take more than constant stack.
    pub(super) fn may_be_tall(&self, expr: &Expr) -> bool {
        let is_flat = |written: &Written| {
            written.text.starts_with('&')
                || is_integer(&written.tokens)
                || ["()", "bool", "char", "f32", "f64"].contains(&written.text.as_str())
        };
        match &expr.kind {
            Kind::Call(call) => !self.shared.signatures[call.rule].output.as_ref().is_some_and(is_flat),
            kinds!(Param, Action) => true,
            kinds!(Any, Item, Symbol, Fixed, Slice) => {
                self.rule.is_dynamic() && self.shared.grammar.input.is_tokens()
                    || matches!(self.shared.grammar.input, Input::Stream(_))
            }
            kinds!(
                Unknown, Empty, Literal, Class, Verbatim, Eof, Position, Fail, Test, Capture, Ahead, Not, Cut, Run,
                Words
            ) => false,
            kinds!(
                Spanned, Memo, Recover, Inside, Within, At, Optional, Repeat, Bind, Sequence, Choice, Climb, Operand,
                Operator, Keyword, Padded, Merged
            ) => expr.children().into_iter().any(|part| self.may_be_tall(part)),
        }
    }

    /// Whether `expr` runs for its outcome alone where nothing reads its value.
    pub(super) fn only_matches(&self, expr: &Expr) -> bool {
        !self.fact(expr).acts && !expr.any(&|part| part.binders().iter().any(|binder| binder.variable.is_some()))
    }
}

/// The parts of `expr`, each with whether its value is read.
fn parts(expr: &Expr, is_read: bool) -> Vec<(&Expr, bool)> {
    expr.children().into_iter().zip(children_read(expr, is_read, &|_, _| true)).collect()
}
