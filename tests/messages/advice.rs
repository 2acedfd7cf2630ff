//! What an error says besides what was expected. tests/typos has whole reports.

use std::error::Error as _;
use std::fmt::{self, Display};
use std::num::ParseIntError;

use crate::common::Pieces;
use peg_core::{Error, ErrorKind, Parser, grammar};

/// The reason, which has to be the same with the memo table, and far into the input.
#[track_caller]
fn reason<P: for<'i> Parser<&'i str>>(parser: P, input: &str) -> String {
    let Err(error) = parser.parse(input) else { panic!("{input:?} parses") };
    assert_eq!(parser.always_memoise().parse(input).err().map(|error| error.to_string()), Some(error.to_string()));
    error.reason().to_string()
}

#[test]
fn a_word_is_found_whole_where_a_word_matters() {
    grammar! {
        #[spaced(word = [a-z '-'])]
        declared -> () = '(' [0-9] ')';
        keyword -> ()  = "let" / '(';
        neither -> ()  = '(';
        late(text: &str) -> () = literal(text);
        _ = ' '*;
    }
    assert_eq!(reason(declared(), "(1 left-over)"), "expected ')', found \"left-over\"");
    assert_eq!(reason(keyword(), "größe"), "expected \"let\" or '(', found \"größe\"");
    assert_eq!(keyword().parse("größe x").unwrap_err().span(), 0..7);
    assert_eq!(reason(late("order by"), "ordr by"), "expected \"order by\", found \"ordr\"; did you mean \"order\"?");
    assert_eq!(reason(neither(), "word"), "expected '(', found 'w'");
    assert!(keyword().parse(&"w".repeat(10_000)).unwrap_err().span().len() < 60);
}

#[test]
fn advice_is_the_same_at_any_distance_and_in_any_pieces() {
    grammar! {
        #[spaced(word = [a-z])] {
            all -> ()  = line* eof;
            line -> () = ("return" name / name '=' (name / '(' name ')' / <'"' [^ '"' '\n']* '"'>)) ';';
        }
        name -> () = !("return" ![a-z]) [a-z]+;
        _ = [' ' '\n']*;
    }
    for (typo, advice) in [
        ("retrun   x;", "in place of \"retrun\"?"),
        ("x = return;", "the reserved word \"return\""),
        ("x = \"open;\n", "the string that starts at line"),
        ("x = (y", "the '(' at line"),
    ] {
        for lines in (0..300).step_by(7) {
            let input: String = "ab = cd;\n".repeat(lines) + typo;
            assert!(reason(all(), &input).contains(advice), "{typo} after {lines} lines");
            let whole: Error = line().tokens(&input).find_map(Result::err).unwrap();
            let read = line().records(Pieces { rest: input.as_bytes(), size: 1 + lines % 5 }).find_map(Result::err);
            assert_eq!(read.unwrap().to_string(), whole.to_string());
        }
    }
}

#[test]
fn a_keyword_is_known_however_it_is_written() {
    grammar! {
        guarded -> () = ("if" / "while") ![a-z] ' ' value;
        value -> ()   = !("end" ![a-z]) [a-z]+ / [0-9];
        signed -> ()  = "--verbose" / "content-length:"i;
        short -> ()   = ("end" ![a-z] / [a-z]+) ' ' ';';
    }
    assert_eq!(reason(guarded(), "iffy x"), "unexpected \"iffy\", which only starts with \"if\"");
    assert_eq!(reason(guarded(), "whilee x"), "unexpected \"whilee\"; did you mean \"while\"?");
    assert_eq!(reason(guarded(), "if end"), "expected a name or [0-9], found the reserved word \"end\"");
    assert!(reason(signed(), "--verbos").ends_with("found \"--verbos\"; did you mean \"--verbose\"?"));
    assert!(
        reason(signed(), "Content-Lenght:").ends_with("found \"Content-Lenght\"; did you mean \"content-length\"?")
    );
    assert_eq!(["send 1", "ned 1"].map(|input| reason(short(), input).contains("did you mean")), [false, true]);
}

