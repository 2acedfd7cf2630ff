//! Parsers that `use` brings in from elsewhere.

use peg_core::combinator::{Class, character, from_fn, lazy, optional, repeat, slice, terminated};
use peg_core::{ErrorKind, Parser, Value, grammar};

mod lex {
    peg_core::grammar! {
        pub int -> i64 = [0-9]+ $#;
        pub word -> &'input str = <[a-z]+>;
        pub atom = [A-Z]+ $;
        pub list<T>(item -> T) -> Vec<T> = '[' (item ** ','):all ']' $all;
        pub twice(item) = item:a item:b $<a, b>;
        pub digits(radix: u32) -> u32 = <[c if c.is_digit(radix)]+>:text {? u32::from_str_radix(text, radix) };
        pub padded<T>(pad: char, item -> T) -> T = [c if c == pad]* item;
    }
}

mod counting {
    peg_core::grammar! {
        type Env = u32;
        pub tick -> () = '.' { *env += 1 };
    }
}

/// `<<END`, a line break, and everything up to the next `END`.
fn heredoc<'a>() -> impl Parser<&'a str, Output = &'a str> {
    from_fn(|cursor| {
        cursor.parse(&peg_core::combinator::text("<<"))?;
        let tag: &str = cursor.parse(&terminated(lex::word(), character('\n')))?;
        let Some(length) = cursor.rest().find(tag) else { return cursor.expected("a closing tag") };
        let body: &str = cursor.take(length)?;
        cursor.take(tag.len()).map(|_| body)
    })
}

fn exactly<'a>(count: usize) -> impl Parser<&'a str, Output = &'a str> {
    slice(repeat(Class::of(&[('a', 'z')]), count))
}

fn quoted<'a, P: Parser<&'a str>>(inner: P) -> impl Parser<&'a str, Output = P::Output> {
    peg_core::combinator::delimited(character('"'), inner, character('"'))
}

