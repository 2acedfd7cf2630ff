//! The `python` program.

use std::path::PathBuf;

use crate::common::{Run, example, nest, run};

fn printed(arguments: &[&str], source: &str) -> String {
    let result: Run = run(&example("python"), arguments, source.as_bytes());
    assert_eq!(result.code, Some(0), "{}", result.stderr);
    result.stdout.trim_end().to_string()
}

fn tree(source: &str) -> String {
    printed(&[], source)
}

fn refused(source: &str) -> String {
    let result: Run = run(&example("python"), &[], source.as_bytes());
    assert_eq!((result.code, result.stdout.as_str()), (Some(1), ""), "{source:?}");
    result.stderr
}

#[test]
fn operators_group_as_in_python() {
    assert_eq!(
        tree("a - b - -c ** d"),
        "(Expr (BinOp (BinOp (Name a) Sub (Name b)) Sub (UnaryOp Minus (BinOp (Name c) Pow (Name d)))))"
    );
    assert_eq!(
        tree("x.y, *z = f(k=1)"),
        "(Assign (Tuple (Attribute (Name x) y) (Starred (Name z))) (Call (Name f) (keyword k (Constant 1))))"
    );
}

#[test]
fn a_clause_joins_the_statement_at_its_margin() {
    assert_eq!(
        tree("if a:\n  if b: pass\nelif c: pass\nelse:\n\tbreak"),
        "(If (Name a) (If (Name b) (Pass)) (else (If (Name c) (Pass) (else (Break)))))"
    );
}

#[test]
fn match_is_a_keyword_only_before_cases() {
    assert_eq!(tree("match (x)"), "(Expr (Call (Name match) (Name x)))");
    assert_eq!(
        tree("match (x):\n case [_, *größe]: pass"),
        "(Match (Name x) (case (MatchSequence (MatchAs _) (MatchStar größe)) (Pass)))"
    );
}

#[test]
fn spans_leave_out_comments_and_grouping() {
    let spans: String = printed(&["--spans"], "\u{feff}if é:\n  (a) + b # c\n\n");
    assert_eq!(spans, "If 0..16\nName 3..5\nExpr 9..16\nBinOp 9..16\nName 10..11\nName 15..16");
    assert_eq!(printed(&["--spans"], "if a:\n  b # c"), "If 0..9\nName 3..4\nExpr 8..9\nName 8..9");
}

#[test]
fn every_line_ending_gives_the_same_tree() {
    let source: &str = "# a\n\nwhile [a, # b\n  b]:\n\n \x0c  c \\\n= 1\n # d\n  e\n";
    for ending in ["\n", "\r\n", "\r"] {
        for text in [source, source.trim_end()] {
            assert_eq!(
                tree(&text.replace('\n', ending)),
                "(While (List (Name a) (Name b)) (Assign (Name c) (Constant 1)) (Expr (Name e)))"
            );
        }
    }
}

#[test]
fn a_wrong_margin_is_named() {
    for (source, message, place) in [
        (" a", "unexpected indent", ":1:2"),
        ("if a:\n  b\n    c\n", "unexpected indent", ":3:5"),
        ("if a:\n    b\n  c\n", "this dedent matches no outer level", ":3:3"),
        ("if a:\nb\n", "expected an indented block", ":2:1"),
        ("if a:", "expected an indented block", ":1:6"),
        ("if a:\n\tb\n        c\n", "mixes tabs and spaces", ":3:9"),
    ] {
        let report: String = refused(source);
        assert!(report.contains(message) && report.contains(place), "{source:?}\n{report}");
    }
}

#[test]
fn what_python_refuses_is_refused() {
    for source in ["f() = 1", "a + b += 1", "f(a=1, b)", "def f(a=1, b): pass", "'a' b'b'", "012", "a = \n1", "a \\\n"]
    {
        refused(source);
    }
}

#[test]
fn long_and_deep_input_does_not_overflow_the_stack() {
    for source in [nest("", "a", "+a", 100_000), nest("", "a", ".b", 100_000), nest("", "if a:b", "\nelif a:b", 20_000)]
    {
        tree(&source);
    }
    tree(&nest("[a or b and c < d | e ^ f & g << h + i * ", "a", ".b() if j else k]", 990));
    assert!(refused(&nest("-", "a", "", 100_000)).contains("nested more than"));
}

#[test]
#[ignore = "needs PEG_PYTHON, which is CPython 3.11, and PEG_PYTHON_SOURCES"]
fn cpython_finds_the_same_kinds_and_spans() {
    let python = PathBuf::from(std::env::var_os("PEG_PYTHON").expect("PEG_PYTHON names CPython 3.11"));
    let folder = std::env::var("PEG_PYTHON_SOURCES").expect("PEG_PYTHON_SOURCES names a folder of Python programs");
    let listing: Run = run(&python, &["-X", "utf8", "-", &folder], include_bytes!("python_spans.py"));
    assert_eq!(listing.code, Some(0), "{}", listing.stderr);
    let (mut files, mut nodes) = (0, 0);
    for file in listing.stdout.split_terminator("\n\n") {
        let mut theirs: Vec<&str> = file.lines().collect();
        let path: &str = theirs.remove(0);
        let spans: String = printed(&["--spans", path], "");
        let mut ours: Vec<&str> = spans.lines().collect();
        // The fields of `ast` are not in the order of the source.
        ours.sort_unstable();
        theirs.sort_unstable();
        assert!(ours == theirs, "{path}: {:?}", ours.iter().zip(&theirs).find(|(a, b)| a != b));
        files += 1;
        nodes += ours.len();
    }
    println!("{files} files, {nodes} nodes");
    assert!(files > 0, "there is no Python program in {folder}");
}
