//! Deep input: never a stack overflow.

use std::hash::{BuildHasher, RandomState};

use crate::common::{nest, on_small_stack};
use peg_core::combinator::{action, character, choice, cut, delimited, eof, fold, from_fn, not, preceded, recursive};
use peg_core::{Error, ErrorKind, Parser, Value, grammar};

grammar! { v -> () = '[' v* ']'; }

#[test]
fn nesting_is_limited_and_length_is_not() {
    on_small_stack(|| {
        let error: Error = v().parse(&"[".repeat(100_000)).unwrap_err();
        assert_eq!((error.kind(), error.offset()), (ErrorKind::TooDeep, 5001));
        assert!(error.to_string().contains("max_depth"), "{error}");
        assert!(v().matches(&nest("[", &"[]".repeat(100_000), "]", 1)));
        assert!(v().matches(&nest("[", "", "]", 5000)) && !v().matches(&nest("[", "", "]", 5001)));
    });
}

#[test]
fn the_limit_can_be_set() {
    on_small_stack(|| {
        assert_eq!(v().max_depth(100_000).parse(&nest("[", "", "]", 100_000)), Ok(()));
        assert_eq!(v().max_depth(3).parse("[[[]]]"), Ok(()));
        assert_eq!(v().max_depth(3).parse("[[[[]]]]").unwrap_err().kind(), ErrorKind::TooDeep);
    });
}

#[test]
fn nothing_swallows_the_limit() {
    grammar! {
        negated   = !deep .*;
        chosen    = deep / .*;
        recovered = recover(deep, .*);
        deep      = '<' deep '>' / 'o';
    }
    on_small_stack(|| {
        let input: String = nest("<", "o", ">", 100_000);
        for result in [negated().parse(&input), chosen().parse(&input), recovered().parse(&input)] {
            assert_eq!(result.unwrap_err().kind(), ErrorKind::TooDeep);
        }
        assert!(!negated().matches(&input));
        assert_eq!(recovered().parse_recovering(&input).0, None);
    });
}

#[test]
fn a_level_counts_once_however_many_rules_it_passes() {
    macro_rules! levels {
        ($($rule:ident $next:ident $sign:literal)*) => {
            grammar! {
                $($rule -> u32 = $sign $rule / $next:n ($sign $next)* $n;)*
                atom -> u32 = '(' a:n ')' { n + 1 } / 'x' { 0 };
            }
        };
    }
    levels!(a b 'a' b c 'b' c d 'c' d e 'd' e f 'e' f g 'f' g h 'g' h i 'h' i j 'i' j k 'j' k l 'k' l m 'l' m n 'm'
            n o 'n' o p 'o' p q 'p' q r 'q' r s 'r' s t 's' t atom 't');
    on_small_stack(|| {
        assert_eq!(a().parse(&nest("(", "x", ")", 1000)), Ok(1000));
        assert_eq!(a().parse(&nest("(", "?", ")", 1000)).unwrap_err().offset(), 1000);
    });
}

#[test]
fn trees_built_by_hand_are_safe_too() {
    fn by_closure<'a>() -> impl Parser<&'a str, Output = char> {
        from_fn(|cursor| if cursor.next_item()? == '<' { cursor.parse(&by_closure()) } else { Some('o') })
    }
    fn by_tree<'a>() -> impl Parser<&'a str, Output = char> {
        recursive(|inner| choice((delimited(character('<'), inner, character('>')), character('o'))))
    }
    on_small_stack(|| {
        let (open, closed): (String, String) = (nest("<", "o", "", 1000), nest("<", "o", ">", 1000));
        assert!(by_closure().matches(&open) && by_tree().matches(&closed));
        let input: String = "<".repeat(100_000);
        assert_eq!(
            [by_closure().parse(&input), by_tree().parse(&input)].map(|result| result.unwrap_err().kind()),
            [ErrorKind::TooDeep; 2]
        );
    });
}

#[test]
fn a_deep_tree_that_is_abandoned_has_room_to_drop() {
    on_small_stack(|| {
        for outer in (0..1000).step_by(37) {
            let input: String = "[".repeat(outer) + &nest("[", "", "]", 4000) + "?";
            assert_eq!(tree().parse(&input).err().map(|error| error.offset()), Some(outer + 8000));
        }
    });
}

