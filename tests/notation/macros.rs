//! Grammars that `macro_rules!` macros write.

#![deny(warnings)]

use peg_core::{Parser, Value, grammar};

#[test]
fn a_fragment_keeps_its_grouping_in_rust_code() {
    macro_rules! make {
        ($sum:expr, $either:expr, $negative:expr, $branch:expr, $range:pat) => {
            grammar! {
                action -> i32   = { 2 * $sum };
                inside -> i32   = { [2 * $sum][0] + [1, $sum][1] };
                fallible -> i32 = {? u8::try_from(10 - $sum).map(i32::from) };
                test -> ()      = &{ !$either };
                guard -> char   = [c if c == 'a' && !$either];
                count -> ()     = 'a'^(2 * $sum);
                argument -> i32 = echo(2 * $sum);
                call -> i32     = $i32::abs(2 * $sum);
                method -> i32   = { $negative.abs() };
                statement -> u8 = { $branch - 1 };
                pattern -> bool = .:c { matches!(c, each @ $range if each != 'b') };
                echo(n: i32) -> i32 = $n;
            }
        };
    }
    make!(1 + 2, cfg!(miri) || cfg!(test), -5_i32, if cfg!(test) { 3 } else { 4 }, 'a' | 'b');
    let numbers =
        [action().parse(""), inside().parse(""), fallible().parse(""), argument().parse(""), call().parse("")];
    assert_eq!(numbers, [6, 9, 7, 6, 6].map(Ok));
    assert!(!test().matches("") && !guard().matches("a") && count().matches("aaaaaa"));
    assert_eq!((method().parse(""), statement().parse("")), (Ok(5), Ok(2)));
    assert_eq!((pattern().parse("a"), pattern().parse("b")), (Ok(true), Ok(false)));
}

#[test]
fn a_fragment_keeps_its_grouping_in_the_notation() {
    macro_rules! make {
        ($choice:expr, $other:pat, $range:pat, $count:expr, $text:ty) => {
            grammar! {
                repeated -> $text = <$choice+>;
                followed -> ()    = '(' $other ')';
                class -> ()       = [$range '_']^($count);
            }
        };
    }
    make!('a' / 'b', "x" | "y", '0'..='9', 1..=2, &'input str);
    assert_eq!(repeated().parse("abba"), Ok("abba"));
    assert_eq!(["(x)", "(y)", "(x"].map(|input| followed().matches(input)), [true, true, false]);
    assert_eq!(["1_", "=", "123"].map(|input| class().matches(input)), [true, false, false]);
}

#[test]
fn names_keep_their_hygiene() {
    macro_rules! make {
        ($d:tt $x:ident $rule:ident) => {
            grammar! {
                action -> (char, char)  = [a-z]:v [0-9]:$x { (v, $x) };
                tuple -> (char, char)   = [a-z]:v [0-9]:$x $d<$x, v>;
                pattern -> (char, char) = spanned([a-z]):(v, _) [$x if $x != v] { (v, $x) };
                shadowed -> String      = .:$x { let v = '!'; format!("{v}{}", $x) };
                param(v: u8) -> String  = .:$x { format!("{v}{}", $x) };
                result -> char          = .:v (.:$x &{ $x != v }):_ $v;
                template(item) -> ()    = item $rule;
                item -> ()              = '!';
                both -> ()              = template('a');
            }
        };
    }
    make!($ v item);
    assert_eq!(
        [action().parse("a1"), tuple().parse("a1"), pattern().parse("ab")],
        [('a', '1'), ('1', 'a'), ('a', 'b')].map(Ok)
    );
    assert_eq!([shadowed().parse("a").unwrap(), param(7).parse("a").unwrap()], ["!a", "7a"]);
    assert_eq!(result().parse("ab"), Ok('a'));
    assert!(both().matches("a!") && !both().matches("aa"));
}

#[test]
fn a_macro_and_its_caller_may_share_a_binding() {
    macro_rules! make {
        ($action:expr, $($other:tt)*) => {
            grammar! {
                read -> u32   = .:c { $action };
                either -> u32 = ('-' .:c / $($other)*) { u32::from(c) };
            }
        };
    }
    make!(u32::from(c) + 1, '+' .:c);
    assert_eq!([read().parse("a"), either().parse("-a"), either().parse("+a")], [98, 97, 97].map(Ok));
}

macro_rules! above {
    ($d:tt $name:ident) => {
        grammar! { forms = [0-9]+ $d #:n [a-z]+ $d:$name $d<n, $name, #END>; }
    };
}

#[test]
fn the_dollar_forms_mean_the_same_wherever_the_macro_stands() {
    let expected: Value = Value::tuple([Value::Int(12), Value::symbol("ab"), Value::symbol("END")]);
    {
        above!($ word);
        assert_eq!(forms().parse("12ab").as_ref(), Ok(&expected));
    }
    crate::below!($ word);
    assert_eq!(forms().parse("12ab"), Ok(expected));
}

/// The same as `above`.
#[macro_export]
macro_rules! below {
    ($d:tt $name:ident) => {
        grammar! { forms = [0-9]+ $d #:n [a-z]+ $d:$name $d<n, $name, #END>; }
    };
}
