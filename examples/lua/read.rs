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
    let chunk = syntax::chunk().max_depth(MAX_DEPTH);
    let Ok(block) = chunk.parse(source) else {
        return Err(chunk.repair(source).into_errors().into_iter().take(MAX_ERRORS).collect());
    };
    let faults = check::faults(&block).into_iter().take(MAX_ERRORS);
    let errors: Vec<Error> = faults.map(|fault| Error::invalid(source, fault.span, fault.message)).collect();
    if errors.is_empty() { Ok(block) } else { Err(errors) }
}
