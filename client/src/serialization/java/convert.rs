//! Reading a Java object as any [`FromData`] type.
//!
//! The type is first offered the object as it is, which `Value`, `Data` and `JavaObject` take. If it
//! declines, the object is written as Hazelcast's own serializers would write its like, and the
//! type reads that. So no type needs to know of Java's serialization, not even a user's.

use std::any::type_name;
use std::cell::Cell;
use std::sync::Arc;

use bigdecimal::BigDecimal;

use super::jdk::{self, Form};
use super::stream::{Item, NodeId};
use super::{Context, Document};
use crate::serialization::collections::{write_entries, write_items};
use crate::serialization::input::Source;
use crate::serialization::{
    FromData, ObjectDataInput, ObjectDataOutput, Serializer, ToData, Value, type_id,
};
use crate::{Error, Result};

/// Reads a payload of Java's own serialization.
#[cold]
pub(in crate::serialization) fn read<T: FromData>(
    type_id: i32,
    input: &mut ObjectDataInput<'_>,
) -> Result<T> {
    with_target(|target| read_payload(type_id, input, target))
}

/// Reads an item of `document`, with the default settings and a budget of its own.
pub(super) fn read_item<T: FromData>(document: &Arc<Document>, item: Item) -> Result<T> {
    let context = Context::new(document.payload.bytes.len());
    let serializer = Serializer::shared();
    let reader = Reader { document, serializer, context: &context, depth: 0 };
    with_target(|target| reader.item(item, target))
}

/// The type being read. It is not a type parameter, so that each type adds little code.
struct Target<'a> {
    name: &'static str,
    read: &'a mut dyn FnMut(i32, &mut ObjectDataInput<'_>) -> Result<()>,
}

fn with_target<T: FromData>(read: impl FnOnce(&mut Target<'_>) -> Result<()>) -> Result<T> {
    let mut value = None;
    read(&mut Target {
        name: type_name::<T>(),
        read: &mut |type_id, input| T::read_payload(type_id, input).map(|read| value = Some(read)),
    })?;
    value.ok_or_else(|| Error::serialization("a Java object was not read"))
}

fn read_payload(
    type_id: i32,
    input: &mut ObjectDataInput<'_>,
    target: &mut Target<'_>,
) -> Result<()> {
    let Source { serializer, java: context, .. } = input.source;
    let is_within_document = context.document.is_some();
    if !is_within_document {
        let start = input.clone();
        context.explained.set(false);
        match (target.read)(type_id, input) {
            Err(_) if !context.explained.get() => *input = start,
            outcome => return outcome,
        }
    }
    let (document, node) = &input.read_java(type_id)?;
    let reader = Reader { document, serializer, context, depth: input.depth() };
    if is_within_document {
        return reader.item(Item::Node(*node), target);
    }
    reader.converted(*node, reader.form(Item::Node(*node))?, target)
}

#[derive(Clone, Copy)]
struct Reader<'a> {
    document: &'a Arc<Document>,
    serializer: &'a Serializer,
    context: &'a Context<'a>,
    depth: u8,
}

