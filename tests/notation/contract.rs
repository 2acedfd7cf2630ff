//! Odd but legal corners of the notation, which have to compile without a warning.
#![deny(warnings, unused_qualifications)]

use peg_core::{Parser, Value, grammar};

#[test]
fn an_action_that_only_panics_fits_any_type() {
    grammar! {
        dynamic = 'a' / 'b' { unreachable!() } / 'c':c { let code = c; todo!("{code}"); };
        shared -> u8 = ('b' { unimplemented!() } / 'a' { 1_u8 } / 'c' { panic!("c") }):n { n + 1 };
        early = [a-z]:c { if c == Value::Char('a') { return 1; } unreachable!() };
    }
    assert_eq!(dynamic().parse("a"), Ok(Value::Char('a')));
    assert_eq!(shared().parse("a"), Ok(2));
    assert_eq!(early().parse("a"), Ok(Value::Int(1)));
}

#[test]
fn a_number_that_only_arithmetic_uses_has_the_type_of_its_rule() {
    grammar! {
        negative -> i8 = '-' [0-9]+ $#:n { -n };
        root -> f64 = [0-9]+ $#:n { n.sqrt() };
        #[spaced]
        sum -> u32 = [0-9]+ $#:a ('+' [0-9]+ $#:b { a + b }:a)* $a;
        product -> u64 = [0-9]+ $#:a ('*' [0-9]+ $#):b { a * b };
        _ = ' '*;
    }
    assert_eq!(negative().parse("-12"), Ok(-12));
    assert!(negative().parse("-200").unwrap_err().to_string().contains("as i8"));
    assert_eq!(root().parse("9"), Ok(3.0));
    assert_eq!(sum().parse("1 + 2 + 3"), Ok(6));
    assert_eq!(product().parse("6*7"), Ok(42));
}

#[test]
fn a_number_keeps_the_type_that_rust_infers() {
    grammar! { half -> u8 = [0-9]+ $#:n {? let wide: u32 = n; u8::try_from(wide - n / 2) }; }
    assert_eq!(half().parse("400"), Ok(200));
}

#[test]
fn a_lifetime_after_a_function_type_is_the_inputs() {
    type Pair<A, B> = (A, B);
    grammar! {
        tuple -> (fn(&str) -> &str, &str) = <.*>:text { (str::trim, text) };
        generic -> Pair<fn(&str) -> Option<&str>, &str> = <.*>:text { (|text| text.get(1..), text) };
    }
    assert_eq!(tuple().parse(" a ").map(|(function, text)| function(text)), Ok("a"));
    assert_eq!(generic().parse("ab").map(|(function, text)| function(text)), Ok(Some("b")));
}

#[test]
fn a_rule_and_a_binding_may_share_a_name() {
    #[derive(Debug, PartialEq)]
    struct Point {
        x: u8,
        y: u8,
    }
    grammar! {
        point -> Point = x:x ',' y:y { Point { x, y } };
        x -> u8 = [0-9] $#;
        y -> u8 = x:x x:y { x + y };
    }
    assert_eq!(point().parse("1,23"), Ok(Point { x: 1, y: 5 }));
}

#[test]
fn names_may_have_capitals() {
    grammar! {
        Pair(Sign: char) -> u8 = Digit:Left literal(Sign) Digit:Right { Left + Right };
        Digit -> u8            = [0-9] $#;
    }
    assert_eq!(Pair('+').parse("1+2"), Ok(3));
}

#[test]
fn braces_in_a_plain_string_are_not_a_use() {
    grammar! { template -> Vec<&'static str> = ('a':x &{ x == 'a' })? { vec!["{x}"] }; }
    assert_eq!(template().parse(""), Ok(vec!["{x}"]));
}
