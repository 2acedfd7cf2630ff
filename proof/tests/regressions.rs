//! Faults that random grammars found, each in its smallest form.

use std::cell::Cell;

use peg_core::{Parser, grammar};

#[test]
fn a_use_gives_its_type_to_every_alternative() {
    grammar! {
        signed -> i64 = ('+' [0-9]+ $# / [0-9]+ $# / fail("no number")):n { i64::abs(n) };
    }
    assert_eq!(signed().parse("+12"), Ok(12));
    assert_eq!(signed().parse("x").unwrap_err().message(), Some("no number"));
}

#[test]
fn memoising_does_not_make_nested_predicates_exponential() {
    grammar! {
        type Env = u32;
        checked -> u32 = '(' checked:n ')' {? n.checked_add(1).ok_or("too deep") } / 'x' { 0 };
        counted -> u32 = group / 'x' { 0 };
        group -> u32   = '(' counted:n ')' { *env += n; n + 1 };
    }
    let input: String = format!("{}x{}", "(".repeat(60), ")".repeat(60));
    assert_eq!(checked().always_memoise().max_steps(50_000).parse(&input), Ok(60));
    assert_eq!(counted().always_memoise().max_steps(50_000).parse(&input), Ok(60));
}

#[test]
fn an_error_in_bytes_has_a_line_though_only_tests_read_them() {
    grammar! {
        type Input = [u8];
        blanks -> () = [byte if byte.is_ascii_whitespace()]*;
    }
    let error = blanks().parse(&b" \n x"[..]).unwrap_err();
    assert_eq!((error.line(), error.column(), error.found()), (2, 2, Some("'x'")));
}

#[test]
fn a_spaced_rule_passes_its_pattern_on_to_itself() {
    grammar! {
        #[spaced] {
            total -> u32 = sum(digit) eof;
            sum(atom -> u32) -> u32 = precedence(atom / '(' sum(atom):n ')' $n, a, b) { left '+' { a + b }; };
        }
        digit -> u32 = [0-9] $#;
        _ = ' '*;
    }
    assert_eq!(total().parse(" 1 + ( 2 + 3 ) "), Ok(6));
}

#[test]
fn a_table_with_a_large_inert_env_starts_with_all_its_levels() {
    grammar! {
        type Env = Vec<char>;
        sum -> () = precedence('x' {}, _a, _b) { left '+' { env.push('+') }; left '*' { env.push('*') }; };
    }
    assert_eq!(sum().parse_with_env("x*x+x", Vec::new()).unwrap().env, ['*', '+']);
}

#[test]
fn a_tested_rule_runs_in_a_second_state_at_one_position() {
    grammar! {
        type Env = u32;
        either -> () = { *env = 1 } tested '?' / { *env = 2 } tested '!';
        tested -> () = nest:n &{ n == *env };
        nest -> u32  = '(' nest:n ')' $n / 'x' { *env };
    }
    assert_eq!(either().always_memoise().max_steps(1000).parse("(x)!"), Ok(()));
}

#[test]
fn a_key_leaves_out_a_binding_that_only_feeds_an_inert_env() {
    grammar! {
        type Env = u32;
        looped -> ()   = digit:n ('x' { *env += n })*;
        memoised -> () = digit:n memo('x' { *env += n });
        digit -> u32   = [0-9] $#;
    }
    assert!(looped().always_memoise().matches("1xx") && memoised().always_memoise().matches("1x"));
    assert_eq!(looped().always_memoise().parse_with_env("2xx", 0).unwrap().env, 4);
}

#[test]
fn actions_around_a_hard_nest_run_at_most_twice() {
    grammar! {
        outer(runs: &Cell<u32>) -> u32 = '(' { runs.set(runs.get() + 1) } outer(runs):n ')' $n / hard;
        hard -> u32 = '{' hard:n '?' $n / '~'? '{' hard:n '}' { n + 1 } / 'u' { 0 };
    }
    let (runs, input) = (Cell::new(0), "(".repeat(50) + &"{".repeat(200) + "u" + &"}".repeat(200) + &")".repeat(50));
    assert_eq!(outer(&runs).parse(&input), Ok(200));
    assert!((50..=100).contains(&runs.get()), "{runs:?}");
}
