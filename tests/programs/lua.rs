//! The Lua example.

#[path = "../../examples/lua/check.rs"]
mod check;
#[path = "../../examples/lua/literal.rs"]
mod literal;
#[path = "../../examples/lua/print.rs"]
mod print;
#[path = "../../examples/lua/read.rs"]
mod read;
#[path = "../../examples/lua/syntax.rs"]
mod syntax;
#[path = "../../examples/lua/tree.rs"]
mod tree;

use std::fs;
use std::path::{Path, PathBuf};

use crate::common::{self, nest};
use fastrand::Rng;
use peg_core::{Error, ErrorKind, Parser};

/// The statements of `source`, on one line.
fn shown(source: impl AsRef<[u8]>) -> String {
    let text: String = print::program(&read::read(source.as_ref()).unwrap());
    let lines: Vec<&str> = text[..text.len() - 1].lines().skip(1).map(str::trim_start).collect();
    lines.join(" ")
}

fn errors(source: impl AsRef<[u8]>) -> Vec<Error> {
    read::read(source.as_ref()).err().unwrap_or_default()
}

fn assert_expressions(cases: &[(&str, &str)]) {
    for (source, tree) in cases {
        assert_eq!(shown(format!("return {source}")), format!("(return {tree})"), "{source}");
    }
}

