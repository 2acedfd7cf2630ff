//! Parsing expression grammars.
#![no_std]

extern crate alloc;
#[cfg(any(feature = "std", test))]
extern crate std;

mod decode;
mod env;
#[allow(dead_code)]
mod error;
mod value;
mod visible;

#[cfg(feature = "std")]
pub use decode::Decoder;
pub use decode::decode;
pub use env::{Env, Semantic};
pub use error::{Error, ErrorKind};
pub use value::{Pair, Value};
