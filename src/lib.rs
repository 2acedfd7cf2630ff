//! Owns the tests and examples of the workspace.

#[cfg(doctest)]
#[doc = include_str!("../docs/pipelines.md")]
struct Pipelines;
