//! A `$#` that reads only the end of a number, as in `'-'? [0-9]+ $#`. This looks at the rules as they are written.
//!
//! The proof is an example: a number whose start the unbound elements before the `$#` take, and whose rest has another value.

mod spellings;

use quote::ToTokens;

use super::quoting::is_written;
use super::trial;
use crate::diagnostic::{Lint, Report};
use crate::facts::{Emptiness, Facts, Piece};
use crate::resolve::children_read;
use crate::sets::UnitSet;
use crate::spaced::stays;
use crate::tree::{Capture, Expr, Grammar, Kind, Rule, kinds};
use spellings::{GAP, Spellings};

/// So many elements before a `$#` are looked at, and so many nodes for the end of one.
const MOST_BEFORE: usize = 12;
const MOST_NODES: usize = 64;

pub fn check(grammar: &Grammar, facts: &Facts, report: &mut Report) {
    let is_checked = |rule: &&Rule| !rule.broken && !rule.attributes.named.contains(&Lint::PartialNumber);
    for rule in grammar.rules.iter().filter(is_checked) {
        let place = Place { before: &[], after: None, is_read: rule.yields_value(), is_result: true, has_rival: false };
        Search { grammar, facts, rule, output: Output::of(rule) }.visit(&rule.body, place, report);
    }
}

/// What a rule's type says about its numbers.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Output {
    Unsigned,
    Signed,
    Float,
    Other,
}

impl Output {
    fn of(rule: &Rule) -> Self {
        match rule.output.to_token_stream().to_string().as_str() {
            "u8" | "u16" | "u32" | "u64" | "u128" | "usize" => Self::Unsigned,
            "i8" | "i16" | "i32" | "i64" | "i128" | "isize" => Self::Signed,
            "f32" | "f64" => Self::Float,
            _ => Self::Other,
        }
    }
}

/// Where an expression stands in its rule.
#[derive(Clone, Copy)]
struct Place<'p, 'a> {
    /// The elements that have just matched, in this sequence and in those around it.
    before: &'p [&'a Expr],
    after: Option<&'a Expr>,
    is_read: bool,
    /// No action can amend its value.
    is_result: bool,
    /// Another alternative yields a number that has nothing before it.
    has_rival: bool,
}

struct Search<'a> {
    grammar: &'a Grammar,
    facts: &'a Facts,
    rule: &'a Rule,
    output: Output,
}

impl<'a> Search<'a> {
    fn visit(&self, expr: &'a Expr, place: Place<'_, 'a>, report: &mut Report) {
        let is_number_rule = |id: usize| is_number(&self.grammar.rules[id].body);
        if is_number(expr) || matches!(&expr.kind, Kind::Call(call) if is_number_rule(call.rule)) {
            if place.is_read {
                self.check_number(expr, place, report);
            }
            return;
        } else if matches!(expr.kind, kinds!(Slice, Capture)) {
            // These keep all of their text.
            return;
        }
        let is_read_by = |rule: usize, index: usize| self.grammar.rules[rule].params[index].is_read();
        let (children, reads) = (expr.children(), children_read(expr, place.is_read, &is_read_by));
        let has_rival =
            place.has_rival || (matches!(expr.kind, Kind::Choice(_)) && children.iter().any(|each| is_number(each)));
        let mut before = if let Kind::Call(_) = expr.kind { Vec::new() } else { place.before.to_vec() };
        let is_result = place.is_result && !matches!(expr.kind, kinds!(Bind, Call));
        for (index, (child, is_read)) in children.iter().zip(reads).enumerate() {
            let is_sequence = matches!(expr.kind, Kind::Sequence(_));
            let after = children.get(index + 1).copied().filter(|_| is_sequence).or(place.after);
            let recent = &before[before.len().saturating_sub(MOST_BEFORE)..];
            self.visit(child, Place { before: recent, after, is_read, is_result, has_rival }, report);
            before.extend(is_sequence.then_some(*child));
        }
    }

