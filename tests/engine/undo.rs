//! `env` is undone on every path, and cloned only as that needs.

use std::cell::{Cell, RefCell};
use std::collections::HashMap;
use std::rc::Rc;

use crate::common::{Pieces, assert_linear, nest, ran};
use peg_core::combinator::{character, from_fn, scope, with_env};
use peg_core::{Error, ErrorKind, Map, Parser, Stack, Stream, grammar};

thread_local!(static CLONES: Cell<usize> = const { Cell::new(0) });

#[derive(Debug, Default, PartialEq)]
struct Seen(Vec<char>);

impl Clone for Seen {
    fn clone(&self) -> Self {
        CLONES.set(CLONES.get() + 1);
        Self(self.0.clone())
    }
}

impl Seen {
    fn note(&mut self, letter: char) -> usize {
        self.0.push(ran(letter));
        self.0.len()
    }
}

grammar! {
    type Env = Seen;
    items -> ()     = item*;
    // A letter is noted before it turns out to be followed by `?`.
    item -> usize   = letter:count !'?' $count / [a-z] '?' { env.0.len() } / '(' item* ')' { env.0.len() }
                    / '[' recover(letter:count ']' $count, [^ ']']* ']' { env.0.len() })
                    // With a test that reads it, the environment is not inert.
                    / '#' &{ env.0.is_empty() } { 0 };
    letter -> usize = [a-z]:letter { env.note(letter) };
}

fn clones(work: impl FnOnce()) -> usize {
    CLONES.set(0);
    work();
    CLONES.get()
}

/// What `item` yields for each of the letters in `text`.
fn counts(text: &str) -> Vec<usize> {
    let mut count: usize = 0;
    let letters = text.match_indices(char::is_alphabetic);
    letters
        .map(|(at, _)| {
            count += usize::from(!text[at + 1..].starts_with('?'));
            count
        })
        .collect()
}

#[test]
fn writes_that_stand_need_no_clones() {
    let plain: String = "a(b)".repeat(5000);
    for (input, is_valid) in [
        (plain.clone(), true),
        (nest("(a", "", ")", 2000), true),
        (plain.clone() + "(a(b!", false),
        ("(a".repeat(2000), false),
    ] {
        assert!(clones(|| assert_eq!(items().parse(&input).is_ok(), is_valid)) < 500);
        assert!(clones(|| assert_eq!(items().matches(&input), is_valid)) < 500);
    }
    assert!(clones(|| assert_eq!(item().tokens(&plain).last(), Some(Ok(10_000)))) < 500);
    assert!(clones(|| assert_eq!(item().records(plain.repeat(20).as_bytes()).last(), Some(Ok(200_000)))) < 500);
}

#[test]
fn a_vector_and_a_hash_map_take_linear_time() {
    grammar! {
        type Env = (Vec<(usize, usize)>, HashMap<usize, usize>);
        sum -> usize  = leaf:a ('+' leaf:b { env.0.push((a, b)); env.0.len() }:a)* $a;
        leaf -> usize = position:at [0-9] { env.1.insert(at, 0); at } / '(' sum:inner ')' $inner;
    }
    assert_linear(4000, |terms| assert_eq!(sum().parse(&vec!["1"; terms + 1].join("+")), Ok(terms)));
    assert_linear(4000, |terms| assert!(sum().parse(&("1+".repeat(terms) + "(1+")).is_err()));
}

#[test]
fn an_undo_is_exact_wherever_it_comes() {
    let mut random = fastrand::Rng::with_seed(2);
    for undos in [1, 2, 4, 5, 9, 200] {
        let mut letters: Vec<&str> = vec!["a"; 3000];
        (0..undos).for_each(|_| letters[random.usize(..3000)] = "b?");
        let input: String = letters.concat();
        let (wanted, noted): (Vec<usize>, usize) = (counts(&input), input.matches('a').count());
        let cloned: usize =
            clones(|| assert_eq!(items().parse_with_env(&input, Seen::default()).unwrap().env.0, vec!['a'; noted]));
        assert!(undos > 4 || cloned < 1500, "{cloned} clones for {undos}");
        assert_eq!(item().tokens(&input).collect::<Result<Vec<usize>, Error>>().as_ref(), Ok(&wanted));
        assert_eq!(item().always_memoise().tokens(&input).collect::<Result<Vec<usize>, Error>>().as_ref(), Ok(&wanted));
        let long: String = input.repeat(50);
        let records = item().records(Pieces { rest: long.as_bytes(), size: 1000 });
        assert_eq!(records.collect::<Result<Vec<usize>, Error>>(), Ok(counts(&long)));
    }
}

