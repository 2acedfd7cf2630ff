//! The SQL example.

#[path = "../../examples/sql/helper.rs"]
mod helper;
#[path = "../../examples/sql/syntax.rs"]
mod syntax;

use std::path::PathBuf;

use crate::common::{self, Run};
use helper::{Schema, coloured, goes_on};
use peg_core::Parser;

#[test]
fn the_command_prints_each_tree_or_every_error() {
    let program: PathBuf = common::example("sql");
    let run: Run = common::run(&program, &["-e", "delete from t; -- all\nselect *;"], b"");
    let trees: &str = "statement\n  delete\n    \"delete\"\n    \"from\"\n    table\n      name \"t\"\n\
        statement\n  select\n    \"select\"\n    result \"*\"\n";
    assert_eq!((run.code, run.stdout.as_str()), (Some(0), trees));
    let run: Run = common::run(&program, &[], b"selct a, b from t\nwhere (a > 1 order by a b;");
    let errors: Vec<&str> = run.stderr.lines().filter_map(|line| line.strip_prefix("error: ")).collect();
    assert_eq!(errors, ["replace `selct` with `select`", "insert `)`", "insert `,`"]);
    assert_eq!((run.code, run.stdout.as_str()), (Some(1), ""));
}

#[test]
fn a_statement_goes_on_up_to_its_semicolon() {
    for text in
        ["select", "select a from t", "select 'a;", "select a /* ;", "select a -- ;", "select a; select", "selct a b c"]
    {
        assert!(goes_on(text), "{text}");
    }
    for text in ["", " -- nothing", "select a;", "select a; -- done", "selct a b c;", "select (a;", "@;"] {
        assert!(!goes_on(text), "{text}");
    }
}

#[test]
fn tokens_are_coloured_by_their_rule() {
    let shown = |text: &str| coloured(text).replace("\x1b[0m", "»").replace("\x1b[", "«");
    assert_eq!(shown("select a, 1, 'b' -- c"), "«1;34mselect» a, «33m1», «32m'b'»«90m -- c»");
    assert_eq!(shown("select a) from t;"), "«1;34mselect» a«31;4m)» «1;34mfrom» t;");
}

#[test]
fn declared_names_are_completed_where_they_may_stand() {
    let mut schema: Schema = Schema::default();
    schema.learn(&syntax::script().syntax("create table users (uid integer, name text);"));
    assert_eq!(schema.completions("select * from u"), (14, vec!["users".to_string()]));
    assert_eq!(schema.completions("select a b c from users where n").1, ["name", "not", "null"]);
    assert_eq!(schema.completions("SELECT uid FR").1, ["FROM"]);
}
