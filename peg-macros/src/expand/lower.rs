//! One rule's body as a tree of combinators.

use std::cell::RefCell;

use proc_macro2::{Delimiter, Group, Ident, Span, TokenStream};
use quote::{ToTokens, format_ident, quote, quote_spanned};

use super::anchor::{Anchoring, Bindings};
use super::callees::{Callee, Naming};
use super::constants::Constants;
use super::depth::Depth;
use super::leaf::Yield;
use super::operands::untyped_numbers;
use super::signature::Written;
use super::site::is_detachable;
use super::width::balanced_pairs;
use super::{Expander, hidden, wording};
use crate::diagnostic::Extent;
use crate::facts::Fact;
use crate::ordered::Set;
use crate::tree::{Capture, Expr, Kind, Rule, RuleId, VariableId, kinds};

/// A small rule with more calls than this is compiled once for the modes that explain.
const FEW_CALLS: usize = 8;

/// What the context needs of an expression's value.
#[derive(Clone)]
pub(super) enum Want {
    /// It is not read, and may have any type.
    Nothing,
    /// Whatever type it has.
    Any,
    /// Converted to a `Value`.
    Value,
    /// This type.
    Written(Written),
    /// The type that this `__peg::Type` variable stands for, which others share.
    Shared(Ident),
}

/// The tokens of a parser.
#[derive(Clone)]
pub(super) struct Piece {
    pub(super) tokens: TokenStream,
    /// It yields `()`, and sees to it that nothing below it is built.
    pub(super) is_unit: bool,
    pub(super) probing: Probing,
}

/// What a parser needs so that a probe can run it without an address into the tree.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Probing {
    Closure,
    /// It is made of unit structs, so a reference to it is a constant.
    Constant,
    Nothing,
}

impl Piece {
    pub(super) fn value(tokens: TokenStream) -> Self {
        Self { tokens, is_unit: false, probing: Probing::Closure }
    }

    pub(super) fn unit(tokens: TokenStream) -> Self {
        Self { tokens, is_unit: true, probing: Probing::Closure }
    }

    /// The same parser inside a combinator that passes its value on.
    pub(super) fn wrap(self, wrap: impl FnOnce(TokenStream) -> TokenStream) -> Self {
        Self { tokens: wrap(self.tokens), probing: Probing::Closure, ..self }
    }

