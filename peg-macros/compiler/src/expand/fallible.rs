//! The code that can refuse a match: `{? action }`, `&{ test }` and `!{ test }`.

use proc_macro2::{Group, Ident, Span, TokenStream, TokenTree};
use quote::{quote, quote_spanned};
use syn::parse::Parser;
use syn::visit::{self, Visit};

use super::code::block;
use super::fetch::{Inputs, lend_env};
use super::lowerer::Lowerer;
use super::piece::Piece;
use super::quoting::{hidden, local};
use super::sequence::Part;
use crate::source::has_word;
use crate::source::is_shallow;
use crate::tree::Code;

impl Lowerer<'_> {
    /// `output` is the type of its value, if that is known.
    pub(super) fn fallible(
        &mut self,
        code: &Code,
        part: &Part<'_>,
        (output, is_settled): (Option<&TokenStream>, bool),
        inputs: Inputs,
    ) -> Piece {
        let output = output.cloned().unwrap_or_else(|| quote!(_));
        let tokens: Vec<TokenTree> = code.tokens.clone().into_iter().collect();
        // Such a block leaves its error type open.
        let ends_in_ok = matches!(&tokens[..], [.., TokenTree::Ident(last), TokenTree::Group(_)] if last == "Ok");
        let (value, types): (TokenStream, TokenStream) = if ends_in_ok && !has_word(code.tokens.clone(), "return") {
            let body: TokenStream = if is_settled { self.keeping_errors(code) } else { block(code) };
            let result = hidden!((|| -> __peg::Result<#output, __peg::Message> #body)());
            (hidden!(__peg::Message::flatten(#result)), quote!(__peg::Message::TYPES))
        } else {
            let (types, declaration, inquiry) = self.error_inquiry(code);
            self.statements.extend(declaration);
            self.answers.extend(inquiry);
            (block(code), quote!(#types))
        };
        let returns = quote_spanned!(code.source.span()=> __peg::Tried<#output, _>);
        let (body, uses_env) = (self.evaluated(code, &value, Some(&returns)), code.env.is_some());
        let (after_cut, blanks) = (part.after_cut, self.skipped_blanks());
        let (start, method) =
            (part.start.clone().unwrap_or_else(|| local("start", "")), Ident::new("fallible", code.source.span()));
        let on_code = on(code);
        Piece::value(move |place| {
            let (result, mode_type, mode) =
                (Self::forced(&inputs, &body, uses_env, place), place.mode_type(), place.mode());
            let value = place.check(&quote_spanned!(on_code=>
                __g.#method::<#mode_type, _, _, _, _>(#result, (#start..__at, #after_cut, #blanks), #types, (#mode, __start), __cx)
            ));
            hidden!({ let __start = __at; #value })
        })
    }

    /// A local for an error's type and for how it is kept, its declaration, and the statement that finds the second.
    fn error_inquiry(&mut self, code: &Code) -> (Ident, TokenStream, TokenStream) {
        let types = local("error", self.number());
        let declaration: TokenStream = hidden!(let #types = (__peg::Type::NEW, __peg::Type::NEW););
        let inquiry = quote_spanned!(on(code)=> #types.1.is((&&&__peg::Inquiry::of(#types.0)).keeping_error()););
        (types, declaration, inquiry)
    }

    /// The code in braces, with an inquiry about the error at each `?`.
    fn keeping_errors(&mut self, code: &Code) -> TokenStream {
        if !has_only_own_tries(code) {
            return block(code);
        }
        let (mut declarations, mut inquiries) = (TokenStream::new(), TokenStream::new());
        let tokens: TokenStream = before_tries(code.tokens.clone(), &mut || {
            let (types, declaration, inquiry): (Ident, TokenStream, TokenStream) = self.error_inquiry(code);
            declarations.extend(declaration);
            inquiries.extend(inquiry);
            hidden!(.map_err(|__error| __peg::Message::keep(__error, #types)))
        });
        let body = block(&Code { tokens, ..code.clone() });
        // The inquiries are checked after the code but do not follow it, as an error may borrow from its locals.
        if inquiries.is_empty() {
            body
        } else {
            hidden!({ #declarations if true #body else { #inquiries __peg::never() } })
        }
    }

    /// `start` notes where the text starts that the test is about.
    pub(super) fn test(&self, wanted: bool, code: &Code, start: Option<Ident>) -> Piece {
        // As a condition, a block of another type gets the shortest error.
        let block = block(code);
        let body = self.evaluated(code, &hidden!(if #block { true } else { false }), Some(&quote!(__peg::bool)));
        let blanks = if start.is_some() { self.skipped_blanks() } else { quote!(__peg::Empty) };
        let (start, uses_env) = (start.unwrap_or_else(|| local("at", "")), code.env.is_some());
        Piece::unit(move |place| {
            let (env, mode, label) = (uses_env.then(|| lend_env(place)), place.mode_type(), place.label());
            hidden!({
                #env
                let __passes = #body;
                if __passes != #wanted {
                    __stop = __peg::refused::<_, _, #mode, _>(#start..__at, #blanks, __cx);
                    break #label;
                }
            })
        })
    }

    fn skipped_blanks(&self) -> TokenStream {
        self.shared.blanks_of(self.rule).unwrap_or_else(|| quote!(__peg::Empty))
    }
}

/// Where the compiler should report an error value that borrows.
fn on(code: &Code) -> Span {
    Span::mixed_site().located_at(code.source.span())
}

/// Whether each `?` outside macros is an operator that leaves the action itself.
fn has_only_own_tries(code: &Code) -> bool {
    struct Counter(usize);

    impl Visit<'_> for Counter {
        fn visit_expr_try(&mut self, operator: &syn::ExprTry) {
            self.0 += 1;
            visit::visit_expr_try(self, operator);
        }
        fn visit_expr_closure(&mut self, _: &syn::ExprClosure) {}
        fn visit_expr_async(&mut self, _: &syn::ExprAsync) {}
        fn visit_item(&mut self, _: &syn::Item) {}
    }

    let Some(Ok(statements)) = is_shallow(&code.tokens).then(|| syn::Block::parse_within.parse2(code.tokens.clone()))
    else {
        return false;
    };
    let (mut own, mut all): (Counter, usize) = (Counter(0), 0);
    for statement in &statements {
        own.visit_stmt(statement);
    }
    before_tries(code.tokens.clone(), &mut || {
        all += 1;
        TokenStream::new()
    });
    own.0 == all
}

/// Puts what `insertion` gives before each `?` outside macros.
fn before_tries(tokens: TokenStream, insertion: &mut dyn FnMut() -> TokenStream) -> TokenStream {
    let (mut changed, mut last_two): (TokenStream, [String; 2]) = Default::default();
    for token in tokens {
        let is_macro = last_two[1] == "!" && last_two[0].starts_with(char::is_alphabetic) && last_two[0] != "if";
        let text: String = if let TokenTree::Group(_) = token { String::new() } else { token.to_string() };
        changed.extend((text == "?").then(&mut *insertion));
        changed.extend([match token {
            TokenTree::Group(group) if !is_macro => {
                let mut inner = Group::new(group.delimiter(), before_tries(group.stream(), insertion));
                inner.set_span(group.span());
                inner.into()
            }
            TokenTree::Group(_) | TokenTree::Ident(_) | TokenTree::Punct(_) | TokenTree::Literal(_) => token,
        }]);
        last_two = [std::mem::take(&mut last_two[1]), text];
    }
    changed
}
