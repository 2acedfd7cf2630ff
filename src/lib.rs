//! Owns the tests and examples of the workspace, and compiles the Rust in the manual.

macro_rules! pages {
    ($($name:ident $path:literal)*) => {$(
        #[cfg(doctest)]
        #[doc = include_str!($path)]
        struct $name;
    )*};
}

pages! {
    Readme "../README.md"
    PackageReadme "../peg-core/README.md"
    Tutorial "../docs/tutorial.md"
    Values "../docs/values.md"
    Operators "../docs/operators.md"
    Pipelines "../docs/pipelines.md"
    Binary "../docs/binary.md"
    Errors "../docs/errors.md"
    Editors "../docs/editors.md"
    Recipes "../docs/recipes.md"
    Guarantees "../docs/guarantees.md"
    Migrating "../docs/migrating.md"
}

#[cfg(feature = "railroad")]
pages! { Tools "../docs/tools.md" }
