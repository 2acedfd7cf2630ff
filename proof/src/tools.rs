//! `repair`, `syntax` and `complete`, against the interpreter.

use std::iter::successors;
use std::ops::Range;

use peg_core::{Error, Input, Node, Parser, Syntax};

use crate::interpret::{Call, Goal, Interpreter, Outcome};
use crate::state::Trail;
use crate::subject::{Compiled, Request};
use crate::tree::{Expr, Grammar, Shape};

/// A node: its depth, its rule and its span.
type Row = (usize, String, Range<usize>);

/// A syntax tree as plain data.
#[derive(Debug, PartialEq)]
pub struct Snapshot {
    rows: Vec<Row>,
    /// The spans of the leaves, and whether each is skipped, missing and blank.
    leaves: Vec<(Range<usize>, [bool; 3])>,
    pub(crate) errors: Vec<Error>,
    /// Each node is the parent of its children, those are siblings, and `node_at` gives the parent of each leaf.
    is_linked: bool,
    outline: String,
}

impl Snapshot {
    pub(crate) fn new<I: Input<Slice = I>>(tree: &Syntax<I>) -> Self {
        let depth = |node: Node<'_, I>| successors(node.parent(), Node::parent).count();
        let is_parent = |node: Node<'_, I>| {
            let children: Vec<Node<'_, I>> = node.children().collect();
            children.iter().all(|child| child.parent() == Some(node))
                && successors(children.first().copied(), Node::next_sibling).eq(children.iter().copied())
                && successors(children.last().copied(), Node::previous_sibling).eq(children.iter().rev().copied())
        };
        let mut solid = tree.leaves().filter(|leaf| !leaf.is_missing());
        Self {
            rows: tree.root().descendants().map(|node| (depth(node), node.rule().to_string(), node.span())).collect(),
            leaves: tree.leaves().map(|it| (it.span(), [it.is_skipped(), it.is_missing(), it.is_blank()])).collect(),
            errors: tree.errors().to_vec(),
            is_linked: tree.root().descendants().all(is_parent)
                && solid.all(|leaf| tree.node_at(leaf.span().start) == Some(leaf.parent())),
            outline: tree.to_string(),
        }
    }
}

/// What the tools make of an input.
#[derive(Debug)]
pub struct Tooled {
    tree: Snapshot,
    /// The mended text and its errors, unless the input is tokens.
    pub(crate) repair: Option<(Option<Vec<u8>>, Vec<Error>)>,
    completion_start: usize,
}

impl Tooled {
    pub(crate) fn new<I: Input<Slice = I>, E: Default>(parser: &impl Parser<I, E>, input: I) -> Self {
        Self {
            tree: Snapshot::new(&parser.syntax(input)),
            repair: None,
            completion_start: parser.complete(input).start(),
        }
    }
}

/// How the repair of a faulty input has ended.
#[derive(Clone, Copy)]
pub(crate) enum Ending {
    Mended,
    OutOfSteps,
    GaveUp,
}

