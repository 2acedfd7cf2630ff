//! Where a grammar does not backtrack, each action runs once.

use std::cell::Cell;

use crate::common::{Pieces, nest, on_small_stack};
use peg_core::{Parser, grammar};

thread_local!(static RUNS: Cell<usize> = const { Cell::new(0) });

fn count() {
    RUNS.set(RUNS.get() + 1);
}

fn runs<T>(work: impl FnOnce() -> T) -> usize {
    RUNS.set(0);
    work();
    RUNS.get()
}

grammar! {
    line -> ()  = value ++ ',' '\n';
    value -> () = 'x' { count() } / '(' { count() } value ')';
}

#[test]
fn at_any_depth_and_before_an_error() {
    on_small_stack(|| {
        for depth in (0..300).step_by(7).chain([4000]) {
            let input = format!("x,{}", nest("(", "x", ")", depth));
            assert_eq!(runs(|| line().parse(&format!("{input}\n")).unwrap()), depth + 2);
            assert_eq!(runs(|| line().parse(&format!("{input}?")).unwrap_err()), depth + 2);
        }
    });
}

#[test]
fn for_records_of_any_length_in_reads_of_any_size() {
    let lengths = [1, 3, 40_000, 2, 5000, 5000, 5000, 5000, 5000, 5000, 5000, 150_000, 1];
    let input: String = lengths.map(|length| "x,".repeat(length - 1) + "x\n").concat();
    for size in [1000, 1 << 16, usize::MAX] {
        let read = || line().records(Pieces { rest: input.as_bytes(), size }).for_each(Result::unwrap);
        assert_eq!(runs(read), lengths.iter().sum());
    }
    assert_eq!(runs(|| line().tokens(&input).for_each(Result::unwrap)), lengths.iter().sum());
}

#[test]
fn in_a_ladder_of_rules_that_takes_many_steps_for_each_item() {
    macro_rules! ladder {
        ($($rule:ident $next:ident)*) => {
            grammar! {
                all -> () = (a { count() })*;
                $($rule -> () = rung rung rung rung $next;)*
                rung -> () = ('!' rung)?;
                z -> () = 'x';
            }
        };
    }
    ladder!(a b b c c d d e e f f g g h h i i j j k k l l m m n n o o p p z);
    for length in [10, 100, 5000] {
        let input = "x".repeat(length);
        assert!(all().count_steps(&input) > 40 * length as u64);
        assert_eq!(runs(|| all().parse(&input).unwrap()), length);
    }
}

#[test]
fn around_a_recovery_that_uses_up_a_binding() {
    struct Once(usize);
    fn check(Once(length): Once) -> Result<(), &'static str> {
        if length < 3 { Ok(()) } else { Err("too long") }
    }
    grammar! {
        name -> Once = <[a-z]+>:text { Once(text.len()) };
        all -> ()    = (name:first recover(':' {? check(first) }, ':'? {}) ';' { count() })*;
    }
    assert_eq!(runs(|| assert_eq!(all().parse_recovering("a:;b:;long:;c;").1.len(), 2)), 4);
}

#[test]
fn around_a_spot_that_backtracks_exponentially() {
    grammar! {
        all -> ()  = { count() } item ++ ';' { count() };
        item -> () = 'x' { count() } / '[' { count() } ' '* hard ']' { count() };
        hard -> () = '{' hard ':' hard '}' / '{' hard '}' / 'e';
    }
    for depth in [5, 50, 3000] {
        let input = format!("x;x;[{}];x", nest("{", "e", "}", depth));
        assert_eq!(runs(|| all().parse(&input).unwrap()), 7);
        assert_eq!(runs(|| all().parse(&(input + ";")).unwrap_err()), 7);
    }
}

#[test]
fn before_a_write_to_env_is_undone() {
    grammar! {
        type Env = Vec<char>;
        all -> () = ('x' { count() } / note '!' / note)*;
        note -> () = [a-w]:letter { env.push(letter) };
    }
    assert_eq!(runs(|| all().parse(&("xa!".repeat(500) + "bx")).unwrap()), 501);
}