#[test]
fn operators_bind_as_the_manual_says() {
    assert_expressions(&[
        (
            "a or b and c < d | e ~ f & g << h .. i + j * -k ^ l",
            "(or a (and b (< c (| d (~ e (& f (<< g (.. h (+ i (* j (- (^ k l))))))))))))",
        ),
        ("a - b - c // d % e / f", "(- (- a b) (/ (% (// c d) e) f))"),
        ("a * b + c >> d ~= e", "(~= (>> (+ (* a b) c) d) e)"),
        ("a .. b .. c", "(.. a (.. b c))"),
        ("a ^ -b ^ c * d", "(* (^ a (- (^ b c))) d)"),
        ("not #a == ~b", "(== (not (# a)) (~ b))"),
        ("a<=b>=c>d", "(> (>= (<= a b) c) d)"),
        ("(a + b) * nota", "(* (paren (+ a b)) nota)"),
        (
            "a.b[c]:d 'e' {f, g = nil; [true] = ...,}",
            r#"(call (method (index (field a b) c) d "e") (table f (named g nil) (keyed true ...)))"#,
        ),
        ("a[[b]], a[ [[b]] ], {a == b}", r#"(call a "b") (index a "b") (table (== a b))"#),
    ]);
}

#[test]
fn literals_have_their_values() {
    assert_expressions(&[
        ("3, 007, 0xfF, 0xe+1", "3 7 255 (+ 14 1)"),
        ("9223372036854775808, 0x1ffffffffffffffff", "9.223372036854776e18 -1"),
        ("3., .5, 5e-1, 1E+2, 1e999", "3.0 0.5 0.5 100.0 inf"),
        ("0x.8, 0xA.p1, 0X1P-2, 0x1p-1074, 0x0p99999999999", "0.5 20.0 0.25 5e-324 0.0"),
        ("0x1.00000000000008, 0x1.000000000000080000001", "1.0 1.0000000000000002"),
        (r#"'\a\b\f\n\r\t\v\\\"\''"#, r#""\x07\x08\x0c\n\r\t\x0b\\\"\'""#),
        (r"'\65\0\2555\xfF'", r#""A\x00\xff5\xff""#),
        (r"'\u{41}\u{e9}\u{D800}\u{007FFFFFFF}'", r#""A\xc3\xa9\xed\xa0\x80\xfd\xbf\xbf\xbf\xbf\xbf""#),
        ("'a\\z \n\t b\\\r\nc\\\n\rd'", r#""ab\nc\nd""#),
        ("[==[\r\na]]\r]=]\\n]==]", r#""a]]\n]=]\\n""#),
        ("--[=[ ]] ]=] 1 --[ short\r, 2 --[==x", "1 2"),
    ]);
}

#[test]
fn every_statement_has_its_node() {
    for (source, tree) in [
        ("a, b.c, (d)[1] = 1, 2; f()", "(assign (a (field b c) (index (paren d) 1)) (1 2)) (call f)"),
        ("local a <const>, b = 1 local c", "(local (a <const> b) (1)) (local (c) ())"),
        ("function a.b:c(d, ...) end", "(define-method (a b) c (function (d ...) (do)))"),
        ("local function f() return; end", "(define-local f (function () (do (return))))"),
        ("if a then elseif b then f() else end", "(if a (then) b (then (call f)) (else))"),
        ("while a do break end repeat until b", "(while a (do (break))) (repeat (do) b)"),
        ("for i = 1, 2, 3 do end for k, v in t do end", "(for i 1 2 3 (do)) (for-in (k v) (t) (do))"),
        ("f() ::top:: do goto top end", "(call f) (label top) (do (goto top))"),
        ("\u{FEFF}#!/usr/bin/lua\nending = 1", "(assign (ending) (1))"),
        ("", ""),
    ] {
        assert_eq!(shown(source), tree);
    }
    assert_eq!(shown(b"f'\xE9' -- \xFF"), r#"(call f "\xe9")"#);
}

#[test]
fn each_mistake_is_found_in_its_place() {
    // The error is expected where `§` stands.
    for (marked, words) in [
        ("x = §3x", "malformed number"),
        ("x = §1..2", "malformed number"),
        ("x = §0x", "malformed number"),
        ("x = §1e+", "malformed number"),
        (r"x = '§\256'", "at most 255"),
        (r"x = '§\u{80000000}'", "at most 7FFFFFFF"),
        (r"x = '§\q'", "unknown escape"),
        (r"x = '\xF§'", "a hexadecimal digit"),
        ("x = 'a§\ny = 1", "not closed"),
        ("x = §[=[a]]", "never closed"),
        ("x = 1 --§[[a", "never closed"),
        ("x = a §...5", "a statement"),
        ("x = 1 + §* 2", "an expression"),
        ("f() §= 1", "only a variable"),
        ("(a) §= 1", "only a variable"),
        ("a, §f() = 1", "only a variable"),
        ("(a)§", "unless it is a call"),
        ("a.b§", "'='"),
        ("local §end = 1", "a name"),
        ("local x <const§>= 1", ">="),
        ("if a §b = 1 end", "expected \"then\""),
        ("iff §a then b() else c() end", "'='"),
        ("x = {\n a = 1\n §b = 2,\n c = 3\n}", "expected ',', ';' or '}'"),
        ("function f(a §b) return a end", "')'"),
        ("do do do§", "\"end\""),
        ("while a do §else f() end", "\"end\""),
        ("f() §end g()", "no block to close"),
        ("return 1 §x = 2", "the end of the block"),
        ("\n§# not the first line", "a statement"),
        ("while a do f(function() §break end) end", "outside a loop"),
        ("function f() return §... end", "outside a vararg function"),
        ("local a <§final> = 1", "not an attribute"),
        ("local a <close>, §b <close>", "second to-be-closed"),
        ("local a <const> = 1; function f() b, §a = 1 end", "constant"),
        ("local a <close>; function §a() end", "constant"),
        ("do ::a:: end goto §a", "not a label"),
        ("::a:: function f() goto §a end", "not a label"),
        ("::a:: do ::§a:: end", "already a label"),
        ("do goto §a end local x ::a:: f()", "scope of `x`"),
        ("repeat goto §a local x ::a:: until x", "scope of `x`"),
    ] {
        let source: String = marked.replace('§', "");
        let found: Vec<Error> = errors(&source);
        // A repair may lie elsewhere than the place where the parse has stopped.
        let error: Error = syntax::chunk().parse(source.as_bytes()).err().unwrap_or_else(|| found[0].clone());
        assert!(
            !found.is_empty() && Some(error.offset()) == marked.find('§') && error.to_string().contains(words),
            "{marked}: {error}, {found:?}"
        );
    }
}

#[test]
fn the_checks_allow_what_lua_does() {
    for source in [
        "goto a local x ::a:: ; ::b::",
        "do ::a:: end ::a::",
        "local x ::a:: local y goto a",
        "local a <const> = {} a.b = 1 local a a = 1",
        "local self <const> = 1 function t:m() self = 2 end",
        "for i = 1, 2 do i = ... if i then break end end",
    ] {
        assert_eq!(errors(source), [], "{source}");
    }
}

#[test]
fn one_run_reports_every_damaged_line() {
    let source: &str = "local a = = 1
        function f(x, 2)
            if x == then
                y = 3x
            elseif g(function() z = end, ]) then
                return 1 +
            end
        end
        t = { 1 2,
              b = 3 }
        for i = 1 do h(i) end
        print 'fine'
        x = @";
    let lines: Vec<usize> = errors(source).iter().map(Error::line).collect();
    assert_eq!(lines, [1, 2, 3, 4, 5, 5, 6, 9, 11, 13]);
    assert_eq!(errors("x = @1\n".repeat(500)).len(), read::MAX_ERRORS);
}

#[test]
fn long_chains_and_deep_nests_leave_the_stack_alone() {
    common::on_small_stack(|| {
        for (link, node) in [("+a", "(+"), (".a", "(field"), ("()", "(call")] {
            assert_eq!(shown(format!("x = a{}", link.repeat(100_000))).matches(node).count(), 100_000);
        }
    });
    for (open, close) in [("(", ")"), ("{", "}"), ("- ", ""), ("a..", ""), ("f(", ")"), ("function() return ", " end")]
    {
        let nested = |depth: usize| format!("x = {}", nest(open, "1", close, depth));
        assert!(shown(nested(190)).len() > 190);
        assert_eq!(errors(nested(100_000)).last().map(Error::kind), Some(ErrorKind::TooDeep), "{open}");
    }
}

#[test]
fn steps_grow_with_the_input() {
    let shapes: [fn(usize) -> String; 6] = [
        |size| nest("f(function() ", "", " end).x = 1", size),
        |size| nest("f(function() ", "", " end)", size),
        |size| nest("f(function() ", "", " end, @)", size),
        |size| "if a then x = (".repeat(size),
        |size| format!("x = {}", "{ (".repeat(size)),
        |size| "a.b(c = 1\n".repeat(size),
    ];
    for shape in shapes {
        let steps = |size: usize| syntax::chunk().count_steps(shape(size).as_bytes());
        let (small, large): (u64, u64) = (steps(50), steps(200));
        assert!(large <= small * 6, "{}: {small}, {large}", shape(2));
    }
}

#[test]
fn the_command_prints_the_tree_or_each_error() {
    let program: PathBuf = common::example("lua");
    let run = common::run(&program, &["-e", "do f() end"], b"");
    assert_eq!((run.code, run.stdout.as_str()), (Some(0), "(chunk\n  (do\n    (call f)))\n"));
    let run = common::run(&program, &[], b"x = 3x\ny = )");
    assert_eq!((run.code, run.stdout.as_str()), (Some(1), ""));
    assert!(run.stderr.contains("<stdin>:1:5") && run.stderr.contains("<stdin>:2:5"), "{}", run.stderr);
}

fn lua_files(folder: &Path) -> Vec<PathBuf> {
    let mut files: Vec<PathBuf> = Vec::new();
    for entry in fs::read_dir(folder).unwrap().map(Result::unwrap) {
        if entry.file_type().unwrap().is_dir() {
            files.extend(lua_files(&entry.path()));
        } else if entry.path().extension().is_some_and(|extension| extension == "lua") {
            files.push(entry.path().canonicalize().unwrap());
        }
    }
    files.sort();
    files.dedup();
    files
}

/// Deletes a few bytes, or inserts a token, or both.
fn damage(source: &[u8], rng: &mut Rng) -> Vec<u8> {
    const TOKENS: &str = r#"( ) { } [ ] [[ ]] [=[ -- --[[ ' " \ \z \u{ \300 . .. ... : :: ; , = == ~ < > - # 0x 1e 3 x
        end do then if else elseif until repeat function local return break goto not in <const> <close> ::x::"#;
    let tokens: Vec<&str> = TOKENS.split_whitespace().collect();
    let (token, blank): (&str, &str) = (tokens[rng.usize(..tokens.len())], if rng.bool() { " " } else { "" });
    let inserted: String = if rng.u8(..3) == 0 { String::new() } else { format!("{blank}{token}{blank}") };
    let start: usize = rng.usize(..=source.len());
    let end: usize = if inserted.is_empty() || rng.bool() { start + rng.usize(1..8) } else { start };
    [&source[..start], inserted.as_bytes(), &source[end.min(source.len())..]].concat()
}

#[test]
#[ignore = "needs PEG_LUA_SOURCES, and luac5.4 on PATH"]
fn luac_agrees_on_real_programs_and_damaged_copies() {
    let folder = std::env::var_os("PEG_LUA_SOURCES").expect("PEG_LUA_SOURCES names a folder of Lua programs");
    let sources: Vec<Vec<u8>> = lua_files(Path::new(&folder)).iter().map(|path| fs::read(path).unwrap()).collect();
    assert!(!sources.is_empty());
    let mut rng: Rng = Rng::with_seed(1);
    let damaged = sources.iter().cycle().take(3000).map(|source| damage(source, &mut rng));
    let (mut refused, mut with_one_error): (usize, usize) = (0, 0);
    for source in sources.iter().cloned().chain(damaged) {
        let (luac, ours) = (common::run(&PathBuf::from("luac5.4"), &["-p", "-"], &source), errors(&source));
        assert_eq!(
            ours.is_empty(),
            luac.code == Some(0),
            "{}\n{ours:?}\n{}",
            String::from_utf8_lossy(&source),
            luac.stderr
        );
        refused += usize::from(!ours.is_empty());
        with_one_error += usize::from(ours.len() == 1);
    }
    println!("{} programs; {refused} copies refused, {with_one_error} of them with one error", sources.len());
    assert!(refused > 0, "no damage broke a program");
}
