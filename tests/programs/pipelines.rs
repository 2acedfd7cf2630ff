//! The `compiler`, `indent` and `csv` examples, run as programs.

use std::io::{BufRead, BufReader, Write};
use std::path::PathBuf;
use std::process::{Command, Stdio};

use crate::common::{Run, example, nest, run};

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
        (b"\"a\"b\r", "20001:4", "found 'b'"),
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

/// Checks the records, given on one line with `'` for `"`, and gives what was said on standard error.
#[track_caller]
fn csv_reads(csv: &PathBuf, arguments: &[&str], input: impl AsRef<[u8]>, records: &str) -> String {
    let ended: Run = run(csv, arguments, input.as_ref());
    assert_eq!((ended.code, ended.stdout.replace('"', "'").replace('\n', "").as_str()), (Some(0), records));
    ended.stderr
}

#[test]
fn csv_guesses_a_separator_that_has_no_rival_and_says_so() {
    let csv: PathBuf = example("csv");
    for (text, records, separator) in [
        ("a;b\n1,5;\"x;y\"\n", "['a','b']['1,5','x;y']", "';'"),
        ("a\tb", "['a','b']", "'\\t'"),
        ("\"a,\n\"\"\";b\n", "['a,\\n\\'','b']", "';'"),
        ("\r\na;b\r\n", "['']['a','b']", "';'"),
        ("a\tb\nc;d\t1,5", "['a','b']['c;d','1,5']", "'\\t'"),
    ] {
        let said: String = csv_reads(&csv, &[], text, records);
        assert!(said.contains("guessed") && said.contains(separator) && said.lines().count() == 1, "{said}");
    }
    for (text, records) in [
        ("\"a;b\",c\n\"d;e\"", "['a;b','c']['d;e']"),
        ("a,b\nc,d;e\nf,g", "['a','b']['c','d;e']['f','g']"),
        ("Sales\na,b", "['Sales']['a','b']"),
        ("a,b\nc,d\ne;f", "['a','b']['c','d']['e;f']"),
    ] {
        assert_eq!(csv_reads(&csv, &[], text, records), "");
    }
    let long: String = "x".repeat(200_000);
    csv_reads(&csv, &[], format!("{long};b\nc;d"), &format!("['{long}','b']['c','d']"));
    refusal(&csv, b"\"a\";caf\xE9\n", "1:8", "not UTF-8");
}

/// Checks that nothing is printed but an error with `message`.
#[track_caller]
fn refused_whole(program: &PathBuf, arguments: &[&str], input: impl AsRef<[u8]>, message: &str) {
    let ended: Run = run(program, arguments, input.as_ref());
    assert!(ended.code == Some(1) && ended.stdout.is_empty() && ended.stderr.contains(message), "{ended:?}");
}

#[test]
fn csv_refuses_a_first_row_with_two_separators() {
    let csv: PathBuf = example("csv");
    let prices: &str = "Name;Price, EUR\nTea;1,50";
    for (text, message) in [
        (prices, "row 1: it could be ',' or ';'; choose one, as in --separator ';'"),
        ("\r\na,b\tc", r"row 2: it could be '\t' or ','; choose one, as in --separator '\t'"),
        ("a;b;c\td", r"'\t' or ';'"),
        ("\"a\",b;c\td", r"'\t' or ',' or ';'"),
    ] {
        refused_whole(&csv, &[], text, message);
    }
    let records: &str = "['Name','Price, EUR']['Tea','1,50']";
    assert_eq!(csv_reads(&csv, &["--separator", ";"], prices, records), "");
    assert_eq!(csv_reads(&csv, &[], format!("sep=;\n{prices}"), records), "");
}

#[test]
fn csv_refuses_a_title_that_puts_the_separator_in_doubt() {
    let csv: PathBuf = example("csv");
    for (text, row, printed) in [
        ("Sales\na;b\nc;d", 2, 1),
        ("Sales\n\n\"a\"\tb", 3, 2),
        ("Sales\n1,5;2", 2, 1),
        ("Sales, 2024\na;b\nc;d", 2, 1),
        ("Sales\nOslo, Norway\n\na;b", 4, 3),
        ("Sales, 2024\nOslo\na;\"b\"", 3, 2),
        ("Sales, 2024\nName;Price, EUR\nTea;2\nRum;9", 3, 2),
        ("Sales, 2024\nName;Price, EUR\nTea;1,50", 2, 3),
        ("Sales; 2024\na,b", 2, 1),
    ] {
        let ended: Run = run(&csv, &[], text.as_bytes());
        assert_eq!((ended.code, ended.stdout.lines().count()), (Some(1), printed), "{ended:?}");
        let wanted: [&str; 3] = [&format!("ambiguous in row {row}: it could be"), "','", "--separator"];
        assert!(wanted.iter().all(|part| ended.stderr.contains(part)), "{ended:?}");
    }
    assert_eq!(csv_reads(&csv, &["-s", ";"], "Sales\na;b", "['Sales']['a','b']"), "");
    assert_eq!(csv_reads(&csv, &["-s", ","], "Sales\na;b", "['Sales']['a;b']"), "");
}

