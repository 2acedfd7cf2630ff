//! What rust-analyzer makes of a grammar. Run it with `--ignored` where the server and Rust's source are installed.
//!
//! In each case `‸` marks the places to ask about. The cases are ASCII otherwise.

mod client;

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::{LazyLock, Mutex, MutexGuard, PoisonError};

use client::Server;
use serde_json::{Value, json};

static SERVER: LazyLock<Mutex<Server>> = LazyLock::new(|| {
    let (root, package): (&Path, PathBuf) =
        (Path::new(env!("CARGO_MANIFEST_DIR")), Path::new(env!("CARGO_TARGET_TMPDIR")).join("editor"));
    fs::create_dir_all(package.join("src")).unwrap();
    let dependency: String = format!("peg-core = {{ path = '{}' }}", root.join("peg-core").display());
    let manifest: String =
        format!("[package]\nname = 'user'\nedition = '2024'\n[dependencies]\n{dependency}\n[workspace]\n");
    fs::write(package.join("Cargo.toml"), manifest).unwrap();
    fs::copy(root.join("Cargo.lock"), package.join("Cargo.lock")).unwrap();
    fs::write(package.join("src/lib.rs"), "").unwrap();
    Mutex::new(Server::start(&package))
});

/// A file that the server has open.
struct Case {
    server: MutexGuard<'static, Server>,
    text: String,
    marks: Vec<Value>,
}

impl Case {
    fn file(marked: &str) -> Self {
        let mut marks: Vec<Value> = Vec::new();
        for (line, text) in marked.lines().enumerate() {
            let columns = text.match_indices('‸').map(|(at, _)| text[..at].replace('‸', "").len());
            marks.extend(columns.map(|character| json!({ "line": line, "character": character })));
        }
        let mut server = SERVER.lock().unwrap_or_else(PoisonError::into_inner);
        let text: String = marked.replace('‸', "");
        server.set_text(&text);
        Self { server, text, marks }
    }

    /// Some rules, and what follows their macro.
    fn new(rules: &str, rest: &str) -> Self {
        Self::file(&format!(
            "use peg_core::{{Parser, grammar}};\ngrammar! {{\n{rules}\nint -> i64 = [0-9]+ $#;\n}}\n{rest}\n"
        ))
    }

    fn ask(&mut self, question: &str, mark: usize) -> Value {
        let params: Value = json!({ "position": self.marks[mark], "newName": "renamed" });
        self.server.ask(question, params).unwrap_or_else(|error| panic!("{error} at mark {mark} of\n{}", self.text))
    }

    /// Renaming at any mark changes the words at all marks, and no others.
    #[track_caller]
    fn assert_renames(&mut self) {
        for mark in 0..self.marks.len() {
            let answer: Value = self.ask("rename", mark);
            let edits = answer["documentChanges"][0]["edits"].as_array().into_iter().flatten();
            let starts: Vec<Value> = edits.map(|edit| edit["range"]["start"].clone()).collect();
            assert_eq!(starts, self.marks, "at mark {mark} of\n{}", self.text);
        }
    }

    fn hover(&mut self, mark: usize) -> String {
        self.ask("hover", mark)["contents"]["value"].as_str().unwrap_or_default().to_string()
    }

    /// What each completion would insert.
    fn completions(&mut self) -> Vec<String> {
        let answer: Value = self.ask("completion", 0);
        let items = answer["items"].as_array().into_iter().flatten();
        items.filter_map(|item| item["textEdit"]["newText"].as_str().map(str::to_string)).collect()
    }

    fn complaints(&mut self) -> Vec<String> {
        let answer: Value = self.server.ask("diagnostic", json!({})).unwrap();
        let items = answer["items"].as_array().unwrap().iter().filter(|item| item["severity"].as_u64() < Some(3));
        items.map(|item| format!("{}: {}", item["range"]["start"], item["message"])).collect()
    }
}

#[test]
#[ignore = "needs rust-analyzer"]
fn a_rule_is_renamed_everywhere() {
    for (rules, rest) in [
        ("‸sum -> i64 = '(' ‸sum:sum ')' ‸sum? $sum / int;", "fn f() { ‸sum().matches(\"\"); }"),
        ("‸list<T>(x -> T) -> Vec<T> = x ** ',';\ns -> Vec<i64> = ‸list(int) / '!' ‸list::<i64>(int);", ""),
        ("‸atom -> i64 = int;\ne -> i64 = precedence(‸atom, a, b) { left '+' !‸atom { a + b }; };", ""),
        ("‸letter = [a-z];\n#[spaced(word = ‸letter)] { s = \"if\" <‸letter+>; t = \"do\"; }\n_ = ' '*;", ""),
        ("pub ‸one = '1';", "mod other { peg_core::grammar! { use super::‸one; two = ‸one ‸one; } }"),
        ("‸one = '1';\nunfinished = ‸one: ;\nwrong = ‸one missing;", ""),
    ] {
        Case::new(rules, rest).assert_renames();
    }
}

