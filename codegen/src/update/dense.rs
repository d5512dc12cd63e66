//! The keys of each kind of definition, and how a new one is written: one line per parameter, with
//! the defaults left out. No doc is among the keys, so none is copied.

use super::yaml::Value;
use crate::model::{ErrorCode, Field, Method, Record, Retry, Service, Version};

/// A key with a scalar value.
pub(super) struct Key {
    pub(super) name: &'static str,
    pub(super) value: Value,
    pub(super) is_default: bool,
}

impl Key {
    fn required(name: &'static str, value: Value) -> Self {
        Self { name, value, is_default: false }
    }

    fn name(name: &str) -> Self {
        Self::required("name", Value::text(name))
    }

    fn flag(name: &'static str, is_set: bool) -> Self {
        Self { name, value: Value::plain(is_set), is_default: !is_set }
    }

    /// Quoted, as other YAML readers take 2.10 for the number 2.1.
    fn since(since: Version, parent: Version) -> Self {
        let value = Value::plain(format_args!("\"{since}\""));
        Self { name: "since", value, is_default: since == parent }
    }
}

pub(super) fn service_keys(service: &Service) -> Vec<Key> {
    vec![Key::required("id", Value::plain(service.id)), Key::name(&service.name)]
}

pub(super) fn method_keys(method: &Method) -> Vec<Key> {
    let id = Key::required("id", Value::plain(method.id));
    vec![id, Key::name(&method.name), Key::since(method.request.since, Version::FIRST)]
}

pub(super) fn request_keys(method: &Method) -> Vec<Key> {
    let routing = method.partition_identifier.as_deref();
    let value = Value::text(routing.unwrap_or("none"));
    let routing = Key { name: "partitionIdentifier", value, is_default: routing.is_none() };
    vec![Key::flag("retryable", method.retryable), routing]
}

pub(super) fn record_keys(record: &Record, parent: Version) -> Vec<Key> {
    vec![Key::name(&record.name), Key::since(record.since, parent)]
}

pub(super) fn field_keys(field: &Field, parent: Version) -> Vec<Key> {
    vec![
        Key::name(&field.name),
        Key::required("type", Value::text(&field.type_name)),
        Key::flag("nullable", field.nullable),
        Key::since(field.since, parent),
    ]
}

pub(super) fn error_keys(error: &ErrorCode) -> Vec<Key> {
    let retry = match error.retry {
        Retry::Never => "never",
        Retry::IfRetryable => "ifRetryable",
        Retry::Always => "always",
    };
    vec![
        Key::required("code", Value::plain(error.code)),
        Key::name(&error.name),
        Key { name: "kind", value: Value::text(&error.kind), is_default: error.kind == "Server" },
        Key { name: "retry", value: Value::text(retry), is_default: error.retry == Retry::Never },
    ]
}

pub(super) fn service(service: &Service) -> Value {
    let mut entries = entries(service_keys(service), []);
    entries.push(("methods".to_owned(), Value::List(service.methods.iter().map(method).collect())));
    Value::Map(entries)
}

pub(super) fn method(method: &Method) -> Value {
    let request = Value::Map(entries(request_keys(method), [params(&method.request)]));
    let response = Value::Map(entries(Vec::new(), [params(&method.response)]));
    let events = method.events.iter().map(|event| record(event, method.request.since));
    let children =
        [("request", request), ("response", response), ("events", Value::List(events.collect()))];
    Value::Map(entries(method_keys(method), children))
}

pub(super) fn record(record: &Record, parent: Version) -> Value {
    Value::Map(entries(record_keys(record, parent), [params(record)]))
}

pub(super) fn field(field: &Field, parent: Version) -> Value {
    Value::InlineMap(entries(field_keys(field, parent), []))
}

pub(super) fn error(error: &ErrorCode) -> Value {
    Value::InlineMap(entries(error_keys(error), []))
}

fn params(record: &Record) -> (&'static str, Value) {
    ("params", Value::List(record.fields.iter().map(|param| field(param, record.since)).collect()))
}

fn entries<const N: usize>(keys: Vec<Key>, children: [(&str, Value); N]) -> Vec<(String, Value)> {
    let keys = keys.into_iter().filter(|key| !key.is_default).map(|key| (key.name, key.value));
    let children = children.into_iter().filter(|(_, child)| !child.is_empty());
    keys.chain(children).map(|(name, value)| (name.to_owned(), value)).collect()
}
