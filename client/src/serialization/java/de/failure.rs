//! The deserializer's error.

use std::fmt;

use serde::de;

use crate::Error;

/// An error, which names the innermost field in which it arose.
#[derive(Debug)]
pub(super) struct Failure {
    error: Error,
    names_field: bool,
}

impl Failure {
    pub(super) fn in_field(self, field: Option<(&str, &str)>) -> Self {
        let Some((name, class)) = field.filter(|_| !self.names_field) else { return self };
        let (name, class) = (name.escape_debug(), class.escape_debug());
        Self {
            error: self.error.context(format_args!("field `{name}` of `{class}`")),
            names_field: true,
        }
    }
}

impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.error.fmt(f)
    }
}

impl std::error::Error for Failure {}

impl de::Error for Failure {
    fn custom<T: fmt::Display>(message: T) -> Self {
        Error::serialization(message).into()
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self { error, names_field: false }
    }
}
