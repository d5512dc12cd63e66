//! Misuse of the macros is a compile error at the place of the mistake.
//!
//! trybuild compiles a package's dependencies anew, so these cases do without the client.

/// With `TRYBUILD=overwrite` this writes the messages anew.
#[time_limit::test]
fn misuse_does_not_compile() {
    trybuild::TestCases::new().compile_fail("tests/compile_fail/*.rs");
}
