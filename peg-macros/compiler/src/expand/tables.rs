//! The tables that tell `repair`, `syntax` and `complete` about the rules. They are not linked unless those are called.

use std::collections::BTreeSet;

use proc_macro2::{Literal as Token, TokenStream};
use quote::quote;

use super::constants::bytes;
use crate::facts::Facts;
use crate::fields::left_operand;
use crate::tree::{Expr, Grammar, Input, Kind, Literal, Rule, RuleId, Shape};

/// The roles that `peg_core::__private::Rule` names.
const BLANK: u8 = 1;
const PRIVATE: u8 = 2;
const SPACED: u8 = 4;
const TABLE: u8 = 8;
const HIDDEN: u8 = 16;
const COLLAPSE: u8 = 32;
const TOKEN: u8 = 64;
const LISTED: u8 = 128;

/// The static `__GRAMMAR`.
pub(super) fn tables(grammar: &Grammar, facts: &Facts, field_index: &dyn Fn(&str) -> u16) -> TokenStream {
    let (rules, input): (&[Rule], &Input) = (&grammar.rules, &grammar.input);
    let blank = facts.blank_rules(grammar);
    let samples: Vec<Vec<u32>> =
        if input.is_tokens() { vec![Vec::new(); rules.len()] } else { facts.shortest_texts(grammar, &blank) };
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
    let fields = field_lists(grammar, facts, field_index);
    quote! {
        static __GRAMMAR: __peg::Grammar =
            __peg::Grammar { names: &__NAMES, roles: #role_sets, fields: &[#(&[#(#fields),*]),*],
            samples: &[#(#samples),*], literals: &[#(#literals),*] };
    }
}

/// For each rule, the places of its fields in the table of names. An operator table has its left operand first.
fn field_lists(grammar: &Grammar, facts: &Facts, field_index: &dyn Fn(&str) -> u16) -> Vec<Vec<Token>> {
    let list = |(names, rule): (BTreeSet<&str>, &Rule)| {
        let left = left_operand(rule);
        let others = names.into_iter().filter(|name| left.as_deref() != Some(*name));
        left.as_deref().into_iter().chain(others).map(|name| Token::u16_unsuffixed(field_index(name))).collect()
    };
    crate::fields::of_rules(grammar, facts).into_iter().zip(&grammar.rules).map(list).collect()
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
