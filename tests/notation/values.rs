//! What each form yields: lists, operators and trees, in dynamic and typed rules.

use std::ops::Range;

use peg_core::{Parser, Value, grammar};

mod ops {
    use peg_core::Value;

    #[expect(clippy::needless_pass_by_value, reason = "`$ops::sub(n, m)` passes its bindings")]
    pub fn sub(left: Value, right: Value) -> Value {
        Value::Int(left.as_int().unwrap() - right.as_int().unwrap())
    }
}

fn shown<'a>(parser: impl Parser<&'a str, Output = Value>, input: &'a str) -> String {
    parser.parse(input).unwrap().to_string()
}

#[test]
fn a_sequence_yields_its_last_value_and_names_its_bindings() {
    grammar! {
        #![allow(unused_binding)]
        class   = [' ' '\t'-'\r'];
        plain   = '\t' ' ' '0' '1';
        bound   = '\t' ' ':sp '0' '1';
        fetched = '\t' ' ':sp '0' '1' $sp;
        paired  = '\t' ' ' '0':x '1':y $<x, y>;
        start   = sp* digit+;
        sp      = [' ' '\t'-'\r'];
        digit   = [0-9];
    }
    let input: &str = "\t 01X";
    assert_eq!(class().parse_prefix(input), Ok((Value::Char('\t'), 1)));
    assert_eq!(plain().parse_prefix(input), Ok((Value::Char('1'), 4)));
    assert_eq!(bound().parse_prefix(input), Ok((Value::Char('1'), 4)));
    assert_eq!(fetched().parse_prefix(input), Ok((Value::Char(' '), 4)));
    assert_eq!(paired().parse_prefix(input), Ok((Value::from(('0', '1')), 4)));
    assert_eq!(start().parse_prefix(input), Ok((Value::list(['0', '1']), 4)));
}

#[test]
fn s_expressions() {
    grammar! {
        sexpr  = _ (list / atom);
        list   = '(' sexpr*:s _ ')' $s;
        atom   = number / symbol;
        number = [0-9]+ $#;
        symbol = [a-zA-Z0-9]+ $;
        _      = [' ' '\t'-'\r']*;
    }
    assert_eq!(shown(sexpr(), "(CAR ( LIST 0 1)\t)"), "(#CAR, (#LIST, 0, 1, NIL), NIL)");
    assert!(sexpr().matches(&String::from("()")));
}

#[test]
fn strings_are_values() {
    grammar! { k = "SEND" | "CREATE" | "BECOME"; }
    assert_eq!(shown(k(), "SEND"), "\"SEND\"");
}

