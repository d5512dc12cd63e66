//! The keys of a definition file. Versions are read as text, which keeps an unquoted `2.10`.

use anyhow::{Result, anyhow};
use serde::Deserialize;
use serde_yaml::Value;

use crate::model::ErrorCode;

/// A service, custom types or error codes.
#[derive(Deserialize)]
#[serde(deny_unknown_fields, rename_all = "camelCase", expecting = "a mapping of definitions")]
pub(super) struct File {
    pub(super) id: Option<u8>,
    pub(super) name: Option<String>,
    pub(super) methods: Option<Vec<Method>>,
    pub(super) proxy: Option<Value>,
    #[serde(default)]
    pub(super) custom_types: Vec<Record>,
    #[serde(default)]
    pub(super) errors: Vec<ErrorCode>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Method {
    pub(super) id: u8,
    pub(super) name: String,
    pub(super) since: Option<String>,
    pub(super) doc: Option<String>,
    pub(super) request: Option<Request>,
    pub(super) response: Option<Response>,
    #[serde(default)]
    pub(super) events: Vec<Record>,
    pub(super) proxy: Option<Value>,
}

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "camelCase")]
pub(super) struct Request {
    pub(super) retryable: bool,
    pub(super) partition_identifier: Option<String>,
    pub(super) params: Vec<Param>,
}

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(super) struct Response {
    pub(super) params: Vec<Param>,
}

/// An event or a custom type.
#[derive(Default, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Record {
    pub(super) name: String,
    pub(super) since: Option<String>,
    pub(super) doc: Option<String>,
    #[serde(default)]
    pub(super) params: Vec<Param>,
    /// Matters only to the official generator.
    #[serde(default, rename = "returnWithFactory")]
    pub(super) _return_with_factory: bool,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Param {
    pub(super) name: String,
    #[serde(rename = "type")]
    pub(super) type_name: String,
    #[serde(default)]
    pub(super) nullable: bool,
    pub(super) since: Option<String>,
    pub(super) doc: Option<String>,
}

pub(super) fn parse(text: &str) -> Result<File> {
    serde_yaml::from_str(text).map_err(|error| {
        let mut message = error.to_string();
        // The parser does not say which character it means, and a tab cannot be seen.
        if message.starts_with("found character")
            && let Some(found) =
                error.location().and_then(|at| text.get(at.index()..)?.chars().next())
        {
            let hint = if found == '\t' { ", and YAML is indented with spaces" } else { "" };
            message += &format!("; the character is {found:?}{hint}");
        }
        match failing_item(text, &message) {
            Some(failing_item) => anyhow!(message).context(failing_item),
            None => anyhow!(message),
        }
    })
}

/// The name of the item that an error such as `methods[3].request: ...` gives by index.
fn failing_item(text: &str, message: &str) -> Option<String> {
    let (list, rest) = message.split_once('[')?;
    let index: usize = rest.split_once(']')?.0.parse().ok()?;
    let names: Names = serde_yaml::from_str(text).ok()?;
    let (kind, items) = match list {
        "methods" => ("method", names.methods),
        "customTypes" => ("type", names.custom_types),
        "errors" => ("error", names.errors),
        _ => return None,
    };
    Some(format!("{kind} `{}`", items.get(index)?.name.as_ref()?))
}

/// Only the names in a file, which can be read when the rest is wrong.
#[derive(Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
struct Names {
    methods: Vec<Named>,
    custom_types: Vec<Named>,
    errors: Vec<Named>,
}

#[derive(Deserialize)]
struct Named {
    name: Option<String>,
}
