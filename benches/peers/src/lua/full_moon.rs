//! Lua by `full_moon`, whose recovery is written by hand.

/// How many errors it reports in `source`.
#[must_use]
pub fn errors(source: &str) -> usize {
    full_moon::parse_fallible(source, full_moon::LuaVersion::lua54()).errors().len()
}
