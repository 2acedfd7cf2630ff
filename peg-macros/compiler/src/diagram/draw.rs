//! The diagram of one rule.

use railroad::{
    Annotation, Diagram, LabeledBox, Link, Node, NonTerminal, Optional, Sequence, SimpleEnd, SimpleStart, Terminal,
    VerticalGrid, svg::Element,
};

use super::layout::{Part, Room, captioned, label, note, or_rail};
use super::table::{atom, levels};
use crate::tree::{Arg, Call, Count, Expr, Grammar, Kind, Repeat, Rule, kinds};

/// Each selector is confined to these diagrams, because the styles of an inline SVG hold for the whole page.
/// The colours show on light and on dark backgrounds.
const STYLE: &str = "\
    svg[data-peg]{max-width:100%;height:auto}\
    svg[data-peg] path{fill:none;stroke:#7d8590;stroke-width:2px}\
    svg[data-peg] rect{fill:#dbe9ff;stroke:#7d8590;stroke-width:1.5px}\
    svg[data-peg] text{font-family:monospace;font-size:13px;text-anchor:middle;white-space:pre;fill:#1f2328}\
    svg[data-peg] .terminal rect{fill:#fff3c9}\
    svg[data-peg] [data-parameter] text{font-style:italic}\
    svg[data-peg] [data-parameter] rect{fill:#ecdfff}\
    svg[data-peg] a:hover rect{fill:#b3d1ff}\
    svg[data-peg] text.comment{font-size:11.5px;font-style:italic;fill:currentColor}\
    svg[data-peg] .labeledbox>rect{fill:#7d8590;fill-opacity:.08;stroke-width:1px;stroke-dasharray:4px}\
    svg[data-peg] .annotation-connector{stroke-width:1px;stroke-dasharray:4px}\
    svg[data-peg] .railroad_canvas{fill:none;stroke:none}";

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Links {
    None,
    /// A call links to its rule's [`anchor`].
    WithinPage,
}

pub(super) fn anchor(rule: &Rule) -> String {
    format!("rule-{}", rule.label())
}

/// An SVG that carries its own styles, on one line.
pub(super) fn svg(grammar: &Grammar, rule: &Rule, links: Links) -> String {
    let body = or_rail(Artist { grammar, rule, links }.part(&rule.body, Room::WHOLE));
    let mut diagram = Diagram::new(Sequence::<Part>::new(vec![Box::new(SimpleStart), body, Box::new(SimpleEnd)]));
    let size = diagram.compute_geometry();
    for (name, value) in [
        ("data-peg", rule.label()),
        ("aria-label", format!("Railroad diagram of {}", rule.label())),
        ("width", size.width.to_string()),
        ("height", size.height.to_string()),
    ] {
        diagram.attr(name.to_string()).or_insert(value);
    }
    diagram.add_element(Element::new("style").text(STYLE));
    diagram.to_string().replace('\n', "")
}

struct Artist<'a> {
    grammar: &'a Grammar,
    rule: &'a Rule,
    links: Links,
}

