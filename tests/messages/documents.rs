//! `Document`. The proof edits those of random grammars.

use std::panic::{AssertUnwindSafe, catch_unwind};

use fastrand::Rng;
use peg_core::{Document, ErrorKind, Parser, Syntax, grammar};

use crate::common::runs_of;
use crate::languages::{braces, environment, functions, parameters};

/// All that a tree tells.
fn told(tree: &Syntax<&str>) -> String {
    let fields = |rule: &str| match rule {
        "function" => &["name", "parameters", "body"][..],
        "sum" => &["left", "right"],
        _ => &[],
    };
    let nodes = tree
        .root()
        .descendants()
        .map(|node| (node, fields(node.rule()).iter().flat_map(|name| node.fields(name)).collect()));
    format!(
        "{tree} {:?} {:?} {:?}",
        nodes.collect::<Vec<(_, Vec<_>)>>(),
        tree.leaves().collect::<Vec<_>>(),
        tree.errors()
    )
}

/// Moves random parts of the text around, and takes most of that back.
fn assert_follows(mut document: Document, from_nothing: impl Fn(&str) -> String) {
    let (first, mut rng, mut undos) = (document.text().to_string(), Rng::with_seed(1), Vec::new());
    for _ in 0..60 {
        let (range, new) = undos.pop_if(|_| rng.u8(..3) > 0).unwrap_or_else(|| {
            let (at, from) = (rng.usize(..document.text().len() - 4), rng.usize(..first.len() - 9));
            let (range, new) = (at..at + rng.usize(..4), first[from..from + rng.usize(..9)].to_string());
            undos.push((at..at + new.len(), document.text()[range.clone()].to_string()));
            (range, new)
        });
        document.edit(range, &new);
        assert_eq!(told(&document.syntax()), from_nothing(document.text()), "{}", document.text());
    }
}

#[test]
fn after_any_edits_the_tree_is_that_of_syntax() {
    assert_follows(braces::file().document(functions(12)), |text| told(&braces::file().syntax(text)));
    let margins = "if a:\n  b(c, d)\n  if e:\n    f\n    g(h(i))\n  j\nk\n".repeat(12);
    assert_follows(parameters::file().document(&*margins), |text| told(&parameters::file().syntax(text)));
    assert_follows(environment::file().document(margins), |text| told(&environment::file().syntax(text)));
}

#[test]
fn an_edit_changes_what_has_looked_at_it_or_at_its_state() {
    grammar! {
        type Env = bool;
        lines -> () = (("on" { *env = true } / &{ *env } loud / last / word / '0') '\n')*;
        loud -> ()  = [a-z]+;
        last -> ()  = [a-z]+ &([a-z '\n']* '0');
        word -> ()  = [a-z]+;
    }
    let mut document = lines().document("no\n".to_string() + &"abcdefghijk\n".repeat(99));
    let count =
        |document: &Document, rule| document.syntax().root().children().filter(|node| node.rule() == rule).count();
    document.edit(0..2, "on");
    assert_eq!(count(&document, "loud"), 99);
    document.edit(0..2, "no");
    assert_eq!(count(&document, "word"), 100);
    let end = document.text().len();
    document.edit(end.., "0\n");
    assert_eq!((count(&document, "last"), count(&document, "word")), (100, 0));
}

#[test]
fn the_work_of_a_keystroke_does_not_grow_with_the_text() {
    let [short, long] = [50, 500].map(|count| {
        // The mistake in the first function is not searched for again.
        let mut document = braces::file().document(functions(2 * count).replacen(';', "", 1));
        let start = functions(count).len() + 11;
        let typed = "\n  let c = h(a);";
        runs_of(|| {
            for (at, key) in typed.char_indices() {
                document.edit(start + at..start + at, &key.to_string());
                assert_eq!(document.complete(start + at + 1).within().next(), Some("file"));
            }
            assert_eq!(document.syntax().errors().len(), 1);
        })
    });
    assert!(long <= short + short / 10, "{short}, then {long}");
}

#[test]
fn it_owns_its_text_and_survives_a_range_that_is_refused() {
    let mut document: Document = braces::file().document("fn f() { \"é\"; }".to_string());
    #[expect(clippy::reversed_empty_ranges, reason = "that is one of the mistakes")]
    for range in [11..11, 3..99, 4..3] {
        assert!(catch_unwind(AssertUnwindSafe(|| document.edit(range, "g"))).is_err());
    }
    let moved = std::thread::spawn(move || {
        document.edit(3..4, "g");
        (document.text().to_string(), document.syntax().node_at(3).unwrap().text().to_string())
    });
    assert_eq!(moved.join().unwrap(), ("fn g() { \"é\"; }".to_string(), "g".to_string()));
}

#[test]
fn statements_that_move_to_another_depth_are_not_read_again() {
    let [short, long] = [100, 1000].map(|count| {
        let mut document =
            braces::file().document(format!("fn f() {{ while a {{{} }} }}", "\n  g(a, b);".repeat(count)));
        let end = document.text().len();
        runs_of(|| {
            document.edit(end.., " }");
            document.edit(8..8, " if b {");
            assert!(document.syntax().errors().is_empty());
        })
    });
    assert!(long <= short + short / 4, "{short}, then {long}");
}

#[test]
fn what_is_taken_over_still_counts_towards_the_limit_on_depth() {
    let text = format!("fn f() {{ while a {{{} }} }}", "\n  g(h(i(a)));".repeat(100));
    let depth = (1..20).find(|depth| braces::file().max_depth(*depth).matches(&*text)).unwrap();
    let mut document = braces::file().max_depth(depth).document(text);
    let (start, end) = (document.text().find('\n').unwrap(), document.text().len());
    document.edit(end.., " }");
    document.edit(start..start, &format!(" if b {{{}", " c;".repeat(60)));
    assert_eq!(document.syntax().errors().last().unwrap().kind(), ErrorKind::TooDeep);
}
