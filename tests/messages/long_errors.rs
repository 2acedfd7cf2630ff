//! What comes before an error does not change it. Only long input has a horizon, and episodes with the memo table.

use crate::common::nest;
use peg_core::{Error, Parser, grammar};

/// An error without its place in the whole input.
fn relative(error: &Error, origin: usize) -> (usize, Vec<String>, Option<String>) {
    let expected: Vec<String> = error.expected().map(ToString::to_string).collect();
    (error.offset() - origin, expected, error.message().map(str::to_string))
}

/// Checks that `tail` has the same errors after any number of `filler`.
fn check(parser: impl for<'a> Parser<&'a str> + Copy, filler: &str, tail: &str) {
    let errors = |count: usize| -> Vec<_> {
        let input: String = filler.repeat(count) + tail;
        parser.parse_recovering(&input).1.iter().map(|error| relative(error, count * filler.len())).collect()
    };
    let short: Vec<_> = errors(1);
    assert!(!short.is_empty());
    for count in (2..300).step_by(7).chain([3_000]) {
        assert_eq!(errors(count), short, "after {count}");
    }
}

#[test]
fn a_failure_near_the_end_of_the_work() {
    grammar! {
        list -> () = (item ';')*;
        item -> () = '(' item ** ',' ')' / [a-z]+ / <[0-9]+>:digits {? digits.parse::<u8>().map(drop) };
    }
    for tail in ["(a,", "(a,(b);", "(a,300);", "a", "?"] {
        check(list(), "(a,(b,1));", tail);
    }
}

#[test]
fn a_failure_far_before_work_that_does_not_count() {
    grammar! {
        ahead -> ()  = (word ';')* '#' !(word ** ',' '.') '?';
        named -> ()  = (word ';')* '#' token;
        #[expected("a token")]
        token -> ()  = word ** ',' '!';
        word -> ()   = letter+;
        letter -> () = [a-z] / '<' word '>';
    }
    let tail: String = format!("#{}a.", "<ab>,".repeat(2_000));
    check(ahead(), "a<b>;", &tail);
    check(named(), "a<b>;", &tail);
}

#[test]
fn a_failure_in_a_hard_spot_or_after_one() {
    grammar! {
        strict -> () = (x ';')*;
        mended -> () = recover(x ';', [^ ';']* ';')*;
        x -> ()      = left '?' / right;
        left -> ()   = u;
        right -> ()  = u;
        u -> ()      = '{' x '}' / 'u';
    }
    for tail in [nest("{", "!", "}", 20) + ";", nest("{", "u", "}", 20) + ";u;!;"] {
        check(strict(), "{u};", &tail);
        check(mended(), "{u};", &tail);
    }
}

#[test]
fn recovery_around_a_binding_that_is_used_up() {
    struct Once(String);
    fn size(once: Once) -> usize {
        let Once(name) = once;
        name.len()
    }
    grammar! {
        lines -> ()  = line*;
        line -> ()   = once:first recover(':' {? u8::try_from(size(first)).map(drop) } [0-9]+ ';', [^ ';']* ';');
        once -> Once = <[a-z]+>:name { Once(name.to_string()) };
    }
    check(lines(), "ab:1;", &format!("a:x;b:2;{}:3;", "c".repeat(300)));
}

#[test]
fn an_abandoned_nest_leaves_no_trace_in_env() {
    grammar! {
        type Env = Vec<usize>;
        lines -> () = (position:at { env.push(at) } x ';')*;
        x -> ()     = left '?' / right;
        left -> ()  = u;
        right -> () = u;
        u -> ()     = '{' x '}' / 'u';
    }
    let hard: String = nest("{", "u", "}", 25) + ";";
    for before in [0, 10, 3_000] {
        let input: String = ["u;".repeat(before), hard.clone(), "u;".repeat(100), hard.clone()].concat();
        let starts: Vec<usize> = [0].into_iter().chain(input.match_indices(';').map(|(at, _)| at + 1)).collect();
        assert_eq!(lines().parse_with_env(&input, Vec::new()).unwrap().env, starts[..starts.len() - 1]);
    }
}
