//! What grammars match, and the laws of PEGs.

use peg_core::{Parser, grammar};

fn stop<'a>(parser: impl Parser<&'a str>, input: &'a str) -> Option<usize> {
    parser.parse_prefix(input).ok().map(|(_, end)| end)
}

/// Every string over `a`, `b` and `c` up to `longest`.
fn strings(longest: usize) -> Vec<String> {
    let longer = |shorter: &Vec<String>| {
        Some(shorter.iter().flat_map(|text| ['a', 'b', 'c'].map(|last| format!("{text}{last}"))).collect())
    };
    std::iter::successors(Some(vec![String::new()]), longer).take(longest + 1).flatten().collect()
}

#[test]
fn recursion_in_the_middle() {
    grammar! { S = 'a' S 'b' / 'c'; }
    assert_eq!(["acb", "cb", "b"].map(|input| stop(S(), input)), [Some(3), Some(1), None]);
}

#[test]
fn a_choice_is_never_revisited() {
    grammar! {
        #![allow(never_matches)]
        S = A "abc";
        T = A 'a';
        A = 'a' A / 'a';
    }
    assert_eq!((stop(S(), "aaabc"), stop(T(), "aa"), stop(A(), "aa")), (None, None, Some(2)));
}

#[test]
fn a_typed_rule_counts() {
    grammar! { S -> u32 = 'a' S:n { n + 1 } / 'a' { 1 }; }
    assert_eq!(S().parse("aaa"), Ok(3));
}

#[test]
fn lookahead_goes_beyond_context_free_languages() {
    grammar! {
        S = &(X !'b') 'a'* Y !.;
        bare = &X 'a'* Y !.;
        X = 'a' X 'b' / "ab";
        Y = 'b' Y 'c' / "bc";
    }
    let matched: Vec<String> = strings(9).into_iter().filter(|text| S().matches(text)).collect();
    assert_eq!(matched, ["abc", "aabbcc", "aaabbbccc"]);
    assert!(bare().matches("abbcc"));
}

#[test]
fn comments() {
    grammar! {
        flat   = "/*" (!"*/" .)* "*/";
        nested = "(*" (nested / !"*)" .)* "*)";
    }
    assert_eq!(stop(flat(), "/* a */ b */"), Some(7));
    assert!(nested().matches("(* a (* b *) *)") && !nested().matches("(* a (* b *)"));
}

#[test]
fn an_else_belongs_to_the_inner_if() {
    grammar! {
        statement = _ "if" test:t statement:a _ "else" statement:b $<#IF, t, a, b, #END>
                  / _ "if" test:t statement:a $<#IF, t, a, #END>
                  / _ <[a-z] '=' [0-9]>:s ';' $s;
        test      = '(' <[^ ')']+>:t ')' $t;
        _         = ' '*;
    }
    let tree: String = statement().parse("if(x>0) if(x<9) y=1; else y=3;").unwrap().to_string();
    assert_eq!(tree, r#"(#IF, "x>0", (#IF, "x<9", "y=1", "y=3", #END), #END)"#);
}

#[test]
fn two_closing_brackets_are_not_a_shift() {
    grammar! {
        shift  = r#type:a ">>" r#type:b $<a, b, #SHIFT> / r#type;
        r#type = name:n '<' r#type:t '>' $<n, t, #OF> / name;
        name   = [a-z]+ $;
    }
    assert_eq!(shift().parse("list<list<string>>").unwrap().to_string(), "(#list, (#list, #string, #OF), #OF)");
    assert_eq!(shift().parse("a>>b").unwrap().to_string(), "(#a, #b, #SHIFT)");
}

#[test]
fn strings_hold_expressions() {
    grammar! {
        string -> String = '"' part*:parts '"' { parts.concat() };
        part -> String   = "#{" int ++ '+':terms '}' { terms.iter().sum::<i64>().to_string() } / [^ '"']:c { c.to_string() };
        int -> i64       = [0-9]+ $#;
    }
    assert_eq!(string().parse("\"sum #{1+2+3} here\"").unwrap(), "sum 6 here");
}

#[test]
fn a_cut_ends_the_parse_unless_a_lookahead_contains_it() {
    grammar! {
        #[allow(unreachable_alternative)]
        committed = 'a' ~ 'b' / 'a' 'c' / 'c';
        outer     = committed / .*;
        contained = !committed .*;
    }
    assert!(!committed().matches("ac") && committed().matches("c"));
    assert!(!outer().matches("ac") && outer().matches("b"));
    assert!(contained().matches("ac"));
}

/// Checks each law for one pair of expressions, on every short string.
macro_rules! laws {
    ($($test:ident: $a:tt, $b:tt;)*) => {$(
        #[test]
        fn $test() {
            grammar! {
                #![allow(unreachable_alternative, never_matches)]
                first -> () = $a;
                second -> () = $b;
                ahead -> () = &$a;
                not_not -> () = !!$a;
                not -> () = !$a;
                both -> () = &$a $b;
                either -> () = $a / $b;
                option -> () = $a?;
                option_rule -> () = first / ;
                star -> () = $a*;
                star_rule -> () = first star_rule / ;
                plus -> () = $a+;
                plus_rule -> () = first plus_rule / first;
            }
            for input in &strings(6) {
                let (a, b): (Option<usize>, Option<usize>) = (stop(first(), input), stop(second(), input));
                assert_eq!(stop(ahead(), input), a.map(|_| 0), "{input}");
                assert_eq!(stop(ahead(), input), stop(not_not(), input), "{input}");
                assert_eq!(stop(not(), input).is_some(), a.is_none(), "{input}");
                assert_eq!(stop(both(), input), a.and(b), "{input}");
                assert_eq!(stop(either(), input), a.or(b), "{input}");
                assert_eq!(stop(option(), input), stop(option_rule(), input), "{input}");
                assert_eq!(stop(star(), input), stop(star_rule(), input), "{input}");
                assert_eq!(stop(plus(), input), stop(plus_rule(), input), "{input}");
            }
        }
    )*};
}

laws! {
    laws_of_classes: [ab], [bc];
    laws_of_strings: "ab", "abc";
    laws_of_choices: ("ab" / [ac]), ('a' 'c'*);
    laws_of_lookaheads: (!"bc" .), (. &'a');
    laws_of_loops: ('a'* 'b'), ([ab] ++ 'c');
}
