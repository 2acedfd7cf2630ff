//! What is reported and what is not.

use peg_core_compiler::{Lint, Report, diagnose};

fn report(grammar: &str) -> Report {
    diagnose(grammar.parse().unwrap()).unwrap()
}

fn errors(grammar: &str) -> Vec<String> {
    report(grammar).errors.into_iter().map(|error| error.message).collect()
}

fn lints(grammar: &str) -> Vec<Lint> {
    let report = report(grammar);
    assert!(report.errors.is_empty(), "{grammar}: {:?}", report.errors);
    report.warnings.into_iter().map(|(lint, _)| lint).collect()
}

#[test]
fn hidden_alternatives_are_found() {
    for body in [
        r#"'<' / "<=""#,
        r#"[a-z]+ / "if""#,
        "n / n '.' n",
        "n:a { a } / n '.' n",
        "n / 'x' / n",
        "'a'? / 'b'",
        r#""if"i / "IF""#,
        r#"[a-z] [a-z] / "if" !n"#,
        "n ~ 'x' / n 'y'",
        "('a' / 'b') / 'b' 'c'",
        "'a' / 'b' / ('a' / 'b') 'c'",
        "'+'? n / '+' n 'x'",
        "[0-9] / n",
        "'a'^2 / \"aaa\"",
        ". / 'a'",
        "t('a') / t('a') 'b'",
        "'(' n (',' n)* ')' / '(' n ')'",
        "'(' n ** ',' ')' / '(' n ',' n ')' / '(' ')'",
        "'(' n ++ ',' ')' / '(' n ')' '!'",
        "'f' ('<' n)? '(' / 'f' '('",
        "('+' / '-') n '!' / '-' n '!'",
        r#"[a-z]+ / "if" / "do" / 'x' 'y'"#,
    ] {
        for attribute in ["", "#[spaced]"] {
            let grammar = format!("{attribute} s = {body}; n = [0-9]+ $#; t(x) = x _; _ = ' '*;");
            if attribute.is_empty() || !(body.contains("] [") || body.contains(['^', '?'])) {
                assert_eq!(lints(&grammar), [Lint::UnreachableAlternative], "{grammar}");
            }
        }
    }
}

#[test]
fn recursion_that_the_table_cannot_cover_is_found() {
    for grammar in [
        "x(n: N) = '(' x(n.next()) '!' / '(' x(n.next()) ')' / [c if n.takes(c)];",
        "x(n: N) = y(n.next()) '+' x(n.next()) / y(n.next()); y(n: N) = '(' x(n.next()) ')' / [c if n.takes(c)];",
        "x(n: N) = a(n.next()) / b(n.next()) / [c if n.takes(c)]; a(n: N) = '(' x(n.next()) '!'; b(n: N) = ['(' '['] x(n.other()) ')';",
        "x(n: N) = a(n.next()) '=' x(n.next()) / b(n.next()); b(n: N) = a(n.next()) ('+' a(n.next()))*; a(n: N) = '(' x(n.next()) ')' / [c if n.takes(c)];",
        "x(n: N) = '(' (x(n.next()) '!')? x(n.next()) ')' / [c if n.takes(c)];",
        "x(n: N) = '(' (x(n.next()) ',')* x(n.next()) ')' / [c if n.takes(c)];",
        "x(n: N) = '(' &x(n.next()) x(n.next()) ')' / [c if n.takes(c)];",
        "x(n: N) = '(' first(n.next()) x(n.next()) ')' / [c if n.takes(c)]; first(n: N) = (x(n.next()) '!')?;",
        "x(n: N) = &{ n.is_odd() } '(' x(n.next()) '!' / '(' x(n.next()) ')' / [c if n.takes(c)];",
        "x(n: N) = twice(x(n.next())) / [c if n.takes(c)]; twice(e) = '(' e '!' / '(' e ')';",
        "x(n: N) = memo([c if n.takes(c)]) / '(' x(n.next()) '!' / '(' x(n.next()) ')';",
        r#"#[spaced(word = [a-z])] x(n: N) = "if" x(n.next()) "else" x(n.next()) / "if" x(n.next()) / [c if n.takes(c)]; _ = ' '*;"#,
        "type Input = [T]; x(n: N) = [T::Open] x(n.next()) [T::Bang] / [T::Open] x(n.next()) [T::Close] / [t if n.takes(t)];",
        "type Env = E; last = &{ env.is_empty() }; x = '(' x '!' / '(' x ')' / 'a' { *env += 1 };",
        "type Env = E; last = &{ env.is_empty() }; x = '(' x '!' / '(' x ')' / name; name = <[a-z]+>:n { env.intern(n.next()) };",
        "type Env = E; last = &{ env.is_empty() }; x = '(' x '!' / '(' x ')' / .:c &{ env.insert(c) };",
        "type Env = E; last = &{ env.is_empty() }; x = memo('(' { env.push(1) } x '!' / '(' { env.push(1) } x ')' / 'a');",
        "type Env = E; last = &{ env.is_empty() }; x = precedence(y, a, b) { left '+' { env.push(a, b) }; }; y = '(' x ',' x ')' / '(' x ')' / 'a';",
    ] {
        assert_eq!(lints(&format!("#![allow(large_env)] {grammar}")), [Lint::ExponentialTime], "{grammar}");
        assert_eq!(lints(&format!("#![allow(large_env, exponential_time)] {grammar}")), [], "{grammar}");
    }
}

