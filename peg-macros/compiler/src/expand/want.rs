//! What is needed of a value, and the conversions that give it that type.

use proc_macro2::{Delimiter, Group, Ident, TokenStream};
use quote::{quote, quote_spanned};

use super::lowerer::Lowerer;
use super::piece::Piece;
use super::quoting::{hidden, local};
use super::signature::Written;
use crate::diagnostic::Extent;
use crate::tree::{Expr, VariableId};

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

impl Want {
    pub(super) fn is_read(&self) -> bool {
        !matches!(self, Self::Nothing)
    }

    /// What an option, a list or a pair needs of its contents.
    pub(super) fn of_parts(&self) -> Self {
        match self {
            Self::Nothing | Self::Value => self.clone(),
            Self::Any | Self::Written(_) | Self::Shared(_) => Self::Any,
        }
    }
}

/// A change of a value's type.
pub(super) enum Conversion {
    Function(TokenStream),
    /// A check against this `Type`. The method's name has the span for an error.
    Check(Ident, TokenStream),
}

impl Conversion {
    /// The one that gives the value of `expr` the wanted type.
    pub(super) fn to(want: &Want, expr: &Expr) -> Option<Self> {
        let extent: Extent = (&expr.source).into();
        match Lowerer::witness(want, extent) {
            Some(witness) => Some(Self::Check(Ident::new("yields", expr.source.span()), witness)),
            None => Lowerer::converter(want, extent).map(Self::Function),
        }
    }

    pub(super) fn of_piece(piece: Piece, conversion: Self) -> Piece {
        piece.map(move |value| match &conversion {
            Self::Function(function) => hidden!(__peg::convert(#value, #function)),
            Self::Check(method, witness) => hidden!(__peg::Found(#value).#method(#witness)),
        })
    }
}

/// A `Parser`, and the conversions of its value.
pub(super) struct Plain(pub(super) TokenStream, pub(super) Vec<Conversion>);

impl Plain {
    pub(super) fn new(parser: TokenStream, conversion: Option<Conversion>) -> Self {
        Self(parser, conversion.into_iter().collect())
    }

    pub(super) fn piece(self) -> Piece {
        self.1.into_iter().fold(Piece::run(self.0), Conversion::of_piece)
    }

    pub(super) fn parser(self) -> TokenStream {
        self.1.into_iter().fold(self.0, |parser, conversion| match conversion {
            Conversion::Function(function) => hidden!(__g.convert(#parser, #function)),
            Conversion::Check(method, witness) => hidden!(__g.check(#parser).#method(#witness)),
        })
    }
}

impl Lowerer<'_> {
    pub(super) fn result(&self) -> Want {
        self.shared.signatures[self.id].output.clone().map_or(Want::Value, Want::Written)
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
        let shared = local("type", self.number());
        let piece = lower(self, &Want::Shared(shared.clone()));
        piece.around(move |code, _| hidden!({ let #shared = __peg::Type::NEW; #code }))
    }

    /// The function that gives a value the wanted type. A value that does not fit is reported at `extent`.
    pub(super) fn converter(want: &Want, extent: Extent) -> Option<TokenStream> {
        if let Want::Value = want {
            return Some(Self::path("value", extent));
        }
        Self::witness(want, extent).map(|witness| quote_spanned!(extent.start=> #witness.same()))
    }

    /// The wanted type as a `Type` that lies over `extent`, unless any type or a `Value` will do.
    pub(super) fn witness(want: &Want, extent: Extent) -> Option<TokenStream> {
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
        Conversion::to(want, expr).into_iter().fold(piece, Conversion::of_piece)
    }
}
