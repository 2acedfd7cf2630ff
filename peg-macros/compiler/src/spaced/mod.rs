//! `#[spaced]`: `_` before each token, and a boundary after each keyword.
//!
//! Blanks are skipped before a token and never after one, so a span ends with its last token. They
//! are skipped before whatever certainly starts with a token, so a span starts with its first, and a
//! choice dispatches on it.

mod elements;
mod ends;
mod keywords;

use crate::diagnostic::Report;
use crate::facts::{Emptiness, Facts, graph};
use crate::tree::{Expr, Grammar, Kind, RuleId, kinds};
use elements::{is_final, is_one_token, is_position};
pub use elements::{is_run, stays};
use ends::Ends;

/// Returns whether any rule has changed.
pub fn insert_blanks(grammar: &mut Grammar, facts: &Facts, report: &mut Report) -> bool {
    let blank = grammar.rules.iter().position(|rule| rule.name == "_" && rule.params.is_empty());
    // `_`, and the rules that it is made of, are the one thing that blanks cannot come before.
    for id in graph::postorder(&facts.calls, blank) {
        grammar.rules[id].attributes.spaced = None;
    }
    let ends = Ends::new(grammar, facts);
    let mut changed = false;
    for id in 0..grammar.rules.len() {
        let rule = &grammar.rules[id];
        let Some(spaced) = rule.attributes.spaced.as_ref().filter(|_| !rule.broken && rule.import.is_none()) else {
            continue;
        };
        let Some(blank) = blank else {
            report.error(&spaced.source, "`#[spaced]` skips `_` before each token, and there is no such rule\nhelp: define it, as in `_ = [' ' '\\t' '\\r' '\\n']*;`");
            break;
        };
        let mut body = rule.body.clone();
        body.walk_mut(&mut Expr::name_the_end);
        Spacer { grammar, facts, ends: &ends, rule: id, blank, word: spaced.word.as_ref() }.space(&mut body, false);
        grammar.rules[id].body = body;
        changed = true;
    }
    changed
}

struct Spacer<'a> {
    grammar: &'a Grammar,
    facts: &'a Facts,
    ends: &'a Ends<'a>,
    rule: RuleId,
    blank: RuleId,
    word: Option<&'a Expr>,
}

