//! What the expansions of all rules share.

use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::arguments::Arguments;
use super::as_written::AsWritten;
use super::quoting::hidden;
use super::signature::Signature;
use super::survey;
use super::types::SharedTypes;
use crate::check::Checked;
use crate::facts::Facts;
use crate::tree::{Expr, Grammar, Kind, Rule, RuleId};

/// What the expansions of all rules share.
#[expect(clippy::struct_excessive_bools, reason = "the findings are independent")]
pub(super) struct Expander<'a> {
    pub(super) grammar: &'a Grammar,
    pub(super) facts: &'a Facts,
    pub(super) inlined: &'a [bool],
    /// How many calls each rule has.
    pub(super) calls: Vec<usize>,
    /// Whether each rule may get to a recursive call.
    pub(super) may_nest: Vec<bool>,
    /// Whether each rule may get to a `memo`, as an import may.
    pub(super) has_memo: Vec<bool>,
    /// Whether each rule may get to something that only binary data has.
    pub(super) is_binary: Vec<bool>,
    /// Whether a test may read each rule's value.
    pub(super) is_tested: Vec<bool>,
    /// Whether `_` has no effects that backtracking would have to undo.
    pub(super) are_blanks_pure: bool,
    /// Whether `<e>` may change the environment.
    pub(super) slices_write: bool,
    /// Whether each rule depends on no argument, and on no operator around it.
    pub(super) is_context_free: Vec<bool>,
    /// The path of `peg_core::__private`. Inside the grammar's block it is called `__peg`.
    pub(super) private: TokenStream,
    pub(super) types: SharedTypes,
    pub(super) signatures: Vec<Signature>,
    pub(super) as_written: &'a AsWritten,
    /// The rules work in any environment, so that a grammar that has one can pass them its patterns.
    pub(super) has_any_env: bool,
    /// Whether a lexeme may call each rule.
    pub(super) is_shallow: Vec<bool>,
    /// Rules have to name those that they call through the core.
    pub(super) may_be_deep: bool,
    pub(super) arguments: Arguments<'a>,
    /// The grammar has so many literals that its code is worth keeping small.
    pub(super) is_large: bool,
    /// For each rule, the `word` that it or a rule that it leads to declares.
    pub(super) words: Vec<Option<&'a Expr>>,
}

