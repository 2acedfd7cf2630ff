// The macro's modules, for `include!` at the root of a crate, where their `crate::` paths need them.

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
#[path = "../../../peg-macros/src/optimise/mod.rs"]
mod optimise;
#[path = "../../../peg-macros/src/resolve/mod.rs"]
mod resolve;
#[path = "../../../peg-macros/src/syntax/mod.rs"]
mod syntax;
#[path = "../../../peg-macros/src/tree.rs"]
mod tree;
#[path = "../../../peg-macros/src/units.rs"]
mod units;
#[path = "../../../peg-macros/src/walk.rs"]
mod walk;
#[path = "../../../peg-macros/src/work.rs"]
mod work;
