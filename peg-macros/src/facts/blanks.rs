//! Which rules match only white space and comments, whatever they are called.
//!
//! This is a guess from their form. It decides no parse: only what repair and completion offer, and which leaves of a
//! syntax tree are blank.

use super::{Fact, Facts};
use crate::sets::UnitSet;
use crate::tree::{Expr, Grammar, Kind, kinds};

/// What may start with so many printable characters is free text.
const WIDE: usize = 80;

/// What an expression may match. The greatest of its parts' decides.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Content {
    Nothing,
    /// Something like a comment, which a directive or a literal may look like too.
    Comment,
    Space,
    Other,
}

impl Facts {
    /// For each rule, whether it is blank.
    pub fn blank_rules(&self, grammar: &Grammar) -> Vec<bool> {
        let mut contents: Vec<Content> = vec![Content::Other; grammar.rules.len()];
        let mut blank: Vec<bool> = vec![false; grammar.rules.len()];
        for &id in &self.order {
            let rule = &grammar.rules[id];
            let content: Content = Reader { grammar, facts: self, contents: &contents }.content(&rule.body);
            let is_named: bool = content == Content::Comment && rule.label().to_lowercase().contains("comment");
            contents[id] = if rule.is_blank() { Content::Space } else { content };
            blank[id] = is_named || (contents[id] == Content::Space && (rule.is_blank() || !grammar.input.is_tokens()));
        }
        blank
    }
}

struct Reader<'a> {
    grammar: &'a Grammar,
    facts: &'a Facts,
    contents: &'a [Content],
}

impl Reader<'_> {
    fn content(&self, expr: &Expr) -> Content {
        let spaces = |is_all: bool| if is_all { Content::Space } else { Content::Other };
        match &expr.kind {
            _ if matches!(expr.kind, Kind::Sequence(_)) && !self.facts.of(self.grammar, expr).can_match => {
                Content::Nothing
            }
            Kind::Sequence(elements) if self.is_comment(elements) => Content::Comment,
            Kind::Literal(literal) => spaces(literal.units.iter().copied().all(is_space)),
            Kind::Words(words) => spaces(words.iter().flat_map(|word| &word.units).copied().all(is_space)),
            Kind::Class(set) => spaces(is_all_space(set)),
            Kind::Item(_) => {
                spaces(expr.source.text().contains("whitespace") && !expr.source.text().contains(['!', '^']))
            }
            Kind::Call(call) => self.contents[call.rule],
            Kind::Merged(_, inner) | Kind::Recover(inner, _) | Kind::Run { class: inner, .. } => self.content(inner),
            kinds!(Empty, Eof, Position, Fail, Action, Test, Ahead, Not, Cut) => Content::Nothing,
            kinds!(Spanned, Memo, Slice, Optional, Repeat, Bind, Sequence, Choice, Keyword, Padded) => {
                let mut parts = expr.children().into_iter().map(|child| self.content(child));
                parts
                    .try_fold(Content::Nothing, |all, part| (part != Content::Other).then_some(all.max(part)))
                    .unwrap_or(Content::Other)
            }
            kinds!(Unknown, Any, Verbatim, Symbol, Param, Inside, Capture, Climb, Operand, Operator) => Content::Other,
        }
    }

    /// Whether the sequence is a sign that is no quote, and then free text.
    fn is_comment(&self, elements: &[Expr]) -> bool {
        let mut parts = elements.iter().filter(|element| !matches!(element.kind, Kind::Cut));
        let is_sign =
            |unit: &u32| u8::try_from(*unit).is_ok_and(|byte| byte.is_ascii_punctuation() && !b"\"'`".contains(&byte));
        let Some(opener) = parts.next() else { return false };
        let opens: bool = if let Kind::Literal(literal) = &opener.kind {
            literal.units.first().is_some_and(is_sign)
        } else {
            self.facts.of(self.grammar, opener).viable().bytes().all(|byte| is_sign(&byte.into()))
                && !opener.any(&|part| matches!(part.kind, Kind::Call(_)))
        };
        let rest: Option<Fact> =
            opens.then(|| parts.map(|part| self.facts.of(self.grammar, part)).reduce(Fact::then)).flatten();
        rest.is_some_and(|rest| rest.first.bytes().filter(u8::is_ascii_graphic).count() >= WIDE)
    }
}

fn is_space(unit: u32) -> bool {
    char::from_u32(unit).is_some_and(|character| character.is_whitespace() || character == '\u{FEFF}')
}

fn is_all_space(set: &UnitSet) -> bool {
    set.ranges().iter().all(|(low, high)| (*low..=*high).all(is_space))
}
