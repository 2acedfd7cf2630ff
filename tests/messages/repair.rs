//! `repair`.

use std::cell::Cell;
use std::collections::HashSet;

use crate::common::{assert_linear, nest, ran};
use fastrand::Rng;
use peg_core::combinator::{character, repeat};
use peg_core::{Error, ErrorKind, Parser, Repair, grammar};

/// Blanks under a name of their own, after each token.
mod json {
    use super::ran;

    peg_core::grammar! {
        pub document -> () = ws value;
        #[expected("a value")]
        value -> () = ('{' ws (string ws ':' ws value) ** (',' ws) '}' / '[' ws value ** (',' ws) ']' / string / number / "null") ws;
        string -> () = '"' [^ '"' '\n']* '"';
        number -> () = '-'? [0-9]+;
        #[blank]
        ws -> ()     = &{ ran(true) } ([' ' '\n'] / "//" [^ '\n']*)*;
    }
}

/// Spaced, with cuts.
mod blocks {
    peg_core::grammar! {
        #[spaced(word = [a-z])] {
            pub block -> () = (!("end" / eof) ~ statement)*;
            pub file -> ()  = block eof;
            statement -> () = "if" ~ sum "then" block "end" / name ~ '=' sum ';';
            sum -> ()       = (name / number / string / '(' ~ sum ')') ++ '+';
        }
        #[expected("a name")]
        name -> ()   = !(("if" / "then" / "end") ![a-z]) [a-z]+;
        number -> u8 = [0-9]+ ~ $#;
        string -> () = '\'' [^ '\'']* '\'';
        _            = ([' ' '\n'] / "/*" (!"*/" .)* "*/")*;
    }
}

/// The mended text, and each error's offset and message.
fn mended(parser: &impl for<'a> Parser<&'a str>, input: &str) -> (String, String) {
    let repair: Repair<&str> = parser.repair(input);
    let text: &str = repair.text().unwrap_or_else(|| panic!("{input}: {repair:?}"));
    assert!(parser.matches(text), "{text}");
    let errors = repair.errors().iter().map(|error| format!("{} {}", error.offset(), error.message().unwrap()));
    (text.to_string(), errors.collect::<Vec<String>>().join(", "))
}

#[track_caller]
fn assert_mends(parser: &impl for<'a> Parser<&'a str>, cases: &[(&str, &str, &str)]) {
    let got: Vec<(String, String)> = cases.iter().map(|(input, ..)| mended(parser, input)).collect();
    let wanted: Vec<(String, String)> =
        cases.iter().map(|(_, text, errors)| (text.to_string(), errors.to_string())).collect();
    assert_eq!(got, wanted);
}

#[test]
fn valid_input_is_left_alone() {
    let input: &str = "[1, {\"a\": null}] // done";
    let repair: Repair<&str> = json::document().repair(input);
    assert!(std::ptr::eq(repair.text().unwrap(), input) && repair.errors().is_empty());
    assert_eq!(repair.original(3..7), 3..7);
}

#[test]
fn one_token_is_inserted_deleted_or_replaced() {
    assert_mends(
        &json::document(),
        &[
            ("[1 2]", "[1, 2]", "2 insert `,`"),
            ("[1,, 2]", "[1, 2]", "3 delete `,`"),
            ("[1, 2,]", "[1, 2]", "5 delete `,`"),
            ("[1; 2]", "[1, 2]", "2 replace `;` with `,`"),
            ("[nul]", "[null]", "1 replace `nul` with `null`"),
            ("{\"a\": }", "{\"a\": 0}", "6 insert a value, such as `0`"),
            ("{: 1}", "{\"\": 1}", "1 insert `\"\"`"),
            ("{\"a\": 1 \"é b\"}", "{\"a\": 1 }", "8 delete `\"é b\"`"),
            ("[1 // one\n 2]", "[1, // one\n 2]", "2 insert `,`"),
            ("", "0", "0 insert a value, such as `0`"),
        ],
    );
}

#[test]
fn the_cause_may_lie_before_the_failure() {
    assert_mends(
        &json::document(),
        &[
            ("{\"a\": 1, 2, 3, 4]}", "{\"a\": [1, 2, 3, 4]}", "6 insert `[`"),
            ("[\"a, 2]", "[\"a, 2\"]", "6 insert `\"`"),
        ],
    );
    assert_mends(
        &blocks::file(),
        &[
            ("a = 1;\niff a then b = 2; end", "a = 1;\nif a then b = 2; end", "7 replace `iff` with `if`"),
            ("a = 'b;\nc = 1;\n", "a = 'b';\nc = 1;\n", "6 insert `'`"),
            (
                "if a then\n  if b then\n    c = 1;\n  d = 2;\nend\n",
                "if a then\n  if b then\n    c = 1;\n  end\n  d = 2;\nend\n",
                "33 insert `end`",
            ),
        ],
    );
}

