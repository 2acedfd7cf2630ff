//! What the compiler and rust-analyzer make of a grammar, and of the crates' own source.

mod editor;
mod rings;
mod ui;