    /// The same parser as a constant, which it has to be.
    pub(super) fn constant(self) -> Self {
        Self { probing: Probing::Nothing, ..self.wrap(|parser| quote!(__peg::Constant(&#parser))) }
    }
}

impl ToTokens for Piece {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        self.tokens.to_tokens(tokens);
    }
}

/// A rule as code.
#[derive(Default)]
pub(super) struct Lowered {
    /// The body of the function that makes its tree.
    pub(super) body: TokenStream,
    /// That gives a `Frame`, which holds the tree's locals.
    pub(super) has_frame: bool,
    /// The function has the type parameter `__D`, the mode of the boxes in the tree.
    pub(super) takes_mode: bool,
    /// The key of its arguments.
    pub(super) instance: TokenStream,
    pub(super) callees: Naming,
}

pub(super) struct Lowerer<'a> {
    pub(super) shared: &'a Expander<'a>,
    pub(super) id: RuleId,
    pub(super) rule: &'a Rule,
    pub(super) constants: &'a mut Constants,
    /// The locals that the tree borrows, with their first values.
    pub(super) frame: Vec<(Ident, TokenStream)>,
    /// The statements before the tree.
    pub(super) statements: TokenStream,
    /// Numbers the locals.
    last_number: u32,
    pub(super) depth: Depth,
    /// The node is the whole of an argument, or a label's blanks, so it has to be `Clone`.
    pub(super) is_argument: bool,
    /// The node is part of a lexeme, so it has to be a constant.
    pub(super) is_in_lexeme: bool,
    /// The node is a copy that only explains an error.
    pub(super) is_looking_back: bool,
    /// The variables that take the rule's type for want of any other.
    untyped_numbers: Set<VariableId>,
    pub(super) anchoring: Anchoring,
    pub(super) callees: Vec<Callee>,
    /// See [`Lowered::takes_mode`].
    pub(super) takes_mode: bool,
    /// The variables whose clones count steps, and how many places have cloned one so far.
    pub(super) weighed: RefCell<(Set<VariableId>, usize)>,
    /// The variables that a `memo` reads.
    pub(super) compared: Set<VariableId>,
    /// The statements after the tree, which ask about its types.
    pub(super) answers: TokenStream,
}

pub(super) fn local(prefix: &str, number: impl std::fmt::Display) -> Ident {
    format_ident!("__{}{}", prefix, number.to_string(), span = Span::mixed_site())
}

fn label(name: &dyn ToTokens, quiet: bool, blanks: &TokenStream, parser: &TokenStream) -> TokenStream {
    quote!(__peg::Labelled { name: #name, quiet: #quiet, blanks: #blanks, parser: #parser })
}

impl<'a> Lowerer<'a> {
    pub(super) fn new(shared: &'a Expander<'a>, id: RuleId, constants: &'a mut Constants) -> Self {
        Self {
            shared,
            id,
            rule: &shared.grammar.rules[id],
            constants,
            frame: Vec::new(),
            statements: TokenStream::new(),
            last_number: 0,
            depth: Depth::default(),
            is_argument: false,
            is_in_lexeme: false,
            is_looking_back: false,
            anchoring: Anchoring::Nothing,
            callees: Vec::new(),
            takes_mode: false,
            weighed: RefCell::default(),
            compared: Set::new(),
            answers: TokenStream::new(),
            untyped_numbers: untyped_numbers(&shared.grammar.rules[id], shared.signatures[id].output.as_ref()),
        }
    }

    pub(super) fn run(mut self) -> Lowered {
        if self.rule.broken {
            let stub: TokenStream = hidden!(__peg::Fail::<_, false>("this rule has an error", __peg::PhantomData));
            return Lowered { body: stub, instance: quote!(__peg::Key::NONE), ..Lowered::default() };
        }
        self.declare_slots();
        let rule: &Rule = self.rule;
        let tree: Piece = self.quiet_run().map(Piece::value).unwrap_or_else(|| {
            let tree: Piece = self.whole();
            self.labelled(self.remembered(tree))
        });
        let tree: TokenStream = self.deferred_if(self.is_copied_often(), tree, &[&rule.body]).tokens;
        let tree: TokenStream = self.with_inquiries(tree);
        let callees: Naming = self.name_callees();
        let (instance, statements): (TokenStream, &TokenStream) = (self.instance(), &self.statements);
        let has_frame: bool = !self.frame.is_empty();
        let body: TokenStream = if has_frame {
            let (names, values): (Vec<Ident>, Vec<TokenStream>) = self.frame.drain(..).rev().unzip();
            let (names, values): (TokenStream, TokenStream) = (balanced_pairs(&names), balanced_pairs(&values));
            let tree: TokenStream = self.returnable(tree, &[&rule.body]);
            hidden!(__peg::Frame::new(#values, #[inline(always)] move |#names| { #statements #tree }))
        } else {
            quote!(#statements #tree)
        };
        Lowered { body, has_frame, takes_mode: self.takes_mode, instance, callees }
    }

    fn whole(&mut self) -> Piece {
        let rule: &Rule = self.rule;
        let lower = |lowerer: &mut Self| {
            lowerer.metered(&|lowerer| {
                if rule.yields_value() {
                    lowerer.lower(&rule.body, &lowerer.result())
                } else {
                    lowerer.unread(&rule.body)
                }
            })
        };
        match (self.shared.inherits_anchor[self.id], rule.has_value_params()) {
            (true, _) => lower(self),
            (false, true) => self.anchored(&rule.body, Bindings::Unknown, lower),
            (false, false) => self.anchored(&rule.body, Bindings::Own, lower),
        }
    }

    /// Whether copies of the rule add so much code that only a first pass should have them.
    pub(super) fn is_copied_often(&self) -> bool {
        self.shared.inlined[self.id] && self.shared.calls[self.id] > FEW_CALLS
    }

    /// The tree of a quiet rule that is one optional run, as most blanks are. It needs no label.
    fn quiet_run(&mut self) -> Option<TokenStream> {
        let rule: &Rule = self.rule;
        let Kind::Run { class, least: 0 } = &rule.body.kind else { return None };
        if !self.label()?.1 {
            return None;
        }
        let class: Ident = self.class(class);
        let run: Piece = Piece::value(quote!(#class.run_of(0, true)));
        Some(if rule.yields_value() {
            self.converted(run.tokens, Yield::Items, &self.result(), &rule.body).tokens
        } else {
            quote!(__peg::Skip { how: __peg::Matching, parsers: (#run,) })
        })
    }

    pub(super) fn number(&mut self) -> u32 {
        self.last_number += 1;
        self.last_number
    }

    pub(super) fn fact(&self, expr: &Expr) -> Fact {
        self.shared.facts.of(self.shared.grammar, expr)
    }

    fn result(&self) -> Want {
        self.shared.signatures[self.id].output.clone().map_or(Want::Value, Want::Written)
    }

    fn declare_slots(&mut self) {
        for (id, variable) in self.rule.variables.iter().enumerate().filter(|(_, variable)| !variable.by_value) {
            let (slot, kind): (Ident, TokenStream) =
                (local("slot", id), if variable.undone { quote!(Journal) } else { quote!(Slot) });
            self.frame.push((slot.clone(), quote!(__peg::#kind::empty())));
            if is_detachable(variable) {
                self.statements.extend(hidden!(let #slot = __peg::Detachable(__peg::Some(#slot));));
            }
            if let Want::Shared(shared) = self.wanted_for(id) {
                self.statements.extend(hidden!(let #shared = __peg::Type::NEW;));
            }
            if let Some(index) = variable.param {
                let (field, span): (syn::Index, Span) = (index.into(), self.rule.params[index].name.span());
                let value: TokenStream = hidden!(&__rule.args.#field);
                let value: TokenStream = quote_spanned!(span=> __peg::reuse(#value));
                self.statements.extend(hidden!(#slot.set(#value);));
            }
        }
    }

    /// What each binding of a variable has to yield.
    pub(super) fn wanted_for(&self, id: VariableId) -> Want {
        let variable = &self.rule.variables[id];
        match () {
            () if self.rule.is_dynamic() && variable.param.is_none() => Want::Value,
            () if variable.is_result || self.untyped_numbers.contains(&id) => self.result(),
            () if variable.bindings > 1 => Want::Shared(local("shared", id)),
            () => Want::Any,
        }
    }

    /// What `lower` makes for `want`, with a type variable if that leaves open what several alternatives have to agree on.
    ///
    /// The variable is declared on the spot. A closure that captured it would hold the lifetimes of its type, and those slow the
    /// borrow checker.
    pub(super) fn agreeing(&mut self, want: &Want, lower: impl FnOnce(&mut Self, &Want) -> Piece) -> Piece {
        let Want::Any = want else { return lower(self, want) };
        let shared: Ident = local("type", self.number());
        let piece: Piece = lower(self, &Want::Shared(shared.clone()));
        Piece { tokens: hidden!({ let #shared = __peg::Type::NEW; #piece }), ..piece }
    }

    /// The function that gives a value the wanted type. A value that does not fit is reported at `extent`.
    pub(super) fn converter(want: &Want, extent: Extent) -> Option<TokenStream> {
        if let Want::Value = want {
            return Some(Self::path("value", extent));
        }
        Self::witness(want, extent).map(|witness| quote_spanned!(extent.start=> #witness.same()))
    }

    /// The wanted type as a `Type` that lies over `extent`, unless any type or a `Value` will do.
    fn witness(want: &Want, extent: Extent) -> Option<TokenStream> {
        Some(match want {
            Want::Nothing | Want::Any | Want::Value => return None,
            Want::Written(Written { tokens, .. }) => {
                let constant = Ident::new("NEW", extent.end);
                quote_spanned!(extent.start=> __peg::Type::<#tokens>::#constant)
            }
            // The call gives the argument the user's span, which the local variable cannot have.
            Want::Shared(shared) => {
                let mut argument = Group::new(Delimiter::Parenthesis, quote!(&#shared));
                argument.set_span(extent.end);
                quote_spanned!(extent.start=> __peg::Type::again #argument)
            }
        })
    }

    /// `__peg::name`, placed over `extent`.
    pub(super) fn path(name: &str, extent: Extent) -> TokenStream {
        let name = Ident::new(name, extent.end);
        quote_spanned!(extent.start=> __peg::#name)
    }

    /// Gives the value of `piece`, which stands for `expr`, the wanted type.
    pub(super) fn coerce(piece: Piece, want: &Want, expr: &Expr) -> Piece {
        if let Some(witness) = Self::witness(want, (&expr.source).into()) {
            let method = Ident::new("yields", expr.source.span());
            return Piece::value(hidden!(__g.check(#piece).#method(#witness)));
        }
        match Self::converter(want, (&expr.source).into()) {
            Some(converter) => Piece::value(hidden!(__g.convert(#piece, #converter))),
            None => piece,
        }
    }

    pub(super) fn lower(&mut self, expr: &Expr, want: &Want) -> Piece {
        self.descend(expr, |lowerer| lowerer.node(expr, want))
    }

    fn node(&mut self, expr: &Expr, want: &Want) -> Piece {
        let natural: Piece = match &expr.kind {
            Kind::Sequence(elements) => return self.sequence(elements, want, expr),
            Kind::Action(..) | Kind::Bind(..) => return self.sequence(std::slice::from_ref(expr), want, expr),
            Kind::Choice(alternatives) => return self.choice(alternatives, want),
            Kind::Recover(parser, skip) => return self.recover(parser, skip, want),
            Kind::Memo(inner) => return self.memo(inner, want),
            Kind::Call(call) => return self.call(call, None, want, expr),
            Kind::Param(index) => return self.param(*index, want, expr),
            Kind::Capture(Capture::Number { after_cut }, text) => return self.number_of(text, *after_cut, want, expr),
            Kind::Inside(inner) => return self.lower(inner, want).wrap(|inner| quote!(__peg::Inside(#inner))),
            Kind::Climb(inner) => return self.lower(inner, want),
            Kind::Operand(lowest, inner) => {
                let Kind::Call(call) = &inner.kind else { return self.lower(inner, want) };
                return self.call(call, Some(*lowest), want, inner);
            }
            Kind::Operator { level, ceiling, body } => {
                let level: TokenStream = level.map_or_else(|| quote!(__peg::None), |level| quote!(__peg::Some(#level)));
                return self.lower(body, want).wrap(
                    |body| quote!(__peg::Operator::<_, true> { level: #level, ceiling: #ceiling, parser: #body }),
                );
            }
            Kind::Keyword(name, inner) => {
                return self.lower(inner, want).wrap(|inner| label(name, false, &quote!(__peg::Empty), &inner));
            }
            Kind::Padded(may_end, inner) => {
                let (blanks, token): (&[Expr], &[Expr]) = inner.elements().split_at(1);
                let (blanks, token): (Piece, Piece) = (self.unread(&blanks[0]), self.sequence(token, want, expr));
                return Piece::value(quote!(__peg::Padded::<_, _, #may_end> { blanks: #blanks, token: #token }));
            }
            Kind::Merged(merged, written) if matches!(want, Want::Nothing) => {
                // Only the modes that explain or write nodes run the calls in what was written.
                let known: usize = self.callees.len();
                let hides_calls: bool = written.any(&|part| matches!(part.kind, Kind::Call(_)));
                let (merged, written): (Piece, Piece) = (self.lower(merged, want), self.lower(written, want));
                self.callees.truncate(known);
                let written: Piece = self.deferred(written, &[]);
                return Piece::unit(quote!(__peg::Merged::<_, _, #hides_calls> { merged: #merged, written: #written }));
            }
            Kind::Merged(_, written) => return self.lower(written, want),
            Kind::Optional(inner) => self.optional(inner, &Self::part_of(want)),
            Kind::Repeat(repeat) => self.repeat(repeat, &Self::part_of(want)),
            Kind::Spanned(inner) => {
                let inner: Piece = self.lower(inner, &Self::part_of(want));
                Piece::value(quote!(__peg::Spanned(#inner)))
            }
            Kind::Ahead(inner) => self.lookahead(inner, None),
            Kind::Not(inner) => self.lookahead(inner, Some(wording::negation(inner))),
            Kind::Test(wanted, code) => self.test(*wanted, code, None),
            kinds!(
                Unknown, Empty, Literal, Any, Class, Item, Verbatim, Symbol, Eof, Position, Fail, Slice, Capture, Cut,
                Run, Words
            ) => return self.leaf(expr, want),
        };
        Self::coerce(natural, want, expr)
    }

    /// What an option, a list or a pair needs of its contents.
    fn part_of(want: &Want) -> Want {
        match want {
            Want::Nothing | Want::Value => want.clone(),
            Want::Any | Want::Written(_) | Want::Shared(_) => Want::Any,
        }
    }

    /// Remembers the blanks of a spaced grammar, if they are more than one run and depend only on the input.
    fn remembered(&self, tree: Piece) -> Piece {
        let (rule, id): (&Rule, RuleId) = (self.rule, self.id);
        let applies: bool = rule.name == "_"
            && self.shared.signatures[id].is_plain()
            && !matches!(rule.body.kind, Kind::Run { .. })
            && self.shared.grammar.env.is_none()
            && self.shared.grammar.rules.iter().any(|other| other.attributes.spaced.is_some());
        if applies { tree.wrap(|tree| quote!(__peg::Blanks { name: &__NAMES[#id], parser: #tree })) } else { tree }
    }

    /// The rule's name in errors, and whether it is quiet, if it has `#[expected]` or `#[quiet]`.
    fn label(&self) -> Option<(TokenStream, bool)> {
        let rule: &Rule = self.rule;
        match &rule.attributes.expected {
            Some(name) if !rule.attributes.quiet => Some((quote!(#name), false)),
            _ if rule.is_blank() => Some((quote!(__peg::BLANK_SPACE), true)),
            name => {
                rule.attributes.quiet.then(|| (name.clone().unwrap_or_else(|| rule.label()).to_token_stream(), true))
            }
        }
    }

    fn labelled(&mut self, tree: Piece) -> Piece {
        let rule: &Rule = self.rule;
        let Some((name, quiet)) = self.label() else { return tree };
        let mut first: &Expr = &rule.body;
        while let kinds!(Sequence, Bind, Climb, Padded) = first.kind {
            first = first.children()[0];
        }
        let known: usize = self.callees.len();
        self.is_argument = true;
        let blanks: TokenStream = if !quiet && self.is_blank(first) {
            self.lower(first, &Want::Nothing).tokens
        } else {
            quote!(__peg::Empty)
        };
        self.is_argument = false;
        self.callees.truncate(known);
        tree.wrap(|tree| label(&name, quiet, &blanks, &tree))
    }

    pub(super) fn is_blank(&self, expr: &Expr) -> bool {
        matches!(&expr.kind, Kind::Call(call) if self.shared.grammar.rules[call.rule].is_blank() && call.args.is_empty())
    }
}
