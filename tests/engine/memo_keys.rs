//! Memoising changes no result, whatever the values and types that tell its runs apart.
#![forbid(unsafe_code)]

use std::hash::{Hash, Hasher};
use std::str::FromStr;

use crate::common::{assert_linear, nest, ran};
use peg_core::combinator::{choice, skip};
use peg_core::{ErrorKind, Parser, grammar};

/// All of them have one hash, which is lawful.
#[derive(Clone, PartialEq, Eq)]
struct Closer<T>(T);

impl<T> Hash for Closer<T> {
    fn hash<H: Hasher>(&self, _: &mut H) {}
}

#[test]
fn unequal_values_with_one_hash() {
    grammar! {
        owned -> ()                       = by_value(Closer(')')) / by_value(Closer(']'));
        by_value(d: Closer<char>) -> ()   = memo('a' [c if c == d.0]);
        borrowed -> ()                    = by_borrow(&Closer(')')) / by_borrow(&Closer(']'));
        by_borrow(d: &Closer<char>) -> () = memo('a' [c if c == d.0]);
        sliced -> ()                      = <.>:text by_slice(Closer(text)) / . <.>:text by_slice(Closer(text)) / . . <.>:text by_slice(Closer(text));
        by_slice(d: Closer<&'input str>) -> () = [^ '=']* memo('=' <.>:text &{ text == d.0 });
        mixed -> ()                       = beside("a", Closer(')')) / beside("a", Closer(']'));
        beside(s: &str, d: Closer<char>) -> () = memo([c if s.contains(c)] [c if c == d.0]);
        bound -> ()                       = (one / .)*;
        one -> ()                         = .:open { Closer(open) }:d [^ '=']* memo('=' [c if c == d.0]) fail("found");
    }
    assert_eq!(owned().always_memoise().parse("a]"), Ok(()));
    assert_eq!(borrowed().always_memoise().parse("a]"), Ok(()));
    assert_eq!(mixed().always_memoise().parse("a]"), Ok(()));
    assert_eq!(sliced().always_memoise().parse("abc=c"), Ok(()));
    assert_eq!(bound().always_memoise().parse_recovering("ab=b"), bound().parse_recovering("ab=b"));
}

#[test]
fn bindings_that_borrow_the_input_are_compared_by_equality() {
    grammar! {
        closer -> Closer<&str> = <.>:text { Closer(text) };
        called -> ()           = (closer?:d [^ '=']* memo('=' <.>:text &{ d == Some(Closer(text)) }) fail("found") / [^ '!'])* '!';
    }
    assert_eq!(called().always_memoise().parse("ab=b"), called().parse("ab=b"));
    assert_eq!(called().parse("ab=b").unwrap_err().message(), Some("found"));
}

#[test]
fn a_parameter_that_is_bound_again_is_not_kept_beyond_its_lifetime() {
    #[derive(Clone, Copy)]
    struct Tag<'a>(&'a str);
    impl Hash for Tag<'_> {
        fn hash<H: Hasher>(&self, _: &mut H) {}
    }
    impl PartialEq for Tag<'_> {
        fn eq(&self, _: &Self) -> bool {
            panic!("an earlier call's value has been kept")
        }
    }
    grammar! {
        closer<'a>(tag: Tag<'static>, other: Tag<'a>) -> () = ('!' { other }:tag)? memo(literal(tag.0));
        all -> () = closer(Tag("end"), Tag("a"))+;
    }
    assert_eq!(all().always_memoise().parse("!a!a"), Ok(()));
}

#[test]
fn equal_values_share_an_entry() {
    #[derive(Clone, Hash)]
    struct OnlyHashed(char);
    grammar! {
        owned(d: Closer<String>) -> () = memo('(' owned(d) '!' / '(' owned(d) [c if ran(d.0.contains(c))] / 'a');
        borrowed(d: &Closer<char>) -> () = memo('(' borrowed(d) '!' / '(' borrowed(d) [c if ran(c) == d.0] / 'a');
        hashed(d: OnlyHashed) -> () = memo('(' hashed(d) '!' / '(' hashed(d) [c if ran(c) == d.0] / 'a');
    }
    assert_linear(50, |depth| {
        let input: String = nest("(", "a", ")", depth);
        assert_eq!(owned(Closer(")".to_string())).parse(&input), Ok(()));
        assert_eq!(borrowed(&Closer(')')).parse(&input), Ok(()));
        assert_eq!(hashed(OnlyHashed(')')).parse(&input), Ok(()));
    });
}

#[test]
fn many_values_at_one_place() {
    grammar! {
        chain -> ()          = (position:p 'a'* tail(p) / .)*;
        tail(p: usize) -> () = memo('b' &{ ran(p) == usize::MAX });
        colliding -> ()      = (position:p 'a'* end(Closer(p)) / .)*;
        end(p: Closer<usize>) -> () = memo('b' &{ p.0 == usize::MAX });
    }
    let input = |size: usize| "a".repeat(size) + "b";
    assert_linear(2000, |size| assert!(chain().parse(&input(size)).is_ok()));
    assert!(chain().count_steps(&input(20_000)) <= 12 * chain().count_steps(&input(2000)));
    assert_eq!(colliding().max_steps(500_000).parse(&input(5000)).unwrap_err().kind(), ErrorKind::TooManySteps);
}

#[test]
fn two_types_of_one_name() {
    grammar! { number<T: FromStr> -> T = [0-9]+ $#; }
    macro_rules! id_of {
        ($type:ty) => {{
            struct Id;
            impl FromStr for Id {
                type Err = std::num::ParseIntError;
                fn from_str(text: &str) -> Result<Self, Self::Err> {
                    text.parse::<$type>().map(|_| Id)
                }
            }
            skip((number::<Id>(),))
        }};
    }
    assert!(Parser::<&str>::always_memoise(&choice((id_of!(u8), id_of!(u32)))).matches("300"));
}