#[test]
fn a_bracket_is_called_open_only_if_it_is() {
    grammar! {
        list -> ()   = '[' gap ((list / [0-9] / string) gap) ** (',' gap) ']' ('!' [0-9])?;
        marked -> () = '(' [0-9] ')' [0-9];
        string -> () = '"' ('\\' . / [^ '"' '\\'])* '"';
        #[quiet]
        #[blank]
        gap -> ()    = ([' ' '\n'] / '#' [^ '\n']*)*;
    }
    for closed in ["[1 2, \"[\"]", "[1 2 # :[\n]", "[1 2 [3]]", "[1]!"] {
        assert!(!reason(list(), closed).contains("not closed"), "{closed}");
    }
    assert!(!reason(marked(), "(1)").contains("not closed"));
    for open in ["[1,\n2,\n", "[1 2 [3]", "[[1],"] {
        assert!(reason(list(), open).ends_with("the '[' at line 1, column 1 is not closed"), "{open}");
    }
    assert_eq!(reason(list(), "[\"a\\"), "the string that starts at line 1, column 2 is not closed");
    let last = list().parse("[\n1 # one\n\n# two\n").unwrap_err().annotations().last();
    assert_eq!(last, Some((3..3, "something may be missing here".to_string())));
}

#[test]
fn a_long_list_starts_with_what_is_most_often_missing() {
    grammar! {
        next -> () = "aa" / "bb" / "cc" / "dd" / "ee" / "ff" / "gg" / "hh" / "ii" / "jj" / "kk" / "ll" / "mm" / "nn" / "oo"
                   / "pp" / ';' / eof;
    }
    assert!(reason(next(), "?").starts_with("expected ';', end of input, \"aa\", "));
}

#[test]
fn a_pair_is_known_however_its_tokens_are_written() {
    grammar! {
        by_rules -> ()     = open [a-z]* close;
        open -> ()         = '(' blanks;
        close -> ()        = ')' blanks;
        blanks -> ()       = ' '*;
        by_calls -> ()     = [a-z] sign("[") [a-z]* sign("]");
        sign(text) -> ()   = text blanks;
        by_arguments -> () = between("{-", [a-z]*, "-}");
        between(first, inside, last) -> () = first inside last;
        by_classes -> ()   = ['\''] [a-z]* ['\''];
        by_binding -> ()   = ['"' '\'']:quote [a-z]* literal(quote);
        #[quiet]
        silent -> ()       = '`' [a-z]* '`';
        pair -> ()         = '"' [a-z]* '"' ':' ('"' [a-z]* '"' / [0-9]);
    }
    assert_eq!(
        reason(by_rules(), "( a"),
        "expected ')' or [a-z], found end of input; the '(' at line 1, column 1 is not closed"
    );
    assert!(reason(by_calls(), "a[b;").ends_with("the '[' at line 1, column 2 is not closed"));
    assert_eq!(reason(by_arguments(), "{-a"), "the comment that starts at line 1, column 1 is not closed");
    for said in [reason(silent(), "`a"), reason(by_classes(), "'a"), reason(by_binding(), "'a")] {
        assert_eq!(said, "the string that starts at line 1, column 1 is not closed");
    }
    assert_eq!(reason(pair(), "\"a\":"), "expected '\"' or [0-9], found end of input");
    assert_eq!(reason(by_rules(), "(a?)"), "expected ')' or [a-z], found '?'");
}

#[test]
fn a_test_that_fails_is_shown_without_its_code() {
    grammar! {
        name -> ()   = <[a-z]+>:w !{ w == "if" };
        either -> () = <[a-z]+>:w &{ w == "int" } / [a-z]+ '(';
        #[spaced] {
            small -> () = "at" sum:n &{ n < 10 } ';';
            sum -> u32  = [0-9] $#:a ('+' [0-9] $#:b { a + b }:a)* $a;
        }
        letter -> () = [c if c.is_alphabetic() || c == '_'] [c if u32::from(c) % 2 == 0] !(.:x &{ x == 'x' });
        _ = ' '*;
    }
    let error: Error = name().parse("if").unwrap_err();
    assert_eq!((error.kind(), error.offset()), (ErrorKind::Mismatch, 2));
    assert_eq!(
        error.report("f", "if").to_string(),
        "error: \"if\" is not allowed here\n --> f:1:1\n  |\n1 | if\n  | ^^"
    );
    assert_eq!(reason(either(), "f"), "expected '(' or [a-z], found end of input");
    assert_eq!(reason(small(), "at 9 + 1 ;"), "\"9 + 1\" is not allowed here");
    assert_eq!(reason(letter(), "1"), "expected a letter or '_', found '1'");
    assert_eq!(reason(letter(), "aa"), "expected a valid character, found 'a'");
    assert_eq!(reason(letter(), "abx"), "expected something else, found 'x'");
}