#[test]
fn what_is_open_is_closed_and_rubbish_is_one_error() {
    assert_mends(
        &blocks::file(),
        &[
            ("if a then b = ((1\n", "if a then b = ((1));end\n", "17 insert `));end`"),
            ("if a then b = 1; ) c = 2;", "if a then b = 1; end c = 2;", "17 replace `)` with `end`"),
            ("a = 1; @ # $ % ^ & b = 2;", "a = 1;  b = 2;", "7 delete `@ # $ % ^ &`"),
        ],
    );
    let (text, errors): (String, String) = mended(&json::document(), &"[{\"a\":".repeat(1000));
    assert_eq!((text, errors.matches("insert").count()), (nest("[{\"a\":", "0", "}]", 1000), 1));
}

#[test]
fn each_mistake_has_its_error_and_its_place() {
    let input: &str = "a = 1\nb = = 2;\nif a b = 300; end";
    let repair: Repair<&str> = blocks::file().repair(input);
    assert_eq!(
        repair.errors().iter().map(Error::to_string).collect::<Vec<String>>(),
        [
            "line 1, column 6: insert `;`",
            "line 2, column 5: delete `=`",
            "line 3, column 6: insert `then`",
            "line 3, column 10: cannot read `300` as u8: number too large to fit in target type; replace `300` with `0`",
        ]
    );
    let first: &Error = &repair.errors()[0];
    assert_eq!((first.expected().collect::<Vec<&str>>(), first.found()), (vec!["'+'", "';'"], Some("'b'")));
    let text: &str = repair.text().unwrap();
    let original = |part: &str| &input[repair.original(text.find(part).map(|at| at..at + part.len()).unwrap())];
    assert_eq!(["2;", ";", "then", "0", "b =  2", "end"].map(original), ["2;", "", "", "300", "b = = 2", "end"]);
    assert_eq!(repair.original(0..text.len()), 0..input.len());
}

#[test]
fn blanks_may_be_absent_or_significant() {
    grammar! {
        sum -> ()   = ([0-9]+ / '(' sum ')') ++ '+';
        lines -> () = ([a-z]+ ' '* '=' ' '* [0-9]+ ' '* '\n')*;
    }
    assert_mends(&sum(), &[("1+(2+3", "1+(2+3)", "6 insert `)`"), ("1(2)", "1+(2)", "1 insert `+`")]);
    assert_mends(
        &lines(),
        &[
            ("a = 1 b = 2\n", "a = 1 \nb = 2\n", "6 insert a line break"),
            ("a =\n1\n", "a =1\n", "3 delete a line break"),
        ],
    );
}

#[test]
fn bytes_need_not_be_text() {
    grammar! {
        type Input = [u8];
        frames -> () = (b'\xF0' [b'\x00'-b'\x7F']* b'\xF7')*;
    }
    assert_eq!(frames().repair(b"\xF0\x01\xF0\x02\xF7\xF0\x03\x04\xF7").errors().len(), 1);
    assert_eq!(frames().repair(b"\xF0\x01").text(), Some(b"\xF0\x01\xF7".as_slice()));
}

#[test]
fn tests_and_an_environment_that_borrows_are_obeyed() {
    #[derive(Clone, Default)]
    struct Types<'a>(HashSet<&'a str>, Cell<&'a str>);
    mod own {
        peg_core::grammar! {
            type Env = std::collections::HashSet<&'input str>;
            pub uses -> () = (<[a-z]+>:name &{ env.contains(name) } ';')*;
        }
    }
    grammar! {
        type Env = Types<'input>;
        #[spaced(word = [a-z])] {
            file -> () = ("type" name:new ';' { env.0.insert(new); env.1.set(new) } / name:used &{ env.0.contains(used) } name ';' {})*;
        }
        name -> &'input str = <[a-z]+>;
        _ = [' ' '\n']*;
    }
    let input: String = format!("type t;\n{}t a\nt b;\n{0}u c;\nt d;", "t x;\n".repeat(300));
    let repair: Repair<&str> = file().repair(&input);
    assert_eq!(repair.errors().iter().map(Error::line).collect::<Vec<usize>>(), [302, 604]);
    assert!(file().matches(repair.text().unwrap()));
    // Without the first line, what follows each mistake would look like another.
    let input: String = format!("type t;\n{}t a t b; t c; t d; t t;; t e;", "t x;\n".repeat(300));
    assert_eq!(file().repair(&input).text(), Some(input.replace("a t", "a; t").replace(";;", ";").as_str()));
    let input: String = format!("type t;\n{}t a t b; t c; t d; t t;; t e;", "type u;\n".repeat(1000));
    assert_eq!(file().repair(&input).errors().len(), 2);
    assert_eq!(own::uses().with_env(["a"].into()).repair("a;a;a").text(), Some("a;a;a;"));
    let given = file().with_env(Types::default());
    assert_eq!(given.repair("type").errors().last().map(Error::kind), Some(ErrorKind::Unsupported));
    assert_eq!(given.repair("type t;").text(), Some("type t;"));
}

