//! A copy of a rule with pattern parameters for each call, with the patterns in their places.
//!
//! The other rewrites then see through the parameters, and no closure is compiled. A pattern that is more than a call or a literal
//! becomes a rule of its own. One that reads its caller's bindings, or whose type only Rust can infer, stays an argument.

use std::collections::BTreeMap;

use proc_macro2::{Group, Ident, TokenStream, TokenTree};
use quote::ToTokens;
use syn::{GenericParam, Generics, Type};

use crate::bindings::{bound_in, exposed_in};
use crate::source::has_word;
use crate::tree::{
    Arg, Attributes, Call, Capture, Expr, Grammar, Kind, Origin, ParamKind, Rule, RuleId, VariableId, kinds,
};

/// The copies may have as many nodes as the grammar, and so many more.
const EXTRA_NODES: usize = 512;

/// The type that each of a rule's type parameters stands for.
type Types = Vec<(Ident, Type)>;

/// What tells a short pattern from others: its length, and the rule that it calls or its text.
type Name = (usize, Result<RuleId, String>);

struct Instantiator<'a> {
    rules: &'a mut Vec<Rule>,
    /// The copy of a rule for each list of patterns.
    made: BTreeMap<(RuleId, Vec<Name>), RuleId>,
    nodes_left: usize,
}

/// Returns whether any rule has changed.
pub(super) fn instantiate(grammar: &mut Grammar) -> bool {
    let written = grammar.rules.len();
    let nodes: usize = grammar.rules.iter().map(|rule| nodes(&rule.body)).sum();
    // The proof has to meet the calls that are left, too.
    let nodes_left = if cfg!(peg_core_strained) { nodes / 8 } else { nodes + EXTRA_NODES };
    let mut instantiator = Instantiator { rules: &mut grammar.rules, made: BTreeMap::new(), nodes_left };
    for id in 0.. {
        let Some(rule) = instantiator.rules.get(id) else { break };
        let passes_patterns = rule.body.any(&|expr| matches!(expr.kind, Kind::Call(_)) && !expr.children().is_empty());
        if passes_patterns && !rule.broken && !rule.has_pattern_params() && rule.generics.params.is_empty() {
            let mut body = rule.body.clone();
            body.walk_mut(&mut |expr| {
                if let Kind::Call(call) = &mut expr.kind {
                    instantiator.redirect(call, id);
                }
            });
            instantiator.rules[id].body = body;
        }
    }
    grammar.rules.len() > written
}

