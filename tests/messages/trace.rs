//! The trace of a parse.

use peg_core::{Parser, grammar};

#[test]
fn a_trace_shows_the_rules_tried_and_sums_them_up() {
    grammar! {
        line -> ()  = call '\n' / '\n'? name;
        call -> ()  = name '(' ')';
        name -> ()  = [a-z]+;
    }
    let expected: &str = "\
line at 1:1 matched \"go\"
  call at 1:1 failed
    name at 1:1 matched \"go\"
  name at 1:1 matched \"go\"

rule     calls  failures   re-read
name         2         0         2
call         1         1         0
line         1         0         0

error: line 1, column 3: expected '(', [a-z] or end of input, found '!'";
    assert_eq!(line().trace("go!").to_string(), expected);
    assert!(line().trace("\ngo").to_string().contains("name at 2:1 matched \"go\""));
    assert_eq!(line().trace("go").error(), None);
}

#[test]
fn a_trace_over_tokens_counts_them() {
    grammar! {
        type Input = [i32];
        pair -> () = one one;
        one -> ()  = [1];
    }
    let trace: String = pair().trace(&[1, 2]).to_string();
    assert!(
        trace.starts_with("pair at token 1 failed\n  one at token 1 matched 1\n  one at token 2 failed\n"),
        "{trace}"
    );
}

#[test]
fn a_trace_sees_the_rules_in_the_argument_of_a_recursive_call() {
    grammar! {
        top -> ()          = deeper(letter);
        deeper(item) -> () = '>' deeper(digit digit letter) / item;
        letter -> ()       = [a-z];
        digit -> ()        = [0-9];
    }
    assert_eq!(top().parse(">>12a"), Ok(()));
    let trace: String = top().trace(">>12a").to_string();
    for call in ["digit at 1:3 matched", "digit at 1:4 matched", "letter at 1:5 matched"] {
        assert!(trace.contains(call), "{trace}");
    }
}

#[test]
fn rust_code_can_trace_such_an_argument_during_a_plain_parse() {
    /// Yields the number of calls that `item` makes on a text of its own.
    fn calls<'i>(item: impl Parser<&'i str> + Clone) -> impl Parser<&'i str, Output = usize> + Clone {
        peg_core::combinator::action(move || item.trace("12a").summary().iter().map(|rule| rule.calls).sum())
    }
    grammar! {
        use calls(item);
        top -> usize          = deeper(letter);
        deeper(item) -> usize = '>' deeper(digit digit letter) / calls(item);
        letter -> ()          = [a-z];
        digit -> ()           = [0-9];
    }
    assert_eq!(top().parse(">>"), Ok(3));
}