impl<'a> Expander<'a> {
    pub(super) fn new(
        krate: &TokenStream,
        checked: &'a Checked,
        as_written: &'a AsWritten,
        inlined: &'a [bool],
    ) -> Self {
        let Checked { grammar, facts, .. } = checked;
        let private = quote!(#krate::__private);
        let types = SharedTypes::new(grammar, &private);
        let signatures: Vec<Signature> =
            (0..grammar.rules.len()).map(|id| Signature::new(id, grammar, &types)).collect();
        let templates = || grammar.rules.iter().filter(|rule| rule.has_pattern_params());
        let has_any_env =
            grammar.env.is_none() && templates().next().is_some() && templates().all(|rule| rule.import.is_none());
        let recursive =
            (0..grammar.rules.len()).filter(|id| facts.is_recursive(*id) || grammar.rules[*id].import.is_some());
        let may_be_memo = |expr: &Expr| matches!(expr.kind, Kind::Memo(_) | Kind::Unknown);
        let has_memo =
            facts.rules_that_reach((0..grammar.rules.len()).filter(|id| grammar.rules[*id].body.any(&may_be_memo)));
        Self {
            grammar,
            facts,
            inlined,
            calls: facts.call_counts(),
            is_context_free: grammar
                .rules
                .iter()
                .zip(&signatures)
                .map(|(rule, it)| it.is_plain() && !rule.is_table())
                .collect(),
            may_nest: facts.rules_that_reach(recursive),
            is_tested: survey::tested_rules(grammar, facts),
            slices_write: grammar.is_env_inert && survey::slices_write(grammar, facts),
            are_blanks_pure: grammar.blanks().is_some_and(|id| !facts.rule(id).logs && !facts.rule(id).touches_env),
            has_memo,
            is_binary: survey::binary_rules(grammar, facts),
            private,
            types,
            signatures,
            as_written,
            has_any_env,
            is_shallow: survey::shallow_rules(facts),
            may_be_deep: survey::may_be_deep(grammar),
            arguments: Arguments::new(grammar, facts),
            words: survey::words(grammar, facts),
            is_large: survey::has_many_literals(grammar),
        }
    }

    /// The parser of the blanks that `rule` skips, if it is spaced.
    pub(super) fn blanks_of(&self, rule: &Rule) -> Option<TokenStream> {
        rule.attributes.spaced.as_ref()?;
        let hidden: &Ident = &self.signatures[self.grammar.blanks()?].hidden;
        Some(quote!(&#hidden))
    }

    /// Fits an imported parser to this grammar's environment.
    pub(super) fn adapt_import(&self, parser: &TokenStream, import: &Rule) -> TokenStream {
        let adapted: TokenStream = if self.grammar.env.is_some() && !import.has_pattern_params() {
            hidden!({ let __parser = #parser; (&__g.probe(&__parser)).adapter()(__parser) })
        } else if self.has_any_env {
            quote!(__peg::Lift(#parser))
        } else {
            parser.clone()
        };
        // Every call reports a parser that does not fit at the `use`, so the compiler shows it once.
        let (name, check) = (Ident::new("__import", import.name.span()), Ident::new("import", import.name.span()));
        hidden!({ let #name = #adapted; __peg::Builder::like(__g.loosely()).#check(#name) })
    }

    /// The statements at the start of a function or a closure that has a `__mode`.
    ///
    /// The borrow checker is slow to compare the lifetimes of what a closure captures, so each has a builder of its own.
    pub(super) fn prologue(&self) -> TokenStream {
        let (input, env): (&TokenStream, TokenStream) = (&self.types.input, self.env());
        hidden!(let __g = __peg::Builder::<#input, #env>::NEW; let (__matching, __read, __tested, __acts) = __peg::turns(__mode);)
    }

    /// Whether the memo table keeps the rule's values. Its key holds all of its arguments only if the value decides.
    pub(super) fn keeps_values(&self, id: RuleId) -> bool {
        self.is_tested[id] && (self.grammar.rules[id].decides || self.grammar.rules[id].params.is_empty())
    }

    /// Whether the environment may be anything but `()`.
    pub(super) fn may_write_env(&self) -> bool {
        self.grammar.env.is_some() || self.has_any_env
    }

    /// The environment inside the impls.
    pub(super) fn env(&self) -> TokenStream {
        self.types.env.clone().unwrap_or_else(|| if self.has_any_env { quote!(__E) } else { quote!(()) })
    }

    pub(super) fn output(&self, id: RuleId, private: &TokenStream) -> TokenStream {
        self.signatures[id].output.as_ref().map_or_else(|| quote!(#private::Value), |written| written.tokens.clone())
    }

    /// The rule's `parser`, with what a call from outside its grammar has to set up.
    pub(super) fn called_from_rust(&self, id: RuleId, parser: &TokenStream, private: &TokenStream) -> TokenStream {
        let rule: &Rule = &self.grammar.rules[id];
        let acts = self.facts.rule(id).acts;
        let has_values = rule.params.iter().any(|param| param.decides && param.is_constant);
        // A pattern from Rust code may test the environment.
        let (is_inert, is_sliced) = (self.grammar.is_env_inert && !rule.has_pattern_params(), self.slices_write);
        let (acts, parser) = match self.grammar.blanks().filter(|_| rule.follows_blanks) {
            Some(id) => {
                let (blanks, blanks_act) = (&self.signatures[id].hidden, self.facts.rule(id).acts);
                (acts || blanks_act, quote!(#private::AfterBlanks::<_, _, #blanks_act>(&#blanks, #parser)))
            }
            None => (acts, parser.clone()),
        };
        let parser = quote!(#private::Described::<_, #acts, #has_values, #is_inert, #is_sliced>(#parser));
        if rule.is_table() { quote!(#private::Table::<_, false>(0, #parser)) } else { parser }
    }
}
