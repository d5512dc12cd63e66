//! The validated definitions, with every default filled in.

mod types;
mod version;

use std::collections::BTreeSet;
use std::path::PathBuf;

use anyhow::{Result, bail};
use serde::{Deserialize, Serialize};

pub use types::Type;
pub use version::Version;

/// The custom type that carries an exception.
pub(crate) const ERROR_HOLDER: &str = "ErrorHolder";

/// All that a folder of definitions says.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Protocol {
    /// The services, by id.
    #[doc(hidden)]
    pub services: Vec<Service>,
    /// The custom types, by name.
    #[doc(hidden)]
    pub types: Vec<Record>,
    /// The error codes. An official folder has none.
    #[doc(hidden)]
    pub errors: Vec<ErrorCode>,
}

/// A group of methods, such as those of a map.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Service {
    /// The high byte of its message types.
    pub id: u8,
    /// The name as it is defined.
    pub name: String,
    /// The file that defines it.
    pub file: PathBuf,
    /// The methods, as they are listed.
    pub methods: Vec<Method>,
    /// The `proxy:` block as it is written.
    pub proxy: Option<serde_yaml::Value>,
}

/// A request, its response, and the events that follow it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Method {
    /// The middle byte of its message types.
    pub id: u8,
    /// The name as it is defined.
    pub name: String,
    /// The type of the request. That of the response is the next, and those of the events follow.
    pub message_type: i32,
    /// Whether running it twice does no harm.
    pub retryable: bool,
    /// The parameter that decides the partition, or `partitionId`, `name` or `random`.
    pub partition_identifier: Option<String>,
    /// The request, which also holds the method's version and doc.
    pub request: Record,
    /// The response.
    pub response: Record,
    /// The events, in the order of their message types.
    pub events: Vec<Record>,
    /// The `proxy:` block as it is written.
    pub proxy: Option<serde_yaml::Value>,
}

/// A request, a response, an event or a custom type.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Record {
    /// The name as it is defined; the method's for a request or a response.
    pub name: String,
    /// The version that introduced it.
    pub since: Version,
    /// What it is, in plain text.
    pub doc: Option<String>,
    /// The fields, as they are listed.
    pub fields: Vec<Field>,
}

/// A parameter of a [`Record`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Field {
    /// The name as it is defined.
    pub name: String,
    /// The type as it is defined.
    pub type_name: String,
    /// The type as it is on the wire.
    pub ty: Type,
    /// Whether it may be null.
    pub nullable: bool,
    /// The version that introduced it.
    pub since: Version,
    /// Whether it came later than its record, so that older members do not send it.
    pub newer: bool,
    /// For a fixed-size field, the size of the fixed-size fields before it.
    pub offset: Option<usize>,
    /// What it is, in plain text.
    pub doc: Option<String>,
}

/// The code of an exception, and what the client makes of it.
#[derive(Clone, Debug, Deserialize, Serialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct ErrorCode {
    /// The number on the wire.
    pub code: i32,
    /// The name of its constant.
    pub name: String,
    /// A variant of the client's `ErrorKind`.
    #[serde(default = "server_kind")]
    pub kind: String,
    /// Whether the call may be sent again.
    #[serde(default)]
    pub retry: Retry,
}

fn server_kind() -> String {
    "Server".to_owned()
}

/// Whether a call may be sent again after an exception.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize, Serialize)]
#[serde(rename_all(deserialize = "camelCase"))]
#[non_exhaustive]
pub enum Retry {
    /// The exception is the outcome.
    #[default]
    Never,
    /// The operation may have run.
    IfRetryable,
    /// The operation has not run.
    Always,
}

impl Protocol {
    /// Keeps the named services, and the custom types that they or an exception can hold.
    ///
    /// # Errors
    /// If a name is not that of a service.
    pub fn select(mut self, services: &[impl AsRef<str>]) -> Result<Self> {
        let names: Vec<&str> = services.iter().map(AsRef::as_ref).collect();
        let known: Vec<&str> = self.services.iter().map(|service| &*service.name).collect();
        if let Some(name) = names.iter().find(|name| !known.contains(name)) {
            bail!("there is no service `{name}`; there are {}", known.join(", "));
        }
        self.services.retain(|service| names.contains(&&*service.name));

        let methods = self.services.iter().flat_map(|service| &service.methods);
        let used = methods.flat_map(Method::records).flat_map(Record::custom_types);
        let reached =
            self.reachable_types(used.chain((!self.errors.is_empty()).then_some(ERROR_HOLDER)));
        self.types.retain(|record| reached.contains(&record.name));
        Ok(self)
    }

    /// The custom type of this name.
    #[doc(hidden)]
    pub fn custom_type(&self, name: &str) -> Option<&Record> {
        self.types.iter().find(|record| record.name == name)
    }

    /// The named custom types, and all that they hold at any depth.
    pub(crate) fn reachable_types<'a>(
        &'a self,
        names: impl Iterator<Item = &'a str>,
    ) -> BTreeSet<String> {
        let mut pending: Vec<&str> = names.collect();
        let mut reached = BTreeSet::new();
        while let Some(name) = pending.pop() {
            if reached.insert(name.to_owned()) {
                pending.extend(self.custom_type(name).into_iter().flat_map(Record::custom_types));
            }
        }
        reached
    }
}

impl Method {
    /// The `Data` parameter whose hash decides the partition.
    pub fn key(&self) -> Option<&Field> {
        let field = self.request.field(self.partition_identifier.as_ref()?)?;
        (field.ty == Type::Data && !field.nullable).then_some(field)
    }

    /// The request, the response and the events, in the order of their message types.
    pub fn records(&self) -> impl Iterator<Item = &Record> {
        [&self.request, &self.response].into_iter().chain(&self.events)
    }

    /// The events, each after its message type.
    pub fn typed_events(&self) -> impl Iterator<Item = (i32, &Record)> {
        (self.message_type + 2..).zip(&self.events)
    }
}

impl Record {
    /// The field of this name.
    pub fn field(&self, name: &str) -> Option<&Field> {
        self.fields.iter().find(|field| field.name == name)
    }

    /// The size of all its fixed-size fields.
    pub fn fixed_size(&self) -> usize {
        self.fields.iter().filter_map(|field| field.ty.fixed_size()).sum()
    }

    pub(crate) fn custom_types(&self) -> impl Iterator<Item = &str> {
        self.fields.iter().flat_map(|field| field.ty.leaves()).filter_map(|leaf| match leaf {
            Type::Custom(name) => Some(name.as_str()),
            _ => None,
        })
    }
}
