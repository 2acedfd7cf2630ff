//! Two works: recognising JSON, and building its borrowed tree.

pub mod generate;
mod ours;

use std::collections::BTreeMap;

use common::Json;
use peers::json as peer;
use serde_json::Value;

use crate::inputs::{FileType, Language};
use crate::work::{Contestant, Output, Work};
use crate::{OURS, RUST_PEG, contestants};

static JSON: Language = Language {
    generators: &[("numbers", generate::numbers), ("objects", generate::objects), ("strings", generate::strings)],
    // serde_json also refuses deep nesting, which would overflow the other peers' stacks.
    files: Some(FileType {
        extension: "json",
        vet: |text| serde_json::from_str::<Value>(text).map(drop).map_err(|error| error.to_string()),
    }),
    valid: &[
        "0",
        " \t\r\n[ ] ",
        "[-0, 1.5e+3, 2E-2, 10e1, true, false, null, { }]",
        r#"{ "a" : [ 1 , { "" : "" } ] , "b" : 2 }"#,
        r#""é😀 \" \\ \/ \b \f \n \r \t \u00e9 \uD83D\ude00""#,
    ],
    invalid: &[
        "",
        "[",
        "[1,]",
        "[,1]",
        "[1 2]",
        "[1]]",
        "{1:2}",
        r#"{"a"}"#,
        r#"{"a":1,}"#,
        "01",
        "-",
        "+1",
        "1.",
        ".5",
        "1e",
        "tru",
        "nulll",
        "\"a",
        "\"\n\"",
        r#""\x""#,
        r#""\u12g4""#,
        "\u{c}1",
    ],
};

/// The work of recognising JSON.
#[must_use]
pub fn recognise() -> Work {
    Work {
        name: "json-recognise",
        title: "Recognise JSON",
        language: &JSON,
        contestants: contestants! {
            |()| Output::Recognised;
            ours::recognise as OURS,
            peer::rust_peg::recognise as RUST_PEG,
            peer::winnow::recognise as "winnow",
            #[cfg(feature = "all-peers")]
            peer::pest::recognise as "pest",
            #[cfg(feature = "all-peers")]
            peer::chumsky::recognise as "chumsky",
            peer::serde_json::recognise as "serde_json",
        },
    }
}

/// The work of building a borrowed tree.
#[must_use]
pub fn tree() -> Work {
    let mut contestants = contestants! {
        Output::Tree;
        ours::tree as OURS,
        peer::rust_peg::tree as RUST_PEG,
        peer::winnow::tree as "winnow",
        #[cfg(feature = "all-peers")]
        peer::pest::tree as "pest",
        #[cfg(feature = "all-peers")]
        peer::chumsky::tree as "chumsky",
    };
    contestants.push(Contestant {
        name: "serde_json (own tree)",
        run: |source| peer::serde_json::tree(source).map(Output::SerdeTree).ok_or(None),
    });
    Work { name: "json-tree", title: "JSON to a borrowed tree", language: &JSON, contestants }
}

/// Tells whether the two kinds of tree hold the same data.
pub(crate) fn same_json(tree: &Json<'_>, value: &Value) -> bool {
    let decode = |raw: &str| serde_json::from_str::<String>(&format!("\"{raw}\"")).ok();
    match (tree, value) {
        (Json::Null, Value::Null) => true,
        (Json::Bool(a), Value::Bool(b)) => a == b,
        // By default, serde_json gives up the last bits of a float for speed.
        (Json::Number(a), Value::Number(b)) => b.as_f64().is_some_and(|b| a.to_bits().abs_diff(b.to_bits()) <= 4),
        (Json::String(a), Value::String(b)) => decode(a).as_ref() == Some(b),
        (Json::Array(a), Value::Array(b)) => a.len() == b.len() && a.iter().zip(b).all(|(a, b)| same_json(a, b)),
        (Json::Object(members), Value::Object(b)) => {
            // As in serde_json, the last member of a name wins.
            let a: BTreeMap<_, _> = members.iter().map(|(key, tree)| (decode(key), tree)).collect();
            a.len() == b.len() && b.iter().all(|(key, b)| a.get(&Some(key.clone())).is_some_and(|a| same_json(a, b)))
        }
        _ => false,
    }
}
