//! `repair`, `syntax` and `complete`, against the interpreter.

use std::ops::Range;

use peg_core::{Error, Input, Node, Parser, Syntax};

use crate::interpret::{Call, Goal, Interpreter, Outcome};
use crate::state::Trail;
use crate::subject::{Compiled, Request};
use crate::tree::Grammar;

/// A node: its depth, its rule and its span.
type Row = (usize, String, Range<usize>);

/// What the tools make of an input.
#[derive(Debug, Default)]
pub struct Tooled {
    rows: Vec<Row>,
    /// The spans of the leaves, and whether each is skipped or missing.
    leaves: Vec<(Range<usize>, bool)>,
    errors: Vec<Error>,
    /// Each node is the parent of its children, and `node_at` gives the parent of each leaf.
    is_linked: bool,
    /// The mended text and its errors, unless the input is tokens.
    pub(crate) repair: Option<(Option<Vec<u8>>, Vec<Error>)>,
    completion_start: usize,
}

impl Tooled {
    pub(crate) fn new<I: Input<Slice = I>, E: Default>(parser: &impl Parser<I, E>, input: I) -> Self {
        let tree: Syntax<I> = parser.syntax(input);
        let depth = |node: Node<'_, I>| std::iter::successors(node.parent(), Node::parent).count();
        let is_parent = |node: Node<'_, I>| node.children().all(|child| child.parent() == Some(node));
        let mut solid = tree.leaves().filter(|leaf| !leaf.is_missing());
        Self {
            rows: tree.root().descendants().map(|node| (depth(node), node.rule().to_string(), node.span())).collect(),
            leaves: tree.leaves().map(|leaf| (leaf.span(), leaf.is_skipped() || leaf.is_missing())).collect(),
            errors: tree.errors().to_vec(),
            is_linked: tree.root().descendants().all(is_parent)
                && solid.all(|leaf| tree.node_at(leaf.span().start) == Some(leaf.parent()))
                && tree.to_string().starts_with("r0"),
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
    let end: Option<usize> = tooled.leaves.iter().try_fold(0, |at, (span, _)| (span.start == at).then_some(span.end));
    require(end == Some(request.input.len()), "the leaves do not join to the input")?;
    require(tooled.is_linked, "the nodes are linked wrongly")?;
    require(tooled.completion_start <= request.input.len(), "the completion starts after the cursor")?;
    let matched = outcome.matched.as_ref().filter(|_| outcome.errors.is_empty());
    require(tooled.errors.is_empty() == matched.is_some(), "the tree has errors just if the input has none")?;
    if let Some((_, state)) = matched {
        let wanted: Vec<Row> = rows(&state.calls, request.input.len());
        // The interpreter's spaced rules may start before their blanks.
        let is_same = |(got, wanted): (&Row, &Row)| {
            (got.0, &got.1) == (wanted.0, &wanted.1) && (grammar.is_spaced() || got.2 == wanted.2)
        };
        require(
            tooled.rows.len() == wanted.len() && tooled.rows.iter().zip(&wanted).all(is_same),
            &format!("the nodes are not {wanted:?}"),
        )?;
        require(tooled.leaves.iter().all(|(_, is_marked)| !is_marked), "a leaf of valid input is marked")?;
    }
    let Some((text, errors)) = &tooled.repair else { return Ok(None) };
    require(*errors == tooled.errors, "the repair and the tree have different errors")?;
    require(matched.is_none() || text.as_deref() == Some(request.input), "valid input is not left alone")?;
    let Some(text) = text else {
        let names_steps: bool = errors.last().and_then(Error::message).is_some_and(|text| text.contains("steps"));
        return Ok(Some(if names_steps { Ending::OutOfSteps } else { Ending::GaveUp }));
    };
    if matched.is_some() {
        return Ok(None);
    }
    require(errors.is_sorted_by_key(Error::offset), "the errors are not in order")?;
    let again: Option<Outcome> = Interpreter::new(grammar, text).run(0, Trail::default(), Goal::AtTheEnd);
    require(again.is_none_or(|again| again.errors.is_empty()), "the mended text does not parse")?;
    Ok(Some(Ending::Mended))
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
