//! `#[cfg]` and `#[cfg_attr]`. Here `test` holds, and `any()` does not.

#![deny(warnings)]

use peg_core::{Parser, grammar};

mod lexer {
    peg_core::grammar! {
        pub digit -> char  = [0-9];
        pub letter -> char = [a-z];
    }
}

#[test]
fn a_rule_may_be_defined_once_for_each_case() {
    grammar! {
        #[cfg(not(test))] end -> u8 = missing(1, 2) nothing { absent() };
        #[cfg(test)]      end -> () = '\n';
        #[cfg(any())]     _ = '-'*;
        #[cfg(all())]     _ = ' '*;
        #[cfg(any())] { left = left; use nowhere::right; }
        #[cfg(any())] use lexer::letter as item;
        #[cfg(test)]  use lexer::digit as item;
        #[spaced] line -> char = item:c end $c;
        #![cfg(any())]
        line = 'x';
    }
    assert_eq!(line().parse(" 1 \n"), Ok('1'));
    assert!(!line().matches("-1\n") && !line().matches("a\n") && lexer::letter().matches("a"));
}

#[test]
fn types_may_be_conditional() {
    grammar! {
        #[cfg(any())] type Input = [Missing];
        #[cfg(test)]  type Input = [u8];
        #[cfg(any())] type Env = Missing;
        #[cfg_attr(test, cfg(any()))] type Env = Other;
        byte -> u8 = .;
    }
    assert_eq!(byte().parse(&[0xFF][..]), Ok(0xFF));
}

#[test]
fn alternatives_and_operators_may_be_conditional() {
    grammar! {
        first -> u8  = #[cfg(any())] 'a' missing(x, y) / 'b' { 2 } / #[cfg(test)] 'c' { 3 } / #[cfg(any())] <'d' / 'e'> { none };
        nested -> &'input str = <#[cfg(any())] 'x' / 'y'>:text (#[cfg(any())] '!')? $text;
        same -> u8   = #[cfg(any())] 'a' { 1 } / #[cfg(test)] 'a' { 2 };
        never -> u8  = #[cfg(any())] 'a' { 1 };
        sum -> i64   = precedence(digit, a, b) {
            left '+' { a + b } / #[cfg(any())] '-' { a - b };
            #[cfg(any())] left '*' { a * b };
            #[cfg(test)] left #[cfg(any())] '%' { a % b };
            #[cfg(test)] postfix '!' { -a };
        };
        digit -> i64 = [0-9] $#;
    }
    assert_eq!(["a", "b", "c", "d"].map(|input| first().parse(input).ok()), [None, Some(2), Some(3), None]);
    assert_eq!(first().parse("").unwrap_err().to_string(), "line 1, column 1: expected 'b' or 'c', found end of input");
    assert_eq!(["x", "y", "y!"].map(|input| nested().matches(input)), [false, true, false]);
    assert_eq!((same().parse("a"), never().matches("a")), (Ok(2), false));
    assert_eq!(["1+2!", "1-2", "1*2", "1%2"].map(|input| sum().parse(input).ok()), [Some(-1), None, None, None]);
}

#[test]
fn any_attribute_may_be_conditional() {
    grammar! {
        #[cfg_attr(test, spaced, expected("a pair"))]
        #[cfg_attr(any(), quiet, no_such_attribute)]
        #[cfg_attr(test, cfg_attr(all(), allow(unused_binding)), track_caller, doc = "Two letters.")]
        pair -> () = 'a':unread 'b';
        _ = ' '*;
    }
    assert!(pair().matches("a b"));
    assert_eq!(pair().parse("?").unwrap_err().to_string(), "line 1, column 1: expected a pair, found '?'");
}

#[test]
fn a_grammar_may_have_many_conditions() {
    macro_rules! targets {
        ($($name:literal)*) => {
            grammar! { system -> &'input str = $(#[cfg(target_os = $name)] $name /)* "other"; }
        };
    }
    targets!("android" "dragonfly" "freebsd" "haiku" "illumos" "ios" "linux" "macos" "netbsd" "openbsd" "windows");
    assert!(system().matches(std::env::consts::OS) && !system().matches("haiku"));
}
