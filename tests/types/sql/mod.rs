//! Fetching rows as types, mappings from types, and lists.

mod fetch;
mod lists;
mod mappings;

use std::fmt::Debug;

use hazelcast::{ErrorKind, Result};

#[track_caller]
fn assert_fails<T: Debug>(result: Result<T>, kind: ErrorKind, word: &str) {
    let error = result.unwrap_err();
    assert_eq!(error.kind(), kind, "{error}");
    assert!(error.to_string().contains(word), "{error} should mention {word:?}");
}