#[test]
fn blanks_do_not_hide_a_message() {
    grammar! {
        #[spaced]
        quotient -> u32 = precedence([0-9] $#, a, b) {
            left '/' {? a.checked_div(b).ok_or("division by zero") };
            right '^' { a.pow(b) };
        };
        _ = (' ' / "/*" (!"*/" .)* "*/")*;
    }
    for input in ["4/0", "4 / 0 ", "4 / 0 /* none */ / 2"] {
        assert_eq!(reason(quotient(), input), "division by zero");
    }
}

#[test]
fn tokens_are_named_without_bindings_and_found_as_their_text() {
    #[derive(Debug)]
    enum Token {
        Int(u8),
        Word(&'static str),
        Call { arity: u8 },
    }
    grammar! {
        type Input = [Token];
        value -> u8 = [Token::Int(n)] { *n }:n &{ n > 0 } $n
                    / [Token::Word(word) if *word == "none"] { 0 }
                    / [Token::Call { arity }] { *arity };
    }
    let error: Error = value().parse(&[Token::Word("some")]).unwrap_err();
    assert!(error.expected().eq(["\"none\"", "Token::Call { .. }", "Token::Int(_)"]), "{error}");
    assert_eq!(error.in_source(" some", std::iter::once(1..5)).found(), Some("\"some\""));
    let refused: Error = value().parse(&[Token::Int(0)]).unwrap_err().in_source("00", std::iter::once(0..2));
    assert_eq!(refused.reason().to_string(), "\"00\" is not allowed here");
    let late: Error = value().parse(&[Token::Int(1), Token::Int(2)]).unwrap_err().in_source("1\n\n2", [0..1, 3..4]);
    assert_eq!(late.annotations().last(), Some((1..1, "something may be missing here".to_string())));
    assert!(value().matches(&[Token::Call { arity: 1 }]));
}

#[derive(Debug, PartialEq)]
struct Odd<T>(T);

impl<T: Display> Display for Odd<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} is odd", self.0)
    }
}

impl<T: Display + fmt::Debug> std::error::Error for Odd<T> {}

fn even<T: AsRef<str>>(text: T) -> Result<T, Odd<T>> {
    if text.as_ref().ends_with('0') { Ok(text) } else { Err(Odd(text)) }
}

#[test]
fn the_error_value_of_an_action_is_kept_where_it_can_be() {
    grammar! {
        digits -> &str  = <[0-9]+>;
        owned -> String = digits:text {? even(text.to_string()) };
        tried -> u8     = digits:text {? let n: u8 = text.parse()?; even(n.to_string())?; Ok(n) };
        borrowed -> &str = digits:text {? even(text).map_err(|error| error.to_string()) };
        local -> usize  = digits:text {? let copy: String = text.to_string(); Err(copy.as_str())?; Ok(0) };
        constant -> ()  = digits {? Err(Odd("one")) };
        nested -> u8    = digits:text {? let first = || Some(text.bytes().next()? - b'0'); first().ok_or("none")?; Ok(1) };
        worded -> ()    = digits {? Err("no") };
        logged -> ()    = recover(owned {}, digits {});
    }
    let error: Error = owned().parse("7").unwrap_err();
    assert_eq!((error.downcast_ref(), error.message()), (Some(&Odd("7".to_string())), Some("7 is odd")));
    assert_eq!(constant().parse("1").unwrap_err().downcast_ref(), Some(&Odd("one")));
    assert!(tried().parse("300").unwrap_err().downcast_ref::<ParseIntError>().is_some());
    assert!(tried().parse("3").unwrap_err().downcast_ref::<Odd<String>>().is_some());
    assert!(logged().parse_recovering("7").1[0].downcast_ref::<Odd<String>>().is_some());
    assert_eq!(nested().parse("7"), Ok(1));
    let short_lived: String = "7".to_string();
    let as_text = [borrowed().parse(&short_lived).err(), local().parse("7").err(), worded().parse("7").err()];
    drop(short_lived);
    assert!(as_text.iter().flatten().all(|error| error.source().is_none() && error.message().is_some()));
}