#[test]
fn an_error_late_in_the_tokens_sees_the_right_env() {
    grammar! {
        type Env = Vec<char>;
        step -> () = [a-z]:letter { env.push(letter); } ('!' {? Err::<(), _>(format!("after {}", env.len())) } / ',');
    }
    let input: String = "a,".repeat(1000) + "a!";
    let last: Result<(), Error> = step().tokens(&input).last().unwrap();
    assert_eq!(last.unwrap_err().message(), Some("after 1001"));
    let mended: String = "a".repeat(1000) + "[b!]c";
    assert_eq!(item().tokens(&mended).skip(1000).map(Result::ok).collect::<Vec<_>>(), [None, Some(1001)]);
}

#[test]
fn explaining_may_try_a_change_that_the_first_pass_left_out() {
    grammar! {
        type Env = Vec<char>;
        #[allow(large_env)]
        step -> () = { env.push('a'); } 'a' / { env.push('b'); } 'b' / &{ env.is_empty() } 'c';
    }
    let input: String = "a".repeat(1000) + "?";
    assert_eq!(step().tokens(&input).last().unwrap().unwrap_err().offset(), 1000);
}

#[test]
fn a_stream_is_freed_though_matches_may_be_repeated() {
    grammar! {
        type Input = Stream<u32>;
        type Env = Vec<u32>;
        last -> Option<u32> = .:n { env.clear(); env.push(n); } &{ n % 10_000 != 0 } { None } / . { env.pop() };
    }
    let stream: Stream<'_, u32> = Stream::new(1..=200_005);
    let mut found: Vec<u32> = Vec::new();
    let heap =
        allocation_counter::measure(|| found.extend(last().tokens(&stream).take(200_002).filter_map(Result::unwrap)));
    assert!(found.into_iter().eq((1..=20).map(|n| n * 10_000 - 1)) && heap.bytes_max < 100_000, "{heap:?}");
    assert_eq!(last().tokens(&stream).count(), 3);
}

#[test]
fn parsers_built_by_hand_never_see_a_stale_env() {
    fn tried<'a>() -> impl Parser<&'a str, Seen, Output = usize> {
        from_fn(|cursor| {
            cursor.parse(&character('<'))?;
            cursor.parse(&item());
            cursor.parse(&peg_core::combinator::seq((letter(), character('!'))));
            Some(cursor.env().0.len())
        })
    }
    fn fresh<'a>() -> impl Parser<&'a str, Seen, Output = usize> {
        scope(with_env(character('>'), |_, env: &mut Seen| env.0.len()))
    }
    grammar! {
        type Env = Seen;
        use self::{item, tried, fresh};
        mixed -> usize = tried:count [a-z] $count / '=' item fresh / item;
    }
    let input: String = "a".repeat(500) + "<b?c" + &"a".repeat(500) + "=a>";
    let counts: Vec<usize> = mixed().tokens(&input).map(Result::unwrap).collect();
    assert_eq!((counts[500], counts[1001]), (500, 1000));
}

#[test]
fn a_cut_in_a_skip_leaves_no_change() {
    grammar! {
        type Env = Vec<&'static str>;
        line -> () = recover("ok", '?' { env.push("skipped"); } ~ ';' / '#') / .*;
    }
    assert!(line().parse_with_env("?x", Vec::new()).unwrap().env.is_empty());
}

#[test]
fn undoing_often_is_cheap_with_a_stack_or_a_map_and_counted_with_a_vector() {
    grammar! {
        type Env = (Stack<usize>, Map<usize, char>);
        shared -> () = (position:at .:c { env.0.push(at); env.1.insert(at, c); } '!' / .)*;
    }
    grammar! {
        type Env = Vec<String>;
        #[allow(large_env)]
        copied -> () = (<.>:text { env.push(text.to_string()); } '!' &{ !env.is_empty() } / .)*;
    }
    assert_linear(2000, |size| {
        assert_eq!(shared().parse_with_env(&"a!b".repeat(size), Default::default()).unwrap().env.1.len(), size);
    });
    assert_eq!(copied().max_steps(500_000).parse(&"a!b".repeat(2000)).unwrap_err().kind(), ErrorKind::TooManySteps);
    // What the environment held at the start is not the input's doing.
    assert!(copied().max_steps(1000).parse_with_env("a!bc!d", vec![String::new(); 100_000]).is_ok());
}

#[test]
fn the_table_adds_little_to_a_grammar_that_changes_env() {
    assert_linear(200, |depth| assert!(items().always_memoise().parse(&nest("(", "a", ")", depth)).is_ok()));
    let steps = |depth: usize| items().always_memoise().count_steps(&nest("(", "a", "b)", depth));
    assert!(steps(2000) <= 12 * steps(200));
}

#[test]
fn shared_state_is_not_undone() {
    grammar! {
        type Env = Rc<RefCell<String>>;
        marks -> () = (.:c { env.borrow_mut().push(c); } '!' / .)*;
    }
    assert!(marks().parse_with_env("a!b", Rc::default()).unwrap().env.borrow().contains('b'));
}
