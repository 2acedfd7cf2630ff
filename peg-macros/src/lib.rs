//! The grammar compiler behind `peg_core::grammar!`.
