//! The Rust items of one rule: its function, its hidden type, and that type's `Parser` impl.

use proc_macro2::{Ident, Span, TokenStream};
use quote::{format_ident, quote, quote_spanned};
use syn::Lifetime;

use super::body::Lowered;
use super::constants::Constants;
use super::expander::Expander;
use super::lasting::keeper;
use super::piece::Place;
use super::quoting::hidden;
use super::signature::{Signature, Written};
use super::types::{input_lifetime, is_static, lifetimes_in};
use crate::diagnostic::Lint;
use crate::facts::Emptiness;
use crate::tree::{Input, Origin, ParamKind, Rule, RuleId};

/// Grammars are often written with capitals. Only those get an `#[allow]`, which would clash with a `#[forbid]`.
fn allow_any_case(rule: &Rule) -> Option<TokenStream> {
    let is_odd = |name: &Ident| {
        let name = name.to_string();
        name.contains(char::is_uppercase) || name.trim_matches('_').contains("__")
    };
    let has_odd_name = is_odd(&rule.name)
        || rule.params.iter().any(|param| is_odd(&param.name))
        || rule.body.any(&|expr| expr.binders().iter().any(|binder| is_odd(&binder.ident)));
    has_odd_name.then(|| quote!(#[allow(non_snake_case)]))
}

impl Expander<'_> {
    /// The hidden type, and the function that makes one. `private` is the path of `peg_core::__private`.
    pub(super) fn hidden_type(&self, id: RuleId, private: &TokenStream) -> TokenStream {
        let (rule, signature): (&Rule, &Signature) = (&self.grammar.rules[id], &self.signatures[id]);
        let Signature { hidden, own_lifetimes, inferred, params, .. } = signature;
        let attributes: &TokenStream = &rule.attributes.everywhere;
        if signature.is_plain() {
            // The core passes blanks by value.
            let copy = rule.is_blank().then(|| quote!(#[derive(#private::Clone, #private::Copy)]));
            return quote!(#attributes #copy struct #hidden;);
        }
        let (names, declared): (Vec<&Ident>, Vec<&TokenStream>) =
            signature.generics.iter().map(|(name, declared)| (name, declared)).unzip();
        let types = rule.generics.type_params().map(|param| &param.ident);
        let arguments: Vec<Ident> = rule
            .params
            .iter()
            .enumerate()
            .map(|(index, param)| format_ident!("__a{index}", span = param.name.span()))
            .collect();
        let (fixed, bounds, own_type): (&[Lifetime], &[TokenStream], TokenStream) =
            (&signature.fixed_lifetimes, &signature.bounds, self.own_type(id));
        quote! {
            #attributes
            struct #hidden<#(#own_lifetimes,)* #(#declared,)* __Args> {
                args: __Args,
                generics: #private::PhantomData<fn(#(&#own_lifetimes (),)* #(&#types,)*)>,
            }

            #attributes
            impl<#(#own_lifetimes,)* #(#declared,)* __Args: #private::Clone> #private::Clone for #hidden<#(#own_lifetimes,)* #(#names,)* __Args> {
                fn clone(&self) -> Self {
                    Self { args: #private::Clone::clone(&self.args), generics: self.generics }
                }
            }

            #attributes
            #[inline]
            fn #hidden<#(#fixed,)* #(#own_lifetimes,)* #(#declared,)* #(#inferred,)*>(#(#arguments: #params),*) -> #own_type where #(#bounds,)* {
                #hidden { args: (#(#arguments,)*), generics: #private::PhantomData }
            }
        }
    }

    pub(super) fn own_type(&self, id: RuleId) -> TokenStream {
        let signature: &Signature = &self.signatures[id];
        let Signature { hidden, own_lifetimes, params, .. } = signature;
        let names = signature.generics.iter().map(|(name, _)| name);
        if signature.is_plain() {
            quote!(#hidden)
        } else {
            quote!(#hidden<#(#own_lifetimes,)* #(#names,)* (#(#params,)*)>)
        }
    }

    /// The user's bounds, and those of the pattern parameters.
    pub(super) fn bounds(&self, id: RuleId, env: &TokenStream, private: &TokenStream) -> Vec<TokenStream> {
        let (signature, input): (&Signature, &TokenStream) = (&self.signatures[id], &self.types.input);
        let patterns = self.grammar.rules[id].params.iter().zip(&signature.params).filter_map(|(param, name)| {
            let output: TokenStream = match &param.kind {
                ParamKind::Typed(written) => {
                    let written: TokenStream = Written::new(written).tokens;
                    quote!(Output = #written)
                }
                ParamKind::Untyped { read: true } => quote!(Output: #private::IntoValue),
                ParamKind::Untyped { read: false } => TokenStream::new(),
                ParamKind::Value(_) => return None,
            };
            Some(quote!(#name: #private::Parser<#input, #env, #output> + #private::Clone))
        });
        signature.bounds.iter().cloned().chain(patterns).collect()
    }

    /// A rule that takes patterns works in the environment of its arguments.
    pub(super) fn takes_any_env(&self, rule: &Rule) -> bool {
        self.has_any_env && rule.has_pattern_params()
    }

    /// The function that the user calls, without its attributes and its body.
    pub(super) fn header(&self, id: RuleId, span: Span) -> TokenStream {
        let (rule, signature, private): (&Rule, &Signature, &TokenStream) =
            (&self.grammar.rules[id], &self.signatures[id], &self.private);
        let Signature { own_lifetimes, fixed_lifetimes, inferred, params, .. } = signature;
        let (names, declared): (Vec<&Ident>, Vec<&TokenStream>) =
            signature.generics.iter().map(|(name, declared)| (name, declared)).unzip();
        let env_param = self.takes_any_env(rule).then(|| format_ident!("__E"));
        let env = if env_param.is_some() { quote!(__E) } else { self.types.env.clone().unwrap_or_else(|| quote!(())) };
        let mut bounds = self.bounds(id, &env, private);
        bounds.extend(env_param.iter().map(|env| quote!(#env: #private::Clone)));
        // An impl takes these for granted from its header, but a function has to state them.
        let outer = input_lifetime();
        if fixed_lifetimes.contains(&outer) {
            let inner = lifetimes_in(self.types.input.clone()).into_iter().skip(1);
            bounds.extend(inner.filter(|inner| fixed_lifetimes.contains(inner)).map(|inner| quote!(#inner: #outer)));
        }
        let free = self.types.lifetimes.iter().filter(|lifetime| !fixed_lifetimes.contains(lifetime));
        let arguments = rule.params.iter().map(|param| &param.name);
        let (input, output): (&TokenStream, TokenStream) = (&self.types.input, self.output(id, private));
        let traits = if signature.is_plain() {
            quote!(#private::Copy)
        } else {
            quote!(#private::Clone + use<#(#fixed_lifetimes,)* #(#own_lifetimes,)* #(#names,)* #(#inferred,)* #env_param>)
        };
        let returned = quote!(impl for<#(#free),*> #private::Parser<#input, #env, Output = #output> + #traits);
        let generics = quote!(#(#fixed_lifetimes,)* #(#own_lifetimes,)* #(#declared,)* #(#inferred,)* #env_param);
        let (name, visibility) = (&rule.name, &rule.visibility);
        quote_spanned!(span=> #visibility fn #name<#generics>(#(#arguments: #params),*) -> #returned where #(#bounds,)*)
    }

    /// The function that the user calls.
    pub(super) fn function(&self, id: RuleId) -> TokenStream {
        let (rule, signature, private): (&Rule, &Signature, &TokenStream) =
            (&self.grammar.rules[id], &self.signatures[id], &self.private);
        let Signature { hidden, inferred, .. } = signature;
        let (names, arguments) =
            (signature.generics.iter().map(|(name, _)| name), rule.params.iter().map(|param| &param.name));
        let parser = if signature.is_plain() {
            quote!(&#hidden)
        } else {
            quote!(#hidden::<#(#names,)* #(#inferred,)*>(#(#arguments),*))
        };
        let parser = self.offered_to_tools(id, self.called_from_rust(id, &parser, private));
        let (span, peer) = self.as_written.usage.span_and_peer(self.grammar, id);
        let (attributes, header) = (Self::function_attributes(rule), self.header(id, span));
        // The compiler reports a rule that nothing calls only if the signature and the body end with the user's span.
        let body = quote_spanned!(span=> { #peer #parser });
        quote!(#attributes #header #body)
    }

    pub(super) fn function_attributes(rule: &Rule) -> TokenStream {
        let (own, everywhere): (&TokenStream, &TokenStream) = (&rule.attributes.function, &rule.attributes.everywhere);
        let has = |name: &str| crate::source::has_word(own.clone(), name);
        let must_use = (!has("must_use")).then(|| quote!(#[must_use]));
        let any_case = allow_any_case(rule);
        let may_be_unused = rule.attributes.allowed.contains(&Lint::UnusedRule).then(|| quote!(#[allow(dead_code)]));
        let docs = (!rule.visibility.is_empty()).then(|| super::docs::grammar_docs(rule));
        quote! {
            #own #docs #must_use #any_case #may_be_unused
            #[allow(clippy::all, clippy::pedantic)]
            #everywhere
        }
    }

    /// The `Parser` impl.
    pub(super) fn implementation(&self, id: RuleId, lowered: &Lowered, constants: &mut Constants) -> TokenStream {
        let (rule, signature, private): (&Rule, &Signature, TokenStream) =
            (&self.grammar.rules[id], &self.signatures[id], quote!(__peg));
        let Signature { own_lifetimes, inferred, .. } = signature;
        let declared = signature.generics.iter().map(|(_, declared)| declared);
        let (lifetimes, input, env): (&[Lifetime], &TokenStream, TokenStream) =
            (&self.types.lifetimes, &self.types.input, self.env());
        let env_param = self.has_any_env.then(|| quote!(__E: __peg::Clone,));
        let (own_type, output) = (self.own_type(id), self.output(id, &private));
        let bounds = self.bounds(id, &env, &private);
        let (attributes, any_case) = (&rule.attributes.everywhere, allow_any_case(rule));
        let matches_empty = (self.facts.rule(id).empty == Emptiness::Yes).then(|| {
            quote!(
                const MATCHES_EMPTY: __peg::bool = true;
            )
        });
        let describe = match (&self.grammar.input, &self.types.token) {
            (Input::Bytes, _) if self.is_binary[id] => Some(hidden!(__cx.describe_as_bytes(); __cx.declare_binary();)),
            (Input::Bytes, _) => Some(hidden!(__cx.describe_as_bytes();)),
            (_, token) => {
                token.as_ref().map(|token| hidden!(__cx.describe_with((&__peg::Probe::<#token, _>::TOKEN).words());))
            }
        };
        let weigh = (self.types.env.is_some())
            .then(|| hidden!(__peg::describe_env((&&&&__peg::Inquiry::<#env>::NEW).describing(), __cx);));
        let intern =
            self.types.env.as_ref().filter(|env| is_static(env)).map(
                |_| hidden!(if __M::RECORDS { __peg::intern_env((&&__peg::Inquiry::<#env>::NEW).interning(), __cx) }),
            );
        let (spacing, is_entry) = (self.describe_spacing(id), rule.origin == Origin::Written && !rule.is_blank());
        let describe = Some(quote!(#describe #weigh #intern #spacing))
            .filter(|body| !body.is_empty() && is_entry)
            .map(|body| hidden!(#[inline] fn describe_input<__M: __peg::Mode>(__cx: &mut __peg::Context<'_, #input, #env>) { #body }));
        let inline = self.inlining(id);
        // The borrow checker points to these two, which should mark the rule and not the whole grammar.
        let [input_lifetime, cx] =
            [Span::call_site(), Span::mixed_site()].map(|span| span.located_at(rule.name.span()));
        let (input_lifetime, cx) = (syn::Lifetime::new("'input", input_lifetime), Ident::new("__cx", cx));
        let lifetimes = lifetimes.iter().map(|each| if *each == input_lifetime { &input_lifetime } else { each });
        let generics = quote!(#(#lifetimes,)* #(#own_lifetimes,)* #(#declared,)* #(#inferred,)* #env_param);
        let body = self.rule_function(id, lowered, &output, constants);
        let (tool_items, name) = (is_entry.then(|| self.tool_items(id)), self.as_written.rule_index(id));
        let identity = (rule.is_blank() && signature.is_plain())
            .then(|| hidden!(#[inline] fn identity(&self) -> __peg::Key { __peg::Key::of(&__NAMES[#name]) }));
        hidden! {
            #any_case #attributes
            impl<#generics> __peg::Parser<#input, #env> for #own_type where #(#bounds,)* {
                type Output = #output;
                #matches_empty
                #describe
                #identity
                #tool_items

                #inline
                fn run<__M: __peg::Mode>(&self, __mode: __M, #cx: &mut __peg::Context<'_, #input, #env>, __at: __peg::usize) -> __peg::Step<__M::Out<#output>> {
                    #body
                }
            }
        }
    }

    /// The body of `run`.
    fn rule_function(
        &self,
        id: RuleId,
        lowered: &Lowered,
        output: &TokenStream,
        constants: &mut Constants,
    ) -> TokenStream {
        let (Lowered { locals, body, finally, instance, decides }, signature) = (lowered, &self.signatures[id]);
        let (is_counted, has_memo, name) = (!self.inlined[id], self.has_memo[id], self.as_written.rule_index(id));
        let keeper = if is_counted && self.keeps_values(id) {
            keeper(Some(output), signature, constants)
        } else {
            quote!(__peg::Keeper::NONE)
        };
        let itself = if signature.is_plain() { quote!(&Self) } else { hidden!(self) };
        let callee = quote!(#itself, __peg::Callee { name: &__NAMES[#name], instance: #instance, has_memo: #has_memo, keeper: #keeper });
        let start =
            if is_counted { Some(quote!(counted(#callee),)) } else { decides.then(|| quote!(rehearsed(#callee),)) };
        let shown = match self.grammar.rules[id].origin {
            Origin::Written => Some(id),
            Origin::Copy(template) => Some(template),
            Origin::Argument => None,
        };
        let shown = shown
            .map(|id| u16::try_from(id).unwrap_or(u16::MAX))
            .map(|index| quote!(shown(__peg::Rule(&__GRAMMAR, #index)),));
        let ends = match (is_counted, &shown) {
            (true, _) => Some(quote!(ends(__M::RECORDS || __M::EXPLAINS),)),
            (false, shown) => shown.as_ref().map(|_| quote!(ends(__M::RECORDS),)),
        };
        let (prologue, place) = (self.prologue(), Place::of_rule());
        // The copy that builds for a test can explain too.
        let forward = (is_counted && self.is_tested[id]).then(|| {
            hidden!(if const { __M::EXPLAINS && !__M::MAY_ACT } {
                return __mode.adopt(__peg::Parser::run(self, <__peg::Dynamic as __peg::Mode>::needing(0), __cx, __at));
            })
        });
        hidden! {
            #forward
            #prologue
            __peg::rule!(#place __M, #start #shown #ends { #locals } #body, { #finally })
        }
    }

    /// The statements that tell the engine about a spaced rule's words and blanks.
    fn describe_spacing(&self, id: RuleId) -> TokenStream {
        let word = self.words[id];
        let word: Option<TokenStream> = word.filter(|_| !self.grammar.input.is_tokens()).map(|word| {
            let signs =
                self.facts.of(self.grammar, word).first.bytes().filter(u8::is_ascii_punctuation).map(char::from);
            // A test of the user's may pass any byte.
            let signs: String = Some(signs.collect()).filter(|signs: &String| signs.len() < 16).unwrap_or_default();
            hidden!(__cx.declare_word(#signs);)
        });
        let tail = self.blanks_of(&self.grammar.rules[id]).map(|blanks| hidden!(__peg::look_at_tail(#blanks, __cx);));
        quote!(#word #tail)
    }
}
