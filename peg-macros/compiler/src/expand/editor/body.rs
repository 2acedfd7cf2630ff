//! A rule's body as plain statements, in which each value has the type that it has in the parser.

use proc_macro2::{Ident, Span, TokenStream};
use quote::{format_ident, quote};

use super::locals::Locals;
use super::names::{self, written_name};
use crate::expand::Expander;
use crate::expand::code::{block, may_return};
use crate::expand::quoting::local;
use crate::expand::signature::Written;
use crate::expand::want::Want;
use crate::tree::{
    Action, Arg, Call, Capture, Code, Count, Datum, Expr, Input, ItemPattern, Kind, ParamKind, Pattern, Rule, RuleId,
    Target, kinds,
};

pub(super) struct Sketch<'a> {
    shared: &'a Expander<'a>,
    rule: &'a Rule,
    locals: Locals,
    /// The names of rules. They come first, where no binding can hide one.
    calls: Vec<TokenStream>,
    /// Those of the innermost block.
    statements: TokenStream,
    last_number: u32,
}

/// A value of whatever type is asked for.
fn anything() -> TokenStream {
    quote!(__peg::never())
}

fn of_type(written: &TokenStream) -> TokenStream {
    quote!(__peg::never::<#written>())
}

fn datum(datum: &Datum) -> TokenStream {
    match datum {
        Datum::Variable(name) => quote!(#name),
        Datum::Symbol(_) => of_type(&quote!(__peg::Value)),
        Datum::Integer(_) => quote!(0),
        Datum::Tuple(parts) => {
            let parts = parts.iter().map(self::datum);
            quote!((#(#parts,)*))
        }
    }
}

impl<'a> Sketch<'a> {
    pub(super) fn of(shared: &'a Expander<'a>, id: RuleId, rule: &'a Rule) -> TokenStream {
        let (calls, statements): (Vec<TokenStream>, TokenStream) = (Vec::new(), TokenStream::new());
        let mut sketch = Self { shared, rule, locals: Locals::new(rule), calls, statements, last_number: 0 };
        sketch.declare_env(Span::call_site());
        if let Some(word) = rule.attributes.spaced.as_ref().and_then(|spaced| spaced.word.as_ref()) {
            sketch.calls.extend(names::loose(shared.grammar, word.source.stream()));
        }
        if let Kind::Unknown = rule.body.kind {
            let tokens = rule.source.stream().into_iter().skip_while(|token| token.to_string() != "=");
            sketch.calls.extend(names::loose(shared.grammar, tokens.collect()));
        }
        let want = match &shared.signatures[id].output {
            Some(_) if !rule.yields_value() => Want::Nothing,
            output => output.clone().map_or(Want::Value, Want::Written),
        };
        sketch.value(&rule.body, &want);
        let Self { calls, statements, .. } = sketch;
        let names = (0..calls.len()).map(|index| local("call", index));
        quote!(#(let #names = #calls;)* #statements)
    }

    fn temporary(&mut self) -> Ident {
        self.last_number += 1;
        local("value", self.last_number)
    }

    fn keep(&mut self, value: &TokenStream) -> TokenStream {
        let name = self.temporary();
        self.statements.extend(quote!(let #name = #value;));
        quote!(#name)
    }

    fn declare_env(&mut self, context: Span) {
        let name = Ident::new("env", context.located_at(Span::call_site()));
        self.statements.extend(self.shared.types.env.iter().map(|env| quote!(let #name: &mut #env = __peg::never();)));
    }

    fn code(&mut self, code: &Code) -> TokenStream {
        code.env.as_ref().inspect(|env| self.declare_env(env.ident.span()));
        block(code)
    }

    /// Adds the statements of `expr`, and gives its value.
    fn value(&mut self, expr: &Expr, want: &Want) -> TokenStream {
        let natural = self.natural(expr, want);
        let value = self.keep(&natural);
        match want {
            Want::Value => of_type(&quote!(__peg::Value)),
            Want::Written(written) if written.is_value() => of_type(&written.tokens),
            Want::Written(Written { tokens, .. }) => {
                self.statements.extend(quote!(let _: #tokens = #value;));
                of_type(tokens)
            }
            Want::Nothing => anything(),
            Want::Any | Want::Shared(_) => value,
        }
    }

    /// The value of any of `branches`, each of which has a block of its own.
    fn either(&mut self, branches: &[&Expr], want: &Want) -> TokenStream {
        let result = self.temporary();
        self.statements.extend(quote!(let mut #result;));
        for branch in branches {
            let (outer, depth) = (std::mem::take(&mut self.statements), self.locals.depth());
            let value = self.value(branch, want);
            let inner = std::mem::replace(&mut self.statements, outer);
            self.statements.extend(quote!({ #inner #result = #value; }));
            self.locals.leave(depth);
        }
        quote!(#result)
    }

    fn item_type(&self) -> TokenStream {
        let input: &TokenStream = &self.shared.types.input;
        if let Input::Bytes = self.shared.grammar.input {
            quote!(__peg::u8)
        } else {
            quote!(<#input as __peg::editor::Input>::Item)
        }
    }

    fn natural(&mut self, expr: &Expr, want: &Want) -> TokenStream {
        if let kinds!(Choice, Recover, Optional, Repeat, Not, Call) = expr.kind {
            self.statements.extend(self.locals.exports(expr));
        }
        self.name_builtin(expr);
        let input: &TokenStream = &self.shared.types.input;
        let slice = of_type(&quote!(<#input as __peg::editor::Input>::Slice));
        let part: &Want = if let Want::Nothing | Want::Value = want { want } else { &Want::Any };
        match &expr.kind {
            Kind::Sequence(elements) => {
                let last = elements.iter().rposition(Expr::has_value);
                let mut values: Vec<TokenStream> = (elements.iter().enumerate())
                    .map(|(index, element)| {
                        self.value(element, if Some(index) == last { want } else { &Want::Nothing })
                    })
                    .collect();
                last.map_or_else(anything, |last| values.swap_remove(last))
            }
            Kind::Choice(_) | Kind::Recover(..) => self.either(&expr.children(), want),
            Kind::Bind(inner, target) => self.bind(inner, target, want),
            Kind::Action(action, code) => self.action(action, code, want),
            Kind::Call(call) => self.call(call, expr),
            Kind::Param(index) => self.param(*index, expr),
            Kind::Item(item) => self.item(item),
            Kind::Optional(inner) => {
                let inner = self.either(&[inner], part);
                quote!(__peg::Some(#inner))
            }
            Kind::Repeat(repeat) => {
                if let Count::Rust(count) = &repeat.count {
                    let count = self.code(count);
                    self.keep(&count);
                }
                let item = self.either(&[&repeat.item], part);
                self.either(&Vec::from_iter(&repeat.separator), &Want::Nothing);
                quote!(__peg::editor::list(#item))
            }
            Kind::Spanned(inner) => {
                let inner = self.value(inner, part);
                quote!((#inner, 0_usize..0))
            }
            Kind::Climb(inner) => {
                self.statements.extend(self.locals.operands(inner));
                self.value(inner, want)
            }
            // The table's call of itself has no tokens of its own.
            Kind::Operand(..) => {
                self.rule.output.as_ref().map_or_else(anything, |own| of_type(&Written::new(own).tokens))
            }
            Kind::Memo(inner) | Kind::Inside(inner) | Kind::Operator { body: inner, .. } => self.value(inner, want),
            Kind::Within(number, inner) | Kind::At(number, inner) => {
                let number = self.code(number);
                self.keep(&number);
                self.value(inner, want)
            }
            Kind::Fixed(_, number) => of_type(number),
            Kind::Not(inner) => self.either(&[inner], &Want::Nothing),
            Kind::Ahead(inner) | Kind::Capture(Capture::Number { .. }, inner) => self.value(inner, &Want::Nothing),
            Kind::Capture(Capture::Symbol, inner) => {
                self.value(inner, &Want::Nothing);
                of_type(&quote!(__peg::Value))
            }
            Kind::Slice(inner) => {
                self.value(inner, &Want::Nothing);
                slice
            }
            Kind::Test(_, code) | Kind::Verbatim(code, _) => {
                let code = self.code(code);
                self.keep(&quote!(__peg::editor::action(|| #code)));
                if let Kind::Verbatim(..) = expr.kind { slice } else { anything() }
            }
            Kind::Literal(literal) if !literal.single => slice,
            kinds!(Literal, Any, Class, Symbol) => of_type(&self.item_type()),
            Kind::Position => quote!(0_usize),
            Kind::Unknown => {
                self.calls.extend(names::loose(self.shared.grammar, expr.source.stream()));
                anything()
            }
            kinds!(Empty, Eof, Fail, Cut, Keyword, Padded, Run, Merged, Words) => anything(),
        }
    }

    fn name_builtin(&mut self, expr: &Expr) {
        let name = match expr.kind {
            Kind::Eof => "eof",
            Kind::Position => "position",
            Kind::Spanned(_) => "spanned",
            Kind::Fail(_) => "fail",
            Kind::Recover(..) => "recover",
            Kind::Memo(_) => "memo",
            Kind::Verbatim(..) => "literal",
            Kind::Climb(_) => "precedence",
            Kind::Fixed(true, _) => "be",
            Kind::Fixed(false, _) => "le",
            Kind::Within(..) => "within",
            Kind::At(..) => "at",
            kinds!(
                Unknown, Empty, Literal, Any, Class, Item, Symbol, Call, Param, Slice, Inside, Action, Test, Capture,
                Optional, Repeat, Ahead, Not, Cut, Bind, Sequence, Choice, Operand, Operator, Keyword, Padded, Run,
                Merged, Words
            ) => return,
        };
        self.calls.extend(written_name(expr, name).map(|name| quote!(#name)));
    }

    fn action(&mut self, action: &Action, code: &Code, want: &Want) -> TokenStream {
        let body = self.code(code);
        let expected = match want {
            Want::Written(written) if !written.is_value() => written.tokens.clone(),
            Want::Written(_) | Want::Nothing | Want::Any | Want::Value | Want::Shared(_) => quote!(_),
        };
        match action {
            Action::Datum(written) => datum(written),
            Action::Try => quote!(__peg::editor::fallible::<#expected, _>(|| #body)),
            Action::Block if may_return(code) => quote!(__peg::editor::action::<#expected>(|| #body)),
            Action::Block => quote!({ let __result: #expected = #body; __result }),
        }
    }

    fn bind(&mut self, inner: &Expr, target: &Target, want: &Want) -> TokenStream {
        let want = match want {
            _ if self.rule.is_dynamic() => &Want::Value,
            Want::Written(written) if !written.is_value() => want,
            Want::Written(_) | Want::Nothing | Want::Any | Want::Value | Want::Shared(_) => &Want::Any,
        };
        let value = self.value(inner, want);
        self.take_apart(target, &target.pattern, &value);
        value
    }

    fn take_apart(&mut self, target: &Target, pattern: &Pattern, value: &TokenStream) {
        match pattern {
            Pattern::Name(index) => self.statements.extend(self.locals.bind(&target.binders[*index], value)),
            Pattern::Ignored => {}
            Pattern::Tuple(parts, _) if self.rule.is_dynamic() => {
                for part in parts {
                    self.take_apart(target, part, value);
                }
            }
            Pattern::Tuple(parts, _) => {
                let names: Vec<Ident> = parts.iter().map(|_| self.temporary()).collect();
                self.statements.extend(quote!(let (#(#names,)*) = #value;));
                parts.iter().zip(names).for_each(|(part, name)| self.take_apart(target, part, &quote!(#name)));
            }
        }
    }

    fn item(&mut self, item: &ItemPattern) -> TokenStream {
        let (pattern, is_stream) = (&item.pattern, matches!(self.shared.grammar.input, Input::Stream(_)));
        let subject = of_type(&self.item_type());
        let subject = match () {
            () if pattern.to_string().starts_with(['"', 'r']) && item.binders.is_empty() => anything(),
            () if is_stream => quote!(&#subject),
            () => subject,
        };
        let guard = item.guard.as_ref().map(|guard| self.code(guard));
        let test: TokenStream = quote!(let #pattern = #subject else { loop {} }; #guard;);
        // What follows sees the pattern's own variables, if they have the right types and none has another binding.
        let is_converted = is_stream || self.rule.is_dynamic();
        if item.binders.iter().all(|binder| self.locals.is_new(binder) && !(is_converted && binder.variable.is_some()))
        {
            item.binders.iter().for_each(|binder| drop(self.locals.bind(binder, &anything())));
            self.statements.extend(test);
            return of_type(&self.item_type());
        }
        let values = item.binders.iter().map(|binder| match &binder.ident {
            _ if self.rule.is_dynamic() => of_type(&quote!(__peg::Value)),
            name if is_stream => quote!(__peg::Clone::clone(#name)),
            name => quote!(#name),
        });
        let values = quote!({ #test (#(#values,)*) });
        let values = self.keep(&values);
        for (index, binder) in item.binders.iter().enumerate() {
            let index: syn::Index = index.into();
            self.statements.extend(self.locals.bind(binder, &quote!(#values.#index)));
        }
        of_type(&self.item_type())
    }

    fn output_of(&self, parser: &TokenStream) -> TokenStream {
        let input: &TokenStream = &self.shared.types.input;
        quote!(__peg::editor::output::<#input, _, _>(#parser))
    }

    /// A local for `function`, which is named before any binding is.
    fn hoist(&mut self, function: TokenStream) -> TokenStream {
        let name = local("call", self.calls.len());
        self.calls.push(function);
        quote!(#name)
    }

    fn param(&mut self, index: usize, expr: &Expr) -> TokenStream {
        let param = &self.rule.params[index];
        let name = written_name(expr, &syn::ext::IdentExt::unraw(&param.name).to_string());
        self.calls.extend(name.map(|name| quote!(#name)));
        match &param.kind {
            ParamKind::Typed(written) => of_type(&Written::new(written).tokens),
            ParamKind::Untyped { .. } | ParamKind::Value(_) => of_type(&quote!(__peg::Value)),
        }
    }

    fn call(&mut self, call: &Call, expr: &Expr) -> TokenStream {
        let (callee, signature) = (&self.shared.grammar.rules[call.rule], &self.shared.signatures[call.rule]);
        let mut function: Option<TokenStream> = written_name(expr, &callee.label()).map(|name| {
            let inferred: usize = signature.inferred.len() + usize::from(self.shared.takes_any_env(callee));
            let inferred = (0..inferred).filter(|_| callee.import.is_none()).map(|_| format_ident!("_"));
            let generics = call.generics.as_ref().map(|types| quote!(::<#types #(, #inferred)*>));
            let path = names::function(callee, &name);
            quote!(#path #generics)
        });
        function = function.map(|path| self.hoist(if call.args.is_empty() { names::called(&path) } else { path }));
        let mut args: Vec<TokenStream> = Vec::new();
        for (arg, param) in call.args.iter().zip(&callee.params) {
            let arg: TokenStream = match (arg, &param.kind) {
                (Arg::Value(code), _) => self.code(code),
                (Arg::Pattern(pattern), kind) => {
                    let want: Want = match kind {
                        ParamKind::Typed(_) if self.rule.is_dynamic() => Want::Nothing,
                        ParamKind::Typed(written) => Some(Written::new(written))
                            .filter(|written| callee.import.is_none() && signature.is_concrete(written))
                            .map_or(Want::Any, Want::Written),
                        ParamKind::Untyped { .. } if callee.import.is_some() && !self.rule.is_dynamic() => Want::Any,
                        ParamKind::Untyped { .. } | ParamKind::Value(_) => Want::Value,
                    };
                    let value = self.either(&[pattern], &want);
                    quote!(__peg::editor::parser(#value))
                }
            };
            args.push(arg);
        }
        match function {
            Some(parser) if args.is_empty() => self.output_of(&parser),
            Some(function) => self.output_of(&quote!(#function(#(#args),*))),
            None => of_type(&self.shared.output(call.rule, &quote!(__peg))),
        }
    }
}
