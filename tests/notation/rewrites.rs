//! The macro's rewrites do not show.

use peg_core::{Parser, grammar};

grammar! {
    pair -> (Vec<&str>, Vec<u32>) = list(word):words ';' list(['0'-'9']+ $#):numbers $<words, numbers>;
    list<T>(item -> T) -> Vec<T>  = '[' item ** ',':items ']' $items;
    word -> &str                  = <[a-z]+>;
    vowels -> Vec<char>           = list([c if "aeiou".contains(c)] { c.to_ascii_uppercase() });
}

#[test]
fn a_rule_with_a_pattern_keeps_its_name_and_its_fields() {
    let input = "[a,b];[12]";
    assert_eq!(pair().parse(input), Ok((vec!["a", "b"], vec![12])));
    let tree = pair().syntax(input);
    let nodes: Vec<_> = tree.root().descendants().map(|node| (node.rule().to_string(), node.span())).collect();
    let wanted = [("pair", 0..10), ("list", 0..5), ("word", 1..2), ("word", 3..4), ("list", 6..10)];
    assert_eq!(nodes, wanted.map(|(rule, span)| (rule.to_string(), span)));
    assert_eq!(tree.root().field("words").unwrap().fields("items").count(), 2);
    let calls: Vec<_> = pair().trace(input).summary().into_iter().map(|rule| (rule.name, rule.calls)).collect();
    assert_eq!(calls, [("list", 2), ("word", 2), ("pair", 1)]);
}

#[test]
fn an_argument_may_have_bindings_of_its_own() {
    assert_eq!(vowels().parse("[a,e]"), Ok(vec!['A', 'E']));
    assert!(!vowels().matches("[b]"));
}

#[test]
fn blanks_that_stop_early_are_skipped_as_often_as_they_are_written() {
    grammar! {
        #[spaced] {
            outer -> () = 'x' inner;
            inner -> () = 'y';
        }
        _ = ' '?;
    }
    let accepted = ["xy", "x y", "x  y", "x   y"].map(|input| outer().matches(input));
    assert_eq!(accepted, [true, true, true, false]);
}

#[test]
fn a_spaced_root_holds_the_blanks_around_it() {
    grammar! {
        #[spaced] {
            #[collapse]
            sum -> ()  = term ('+' term)*;
            term -> () = 'x';
        }
        _ = ' '*;
    }
    for input in ["x", "  x", "x  ", " x + x "] {
        let tree = sum().syntax(input);
        assert_eq!((tree.root().rule(), tree.root().span()), ("sum", 0..input.len()), "{input:?}");
    }
}

#[test]
fn a_large_grammar_may_leave_a_number_unread_after_a_literal() {
    grammar! {
        type Input = [u8];

        header -> () = b"RIFF" le::<u32> filler?;
        filler -> () = 'a' 'b' 'c' 'd' 'e' 'f' 'g' 'h' 'i' 'j' 'k' 'l' 'm' 'n' 'o' 'p' 'q' 'r' 's' 't' 'u' 'v' 'w' 'x' 'y' 'z'
                       '0' '1' '2' '3' '4' '5' '6' '7' '8' '9';
    }
    assert_eq!(header().parse(b"RIFF\0\0\0\0"), Ok(()));
}
