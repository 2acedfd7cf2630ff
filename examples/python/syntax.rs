//! The grammar of Python 3.11, with the alternatives of the language reference.
//!
//! A line break belongs to the line after it. So a statement ends with its last token, as its span has to, and a
//! block ends where the next line's margin is not its own. The only cuts are those that report a wrong margin.

use peg_core::grammar;
use unicode_ident::{is_xid_continue, is_xid_start};

use super::layout::{Brackets, Indent};
use super::tree::{
    Alias, Argument, Binary, Block, Branch, Case, Class, Clause, Comparison, Entry, Expr, ExprKind, Function, Handler,
    Loop, Parameter, Parameters, Pattern, PatternKind, Stmt, StmtKind, Suffix, Try, Unary, WithItem, concat, prepend,
};

grammar! {
    type Env = Brackets;

    /// A whole file.
    pub module -> Block<'input>
        = blank_rest                                                    { Vec::new() }
        / margin:found level(found, Indent::default()) statements(found):body blank_rest $body;

    // Layout

    /// Goes to the first token of the next line, if that line goes on with the block at `indent`.
    #[hidden]
    aligned(indent: Indent) -> () = next_line:found level(found, indent);

    #[hidden]
    level(found: Indent, indent: Indent) -> ()
        = &{ found == indent }
        / &{ found.columns > indent.columns } ~ fail("unexpected indent")
        / &{ found.columns == indent.columns } ~ mixed_tabs;

    /// Goes to the first token of a block inside `outer`.
    #[hidden]
    deeper(outer: Indent) -> Indent
        = next_line:inner &{ inner.columns > outer.columns } ~
          (&{ inner.characters > outer.characters } / mixed_tabs) $inner
        / (next_line / &blank_rest) ~ fail("expected an indented block");

    /// Checks that the line after a block is back at `outer`, or farther out.
    #[hidden]
    #[spaced]
    dedent(outer: Indent) -> ()
        = (next_line:found &{ found.columns > outer.columns } ~ fail("this dedent matches no outer level"))?;

    /// Not spaced, or `_` would take the margin.
    #[hidden]
    next_line -> Indent = line_break margin;

    mixed_tabs -> () = fail("this line mixes tabs and spaces in another way than those before it");

    #[quiet] {
        /// Passes over lines without a token, and measures the first that has one.
        #[hidden]
        margin -> Indent = (_ line_break)* <([' ' '\t' '\x0c'] / continuation)*>:text !(_ eof) { Indent::of(text) };
        #[hidden]
        blank_rest -> () = (_ line_break)* _ eof;
    }

    #[hidden]
    #[expected("the end of the line")]
    line_break -> () = "\r\n" / '\n' / '\r';

    #[expected("the end of the line")]
    line_end -> () = line_break / eof;

    #[hidden]
    continuation -> () = '\\' line_break !eof;
    #[token]
    comment -> ()      = '#' [^ '\n' '\r' '\0']*;
    _ -> ()            = ([' ' '\t' '\x0c']+ / comment / continuation / &{ env.0 > 0 } line_break)*;

    #[spaced(word = name_char)] {
        #[hidden]
        parens<T>(inner -> T) -> T  = '(' { env.0 += 1 } inner:value ')' { env.0 -= 1 } $value;
        #[hidden]
        squares<T>(inner -> T) -> T = '[' { env.0 += 1 } inner:value ']' { env.0 -= 1 } $value;
        #[hidden]
        braces<T>(inner -> T) -> T  = '{' { env.0 += 1 } inner:value '}' { env.0 -= 1 } $value;

        /// One or more, with a comma after the last or without.
        #[hidden]
        list<T>(item -> T) -> Vec<T> = item ++ ',':items ','? $items;

        #[hidden]
        list_or_none<T>(item -> T) -> Vec<T> = list(item) / { Vec::new() };

        // Statements

        #[hidden]
        statements(indent: Indent) -> Block<'input>
            = line(indent):body (aligned(indent) ~ line(indent):more { concat(body, more) }:body)* $body;

        #[hidden]
        #[expected("a statement")]
        line(indent: Indent) -> Block<'input> = compound_statement(indent):only { vec![only] } / simple_statements;

        block(outer: Indent) -> Block<'input>
            = ':' (simple_statements / deeper(outer):inner ~ statements(inner):body dedent(outer) $body);

        #[hidden]
        stmt(form -> StmtKind<'input>) -> Stmt<'input> = spanned(form):(kind, span) { Stmt { kind, span } };

        #[hidden]
        simple_statements -> Block<'input> = stmt(simple_statement) ++ ';':all ';'? &line_end $all;

        #[collapse]
        #[expected("a statement")]
        simple_statement -> StmtKind<'input>
            = assignment
            / star_expressions:value                                    { StmtKind::Expr(value) }
            / "return" star_expressions?:value                          { StmtKind::Return(value) }
            / "import" alias(dotted_name) ++ ',':names                  { StmtKind::Import(names) }
            / import_from
            / "raise" expression:exception ("from" expression)?:cause
                                          { StmtKind::Raise { exception: Some(exception), cause: cause.map(Box::new) } }
            / "raise"                     { StmtKind::Raise { exception: None, cause: None } }
            / "pass"                                                    { StmtKind::Pass }
            / "del" list(del_target):targets                            { StmtKind::Delete(targets) }
            / yield_expression:value                                    { StmtKind::Expr(value) }
            / "assert" expression:test (',' expression)?:message
                                          { StmtKind::Assert { test, message: message.map(Box::new) } }
            / "break"                                                   { StmtKind::Break }
            / "continue"                                                { StmtKind::Continue }
            / "global" name ++ ',':names                                { StmtKind::Global(names) }
            / "nonlocal" name ++ ',':names                              { StmtKind::Nonlocal(names) };

        assignment -> StmtKind<'input>
            = single_target:target colon expression:annotation (equals assigned)?:value
                    { StmtKind::AnnAssign { target: Box::new(target), annotation: Box::new(annotation), value } }
            / (star_targets:target equals $target)+:targets assigned:value
                    { StmtKind::Assign(targets, value) }
            / single_target:target augmented:operator assigned:value
                    { StmtKind::AugAssign(Box::new(target), operator, value) };

        #[hidden]
        assigned -> Expr<'input> = yield_expression / star_expressions;

        import_from -> StmtKind<'input>
            = "from" '.'*:dots dotted_name:module "import" imported:names
                    { StmtKind::ImportFrom { level: dots.len(), module, names } }
            / "from" '.'+:dots "import" imported:names
                    { StmtKind::ImportFrom { level: dots.len(), module: Vec::new(), names } };

        #[hidden]
        imported -> Vec<Alias<'input>>
            = parens(list(member_alias))
            / member_alias ++ ','
            / <'*'>:star { vec![Alias { path: vec![star], rename: None }] };

        alias(source -> Vec<&'input str>) -> Alias<'input> = source:path ("as" name)?:rename { Alias { path, rename } };
        #[hidden]
        member_alias -> Alias<'input>                      = alias(name:only { vec![only] });
        dotted_name -> Vec<&'input str>                    = name ++ '.';

        // Compound statements

        #[hidden]
        compound_statement(indent: Indent) -> Stmt<'input>
            = definition(indent)
            / stmt( if_statement(indent) / with_statement(indent) / for_statement(indent) / try_statement(indent)
                  / while_statement(indent) / match_statement(indent) );

        #[collapse]
        definition(indent: Indent) -> Stmt<'input>
            = ('@' named_expression:decorator aligned(indent) $decorator)*:decorators
              ( spanned(function(indent)):(it, span) { Stmt { kind: StmtKind::Function(decorators, it), span } }
              / spanned(class(indent)):(it, span)    { Stmt { kind: StmtKind::Class(decorators, it), span } } );

        function(indent: Indent) -> Box<Function<'input>>
            = asynchronous:is_async "def" name:name
              parens(parameters(annotated(expression), annotated(star_expression), comma_or(')'))):parameters
              ("->" expression)?:returns block(indent):body
              { Box::new(Function { is_async, name, parameters, returns, body }) };

        class(indent: Indent) -> Box<Class<'input>>
            = "class" name:name parens(arguments)?:arguments block(indent):body
              { Box::new(Class { name, arguments: arguments.unwrap_or_default(), body }) };

        if_statement(indent: Indent) -> StmtKind<'input>
            = branch("if", indent):first (aligned(indent) branch("elif", indent))*:rest else_block(indent):otherwise
              { StmtKind::If { branches: prepend(first, rest), otherwise } };

        branch(word: &'static str, indent: Indent) -> Branch<'input>
            = position:start literal(word) named_expression:test block(indent):body { Branch { start, test, body } };

        else_block(indent: Indent) -> Block<'input> = aligned(indent) "else" block(indent) / { Vec::new() };

        while_statement(indent: Indent) -> StmtKind<'input>
            = "while" named_expression:test block(indent):body else_block(indent):otherwise
              { StmtKind::While { test: Box::new(test), body, otherwise } };

        for_statement(indent: Indent) -> StmtKind<'input>
            = asynchronous:is_async "for" star_targets:target "in" star_expressions:source block(indent):body
              else_block(indent):otherwise
              { StmtKind::For(Box::new(Loop { is_async, target, source, body, otherwise })) };

        with_statement(indent: Indent) -> StmtKind<'input>
            = asynchronous:is_async "with" (parens(list(with_item)):items &':' $items / with_item ++ ','):items
              block(indent):body
              { StmtKind::With { is_async, items, body } };

        with_item -> WithItem<'input> = expression:context ("as" star_target)?:target { WithItem { context, target } };

        try_statement(indent: Indent) -> StmtKind<'input>
            = "try" block(indent):body
              ( finally_block(indent):finally
                    { Try { body, is_star: false, handlers: Vec::new(), otherwise: Vec::new(), finally } }
              / handlers(indent):(is_star, handlers) else_block(indent):otherwise finally_block(indent)?:finally
                    { Try { body, is_star, handlers, otherwise, finally: finally.unwrap_or_default() } } ):whole
              { StmtKind::Try(Box::new(whole)) };

        #[hidden]
        handlers(indent: Indent) -> (bool, Vec<Handler<'input>>)
            = (aligned(indent) "except" (handler(indent) / bare_handler(indent)))+:all   { (false, all) }
            / (aligned(indent) "except" '*' handler(indent))+:all                        { (true, all) };

        handler(indent: Indent) -> Handler<'input>
            = expression:class ("as" name)?:name block(indent):body { Handler { class: Some(class), name, body } };

        bare_handler(indent: Indent) -> Handler<'input>
            = block(indent):body { Handler { class: None, name: None, body } };

        finally_block(indent: Indent) -> Block<'input> = aligned(indent) "finally" block(indent);

        #[hidden]
        asynchronous -> bool = "async"?:word { word.is_some() };

        // Parameters, of functions and of lambdas

        parameters(one -> Parameter<'input>, starred -> Parameter<'input>, comma -> ()) -> Parameters<'input>
            = required(one, comma)+:positional_only '/' comma required(one, comma)*:a optional(one, comma)*:b
              star_parameters(one, starred, comma):rest
                    { Parameters { positional_only, ordinary: concat(a, b), ..rest } }
            / required(one, comma)*:a optional(one, comma)+:b '/' comma optional(one, comma)*:ordinary
              star_parameters(one, starred, comma):rest
                    { Parameters { positional_only: concat(a, b), ordinary, ..rest } }
            / required(one, comma)*:a optional(one, comma)*:b star_parameters(one, starred, comma):rest
                    { Parameters { ordinary: concat(a, b), ..rest } };

        #[hidden]
        star_parameters(one -> Parameter<'input>, starred -> Parameter<'input>, comma -> ()) -> Parameters<'input>
            = ( '*' required(starred, comma):rest (required(one, comma) / optional(one, comma))*:named
                                                                        { (Some(Box::new(rest)), named) }
              / '*' ',' (required(one, comma) / optional(one, comma))+:named
                                                                        { (None, named) }
              /                                                         { (None, Vec::new()) } ):(rest, keyword_only)
              ("**" required(one, comma))?:keywords
              { Parameters { rest, keyword_only, keywords: keywords.map(Box::new), ..Parameters::default() } };

        #[hidden]
        required(one -> Parameter<'input>, comma -> ()) -> Parameter<'input> = one:parameter comma $parameter;

        optional(one -> Parameter<'input>, comma -> ()) -> Parameter<'input>
            = one:parameter equals expression:default comma { Parameter { default: Some(default), ..parameter } };

        annotated(form -> Expr<'input>) -> Parameter<'input>
            = name:name (':' form)?:annotation { Parameter { name, annotation, default: None } };

        #[hidden]
        unannotated -> Parameter<'input> = name:name { Parameter { name, annotation: None, default: None } };

        #[hidden]
        comma_or(closer) -> () = ',' / &closer;

        // Patterns

        match_statement(indent: Indent) -> StmtKind<'input>
            = "match" subject:subject ':' deeper(indent):inner ~ case(inner):first (aligned(inner) ~ case(inner))*:rest
              dedent(indent) { StmtKind::Match(subject, prepend(first, rest)) };

        #[collapse]
        subject -> Expr<'input>
            = expr(with_comma(star_named_expression):items { ExprKind::Tuple(items) }) / named_expression;

        case(indent: Indent) -> Case<'input>
            = "case" (pat(with_comma(sequence_item):items { PatternKind::Sequence(items) }) / pattern):pattern
              ("if" named_expression)?:guard block(indent):body { Case { pattern, guard, body } };

        #[hidden]
        pat(form -> PatternKind<'input>) -> Pattern<'input> = spanned(form):(kind, span) { Pattern { kind, span } };

        #[collapse]
        #[expected("a pattern")]
        pattern -> Pattern<'input>
            = position:start or_pattern:inner
              ( "as" capture:name position:end
                    { Pattern { kind: PatternKind::As(Box::new(inner), name), span: start..end } }
              / $inner );

        #[collapse]
        or_pattern -> Pattern<'input>
            = spanned(closed_pattern ++ '|'):(all, span)
              { if all.len() == 1 { all.remove(0) } else { Pattern { kind: PatternKind::Or(all), span } } };

        #[collapse]
        closed_pattern -> Pattern<'input>
            = parens(pattern)
            / pat( singleton:word                                       { PatternKind::Singleton(word) }
                 / class_pattern
                 / (literal_value / !wildcard dotted_value):value       { PatternKind::Value(value) }
                 / name:name                                            { PatternKind::Capture(name) }
                 / squares(list_or_none(sequence_item)):items           { PatternKind::Sequence(items) }
                 / parens(tuple_items(sequence_item)):items             { PatternKind::Sequence(items) }
                 / braces(mapping_pattern) );

        #[hidden]
        sequence_item -> Pattern<'input> = pat('*' name:name { PatternKind::Star(name) }) / pattern;

        mapping_pattern -> PatternKind<'input>
            = (mapping_key:key ':' pattern:value comma_or('}') $<key, value>)*:items
              ("**" capture:name ','? $name)?:rest
              { PatternKind::Mapping { items, rest } };

        #[hidden]
        mapping_key -> Expr<'input> = constant(singleton) / literal_value / dotted_value;

        class_pattern -> PatternKind<'input>
            = !wildcard (dotted_value / variable):class
              parens( (pattern:item comma_or(')') $item)*:positional
                      (name:key equals pattern:value comma_or(')') $<key, value>)*:keywords
                      $<positional, keywords> ):(positional, keywords)
              { PatternKind::Class { class: Box::new(class), positional, keywords } };

        #[collapse]
        literal_value -> Expr<'input>
            = expr( signed(real):a sum_operator:sign constant(imaginary):b position:end
                    { ExprKind::Binary(Box::new(a), vec![(sign, b, end)]) } )
            / signed(number)
            / expr(strings);

        #[hidden]
        signed(digits -> &'input str) -> Expr<'input>
            = constant(digits) / expr('-' constant(digits):value { ExprKind::Unary(Unary::Minus, Box::new(value)) });

        dotted_value -> Expr<'input>
            = expr(variable:head ended(attribute)+:suffixes { ExprKind::Chain(Box::new(head), suffixes) });

        #[hidden]
        capture -> &'input str = !wildcard name;
        wildcard -> ()         = "_";

        // Targets

        #[collapse]
        star_targets -> Expr<'input> = one_or_tuple(star_target);

        #[collapse]
        star_target -> Expr<'input> = starred(target) / target;

        #[collapse]
        target -> Expr<'input>
            = member
            / variable
            / parens(target)
            / expr( parens(tuple_items(star_target)):items              { ExprKind::Tuple(items) }
                  / squares(list_or_none(star_target)):items            { ExprKind::List(items) } );

        #[collapse]
        single_target -> Expr<'input> = member / variable / parens(single_target);

        #[collapse]
        del_target -> Expr<'input>
            = member
            / variable
            / parens(del_target)
            / expr( parens(list_or_none(del_target)):items              { ExprKind::Tuple(items) }
                  / squares(list_or_none(del_target)):items             { ExprKind::List(items) } );

        /// A primary that ends in an attribute or a subscript.
        member -> Expr<'input>
            = expr( atom:head (ended(suffix):inner &suffix_start $inner)*:suffixes ended(attribute / subscript):last
                    { suffixes.push(last); ExprKind::Chain(Box::new(head), suffixes) } );

        #[quiet]
        suffix_start -> () = ['.' '(' '['];

        // Expressions

        #[hidden]
        expr(form -> ExprKind<'input>) -> Expr<'input> = spanned(form):(kind, span) { Expr { kind, span } };

        /// An item, or a tuple of them without parentheses.
        #[hidden]
        one_or_tuple(item -> Expr<'input>) -> Expr<'input>
            = position:start item:first
              ( ',' list_or_none(item):rest position:end
                    { Expr { kind: ExprKind::Tuple(prepend(first, rest)), span: start..end } }
              / $first );

        /// A list that has at least one comma.
        #[hidden]
        with_comma<T>(item -> T) -> Vec<T> = item:first ',' list_or_none(item):rest { prepend(first, rest) };

        #[hidden]
        tuple_items<T>(item -> T) -> Vec<T> = with_comma(item) / { Vec::new() };

        starred(operand -> Expr<'input>) -> Expr<'input>
            = expr('*' operand:value { ExprKind::Starred(Box::new(value)) });

        #[collapse]
        star_expressions -> Expr<'input> = one_or_tuple(star_expression);

        #[expected("an expression")] {
            #[collapse]
            star_expression -> Expr<'input>       = starred(bitwise_or) / expression;
            #[collapse]
            star_named_expression -> Expr<'input> = starred(bitwise_or) / named_expression;

            #[collapse]
            named_expression -> Expr<'input>
                = expr(variable:target ":=" expression:value { ExprKind::Named(Box::new(target), Box::new(value)) })
                / expression;

            yield_expression -> Expr<'input>
                = expr( "yield" "from" expression:source                { ExprKind::YieldFrom(Box::new(source)) }
                      / "yield" star_expressions?:value                 { ExprKind::Yield(value.map(Box::new)) } );

            #[collapse]
            expression -> Expr<'input> = conditional / expr(lambda);

            #[collapse]
            inversion -> Expr<'input>
                = expr("not" inversion:operand { ExprKind::Unary(Unary::Not, Box::new(operand)) }) / comparison;

            #[collapse]
            factor -> Expr<'input>
                = expr(unary_operator:operator factor:operand { ExprKind::Unary(operator, Box::new(operand)) }) / power;
        }

        lambda -> ExprKind<'input>
            = "lambda" parameters(unannotated, unannotated, comma_or(':')):parameters ':' expression:body
              { ExprKind::Lambda(Box::new(parameters), Box::new(body)) };

        #[collapse]
        conditional -> Expr<'input>
            = position:start disjunction:then
              ( "if" disjunction:test "else" expression:otherwise position:end {
                    let [then, test, otherwise] = [then, test, otherwise].map(Box::new);
                    Expr { kind: ExprKind::Conditional { then, test, otherwise }, span: start..end }
                }
              / $then );

        #[collapse]
        disjunction -> Expr<'input>
            = position:start conjunction:first ("or" conjunction)*:rest position:end
              { first.joined_with(rest, start..end, ExprKind::Or) };

        #[collapse]
        conjunction -> Expr<'input>
            = position:start inversion:first ("and" inversion)*:rest position:end
              { first.joined_with(rest, start..end, ExprKind::And) };

        #[collapse]
        comparison -> Expr<'input>
            = position:start bitwise_or:first (comparison_operator:operator bitwise_or:b $<operator, b>)*:rest
              position:end { first.followed_by(rest, start..end, ExprKind::Compare) };

        #[collapse]
        bitwise_or -> Expr<'input>  = binary(bitwise_xor, or_operator);
        #[collapse]
        bitwise_xor -> Expr<'input> = binary(bitwise_and, xor_operator);
        #[collapse]
        bitwise_and -> Expr<'input> = binary(shift, and_operator);
        #[collapse]
        shift -> Expr<'input>       = binary(sum, shift_operator);
        #[collapse]
        sum -> Expr<'input>         = binary(term, sum_operator);
        #[collapse]
        term -> Expr<'input>        = binary(factor, term_operator);

        #[hidden]
        binary(operand -> Expr<'input>, sign -> Binary) -> Expr<'input>
            = position:start operand:first (sign:operator operand:b position:end $<operator, b, end>)*:rest position:end
              { first.followed_by(rest, start..end, ExprKind::Binary) };

        #[collapse]
        power -> Expr<'input>
            = position:start await_primary:base
              (power_operator:operator factor:b position:end $<operator, b, end>)?:rest position:end
              { base.followed_by(Vec::from_iter(rest), start..end, ExprKind::Binary) };

        #[collapse]
        await_primary -> Expr<'input> = expr("await" primary:operand { ExprKind::Await(Box::new(operand)) }) / primary;

        #[collapse]
        primary -> Expr<'input>
            = position:start atom:head ended(suffix)*:suffixes position:end
              { head.followed_by(suffixes, start..end, ExprKind::Chain) };

        #[hidden]
        ended(form -> Suffix<'input>) -> (Suffix<'input>, usize) = form:suffix position:end $<suffix, end>;

        #[collapse]
        suffix -> Suffix<'input>
            = attribute
            / expr(generator):only    { Suffix::Call(vec![Argument::Positional(only)]) }
            / parens(arguments):all   { Suffix::Call(all) }
            / subscript;

        attribute -> Suffix<'input> = '.' name:name { Suffix::Attribute(name) };
        subscript -> Suffix<'input> = squares(slices):index { Suffix::Subscript(index) };

        #[collapse]
        slices -> Expr<'input>
            = slice:only !',' $only / expr(list(slice / starred(expression)):items { ExprKind::Tuple(items) });

        #[collapse]
        slice -> Expr<'input>
            = expr( expression?:lower colon expression?:upper (':' expression?)?:step
                    { ExprKind::Slice(Box::new([lower, upper, step.flatten()])) } )
            / named_expression;

        arguments -> Vec<Argument<'input>>
            = argument(positional(starred(expression) / named_expression))*:a
              argument(keyword_argument / positional(starred(expression)))*:b
              argument(keyword_argument / "**" expression:value { Argument::Unpacked(value) })*:c
              { concat(concat(a, b), c) };

        #[hidden]
        argument(form -> Argument<'input>) -> Argument<'input> = form:argument comma_or(')') $argument;
        #[hidden]
        positional(form -> Expr<'input>) -> Argument<'input>   = form:value { Argument::Positional(value) };
        keyword_argument -> Argument<'input> = name:name equals expression:value { Argument::Keyword(name, value) };

        // Atoms

        /// Strings go first, since a prefix would pass for a name.
        #[collapse]
        #[expected("an expression")]
        atom -> Expr<'input>
            = expr(strings)
            / variable
            / constant(singleton / number / "...")
            / expr(parens(tuple_items(star_named_expression)):items { ExprKind::Tuple(items) })
            / parens(yield_expression / named_expression)
            / expr(generator / list_display / dict_or_set_display);

        #[hidden]
        variable -> Expr<'input>                       = expr(name:name { ExprKind::Name(name) });
        #[hidden]
        constant(token -> &'input str) -> Expr<'input> = expr(token:text { ExprKind::Constant(text) });
        singleton -> &'input str                       = "True" / "False" / "None";

        #[collapse]
        strings -> ExprKind<'input> = (text_literal+ / bytes_literal+):all { ExprKind::Strings(all) };

        generator -> ExprKind<'input>
            = parens(comprehension(named_expression)):(item, clauses)   { ExprKind::Generator(item, clauses) };

        list_display -> ExprKind<'input>
            = squares(list_or_none(star_named_expression)):items        { ExprKind::List(items) }
            / squares(comprehension(named_expression)):(item, clauses)  { ExprKind::ListComp(item, clauses) };

        dict_or_set_display -> ExprKind<'input>
            = braces(list_or_none(unpacked_entry / entry)):entries      { ExprKind::Dict(entries) }
            / braces(list(star_named_expression)):items                 { ExprKind::Set(items) }
            / braces(comprehension(entry)):(entry, clauses)             { ExprKind::DictComp(entry, clauses) }
            / braces(comprehension(named_expression)):(item, clauses)   { ExprKind::SetComp(item, clauses) };

        entry -> Entry<'input>          = expression:key ':' expression:value { Entry { key: Some(key), value } };
        unpacked_entry -> Entry<'input> = "**" bitwise_or:value { Entry { key: None, value } };

        #[hidden]
        comprehension<T>(item -> T) -> (Box<T>, Vec<Clause<'input>>)
            = item:item clause+:clauses { (Box::new(item), clauses) };

        clause -> Clause<'input>
            = asynchronous:is_async "for" star_targets:target "in" disjunction:source ("if" disjunction)*:conditions
              { Clause { is_async, target, source, conditions } };

        // Operators

        #[expected("an operator")] {
            #[hidden]
            comparison_operator -> Comparison
                = "==" { Comparison::Eq }  / "!=" { Comparison::NotEq }
                / "<=" { Comparison::LtE } / '<' { Comparison::Lt }
                / ">=" { Comparison::GtE } / '>' { Comparison::Gt }
                / "not" "in" { Comparison::NotIn } / "in" { Comparison::In }
                / "is" "not" { Comparison::IsNot } / "is" { Comparison::Is };

            #[hidden]
            or_operator -> Binary    = '|' { Binary::BitOr };
            #[hidden]
            xor_operator -> Binary   = '^' { Binary::BitXor };
            #[hidden]
            and_operator -> Binary   = '&' { Binary::BitAnd };
            #[hidden]
            shift_operator -> Binary = "<<" { Binary::LShift } / ">>" { Binary::RShift };
            #[hidden]
            sum_operator -> Binary   = '+' { Binary::Add } / '-' { Binary::Sub };
            #[hidden]
            power_operator -> Binary = "**" { Binary::Pow };
            #[hidden]
            unary_operator -> Unary  = '+' { Unary::Plus } / '-' { Unary::Minus } / '~' { Unary::Invert };

            #[hidden]
            term_operator -> Binary
                = '*' { Binary::Mult } / "//" { Binary::FloorDiv } / '/' { Binary::Div } / '%' { Binary::Mod }
                / '@' { Binary::MatMult };

            #[hidden]
            augmented -> Binary
                = "+=" { Binary::Add }     / "-=" { Binary::Sub }     / "*=" { Binary::Mult }
                / "/=" { Binary::Div }     / "%=" { Binary::Mod }     / "**=" { Binary::Pow }
                / "&=" { Binary::BitAnd }  / "|=" { Binary::BitOr }   / "^=" { Binary::BitXor }
                / "<<=" { Binary::LShift } / ">>=" { Binary::RShift } / "@=" { Binary::MatMult }
                / "//=" { Binary::FloorDiv };
        }
    }

    // Tokens

    #[hidden]
    equals -> () = !"==" '=';
    #[hidden]
    colon -> ()  = !":=" ':';

    #[token]
    #[expected("a name")]
    name -> &'input str = !keyword <[c if c == '_' || is_xid_start(c)] name_char*>;

    #[hidden]
    name_char -> () = [c if is_xid_continue(c)];

    #[quiet]
    keyword -> ()
        = ( "False" / "None" / "True" / "and" / "assert" / "async" / "as" / "await" / "break" / "class" / "continue"
          / "def" / "del" / "elif" / "else" / "except" / "finally" / "for" / "from" / "global" / "if" / "import" / "in"
          / "is" / "lambda" / "nonlocal" / "not" / "or" / "pass" / "raise" / "return" / "try" / "while" / "with"
          / "yield" ) !name_char;

    #[expected("a number")] {
        #[token]
        number -> &'input str    = imaginary / real;
        imaginary -> &'input str = <(float / digits) [jJ]>:text number_end $text;
        real -> &'input str      = <float / integer>:text number_end $text;
    }

    integer -> ()
        = '0' [xX] ('_'? [0-9 a-f A-F])+ / '0' [oO] ('_'? [0-7])+ / '0' [bB] ('_'? [01])+
        / [1-9] ('_'? [0-9])*
        / ('0' '_'?)+ [1-9] digits? fail("an integer cannot start with 0; an octal one starts with 0o")
        / '0' ('_'? '0')* ![oO];

    float -> ()    = (digits '.' digits? / '.' digits) exponent? / digits exponent;
    exponent -> () = [eE] [-+]? digits;
    digits -> ()   = [0-9] ('_'? [0-9])*;

    /// Python 3.11 still lets these keywords touch a number, as in `1if a else 2`.
    #[quiet]
    number_end -> () = !name_char / &("and" / "else" / "for" / "if" / "in" / "is" / "not" / "or");

    #[expected("a string")] {
        #[token]
        text_literal -> &'input str  = <("rf"i / "fr"i / [rRfFuU])? quoted([^ '\0'])>;
        #[token]
        bytes_literal -> &'input str = <("rb"i / "br"i / [bB]) quoted(ascii)>;
    }

    #[hidden]
    #[expected("an ASCII character")]
    ascii -> () = ['\x01'-'\x7f'];

    /// Even in a raw string, a backslash keeps the character after it from ending the string.
    #[hidden]
    quoted(character) -> ()
        = "'''" (escape(character) / !"'''" character)* "'''"
        / "\"\"\"" (escape(character) / !"\"\"\"" character)* "\"\"\""
        / !"'''" '\'' (escape(character) / !['\'' '\n' '\r'] character)* '\''
        / !"\"\"\"" '"' (escape(character) / !['"' '\n' '\r'] character)* '"';

    #[hidden]
    escape(character) -> () = '\\' (line_break / character);
}
