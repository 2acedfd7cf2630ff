//! What a failed parse says, and recovery.

use peg_core::{Error, ErrorKind, Parser, grammar};

fn failure<'a>(parser: impl Parser<&'a str> + Copy, input: &'a str) -> Error {
    let error: Error = parser.parse(input).err().unwrap();
    assert_eq!(parser.always_memoise().parse(input).err().as_ref(), Some(&error));
    assert!(!parser.matches(input));
    error
}

fn check<'a>(parser: impl Parser<&'a str> + Copy, input: &'a str, offset: usize, expected: &[&str]) {
    let error: Error = failure(parser, input);
    assert_eq!((error.offset(), error.expected().collect::<Vec<&str>>()), (offset, expected.to_vec()), "{input}");
}

#[test]
fn the_error_is_the_farthest_failure_in_the_grammars_words() {
    grammar! {
        l = "let " [a-z] '=' [0-9];
        #[allow(unreachable_alternative)]
        dispatched = 'b' / "aa"i / [x-z] / 'b' 'c' ~ / ('c' / 'd')+ / .:c &{ false } $c;
        peeking = &[0-9] [0-9a-z]+;
        finished = 'a' !.;
        leftover = 'a'+;
        s = !tag 'x' / tag;
        tag = '@' "id";
    }
    check(l(), "let a:1", 5, &["'='"]);
    assert_eq!(failure(l(), "let a:1").to_string(), "line 1, column 6: expected '=', found ':'");
    check(dispatched(), "", 0, &["\"aa\"i", "'b'", "'c'", "'d'", "[x-z]", "any character"]);
    check(peeking(), "k", 0, &["[0-9]"]);
    check(finished(), "ab", 1, &["end of input"]);
    check(leftover(), "ab", 1, &["'a'", "end of input"]);
    check(s(), "@z", 1, &["\"id\""]);
}

#[test]
fn the_expected_set_is_never_empty() {
    grammar! {
        excluded = !"if" [a-z]+;
        tested = &{ false } 'a';
        spaced = "let" __ 'x';
        __ = ' '+;
    }
    check(excluded(), "if", 0, &["anything but \"if\""]);
    check(tested(), "a", 0, &["input that passes a test"]);
    check(spaced(), "letx", 3, &["blank space"]);
}

#[test]
fn rules_are_named_or_left_out() {
    grammar! {
        sum = number (comment? _ '+' number)*;
        #[expected("a number")]
        number = _ [0-9]+ ('.' [0-9]+)?;
        #[quiet]
        comment = '#' [a-z]*;
        _ = ' '*;
    }
    check(sum(), "1+  x", 4, &["a number"]);
    check(sum(), "1x", 1, &["'+'", "end of input"]);
    check(sum(), "1.x", 2, &["[0-9]"]);
}

#[test]
fn messages_have_their_spans() {
    grammar! {
        byte -> u8 = [0-9]+ $#;
        ordered -> () = '(' (byte:a '-' byte:b {? if a <= b { Ok(()) } else { Err(format!("{a} is above {b}")) } }) ')';
        refused = 'a' / fail("no luck");
        lone = 'a' {? Err("dynamic") } / 'b' {? Err("unread") } 'c';
        yielding = [0-9]+ $#:n { n } / [0-9]+ 'x';
        r#final = [0-9]+ ~ $# / [0-9]+ 'x';
    }
    let overflow: Error = failure(byte(), "256");
    assert_eq!((overflow.span(), overflow.kind()), (0..3, ErrorKind::Invalid));
    assert_eq!(overflow.message(), Some("cannot read `256` as u8: number too large to fit in target type"));
    let reversed: Error = failure(ordered(), "(20-3)");
    assert_eq!((reversed.span(), reversed.message()), (1..5, Some("20 is above 3")));
    check(refused(), "b", 0, &["'a'", "no luck"]);
    assert_eq!(
        ["a", "bc"].map(|input| failure(lone(), input).message().map(str::to_string)),
        ["dynamic", "unread"].map(|text| Some(text.to_string()))
    );
    let large: &str = "99999999999999999999x";
    assert!(yielding().matches(large));
    assert_eq!(failure(r#final(), large).span(), 0..20);
}

#[test]
fn lines_and_columns_count_characters() {
    grammar! {
        lines = ('k' "\r\n")*;
        astral = ['\u{1D400}'-'\u{1D419}'] 'x';
        word = [a-z]+;
    }
    let place = |error: Error| (error.offset(), error.line(), error.column());
    assert_eq!(place(failure(lines(), "k\r\nk\r\n?")), (6, 3, 1));
    assert_eq!(place(failure(astral(), "\u{1D401}y")), (4, 1, 2));
    let marked: Error = failure(word(), "\u{FEFF}ok");
    assert!(marked.offset() == 0 && marked.to_string().contains("byte order mark"), "{marked}");
}

grammar! {
    statements -> Vec<Option<char>> = recover(statement:s { Some(s) }, [^ ';']* ';' { None })*;
    statement -> char = '\n'? [a-z]:name ~ '=' [0-9] ';' $name;
}

#[test]
fn recovery_gives_many_errors_from_one_run() {
    let input: &str = "a=1;\nb:2;\nc=3;\nd=;";
    let (value, errors): (_, Vec<Error>) = statements().parse_recovering(input);
    assert_eq!(value, Some(vec![Some('a'), None, Some('c'), None]));
    let shown: Vec<String> = errors.iter().map(Error::to_string).collect();
    assert_eq!(shown, ["line 2, column 2: expected '=', found ':'", "line 4, column 3: expected [0-9], found ';'"]);
    assert_eq!(failure(statements(), input), errors[0]);

    let (value, errors): (_, Vec<Error>) = statements().parse_recovering("b:2;c=");
    assert_eq!((value, errors.iter().map(Error::offset).collect::<Vec<usize>>()), (None, vec![1, 6]));
}

#[test]
fn backtracking_forgets_logged_errors() {
    grammar! { s = "go" recover(';', .) '!' / "goal"; }
    assert!(s().matches("goal"));
    assert_eq!(s().parse_recovering("goal"), (Some("goal".into()), vec![]));
    assert_eq!(s().parse_recovering("goa!").1.len(), 1);
}

#[test]
fn many_errors_all_get_their_lines() {
    let (_, errors): (_, Vec<Error>) = statements().parse_recovering(&"\nb:2;".repeat(50_000));
    assert!(
        errors.len() == 50_000
            && errors.iter().zip(2..).all(|(error, line)| (error.line(), error.column()) == (line, 2))
    );
}

#[test]
fn the_end_has_its_name_over_tokens_too() {
    grammar! {
        type Input = [i32];
        alone -> () = [1] !.;
    }
    assert_eq!(alone().parse_prefix(&[1, 2]).unwrap_err().expected().collect::<Vec<&str>>(), ["end of input"]);
}
