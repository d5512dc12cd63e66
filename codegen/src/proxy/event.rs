//! An event type that a listener declares: its fields, their getters, and how each is read.

use anyhow::{Context, Result, bail, ensure};
use serde::{Deserialize, Serialize};

use super::context::MethodContext;
use super::listener::Listener;
use super::structure::public_module;
use super::syntax::{doc_attributes, generics, has_word, identifier, split_type, type_argument};
use crate::model::{Record, Type};
use crate::rust;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct EventField {
    #[serde(rename = "type")]
    ty: String,
    doc: String,
    getter: Option<String>,
}

#[derive(Serialize)]
pub(super) struct EventView {
    pub(super) name: String,
    pub(super) module: String,
    generics: String,
    doc: String,
    fields: Vec<EventFieldView>,
}

#[derive(Serialize)]
struct EventFieldView {
    name: String,
    ty: String,
    doc: String,
    getter: String,
    getter_type: String,
    getter_body: String,
    #[serde(skip)]
    read: String,
}

impl EventView {
    pub(super) fn new(
        context: &MethodContext<'_>,
        listener: &Listener,
        wire: &Record,
    ) -> Result<Self> {
        let (name, parameters) = split_type(&listener.event)?;
        let mut fields = Vec::new();
        for (key, field) in &listener.fields {
            let key = key.as_str().context("a key of `fields` must be text")?;
            let field = EventField::deserialize(field).with_context(|| format!("`{key}`"))?;
            let field = EventFieldView::new(key, &field, wire, &parameters)?;
            let clashes =
                |other: &EventFieldView| other.name == field.name || other.getter == field.getter;
            ensure!(!fields.iter().any(clashes), "`fields` has `{}` twice", field.getter);
            fields.push(field);
        }
        for parameter in &parameters {
            ensure!(
                fields.iter().any(|field| has_word(&field.ty, parameter)),
                "`{parameter}` must be the type of a field of `{name}`"
            );
        }
        let handle_module = context.handle.structure.as_ref().and_then(|handle| handle.module());
        Ok(Self {
            module: public_module(listener.module.as_deref().or(handle_module))?,
            generics: generics(&parameters, |_| ""),
            doc: doc_attributes(listener.doc.as_deref().context("the event type needs a `doc`")?),
            name,
            fields,
        })
    }

    /// The expression that makes one from the fields of the message.
    pub(super) fn constructor(&self) -> String {
        let fields = self.fields.iter().map(|EventFieldView { name, read, .. }| {
            if name == read { name.clone() } else { format!("{name}: {read}") }
        });
        format!("{} {{ {} }}", self.name, fields.collect::<Vec<_>>().join(", "))
    }
}

impl EventFieldView {
    fn new(key: &str, field: &EventField, wire: &Record, parameters: &[String]) -> Result<Self> {
        let (param, name) = key.split_once(" as ").unwrap_or((key, key));
        let source = wire.field(param);
        let source =
            source.with_context(|| format!("`fields` names `{param}`, which the event lacks"))?;
        let (value, name) = (rust::snake_name(param), identifier(&rust::snake_name(name))?);
        let is_parameter = |ty: &str| parameters.iter().any(|parameter| parameter == ty);
        let (ty, optional) = (&*field.ty, type_argument(&field.ty, "Option"));
        let copied = |read| (read, ty.to_owned(), format!("self.{name}"));
        let borrowed = |read, ty| (read, format!("&{ty}"), format!("&self.{name}"));
        let (read, getter_type, getter_body) =
            match (&source.ty, source.nullable || source.newer, ty) {
                (Type::Boolean, false, "bool")
                | (Type::Int, false, "i32")
                | (Type::Long, false, "i64")
                | (Type::Uuid, false, "Uuid") => copied(value),
                (Type::Int, false, "u32") => copied(format!("{value}.unsigned_abs()")),
                (Type::String, false, "String") => borrowed(value, "str"),
                (Type::Data, false, _) if is_parameter(ty) => {
                    borrowed(format!("values.value(&{value})?"), ty)
                }
                (Type::Data, true, _) if optional.is_some_and(is_parameter) => (
                    format!("values.optional({value}.as_ref())?"),
                    format!("Option<&{}>", optional.unwrap_or_default()),
                    format!("self.{name}.as_ref()"),
                ),
                _ => bail!(
                    "a field of type `{ty}` cannot be read from `{param}`, which is {}",
                    source.type_name
                ),
            };
        Ok(Self {
            getter: identifier(field.getter.as_deref().unwrap_or(&name))?,
            ty: ty.to_owned(),
            doc: doc_attributes(&field.doc),
            name,
            getter_type,
            getter_body,
            read,
        })
    }
}
