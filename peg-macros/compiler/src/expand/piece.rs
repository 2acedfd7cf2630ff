//! The code of a part of a rule, which depends on where that stands.

use std::rc::Rc;

use proc_macro2::{Span, TokenStream};
use quote::{ToTokens, quote};
use syn::Lifetime;

use super::hooks::Hooks;
use super::quoting::hidden;

/// How the mode of a part follows from that of its function.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Turn {
    Own,
    /// Only the outcome matters.
    Matching,
    /// The value is built in any case.
    Read,
    /// The same, in a part that only matches.
    Tested,
    /// The value is built unless the writes to an inert `env` are being skipped. It stands inside [`Place::feeding`].
    Fed,
    /// The same, in a part that only matches.
    FedApart,
    /// The value is built just if actions run.
    Acts,
}

/// A mode that serves where a part is not run in its own.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Other {
    /// It finds the outcome, and explains.
    Probing,
    /// It builds too.
    Erased,
    /// It does what any tool asks, for Rust code that has been given the part.
    Tracing,
}

/// Where a part stands. As tokens it is the state that the core's macros take.
#[derive(Clone)]
pub(super) struct Place {
    /// The type of `__mode`, the mode of the function or closure.
    base: TokenStream,
    turn: Turn,
    /// How many parts around it handle a failure.
    depth: usize,
    /// It is in a closure for another mode, so one inside it needs no second copy.
    pub(super) is_copy: bool,
}

impl Place {
    /// The body of a rule.
    pub(super) fn of_rule() -> Self {
        Self { base: quote!(__M), turn: Turn::Own, depth: 0, is_copy: false }
    }