impl Instantiator<'_> {
    /// Makes `call`, which stands in the rule `caller`, one of a copy, if there can be one.
    fn redirect(&mut self, call: &mut Call, caller: RuleId) -> Option<()> {
        let template = &self.rules[call.rule];
        if !template.has_pattern_params() || template.import.is_some() || template.broken || call.generics.is_some() {
            return None;
        }
        let types = self.types(template, call)?;
        let mut patterns: Vec<(&Expr, Option<Type>)> = Vec::new();
        for (arg, param) in call.args.iter().zip(&template.params) {
            let Arg::Pattern(pattern) = arg else { continue };
            let wanted = match &param.kind {
                ParamKind::Typed(written) => Some(substituted(written, &types)?),
                ParamKind::Untyped { read: false } => None,
                ParamKind::Untyped { read: true } | ParamKind::Value(_) => return None,
            };
            let needs_rule = !self.fits(pattern, wanted.as_ref());
            if needs_rule && !stands_alone(pattern, &self.rules[caller]) {
                return None;
            }
            patterns.push((pattern, needs_rule.then(|| wanted.unwrap_or_else(|| syn::parse_quote!(())))));
        }
        let output = template.output.as_ref().map_or(Some(None), |written| substituted(written, &types).map(Some))?;
        let nodes_left = self.nodes_left.checked_sub(nodes(&template.body))?;
        let patterns: Vec<Expr> = patterns
            .into_iter()
            .map(|(pattern, output)| {
                output.map_or_else(|| pattern.clone(), |output| self.lift(pattern, output, caller))
            })
            .collect();
        let name = |pattern: &Expr| {
            let token = after_blanks(pattern);
            (
                pattern.elements().len(),
                if let Kind::Call(call) = &token.kind { Ok(call.rule) } else { Err(token.source.line()) },
            )
        };
        let next = self.rules.len();
        let copy = *self.made.entry((call.rule, patterns.iter().map(name).collect())).or_insert(next);
        if copy == next {
            self.nodes_left = nodes_left;
            self.rules.push(copy_of(&self.rules[call.rule], call.rule, &patterns, output));
        }
        call.rule = copy;
        call.args.retain(|arg| matches!(arg, Arg::Value(_)));
        Some(())
    }

    /// The types of the template's generics, if the grammar writes them and only the types of its patterns and its own name them.
    fn types(&self, template: &Rule, call: &Call) -> Option<Types> {
        let infer = |generic: &GenericParam| {
            let GenericParam::Type(syn::TypeParam { ident, bounds, .. }) = generic else { return None };
            let name = ident.to_string();
            let is_it = |kind: &ParamKind| matches!(kind, ParamKind::Typed(written) if text(written) == name);
            let Arg::Pattern(pattern) = &call.args[template.params.iter().position(|param| is_it(&param.kind))?] else {
                return None;
            };
            (bounds.is_empty() && !names_in_rust(template, &name))
                .then_some((ident.clone(), self.type_of(pattern)?.clone()))
        };
        template
            .generics
            .params
            .iter()
            .map(infer)
            .collect::<Option<Types>>()
            .filter(|_| template.generics.where_clause.is_none())
    }

    /// The type of `expr`, if it is that of a rule.
    fn type_of(&self, expr: &Expr) -> Option<&Type> {
        if let Kind::Call(call) = &expr.kind {
            let callee = &self.rules[call.rule];
            callee.output.as_ref().filter(|_| callee.generics.params.is_empty() && callee.import.is_none())
        } else if let Kind::Choice(alternatives) = &expr.kind {
            let first = self.type_of(alternatives.first()?)?;
            alternatives
                .iter()
                .all(|each| self.type_of(each).is_some_and(|it| text(it) == text(first)))
                .then_some(first)
        } else if matches!(expr.kind, kinds!(Sequence, Padded)) {
            self.type_of(expr.children().into_iter().rfind(|part| part.has_value())?)
        } else {
            None
        }
    }

    /// Whether `pattern` can take the place of a parameter of the `wanted` type, or of one that is not read.
    fn fits(&self, pattern: &Expr, wanted: Option<&Type>) -> bool {
        let token = after_blanks(pattern);
        let is_call = matches!(&token.kind, Kind::Call(call) if call.args.is_empty() && call.generics.is_none());
        let has_type = |wanted: &Type| self.type_of(token).is_some_and(|own| text(own) == text(wanted));
        (is_call || matches!(token.kind, kinds!(Literal, Class))) && wanted.is_none_or(has_type)
    }

    /// Makes a rule of `pattern`, which stands in `caller`, and gives its call.
    fn lift(&mut self, pattern: &Expr, output: Type, caller: RuleId) -> Expr {
        let (caller, mut body) = (&self.rules[caller], pattern.clone());
        let mut own: Vec<VariableId> = bound_in(pattern).into_iter().collect();
        own.sort_unstable();
        own.dedup();
        body.walk_mut(&mut |expr| expr.renumber(&|old| own.binary_search(&old).ok()));
        let Attributes { everywhere, spaced, .. } = caller.attributes.clone();
        self.rules.push(Rule {
            attributes: Attributes { everywhere, spaced, ..Attributes::default() },
            visibility: TokenStream::new(),
            name: Ident::new("argument", pattern.source.span()),
            origin: Origin::Argument,
            generics: Generics::default(),
            params: Vec::new(),
            unreadable_params: None,
            output: Some(output),
            body,
            import: None,
            broken: false,
            source: pattern.source.clone(),
            variables: own.iter().map(|id| caller.variables[*id].clone()).collect(),
            decides: true,
            follows_blanks: false,
        });
        Expr::call(self.rules.len() - 1, Vec::new(), pattern.source.clone())
    }
}

