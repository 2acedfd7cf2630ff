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
