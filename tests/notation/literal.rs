//! `literal(text)`: text that is known only when the parser runs.

use crate::common::{Pieces, assert_linear, ran};
use peg_core::{ErrorKind, Parser, Value, grammar};

grammar! {
    document -> &'input str = "<<" <[A-Z]+>:tag '\n' <(!('\n' literal(tag) '\n') .)*>:body '\n' literal(tag) '\n' $body;
    quoted -> &'input str   = ['"' '\'']:quote <(!literal(quote) .)*>:text literal(quote) $text;
    given(text: &str) -> &'input str = literal(text);
    made(count: usize) -> () = literal(format!("{count}:")) literal("é".repeat(count));
    twice = <[a-z]+>:word '=' literal(word);
    repeated(text: &str) -> usize = literal(text)*:all { all.len() };

    #[spaced(word = [a-z])]
    command(verb: &str) -> &'input str = literal(verb) <[a-z]+>;
    _ = ' '*;
}

#[test]
fn it_matches_a_binding_a_parameter_or_any_expression() {
    assert_eq!(document().parse("<<END\na\nENDS\nEND\n"), Ok("a\nENDS"));
    assert_eq!(quoted().parse("'a\"b'"), Ok("a\"b"));
    assert_eq!(["ab", "a", "abc"].map(|input| given("ab").parse(input).ok()), [Some("ab"), None, None]);
    assert_eq!(given("").parse(""), Ok(""));
    assert!(made(2).matches("2:éé") && !made(2).matches("2:éè"));
    assert_eq!(twice().parse("ab=ab"), Ok(Value::from("ab")));
}

#[test]
fn errors_show_the_text() {
    assert_eq!(twice().parse("ab=ax").unwrap_err().to_string(), "line 1, column 4: expected \"ab\", found \"ax\"");
    let message: String = given(&"é".repeat(1000)).parse("x").unwrap_err().to_string();
    assert_eq!(message, format!("line 1, column 1: expected \"{}...\", found 'x'", "é".repeat(40)));
}

#[test]
fn a_loop_over_an_empty_text_is_an_error() {
    assert_eq!(repeated("ab").parse("abab"), Ok(2));
    assert_eq!(repeated("").parse("ab").unwrap_err().kind(), ErrorKind::EmptyLoop);
}

#[test]
fn in_a_spaced_rule_it_is_a_token_and_may_be_a_keyword() {
    assert_eq!([command("go").parse(" go on"), command("+").parse("+on")], [Ok("on"), Ok("on")]);
    assert_eq!(command("go").parse(" goon").unwrap_err().offset(), 1);
    assert_eq!(command("go").parse(" goon").unwrap_err().expected().collect::<Vec<&str>>(), ["\"go\""]);
}

#[test]
fn it_reads_bytes_and_env() {
    grammar! {
        type Input = [u8];
        type Env = Vec<u8>;
        part -> &'input [u8] = .:first <(!literal(*env) .)*>:body literal(env.as_slice()) literal(first) literal("!") $body;
    }
    let parser = part().with_env(vec![0xFF, 0]);
    assert_eq!(parser.parse(&b"xab\xff\0x!"[..]), Ok(&b"ab"[..]));
    assert!(parser.parse(&b"xab"[..]).unwrap_err().to_string().contains(r#"b"\xff\x00""#));
}

#[test]
fn where_reads_are_cut_makes_no_difference() {
    let text: &str = "<<END\na\nEN\nEND\n<<LONGER\nb\nLONGER\n<<X\nc";
    let whole: Vec<_> = document().tokens(text).map(|body| body.map(str::to_string)).collect();
    for size in 1..8 {
        let mut records = document().records(Pieces { rest: text.as_bytes(), size });
        let pieces: Vec<_> = std::iter::from_fn(|| records.next_with(str::to_string)).collect();
        assert_eq!(pieces, whole);
    }
}

#[test]
fn the_text_is_not_copied_for_each_try() {
    grammar! { until -> () = <[A-Z]+>:tag { ran(tag.to_string()) }:owned (!literal(owned) .)* literal(owned); }
    assert_linear(1000, |size| {
        let tag: String = "T".repeat(size);
        assert!(until().parse(format!("{tag}{}{tag}", "x".repeat(size)).as_str()).is_ok());
        assert!(until().parse(format!("{tag}{}", "x".repeat(size)).as_str()).is_err());
    });
}
