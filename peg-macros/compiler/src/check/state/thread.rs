//! What a parser has yet to match, across calls.

use std::rc::Rc;

use crate::tree::{Arg, Call, Expr, Grammar, Kind, RuleId};

/// An expression, as one way through the grammar has reached it.
#[derive(Clone)]
pub(super) struct Place<'a> {
    pub(super) expr: &'a Expr,
    pub(super) rule: RuleId,
    /// The table covers something on the way here.
    pub(super) is_covered: bool,
    /// The call of `rule`, whose arguments its parameters stand for.
    caller: Option<Rc<Place<'a>>>,
}

impl<'a> Place<'a> {
    pub(super) fn body(grammar: &'a Grammar, rule: RuleId) -> Self {
        Self { expr: &grammar.rules[rule].body, rule, is_covered: false, caller: None }
    }

    pub(super) fn parts(&self) -> Vec<Self> {
        let is_covered = self.is_covered || matches!(self.expr.kind, Kind::Memo(_));
        self.expr.children().into_iter().map(|expr| Self { expr, is_covered, ..self.clone() }).collect()
    }

    pub(super) fn call(&self) -> Option<&'a Call> {
        if let Kind::Call(call) = &self.expr.kind { Some(call) } else { None }
    }

    /// The body of the rule that this calls, or the argument that it stands for.
    pub(super) fn inside(&self, grammar: &'a Grammar, is_memoised: bool) -> Option<Self> {
        let is_covered = self.is_covered || is_memoised;
        let Kind::Param(index) = self.expr.kind else {
            return Some(Self {
                is_covered,
                caller: Some(Rc::new(self.clone())),
                ..Self::body(grammar, self.call()?.rule)
            });
        };
        let caller = self.caller.as_deref()?;
        let Arg::Pattern(expr) = &caller.call()?.args[index] else { return None };
        Some(Self { expr, is_covered, ..caller.clone() })
    }
}

/// A list of places, the next one first, with what has happened on the way to it.
#[derive(Clone, Default)]
pub(super) struct Thread<'a> {
    next: Option<Rc<(Place<'a>, Self)>>,
    /// It has passed a test that the other thread has not.
    pub(super) is_conditional: bool,
    pub(super) has_written: bool,
}

impl<'a> Thread<'a> {
    /// `place`, and then this.
    #[must_use]
    pub(super) fn after(&self, place: Place<'a>) -> Self {
        Self { next: Some(Rc::new((place, self.clone()))), ..*self }
    }

    pub(super) fn split(&self) -> Option<(&Place<'a>, Self)> {
        self.next.as_deref().map(|(place, rest)| (place, Self { next: rest.next.clone(), ..*self }))
    }

    pub(super) fn places(&self) -> impl Iterator<Item = &Place<'a>> {
        std::iter::successors(self.next.as_deref(), |(_, rest)| rest.next.as_deref()).map(|(place, _)| place)
    }

    /// What an option, a lookahead or a loop may try and then back out of.
    pub(super) fn tries(place: &Place<'a>) -> Vec<Self> {
        match (&place.expr.kind, &place.parts()[..]) {
            (Kind::Repeat(repeat), [item, separator]) => {
                let first: Self = Self::default().after(item.clone());
                [first.after(separator.clone())]
                    .into_iter()
                    .chain((repeat.least() == Some(0)).then_some(first))
                    .collect()
            }
            (Kind::Repeat(repeat), _) if matches!(repeat.count, crate::tree::Count::Fixed(least, Some(most)) if least == most) => {
                Vec::new()
            }
            (_, parts) => parts.iter().map(|part| Self::default().after(part.clone())).collect(),
        }
    }
}