#[test]
fn an_environment_may_have_a_default_for_static_text_alone() {
    #[derive(Clone)]
    struct Last<'a>(Cell<&'a str>);
    impl Default for Last<'static> {
        fn default() -> Self {
            Self(Cell::new(""))
        }
    }
    grammar! {
        type Env = Last<'input>;
        name -> () = <[a-z]+>:name ';' { env.0.set(name) };
    }
    assert!(name().with_env(Last(Cell::new(""))).matches(String::from("a;").as_str()));
    assert_eq!(name().repair("a").errors().last().map(Error::kind), Some(ErrorKind::Unsupported));
}

#[test]
fn a_test_of_a_whole_list_sees_all_of_it() {
    grammar! {
        #[spaced] rows -> () = ('[' [0-9] ** ',':row ']' &{ row.len() % 100 == 0 })*;
        _ = ' '*;
    }
    let row: String = format!("[{}]", ["1"; 500].join(", "));
    let input: String = format!("{row}{}{row}", row.replacen(',', "", 1).replacen("1]", "1, ]", 1));
    assert_eq!(mended(&rows(), &input).1.matches(['d', 'i']).count(), 2);
}

#[test]
fn what_recover_would_log_is_mended() {
    grammar! {
        list -> ()  = '[' recover([0-9]+ {}, [^ ',' ']']+ {}) ** ',' ']';
        maybe -> () = list '!' / '[' [a-z] ']';
    }
    assert_eq!(mended(&list(), "[1,a,3,4,5]").0, "[1,0,3,4,5]");
    assert_eq!(mended(&maybe(), "[a]"), ("[a]".to_string(), String::new()));
}

#[test]
fn a_limit_leaves_no_text() {
    let kind = |repair: Repair<&str>| (repair.text().is_some(), repair.errors().last().map(Error::kind));
    assert_eq!(
        kind(json::document().max_steps(100).repair("[1 2 3 4 5 6 7 8]")),
        (false, Some(ErrorKind::TooManySteps))
    );
    assert_eq!(kind(json::document().repair(&"[".repeat(100_000))), (false, Some(ErrorKind::TooDeep)));
    assert_eq!(
        kind(repeat(character('a'), ..).map(drop).with_env(()).repair("ab")),
        (false, Some(ErrorKind::Unsupported))
    );
}

#[test]
fn work_grows_with_the_input_and_its_errors() {
    let mend = |input: String, errors: usize| assert_eq!(json::document().repair(&input).errors().len(), errors);
    let item = |index: usize| if index % 25 == 7 { "{\"a\" [1, 2]}" } else { "{\"a\": [1, 2]}" };
    assert_linear(250, |size| mend(format!("[{}]", (0..size).map(item).collect::<Vec<&str>>().join(", ")), size / 25));
    assert_linear(200, |size| mend(nest("[1, ", "1 2", "]", size), 1));
    assert_linear(2000, |size| mend(format!("[{}1 2]", "1, ".repeat(size)), 1));
}

#[test]
fn garbage_is_mended_in_linear_time_and_always_alike() {
    let garbage = |size: usize| -> String {
        let mut random: Rng = Rng::with_seed(1);
        (0..size)
            .map(|_| ["[", "]", "{", "}", ",", ":", "1", "\"", "\"a\"", " ", "\n", "é", "@"][random.usize(..13)])
            .collect()
    };
    assert_linear(2000, |size| drop(mended(&json::document(), &garbage(size))));
    for input in (1..60).map(|size| garbage(10 * size).chars().skip(9 * size).collect::<String>()) {
        assert_eq!(blocks::file().syntax(&input).leaves().collect::<String>(), input);
    }
    assert_eq!(mended(&json::document(), &garbage(60)), mended(&json::document().always_memoise(), &garbage(60)));
}

#[test]
fn a_recovery_that_uses_up_a_binding_is_repaired() {
    struct Name(String);
    impl Name {
        fn checked(self) -> Result<String, &'static str> {
            if self.0.len() < 9 { Ok(self.0) } else { Err("the name is too long") }
        }
    }
    grammar! {
        settings -> Vec<String> = (name:name recover('=' [0-9]+ ';' {? name.checked() }, [^ ';']* ';' { String::new() }))*;
        name -> Name = <[a-z]+>:name { Name(name.to_string()) };
    }
    assert_eq!(settings().repair("first=1;second2;third=3;").text(), Some("first=1;second=2;third=3;"));
    assert_eq!(settings().syntax("first=1;second=;").errors().len(), 1);
}

#[test]
fn a_text_is_found_where_the_first_way_to_close_leads_nowhere() {
    grammar! {
        pair -> () = '<' ['!' '#' '?']:mark '.' &{ mark == '?' } '>';
    }
    assert_eq!(pair().repair("").text(), Some("<?.>"));
    assert_eq!(pair().repair("abc def").text(), Some("<?.>"));
}
