//! Blanks that `#[spaced]` would demand, or take from a token. This looks at the rules as they are written.

use super::trial;
use crate::diagnostic::{Lint, Report};
use crate::facts::{Emptiness, Facts, Piece, graph};
use crate::sets::{ByteSet, UnitSet};
use crate::spaced::is_run;
use crate::tree::{Expr, Grammar, Kind, Rule, RuleId, kinds};

/// The search for what a token starts with follows no more calls than this.
const MOST_CALLS: usize = 3;

pub fn check(grammar: &Grammar, facts: &Facts, report: &mut Report) {
    let Some(id) = grammar.rules.iter().position(|rule| rule.name == "_" && rule.params.is_empty()) else { return };
    let blank = &grammar.rules[id];
    let in_blanks = graph::reached(&facts.calls, [id]);
    let is_spaced = |id: &RuleId| grammar.rules[*id].attributes.spaced.is_some() && !in_blanks[*id];
    let spaced: Vec<&Rule> = (0..grammar.rules.len()).filter(is_spaced).map(|id| &grammar.rules[id]).collect();
    if !report.errors.is_empty() || spaced.is_empty() {
        return;
    }
    if facts.rule(id).empty == Emptiness::No
        && spaced.iter().any(|rule| !rule.attributes.allowed.contains(&Lint::RequiredBlanks))
    {
        let message = "`_` cannot match nothing, so `#[spaced]` demands blanks before every token, the first one too\n\
             help: make `_` optional, as in `_ = [' ' '\\t' '\\r' '\\n']*;`, and keep words apart with `#[spaced(word = …)]`";
        report.warn(Lint::RequiredBlanks, &blank.attributes.allowed, blank.name.span(), message);
    }
    let is_skipped = |unit: &u32| trial::run(grammar, &blank.body, &[Piece::Unit(*unit)]).is_ok_and(|end| end.at == 1);
    let skipped = UnitSet::new(" \t\r\n".chars().map(u32::from).filter(is_skipped).map(|unit| (unit, unit)));
    for rule in spaced {
        Search { grammar, facts, skipped: &skipped, rule }.visit(&rule.body, report);
    }
}

struct Search<'a> {
    grammar: &'a Grammar,
    facts: &'a Facts,
    /// The blanks that `_` takes.
    skipped: &'a UnitSet,
    rule: &'a Rule,
}

impl<'a> Search<'a> {
    fn visit(&self, expr: &'a Expr, report: &mut Report) {
        let is_token = |element: &&Expr| !matches!(element.unbound().kind, kinds!(Cut, Position, Action, Test));
        let elements: Vec<&Expr> = expr.elements().iter().filter(is_token).collect();
        for (index, element) in elements.iter().enumerate() {
            let token = element.unbound();
            let before = elements[..index].last().map(|before| before.unbound());
            if let Some(help) = self.loss(before, token) {
                let message = format!(
                    "`{}` can start with blanks, but `#[spaced]` has skipped those before it\nhelp: {help}",
                    token.source.brief()
                );
                let is_read = element.binders().iter().any(|binder| binder.variable.is_some());
                let after = elements.get(index + 1).map(|after| after.unbound());
                if is_read && self.needs_its_blanks(before, token, after) {
                    report.refuse(Lint::LostBlanks, &self.rule.attributes.named, &token.source, message);
                } else {
                    report.warn(Lint::LostBlanks, &self.rule.attributes.allowed, &token.source, message);
                }
            } else if let Kind::Recover(parser, _) = &token.kind {
                self.visit(parser, report);
            } else if !matches!(token.kind, kinds!(Slice, Capture, Ahead, Not)) && !is_run(token) {
                token.children().into_iter().for_each(|child| self.visit(child, report));
            }
        }
    }

