//! The user's Rust code, in closures that give it its bindings.

use proc_macro2::{Delimiter, Group, Ident, Span, TokenStream, TokenTree};
use quote::{ToTokens, quote, quote_spanned};
use syn::ext::IdentExt;

use super::lower::{Lowerer, Piece, Want, local};
use super::sequence::Part;
use super::types::{has_token, has_word};
use super::{hidden, wording};
use crate::diagnostic::Extent;
use crate::hygiene::same_name;
use crate::tree::{Access, Action, Binder, Code, Datum, Expr, Input, ItemPattern, Mention, VariableId};

/// The code in braces. They have the macro's hygiene, so that lints about their style stay quiet.
pub(super) fn block(code: &Code) -> TokenStream {
    let mut block = Group::new(Delimiter::Brace, code.tokens.clone());
    block.set_span(Span::mixed_site().located_at(code.source.span()));
    block.into_token_stream()
}

pub(super) fn may_return(code: &Code) -> bool {
    has_token(code.tokens.clone(), &|token| match token {
        TokenTree::Ident(word) => word == "return",
        TokenTree::Punct(punct) => punct.as_char() == '?',
        TokenTree::Group(_) | TokenTree::Literal(_) => false,
    })
}

pub(super) fn is_lone_error(code: &Code) -> bool {
    let tokens: Vec<TokenTree> = code.tokens.clone().into_iter().collect();
    matches!(&tokens[..], [TokenTree::Ident(name), TokenTree::Group(_)] if name == "Err")
}

/// Whether the code always ends in a panic, and so has no value to convert.
pub(super) fn diverges(code: &Code) -> bool {
    let tokens: Vec<TokenTree> = code.tokens.clone().into_iter().collect();
    let is = |token: &TokenTree, wanted: char| matches!(token, TokenTree::Punct(punct) if punct.as_char() == wanted);
    let last: Option<&[TokenTree]> = tokens.rsplit(|token| is(token, ';')).find(|statement| !statement.is_empty());
    matches!(last, Some([TokenTree::Ident(name), bang, TokenTree::Group(_)])
        if is(bang, '!') && ["panic", "unreachable", "todo", "unimplemented"].iter().any(|known| name == known))
}