impl Spacer<'_> {
    /// `skipped` says that blanks have just been skipped here.
    fn space(&self, expr: &mut Expr, mut skipped: bool) {
        if let Kind::Climb(inner) = &mut expr.kind {
            return self.space(inner, skipped);
        }
        let source = expr.source.clone();
        let written = std::mem::replace(expr, expr.sibling(Kind::Empty)).into_elements();
        let emptiness = written.iter().map(|element| self.emptiness(element)).min().unwrap_or(Emptiness::Yes);
        // A `position` before all that the sequence reads marks its start. Any other marks an end.
        let reads = emptiness != Emptiness::Yes;
        let leading = if reads { written.iter().take_while(|element| stays(element)).count() } else { 0 };
        let token_follows: Vec<bool> = (0..written.len()).map(|index| self.leads_to_token(&written[index..])).collect();
        let end_is_marked: Vec<bool> = (1..=written.len())
            .map(|next| written[next..].iter().take_while(|later| stays(later)).any(is_position))
            .collect();
        let mut elements: Vec<Expr> = Vec::new();
        let mut pads_all = false;
        for (index, mut element) in written.into_iter().enumerate() {
            let marks_start = index < leading && is_position(&element);
            let peeks = !skipped && self.peeks_at_token(&element);
            let needs_blanks = !skipped
                && (marks_start || (peeks && token_follows[index]) || self.starts_with_token(element.unbound()));
            // Labels and messages start after the first blanks of a sequence, so those stay an element of it.
            let is_first = elements.is_empty() && !self.is_optional(&element) && (marks_start || !end_is_marked[index]);
            let is_padded = needs_blanks && !is_first && !marks_start && !peeks && self.may_be_empty(&element);
            pads_all |= needs_blanks && is_first && emptiness != Emptiness::No && !is_final(&element);
            if peeks && !needs_blanks && matches!(element.kind, Kind::Not(_)) {
                // `&(_ !e)` fails at the token, where `!(_ e)` would fail at the blanks.
                self.space_inside(&mut element, true);
                let (blanks, source) = (self.blanks_before(&element), element.source.clone());
                element.wrap(|not| Kind::Ahead(Box::new(Expr::sequence(vec![blanks, not], source))));
            } else {
                self.space_inside(&mut element, skipped || needs_blanks);
            }
            if is_padded {
                self.pad(&mut element);
            } else if needs_blanks {
                elements.push(self.blanks_before(&element));
            }
            skipped = if let Kind::Call(call) = &element.unbound().kind {
                call.rule == self.blank
            } else {
                (skipped || needs_blanks) && stays(&element)
            };
            elements.push(element);
        }
        *expr = Expr::sequence(elements, source);
        if pads_all {
            expr.wrap(|all| self.padded(all));
        }
    }

    fn emptiness(&self, expr: &Expr) -> Emptiness {
        self.facts.of(self.grammar, expr).empty
    }

    fn may_be_empty(&self, token: &Expr) -> bool {
        self.emptiness(token) != Emptiness::No && !is_final(token)
    }

    fn is_spaced_recursion(&self, callee: RuleId) -> bool {
        self.grammar.rules[callee].attributes.spaced.is_some()
            && self.facts.component[callee] == self.facts.component[self.rule]
    }

    fn blanks_before(&self, token: &Expr) -> Expr {
        Expr::call(self.blank, Vec::new(), token.source.part_before())
    }

    /// Whether it always matches, if only nothing.
    fn is_optional(&self, token: &Expr) -> bool {
        let fact = self.facts.of(self.grammar, token);
        fact.empty == Emptiness::Yes && !fact.can_fail
    }

    fn pad(&self, token: &mut Expr) {
        if let Kind::Bind(inner, _) = &mut token.kind {
            return self.pad(inner);
        }
        let (blanks, source) = (self.blanks_before(token), token.source.clone());
        token.wrap(|token| self.padded(Expr::sequence(vec![blanks, token], source)));
    }

    fn padded(&self, sequence: Expr) -> Kind {
        let may_end =
            sequence.elements()[1..].iter().any(|element| self.ends.may_be_end(self.grammar, self.rule, element));
        Kind::Padded(may_end, Box::new(sequence))
    }

    /// Whether it is a lookahead that leaves the blanks to this pass.
    fn peeks_at_token(&self, element: &Expr) -> bool {
        let is_blank = |part: &Expr| matches!(&part.kind, Kind::Call(call) if self.grammar.rules[call.rule].is_blank());
        matches!(element.kind, Kind::Ahead(_) | Kind::Not(_)) && !element.any(&is_blank)
    }

    /// The first of `elements`, apart from lookaheads and cuts, if it is a token that is not optional.
    fn first_token<'e>(&self, elements: &'e [Expr]) -> Option<&'e Expr> {
        let first = elements.iter().find(|element| !self.peeks_at_token(element) && !matches!(element.kind, Kind::Cut));
        first.filter(|first| self.starts_with_token(first.unbound()) && !self.is_optional(first))
    }

    /// Whether that token keeps the blanks before it.
    fn leads_to_token(&self, elements: &[Expr]) -> bool {
        self.first_token(elements).is_some_and(|first| !self.may_be_empty(first))
    }

    fn starts_with_token(&self, expr: &Expr) -> bool {
        match &expr.kind {
            Kind::Call(call) if self.grammar.rules[call.rule].is_blank() => false,
            Kind::Call(call) if self.grammar.rules[call.rule].attributes.spaced.is_none() => true,
            kinds!(Eof, Fail, Spanned, Recover, Param, Within) => true,
            Kind::Choice(alternatives)
                if alternatives.iter().all(|each| self.first_token(each.elements()).is_some()) =>
            {
                true
            }
            kinds!(
                Unknown, Empty, Literal, Any, Class, Item, Verbatim, Symbol, Fixed, Call, Position, Memo, Slice,
                Inside, At, Action, Test, Capture, Optional, Repeat, Ahead, Not, Cut, Bind, Sequence, Choice, Climb,
                Operand, Operator, Keyword, Padded, Run, Merged, Words
            ) => is_one_token(expr) || self.facts.of(self.grammar, expr).empty == Emptiness::No,
        }
    }

    fn space_inside(&self, expr: &mut Expr, skipped: bool) {
        if is_one_token(expr) || matches!(expr.kind, Kind::Literal(_)) {
            return self.word.into_iter().for_each(|word| keywords::add_boundaries(expr, word, &[]));
        }
        match &mut expr.kind {
            Kind::Bind(inner, _) | Kind::Operand(_, inner) => self.space_inside(inner, skipped),
            // A parameter that is passed on gets its blanks where it runs. Wrapping it would make it grow at each level.
            Kind::Call(call) if self.is_spaced_recursion(call.rule) => {
                let arguments = expr.children_mut().into_iter().filter(|child| !matches!(child.kind, Kind::Param(_)));
                arguments.for_each(|argument| self.space(argument, false));
            }
            kinds!(Repeat, Call, Inside, Within, At) => {
                expr.children_mut().into_iter().for_each(|child| self.space(child, false));
            }
            Kind::Sequence(_) => self.space(expr, skipped),
            kinds!(
                Unknown, Empty, Literal, Any, Class, Item, Verbatim, Symbol, Fixed, Param, Eof, Position, Fail,
                Spanned, Memo, Recover, Slice, Action, Test, Capture, Optional, Ahead, Not, Cut, Choice, Climb,
                Operator, Keyword, Padded, Run, Merged, Words
            ) => expr.children_mut().into_iter().for_each(|child| self.space(child, skipped)),
        }
    }
}
