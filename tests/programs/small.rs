//! The `sexpr`, `calc` and `json` programs.

use std::path::PathBuf;

use crate::common::{Run, corpus, example, nest, run};

fn printed(program: &PathBuf, text: &str) -> String {
    let result: Run = run(program, &["-e", text], b"");
    assert_eq!(result.code, Some(0), "{result:?}");
    result.stdout.trim_end().to_string()
}

fn refused(program: &PathBuf, input: &[u8]) -> String {
    let result: Run = run(program, &[], input);
    assert_eq!((result.code, result.stdout.as_str()), (Some(1), ""), "{result:?}");
    result.stderr
}

#[test]
fn sexpr_reads_text_standard_input_and_files() {
    let sexpr: PathBuf = example("sexpr");
    assert_eq!(printed(&sexpr, "(CAR (LIST 0 1))"), "(#CAR, (#LIST, 0, 1, NIL), NIL)");
    assert_eq!(run(&sexpr, &[], b"\xEF\xBB\xBF(a)\r\n").stdout, "(#a, NIL)\n");
    let file: PathBuf = PathBuf::from(env!("CARGO_TARGET_TMPDIR")).join("list.sexpr");
    std::fs::write(&file, "(1st 2)\n").unwrap();
    assert_eq!(run(&sexpr, &[file.to_str().unwrap()], b"").stdout, "(#1st, 2, NIL)\n");
    let missing: Run = run(&sexpr, &["no such file"], b"");
    assert!(missing.code == Some(1) && missing.stderr.contains("cannot open no such file"), "{missing:?}");
    assert!(refused(&sexpr, b"(a\n b ?)").ends_with("2 |  b ?)\n  |    ^\n"));
}

#[test]
fn calc_evaluates_and_explains() {
    let calc: PathBuf = example("calc");
    assert_eq!(printed(&calc, " 1 - 2 - 3 * -(4 + 6) / 5 % 4\n"), "1");
    assert!(refused(&calc, b"1 + 2 / (3 - 3)").contains("division by zero"));
    assert!(refused(&calc, b"9223372036854775807 + 1").contains("does not fit"));
    assert!(refused(&calc, b"99999999999999999999").contains("too large"));
    assert!(refused(&calc, "(".repeat(100_000).as_bytes()).contains("nested more than"));
}

#[test]
fn json_decodes_escapes_and_prints_compactly() {
    let json: PathBuf = example("json");
    assert_eq!(
        printed(&json, r#" { "a" : [ 1.5e3 , "\ud83d\ude00\u00e9\/\n\u0001", null ] } "#),
        r#"{"a":[1.5e3,"😀é/\n\u0001",null]}"#
    );
    assert!(refused(&json, br#""\ud83d\u0041""#).contains("half of a surrogate pair"));
    assert!(refused(&json, b"[1,]").contains("expected a value, found ']'"));
    assert!(refused(&json, b"[\"\xFF\"]").contains("0xFF"));
    assert!(refused(&json, "[{\"\":".repeat(50_000).as_bytes()).contains("nested more than"));
    let deep: String = nest("[", "", "]", 4999);
    assert_eq!(run(&json, &[], deep.as_bytes()).stdout.trim_end(), deep);
}

#[test]
#[ignore = "needs PEG_CORPORA"]
fn json_passes_the_public_suite() {
    let json: PathBuf = example("json");
    let mut counts: [usize; 2] = [0; 2];
    for file in corpus("json-suite") {
        let expected: u8 = match &file.file_name().unwrap().as_encoded_bytes()[..2] {
            b"y_" => 0,
            b"n_" => 1,
            _ => continue,
        };
        assert_eq!(run(&json, &[file.to_str().unwrap()], b"").code, Some(expected.into()), "{}", file.display());
        counts[usize::from(expected)] += 1;
    }
    assert_eq!(counts, [95, 188]);
}

#[test]
#[ignore = "needs PEG_CORPORA"]
fn json_round_trips_real_files() {
    let json: PathBuf = example("json");
    let files: Vec<PathBuf> =
        corpus("json-bench").into_iter().filter(|file| file.extension().is_some_and(|end| end == "json")).collect();
    assert_eq!(files.len(), 3);
    for file in files {
        let compact: String = run(&json, &[file.to_str().unwrap()], b"").stdout;
        let read = |bytes: &[u8]| serde_json::from_slice::<serde_json::Value>(bytes).unwrap();
        assert!(read(compact.as_bytes()) == read(&std::fs::read(&file).unwrap()), "{}", file.display());
        assert!(run(&json, &[], compact.as_bytes()).stdout == compact, "{}", file.display());
    }
}
