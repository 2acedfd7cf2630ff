//! The works that more than one program measures.

pub mod arithmetic;
pub mod c;
pub mod json;
pub mod lua;