    /// The advice, if `token` loses blanks that it seems to want.
    fn loss(&self, before: Option<&'a Expr>, token: &'a Expr) -> Option<&'static str> {
        if before.is_some_and(|before| self.is_blank(before)) {
            return None;
        } else if let Kind::Within(..) = token.kind {
            return Some(
                "put it in a rule that is not spaced, or write `_` before it if the blanks are no part of the field",
            );
        }
        let opening = before.and_then(|before| self.delimiter(before));
        // A loop of calls between brackets more likely reads tokens than characters.
        let is_quoted = opening.as_ref().is_some_and(has_quote);
        let calls = if is_quoted || !matches!(token.kind, Kind::Repeat(_)) { MOST_CALLS } else { 0 };
        if opening.is_some()
            && self.first_units(token, calls).is_some_and(|(set, _)| !set.minus(self.skipped).is_empty())
        {
            return Some(
                "put it and its delimiters in a rule that is not spaced, or write `_` before it if the blanks may go",
            );
        }
        // One that needs a blank never matches, and is reported as that.
        let token = self.margin(token).unwrap_or(token);
        let is_one_token = is_run(token) || matches!(token.kind, kinds!(Slice, Capture));
        let (set, is_listed) = self.first_units(token, 0).filter(|_| is_one_token)?;
        let can_match =
            !set.minus(self.skipped).is_empty() || self.facts.of(self.grammar, token).empty == Emptiness::Yes;
        (is_listed && can_match).then_some(
            "put it and what comes before it in a rule that is not spaced, or write `_` before it if the blanks may go",
        )
    }

    /// The first element of the rule that `expr` calls, if that rule yields what it makes of nothing but skipped blanks.
    fn margin(&self, expr: &Expr) -> Option<&'a Expr> {
        let Kind::Call(call) = &expr.kind else { return None };
        let (rule, fact) = (&self.grammar.rules[call.rule], self.facts.rule(call.rule));
        let is_white = fact.first.units(self.grammar.input.is_utf8()).minus(self.skipped).is_empty();
        let first = rule.body.elements().first().filter(|first| !first.binders().is_empty())?;
        (is_white && rule.attributes.spaced.is_none() && rule.yields_value()).then(|| first.unbound())
    }

    /// Whether the value of `token` is wrong without them: it is the text between two quotes, or is made of blanks alone.
    fn needs_its_blanks(&self, before: Option<&Expr>, token: &Expr, after: Option<&Expr>) -> bool {
        let [opening, closing] = [before, after].map(|mark| mark.and_then(|mark| self.delimiter(mark)));
        let first = self.facts.of(self.grammar, token).first.units(self.grammar.input.is_utf8());
        (opening == closing && opening.as_ref().is_some_and(has_quote)) || first.minus(self.skipped).is_empty()
    }

    fn is_blank(&self, expr: &Expr) -> bool {
        matches!(&expr.kind, Kind::Call(call) if self.grammar.rules[call.rule].is_blank())
    }

    /// What it ends with, if that is a mark such as a quote, rather than a word.
    fn delimiter(&self, expr: &Expr) -> Option<UnitSet> {
        let expr = if let Kind::Call(call) = &expr.kind { &self.grammar.rules[call.rule].body } else { expr };
        let last = if let Kind::Literal(literal) = &expr.kind {
            literal.units.last().copied().map(UnitSet::one)
        } else {
            None
        };
        let marks = if let Kind::Class(set) = &expr.kind { set.clone() } else { last? };
        let is_mark = |(low, high): &(u32, u32)| {
            high - low < 2 && char::from_u32(*low).is_some_and(|mark| !mark.is_alphanumeric())
        };
        marks.ranges().iter().all(is_mark).then_some(marks)
    }

    /// A class that `expr` may start with and that holds a blank, and whether the blank is listed in it.
    fn first_units(&self, expr: &'a Expr, calls_left: usize) -> Option<(UnitSet, bool)> {
        let with_blank =
            |set: UnitSet, is_listed: bool| (!set.intersection(self.skipped).is_empty()).then_some((set, is_listed));
        match &expr.kind {
            Kind::Any => with_blank(self.grammar.input.all_units(), false),
            Kind::Class(set) => with_blank(set.clone(), !expr.source.line().replace(' ', "").starts_with("[^")),
            Kind::Literal(literal) if literal.units.len() == 1 => with_blank(UnitSet::one(literal.units[0]), true),
            Kind::Call(call) if !self.is_blank(expr) => {
                self.first_units(&self.grammar.rules[call.rule].body, calls_left.checked_sub(1)?)
            }
            Kind::Sequence(elements) => {
                let blanks = self.skipped.first_bytes(false);
                let refuses = |inner: &Expr| {
                    let viable = self.facts.of(self.grammar, inner).viable();
                    viable != ByteSet::ALL && viable.overlaps(blanks)
                };
                let is_passed = |element: &&Expr| {
                    matches!(&element.kind, Kind::Not(inner) if !refuses(inner))
                        || matches!(element.unbound().kind, kinds!(Position, Cut))
                };
                self.first_units(elements.iter().find(|element| !is_passed(element))?, calls_left)
            }
            Kind::Choice(alternatives) => alternatives.iter().find_map(|each| self.first_units(each, calls_left)),
            kinds!(Spanned, Memo, Recover, Slice, Capture, Optional, Repeat, Bind) => {
                self.first_units(expr.children()[0], calls_left)
            }
            kinds!(
                Unknown, Empty, Literal, Item, Verbatim, Symbol, Fixed, Call, Param, Eof, Position, Fail, Inside,
                Within, At, Action, Test, Ahead, Not, Cut, Climb, Operand, Operator, Keyword, Padded, Run, Merged,
                Words
            ) => None,
        }
    }
}

fn has_quote(marks: &UnitSet) -> bool {
    "\"'`".chars().any(|quote| marks.contains(quote.into()))
}
