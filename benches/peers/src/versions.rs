//! Semantic versions by rust-peg.

use common::Version;

peg::parser! {
    grammar versions(source: &'input str) for [u8] {
        pub rule version() -> Version<'input>
            = major:number() "." minor:number() "." patch:number()
              pre_release:("-" text:labels() { text })? build:("+" text:labels() { text })? {
                Version { numbers: [major, minor, patch], pre_release, build }
            }

        rule number() -> u64 = start:position!() ("0" / [b'1'..=b'9'] [b'0'..=b'9']*) end:position!() {?
            source[start..end].parse().or(Err("a smaller number"))
        }
        rule labels() -> &'input str = start:position!() label() ++ "." end:position!() { &source[start..end] }
        rule label() = [b'0'..=b'9' | b'a'..=b'z' | b'A'..=b'Z' | b'-']+
    }
}

/// Reads one version.
///
/// # Errors
/// The offset of the farthest failure.
pub fn parse(source: &str) -> Result<Version<'_>, usize> {
    versions::version(source.as_bytes(), source).map_err(|error| error.location)
}
