//! Documents that are edited at random, against `syntax` and `complete` on the same text.

use std::ops::Range;
use std::panic::{AssertUnwindSafe, catch_unwind};

use fastrand::Rng;
use peg_core::{Completion, Document};

use crate::subject::Request;
use crate::tools::Snapshot;

/// So many documents are made of each grammar, and each gets so many edits.
const DOCUMENTS: usize = 4;
const EDITS: usize = 8;
/// The most bytes that an edit takes out or puts in.
const LONGEST_EDIT: usize = 12;

/// The tools of a grammar over text or bytes that a document has to agree with.
#[derive(Clone, Copy)]
pub struct Editor {
    /// Makes a document of the input.
    pub document: fn(&Request<'_>) -> Document,
    /// Makes its tree from nothing.
    pub syntax: fn(&Request<'_>) -> Snapshot,
    /// Completes it.
    pub complete: fn(&Request<'_>) -> Completion,
}

/// A short part of `text`.
fn part(text: &str, rng: &mut Rng) -> Range<usize> {
    let floor = |at: usize| (0..=at.min(text.len())).rfind(|at| text.is_char_boundary(*at)).unwrap_or(0);
    let start = floor(rng.usize(..=text.len()));
    let most = [0, 2, LONGEST_EDIT][rng.usize(..3)];
    start..floor(start + rng.usize(..=most))
}

/// Edits some of the `texts` with parts of themselves. Gives how many edits have left valid text, and how many faulty text.
pub(crate) fn check(editor: Editor, texts: &[&[u8]], request: Request<'_>, seed: u64) -> Result<[usize; 2], String> {
    let (mut rng, mut counts) = (Rng::with_seed(seed), [0; 2]);
    for first in texts.iter().take(DOCUMENTS).map(|text| String::from_utf8_lossy(text)) {
        let request = Request { memoises: rng.u8(..4) == 0, ..request };
        let mut document = (editor.document)(&Request { input: first.as_bytes(), ..request });
        let [mut done, mut undos]: [Vec<(Range<usize>, String)>; 2] = Default::default();
        for _ in 0..EDITS {
            // Most edits leave a mistake, so half of them are taken back.
            let (range, new) = undos.pop_if(|_| rng.bool()).unwrap_or_else(|| {
                let (range, new) = (part(document.text(), &mut rng), first[part(&first, &mut rng)].to_string());
                undos.push((range.start..range.start + new.len(), document.text()[range.clone()].to_string()));
                (range, new)
            });
            done.push((range.clone(), new.clone()));
            let mut compare = || {
                document.edit(range.clone(), &new);
                let (text, cursor) = (document.text().as_bytes(), part(document.text(), &mut rng).end);
                let (got, wanted) =
                    (Snapshot::new(&document.syntax()), (editor.syntax)(&Request { input: text, ..request }));
                counts[usize::from(!wanted.errors.is_empty())] += 1;
                if got != wanted {
                    return Err(format!("the document's tree\n     is {got:?}\n    not {wanted:?}"));
                }
                let (got, wanted) =
                    (document.complete(cursor), (editor.complete)(&Request { input: &text[..cursor], ..request }));
                if got == wanted {
                    Ok(())
                } else {
                    Err(format!("at {cursor} it completes with {got:?}, not {wanted:?}"))
                }
            };
            catch_unwind(AssertUnwindSafe(&mut compare))
                .unwrap_or_else(|_| Err("the document panicked".to_string()))
                .map_err(|fault| {
                format!("document {first:?}, edits {done:?} (memoising: {})\n{fault}", request.memoises)
            })?;
        }
    }
    Ok(counts)
}
