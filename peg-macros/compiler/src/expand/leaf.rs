//! The forms that match text or items directly.

use proc_macro2::{Ident, Span, TokenStream};
use quote::{quote, quote_spanned};

use super::constants::{bytes, string, text_type, unit};
use super::lowerer::Lowerer;
use super::piece::Piece;
use super::quoting::hidden;
use super::signature::{Written, is_integer};
use super::want::{Conversion, Plain, Want};
use crate::diagnostic::Extent;
use crate::sets::UnitSet;
use crate::tree::{Expr, Input, Kind, Literal, kinds};

/// What a leaf yields, as far as converting it goes.
#[derive(Clone, Copy)]
pub(super) enum Yield {
    Item,
    Items,
    Slice,
    Other,
}

impl Lowerer<'_> {
    /// A form that is a `Parser` by itself.
    pub(super) fn leaf(&mut self, expr: &Expr, want: &Want) -> Plain {
        let input: &Input = &self.shared.grammar.input;
        let (tokens, yields): (TokenStream, Yield) = match &expr.kind {
            Kind::Literal(literal) => literal_parser(literal, input),
            Kind::Any if input.is_tokens() => (quote!(__peg::Any), Yield::Item),
            Kind::Any | Kind::Class(_) => {
                let class: Ident = self.class(expr);
                (quote!(#class), Yield::Item)
            }
            Kind::Run { class, least } => {
                let class = self.class(class);
                (quote!(#class.run_of(#least, false)), Yield::Items)
            }
            Kind::Words(words) => (words_parser(words, input), Yield::Slice),
            Kind::Item(item) => (self.item(item), Yield::Item),
            Kind::Symbol(name) => (quote!(__peg::Symbol(#name)), Yield::Item),
            Kind::Fixed(is_big_endian, number) => {
                let function = Self::path(if *is_big_endian { "be" } else { "le" }, (&expr.source).into());
                (quote!(#function::<#number>()), Yield::Other)
            }
            Kind::Position => (quote!(__peg::Position), Yield::Other),
            Kind::Eof => (quote!(__peg::Eof), Yield::Other),
            kinds!(
                Unknown, Empty, Verbatim, Call, Param, Fail, Spanned, Memo, Recover, Slice, Inside, Within, At, Action,
                Test, Capture, Optional, Repeat, Ahead, Not, Cut, Bind, Sequence, Choice, Climb, Operand, Operator,
                Keyword, Padded, Merged
            ) => (quote!(__peg::Empty), Yield::Other),
        };
        self.converted(tokens, yields, want, expr)
    }

    /// The parser of a leaf, with the wanted type.
    pub(super) fn converted(&self, tokens: TokenStream, yields: Yield, want: &Want, expr: &Expr) -> Plain {
        let converter: &str = match (want, &self.shared.grammar.input, yields) {
            (Want::Value, Input::Bytes, Yield::Item) => "byte_value",
            (Want::Value, Input::Bytes, Yield::Items) => "bytes_value",
            (Want::Value, Input::Slice(_), Yield::Item) => "token_value",
            (Want::Value, Input::Slice(_), Yield::Slice) => "tokens_value",
            (Want::Written(written), Input::Text, Yield::Slice) if written.text == "&'inputstr" => {
                return Plain::new(tokens, None);
            }
            _ => return Plain::new(tokens, Conversion::to(want, expr)),
        };
        Plain::new(tokens, Some(Conversion::Function(Self::path(converter, (&expr.source).into()))))
    }

    /// Runs `text`, and then `value`, which finds where that started in `__start`.
    fn after_text(text: Piece, value: Piece) -> Piece {
        value.around(move |value, place| {
            let text = text.at(place);
            hidden!({ let __start = __at; #text; #value })
        })
    }

    /// The input that `text`, which stands for `expr`, has matched.
    pub(super) fn text_of(&self, text: Piece, want: &Want, expr: &Expr) -> Piece {
        if !want.is_read() {
            return text;
        }
        let is_copied = matches!(want, Want::Value);
        Self::after_text(
            text,
            self.converted(hidden!(__peg::Since::<#is_copied>(__start)), Yield::Slice, want, expr).piece(),
        )
    }

    /// `text $`
    pub(super) fn symbol(text: Piece, want: &Want, expr: &Expr) -> Piece {
        if !want.is_read() {
            return text;
        }
        let symbol = Piece::run(hidden!(__peg::Since::<true>(__start))).map(|text| quote!(__peg::symbol_of(#text)));
        let symbol = Self::after_text(text, symbol);
        if let Want::Value = want { symbol } else { Self::coerce(symbol, want, expr) }
    }

    /// `fail(message)`, which has whatever type is wanted. After a cut, its message is the parse's error.
    pub(super) fn fail(message: &str, after_cut: bool, want: &Want) -> Piece {
        let witness = match want {
            Want::Nothing => None,
            Want::Any => Some(quote!(__peg::Type::NEW)),
            Want::Value => Some(quote!(__peg::Type::<__peg::Value>::NEW)),
            Want::Written(Written { tokens, .. }) => Some(quote!(__peg::Type::<#tokens>::NEW)),
            Want::Shared(shared) => Some(quote!(#shared)),
        };
        let message = message.to_string();
        Piece::new(witness.is_none(), move |place| {
            let (mode, value) =
                (place.mode_type(), witness.as_ref().map(|witness| place.value(&quote!(#witness.never()))));
            let failure =
                place.check(&hidden!(__peg::Err::<(), _>(__cx.reject::<#mode>(__at..__at, #after_cut, &#message))));
            hidden!({ #failure; #value })
        })
    }

    /// The constant for a class, `.` or a quoted character.
    pub(super) fn class(&mut self, expr: &Expr) -> Ident {
        let input: &Input = &self.shared.grammar.input;
        match &expr.kind {
            Kind::Class(set) => self.constants.class(set, expr.source.line()),
            Kind::Literal(literal) => {
                let name = match char::from_u32(literal.units[0]) {
                    Some(character) if input.is_utf8() || character.is_ascii() => format!("{character:?}"),
                    _ => format!("b'\\x{:02x}'", literal.units[0]),
                };
                self.constants.class(&UnitSet::one(literal.units[0]), name)
            }
            kinds!(
                Unknown, Empty, Any, Item, Verbatim, Symbol, Fixed, Call, Param, Eof, Position, Fail, Spanned, Memo,
                Recover, Slice, Inside, Within, At, Action, Test, Capture, Optional, Repeat, Ahead, Not, Cut, Bind,
                Sequence, Choice, Climb, Operand, Operator, Keyword, Padded, Run, Merged, Words
            ) => self
                .constants
                .class(&input.all_units(), if input.is_utf8() { "any character" } else { "any byte" }.to_string()),
        }
    }

    /// `text $#`
    pub(super) fn number_of(text: Piece, after_cut: bool, want: &Want, expr: &Expr) -> Piece {
        let known: Option<TokenStream> = match want {
            Want::Nothing | Want::Value => Some(quote!(__peg::i64)),
            Want::Written(written) if written.is_value() => Some(quote!(__peg::i64)),
            Want::Written(Written { tokens, .. }) => Some(tokens.clone()),
            Want::Any | Want::Shared(_) => None,
        };
        let explain = known
            .as_ref()
            .map_or_else(|| quote!(__peg::no_words), |known| quote!((&__peg::Probe::<#known, _>::NUMBER).words()));
        let integer = known.as_ref().filter(|known| is_integer(known)).map(|_| quote!(.integer()));
        if matches!(want, Want::Written(written) if !written.is_value()) {
            // The call lies exactly over the type, so that the compiler merges its errors about the two.
            let spans: Vec<Span> = known.clone().into_iter().flatten().map(|token| token.span()).collect();
            let or_here = |span: Option<&Span>| span.copied().unwrap_or(expr.source.span());
            let extent = Extent { start: or_here(spans.first()), end: or_here(spans.last()) };
            let constructor = Self::path("written_numeral", extent);
            let start = hidden!(__start);
            let number = quote_spanned!(extent.end=> #constructor::<#known, _>(#start, #after_cut, #explain)#integer);
            return Self::after_text(text, Piece::run(number));
        }
        let (constructor, known): (TokenStream, TokenStream) =
            (Self::path("numeral", (&expr.source).into()), known.unwrap_or_else(|| quote!(_)));
        let number =
            Self::after_text(text, Piece::run(hidden!(#constructor::<#known>(__start, #after_cut, #explain)#integer)));
        match want {
            Want::Written(_) => Self::coerce(number, &Want::Value, expr),
            Want::Nothing | Want::Any | Want::Value | Want::Shared(_) => Self::coerce(number, want, expr),
        }
    }
}

fn literal_parser(literal: &Literal, input: &Input) -> (TokenStream, Yield) {
    let text = string(literal, input);
    let (unsized_type, ignore_case) = (text_type(input), literal.ignore_case);
    let parser = quote!(__peg::Literal::<#unsized_type, #ignore_case>(#text));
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
    let count = words.len();
    let words = words.iter().map(|word| proc_macro2::Literal::byte_string(&bytes(word, input)));
    let text = text_type(input);
    quote!({
        const __WORDS: &__peg::Words<#text, #count> = &__peg::Words::new(&[#(#words),*]);
        __WORDS
    })
}
