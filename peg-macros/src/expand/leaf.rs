//! The forms that match text or items directly.

use proc_macro2::{Ident, Span, TokenStream};
use quote::{quote, quote_spanned};

use super::constants::{bytes, string, text_type, unit};
use super::hidden;
use super::lower::{Lowerer, Piece, Want};
use super::signature::Written;
use crate::diagnostic::Extent;
use crate::sets::UnitSet;
use crate::tree::{Capture, Expr, Input, Kind, Literal, kinds};

/// What a leaf yields, as far as converting it goes.
#[derive(Clone, Copy)]
pub(super) enum Yield {
    Item,
    Items,
    Slice,
    Other,
}

impl Lowerer<'_> {
    pub(super) fn leaf(&mut self, expr: &Expr, want: &Want) -> Piece {
        let input: &Input = &self.shared.grammar.input;
        let (tokens, yields): (TokenStream, Yield) = match &expr.kind {
            Kind::Literal(literal) => literal_parser(literal, input),
            Kind::Any if input.is_tokens() => (quote!(__peg::Any), Yield::Item),
            Kind::Any | Kind::Class(_) => {
                let class: Ident = self.class(expr);
                (quote!(#class), Yield::Item)
            }
            Kind::Run { class, least } => {
                let class: Ident = self.class(class);
                (quote!(#class.run_of(#least, false)), Yield::Items)
            }
            Kind::Words(words) => (words_parser(words, input), Yield::Slice),
            Kind::Item(item) => (self.item(item), Yield::Item),
            Kind::Verbatim(text, boundary) => (self.verbatim(text, boundary.as_deref()), Yield::Slice),
            Kind::Symbol(name) => (quote!(__peg::Symbol(#name)), Yield::Item),
            Kind::Slice(inner) => {
                let inner: Piece = self.under("Matching", |lowerer| lowerer.lower(inner, &Want::Nothing));
                (quote!(__peg::Slice(__peg::Skip { how: __peg::Matching, parsers: (#inner,) })), Yield::Slice)
            }
            Kind::Capture(Capture::Symbol, text) => {
                let text: Piece = self.unread(text);
                let symbol: Piece =
                    Piece::value(hidden!(__g.convert(__peg::Copied(__peg::Slice(#text)), __peg::symbol_of)));
                return if let Want::Value = want { symbol } else { Self::coerce(symbol, want, expr) };
            }
            Kind::Position => (quote!(__peg::Position), Yield::Other),
            Kind::Fail(message) => return Self::fail(message, false, want),
            Kind::Eof => return Self::coerce(Piece::unit(quote!(__peg::Eof)), want, expr),
            kinds!(
                Unknown, Empty, Call, Param, Spanned, Memo, Recover, Inside, Action, Test, Capture, Optional, Repeat,
                Ahead, Not, Cut, Bind, Sequence, Choice, Climb, Operand, Operator, Keyword, Padded, Merged
            ) => return Self::coerce(Piece::unit(quote!(__peg::Empty)), want, expr),
        };
        self.converted(tokens, yields, want, expr)
    }

    /// The parser of a leaf, with the wanted type.
    pub(super) fn converted(&self, tokens: TokenStream, yields: Yield, want: &Want, expr: &Expr) -> Piece {
        let is_copied: bool = matches!((want, &expr.kind), (Want::Value, kinds!(Slice, Verbatim)));
        let tokens: TokenStream = if is_copied { quote!(__peg::Copied(#tokens)) } else { tokens };
        let converter: &str = match (want, &self.shared.grammar.input, yields) {
            (Want::Value, Input::Bytes, Yield::Item) => "byte_value",
            (Want::Value, Input::Bytes, Yield::Items) => "bytes_value",
            (Want::Value, Input::Slice(_), Yield::Item) => "token_value",
            (Want::Value, Input::Slice(_), Yield::Slice) => "tokens_value",
            (Want::Written(written), Input::Text, Yield::Slice) if written.text == "&'inputstr" => {
                return Piece::value(tokens);
            }
            _ => return Self::coerce(Piece::value(tokens), want, expr),
        };
        let converter: TokenStream = Self::path(converter, (&expr.source).into());
        Piece::value(hidden!(__g.convert(#tokens, #converter)))
    }

    /// `fail(message)`, which has whatever type is wanted. After a cut, its message is the parse's error.
    pub(super) fn fail(message: &str, after_cut: bool, want: &Want) -> Piece {
        let marker = |output: &TokenStream| quote!(__peg::Type::<#output>::NEW.marker());
        let marker: TokenStream = match want {
            Want::Nothing => marker(&quote!(())),
            Want::Any => marker(&quote!(_)),
            Want::Value => marker(&quote!(__peg::Value)),
            Want::Written(written) => marker(&written.tokens),
            Want::Shared(shared) => quote!(#shared.marker()),
        };
        Piece::value(quote!(__peg::Fail::<_, #after_cut>(#message, #marker)))
    }

    /// The constant for a class, `.` or a quoted character.
    pub(super) fn class(&mut self, expr: &Expr) -> Ident {
        let input: &Input = &self.shared.grammar.input;
        match &expr.kind {
            Kind::Class(set) => self.constants.class(set, expr.source.line()),
            Kind::Literal(literal) => {
                let name: String = match char::from_u32(literal.units[0]) {
                    Some(character) if input.is_utf8() || character.is_ascii() => format!("{character:?}"),
                    _ => format!("b'\\x{:02x}'", literal.units[0]),
                };
                self.constants.class(&UnitSet::one(literal.units[0]), name)
            }
            kinds!(
                Unknown, Empty, Any, Item, Verbatim, Symbol, Call, Param, Eof, Position, Fail, Spanned, Memo, Recover,
                Slice, Inside, Action, Test, Capture, Optional, Repeat, Ahead, Not, Cut, Bind, Sequence, Choice, Climb,
                Operand, Operator, Keyword, Padded, Run, Merged, Words
            ) => self
                .constants
                .class(&input.all_units(), if input.is_utf8() { "any character" } else { "any byte" }.to_string()),
        }
    }

    /// `text $#`
    pub(super) fn number_of(&mut self, text: &Expr, after_cut: bool, want: &Want, expr: &Expr) -> Piece {
        let text: Piece = self.unread(text);
        let known: Option<TokenStream> = match want {
            Want::Nothing | Want::Value => Some(quote!(__peg::i64)),
            Want::Written(written) if written.is_value() => Some(quote!(__peg::i64)),
            Want::Written(Written { tokens, .. }) => Some(tokens.clone()),
            Want::Any | Want::Shared(_) => None,
        };
        let explain: TokenStream = known
            .as_ref()
            .map_or_else(|| quote!(__peg::no_words), |known| quote!((&__peg::Probe::<#known, _>::NUMBER).words()));
        let integer: Option<TokenStream> = known.as_ref().filter(|known| is_integer(known)).map(|_| quote!(.integer()));
        if matches!(want, Want::Written(written) if !written.is_value()) {
            // The call lies exactly over the type, so that the compiler merges its errors about the two.
            let spans: Vec<Span> = known.clone().into_iter().flatten().map(|token| token.span()).collect();
            let or_here = |span: Option<&Span>| span.copied().unwrap_or(expr.source.span());
            let extent = Extent { start: or_here(spans.first()), end: or_here(spans.last()) };
            let constructor: TokenStream = Self::path("written_numeral", extent);
            return Piece::value(
                quote_spanned!(extent.end=> #constructor::<#known, _, _>(#text, #after_cut, #explain)#integer),
            );
        }
        let (constructor, known): (TokenStream, TokenStream) =
            (Self::path("numeral", (&expr.source).into()), known.unwrap_or_else(|| quote!(_)));
        let number: Piece = Piece::value(quote!(#constructor::<#known, _>(#text, #after_cut, #explain)#integer));
        match want {
            Want::Written(_) => Self::coerce(number, &Want::Value, expr),
            Want::Nothing | Want::Any | Want::Value | Want::Shared(_) => Self::coerce(number, want, expr),
        }
    }
}

pub(super) fn is_integer(written: &TokenStream) -> bool {
    let text: String = written.to_string().replace(' ', "");
    let bits: Option<&str> = text.trim_start_matches("__peg::").strip_prefix(['i', 'u']);
    matches!(bits, Some("8" | "16" | "32" | "64" | "128" | "size"))
}

fn literal_parser(literal: &Literal, input: &Input) -> (TokenStream, Yield) {
    let text = string(literal, input);
    let (unsized_type, ignore_case): (TokenStream, bool) = (text_type(input), literal.ignore_case);
    let parser: TokenStream = quote!(__peg::Literal::<#unsized_type, #ignore_case>(#text));
    match (literal.single, ignore_case) {
        (true, false) => {
            let (unit, is_ascii) = (unit(literal.units[0], input), input.is_utf8() && literal.units[0] < 0x80);
            (quote!(__peg::Unit::<_, #is_ascii>(#unit)), Yield::Item)
        }
        (true, true) => (hidden!(__g.convert(#parser, __peg::first_unit)), Yield::Item),
        (false, _) => (parser, Yield::Slice),
    }
}

fn words_parser(words: &[Literal], input: &Input) -> TokenStream {
    let count: usize = words.len();
    let words = words.iter().map(|word| proc_macro2::Literal::byte_string(&bytes(word, input)));
    let text: TokenStream = text_type(input);
    quote!({
        const __WORDS: &__peg::Words<#text, #count> = &__peg::Words::new(&[#(#words),*]);
        __WORDS
    })
}
