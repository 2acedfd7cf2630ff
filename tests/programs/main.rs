//! The examples.

#[path = "../common/mod.rs"]
mod common;

mod lua;
mod pipelines;
mod python;
mod small;
mod sql;
mod toml;
