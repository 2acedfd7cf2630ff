//! Classes such as `[a-z '_']`, whose bare characters arrive as Rust's tokens.

use proc_macro2::{Group, Span, TokenTree};

use super::cursor::Cursor;
use super::literal::{Quoted, hex_byte};
use super::reader::Reader;
use crate::diagnostic::{Diagnostic, Extent, Lint, Result};
use crate::sets::UnitSet;
use crate::source::{Source, has_gap};
use crate::tree::{Input, Kind};

/// One character of a class.
#[derive(Clone, Copy)]
struct Piece {
    unit: u32,
    form: Form,
    span: Span,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Form {
    Bare,
    Quoted,
    Hex,
    InString,
}

impl Piece {
    fn character(self) -> char {
        char::from_u32(self.unit).unwrap_or_default()
    }

    fn spelling(self) -> String {
        if self.form == Form::Hex { format!("{:#04x}", self.unit) } else { format!("{:?}", self.character()) }
    }

    fn is_bare(self, character: char) -> bool {
        self.form == Form::Bare && self.character() == character
    }

    fn can_bound_a_range(self) -> bool {
        matches!(self.form, Form::Quoted | Form::Hex) || (self.form == Form::Bare && self.character().is_alphanumeric())
    }
}

impl Reader<'_> {
    /// Anything in square brackets.
    pub(super) fn brackets(&mut self, group: &Group, source: &Source) -> Result<Kind> {
        let mut inside = Cursor::inside(group);
        let negated = inside.eat("^");
        let has_guard = inside.ident_at(0).is_some()
            && inside.ident_at(1).is_some_and(|word| word == "if")
            && inside.peek_at(2).is_some();
        if self.grammar.input.is_tokens() || has_guard {
            return self.item(inside, negated, source);
        }
        let mut inside = Cursor::new(Cursor::inside(group).rest().ungrouped());
        inside.eat("^");
        self.check_decimals(&inside);
        let members = self.check_layout(group, &inside, negated).and_then(|()| self.members(inside));
        Ok(match members.map(|set| if negated { self.grammar.input.all_units().minus(&set) } else { set }) {
            Ok(set) if set.is_empty() => self.mistake(source, "this class is empty, so it can never match"),
            Ok(set) => Kind::Class(set),
            Err(error) => {
                self.report.errors.push(error);
                Kind::Unknown
            }
        })
    }

    /// Catches what would be read as something other than it looks.
    fn check_layout(&self, group: &Group, inside: &Cursor, negated: bool) -> Result<()> {
        let items = inside.clone().rest();
        let caret = if negated { "^" } else { "" };
        let complain = |message: String| Err(Diagnostic::new(group.span(), message));
        let Some(last) = items.tokens().last() else {
            let meaning = if negated { "anything but a space" } else { "a space" };
            return complain(format!(
                "this class is empty: blanks in a class only separate its items\nhelp: write `[{caret}' ']` for {meaning}, or `.` for any character"
            ));
        };
        let first = if negated { inside.previous_span() } else { items.span() };
        let (before, after) = (has_gap(group.span_open(), first), has_gap(last.span(), group.span_close()));
        if before != after && group.span_open().start().line == group.span_close().start().line {
            let text = items.line();
            return complain(format!(
                "a blank in a class only separates its items, so this one does not match a space\nhelp: write `[{caret}{text} ' ']` to include a space, or `[{caret}{text}]`"
            ));
        }
        for (index, token) in items.tokens().iter().enumerate() {
            let text = token.to_string();
            let is_dash = |index: Option<usize>| {
                index.and_then(|index| items.tokens().get(index)).is_some_and(|token| token.to_string() == "-")
            };
            // `[a-z]` and `[e E]` are what they seem, even beside rules called `a` and `e`.
            let stands_alone = if text.chars().count() == 1 {
                items.tokens().len() == 1
            } else {
                !is_dash(index.checked_sub(1)) && !is_dash(Some(index + 1))
            };
            let problem = match token {
                TokenTree::Ident(name) if stands_alone && !text.starts_with('_') && self.names.is_pattern(self.rule, name) => {
                    let instead = if negated { format!("!{text} .") } else { text.clone() };
                    format!("in a class, `{text}` means its letters, not the rule\nhelp: write `{instead}` without brackets for the rule, or `[{caret}\"{text}\"]` for the letters")
                }
                TokenTree::Punct(_) if text == "'" => "this quote is not closed: write `'\\''` for a quote".to_string(),
                TokenTree::Punct(_) if text == ":" && inside.sees_at(index, "::") && index > 0 => {
                    "this looks like a token pattern, but this grammar reads text\nhelp: declare `type Input = [Token];`".to_string()
                }
                TokenTree::Group(_) => "brackets in a class have to be quoted, as in `['(' ')']`".to_string(),
                TokenTree::Ident(_) | TokenTree::Punct(_) | TokenTree::Literal(_) => continue,
            };
            return Err(Diagnostic::new(token.span(), problem));
        }
        Ok(())
    }

