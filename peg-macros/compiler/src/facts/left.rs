//! The calls that an expression can make before it has consumed anything.

use super::graph::{self, Graph};
use super::{Emptiness, Facts, Instance, general};
use crate::tree::{Arg, Count, Expr, Grammar, Kind, kinds};

pub struct LeftCall<'a> {
    pub call: &'a Expr,
    pub callee: Instance,
    /// What runs before it, and can match nothing.
    pub prefix: Vec<&'a Expr>,
    /// The calls among whose arguments it stands, the outermost first.
    pub through: Vec<&'a Expr>,
}

struct Finder<'a, 'b> {
    grammar: &'a Grammar,
    facts: &'b Facts,
    args: &'b [Emptiness],
    level: Emptiness,
    prefix: Vec<&'a Expr>,
    through: Vec<&'a Expr>,
    found: Vec<LeftCall<'a>>,
}

impl Facts {
    /// The calls at the start of `instance`, behind nothing but what is at least as empty as `level`.
    pub fn left_calls<'a>(&self, grammar: &'a Grammar, instance: &Instance, level: Emptiness) -> Vec<LeftCall<'a>> {
        let mut finder = Finder {
            grammar,
            facts: self,
            args: &instance.1,
            level,
            prefix: Vec::new(),
            through: Vec::new(),
            found: Vec::new(),
        };
        finder.visit(&grammar.rules[instance.0].body);
        finder.found
    }

    /// A rank for each rule, in which a recursive one is above those that it starts with.
    pub fn heights(&self, grammar: &Grammar) -> Vec<usize> {
        let left_callees = |id: usize| {
            let calls = if self.is_recursive(id) {
                self.left_calls(grammar, &(id, Vec::new()), Emptiness::Yes)
            } else {
                Vec::new()
            };
            calls.into_iter().map(|call| call.callee.0).collect()
        };
        let left: Graph = (0..grammar.rules.len()).map(left_callees).collect();
        graph::ranks(&graph::postorder(&left, self.order.iter().copied()))
    }

    /// The instance that a call runs, in a rule whose own arguments are as empty as `args` says.
    pub fn callee(&self, grammar: &Grammar, args: &[Emptiness], call: &crate::tree::Call) -> Instance {
        let emptiness = |arg: &Arg| {
            if let Arg::Pattern(pattern) = arg { self.given(grammar, args, pattern).empty } else { Emptiness::Maybe }
        };
        let instance: Instance = (call.rule, call.args.iter().map(emptiness).collect());
        if self.instances.contains_key(&instance) { instance } else { general(grammar, call.rule) }
    }
}

impl<'a> Finder<'a, '_> {
    fn visit(&mut self, expr: &'a Expr) {
        match &expr.kind {
            // Descending into a tree is progress, and where a pointer leads is up to the input.
            Kind::Inside(_) | Kind::At(..) => {}
            Kind::Repeat(repeat) if matches!(repeat.count, Count::Fixed(_, Some(0))) => {}
            Kind::Sequence(_) | Kind::Repeat(_) => self.sequence(expr.children()),
            Kind::Call(call) => {
                let callee = self.facts.callee(self.grammar, self.args, call);
                let left_params = self.facts.instance(&callee).left_params[usize::from(self.level == Emptiness::Yes)];
                self.found.push(LeftCall {
                    call: expr,
                    callee,
                    prefix: self.prefix.clone(),
                    through: self.through.clone(),
                });
                self.through.push(expr);
                for (index, arg) in call.args.iter().enumerate() {
                    if let (Arg::Pattern(pattern), true) = (arg, left_params & 1 << index != 0) {
                        self.visit(pattern);
                    }
                }
                self.through.pop();
            }
            kinds!(
                Unknown, Empty, Literal, Any, Class, Item, Verbatim, Symbol, Fixed, Param, Eof, Position, Fail,
                Spanned, Memo, Recover, Slice, Within, Action, Test, Capture, Optional, Ahead, Not, Cut, Bind, Choice,
                Climb, Operand, Operator, Keyword, Padded, Run, Merged, Words
            ) => expr.children().into_iter().for_each(|child| self.visit(child)),
        }
    }

    fn sequence(&mut self, elements: Vec<&'a Expr>) {
        let outer = self.prefix.len();
        for element in elements {
            self.visit(element);
            if self.facts.given(self.grammar, self.args, element).empty < self.level {
                break;
            }
            self.prefix.push(element);
        }
        self.prefix.truncate(outer);
    }
}