    fn check_number(&self, number: &'a Expr, place: Place<'_, 'a>, report: &mut Report) {
        let parts = self.unbound_parts(place.before);
        let operand = if let Kind::Capture(_, operand) = &number.kind { operand } else { number };
        let Some(kept) = (!parts.is_empty()).then(|| spellings::among(self.grammar, self.facts, operand)).flatten()
        else {
            return;
        };
        // The longest run comes first, so that the fix takes in the whole number.
        for start in 0..parts.len() {
            let (outside, run) = place.before.split_at(place.before.len() - parts.len() + start);
            let lost = parts[start..].iter().fold(Spellings::of(""), |all, part| all.then(part));
            // A rule that reads a number is a token of its own, which only a sign can belong to.
            let is_apart = !is_number(number) && lost.has_digits();
            if parts[start].is_blank() || is_apart || self.is_separator(outside, &parts[start], lost.has(GAP)) {
                continue;
            }
            let is_dotted = outside.last().into_iter().chain(&place.after).any(|next| self.is_dot(next));
            if let Some((head, tail)) = self.example(run, &lost, &kept, place, is_dotted) {
                let extent = run[0].source.to(&number.source);
                return report.refuse(Lint::PartialNumber, &[], &extent, explain(run, operand, head, tail));
            }
        }
    }

    /// The spellings of the last elements, as far back as they are pieces of numbers of which nothing is kept.
    fn unbound_parts(&self, before: &[&Expr]) -> Vec<Spellings> {
        let is_bound = |expr: &Expr| {
            matches!(expr.kind, Kind::Bind(..))
                || expr.source.is_followed_by(':')
                || expr.binders().iter().any(|binder| binder.variable.is_some())
        };
        let mut parts: Vec<Spellings> = Vec::new();
        for element in before.iter().rev() {
            let part = match () {
                // It may have seen the sign, and told the action.
                () if matches!(element.kind, Kind::Ahead(_)) && element.any(&is_bound) => return Vec::new(),
                () if stays(element) => Some(Spellings::of("")),
                () if element.any(&is_bound) => None,
                () => spellings::only(self.grammar, self.facts, element),
            };
            let Some(part) = part else { break };
            parts.push(part);
        }
        parts.reverse();
        parts
    }

    /// Whether `first` joins the number to what is before it, as in `1-2`, `1 - 2`, `1.2` and `UTF-8`.
    fn is_separator(&self, outside: &[&Expr], first: &Spellings, is_padded: bool) -> bool {
        let is_passed = |element: &Expr| {
            stays(element)
                || (is_padded && spellings::only(self.grammar, self.facts, element).is_some_and(|it| it.is_blank()))
        };
        let Some(previous) = outside.iter().rfind(|element| !is_passed(element)) else { return false };
        if first.has_digits() || (first.has("+") && first.has("-")) {
            return false;
        }
        let last = self.last_units(previous, &mut { MOST_NODES });
        let has = |low: char, high: char| (low..=high).any(|unit| last.contains(unit.into()));
        let is_exponent = spellings::only(self.grammar, self.facts, previous).is_some() && !has('0', '9');
        let may_be_hyphen = self.rule.attributes.spaced.is_none()
            && matches!(self.output, Output::Unsigned | Output::Other)
            && !is_exponent;
        has('0', '9') || (may_be_hyphen && (has('a', 'z') || has('A', 'Z')))
    }

    /// A set that holds whatever `expr` may end with, unless that is a blank.
    fn last_units(&self, expr: &Expr, budget: &mut usize) -> UnitSet {
        let Some(left) = budget.checked_sub(1) else { return self.grammar.input.all_units() };
        *budget = left;
        match &expr.kind {
            Kind::Literal(literal) => UnitSet::new(literal.units.last().map(|unit| (*unit, *unit))),
            Kind::Class(set) => set.clone(),
            Kind::Call(call) if self.grammar.rules[call.rule].is_blank() => UnitSet::default(),
            Kind::Call(call) => self.last_units(&self.grammar.rules[call.rule].body, budget),
            Kind::Repeat(repeat) => self.last_units(&repeat.item, budget),
            kinds!(Empty, Eof, Position, Fail, Action, Test, Ahead, Not, Cut) => UnitSet::default(),
            kinds!(Spanned, Memo, Recover, Slice, Capture, Optional, Bind, Sequence, Choice) => {
                let mut all = UnitSet::default();
                for child in expr.children().into_iter().rev() {
                    all = all.union(&self.last_units(child, budget));
                    if matches!(expr.kind, Kind::Sequence(_))
                        && self.facts.of(self.grammar, child).empty == Emptiness::No
                    {
                        break;
                    }
                }
                all
            }
            kinds!(
                Unknown, Any, Item, Verbatim, Symbol, Fixed, Param, Inside, Within, At, Climb, Operand, Operator,
                Keyword, Padded, Run, Merged, Words
            ) => self.grammar.input.all_units(),
        }
    }

