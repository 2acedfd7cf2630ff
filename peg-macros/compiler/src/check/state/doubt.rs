//! A warning that holds only for some types.

use syn::Type;

use crate::diagnostic::{Diagnostic, Lint};

pub struct Doubt {
    pub lint: Lint,
    pub warning: Diagnostic,
    /// It has no generics.
    pub subject: Type,
    pub question: Question,
}

/// What Rust's compiler is asked about the type.
#[derive(Clone, Copy)]
pub enum Question {
    /// The warning holds if it is one of the standard collections.
    Collection,
    /// It holds unless the memo table can tell environments of that type apart.
    PlainEnv,
    /// The same for arguments.
    Plain,
    /// The same for arguments that may not be kept, since they borrow.
    Exact,
}
