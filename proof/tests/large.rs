//! Long, wide and deep grammars build under the compiler's default limits, and work. See src/large.rs.

use peg_core::Parser;
use peg_core::combinator::character;

include!(concat!(env!("OUT_DIR"), "/large.rs"));

fn chain(length: usize) -> String {
    "a".repeat(length) + "."
}

#[test]
fn a_chain_of_a_thousand_rules() {
    assert_eq!(bound::r0().parse(&chain(1000)), Ok(1000));
    assert_eq!(bound::r0().parse(&chain(999)).unwrap_err().offset(), 999);
}

#[test]
fn chains_through_each_kind_of_call() {
    let input: &str = &chain(150);
    assert_eq!([unread::r0().parse(input), peeked::r0().parse(input)], [Ok(1), Ok(1)]);
    for result in [
        tested::r0().parse(input),
        looped::r0().parse(input),
        valued::r0("a").parse(input),
        patterned::r0::<_, ()>(character('a')).parse(input),
        wrapped::r0::<_, ()>(character('a')).parse(input),
        generic::r0::<_, _, ()>(character('a')).parse(input),
        constant::r0::<1>().parse(input),
        argued::r0().parse(input),
        part0::r0().parse(input),
    ] {
        assert_eq!(result, Ok(150));
    }
    assert!(tested::r0().matches(input));
    assert_eq!(unread::r0().syntax(&input[..input.len() - 1]).errors().len(), 1);
}

#[test]
fn a_loop_that_updates_many_bindings() {
    assert_eq!(wide::counted().parse(&(chain(150).repeat(2) + "aaa")), Ok(300));
}

#[test]
fn a_deep_rule_in_any_environment() {
    let input: String = "<".repeat(20) + "." + &">".repeat(20);
    assert_eq!([borrowing::deep().parse(&input), open::deep().parse(&input)], [Ok(20), Ok(20)]);
}

#[test]
fn loops_choices_and_actions_forty_deep() {
    let input: String = "<".repeat(40) + "." + &">".repeat(40);
    for result in [
        nested::looped().parse(&input),
        nested::chosen().parse(&input),
        nested::plain().parse(&input),
        nested::committed().parse(&input),
        nested::tested().parse(&input),
        nested::tried().parse(&input),
        around::deep().parse(&input),
    ] {
        assert_eq!(result, Ok(40));
    }
    assert_eq!(nested::looped().parse(&input.replace('.', "?")).unwrap_err().offset(), 40);
}
