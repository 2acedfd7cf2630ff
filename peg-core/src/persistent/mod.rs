//! Collections whose clones share their contents, for an `env` whose changes are often undone.

mod map;
mod stack;

pub use map::Map;
pub use stack::Stack;
