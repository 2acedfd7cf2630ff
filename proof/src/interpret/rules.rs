//! Calls, arguments and operator tables.

use std::collections::BTreeMap;
use std::ops::Range;
use std::rc::Rc;

use peg_core::Value;

use super::{Failure, Interpreter, State, Step, Stop};
use crate::actions::small;
use crate::state::one_of_few;
use crate::tree::{CARRIED, Code, Expr, Fixity, LEFT, Label, Name, Rule, Type};

/// The match of an operator, and the first level that cannot follow it.
type Applied = ((Value, State), usize);

/// A call that has matched, or the use of an operator.
#[derive(Clone)]
pub struct Call {
    pub rule: usize,
    pub span: Range<usize>,
    pub inner: Rc<Vec<Self>>,
}

/// One call of a rule.
#[derive(Clone, Copy)]
pub struct Frame<'f> {
    pub(super) rule: usize,
    pub(super) patterns: &'f [Expr],
    pub(super) value: Option<i64>,
    /// Where the patterns were written, and the bindings that they see.
    pub(super) caller: Option<(&'f Frame<'f>, &'f Rc<BTreeMap<Name, Value>>)>,
    /// The loosest level of operators that the operand being read may hold.
    pub(super) lowest: usize,
    pub(super) is_spaced: bool,
}

impl Frame<'_> {
    pub const START: Self = Self { rule: 0, patterns: &[], value: None, caller: None, lowest: 0, is_spaced: false };
}

impl Interpreter<'_> {
    pub(super) fn call_with(
        &mut self,
        rule: usize,
        patterns: &[Expr],
        value: Option<&Code>,
        caller: &Frame<'_>,
        mut state: State,
    ) -> Step {
        let hash: Option<i64> = value.map(|code| state.evaluate(code));
        let value: Option<i64> = match self.grammar.carried {
            None => hash.map(small),
            Some(kind) => hash.map(|hash| if kind.is_small() { one_of_few(hash) } else { hash }).or(caller.value),
        };
        let bindings = Rc::clone(&state.bindings);
        // A rule passes its own parameters to itself as they are.
        let caller: &Frame<'_> = &Frame { is_spaced: caller.is_spaced && rule != caller.rule, ..*caller };
        self.call(
            &Frame { rule, patterns, value, caller: Some((caller, &bindings)), lowest: 0, is_spaced: false },
            state,
            false,
        )
    }

    /// A call that `is_operand` of an operator is a node only if it has an operator itself.
    pub(super) fn call(&mut self, frame: &Frame<'_>, state: State, is_operand: bool) -> Step {
        let rule: &Rule = &self.grammar.rules[frame.rule];
        let name: Name = if self.grammar.carried.is_some() { CARRIED } else { 0 };
        let bindings = Rc::new(frame.value.map(|value| (name, Value::Int(value))).into_iter().collect());
        let inside = State { bindings, calls: Rc::default(), ..state.clone() };
        let frame: &Frame<'_> = &Frame { is_spaced: rule.is_spaced, ..*frame };
        let point = self.history.open(state.at);
        let (step, failure): (Step, Failure) = self.apart(|this| this.eval(&rule.body, frame, inside));
        // The call from Rust code is never made again.
        if is_operand || frame.caller.is_some() {
            self.history.close_call(point, frame.rule);
        }
        self.farthest.add(match (rule.label, &step) {
            (Label::Quiet, Ok(_)) => Failure::default(),
            (Label::Quiet, Err(Stop::Mismatch(_))) if failure.message.is_none() => {
                Failure::wordless(state.at, &state.log)
            }
            (Label::Expected, Err(Stop::Cut(_))) if failure.at > state.at => failure,
            (Label::Expected, Err(Stop::Mismatch(_))) if self.is_white_space(state.at..failure.at) => {
                let at: usize = failure.at;
                failure.named(format!("rule {}", frame.rule), at, None, &state.log)
            }
            (Label::Expected, _) => failure.named(
                format!("rule {}", frame.rule),
                state.at,
                step.as_ref().ok().map(|(_, end)| end.at),
                &state.log,
            ),
            _ => failure,
        });
        let (value, end) = step?;
        let (mut calls, is_table): (Vec<Call>, bool) = (state.calls.to_vec(), matches!(rule.body, Expr::Table(..)));
        if is_table && (is_operand || end.has_operator) {
            calls.extend(end.calls.iter().cloned());
        } else {
            calls.push(Call { rule: frame.rule, span: state.at..end.at, inner: Rc::clone(&end.calls) });
        }
        let end = State { calls: calls.into(), ..end };
        Ok((if rule.output == Type::Nothing { Value::Nil } else { value }, State { bindings: state.bindings, ..end }))
    }

    pub(super) fn argument(&mut self, index: usize, frame: &Frame<'_>, state: State) -> Step {
        let (caller, bindings) = frame.caller.expect("the first rule has no parameters");
        let inside = State { bindings: Rc::clone(bindings), ..state.clone() };
        let (value, end) = self.eval(&frame.patterns[index], caller, inside)?;
        Ok((value, State { bindings: state.bindings, ..end }))
    }

    pub(super) fn table(
        &mut self,
        atom: &Expr,
        levels: &[(Fixity, Vec<Expr>)],
        frame: &Frame<'_>,
        state: State,
    ) -> Step {
        let is_prefix = |level: usize| levels[level].0 == Fixity::Prefix;
        let (start, prefixed): (usize, Option<Applied>) = (state.at, self.operator(levels, &is_prefix, frame, &state)?);
        let mut has_operator: bool = prefixed.is_some();
        let ((mut value, mut state), mut ceiling) = match prefixed {
            Some(applied) => applied,
            None => (self.eval(atom, frame, state)?, levels.len()),
        };
        loop {
            state = state.bind(LEFT, value.clone());
            if has_operator {
                state.calls = vec![Call { rule: frame.rule, span: start..state.at, inner: state.calls }].into();
            }
            let may_follow = |level: usize| !is_prefix(level) && (frame.lowest..ceiling).contains(&level);
            let Some(applied) = self.operator(levels, &may_follow, frame, &state)? else {
                return Ok((value, State { has_operator, ceiling, ..state }));
            };
            (((value, state), ceiling), has_operator) = (applied, true);
        }
    }

    /// Applies the tightest operator that matches.
    fn operator(
        &mut self,
        levels: &[(Fixity, Vec<Expr>)],
        is_allowed: &dyn Fn(usize) -> bool,
        frame: &Frame<'_>,
        state: &State,
    ) -> Result<Option<Applied>, Stop> {
        for (level, (fixity, operators)) in levels.iter().enumerate().rev().filter(|(level, _)| is_allowed(*level)) {
            let (lowest, ceiling): (usize, usize) = match fixity {
                Fixity::Left => (level + 1, level + 1),
                Fixity::Nonassoc => (level + 1, level),
                Fixity::Right | Fixity::Prefix => (level, level),
                Fixity::Postfix => (level, levels.len()),
            };
            for operator in operators {
                if let Some(matched) = self.attempt(operator, &Frame { lowest, ..*frame }, state.clone())? {
                    let after_operand: usize = if *fixity == Fixity::Postfix { ceiling } else { matched.1.ceiling };
                    return Ok(Some((matched, ceiling.min(after_operand))));
                }
            }
        }
        Ok(None)
    }
}
