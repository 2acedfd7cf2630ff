//! The part of SQL that the views and tables in Postgres' own scripts are written in.

peg_core::grammar! {
    #[spaced(word = [a-zA-Z0-9_])] {
        pub file -> ()  = statement* eof;
        statement -> () = (query / create / insert / update / delete / grant) ';';

        create -> () = "create"i ("view"i path names? ("with"i names)? "as"i query / "table"i path '(' (name kind) ++ ',' ')');
        insert -> () = "insert"i "into"i path names? query;
        update -> () = "update"i path "set"i (name '=' expression) ++ ',' ("where"i expression)?;
        delete -> () = "delete"i "from"i path ("where"i expression)?;
        grant -> ()  = ("grant"i / "revoke"i) ("select"i / "all"i / name) ++ ',' "on"i path ("to"i / "from"i) name ++ ',';

        query -> () = (select / "values"i row ++ ',' / '(' query ')') ++ ("union"i "all"i?);

        select -> ()
            = "select"i "distinct"i? ('*' / expression alias?) ++ ',' ("from"i source ++ ',')? ("where"i expression)?
              (("group"i / "order"i) "by"i expression ++ ',')* ("limit"i number)?;

        source -> () = table (("left"i / "inner"i / "cross"i)? "join"i table ("on"i expression / "using"i names)?)*;
        table -> ()  = ('(' (query / source) ')' / path row?) (alias names?)?;
        alias -> ()  = "as"i word / name;
        names -> ()  = '(' name ++ ',' ')';
        row -> ()    = '(' (query / '*' / expression ** ',') ')';
        kind -> ()   = path ('(' number ')')? "[]"?;
        path -> ()   = name ('.' (word / '*'))*;

        #[collapse]
        expression -> () = precedence(operand, _a, _b) {
            left ("or"i / "and"i) {};
            prefix "not"i {};
            left ("<=" / ">=" / "<>" / "!=" / [=<>] / "not"i? ("like"i / "in"i)) {};
            postfix "is"i "not"i? "null"i {};
            left ("||" / [-+*/&|]) {};
            prefix '-' {};
            postfix "::" kind {} / '[' expression ']' {} / '.' word {};
        };

        #[collapse]
        operand -> ()
            = number / string / "null"i / row
            / "cast"i '(' expression "as"i kind ')'
            / "case"i expression? ("when"i expression "then"i expression)+ ("else"i expression)? "end"i
            / path row?;
    }

    name -> ()   = !keyword word;
    number -> () = [0-9]+ ('.' [0-9]+)?;
    string -> () = '\'' ("''" / [^ '\''])* '\'';

    #[hidden]
    word -> () = [a-zA-Z_] [a-zA-Z0-9_]* / '"' [^ '"']* '"';

    keyword -> ()
        = ( "all"i / "and"i / "as"i / "by"i / "case"i / "cast"i / "create"i / "cross"i / "delete"i / "distinct"i / "else"i
          / "end"i / "from"i / "grant"i / "group"i / "inner"i / "insert"i / "into"i / "in"i / "is"i / "join"i / "left"i
          / "like"i / "limit"i / "not"i / "null"i / "on"i / "order"i / "or"i / "revoke"i / "select"i / "set"i / "then"i
          / "to"i / "union"i / "update"i / "using"i / "values"i / "when"i / "where"i / "with"i ) ![a-zA-Z0-9_];

    _ -> () = ([' ' '\t' '\r' '\n'] / "--" [^ '\r' '\n']* / "/*" (!"*/" .)* "*/")*;
}