#[test]
fn a_million_terms_lean_left_without_harm() {
    grammar! {
        sub = int:n ('-' int:m $<n, m, #SUB>:n)* $n;
        int = [0-9]+ $#;
    }
    on_small_stack(|| {
        let input: String = "1-".repeat(999_999) + "1";
        let (tree, again): (Value, Value) = (sub().parse(&input).unwrap(), sub().parse(&input).unwrap());
        let hasher = RandomState::new();
        assert!(tree.clone() == again && hasher.hash_one(&tree) == hasher.hash_one(&again));
        assert_eq!(tree.to_string().len(), 1 + 999_999 * "(, 1, #SUB)".len());
        assert_eq!(sub().parse(&(input + "?")).unwrap_err().offset(), 1_999_999);
    });
}

#[derive(Clone)]
struct Tree(#[expect(dead_code, reason = "it is there to be dropped")] Vec<Tree>);

grammar! {
    tree -> Tree   = '[' tree*:inner ']' { Tree(inner) };
    mended -> Tree = tree:tree recover(';', .) $tree;
    chain -> Tree  = 'a' { Tree(Vec::new()) }:left ('+' { Tree(vec![left]) }:left)* $left;
}

#[test]
fn whatever_else_is_abandoned_has_room_too() {
    grammar! {
        type Env = Vec<Tree>;
        use self::tree;
        kept -> () = tree:tree { env.push(tree); };
    }
    on_small_stack(|| {
        let deep: String = nest("[", "", "]", 4900);
        let faulty: String = deep.clone() + "?";
        assert!(mended().parse(&faulty).is_err() && mended().tokens(&faulty).all(|item| item.is_err()));
        assert!(tree().records(deep.as_bytes()).max_record_size(deep.len() - 1).all(|item| item.is_err()));
        assert!(tree().count_steps(&deep) > 0 && kept().parse(&deep).is_ok() && kept().matches(&deep));
        assert!(chain().parse(&format!("a{}?", "+".repeat(4900))).is_err());
    });
}

#[test]
fn calls_that_read_nothing_may_go_as_deep_as_the_limit() {
    grammar! { count(n: usize, width: u8) -> () = &{ n == 0 } / .^(width) count(n - 1, width); }
    on_small_stack(|| {
        assert_eq!(count(4000, 0).parse(""), Ok(()));
        assert_eq!(count(20_000, 0).max_depth(30_000).parse(""), Ok(()));
        assert_eq!(count(20_000, 0).parse("").unwrap_err().kind(), ErrorKind::LeftRecursion);
    });
}

#[test]
#[cfg(all(unix, any(target_arch = "x86", target_arch = "x86_64", target_arch = "aarch64")))]
fn a_coroutine_s_own_stack_is_enough() {
    let stack = corosensei::stack::DefaultStack::new(128 * 1024).unwrap();
    corosensei::on_stack(stack, || {
        for depth in [100, 400, 5000] {
            assert_eq!(v().parse(&nest("[", "", "]", depth)), Ok(()));
            assert!(tree().parse(&(nest("[", "", "]", depth) + "?")).is_err());
        }
    });
}

grammar! {
    #[spaced] {
        expr -> () = precedence(atom, _a, _b) { left '+' {}; prefix '-' {}; postfix '(' expr ** ',' ')' {}; };
        atom -> () = [a-z0-9]+ / '(' expr ')' / '[' expr ** ',' ']';
    }
    _ = ' '*;
}

#[test]
fn a_thread_of_64_kib_is_enough() {
    let work = || {
        for depth in (0..60).chain([2000]) {
            let input = nest("[f(", "1", ")]", depth);
            assert!(expr().parse(&input).is_ok() && expr().parse(&(input + "+")).is_err());
            assert!(tree().parse(&(nest("[", "", "]", depth) + "?")).is_err());
        }
    };
    std::thread::Builder::new().stack_size(64 << 10).spawn(work).unwrap().join().unwrap();
}

#[test]
fn flat_input_stays_on_the_caller_s_stack() {
    fn here() -> usize {
        let local = 0_u8;
        std::hint::black_box(&raw const local).addr()
    }
    grammar! {
        line -> Vec<usize> = (word:_ { here() }) ++ ' ';
        word -> String     = <[a-z]+>:text { text.to_string() };
    }
    let (input, top) = ("word ".repeat(50_000) + "end", here());
    let from_reader = line().records(input.as_bytes()).next().unwrap();
    for places in [line().parse(&input), from_reader] {
        // A sanitizer keeps locals in a few megabytes of its own for each thread.
        assert!(places.unwrap().iter().all(|place| place.abs_diff(top) < 1 << 20));
    }
}

#[test]
fn what_a_loop_has_made_tall_is_abandoned_without_harm() {
    fn wrapped(inner: Tree) -> Tree {
        Tree(vec![inner])
    }
    grammar! {
        use self::chain;
        ended -> Tree     = chain:tree ';' $tree;
        paired -> Tree    = chain:tree ';' { wrapped(tree) };
        inner -> Tree     = { Tree(Vec::new()) }:left 'a' ('+' { wrapped(left) }:left)* ';' $left;
        committed -> Tree       = { Tree(Vec::new()) }:left 'a' (. ~ &'+' { wrapped(left) }:left)* $left;
        passed -> Tree    = chain:first { wrapped(first) }:second ';' $second;
        peeked -> Tree    = chain:tree &{ true } ({ wrapped(tree) } eof);
        listed -> ()      = (chain ~ '?'? ~ !eof)+:all { drop(all) };
        reduced -> Tree   = 'a' '+'*:all { all.iter().fold(Tree(Vec::new()), |tree, _| wrapped(tree)) };
        replaced -> Tree  = chain:tree ('?' { Tree(Vec::new()) }:tree)* ';' $tree;
        undone -> Tree    = { Tree(Vec::new()) }:tree (chain:tree ';')? $tree;
        unread -> ()      = reduced ';';
        chosen -> Tree    = ended / paired / inner;
    }
    fn is_refused<P: for<'a> Parser<&'a str, Output: 'static> + Copy>(parser: P, input: &str) -> bool {
        parser.parse(input).is_err()
            && parser.parse_recovering(input).0.is_none()
            && Parser::<&str>::records(parser, input.as_bytes()).next_with(|_| ()).is_some()
    }
    on_small_stack(|| {
        let input = format!("a{}?", "+".repeat(20_000));
        for parser in [
            ended().boxed(),
            paired().boxed(),
            inner().boxed(),
            committed().boxed(),
            passed().boxed(),
            peeked().boxed(),
            replaced().boxed(),
            undone().boxed(),
            chosen().boxed(),
            reduced().boxed(),
        ] {
            assert!(parser.parse(&input).is_err());
        }
        assert!(listed().parse(&input).is_err() && unread().parse(&input).is_err());
        assert!(is_refused(ended(), &input) && is_refused(inner(), &input));
        assert!(inner().tokens(&input).all(|item| item.is_err()));
        assert!(inner().parse_partial(&input[..input.len() - 1]).is_ok_and(|match_| match_.is_none()));
    });
}

