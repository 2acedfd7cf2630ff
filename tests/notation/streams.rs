//! Chains of lazy stages.

use std::cell::Cell;
use std::rc::Rc;

use peg_core::combinator::{any, repeat};
use peg_core::{Error, ErrorKind, Parser, Stream, Value, grammar};

grammar! {
    number -> u32 = [0-9]+ $#:n [' ' '\n']* $n;
}

grammar! {
    type Input = Stream<u32>;
    pair -> u32 = .:a .:b { a + b };
    all -> Vec<u32> = .*;
    then_maybe -> () = . .?;
    then_end -> () = . !.;
    then_eof -> () = . eof;
    then_choice -> () = . ([7] / ());
    then_recover -> () = . recover([7] { }, { });
    one -> u32 = .;
}

fn counted(pulls: &Cell<usize>) -> impl Iterator<Item = u32> {
    (1..).inspect(|_| pulls.set(pulls.get() + 1))
}

#[test]
fn a_stream_is_pulled_only_as_far_as_it_is_looked_at() {
    let pulls = Cell::new(0);
    let stream = Stream::new(counted(&pulls));
    assert_eq!(pulls.get(), 0);
    assert_eq!(pair().parse_prefix(&stream), Ok((3, 2)));
    assert_eq!(pulls.get(), 2);
    assert_eq!(pair().parse(&stream).unwrap_err().offset(), 2);
    assert_eq!(pulls.get(), 3);
}

#[test]
fn every_stage_of_a_chain_is_lazy() {
    let pulls = Cell::new(0);
    let numbers = Stream::new(counted(&pulls));
    let pairs = Stream::new(pair().tokens(&numbers));
    let mut fours = pair().tokens(&pairs);
    assert_eq!(pulls.get(), 0);
    assert_eq!((fours.next(), pulls.get()), (Some(Ok(10)), 4));
    assert_eq!((fours.next(), pulls.get()), (Some(Ok(26)), 8));
}

#[test]
fn tokens_of_text_are_matched_on_demand() {
    grammar! {
        letter(calls: &Cell<usize>) -> char = [a-z]:c { calls.set(calls.get() + 1); c };
    }
    let calls = Cell::new(0);
    assert_eq!(letter(&calls).tokens("abcdef").nth(1), Some(Ok('b')));
    assert_eq!(calls.get(), 2);
}

#[test]
fn an_early_error_never_passes_for_the_end() {
    let source: &str = "1\n x";
    let stream = || Stream::<u32>::new(number().tokens(source));
    let early: Error = number().tokens(source).find_map(Result::err).unwrap();
    assert_eq!((early.line(), early.column()), (2, 2));
    macro_rules! check {
        ($($rule:ident)*) => {$(
            assert_eq!($rule().parse(&stream()).unwrap_err(), early);
            assert_eq!($rule().parse_prefix(&stream()).unwrap_err(), early);
            assert_eq!($rule().parse_recovering(&stream()).1.last(), Some(&early));
            assert_eq!($rule().tokens(&stream()).collect::<Vec<_>>(), [Err(early.clone())]);
            assert!(!$rule().matches(&stream()));
        )*};
    }
    check!(pair all then_maybe then_end then_eof then_choice then_recover);
    assert_eq!(one().parse(&stream()), Err(early.clone()));
    assert_eq!(one().parse_prefix(&stream()), Ok((1, 1)));
    assert_eq!(one().tokens(&stream()).collect::<Vec<_>>(), [Ok(1), Err(early)]);
}

#[test]
fn a_lexer_written_by_hand_can_fail() {
    let source: &str = "12x";
    let digit = |(at, c): (usize, char)| c.to_digit(10).ok_or_else(|| Error::invalid(source, at..at + 1, "no digit"));
    let error: Error = all().parse(&Stream::new(source.char_indices().map(digit))).unwrap_err();
    assert_eq!((error.kind(), error.to_string().as_str()), (ErrorKind::Invalid, "line 1, column 3: no digit"));
}

#[test]
fn a_match_of_nothing_ends_the_tokens_with_an_error() {
    grammar! { letters -> &'input str = <[a-z]*>; }
    let items: Vec<Result<&str, Error>> = letters().tokens("ab1").take(5).collect();
    assert_eq!((items.len(), &items[0]), (2, &Ok("ab")));
    assert_eq!(items[1].as_ref().unwrap_err().offset(), 2);
    assert_eq!(letters().tokens("").count(), 0);
}

#[test]
fn tokens_that_have_been_passed_are_freed() {
    grammar! {
        type Input = Stream<Rc<()>>;
        three -> () = . . . . !{ true } / . . .;
    }
    for memoise in [false, true] {
        let token: Rc<()> = Rc::new(());
        let stream = Stream::new(std::iter::repeat_with(|| Rc::clone(&token)).take(30_000));
        let parser = if memoise { three().always_memoise() } else { three().max_depth(10) };
        let live = parser.tokens(&stream).map(|item| item.map(|()| Rc::strong_count(&token) - 1).unwrap());
        assert_eq!(live.max(), Some(1));
    }
}

#[test]
fn streamed_tokens_may_borrow_from_the_source() {
    #[derive(Clone)]
    enum Token<'src> {
        Word(&'src str),
        Comma,
    }
    grammar! { token -> Token<'input> = <[a-z]+>:w { Token::Word(w) } / ',' { Token::Comma }; }
    grammar! {
        type Input = Stream<Token<'src>>;
        list<T>(item -> T) -> Vec<T> = item ** [Token::Comma];
        words -> Vec<&'src str> = list([Token::Word(w)] { w });
    }
    fn read(source: &str) -> Result<Vec<&str>, Error> {
        words().parse(&Stream::new(token().tokens(source)))
    }
    assert_eq!(read(&String::from("a,bc")), Ok(vec!["a", "bc"]));
}

#[test]
fn dynamic_stages_chain() {
    grammar! { atom = ' '* ([0-9]+ $# / [a-z]+ $); }
    grammar! {
        type Input = Stream<Value>;
        swapped = #swap .:a .:b $<b, a>;
    }
    assert_eq!(swapped().parse(&Stream::new(atom().tokens("swap 1 x"))).unwrap().to_string(), "(#x, 1)");
}

#[test]
fn a_stream_by_hand() {
    fn two<'a, 's: 'a>() -> impl Parser<&'a Stream<'s, char>, Output = Vec<char>> {
        repeat(any(), 2)
    }
    let letters = Stream::new('a'..);
    assert_eq!(two().parse_prefix(&letters), Ok((vec!['a', 'b'], 2)));
}