impl Artist<'_> {
    /// `None` for what has no bearing on the syntax, such as an action.
    fn part(&self, expr: &Expr, room: Room) -> Option<Part> {
        Some(match &expr.kind {
            Kind::Empty | Kind::Position | Kind::Action(..) => return None,
            kinds!(Literal, Class, Item, Verbatim, Symbol, Fixed) => terminal(&written(expr)),
            Kind::Any => terminal(match &self.grammar.input {
                input if input.is_tokens() => "any token",
                input if input.is_utf8() => "any character",
                _ => "any byte",
            }),
            Kind::Eof => note("end of input"),
            Kind::Cut => note("cut"),
            Kind::Fail(message) => note(&format!("fail: {message}")),
            Kind::Test(wanted, code) => {
                let test = code.source.line();
                let test = test.strip_prefix('{').and_then(|test| test.strip_suffix('}')).unwrap_or(&test);
                note(&format!("{} {}", if *wanted { "if" } else { "unless" }, test.trim()))
            }
            Kind::Param(index) => {
                let mut parameter = NonTerminal::new(label(&self.rule.params[*index].name.to_string()));
                parameter.attr("data-parameter".to_string()).or_default();
                Box::new(parameter)
            }
            Kind::Call(call) => self.call(call, room),
            Kind::Ahead(inner) => self.lookahead("followed by", inner, room),
            Kind::Not(inner) => self.lookahead("not followed by", inner, room),
            Kind::Inside(inner) => captioned("inside one item", self.part(inner, room.inside())),
            Kind::Within(length, inner) => {
                captioned(&format!("within {}", length.source.line()), self.part(inner, room.inside()))
            }
            Kind::At(offset, inner) => self.lookahead(&format!("at offset {}", offset.source.line()), inner, room),
            Kind::Recover(inner, skip) => {
                let skip = captioned("after an error", self.part(skip, room.inside().inside()));
                room.choice(vec![or_rail(self.part(inner, room.inside())), skip])
            }
            Kind::Optional(inner) => Box::new(Optional::new(self.part(inner, room.inside())?)),
            Kind::Repeat(repeat) => self.repeat(repeat, room)?,
            Kind::Choice(alternatives) => {
                room.choice(alternatives.iter().map(|each| or_rail(self.part(each, room.inside()))).collect())
            }
            Kind::Climb(table) => self.table(table, room),
            Kind::Operand(..) => self.own_name(),
            kinds!(
                Unknown, Spanned, Memo, Slice, Capture, Bind, Sequence, Operator, Keyword, Padded, Run, Merged, Words
            ) => {
                let mut steps: Vec<&Expr> = Vec::new();
                flatten(expr, &mut steps);
                // The rails that join rows take room too.
                let each = if steps.len() > 1 { room.inside() } else { room };
                room.sequence(steps.into_iter().filter_map(|step| self.part(step, each)).collect())?
            }
        })
    }

    /// A choice of its levels, loosest first, and then its atom.
    fn table(&self, table: &Expr, room: Room) -> Part {
        let inner = room.inside().inside();
        let mut rows: Vec<Part> = Vec::new();
        for (number, level) in levels(table) {
            let operators = level.operators.iter().map(|elements| {
                let each = inner.inside().inside();
                or_rail(each.sequence(elements.iter().filter_map(|element| self.part(element, each)).collect()))
            });
            let row = [
                level.has_left_operand.then(|| self.own_name()),
                Some(inner.inside().choice(operators.collect())),
                level.has_right_operand.then(|| self.own_name()),
            ];
            let caption = format!("precedence {}, {}", number + 1, level.fixity);
            rows.push(captioned(&caption, inner.sequence(row.into_iter().flatten().collect())));
        }
        rows.push(or_rail(atom(table).and_then(|atom| self.part(atom, room.inside()))));
        Box::new(railroad::Choice::new(rows))
    }

    fn own_name(&self) -> Part {
        self.name(self.rule, &self.rule.label())
    }

    fn name(&self, rule: &Rule, text: &str) -> Part {
        let name = NonTerminal::new(label(text));
        if self.links == Links::WithinPage && rule.import.is_none() {
            Box::new(Link::new(name, format!("#{}", anchor(rule))))
        } else {
            Box::new(name)
        }
    }

    /// A short argument is written in the call. Any other is drawn above it, under its parameter's name.
    fn call(&self, call: &Call, room: Room) -> Part {
        let called = &self.grammar.rules[call.rule];
        let mut arguments: Vec<String> = Vec::new();
        let mut drawn: Vec<Part> = Vec::new();
        for (argument, param) in call.args.iter().zip(&called.params) {
            arguments.push(match argument {
                Arg::Value(code) => code.source.line(),
                Arg::Pattern(pattern) if is_one_word(pattern.unbound()) => written(pattern.unbound()),
                Arg::Pattern(pattern) => {
                    let row = vec![
                        note(&format!("{} =", param.name)),
                        or_rail(self.part(pattern, room.aside().inside().inside())),
                        Box::new(SimpleEnd),
                    ];
                    drawn.push(Box::new(Sequence::new(row)));
                    param.name.to_string()
                }
            });
        }
        let list = if arguments.is_empty() { String::new() } else { format!("({})", arguments.join(", ")) };
        let name = self.name(called, &format!("{}{list}", called.label()));
        if drawn.is_empty() { name } else { Box::new(LabeledBox::new(name, VerticalGrid::new(drawn))) }
    }

    /// A lookahead consumes nothing, so it hangs beside the rail.
    fn lookahead(&self, caption: &str, inner: &Expr, room: Room) -> Part {
        let seen = captioned(caption, self.part(inner, room.aside()));
        Box::new(Annotation::new_ahead(seen))
    }

    fn repeat(&self, repeat: &Repeat, room: Room) -> Option<Part> {
        let may_skip = repeat.least() == Some(0);
        let room = if may_skip { room.inside() } else { room };
        let count = match &repeat.count {
            Count::Fixed(_, Some(0)) => return None,
            Count::Fixed(0 | 1, None) => None,
            Count::Fixed(1, Some(1)) => Some("once".to_string()),
            Count::Fixed(least, None) => Some(format!("at least {least} times")),
            Count::Fixed(least, Some(most)) if least == most => Some(format!("{least} times")),
            Count::Fixed(least, Some(most)) => Some(format!("{least} to {most} times")),
            Count::Rust(code) => Some(format!("{} times", code.source.line())),
        };
        let separator = repeat.separator.as_ref().and_then(|each| self.part(each, room.way_back()));
        let way_back = or_rail(separator.or_else(|| count.as_deref().map(note)));
        let looped = railroad::Repeat::new(or_rail(self.part(&repeat.item, room.inside())), way_back);
        Some(if may_skip { Box::new(Optional::new(looped)) } else { Box::new(looped) })
    }
}

