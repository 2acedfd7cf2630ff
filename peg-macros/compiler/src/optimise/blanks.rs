//! Skipping blanks once for each place.
//!
//! A spaced rule skips blanks before a call, and so does the rule that it calls. If `_` goes on until nothing is left for it, the
//! second finds nothing. So a rule leaves its first blanks to its callers, and no `_` follows another.

use crate::facts::{Emptiness, Facts};
use crate::spaced::stays;
use crate::tree::{Arg, Expr, Grammar, Kind, Origin, RuleId, kinds};

struct Skipper {
    blank: RuleId,
    /// For each rule, whether its callers skip the blanks before it.
    follows_blanks: Vec<bool>,
    /// For each parameter of each rule, whether it is known to run only where blanks have just been skipped.
    params: Vec<Vec<bool>>,
    /// The same for the rule that is being visited.
    own_params: Vec<bool>,
}

/// Returns whether any rule has changed.
pub(super) fn skip_once(grammar: &mut Grammar, facts: &Facts) -> bool {
    let is_spaced = grammar.rules.iter().any(|rule| rule.attributes.spaced.is_some());
    let Some(blank) = grammar.blanks().filter(|id| is_spaced && leaves_nothing(grammar, facts, *id)) else {
        return false;
    };
    for id in
        (0..grammar.rules.len()).filter(|id| matches!(grammar.rules[*id].origin, Origin::Copy(_))).collect::<Vec<_>>()
    {
        let mut body = grammar.rules[id].body.clone();
        body.walk_mut(&mut |expr| unpad(expr, grammar, facts));
        grammar.rules[id].body = body;
    }
    for rule in grammar.rules.iter_mut().filter(|rule| !rule.broken) {
        let body = if let Kind::Climb(inner) = &mut rule.body.kind { inner } else { &mut rule.body };
        rule.follows_blanks = body.elements()[0].is_inserted_blanks();
        if rule.follows_blanks {
            *body = body.without_first();
        }
    }
    let mut skipper = Skipper {
        blank,

        follows_blanks: grammar.rules.iter().map(|rule| rule.follows_blanks).collect(),
        params: vec![Vec::new(); grammar.rules.len()],
        own_params: Vec::new(),
    };
    // Rules with patterns go first, so that their callers in a cycle know of their parameters.
    let mut order = facts.order.clone();
    order.sort_by_key(|id| !grammar.rules[*id].has_pattern_params());
    for id in order {
        let rule = &mut grammar.rules[id];
        skipper.own_params = vec![rule.import.is_none(); rule.params.len()];
        skipper.visit(&mut rule.body, rule.follows_blanks);
        skipper.params[id] = std::mem::take(&mut skipper.own_params);
    }
    true
}

/// A parameter may match nothing, and then gives back the blanks before it. The pattern in its place may be known not to.
fn unpad(expr: &mut Expr, grammar: &Grammar, facts: &Facts) {
    if let Kind::Padded(_, inner) = &mut expr.kind
        && facts.of(grammar, inner).empty == Emptiness::No
    {
        expr.kind = std::mem::replace(&mut inner.kind, Kind::Empty);
    }
}

/// Whether the rule is `a*`, or `a* (b a*)*` and so on: each of its loops has just failed where it ends.
fn leaves_nothing(grammar: &Grammar, facts: &Facts, id: RuleId) -> bool {
    let loops = grammar.rules[id].body.elements();
    let ends_with_earlier = |(index, element): (usize, &Expr)| {
        let Kind::Repeat(repeat) = &element.kind else { return false };
        let mut last = repeat.item.elements().iter().rev().map(|part| part.source.line());
        repeat.is_unbounded()
            && repeat.least() == Some(0)
            && repeat.separator.is_none()
            && loops[..index].iter().rev().all(|earlier| last.next() == Some(earlier.source.line()))
    };
    let has_bindings = |element: &Expr| element.any(&|part| matches!(part.kind, Kind::Bind(..)));
    !facts.rule(id).logs && !loops.iter().any(has_bindings) && loops.iter().enumerate().all(ends_with_earlier)
}

impl Skipper {
    /// `is_skipped` says that blanks have just been skipped before `expr`. Gives whether that holds after it.
    fn visit(&mut self, expr: &mut Expr, is_skipped: bool) -> bool {
        let called = if let Kind::Operand(_, call) = &expr.kind { call } else { &*expr };
        if !is_skipped && matches!(&called.kind, Kind::Call(call) if self.follows_blanks[call.rule]) {
            let blanks = Expr::call(self.blank, Vec::new(), expr.source.part_before());
            expr.wrap(|call| Kind::Sequence(vec![blanks, call]));
        }
        // A change to `env` may change what `_` matches.
        let keeps_env = expr.codes().iter().all(|code| code.env.is_none());
        let is_skipped = is_skipped && (keeps_env || !stays(expr));
        match &mut expr.kind {
            Kind::Padded(_, inner) if is_skipped => {
                let inner = inner.without_first();
                expr.replace_with(inner);
                self.visit(expr, true)
            }
            Kind::Sequence(elements) => {
                let mut is_skipped = is_skipped;
                elements.retain_mut(|element| {
                    let is_needed = !(is_skipped && element.is_inserted_blanks());
                    is_skipped = self.visit(element, is_skipped);
                    is_needed
                });
                if let [only] = &elements[..]
                    && !matches!(only.kind, Kind::Cut)
                {
                    let only = elements.remove(0);
                    expr.replace_with(only);
                }
                is_skipped
            }
            Kind::Call(call) => {
                for (index, arg) in call.args.iter_mut().enumerate() {
                    if let Arg::Pattern(pattern) = arg {
                        self.visit(pattern, self.params[call.rule].get(index) == Some(&true));
                    }
                }
                call.rule == self.blank
            }
            Kind::Param(index) => {
                self.own_params[*index] &= is_skipped;
                false
            }
            Kind::Bind(inner, _) => self.visit(inner, is_skipped),
            kinds!(Repeat, Verbatim, Inside, Within, At) => self.visit_parts(expr, false),
            kinds!(
                Unknown, Empty, Literal, Any, Class, Item, Symbol, Fixed, Eof, Position, Fail, Spanned, Memo, Recover,
                Slice, Action, Test, Capture, Optional, Ahead, Not, Cut, Choice, Climb, Operand, Operator, Keyword,
                Padded, Run, Merged, Words
            ) => self.visit_parts(expr, is_skipped),
        }
    }

    /// The same for an expression whose parts all start where `is_skipped` is said of.
    fn visit_parts(&mut self, expr: &mut Expr, is_skipped: bool) -> bool {
        for part in expr.children_mut() {
            self.visit(part, is_skipped);
        }
        is_skipped && stays(expr)
    }
}