#[test]
fn recursion_that_cannot_blow_up_is_not() {
    for grammar in [
        "x = '(' x '!' / '(' x ')' / [c if n.takes(c)];",
        "x(n: N) = memo('(' x(n.next()) '!' / '(' x(n.next()) ')' / 'a');",
        "x(n: N) = '(' memo(x(n.next())) '!' / '(' memo(x(n.next())) ')' / [c if n.takes(c)];",
        "x(n: N) = y(n.next()) '+' x(n.next()) / y(n.next()); y(n: N) = memo('(' x(n.next()) ')' / 'a');",
        "x(n: N) = '(' y '!' / '(' y ')' / [c if n.takes(c)]; y = x(1);",
        "x(n: N) = '(' x(n.next()) ')' / '[' x(n.next()) ']' / [c if n.takes(c)];",
        "x(n: N) = '(' '!' x(n.next()) / '(' '?' x(n.next()) / [c if n.takes(c)];",
        "x(n: N) = '(' x(n.next()) ** ',' ','? ')' / [c if n.takes(c)];",
        "x(n: N) = '(' x(n.next()) ('!' / ')') / [c if n.takes(c)];",
        "#[allow(unreachable_alternative)] x(n: N) = '(' ~ x(n.next()) '!' / '(' x(n.next()) ')' / [c if n.takes(c)];",
        "x(n: N) = &{ n.is_odd() } '(' x(n.next()) '!' / &{ n.is_even() } '(' x(n.next()) ')' / [c if n.takes(c)];",
        "x(n: N) = '(' !'a' x(n.next()) '!' / '(' &'a' x(n.next()) ')' / [c if n.takes(c)];",
        "x(n: N) = y(n.next()) '!' / y(n.next()); y(n: N) = '(' y(n.next()) ')' / [c if n.takes(c)];",
        "type Env = E; last = &{ env.is_empty() }; x = '(' x '!' / '(' x ')' / .:c &{ env.knows(c) } { env.get(c) };",
        "type Env = E; last = &{ env.is_empty() }; top = { env.push(0) } x; x = '(' x '!' / '(' x ')' / 'a';",
        "type Env = E; last = &{ env.is_empty() }; x = y '+' x / y; y = '(' x ')' / 'a' { env.push(0) };",
        "type Env = E; last = &{ env.is_empty() }; x = memo('(' x '!' / '(' x ')' / 'a' { env.push(0) });",
        "type Env = E; last = &{ env.is_empty() }; x = '(' x? x? ')' / 'a' { env.push(0) };",
        "type Env = E; last = &{ env.is_empty() }; x = '(' x '!' / '(' x ')' / &('a' { env.push(0) }) .;",
        "x(n: N) = '(' x(n) '!' / '(' x(n) ')' / [c if n.takes(c)];",
        "x(n: N) = '(' x(n.next()) '!' / '(' x(n.next()) ')' / 'a' { n.value() };",
        "type Env = E; x = '(' x '!' / '(' x ')' / 'a' { env.push(0) };",
    ] {
        assert_eq!(lints(&format!("#![allow(large_env)] {grammar}")), [], "{grammar}");
    }
}