grammar! {
    use lex::{int, word as name, atom, list(item), twice(item), digits(radix: u32), padded(pad: char, item)};
    use self::{heredoc, exactly(count: usize), quoted(inner)};

    entry -> (&'input str, Vec<Vec<i64>>) = name:key '=' list(list(int)):rows { (key, rows) };
    mixed = twice((atom / int)):first ' ' name:second $<second, first>;
    based -> u32 = "0x" digits(16) / int:radix '#' digits(u32::try_from(radix).unwrap());
    spaced -> Vec<i64> = list(padded(' ', int));
    document -> &'input str = heredoc:body ';' $body;
    sized -> &'input str = [0-9] $#:length quoted(exactly(length));
    nested -> usize = list(nested):all { all.iter().sum() } / int { 1 };
}

#[test]
fn rules_from_another_module() {
    assert_eq!(entry().parse("m=[[1,2],[]]"), Ok(("m", vec![vec![1, 2], vec![]])));
    assert_eq!(entry().parse("m=[[1;").unwrap_err().offset(), 5);
    assert_eq!(mixed().parse("A1 b").unwrap().to_string(), "(\"b\", #A, 1)");
    assert_eq!((based().parse("0xff"), based().parse("2#101")), (Ok(255), Ok(5)));
    assert_eq!(spaced().parse("[1,  2]"), Ok(vec![1, 2]));
}

#[test]
fn recursion_through_an_imported_rule_is_bounded() {
    assert_eq!(nested().parse("[1,[2,[3]]]"), Ok(3));
    assert_eq!(nested().parse(&"[".repeat(100_000)).unwrap_err().kind(), ErrorKind::TooDeep);
}

#[test]
fn parsers_written_by_hand() {
    assert_eq!(document().parse("<<end\nA\nend;"), Ok("A\n"));
    assert_eq!(document().parse("<<end\nA").unwrap_err().expected().collect::<Vec<_>>(), ["a closing tag"]);
    assert_eq!(sized().parse("2\"ab\""), Ok("ab"));
    assert_eq!(sized().parse("2\"abc\"").unwrap_err().offset(), 4);
    assert_eq!(lex::list(&quoted(lex::atom())).parse("[\"A\"]"), Ok(vec![Value::symbol("A")]));
}

#[test]
fn a_grammar_with_an_environment_uses_rules_with_and_without_one() {
    grammar! {
        type Env = u32;
        use counting::tick;
        use lex::{int, digits(radix: u32)};
        use self::heredoc;
        ticks -> () = (tick '!' / tick tick / int / 'x' digits(16) / heredoc)*;
    }
    assert_eq!(ticks().parse_with_env("..12.!xf<<e\ne", 0).unwrap().env, 3);
}

#[test]
fn a_pattern_that_uses_the_environment_passes_through_a_rule_without_one() {
    grammar! {
        type Env = u32;
        use counting::tick;
        use lex::{int, list(item)};
        numbers -> Vec<i64> = list(int);
        ticks -> () = list((tick '!')) '?' / list((tick '!'?));
    }
    assert_eq!(numbers().parse("[1,2]"), Ok(vec![1, 2]));
    assert_eq!(ticks().parse_with_env("[.!,.!,.]", 0).unwrap().env, 3);
}

#[test]
fn grammars_in_one_function_body() {
    fn sign<'a>() -> impl Parser<&'a str, Output = Option<char>> {
        optional(character('-'))
    }
    grammar! { digit -> u32 = [0-9] $#; }
    grammar! {
        use digit;
        use sign;
        signed -> (bool, u32) = sign:minus digit:n { (minus.is_some(), n) };
    }
    assert_eq!(signed().parse("-7"), Ok((true, 7)));
}

#[test]
fn an_empty_loop_behind_an_import_is_an_error() {
    fn nothing<'a>() -> impl Parser<&'a str, Output = ()> {
        from_fn(|_| Some(()))
    }
    grammar! {
        use nothing;
        endless -> () = 'a' nothing* / .*;
    }
    let error = endless().parse("ab").unwrap_err();
    assert_eq!((error.kind(), error.offset()), (ErrorKind::EmptyLoop, 1));
    assert!(!endless().matches("ab"));
}

mod ping {
    peg_core::grammar! {
        use super::pong::pong;
        pub ping -> () = pong 'a' / 'b';
        pub open -> () = '(' super_close;
        use super::pong::close as super_close;
    }
}

mod pong {
    peg_core::grammar! {
        use super::ping::{open, ping};
        pub pong -> () = ping 'c';
        pub close -> () = open? ')';
    }
}

#[test]
fn grammars_may_use_each_other() {
    assert!(ping::open().matches("((()))") && !ping::open().matches("(()"));
}

#[test]
fn left_recursion_behind_an_import_is_an_error() {
    fn again<'a>() -> impl Parser<&'a str, Output = ()> {
        lazy(|| looped().boxed())
    }
    grammar! {
        use again;
        looped -> () = again 'a' / 'b';
    }
    assert_eq!(ping::ping().parse("bca").unwrap_err().kind(), ErrorKind::LeftRecursion);
    assert_eq!(looped().parse("ba").unwrap_err().kind(), ErrorKind::LeftRecursion);
    assert!(!looped().matches("b"));
}

#[test]
fn a_pattern_is_built_wherever_its_value_is_read() {
    grammar! {
        tested -> usize          = '>' <tested> { 0 } / pass(('a'+:all { all.len() }));
        pass(p -> usize) -> usize  = check((p:n { n * 2 }));
        check(p -> usize) -> usize = &(p:n &{ n > 2 }) p;
        hidden -> usize          = deeper(('a'+:all { all.len() }));
        deeper(p -> usize) -> usize = '>' deeper(('b' { 7 })) / '<' back((p:n { n + 1 })) / p;
        back(p -> usize) -> usize = '(' deeper(('c' { 9 })) / p;
    }
    assert_eq!((tested().parse("aa"), tested().matches(">aa"), tested().matches(">a")), (Ok(4), true, false));
    assert_eq!(tested().parse("a").unwrap_err().offset(), 1);
    assert_eq!(["<aa", "><b", "<(c"].map(|text| hidden().parse(text)), [Ok(3), Ok(8), Ok(9)]);
}