#[test]
fn a_chain_of_errors_tells_each_cause_once() {
    #[derive(Debug)]
    struct BadPort(ParseIntError);
    impl Display for BadPort {
        fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
            f.write_str("bad port")
        }
    }
    impl std::error::Error for BadPort {
        fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
            Some(&self.0)
        }
    }
    grammar! { port -> u16 = <.*>:text {? text.parse().map_err(BadPort) }; }
    let error = port().parse("x").unwrap_err();
    let chain = std::iter::successors(Some(&error as &dyn std::error::Error), |&error| error.source());
    assert!(chain.map(ToString::to_string).eq(["line 1, column 1: bad port", "invalid digit found in string"]));
    assert!(error.downcast_ref::<BadPort>().is_some());
}

#[test]
fn annotations_mark_the_error_and_its_cause() {
    grammar! { list -> () = '(' [0-9]* ')' / '"' [a-z]* '"'; }
    let marks = |input: &str| list().parse(input).unwrap_err().annotations().collect::<Vec<_>>();
    let expected: String = "expected ')' or [0-9], found end of input".to_string();
    assert_eq!(marks("(1"), [(2..2, expected), (0..1, "this bracket is not closed".to_string())]);
    assert_eq!(marks("\"a"), [(0..1, "this string is not closed".to_string())]);
}

#[test]
fn an_error_brings_those_that_were_recovered_on_the_way_to_it() {
    grammar! {
        #[spaced] {
            file -> ()      = block* eof;
            lenient -> ()   = recover(block, <.+> {})* eof;
            either -> ()    = block / <.+>;
            block -> ()     = '{' (block / statement)* '}';
            statement -> () = recover([a-z] '=' [0-9] ';', <[^ ';' '{' '}']* ';'>);
        }
        _ = ' '*;
    }
    let input: &str = "{a=;} { b=; {c=;} d=1 }";
    let offsets = |errors: Vec<Error>| errors.iter().map(Error::offset).collect::<Vec<usize>>();
    for parser in [file().boxed(), lenient().boxed()] {
        assert_eq!(offsets(parser.parse_recovering(input).1), [3, 10, 15, 22]);
        assert_eq!(offsets(parser.always_memoise().parse_recovering(input).1), [3, 10, 15, 22]);
    }
    assert!(either().matches("{ b=; d=1 }"));
}

#[test]
fn errors_are_in_order_of_position_and_parse_gives_the_one_that_was_found_first() {
    grammar! {
        all -> ()   = recover('{' digit* '}' {}, [^ ';']* ';' {})* eof;
        digit -> () = recover([0-9] ';', [a-z] ';');
    }
    let (_, errors) = all().parse_recovering("{1;x;!;");
    let said: Vec<(usize, Option<&str>)> =
        errors.iter().map(|error| (error.offset(), error.expected().last())).collect();
    assert_eq!(said, [(3, Some("[0-9]")), (3, Some("'{'")), (5, Some("[0-9]")), (5, Some("'{'"))]);
    assert_eq!(all().parse("{1;x;!;").as_ref(), Err(&errors[0]));
    assert_eq!(all().parse("{1;2;!;").unwrap_err().offset(), 5);
}

#[test]
fn a_lone_carriage_return_ends_a_line() {
    grammar! { lines -> () = ([a-z]+ ("\r\n" / '\r'))*; }
    let input: &str = "a\rb\r\nc\rd?\re";
    let report: String = lines().parse(input).unwrap_err().report("f", input).to_string();
    assert!(report.ends_with("f:4:2\n  |\n4 | d?\n  |  ^"), "{report}");
}
