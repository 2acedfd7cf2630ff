//! The user's Rust code, with its bindings as locals.

use std::rc::Rc;

use proc_macro2::{Delimiter, Group, Ident, Span, TokenStream, TokenTree};
use quote::{ToTokens, quote, quote_spanned};
use syn::ext::IdentExt;

use super::lower::{Lowerer, local};
use super::piece::{Other, Piece, Place, Placed, Turn};
use super::sequence::{Part, Statement, in_block};
use super::types::{has_token, has_word};
use super::want::Want;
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

/// Whether `tokens` may leave the function that they stand in, or never end. A macro that is not Rust's own may hide either.
fn may_escape(tokens: TokenStream) -> bool {
    const HARMLESS: [&str; 7] = ["vec", "format", "matches", "assert", "assert_eq", "println", "if"];
    let tokens: Vec<TokenTree> = tokens.into_iter().collect();
    tokens.iter().enumerate().any(|(index, token)| match token {
        TokenTree::Ident(word) => {
            let is_macro = matches!(&tokens[index + 1..], [TokenTree::Punct(bang), TokenTree::Group(_), ..] if bang.as_char() == '!');
            ["return", "loop", "exit", "abort"].iter().any(|known| word == known)
                || (is_macro && !HARMLESS.iter().any(|known| word == known))
        }
        TokenTree::Punct(punct) => punct.as_char() == '?',
        TokenTree::Group(group) => may_escape(group.stream()),
        TokenTree::Literal(_) => false,
    })
}

/// An action's inputs.
pub(super) struct Inputs {
    pub(super) statements: Vec<Statement>,
    /// The user's name for each local.
    names: Vec<(Option<Ident>, Ident)>,
}

