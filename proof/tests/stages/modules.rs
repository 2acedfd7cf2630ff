// The macro's modules, for `include!` at the root of a crate, where their `crate::` paths need them.

#[path = "../../../peg-macros/src/bindings/mod.rs"]
mod bindings;
#[path = "../../../peg-macros/src/check/mod.rs"]
mod check;
#[path = "../../../peg-macros/src/compile.rs"]
mod compile;
#[path = "../../../peg-macros/src/diagnostic.rs"]
mod diagnostic;
#[path = "../../../peg-macros/src/diagram/mod.rs"]
mod diagram;
#[path = "../../../peg-macros/src/expand/mod.rs"]
mod expand;
#[path = "../../../peg-macros/src/facts/mod.rs"]
mod facts;
#[path = "../../../peg-macros/src/hygiene.rs"]
mod hygiene;
#[path = "../../../peg-macros/src/listing.rs"]
mod listing;
#[path = "../../../peg-macros/src/optimise/mod.rs"]
mod optimise;
#[path = "../../../peg-macros/src/ordered.rs"]
mod ordered;
#[path = "../../../peg-macros/src/resolve/mod.rs"]
mod resolve;
#[path = "../../../peg-macros/src/sets.rs"]
mod sets;
#[path = "../../../peg-macros/src/source/mod.rs"]
mod source;
#[path = "../../../peg-macros/src/spaced/mod.rs"]
mod spaced;
#[path = "../../../peg-macros/src/spelling.rs"]
mod spelling;
#[path = "../../../peg-macros/src/steps.rs"]
mod steps;
#[path = "../../../peg-macros/src/syntax/mod.rs"]
mod syntax;
#[path = "../../../peg-macros/src/tree/mod.rs"]
mod tree;
