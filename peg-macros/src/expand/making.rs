//! The function that makes a rule's tree, and its call.
//!
//! Each local, parameter and lifetime here costs build time, so a rule gets only those that it needs.

use proc_macro2::TokenStream;
use quote::quote;

use super::callees::Naming;
use super::lower::Lowered;
use super::{Expander, hidden};
use crate::tree::RuleId;

impl Expander<'_> {
    /// The statements at the start of a rule's `run`, and the expression of its tree. The impl has those `generics` and `bounds`.
    pub(super) fn making(
        &self,
        id: RuleId,
        lowered: &Lowered,
        generics: &TokenStream,
        bounds: &[TokenStream],
    ) -> (TokenStream, TokenStream) {
        let Lowered { body, has_frame, takes_mode, callees: Naming { inferred: callees, statement: naming }, .. } =
            lowered;
        let (input, env, builder): (&TokenStream, TokenStream, TokenStream) =
            (&self.types.input, self.env(), self.builder());
        let (output, is_plain): (TokenStream, bool) = (self.output(id, &quote!(__peg)), self.signatures[id].is_plain());
        let (mut lifetime, mut params, mut args, mut locals): (TokenStream, TokenStream, TokenStream, TokenStream) =
            Default::default();
        if !is_plain {
            let own_type: TokenStream = self.own_type(id);
            (params, args) = (hidden!(__rule: &'__frame #own_type,), hidden!(self,));
            locals = hidden!(let (__rule, __g) = (self, #builder););
        }
        let mut mode_param: TokenStream = TokenStream::new();
        if *takes_mode {
            mode_param = quote!(__D: __peg::Mode + 'static);
            params.extend(hidden!(_: __peg::PhantomData<__D>,));
            args.extend(hidden!(__peg::PhantomData::<__M::Erased>,));
        }
        // A box in the tree needs a lifetime that all the generics outlive. If there is only the input's, that will do.
        if *has_frame || !is_plain || self.has_any_env || self.types.lifetimes.len() > 1 {
            lifetime = hidden!('__frame,);
            params.extend(hidden!(_: __peg::PhantomData<&'__frame (#input, #env)>));
            args.extend(hidden!(__peg::PhantomData));
        }
        let mut made: TokenStream = if *has_frame {
            hidden!(__peg::ManuallyDrop<impl __peg::Body<'__frame, #input, #env, Output = #output>>)
        } else {
            hidden!(impl __peg::Parser<#input, #env, Output = #output>)
        };
        let (mut body, mut parts): (TokenStream, TokenStream) = (body.clone(), hidden!(__tree));
        if !callees.is_empty() {
            let types = callees.iter().map(|_| quote!(__peg::Type<impl __peg::Parser<#input, #env>>));
            made = quote!((#made #(, #types)*));
            body = hidden!(#(let #callees = __peg::Type::NEW;)* ({ #body } #(, #callees)*));
            parts = hidden!((__tree #(, #callees)*));
        }
        let mut tree: TokenStream = hidden!(__make(#builder, #args));
        if *has_frame || !callees.is_empty() {
            locals.extend(hidden!(let #parts = #tree;));
            tree = if *has_frame { hidden!(__peg::Framed(&*__tree)) } else { hidden!(__tree) };
        }
        let statements: TokenStream = hidden! {
            #[cfg_attr(not(debug_assertions), inline(always))]
            fn __make<#lifetime #generics #mode_param>(__g: __peg::Builder<#input, #env>, #params) -> #made where #(#bounds,)* {
                #body
            }
            #locals
            #naming
        };
        (statements, tree)
    }
}