impl Inputs {
    /// The statements that give their values the user's names. Those were built at `place`.
    pub(super) fn named(&self, place: &Place) -> TokenStream {
        let declare = |(name, local): &(Option<Ident>, Ident)| {
            let value = place.built(local);
            hidden!(let mut #name = #value;)
        };
        self.names.iter().map(declare).collect()
    }
}

/// Whether the code needs no braces. Without them, an error about its type also shows where that type is written.
fn is_one_expression(code: &Code) -> bool {
    let tokens: Vec<TokenTree> = code.tokens.clone().into_iter().collect();
    let may_end_statement = |token: &TokenTree| match token {
        TokenTree::Punct(punct) => [';', '#'].contains(&punct.as_char()),
        TokenTree::Group(group) => matches!(group.delimiter(), Delimiter::Brace | Delimiter::None),
        TokenTree::Ident(_) | TokenTree::Literal(_) => false,
    };
    matches!(tokens.first(), Some(TokenTree::Ident(_) | TokenTree::Literal(_))) && !tokens.iter().any(may_end_statement)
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

/// The statements that declare `__env`, which a closure gets as a parameter.
pub(super) fn lend_env(place: &Place) -> TokenStream {
    let check = place.check(&hidden!(__cx.check_env(__at)));
    hidden!(#check; let __env = __cx.env();)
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

    /// The same for a value of the type `written`, if that is known. A `return` leaves only the code.
    pub(super) fn evaluated(&self, code: &Code, value: &TokenStream, written: Option<&TokenStream>) -> TokenStream {
        let ((before, after), written) = (self.fetch(code), written.into_iter());
        if may_escape(code.tokens.clone()) {
            hidden!({ #before let __result = (|| #(-> #written)* { #value })(); #after __result })
        } else {
            hidden!({ #before let __result #(: #written)* = #value; #after __result })
        }
    }

    /// The inputs of the action in `part`. If that `is_forced`, it runs in every mode.
    pub(super) fn inputs(&mut self, code: &Code, part: &Part<'_>, is_forced: bool) -> Inputs {
        let mut all = Inputs { statements: Vec::new(), names: Vec::new() };
        let (is_probed, mut probe) = (is_forced && self.is_matched_first(&part.inputs), Vec::new());
        for input in &part.inputs {
            let Some(id) = self.passed(input.expr) else {
                let piece = self.part(input, &Want::Nothing);
                probe.push(Statement { piece: piece.clone(), local: None });
                all.statements.push(Statement { piece, local: None });
                continue;
            };
            let (mut piece, value) = (self.part(input, &self.wanted_for(id)), local("input", id));
            if is_probed {
                // The copy has to learn its type from the action too.
                let shared = local("type", self.number());
                self.statements.extend(hidden!(let #shared = __peg::Type::NEW;));
                piece = piece.map(move |value| quote!(#shared.of(#value)));
                probe.push(Statement { piece: piece.clone().dropped(false), local: None });
            }
            let piece = if is_forced { Self::for_a_test(piece, input) } else { piece };
            let mention = code.mentions.iter().find(|mention| mention.variable == Some(id));
            all.names.push((mention.map(|mention| mention.ident.clone()), value.clone()));
            all.statements.push(Statement { piece, local: Some((value, self.may_be_tall(input.expr))) });
        }
        all.statements = self.joined(all.statements, &part.inputs);
        if is_probed {
            all.statements.insert(0, Statement { piece: self.matched_first(&part.inputs, probe), local: None });
        }
        all
    }

    /// An expression that runs `inputs` and then `body`, in every mode.
    pub(super) fn forced(inputs: &Inputs, body: &TokenStream, uses_env: bool, place: &Place) -> TokenStream {
        in_block(&inputs.statements, place, uses_env, &|place| {
            let (env, named) = (uses_env.then(|| lend_env(place)), inputs.named(&place.turned(Turn::Read)));
            hidden!(#env #named #body)
        })
    }

    pub(super) fn action(&mut self, action: &Action, code: &Code, part: &Part<'_>, want: &Want) -> Piece {
        let watched: Option<Want> = if want.is_read() { None } else { self.watch_lost_value(code) };
        let want: &Want = watched.as_ref().unwrap_or(want);
        let uses_env = code.env.is_some() && !matches!(action, Action::Datum(_));
        let inputs = self.inputs(code, part, uses_env || matches!(action, Action::Try));
        let (expr, extent): (&Expr, Extent) = (part.expr.unbound(), (&code.source).into());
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
            let piece: Piece = self.fallible(code, part, (written.or(unnamed.as_ref()), is_settled), inputs);
            return if written.is_some() { piece } else { Self::coerce(piece, want, expr) };
        }
        let (value, is_value): (TokenStream, bool) = match action {
            Action::Datum(datum) => self.datum(datum, code, want),
            Action::Block if written.is_some() && is_one_expression(code) => (code.tokens.clone(), false),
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
        let body = self.evaluated(code, &value, written);
        let piece = Piece::value(move |place| {
            if uses_env {
                let (result, mode) = (Self::forced(&inputs, &body, true, place), place.mode());
                return hidden!({ let __start = __at; __peg::yielded(#result, #mode, __cx, __start, __at) });
            }
            in_block(&inputs.statements, place, false, &|place| {
                let named = inputs.named(place);
                place.value(&hidden!({ #named #body }))
            })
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
    pub(super) fn verbatim(&mut self, text: &Code, boundary: Option<&Expr>) -> Placed {
        let unit: TokenStream =
            if self.shared.grammar.input.is_utf8() { quote!(__peg::str) } else { quote!([__peg::u8]) };
        let (extent, value): (Extent, &TokenStream) = ((&text.source).into(), &text.tokens);
        let comparison: TokenStream = hidden!(__comparison);
        let compared: TokenStream = quote_spanned!(extent.start=> __peg::spell::<#unit, _, _>(#value, #comparison));
        let body: TokenStream = self.with_bindings(text, &compared);
        let boundary =
            boundary.map(|boundary| self.unread(boundary)).map(|piece| self.lent(piece, Other::Probing, false));
        Rc::new(move |place| {
            let boundary = boundary.as_ref().map_or_else(|| quote!(__peg::Empty), |boundary| boundary(place));
            hidden!(__g.literal(|__comparison, __env| #body, #boundary))
        })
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
        let parser: TokenStream = hidden!(__g.item(#name, |__item, __env, __is_read| -> __peg::bool #body));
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
            hidden!(if __is_read { #slot.set(#value); })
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
