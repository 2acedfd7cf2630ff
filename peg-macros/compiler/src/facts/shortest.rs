//! A shortest text for each rule, which a repair can put in. Lookaheads and tests are taken to pass.

use super::Facts;
use crate::sets::UnitSet;
use crate::tree::{Arg, Expr, Grammar, Kind, kinds};

/// A longer text is no help.
const LONGEST: usize = 48;
/// The members of a class that look most like something made up.
const PLAIN: &str = "x0a1A ";

#[derive(Clone, Copy, PartialEq, Eq)]
enum Piece {
    Unit(u32),
    /// Blanks may stand here.
    Gap,
    /// The text of that argument.
    Argument(usize),
}

type Sample = Option<Vec<Piece>>;

impl Facts {
    /// For each rule its units, if any text was found. `blank` says which rules are.
    pub fn shortest_texts(&self, grammar: &Grammar, blank: &[bool]) -> Vec<Vec<u32>> {
        /// A text through a cycle is found in a later sweep than the ones that it is made of.
        const MOST_SWEEPS: usize = 6;

        let mut samples: Vec<Sample> = vec![None; grammar.rules.len()];
        for _ in 0..MOST_SWEEPS {
            let mut has_changed: bool = false;
            for &id in &self.order {
                let found: Sample = shortest(&grammar.rules[id].body, &samples);
                let found: Sample =
                    found.map(|pieces| if blank[id] && length(&pieces) == 0 { vec![Piece::Gap] } else { pieces });
                if found.as_ref().is_some_and(|new| samples[id].as_ref().is_none_or(|old| length(new) < length(old))) {
                    (samples[id], has_changed) = (found, true);
                }
            }
            if !has_changed {
                break;
            }
        }
        samples.iter().map(|sample| sample.as_deref().and_then(spelt).unwrap_or_default()).collect()
    }
}

fn length(pieces: &[Piece]) -> usize {
    pieces.iter().filter(|piece| **piece != Piece::Gap).count()
}

/// The units, with a space wherever two words would join.
fn spelt(pieces: &[Piece]) -> Option<Vec<u32>> {
    let is_in_word =
        |unit: &u32| char::from_u32(*unit).is_some_and(|character| character.is_alphanumeric() || character == '_');
    let (mut units, mut is_parted): (Vec<u32>, bool) = (Vec::new(), false);
    for piece in pieces {
        match *piece {
            Piece::Unit(unit) => {
                units.extend(
                    (is_parted && units.last().is_some_and(is_in_word) && is_in_word(&unit)).then_some(u32::from(' ')),
                );
                units.push(unit);
            }
            Piece::Gap => {}
            Piece::Argument(_) => return None,
        }
        is_parted = *piece == Piece::Gap;
    }
    Some(units)
}

fn joined(parts: impl IntoIterator<Item = Sample>) -> Sample {
    parts.into_iter().try_fold(Vec::new(), |mut all: Vec<Piece>, part| {
        all.extend(part?);
        all.dedup_by(|left, right| (*left, *right) == (Piece::Gap, Piece::Gap));
        (all.len() <= 2 * LONGEST).then_some(all)
    })
}

fn member(set: &UnitSet) -> Option<u32> {
    PLAIN.chars().map(u32::from).find(|unit| set.contains(*unit)).or(set.ranges().first().map(|(low, _)| *low))
}

fn shortest(expr: &Expr, rules: &[Sample]) -> Sample {
    let units = |units: &[u32]| units.iter().copied().map(Piece::Unit).collect::<Vec<Piece>>();
    match &expr.kind {
        Kind::Literal(literal) => Some(units(&literal.units)),
        Kind::Words(words) => words.iter().min_by_key(|word| word.units.len()).map(|word| units(&word.units)),
        Kind::Class(set) => Some(units(&[member(set)?])),
        Kind::Item(_) if ["digit", "numeric"].iter().any(|word| expr.source.line().contains(&format!("_{word}"))) => {
            Some(units(&['0'.into()]))
        }
        kinds!(Any, Item, Unknown) => Some(units(&['x'.into()])),
        Kind::Param(index) => Some(vec![Piece::Argument(*index)]),
        Kind::Call(call) => {
            let argument = |arg: &Arg| if let Arg::Pattern(pattern) = arg { shortest(pattern, rules) } else { None };
            let arguments: Vec<Sample> = call.args.iter().map(argument).collect();
            joined(rules[call.rule].as_ref()?.iter().map(|piece| match piece {
                Piece::Argument(index) => arguments.get(*index)?.clone(),
                Piece::Unit(_) | Piece::Gap => Some(vec![*piece]),
            }))
        }
        Kind::Choice(alternatives) => {
            alternatives.iter().filter_map(|each| shortest(each, rules)).min_by_key(|pieces| length(pieces))
        }
        Kind::Run { class, least } => {
            joined(std::iter::repeat_n(shortest(class, rules), (*least).min(2 * LONGEST + 1)))
        }
        Kind::Repeat(repeat) => match repeat.least().unwrap_or(1).min(2 * LONGEST + 1) {
            0 => Some(Vec::new()),
            least => {
                let separator: Sample =
                    repeat.separator.as_ref().map_or(Some(Vec::new()), |separator| shortest(separator, rules));
                joined([shortest(&repeat.item, rules), separator].into_iter().cycle().take(2 * least - 1))
            }
        },
        Kind::Merged(_, inner) | Kind::Recover(inner, _) => shortest(inner, rules),
        kinds!(Spanned, Memo, Slice, Capture, Bind, Sequence, Climb, Operand, Operator, Keyword, Padded) => {
            joined(expr.children().into_iter().map(|child| shortest(child, rules)))
        }
        kinds!(Empty, Eof, Position, Action, Test, Optional, Ahead, Not, Cut) => Some(Vec::new()),
        kinds!(Verbatim, Symbol, Fail, Inside) => None,
    }
}