/// `function(argument)`, ending where `extent` does.
pub(super) fn apply(function: &TokenStream, argument: TokenStream, extent: Extent) -> TokenStream {
    let mut arguments = Group::new(Delimiter::Parenthesis, argument);
    arguments.set_span(Span::mixed_site().located_at(extent.end));
    quote!(#function #arguments)
}

impl Lowerer<'_> {
    /// The statements that declare what `code` mentions, and those that put back what was lent.
    pub(super) fn fetch(&self, code: &Code) -> (TokenStream, TokenStream) {
        let (mut before, mut after): (TokenStream, TokenStream) = (TokenStream::new(), TokenStream::new());
        for mention in &code.mentions {
            let Some(id) = mention.variable.filter(|id| !self.rule.variables[*id].by_value) else { continue };
            let (name, slot): (&Ident, Ident) = (&mention.ident, local("slot", id));
            let value: TokenStream = if mention.access == Access::Clone {
                let is_lost: bool = code.lost_fold.as_ref().is_some_and(|fold| fold.name == mention.name);
                self.copy_of(id, &Self::path(if is_lost { "reuse_in_fold" } else { "reuse" }, name.span().into()))
            } else {
                hidden!(#slot.take())
            };
            let is_lent: bool = mention.access == Access::Lend;
            if self.is_dereferenced_clone(mention, id) {
                let held: Ident = local("held", id);
                before.extend(hidden!(let #held = #value; let #name = &#held;));
                after.extend(is_lent.then(|| hidden!(#slot.put_back(#held);)));
            } else if is_lent {
                before.extend(hidden!(let #name = #value;));
                after.extend(hidden!(#slot.put_back(#name);));
            } else {
                before.extend(hidden!(let mut #name = #value;));
            }
        }
        if let Some(env) = &code.env {
            let name: &Ident = &env.ident;
            // Every use reports an `Env` that is not `Clone` at its `type` line, so the compiler shows it once.
            let (span, lent): (Span, TokenStream) = (self.shared.types.env_span, hidden!(__env));
            let lent: TokenStream = quote_spanned!(span=> __peg::lend_env(#lent, 0));
            before.extend(if env.whole {
                hidden!(let mut __env = #lent; let #name = &mut *__env;)
            } else {
                hidden!(let mut #name = #lent;)
            });
        }
        (before, after)
    }

    /// A pattern's variables are clones when they come from a stream. `*n` still works, as it does over a slice.
    fn is_dereferenced_clone(&self, mention: &Mention, id: VariableId) -> bool {
        mention.starred
            && self.rule.variables[id].from_patterns
            && !self.rule.is_dynamic()
            && matches!(self.shared.grammar.input, Input::Stream(_))
    }

    /// An expression that evaluates `value` with the bindings of `code`.
    pub(super) fn with_bindings(&self, code: &Code, value: &TokenStream) -> TokenStream {
        // A value of the wrong type is reported where this stands.
        let result = Ident::new("__result", code.source.span());
        match self.fetch(code) {
            (before, after) if after.is_empty() => hidden!({ #before #value }),
            (before, after) if may_return(code) => hidden!({ #before let #result = (|| #value)(); #after #result }),
            (before, after) => hidden!({ #before let #result = #value; #after #result }),
        }
    }

    pub(super) fn action(&mut self, action: &Action, code: &Code, part: &Part<'_>, want: &Want) -> Piece {
        let watched: Option<Want> = if let Want::Nothing = want { self.watch_lost_value(code) } else { None };
        let (want, known): (&Want, usize) = (watched.as_ref().unwrap_or(want), self.callees.len());
        let (inputs, pattern): (TokenStream, TokenStream) = self.inputs(&part.inputs, &|id| {
            let name = code.mentions.iter().find(|mention| mention.variable == Some(id)).map(|mention| &mention.ident);
            quote!(mut #name)
        });
        match action {
            Action::Datum(_) => {}
            Action::Block if code.env.is_none() => self.put_under("Acting", known),
            Action::Block | Action::Try => self.put_under("Read", known),
        }
        let inputs: TokenStream =
            if let Action::Try = action { self.matched_first(inputs, &part.inputs) } else { inputs };
        let expr: &Expr = part.expr.unbound();
        let extent: Extent = (&code.source).into();
        let written: Option<&TokenStream> =
            if let Want::Written(written) = want { Some(&written.tokens) } else { None };
        if let Action::Try = action {
            // A lone `Err(…)` says nothing of the type that it does not yield.
            let unnamed: Option<TokenStream> = match want {
                Want::Nothing if is_lone_error(code) => Some(quote!(())),
                Want::Value if is_lone_error(code) => Some(quote!(__peg::Value)),
                Want::Nothing | Want::Any | Want::Value | Want::Written(_) | Want::Shared(_) => None,
            };
            // Otherwise what follows may decide its type, and with that the type of an error in it.
            let is_settled: bool = !matches!(want, Want::Any | Want::Shared(_));
            let piece: Piece =
                self.fallible(code, part, (written.or(unnamed.as_ref()), is_settled), (&inputs, &pattern));
            return if written.is_some() { piece } else { Self::coerce(piece, want, expr) };
        }
        let (value, is_value): (TokenStream, bool) = match action {
            Action::Datum(datum) => self.datum(datum, code, want),
            Action::Block | Action::Try => (block(code), false),
        };
        // A `return` would pass by a conversion inside the closure.
        let converter: Option<TokenStream> =
            Self::converter(want, extent).filter(|_| written.is_none() && !(is_value && matches!(want, Want::Value)));
        let has_return: bool = has_word(code.tokens.clone(), "return");
        let converts_outside: bool = converter.is_some() && (has_return || diverges(code));
        let any_value: TokenStream = quote!(__peg::Value);
        let written: Option<&TokenStream> =
            if matches!(want, Want::Value) && converts_outside && !has_return { Some(&any_value) } else { written };
        let value: TokenStream = converter
            .filter(|_| !converts_outside)
            .map_or_else(|| value.clone(), |converter| apply(&converter, value.clone(), extent));
        let (body, returns): (TokenStream, Option<TokenStream>) =
            (self.with_bindings(code, &value), written.map(|written| quote!(-> #written)));
        let piece: Piece = Piece::value(match action {
            Action::Datum(_) => hidden!(__g.build(#inputs, move |#pattern| #returns #body)),
            Action::Block | Action::Try if code.env.is_some() => {
                hidden!(__g.effect(#inputs, move |#pattern, __env| #returns #body))
            }
            Action::Block | Action::Try => hidden!(__g.map(#inputs, move |#pattern| #returns #body)),
        });
        if converts_outside { Self::coerce(piece, want, expr) } else { piece }
    }

    /// The expression of `$name`, `$#ADD` or `$<…>`, and whether it is a `Value`.
    fn datum(&self, datum: &Datum, code: &Code, want: &Want) -> (TokenStream, bool) {
        let rule_yields_values: bool =
            self.shared.signatures[self.id].output.as_ref().is_none_or(super::signature::Written::is_value);
        let as_value: bool = match want {
            Want::Value => true,
            Want::Written(written) => written.is_value(),
            Want::Nothing | Want::Any | Want::Shared(_) => rule_yields_values,
        };
        let as_value: bool = as_value && (matches!(datum, Datum::Tuple(_)) || matches!(want, Want::Value));
        (datum_tokens(datum, as_value, code, &mut Vec::new()), as_value)
    }

    /// `literal(text)`
    pub(super) fn verbatim(&mut self, text: &Code, boundary: Option<&Expr>) -> TokenStream {
        let unit: TokenStream =
            if self.shared.grammar.input.is_utf8() { quote!(__peg::str) } else { quote!([__peg::u8]) };
        let (extent, value): (Extent, &TokenStream) = ((&text.source).into(), &text.tokens);
        let comparison: TokenStream = hidden!(__comparison);
        let compared: TokenStream = quote_spanned!(extent.start=> __peg::spell::<#unit, _, _>(#value, #comparison));
        let body: TokenStream = self.with_bindings(text, &compared);
        let boundary: TokenStream =
            boundary.map_or_else(|| quote!(__peg::Empty), |boundary| self.unread(boundary).tokens);
        hidden!(__g.literal(move |__comparison, __env| #body, #boundary))
    }

    /// `[c if test]` and `[Pattern]`
    pub(super) fn item(&self, item: &ItemPattern) -> TokenStream {
        let ItemPattern { pattern, negated, binders, guard } = item;
        let input: &Input = &self.shared.grammar.input;
        let is_string: bool = matches!(pattern.clone().into_iter().next(), Some(TokenTree::Literal(first)) if first.to_string().starts_with(['"', 'r']));
        let subject: TokenStream = match input {
            _ if is_string => hidden!(__peg::AsRef::<__peg::str>::as_ref(__item)),
            Input::Text | Input::Slice(_) => hidden!(*__item),
            Input::Bytes => hidden!(**__item),
            Input::Stream(_) => hidden!(__item),
        };
        let stores = binders.iter().map(|binder| self.store(binder));
        let condition: Option<TokenStream> = guard.as_ref().map(|guard| {
            let test: &TokenStream = &guard.tokens;
            quote!(if #test)
        });
        let matched: bool = !negated;
        let decision: TokenStream =
            hidden!(match #subject { #pattern #condition => { #(#stores)* #matched } _ => #negated });
        let body: TokenStream =
            guard.as_ref().map_or_else(|| quote!({ #decision }), |guard| self.with_bindings(guard, &decision));
        let name: String = wording::item(item, input);
        let parser: TokenStream = hidden!(__g.item(#name, move |__item, __env, __read| -> __peg::bool #body));
        if let Input::Bytes = input { hidden!(__g.convert(#parser, __peg::reuse)) } else { parser }
    }

    /// The statement that keeps one of a pattern's variables.
    fn store(&self, binder: &Binder) -> TokenStream {
        let name: &Ident = &binder.ident;
        let Some(id) = binder.variable else { return quote!(let _ = &#name;) };
        let (want, extent): (Want, Extent) = (self.wanted_for(id), name.span().into());
        let value: TokenStream = match (&self.shared.grammar.input, &want) {
            (Input::Bytes, Want::Value) => quote!(__peg::byte_value(#name)),
            (Input::Stream(_), _) | (Input::Slice(_), Want::Value) => {
                quote_spanned!(Span::mixed_site().located_at(extent.start)=> #name.clone())
            }
            _ => quote!(#name),
        };
        let value: TokenStream = Self::converter(&want, extent)
            .map_or_else(|| value.clone(), |converter| apply(&converter, value.clone(), extent));
        let slot: Ident = local("slot", id);
        if self.rule.variables[id].demanded {
            hidden!(#slot.set(#value);)
        } else {
            hidden!(if __read { #slot.set(#value); })
        }
    }
}

/// `later` holds the names that the parts after this one use, so that all but the last use clone.
fn datum_tokens(datum: &Datum, as_value: bool, code: &Code, later: &mut Vec<String>) -> TokenStream {
    match datum {
        Datum::Variable(written) => {
            let spelt = || code.mentions.iter().filter(|mention| mention.ident.unraw() == written.unraw());
            let mention: Option<&Mention> =
                spelt().find(|mention| same_name(&mention.ident, written)).or_else(|| spelt().next());
            let (name, extent): (&Ident, Extent) =
                (mention.map_or(written, |mention| &mention.ident), written.span().into());
            let label: String = mention.map(|mention| mention.name.clone()).unwrap_or_default();
            let value: TokenStream = if later.contains(&label) {
                apply(&Lowerer::path("reuse", extent), quote!(&#name), extent)
            } else {
                quote!(#name)
            };
            later.push(label);
            if as_value { apply(&Lowerer::path("value", extent), value, extent) } else { value }
        }
        Datum::Symbol(name) => quote!(__peg::Value::symbol(#name)),
        Datum::Integer(integer) if as_value => quote!(__peg::Value::Int(#integer)),
        Datum::Integer(integer) => proc_macro2::Literal::i64_unsuffixed(*integer).into_token_stream(),
        Datum::Tuple(parts) => {
            let mut parts: Vec<TokenStream> =
                parts.iter().rev().map(|part| datum_tokens(part, as_value, code, later)).collect();
            parts.reverse();
            match (as_value, parts.is_empty()) {
                (true, true) => quote!(__peg::Value::Nil),
                (true, false) => quote!(__peg::Value::tuple([#(#parts),*])),
                (false, _) => quote_spanned!(Span::mixed_site().located_at(code.source.span())=> (#(#parts),*)),
            }
        }
    }
}
