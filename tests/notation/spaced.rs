//! `#[spaced]`: blanks before tokens, and boundaries after keywords.

use std::ops::Range;

use peg_core::{Error, Parser, grammar};

grammar! {
    #[spaced(word = letter)] {
        binding -> (&'input str, i64) = "let" name:n '=' sum:v ';' $<n, v>;
        file -> Vec<(&'input str, i64)> = binding*:all eof $all;
        recovering -> Vec<Option<i64>> = recover(sum:v ';' { Some(v) }, <[^ ';']* ';'> { None })*:all eof $all;

        #[expected("a sum")]
        sum -> i64 = precedence(atom, a, b) {
            left "or" { a | b };
            left '+' { a + b } / '-' { a - b };
            prefix '-' { -b };
            postfix '!' { (1..=a).product::<i64>() };
        };
        atom -> i64 = [0-9]+ $# / '(' sum:v ')' $v;

        list -> Vec<i64> = '[' sum ** ',':all ','? ']' $all;
        between<T>(open, item -> T) -> T = open item:v "end" $v;
        block -> i64 = between("begin", sum);
        greeting -> () = "hello"i "to_" name;
        short -> () = 'x' name;
        not_let -> &'input str = !"let" name;

        sum_span -> Range<usize> = spanned(sum):s { s.1 };
        optional_span -> Range<usize> = spanned("return" sum? name* '.'?):s { s.1 };
        empty_token_span -> Range<usize> = spanned('#' [0-9]* marks <'?'?>):s { s.1 };
        digits -> (&'input str, Range<usize>) = spanned('#' <[0-9]*>:text $text);
        bounds -> Range<usize> = position:start name name? position:end ';' { start..end };
        later_bounds -> Range<usize> = '(' (position:start name position:end { start..end }):r ')' $r;
        odd -> i64 = sum:v {? if v % 2 == 1 { Ok(v) } else { Err("even") } };
        odd_pair -> () = '(' (name:n ':' {? if n.len() % 2 == 1 { Ok(()) } else { Err("even") } }) ')';
        #[expected("a use")]
        import -> &'input str = "use" ~ !"self" name;
        #[expected("the end")]
        last -> () = "end" / eof;
        no_comma -> &'input str = name:n !',' $n;
        byte -> u8 = [0-9]+ $#;
        tight -> &'input str = '(' <name '.' name>:text ')' $text;
    }

    #[expected("a name")]
    name -> &'input str = <letter+>;
    marks -> () = '!'*;
    letter -> () = [a-z_];
    _ -> () = ([' ' '\n'] / "//" [^ '\n']*)*;
}

fn expected(error: &Error) -> Vec<&str> {
    error.expected().collect()
}

#[test]
fn blanks_come_before_tokens_and_never_after() {
    assert_eq!(binding().parse("let x=1;"), Ok(("x", 1)));
    assert_eq!(binding().parse(" // one\n let\nx = 1 // two\n ;"), Ok(("x", 1)));
    assert_eq!(binding().parse_prefix("let x = 1; "), Ok((("x", 1), 10)));
    assert_eq!(file().parse(" let x = 1; let y = 2; // done"), Ok(vec![("x", 1), ("y", 2)]));
    assert_eq!(file().parse("  "), Ok(vec![]));
}

#[test]
fn a_token_has_no_blanks_inside() {
    assert_eq!(byte().parse_prefix(" 1 2"), Ok((1, 2)));
    assert_eq!(tight().parse("( a.b )"), Ok("a.b"));
    assert_eq!(tight().parse("( a .b )").unwrap_err().offset(), 3);
}

#[test]
fn keywords_end_at_a_boundary() {
    let error: Error = binding().parse(" letx = 1;").unwrap_err();
    assert_eq!((error.offset(), expected(&error)), (1, vec!["\"let\""]));
    assert_eq!(sum().parse("1 or 2"), Ok(3));
    assert_eq!(sum().parse("1or(2)"), Ok(3));
    assert!(greeting().matches("HeLLo to_ you"));
    assert!(!greeting().matches("HELLOto_ you"));
    assert!(!greeting().matches("hello to_you"));
    assert!(short().matches("xy"), "a character is no keyword");
    assert_eq!(not_let().parse(" letter"), Ok("letter"));
    assert!(!not_let().matches(" let"));
}

#[test]
fn tables_lists_and_arguments_are_spaced() {
    assert_eq!(sum().parse(" - 3 ! + ( 10 - 1 ) - 1"), Ok(2));
    assert_eq!(list().parse("[ 1 , 2 + 3 , ]"), Ok(vec![1, 5]));
    assert_eq!(list().parse("[ ]"), Ok(vec![]));
    assert_eq!(block().parse(" begin 1 end"), Ok(1));
    assert!(!block().matches("begin 1 ends"));
}

#[test]
fn spans_hold_no_blanks() {
    assert_eq!(sum_span().parse_prefix("  1 + 2  + "), Ok((2..7, 7)));
    assert_eq!(optional_span().parse_prefix(" return  ;"), Ok((1..7, 7)));
    assert_eq!(optional_span().parse_prefix(" return 1 a b  ;"), Ok((1..13, 13)));
    assert_eq!(optional_span().parse_prefix(" return . "), Ok((1..9, 9)));
}

#[test]
fn a_token_that_matches_nothing_takes_no_blanks() {
    assert_eq!(empty_token_span().parse_prefix(" #  ;"), Ok((1..2, 2)));
    assert_eq!(empty_token_span().parse_prefix(" # 12  ;"), Ok((1..5, 5)));
    assert_eq!(empty_token_span().parse_prefix(" # !! ;"), Ok((1..5, 5)));
    assert_eq!(empty_token_span().parse_prefix(" # 1 ! ? "), Ok((1..8, 8)));
    assert_eq!(digits().parse_prefix("# 12 "), Ok((("12", 0..4), 4)));
    assert_eq!(digits().parse_prefix("#  "), Ok((("", 0..1), 1)));
}

#[test]
fn a_leading_position_is_that_of_the_first_token() {
    assert_eq!(bounds().parse("  ab cd  ;"), Ok(2..7));
    assert_eq!(bounds().parse("  ab  ;"), Ok(2..4));
    assert_eq!(later_bounds().parse("(  ab  )"), Ok(3..5));
}

#[test]
fn errors_point_at_the_token_and_leave_blanks_out() {
    let error: Error = binding().parse("let x  // why\n  1;").unwrap_err();
    assert_eq!((error.offset(), expected(&error)), (16, vec!["'='"]));
    let error: Error = binding().parse("let x =   ;").unwrap_err();
    assert_eq!((error.offset(), expected(&error)), (10, vec!["a sum"]));
    let error: Error = sum().parse("   ?").unwrap_err();
    assert_eq!((error.offset(), expected(&error)), (3, vec!["a sum"]));
}

#[test]
fn a_lookahead_that_fails_after_a_cut_keeps_its_place_in_a_named_rule() {
    assert_eq!(import().parse(" use  self").unwrap_err().offset(), 6);
    assert_eq!(expected(&import().parse(" self").unwrap_err()), ["a use"]);
}

#[test]
fn a_last_lookahead_takes_no_blanks_and_fails_at_the_token() {
    assert_eq!(no_comma().parse_prefix("a  ;"), Ok(("a", 1)));
    assert_eq!(no_comma().parse("a  ,").unwrap_err().offset(), 3);
}

#[test]
fn a_named_rule_that_may_match_the_end_keeps_its_name_after_blanks() {
    let error: Error = last().parse("  x").unwrap_err();
    assert_eq!((error.offset(), expected(&error)), (2, vec!["the end"]));
}

#[test]
fn the_span_of_a_message_holds_no_blanks() {
    assert_eq!(byte().parse("  256").unwrap_err().span(), 2..5);
    assert_eq!(odd().parse("  1 + 1").unwrap_err().span(), 2..7);
    assert_eq!(odd_pair().parse("(  ab :)").unwrap_err().span(), 3..7);
}

#[test]
fn the_ways_in_which_a_named_rule_could_have_gone_on_are_left_out_whatever_blanks_follow() {
    for text in ["let x = 1?", "let x = 1  ?"] {
        assert_eq!(expected(&binding().parse(text).unwrap_err()), ["';'"]);
    }
    assert_eq!(odd().parse("1 + 1  ").unwrap_err().message(), Some("even"));
}

#[test]
fn recovery_starts_at_the_token() {
    let (values, errors) = recovering().parse_recovering(" 1 ;  ? ; 2 ; ");
    assert_eq!(values, Some(vec![Some(1), None, Some(2)]));
    assert_eq!(errors.iter().map(Error::offset).collect::<Vec<usize>>(), [6]);
}

#[test]
fn a_whole_grammar_of_dynamic_rules_can_be_spaced() {
    grammar! {
        #![spaced]
        tree = '(' tree*:items ')' $items / [0-9]+ $# / [a-z]+ $;
        _ = blank*;
        blank = ' ' / ';' [^ '\n']* '\n';
    }
    assert_eq!(tree().parse(" ( add ; note\n 12 3 ( ) )").unwrap().to_string(), "(#add, 12, 3, NIL, NIL)");
}

#[test]
fn a_keyword_that_ends_a_token_has_its_boundary() {
    grammar! {
        #![spaced(word = [a-z0-9])]
        operator -> &'input str = <"and" / "or" / "in" / "into">:op [a-z]* $op;
        symbol                  = ("on" / "off") $:name [a-z]* $name;
        number -> u8            = "12" $#:n [a-z]* $n;
        hex -> &'input str      = <"0x" [0-9 a-f]+>;
        sized -> &'input str    = <"int" ("8" / "16")?>:name [a-z0-9]* $name;
        length -> &'input str   = <[0-9]+ "px"?>:text [a-z]* $text;
        syllables -> &'input str = <("ab" / "cd")+>:text [a-z]* $text;
        _ = ' '*;
    }
    assert_eq!(
        ["or der", "order", "into x"].map(|input| operator().parse(input).ok()),
        [Some("or"), None, Some("into")]
    );
    assert!(symbol().matches("on ly") && !symbol().matches("only"));
    assert!(number().matches("12 a") && !number().matches("12a"));
    assert_eq!(hex().parse("0xff"), Ok("0xff"));
    let names = ["int x", "int8 x", "integer", "int80"].map(|input| sized().parse(input).ok());
    assert_eq!(names, [Some("int"), Some("int8"), None, None]);
    assert_eq!([length().parse("1px a"), length().parse("1pxa")], [Ok("1px"), Ok("1")]);
    assert_eq!(["abcd x", "abcdx"].map(|input| syllables().parse(input).ok()), [Some("abcd"), None]);
}

#[test]
fn a_negated_dot_is_eof() {
    grammar! {
        #[spaced] names -> () = [a-z]+ (';' / !.);
        _ = ' '*;
    }
    assert!(names().matches("a ") && names().matches("a ;"));
    assert_eq!(
        names().parse("a ?").unwrap_err().to_string(),
        "line 1, column 3: expected ';' or end of input, found '?'"
    );
}

#[test]
fn whatever_matches_nothing_takes_no_blanks() {
    grammar! {
        use self::marks;
        #[spaced] {
            mended -> Range<usize>   = spanned('a' recover(';', { ';' })):(_, span) ')'? eof $span;
            given -> Range<usize>    = after(';'?):span ')'? eof $span;
            imported -> Range<usize> = spanned('a' marks):(_, span) ')' $span;
            peeking -> Range<usize>  = spanned('a' ending):(_, span) ')' $span;
            counted -> Range<usize>  = spanned('a' ';'^(0..{ 2 })):(_, span) ')' $span;
            nested -> Range<usize>   = spanned('a' only(';'?)):(_, span) ')' $span;
            marked -> usize          = 'a' (only(';'?) position):end ')' $end;
            after(item) -> Range<usize> = spanned('a' item):(_, span) $span;
            only(item) -> ()         = item;
        }
        ending -> () = ';' / &')';
        _ = ' '*;
    }
    assert_eq!([mended().parse_recovering("a  )").0, mended().parse_recovering("a  ").0], [Some(0..1), Some(0..1)]);
    assert_eq!([given().parse("a  )"), given().parse("a  "), given().parse("a ;")], [0..1, 0..1, 0..3].map(Ok));
    let spans = [imported().parse("a  )"), peeking().parse("a  )"), counted().parse("a  )"), nested().parse("a  )")];
    assert_eq!(spans, [0..1, 0..1, 0..1, 0..1].map(Ok));
    assert_eq!(marked().parse("a  )"), Ok(1));
}

#[test]
fn eof_keeps_the_last_blanks_wherever_it_is_written() {
    grammar! {
        #[spaced] {
            called -> () = 'a' end;
            passed -> () = then(eof);
            chosen -> () = 'a' (';' / end);
            then(last) -> () = 'a' last;
        }
        end -> () = !.;
        _ = ' '*;
    }
    assert!(called().matches("a ") && passed().matches("a ") && chosen().matches("a "));
}

#[test]
fn an_empty_token_takes_no_blanks_for_an_end_that_it_has_not_reached() {
    grammar! {
        #[spaced] item -> (std::ops::Range<usize>, std::ops::Range<usize>) = &(spanned('a' tail):(_, a)) spanned('a' last):(_, b) $<a, b>;
        tail -> () = ('!' !eof)?;
        last -> () = ('!' eof)?;
        _ = ' '*;
    }
    assert_eq!(item().parse_prefix("a  "), Ok(((0..1, 0..1), 1)));
}
