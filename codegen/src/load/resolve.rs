//! Validates the parsed files, and fills in the defaults.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
use heck::ToShoutySnakeCase;

use super::schema;
use crate::model::{ErrorCode, Field, Method, Protocol, Record, Service, Type, Version};
use crate::rust;

/// The low byte of a message type counts the request, the response, then the events.
const MAX_EVENTS: usize = 254;

/// The names and ids that must be unique in one scope, each with the item that has it.
#[derive(Default)]
struct UniqueNames(BTreeMap<String, String>);

impl UniqueNames {
    fn insert(&mut self, kind: &str, value: impl ToString, owner: &str) -> Result<()> {
        let key = format!("{kind} {}", value.to_string());
        match self.0.insert(key.clone(), owner.to_owned()) {
            Some(first) => bail!("duplicate {key}: `{first}` has it too"),
            None => Ok(()),
        }
    }

    fn insert_type(&mut self, name: String, owner: &str) -> Result<()> {
        ensure!(!rust::RESERVED_TYPES.contains(&&*name), "generated code needs the name {name}");
        self.insert("name", name, owner)
    }
}

pub(super) struct Resolver {
    type_names: BTreeSet<String>,
    names: UniqueNames,
}

impl Resolver {
    pub(super) fn new(type_names: BTreeSet<String>) -> Self {
        Self { type_names, names: UniqueNames::default() }
    }

    pub(super) fn add_file(
        &mut self,
        path: &Path,
        mut file: schema::File,
        into: &mut Protocol,
    ) -> Result<()> {
        let (types, errors) = (file.custom_types.split_off(0), file.errors.split_off(0));
        let has_service_key = file.id.is_some()
            || file.name.is_some()
            || file.methods.is_some()
            || file.proxy.is_some();
        if has_service_key || (types.is_empty() && errors.is_empty()) {
            into.services.push(self.service(path, file)?);
        }
        for record in types {
            let context = format!("type `{}`", record.name);
            self.add_custom_type(record, into).context(context)?;
        }
        for error in errors {
            self.check_error(&error).with_context(|| format!("error `{}`", error.name))?;
            into.errors.push(error);
        }
        Ok(())
    }

    fn service(&mut self, path: &Path, file: schema::File) -> Result<Service> {
        let id = file.id.context("a service needs an `id`")?;
        let name = file.name.context("a service needs a `name`")?;
        check_name(&name)?;
        let module = rust::snake_name(&name);
        ensure!(
            !rust::RESERVED_MODULES.contains(&&*module),
            "generated code needs the name {name}"
        );
        self.names.insert("service id", id, &name)?;
        self.names.insert("service name", module, &name)?;

        let mut names = UniqueNames::default();
        let mut methods = Vec::new();
        for method in file.methods.context("a service needs `methods`")? {
            let context = format!("method `{}`", method.name);
            methods.push(self.method(id, method, &mut names).context(context)?);
        }
        Ok(Service { id, name, file: path.to_owned(), methods, proxy: file.proxy })
    }

    fn method(
        &self,
        service_id: u8,
        method: schema::Method,
        names: &mut UniqueNames,
    ) -> Result<Method> {
        let schema::Method { id, name, since, doc, request, response, events, proxy } = method;
        check_name(&name)?;
        ensure!(id > 0, "the ids of methods start at 1");
        ensure!(events.len() <= MAX_EVENTS, "a method has at most {MAX_EVENTS} events");
        names.insert("id", id, &name)?;
        let since = since_or_parent(since, Version::FIRST)?;
        let message = |doc, params| {
            let record = schema::Record { name: name.clone(), doc, params, ..Default::default() };
            self.record(record, since)
        };
        let schema::Request { retryable, partition_identifier, params } =
            request.unwrap_or_default();
        let request = message(doc, params).and_then(check_encodable).context("request")?;
        let response = message(None, response.unwrap_or_default().params).context("response")?;

        let mut variants = UniqueNames::default();
        let events = events.into_iter().map(|event| {
            let context = format!("event `{}`", event.name);
            let variant = rust::type_name(&event.name);
            ensure!(variant != "Self", "{context}: generated code needs the name Self");
            (variants.insert("name", variant, &event.name))
                .and_then(|()| self.record(event, since))
                .context(context)
        });
        let events: Vec<_> = events.collect::<Result<_>>()?;

        let structs =
            [("", true), ("Response", !response.fields.is_empty()), ("Event", !events.is_empty())];
        for (suffix, _) in structs.into_iter().filter(|&(_, is_generated)| is_generated) {
            names.insert_type(rust::type_name(&name) + suffix, &name)?;
        }
        Ok(Method {
            id,
            name,
            message_type: i32::from_be_bytes([0, service_id, id, 0]),
            retryable,
            partition_identifier: partition_identifier_of(partition_identifier, &request)?,
            request,
            response,
            events,
            proxy,
        })
    }

