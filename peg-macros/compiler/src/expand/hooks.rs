//! When a `Scope` of the core has work. Leaving out its other calls keeps a debug build small and quick.

use proc_macro2::TokenStream;
use quote::quote;

use super::quoting::hidden;

/// A set of the cases below.
type When = u8;
const NEVER: When = 0;
const EXPLAINING: When = 1;
const MEMOISING: When = 2;
const ALWAYS: When = u8::MAX;

/// When a scope has work before its parser, after a match, and after a failure.
#[derive(Clone, Copy)]
pub(super) struct Hooks([When; 3]);

impl Hooks {
    pub(super) const NONE: Self = Self([NEVER; 3]);
    pub(super) const ALL: Self = Self([ALWAYS; 3]);
    pub(super) const EXPLAINING: Self = Self([EXPLAINING; 3]);
    pub(super) const DELIMITS: Self = Self([NEVER, EXPLAINING, NEVER]);
    pub(super) const COMMITTED: Self = Self([EXPLAINING, NEVER, ALWAYS]);
    pub(super) const DECIDED: Self = Self([MEMOISING, EXPLAINING, EXPLAINING]);

    /// Those of the two scopes as one.
    pub(super) fn and(self, other: Self) -> Self {
        Self([0, 1, 2].map(|hook| self.0[hook] | other.0[hook]))
    }

    /// As the core's macros take them, in that `mode`, for a scope that `may_refuse` a match.
    pub(super) fn tokens(self, mode: &TokenStream, may_refuse: bool) -> TokenStream {
        let [enters, leaves, fails] = self.0.map(|when| match when {
            NEVER => quote!(),
            EXPLAINING => quote!(<#mode>::EXPLAINS),
            MEMOISING => hidden!(__cx.memoising),
            ALWAYS => quote!(true),
            _ => hidden!(<#mode>::EXPLAINS || __cx.memoising),
        });
        let abandon = may_refuse.then(|| quote!(; abandon));
        quote!([#enters] [#leaves #abandon] [#fails])
    }
}
