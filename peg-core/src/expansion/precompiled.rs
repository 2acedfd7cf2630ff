//! The engine for text and for bytes without an environment, compiled with this crate.
//!
//! The compiler takes the instances of generic functions that a dependency already has: all in a debug build, and
//! otherwise those that are never inlined. A user's crate then does not compile them on each change.

use crate::Parser;

/// Declares a module whose grammar reaches the engine's usual cold paths.
macro_rules! sample {
    ($name:ident: $input:ty) => {
        #[allow(dead_code, reason = "only in this crate does the compiler see into the macro")]
        mod $name {
            crate::__private::grammar! { $crate {
                type Input = $input;

                #[expected("a list")]
                pub list -> usize = '(' _ list*:all ')' { all.len() } / !word [a-z] [a-z]+ { 0 };
                word -> () = "as" / "do" / "if" / "of" / "or";
                _ -> () = (' ' / "--" .)*;
            } }
        }
    };
}

sample!(text: str);
sample!(bytes: [u8]);

/// Nothing calls this, and the linker drops it.
#[inline(never)]
#[must_use]
pub fn precompiled(input: &str) -> bool {
    text::list().parse(input).is_ok() && bytes::list().parse(input.as_bytes()).is_ok()
}