    fn is_dot(&self, expr: &Expr) -> bool {
        spellings::only(self.grammar, self.facts, expr).is_some_and(|dot| dot.texts == ["."])
    }

    /// A number in two parts: what `run` takes of it, and what `$#` is left with. `is_dotted` is for `1.2.3`.
    fn example<'s>(
        &self,
        run: &[&Expr],
        lost: &'s Spellings,
        kept: &'s Spellings,
        place: Place<'_, 'a>,
        is_dotted: bool,
    ) -> Option<(&'s str, &'s str)> {
        let value = |head: &str, tail: &str| format!("{head}{tail}").parse::<f64>().ok().map(f64::to_bits);
        let is_whole = is_dotted || matches!(self.output, Output::Unsigned | Output::Signed);
        let heads =
            || lost.texts.iter().map(String::as_str).filter(|head| !(is_whole && head.contains(['.', 'e', 'E'])));
        let is_wrong = |head: &str, tail: &str| {
            let Some(whole) = value(head, tail).filter(|whole| Some(*whole) != value("", tail)) else { return false };
            // What is always the same is a prefix, for which an action or a caller can make up.
            let varies = (lost.has_any_digit && head.contains(|unit: char| unit.is_ascii_digit()))
                || heads().any(|other| value(other, tail).is_some_and(|other| other != whole));
            let is_no_prefix = if head.contains('.') {
                self.output == Output::Float
            } else {
                head.contains(|unit| matches!(unit, '1'..='9')) || place.has_rival
            };
            (varies || (place.is_result && is_no_prefix)) && self.takes(run, head, tail)
        };
        let mut pairs = kept.texts.iter().flat_map(|tail| heads().map(move |head| (head, tail.as_str())));
        pairs.find(|(head, tail)| !tail.is_empty() && is_wrong(head, tail))
    }

    /// Whether `run` may stop after `head`. In `[0-9]+ [0-9]+` it does not: those are two numbers with blanks between.
    fn takes(&self, run: &[&Expr], head: &str, tail: &str) -> bool {
        let readers = run.iter().filter(|element| !stays(element)).map(|element| (*element).clone());
        let sequence: Expr = run[0].sibling(Kind::Sequence(readers.collect()));
        let input: Vec<Piece<'_>> = head.chars().chain(tail.chars()).map(|unit| Piece::Unit(unit.into())).collect();
        trial::run(self.grammar, &sequence, &input)
            .map_or_else(|stop| stop == trial::Stop::Unknown, |end| end.at == head.len())
    }
}

fn is_number(expr: &Expr) -> bool {
    matches!(expr.kind, Kind::Capture(Capture::Number { .. }, _))
}

fn explain(run: &[&Expr], operand: &Expr, head: &str, tail: &str) -> String {
    let line = |elements: &[&Expr]| {
        let written = elements.iter().filter(|element| is_written(element));
        written.map(|element| element.source.line()).collect::<Vec<String>>().join(" ")
    };
    // Unless it is a group, the operand is one element and the lookaheads and cuts that follow it.
    let own = if operand.source.tokens().len() == 1 { vec![operand] } else { operand.elements().iter().collect() };
    let Some((digits, rest)) = own.split_first() else { return String::new() };
    let has_cut = |elements: &[&Expr]| elements.iter().any(|element| matches!(element.kind, Kind::Cut));
    // A cut ends with its group, so one that moves into the group is repeated after it.
    let cut = if has_cut(run) && !has_cut(rest) { " ~" } else { "" };
    let (lost, digits) = (line(run), digits.source.line());
    let group = format!("({lost} {digits}){cut} {}", line(rest));
    format!(
        "`$#` reads only `{digits}`, so of {head}{tail} it gets {tail}: nothing keeps what `{lost}` matched\n\
         help: let it read the whole number: `{} $#`\n\
         help: or bind what comes before it, to `_` if that is no part of the number",
        group.trim_end()
    )
}