#[test]
fn utf_16_without_a_byte_order_mark_is_refused() {
    let (csv, indent): (PathBuf, PathBuf) = (example("csv"), example("indent"));
    let message: &str = "may be UTF-16 without a byte order mark, so convert it to UTF-8";
    // In little-endian order the last two have no NUL in their first line, which may so be printed. That of the last
    // has the bytes of a comma and a semicolon.
    for text in ["a,b\nc,d", "\"a\";\"b\"\r\n", "a;b,c", "\na\tb", "sep=;\na;b", " a\n", "Имя\r\nx", "Ьл\nx"] {
        for order in [u16::to_le_bytes, u16::to_be_bytes] {
            let bytes: Vec<u8> = text.encode_utf16().flat_map(order).collect();
            for arguments in [&[][..], &["-s", ","], &["-s", ";"]] {
                let ended: Run = run(&csv, arguments, &bytes);
                assert!(ended.code == Some(1) && ended.stderr.contains(message), "{ended:?}");
                assert!(ended.stdout.lines().count() <= usize::from(!text.is_ascii()), "{ended:?}");
            }
            refused_whole(&indent, &[], &bytes, message);
        }
    }
    refused_whole(&csv, &[], b"\xE9\0,\0b\0", message);
}

#[test]
fn a_nul_is_refused_wherever_it_stands() {
    let (csv, indent): (PathBuf, PathBuf) = (example("csv"), example("indent"));
    for (record, column) in [("\0", 1), ("a,b\0", 4), ("\"a\0\"", 3), ("\"a\"\0", 4)] {
        for separator in [",", ";"] {
            let text: String = ("1,2\n".repeat(30) + record).replace(',', separator);
            assert_eq!(refusal(&csv, text, &format!("31:{column}"), "NUL").lines().count(), 30);
        }
        refusal(&indent, format!("a\n{record}"), &format!("2:{column}"), "NUL");
    }
}

#[test]
fn csv_takes_the_separator_from_a_sep_line() {
    let csv: PathBuf = example("csv");
    for (text, records) in [
        ("sep=;\r\na,b;c\r\n", "['a,b','c']"),
        ("\u{FEFF}SEP=|\ra|b", "['a','b']"),
        ("\"sep=,\"\na;b\nsep=;", "['a;b']['sep=;']"),
        ("sep=\t\n\na\tb", "['']['a','b']"),
        ("sep=§\na§¦", "['a','¦']"),
        ("sep=;", ""),
        ("sep=a,b", "['sep=a','b']"),
    ] {
        assert_eq!(csv_reads(&csv, &[], text, records), "");
        let utf_16: Vec<u8> = format!("\u{FEFF}{}", text.trim_start_matches('\u{FEFF}'))
            .encode_utf16()
            .flat_map(u16::to_le_bytes)
            .collect();
        assert_eq!(csv_reads(&csv, &[], utf_16, records), "");
    }
    refusal(&csv, b"\xFF\xFEa\0\n\0b", "2:1", "odd number");
    refusal(&csv, b"\xFF\xFEa\0b", "1:2", "odd number");
}

#[test]
fn csv_prefers_the_separator_of_a_flag() {
    let csv: PathBuf = example("csv");
    for (arguments, text, records) in [
        (&["-s", ";"][..], "a,b;c", "['a,b','c']"),
        (&["--separator", ","], "a;b", "['a;b']"),
        (&["-", "-s", "tab"], "sep=;\na;b\tc", "['a;b','c']"),
        (&["-s", "\\t", "-e", "a\tb"], "", "['a','b']"),
        (&["-e", "-s"], "", "['-s']"),
    ] {
        assert_eq!(csv_reads(&csv, arguments, text, records), "");
    }
    for arguments in [&["-s"][..], &["-s", ""], &["-s", ";;"], &["-s", "\""], &["-s", "\n"], &["-x"]] {
        let ended: Run = run(&csv, arguments, b"");
        assert!(ended.code == Some(2) && ended.stderr.contains("one character"), "{ended:?}");
    }
}

#[test]
fn csv_takes_every_line_end_and_drops_empty_lines_only_at_the_end() {
    let csv: PathBuf = example("csv");
    for end in ["\n", "\r\n", "\r"] {
        for (text, records) in
            [("a,b\n\n\nc\n\n\n", "['a','b']['']['']['c']"), ("\n\n", ""), ("\"\"\n \n\n", "[''][' ']")]
        {
            assert_eq!(csv_reads(&csv, &[], text.replace('\n', end), records), "");
        }
        let text: String = format!("sep=;\n{}\nx;y\"", "1;\"2\"\n".repeat(20_000)).replace('\n', end);
        assert_eq!(refusal(&csv, text, "20003:4", "x;y").lines().count(), 20_001);
    }
    csv_reads(&csv, &[], "a\r\"b\rc\"\r\nd\n\re", "['a']['b\\rc']['d']['']['e']");
    // The quote opens in an earlier read than the one that brings the CR.
    let long: String = "x".repeat(200_000);
    csv_reads(&csv, &[], format!("a,b\n\"{long}\r\""), &format!("['a','b']['{long}\\r']"));
}

#[test]
fn csv_does_not_wait_for_what_follows_a_carriage_return() {
    let mut child = Command::new(example("csv")).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    let mut lines = BufReader::new(child.stdout.take().unwrap()).lines();
    for (piece, record) in [("sep=;\ra;b\r", r#"["a","b"]"#), ("\nc\r", r#"["c"]"#)] {
        child.stdin.as_ref().unwrap().write_all(piece.as_bytes()).unwrap();
        assert_eq!(lines.next().unwrap().unwrap(), record);
    }
    assert!(child.wait().unwrap().success());
    assert!(lines.next().is_none());
}
