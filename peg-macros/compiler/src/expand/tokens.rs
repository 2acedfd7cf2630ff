//! What errors can make of a grammar's tokens: which may open and close a pair, and which are keywords.
//!
//! These are guesses from spelling. The engine checks each against the input, and they change only the advice.

use super::lowerer::Lowerer;
use crate::facts::Emptiness;
use crate::tree::{Arg, Expr, Kind, Literal, kinds};

/// A token is followed through so many calls.
const DEEPEST_CALL: usize = 3;

/// What an element does for a pair of tokens: the name of a variant of `__peg::Delimits`.
pub(super) type Delimits = Option<&'static str>;

enum Token {
    Text(String),
    Param,
}

fn text_of(literal: &Literal) -> String {
    literal.units.iter().copied().filter_map(char::from_u32).collect()
}

fn is_word(text: &str) -> bool {
    text.len() > 1 && text.starts_with(char::is_alphabetic)
}

impl Token {
    fn is_quote(&self) -> bool {
        !matches!(self, Self::Text(text) if !text.contains(['"', '\'', '`']))
    }

    fn is_closed_by(&self, closer: &Self, is_first: bool) -> bool {
        match (self, closer) {
            (Self::Text(_), Self::Text(closer)) if closer.to_lowercase().starts_with("end") => is_first,
            (Self::Text(opener), Self::Text(closer)) => {
                let pairs = ["()", "[]", "{}", "<>", "\"\"", "''", "``"].into_iter().map(|pair| pair.split_at(1));
                let is_comment = opener.len() > 1 && !is_word(opener) && opener.chars().rev().eq(closer.chars());
                is_comment || pairs.into_iter().any(|(open, close)| opener.contains(open) && closer.contains(close))
            }
            (Self::Param, Self::Param) => is_first,
            (Self::Text(_), Self::Param) | (Self::Param, Self::Text(_)) => false,
        }
    }
}

impl Lowerer<'_> {
    fn reads(&self, expr: &Expr) -> bool {
        self.fact(expr).empty != Emptiness::Yes
    }

    /// The one token that `expr` reads, apart from blanks.
    fn token(&self, expr: &Expr, calls: usize) -> Option<Token> {
        match &expr.kind {
            Kind::Literal(literal) => Some(Token::Text(text_of(literal))),
            Kind::Class(set) if set.ranges().len() <= 3 && set.ranges().iter().all(|(first, last)| first == last) => {
                Some(Token::Text(set.ranges().iter().filter_map(|(unit, _)| char::from_u32(*unit)).collect()))
            }
            // Whichever quote has opened a string.
            Kind::Verbatim(..) => Some(Token::Text("\"'`".to_string())),
            Kind::Param(_) if calls == 0 => Some(Token::Param),
            Kind::Call(call) => match &call.args[..] {
                [] if calls < DEEPEST_CALL => self.token(&self.shared.grammar.rules[call.rule].body, calls + 1),
                [Arg::Pattern(only)] => self.token(only, calls),
                [Arg::Value(only)] => (syn::parse2::<syn::LitStr>(only.tokens.clone()).map(|text| text.value()))
                    .or_else(|_| syn::parse2::<syn::LitChar>(only.tokens.clone()).map(|sign| sign.value().to_string()))
                    .map(Token::Text)
                    .ok(),
                _ => None,
            },
            kinds!(Sequence, Bind, Slice, Spanned, Keyword, Padded) => {
                let mut parts = expr.children().into_iter().filter(|part| self.reads(part));
                self.token(parts.next().filter(|_| parts.next().is_none())?, calls)
            }
            kinds!(
                Unknown, Empty, Any, Class, Item, Symbol, Fixed, Param, Eof, Position, Fail, Memo, Recover, Inside,
                Within, At, Action, Test, Capture, Optional, Repeat, Ahead, Not, Cut, Choice, Climb, Operand, Operator,
                Run, Merged, Words
            ) => None,
        }
    }

    /// Whether `expr` is a token that closes `opener`, or has one that is not optional.
    fn closes(&self, expr: &Expr, opener: &Token, is_first: bool) -> bool {
        match self.token(expr, 0) {
            Some(closer) => opener.is_closed_by(&closer, is_first),
            None if matches!(expr.kind, kinds!(Sequence, Choice, Bind, Recover)) => {
                expr.children().into_iter().any(|part| self.closes(part, opener, is_first))
            }
            None => false,
        }
    }

    /// What each element of a sequence does.
    pub(super) fn delimiters(&self, elements: &[Expr]) -> Vec<Delimits> {
        /// A closing token is looked for among so many elements.
        const FARTHEST: usize = 32;

        let mut roles: Vec<Delimits> = vec![None; elements.len()];
        if elements.len() < 2 || self.shared.grammar.input.is_tokens() {
            return roles;
        }
        let reading: Vec<usize> = (0..elements.len()).filter(|index| self.reads(&elements[*index])).collect();
        // A pair inside another is left out, as the sequence knows of one at a time.
        let mut next_free: usize = 0;
        for index in reading.iter().copied() {
            let Some(opener) = (index >= next_free).then(|| self.token(&elements[index], 0)).flatten() else {
                continue;
            };
            let ends_pair = |later: &usize| self.closes(&elements[*later], &opener, index == reading[0]);
            // With nothing between two parameters, they are no pair.
            let first: usize = index + if let Token::Param = opener { 2 } else { 1 };
            let Some(last) = (first..elements.len()).take(FARTHEST).find(ends_pair) else { continue };
            let closer = self.token(&elements[last], 0);
            let is_block = matches!(&closer, Some(Token::Text(text)) if is_word(text));
            roles[index] = Some(if matches!(closer, Some(Token::Text(_))) && !is_block { "Opens" } else { "MayOpen" });
            if !matches!(&opener, Token::Text(text) if is_word(text)) {
                next_free = last + 1;
            }
            if !is_block && last + 1 < elements.len() {
                roles[last] = Some(if opener.is_quote() { "ClosesQuote" } else { "ClosesBracket" });
            }
        }
        roles
    }

    /// Whether `expr` may start with a keyword, as the list of reserved words does.
    pub(super) fn starts_with_keyword(&self, expr: &Expr, calls: usize) -> bool {
        match &expr.kind {
            Kind::Class(_) => false,
            Kind::Words(words) => words.iter().any(|word| is_word(&text_of(word))),
            Kind::Choice(alternatives) => alternatives.iter().any(|each| self.starts_with_keyword(each, calls)),
            Kind::Call(call) if call.args.is_empty() => {
                calls < DEEPEST_CALL && self.starts_with_keyword(&self.shared.grammar.rules[call.rule].body, calls + 1)
            }
            kinds!(Sequence, Bind, Slice, Keyword, Padded) => expr
                .children()
                .into_iter()
                .find(|part| self.reads(part))
                .is_some_and(|first| self.starts_with_keyword(first, calls)),
            kinds!(
                Unknown, Empty, Literal, Any, Item, Verbatim, Symbol, Fixed, Call, Param, Eof, Position, Fail, Spanned,
                Memo, Recover, Inside, Within, At, Action, Test, Capture, Optional, Repeat, Ahead, Not, Cut, Climb,
                Operand, Operator, Run, Merged
            ) => matches!(self.token(expr, calls), Some(Token::Text(text)) if is_word(&text)),
        }
    }
}
