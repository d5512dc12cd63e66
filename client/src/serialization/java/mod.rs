//! Values in Java's own serialization, read as data. No class is loaded, and no code runs.
//!
//! `stream` parses the bytes into a graph, and `jdk` tells what the JDK's classes in it stand for.
//! `convert` hands that to any [`FromData`], `de` to serde, and `display` to people.

mod budget;
mod convert;
mod cursor;
mod de;
mod display;
mod input;
mod jdk;
mod object;
pub(crate) mod stream;
mod wrapper;

use std::cell::Cell;
use std::sync::Arc;

use budget::Budget;
pub(super) use convert::read;
pub(super) use display::print_payload;
pub use input::JavaInput;
use jdk::Interpreter;
use jiff::tz::TimeZone;
pub use object::JavaObject;
use stream::{NodeId, Payload};
pub use wrapper::Java;

use super::{ObjectDataInput, type_id};
use crate::{Data, Error, Result};

/// Whether a payload of this type is in Java's own serialization.
#[inline]
pub(super) fn is_java(type_id: i32) -> bool {
    matches!(type_id, type_id::SERIALIZABLE | type_id::EXTERNALIZABLE)
}

/// A parsed payload, which all the objects in it share.
struct Document {
    payload: Payload,
    partition_hash: [u8; 4],
    time_zone: Option<TimeZone>,
}

impl Document {
    fn interpreter<'a>(&'a self, budget: &'a Budget) -> Interpreter<'a> {
        let (graph, time_zone) = (&self.payload.graph, self.time_zone.as_ref());
        Interpreter { graph, budget, time_zone, depth: 0 }
    }

    /// One object as a serialized value of its own.
    fn extract(&self, node: NodeId, budget: &Budget) -> Result<Data> {
        let (type_id, payload) = self.payload.extract(node, budget)?;
        budget.spend(payload.len())?;
        let hash = if node == self.payload.graph.root { self.partition_hash } else { [0; 4] };
        Data::from_bytes([&hash, &type_id.to_be_bytes(), &payload[..]].concat())
    }
}

/// What the readers of one serialized value share about the Java objects in it.
pub(super) struct Context<'a> {
    budget: Budget,
    /// Set if the value was made of a part of this document. A `Serializable` payload is then the
    /// index of a node.
    document: Option<&'a Arc<Document>>,
    /// Whether the error on its way out already names a Java class.
    explained: Cell<bool>,
}

impl Context<'_> {
    #[inline]
    pub(super) fn new(size: usize) -> Self {
        Self { budget: Budget::for_reading(size), document: None, explained: Cell::new(false) }
    }

    fn explain(&self, error: Error) -> Error {
        self.explained.set(true);
        error
    }
}

impl ObjectDataInput<'_> {
    /// Reads a payload for which [`is_java`] holds.
    fn read_java(&mut self, type_id: i32) -> Result<(Arc<Document>, NodeId)> {
        let (source, start) = (self.source, self.position());
        if let Some(document) = source.java.document {
            let node = Some(self.read_size()?).filter(|&n| n < document.payload.graph.nodes.len());
            let node = node.ok_or_else(|| Error::serialization("no Java object starts here"))?;
            return Ok((Arc::clone(document), node));
        }
        let payload = Payload::parse(type_id, source.data.share(self.rest()), &source.java.budget)?;
        self.claim(payload.bytes.len())?;
        self.skip(payload.bytes.len())?;
        let header = source.data.as_bytes().first_chunk().copied();
        let partition_hash = header.filter(|_| start == Data::HEADER_SIZE).unwrap_or_default();
        let time_zone = source.serializer.config().java_time_zone.clone();
        let root = payload.graph.root;
        Ok((Arc::new(Document { payload, partition_hash, time_zone }), root))
    }

    /// Reads such a payload as a serialized value of its own.
    pub(super) fn read_java_data(&mut self, type_id: i32) -> Result<Data> {
        let (document, node) = self.read_java(type_id)?;
        document.extract(node, &self.source.java.budget)
    }
}