#[test]
fn a_change_that_may_be_undone_is_found() {
    let found = [
        "s = add ';' / 'b';",
        "s = (add ';')*;",
        "s = &add .;",
        "s = t / 'b'; t = add ';';",
        "s = recover(add ~ ';', .);",
    ];
    let sound =
        ["s = add ';';", "s = add ~ ';' / 'b';", "s = (';' add)*;", "s = 'b' / add ';';", "s = add ';'? / 'b';"];
    let env = "type Env = E; add = 'a' { env.push(0) };";
    assert_lint(Lint::LargeEnv, &format!("{env} last = &{{ env.is_empty() }};"), &found, &sound);
    assert_lint(Lint::LargeEnv, env, &[], &found);
}

#[test]
fn what_can_never_match_is_found() {
    for grammar in [
        "s = 'a'* 'a';",
        "s = !'a' 'a';",
        "s = !('a'?);",
        "s = w 'x'; w = <[a-z]+>;",
        "s = !. 'a';",
        "s = '(' s ')';",
        "top = s 'x'; s = '(' t; t = s ')';",
        r"#[spaced] s = 'a' '\n'; _ = [' ' '\n']*;",
    ] {
        assert_eq!(lints(grammar), [Lint::NeverMatches], "{grammar}");
    }
}

/// Each of `found` gets this one warning, unless it is allowed. Those of `sound` get none.
#[track_caller]
fn assert_lint(lint: Lint, rest: &str, found: &[&str], sound: &[&str]) {
    for grammar in found {
        assert_eq!(lints(&format!("{grammar} {rest}")), [lint], "{grammar}");
        assert_eq!(lints(&format!("#![allow({})] {grammar} {rest}", lint.name())), [], "{grammar}");
    }
    for grammar in sound {
        assert_eq!(lints(&format!("{grammar} {rest}")), [], "{grammar}");
    }
}

/// Each of `refused` gets one error, which only the lint's own name lifts.
#[track_caller]
fn assert_refused(lint: Lint, rest: &str, refused: &[&str]) {
    for grammar in refused {
        for blanket in ["", "#![allow(warnings, unused)]"] {
            let found = errors(&format!("{blanket} {grammar} {rest}"));
            assert!(matches!(&found[..], [only] if only.contains(lint.name())), "{grammar}: {found:?}");
        }
        assert_eq!(errors(&format!("#![allow({})] {grammar} {rest}", lint.name())), [""; 0], "{grammar}");
    }
}

#[test]
fn a_fold_that_drops_its_result_is_refused() {
    let refused = [
        "s -> i64 = n:a ('+' n:b { a + b })* $a;",
        "s -> E = n:a ('+' n:b { E::Add(Box::new(a), Box::new(b)) })? $a;",
        "s = n:a ('+' n:b $<a, b, #ADD>)* $a;",
        "s -> i64 = n:a ('+' n:b { a + b }:sum)* $a;",
        "s(a: i64) -> i64 = ('+' n:b { a + b })* $a;",
    ];
    assert_refused(Lint::UnusedValue, "n -> u8 = [0-9] $#;", &refused);
}

const NUMBER_PARTS: &str =
    "sign = [-+]; minus = '-' _; digit = [0-9]; digits = digit+; nat -> u32 = digits $#; _ = ' '*;
    factor -> i8 = '-' { -1 } / { 1 };";

