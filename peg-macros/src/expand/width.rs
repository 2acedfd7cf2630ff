//! Keeping a wide tree, and a long list of locals, quick for the compiler to check.

use proc_macro2::TokenStream;
use quote::{ToTokens, quote};

use super::hidden;
use super::lower::Lowerer;
use crate::tree::Expr;

/// A tree is wide if it has more nodes than the first of these, and more for each of its levels than the second.
const WIDE: (usize, usize) = (160, 8);

/// Any number of `items` as pairs of pairs, in few levels. One stands for itself.
pub(super) fn balanced_pairs<T: ToTokens>(items: &[T]) -> TokenStream {
    match items {
        [] => quote!(()),
        [only] => only.to_token_stream(),
        _ => {
            let (first, second): (&[T], &[T]) = items.split_at(items.len() / 2);
            let [first, second]: [TokenStream; 2] = [balanced_pairs(first), balanced_pairs(second)];
            quote!((#first, #second))
        }
    }
}

impl Lowerer<'_> {
    /// The `tree` of `parts`, for a closure to return.
    ///
    /// The borrow checker knows nothing of the lifetimes in a closure's type but what its body shows. It compares those that may
    /// differ in time that grows with the fourth power of their number. So the tree gets a builder that names the input's
    /// lifetime, and a wide one a seal, which ties the others to that.
    pub(super) fn returnable(&self, tree: TokenStream, parts: &[&Expr]) -> TokenStream {
        let mut nodes: usize = 0;
        for part in parts {
            part.walk(&mut |_| nodes += 1);
        }
        let is_wide: bool = nodes > WIDE.0 && parts.iter().all(|part| nodes > WIDE.1 * part.height());
        let (builder, tree): (TokenStream, TokenStream) =
            (self.shared.builder(), if is_wide { hidden!(__g.seal(#tree)) } else { tree });
        hidden!({ let __g = #builder; #tree })
    }
}