#[test]
fn recursion_groups_to_the_right_and_a_loop_to_the_left() {
    grammar! {
        right = int:n '-' right:m $ops::sub(n, m) | int;
        left  = int:n ('-' int:m $ops::sub(n, m):n)* $n;
        tree  = int:n ('-' int:m $<n, m, #SUB>:n)* $n;
        int   = [0-9]+ $#;
    }
    assert_eq!(shown(right(), "1-2-3"), "2");
    assert_eq!(shown(left(), "1-2-3"), "-4");
    assert_eq!(shown(tree(), "1-2-3"), "((1, 2, #SUB), 3, #SUB)");
}

#[test]
fn a_tree_of_operators_is_built_and_then_evaluated() {
    grammar! {
        flat   = infix(int, addop);
        expr   = infix(term, addop);
        term   = infix(factor, mulop);
        factor = '(' expr:x ')' $x | int;
        addop  = '+' $#ADD | '-' $#SUB;
        mulop  = '*' $#MUL | '/' $#DIV;
        infix(opnd, oper) = opnd:x (oper:op opnd:y $<x, y, op>:x)* $x;
        int    = [0-9]+ $#;
    }
    grammar! {
        type Input = [Value];
        eval -> i64 = [Value::Int(n)] { *n }
                    / @(eval:a eval:b (#ADD { a + b } / #SUB { a - b } / #MUL { a * b } / #DIV { a / b }));
    }
    assert_eq!(shown(flat(), "1+2-3+4"), "(((1, 2, #ADD), 3, #SUB), 4, #ADD)");
    let tree: Value = expr().parse("1+2*3-4").unwrap();
    assert_eq!(tree.to_string(), "((1, (2, 3, #MUL), #ADD), 4, #SUB)");
    assert_eq!(eval().parse(&[tree]), Ok(3));
}

#[test]
fn a_recursive_rule_with_a_parameter_builds_a_list() {
    grammar! {
        rep(g) = g:h rep(g):t $<h, t> | ;
        s = rep([a-z]);
    }
    assert_eq!(shown(s(), "ab"), "('a', 'b', NIL)");
}

#[test]
fn each_form_has_its_rust_type() {
    grammar! {
        character -> char                          = 'é';
        string -> &'input str                      = "Select"i;
        either_case -> char                        = 'x'i;
        any -> char                                = .;
        tested -> char                             = [c if c.is_alphabetic()];
        nothing -> ()                              = ;
        slice -> &str                              = <'a'+ 'b'>;
        option -> Option<char>                     = 'a'?;
        counted -> Vec<char>                       = .^(2..=3);
        separated -> Vec<u8>                       = ([0-9]+ $#) ** ',';
        float -> f64                               = ([0-9]+ '.' [0-9]+) $#;
        symbol -> Value                            = [a-z]+ $;
        tuple -> (char, (i32, Value), char)        = .:x $<x, <-1, #A>, x>;
        placed -> (usize, (char, Range<usize>))    = . position:at spanned(.):s eof $<at, s>;
        behind_lookaheads -> char                  = . !'x' &. ~;
    }
    assert_eq!(character().parse("é"), Ok('é'));
    assert_eq!(string().parse("sELECT"), Ok("sELECT"));
    assert_eq!(either_case().parse("X"), Ok('X'));
    assert_eq!(any().parse("😀"), Ok('😀'));
    assert_eq!((tested().parse("λ"), tested().matches("1")), (Ok('λ'), false));
    assert_eq!(nothing().parse(""), Ok(()));
    assert_eq!(slice().parse("aab"), Ok("aab"));
    assert_eq!((option().parse(""), option().parse("a")), (Ok(None), Ok(Some('a'))));
    assert_eq!((counted().parse_prefix("abcd"), counted().matches("a")), (Ok((vec!['a', 'b', 'c'], 3)), false));
    assert_eq!(separated().parse_prefix("1,22,"), Ok((vec![1, 22], 4)));
    assert_eq!(float().parse("2.5"), Ok(2.5));
    assert_eq!(symbol().parse("abc"), Ok(Value::symbol("abc")));
    assert_eq!(tuple().parse("q"), Ok(('q', (-1, Value::symbol("A")), 'q')));
    assert_eq!(placed().parse("éa"), Ok((2, ('a', 2..3))));
    assert_eq!(behind_lookaheads().parse_prefix("ab"), Ok(('a', 1)));
}

#[test]
fn each_form_converts_to_a_value() {
    grammar! {
        forms = 'a'?:a 'b'?:b <'c'+> ():d { 1 + 1 }:e {? "7".parse::<u8>() }:f typed:g [c if c == 'z'] spanned(.):h
                $<a, b, d, e, f, g, c, h>;
        typed -> Vec<char> = 'd'^2;
    }
    assert_eq!(shown(forms(), "accddz!"), "('a', NIL, NIL, 2, 7, ('d', 'd', NIL), 'z', '!', 6, 7)");
}

#[test]
fn classes_take_bare_and_quoted_items() {
    grammar! {
        bare -> ()    = [a-zA-Z0-9 _]+;
        signs -> ()   = [-+] [*/];
        quoted -> ()  = ['a'..='c' "xy" 'α'-'ω']+;
        negated -> () = [^ '"' '\\' 'é']+;
    }
    assert!(bare().matches("aZ_09") && !bare().matches("a-z") && !bare().matches("a z"));
    assert!(signs().matches("-*") && signs().matches("+/") && !signs().matches(",*"));
    assert!(quoted().matches("bxλy") && !quoted().matches("d") && !quoted().matches("é"));
    assert!(negated().matches("è and more than sixteen bytes 😀") && !negated().matches("more than sixteen bytes é"));
}
