//! The `compiler`, `indent` and `csv` examples, run as programs.

mod common;

use std::io::{BufRead, BufReader, Write};
use std::path::PathBuf;
use std::process::{Command, Stdio};

use common::{Run, example, nest, run};

#[track_caller]
fn output(program: &PathBuf, input: impl AsRef<[u8]>) -> String {
    let ended: Run = run(program, &[], input.as_ref());
    assert_eq!((ended.code, ended.stderr.as_str()), (Some(0), ""));
    ended.stdout
}

/// Checks for a report with `message` and a caret at `place`. Gives what was printed before it.
#[track_caller]
fn refusal(program: &PathBuf, input: impl AsRef<[u8]>, place: &str, message: &str) -> String {
    let Run { code, stdout, stderr } = run(program, &[], input.as_ref());
    assert_eq!(code, Some(1), "{stderr}");
    let wanted: [&str; 3] = [message, &format!("--> <stdin>:{place}"), "^"];
    assert!(wanted.iter().all(|part| stderr.contains(part)), "{stderr}");
    stdout
}

#[test]
fn the_compiler_folds_constants_and_runs_the_rest() {
    let compiler: PathBuf = example("compiler");
    let listed: String = output(&compiler, "let x = 2 * 3; # six\r\nprint 1 + 2 - x * -(10 - 3) % 5;");
    assert_eq!(
        listed.lines().map(str::trim).collect::<Vec<&str>>().join(", "),
        "Push 6, Store x, Push 3, Load x, Push -7, Multiply, Push 5, Remainder, Subtract, Print, 5"
    );
    assert!(output(&compiler, "let letter = 7; let letter = -letter / 2; print letter;").ends_with("\n-3\n"));
    assert!(output(&compiler, "# a comment\rprint 4;").ends_with("\n4\n"));
    assert_eq!(output(&compiler, "# nothing").trim(), "");
}

#[test]
fn the_compiler_shows_the_errors_of_every_stage_in_the_source() {
    let compiler: PathBuf = example("compiler");
    for (source, place, message) in [
        ("print 1;\nprint $;", "2:7", "found '$'"),
        ("print 9223372036854775808;", "1:7", "too large"),
        ("print 1;\nlet = 2;", "2:5", "expected a name, found '='"),
        ("print (1 + 2;", "1:13", "expected ')' or an operator, found ';'"),
        ("print 1 +  ", "1:10", "expected an expression, found end of input"),
        ("print 1 + 4 / (2 - 2);", "1:13", "division by zero"),
        ("let z = 0;\nprint 1 % z;", "2:9", "division by zero"),
        ("print 9223372036854775807 + 1;", "1:27", "does not fit"),
        ("print -(-9223372036854775807 - 1);", "1:7", "does not fit"),
        ("print (-9223372036854775807 - 1) / -1;", "1:34", "does not fit"),
        ("print 2 * width;", "1:11", "`width` has no value"),
    ] {
        refusal(&compiler, source, place, message);
    }
}

#[test]
fn the_compiler_takes_long_and_deep_expressions() {
    let compiler: PathBuf = example("compiler");
    let printing = |expression: String| format!("let x = 1;\nprint {expression};");
    for term in ["1", "x"] {
        assert!(output(&compiler, printing(vec![term; 100_000].join("+"))).ends_with("\n100000\n"));
    }
    assert!(output(&compiler, printing(nest("(x+", "1", ")", 500))).ends_with("\n501\n"));
    refusal(&compiler, printing(nest("(", "1", ")", 100_000)), "2:", "deep");
    refusal(&compiler, printing(nest("-", "1", "", 100_000)), "2:", "deep");
    // Each pair of brackets holds two levels of the tree, so it is a later stage that gives up.
    refusal(&compiler, printing(nest("(x+x*", "1", ")", 3000)), "2:1\n", "deep");
}

#[test]
fn indentation_makes_blocks() {
    let indent: PathBuf = example("indent");
    let blocks: &str = "(\"a\" (\"b\" (\"c\")) (\"d\"))\n(\"e\")\n";
    for text in [
        "a\n  b\n    c\n  d\ne\n",
        "a\r\n  b\r\n    c\r\n  d\r\ne",
        "\na  \n\n  b\n \n         \n    c\n\t\n  d\ne\n\n  ",
        "\u{FEFF}a\n\tb\n\t  c\n\td\ne",
    ] {
        assert_eq!(output(&indent, text), blocks, "{text:?}");
    }
    assert_eq!(output(&indent, "").trim(), "");
}

#[test]
fn indentation_that_matches_no_block_is_refused() {
    let indent: PathBuf = example("indent");
    for (text, place) in [("a\n    b\n  c\n", "3:3"), ("a\n\tb\n        c\n", "3:9"), (" a\n", "1:2")] {
        refusal(&indent, text, place, "no open block");
    }
    refusal(&indent, "a\n\u{A0}\u{A0}b", "2:1", "plain spaces");
    refusal(&indent, "a\rb", "1:2", "carriage return");
    let stairs: String = (0..5100).map(|depth| " ".repeat(depth) + "a\n").collect();
    refusal(&indent, stairs, "", "deep");
}

#[test]
fn csv_follows_rfc_4180() {
    let csv: PathBuf = example("csv");
    for (text, records) in [
        ("", ""),
        ("\u{FEFF}", ""),
        ("\u{FEFF}\"a\",b\r\nc,é", "[\"a\",\"b\"]\n[\"c\",\"é\"]\n"),
        ("\"a,\r\n\"\"b\"\"\",\"\"\n", "[\"a,\\r\\n\\\"b\\\"\",\"\"]\n"),
        (",\n\n a ,", "[\"\",\"\"]\n[\"\"]\n[\" a \",\"\"]\n"),
    ] {
        assert_eq!(output(&csv, text), records, "{text:?}");
    }
    assert_eq!(output(&csv, b"\xFF\xFEa\0,\0\xE9\0"), "[\"a\",\"é\"]\n");
}

#[test]
fn csv_errors_come_after_the_records_before_them() {
    let csv: PathBuf = example("csv");
    for (record, place, message) in [
        (&b"a,b\"c\n"[..], "20001:4", "found '\"'"),
        (b"\"a\nb\"c\n", "20002:3", "found 'c'"),
        (b"a,\"b\nc\n", "20001:3", "never closed"),
        (b"a\rb\n", "20001:2", "carriage return"),
        (b"caf\xE9\n", "20001:4", "not UTF-8"),
    ] {
        let printed: String = refusal(&csv, [&b"1,2,3\n".repeat(20_000), record].concat(), place, message);
        assert_eq!(printed.lines().count(), 20_000);
    }
}

#[test]
fn csv_prints_a_record_while_the_input_is_still_open() {
    let mut child = Command::new(example("csv")).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    child.stdin.as_ref().unwrap().write_all(b"a,b\n").unwrap();
    let mut line = String::new();
    BufReader::new(child.stdout.take().unwrap()).read_line(&mut line).unwrap();
    assert_eq!(line, "[\"a\",\"b\"]\n");
    assert!(child.wait().unwrap().success());
}
