//! Slices of tokens, and their errors in the source text.

use std::cell::Cell;
use std::ops::Range;

use peg_core::combinator::{any, preceded, satisfy};
use peg_core::{Error, Parser, grammar};

/// Neither `Clone` nor `Debug`.
enum Token<'src> {
    Word(&'src str),
    Number(u32),
    Equals,
    End,
}

grammar! {
    all_tokens -> Vec<(Token<'input>, Range<usize>)> = _ (spanned(token):t _ $t)*;
    token -> Token<'input> = <[a-z é]+>:w { Token::Word(w) } / [0-9]+ $#:n { Token::Number(n) }
                           / '=' { Token::Equals } / ';' { Token::End };
    _ = [' ' '\n']*;
}

fn lex(source: &str) -> (Vec<Token<'_>>, Vec<Range<usize>>) {
    all_tokens().parse(source).unwrap().into_iter().unzip()
}

grammar! {
    type Input = [Token<'src>];
    setting -> (&'src str, u32) = [Token::Word(key)] [Token::Equals] number:n [Token::End] { (*key, n) };
    #[expected("a number")]
    number -> u32 = [Token::Number(n)] { *n };
    settings -> Vec<Option<(&'src str, u32)>> = recover(setting:s { Some(s) }, [^ Token::End]* [Token::End] { None })*;
    list<T>(item -> T) -> Vec<T> = item ++ [Token::End];
    word -> &'src str = [Token::Word(text)] { *text };
    words -> Vec<&'src str> = list(word);
}

#[test]
fn a_result_that_borrows_the_source_outlives_the_tokens() {
    fn read(source: &str) -> Result<(&str, u32), Error> {
        setting().parse(&lex(source).0)
    }
    fn read_words(source: &str) -> Result<Vec<&str>, Error> {
        words().parse(&lex(source).0)
    }
    assert_eq!(read(&String::from("width = 80;")), Ok(("width", 80)));
    assert_eq!(read_words("a; b"), Ok(vec!["a", "b"]));
}

#[test]
fn the_lifetime_of_the_source_may_be_left_out() {
    grammar! {
        type Input = [Token<'_>];
        length -> usize = [Token::Word(text) if text.len() > 1] { text.len() };
        text -> &'input str = [Token::Word(text)] { *text };
        numbers -> &'input [Token<'input>] = <[Token::Number(1..=9) | Token::Equals]+>;
    }
    assert_eq!(length().parse(&lex("abc").0), Ok(3));
    assert!(!length().matches(&lex("a").0));
    assert_eq!(text().parse(&lex("abc").0), Ok("abc"));
    assert_eq!(numbers().parse_prefix(&lex("1 = 9 10").0).map(|(run, end)| (run.len(), end)), Ok((3, 3)));
}

#[test]
fn tokens_may_own_strings() {
    enum Owned {
        Name(String),
        Call { name: String, arity: usize },
    }
    grammar! {
        type Input = [Owned];
        name -> &'input str = [Owned::Name(name)] { name.as_str() } / [Owned::Call { name, arity: 0 }] { name.as_str() };
        names -> Vec<String> = (name:n { n.to_uppercase() })*;
    }
    let call = |arity: usize| Owned::Call { name: "f".into(), arity };
    assert_eq!(names().parse(&[Owned::Name("x".into()), call(0)]), Ok(vec!["X".into(), "F".into()]));
    assert_eq!(names().parse(&[call(0), call(1)]).unwrap_err().offset(), 1);
}

#[test]
fn tokens_may_be_strings() {
    grammar! {
        type Input = [&str];
        output -> usize = ["-o" | "--output"] [path if !path.starts_with('-')] { path.len() };
    }
    grammar! {
        type Input = [&'src str];
        operand -> &'src str = ["--"] .:word { *word };
    }
    grammar! {
        type Input = [String];
        flag -> &'input String = [word if word == "-v"] .;
    }
    assert_eq!(output().parse(&["-o", "a.out"]), Ok(5));
    assert_eq!(output().parse(&["-o", "-x"]).unwrap_err().offset(), 1);
    let line = String::from("-- file");
    let found = operand().parse(&line.split(' ').collect::<Vec<&str>>());
    assert_eq!(found, Ok("file"));
    assert_eq!(flag().parse(&["-v".to_string(), "x".to_string()]).unwrap(), "x");
}

#[test]
fn an_error_names_what_was_expected_and_moves_to_the_source() {
    let located = |source: &str| {
        let (tokens, spans) = lex(source);
        setting().parse(&tokens).unwrap_err().in_source(source, spans)
    };
    assert_eq!(setting().parse(&lex("a 1").0).unwrap_err().to_string(), "token 2: expected Token::Equals");
    assert_eq!(located("é =\n  wide;").to_string(), "line 2, column 3: expected a number, found \"wide\"");
    assert_eq!(located("é =\n  wide;").span(), 7..11);
    assert_eq!(located("é =  ").to_string(), "line 1, column 4: expected a number, found end of input");
    assert_eq!(located("").span(), 0..0);
}

#[test]
fn many_errors_move_to_the_source_in_one_pass() {
    let source: String = "a = 1;\nb = c;\n= 2;\n".repeat(100);
    let (tokens, spans) = lex(&source);
    let (_, mut errors) = settings().parse_recovering(&tokens);
    errors.reverse();
    errors.push(Error::invalid(&source, 2..3, "already placed"));
    let singly: Vec<Error> = errors.iter().map(|error| error.clone().in_source(&source, spans.clone())).collect();

    let read = Cell::new(0);
    Error::all_in_source(&mut errors, &source, spans.iter().cloned().inspect(|_| read.set(read.get() + 1)));
    assert_eq!(errors, singly);
    assert_eq!((errors.len(), errors[0].line(), errors[1].column(), errors[200].span()), (201, 300, 5, 2..3));
    assert!(read.get() <= spans.len());
}

#[test]
fn an_empty_span_between_two_tokens_starts_where_it_ends() {
    grammar! {
        type Input = [Token<'_>];
        gap -> Range<usize> = [Token::Word(_)] spanned([Token::Equals]*):found [Token::End] { found.1 };
    }
    assert_eq!(gap().parse(&lex("a   ;").0), Ok(1..1));
    assert_eq!(gap().parse(&lex("a = = ;").0), Ok(1..3));
}

#[test]
fn tokens_by_hand() {
    fn value<'a, 'src: 'a>() -> impl Parser<&'a [Token<'src>], Output = &'a Token<'src>> {
        preceded(satisfy("'='", |token: &Token<'_>| matches!(token, Token::Equals)), any())
    }
    let (tokens, _) = lex("= 7");
    assert!(matches!(value().parse(&tokens), Ok(Token::Number(7))));
    assert_eq!(value().parse(&tokens[1..]).err().unwrap().to_string(), "token 1: expected '='");
}

#[test]
fn fail_has_the_type_of_its_alternatives_and_is_final_after_a_cut() {
    grammar! {
        type Input = [Token<'_>];
        value -> u32 = [Token::Number(n)] [Token::End] { *n } / &[Token::Number(_)] ~ fail("never ended");
        doubled -> u32 = (fail("first") / value / fail("last")):n { n * 2 };
    }
    assert_eq!(doubled().parse(&lex("2;").0), Ok(4));
    assert_eq!(doubled().parse(&lex("2 =").0).unwrap_err().to_string(), "token 1: never ended");
}
