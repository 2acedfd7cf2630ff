//! The TOML example.

#[path = "../../examples/toml/datetime.rs"]
mod datetime;
#[path = "../../examples/toml/document.rs"]
mod document;
#[path = "../../examples/toml/read.rs"]
mod read;
#[path = "../../examples/toml/syntax.rs"]
mod syntax;
#[path = "../../examples/toml/tagged.rs"]
mod tagged;

use std::fs;
use std::path::PathBuf;

use crate::common::{self, nest};
use peg_core::{Error, ErrorKind, Parser};
use serde_json::{Value, json};

fn convert(text: impl AsRef<[u8]>) -> Result<String, Error> {
    read::read(text.as_ref()).map(|table| table.to_string())
}

fn tree(text: impl AsRef<[u8]>) -> Value {
    serde_json::from_str(&convert(text).unwrap()).unwrap()
}

fn fault(text: impl AsRef<[u8]>) -> String {
    convert(text).unwrap_err().to_string()
}

#[test]
fn scalars_are_tagged() {
    for (written, kind, value) in [
        ("-9_223_372_036_854_775_808", "integer", "-9223372036854775808"),
        ("0xdead_BEEF", "integer", "3735928559"),
        ("0o017", "integer", "15"),
        ("0b1_01", "integer", "5"),
        ("+0", "integer", "0"),
        ("-0.0", "float", "-0.0"),
        ("1_0.2_5e0_1", "float", "102.5"),
        ("-nan", "float", "nan"),
        ("+inf", "float", "inf"),
        ("false", "bool", "false"),
        (r#""\t\"\\\u00e9\U0001F600\u0000""#, "string", "\t\"\\é😀\0"),
        (r"'C:\new'", "string", r"C:\new"),
        ("\"\"\"\r\na\r\nb \\ \r\n\n  c\"\"\"\"\"", "string", "a\nb c\"\""),
        ("'''''a'' b''''", "string", "''a'' b'"),
        ("\"\"\"\"\"\"", "string", ""),
        ("2000-02-29t23:59:60.123456789012z", "datetime", "2000-02-29T23:59:60.123456789012Z"),
        ("1979-05-27 07:32:00-23:59", "datetime", "1979-05-27T07:32:00-23:59"),
        ("0001-01-01T00:00:00", "datetime-local", "0001-01-01T00:00:00"),
        ("2024-02-29 # leap", "date-local", "2024-02-29"),
        ("07:32:00.5", "time-local", "07:32:00.5"),
    ] {
        assert_eq!(tree(format!("a = {written}")), json!({"a": {"type": kind, "value": value}}), "{written}");
    }
}

#[test]
fn malformed_values_are_refused() {
    let numbers = "01 -01 0_1 1_ _1 1__0 +0x1 0X1 0o8 0b2 1. .5 1.e1 1e 1e_1 01.5 Inf NaN TRUE 1e999 \
                   9223372036854775808 -9223372036854775809 0x8000000000000000";
    let moments = "1900-02-29 2023-02-29 2023-04-31 2023-13-01 2023-00-01 2023-01-00 2023-1-01 2023-01-01T 24:00:00 \
                   00:60:00 00:00:61 00:00 00:00:00. 00:00:00Z 2023-01-01T00:00:00+24:00 2023-01-01T00:00:00+00:60";
    let others = r#""\e" "\x41" "\uD800" "\U00110000" "\u12" "a 'a """a"""""" '''a'''''' [,] [1,,] {a=1,} {,}"#;
    let spread: [&str; 7] = ["\"a\nb\"", "\"\"\"\\ a\"\"\"", "{\na=1}", "'\x7f'", "'''\r'''", "1\r", "1 # \0"];
    for written in [numbers, moments, others].into_iter().flat_map(str::split_whitespace).chain(spread) {
        assert!(convert(format!("a = {written}")).is_err(), "{written:?}");
    }
}

#[test]
fn tables_are_built_from_headers_dotted_keys_and_braces() {
    let yes: Value = json!({"type": "bool", "value": "true"});
    assert_eq!(
        tree(
            "a . 'b'.\"\" = true\n[a.c.d]\n[[e]]\n[e.f]\n[[ e ]]\ng = [{h.i = true}, # one\n [],]\n[x.y]\n[x]\n1.2 = true"
        ),
        json!({
            "a": {"b": {"": yes}, "c": {"d": {}}},
            "e": [{"f": {}}, {"g": [{"h": {"i": yes}}, []]}],
            "x": {"y": {}, "1": {"2": yes}},
        })
    );
    assert_eq!(tree("# nothing"), json!({}));
}

#[test]
fn nothing_is_defined_twice() {
    for (text, column, what) in [
        ("a = 1\n\"\\u0061\" = 2", 1, "a value"),
        ("a = 1\n[a.b]", 2, "a value"),
        ("[a]\n[a]", 2, "a table, by a header"),
        ("[a]\n[[a]]", 3, "a table, by a header"),
        ("[x.a.b]\n[x]\na = 1", 1, "a table"),
        ("[x.a]\n[x]\na.b = 1", 1, "a table, by a header"),
        ("a.b = 1\n[a]", 2, "a table, by a dotted key"),
        ("[x.a.b]\n[x]\na.c = 1\n[x.a]", 4, "a table, by a dotted key"),
        ("[[a]]\n[a]", 2, "an array of tables"),
        ("[[x.a]]\n[x]\na.b = 1", 1, "an array of tables"),
        ("a = []\n[[a]]", 3, "an array, which cannot be extended"),
        ("a = {}\n[a.b]", 2, "an inline table, which cannot be extended"),
        ("x = {a = {}, a.b = 1}", 14, "an inline table, which cannot be extended"),
    ] {
        let line: usize = text.lines().count();
        assert_eq!(fault(text), format!("line {line}, column {column}: `a` is already defined as {what}"));
    }
}

#[test]
fn errors_say_what_is_wrong() {
    assert_eq!(fault("a = 2023-02-29"), "line 1, column 5: the day must be from 01 to 28, not 29");
    assert_eq!(fault("a = 007"), "line 1, column 5: a number cannot have a leading zero");
    assert_eq!(fault("a = 1\rb = 2"), "line 1, column 6: a carriage return must be followed by a line feed");
    assert_eq!(fault("a = 1 b"), "line 1, column 7: expected the end of the line, found 'b'");
}

#[test]
fn only_utf8_is_read() {
    assert_eq!(tree("\u{FEFF}a = 1"), tree("a = 1"));
    assert!(convert("\u{FEFF}\u{FEFF}a = 1").is_err());
    for text in ["\u{FEFF}a = 1", "a = 1"] {
        let (units, characters) = (text.encode_utf16(), text.chars().map(u32::from));
        assert!(fault(units.clone().flat_map(u16::to_le_bytes).collect::<Vec<u8>>()).contains("UTF-16"));
        assert!(fault(units.flat_map(u16::to_be_bytes).collect::<Vec<u8>>()).contains("UTF-16"));
        assert!(fault(characters.clone().flat_map(u32::to_le_bytes).collect::<Vec<u8>>()).contains("UTF-32"));
        assert!(fault(characters.flat_map(u32::to_be_bytes).collect::<Vec<u8>>()).contains("UTF-32"));
    }
    assert!(fault(b"\na = 'caf\xE9'").starts_with("line 2, column 9: byte 0xE9"));
}

#[test]
fn depth_gives_a_result_or_an_error() {
    let shapes: [fn(usize) -> String; 6] = [
        |depth| format!("a = {}", nest("[", "1", "]", depth)),
        |depth| format!("a = {}", nest("{a=", "1", "}", depth)),
        |depth| format!("a = {}", nest("{a.a=", "1", "}", depth / 2)),
        |depth| format!("{}a = 1", "a.".repeat(depth)),
        |depth| format!("[[{}a]]", "a.".repeat(depth)),
        |depth| format!("[{0}a]\n{0}a = 1", "a.".repeat(depth / 2)),
    ];
    for shape in shapes {
        assert!(convert(shape(250)).is_ok());
        let error: Error = convert(shape(100_000)).unwrap_err();
        assert!(error.kind() == ErrorKind::TooDeep || error.to_string().contains("nested more than"), "{error}");
    }
}

#[test]
fn steps_grow_with_the_number_of_keys() {
    let steps = |keys: usize| {
        let lines: Vec<String> = (0..keys).map(|key| format!("t.k{key} = [{key}, 1.5, 'x'] # note")).collect();
        syntax::file().count_steps(lines.join("\n").as_str())
    };
    assert!(steps(2000) <= steps(500) * 5);
}

#[test]
fn the_command_prints_json_or_a_caret() {
    let program: PathBuf = common::example("toml");
    let run = common::run(&program, &["-e", "a = 1"], b"");
    assert_eq!((run.code, run.stdout.trim()), (Some(0), r#"{"a":{"type":"integer","value":"1"}}"#));
    let run = common::run(&program, &[], "\u{FEFF}key = 1\nkey = 2".as_bytes());
    assert_eq!((run.code, run.stdout.as_str()), (Some(1), ""));
    assert!(run.stderr.contains("<stdin>:2:1") && run.stderr.contains("key = 2\n  | ^^^"), "{}", run.stderr);
}

/// The `.toml` files of one half of the suite, which has one level of folders.
fn suite(half: &str) -> Vec<PathBuf> {
    let inside = |path: PathBuf| match fs::read_dir(&path) {
        Ok(entries) => entries.map(|entry| entry.unwrap().path()).collect(),
        Err(_) => vec![path],
    };
    let mut files: Vec<PathBuf> = common::corpus(&format!("toml-suite/{half}")).into_iter().flat_map(inside).collect();
    files.retain(|path| path.extension().is_some_and(|extension| extension == "toml"));
    assert!(!files.is_empty());
    files
}

/// Spells each float and time in one way.
fn normalise(tree: &mut Value) {
    match (tree["type"].as_str(), tree["value"].as_str()) {
        (Some("float"), Some(text)) => tree["value"] = format!("{:?}", text.parse::<f64>().unwrap()).into(),
        (Some("datetime" | "datetime-local" | "time-local"), Some(text)) => {
            if let Some((whole, rest)) = text.split_once('.') {
                let (digits, offset) = rest.split_at(rest.find(['Z', '+', '-']).unwrap_or(rest.len()));
                tree["value"] = format!("{whole}.{}{offset}", digits.trim_end_matches('0')).into();
            }
        }
        _ => match tree {
            Value::Array(elements) => elements.iter_mut().for_each(normalise),
            Value::Object(members) => members.values_mut().for_each(normalise),
            _ => {}
        },
    }
}

#[test]
#[ignore = "needs PEG_CORPORA"]
fn the_public_suite_passes() {
    for path in suite("valid") {
        let text: String = convert(fs::read(&path).unwrap()).unwrap_or_else(|e| panic!("{}: {e}", path.display()));
        let [ours, theirs] = [text, fs::read_to_string(path.with_extension("json")).unwrap()].map(|json| {
            let mut tree: Value = serde_json::from_str(&json).unwrap();
            normalise(&mut tree);
            tree
        });
        assert_eq!(ours, theirs, "{}", path.display());
    }
    for path in suite("invalid") {
        assert!(convert(fs::read(&path).unwrap()).is_err(), "{}", path.display());
    }
}

#[test]
fn an_error_made_from_a_span_stays_inside_the_source() {
    let error: Error = Error::invalid("é\nab", 4..99, "why");
    assert_eq!((error.kind(), error.span(), error.line(), error.column()), (ErrorKind::Invalid, 4..5, 2, 2));
    assert_eq!(Error::invalid("ab", 7..9, "why").span(), 2..2);
}
