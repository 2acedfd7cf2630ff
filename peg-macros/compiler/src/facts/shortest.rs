//! A shortest input for each rule and expression, for a repair to put in and for a warning to give as an example.
//! Lookaheads and tests are taken to pass.

use super::Facts;
use crate::sets::UnitSet;
use crate::tree::{Arg, Expr, Grammar, ItemPattern, Kind, kinds};

/// A longer text is no help.
const LONGEST: usize = 48;
/// The members of a class that look most like something made up.
const PLAIN: &str = "x0a1A ";

/// One item of a made-up input.
#[derive(Clone, Copy)]
pub enum Piece<'a> {
    Unit(u32),
    /// Any token that fits the pattern, and how that is written.
    Token(&'a ItemPattern, &'a Expr),
}

#[derive(Clone, Copy)]
enum Part<'a> {
    Piece(Piece<'a>),
    /// Blanks may stand here.
    Gap,
    /// The text of that argument.
    Argument(usize),
}

type Sample<'a> = Option<Vec<Part<'a>>>;

pub struct Shortest<'a> {
    is_tokens: bool,
    rules: Vec<Sample<'a>>,
}

impl Facts {
    /// For each rule its units, if any text was found. `blank` says which rules are.
    pub fn shortest_texts(&self, grammar: &Grammar, blank: &[bool]) -> Vec<Vec<u32>> {
        let unit = |piece: Piece<'_>| if let Piece::Unit(unit) = piece { Some(unit) } else { None };
        let text = |sample: Sample<'_>| spelt(&sample?)?.into_iter().map(unit).collect();
        Shortest::new(grammar, self, blank).rules.into_iter().map(text).map(Option::unwrap_or_default).collect()
    }
}

impl<'a> Shortest<'a> {
    pub fn new(grammar: &'a Grammar, facts: &Facts, blank: &[bool]) -> Self {
        /// A text through a cycle is found in a later sweep than the ones that it is made of.
        const MOST_SWEEPS: usize = 6;

        let mut shortest = Self { is_tokens: grammar.input.is_tokens(), rules: vec![None; grammar.rules.len()] };
        for _ in 0..MOST_SWEEPS {
            let mut has_changed = false;
            for &id in &facts.order {
                let Some(found) = shortest.sample(&grammar.rules[id].body) else { continue };
                if shortest.rules[id].as_ref().is_none_or(|old| length(&found) < length(old)) {
                    shortest.rules[id] = Some(if blank[id] && length(&found) == 0 { vec![Part::Gap] } else { found });
                    has_changed = true;
                }
            }
            if !has_changed {
                break;
            }
        }
        shortest
    }

    pub fn of(&self, expr: &'a Expr) -> Option<Vec<Piece<'a>>> {
        spelt(&self.sample(expr)?)
    }

    fn sample(&self, expr: &'a Expr) -> Sample<'a> {
        let units = |units: &[u32]| units.iter().copied().map(Piece::Unit).map(Part::Piece).collect::<Vec<_>>();
        match &expr.kind {
            Kind::Literal(literal) => Some(units(&literal.units)),
            Kind::Words(words) => words.iter().min_by_key(|word| word.units.len()).map(|word| units(&word.units)),
            Kind::Class(set) => Some(units(&[member(set)?])),
            Kind::Item(item) if self.is_tokens && !item.negated && item.guard.is_none() => {
                Some(vec![Part::Piece(Piece::Token(item, expr))])
            }
            kinds!(Any, Item, Unknown) if self.is_tokens => None,
            Kind::Item(_)
                if ["digit", "numeric"].iter().any(|word| expr.source.line().contains(&format!("_{word}"))) =>
            {
                Some(units(&['0'.into()]))
            }
            kinds!(Any, Item, Unknown) => Some(units(&['x'.into()])),
            Kind::Param(index) => Some(vec![Part::Argument(*index)]),
            Kind::Call(call) => {
                let argument = |arg: &'a Arg| if let Arg::Pattern(pattern) = arg { self.sample(pattern) } else { None };
                let arguments: Vec<Sample<'a>> = call.args.iter().map(argument).collect();
                joined(self.rules[call.rule].as_ref()?.iter().map(|part| match part {
                    Part::Argument(index) => arguments.get(*index)?.clone(),
                    Part::Piece(_) | Part::Gap => Some(vec![*part]),
                }))
            }
            Kind::Choice(alternatives) => {
                alternatives.iter().filter_map(|each| self.sample(each)).min_by_key(|parts| length(parts))
            }
            Kind::Run { class, least } => {
                joined(std::iter::repeat_n(self.sample(class), (*least).min(2 * LONGEST + 1)))
            }
            Kind::Repeat(repeat) => match repeat.least().unwrap_or(1).min(2 * LONGEST + 1) {
                0 => Some(Vec::new()),
                least => {
                    let separator =
                        repeat.separator.as_ref().map_or(Some(Vec::new()), |separator| self.sample(separator));
                    joined([self.sample(&repeat.item), separator].into_iter().cycle().take(2 * least - 1))
                }
            },
            Kind::Merged(_, inner) | Kind::Recover(inner, _) => self.sample(inner),
            kinds!(Spanned, Memo, Slice, Capture, Bind, Sequence, Climb, Operand, Operator, Keyword, Padded) => {
                joined(expr.children().into_iter().map(|child| self.sample(child)))
            }
            kinds!(Empty, Eof, Position, Action, Test, Optional, Ahead, Not, Cut) => Some(Vec::new()),
            kinds!(Verbatim, Symbol, Fixed, Fail, Inside, Within, At) => None,
        }
    }
}

fn length(parts: &[Part<'_>]) -> usize {
    parts.iter().filter(|part| !matches!(part, Part::Gap)).count()
}

/// The pieces, with a space wherever two words would join.
fn spelt<'a>(parts: &[Part<'a>]) -> Option<Vec<Piece<'a>>> {
    let is_in_word = |piece: &Piece<'_>| {
        let Piece::Unit(unit) = *piece else { return false };
        char::from_u32(unit).is_some_and(|character| character.is_alphanumeric() || character == '_')
    };
    let mut pieces = Vec::new();
    let mut is_parted = false;
    for part in parts {
        match *part {
            Part::Piece(piece) if is_parted && pieces.last().is_some_and(is_in_word) && is_in_word(&piece) => {
                pieces.extend([Piece::Unit(' '.into()), piece]);
            }
            Part::Piece(piece) => pieces.push(piece),
            Part::Gap => {}
            Part::Argument(_) => return None,
        }
        is_parted = matches!(part, Part::Gap);
    }
    Some(pieces)
}

fn joined<'a>(samples: impl IntoIterator<Item = Sample<'a>>) -> Sample<'a> {
    samples.into_iter().try_fold(Vec::new(), |mut all, sample| {
        all.extend(sample?);
        all.dedup_by(|left, right| matches!((left, right), (Part::Gap, Part::Gap)));
        (all.len() <= 2 * LONGEST).then_some(all)
    })
}

fn member(set: &UnitSet) -> Option<u32> {
    PLAIN.chars().map(u32::from).find(|unit| set.contains(*unit)).or(set.ranges().first().map(|(low, _)| *low))
}
