//! A part of SQL. The grammar builds nothing, and has no help for errors or completion but the names of some rules.

use peg_core::grammar;

grammar! {
    #[spaced(word = [a-zA-Z0-9_])] {
        pub script -> ()    = (statement ';')* eof;
        pub statement -> () = select / insert / update / delete / create;

        select -> () = "select"i "distinct"i? result ++ ',' ("from"i source)? filter?
                       ("group"i "by"i expression ++ ',')? ("order"i "by"i order ++ ',')? ("limit"i number)?;
        result -> () = '*' / expression ("as"i name)?;
        source -> () = item (',' item / "left"i? "join"i item "on"i expression)*;
        item -> ()   = ('(' select ')' / table) ("as"i? name)?;
        filter -> () = "where"i expression;
        order -> ()  = expression ("asc"i / "desc"i)?;

        insert -> () = "insert"i "into"i table ('(' column ++ ',' ')')? "values"i row ++ ',';
        row -> ()    = '(' expression ++ ',' ')';
        update -> () = "update"i table "set"i (column '=' expression) ++ ',' filter?;
        delete -> () = "delete"i "from"i table filter?;

        pub create -> ()     = "create"i "table"i name '(' definition ++ ',' ')';
        pub definition -> () = name kind ("not"i "null"i / "primary"i "key"i)?;
        kind -> ()           = "integer"i / "real"i / "text"i / "varchar"i '(' number ')';

        #[collapse]
        #[expected("an expression")]
        expression -> () = precedence(operand, _a, _b) {
            left "or"i {};
            left "and"i {};
            prefix "not"i {};
            nonassoc ("<=" / ">=" / "<>" / '=' / '<' / '>' / "like"i) {};
            postfix "is"i "not"i? "null"i {} / "in"i row {};
            left ('+' / '-' / "||") {};
            left ('*' / '/') {};
            prefix '-' {};
        };
        #[collapse]
        operand -> () = number / string / "null"i / '(' expression ')' / call / (name '.')? column;
        call -> ()    = name '(' ('*' / expression ** ',') ')';
    }

    #[expected("a table")]
    pub table -> ()  = name;
    #[expected("a column")]
    pub column -> () = name;
    #[token]
    #[expected("a name")]
    pub name -> ()   = !keyword [a-zA-Z_] [a-zA-Z0-9_]* / '"' [^ '"']* '"';
    #[token]
    #[expected("a number")]
    pub number -> () = [0-9]+ ('.' [0-9]+)?;
    #[token]
    #[expected("a string")]
    pub string -> () = '\'' ("''" / [^ '\''])* '\'';

    keyword -> ()
        = ( "and"i / "asc"i / "as"i / "by"i / "create"i / "delete"i / "desc"i / "distinct"i / "from"i / "group"i / "insert"i
          / "into"i / "in"i / "is"i / "join"i / "left"i / "like"i / "limit"i / "not"i / "null"i / "on"i / "order"i / "or"i
          / "select"i / "set"i / "table"i / "update"i / "values"i / "where"i ) ![a-zA-Z0-9_];

    _ -> () = ([' ' '\t' '\r' '\n'] / "--" [^ '\r' '\n']* / "/*" (!"*/" .)* "*/")*;
}
