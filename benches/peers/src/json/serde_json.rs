//! JSON by `serde_json`, a parser written by hand, for scale.

use serde::de::IgnoredAny;
use serde_json::Value;

/// Tells whether `source` is JSON.
#[must_use]
pub fn recognise(source: &str) -> bool {
    serde_json::from_str::<IgnoredAny>(source).is_ok()
}

/// Builds `serde_json`'s own tree, which decodes and owns its strings.
#[must_use]
pub fn tree(source: &str) -> Option<Value> {
    serde_json::from_str(source).ok()
}