/// `pattern` without the blanks that a spaced rule has put before it.
fn after_blanks(pattern: &Expr) -> &Expr {
    if let [blanks, token] = pattern.elements()
        && blanks.is_inserted_blanks()
    {
        token
    } else {
        pattern
    }
}

/// Whether `pattern` means the same outside its `rule`. A binding of `$#` may take the rule's type.
fn stands_alone(pattern: &Expr, rule: &Rule) -> bool {
    let is_number = |part: &Expr| matches!(part.kind, Kind::Capture(Capture::Number { .. }, _));
    let bound = bound_in(pattern);
    let is_own = |id: &VariableId| rule.variables[*id].bindings == bound.iter().filter(|other| *other == id).count();
    !rule.is_dynamic()
        && !pattern.source.tokens().is_empty()
        && exposed_in(pattern).next().is_none()
        && bound.iter().all(is_own)
        && (bound.is_empty() || !pattern.any(&is_number))
}

/// The `template`, which has that `id`, with `patterns` for its pattern parameters.
fn copy_of(template: &Rule, id: RuleId, patterns: &[Expr], output: Option<Type>) -> Rule {
    let mut copy = Rule { origin: Origin::Copy(id), generics: Generics::default(), output, ..template.clone() };
    let patterns_before = |index: usize| template.params[..index].iter().filter(|param| param.is_pattern()).count();
    copy.body.walk_mut(&mut |expr| {
        if let Kind::Param(index) = expr.kind {
            expr.replace_with(patterns[patterns_before(index)].clone());
        }
    });
    copy.params.retain(|param| !param.is_pattern());
    for index in copy.variables.iter_mut().filter_map(|variable| variable.param.as_mut()) {
        *index -= patterns_before(*index);
    }
    copy
}

/// Whether the rule's code, or the type of a value that it takes, has that word.
fn names_in_rust(rule: &Rule, word: &str) -> bool {
    let has_it = |tokens: &TokenStream| has_word(tokens.clone(), word);
    let in_body = |expr: &Expr| {
        expr.codes().iter().any(|code| has_it(&code.tokens))
            || matches!(&expr.kind, Kind::Call(Call { generics: Some(tokens), .. }) | Kind::Fixed(_, tokens) if has_it(tokens))
            || matches!(&expr.kind, Kind::Item(item) if has_it(&item.pattern))
    };
    let in_value = |kind: &ParamKind| matches!(kind, ParamKind::Value(written) if has_it(&written.to_token_stream()));
    rule.body.any(&in_body) || rule.params.iter().any(|param| in_value(&param.kind))
}

fn substituted(written: &Type, types: &Types) -> Option<Type> {
    fn replace(tokens: TokenStream, types: &Types) -> TokenStream {
        let each = |token: TokenTree| {
            if let TokenTree::Group(group) = &token {
                let mut inner = Group::new(group.delimiter(), replace(group.stream(), types));
                inner.set_span(group.span());
                return inner.into_token_stream();
            }
            let found = types.iter().find(|(name, _)| matches!(&token, TokenTree::Ident(ident) if ident == name));
            found.map_or_else(|| token.into_token_stream(), |(_, actual)| actual.to_token_stream())
        };
        tokens.into_iter().map(each).collect()
    }
    if types.is_empty() { Some(written.clone()) } else { syn::parse2(replace(written.to_token_stream(), types)).ok() }
}

fn text(written: &Type) -> String {
    written.to_token_stream().to_string().replace(' ', "")
}

fn nodes(expr: &Expr) -> usize {
    1 + expr.children().into_iter().map(nodes).sum::<usize>()
}
