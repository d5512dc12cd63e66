//! Finds the Compact schemas that serialized bytes need, which must reach a cluster before they do.

use std::sync::Arc;

use super::input::Source;
use super::{FromData, ObjectDataInput, Schema, Serializer, Value, type_id};
use crate::Data;

/// Each false match costs a request.
const MAX_GUESSES: usize = 16;

/// What a cluster needs before it gets a value.
#[derive(Clone)]
pub(crate) enum Unsent {
    Schema(Arc<Schema>),
    /// Bytes with a schema that the client has yet to find.
    Unresolved(Data),
}

/// The schemas in one serialized value.
#[derive(Default)]
pub(crate) struct FoundSchemas {
    pub(crate) schemas: Vec<Arc<Schema>>,
    /// The ids of those that the serializer does not know. They may hide nested ones.
    pub(crate) missing: Vec<i64>,
    /// Whether the missing ids are from an unknown layout, and so may be other bytes.
    pub(crate) is_guess: bool,
}

impl Serializer {
    /// Corrupt bytes give what could be read of them.
    pub(crate) fn schemas_of(&self, data: &Data) -> FoundSchemas {
        let (type_id, source) = (data.type_id(), Source::new(self, data));
        let mut found = FoundSchemas::default();
        let is_container = type_id::is_collection(type_id) || type_id::is_map(type_id);
        if type_id == type_id::COMPACT {
            found.add_object(source.input());
        } else if is_container
            || type_id > 0
            || [type_id::IDENTIFIED, type_id::PORTABLE].contains(&type_id)
        {
            found.search(&source);
            // Reading it tells a real id from other bytes, as far as the layout is known.
            let confirmed = (!found.missing.is_empty())
                .then(|| self.read::<Value>(data).err()?.missing_schema());
            match confirmed.flatten() {
                Some(id) => found.missing = vec![id],
                None => found.is_guess = true,
            }
        }
        found
    }
}

impl FoundSchemas {
    /// An unknown layout cannot be walked, so this looks for the type id that starts each Compact
    /// object. A false match only sends a schema too many.
    fn search(&mut self, source: &Source<'_>) {
        let type_ids = [type_id::COMPACT.to_be_bytes(), type_id::COMPACT.to_le_bytes()];
        for (at, window) in source.data.as_bytes().windows(size_of::<i32>()).enumerate() {
            if type_ids.iter().any(|wanted| wanted == window)
                && let Ok(object) = source.input().at(at + window.len())
            {
                self.add_object(object);
            }
        }
    }

    fn add_object(&mut self, mut object: ObjectDataInput<'_>) {
        let read = object.clone().read_schema().and_then(|schema| {
            self.add(&schema);
            if schema.has_nested_objects() {
                Value::read_payload(type_id::COMPACT, &mut object)?
                    .for_each_schema(&mut |schema| self.add(schema));
            }
            Ok(())
        });
        if let Some(id) = read.err().and_then(|error| error.missing_schema())
            && !self.missing.contains(&id)
            && self.missing.len() < MAX_GUESSES
        {
            self.missing.push(id);
        }
    }

    fn add(&mut self, schema: &Arc<Schema>) {
        if self.schemas.iter().all(|known| known.id() != schema.id()) {
            self.schemas.push(Arc::clone(schema));
        }
    }
}