impl Reader<'_> {
    fn form(self, item: Item) -> Result<Form> {
        self.document.interpreter(&self.context.budget).form(item)
    }

    fn item(self, item: Item, target: &mut Target<'_>) -> Result<()> {
        let form = self.form(item);
        // A `Value` takes both, and should have a string rather than an opaque one.
        let declined = match &form {
            Ok(Form::Builtin(value)) => match self.offer(value, target) {
                Ok(()) => return Ok(()),
                Err(error) => Some(error),
            },
            _ => None,
        };
        let Item::Node(node) = item else { return declined.map_or(form.map(drop), Err) };
        match (self.offer(&Reference(item), target), declined) {
            (Ok(()), _) => Ok(()),
            (Err(_), Some(error)) => Err(error),
            (Err(error), _) if self.context.explained.get() => Err(error),
            (Err(_), None) => self.converted(node, form?, target),
        }
    }

    fn converted(self, node: NodeId, form: Form, target: &mut Target<'_>) -> Result<()> {
        let (outcome, readable_as) = match form {
            Form::List(items) => (self.offer(&List(items), target), "a list or a set"),
            Form::Map(items) => (self.offer(&Map(items), target), "a map"),
            Form::Builtin(value) => return self.any_of(node, &[value], target),
            Form::Convertible { values, .. } => return self.any_of(node, &values, target),
            Form::Duration(duration) => {
                // Seconds with nine places are how a duration is stored.
                let seconds = BigDecimal::new(duration.as_nanos().into(), 9);
                let outcome = self.offer(&seconds, target);
                return outcome
                    .map_err(|e| self.failure(node, target, Some(e), "a `SignedDuration`"));
            }
            Form::Object(_) => {
                return Err(self.failure(node, target, None, "a serde type in `Java<T>`"));
            }
        };
        match outcome {
            Err(error) if !self.context.explained.get() => {
                let readable_as = format!("{readable_as} whose items have Java's types,");
                Err(self.failure(node, target, Some(error), &readable_as))
            }
            outcome => outcome,
        }
    }

    fn any_of(self, node: NodeId, values: &[Value], target: &mut Target<'_>) -> Result<()> {
        let mut first_error = None;
        for value in values {
            match self.offer(value, target) {
                Ok(()) => return Ok(()),
                Err(error) => _ = first_error.get_or_insert(error),
            }
        }
        let written = values.iter().flat_map(|value| self.serializer.serialize(value));
        let names: Vec<_> = written.map(|data| type_id::name(data.type_id())).collect();
        let mut readable_as = format!("the Rust type for {}", names.join(" or "));
        if self.class_name(node).starts_with("java.sql.") && self.document.time_zone.is_none() {
            readable_as += ", as a local date or time once `java_time_zone` is set,";
        }
        Err(self.failure(node, target, first_error, &readable_as))
    }

    /// Has the target read `value`.
    fn offer(self, value: &dyn ToData, target: &mut Target<'_>) -> Result<()> {
        let data = self.serializer.serialize(value)?;
        let mut source = Source::new(self.serializer, &data);
        source.java = Context {
            budget: self.context.budget.clone(),
            document: Some(self.document),
            explained: Cell::new(false),
        };
        // At depth 0, `Value` and `Data` would keep these bytes, which mean nothing elsewhere.
        let mut input = source.input().at_depth(self.depth.max(1));
        let outcome = (target.read)(data.type_id(), &mut input);
        self.context.budget.update(&source.java.budget);
        self.context.explained.set(source.java.explained.get());
        outcome
    }

    fn class_name(&self, node: NodeId) -> &str {
        jdk::class_name(&self.document.payload.graph, node)
    }

    #[cold]
    fn failure(
        self,
        node: NodeId,
        target: &Target<'_>,
        cause: Option<Error>,
        readable_as: &str,
    ) -> Error {
        let (class, target) = (self.class_name(node).escape_debug(), target.name);
        let cause = cause.map(|cause| format!(": {cause}")).unwrap_or_default();
        self.context.explain(Error::serialization(format_args!(
            "cannot read Java's `{class}` as `{target}`{cause}; read it as {readable_as} or as a \
             `JavaObject`"
        )))
    }
}

/// Stands for a node of the document, or for null.
struct Reference(Item);

impl ToData for Reference {
    fn write_payload(&self, out: &mut ObjectDataOutput<'_>) -> Result<i32> {
        match self.0 {
            Item::Node(node) => out.put_size(node).map(|()| type_id::SERIALIZABLE),
            _ => Ok(type_id::NULL),
        }
    }
}

struct List(Vec<Item>);

impl ToData for List {
    fn write_payload(&self, out: &mut ObjectDataOutput<'_>) -> Result<i32> {
        write_items(out, type_id::ARRAY_LIST, None, self.0.iter().copied().map(Reference))
    }
}

struct Map(Vec<Item>);

impl ToData for Map {
    fn write_payload(&self, out: &mut ObjectDataOutput<'_>) -> Result<i32> {
        let pairs = self.0.as_chunks().0.iter();
        let entries = pairs.map(|&[key, value]| (Reference(key), Reference(value)));
        write_entries(out, type_id::LINKED_HASH_MAP, None, entries)
    }
}
