//! Rules as Rust functions: names, generics, parameters and hygiene.
#![forbid(unsafe_code)]

use std::str::FromStr;

use peg_core::{Parser, Value, grammar};

#[test]
fn parameters_are_patterns_or_values() {
    grammar! {
        list<T>(item -> T) -> Vec<T> = '[' item ** ',':items ']' $items;
        digits(radix: u32) -> u32    = <[c if c.is_digit(radix)]+>:text {? u32::from_str_radix(text, radix) };
        matrix -> Vec<Vec<u32>>      = list(list(digits(16)));
        based -> u32                 = digits(10):radix '#' digits(radix);
        dynamic                      = list('a' / "bc" / [0-9] $#);
        word(wanted: &str) -> ()     = <[a-z]+>:found &{ found == wanted };
        such(test: impl Fn(char) -> bool) -> char = [c if test(c)];
        keyword -> char              = word("if") such(|c| c.is_whitespace() || c == '_');
        between(open, close) -> &str = open <(!close .)*>:inside close $inside;
        quoted -> &str               = between('<' / "((", '>' / "))");
    }
    assert_eq!(matrix().parse("[[a,10],[]]"), Ok(vec![vec![10, 16], vec![]]));
    assert_eq!(based().parse("2#101"), Ok(5));
    assert_eq!(dynamic().parse("[a,bc,1]").unwrap().to_string(), "('a', \"bc\", 1, NIL)");
    assert_eq!(keyword().parse("if "), Ok(' '));
    assert_eq!(quoted().parse("((a>"), Ok("a"));
    assert_eq!(list(digits(2)).parse("[11]"), Ok(vec![3]));
    assert!(word(&String::from("go")).matches("go"));
}

#[test]
fn rules_with_parameters_recurse() {
    grammar! {
        wrap(x) = '(' wrap(x) ')' / x;
        s = wrap('w');
        swap(a, b) -> usize = a swap(b, a):n { n + 1 } / { 0 };
        alternating -> usize = swap('a', 'b');
        inner(x) = x / '(' inner([0-9]:d $<d, d>):v ')' $v;
        outer = inner('x');
        level(depth: usize) -> usize = '(' level(depth + 1):deepest ')' $deepest / $depth;
    }
    assert!(s().matches("((w))") && !s().matches("((w)"));
    assert_eq!(alternating().parse("ababa"), Ok(5));
    assert_eq!(outer().parse("((1))").unwrap().to_string(), "('1', '1')");
    assert_eq!(level(0).parse("((()))"), Ok(3));
}

#[test]
fn an_argument_sees_the_callers_bindings() {
    grammar! {
        twice(x) -> ()  = x x;
        echo -> char    = .:first twice([c if c == first]) $first;
    }
    assert_eq!(echo().parse("aaa"), Ok('a'));
    assert!(echo().matches("bbb") && !echo().matches("aab"));
}

#[test]
fn generics_are_inferred_or_given() {
    struct Even(u32);
    impl FromStr for Even {
        type Err = ();
        fn from_str(text: &str) -> Result<Self, ()> {
            text.parse().ok().filter(|number: &u32| number.is_multiple_of(2)).map(Even).ok_or(())
        }
    }
    grammar! {
        number<T: FromStr> -> T = [0-9]+ $#;
        pair -> (u8, u64)       = number:a ',' number::<u64>:b $<a, b>;
        even -> Even            = [0-9]+ $#;
        owned<S> -> S where S: From<&'input str> = <.*>:text { S::from(text) };
        exactly<const N: usize> -> () = 'x'^(N);
    }
    assert_eq!(pair().parse("1,300"), Ok((1, 300)));
    assert_eq!(number::<i16>().parse("300"), Ok(300));
    assert_eq!(even().parse("4").map(|even| even.0), Ok(4));
    assert_eq!(even().parse("5").err().unwrap().message(), Some("cannot read `5` as Even"));
    assert_eq!(owned::<String>().parse("ab").unwrap(), "ab");
    assert!(exactly::<2>().matches("xx") && !exactly::<3>().matches("xx"));
}

#[test]
fn one_parser_serves_inputs_of_any_lifetime_on_any_thread() {
    grammar! { word -> &'input str = <[a-z]+>; }
    let parser = word();
    for text in ["one", "two"] {
        let owned: String = text.to_string();
        assert_eq!(parser.parse(&owned), Ok(text));
    }
    assert!(std::thread::spawn(move || parser.matches("three")).join().unwrap());
}

mod shadowed {
    #![allow(dead_code, non_camel_case_types)]

    struct Result;
    struct Option;
    struct Vec;
    struct Ok;
    struct Some;
    struct None;
    struct Err;
    struct Value;
    struct str;
    struct usize;
    struct bool;
    trait Clone {}
    mod core {}
    mod peg_core {}

    #[derive(Debug, PartialEq)]
    pub enum Expr {
        Leaf(char),
    }

    ::peg_core::grammar! {
        #[allow(unused_binding)]
        pub s = 'a':input 'b':pos;
        pub everything = (_ 'a':cx [b-c]*:mode .?:at &{ true } {? "1".parse::<u8>() }:g $<cx, mode, at, g>) ++ ',';
        pub Expr -> Expr = r#type:r#type { Expr::Leaf(r#type) };
        r#type -> char = eof;
        eof -> char = 'e';
        _ = ' '*;
    }

    ::peg_core::grammar! {
        pub dashes = _ 'a';
        _ = '-'*;
    }
}

#[test]
fn the_users_names_and_the_macros_never_meet() {
    assert_eq!(shadowed::s().parse("ab"), Ok(Value::Char('b')));
    assert_eq!(shadowed::everything().parse(" abz").unwrap().to_string(), "(('a', ('b', NIL), 'z', 1), NIL)");
    assert_eq!(shadowed::Expr().parse("e"), Ok(shadowed::Expr::Leaf('e')));
    assert!(shadowed::dashes().matches("--a") && !shadowed::dashes().matches(" a"));
}

#[test]
fn a_grammar_can_come_from_another_macro() {
    macro_rules! keyword {
        ($name:ident -> $type:ty = $text:literal, $value:expr) => {
            grammar! { $name -> $type = $text ![a-z] { $value }; }
        };
    }
    keyword!(yes -> bool = "yes", true);
    assert_eq!(yes().parse("yes"), Ok(true));
}

#[test]
fn wide_choices_keep_their_order() {
    grammar! {
        #![allow(unreachable_alternative)]
        coded -> u8 = "a" { 0 } / "ba" { 1 } / "c" { 2 } / "d" { 3 } / "e" { 4 } / "f" { 5 } / "g" { 6 } / "h" { 7 }
                    / "b" { 8 } / "ab" { 9 } / [a-z] { 10 } / { 11 };
        searched -> &str = "abc" / "a" / "ab" / "é" / "b1" / "b2" / "b3" / "b4" / "b5" / "b6" / "b7" / "b8" / "b9" / "b" / "c1" / "c2"
                         / "c3" / "c4" / "c5" / "c6" / "c7" / "c8" / "c9" / "d1" / "d2" / "d3" / "d4" / "d5" / "d6" / "d7" / "d8" / "d9"
                         / "e1" / "e2" / "e3" / "e4" / "e5" / "e6" / "e7" / "e8" / "e9" / "f1" / "f2" / "f3" / "f4" / "f5" / "f6" / "f7";
    }
    assert_eq!(["ab", "ba", "b", "z", "1"].map(|input| coded().parse_prefix(input).unwrap().0), [0, 1, 8, 10, 11]);
    assert_eq!(
        ["abc", "abd", "b0", "b9", "é"].map(|input| searched().parse_prefix(input).unwrap().0),
        ["abc", "a", "b", "b9", "é"]
    );
    assert_eq!(searched().parse("c").unwrap_err().expected().len(), 48);
}

#[test]
fn a_dynamic_rule_converts_an_argument_that_has_to_be_a_value() {
    grammar! {
        twice(item -> Value) -> Vec<Value> = item^2;
        mixed = twice(number / 'x');
        number -> u8 = [0-9] $#;
    }
    assert_eq!(mixed().parse("1x").unwrap().to_string(), "(1, 'x', NIL)");
}