#[test]
#[ignore = "needs rust-analyzer"]
fn a_binding_is_renamed_everywhere() {
    for rules in [
        "s -> i64 = int:‸a ('+' int:b { ‸a + b }:‸a / '-' int:b { ‸a - b }:‸a)* &{ ‸a > 0 } $‸a;",
        "s -> i64 = '+' int:‸b { ‸b } / '-' int:b { -b };",
        "s -> String = (int:‸n / '+' int:‸n) 'x'^(‸n) { format!(\"{‸n}\") };",
        "s -> i64 = int:‸n ('(' int:n { n } ']' ~ fail(\"no\") / { ‸n });",
        "s = spanned(int):(‸v, _) $<‸v, #A>;",
        "s -> u32 = [‸c if ‸c.is_alphabetic()] { u32::from(‸c) };",
        "s -> i64 = precedence(int, a, ‸b) { left '+' { a + ‸b } / '-' { a - ‸b }; prefix '-' { -‸b }; };",
        "s(‸n: usize, x) -> () = x^(‸n) &{ ‸n > 0 } s(‸n - 1, x)?;",
        "s -> &str = int \"desc\"i?:‸order { ‸order.unwrap_or_default() };",
        "s(‸x -> u8) -> u8 = ‸x ',' ‸x;",
    ] {
        Case::new(rules, "").assert_renames();
    }
}

#[test]
#[ignore = "needs rust-analyzer"]
fn a_use_leads_to_its_definition() {
    for rules in ["s -> i64 = int:‸n ',' { ‸n + 1 };", "s -> i64 = int:‸n ',' $‸n;", "‸one = '1';\ns = '(' ‸one ')';"]
    {
        let mut case: Case = Case::new(rules, "");
        let answer: Value = case.ask("definition", 1);
        let places: Vec<&Value> = answer.as_array().unwrap().iter().map(|place| &place["range"]["start"]).collect();
        assert_eq!(places, [&case.marks[0]], "{rules}");
    }
}

#[test]
#[ignore = "needs rust-analyzer"]
fn hovering_shows_docs_and_types() {
    let rules: &str = "/// Two numbers.\ncoord -> (i64, u8) = int:x ',' [0-9] $#:y $<x, y>;\n\
        list<T>(x -> T) -> Vec<T> = x ** ',';\n\
        s -> usize = ‸coord:‸c list(<'a'>?):‸all ‸spanned(.):(‸first, ‸span) { all.len() };\n\
        d = int:‸v $v;";
    let wanted: [&[&str]; 7] = [
        &["Two numbers.", "fn coord()", "Output = (i64, u8)"],
        &["c: (i64, u8)"],
        &["all: Vec<Option<&str>>"],
        &["yields (value, Range<usize>)"],
        &["first: char"],
        &["span: Range<usize>"],
        &["v: Value"],
    ];
    let mut case: Case = Case::new(rules, "");
    for (mark, parts) in wanted.into_iter().enumerate() {
        let shown: String = case.hover(mark);
        assert!(parts.iter().all(|part| shown.contains(part)) && !shown.contains("__peg"), "{parts:?} in {shown}");
    }
}

#[test]
#[ignore = "needs rust-analyzer"]
fn names_complete() {
    for (rules, wanted) in [
        ("pub first = 'a';\npub s = '(' fi‸ ')';", "first"),
        ("int_list = int+;\npub s = int‸;", "int_list"),
        ("s = 'a' / span‸", "spanned"),
        ("s(item) = '(' it‸;", "item"),
        ("list(x) = x+;\ns = list(i‸);", "int"),
        ("pub s -> i64 = int:number ',' { nu‸ };", "number"),
        ("pub s -> i64 = int:number ',' $nu‸;", "number"),
        ("pub s -> i64 = int:n { n.‸ };", "abs()$0"),
        ("type Env = Vec<u8>;\ns -> () = 'a' { env.cle‸ };", "clear()$0"),
    ] {
        let offered: Vec<String> = Case::new(rules, "").completions();
        assert!(offered.iter().any(|text| text.replace(';', "") == wanted), "{rules} offers {offered:?}");
    }
}

#[test]
#[ignore = "needs rust-analyzer"]
fn only_real_mistakes_are_marked() {
    let complaints: Vec<String> = Case::new("s -> bool = int:n { n };", "").complaints();
    assert!(matches!(&complaints[..], [only] if only.contains("expected bool, found i64")), "{complaints:?}");
    assert_eq!(Case::new("s = \"not\"i s / \"a\"i+;", "").complaints(), [""; 0]);
    // The editor drops such literals from a macro's expansion.
    let nested: &str = "macro_rules! make { () => { grammar! { t = \"not\"i t / 'a'; u -> char = 'a'i; } } }\nmake!();";
    assert_eq!(Case::new("", nested).complaints(), [""; 0]);
    let tests: PathBuf = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests");
    let mut complaints: Vec<String> = Vec::new();
    for name in ["bindings", "bytes", "composition", "literal", "operators", "rules", "tokens", "trees", "values"] {
        let text: String = fs::read_to_string(tests.join("notation").join(name).with_extension("rs")).unwrap();
        let common: String = format!("mod common {{ {} }}", fs::read_to_string(tests.join("common/mod.rs")).unwrap());
        let text: String = format!("{text}\n{common}");
        complaints.extend(Case::file(&text).complaints().iter().map(|complaint| format!("{name}: {complaint}")));
    }
    assert!(complaints.is_empty(), "{complaints:#?}");
}
