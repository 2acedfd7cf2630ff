//! What stands before a rule's `=`.

use proc_macro2::{Delimiter, Group, Ident, TokenStream};
use quote::quote;
use syn::{GenericArgument, Generics, PathArguments, Type};

use super::cursor::Cursor;
use super::rust::{rust, usable_name};
use crate::diagnostic::{Diagnostic, Report, Result};
use crate::source::Source;
use crate::tree::{Attributes, Expr, Kind, Param, ParamKind, Rule};

/// The facts keep a rule's parameters in a bit set.
const MOST_PARAMS: usize = 32;

pub(super) fn new_rule(
    mut name: Ident,
    attributes: Attributes,
    visibility: TokenStream,
    source: Source,
    report: &mut Report,
) -> Rule {
    if let Err(error) = usable_name(&name) {
        report.errors.push(error);
        let text = name.to_string().replace('$', "");
        let can_be_raw = !matches!(text.as_str(), "self" | "Self" | "super" | "crate");
        name =
            if can_be_raw { Ident::new_raw(&text, name.span()) } else { Ident::new(&format!("{text}_"), name.span()) };
    }
    let rule = Rule {
        attributes,
        visibility,
        name,
        generics: Generics::default(),
        params: Vec::new(),
        unreadable_params: None,
        output: None,
        body: Expr::new(Kind::Unknown, source.clone()),
        import: None,
        broken: false,
        source,
        variables: Vec::new(),
        decides: false,
        follows_blanks: false,
        origin: crate::tree::Origin::Written,
    };
    if rule.is_blank() && !rule.visibility.is_empty() {
        report.error(
            rule.name.span(),
            format!("`{}` is private to its grammar: give the rule a name to make it `pub`", rule.name),
        );
    }
    rule
}

/// A visibility with a mistake is reported, and taken for `pub`.
pub(super) fn visibility(cursor: &mut Cursor, report: &mut Report) -> TokenStream {
    let start = cursor.at;
    if cursor.eat_word("pub") {
        cursor.eat_group(Delimiter::Parenthesis);
    }
    let written = cursor.since(start);
    match rust::<syn::Visibility>(&written, "`pub`, `pub(crate)`, `pub(super)` or `pub(in path)`") {
        Ok(_) => written.stream(),
        Err(error) => {
            report.errors.push(error);
            quote!(pub)
        }
    }
}

/// `<generics>(parameters) -> Type where …`
pub(super) fn signature(cursor: &mut Cursor, rule: &mut Rule, report: &mut Report) -> Result<()> {
    if cursor.sees("<") && !cursor.sees("<-") {
        let start = cursor.at;
        cursor.angle_brackets()?;
        rule.generics = rust(&cursor.since(start), "generic parameters")?;
    }
    let mut has_params = Ok(());
    if let Some(group) = cursor.eat_group(Delimiter::Parenthesis) {
        has_params = params(&group).map(|params| rule.params = params);
        rule.unreadable_params = has_params.is_err().then(|| Cursor::inside(&group).split_at_commas().len());
        if has_params.is_ok() && rule.params.is_empty() {
            report.error(
                group.span(),
                format!("a rule without parameters has no parentheses: write `{} = …;`", rule.name),
            );
        }
    }
    let ends_header = |cursor: &Cursor| cursor.sees("=") || cursor.sees("<-");
    if cursor.eat("->") {
        let written = cursor.take_rust_until(|cursor| ends_header(cursor) || cursor.sees_word("where"));
        rule.output = Some(rust(&written, "a type and then `=`")?);
    }
    if cursor.sees_word("where") {
        rule.generics.where_clause = Some(rust(&cursor.take_rust_until(ends_header), "a `where` clause")?);
    }
    if let Some(written) = &rule.output
        && quote!(#written).into_iter().any(|token| matches!(token.to_string().as_str(), "_" | "impl"))
        && !quote!(#written).to_string().contains("'_")
    {
        let error = Diagnostic::new(
            syn::spanned::Spanned::span(written),
            "a rule's type has to be written out, without `_` or `impl`",
        );
        rule.output = None;
        return Err(error);
    }
    has_params
}

/// Accepts the signs of other tools with an error, so that the body is still checked.
pub(super) fn equals_sign(cursor: &mut Cursor, report: &mut Report) -> Result<()> {
    let start = cursor.at;
    if ["<-", "::=", ":=", "=>", ":"].iter().any(|sign| cursor.eat(sign)) {
        let sign = cursor.since(start);
        report.error(&sign, format!("a rule is defined with `=`, not `{}`: write `name = expression;`", sign.brief()));
    } else if !cursor.eat("=") {
        return Err(cursor.expected("`=`, or `-> Type =`, after the rule's name"));
    }
    Ok(())
}

/// Whether it is `&mut T`, or a tuple or an `Option` of one.
#[expect(clippy::wildcard_enum_match_arm, reason = "syn's `Type` is open-ended")]
fn is_mutable_reference(written: &Type) -> bool {
    match written {
        Type::Reference(reference) => reference.mutability.is_some(),
        Type::Tuple(tuple) => tuple.elems.iter().any(is_mutable_reference),
        Type::Path(name) => name.path.segments.last().is_some_and(|last| {
            matches!(&last.arguments, PathArguments::AngleBracketed(inside) if last.ident == "Option"
                && matches!(inside.args.first(), Some(GenericArgument::Type(inner)) if is_mutable_reference(inner)))
        }),
        _ => false,
    }
}

pub(super) fn params(group: &Group) -> Result<Vec<Param>> {
    let mut cursor = Cursor::inside(group);
    let mut params: Vec<Param> = Vec::new();
    while !cursor.is_done() {
        let name =
            cursor.eat_ident().ok_or_else(|| cursor.expected("a parameter: `item`, `item -> Type` or `radix: u32`"))?;
        usable_name(&name)?;
        if name == "_" || params.iter().any(|earlier| earlier.name == name) {
            return Err(Diagnostic::new(
                name.span(),
                format!("each parameter needs a name of its own, and `{name}` is not one"),
            ));
        }
        let written = |cursor: &mut Cursor| rust(&cursor.take_rust_until(|cursor| cursor.sees(",")), "a type");
        let kind = if cursor.eat("->") {
            ParamKind::Typed(written(&mut cursor)?)
        } else if cursor.eat(":") {
            let start = cursor.at;
            let value = written(&mut cursor)?;
            if is_mutable_reference(&value) {
                let message = "a parameter cannot be `&mut`: the parser copies it, and backtracking could not undo a change through it\n\
                     help: declare `type Env = …;` and change `env`, or return the result as the rule's value";
                return Err(Diagnostic::new(&cursor.since(start), message));
            }
            ParamKind::Value(value)
        } else {
            ParamKind::Untyped { read: true }
        };
        params.push(Param::new(name, kind));
        if !cursor.eat(",") {
            cursor.expect_end("`,`, `-> Type` or `: Type`")?;
        }
    }
    if params.len() > MOST_PARAMS {
        return Err(Diagnostic::new(group.span(), format!("a rule can have at most {MOST_PARAMS} parameters")));
    }
    Ok(params)
}
