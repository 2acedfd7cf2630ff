//! SQL, with no help for its errors but the names of three rules.

use peg_core::grammar;

grammar! {
    #[spaced(word = [a-zA-Z0-9_])] {
        pub script -> () = (statement ';')* eof;
        statement -> () = select / insert / update / delete / create;

        select -> () = "select"i "distinct"i? column ++ ',' ("from"i source)? filter?
                       ("group"i "by"i expression ++ ',')? ("order"i "by"i order ++ ',')? ("limit"i number)?;
        column -> () = '*' / expression alias?;
        alias -> ()  = "as"i name / name;
        source -> () = table ((',' table) / ("left"i? "join"i table "on"i expression))*;
        table -> ()  = ('(' select ')' / name) alias?;
        filter -> () = "where"i expression;
        order -> ()  = expression ("asc"i / "desc"i)?;

        insert -> () = "insert"i "into"i name ('(' name ++ ',' ')')? "values"i row ++ ',';
        row -> ()    = '(' expression ++ ',' ')';
        update -> () = "update"i name "set"i (name '=' expression) ++ ',' filter?;
        delete -> () = "delete"i "from"i name filter?;
        create -> () = "create"i "table"i name '(' (name kind ("not"i "null"i / "primary"i "key"i)?) ++ ',' ')';
        kind -> ()   = "integer"i / "text"i / "varchar"i '(' number ')';

        #[expected("an expression")]
        expression -> () = precedence(operand, _a, _b) {
            left "or"i {};
            left "and"i {};
            prefix "not"i {};
            nonassoc ("<=" / ">=" / "<>" / '=' / '<' / '>' / "like"i) {};
            postfix "is"i "not"i? "null"i {} / "in"i row {};
            left ('+' / '-') {};
            left ('*' / '/') {};
        };
        operand -> () = number / string / "null"i / '(' expression ')' / name ('(' ('*' / expression ** ',') ')' / '.' name)?;
    }

    #[expected("a name")]
    name -> ()    = !keyword [a-zA-Z_] [a-zA-Z0-9_]* / '"' [^ '"']* '"';
    #[expected("a number")]
    number -> ()  = [0-9]+ ('.' [0-9]+)?;
    string -> ()  = '\'' ("''" / [^ '\''])* '\'';
    keyword -> () = ( "and"i / "asc"i / "as"i / "by"i / "desc"i / "distinct"i / "from"i / "group"i / "into"i / "in"i / "is"i
                    / "join"i / "left"i / "like"i / "limit"i / "not"i / "null"i / "on"i / "order"i / "or"i / "select"i
                    / "set"i / "table"i / "values"i / "where"i ) ![a-zA-Z0-9_];
    _ -> ()       = ([' ' '\t' '\r' '\n'] / "--" [^ '\n']* / "/*" (!"*/" .)* "*/")*;
}

pub const TYPOS: [&str; 27] = [
    "SELCT a FROM t;",
    "SELECTa FROM t;",
    "SELECT a FORM t;",
    "SELECT a, b, FROM t;",
    "SELECT FROM t;",
    "SELECT a FROM t WHER a = 1;",
    "SELECT a FROM t WHERE a = 1 ADN b = 2;",
    "SELECT a FROM t WHERE a == 1;",
    "SELECT a FROM t WHERE name = 'O''Brien;",
    "SELECT a FROM t\nWHERE name = 'Ann\nORDER BY a;\n",
    "SELECT \"first name FROM t;",
    "SELECT a /* oops FROM t;",
    "SELECT count(a FROM t;",
    "SELECT (a + b)) FROM t;",
    "SELECT a FROM (SELECT a FROM t\nWHERE a > 1;",
    "SELECT a FROM t ORDER a;",
    "SELECT a FROM t ORDER BY a DECS;",
    "SELECT a FROM t ORDR BY a;",
    "SELECT a FROM order;",
    "SELECT a FROM t JION u ON t.a = u.a;",
    "SELECT a FROM t LIMIT ten;",
    "SELECT a FROM t\n\n",
    "SELECT a FROM t -- all of them\n\n-- next\nSELECT b FROM u;",
    "insert itno t values (1, 2);",
    "INSERT INTO t VALUES (1 2);",
    "UPDATE t SET a = 1\n\nUPDATE t SET b = 2;",
    "CREATE TABLE t (\n  id INTEGR,\n  name TEXT\n);",
];