/// Checks the tools on an input, whose `outcome` the interpreter has given. Only faulty text has an ending.
pub(crate) fn check(
    grammar: &Grammar,
    compiled: Compiled,
    request: Request<'_>,
    outcome: &Outcome,
) -> Result<Option<Ending>, String> {
    let Some(run) = compiled.tools else { return Ok(None) };
    let tooled: Tooled = std::panic::catch_unwind(|| run(&request)).map_err(|_| "a tool panicked".to_string())?;
    let require = |holds: bool, claim: &str| {
        if holds { Ok(()) } else { Err(format!("{claim} (memoising: {})\n{tooled:?}", request.memoises)) }
    };
    let tree: &Snapshot = &tooled.tree;
    let end: Option<usize> = tree.leaves.iter().try_fold(0, |at, (span, _)| (span.start == at).then_some(span.end));
    require(end == Some(request.input.len()), "the leaves do not join to the input")?;
    require(tree.is_linked && tree.outline.starts_with("r0"), "the nodes are linked wrongly")?;
    require(tooled.completion_start <= request.input.len(), "the completion starts after the cursor")?;
    let matched = outcome.matched.as_ref().filter(|_| outcome.errors.is_empty());
    require(tree.errors.is_empty() == matched.is_some(), "the tree has errors just if the input has none")?;
    if let Some(calls) = matched.and_then(|(_, state)| shaped(&state.calls, grammar, request.input)) {
        let wanted: Vec<Row> = rows(&calls, request.input.len());
        // The interpreter's spaced rules may start before their blanks.
        let is_same = |(got, wanted): (&Row, &Row)| {
            (got.0, &got.1) == (wanted.0, &wanted.1) && (grammar.is_spaced() || got.2 == wanted.2)
        };
        require(
            tree.rows.len() == wanted.len() && tree.rows.iter().zip(&wanted).all(is_same),
            &format!("the nodes are not {wanted:?}"),
        )?;
        require(tree.leaves.iter().all(|(_, kind)| kind[..2] == [false; 2]), "a leaf of valid input is marked")?;
    }
    let Some((text, errors)) = &tooled.repair else { return Ok(None) };
    // Only a tree goes the way of `recover`.
    let differs = |expr: &Expr| matches!(expr, Expr::Recover(..));
    let may_differ = grammar.rules.iter().any(|rule| rule.body.any(&differs));
    require(may_differ || *errors == tree.errors, "the repair and the tree have different errors")?;
    require(matched.is_none() || text.as_deref() == Some(request.input), "valid input is not left alone")?;
    let Some(text) = text else {
        let names_steps: bool = errors.last().and_then(Error::message).is_some_and(|text| text.contains("steps"));
        return Ok(Some(if names_steps { Ending::OutOfSteps } else { Ending::GaveUp }));
    };
    if matched.is_some() {
        return Ok(None);
    }
    require(errors.is_sorted_by_key(Error::offset), "the errors are not in order")?;
    let mut edited: Vec<u8> = request.input.to_vec();
    for edit in errors.iter().flat_map(Error::edits).rev() {
        edited.splice(edit.span(), edit.bytes().iter().copied());
    }
    require(edited == *text, "the edits do not make the mended text")?;
    let again: Option<Outcome> = Interpreter::new(grammar, text).run(0, Trail::default(), Goal::AtTheEnd);
    require(again.is_none_or(|again| again.errors.is_empty()), "the mended text does not parse")?;
    // A tree keeps the values that are refused.
    let refuses = |expr: &Expr| matches!(expr, Expr::Try(..) | Expr::Number);
    if !may_differ && !grammar.rules.iter().any(|rule| rule.body.any(&refuses)) {
        let nest = |tree: &Snapshot| tree.rows.iter().map(|row| (row.0, row.1.clone())).collect::<Vec<_>>();
        let mended: Tooled = run(&Request { input: text, ..request });
        require(nest(&mended.tree) == nest(tree), "the nodes are not those of the mended text")?;
    }
    Ok(Some(Ending::Mended))
}

/// The nodes that `calls` make. `None` if that depends on what the macro takes for blanks.
fn shaped(calls: &[Call], grammar: &Grammar, input: &[u8]) -> Option<Vec<Call>> {
    let mut nodes: Vec<Call> = Vec::new();
    for call in calls {
        let inner: Vec<Call> = shaped(&call.inner, grammar, input)?;
        let may_be_blank = |node: &Call| input[node.span.clone()].trim_ascii().is_empty();
        match (grammar.rules[call.rule].shape, &inner[..]) {
            (Shape::Collapse, _) if grammar.is_spaced() || inner.iter().any(may_be_blank) => return None,
            (Shape::Collapse, [only]) if only.span == call.span => nodes.extend(inner),
            (Shape::Hidden, _) => nodes.extend(inner),
            (Shape::Token, _) => nodes.push(Call { inner: Vec::new().into(), ..call.clone() }),
            (Shape::Node | Shape::Collapse, _) => nodes.push(Call { inner: inner.into(), ..call.clone() }),
        }
    }
    Some(nodes)
}

/// The one call of `calls`, which spans all of the input, and those in it.
fn rows(calls: &[Call], length: usize) -> Vec<Row> {
    let mut rows: Vec<Row> = Vec::new();
    let mut pending: Vec<(usize, &Call)> = calls.iter().map(|call| (0, call)).collect();
    while let Some((depth, call)) = pending.pop() {
        rows.push((depth, format!("r{}", call.rule), if depth == 0 { 0..length } else { call.span.clone() }));
        pending.extend(call.inner.iter().rev().map(|inner| (depth + 1, inner)));
    }
    rows
}
