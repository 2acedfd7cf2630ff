//! Examples of the pieces of a number that an expression matches.

use crate::check::purity::only_makes_value;
use crate::facts::{Emptiness, Facts};
use crate::sets::UnitSet;
use crate::tree::{Action, Count, Expr, Grammar, Kind, Literal, Repeat, kinds};

/// The nodes that one search may visit, the examples that it keeps, and the length of the longest.
const BUDGET: usize = 96;
const MOST: usize = 64;
const LONGEST: usize = 40;

/// A class is a piece of a number if it lies within one of these. `[-/.]` is a separator.
const ROLES: [&str; 4] = ["1234567890_", "-+−", "eE", ".,"];
/// Stands for every text that may lie in or beside a number but that Rust does not read, such as a blank or `1,000`.
pub(super) const GAP: &str = " ";

#[derive(Clone)]
pub(super) struct Spellings {
    pub(super) texts: Vec<String>,
    /// A digit of the examples stands for several.
    pub(super) has_any_digit: bool,
}

impl Spellings {
    fn new(texts: impl IntoIterator<Item = String>, has_any_digit: bool) -> Self {
        let mut kept: Vec<String> = Vec::new();
        for text in texts {
            let is_piece = text.len() <= LONGEST && text.chars().all(|unit| "0123456789-+.eE".contains(unit));
            let text = if is_piece { text } else { GAP.to_string() };
            if kept.len() < MOST && !kept.contains(&text) {
                kept.push(text);
            }
        }
        Self { texts: kept, has_any_digit }
    }

    pub(super) fn of(text: &str) -> Self {
        Self::new([text.to_string()], false)
    }

    pub(super) fn then(&self, next: &Self) -> Self {
        let pairs = self.texts.iter().flat_map(|first| next.texts.iter().map(move |second| format!("{first}{second}")));
        Self::new(pairs, self.has_any_digit || next.has_any_digit)
    }

    fn or(&self, other: &Self) -> Self {
        Self::new(self.texts.iter().chain(&other.texts).cloned(), self.has_any_digit || other.has_any_digit)
    }

    pub(super) fn has(&self, text: &str) -> bool {
        self.texts.iter().any(|own| own == text)
    }

    pub(super) fn has_digits(&self) -> bool {
        self.texts.iter().any(|text| text.contains(|unit: char| unit.is_ascii_digit()))
    }

    pub(super) fn is_blank(&self) -> bool {
        self.texts.iter().all(|text| text.is_empty() || text == GAP)
    }
}

/// `None` unless `expr` matches nothing but pieces of numbers and blanks, and has no effect that could record them.
pub(super) fn only(grammar: &Grammar, facts: &Facts, expr: &Expr) -> Option<Spellings> {
    Speller { grammar, facts, is_strict: true, budget: BUDGET }.spell(expr)
}

/// The pieces of numbers among what `expr` may match.
pub(super) fn among(grammar: &Grammar, facts: &Facts, expr: &Expr) -> Option<Spellings> {
    Speller { grammar, facts, is_strict: false, budget: BUDGET }.spell(expr)
}

struct Speller<'a> {
    grammar: &'a Grammar,
    facts: &'a Facts,
    is_strict: bool,
    budget: usize,
}

impl Speller<'_> {
    fn spell(&mut self, expr: &Expr) -> Option<Spellings> {
        let Some(left) = self.budget.checked_sub(1) else { return self.unknown("1") };
        self.budget = left;
        match &expr.kind {
            Kind::Literal(literal) => self.literal(literal),
            Kind::Class(set) => self.class(set),
            Kind::Item(item) => {
                let set = item.known.within(&self.grammar.input.all_units());
                let is_exact = set == item.known.takes;
                if is_exact { self.class(&set) } else { self.unknown("1") }
            }
            Kind::Call(call) if self.grammar.rules[call.rule].is_blank() => {
                let may_be_empty = self.facts.rule(call.rule).empty == Emptiness::Yes;
                Some(Spellings::of(GAP).or(&Spellings::of(if may_be_empty { "" } else { GAP })))
            }
            Kind::Call(call) => self.spell(&self.grammar.rules[call.rule].body),
            Kind::Sequence(elements) => {
                elements.iter().try_fold(Spellings::of(""), |all, element| Some(all.then(&self.spell(element)?)))
            }
            Kind::Choice(alternatives) => {
                alternatives.iter().try_fold(Spellings::new([], false), |all, each| Some(all.or(&self.spell(each)?)))
            }
            Kind::Optional(inner) => Some(self.spell(inner)?.or(&Spellings::of(""))),
            Kind::Repeat(repeat) => self.repeat(repeat),
            Kind::Action(Action::Block, code) if code.env.is_none() && only_makes_value(&code.tokens) => {
                Some(Spellings::of(""))
            }
            Kind::Action(Action::Block | Action::Try, _) => self.unknown(""),
            kinds!(Empty, Eof, Position, Action, Test, Ahead, Not, Cut) => Some(Spellings::of("")),
            Kind::Fail(_) => Some(Spellings::new([], false)),
            kinds!(Spanned, Memo, Recover, Slice, Capture, Bind) => self.spell(expr.children()[0]),
            kinds!(
                Unknown, Any, Verbatim, Symbol, Fixed, Param, Inside, Within, At, Climb, Operand, Operator, Keyword,
                Padded, Run, Merged, Words
            ) => self.unknown("1"),
        }
    }

    /// For what cannot be proved to be a piece of a number, but may match `text`.
    fn unknown(&self, text: &str) -> Option<Spellings> {
        (!self.is_strict).then(|| Spellings::of(text))
    }

    fn literal(&self, literal: &Literal) -> Option<Spellings> {
        let text: String = literal.units.iter().copied().filter_map(char::from_u32).collect();
        let is_piece = |unit: char| unit.is_whitespace() || ROLES.iter().any(|role| role.contains(unit));
        if text.chars().all(is_piece) { Some(Spellings::of(&text)) } else { self.unknown(GAP) }
    }

    fn class(&self, set: &UnitSet) -> Option<Spellings> {
        let is_within =
            |role: &&str| set.minus(&UnitSet::new(role.chars().map(|unit| (unit.into(), unit.into())))).is_empty();
        if set.minus(&UnitSet::white_space(self.grammar.input.is_utf8())).is_empty() {
            return Some(Spellings::of(GAP));
        } else if self.is_strict && !ROLES.iter().any(is_within) {
            return None;
        }
        let members = |all: &str| all.chars().filter(|unit| set.contains((*unit).into())).collect::<Vec<char>>();
        let digits = members("1234567890");
        let examples = digits.first().copied().into_iter().chain(members("-+.eE,_"));
        Some(Spellings::new(examples.map(String::from), digits.len() > 1))
    }

    fn repeat(&mut self, repeat: &Repeat) -> Option<Spellings> {
        let (least, most) = if let Count::Fixed(least, most) = repeat.count { (least, most) } else { (1, None) };
        let item = self.spell(&repeat.item)?;
        if let Some(separator) = &repeat.separator {
            self.spell(separator)?;
        }
        // A row of dashes is a ruler or the start of an option.
        if item.has("-") && !item.has("+") && most != Some(1) {
            return self.unknown("1");
        }
        let counts = [least.max(1), least].into_iter().filter(|count| most.is_none_or(|most| *count <= most));
        let texts = counts.flat_map(|count| item.texts.iter().map(move |text| text.repeat(count.min(LONGEST + 1))));
        Some(Spellings::new(texts, item.has_any_digit))
    }
}
