//! The `json` example accepts what `serde_json` does, and reads the same values.
//!
//! ```sh
//! cargo +nightly fuzz run -O json -- -max_total_time=300 -dict=fuzz/json.dict
//! ```

#![no_main]

#[path = "../../examples/json/syntax.rs"]
mod syntax;

use peg_core::Parser;
use serde_json::Value;
use syntax::{Json, json};

fn convert(tree: &Json<'_>) -> Value {
    match tree {
        Json::Null => Value::Null,
        Json::Bool(truth) => Value::Bool(*truth),
        Json::Number(digits) => Value::Number(digits.parse().expect("a number is one for serde_json too")),
        Json::String(text) => Value::String(text.to_string()),
        Json::Array(elements) => elements.iter().map(convert).collect(),
        Json::Object(members) => members.iter().map(|(name, value)| (name.to_string(), convert(value))).collect(),
    }
}

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let text: String = String::from_utf8_lossy(data).into_owned();
    let ours = json().parse(&text);
    assert_eq!(json().matches(&text), ours.is_ok());
    assert_eq!(json().always_memoise().parse(&text), ours);
    // serde_json reads an object with a name of this kind as a number.
    if text.contains("$serde_json") {
        return;
    }
    match (ours, serde_json::from_str::<Value>(&text)) {
        (Ok(_), Err(error)) if error.to_string().starts_with("recursion limit") => {}
        (Ok(ours), Ok(theirs)) => {
            assert_eq!(convert(&ours), theirs);
            assert_eq!(json().parse(&ours.to_string()).as_ref(), Ok(&ours));
        }
        (Err(error), Err(_)) => {
            assert!(text.get(error.span()).is_some(), "{error:?}");
            let report: String = error.report("input", &text).to_string();
            assert!(!report.chars().any(|character| character.is_control() && character != '\n'), "{report:?}");
        }
        (ours, theirs) => panic!("the example gives {ours:?}, and serde_json {theirs:?}"),
    }
});
