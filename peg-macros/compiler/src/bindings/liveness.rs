//! Whether a value may be needed again: later on, or after the parser has backtracked.
//!
//! The analysis runs backwards. It errs towards cloning and undoing, which are always correct.

use std::collections::BTreeSet;

use super::storage::{bound_in, exposed_in, mentions_in};
use crate::tree::{Access, Capture, Expr, Kind, Region, Repeat, Variable, VariableId, kinds};

type Live = BTreeSet<VariableId>;

/// A point that the parser may return to, seen from a place after it.
#[derive(Default)]
struct Fallback {
    /// What is read after returning.
    needs: Live,
    start: usize,
    /// Something between the place and the end of the region may fail.
    reachable: bool,
    /// What runs after returning may fail too, to the enclosing fallback.
    may_fail: bool,
    contains_cuts: bool,
    undo: Live,
}

struct Analysis<'a> {
    fallbacks: Vec<Fallback>,
    variables: &'a mut [Variable],
    can_fail: &'a dyn Fn(&Expr) -> bool,
}

pub(super) fn analyse(body: &mut Expr, variables: &mut [Variable], can_fail: &dyn Fn(&Expr) -> bool) {
    Analysis { fallbacks: Vec::new(), variables, can_fail }.flow(body, &mut Live::new());
}

