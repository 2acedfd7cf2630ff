//! From the bytes of a file to a checked tree.

use peg_core::{Error, Parser};

use super::tree::Block;
use super::{check, syntax};

/// The most errors that one run gives.
pub const MAX_ERRORS: usize = 100;

/// Checking, printing and dropping the tree all recurse as deep as the parser did.
const MAX_DEPTH: usize = 1000;

/// Gives the tree, or else the syntax errors, or else the faults that [`check`] finds, in the order of the file.
pub fn read(source: &[u8]) -> Result<Block<'_>, Vec<Error>> {
    let (block, mut errors) = syntax::chunk().max_depth(MAX_DEPTH).parse_recovering(source);
    if let Some(block) = block.filter(|_| errors.is_empty()) {
        let faults = check::faults(&block).into_iter().take(MAX_ERRORS);
        errors.extend(faults.map(|fault| Error::invalid(source, fault.span, fault.message)));
        if errors.is_empty() {
            return Ok(block);
        }
    }
    // A file that is cut short lacks the `end` of every open block, all in one place.
    errors.sort_by_key(Error::offset);
    errors.dedup_by_key(|error| error.offset());
    errors.truncate(MAX_ERRORS);
    Err(errors)
}
