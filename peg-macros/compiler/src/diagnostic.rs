//! Errors and warnings, and how they reach the user on stable Rust.

use std::collections::BTreeMap;

use proc_macro2::{Delimiter, Group, Ident, LineColumn, Literal, Span, TokenStream};
use quote::{quote, quote_spanned};

/// The first and last token of what a diagnostic is about. Stable Rust cannot join them.
#[derive(Clone, Copy, Debug)]
pub struct Extent {
    /// The first.
    pub start: Span,
    /// The last.
    pub end: Span,
}

impl From<Span> for Extent {
    fn from(span: Span) -> Self {
        Self { start: span, end: span }
    }
}

/// A finding that `#[allow(…)]` can name. It is an error where the parser would not finish, or would give a wrong value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs, reason = "docs/diagnostics.md explains each")]
pub enum Lint {
    EmptyLoop,
    PartialNumber,
    UnreachableAlternative,
    NeverMatches,
    UnusedRule,
    UnusedBinding,
    ClassSeparator,
    DecimalBytes,
    ExponentialTime,
    LargeEnv,
    UnusedValue,
    HiddenOperator,
    RequiredBlanks,
    LostBlanks,
    EarlyRecovery,
    /// Rust has this one too, for the names that are not near any of ours.
    UnknownLints,
}

impl Lint {
    pub(crate) const ALL: [Self; 16] = [
        Self::EmptyLoop,
        Self::PartialNumber,
        Self::UnreachableAlternative,
        Self::NeverMatches,
        Self::UnusedRule,
        Self::UnusedBinding,
        Self::ClassSeparator,
        Self::DecimalBytes,
        Self::ExponentialTime,
        Self::LargeEnv,
        Self::UnusedValue,
        Self::HiddenOperator,
        Self::RequiredBlanks,
        Self::LostBlanks,
        Self::EarlyRecovery,
        Self::UnknownLints,
    ];

    /// Its name in `#[allow(…)]`.
    #[must_use]
    pub fn name(self) -> &'static str {
        match self {
            Self::EmptyLoop => "empty_loop",
            Self::PartialNumber => "partial_number",
            Self::UnreachableAlternative => "unreachable_alternative",
            Self::NeverMatches => "never_matches",
            Self::UnusedRule => "unused_rule",
            Self::UnusedBinding => "unused_binding",
            Self::ClassSeparator => "class_separator",
            Self::DecimalBytes => "decimal_bytes",
            Self::ExponentialTime => "exponential_time",
            Self::LargeEnv => "large_env",
            Self::UnusedValue => "unused_value",
            Self::HiddenOperator => "hidden_operator",
            Self::RequiredBlanks => "required_blanks",
            Self::LostBlanks => "lost_blanks",
            Self::EarlyRecovery => "early_recovery",
            Self::UnknownLints => "unknown_lints",
        }
    }

    /// The text of a warning.
    pub(crate) fn note(self, message: &str) -> String {
        format!("{message}\n(`#[allow({})]` on the rule silences this)", self.name())
    }

    /// The text of an error.
    pub(crate) fn refusal(self, message: &str) -> String {
        format!("{message}\n(`#[allow({})]` on the rule accepts it as it is)", self.name())
    }

    /// Rust's own lints that mean the same, and so silence its warnings too.
    pub(crate) fn synonyms(self) -> &'static [&'static str] {
        match self {
            Self::EmptyLoop | Self::PartialNumber => &[],
            Self::UnusedRule => &["warnings", "unused", "dead_code"],
            Self::UnusedBinding => &["warnings", "unused", "unused_variables"],
            Self::UnusedValue => &["warnings", "unused"],
            Self::UnreachableAlternative
            | Self::NeverMatches
            | Self::ClassSeparator
            | Self::DecimalBytes
            | Self::ExponentialTime
            | Self::LargeEnv
            | Self::HiddenOperator
            | Self::RequiredBlanks
            | Self::LostBlanks
            | Self::EarlyRecovery
            | Self::UnknownLints => &["warnings"],
        }
    }
}

/// An error or a warning.
#[derive(Clone, Debug)]
pub struct Diagnostic {
    /// What it is about.
    pub extent: Extent,
    /// Its text, with any notes and help.
    pub message: String,
}

pub type Result<T> = std::result::Result<T, Diagnostic>;

impl Diagnostic {
    pub(crate) fn new(extent: impl Into<Extent>, message: impl Into<String>) -> Self {
        Self { extent: extent.into(), message: message.into() }
    }

    /// The compiler underlines a `compile_error!` from its first token to its last.
    fn to_error(&self) -> TokenStream {
        let Extent { start, end } = self.extent;
        let mut message = Literal::string(&self.message);
        message.set_span(end);
        let mut body = Group::new(Delimiter::Brace, quote!(#message));
        body.set_span(end);
        quote_spanned!(start=> compile_error! #body)
    }

    /// The only warning that a macro can raise is the use of a deprecated item.
    fn to_warning(&self, lint: Lint) -> TokenStream {
        let note = lint.note(&self.message);
        let name = Ident::new(lint.name(), self.extent.start);
        let declared = Ident::new(lint.name(), Span::call_site());
        quote! {
            const _: () = {
                #[deprecated(note = #note)]
                const #declared: () = ();
                #name
            };
        }
    }
}

/// Everything that one grammar has to be told.
#[derive(Debug, Default)]
pub struct Report {
    /// What stops the build.
    pub errors: Vec<Diagnostic>,
    /// What does not.
    pub warnings: Vec<(Lint, Diagnostic)>,
}

impl Report {
    pub(crate) fn error(&mut self, extent: impl Into<Extent>, message: impl Into<String>) {
        self.errors.push(Diagnostic::new(extent, message));
    }

    /// Adds a warning, unless it is among those `allowed` where it stands.
    pub(crate) fn warn(&mut self, lint: Lint, allowed: &[Lint], extent: impl Into<Extent>, message: impl Into<String>) {
        if !allowed.contains(&lint) {
            self.warnings.push((lint, Diagnostic::new(extent, message)));
        }
    }

    /// Adds an error, unless its lint is among those `named` where it stands.
    pub(crate) fn refuse(&mut self, lint: Lint, named: &[Lint], extent: impl Into<Extent>, message: impl AsRef<str>) {
        if !named.contains(&lint) {
            self.error(extent, lint.refusal(message.as_ref()));
        }
    }

    /// Forgets the warnings in these places, which do not overlap.
    pub(crate) fn drop_warnings_within(&mut self, places: impl Iterator<Item = Extent>) {
        let ends: BTreeMap<LineColumn, LineColumn> =
            places.map(|place| (place.start.start(), place.end.end())).collect();
        self.warnings.retain(|(_, warning)| {
            let start = warning.extent.start.start();
            ends.range(..=start).next_back().is_none_or(|(_, end)| *end <= start)
        });
    }

    pub(crate) fn to_tokens(&self) -> TokenStream {
        let errors = self.errors.iter().map(Diagnostic::to_error);
        errors.chain(self.warnings.iter().map(|(lint, warning)| warning.to_warning(*lint))).collect()
    }
}
