//! The guarantees: time, depth, limits, `env`, and input that comes in pieces.

#[path = "../common/mod.rs"]
mod common;

mod actions;
mod decode;
mod depth;
mod limits;
mod linear_tests;
mod linear_time;
mod locality;
mod memo_keys;
mod partial;
mod records;
mod state;
mod undo;