    /// Over bytes, `[0..=31]` looks like the pattern that it is in Rust.
    fn check_decimals(&mut self, inside: &Cursor) {
        let byte = |index: usize| inside.peek_at(index)?.to_string().parse::<u8>().ok();
        let is_bytes = matches!(self.grammar.input, Input::Bytes);
        let tokens = inside.clone().rest().tokens().len();
        for index in (0..tokens).filter(|_| is_bytes) {
            let Some((token, high @ 10..)) = inside.peek_at(index).zip(byte(index)) else { continue };
            let low = index.checked_sub(4).filter(|low| inside.sees_at(low + 1, "..=")).and_then(byte);
            let help = match low {
                Some(low) => format!("`{low:#04x}..={high:#04x}` for the bytes from {low} to {high}"),
                // `[13 10]` lists bytes, and `[10]` the binary digits.
                None if tokens > 1 && (0..tokens).all(|index| byte(index).is_some()) => {
                    format!("`{high:#04x}` for the byte {high}")
                }
                None => continue,
            };
            let message = format!("in a class, `{high}` means its digits, not a byte\nhelp: write {help}");
            self.report.warn(Lint::DecimalBytes, &self.rule.attributes.allowed, token.span(), message);
        }
    }

    fn members(&mut self, inside: Cursor) -> Result<UnitSet> {
        let pieces = pieces(inside, &self.grammar.input)?;
        let mut ranges: Vec<(u32, u32)> = Vec::new();
        let mut index = 0;
        while let Some(&low) = pieces.get(index) {
            let rest = &pieces[index + 1..];
            let sign = ["-", "..=", ".."].into_iter().find(|sign| {
                let is_written = sign.chars().zip(rest).all(|(character, piece)| piece.is_bare(character));
                is_written
                    && low.can_bound_a_range()
                    && rest.get(sign.len()).is_some_and(|high| high.can_bound_a_range())
            });
            let high = sign.map_or(low, |sign| rest[sign.len()]);
            let extent = Extent { start: low.span, end: high.span };
            let (from, to) = (low.spelling(), high.spelling());
            if sign == Some("..") {
                // `0x00..0x20` is likely to mean what it does in Rust, and `'a'..'z'` is not.
                let to = Piece { unit: high.unit - u32::from(high.form == Form::Hex && high.unit > low.unit), ..high }
                    .spelling();
                return Err(Diagnostic::new(
                    extent,
                    format!("a range in a class includes its end\nhelp: write `{from}..={to}` or `{from}-{to}`"),
                ));
            }
            if low.unit > high.unit {
                let help = format!("write `{to}-{from}`, or `'-'` in quotes for a minus sign");
                return Err(Diagnostic::new(
                    extent,
                    format!("this range runs backwards: {from} comes after {to}\nhelp: {help}"),
                ));
            }
            let is_between_quotes = index > 0
                && pieces[index - 1].form != Form::Bare
                && rest.first().is_some_and(|next| next.form != Form::Bare);
            if is_between_quotes && (low.is_bare('|') || low.is_bare(',')) {
                let message = format!(
                    "this `{sign}` is a member of the class: items are separated by blanks alone\nhelp: remove it, or write `{from}` to keep it",
                    sign = low.character()
                );
                self.report.warn(Lint::ClassSeparator, &self.rule.attributes.allowed, low.span, message);
            }
            ranges.push((low.unit, high.unit));
            index += sign.map_or(1, |sign| sign.len() + 2);
        }
        Ok(UnitSet::new(ranges))
    }
}

fn pieces(mut inside: Cursor, input: &Input) -> Result<Vec<Piece>> {
    let mut pieces: Vec<Piece> = Vec::new();
    while let Some(token) = inside.next_token() {
        let span = token.span();
        let source = inside.since(inside.at - 1);
        if let Some(byte) = hex_byte(&token, input) {
            pieces.push(Piece { unit: byte?, form: Form::Hex, span });
            continue;
        } else if let Some(quoted) = Quoted::new(&token) {
            let literal = quoted.fit(input, true, &source)?;
            let form = if literal.single { Form::Quoted } else { Form::InString };
            pieces.extend(literal.units.into_iter().map(|unit| Piece { unit, form, span }));
            continue;
        }
        let text = token.to_string();
        if !text.is_ascii() && !input.is_utf8() {
            return Err(Diagnostic::new(
                span,
                format!("`{text}` is not ASCII, and this grammar reads bytes\nhelp: write bytes such as `b'\\xe9'`"),
            ));
        }
        pieces.extend(text.chars().map(|character| Piece { unit: character.into(), form: Form::Bare, span }));
    }
    Ok(pieces)
}
