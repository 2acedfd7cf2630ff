//! The languages that the server speaks.

mod lua;
mod python;

use crate::language::Language;

/// One for each file of this folder.
pub const ALL: [&Language; 2] = [&lua::LUA, &python::PYTHON];
