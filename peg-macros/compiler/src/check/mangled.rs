//! Whatever tokens the macro is given, it ends soon, without a panic, and with Rust items.

use std::fmt::Write;

use proc_macro2::{Delimiter, Group, TokenStream, TokenTree};
use quote::quote;

use crate::compile::{Client, analyse, compile_for};
use crate::steps;
use crate::syntax::Configuration;

const SEEDS: [&str; 7] = [
    r#"#[spaced(word = [a-z])] t -> u8 = precedence(spanned(<"a" 'b'?>):(x, _) literal(x) { 1 }, a, b, s) { postfix '!' { s }; left "!=" { a }; }; _ = ' '+;"#,
    r"pub sum -> i64 = int:n ('+' int:m { n + m }:n / '-' ~ int:m { n - m }:n)* $n; int -> i64 = [0-9]+ $#;",
    r"s = _ (l / [a-zA-Z0-9]+ $); l = '(' s*:x _ ')' $<x, #A, (1, x)>; #[quiet] _ = [' ' '\t'-'\r']*;",
    r"list<T>(item -> T, n: usize) -> Vec<T> = item^(n) / item ** ','; use a::{b, c(x) as d}; s = list(d(b), 2) !. eof;",
    r"type Input = [Value]; type Env = u8; e -> i64 = [Value::Int(n) if *n > 0] { *n } / @(e:a #ADD &{ *env > 0 } {? f(a) });",
    r#"#![spaced(word = [a-z])] e -> u8 = precedence(t, a, b) { left '+' { a + b }; prefix "not"i { b }; }; t -> u8 = <.>:x $f(x); _ = ' '*;"#,
    r#"#[allow(empty_loop)] { a = a:x 'x' $x / recover(memo(w(a)), spanned(.?)*); w(x) = '(' w(x) / x^(2..=4) / fail("no"); }"#,
];

fn mangle(random: &mut fastrand::Rng, stream: TokenStream, spare: &[TokenTree]) -> TokenStream {
    let mut tokens: Vec<TokenTree> = stream.into_iter().collect();
    let delimiters = [Delimiter::Parenthesis, Delimiter::Bracket, Delimiter::Brace, Delimiter::None];
    let (at, other) = (random.usize(..=tokens.len()), random.usize(..tokens.len().max(1)));
    match (tokens.get(at).cloned(), random.u8(..10)) {
        (Some(TokenTree::Group(group)), 0..7) => {
            tokens[at] = Group::new(group.delimiter(), mangle(random, group.stream(), spare)).into();
        }
        (Some(_), 0..3) => drop(tokens.remove(at)),
        (Some(_), 3..5) => tokens.swap(at, other),
        (Some(token), 5) => drop(tokens.splice(at..at, vec![token; random.usize(..200)])),
        (Some(token), 7) => {
            let delimiter = delimiters[random.usize(..4)];
            let depth = [1, 2, 47, 200][random.usize(..4)];
            tokens[at] = (0..depth).fold(token, |inner, _| Group::new(delimiter, inner.into()).into());
        }
        _ => tokens.insert(at, spare[random.usize(..spare.len())].clone()),
    }
    tokens.into_iter().collect()
}

/// Whether all Rust code in the grammar is well formed, so that the expansion has to be too.
fn has_valid_code(grammar: &Group) -> bool {
    let is_valid = |code: &&crate::tree::Code| {
        let tokens = &code.tokens;
        crate::source::is_shallow(tokens) && syn::parse2::<syn::Block>(quote!({ #tokens })).is_ok()
    };
    let rules = analyse(grammar, &Configuration::default()).unwrap().grammar.rules;
    rules.iter().all(|rule| rule.broken || !rule.body.any(&|expr| !expr.codes().iter().all(is_valid)))
}

fn is_accepted(grammar: &Group) -> bool {
    analyse(grammar, &Configuration::default()).unwrap().report.errors.is_empty()
}

/// syn needs more stack for a deep expansion than the macro needs to make it.
fn syntax_error(items: String) -> Option<String> {
    let parse = move || syn::parse_file(&items).err().map(|error| error.to_string());
    std::thread::Builder::new().stack_size(256 << 20).spawn(parse).unwrap().join().unwrap()
}

fn expand_mangled_grammars() {
    let seeds: Vec<TokenStream> = SEEDS.iter().map(|seed| seed.parse().unwrap()).collect();
    let spare: Vec<TokenTree> = seeds.iter().cloned().flatten().collect();
    let rounds: u64 = std::env::var("PEG_MANGLED").map_or(600, |rounds| rounds.parse().unwrap());
    let mut failures = String::new();
    let mut parsed: u64 = 0;
    for round in 0..rounds {
        let mut random = fastrand::Rng::with_seed(round);
        let seed = seeds[random.usize(..seeds.len())].clone();
        let mangled = (0..random.usize(1..4)).fold(seed, |stream, _| mangle(&mut random, stream, &spare));
        let grammar = Group::new(Delimiter::Brace, mangled);
        let mut output = TokenStream::new();
        let client = if round % 4 == 0 { Client::Editor } else { Client::Compiler };
        let expand = || steps::measure(|| output = compile_for(client, quote!(::peg_core #grammar)));
        let problem = match std::panic::catch_unwind(std::panic::AssertUnwindSafe(expand)) {
            Err(_) => Some("a panic".into()),
            Ok(steps) if steps > 5_000_000 => Some(format!("{steps} steps")),
            // The editor is given the code of broken rules too.
            Ok(_) if client == Client::Editor && !is_accepted(&grammar) => None,
            Ok(_) if !has_valid_code(&grammar) => None,
            Ok(_) => syntax_error(output.to_string()).or_else(|| {
                parsed += 1;
                None
            }),
        };
        if let Some(problem) = problem {
            writeln!(failures, "round {round}: {problem}: {:.300}", grammar.to_string()).unwrap();
        }
    }
    assert!(failures.is_empty(), "{failures}");
    assert!(parsed > rounds / 2, "only {parsed} expansions were parsed");
}

#[test]
fn mangled_grammars_expand_to_rust_items() {
    // The stack that the compiler gives a macro.
    std::thread::Builder::new().stack_size(8 << 20).spawn(expand_mangled_grammars).unwrap().join().unwrap();
}