    /// The body of a closure here, which is compiled for the same mode or for another.
    pub(super) fn of_closure(&self, other: Option<Other>) -> Self {
        let mode = self.mode_type();
        let base = match other {
            None => mode,
            Some(Other::Probing) => quote!(<#mode as __peg::Mode>::Probing),
            Some(Other::Erased) => quote!(<#mode as __peg::Mode>::Erased),
            Some(Other::Tracing) => quote!(__peg::Dynamic<true>),
        };
        Self { base, turn: Turn::Own, depth: 0, is_copy: self.is_copy || other.is_some() }
    }

    /// The place inside a part that handles failures.
    pub(super) fn inner(&self) -> Self {
        Self { depth: self.depth + 1, ..self.clone() }
    }

    pub(super) fn turned(&self, turn: Turn) -> Self {
        let only_matches = matches!(self.turn, Turn::Matching | Turn::Tested | Turn::FedApart);
        let turn = match turn {
            Turn::Own => self.turn,
            Turn::Read if only_matches => Turn::Tested,
            Turn::Fed if only_matches => Turn::FedApart,
            Turn::Acts if only_matches => Turn::Matching,
            Turn::Matching | Turn::Read | Turn::Tested | Turn::Fed | Turn::FedApart | Turn::Acts => turn,
        };
        Self { turn, ..self.clone() }
    }

    /// The label that a failure leaves by.
    pub(super) fn label(&self) -> Lifetime {
        Lifetime::new(&format!("'_{}", self.depth), Span::mixed_site())
    }

    /// The labels of a macro that has arms: for their gates, and for the rest.
    pub(super) fn labels(&self) -> TokenStream {
        let (outer, inner) = (self.inner().label(), self.inner().inner().label());
        quote!(#outer #inner)
    }

    /// The shortest type of a mode that explains and records as this one does.
    pub(super) fn flags(&self) -> TokenStream {
        if matches!(self.turn, Turn::Matching | Turn::Acts) { self.base.clone() } else { self.mode_type() }
    }

    pub(super) fn mode_type(&self) -> TokenStream {
        let base = &self.base;
        match self.turn {
            Turn::Own => base.clone(),
            Turn::Matching => quote!(<#base as __peg::Mode>::Matching),
            Turn::Read => quote!(<#base as __peg::Mode>::Read),
            Turn::Tested => quote!(<<#base as __peg::Mode>::Matching as __peg::Mode>::Read),
            Turn::Fed => quote!(<#base as __peg::Mode>::Feeding),
            Turn::FedApart => quote!(<<#base as __peg::Mode>::Matching as __peg::Mode>::Feeding),
            Turn::Acts => quote!(<<#base as __peg::Mode>::Unread as __peg::Mode>::Acting),
        }
    }

    pub(super) fn mode(&self) -> TokenStream {
        match self.turn {
            Turn::Own => hidden!(__mode),
            Turn::Matching => hidden!(__matching),
            Turn::Read => hidden!(__read),
            Turn::Tested => hidden!(__tested),
            Turn::Fed | Turn::FedApart => hidden!(__fed),
            Turn::Acts => hidden!(__acts),
        }
    }

    /// `code`, whose parts may take [`Turn::Fed`] from here.
    pub(super) fn feeding(&self, code: &TokenStream) -> TokenStream {
        let (fed, mode) = (self.turned(Turn::Fed).mode_type(), self.mode());
        hidden!({ let __fed = __peg::feeding::<#fed, _, _, _>(#mode, __cx); #code })
    }

    /// The `Ok` of a `result`, whose `Err` is the failure.
    pub(super) fn check(&self, result: &TokenStream) -> TokenStream {
        hidden!(__peg::check!(#self #result))
    }

    /// Runs a `Parser`.
    pub(super) fn run(&self, parser: &TokenStream) -> TokenStream {
        hidden!(__peg::run!(#self #parser))
    }

    /// The value of `code`, which runs only if values are built.
    pub(super) fn value(&self, code: &TokenStream) -> TokenStream {
        let (mode_type, mode) = (self.mode_type(), self.mode());
        hidden!(__peg::value!(#mode_type, #mode, #code))
    }

    /// Whether values are built.
    pub(super) fn builds(&self) -> TokenStream {
        let (mode_type, mode) = (self.mode_type(), self.mode());
        hidden!(<#mode_type>::MAY_BUILD && #mode.builds())
    }

    /// What a part has yielded, where values are built.
    pub(super) fn built(&self, yielded: &dyn ToTokens) -> TokenStream {
        let mode = self.mode();
        hidden!(#mode.open(#yielded))
    }

    /// `rest`, which stands at [`Self::inner`]. If it fails, `abandon` drops a value that may be too tall for this stack.
    pub(super) fn holding(&self, abandon: &TokenStream, rest: &TokenStream) -> TokenStream {
        let (outer, inner) = (self.label(), self.inner().label());
        let held = Lifetime::new(&format!("'_held{}", self.depth), Span::mixed_site());
        hidden!(#held: { #inner: { if false { break #inner } break #held (#rest); } #abandon; break #outer; })
    }
}

impl ToTokens for Place {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        let (mode, label) = (self.mode(), self.label());
        tokens.extend(hidden!([#mode, __cx, __at, __stop, #label]));
    }
}

/// Tokens for any place.
pub(super) type Placed = Rc<dyn Fn(&Place) -> TokenStream>;

/// An expression that runs a part of a rule.
#[derive(Clone)]
pub(super) struct Piece {
    code: Placed,
    /// The `Scope`s around it, from the inside out. They share one macro, since the compiler lets only so many nest.
    scopes: Vec<Placed>,
    hooks: Hooks,
    /// What runs before those, if the piece is an alternative or an iteration.
    gates: Vec<Placed>,
    /// One of those may refuse a match.
    may_refuse: bool,
    /// It gives `()`, and not the `Mode::Out` of a value.
    pub(super) is_unit: bool,
    /// The one parser that it runs, if that is all that it does.
    pub(super) token: Option<Token>,
}

/// A `Parser` that is a constant, and of a type that many places have. One function then serves them all in a debug build.
#[derive(Clone)]
pub(super) struct Token {
    pub(super) parser: TokenStream,
    /// It does in the modes that explain, too.
    pub(super) is_shared: bool,
    /// It calls a rule that has actions.
    pub(super) acts: bool,
}

impl Piece {
    pub(super) fn new(is_unit: bool, code: impl Fn(&Place) -> TokenStream + 'static) -> Self {
        Self {
            code: Rc::new(code),
            scopes: Vec::new(),
            hooks: Hooks::NONE,
            gates: Vec::new(),
            may_refuse: false,
            is_unit,
            token: None,
        }
    }

    pub(super) fn value(code: impl Fn(&Place) -> TokenStream + 'static) -> Self {
        Self::new(false, code)
    }

    pub(super) fn unit(code: impl Fn(&Place) -> TokenStream + 'static) -> Self {
        Self::new(true, code)
    }

    pub(super) fn empty() -> Self {
        Self::unit(|_| quote!({}))
    }

    /// Runs a `Parser`.
    pub(super) fn run(parser: TokenStream) -> Self {
        Self::value(move |place| place.run(&parser))
    }

    /// Runs a `Parser` for its outcome, and for its actions if it `acts`.
    pub(super) fn skip(parser: TokenStream, acts: bool) -> Self {
        Self::unit(move |place| {
            let place = place.turned(if acts { Turn::Acts } else { Turn::Matching });
            hidden!(__peg::skip!(#place #parser))
        })
    }

    pub(super) fn of_token(token: Token) -> Self {
        let parser = &token.parser;
        let parser = if token.is_shared { quote!(__peg::Shared(&#parser)) } else { parser.clone() };
        let piece = Self::skip(parser, token.acts);
        Self { token: Some(token), ..piece }
    }

    /// The token that `wrap` makes of this piece's, or else what `otherwise` makes of the piece.
    pub(super) fn wrapped(
        self,
        wrap: impl FnOnce(TokenStream) -> TokenStream,
        otherwise: impl FnOnce(Self) -> Self,
    ) -> Self {
        match self.token {
            Some(token) => Self::of_token(Token { parser: wrap(token.parser), ..token }),
            None => otherwise(self),
        }
    }

    /// The piece in a `Scope` that is a constant.
    pub(super) fn within_constant(self, scope: &TokenStream, hooks: Hooks) -> Self {
        self.wrapped(|parser| quote!(__peg::Scoped(#scope, #parser)), |piece| piece.within_when(scope.clone(), hooks))
    }

    pub(super) fn at(&self, place: &Place) -> TokenStream {
        let Some(scope) = self.scope(place) else { return (self.code)(place) };
        let (label, code) = (place.inner().label(), (self.code)(&place.inner()));
        hidden!(__peg::scoped!(#place #label #scope => #code))
    }

    /// The piece as an alternative or an iteration of the macro at `place`, which takes [`Place::labels`].
    pub(super) fn arm(&self, place: &Place) -> TokenStream {
        let (scope, code) = (self.scope(place).into_iter(), (self.code)(&place.inner().inner()));
        let gates = self.gates.iter().map(|gate| gate(&place.inner()));
        hidden!([#(#gates),*] #(in __scope = #scope)* => #code)
    }

    /// The piece with those `gates`, which only [`Self::arm`] may follow.
    pub(super) fn behind(self, gates: Vec<Placed>) -> Self {
        Self { gates, ..self }
    }

    fn scope(&self, place: &Place) -> Option<TokenStream> {
        let all = self.scopes.iter().map(|scope| scope(place)).reduce(|inner, outer| quote!((#outer, #inner)))?;
        let hooks = self.hooks.tokens(&place.flags(), self.may_refuse);
        Some(quote!(#all, #hooks))
    }

    /// The piece in a `Scope` that leaves the position alone as it is entered.
    pub(super) fn within(self, scope: TokenStream) -> Self {
        self.within_when(scope, Hooks::ALL)
    }

    pub(super) fn within_when(self, scope: TokenStream, hooks: Hooks) -> Self {
        Self { hooks: self.hooks.and(hooks), ..self.within_at(move |_| scope.clone()) }
    }

    pub(super) fn within_at(mut self, scope: impl Fn(&Place) -> TokenStream + 'static) -> Self {
        self.scopes.push(Rc::new(scope));
        Self { hooks: Hooks::ALL, token: None, ..self }
    }

    /// Says that the outermost scope may refuse a match.
    pub(super) fn refusing(self) -> Self {
        Self { may_refuse: true, ..self }
    }

    /// The piece with its scopes closed, so that no other joins them.
    pub(super) fn sealed(self) -> Self {
        self.around(|code, _| code)
    }

    /// What `wrap` makes of the piece's code.
    pub(super) fn around(self, wrap: impl Fn(TokenStream, &Place) -> TokenStream + 'static) -> Self {
        Self::new(self.is_unit, move |place| wrap(self.at(place), place))
    }

    /// The same inside its scopes, for code that cannot fail and does not read the position.
    fn inside(self, is_unit: bool, wrap: impl Fn(TokenStream, &Place) -> TokenStream + 'static) -> Self {
        let code = self.code;
        Self { code: Rc::new(move |place| wrap(code(place), place)), is_unit, token: None, ..self }
    }

    /// Yields what `change` makes of the value.
    pub(super) fn map(self, change: impl Fn(TokenStream) -> TokenStream + 'static) -> Self {
        self.valued().inside(false, move |code, place| {
            let changed = place.value(&change(place.built(&hidden!(__value))));
            hidden!({ let __value = #code; #changed })
        })
    }

    /// A piece that yields a value, if only `()`.
    pub(super) fn valued(self) -> Self {
        if !self.is_unit {
            return self;
        }
        self.inside(false, |code, place| {
            let mode = place.mode();
            hidden!({ #code; #mode.give(()) })
        })
    }

    /// A piece that drops the value, which has to be abandoned if it `may_be_tall`.
    pub(super) fn dropped(self, may_be_tall: bool) -> Self {
        if self.is_unit {
            return self;
        }
        self.inside(true, move |code, place| {
            if may_be_tall && place.turn != Turn::Matching {
                hidden!({ let __start = __at; let __value = #code; __cx.abandon(__value, __start, __at); })
            } else {
                hidden!({ #code; })
            }
        })
    }

    /// The piece in another mode. If it yields a value, that is one of the other mode.
    pub(super) fn under(self, turn: Turn) -> Self {
        let turned = |code: Placed| -> Placed { Rc::new(move |place| code(&place.turned(turn))) };
        let token = self.token.filter(|token| !token.acts || turn == Turn::Acts);
        Self { token, code: turned(self.code), scopes: self.scopes.into_iter().map(turned).collect(), ..self }
    }
}