    fn add_custom_type(&mut self, record: schema::Record, into: &mut Protocol) -> Result<()> {
        let mut record = check_encodable(self.record(record, Version::FIRST)?)?;
        for field in &mut record.fields {
            // The schema has no way to say so, but Java's codecs do: the anchors of a paging
            // predicate have no values when it walks keys.
            if let Type::Entries(key, value) = &field.ty
                && **value == Type::Data
                && field.type_name.starts_with("EntryList")
            {
                field.ty = Type::NullableEntries(key.clone(), value.clone());
            }
        }
        let name = &record.name;
        let is_custom = Type::parse(name).is_ok_and(|ty| matches!(ty, Type::Custom(_)));
        ensure!(is_custom, "the name is that of a built-in type, or holds an underscore");
        self.names.insert_type(rust::type_name(name), name)?;
        // A cycle is detected when its last type is added.
        ensure!(!into.reachable_types(record.custom_types()).contains(name), "it contains itself");
        into.types.push(record);
        Ok(())
    }

    fn check_error(&mut self, error: &ErrorCode) -> Result<()> {
        let ErrorCode { code, name, kind, .. } = error;
        check_name(name)?;
        ensure!(*name == name.to_shouty_snake_case(), "the name must be in UPPER_SNAKE_CASE");
        check_name(kind)?;
        ensure!(*kind == rust::type_name(kind), "the kind `{kind}` is not an ErrorKind variant");
        self.names.insert("error code", code, name)?;
        self.names.insert("error name", name, name)
    }

    fn record(&self, record: schema::Record, parent_since: Version) -> Result<Record> {
        check_name(&record.name)?;
        let since = since_or_parent(record.since, parent_since)?;
        let params = record.params;
        let mut record = Record { name: record.name, since, doc: record.doc, fields: Vec::new() };
        let mut names = UniqueNames::default();
        for param in params {
            let context = format!("parameter `{}`", param.name);
            let field = self.field(param, &record, &mut names).context(context)?;
            record.fields.push(field);
        }
        Ok(record)
    }

    /// Resolves the field that follows those in `record`.
    fn field(
        &self,
        param: schema::Param,
        record: &Record,
        names: &mut UniqueNames,
    ) -> Result<Field> {
        let schema::Param { name, type_name, nullable, since, doc } = param;
        check_name(&name)?;
        names.insert("name", rust::snake_name(&name), &name)?;
        let ty = Type::parse(&type_name)?;
        for leaf in ty.leaves() {
            if let Type::Custom(custom) = leaf {
                ensure!(self.type_names.contains(custom), "unknown type `{custom}`");
            }
        }
        let is_primitive = ty.fixed_size().is_some() && ty != Type::Uuid;
        ensure!(!(nullable && is_primitive), "the primitive type `{type_name}` cannot be nullable");
        let since = since_or_parent(since, record.since)?;
        if let Some(previous) = record.fields.last().filter(|previous| previous.since > since) {
            bail!(
                "`{}` (since {}) is inserted before this older field (since {since}); \
                 new fields go last",
                previous.name,
                previous.since
            );
        }
        let offset = ty.fixed_size().map(|_| record.fixed_size());
        Ok(Field { name, type_name, ty, nullable, since, newer: since > record.since, offset, doc })
    }
}

fn check_name(name: &str) -> Result<()> {
    let is_word = name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
    ensure!(
        is_word && name.starts_with(|c: char| c.is_ascii_alphabetic()),
        "the name {name:?} must be an ASCII letter, then letters, digits or underscores"
    );
    Ok(())
}

fn since_or_parent(text: Option<String>, parent: Version) -> Result<Version> {
    let since = text.map_or(Ok(parent), |text| text.parse())?;
    ensure!(since >= parent, "`since: {since}` is older than its parent, which is since {parent}");
    Ok(since)
}

fn check_encodable(record: Record) -> Result<Record> {
    match record.fields.iter().find(|field| field.ty.leaves().contains(&&Type::SqlPage)) {
        Some(field) => bail!("parameter `{}`: only responses and events hold SqlPage", field.name),
        None => Ok(record),
    }
}

fn partition_identifier_of(identifier: Option<String>, request: &Record) -> Result<Option<String>> {
    Ok(match identifier.as_deref().map(str::trim) {
        None | Some("-1" | "none") => None,
        Some(word @ ("partitionId" | "name" | "random")) => Some(word.to_owned()),
        Some(name) if request.field(name).is_some() => Some(name.to_owned()),
        // The official definitions have phrases for a partition that the caller picks.
        Some(phrase) if phrase.contains(' ') => Some("partitionId".to_owned()),
        Some(other) => {
            bail!("partitionIdentifier `{other}` is not a parameter, `partitionId` or `random`")
        }
    })
}
