//! The examples.

#[path = "../common/mod.rs"]
mod common;

mod lua;
mod pipelines;
mod small;
mod sql;
mod toml;
