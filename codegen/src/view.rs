//! The model as the codec templates see it: every name and type already in Rust.

use serde::Serialize;

use crate::model::{Field, Method, Record, Service};
use crate::rust;

/// The path from the module of a service to the custom types.
const TYPES: &str = "types::";

#[derive(Serialize)]
pub(crate) struct ServiceView<'a> {
    name: &'a str,
    methods: Vec<MethodView<'a>>,
}

#[derive(Serialize)]
struct MethodView<'a> {
    name: &'a str,
    message_type: String,
    retryable: bool,
    /// The field whose hash decides the partition, or else empty.
    key: String,
    request: RecordView,
    response: RecordView,
    events: Vec<EventView>,
}

#[derive(Serialize)]
struct EventView {
    message_type: String,
    record: RecordView,
}

#[derive(Serialize)]
pub(crate) struct RecordView {
    name: String,
    doc: String,
    fields: Vec<FieldView>,
    fixed: Vec<FieldView>,
    variable: Vec<FieldView>,
    fixed_size: usize,
}

#[derive(Clone, Serialize)]
struct FieldView {
    name: String,
    doc: String,
    owned_type: String,
    borrowed_type: String,
    fixed: bool,
    nullable: bool,
    newer: bool,
}

impl<'a> ServiceView<'a> {
    pub(crate) fn new(service: &'a Service) -> Self {
        Self { name: &service.name, methods: service.methods.iter().map(MethodView::new).collect() }
    }
}

impl<'a> MethodView<'a> {
    fn new(method: &'a Method) -> Self {
        let hex = |message_type: i32| format!("{message_type:#08x}");
        let mut response = RecordView::new(&method.response, TYPES);
        response.name.push_str("Response");
        let events = method.typed_events().map(|(message_type, event)| EventView {
            message_type: hex(message_type),
            record: RecordView::new(event, TYPES),
        });
        Self {
            name: &method.name,
            message_type: hex(method.message_type),
            retryable: method.retryable,
            key: method.key().map(|key| rust::snake_name(&key.name)).unwrap_or_default(),
            request: RecordView::new(&method.request, TYPES),
            response,
            events: events.collect(),
        }
    }
}

impl RecordView {
    pub(crate) fn new(record: &Record, types_path: &str) -> Self {
        let fields: Vec<_> =
            record.fields.iter().map(|field| FieldView::new(field, types_path)).collect();
        let (fixed, variable) = fields.iter().cloned().partition(|field| field.fixed);
        Self {
            name: rust::type_name(&record.name),
            doc: rust::plain_doc(record.doc.as_deref().unwrap_or_default()),
            fields,
            fixed,
            variable,
            fixed_size: record.fixed_size(),
        }
    }
}

impl FieldView {
    fn new(field: &Field, types_path: &str) -> Self {
        let mut doc = field.doc.clone().unwrap_or_default();
        if field.newer {
            doc += &format!(" Since protocol {}.", field.since);
        }
        Self {
            name: rust::snake_name(&field.name),
            doc: rust::plain_doc(&doc),
            owned_type: rust::owned_type(field, types_path),
            borrowed_type: rust::borrowed_type(field, types_path),
            fixed: field.offset.is_some(),
            nullable: field.nullable,
            newer: field.newer,
        }
    }
}
