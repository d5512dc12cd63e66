//! The token that a discovery service asks for.

use std::fmt;

use crate::error::{Error, ErrorKind, Result};

/// A secret, which `Debug` hides. Space around it is dropped, such as the line break of a file.
#[derive(Clone)]
pub(super) struct Token(String);

impl Token {
    pub(super) fn new(text: &str) -> Self {
        Self(text.trim().to_owned())
    }

    pub(super) fn text(&self) -> Result<&str> {
        match &*self.0 {
            "" => Err(Error::new(ErrorKind::Config, "the token is empty")),
            text => Ok(text),
        }
    }
}

impl fmt::Debug for Token {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("<hidden>")
    }
}