/// Collects what a sequence matches, through the forms that only change a value.
fn flatten<'a>(expr: &'a Expr, steps: &mut Vec<&'a Expr>) {
    for child in expr.children() {
        match child.kind {
            Kind::Sequence(_) | Kind::Bind(..) | Kind::Slice(_) | Kind::Capture(..) => flatten(child, steps),
            Kind::Action(..) => {}
            // The copy that stands after `e ~ $#`.
            Kind::Cut if child.source.tokens().is_empty() => {}
            kinds!(
                Unknown, Empty, Literal, Any, Class, Item, Verbatim, Symbol, Fixed, Call, Param, Eof, Position, Fail,
                Spanned, Memo, Recover, Inside, Within, At, Test, Optional, Repeat, Ahead, Not, Cut, Choice, Climb,
                Operand, Operator, Keyword, Padded, Run, Merged, Words
            ) => steps.push(child),
        }
    }
}

fn is_one_word(expr: &Expr) -> bool {
    match &expr.kind {
        Kind::Call(call) => call.args.is_empty(),
        Kind::Literal(_) | Kind::Class(_) | Kind::Item(_) | Kind::Symbol(_) | Kind::Param(_) | Kind::Fixed(..) => true,
        kinds!(
            Unknown, Empty, Any, Verbatim, Eof, Position, Fail, Spanned, Memo, Recover, Slice, Inside, Within, At,
            Action, Test, Capture, Optional, Repeat, Ahead, Not, Cut, Bind, Sequence, Choice, Climb, Operand, Operator,
            Keyword, Padded, Run, Merged, Words
        ) => false,
    }
}

/// The text of a single item, without any parentheses round it.
fn written(expr: &Expr) -> String {
    // A line break in a string is part of what it matches.
    let whole = expr.source.line();
    let mut text: &str = &whole;
    while let Some(inner) = text.strip_prefix('(').and_then(|text| text.strip_suffix(')')) {
        text = inner.trim();
    }
    text.to_string()
}

fn terminal(text: &str) -> Part {
    Box::new(Terminal::new(label(text)))
}
