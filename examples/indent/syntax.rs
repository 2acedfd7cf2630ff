//! Lines that nest by their indentation.
//!
//! A margin is compared as text, so a tab never counts as some number of spaces: a line is inside
//! another if its margin starts with the other's and is longer.

use std::fmt::{self, Display, Formatter};

use peg_core::grammar;

/// A line, and the block that is indented under it.
pub struct Entry<'a> {
    text: &'a str,
    block: Vec<Entry<'a>>,
}

/// The margin of the innermost open block.
#[derive(Clone, Default)]
pub struct Margin<'a>(&'a str);

grammar! {
    type Env = Margin<'input>;

    /// The entries that are not indented.
    pub outline -> Vec<Entry<'input>> = &no_nul blank_line* entry*:entries (eof / stray) $entries;

    // This goes first, as UTF-16 may seem to have other faults before its first NUL.
    no_nul -> () = [^ '\0']* (
        eof / fail("found a NUL: the file may be UTF-16 without a byte order mark, so convert it to UTF-8")
    );

    entry -> Entry<'input> = margin:own &{ own == env.0 } content:text (line_break / eof)
                             blank_line* block?:block
                             { Entry { text: text.trim_end_matches([' ', '\t']), block: block.unwrap_or_default() } };

    // If no entry follows, backtracking puts the outer margin back.
    block -> Vec<Entry<'input>> = &(margin:inner) &{ inner.len() > env.0.len() && inner.starts_with(env.0) }
                                  { std::mem::replace(&mut env.0, inner) }:outer
                                  entry+:entries
                                  { env.0 = outer; entries };

    // A no-break space looks like indentation, so taking it as text would misplace the line.
    #[expected("text")]
    content -> &'input str = &[c if c.is_whitespace() && !c.is_control()] ~ fail("indent with plain spaces or tabs")
                           / <[^ '\r' '\n']+>;

    stray -> () = [' ' '\t']+ ~ fail("this line's spaces and tabs match those of no open block");

    #[quiet] {
        margin -> &'input str = <[' ' '\t']*>;
        blank_line -> ()      = margin line_break / [' ' '\t']+ eof;
    }

    #[expected("a line break")]
    line_break -> () = "\r\n" / '\n';
}

impl Display for Entry<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "({:?}", self.text)?;
        for entry in &self.block {
            write!(f, " {entry}")?;
        }
        f.write_str(")")
    }
}