impl Analysis<'_> {
    /// Turns what is live after `expr` into what is live before it.
    fn flow(&mut self, expr: &mut Expr, live: &mut Live) {
        for variable in expr.binders().iter().filter_map(|binder| binder.variable) {
            live.remove(&variable);
            for fallback in
                self.fallbacks.iter_mut().filter(|fallback| fallback.reachable && fallback.needs.contains(&variable))
            {
                fallback.undo.insert(variable);
                self.variables[variable].undone = true;
            }
        }
        let fails_last = match &expr.kind {
            Kind::Ahead(_)
            | Kind::Not(_)
            | Kind::Inside(_)
            | Kind::Within(..)
            | Kind::At(..)
            | Kind::Capture(Capture::Number { .. }, _) => true,
            Kind::Call(_) => (self.can_fail)(expr),
            kinds!(
                Unknown, Empty, Literal, Any, Class, Item, Verbatim, Symbol, Fixed, Param, Eof, Position, Fail,
                Spanned, Memo, Recover, Slice, Action, Test, Capture, Optional, Repeat, Cut, Bind, Sequence, Choice,
                Climb, Operand, Operator, Keyword, Padded, Run, Merged, Words
            ) => expr.children().is_empty() && (self.can_fail)(expr),
        };
        if fails_last {
            self.fail();
        }
        match &mut expr.kind {
            Kind::Sequence(elements) => self.sequence(elements, live),
            Kind::Choice(alternatives) => self.choice(alternatives.iter_mut().collect(), false, live),
            Kind::Recover(parser, skip) => {
                // A parser that keeps its parameters can run again to explain its failure, and they are `Clone`.
                let is_parameter =
                    |id: &VariableId| self.variables[*id].param.is_some() && self.variables[*id].bindings == 1;
                live.extend(exposed_in(parser).chain(exposed_in(skip)).filter(is_parameter));
                self.choice(vec![parser, skip], true, live);
            }
            Kind::Optional(inner) => {
                let after = live.clone();
                self.region(inner, Fallback { needs: after.clone(), ..Fallback::default() }, live);
                live.extend(after);
            }
            Kind::Repeat(repeat) => self.repeat(repeat, live),
            Kind::Ahead(inner) | Kind::Not(inner) => self.sealed(inner, live),
            Kind::Call(_) => {
                self.fail_after_cut();
                // An argument may run any number of times.
                live.extend(expr.children().into_iter().flat_map(exposed_in));
                expr.children_mut().into_iter().for_each(|argument| self.sealed(argument, live));
            }
            Kind::Memo(inner) => {
                // What goes into the key stays where it is, as it would if the outcome were remembered.
                live.extend(exposed_in(inner).filter(|variable| self.variables[*variable].demanded));
                let after = live.clone();
                self.flow(inner, live);
                inner.region = self.summarise(&[inner], &(&after | live), Live::new());
            }
            Kind::Operator { body, .. } => {
                self.flow(body, live);
                self.fail();
            }
            kinds!(
                Unknown, Empty, Literal, Any, Class, Item, Verbatim, Symbol, Fixed, Param, Eof, Position, Fail,
                Spanned, Slice, Inside, Within, At, Action, Test, Capture, Cut, Bind, Climb, Operand, Keyword, Padded,
                Run, Merged, Words
            ) => expr.children_mut().into_iter().for_each(|child| self.flow(child, live)),
        }
        self.uses(expr, live);
    }

    fn uses(&mut self, expr: &mut Expr, live: &mut Live) {
        let may_lend = match expr.kind {
            kinds!(Item, Verbatim, Test, Repeat, Within, At) => true,
            kinds!(Call, Action) => false,
            kinds!(
                Unknown, Empty, Literal, Any, Class, Symbol, Fixed, Param, Eof, Position, Fail, Spanned, Memo, Recover,
                Slice, Inside, Capture, Optional, Ahead, Not, Cut, Bind, Sequence, Choice, Climb, Operand, Operator,
                Keyword, Padded, Run, Merged, Words
            ) => return,
        };
        for mention in expr.codes_mut().into_iter().rev().flat_map(|code| &mut code.mentions) {
            let Some(variable) = mention.variable else { continue };
            let is_needed = |fallback: &Fallback| {
                fallback.reachable && fallback.needs.contains(&variable) && mention.born < fallback.start
            };
            let is_last = live.insert(variable) && !self.fallbacks.iter().any(is_needed);
            mention.access = match () {
                () if is_last => Access::Move,
                () if may_lend && mention.borrows => Access::Lend,
                () => Access::Clone,
            };
        }
    }

    /// Something here may mismatch.
    fn fail(&mut self) {
        self.reach(self.fallbacks.len());
        self.fail_after_cut();
    }

    /// Something here may fail after a cut of its own.
    fn fail_after_cut(&mut self) {
        self.reach(self.fallbacks.iter().rposition(|fallback| fallback.contains_cuts).map_or(0, |index| index + 1));
    }

    /// A failure reaches the innermost of the first `count` fallbacks, and may go on from there.
    fn reach(&mut self, count: usize) {
        for fallback in self.fallbacks[..count].iter_mut().rev() {
            fallback.reachable = true;
            if !fallback.may_fail {
                break;
            }
        }
    }

    fn sequence(&mut self, elements: &mut [Expr], live: &mut Live) {
        let cut = elements.iter().position(|element| matches!(element.kind, Kind::Cut)).unwrap_or(elements.len());
        let (before, after) = elements.split_at_mut(cut);
        // After a cut, a mismatch returns to nowhere.
        self.fallbacks.push(Fallback::default());
        after.iter_mut().rev().for_each(|element| self.flow(element, live));
        self.fallbacks.pop();
        before.iter_mut().rev().for_each(|element| self.flow(element, live));
    }

    fn choice(&mut self, alternatives: Vec<&mut Expr>, contains_cuts: bool, live: &mut Live) {
        let after = std::mem::take(live);
        let reachable_after: Vec<bool> = self.fallbacks.iter().map(|fallback| fallback.reachable).collect();
        let mut reachable_before = reachable_after.clone();
        let mut rest_may_fail = true;
        for (from_last, alternative) in alternatives.into_iter().rev().enumerate() {
            self.fallbacks.iter_mut().zip(&reachable_after).for_each(|(fallback, after)| fallback.reachable = *after);
            let mut own = after.clone();
            if from_last > 0 {
                self.region(
                    alternative,
                    Fallback { needs: live.clone(), may_fail: rest_may_fail, contains_cuts, ..Fallback::default() },
                    &mut own,
                );
            } else {
                if contains_cuts {
                    self.fail();
                }
                self.flow(alternative, &mut own);
            }
            live.extend(own);
            rest_may_fail &= contains_cuts || (self.can_fail)(alternative);
            reachable_before
                .iter_mut()
                .zip(&self.fallbacks)
                .for_each(|(before, fallback)| *before |= fallback.reachable);
        }
        self.fallbacks.iter_mut().zip(reachable_before).for_each(|(fallback, before)| fallback.reachable = before);
    }

    fn repeat(&mut self, repeat: &mut Repeat, live: &mut Live) {
        let after = live.clone();
        // A later iteration may fail: by falling short of the count, or after a cut.
        if repeat.least().is_none_or(|least| least > 1) {
            self.fail();
        }
        self.fail_after_cut();
        live.extend(exposed_in(&repeat.item).chain(repeat.separator.iter().flat_map(exposed_in)));
        let may_fail = repeat.least() != Some(0);
        self.fallbacks.push(Fallback {
            needs: after.clone(),
            start: repeat.item.region.start,
            may_fail,
            ..Fallback::default()
        });
        self.flow(&mut repeat.item, live);
        let mut before_separator = live.clone();
        if let (Some(separator), Some(fallback)) = (&mut repeat.separator, self.fallbacks.last_mut()) {
            fallback.start = separator.region.start;
            self.flow(separator, &mut before_separator);
        }
        let undo: Live = self.fallbacks.pop().map(|fallback| fallback.undo).unwrap_or_default();
        let parts: Vec<&Expr> = std::iter::once(&repeat.item).chain(&repeat.separator).collect();
        repeat.item.region = self.summarise(&parts, &(&(&after | live) | &before_separator), undo);
        if repeat.least().is_none_or(|least| least == 0) {
            live.extend(after);
        }
    }

    /// A lookahead or an argument: the parser always returns from it.
    fn sealed(&mut self, inner: &mut Expr, live: &mut Live) {
        let needs: Live = live.iter().copied().filter(|variable| !inner.region.exports.contains(variable)).collect();
        self.region(
            inner,
            Fallback { needs: needs.clone(), reachable: true, contains_cuts: true, ..Fallback::default() },
            live,
        );
        live.extend(needs);
    }

    fn region(&mut self, expr: &mut Expr, fallback: Fallback, live: &mut Live) {
        self.fallbacks.push(Fallback { start: expr.region.start, ..fallback });
        self.flow(expr, live);
        let Fallback { needs, undo, .. } = self.fallbacks.pop().unwrap_or_default();
        expr.region = self.summarise(&[expr], &(&needs | live), undo);
    }

    /// The region of `parts`, where the variables in `outer` are live around them.
    fn summarise(&self, parts: &[&Expr], outer: &Live, undo: Live) -> Region {
        let matters = |variable: &VariableId| outer.contains(variable) && self.variables[*variable].demanded;
        let (mut reads, mut disturbs_outer) = (Live::new(), false);
        for part in parts {
            for mention in
                mentions_in(part).into_iter().filter(|mention| mention.variable.as_ref().is_some_and(matters))
            {
                reads.extend(mention.variable);
                disturbs_outer |= mention.access == Access::Move;
            }
            disturbs_outer |= bound_in(part).iter().any(matters);
        }
        Region {
            undo: undo.into_iter().collect(),
            reads_outer: reads.into_iter().collect(),
            disturbs_outer,
            ..parts[0].region.clone()
        }
    }
}
