//! What is gathered while one rule becomes code.

use std::cell::RefCell;
use std::collections::BTreeSet;

use proc_macro2::TokenStream;

use super::constants::Constants;
use super::expander::Expander;
use super::operands::untyped_numbers;
use crate::facts::Fact;
use crate::tree::{Expr, Kind, Rule, RuleId, VariableId};

pub(super) struct Lowerer<'a> {
    pub(super) shared: &'a Expander<'a>,
    pub(super) id: RuleId,
    pub(super) rule: &'a Rule,
    pub(super) constants: &'a mut Constants,
    /// The statements before the body.
    pub(super) statements: TokenStream,
    /// Numbers the locals.
    last_number: u32,
    /// The node is a copy that only explains an error.
    pub(super) is_looking_back: bool,
    /// The variables that take the rule's type for want of any other.
    pub(super) untyped_numbers: BTreeSet<VariableId>,
    /// What has been lowered needs an anchor of the nearest rule, iteration or argument around it.
    pub(super) needs_anchor: bool,
    /// How many parts so far may be built in vain.
    pub(super) decisions: usize,
    /// How deeply the iterations that are rehearsed nest in what has been lowered.
    pub(super) rehearsals: usize,
    /// The variables whose clones count steps, and how many places have cloned one so far.
    pub(super) weighed: RefCell<(BTreeSet<VariableId>, usize)>,
    /// The variables that a `memo` reads.
    pub(super) compared: BTreeSet<VariableId>,
    /// The variables that tell keys apart without one.
    pub(super) identified: BTreeSet<VariableId>,
    /// The statements after the body, which ask about its types.
    pub(super) answers: TokenStream,
}

impl<'a> Lowerer<'a> {
    pub(super) fn new(shared: &'a Expander<'a>, id: RuleId, constants: &'a mut Constants) -> Self {
        Self {
            shared,
            id,
            rule: &shared.grammar.rules[id],
            constants,
            statements: TokenStream::new(),
            last_number: 0,
            is_looking_back: false,
            needs_anchor: false,
            decisions: 0,
            rehearsals: 0,
            weighed: RefCell::default(),
            compared: BTreeSet::new(),
            identified: BTreeSet::new(),
            answers: TokenStream::new(),
            untyped_numbers: untyped_numbers(&shared.grammar.rules[id], shared.signatures[id].output.as_ref()),
        }
    }

    pub(super) fn number(&mut self) -> u32 {
        self.last_number += 1;
        self.last_number
    }

    pub(super) fn fact(&self, expr: &Expr) -> Fact {
        self.shared.facts.of(self.shared.grammar, expr)
    }

    pub(super) fn is_blank(&self, expr: &Expr) -> bool {
        matches!(&expr.kind, Kind::Call(call) if self.shared.grammar.rules[call.rule].is_blank() && call.args.is_empty())
    }
}
