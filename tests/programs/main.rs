//! The examples.

#[path = "../common/mod.rs"]
mod common;

mod language_server;
mod lua;
mod pipelines;
mod python;
mod small;
mod sql;
mod toml;
mod wasm;