#[test]
fn a_number_that_loses_its_start_is_refused_with_a_fix_that_is_accepted() {
    for (body, fix) in [
        ("'-'? [0-9]+ $#", "('-'? [0-9]+) $#"),
        ("'-'? [0-9]+ $#:n { n * 2.0 }", "('-'? [0-9]+) $#"),
        ("[-+]? [0-9]+ $#", "([-+]? [0-9]+) $#"),
        ("[-+] [0-9]+ $#", "([-+] [0-9]+) $#"),
        ("('-' / '+')? [0-9]+ $#", "(('-' / '+')? [0-9]+) $#"),
        ("('-' / ) [0-9]+ $#", "(('-' / ) [0-9]+) $#"),
        (r#""-"? digits $#"#, r#"("-"? digits) $#"#),
        ("sign? digits $#", "(sign? digits) $#"),
        ("factor digits $#", "(factor digits) $#"),
        ("minus? digits $#", "(minus? digits) $#"),
        ("'-'? nat", "('-'? nat) $#"),
        ("'-'? ([0-9]+ $#):n $n", "('-'? [0-9]+) $#"),
        ("'-'? '0'* [0-9]+ $#", "('-'? '0'* [0-9]+) $#"),
        ("'-'? [c if test(c)]+ $#", "('-'? [c if test(c)]+) $#"),
        ("'-'? (digits '.' digits) $#", "('-'? (digits '.' digits)) $#"),
        ("'-' digits $# / digits $#", "('-' digits) $#"),
        ("[0-9]+ '.' [0-9]+ $#", "([0-9]+ '.' [0-9]+) $#"),
        ("'.' digits $#", "('.' digits) $#"),
        ("'(' '-'? digits '.' digits $#:x ')' $x", "('-'? digits '.' digits) $#"),
        ("[0-9]+ ('.' [0-9]+)? $#", "([0-9]+ ('.' [0-9]+)?) $#"),
        ("[1-9] [0-9]* $#", "([1-9] [0-9]*) $#"),
        ("digit digit $#", "(digit digit) $#"),
        ("[c if c.is_ascii_digit()]+ '.' digits $#", "([c if c.is_ascii_digit()]+ '.' digits) $#"),
        (r#""25" [0-5] $#"#, r#"("25" [0-5]) $#"#),
        ("digits [eE] sign? digits $#", "(digits [eE] sign? digits) $#"),
        ("digits ('.' digits)? ([eE] sign? digits)? $#", "(digits ('.' digits)? ([eE] sign? digits)?) $#"),
        ("nat:m 'e' '-'? digits $#:e { f(m, e) }", "('-'? digits) $#"),
        ("nat:a '-' digits '.' digits $#:b { f(a, b) }", "(digits '.' digits) $#"),
        (r#"nat:a ".." '-'? digits $#:b { f(a, b) }"#, "('-'? digits) $#"),
        ("nat:a ' '+ '-'? digits $#:b { f(a, b) }", "('-'? digits) $#"),
        ("'-'? !'0' digits ![a-z] ~ $#", "('-'? !'0' digits) ![a-z] ~ $#"),
        ("'-'? ~ digits $#", "('-'? ~ digits) ~ $#"),
    ] {
        for header in ["s -> f64", "#[spaced] s -> f64", "type Input = [u8]; s -> f64"] {
            let grammar = format!("{header} = {body};");
            assert_refused(Lint::PartialNumber, NUMBER_PARTS, &[&grammar]);
            let message = errors(&format!("{grammar} {NUMBER_PARTS}")).concat();
            assert!(message.contains(&format!("number: `{fix}`")), "{grammar}: {message}");
            assert_eq!(errors(&format!("{header} = {fix}; {NUMBER_PARTS}")), [""; 0], "{fix}");
        }
    }
    let others = [
        "s = '-'? digits $#;",
        "s = digits '.' digits $#;",
        "s -> u8 = digit digit $#;",
        "s -> Vec<i8> = ('-'? digits $#) ** ',';",
        "type Input = [u8]; s -> i64 = b'-'? [b'0'-b'9']+ $#;",
    ];
    assert_refused(Lint::PartialNumber, NUMBER_PARTS, &others);
}

#[test]
fn a_prefix_or_a_separator_is_no_part_of_a_number() {
    for body in [
        "'#'? [0-9]+ $#",
        "'+'? [0-9]+ $#",
        "'0'* [0-9]+ $#",
        r#""0x" [0-9]+ $#"#,
        "'0' [xX] [0-9]+ $#",
        "'-' [0-9]+ $#:n { -n } / [0-9]+ $#",
        "'-' '0'* [0-9]+ $#:n { -n }",
        "'1' [0-9] $#:n { 10 + n }",
        "'-'?:neg [0-9]+ $#:n { f(neg, n) }",
        "'-'?:_ [0-9]+ $#",
        "[c if c == '-' || c == '+'] digits $#:n { f(c, n) }",
        "&('-'?:neg) '-'? digits $#:n { f(neg, n) }",
        "('-' { NEGATIVE.set(true) })? digits $#",
        "<'-'? digits $#>",
        "'-'? digits $# ';' { 1 }",
        "'-'* digits $#",
        "[0-9]+ $#:a '-' [0-9]+ $#:b { f(a, b) }",
        "[0-9]+ $#:a ('-' [0-9]+ $#)?:b { f(a, b) }",
        "([0-9]+ $#)?:a '-'? ([0-9]+ $#)?:b { f(a, b) }",
        "nat:a _ '-'? _ nat:b { f(a, b) }",
        "[0-9]+ $#:a '.' [0-9]+ $#:b ('.' [0-9]+ $#)?:c { f(a, b, c) }",
        "digits '.' digits '.' digits $#",
        "digits '.' digits $#:minor '.' digits $minor",
        "digit^4 $#:y '-'? digit^2 $#:m [-/.]? digit^2 $#:d { f(y, m, d) }",
        "digit^4 '-' digit^2 '-' digit^2 $#",
        "digits ':' digits $#",
        "digits _ digits $#",
        "[a-z0-9]+ '.' digits $#",
        "'-'? [a-z]+ $#",
    ] {
        for header in ["s -> f64", "s -> i64", "s", "#[spaced] s -> f64"] {
            assert_eq!(errors(&format!("{header} = {body}; {NUMBER_PARTS}")), [""; 0], "{header} = {body}");
        }
    }
    for grammar in [
        "minor -> u32 = digits '.' digits $#;",
        r#"bits -> u32 = "UTF" '-'? digits $#;"#,
        "ticket -> Ticket = <[A-Z]+>:project '-'? digits $#:n { f(project, n) };",
        "#[spaced] second -> u32 = [0-9]+ [0-9]+ $#;",
        "upper -> i64 = '-' digits $#;",
        "valid -> () = '-'? digits $#;",
    ] {
        assert_eq!(errors(&format!("{grammar} {NUMBER_PARTS}")), [""; 0], "{grammar}");
    }
}

#[test]
fn a_loop_of_tokens_hides_an_alternative_too() {
    let found = "s = [T::Open] x ([T::Comma] x)* [T::Close] / [T::Open] x [T::Close];";
    assert_lint(Lint::UnreachableAlternative, "type Input = [T]; x = [T::Int(_)];", &[found], &[]);
}

#[test]
fn the_advice_for_a_hidden_alternative_keeps_the_language() {
    for (grammar, wanted) in [
        ("s = [0-9] [0-9 _]* / [0-9];", "help: remove this `[0-9]`"),
        ("s = t / 'a' 'c'; t = u 'x'?; u = 'a' ~ 'b';", "reaches the cut in `u` wherever this would match"),
        ("s = t / 'a' 'b' 'c'; t = 'a' ~ 'b';", "matches wherever this would"),
        (r#"s = [a-z]+ / "if" / '1' / "do" / "od";"#, "`\"if\"` and 2 more alternatives can never be chosen"),
    ] {
        let report = report(grammar);
        assert!(matches!(&report.warnings[..], [(_, only)] if only.message.contains(wanted)), "{report:?}");
    }
}

#[test]
fn values_that_nothing_reads_are_found() {
    let found = [
        "s -> u8 = 'a' { 1 } 'b' { 2 };",
        "s -> u8 = n:a $a ';' { 1 };",
        "s -> () = n:a { format!(\"{a}\") };",
        "s = [a-z]+ $ ';';",
        "s = <'a' $#A>;",
        "s = t('a' { 1 }); t(x) -> () = x;",
    ];
    let sound = [
        "s -> i64 = n:a ('+' n:b { a + b }:a)* $a;",
        "s -> () = n:a { println!(\"{a}\") } { log(1) } { () } {};",
        "s -> () = 'a' { 1 }:_ { 2 }:_unused ('b' { 3 }):_;",
        "s -> () = [0-9]+ $# {? Ok(1) };",
        "type Env = u8; s -> () = { *env += 1 } 'a';",
        "s -> Vec<u8> = ('a' { 1 })* !.;",
        "s = t('a' { 1 }); t(x) = x;",
        "s -> u8 = precedence(n, a, b, span) { left '+' { a + span.len() }; postfix '!' $a; };",
    ];
    assert_lint(Lint::UnusedValue, "n -> u8 = [0-9] $#;", &found, &sound);
}

#[test]
fn hidden_operators_are_found() {
    let found = [
        r#"left "!=" { a }; postfix '!' { a };"#,
        "left '+' { a }; right '+' { b };",
        "nonassoc '<' { a } / '<' { b };",
        "left '!' { a }; postfix '!' { a };",
        r#"left '<' ~ { a } / "<=" { a };"#,
        r#"postfix '+' { a } / "++" { a };"#,
    ];
    let sound = [
        r#"left "!=" { a }; postfix !"!=" '!' { a };"#,
        r#"postfix '!' { a }; left "!=" { a };"#,
        r#"left "&&" { a }; left '&' { a }; prefix '-' { b };"#,
        r#"left '<' { a } / "<=" { a };"#,
        "left '<' { a }; nonassoc '<' { b };",
        "left '+' { a }; left '+' {? f(a, b) };",
        r#"left "--" { a }; left '-' {? f(a, b) }; prefix '-' { b };"#,
    ];
    for attribute in ["#[allow(unused_rule)] _ = ' '*;", "_ = ' '*; #[spaced(word = [a-z])]"] {
        let table = |levels: &str| format!("{attribute} s = precedence([0-9], a, b) {{ {levels} }};");
        let found = found.map(table);
        let sound = sound.map(table);
        assert_lint(
            Lint::HiddenOperator,
            "",
            &found.each_ref().map(String::as_str),
            &sound.each_ref().map(String::as_str),
        );
        let misread =
            [r#"left "&&" { a }; left '&' { a }; prefix '&' { b };"#, r#"prefix "--" { b }; prefix '-' { b };"#];
        assert_refused(Lint::HiddenOperator, "", &misread.map(table).each_ref().map(String::as_str));
    }
}

#[test]
fn the_advice_for_a_hidden_operator_puts_all_of_its_sign_in_the_lookahead() {
    let grammar =
        "e -> i64 = precedence(n, a, b) { right '?' e:t ':' { a + b + t }; postfix '?' { a }; }; n -> i64 = 'x' { 1 };";
    let message = report(grammar).warnings.remove(0).1.message;
    assert!(message.contains("`!('?' e ':') '?'`"), "{message}");
}

#[test]
fn blanks_that_are_demanded_or_lost_are_found() {
    assert_lint(Lint::RequiredBlanks, "#[spaced] s = 'a' 'b';", &["_ = ' '+;", "_ = ' ' / '#' .;"], &["_ = ' '?;"]);
    let found = [
        "#[spaced] s = 'a' within(2, 'b'*);",
        r#"#[spaced] s = '"' [^ '"']* '"';"#,
        r#"#[spaced] s = 'a' / '"' ("\\n" / [^ '"'])* '"';"#,
        r#"#[spaced] s = "/*" (!"*/" .)* "*/";"#,
        r"#[spaced] s = '\'' . '\'';",
        r#"#[spaced] s = q t q; t = <[^ '"']*>; q = '"';"#,
        "#[spaced] s = '=' <[^ ';']*>:text ';' $text;",
    ];
    let sound = [
        r#"#[spaced] s = t; t = '"' [^ '"']* '"';"#,
        r#"#[spaced] s = <'"' [^ '"']* '"'>;"#,
        r"#[spaced] s = '=' _ [^ '\n']*;",
        "#[spaced] s = '(' recover('a', '?' [^ ';']* ';') !.;",
        "#[spaced] s = ('a' / .)*;",
        r"#[spaced] s = '(' [^ ' ' '\n' ')']+ ')';",
        "#[spaced] s = '=' t; t = _ [^ ';']+;",
    ];
    assert_lint(Lint::LostBlanks, r"_ = [' ' '\n']*;", &found, &sound);
    let refused = [r#"#[spaced] s = '"' ~ <[^ '"']*>:text '"' $text;"#, "#[spaced] s = 'a' [' ']*:indent $indent;"];
    assert_refused(Lint::LostBlanks, r"_ = [' ' '\n']*;", &refused);
    let margin = "_ = ' '*; margin -> usize = <' '*>:text { text.len() };";
    assert_refused(Lint::LostBlanks, margin, &[r"#[spaced] s = '\n' margin:width 'a' $width;"]);
}

#[test]
fn recovery_that_comes_too_early_is_found() {
    let found = [
        "s = recover(set, [^ ';']* ';') / call;",
        "s = recover(set, .) / call;",
        "s = (recover(n, [^ ',']* &',') / name) ',';",
        "s = t / call; t = recover(set, (!';' .)* ';');",
        "s = '(' recover(n, [^ ')']*) ')' / '(' name ')';",
        r#"#[spaced(word = [a-z])] s = recover(set, [^ ';']* ';') / "do" name ';'; _ = ' '*;"#,
        "s = or(set) / call; or(x) = recover(x, [^ ';']+ ';');",
    ];
    let sound = [
        "s = recover(set / call, [^ ';']* ';');",
        "s = call / recover(set, [^ ';']* ';');",
        "s = '(' recover(n, [^ ')']*) ')' / name;",
        "s = recover(set, '?'+) / call;",
        "s = recover(set, .) / ;",
    ];
    assert_lint(
        Lint::EarlyRecovery,
        "set = name '=' n ';'; call = name '(' ')' ';'; name = [a-z]+; n = [0-9]+ $#;",
        &found,
        &sound,
    );
    let tokens = "s = recover([T::Let] [T::Semi], [^ T::Semi]* [T::Semi]) / [T::Name(_)] [T::Semi];";
    assert_lint(Lint::EarlyRecovery, "type Input = [T];", &[tokens], &[]);
}

#[test]
fn the_element_that_is_blamed_is_one_that_never_matches() {
    let report = report(r#"s = !"ab" 'a' 'b';"#);
    assert!(matches!(&report.warnings[..], [(_, only)] if only.message.starts_with("`'b'` can never")), "{report:?}");
}

#[test]
fn sound_grammars_get_no_warning() {
    for grammar in [
        r#"s = "<=" / '<';"#,
        r#"s = "if" / "IF"i;"#,
        r#"s = "if" ![a-z] / "iffy";"#,
        "s = [0-9]+ $# / [0-9]+;",
        "s = 'a' &{ test() } / 'a';",
        "s = 'a' {? test() } / 'a';",
        "s = [c if test(c)] / [c if test(c)] 'x';",
        "s = 'a'* 'b' / 'a' 'c';",
        "s = (\"ab\" / 'a') 'b' / \"ab\";",
        "s = ('a' ~ 'b') 'c' / 'a' 'b' 'd';",
        "s = 'a' / ~ 'a';",
        "s = 'a' / 'a'? 'b';",
        "s = 'a'^(n()) / 'a';",
        "s = !('a' ~ 'b') 'a';",
        "s = !(('a' ~ 'b')?) .;",
        "s = 'a'^(..3) 'a';",
        "s = 'a' ** ',' 'a';",
        "s = 'a'* 'a'?;",
        "s = \"ab\"* 'a';",
        "s = n::<u8> / n::<u64>; n<T> -> T = [0-9]+ $#;",
        "s = t('a') / t('b'); t(x) = x;",
        "t(x, y) = x / y / 'a';",
        "use a::b; s = b / 'a';",
        "type Env = u8; s = t / { *env += 1; } t; t = &{ *env > 0 } 'a';",
        "s = '(' 'x' (',' 'x')* ',' / '(' 'x' ',';",
        "s = 'a' 'b'? [b-c] / 'a' [b-c];",
        "s = 'a' ** ',' [, ;] / 'a' [, ;];",
        "type Input = [T]; s = [T::A]* [t if f(t)] / [t if f(t)];",
        "#[spaced(word = [a-z])] s = \"in\" / \"int\"; _ = ' '*;",
        "#[spaced] s = 'a'+ 'b'; _ = ' '*;",
        "s = 'a' / fail(\"no\");",
        "s = fail(\"no\");",
        "#[allow(unused_mut, unused_results, clippy::empty_loop)] s = 'a';",
        "#[allow(unreachable_alternative)] s = 'a' / 'a';",
    ] {
        assert_eq!(lints(grammar), [], "{grammar}");
    }
}

#[test]
fn an_error_brings_no_warnings_and_no_second_error() {
    for grammar in [
        "a = a:x 'x' / 'y' / 'y'; b = a / 'z';",
        "a = a; b = a / 'z';",
        "a = ('x'?)* / 'y'; b = a / 'z';",
        "a = ['a', 'b'] nothing; b = a* / a; _ = ' ';",
        "a = t('q'?) / 'z'; t(x) = u(x) u(x); u(x) = x* x+;",
        "t(x) = u(x, 'a'?); u(x, y) = x y*; s = t('q'?);",
        "t(x) = ('a'?)* x; s = t('q'?) t('r');",
        "pub(nobody) s = 'a';",
        "use a: :b; s = 'a';",
        "s = [c if c > 'a';];",
        "s = 'a' type; type = 'b';",
        "t(x) = t(x) 'a' / x; s = t('q'?) t('r');",
    ] {
        let report = report(grammar);
        assert_eq!((report.errors.len(), report.warnings.len()), (1, 0), "{grammar}: {report:?}");
    }
}

#[test]
fn a_slip_in_a_binary_form_is_one_error_with_its_cure() {
    for (body, cure) in
        [("be<u16>", "`be::<u16>`"), ("le::<usize>", "`le::<u32>`"), ("within(be::<u8>, .)", "`be::<u8>:n`")]
    {
        let errors = errors(&format!("type Input = [u8]; s = {body};"));
        assert!(matches!(&errors[..], [only] if only.contains(cure)), "{errors:?}");
    }
    assert_eq!(lints("type Input = [u8]; s = [0..=9 0-7];"), []);
}

#[test]
fn left_recursion_is_found_under_every_operator() {
    let prefixes =
        ["\"\"", "'x'?", "'x'*", "&'x'", "!'x'", "{ 1 }", "e", "~", "position"].map(|part| format!("{part} a"));
    let wrapped = ["a?", "(a 'x')+", "&a", "!a", "<a>", "a ** ','", "a^2", "memo(a)", "recover('x', a)", "id(id(a))"];
    for start in prefixes.iter().map(String::as_str).chain(wrapped) {
        let found = errors(&format!("a = {start} 'z' / 'y'; e = ; id(x) = x;"));
        assert!(matches!(&found[..], [only] if only.contains("a -> a")), "{start}: {found:?}");
    }
}

#[test]
fn each_cycle_is_reported_once() {
    let found = errors("a = b / c / 'x'; b = a 'b'; c = d; d = a 'd';");
    let paths: Vec<&str> = found.iter().filter_map(|error| error.lines().next()?.split(": ").nth(1)).collect();
    assert_eq!(paths, ["a -> b -> a", "b -> a", "a -> c -> d -> a", "c -> d", "d -> a"]);
}

#[test]
fn a_generated_grammar_may_be_one_very_long_line() {
    let grammar = " ".repeat(1 << 17) + "pub a = ('<' { 0 }) / \"<=\";";
    assert_eq!(lints(&grammar), [Lint::UnreachableAlternative]);
}
