//! What a grammar tells `repair`, `syntax` and `complete`. None of it is compiled or linked unless they are called.

use std::collections::BTreeSet;

use proc_macro2::{Literal as Token, TokenStream};
use quote::quote;
use syn::{GenericArgument, PathArguments, Type};

use super::constants::{bytes, text_type};
use super::expander::Expander;
use super::quoting::hidden;
use super::types::{input_lifetime, lifetimes_in, rename_lifetimes};
use crate::fields::left_operand;
use crate::tree::{Expr, Input, Kind, Literal, Rule, RuleId, Shape};

/// The roles that `peg_core::__private::Rule` names.
const BLANK: u8 = 1;
const PRIVATE: u8 = 2;
const SPACED: u8 = 4;
const TABLE: u8 = 8;
const HIDDEN: u8 = 16;
const COLLAPSE: u8 = 32;
const TOKEN: u8 = 64;
const LISTED: u8 = 128;

/// The standard types that may hold shorter references than they were made with.
const COVARIANT: [&str; 8] = ["Option", "Box", "Vec", "VecDeque", "HashSet", "HashMap", "BTreeSet", "BTreeMap"];

impl Expander<'_> {
    /// The static `__GRAMMAR`.
    pub(super) fn tables(&self) -> TokenStream {
        let (rules, input): (&[Rule], &Input) = (&self.grammar.rules, &self.grammar.input);
        let blank = self.facts.blank_rules(self.grammar);
        let samples: Vec<Vec<u32>> = if input.is_tokens() {
            vec![Vec::new(); rules.len()]
        } else {
            self.facts.shortest_texts(self.grammar, &blank)
        };
        let listed = listed_rules(rules, &samples);
        let role_set = |(id, rule): (RuleId, &Rule)| {
            let all = [
                (BLANK, blank[id]),
                (LISTED, listed.contains(&id)),
                (PRIVATE, rule.is_blank()),
                (SPACED, rule.attributes.spaced.is_some()),
                (TABLE, rule.is_table()),
                (HIDDEN, rule.attributes.shape == Shape::Hidden),
                (COLLAPSE, rule.attributes.shape == Shape::Collapse),
                (TOKEN, rule.attributes.shape == Shape::Token),
            ];
            all.into_iter().filter_map(|(role, holds)| holds.then_some(role)).sum()
        };
        let role_sets = Token::byte_string(&rules.iter().enumerate().map(role_set).collect::<Vec<u8>>());
        let samples = samples
            .into_iter()
            .map(|units| Token::byte_string(&bytes(&Literal { units, single: false, ignore_case: false }, input)));
        let mut literals: BTreeSet<Vec<u8>> = BTreeSet::new();
        let mut gather = |expr: &Expr| {
            if let Kind::Literal(literal) = &expr.kind {
                literals.insert(bytes(literal, input));
            } else if let Kind::Words(words) = &expr.kind {
                literals.extend(words.iter().map(|word| bytes(word, input)));
            }
        };
        for rule in rules {
            rule.body.walk(&mut gather);
        }
        let literals = literals.iter().filter(|literal| literal.len() > 1).map(|literal| Token::byte_string(literal));
        let fields = self.field_lists();
        quote! {
            static __GRAMMAR: __peg::Grammar =
                __peg::Grammar { names: &__NAMES, roles: #role_sets, fields: &[#(&[#(#fields),*]),*],
                samples: &[#(#samples),*], literals: &[#(#literals),*] };
        }
    }

    /// For each rule, the places of its fields in the table of names. An operator table has its left operand first.
    fn field_lists(&self) -> Vec<Vec<Token>> {
        let list = |(names, rule): (BTreeSet<&str>, &Rule)| {
            let left = left_operand(rule);
            let others = names.into_iter().filter(|name| left.as_deref() != Some(*name));
            left.as_deref()
                .into_iter()
                .chain(others)
                .map(|name| Token::u16_unsuffixed(self.field_index(name)))
                .collect()
        };
        crate::fields::of_rules(self.grammar, self.facts).into_iter().zip(&self.grammar.rules).map(list).collect()
    }

    /// The items of a rule's `Parser` impl that only the tools use.
    pub(super) fn tool_items(&self, id: RuleId) -> TokenStream {
        let (index, env): (u16, TokenStream) = (id.try_into().unwrap_or(u16::MAX), self.env());
        let needs_method = self.reads_any_text(id) && borrows_input(&env);
        let rerun = needs_method.then(|| self.rerun(id)).flatten().map(|body| {
            hidden!(fn run_on_other<__M: __peg::Mode>(&self, __rerun: __peg::Rerun<'_, __M, #env>) -> __peg::Option<__peg::Recorded> { #body })
        });
        hidden!(#[inline] fn as_rule() -> __peg::Option<__peg::Rule> { __peg::Some(__peg::Rule(&__GRAMMAR, #index)) } #rerun)
    }

    /// The `parser` that the rule's function returns, made fit for the tools if its environment does not borrow the input.
    pub(super) fn offered_to_tools(&self, id: RuleId, parser: TokenStream) -> TokenStream {
        let private: &TokenStream = &self.private;
        if self.reads_any_text(id) && !borrows_input(&self.env()) {
            quote!(#private::OfAnyText(#parser))
        } else {
            parser
        }
    }

    fn reads_any_text(&self, id: RuleId) -> bool {
        let rule: &Rule = &self.grammar.rules[id];
        !(self.grammar.input.is_tokens() || rule.is_blank() || rule.broken || rule.has_pattern_params())
            && self.signatures[id].fixed_lifetimes.is_empty()
    }

    /// Runs the rule for another lifetime of the input, if an environment that borrows the input can be had for that.
    fn rerun(&self, id: RuleId) -> Option<TokenStream> {
        let (text, env) = (text_type(&self.grammar.input), self.env());
        let rule = self.called_from_rust(id, &hidden!(self), &quote!(__peg));
        if self.types.lifetimes.len() > 1 {
            return None;
        } else if syn::parse2(env.clone()).is_ok_and(|env| is_covariant(&env)) {
            return Some(hidden!(__rerun.run::<#text, _>(#rule)));
        }
        let env = rename_lifetimes(env, &[input_lifetime()], "__other");
        let family = hidden!(for<'__other> fn(&'__other ()) -> #env);
        let make = hidden!(__peg::maker(__peg::Inquiry::<#family>::NEW, |__inquiry| (&&__inquiry).making()));
        Some(hidden!(__rerun.run_afresh::<#text, _, _>(#rule, #make)))
    }
}

/// Each `x` of an `x (separator x)*`, where the separator is a comma, a semicolon or white space.
fn listed_rules(rules: &[Rule], samples: &[Vec<u32>]) -> BTreeSet<RuleId> {
    let is_solid = |units: &[u32]| units.iter().any(|unit| !b",; \t\r\n".map(u32::from).contains(unit));
    let solid_calls = |expr: &Expr| {
        let mut calls: Vec<Option<RuleId>> = Vec::new();
        expr.walk(&mut |part| {
            if let Kind::Call(call) = &part.kind {
                calls.extend(is_solid(&samples[call.rule]).then_some(Some(call.rule)));
            } else if let Kind::Literal(literal) = &part.kind {
                calls.extend(is_solid(&literal.units).then_some(None));
            } else if matches!(part.kind, Kind::Words(_) | Kind::Item(_)) {
                calls.push(None);
            } else if let Kind::Class(set) = &part.kind {
                calls.extend((!b",; \n".iter().any(|unit| set.contains((*unit).into()))).then_some(None));
            }
        });
        calls
    };
    let mut listed = BTreeSet::new();
    let mut visit = |expr: &Expr| {
        for (index, element) in
            expr.elements().iter().enumerate().filter(|(_, it)| it.any(&|it| matches!(it.kind, Kind::Repeat(_))))
        {
            if let [Some(rule)] = solid_calls(element)[..]
                && expr.elements()[..index].iter().flat_map(solid_calls).last() == Some(Some(rule))
            {
                listed.insert(rule);
            }
        }
    };
    for rule in rules {
        rule.body.walk(&mut visit);
    }
    listed
}

fn borrows_input(written: &TokenStream) -> bool {
    lifetimes_in(written.clone()).contains(&input_lifetime())
}

/// Whether the spelling of a type shows that a value of it for one input will do for a shorter-lived one.
fn is_covariant(written: &Type) -> bool {
    if let Type::Reference(reference) = written {
        reference.mutability.is_none() && is_covariant(&reference.elem)
    } else if let Type::Slice(slice) = written {
        is_covariant(&slice.elem)
    } else if let Type::Tuple(tuple) = written {
        tuple.elems.iter().all(is_covariant)
    } else if let Type::Path(path) = written
        && let Some(last) = path.path.segments.last().filter(|last| COVARIANT.iter().any(|name| last.ident == name))
        && path
            .path
            .segments
            .first()
            .is_some_and(|first| ["std", "alloc"].iter().chain(&COVARIANT).any(|name| first.ident == name))
        && let PathArguments::AngleBracketed(generics) = &last.arguments
    {
        generics.args.iter().all(|argument| matches!(argument, GenericArgument::Type(inner) if is_covariant(inner)))
    } else {
        !borrows_input(&quote!(#written)) && !matches!(written, Type::TraitObject(_) | Type::Macro(_))
    }
}