#[test]
fn so_is_what_a_fold_by_hand_or_an_environment_holds() {
    grammar! {
        type Env = Option<Tree>;
        grown -> ()   = ('+' { *env = Some(Tree(env.take().into_iter().collect())) })*;
        stopped -> () = grown ';';
    }
    on_small_stack(|| {
        let input = "+".repeat(20_000);
        let signs =
            fold(action(|| Tree(Vec::new())), preceded(character('+'), cut(not(eof()))), |tree, ()| Tree(vec![tree]));
        assert!(Parser::<&str>::parse(&signs, &input).is_err());
        assert!(stopped().parse(&input).is_err() && grown().parse(&input).is_ok());
    });
}

#[test]
fn an_attempt_that_fails_anyway_is_not_too_deep() {
    grammar! {
        list -> ()       = '[' comparison ** ',' ']';
        comparison -> () = call ('<' call)?;
        call -> ()       = [a-z]+ (('<' ty ++ ',' '>')? "()")?;
        ty -> ()         = [a-z]+ ('<' ty ++ ',' '>')?;
        text -> usize    = inline*:all { all.len() };
        inline -> ()     = '[' inline* ']' / [^ ']'];
        unclosed -> ()   = v / '['*;
        v -> ()          = '[' v* ']';
    }
    on_small_stack(|| {
        let flat = format!("[{}a", "a<b,".repeat(600));
        assert_eq!(list().max_depth(100).parse(&format!("{flat}]")), Ok(()));
        assert_eq!(list().max_depth(100).parse(&format!("{flat}?")).unwrap_err().kind(), ErrorKind::Mismatch);
        assert_eq!(text().max_depth(10).parse(&"[".repeat(300)), Ok(300));
        assert_eq!(unclosed().parse(&"[".repeat(20_000)), Ok(()));
        let nested = format!("[f{}()]", nest("<t", "", ">", 600));
        assert_eq!(list().max_depth(100).parse(&nested).unwrap_err().kind(), ErrorKind::TooDeep);
    });
}

#[test]
fn input_far_beyond_the_limit_is_not_read_to_its_end() {
    let input = "[".repeat(20_000_000);
    assert_eq!(v().parse(&input).unwrap_err().offset(), 5001);
    assert!(v().count_steps(&input) < 10_000_000);
}
